"""Where arrays live, and the few operations that treat NumPy's and CuPy's alike."""

import contextlib
import math
import re
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from nrng_kernels import cuda
from nrng_kernels.cuda import devices

from .errors import in_progress

Array: TypeAlias = Any  # NumPy's or CuPy's
Location: TypeAlias = int  # a GPU's number, or HOST
HOST = -1
_NO_CONTEXT = contextlib.nullcontext()
DLPACK_HOST = (1, 3)  # kDLCPU and kDLCUDAHost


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
    if hasattr(x, "__dlpack_device__") and x.__dlpack_device__()[0] in DLPACK_HOST:
        return np.from_dlpack(x)
    if not (hasattr(x, "__dlpack__") or hasattr(x, "__cuda_array_interface__")):
        return None
    cupy = devices.cupy()
    if isinstance(x, cupy.ndarray):
        return x
    # DLPack is preferred: it names the card, and makes our stream wait without making the host wait.
    by_dlpack = hasattr(x, "__dlpack__")
    with on(x.__dlpack_device__()[1] if by_dlpack else _card_of(x)):  # or CuPy would copy it
        array = cupy.from_dlpack(x) if by_dlpack else cupy.asarray(x)
        in_progress.streams.append((array.device, cupy.cuda.get_current_stream()))
    return array


def _card_of(x: Any) -> Location:
    runtime, address = devices.cupy().cuda.runtime, x.__cuda_array_interface__["data"][0]
    card = runtime.pointerGetAttributes(address).device if address else HOST
    return runtime.getDevice() if card < 0 else card


def is_read_only(given: Any, array: Array) -> bool:
    """`array` is the view of what was `given`. CuPy's arrays have no such flag, and lose it."""
    if location_of(array) == HOST:
        return not array.flags.writeable
    try:
        return bool(given.__cuda_array_interface__["data"][1])
    except (AttributeError, RuntimeError, TypeError):  # as PyTorch raises for some tensors
        return False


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


def cast(array: Array, dtype: Any) -> Array:
    """`array.astype(dtype, copy=False)`, which on a card would flush float32 subnormals to zero."""
    if location_of(array) == HOST or {array.dtype.name, np.dtype(dtype).name} != {
        "float32",
        "float64",
    }:
        with on(location_of(array)):
            return array.astype(dtype, copy=False)
    return read_flat(array, 0, array.size, dtype).reshape(array.shape)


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
    if location_of(array) != HOST:
        with on(location_of(array)):
            return cuda.arrays.converted(array, start, stop, dtype)
    flat, at = np.empty(stop - start, dtype), 0
    for block in _blocks(array, start, stop):
        flat[at : at + block.size].reshape(block.shape)[...] = block
        at += block.size
    return flat


def write_flat(array: Array, start: int, flat: Array) -> None:
    at, flat = 0, flat if location_of(flat) == HOST else cast(flat, array.dtype)
    with np.errstate(over="ignore"):  # as in a kernel, a value beyond the dtype becomes infinity
        for block in _blocks(array, start, start + flat.size):
            block[...] = flat[at : at + block.size].reshape(block.shape)
            at += block.size
