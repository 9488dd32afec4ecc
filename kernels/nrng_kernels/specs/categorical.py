"""One index for each row of probabilities or logits: running sums, and a search in them."""

import math
from typing import Any

from ..batch import Row
from ..constraints import COUNT, LAYOUT, NON_NEGATIVE, Lookup, Ordinal
from ..language import Flag, Int, Real, Table, f64, i64, maximum, minimum, scalar
from ..primitives.explog import exp
from ..primitives.source import Source
from ..spec import COUNTS, sampler

INVALID = -1  # the index of a row whose last sum is NaN


@sampler(
    {"number": Ordinal(), "p": Lookup("float64"), "tolerance": NON_NEGATIVE},
    results=("float64",),
    width=None,
    cost=1,
)
def sums_of_probabilities(source: Source, row: Row, number: Int, p: Table, tolerance: Real) -> None:
    """Draws nothing. The last sum is NaN if an entry is negative, or their total is not 1."""
    total, valid = f64(0), True
    for j in range(row.width):
        entry = p[number * row.width + j]
        total, valid = total + entry, valid and entry >= 0
        row[j] = total
    row[row.width - 1] = total if valid and abs(total - 1) <= tolerance else math.nan


@sampler(
    {"number": Ordinal(), "logits": Lookup("float64")}, results=("float64",), width=None, cost=2.5
)
def sums_of_logits(source: Source, row: Row, number: Int, logits: Table) -> None:
    """Draws nothing. The last sum is NaN if an entry is NaN or infinity, or all are minus infinity."""
    largest, total, valid = f64(-math.inf), f64(0), True
    for j in range(row.width):
        row[j] = entry = logits[number * row.width + j]
        largest, valid = maximum(largest, entry), valid and entry < math.inf
    for j in range(row.width):
        row[j] = total = total + exp(row[j] - largest)
    row[row.width - 1] = total if valid and largest > -math.inf else math.nan


@sampler({"number": COUNT, "sums": Lookup("float64"), "width": LAYOUT}, results=COUNTS, cost=6)
def categorical(source: Source, number: Int, sums: Table, width: Int) -> Int:
    """The first sum above a uniform share of the total. An entry of 0 repeats a sum, so is never first."""
    start = number * width
    total = sums[start + (width - 1)]
    target, index, span = source.uniform() * total, i64(0), width
    while span > 1:
        half = span >> 1
        index, span = (
            index + half if sums[start + index + (half - 1)] <= target else index,
            span - half,
        )
    return index if total > 0 else INVALID


# Short rows are summed and searched in one kernel, with the same values. The row's room holds integers,
# so floats are kept there as their bits.


@scalar
def _load(row: Row, entries: Table, number: Int, width: Int) -> None:
    for j in range(0, width - 1, 2):
        first, second = entries.record(number * width + j, 2)
        row[1 + j], row[2 + j] = first.view(i64), second.view(i64)
    if width & 1 != 0:
        row[width] = entries[number * width + (width - 1)].view(i64)


@scalar
def _search(source: Source, row: Row, width: Int, valid: Flag) -> None:
    target, index = source.uniform() * row[width].view(f64), i64(0)
    for j in range(1, width):
        index += i64(row[j].view(f64) <= target)
    row[0] = index if valid else INVALID


SHORT: dict[str, Any] = {"results": ("int64",), "width": None, "words_of": "categorical"}


@sampler(
    {"number": Ordinal(), "p": Lookup("float64"), "width": LAYOUT, "tolerance": NON_NEGATIVE},
    cost=10,
    **SHORT,
)
def categorical_of_probabilities(
    source: Source, row: Row, number: Int, p: Table, width: Int, tolerance: Real
) -> None:
    _load(row, p, number, width)
    total, least = f64(0), f64(0)
    for j in range(1, width + 1):
        entry = row[j].view(f64)
        total, least = total + entry, minimum(least, entry)
        row[j] = total.view(i64)
    _search(source, row, width, least >= 0 and abs(total - 1) <= tolerance)


@sampler({"number": Ordinal(), "logits": Lookup("float64"), "width": LAYOUT}, cost=25, **SHORT)
def categorical_of_logits(source: Source, row: Row, number: Int, logits: Table, width: Int) -> None:
    _load(row, logits, number, width)
    largest, total, valid = f64(-math.inf), f64(0), True
    for j in range(1, width + 1):
        entry = row[j].view(f64)
        largest, valid = maximum(largest, entry), valid and entry < math.inf
    for j in range(1, width + 1):
        total += exp(row[j].view(f64) - largest)
        row[j] = total.view(i64)
    _search(source, row, width, valid and largest > -math.inf)
