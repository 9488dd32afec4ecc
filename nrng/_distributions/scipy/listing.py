"""A discrete law of SciPy's as a list or a table, each checked against what it was not made from.

The total is compared with 1, and the weights with the law's own CDF.
"""

import functools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..base import Distribution
from ..discrete.list_or_table import (
    FIRST_BLOCK,
    LISTED,
    UNDERFLOWED,
    UNLISTED,
    Stretch,
    head_and_tail,
    interpolated,
    paced,
)
from ..discrete.listed import Discrete, Listing
from ..discrete.wide_ranges import Counts
from ..fitting.faults import Inaccurate, InvalidValue
from ..fitting.functions import Floats, OnArrays
from .laws import Law, parameters_of

ROUNDED_SUM = 1e-6  # a list whose total is this near 1 may be whole, with noisy weights
TAIL_IS_SPENT = 1e-15  # what a formula for a tail must at most give beyond a list
COMPARED = 32  # weights that are compared with the steps of the CDF


def side_of(law: Law, median: float, sign: int) -> tuple[Floats, bool]:
    """Whole numbers from the median outwards, and whether they seem to hold that side's mass."""
    room, reach = abs(law.support[sign > 0] - median), FIRST_BLOCK
    while reach < min(room, LISTED):
        edge = median + sign * reach
        formula = ("sf" if sign > 0 else "cdf") in law.formulas
        if math.exp(law.log_density(edge)) * reach < UNLISTED:
            if not formula or not (law.sf if sign > 0 else law.cdf)(edge) > TAIL_IS_SPENT:
                break
        reach *= 2
    return median + sign * np.arange(min(reach, room) + 1), reach < LISTED or room <= LISTED


def _steps(law: Law, k: Floats) -> Floats:
    """The probabilities as differences of the nearer tail."""
    below = law.cdf(k)
    return np.where(below < 0.5, below - law.cdf(k - 1), law.sf(k - 1) - law.sf(k))


def _noise(law: Law, values: Floats, weights: Floats) -> float:
    """The relative error of the weights, as their total and the steps of the CDF show it."""
    noise = abs(weights.sum() - 1)
    if (
        "cdf" in law.formulas
        and law.name != "hypergeom"
        or len(values) < FIRST_BLOCK
        and law.formulas
    ):
        at = np.unique(np.searchsorted(np.cumsum(weights), (np.arange(COMPARED) + 0.5) / COMPARED))
        at = np.minimum(at, len(values) - 1)
        noise = max(
            noise, np.abs(np.cumsum(weights)[at] / weights.sum() - law.cdf(values[at])).max()
        )
    return float(noise)


def _weighings(law: Law, stretch: Stretch) -> Iterator[Floats]:
    """The ways to find the probabilities. Logarithms cancel for large parameters; the others may not."""
    yield np.exp(stretch.logs)
    if law.frozen is not None:
        yield paced(law.frozen.pmf)(stretch.values)
    if not law.has_costly_cdf:
        yield np.maximum(paced(functools.partial(_steps, law))(stretch.values), 0)


def _listing(law: Law, stretch: Stretch, weights: Floats, noise: float) -> Listing:
    ends = stretch.covered(weights, *law.support)
    omitted = max(math.exp(stretch.log_beyond(*law.support)), UNDERFLOWED)
    return Listing(*ends, omitted if np.isfinite(ends).any() else 0.0, noise)


