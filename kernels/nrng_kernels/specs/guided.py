"""Counts with scalar parameters in edition 2, from a table. `tables.guide` has the method."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .. import cache
from ..constraints import LAYOUT, Lookup
from ..cpu.routine import Routine
from ..language import Int, Pointer, Real, Table, Word, i32, i64, u32, u64, where
from ..language.rare import mended
from ..primitives.source import Source
from ..spec import COUNTS, Attempt, Spec, sampler
from ..tables import counts, guide
from ..tables.guide import BIAS, CROWDED, FINE_BITS, OFFSET_BITS


def _bisected(sums: Table, count: Int, word: Word) -> Int:
    """What a cell would hold for this word; CROWDED if it is beyond the last sum."""
    passed = guide.passed(sums, count, i64(word >> 1))
    return u32(where(passed < count, BIAS + guide.offset_of(passed), CROWDED))


@sampler(
    {"table": Lookup("int64"), "count": LAYOUT, "centre": LAYOUT},
    results=COUNTS,
    cost=1.5,
    tiled=True,
)
def guided(source: Source, table: Table, count: Int, centre: Int) -> Attempt:
    """Nearly always, one look-up gives the value."""
    word = source.bits(u64)
    top = u32(word >> 64 - guide.CELL_BITS - FINE_BITS)
    cell = table.view(u32)[top >> FINE_BITS]
    fine, threshold = top & 2**FINE_BITS - 1, cell >> 2 * OFFSET_BITS
    below, above = cell >> OFFSET_BITS & CROWDED, cell & CROWDED
    value = where(i32(fine) < i32(threshold), below, above)
    is_doubtful = value == CROWDED or fine == threshold and below != above
    value = mended(
        value, is_doubtful, lambda own: _bisected(table.shifted(guide.SUMS), count, own), word
    )
    return Attempt(centre - BIAS + i64(value), value != CROWDED)


class Searched:
    """A spec's `specialise` in edition 2. It is as `Tabulated`, whose functions it is made from."""

    def __init__(
        self, ratios: Callable[..., counts.Ratios], chance: Callable[..., Real], types: Any
    ) -> None:
        def describe(description: Table, *parameters: Any) -> None:
            table = ratios(*parameters)
            walk = guide.walk_of(table, chance(table.nearest, *parameters))
            guide.store(walk, table.usable, description)

        name = f"{chance.__module__.rpartition('.')[2]}.{chance.__name__}"
        self.describe = Routine(
            describe, (Pointer(i64), *types), name if cache.is_ours(chance) else None
        )

    def __call__(self, *parameters: Any) -> tuple[Spec, tuple[Any, ...]] | None:
        self.describe(description := np.empty(guide.DESCRIPTION, np.int64), *parameters)
        return (guided, guide.from_description(description)) if description[counts.COUNT] else None
