"""Matrix products whose every entry is one chain of fused multiply-adds, in the order of the inner index.

That is the order of the specs' own plain loops. So these give the specs' bits at the speed of a BLAS,
whose order depends on the machine. Lanes are columns of the result.
"""

import enum
from typing import Any

import numpy as np

from ..cpu import jit
from ..cpu.routine import routine
from ..cpu.threads import run_slices
from ..language import Int, Pointer, Real, Table, f64, fma, i64, minimum
from ..language.values import spread

Floats = np.ndarray[Any, np.dtype[np.float64]]
TILE_ROWS = 6  # a tile of the result stays in registers
BLOCK_ROWS = 8 * TILE_ROWS  # of the left factor, which stay in cache
SHALLOW = 256  # a product with less depth takes several blocks a call, as each call has its cost
MARGIN = 32  # zeros after a matrix's last row and column, which a tile may reach into
PRODUCTS_PER_THREAD = 2**22  # with fewer, another thread costs more than it gains


class Triangles(enum.IntFlag):
    """What is known to be zero in the factors, and which half of the result is wanted."""

    LEFT_LOWER = 1
    RIGHT_LOWER = 2
    RIGHT_UPPER = 4
    ONLY_LOWER = 8
    ONLY_UPPER = 16


def tile_columns() -> int:
    return 32 if jit.target().avx512 else 8


def padded(rows: int, columns: int) -> Floats:
    """Zeros, with a margin. Rows are an odd number of cache lines apart, so that a column fits in cache."""
    return np.zeros((rows + MARGIN, ((columns + MARGIN + 7) // 8 | 1) * 8))[:rows, :columns]


def _multiply_add(sums: tuple[Real, ...], left: Table, step: Int, right: Real) -> tuple[Real, ...]:
    return tuple(fma(left[i * step], right, total) for i, total in enumerate(sums))


@routine(Pointer(f64), i64, Pointer(f64), i64, i64, Pointer(f64), i64, i64, i64, i64, i64)
def tiles(
    out: Table, out_step: Int, left: Table, row_step: Int, inner_step: Int, panels: Table, depth: Int,
    columns: Int, start: Int, stop: Int, triangles: Int,
) -> None:  # fmt: skip
    """Adds to the rows from start to stop. `panels` holds the right factor, a tile's columns at a time."""
    width = tile_columns()
    left_lower, right_lower, right_upper, only_lower, only_upper = (
        triangles & int(x) != 0 for x in Triangles
    )
    for column in range(0, columns, width):
        panel = panels.shifted(column * depth)
        for row in range(start, stop, TILE_ROWS):
            if not (
                only_lower and column >= row + TILE_ROWS or only_upper and column + width <= row
            ):
                last = minimum(depth, row + TILE_ROWS) if left_lower else depth
                last = minimum(last, column + width) if right_upper else last
                tile = out.shifted(row * out_step + column)
                sums = _loaded(tile, out_step, width)
                for k in range(column if right_lower else i64(0), last):
                    entries = left.shifted(row * row_step + k * inner_step)
                    sums = _multiply_add(sums, entries, row_step, panel.load(k * width, width))
                for i in range(TILE_ROWS):
                    tile.store(i * out_step, spread(sums[i], width))


def _loaded(tile: Table, step: Int, width: int) -> tuple[Real, ...]:
    return tuple(tile.load(i * step, width) for i in range(TILE_ROWS))


def add_product(
    out: Floats, left: Floats, right: Floats, triangles: Triangles, threads: int
) -> None:
    """out += left @ right. `out` and `left` must lie in arrays from `padded`; `left` may be transposed."""
    (depth, columns), width = right.shape, tile_columns()
    panels, whole = np.zeros((-(-columns // width), depth, width)), columns // width
    panels[:whole] = right[:, : whole * width].reshape(depth, whole, width).transpose(1, 0, 2)
    panels[whole:, :, : columns % width] = right[:, whole * width :]
    layout = (
        out,
        out.strides[0] // 8,
        left,
        *(step // 8 for step in left.strides),
        panels,
        depth,
        columns,
    )
    threads = max(min(threads, out.size * depth // PRODUCTS_PER_THREAD), 1)
    run_slices(
        lambda start, stop: tiles(*layout, start, stop, int(triangles)),
        len(out),
        BLOCK_ROWS * max(SHALLOW // (depth * threads + 1), 1),
        threads,
    )
