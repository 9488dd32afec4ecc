"""`simulate`: statistics of many trials, the same however they are spread."""

from __future__ import annotations

import contextlib
import copy
import sys
import warnings
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias, TypedDict, Unpack, overload

import numpy as np

from nrng_kernels.constraints import POSITIVE
from nrng_kernels.cpu.threads import MAX_THREADS
from nrng_kernels.streams.designs import GROUP, SOBOL_POINTS
from nrng_kernels.trials.graph import NeedsPython

from .._arguments.arrays import HOST, check_device, describe
from .._arguments.checks import number
from .._arguments.conversion import one_of, whole_number
from .._arguments.errors import naming, warn
from .._generator.generator import default_rng
from .._public import public
from .._trials.job import TrialJob
from .._trials.routing import ROUTES
from .._trials.runner import Runner, runner_for, stream_in_words
from .._trials.shipping import packed
from .._typing import Components, Doubles, Number, TrialDesign
from . import cluster
from .identity import Identity, check_resumable, identity_of
from .limits import wanted_of
from .progress import Progress, Tolerance
from .result import Result
from .study.directions import USE_A_SWEEP
from .study.study import Study
from .totals import Totals

Count: TypeAlias = float | np.integer[Any]  # a whole number, which may be written as 1e6
Route: TypeAlias = Literal["vector", "scalar", "python"]

WORTH_A_GPU = 2 * 10**8  # trials; by count and not by time, so that a rerun takes the same route
PROGRESS_DELAY = 1.0  # seconds
INTERRUPTED = (
    "simulate was stopped; to go on, pass resume= this error's `result` (sys.last_value.result)"
)


def _device(device: str, job: TrialJob, n: int) -> str:
    if device != "auto":
        return device
    if (location := job.location()) != HOST:
        return describe(location)
    return "auto" if n >= WORTH_A_GPU else "cpu"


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


def _switch(name: str, value: Any, *allowed: Any) -> Any:
    if not any(
        value is x or hasattr(value, "dtype") and value.ndim == 0 and value == x
        for x in (True, False, *allowed)
    ):
        raise TypeError(f"{name} must be True or False, got {value!r}")
    return value if value is None else bool(value)


def _check_continuation(
    earlier: Any, n: int, seed: Any, design: str, quantiles: bool, cov: bool | None
) -> None:
    if not isinstance(earlier, Result):
        raise TypeError(f"resume must be an nrng.Result, got {type(earlier).__name__}")
    wanted, done = earlier._wanted, earlier._stored("totals")["trials"]
    if n <= done - GROUP[earlier.design]:
        raise ValueError(f"n counts all trials, so it must be at least the {done:,} of resume")
    if seed is not None and int(default_rng(copy.deepcopy(seed)).key()) != earlier.key:
        raise ValueError("seed must be left out with resume, which has its own key")
    lacking = {
        "design": design not in ("iid", earlier.design),
        "quantiles": quantiles and not wanted.quantiles,
        "cov": cov and not wanted.cov and wanted.width > 1,
    }
    for name in filter(lacking.get, lacking):
        raise ValueError(f"{name} must be as it was for resume")


def _here(
    study: Study, state: Progress, key: int, n: int, threads: int | None, may_move: bool
) -> Generator[tuple[Totals, str], None, None]:
    """If it `may_move`, the CPU takes over from a GPU that fails, as for lack of memory."""
    exact = state.converged is not None or any(runner.is_serial for runner in study.runners)
    try:
        with contextlib.closing(study.totals(state.wanted, key, state.done, n, exact)) as made:
            yield from ((totals, study.runners[0].route) for totals in made)
    except Exception:
        if not may_move or all(runner.location == HOST for runner in study.runners):
            raise
        study.start(lambda job: Runner(job, HOST, threads))
        yield from _here(study, state, key, n, threads, False)


@contextlib.contextmanager
def _always_with_a_result(earlier: Result | None) -> Iterator[None]:
    """Ctrl-C may come before any trial has run, as while compiling. The run is then where it was."""
    try:
        yield
    except KeyboardInterrupt as interrupt:
        vars(interrupt).setdefault("result", earlier)
        raise


def _run(
    state: Progress, source: Generator[tuple[Totals, str], None, None], watching: Any, bar: Any
) -> None:
    def show() -> None:
        if bar is not None:
            bar.update(state.done - bar.n)

    def work() -> None:
        with contextlib.closing(source):
            while not state.converged and (chunk := next(source, None)):
                state.add(chunk[0])
                state.route = chunk[1]
                show()

    try:
        watching(work)
    except KeyboardInterrupt as interrupt:
        interrupt.args, vars(interrupt)["result"] = (INTERRUPTED,), state.result()
        raise


class _Options(NamedTuple):
    n: int
    device: str
    threads: int | None
    tolerance: Tolerance
    quantiles: bool
    cov: bool | None
    resume: Result | None
    progress: bool | None
    client: Any


