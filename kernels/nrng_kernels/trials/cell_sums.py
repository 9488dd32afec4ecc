"""The sums of `reduction`, for many cells or many chunks in one call. Each keeps its bits."""

import functools

from ..cpu.routine import Routine, routine
from ..language import Int, Pointer, Real, Table, f64, i64, kind_of, minimum
from ..language.lanes import iota, join, split
from .reduction import (
    BLOCK,
    BLOCK_LANES,
    FIELDS,
    TILE_ROWS,
    add_products,
    fold,
    merged,
    read_record,
    sum_ordinary,
    write_record,
)

_FLOATS = Pointer(f64)


@functools.cache
def block_sums_of_planes(dtype: str) -> Routine:
    """With a plane in each lane, so that short ones fill the vectors.

    A record's place is that of its block, its plane and its component. `is_unusual` gets a 1 for each
    BLOCK_LANES planes whose records must be made again by `block_sums`.
    """

    def body(
        outcomes: Table, planes: Int, count: Int, width: Int, records: Table, is_unusual: Table
    ) -> None:
        for first in range(0, planes, BLOCK_LANES):
            own, is_ordinary = minimum(first + iota(i64, BLOCK_LANES), planes - 1), True
            for start in range(0, count, BLOCK):
                for j in range(width):
                    numbers = outcomes.shifted(start * width + j)

                    def read(row: Int) -> Real:
                        return join([numbers[(x * count + row) * width] for x in split(own)])  # noqa: B023

                    at = (start // BLOCK * planes + own) * width + j
                    is_ordinary &= sum_ordinary(read, records, at, minimum(count - start, BLOCK))
            is_unusual[first // BLOCK_LANES] = i64(~is_ordinary)

    types = Pointer(kind_of(dtype)), i64, i64, i64, _FLOATS, Pointer(i64)
    return Routine(body, types, f"block_sums_of_planes-{dtype}")


@routine(_FLOATS, Pointer(i64), i64, i64, _FLOATS)
def fold_chunks(records: Table, starts: Table, chunks: Int, width: Int, out: Table) -> None:
    """`starts` has each chunk's first block, and then their end. The records are overwritten."""
    for chunk in range(chunks):
        own = records.shifted(starts[chunk] * width * FIELDS)
        fold(own, starts[chunk + 1] - starts[chunk], width, i64(1), i64(0), i64(1))
        for j in range(width):
            write_record(out, chunk * width + j, read_record(own, j))


@routine(_FLOATS, i64, i64)
def merge_in_turn(records: Table, count: Int, width: Int) -> None:
    """Into the first."""
    for row in range(1, count):
        for j in range(width):
            write_record(
                records, j, merged(read_record(records, j), read_record(records, row * width + j))
            )


@routine(_FLOATS, Pointer(i64), i64, i64, i64, i64, _FLOATS)
def add_blocks(
    records: Table, starts: Table, chunks: Int, width: Int, first: Int, batches: Int, sums: Table
) -> None:
    """Block number `first` starts the records. For each chunk and batch, `sums` has a count and a sum for
    each component. The number of batches is a power of two."""
    for chunk in range(chunks):
        for block in range(starts[chunk], starts[chunk + 1]):
            own = sums.shifted((chunk * batches + (first + block & batches - 1)) * width * 2)
            for j in range(width):
                record = read_record(records, block * width + j)
                own[2 * j] += record.count
                own[2 * j + 1] += record.count * record.mean


@routine(_FLOATS, i64, i64, i64, _FLOATS, _FLOATS, _FLOATS, _FLOATS)
def add_products_of_cells(
    outcomes: Table,
    cells: Int,
    count: Int,
    width: Int,
    mean: Table,
    unit: Table,
    tile: Table,
    sums: Table,
) -> None:
    for cell in range(cells):
        own, room = cell * width, width + TILE_ROWS
        given = mean.shifted(own), unit.shifted(own), tile, sums.shifted(own * room)
        add_products(outcomes.shifted(own * count), count, width, *given)
