"""Fits the pieces of a quantile table to a curve of probability against x."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from nrng_kernels.tables.quantile_table import Pieces

from .faults import Inaccurate, InvalidValue
from .functions import Floats
from .rays import subdivide

DEPTH = 2.0**-58  # tails keep their relative accuracy down to this probability
SAFETY = 0.25  # of the tolerance: a piece is tested at five points only
HEAVIEST = 2.0**-5  # see GRAIN in the spec
MOST_BEND = 0.5  # the sum of the cubic's coefficients: keeps the slope between 1/2 and 3/2
MOST_PIECES = 2**17  # besides those that the curve's own breaks make
NOISY = 2500  # pieces on one side that fail only the relative tolerance
NOISE_LEVELS = (0.0, 2.0**-50, 2.0**-46, 2.0**-42, 2.0**-38, 1.0)
EPSILON = 2.0**-52
WEIGHTLESS = 1e-200  # a piece with less mass is dropped, as one over its mass could overflow
JUMP = 0.9  # a quantile function jumps where this share of a piece's width lies between two points
# A piece without a usable cubic is cut into MANY parts; or MOST while there are only FEW to cut.
MANY_PARTS, MOST_PARTS, FEW_PIECES = 6, 16, 32
# Chebyshev's extreme points. The even ones are interpolated and the odd ones test the result.
_POINTS = np.array([0, 0.0245, 0.0955, 0.2061, 0.3455, 0.5, 0.6545, 0.7939, 0.9045, 0.9755, 1])[
    :, None
]
# n parts cut the error by about n^6. These are the errors, over the bound, that n parts can mend.
_SPLITS = np.array(
    [(n / 1.12) ** 2 * (n / 1.12) ** 2 * (n / 1.12) ** 2 for n in range(2, 16)]
).round(2)


class Curve(NamedTuple):
    """`trace(s, upper)` gives grades (see `tables.quantile_table`) and x. Both grow with s."""

    name: str
    trace: Callable[[Floats, Floats], tuple[Floats, Floats]]
    lower: Floats  # values of s from which to start, up to the middle
    upper: Floats  # and beyond it
    by_grade: bool = False  # whether s is the grade; else it is x


def relative_tolerance(tolerance: float) -> float:
    """The error allowed in a tail, as a share of that tail's probability."""
    return min(max(1000 * tolerance, 1e-10), 1e-3)


def along_x(name: str, grade: Callable[[Floats, Floats], Floats], breaks: Floats) -> Curve:
    """The curve of a function from x to grades, split near its median."""
    below = grade(breaks, np.zeros(len(breaks), bool))
    at = min(max(int(np.argmax(below >= 0.5)), 1), len(breaks) - 1)
    a, b = breaks[at - 1 : at + 1]
    middle = a if below[at - 1] > 0.25 else b
    while below[at - 1] <= 0.25 and below[at] > 0.75:
        x = np.clip(a + (b - a) * np.arange(33) / 32, a, b)
        near = grade(x, np.zeros(33, bool))
        step = min(max(int(np.argmax(near >= 0.5)), 1), 32)
        if near[step] <= 0.75 or (x[step - 1], x[step]) == (a, b):
            middle = x[step]
            break
        a, b = x[step - 1 : step + 1]
    lower, upper = (
        np.append(breaks[breaks < middle], middle),
        np.append(middle, breaks[breaks > middle]),
    )
    return Curve(name, lambda x, upper: (grade(x, upper), x), lower, upper)


def _thinned(curve: Curve, s: Floats, upper: bool, allowed: Callable[[Floats], Floats]) -> Floats:
    """Without the breaks that have next to no mass on either side. Edges of gaps stay."""
    k = curve.trace(s, np.full(len(s), upper))[0]
    mass = np.diff(k)
    light = mass < allowed(np.abs(k[1:] if upper else k[:-1])) / 8
    edge = ((mass[:-1] == 0) != (mass[1:] == 0)) & (
        mass[:-1] + mass[1:] > 64 * EPSILON * abs(k[1:-1])
    )
    # Breaks that close in on an anchor by halves are not needed either, unless refinement says so.
    ratio, small = np.diff(s)[1:] / np.diff(s)[:-1], (mass > 0) & (mass < 1e-5 * np.abs(k[1:]))
    ladder = ((ratio == 2) | (ratio == 0.5)) & small[:-1] & small[1:]
    kept = np.ones(len(s), bool)
    kept[1:-1] = ~(light[:-1] & light[1:] | ladder) | edge
    deep = np.abs(k) < allowed(np.zeros(1)) / 8
    kept[1:] &= ~deep[:-1] if upper else True
    kept[:-1] &= True if upper else ~deep[1:]
    kept[1:] |= deep[1:] & ~deep[:-1]
    kept[:-1] |= deep[:-1] & ~deep[1:]
    return s[kept]


