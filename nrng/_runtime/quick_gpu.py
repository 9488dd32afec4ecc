"""A short way to a card, for calls whose parameters are plain numbers.

A card makes a million samples in a few microseconds, so the host's share of a call decides its speed.
Like a compiled entry, this declines whatever it does not recognise, and never words an error.
"""

import ctypes
import functools
import math
import re
import struct
import threading
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from nrng_kernels import cuda
from nrng_kernels.constraints import Limits, Parameter, Rule
from nrng_kernels.cuda import devices
from nrng_kernels.language import Pointer
from nrng_kernels.resident import Resident
from nrng_kernels.spec import Spec, Variant

from .._arguments.checks import plain_numbers
from .._arguments.conversion import Shape, result_type
from .call import for_numbers
from .slicing import LONGEST_LAUNCH

MOST_ARGUMENTS = 32  # of a kernel
REMEMBERED = 1024  # combinations of a spec, a size and a dtype
_PLACE = re.compile(r"auto|cuda(:[0-9]+)?").fullmatch
_LAYOUTS = {"float64": "d", "float32": "f4x", "int64": "q", "uint64": "Q"}  # each in 8 bytes


class _Arguments(threading.local):
    """Room for a kernel's arguments, and the pointers to them that the driver takes.

    CuPy's own packing would take longer than all the rest. Each thread has its own room, as a launch
    releases the GIL.
    """

    def __init__(self) -> None:
        self.words = (ctypes.c_uint64 * MOST_ARGUMENTS)()
        first = ctypes.addressof(self.words)
        self._pointers = (ctypes.c_uint64 * MOST_ARGUMENTS)(
            *range(first, first + 8 * MOST_ARGUMENTS, 8)
        )
        self.pointers = ctypes.addressof(self._pointers)
        self.has_a_context = False


_arguments = _Arguments()


class _Request(NamedTuple):
    shape: Shape
    samples: int
    result: np.dtype[Any]
    limits: Sequence[Limits]
    rules: tuple[Rule, ...]


@functools.lru_cache(REMEMBERED)
def _remembered(spec: Spec, size: Any, dtype: Any) -> _Request | None:
    result, shape = result_type(dtype, spec.results), (size,) if type(size) is int else size
    single = spec.real(result).bits == 32
    limits = [x.limits(single) for x in spec.parameters.values() if isinstance(x, Parameter)]
    if len(limits) < len(spec.parameters) or len(limits) > MOST_ARGUMENTS // 2:
        return None
    if spec.width != 1 or min(shape) < 1 or math.prod(shape) * spec.cost * 1e-9 > LONGEST_LAUNCH:
        return None
    return _Request(shape, math.prod(shape), np.dtype(result), limits, spec.rules_for(result))


def _request(spec: Spec, size: Any, dtype: Any, out: Any) -> _Request | None:
    """None unless the size and the dtype are plain, and agree with `out`."""
    if out is not None:
        size, dtype = out.shape if size is None else size, out.dtype if dtype is None else dtype
    if type(size) is not int and (type(size) is not tuple or set(map(type, size)) != {int}):
        return None
    try:
        request = _remembered(spec, size, dtype)
    except (TypeError, ValueError):  # a bad dtype
        return None
    if request and out is not None and (out.shape != request.shape or out.dtype != request.result):
        return None
    return request


def _current_card(device: Any, out: Any) -> tuple[Any, int] | None:
    """CuPy and the number of its current card, if the result belongs there and can be written flat."""
    if type(device) is not str or not _PLACE(device):
        return None
    if out is not None and type(out).__module__ != "cupy":
        return None
    cupy = devices.cupy()
    card = cupy.cuda.runtime.getDevice()
    is_named = device == "cuda" or device == f"cuda:{card}"
    if out is None:
        return (cupy, card) if is_named else None
    is_flat_there = type(out) is cupy.ndarray and out.data.device_id == card and out._c_contiguous
    return (cupy, card) if is_flat_there and (is_named or device == "auto") else None


@functools.lru_cache(REMEMBERED)
def _kernel(spec: Spec, result: Any, count: int, card: int) -> tuple[Any, ...]:
    """Its handle, what packs its arguments, and a grid that serves any position."""
    variant = Variant(spec, result.name, (False,) * len(spec.parameters))
    program = cuda.launch.program(variant)
    layout = "".join(
        "Q" if isinstance(x, Pointer) else _LAYOUTS[x.dtype.name] for x in program.types
    )
    handle = cuda.launch.load(program).ptr
    return handle, struct.Struct(f"={layout}").pack_into, *cuda.launch.grid_for(variant, -1, count)


def draw(
    generator: Any, spec: Spec, size: Any, dtype: Any, out: Any, device: Any, values: Any
) -> Any:
    """The samples, or None to decline. `device` is the call's or else the generator's."""
    is_lone = size is None and out is None  # a single number is drawn on the host
    place = None if is_lone else _current_card(device, out)
    if place is None or (request := _request(spec, size, dtype, out)) is None:
        return None
    (cupy, card), (shape, count, result, limits, rules) = place, request
    numbers: Any = plain_numbers(values, limits)
    if numbers is None:
        return None
    for rule in rules:
        if not rule.holds(**dict(zip(spec.parameters, numbers))):
            return None
    spec, numbers = for_numbers(generator, spec, numbers)
    if numbers and type(table := numbers[0]) is Resident:
        numbers = cuda.launch.upload(table).data.ptr, *numbers[1:]
    handle, pack, blocks, threads = _kernel(spec, result, count, card)
    out = cupy.ndarray(shape, result) if out is None else out
    if not _arguments.has_a_context:  # the driver needs one, and a new thread has none
        cupy.cuda.runtime.setDevice(card)
        _arguments.has_a_context = True
    key, position = generator._state.reserve(count)
    pack(_arguments.words, 0, key, position, count, out.data.ptr, 1, 0, *numbers)
    stream = cupy.cuda.get_current_stream().ptr
    cupy.cuda.driver.launchKernel(
        handle, blocks, 1, 1, threads, 1, 1, 0, stream, _arguments.pointers, 0
    )
    return out
