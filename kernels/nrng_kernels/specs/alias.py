"""Any finite distribution from an alias table: one word and one look-up for each sample."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .. import cache
from ..constraints import LAYOUT, Lookup
from ..cpu.routine import Routine
from ..language import Int, Kind, Pointer, Table, i64, scalar, u32, where
from ..primitives.source import Source
from ..spec import COUNTS, Spec, sampler
from ..tables import counts


@scalar
def pick(source: Source, entries: Table, bits: Int) -> Int:
    """An index. `tables.alias` describes the table. 32 bits mostly decide; on a tie 32 more do."""
    word, halves, mask = source.bits(u32), entries.view(u32), (1 << u32(bits)) - 1
    column = word & mask
    entry = halves[2 * column + 1]
    keep = word < entry
    if word ^ entry <= mask:
        keep = source.bits(u32) < halves[2 * column]
    return i64(where(keep, word, entry) & mask)


@sampler({"entries": Lookup("uint64"), "bits": LAYOUT, "first": LAYOUT}, results=COUNTS, cost=2)
def alias(source: Source, entries: Table, bits: Int, first: Int) -> Int:
    return first + pick(source, entries, bits)


class Tabulated:
    """A spec's `specialise`: with scalar parameters it samples `alias`, if a table is small enough.

    `describe(description, *parameters)` is compiled, so a small call can use it as well.
    `chance(k, *parameters)` is the probability of the value nearest the mean, which edition 2 needs.
    """

    def __init__(
        self, ratios: Callable[..., counts.Ratios], *kinds: Kind, chance: Callable[..., Any]
    ) -> None:
        self.ratios, self.chance, self.kinds = ratios, chance, kinds

        def describe(description: Table, *parameters: Any) -> None:
            ratios(*parameters).store(description)

        name = f"{ratios.__module__.rpartition('.')[2]}.{ratios.__name__}"
        self.describe = Routine(
            describe, (Pointer(i64), *kinds), name if cache.is_ours(ratios) else None
        )

    def __call__(self, *parameters: Any) -> tuple[Spec, tuple[Any, ...]] | None:
        self.describe(description := np.empty(counts.DESCRIPTION, np.int64), *parameters)
        return (alias, counts.from_description(description)) if description[counts.COUNT] else None
