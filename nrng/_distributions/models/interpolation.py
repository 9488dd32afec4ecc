"""Any function on the line as polynomial pieces, for code that cannot call it.

Pieces are halved until each agrees with the function between its nodes. Halving by rank among the floats
ends at neighbouring floats, and the function's own values are kept where pieces meet. So jumps and poles are
exact.
"""

from collections.abc import Callable

import numpy as np

from ..fitting.functions import Floats
from .functions import LOGARITHM, PLAIN, TERMS, UNKNOWN

TOLERANCE = 1e-11  # relative to the value, or to its logarithm if that is larger than 1
NEGLIGIBLE = 1e-290  # a function has few digits left as it underflows
MOST_PIECES = (
    2**16
)  # a function that needs more is noisy; what is still open then is left to Python
_NODES = -np.cos(np.pi * (np.arange(TERMS) + 0.5) / TERMS)
# The outermost lie next to the ends, where a jump would pass unseen between the nodes and the end.
_PROBES = np.r_[-1.0, (_NODES[1:] + _NODES[:-1]) / 2, 1.0]


def _ranks(x: Floats) -> Floats:
    bits = (x + 0.0).view(np.int64)
    return np.where(bits < 0, -(bits & 2**63 - 1), bits)


def _middles(left: Floats, right: Floats) -> Floats:
    a, b = _ranks(left), _ranks(right)
    middle = (a >> 1) + (b >> 1) + (a & b & 1)
    by_rank = np.copysign(np.abs(middle).view(np.float64), middle)
    return np.where((left < 0) & (right > 0), 0.0, by_rank)


def _through(t: Floats, y: Floats) -> Floats:
    """For each row, the polynomial through these points, with its highest power first."""
    y = y.copy()
    for j in range(1, TERMS):
        y[:, j:] = (y[:, j:] - y[:, j - 1 : -1]) / (t[:, j:] - t[:, :-j])
    terms = np.zeros(y.shape)
    for j in reversed(range(TERMS)):
        terms = np.roll(terms, -1, 1) - t[:, j, None] * terms
        terms[:, -1] += y[:, j]
    return terms


def _tried(
    function: Callable[[Floats], Floats], left: Floats, right: Floats, tolerance: float
) -> tuple[Floats, Floats]:
    """Each piece's kind, which is UNKNOWN if it fails, and its polynomial."""
    half, low = (0.5 * right - 0.5 * left)[:, None], left[:, None]
    x = low + half + half * np.r_[_NODES, _PROBES]
    x = np.clip(x, np.nextafter(low, np.inf), np.nextafter(right[:, None], -np.inf))
    t, y = (x - low) / half - 1, np.asarray(function(x.ravel()), float).reshape(x.shape)
    is_constant = (y == y[:, :1]).all(1) | np.isnan(y).all(1)
    has_logarithm = (y > NEGLIGIBLE).all(1) & ~is_constant
    y = np.where(has_logarithm[:, None], np.log(y), y)
    terms, found = _through(t[:, :TERMS], y[:, :TERMS]), np.zeros(x.shape)
    for term in terms.T:
        found = found * t + term[:, None]
    size = np.maximum(abs(y).max(1), has_logarithm)
    fits = abs(found - y).max(1) <= np.maximum(tolerance * size, NEGLIGIBLE)
    terms[is_constant] = 0
    terms[is_constant, -1] = y[is_constant, 0]
    return np.where(fits | is_constant, np.where(has_logarithm, LOGARITHM, PLAIN), UNKNOWN), terms


def fitted(
    function: Callable[[Floats], Floats], places: Floats, tolerance: float = TOLERANCE
) -> tuple[Floats, ...]:
    """The arrays that `functions.interpolated` takes. No feature may hide between neighbouring `places`."""
    largest = np.finfo(float).max
    breaks = np.unique([-largest, largest, *places[np.isfinite(places)]])
    left, right, done, count = breaks[:-1], breaks[1:], [], 0
    with np.errstate(all="ignore"):
        while len(left):
            (kinds, terms), middles = (
                _tried(function, left, right, tolerance),
                _middles(left, right),
            )
            is_split = (kinds == UNKNOWN) & (middles > left) & (middles < right)
            count += len(left)
            is_split &= count < MOST_PIECES
            done.append((left[~is_split], kinds[~is_split], terms[~is_split]))
            left, right = (
                np.r_[a[is_split], b[is_split]] for a, b in ((left, middles), (middles, right))
            )
        left, kinds, terms = map(np.concatenate, zip(*done))
        order = np.argsort(left)
        breaks = np.r_[-np.inf, left[order], largest, np.inf]
        values = np.asarray(function(breaks), float)
    return breaks, values, np.pad(kinds[order], (1, 2)), np.pad(terms[order], ((1, 2), (0, 0)))
