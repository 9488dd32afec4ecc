"""Edition 2's counts: inversion outward from a centre, and a guide table that only caches it.

The values are visited in the order centre, +1, -1, +2, and so on. Their probabilities are whole multiples
of 2^-63, from the ratios of successive ones, and their running *sums* end just short of 1. A uniform takes
the first value whose sum is above it, and one beyond the last sum is rejected. So the law is exact
although the centre's probability is only an estimate. This arithmetic decides values, and may not change.
"""

from typing import NamedTuple

import numpy as np

from ..cpu.routine import routine
from ..language import Int, Pointer, Real, Table, f64, i64, maximum, scalar, u32, where
from ..resident import Resident
from .counts import COUNT, Ratios

UNIT = 2.0**63 * (1 - 2.0**-32)  # of a probability; the margin is far above all rounding
CELL_BITS, FINE_BITS, OFFSET_BITS = 12, 8, 12
CELLS, CELL_SHIFT = 2**CELL_BITS, 63 - CELL_BITS
# A cell of the guide holds the next FINE_BITS of the one sum that falls in it, and the values below and above
# that sum, as their offsets from the centre plus BIAS. If more sums fall in it, both values are CROWDED.
CROWDED = 2**OFFSET_BITS - 1
BIAS = CROWDED // 2
MOST_STEPS = BIAS  # on each side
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
        return maximum(self.above, self.below)

    def _fraction(self, k: Int) -> tuple[Real, Real]:
        x = f64(k)
        return (self.a0 + self.a1 * x) * (self.b0 + self.b1 * x), (x + 1) * (self.c0 + self.c1 * x)

    def following(self, step: Int, upper: Real, lower: Real) -> tuple[Real, Real]:
        """From the probabilities at this distance from the centre, those one further out."""
        (up, over), (under, down) = (
            self._fraction(self.centre + step),
            self._fraction(self.centre - step - 1),
        )
        rising, falling = (
            where(step < self.above, up / over, 0.0),
            where(step < self.below, down / under, 0.0),
        )
        # At a degenerate law's ends, a ratio may be no number.
        return maximum(upper * rising, 0.0), maximum(lower * falling, 0.0)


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


@scalar
def _write_sums(walk: Walk, sums: Table) -> None:
    upper, lower, total = walk.chance, walk.chance, i64(walk.chance)
    sums[0] = total
    for step in range(walk.steps):
        upper, lower = walk.following(step, upper, lower)
        sums[2 * step + 1] = total = total + i64(upper)
        sums[2 * step + 2] = total = total + i64(lower)


def _cell(fine: Int, below: Int, above: Int) -> Int:
    return (fine << OFFSET_BITS | below) << OFFSET_BITS | above


@routine(Pointer(i64), Pointer(i64))
def build(description: Table, table: Table) -> None:
    """The table has room for the guide and the sums."""
    sums, cells = table.shifted(SUMS), table.view(u32)
    _write_sums(_stored(description), sums)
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
