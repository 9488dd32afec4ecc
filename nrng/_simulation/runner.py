"""Runs ranges of trials on one machine: this one, or a worker of a cluster."""

import functools
import hashlib
import pickle
import re
import threading
import time
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba import cloudpickle
from numba.core.errors import NumbaError, UnsupportedBytecodeError

from nrng_kernels.cpu.threads import available, run_slices
from nrng_kernels.cuda import devices, launch
from nrng_kernels.user import trials
from nrng_kernels.user.functions import frozen_state, jitted
from nrng_kernels.user.trials import BLOCK
from nrng_kernels.user.types import STREAM

from .._arrays import HOST, Location, adopt, locate_device, location_of, on, to_host
from .._distributions.base import Distribution
from .._distributions.from_scipy import as_distribution
from .._distributions.scipy_laws import is_scipy
from . import stream as stream  # registers the methods with Numba
from .moments import Moments, reduced

SLICE_SECONDS = 0.01  # between looks at Ctrl-C
CACHED = 32
_remote_lock = threading.Lock()


def _explained(error: Exception, place: str) -> TypeError:
    """Numba's report, cut down to the first cause and the user's line."""
    lines = [line.strip() for line in re.sub(r"\x1b\[[0-9;]*m", "", str(error)).splitlines()]
    ours = [
        line.partition("TypingError: ")[2] or line
        for line in lines
        if re.search(r"must (be|return)|nrng stream", line)
    ]
    causes = ours or [line for line in lines if line and not line.startswith("Failed in")]
    where = [
        f"{line} {code}\n"
        for line, code in zip(lines, lines[2:])
        if line.startswith('File "') and not re.search(r"nrng[/\\_]", line)
    ]
    return TypeError(
        f"trial cannot be compiled for {place}: {' '.join(causes[: 1 if ours else 3])}\n"
        f"{''.join(where[:1])}A trial may use its stream, numbers, arrays, math and "
        "functions that do likewise. To run it as plain Python, call trial(nrng.stream(0, 0), *args)."
    )


def mapped(function: Callable[[Any], Any], x: Any) -> Any:
    """Through tuples, named or not."""
    if not isinstance(x, tuple):
        return function(x)
    members = [mapped(function, member) for member in x]
    return type(x)(*members) if hasattr(x, "_fields") else tuple(members)


def on_host(x: Any) -> Any:
    if is_scipy(x):
        return as_distribution("args", x)
    if isinstance(x, Distribution | np.generic):
        return x
    if isinstance(x, list | range) or hasattr(x, "__array__") and not hasattr(x, "__dlpack__"):
        x = np.asarray(x)
    return x if (array := adopt(x)) is None else to_host(array)


def _argument_types(args: tuple[Any, ...]) -> Any:
    try:
        return numba.typeof(args)
    except (ValueError, NumbaError):
        kinds = ", ".join(type(x).__name__ for x in args)
        raise TypeError(
            f"args must be numbers, arrays, distributions or tuples, got {kinds}"
        ) from None


class Compiled:
    """A trial function, for one set of argument types."""

    def __init__(self, trial: Any, kinds: Any) -> None:
        self._trial, self._kinds = jitted(trial), kinds
        try:
            context = self._trial.typingctx
            context.refresh()
            call = context.resolve_function_type(numba.typeof(self._trial), (STREAM, *kinds), {})
            self.is_tuple = isinstance(call.return_type, numba.types.BaseTuple)
            self.width = trials.width_of(call.return_type)
        except (NumbaError, UnsupportedBytecodeError) as error:
            raise _explained(error, "the CPU") from error
        self.cpu = trials.for_cpu(self._trial, self.width)

    @functools.cached_property
    def cuda(self) -> Any:
        return trials.for_cuda(self._trial, self.width, self._kinds)


_compiled: dict[Any, Compiled] = {}


def _compile(trial: Any, kinds: Any) -> Compiled:
    """Cached by content: compiling freezes a function's globals, which may have changed since."""
    try:
        plain = getattr(trial, "py_func", None) is None
        label = (
            (trial.__code__, hashlib.sha256(cloudpickle.dumps(frozen_state(trial))).digest())
            if plain
            else trial
        )
    except Exception:  # whatever cannot be pickled is compiled anew
        return Compiled(trial, kinds)
    if (label, kinds) not in _compiled:
        if len(_compiled) >= CACHED:
            _compiled.pop(next(iter(_compiled)), None)
        _compiled[label, kinds] = Compiled(trial, kinds)
    return _compiled[label, kinds]


