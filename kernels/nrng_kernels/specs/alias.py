"""Any finite distribution from an alias table: one word and one look-up for each sample."""

import math
from typing import Any

from ..constraints import COUNT, Lookup
from ..language import Int, Table, i64, scalar, u32, where
from ..primitives.source import Source
from ..spec import COUNTS, Spec, sampler
from ..tables.alias import from_ratios

LARGEST_TABLE = 2**13  # for a scalar parameter: it stays in cache and takes microseconds to build
# A table spans the mean plus or minus SIGMAS deviations and MARGIN, leaving out less than 2^-64.
SIGMAS, MARGIN = 9.5, 32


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


@sampler({"entries": Lookup("uint64"), "bits": COUNT, "first": COUNT}, results=COUNTS, cost=2)
def alias(source: Source, entries: Table, bits: Int, first: Int) -> Int:
    return first + pick(source, entries, bits)


def tabulated(
    mean: float,
    variance: float,
    terms: tuple[float, ...],
    last: float = math.inf,
    first: int = 0,
    tail: float = 0,
) -> tuple[Spec, tuple[Any, ...]] | None:
    """`alias` for counts with these ratios (see `from_ratios`), if the table is small enough.

    `tail` is what a geometric upper tail needs beyond the usual reach.
    """
    reach = SIGMAS * math.sqrt(variance) + MARGIN
    if not 2 * reach + tail < LARGEST_TABLE or mean > 2**40:
        return None
    first, last = max(int(mean - reach), first), int(min(mean + reach + tail, last))
    return alias, (*from_ratios(first, min(max(int(mean), first), last), last, *terms), first)
