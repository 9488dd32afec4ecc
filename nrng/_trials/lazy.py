"""The outcomes of a trial as a lazy array, for `nrng.dask`."""

import copy
import functools
import math
import uuid
from typing import Any

import numpy as np

from nrng_kernels.trials.arguments import Each
from nrng_kernels.trials.graph import NeedsPython

from .._arguments.arrays import HOST
from .._arguments.conversion import Shape
from .._runtime.cursor import Cursor
from .job import host_array
from .routing import route
from .runner import Runner
from .sampling import filled, prepared, result_dtype, sample_shape
from .shipping import packed, runner_of


def _chunk(sent: bytes, cursor: Cursor, shape: Shape, *arrays: Any, block_info: Any = None) -> Any:
    """Made in runs that are contiguous in the whole array, so that no trial is run in vain."""
    info, runner = block_info[None], runner_of(sent)
    out, runner.origin = np.empty(info["chunk-shape"], info["dtype"]), cursor.position
    lengths, sample = out.shape[: len(shape)], out.shape[len(shape) :]
    corner = np.array([start for start, _ in info["array-location"][: len(shape)]], object)
    outer = max((axis for axis in range(len(shape)) if lengths[axis] < shape[axis]), default=0)
    steps = [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]
    for index in np.ndindex(lengths[:outer]) if out.size else ():
        start = sum((corner + (*index, *[0] * (len(shape) - outer))) * steps)
        elements = [x.reshape(lengths)[(*index, ...)] for x in arrays]
        given = cursor.moved(start), elements, lengths[outer:], sample, out.dtype.name
        try:
            out[index] = filled(runner, *given)
        except NeedsPython as error:
            job = route(copy.copy(runner.job), "python", error.args[0])
            job.outcome = runner.job.layout._replace(dtype="float64")
            out[index] = filled(Runner(job, HOST, 1), *given)
    return out


class LazyTrial:
    """A checked and compiled trial. Its `each` arrays are kept apart, as Dask cuts them up."""

    def __init__(self, trial: Any, args: Any, dtype: Any, cursor: Cursor) -> None:
        listed = list(enumerate(args)) if isinstance(args, tuple | list) else []
        self.arrays = {f"args[{j}]": _snapshot(x.array) for j, x in listed if isinstance(x, Each)}
        if listed:
            args = [Each(np.empty(0, x.array.dtype)) if isinstance(x, Each) else x for x in args]
        if any(hasattr(x, "dask") for _, x in listed):
            raise TypeError("args must hold a Dask array only as nrng.each(array)")
        job = prepared(trial, args, "Dask's tasks")
        self.dtype, runner = result_dtype(job, dtype), Runner(job, HOST, 1)
        self.sample = sample_shape(runner, cursor, list(self.arrays.values()))
        self._sent = packed(job, "cpu", 1)

    def array(self, cursor: Cursor, shape: Shape, blocks: Any) -> Any:
        import dask.array as da

        column = (..., *[None] * len(self.sample))
        spread = (
            da.broadcast_to(da.asarray(x), shape).rechunk(blocks[: len(shape)])
            for x in self.arrays.values()
        )
        return da.map_blocks(
            functools.partial(_chunk, self._sent, cursor, shape),
            *(x[column] for x in spread),
            chunks=blocks,
            dtype=self.dtype,
            meta=np.empty((0,) * len(blocks), self.dtype),
            name=f"nrng-sample-{uuid.uuid4().hex}",
        )


def _snapshot(array: Any) -> Any:
    """A copy on the host, as the array is read later."""
    return array if hasattr(array, "dask") else np.array(host_array(array))
