"""Loops that evaluate a user's function at many points, whose coordinates lie side by side."""

from collections.abc import Callable
from typing import Any

import numba
from numba.extending import intrinsic

from ..cuda.toolchain import Program, UserKernel
from ..language import Pointer, f64, i64
from .functions import jitted


def _gather(dim: int) -> Any:
    @intrinsic
    def gather(typing: Any, points: Any, index: Any) -> Any:
        result = numba.types.UniTuple(numba.float64, dim)

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            data, at = arguments
            if isinstance(points, numba.types.Array):
                data = context.make_array(points)(context, builder, data).data
            row = builder.gep(data, [builder.mul(at, at.type(dim))])
            members = [builder.load(builder.gep(row, [at.type(j)])) for j in range(dim)]
            return context.make_tuple(builder, result, members)

        return result(points, numba.int64), generate

    return gather


def for_cpu(function: Callable[..., Any], dim: int) -> Callable[..., None]:
    f, gather = jitted(function), _gather(dim)

    @numba.njit("void(float64[::1], float64[::1])", nogil=True)
    def loop(points: Any, values: Any) -> None:
        for i in range(len(values)):
            values[i] = f(*gather(points, i))

    return loop


def for_cuda(function: Callable[..., Any], dim: int) -> Program:
    from numba import cuda

    f, gather = jitted(function), _gather(dim)

    def loop(points: Any, values: Any, count: int) -> None:
        for i in range(cuda.grid(1), count, cuda.gridsize(1)):
            values[i] = f(*gather(points, i))

    return Program("user_pointwise", (Pointer(f64), Pointer(f64), i64), UserKernel(loop), False)
