"""The error of a fitted table, measured through its kernels at points that the fit did not use."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nrng_kernels.tables.quantile_table import Pieces

from ..fitting.fit import DEPTH, EPSILON, Curve, relative_tolerance
from ..fitting.functions import Floats

# Shares of each piece's mass, between the points at which it was fitted and tested.
PROBES = np.array([1e-6, 0.06, 0.28, 0.5, 0.72, 0.94])[:, None]
BETWEEN_PROBES = 1.4  # the largest error of a piece is at most this many times the largest seen
TAIL = 2.0**-10  # grades below this in size belong to a tail
QUANTUM = 2.0**-56  # a tail that is the rounded remainder of 1 - F has only multiples of this


class Accuracy(NamedTuple):
    error: float  # bounds |F(ppf(u)) - u|
    floors: tuple[float, float]  # in each tail, the absolute error below which it is not resolved


def grains(start: Floats, end: Floats, left: Floats, right: Floats) -> Floats:
    """The mass between two neighbouring floats in each piece. Of an atom, it is the whole."""
    ulp = np.spacing(np.maximum(np.abs(left), np.abs(right)))
    with np.errstate(all="ignore"):
        return (end - start) * np.minimum(ulp / (right - left), 1)


def rounded_tails(pieces: Pieces) -> tuple[float, float]:
    """The floors that the grades themselves show, as they do if there was no `sf`."""
    floors = []
    for sign in 1, -1:
        grades = sign * np.append(pieces.start, pieces.end)
        quanta = grades[(grades > 0) & (grades < TAIL)] / QUANTUM
        floors.append(EPSILON if len(quanta) and (quanta % 1 == 0).all() else 0.0)
    return floors[0], floors[1]


def measured(
    pieces: Pieces,
    curve: Curve,
    tolerance: float,
    quantile: Callable[[Floats, Floats], Floats],
    grade: Callable[[Floats, Floats], Floats],
) -> Accuracy:
    """`quantile(k, upper)` and `grade(x, upper)` are the table's own."""
    k = pieces.start + (pieces.end - pieces.start) * PROBES
    upper, grain = np.broadcast_to(pieces.start < 0, k.shape), grains(*pieces[:4])
    if curve.by_grade:
        k, x = curve.trace(k, upper)
        errors = np.where(np.isfinite(x), np.abs(grade(x, upper) - k), 0.0)
    else:
        errors = np.abs(curve.trace(quantile(k, upper), upper)[0] - k)
    worst = errors.max(0)
    tail = np.minimum(np.abs(pieces.start), np.abs(pieces.end))
    promised = relative_tolerance(tolerance) * np.maximum(tail, DEPTH) + 4 * grain
    coarse = np.where((worst > promised) & (tail < TAIL), BETWEEN_PROBES * worst, 0.0)
    lower_floor, upper_floor = (float(coarse[upper[0] == side].max(initial=0)) for side in (0, 1))
    # An atom's error is its whole mass, as is that of a piece that spans only two floats.
    mass = pieces.end - pieces.start
    bounds = np.where(grain < mass, BETWEEN_PROBES * worst + grain, np.maximum(worst, mass))
    return Accuracy(float(bounds.max()), (lower_floor, upper_floor))
