"""Cubics that are fitted to a quantile table's pieces, so that a sample takes one look-up.

The bits of FLOOR + min(u, 1 - u) give a cell and a place in it, so there is nothing to search. A
cell whose cubic would miss the tolerance, or span a gap or an atom, holds NaN. Its samples come
from the pieces, as do all those of a table that has many such cells.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..cpu.routine import routine
from ..language import (
    Int,
    Pointer,
    Real,
    Table,
    f64,
    from_bits,
    i64,
    maximum,
    minimum,
    scalar,
    u64,
)
from ..primitives.arithmetic import FORMATS, horner
from ..resident import Resident
from . import quantile_lookup
from .quantile_lookup import Quantiles, grade_of, invert, locate
from .quantile_table import RECORD, Floats, aligned_zeros

OCTAVES = 16
FLOOR = 2.0**-OCTAVES
DIGITS = 7, 9  # an octave has 2^7 cells, which mostly stay in the first cache; or failing that 2^9
MOST_MISSED = 2.0**-8  # of the mass; beyond this, too many vectors would need the pieces as well
MOST_PIECES = 2**13
_DIGITS, _OFFSET, INTEGERS = 8, 9, 10  # places in the header


class Cubics(NamedTuple):
    q: Quantiles
    digits: Int
    cells: Table  # four coefficients for the lower side, then four for the upper


def prepare(table: Table) -> Cubics:
    header = table.view(i64)
    return Cubics(quantile_lookup.prepare(table), header[_DIGITS], table.shifted(header[_OFFSET]))


@scalar
def _at_breaks(q: Quantiles, start: Real, mass: Real, upper: bool, cubic: Sequence[Real]) -> Real:
    """The cubic's largest distance from where the cell's pieces meet; infinite at a gap or atom."""
    ends = locate(q, grade_of(q, start, upper)), locate(q, grade_of(q, start + mass, upper))
    piece, last = ends[:: -1 if upper else 1]
    left, right = q.pieces.record(piece * RECORD + 2, 2)
    distance = 0.0 if left < right else np.inf
    while piece != last and distance < np.inf:
        piece, reached = 0 if piece + 1 == q.count else piece + 1, right
        k, _, left, right = q.pieces.record(piece * RECORD, 4)
        p = (-k if k < 0 else 1 - k) if upper else 1 + k if k < 0 else k
        distance = maximum(distance, abs(horner((p - start) / mass, cubic) - left))
        distance = distance if left == reached and left < right else np.inf
    return distance


@scalar
def _cubic(q: Quantiles, start: Real, mass: Real, upper: bool) -> tuple[tuple[Real, ...], Real]:
    """Through Chebyshev's extreme points; and its error in probability, between them."""
    xs, ts = [], (0, 0.25, 0.75, 1, 0.125, 0.5, 0.875)
    for t in ts:
        xs.append(invert(q, grade_of(q, start + mass * t, upper)))
    g1, g2, width = (xs[1] - xs[0]) * 4, (xs[2] - xs[0]) / 0.75, xs[3] - xs[0]
    c3 = ((width - g2) * 4 - (g2 - g1) * 2) / 0.75
    c2 = (g2 - g1) * 2 - c3
    cubic = xs[0], width - c2 - c3, c2, c3
    error = _at_breaks(q, start, mass, upper, cubic)
    for i in range(4, len(ts)):
        error = maximum(abs(horner(f64(ts[i]), cubic) - xs[i]), error)
    usable = abs(c2) + abs(c3) < 0.125 * abs(width) and start > 0  # it then stays in its cell
    return cubic, error / abs(width) * mass if usable else np.inf


@routine(Pointer(f64), Pointer(f64), f64, f64)
def _fit(table: Table, report: Table, absolute: Real, relative: Real) -> None:
    """`report` gets the mass of the cells that hold NaN, and the largest error of the others."""
    c, missed, worst = prepare(table), 0.0, 0.0
    for cell in range(((OCTAVES - 1) << c.digits) + 1):
        start = from_bits(u64(cell << 52 - c.digits) + FORMATS[64].bits(FLOOR)) - FLOOR
        mass = from_bits(u64(cell + 1 << 52 - c.digits) + FORMATS[64].bits(FLOOR)) - FLOOR - start
        for upper in False, True:
            coefficients, error = _cubic(c.q, start, mass, upper)
            good = error <= minimum(absolute, relative * start)
            missed += 0.0 if good else minimum(mass, 0.5 - start)
            worst = maximum(worst, error) if good else worst
            for j in range(4):
                c.cells[8 * cell + 4 * upper + j] = coefficients[j] if good else np.nan
    report[0], report[1] = missed, worst


def _extended(table: Resident, digits: int) -> Floats:
    length = len(table.host)
    extended = aligned_zeros(length + 8 * (((OCTAVES - 1) << digits) + 1))
    extended[:length], extended[length:] = table.host, np.nan
    extended.view(np.int64)[[_DIGITS, _OFFSET]] = digits, length
    return extended


def with_cubics(table: Resident, absolute: float, relative: float) -> tuple[Resident, float]:
    """The table to sample, and the largest error that its cubics add, within these tolerances."""
    report = np.empty(2)
    for digits in DIGITS if table.host.view(np.int64)[4] <= MOST_PIECES else ():
        _fit(extended := _extended(table, digits), report, absolute, relative)
        if report[0] <= MOST_MISSED:
            return Resident(extended), float(report[1])
    return Resident(_extended(table, 0)), 0.0


def with_integer_range(table: Resident, spread: float, *integers: int) -> Resident:
    """A copy whose header also has what `quantile_table_integers` needs, from INTEGERS on.

    `spread` is the interquartile range. `integers` are an offset, and the first and last result.
    """
    copy = aligned_zeros(len(table.host))
    copy[:] = table.host
    # A uniform's steps of 2^-53 are about this many integers wide, even where floats are finer.
    coarseness = 1 << max(int(spread).bit_length() - 51, 0) if spread < 2.0**63 else 2**12
    copy.view(np.int64)[INTEGERS : INTEGERS + 4] = *integers, coarseness
    return Resident(copy)