class _Key:
    """It is taken only once nothing can be refused, and goes back if the first trial shows a mistake."""

    def __init__(self, rng: Any, resume: Result | None) -> None:
        self._rng, self._position = rng, None
        self._value = None if resume is None else resume.key

    def take(self) -> int:
        if self._value is None:
            self._position, self._value = self._rng._reserve(0)[1], int(self._rng.key())
        return self._value

    def give_back(self) -> None:
        if self._position is not None:
            self._rng._release(self._position, 1)


def _vet(study: Study, device: str, client: Any) -> None:
    for job in study.distinct_jobs():
        on_a_gpu = device.startswith("cuda") or job.location() != HOST
        job.vet("simulate", "a cluster" if client is not None else "a GPU" if on_a_gpu else None)
        if device.startswith("cuda") and job.route == "scalar":
            warn(f"simulate: the trial runs on the CPU, as {job.reason}", RuntimeWarning)
        if client is not None:
            packed(job, device, 1)  # which refuses what cannot be sent


def _started(study: Study, model: Identity, key: _Key, options: _Options) -> Progress:
    n, device, threads, tolerance, quantiles, cov, resume, _, client = options
    _vet(study, device, client)
    place = _device(device, study.job, n * max(study.cells, 1)) if client is None else "cpu"
    study.start(lambda job: runner_for(job, place, threads))
    try:
        outcome = study.measure(key.take())
        wanted = wanted_of(study, outcome, n, quantiles, cov) if resume is None else resume._wanted
    except (TypeError, ValueError):
        key.give_back()
        raise
    return Progress(
        study,
        model,
        wanted._replace(may_be_none=outcome.may_be_none),
        key.take(),
        tolerance,
        resume,
    )


def _simulated(study: Study, model: Identity, key: _Key, options: _Options) -> Progress:
    n, device, threads, client = options.n, options.device, options.threads, options.client
    with _always_with_a_result(options.resume):
        with naming("simulate"):
            state = _started(study, model, key, options)
        with _progress_bar(n, options.progress) as bar:
            if client is None:
                _run(
                    state,
                    _here(study, state, key.take(), n, threads, device == "auto"),
                    study.watching,
                    bar,
                )
            else:
                sent = [packed(group.job, device, threads or 1) for group in study.groups]
                source = cluster.on_cluster(
                    client, study, sent, state.wanted, key.take(), state.done, n
                )
                _run(state, source, lambda work: work(), bar)
    return state


def _warn_of_what_was_left_out(state: Progress, result: Result) -> None:
    if result.first_nonfinite is not None:
        stream = stream_in_words(result.key, result.first_nonfinite, result.design)
        count = f"{'in a cell, up to ' * bool(state.wanted.cells > 1)}{np.max(result.nonfinite):,}"
        warn(
            f"simulate: {count} of {state.done:,} trials were not finite and are left out; "
            f"to replay the first, call trial({stream}, *args)",
            RuntimeWarning,
        )
    if undefined := state.undefined_derivatives():
        warn(
            f"simulate: {undefined:,} of {state.done:,} trials have no finite derivative, as at the "
            f"edge of a parameter's range, and are left out of it; {USE_A_SWEEP}",
            RuntimeWarning,
        )


class Keywords(TypedDict, total=False):
    """Those keywords of `simulate` that leave the type of its mean as it is."""

    kwargs: dict[str, Any] | None
    wrt: str | Sequence[str] | None
    seed: Any
    device: str
    threads: int | None
    rtol: float | None
    atol: float | None
    design: TrialDesign
    quantiles: bool
    cov: bool | None
    resume: Result | None
    progress: bool | None
    client: Any
    require: Route | None


