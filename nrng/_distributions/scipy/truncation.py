"""A discrete law of SciPy's between two bounds, made afresh from the law's own functions."""

import math
from typing import Any

import numpy as np

from ..base import Distribution
from ..discrete.list_or_table import (
    LISTED,
    MOST_LISTED,
    UNDERFLOWED,
    UNLISTED,
    Stretch,
    head_and_tail,
    interpolated,
    paced,
)
from ..discrete.listed import Discrete, Listing
from ..discrete.wide_ranges import Counts
from ..exact_integers import EXACT, is_unresolved, whole_bounds
from ..fitting.curves import conditional
from ..fitting.faults import Inaccurate, first_success, no_mass
from ..fitting.functions import quietly
from .laws import Law
from .listing import terms_of


def truncated_afresh(
    law: Law, median: float, tolerance: float, low: Any, high: Any
) -> tuple[Distribution, float]:
    """The law between two bounds, from its own functions, and the logarithm of its mass there."""
    first, last = whole_bounds(max(low, law.support[0]), min(high, law.support[1]))
    start = min(max(median, first), last)
    if first <= last and is_unresolved(first, last):
        raise no_mass(low, high, 0.0, "floats cannot tell the values there apart")
    if first > last or abs(start) + MOST_LISTED > EXACT and "cdf" not in law.formulas:
        raise no_mass(low, high, -math.inf if first > last else 0.0)
    log_mass = paced(law.log_density)
    stretch = Stretch(np.array([float(start)]), log_mass(np.array([float(start)])))

    def is_whole() -> bool:
        beyond = stretch.log_beyond(first, last)
        return stretch.spans(first, last) or beyond < stretch.log_total + math.log(UNLISTED)

    # A user's law may have more mass after a gap, so all of the first LISTED values are looked at.
    while (
        abs(start) + MOST_LISTED <= EXACT
        and len(stretch.values) < LISTED
        and not stretch.spans(first, last)
    ):
        if law.trusted and is_whole():
            break
        stretch = stretch.widened(log_mass, first, last)

    def restrict(a: Any, b: Any) -> tuple[Distribution, float]:
        part, log_part = truncated_afresh(law, median, tolerance, max(a, first), min(b, last))
        return part, log_part - found[1]

    def by_list() -> tuple[Distribution, float]:
        if stretch.log_total == -math.inf:
            raise no_mass(low, high, math.log(UNDERFLOWED), "SciPy's probabilities are 0 there")
        if not is_whole():
            raise Inaccurate(f"it is too wide to list between low={low} and high={high}")
        weights = np.exp(stretch.logs - stretch.log_total)
        # What a logarithm loses to rounding, even if nothing in its formula cancels.
        noise = 16 * math.ulp(abs(stretch.log_total) + abs(start) * math.log(abs(start) + 2))
        ends = stretch.covered(weights, first, last)
        listing = Listing(*ends, UNLISTED if np.isfinite(ends).any() else 0.0, noise)
        return Discrete(
            weights, stretch.values.astype(np.int64), listing, restrict
        ), stretch.log_total

    def by_cdf() -> tuple[Distribution, float]:
        cdf, sf, mass = conditional(
            paced(law.cdf), paced(law.sf), first - 1, last, "sf" in law.formulas
        )
        table = interpolated(cdf, sf, (float(first), float(last)), float(start), tolerance)
        return Counts.of(table, restrict, last, first), math.log(mass)

    def by_terms() -> tuple[Distribution, float]:
        if stretch.values[0] != first or is_whole():
            raise Inaccurate(f"it is too wide to list between low={low} and high={high}")
        terms, unit = terms_of(law, True), stretch.log_total
        table, log_total = head_and_tail(stretch, terms, True, float(last), tolerance, unit)
        return Counts.of(table, restrict, last), log_total

    with quietly():
        found = first_success([by_list, *([by_cdf] if not law.has_costly_cdf else []), by_terms])
    return found