class Runner:
    def __init__(
        self, trial: Any, args: tuple[Any, ...], location: Location, threads: int | None
    ) -> None:
        def contiguous(x: Any) -> Any:
            """One layout and byte order, on either device."""
            x = on_host(x)
            return (
                np.require(x, x.dtype.newbyteorder("="), ["C", "A"])
                if isinstance(x, np.ndarray)
                else x
            )

        def modelled(x: Any) -> Any:
            """For its type alone, a device array need not come to the host."""
            if (
                location != HOST
                and not isinstance(x, Distribution)
                and (array := adopt(x)) is not None
            ):
                if location_of(array) != HOST:
                    return np.empty((0,) * array.ndim, array.dtype)
            return contiguous(x)

        self._location, self._threads, self._blocks = location, threads or available(), 1
        self._args = mapped(modelled, args)
        self.code = _compile(trial, _argument_types(self._args))
        if location == HOST:
            self.code.cpu(np.uint64(0), 0, 0, self._args, np.empty(0))
            return
        with on(location):
            cupy = devices.cupy()

            def uploaded(x: Any) -> Any:
                if isinstance(model := modelled(x), np.ndarray):
                    return cupy.ascontiguousarray(cupy.asarray(model if model.size else x))
                return model

            self._args = mapped(uploaded, args)
            self._slots = cupy.asarray(np.array([*trials.flatten(self._args), 0], np.uint64))
            try:
                launch.load(self.code.cuda)
            except Exception as error:
                if type(error).__module__.startswith("numba"):
                    raise _explained(error, "the GPU") from error
                raise

    def run(self, key: int, first: int, stop: int) -> Moments:
        shape = -((first - stop) // BLOCK), 2 + 2 * self.code.width
        with np.errstate(all="ignore"):
            fill = self._on_cpu if self._location == HOST else self._on_gpu
            return reduced(fill(np.uint64(key), first, stop, shape), first)

    def _on_gpu(self, key: Any, first: int, stop: int, shape: tuple[int, int]) -> Any:
        with on(self._location):
            records = devices.cupy().empty(shape, "float64")
            launch.run(
                self.code.cuda, *launch.grid(shape[0]), (key, first, stop, self._slots, records)
            )
            return records.get()

    def _on_cpu(self, key: Any, first: int, stop: int, shape: tuple[int, int]) -> Any:
        records = np.empty(shape)

        def work(a: int, b: int) -> None:
            began, end = time.perf_counter(), min(first + b * BLOCK, stop)
            self.code.cpu(key, first + a * BLOCK, end, self._args, records[a:b].reshape(-1))
            self._blocks = max(
                int((b - a) * SLICE_SECONDS / (time.perf_counter() - began + 1e-7)), 1
            )

        threads = self._threads if shape[0] * 30 > self._blocks else 1  # as it repays waking them
        run_slices(work, shape[0], min(self._blocks, -(-shape[0] // threads)), threads)
        return records


def has_gpu() -> bool:
    try:
        return locate_device("cuda") != HOST
    except RuntimeError:
        return False


def runner_for(trial: Any, args: tuple[Any, ...], device: str, threads: int | None) -> Runner:
    """Under "auto", a GPU if there is one and the trial compiles for it."""
    if device == "auto" and has_gpu():
        try:
            return Runner(trial, args, locate_device("cuda"), threads)
        except (TypeError, RuntimeError):
            pass
    return Runner(trial, args, locate_device(device), threads)


@functools.lru_cache(4)
def _remote_runner(job: bytes) -> Runner:
    return runner_for(*pickle.loads(job))


def run_remotely(job: bytes, key: int, first: int, stop: int) -> tuple[Moments, bool]:
    """What a worker runs. Its threads share one compilation."""
    with _remote_lock:
        runner = _remote_runner(job)
    return runner.run(key, first, stop), runner.code.is_tuple
