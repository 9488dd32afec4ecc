"""Where arrays live, and the few operations that treat NumPy's and CuPy's alike."""

import contextlib
import math
import re
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from nrng_kernels.cuda import devices

Array: TypeAlias = Any  # NumPy's or CuPy's
Location: TypeAlias = int  # a GPU's number, or HOST
HOST = -1
_NO_CONTEXT = contextlib.nullcontext()
_DLPACK_HOST = (1, 3)  # kDLCPU and kDLCUDAHost


def check_device(device: Any) -> str:
    if type(device) is str and device in ("auto", "cpu"):
        return device
    if not isinstance(device, str) or not re.fullmatch(r"auto|cpu|cuda(:[0-9]+)?", device):
        error = ValueError if isinstance(device, str) else TypeError
        raise error(f"device must be 'auto', 'cpu', 'cuda' or 'cuda:N', got {device!r}")
    return device


def locate_device(device: str) -> Location:
    """Where `device=` puts a result. Plain "cuda" is CuPy's current device."""
    if not device.startswith("cuda"):
        return HOST
    number = int(device[5:]) if ":" in device else None
    cupy = devices.cupy(number)
    return cupy.cuda.Device().id if number is None else number


def describe(location: Location) -> str:
    return "cpu" if location == HOST else f"cuda:{location}"


def adopt(x: Any) -> Array | None:
    """A NumPy or CuPy view of any array with DLPack or the CUDA array interface; else None."""
    if isinstance(x, np.ndarray):
        return x
    if hasattr(x, "__dlpack_device__") and x.__dlpack_device__()[0] in _DLPACK_HOST:
        return np.from_dlpack(x)
    if hasattr(x, "__cuda_array_interface__"):
        return devices.cupy().asarray(x) if not _is_foreign_dlpack(x) else _from_dlpack(x)
    return _from_dlpack(x) if hasattr(x, "__dlpack__") else None


def _is_foreign_dlpack(x: Any) -> bool:
    """DLPack is preferred: it orders the owner's stream before ours, and carries the device."""
    return hasattr(x, "__dlpack__") and not isinstance(x, devices.cupy().ndarray)


def _from_dlpack(x: Any) -> Array:
    with on(x.__dlpack_device__()[1]):
        return devices.cupy().from_dlpack(x)


def location_of(array: Array) -> Location:
    return HOST if isinstance(array, np.ndarray | np.generic) else array.device.id


def module_at(location: Location) -> Any:
    return np if location == HOST else devices.cupy()


def on(location: Location) -> Any:
    """A context in which this location's GPU, if it is one, is current."""
    return _NO_CONTEXT if location == HOST else devices.cupy().cuda.Device(location)


def to_host(array: Array) -> Any:
    return array if location_of(array) == HOST else array.get()


def is_flat(array: Array, dtype: Any) -> bool:
    """Whether a kernel can use the array's memory as it is."""
    aligned = getattr(array.flags, "aligned", True)
    return array.dtype == dtype and array.flags.c_contiguous and aligned


def _blocks(array: Array, start: int, stop: int) -> Iterator[Array]:
    """Views that cover the elements from start to stop, counted in C order."""
    if array.ndim <= 1:
        yield array.reshape(-1)[start:stop] if array.ndim == 0 else array[start:stop]
        return
    inner = math.prod(array.shape[1:])
    while start < stop:
        row, column = divmod(start, inner)
        rows = (stop - start) // inner if column == 0 else 0
        length = rows * inner or min(stop - start, inner - column)
        yield from (
            [array[row : row + rows]] if rows else _blocks(array[row], column, column + length)
        )
        start += length


def read_flat(array: Array, start: int, stop: int, dtype: Any) -> Array:
    """A stretch of any array, flat and contiguous: a view if possible, else a copy of just that."""
    if is_flat(array, dtype):
        return array.reshape(-1)[start:stop]
    flat, at = module_at(location_of(array)).empty(stop - start, dtype), 0
    for block in _blocks(array, start, stop):
        flat[at : at + block.size].reshape(block.shape)[...] = block
        at += block.size
    return flat


def write_flat(array: Array, start: int, flat: Array) -> None:
    at = 0
    for block in _blocks(array, start, start + flat.size):
        block[...] = flat[at : at + block.size].reshape(block.shape)
        at += block.size