def _interpolate(t: Floats, share: Floats) -> tuple[Floats, Floats, Floats]:
    """The cubics, the errors at the test points as shares of the mass, and which are usable."""
    nodes = t[2:-1:2]
    c = (share[2:-1:2] - nodes) / (nodes * (1 - nodes))
    for order in 1, 2, 3:  # Newton's divided differences, and from them the powers
        c[order:] = (c[order:] - c[order - 1 : -1]) / (nodes[order:] - nodes[:-order])
    for order in 2, 1, 0:
        for power in range(order, 3):
            c[power] -= nodes[order] * c[power + 1]
    usable = np.abs(c).sum(0) <= MOST_BEND
    c = np.where(usable, c, 0.0)
    value, hump = ((c[3] * t + c[2]) * t + c[1]) * t + c[0], t * (1 - t)
    slope = 1 + (1 - 2 * t) * value + hump * ((3 * c[3] * t + 2 * c[2]) * t + c[1])
    return c, np.abs((t + hump * value - share) / slope).max(0), usable


def _check_order(curve: Curve, k: Floats, x: Floats, tolerance: float) -> None:
    wrong = np.diff(k, axis=0) < -tolerance
    wrong |= np.diff(x, axis=0) < -1e-9 * (np.abs(x[1:]) + np.abs(x[-1] - x[0])) - 1e-300
    wrong |= ~np.isfinite(k[1:] + k[:-1]) | ~np.isfinite(x[1:] - x[:-1])
    if wrong.any():
        grade, value = k[1:][wrong][0], x[1:][wrong][0]
        place = f"u = {grade % 1:.6g}" if curve.by_grade else f"x = {value:.6g}"
        fault = (
            "decreases"
            if np.isfinite(k[:, wrong.any(0)] + x[:, wrong.any(0)]).all()
            else "is NaN or infinite"
        )
        raise InvalidValue(
            f"{curve.name} {fault} near {place}; it must be finite and non-decreasing"
        )


class Fitted(NamedTuple):
    """Pieces as they are found, in any order. The last axis counts them."""

    start: Floats  # the grades at both ends
    end: Floats
    left: Floats  # and the values of x
    right: Floats
    bend: Floats
    upper: Floats  # whether the piece is beyond the middle
    place: Floats  # the s at which it starts
    error: Floats  # in probability, at its test points

    def chosen(self, which: Floats) -> "Fitted":
        return Fitted(*(field[..., which] for field in self))


class _Noisier(Exception):
    """One side of the curve has more rounding error than was assumed."""

    def __init__(self, side: int) -> None:
        self.side = side


def _ends(
    curve: Curve, k: Floats, x: Floats, usable: Floats, least: Floats
) -> tuple[Floats, Floats]:
    """A piece without a usable cubic shrinks to where its mass is, so that it spans no gap."""
    if curve.by_grade:  # what is left of a jump in x goes to its upper end
        jumps = np.diff((x - x[0]) / (x[-1] - x[0]), axis=0).max(0) > JUMP
        left, right = np.where(~usable & jumps, x[-1], x[0]), x[-1]
    else:
        right = np.where(usable, x[-1], np.where(k >= k[-1], x, np.inf).min(0))
        left = np.where(
            least, right, np.where(usable, x[0], np.where(k <= k[0], x, -np.inf).max(0))
        )
    return np.minimum(left, right), right


def _has_gap(curve: Curve, k: Floats, x: Floats, share: Floats) -> Floats:
    """Whether a stretch of x within each piece holds no mass."""
    if curve.by_grade:
        return np.diff(share, axis=0).max(0) > JUMP
    return np.asarray(((np.diff(k, axis=0) <= 0) & (np.diff(x, axis=0) > 0)).any(0))


