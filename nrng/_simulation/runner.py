"""Runs ranges of trials on one machine: this one, or a worker of a cluster."""

import functools
import pickle
import threading
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from nrng_kernels.cpu.threads import available, run_slices
from nrng_kernels.cuda import devices, launch
from nrng_kernels.trials import trials
from nrng_kernels.trials.trials import BLOCK

from .._arguments.arrays import HOST, Location, adopt, locate_device, location_of, on, to_host
from .._distributions.base import Distribution
from .._distributions.from_scipy import as_distribution
from .._distributions.scipy_laws import is_scipy
from .blocks import reduced
from .compilation import compiled, explained
from .moments import Moments

SLICE_SECONDS = 0.01  # between looks at Ctrl-C
_remote_lock = threading.Lock()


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
        self.code = compiled(trial, self._args)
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
                    raise explained(error, "the GPU") from error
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


def runner_for(trial: Any, args: tuple[Any, ...], device: str, threads: int | None) -> Runner:
    """Under "auto", a GPU if there is one and the trial compiles for it."""
    if device == "auto" and devices.present().numbers:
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
