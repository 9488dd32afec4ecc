"""Parameters with a vector or a matrix for each sample. A kernel finds its own by its number."""

import math
from typing import Any

from nrng_kernels.resident import Resident

from .._arguments.arrays import HOST, Array, is_flat, location_of, module_at, on, read_flat
from .._arguments.conversion import Shape, float_array
from .call import Call


def pinned(call: Call, name: str, given: Any) -> Array:
    """An array argument, left where it is. From a GPU, it pins the result there."""
    array = float_array(name, given)
    if location_of(array) != HOST:
        call.pin(name, given, array)
    return array


def apart_from_out(call: Call, array: Array) -> Array:
    """The array at the result's location, and safe from being overwritten while it is read."""
    xp = module_at(call.location)
    with on(call.location):
        array = xp.asarray(array)
        return (
            array.copy() if call.out is not None and xp.may_share_memory(array, call.out) else array
        )


def lookup(array: Array, dtype: Any = "float64") -> Any:
    """The array in the form that a spec's `Lookup` takes."""
    if location_of(array) == HOST:
        return Resident(array if is_flat(array, dtype) else array.astype(dtype, "C"))
    return read_flat(array, 0, array.size, dtype)


def numbers(call: Call, batch: Shape) -> Any:
    """The number of each row, in the shape of their batch."""
    if not batch:
        return 0
    with on(call.location):
        return call.anywhere(module_at(call.location).arange(math.prod(batch)).reshape(batch))


def stretch(x: Any, shape: Shape, start: int, stop: int, dtype: Any = "float64") -> Any:
    """A parameter's elements for the samples from start to stop. A number stays one."""
    if not getattr(x, "ndim", 0):
        return x
    spread = x if x.shape == shape else module_at(location_of(x)).broadcast_to(x, shape)
    return read_flat(spread, start, stop, dtype)
