"""Edition 2's counts: inversion outward from a centre, and a guide table that only caches it.

The values are visited in the order centre, +1, -1, +2, and so on. Their probabilities are whole multiples
of 2^-63, from the ratios of successive ones, and their running *sums* end just short of 1. A uniform takes
the first value whose sum is above it, and one beyond the last sum is rejected. So the law is exact
although the centre's probability is only an estimate. This arithmetic decides values, and may not change.
"""

from typing import NamedTuple

import numpy as np

from ..cpu.routine import routine
from ..language import Int, Pointer, Real, Table, f64, i64, local_table, maximum, scalar, u32, where
from ..language.lanes import any_lane, join, split
from ..language.values import spread
from ..resident import Resident
from .counts import COUNT, Ratios

UNIT = 2.0**63 * (1 - 2.0**-32)  # of a probability; the margin is far above all rounding
CELL_BITS, FINE_BITS, OFFSET_BITS = 12, 8, 12
CELLS, CELL_SHIFT = 2**CELL_BITS, 63 - CELL_BITS
# A cell of the guide holds the next FINE_BITS of the one sum that falls in it, and the values below and above
# that sum, as their offsets from the centre plus BIAS. If more sums fall in it, both values are CROWDED.
CROWDED = 2**OFFSET_BITS - 1
BIAS = CROWDED // 2
BLOCK = 8  # steps to each side, whose ratios are computed together
MOST_STEPS = BIAS // BLOCK * BLOCK
SUMS = CELLS // 2  # their place in a table of 8-byte words, after the guide


class Walk(NamedTuple):
    """The terms are those of `Ratios`."""

    centre: Int
    chance: Real  # of the centre, in units
    above: Int  # the values on that side
    below: Int
    a0: Real
    a1: Real
    b0: Real
    b1: Real
    c0: Real
    c1: Real

    @property
    def steps(self) -> Int:
        return maximum(self.above, self.below) + BLOCK - 1 & -BLOCK

    def _fraction(self, x: Real) -> tuple[Real, Real]:
        return (self.a0 + self.a1 * x) * (self.b0 + self.b1 * x), (x + 1) * (self.c0 + self.c1 * x)

    def ratios(self, step: Int) -> tuple[list[Real], list[Real]]:
        """Of each probability to the one before it, for a block from this distance: upward and downward."""
        steps, centre = f64(step) + join([f64(j) for j in range(BLOCK)]), f64(self.centre)
        (up, over), (under, down) = (
            self._fraction(centre + steps),
            self._fraction(centre - 1 - steps),
        )
        # At a degenerate law's ends, a ratio may be no number. `maximum` makes that 0.
        rising = where(steps < f64(self.above), maximum(up / over, 0.0), 0.0)
        return split(rising), split(where(steps < f64(self.below), maximum(down / under, 0.0), 0.0))


class Sums:
    """A walk's sums, which are written to a table as far as they are needed."""

    def __init__(self, walk: Walk, table: Table) -> None:
        self.walk, self.table = walk, table
        self._steps, self._ends = (
            local_table(i64, 1),
            local_table(f64, 2),
        )  # the last two probabilities
        self._steps[0], self._ends[0], self._ends[1] = 0, walk.chance, walk.chance
        table[0] = i64(walk.chance)

    @property
    def count(self) -> Int:
        return 2 * self._steps[0] + 1

    @scalar
    def extend_beyond(self, u: Int) -> None:
        """Until the last sum is above every lane, or the walk ends."""
        step, upper, lower = self._steps[0], self._ends[0], self._ends[1]
        total = self.table[2 * step]
        while any_lane(u >= total) and step < self.walk.steps:
            rising, falling = self.walk.ratios(step)
            for j in range(BLOCK):
                upper, lower = upper * rising[j], lower * falling[j]
                self.table.store(2 * (step + j) + 1, total := total + i64(upper))
                self.table.store(2 * (step + j) + 2, total := total + i64(lower))
            step += BLOCK
        self._steps[0], self._ends[0], self._ends[1] = step, upper, lower


@scalar
def passed(sums: Table, count: Int, u: Int) -> Int:
    """How many of the sums are at most u, by a bisection that takes the same steps in all lanes."""
    found, left = spread(i64(0), u.lanes), count
    while left > 1:
        half = left >> 1
        found, left = found + (half & sums[found + half - 1] - 1 - u >> 63), left - half
    return found + i64(sums[found] <= u)


DESCRIPTION = 1 + len(Walk._fields)  # 8-byte numbers: the count of sums or 0, and then a walk


def offset_of(index: Int) -> Int:
    """From the centre, of the value that is visited after so many others."""
    return where(index & 1 == 1, index + 1 >> 1, -(index >> 1))


def walk_of(table: Ratios, chance: Real) -> Walk:
    centre = table.nearest
    return Walk(centre, chance * UNIT, table.last - centre, centre - table.first, *table.terms)


def store(walk: Walk, usable: Int, description: Table) -> None:
    description[COUNT] = where(usable & (walk.steps <= MOST_STEPS), 2 * walk.steps + 1, 0)
    for j, number in enumerate(walk, 1):
        description[j] = number.view(i64)


def _stored(description: Table) -> Walk:
    places = enumerate(Walk.__annotations__, 1)
    return Walk(*(description.view(i64 if is_whole(name) else f64)[j] for j, name in places))


def is_whole(field: str) -> bool:
    return field in ("centre", "above", "below")


def _cell(fine: Int, below: Int, above: Int) -> Int:
    return (fine << OFFSET_BITS | below) << OFFSET_BITS | above


@routine(Pointer(i64), Pointer(i64))
def build(description: Table, table: Table) -> None:
    """The table has room for the guide and the sums."""
    sums, cells = table.shifted(SUMS), table.view(u32)
    Sums(_stored(description), sums).extend_beyond(i64(2**63 - 1))
    # `cell` is the first that is not written. It holds `previous`, the last sum, at which `before` ended.
    cell, previous, before = 0, 0, BIAS
    for index in range(description[COUNT]):
        if sums[index] > previous:
            value, reached = BIAS + offset_of(index), sums[index] >> CELL_SHIFT
            if reached > cell:
                fine = previous >> CELL_SHIFT - FINE_BITS & 2**FINE_BITS - 1
                cells[cell] = _cell(fine, before, CROWDED if before == CROWDED else value)
                for plain in range(cell + 1, reached):
                    cells[plain] = _cell(0, value, value)
            cell, previous, before = reached, sums[index], value if reached > cell else CROWDED
    for last in range(cell, CELLS):
        cells[last] = _cell(0, CROWDED, CROWDED)


def from_description(description: np.ndarray) -> tuple[Resident, int, int]:
    """The table, the count of its sums, and the centre."""
    count, centre = map(int, description[:2])
    build(description, table := np.empty(SUMS + count, np.int64))
    return Resident(table), count, centre
