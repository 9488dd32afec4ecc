"""`simulate`: the mean of many independent trials, the same however they are spread."""

import collections
import contextlib
import inspect
import itertools
import sys
import uuid
import warnings
from collections.abc import Callable, Generator, Iterator
from typing import Any

import numpy as np
from numba import cloudpickle

from nrng_kernels.constraints import POSITIVE
from nrng_kernels.cpu.threads import MAX_THREADS

from .._arguments.arrays import HOST, adopt, check_device, describe, location_of
from .._arguments.checks import number
from .._arguments.conversion import whole_number
from .._arguments.errors import naming
from .._distributions.base import Distribution
from .._generator.generator import default_rng
from .moments import NONE, Moments
from .result import Result
from .runner import mapped, on_host, run_remotely, runner_for

SMALLEST, LARGEST = 2**12, 2**22  # trials in a chunk
WORTH_A_GPU = 2 * 10**8  # trials; by count and not by time, so that a rerun takes the same route
PROGRESS_DELAY = 1.0  # seconds
Outcomes = Generator[tuple[int, Moments, bool], None, None]


def _chunks(n: int) -> Iterator[tuple[int, int]]:
    """They depend on nothing else. Each adds at most an eighth, so `rtol` is soon noticed."""
    first = 0
    while first < n:
        size = min(max(1 << first.bit_length() >> 4, SMALLEST), LARGEST)
        yield first, min(first + size, n)
        first += size


def _on_cluster(client: Any, job: bytes, key: int, n: int) -> Outcomes:
    """Chunks are pure functions, so the scheduler reruns those of a lost worker."""
    import dask

    shared = client.compute(dask.delayed(job, name=f"nrng-trial-{uuid.uuid4().hex}"))
    chunks, running = _chunks(n), collections.deque[tuple[int, Any]]()
    try:
        while True:
            room = 3 * max(sum(client.nthreads().values()), 1) - len(running)
            for first, stop in itertools.islice(chunks, max(room, 0)):
                running.append((stop, client.submit(run_remotely, shared, key, first, stop)))
            if not running:
                return
            stop, future = running.popleft()
            moments, is_tuple = future.result()
            yield stop, moments, is_tuple
    finally:
        client.cancel([shared, *(future for _, future in running)])


def _device(device: str, args: tuple[Any, ...], n: int, client: Any) -> str:
    places = set()

    def note(x: Any) -> None:
        if not isinstance(x, Distribution) and (array := adopt(x)) is not None:
            places.add(location_of(array))

    mapped(note, args)
    if len(places := places - {HOST}) > 1:
        raise ValueError(
            f"args must be on one GPU, but are on {' and '.join(map(describe, places))}"
        )
    if check_device(device) != "auto" or client is not None:
        return device
    return describe(places.pop()) if places else "auto" if n >= WORTH_A_GPU else "cpu"


def _progress_bar(n: int, progress: bool | None) -> Any:
    notebook = "ipykernel" in sys.modules
    if (
        progress is None
        and not (notebook or getattr(sys.stderr, "isatty", bool)())
        or progress is False
    ):
        return contextlib.nullcontext()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that a notebook without widgets gets the plain bar
        from tqdm.auto import tqdm

    delay = 0 if progress else PROGRESS_DELAY
    return tqdm(total=n, unit=" trials", unit_scale=True, delay=delay, leave=False)


def _check_trial(trial: Any, args: Any) -> None:
    if not isinstance(args, tuple | list):
        raise TypeError(f"args must be a tuple, as in args=(x,), got {type(args).__name__}")
    if not inspect.isfunction(plain := getattr(trial, "py_func", trial)):
        raise TypeError(f"trial must be a plain or jitted function, got {trial!r}")
    try:
        inspect.signature(plain).bind(None, *args)
    except TypeError as error:
        raise TypeError(f"trial must take a stream and the {len(args)} args: {error}") from None


def _stderr(total: Moments) -> Any:
    if total.count < 2:
        return np.full(np.shape(total.mean), np.inf)
    return np.sqrt(total.squares / (total.count - 1) / total.count)


def simulate(
    trial: Callable[..., Any],
    n: int,
    args: tuple[Any, ...] = (),
    *,
    seed: Any = None,
    device: str = "auto",
    threads: int | None = None,
    rtol: float | None = None,
    progress: bool | None = None,
    client: Any = None,
) -> Result:
    """The mean of `trial(nrng.stream(key, i), *args)` over i in range(n), in constant memory.

    Parameters
    ----------
    trial : plain or jitted function that returns a number or a tuple of numbers
    seed : as for `default_rng`. An `nrng.Generator` gives its next key.
    device : {"auto", "cpu", "cuda", "cuda:N"}
        "auto" takes a GPU if `args` are on one, or if there is one and n is at least 2e8.
    threads : int, optional
        CPU threads; on a cluster, for each task, and by default 1. They never change the result.
    rtol : float, optional
        Stop once stderr <= rtol * |mean|, for every component. A standard error of 0 does not
        count, as a rare event may just not have happened yet.
    progress : bool, optional
        By default, a bar appears after a second in a terminal or a notebook.
    client : dask.distributed.Client, optional
        Spreads the trials over a cluster. Under "auto", workers use GPUs where they have them.
    """
    with naming("simulate"):
        n, rng = whole_number("n", n, 1, 2**62), default_rng(seed)
        threads = None if threads is None else whole_number("threads", threads, 1, MAX_THREADS)
        rtol = None if rtol is None else number("rtol", rtol, POSITIVE)
        if client is not None and not hasattr(client, "nthreads"):
            raise TypeError(f"client must be a dask.distributed.Client, got {client!r}")
        _check_trial(trial, args)
        args = tuple(args)
        device = _device(device, args, n, client)
        if client is None:
            runner = runner_for(trial, args, device, threads)
            key = int(rng.key())
            outcomes: Outcomes = (
                (stop, runner.run(key, first, stop), runner.code.is_tuple)
                for first, stop in _chunks(n)
            )
        else:
            job = cloudpickle.dumps((trial, mapped(on_host, args), device, threads or 1))
            outcomes = _on_cluster(client, job, key := int(rng.key()), n)
    total, done, converged = Moments(0, 0.0, 0.0), 0, None
    with contextlib.closing(outcomes), _progress_bar(n, progress) as bar, np.errstate(all="ignore"):
        for stop, moments, is_tuple in outcomes:  # noqa: B007
            if bar is not None:
                bar.update(stop - done)
            total, done = total.merged(moments), stop
            if rtol is not None:
                error = _stderr(total)
                if converged := bool(
                    error.any() and ((error <= rtol * abs(total.mean)) & (total.mean != 0)).all()
                ):
                    break
        mean, error = np.where(total.count, total.mean, np.nan), _stderr(total)
    first_bad = None if total.first_bad == NONE else total.first_bad
    if first_bad is not None:
        warnings.warn(
            f"simulate: {done - total.count:,} of {done:,} trials were not finite and are left out; "
            f"to replay the first, call trial(nrng.stream({key}, {first_bad}), *args)",
            RuntimeWarning,
            stacklevel=2,
        )
    if not is_tuple:
        mean, error = mean.item(), error.item()
    return Result(mean, error, total.count, done - total.count, first_bad, key, converged)
