"""A quantile function as cubics in float32, for cards whose float64 is slow.

A 32-bit word k stands for the probability (k + 1/2) / 2^32. The words are halved into pieces until a
cubic follows the quantile in each, so gaps and atoms are as sharp as the words are fine.

The array is of 32-bit numbers. A guide gives the first piece for each value of a word's top bits. Then
comes a record for each piece: its first word, the reciprocal of its span, its least and greatest value,
and the cubic's coefficients in the share of that span.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..resident import Resident
from .quantile_table import Floats

GUIDE_BITS, RECORD = 12, 8
HEADER = 2**GUIDE_BITS + RECORD  # the guide, with one more entry for its end; records stay aligned
FIRST_PIECES = 2**8
U_ERROR, TAIL_ERROR = (
    2.0**-25,
    2.0**-14,
)  # allowed in probability, and as a share of the tail beyond
NODES, PROBES = (0, 0.25, 0.75, 1), (0.0625, 0.125, 0.375, 0.5, 0.625, 0.875, 0.9375)
WORDS = 2.0**32
Quantile = Callable[[Floats, bool], Floats]  # of the probability below a point, or if True above it


def _at_words(quantile: Quantile, words: Floats) -> Floats:
    upper, x = words >= WORDS / 2, np.empty(words.shape)
    x[~upper] = quantile((words[~upper] + 0.5) / WORDS, False)
    x[upper] = quantile((WORDS - 0.5 - words[upper]) / WORDS, True)
    return x


def _cubics(quantile: Quantile, first: Floats, span: float) -> tuple[Any, Any]:
    """Each piece's ends and coefficients, in rows; and whether they are good enough."""
    left, near, far, right, *between = _at_words(quantile, first + span * np.vstack(NODES + PROBES))
    width, slopes = right - left, ((near - left) * 4, (far - left) / 0.75)
    c3 = ((width - slopes[1]) * 4 - (slopes[1] - slopes[0]) * 2) / 0.75
    c2 = (slopes[1] - slopes[0]) * 2 - c3
    if span <= 1:  # the ends are the only words
        c2 = c3 = np.zeros_like(left)
    c1, t = width - c2 - c3, np.vstack(PROBES)
    error = np.abs(left + t * (c1 + t * (c2 + t * c3)) - between).max(0)
    tail = np.minimum(first, WORDS - 1 - span - first) + 0.5
    allowed = np.abs(width) / span * np.minimum(U_ERROR * WORDS, TAIL_ERROR * tail)
    rounding = 2.0**-26 * np.minimum(np.abs(left), np.abs(right))
    # A steep bend would hide a gap, or make the allowance, which is from the mean slope, too generous.
    gentle = np.abs(c2) + np.abs(c3) <= 0.25 * np.abs(width) + rounding
    return np.array([left, right, left, c1, c2, c3]), (error <= allowed + rounding) & gentle | (
        span <= 1
    )


def _rounded_up(x: float) -> Any:
    nearest = np.float32(x)
    return nearest if float(nearest) >= x else np.nextafter(nearest, np.float32(np.inf))


def build(quantile: Quantile, low: float, high: float) -> Resident:
    """`low` and `high` are the ends of the support, which rounding must not cross."""
    length, records = WORDS / FIRST_PIECES, []
    first: Floats = np.arange(FIRST_PIECES, dtype=float) * length
    while len(first):
        rows, good = _cubics(quantile, first, length - 1)
        records.append(np.vstack([first, np.full(len(first), 1 / (length - 1)), rows])[:, good])
        length /= 2
        first = np.concatenate([first[~good], first[~good] + length])
    columns = np.hstack(records)
    columns = columns[:, columns[0].argsort()]
    table = np.zeros(HEADER + columns.size, np.float32)
    pieces = table[HEADER:].reshape(-1, RECORD)
    pieces[:] = columns.T
    pieces.view(np.uint32)[:, 0] = columns[0]
    pieces[:, 2:4] = np.clip(pieces[:, 2:4], _rounded_up(low), -_rounded_up(-high))
    if high < np.inf and (below := -_rounded_up(-np.nextafter(high, low))) >= low:
        is_continuous = columns[2] < high  # or else the piece is an atom at the end
        pieces[is_continuous, 2:4] = np.minimum(pieces[is_continuous, 2:4], below)
    cells = np.arange(2**GUIDE_BITS + 1) * (WORDS / 2**GUIDE_BITS)
    table.view(np.int32)[: len(cells)] = np.searchsorted(columns[0], cells, "right") - 1
    return Resident(table)
