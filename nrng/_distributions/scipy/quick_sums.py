"""Our own functions for two of SciPy's discrete laws, where its own are too slow or too noisy."""

import math

import numpy as np

from ..discrete.list_or_table import LISTED, MOST_LISTED, Stretch
from ..exact_integers import EXACT
from ..fitting.faults import Inaccurate
from ..fitting.functions import Floats
from .laws import Law, parameters_of

WIDE_ZIPFIAN = 2**14  # values; with fewer, SciPy's sums take seconds at most
# Between these exponents SciPy has a quick formula for a wide zipfian's probabilities, though not for
# its tails. Above them the law holds so few values that its tails are never needed far out.
QUICK_EXPONENT, STEEP_EXPONENT = 1.02, 50
# So many first terms of a sum of powers are added up. Euler and Maclaurin's formula has the rest.
ADDED_TERMS = 2**10
# B(2m) / (2m)! for m = 1 to 4, where B are the Bernoulli numbers.
EULER_MACLAURIN = 1 / 12, -1 / 720, 1 / 30_240, -1 / 1_209_600


def _sum_of_powers(a: float, first: Floats, last: Floats) -> Floats:
    """The sum of k^-a from `first` to `last`, which is 0 if `first` is the greater."""
    from scipy import special

    from_each = np.append(np.cumsum(np.arange(ADDED_TERMS, 0.0, -1) ** -a)[::-1], 0)
    start, stop = (np.clip(k, 0, ADDED_TERMS).astype(int) for k in (first - 1, last))
    low, high = (np.maximum(k, ADDED_TERMS + 1) for k in (first, last))
    span = np.log1p(np.maximum(high - low, 0) / low)
    rest = low ** (1 - a) * span * special.exprel((1 - a) * span) + (low**-a + high**-a) / 2
    for m, factor in enumerate(EULER_MACLAURIN):
        order = 2 * m + 1  # of the derivative of k^-a that this term takes at both ends
        rest += factor * special.poch(a, order) * (low ** -(a + order) - high ** -(a + order))
    return np.maximum(from_each[start] - from_each[stop], 0) + np.where(low <= last, rest, 0)


def with_quick_sums(law: Law) -> Law:
    """The same law. For each value of a wide `zipfian`, SciPy would add up as many as n terms."""
    if law.name != "zipfian":
        return law
    (exponent, count), loc = parameters_of(law)
    a, n = float(np.asarray(exponent).item()), np.floor(np.float64(np.asarray(count).item()))
    if n <= WIDE_ZIPFIAN or a > STEEP_EXPONENT:
        return law

    def cdf(x: Floats) -> Floats:
        return _sum_of_powers(a, np.ones(()), np.clip(np.floor(x - loc), 0, n)) / total

    def sf(x: Floats) -> Floats:
        return _sum_of_powers(a, np.clip(np.floor(x - loc), 0, n) + 1, n) / total

    def log_mass(x: Floats) -> Floats:
        k = np.clip(x - loc, 1, n)
        return np.where(k == x - loc, np.log(k**-a / total), -np.inf)

    def ppf(u: float) -> float:
        below, above = 0, int(n)
        while above - below > 1:
            middle = (below + above) // 2
            below, above = (middle, above) if cdf(middle + loc) < u else (below, middle)
        return above + loc

    total = _sum_of_powers(a, np.ones(()), n)
    log_density = law.log_density if a >= QUICK_EXPONENT else log_mass
    return law._replace(cdf=cdf, sf=sf, ppf=ppf, log_density=log_density, frozen=None)


def by_recurrence(law: Law) -> Law | None:
    """`hypergeom` with a large population, from the ratios of neighbouring probabilities.

    SciPy's logarithms of those probabilities are differences of far larger numbers.
    """
    if law.name != "hypergeom":
        return None
    (low, high), (shapes, loc) = law.support, parameters_of(law)
    total, good, drawn = map(float, shapes)
    if total <= LISTED:
        return None
    mean = drawn * (good / total)
    reach = 40 * math.sqrt(mean * (1 - good / total) * (1 - drawn / total)) + 800
    if 2 * reach > MOST_LISTED or total > EXACT:
        raise Inaccurate("it is too wide to list; use the generator's method `hypergeometric`")
    k = np.arange(max(low - loc, math.floor(mean - reach)), min(high - loc, mean + reach) + 1)
    j = k[:-1]
    steps = np.log((good - j) / (j + 1) * ((drawn - j) / (total - good - drawn + j + 1)))
    peak = int(np.argmax(np.append(steps, -1) < 0))  # summing from here keeps the sums small
    logs = np.concatenate([-np.cumsum(steps[:peak][::-1])[::-1], [0], np.cumsum(steps[peak:])])
    logs, first = logs - Stretch(k, logs).log_total, k[0] + loc

    def log_mass(x: Floats) -> Floats:
        at = np.clip(x - first, 0, len(logs) - 1).astype(int)
        return np.where(at == x - first, logs[at], -np.inf)

    return law._replace(
        log_density=log_mass, formulas=frozenset(), support=(first, k[-1] + loc), frozen=None
    )
