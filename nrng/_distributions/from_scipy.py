"""Tables from SciPy's distributions."""

import copy
import math
import warnings
import weakref
from typing import Any

import numpy as np

from .._arguments.checks import number
from .._arguments.errors import naming
from .base import Distribution
from .continuous import of_density, restriction
from .discrete import Counts, Discrete
from .fitting import curves
from .fitting.functions import TOLERANCE, Floats, OnArrays
from .scipy_laws import Law, law_of
from .table import DEFAULT_ERROR, Table

LISTED = 2**18  # values on each side of the median; a wider distribution gets a table
SLOW_CDF = "skewnorm", "genhyperbolic"  # SciPy integrates for each point, and takes seconds in all
UNLISTED = 2.0**-70  # a probability that a list may leave out
_converted: weakref.WeakKeyDictionary[Any, Distribution] = weakref.WeakKeyDictionary()


def _by_cdf(law: Law, points: list[float], tolerance: float) -> Table:
    log_density = OnArrays("its density", law.log_density)
    tails = OnArrays("its CDF", law.cdf), OnArrays("its survival function", law.sf)
    return Table.fitted(
        curves.of_cdf(*tails, law.support, points, tolerance),
        law.support,
        tolerance,
        restrict=restriction(log_density, True, points, tolerance, 0.0),
        density=lambda x: np.exp(log_density(x)),
    )


def _by_density(law: Law, points: list[float], tolerance: float) -> Table:
    table, log_total = of_density(
        OnArrays("its density", law.log_density), True, law.support, points, tolerance
    )
    if not abs(log_total) < max(100 * tolerance, 1e-7):
        raise ValueError(f"its density integrates to {math.exp(log_total):.10g} over {law.support}")
    return table


def _continuous(law: Law, tolerance: float) -> Table:
    """From the CDF if both tails have formulas; else the density gives better tails, and faster."""
    routes = [_by_cdf, _by_density]
    slow = getattr(getattr(law.frozen, "dist", law.frozen), "name", None) in SLOW_CDF
    if slow or "cdf" not in law.formulas or "sf" not in law.formulas and math.isinf(law.support[1]):
        routes.reverse()
    median = float(law.ppf(0.5)) if "cdf" in law.formulas or law.frozen is None else math.nan
    far = abs(median) > 100 * abs(float(law.ppf(0.75)) - median) if math.isfinite(median) else False
    points = [median] * far
    try:
        return routes[0](law, points, tolerance)
    except ValueError as first:
        try:
            return routes[1](law, points, tolerance)
        except ValueError:
            raise first from None


def _side(law: Law, median: float, sign: int) -> tuple[Floats, bool]:
    """Whole numbers from the median outwards, and whether they hold all of that side's mass."""
    room, reach = abs(law.support[sign > 0] - median), 64
    while reach < min(room, LISTED):
        edge = median + sign * reach
        formula = ("sf" if sign > 0 else "cdf") in law.formulas
        if math.exp(law.log_density(edge)) * reach < UNLISTED:
            if not formula or not (law.sf if sign > 0 else law.cdf)(edge) > 1e-15:
                break
        reach *= 2
    return median + sign * np.arange(min(reach, room) + 1), reach < LISTED or room <= LISTED


def _interpolated(law: Law, head: Floats, tolerance: float) -> Table:
    cdf, sf = law.cdf, law.sf
    if "cdf" not in law.formulas:
        # SciPy would sum every term. Far out, the sum is the integral of the terms' own formula.
        if law.frozen is None or head[0] != law.support[0]:
            raise ValueError("it is too wide to list, and has no formula for its CDF")
        args, shift, _ = law.frozen.dist._parse_args(*law.frozen.args, **law.frozen.kwds)
        terms = OnArrays("its pmf", lambda x: law.frozen.dist._pmf(x + 0.5 - shift, *args))
        far, log_mass = of_density(terms, False, (head[-1], law.support[1]), (), tolerance)
        above = np.append(np.cumsum(np.exp(law.log_density(head))[::-1])[::-1], 0) + math.exp(
            log_mass
        )

        def sf(k: Floats) -> Floats:
            near = above[np.clip(k - head[0] + 1, 0, len(head)).astype(int)]
            return np.where(k > head[-1], far.key(k, k == k) * -above[-1], near) / above[0]

        def cdf(k: Floats) -> Floats:
            return 1 - sf(k)

    def between(tail: Any) -> OnArrays:
        def line(x: Floats) -> Floats:
            k = np.floor(x)
            return (left := tail(k)) + (x - k) * (tail(k + 1) - left)

        return OnArrays("its CDF", line)

    support = law.support[0] - 1, law.support[1]
    curve = curves.of_cdf(between(cdf), between(sf), support, [head[len(head) // 2]], tolerance)
    return Table.fitted(curve, support, tolerance)


def _discrete(law: Law, tolerance: float) -> Distribution:
    if hasattr(getattr(law.frozen, "dist", None), "xk"):  # rv_discrete(values=...)
        return Discrete(
            law.frozen.dist.pk,
            law.frozen.dist.xk
            + (law.support[0] - law.frozen.dist.xk[0]).astype(law.frozen.dist.xk.dtype),
        )
    slow = "cdf" not in law.formulas and math.isfinite(law.support[0])
    median = law.support[0] if slow else float(law.ppf(0.5))
    (lower, whole_lower), (upper, whole_upper) = (_side(law, median, sign) for sign in (-1, 1))
    values = np.append(lower[:0:-1], upper)
    weights = np.exp(law.log_density(values))
    if whole_lower and whole_upper and abs(weights.sum() - 1) < 1e-6:
        return Discrete(weights, values.astype(np.int64) if median == int(median) else values)
    return Counts(_interpolated(law, values, tolerance))


def from_scipy(frozen: Any, *, u_error: float = DEFAULT_ERROR) -> Distribution:
    """A SciPy distribution, continuous or discrete, frozen or of the newer kind."""
    with naming("from_scipy"):
        return convert("frozen", frozen, number("u_error", u_error, TOLERANCE))


def convert(name: str, given: Any, tolerance: float) -> Distribution:
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        law = law_of(name, given)
        return (_discrete if law.discrete else _continuous)(law, tolerance)


def is_lasting(given: Any) -> bool:
    """Whether it is always the same distribution. SciPy's newer kind can be changed in place."""
    return isinstance(given, Distribution) or hasattr(given, "dist")


def as_distribution(name: str, given: Any) -> Distribution:
    """A frozen SciPy distribution is converted once, for as long as it lives."""
    if isinstance(given, Distribution):
        return given
    if not is_lasting(given):
        return convert(name, given, DEFAULT_ERROR)
    if given not in _converted:
        # From a copy: the table keeps its methods, and would keep the key itself alive.
        _converted[given] = convert(name, copy.copy(given), DEFAULT_ERROR)
    return _converted[given]