@overload
def simulate(  # type: ignore[overload-overlap]  # only for a trial that always returns None
    trial: Callable[..., Number | None],
    n: Count,
    args: tuple[Any, ...] = (),
    *,
    over: None = None,
    **keywords: Unpack[Keywords],
) -> Result[float]: ...
@overload
def simulate(
    trial: Callable[..., Components | None],
    n: Count,
    args: tuple[Any, ...] = (),
    *,
    over: None = None,
    **keywords: Unpack[Keywords],
) -> Result[Doubles]: ...
@overload
def simulate(
    trial: Callable[..., Any],
    n: Count,
    args: tuple[Any, ...] = (),
    *,
    over: Mapping[str, Any],
    **keywords: Unpack[Keywords],
) -> Result[Doubles]: ...
@overload
def simulate(
    trial: Callable[..., Any],
    n: Count,
    args: tuple[Any, ...] = (),
    *,
    over: Mapping[str, Any] | None = None,
    **keywords: Unpack[Keywords],
) -> Result: ...
@public
def simulate(
    trial: Callable[..., Any],
    n: Count,
    args: tuple[Any, ...] = (),
    *,
    kwargs: dict[str, Any] | None = None,
    over: Mapping[str, Any] | None = None,
    wrt: str | Sequence[str] | None = None,
    seed: Any = None,
    device: str = "auto",
    threads: int | None = None,
    rtol: float | None = None,
    atol: float | None = None,
    design: TrialDesign = "iid",
    quantiles: bool = False,
    cov: bool | None = None,
    resume: Result | None = None,
    progress: bool | None = None,
    client: Any = None,
    require: Route | None = None,
) -> Result:
    """Run a trial many times, and return the statistics of its outcomes.

    Trial i is `trial(nrng.stream(key, i), *args)`. Memory does not grow with n, and the result has
    the same bits for any number of threads, on a GPU and on a cluster.

    Parameters
    ----------
    trial : function
        A function of a generator and `args`, or of `args` alone if it calls `np.random` or `random`.
        It returns a number, an array of one shape, or a tuple, list, dict or dataclass of those. If
        it returns None, it is left out of the means.
    n : int
        The number of trials, or with `rtol` or `atol` the most that may run.
    args : tuple
        The trial's further arguments.
    kwargs : dict, optional
        Those that it takes by keyword.
    over : dict, optional
        For some of the trial's parameters, by name, the values to sweep. Every combination is a
        *cell*, and all cells get the same draws. "market.sigma" names a field of an argument.
    wrt : str or list of str, optional
        Parameters or fields to take the means' derivatives by, with up to 64 numbers in all.
    seed : optional
        As for `default_rng`. An `nrng.Generator` gives its next key.
    device : {"auto", "cpu", "cuda", "cuda:N"}
        "auto" takes a GPU if `args` are on one, or if there is one and all cells have 2e8 trials.
    threads : int, optional
        The most CPU threads. On a cluster it is for each task, and 1 by default.
    rtol, atol : float, optional
        Stop once each component has stderr <= rtol |mean| or stderr <= atol. Outcomes that are
        all the same do not count, as a rare event may just not have happened yet. No `rtol` is met
        by a component whose mean is 0, so give `atol` too. All cells stop together, and derivatives do
        not count.
    design : {"iid", "antithetic", "sobol"}
        How draws are spread between trials. n is rounded up to a multiple of 2 for "antithetic",
        and of 16 for "sobol", which is best with a power of two.
    quantiles : bool
        Whether to count the outcomes, for `Result.quantile` and `Result.histogram`.
    cov : bool, optional
        Whether to keep `Result.cov`. By default it is kept for up to 128 components.
    resume : Result, optional
        An earlier run of this trial and these args to go on from, with its key and its options. n
        counts its trials too. After Ctrl-C, the KeyboardInterrupt has one as its `result`.
    progress : bool, optional
        Whether to show a progress bar. By default it appears after a second, in a terminal or a
        notebook.
    client : dask.distributed.Client, optional
        A cluster to spread the trials over. Under "auto", workers use GPUs where they have them.
    require : {"vector", "scalar"}, optional
        The slowest route to accept. If the trial cannot take it, that is an error with the reason.

    Returns
    -------
    Result
        The mean, its standard error, and whatever else was asked for.

    Examples
    --------
    >>> nrng.simulate(lambda s: 4 * (s.random() ** 2 + s.random() ** 2 < 1), 10**6, seed=1)
    <3.138496 ± 0.0016 from 1,000,000 trials>
    """
    with _always_with_a_result(resume), naming("simulate"):
        n, rng, device = whole_number("n", n, 1, 2**62), default_rng(seed), check_device(device)
        threads = None if threads is None else whole_number("threads", threads, 1, MAX_THREADS)
        tolerance = Tolerance(
            *(
                x if x is None else number(name, x, POSITIVE)
                for name, x in (("rtol", rtol), ("atol", atol))
            )
        )
        design, quantiles, cov = (
            one_of("design", design, GROUP),
            _switch("quantiles", quantiles),
            _switch("cov", cov, None),
        )
        if client is not None and not hasattr(client, "nthreads"):
            raise TypeError(f"client must be a dask.distributed.Client, got {client!r}")
        if resume is not None:
            _check_continuation(resume, n, seed, design, quantiles, cov)
            design = resume.design
        if design == "sobol" and n > SOBOL_POINTS * GROUP[design]:
            raise ValueError(f"n must be at most 2**36 for a Sobol design, got {n}")
        n += -n % GROUP[design]
        last = "python" if require is None else one_of("require", require, ROUTES)
        study = Study((trial, args, kwargs), over, wrt, design, last)
        model = identity_of(study)
        if resume is not None:
            check_resumable(resume._stored("identity"), model, study.job)
    options = _Options(n, device, threads, tolerance, quantiles, cov, resume, progress, client)
    key = _Key(rng, resume)
    while True:
        try:
            state = _simulated(study, model, key, options)
        except NeedsPython as error:  # the run starts again, so that its bits depend on no timing
            with naming("simulate"):
                study.demote(*error.args)
        else:
            _warn_of_what_was_left_out(state, result := state.result())
            return result
