"""Matrices that are built one at a time, by all threads together.

The values are those of the specs, whose kernels give each matrix to one lane or one thread of a GPU.
For a GPU, large matrices too are built on the host, which is far quicker than one thread of a card.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from nrng_kernels.cpu.threads import available
from nrng_kernels.resident import Resident
from nrng_kernels.routines import large_haar, large_wishart
from nrng_kernels.routines.products import padded
from nrng_kernels.spec import FLOATS

from .._arguments.arrays import HOST, module_at, on, to_host, write_flat
from .._arguments.conversion import Shape, result_type
from .._runtime.call import Call
from .._runtime.cursor import Cursor
from .._runtime.slicing import CARD_THREAD

LARGE, LARGE_FOR_A_GPU = (
    96,
    256,
)  # rows; the second is for matrices that are enough to keep a card busy
OVERFLOWING = (
    1e290  # a Wishart matrix with larger entries could have infinity times 0 in its products
)
Builder = Callable[[Cursor, int, int], Any]  # of a matrix's position, its number, and the threads


def is_large(call: Call, n: int) -> bool:
    count = math.prod(call.size or ()) if call.out is None else call.out.size // n**2
    return n >= (LARGE if call.location == HOST or count < CARD_THREAD else LARGE_FOR_A_GPU)


def _one_by_one(call: Call, n: int, dtype: str, shapes: dict[str, Shape], build: Builder) -> Any:
    shape, xp = call.batch_shape(shapes, (n, n)), module_at(call.location)
    threads = call.generator.threads or available()
    with on(call.location), np.errstate(all="ignore"):
        out = xp.empty((*shape, n, n), dtype) if call.out is None else call.out
        cursor = Cursor(*call.generator._reserve(math.prod(shape)))
        for number in range(math.prod(shape)):
            matrix = build(cursor.moved(number), number, threads).astype(dtype, copy=False)
            write_flat(out, number * n * n, xp.asarray(matrix.reshape(-1)))
    return out if call.out is None else call.given_out


def orthogonal(call: Call, n: int, special: bool) -> Any:
    def build(cursor: Cursor, number: int, threads: int) -> Any:
        return large_haar.orthogonal.matrix(cursor.key, cursor.position, n, special, threads)

    return _one_by_one(call, n, result_type(call.dtype, FLOATS, call.out), {}, build)


def unitary(call: Call, n: int) -> Any:
    def build(cursor: Cursor, number: int, threads: int) -> Any:
        return large_haar.unitary.matrix(cursor.key, cursor.position, n, False, threads).view(
            complex
        )

    return _one_by_one(
        call, n, result_type(call.dtype, ("complex128", "complex64"), call.out), {}, build
    )


def wishart(call: Call, df: Any, lower: Resident, order: Resident, rank: int) -> Any:
    n, shapes = len(order.host), {"df": df.shape}
    degrees, factor = (
        np.broadcast_to(to_host(df).copy(), call.batch_shape(shapes, (n, n))),
        padded(n, rank),
    )
    factor[...] = lower.host.reshape(n, rank)

    def build(cursor: Cursor, number: int, threads: int) -> Any:
        own = float(degrees.flat[number])
        return large_wishart.matrix(cursor.key, cursor.position, own, factor, order.host, threads)

    return _one_by_one(call, n, result_type(call.dtype, FLOATS, call.out), shapes, build)
