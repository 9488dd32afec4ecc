"""Sums over trials, in orders that no thread count or device changes.

A *record* describes some numbers: how many, their mean, the sum of their squared deviations, the *unit*
in which the deviations were measured, and the sum of their cubes. The unit is a power of two, and so
changes no bits. It is 1 unless the squares would otherwise underflow or overflow.
"""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..cpu.routine import Routine, routine
from ..elementary.exact import isfinite
from ..language import (
    Flag,
    Int,
    Pointer,
    Real,
    Table,
    constant_table,
    f64,
    fma,
    from_bits,
    i64,
    kind_of,
    maximum,
    minimum,
    scalar,
    to_bits,
    u64,
    where,
)
from ..language.lanes import any_lane, iota, join, split
from .numbers import convert

BLOCK = 64  # trials that one run of Welford's updates takes
BLOCK_LANES = 16  # blocks that are summed side by side on the CPU
LANES = 8  # partial sums of products; the covariance's last bits depend on it
SMALLEST_UNIT, LARGEST_UNIT = 2.0**-600, 2.0**600
ORDINARY = 2.0**200  # numbers within this factor of 1 have the unit 1
TILE, TILE_ROWS = 256, 4  # trials, and components, whose products are summed at a time


class Record(NamedTuple):
    count: Real
    mean: Real
    squares: Real
    unit: Real
    cubes: Real


FIELDS = len(Record._fields)


def unit_for(size: Real) -> Real:
    return where(
        size > ORDINARY, f64(LARGEST_UNIT), where(size < 1 / ORDINARY, f64(SMALLEST_UNIT), 1.0)
    )


def inverse_of(unit: Real) -> Real:
    return from_bits(to_bits(f64(2.0**63)) + to_bits(f64(2.0**-63)) - to_bits(unit))


def merged(a: Record, b: Record) -> Record:
    """Chan, Golub and LeVeque (1979), and for the cubes Pébay (2008)."""
    count, shift, unit = a.count + b.count, b.mean - a.mean, maximum(a.unit, b.unit)
    share, inverse = b.count / maximum(count, 1.0), inverse_of(unit)
    step, own_scale, other_scale = shift * share, a.unit * inverse, b.unit * inverse
    own, other = a.squares * own_scale * own_scale, b.squares * other_scale * other_scale
    between = shift * inverse * (step * inverse * a.count)
    cubes = a.cubes * own_scale * own_scale * own_scale
    cubes += b.cubes * other_scale * other_scale * other_scale
    cubes += shift * inverse * (between * (1 - 2 * share) + 3 * (other - share * (own + other)))
    return Record(count, a.mean + step, own + other + between, unit, cubes)


def _with_cube(cubes: Real, step: Real, square: Real, squares: Real, count: Real) -> Real:
    """After the mean has moved by `step`. `square` is about to be added to the squares."""
    return fma(step, fma(square, count - 2, -3 * squares), cubes)


def read_record(records: Table, at: Int) -> Record:
    return Record(*records.record(FIELDS * at, FIELDS))


def write_record(records: Table, at: Int, record: Record) -> None:
    for field, x in enumerate(record):
        records[FIELDS * at + field] = x


@scalar
def _finite_rows(outcomes: Table, start: Int, rows: Int, width: Int) -> Int:
    """A bit for each trial of a block, set if all its numbers are finite."""
    finite = u64(0)
    for row in range(minimum(rows, BLOCK)):
        whole = True
        for j in range(width):
            whole &= isfinite(f64(outcomes[(start + row) * width + j]))
        finite |= u64(whole) << u64(row)
    return finite


@scalar
def _welford(
    numbers: Table, start: Int, last: Int, width: Int, finite: Int, unit: Real
) -> tuple[Record, Real]:
    """One component of a block in each lane, and its largest size. No row after `last` is read."""
    count, mean, squares, cubes, peak, inverse = 0.0, 0.0, 0.0, 0.0, 0.0, inverse_of(unit)
    for row in range(i64(BLOCK)):
        counts = finite << u64(BLOCK - 1 - row)
        x = where(
            counts.view(i64) < 0, convert(f64, numbers[minimum(start + row, last) * width]), mean
        )
        count += where(counts.view(i64) < 0, f64(1), 0.0)
        before = x - mean
        step = before * (1 / maximum(count, 1.0))
        mean += step
        square = before * inverse * ((x - mean) * inverse)
        cubes = _with_cube(cubes, step * inverse, square, squares, count)
        squares += square
        peak = maximum(peak, abs(x))
    return Record(count, mean, squares, unit, cubes), peak


@scalar
def in_its_unit(numbers: Table, start: Int, last: Int, width: Int, finite: Int) -> Record:
    """`_welford`, again if the numbers turn out to need another unit."""
    record, unit, again = Record(*[f64(0)] * FIELDS), 1.0, True
    while again:
        record, peak = _welford(numbers, start, last, width, finite, unit)
        again, unit = any_lane(unit != unit_for(peak)), unit_for(peak)
    return record


@scalar
def sum_ordinary(read: Callable[[Int], Real], records: Table, at: Int, rows: Any = BLOCK) -> Flag:
    """`_welford` in fewer steps. True if all numbers were finite and of unit 1."""
    mean, squares, cubes, peak = 0.0, 0.0, 0.0, 0.0
    for row in range(i64(rows)):
        x = convert(f64, read(row))
        before = x - mean
        step = before * _reciprocals()[row]
        mean += step
        square = before * (x - mean)
        cubes = _with_cube(cubes, step, square, squares, f64(row + 1))
        squares += square
        peak = maximum(peak, abs(x))
    write_record(records, at, Record(f64(rows), mean, squares, unit_for(peak), cubes))
    return ~any_lane(~isfinite(squares) | (unit_for(peak) != 1) & (peak > 0))