def as_list(law: Law, stretch: Stretch, tolerance: float, restrict: Any) -> Discrete:
    """The stretch as a distribution, if it is the whole law to within the tolerance."""
    values, best = stretch.values, math.inf
    for weights in _weighings(law, stretch):
        if not (weights >= 0).all() or not (weights < np.inf).all():
            at = np.argmin((weights >= 0) & (weights < np.inf))
            raise InvalidValue(f"its probability is {weights[at]} at {values[at]:.17g}")
        if (noise := _noise(law, values, weights)) <= tolerance / 2:
            listing = _listing(law, stretch, weights, 2 * noise)
            return Discrete(weights, values.astype(np.int64), listing, restrict)
        best = min(best, noise)
    total = math.exp(stretch.log_total)
    if abs(total - 1) > ROUNDED_SUM:
        raise InvalidValue(
            f"its probabilities sum to {total:.10g} from {values[0]:.17g} to {values[-1]:.17g}; if they "
            "are right, list the values that hold the mass with nrng.discrete"
        )
    raise Inaccurate(f"SciPy's probabilities are only accurate to {best:.2g}; try a larger u_error")


def plain_list_or(
    accurate: Distribution, law: Law, stretch: Stretch, tolerance: float
) -> Distribution:
    """The list of the stretch's own logarithms, if the accurate list shows that it meets the tolerance.

    Their total may be further from 1 than that, through an error that they share and that normalising
    removes. This list has the values that seeds were released with, so it is kept wherever it is right.
    """
    weights, values = np.exp(stretch.logs), stretch.values.astype(np.int64)
    if not isinstance(accurate, Discrete) or np.array_equal(weights, accurate.weights):
        return accurate
    shares, truths = weights / weights.sum(), accurate.pmf(values)
    distance = np.abs(np.cumsum(shares - truths)).max() + accurate.u_error
    if not distance + abs(truths.sum() - 1) <= tolerance:
        return accurate
    held = np.minimum(shares, truths) > UNDERFLOWED
    noise = 2 * np.abs(shares[held] / truths[held] - 1).max() + accurate.listing.noise
    listing = _listing(law, stretch, weights, float(noise))._replace(cdf_noise=float(distance))
    return Discrete(weights, values, listing, accurate._restrict)


def widened_list(law: Law, stretch: Stretch, tolerance: float, most: int) -> Stretch:
    """Listed on across any gap, until the mass is all there and the tails have run out."""
    log_mass = paced(law.log_density)
    while len(stretch.values) < most and not stretch.spans(*law.support):
        found = stretch.log_total > math.log1p(-tolerance / 4)
        if found and stretch.log_beyond(*law.support) < math.log(UNLISTED):
            break
        stretch = stretch.widened(log_mass, *law.support)
    return stretch


def terms_of(law: Law, log: bool) -> OnArrays:
    """The formula of the probabilities at x + 1/2, which SciPy itself evaluates only at integers."""
    if law.frozen is None:
        raise Inaccurate("it is too wide to list, and has no formula for its CDF")
    shapes, loc = parameters_of(law)
    formula = law.frozen.dist._logpmf if log else law.frozen.dist._pmf
    return OnArrays("its pmf", lambda x: formula(x + 0.5 - loc, *shapes), trusted=True)


def last_of(law: Law) -> Any:
    """The largest value, which as a float may have been rounded."""
    exact = law.frozen is not None and math.isfinite(law.support[1])
    return int(np.ravel(law.frozen.support()[1])[0]) if exact else law.support[1]


def as_table(law: Law, stretch: Stretch, tolerance: float, restrict: Any) -> Counts:
    if "cdf" in law.formulas:
        centre = stretch.values[len(stretch.values) // 2]
        table = interpolated(paced(law.cdf), paced(law.sf), law.support, centre, tolerance)
    elif stretch.values[0] != law.support[0]:
        raise Inaccurate("it is too wide to list, and has no formula for its CDF")
    else:
        table, log_total = head_and_tail(
            stretch, terms_of(law, False), False, law.support[1], tolerance
        )
        if not abs(log_total) <= max(tolerance, ROUNDED_SUM / 10):
            raise InvalidValue(
                f"its probabilities sum to {math.exp(log_total):.10g}, as far as was seen"
            )
        table._set(pieces_error=table.pieces_error + abs(log_total))
    return Counts.of(table, restrict, last_of(law))