def _attempt(curve: Curve, tolerance: float, noise: list[float]) -> Fitted:
    """Fit a piece to each interval from a to b, and split those that fail, round by round.

    `noise` is the absolute error that the curve is assumed to have on each side of the middle.
    """
    relative, own_breaks = relative_tolerance(tolerance), 4 * (len(curve.lower) + len(curve.upper))

    def allowed(tail: Floats) -> Floats:
        return SAFETY * np.minimum(tolerance, relative * np.maximum(tail, DEPTH))

    lower, higher = (
        _thinned(curve, curve.lower, False, allowed),
        _thinned(curve, curve.upper, True, allowed),
    )
    a, b = np.append(lower[:-1], higher[:-1]), np.append(lower[1:], higher[1:])
    upper, done = np.arange(len(a)) >= len(lower) - 1, list[Fitted]()
    while len(a):
        s = np.minimum(a + (b - a) * _POINTS, b)
        s[-1] = b
        k, x = curve.trace(s, np.broadcast_to(upper, s.shape))
        _check_order(curve, k, x, tolerance)
        mass, width, tail = k[-1] - k[0], x[-1] - x[0], np.minimum(np.abs(k[0]), np.abs(k[-1]))
        share = (x - x[0]) / width
        bend, error, usable = _interpolate((k - k[0]) / mass, share)
        error = np.where((mass > 0) & (width > 0), np.minimum(error, 1) * mass, 0)
        rounding = np.minimum(np.take(noise, upper), SAFETY * tolerance) + 4 * EPSILON * tail
        # The mass between two floats. No table can do better than that.
        grain = np.spacing(np.abs(x).max(0)) * (4 if curve.by_grade else 1) * mass / width
        bound = allowed(tail) + rounding + np.where(width > 0, grain, 0)
        # A stretch without mass is followed to its very edges, so that no sample falls in it.
        gap = _has_gap(curve, k, x, share) & (grain < mass / 16)
        gap &= mass > 4 * rounding + allowed(np.zeros(1))
        least = np.nextafter(a, b) >= b
        split = ((error > bound) | gap | (mass > HEAVIEST) & (grain < mass)) & ~least
        only_in_tail = split & (error < SAFETY * tolerance)
        for side in 0, 1:
            noisy = np.count_nonzero(only_in_tail & (upper == side)) > NOISY + own_breaks
            if noisy and noise[side] < NOISE_LEVELS[-1]:
                raise _Noisier(side)
        found = Fitted(k[0], k[-1], *_ends(curve, k, x, usable, least), bend, upper, a, error)
        done.append(found.chosen(~split & (mass > WEIGHTLESS)))
        blind = MOST_PARTS if split.sum() < FEW_PIECES else MANY_PARTS
        parts = np.where(usable, 2 + np.searchsorted(_SPLITS, error / bound), blind)
        parts = np.maximum(parts, np.minimum(np.ceil(mass / HEAVIEST), 64).astype(int))[split]
        if sum(len(pieces.start) for pieces in done) + parts.sum() > MOST_PIECES + own_breaks:
            worst = x[len(x) // 2][split][error[split].argmax()]
            raise Inaccurate(
                f"u_error = {tolerance:g} cannot be met near x = {worst:.6g}: "
                f"{curve.name} is too noisy or rough there; try a larger u_error"
            )
        a, b, parent = subdivide(a[split], b[split], parts)
        upper = upper[split][parent]
    return Fitted(*(np.concatenate(field, -1) for field in zip(*done)))


def _snapped(level: float) -> float:
    """A gap at probability 1/2 must not be at 0.49999999999999994, or the median would jump it."""
    simple = float(Fraction(level % 1).limit_denominator(1000)) - (level < 0)
    return simple if abs(simple - level) < 1e-13 * abs(level) else level


def fit(curve: Curve, tolerance: float) -> tuple[Pieces, float]:
    """The pieces, and the largest error in probability that their test points showed."""
    noise, found = [0.0, 0.0], None
    while found is None:
        try:
            found = _attempt(curve, tolerance, noise)
        except _Noisier as noisier:
            noise[noisier.side] = NOISE_LEVELS[NOISE_LEVELS.index(noise[noisier.side]) + 1]
    found = found.chosen(np.lexsort((found.place, found.upper)))  # along the line
    upper, left, right = found.upper, found.left, np.maximum.accumulate(found.right)
    left[1:] = np.maximum(left[1:], right[:-1])
    end = np.where(upper, np.minimum(found.end, 0), np.clip(found.end, 0, 1))
    end[-1] = 0 if upper[-1] else 1
    for at in np.flatnonzero(left[1:] > right[:-1])[:1000]:
        end[at] = _snapped(end[at])
    order = np.argsort(~upper, kind="stable")
    upper, end = upper[order], np.maximum.accumulate(end[order])
    start = np.append(end[-1] - 1 if upper[0] else 0.0, end[:-1])
    kept = end - start > WEIGHTLESS
    columns = (left[order], right[order], found.bend[:, order])
    pieces = Pieces(start[kept], end[kept], *(x[..., kept] for x in columns))
    return pieces, float(found.error.max(initial=0.0))
