"""Kernels that run a user's trial function, and reduce each block of trials to its moments.

A block's record holds the count of finite trials, the place of the first other one, and for each
component the mean and the sum of squared deviations. Blocks are the same on every device.
"""

import math
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.extending import intrinsic
from numba.np.numpy_support import as_dtype

from ..cuda.toolchain import Program, UserKernel
from ..language import Pointer, f64, i64, kind_of, u64
from ..language.trace import tracing
from ..language.values import Value
from ..numba_ext.streams import SCALARS, new_stream
from ..numba_ext.types import array_at, trace_in

types = numba.types
BLOCK = 64  # trials


def width_of(result: Any) -> int:
    members = list(result) if isinstance(result, types.BaseTuple) else [result]
    if not members or not all(isinstance(member, SCALARS) for member in members):
        raise TypingError(f"a trial must return a real number or a tuple of them, not {result}")
    return len(members)


@intrinsic
def _floats(typing: Any, result: Any) -> Any:
    floats = types.UniTuple(types.float64, width_of(result))

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = [(arguments[0], result)]
        if isinstance(result, types.BaseTuple):
            pairs = list(zip(cgutils.unpack_tuple(builder, arguments[0]), result))
        cast = [context.cast(builder, x, kind, types.float64) for x, kind in pairs]
        return context.make_tuple(builder, floats, cast)

    return floats(result), generate


def _block(trial: Any, width: int) -> Any:
    stride = 2 + 2 * width

    @numba.njit(nogil=True, error_model="numpy", forceinline=True)
    def block(key: Any, first: int, stop: int, number: int, args: Any, records: Any) -> None:
        """Welford's updates: in so short a run, the division hides behind the trial."""
        at, start, count = number * stride, first + number * BLOCK, 0.0
        for j in range(stride):
            records[at + j] = 0.0
        records[at + 1] = BLOCK
        for i in range(start, min(start + BLOCK, stop)):
            x, finite = _floats(trial(new_stream(key, i), *args)), True
            for j in range(width):
                finite &= math.isfinite(x[j])
            if finite:
                count += 1
                for j in range(width):
                    before = x[j] - records[at + 2 + j]
                    records[at + 2 + j] += before * (1 / count)
                    records[at + 2 + width + j] += before * (x[j] - records[at + 2 + j])
            elif records[at + 1] == BLOCK:
                records[at + 1] = i - start
        records[at] = count

    return block


def for_cpu(trial: Any, width: int) -> Callable[..., None]:
    block = _block(trial, width)

    @numba.njit(nogil=True)
    def run(key: Any, first: int, stop: int, args: Any, records: Any) -> None:
        for number in range(-((first - stop) // BLOCK)):
            block(key, first, stop, number, args, records)

    return run


def flatten(x: Any) -> list[int]:
    """Arguments as the 8-byte slots that `_restore` reads. Arrays are C-contiguous, on the GPU."""
    if isinstance(x, tuple):
        return [slot for member in x for slot in flatten(member)]
    if hasattr(x, "__cuda_array_interface__"):
        interface = x.__cuda_array_interface__
        return [interface["data"][0], *interface["shape"]]
    if isinstance(x, float | np.floating):
        return [int(np.float64(x).view(np.uint64))]
    return [] if x is None else [int(x) % 2**64]


def _restore(argument_types: Any) -> Any:
    @intrinsic
    def restore(typing: Any, slots: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            taken = iter(range(2**20))

            def slot() -> Any:
                return builder.load(builder.gep(arguments[0], [cgutils.intp_t(next(taken))]))

            def build(kind: Any) -> Any:
                if isinstance(kind, types.BaseTuple):
                    return context.make_tuple(builder, kind, list(map(build, kind)))
                if isinstance(kind, types.Array):
                    data = builder.inttoptr(slot(), cgutils.voidptr_t)
                    return array_at(
                        context, builder, kind, data, [slot() for _ in range(kind.ndim)]
                    )
                if isinstance(kind, types.NoneType):
                    return context.get_dummy_value()
                if not isinstance(kind, SCALARS):
                    raise TypingError(
                        f"on a GPU, args may hold real numbers, arrays, distributions and tuples, not {kind}"
                    )
                number, word = kind_of(as_dtype(kind)), Value(slot(), u64)
                return number(word.view(f64) if number.is_float else word).ir

            with tracing(trace_in(context, builder)):
                return build(argument_types)

        return argument_types(slots), generate

    return restore


def for_cuda(trial: Any, width: int, argument_types: Any) -> Program:
    from numba import cuda

    block, restore = _block(trial, width), _restore(argument_types)

    def run(key: Any, first: int, stop: int, slots: Any, records: Any) -> None:
        args = restore(slots)
        for number in range(cuda.grid(1), (stop - first + BLOCK - 1) // BLOCK, cuda.gridsize(1)):
            block(key, first, stop, number, args, records)

    return Program(
        "user_trials", (u64, i64, i64, Pointer(u64), Pointer(f64)), UserKernel(run), False
    )