@scalar
def _sum_ordinary_blocks(
    outcomes: Table, blocks: Int, width: Int, records: Table, lanes: int
) -> Flag:
    """With a block in each lane."""
    numbers, ordinary = outcomes.shifted(split(blocks)[0] * BLOCK * width), True
    for j in range(width):

        def read(row: Int) -> Real:
            return join([numbers[(k * BLOCK + row) * width + j] for k in range(lanes)])  # noqa: B023

        ordinary &= sum_ordinary(read, records, blocks * width + j)
    return ordinary


@scalar
def _sum_wide_blocks(outcomes: Table, count: Int, width: Int, records: Table) -> None:
    """With a component in each lane, as wide outcomes come a few blocks at a time."""
    for block in range((count + BLOCK - 1) // BLOCK):
        numbers, done = outcomes.shifted(block * BLOCK * width), (block + 1) * BLOCK <= count
        for start in range(0, where(done, width, 0), BLOCK_LANES):
            first = minimum(start, width - BLOCK_LANES)

            def read(row: Int) -> Real:
                return numbers.load(row * width + first, BLOCK_LANES)  # noqa: B023

            done &= sum_ordinary(read, records, block * width + first + iota(i64, BLOCK_LANES))
        if not done:
            _sum_any_blocks(outcomes, block, count, width, records)


def _reciprocals() -> Table:
    return constant_table(1 / np.arange(1.0, BLOCK + 1))


@scalar
def _sum_any_blocks(outcomes: Table, blocks: Int, count: Int, width: Int, records: Table) -> None:
    starts = blocks * BLOCK
    finite = join([_finite_rows(outcomes, start, count - start, width) for start in split(starts)])
    for j in range(width):
        record = in_its_unit(outcomes.shifted(j), starts, count - 1, width, finite)
        write_record(records, blocks * width + j, record)


@scalar
def _sum_blocks(outcomes: Table, count: Int, width: Int, records: Table, lanes: int) -> None:
    """Write a record for each block and component."""
    blocks = (count + BLOCK - 1) // BLOCK
    for block in range(0, blocks, lanes):
        own, done = minimum(block + iota(i64, lanes), blocks - 1), False
        if (block + lanes) * BLOCK <= count:
            done = _sum_ordinary_blocks(outcomes, own, width, records, lanes)
        if not done:
            _sum_any_blocks(outcomes, own, count, width, records)


@functools.cache
def block_sums(dtype: str) -> Routine:
    """It takes the outcomes, their count and width, and room for the records."""

    def body(outcomes: Table, count: Int, width: Int, records: Table) -> None:
        if width >= BLOCK_LANES:
            _sum_wide_blocks(outcomes, count, width, records)
        else:
            _sum_blocks(outcomes, count, width, records, BLOCK_LANES)

    return Routine(body, (Pointer(kind_of(dtype)), i64, i64, Pointer(f64)), f"block_sums-{dtype}")


@scalar
def fold(records: Table, blocks: Int, width: Int, left: Int, first: Int, step: Int) -> None:
    """Fold the second half of the blocks onto the first, again and again, until so many are `left`.

    Only the records `first`, `first + step` and so on are merged. With `left * width` as the step, those
    need no others.
    """
    half = i64(1)
    while half < blocks:
        half *= 2
    while half > left:
        half >>= 1
        for at in range(first, (blocks - half) * width, step):
            write_record(
                records,
                at,
                merged(read_record(records, at), read_record(records, at + half * width)),
            )
        blocks = half


@routine(Pointer(f64), i64, i64)
def merge_pairwise(records: Table, blocks: Int, width: Int) -> None:
    fold(records, blocks, width, i64(1), i64(0), i64(1))


@scalar
def add_products(
    outcomes: Table, count: Int, width: Int, mean: Table, unit: Table, tile: Table, sums: Table
) -> None:
    """The products of each two components' deviations, on and above the diagonal.

    `tile`, which starts as zeros, has TILE numbers for each component. It and each row of `sums` have
    room for TILE_ROWS components more than there are.
    """
    for start in range(0, count, TILE):
        rows = minimum(count - start, TILE)
        for j in range(width):
            centre, inverse = mean[j], inverse_of(unit[j])
            for row in range(rows):
                tile[j * TILE + row] = (outcomes[(start + row) * width + j] - centre) * inverse
            for row in range(rows, TILE):
                tile[j * TILE + row] = 0.0
        for j in range(width):
            for k in range(j, width, TILE_ROWS):
                totals = (f64(0),) * TILE_ROWS
                for row in range(0, i64(TILE), LANES):
                    totals = _with_products(
                        totals, tile.load(j * TILE + row, LANES), tile.shifted(k * TILE + row)
                    )
                for other in range(TILE_ROWS):
                    sums[j * (width + TILE_ROWS) + k + other] += sum(split(totals[other]))


def _with_products(totals: tuple[Real, ...], x: Real, others: Table) -> tuple[Real, ...]:
    return tuple(fma(x, others.load(k * TILE, LANES), total) for k, total in enumerate(totals))
