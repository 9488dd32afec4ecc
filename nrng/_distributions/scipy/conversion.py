"""Tables from SciPy's distributions."""

from __future__ import annotations

import functools
import math
import weakref
from collections.abc import Callable
from typing import Any

import numpy as np

from nrng_kernels.constraints import FINITE

from ..._arguments.checks import number, satisfying
from ..._arguments.errors import naming
from ..._public import public
from ..base import Distribution, class_of
from ..fitting import curves
from ..fitting.faults import InvalidValue, first_success
from ..fitting.functions import TOLERANCE, Floats, OnArrays, quietly, verified
from ..fitting.waiting import shown_if_slow
from ..joint.kernel_estimate import of_scipys_estimate
from ..line.from_functions import of_density, restriction
from ..line.quantile_table import DEFAULT_ERROR, QuantileTable
from .discrete_laws import of_discrete_law
from .laws import Law, is_a_normal_vector, is_frozen, is_scipy, law_of
from .memory import Memory, detached

UNNORMALISED = 1e-7  # a density whose integral is further from 1 is wrong, or has hidden mass
STRONGEST_POLE = 1e-3  # the power of the distance that the mass next to a pole may go as
MOST_TURNS = 1000  # of a circle, around which a law is wrapped
# A user's own `rvs` is refused if so many of its samples are this far from its CDF. For a right
# one, the chance of that is under 1e-12.
OWN_SAMPLES, OWN_DISTANCE = 1000, 0.12
_converted = Memory()
_normal_vectors: weakref.WeakKeyDictionary[Any, Any] = weakref.WeakKeyDictionary()


def _require_no_jump_at_the_ends(law: Law, tolerance: float) -> None:
    """SciPy gives 0 and 1 at the ends of the support, whatever the formula reaches there."""
    for end, other, tail in (*law.support, law.cdf), (*law.support[::-1], law.sf):
        if math.isfinite(end):
            inside = np.nextafter(end, other)
            near = np.exp(law.log_density(inside)) * abs(inside - end) / STRONGEST_POLE
            if tail(inside) > near + max(tolerance, UNNORMALISED):
                raise InvalidValue(f"its CDF jumps by {tail(inside):.10g} at the end x = {end:g}")


def _by_cdf(law: Law, points: list[float], tolerance: float) -> QuantileTable:
    log_density = OnArrays("its density", law.log_density, trusted=law.trusted)
    cdf = OnArrays("its CDF", law.cdf, trusted=law.trusted)
    sf = OnArrays("its survival function", law.sf, trusted=law.trusted)
    if not law.trusted:
        _require_no_jump_at_the_ends(law, tolerance)

    def build() -> QuantileTable:
        curve = curves.of_cdf(cdf, sf, law.support, points, tolerance)
        return QuantileTable.fitted(curve, law.support, tolerance)

    def density(x: Floats) -> Floats:
        log_density.require_unchanged()
        return np.exp(log_density(x))

    table = verified([cdf, sf], build, QuantileTable.typical)
    log_density.seal(table.landmarks())
    table._set(_restrict=restriction(log_density, True, points, tolerance, 0.0), _exact=density)
    return table


def _by_density(law: Law, points: list[float], tolerance: float) -> QuantileTable:
    log_density = OnArrays("its density", law.log_density, trusted=law.trusted)
    table, log_total = of_density(log_density, True, law.support, points, tolerance)
    if not abs(log_total) < max(100 * tolerance, UNNORMALISED):
        raise InvalidValue(
            f"its density integrates to {math.exp(log_total):.10g} over {law.support}"
        )
    table._set(pieces_error=table.pieces_error + abs(log_total))  # that much may have been missed
    return table


def _wrapped(law: Law, start: float, tolerance: float) -> QuantileTable:
    """The law modulo 2 pi, on the turn from `start`, as its own `rvs` gives it."""
    first, last = ((x - start) // math.tau for x in law.support)
    if last - first > MOST_TURNS:
        raise ValueError(f"its scale wraps it around the circle more than {MOST_TURNS} times")
    turns = np.arange(first, last + 1)[:, None] * math.tau

    def log_density(x: Floats) -> Floats:
        return np.logaddexp.reduce(law.log_density(x + turns), 0)

    places = [(x - start) % math.tau + start for x in (*law.support, sum(law.support) / 2)]
    turn = law._replace(log_density=log_density, support=(start, start + math.tau))
    return _by_density(turn, places, tolerance)


def _continuous(law: Law, tolerance: float) -> QuantileTable:
    """From the CDF if both tails have formulas; else the density gives better tails, and faster.

    SciPy's generic CDF is a loose quadrature of the density, so it is never a way out.
    """
    if law.circle is not None:
        return _wrapped(law, law.circle, tolerance)
    routes: list[Callable[[Law, list[float], float], QuantileTable]] = [_by_cdf, _by_density]
    if law.has_costly_cdf or "sf" not in law.formulas and math.isinf(law.support[1]):
        routes.reverse()
    if "cdf" not in law.formulas and law.frozen is not None:
        routes.remove(_by_cdf)
    median = float(law.ppf(0.5)) if "cdf" in law.formulas or law.frozen is None else math.nan
    far = abs(median) > 100 * abs(float(law.ppf(0.75)) - median) if math.isfinite(median) else False
    points = [median] if far else _centres(law)
    return first_success([functools.partial(route, law, points, tolerance) for route in routes])


def _centres(law: Law) -> list[float]:
    """A law without a formula for its CDF is known to be near its `loc`, if that is far from 0."""
    if "cdf" in law.formulas or law.frozen is None:
        return []
    _, loc, scale = law.frozen.dist._parse_args(*law.frozen.args, **law.frozen.kwds)
    return [float(loc)] if abs(loc) > 1000 * scale else []


def _require_agreement_with_rvs(law: Law, d: Distribution) -> None:
    """A user's subclass may sample one law and describe another."""
    from scipy import stats

    family, generic = (
        type(law.frozen.dist),
        stats.rv_discrete if law.discrete else stats.rv_continuous,
    )
    if family._rvs is generic._rvs and family.rvs is generic.rvs or hasattr(law.frozen.dist, "xk"):
        return
    x = np.sort(law.frozen.rvs(OWN_SAMPLES, random_state=np.random.default_rng(0)))
    distance = np.abs(d.cdf(x) - np.searchsorted(x, x, "right") / OWN_SAMPLES).max()
    if distance > OWN_DISTANCE + d.u_error:
        raise ValueError(f"its rvs does not follow its own CDF: they differ by {distance:.2g}")


@public
def from_scipy(frozen: Any, *, u_error: float = DEFAULT_ERROR) -> Distribution:
    """Make a distribution from one of SciPy's.

    Parameters
    ----------
    frozen : SciPy distribution
        A continuous or discrete one with scalar parameters, frozen or of the newer kind; or a
        `gaussian_kde`.
    u_error : float
        The largest error |F(ppf(u)) - u| allowed in the CDF, from 1e-14 to 1e-2. The mass between
        two neighbouring floats comes on top.

    Returns
    -------
    Distribution
        The same law, with nrng's methods.

    Examples
    --------
    >>> from scipy import stats
    >>> d = nrng.from_scipy(stats.skewnorm(4))
    >>> nrng.default_rng(1).sample(d, 3).round(3)
    array([1.061, 1.369, 0.682])
    """
    with naming("from_scipy"):
        return convert("frozen", frozen, number("u_error", u_error, TOLERANCE))


def convert(name: str, given: Any, tolerance: float) -> Distribution:
    with quietly(), shown_if_slow():
        if is_a_normal_vector(given):
            return _normal_vector(given)
        if is_scipy(given) and hasattr(given, "resample"):
            return of_scipys_estimate(given)
        # The result goes back to the law to truncate it, and by then the user's may have changed.
        law = law_of(name, detached(given) if is_scipy(given) else given)
        d = of_discrete_law(law, tolerance) if law.discrete else _continuous(law, tolerance)
        if not law.trusted and law.frozen is not None:
            _require_agreement_with_rvs(law, d)
        return d


def _normal_vector(law: Any) -> Distribution:
    known = _normal_vectors.get(law)
    if not (
        known and np.array_equal(known.centre, law.mean) and np.array_equal(known.cov, law.cov)
    ):
        fields = {"centre": satisfying("its mean", law.mean, FINITE), "cov": law.cov}
        known = _normal_vectors[law] = class_of("normal vector")._restored(**fields)
    return known


def as_distribution(name: str, given: Any) -> Distribution:
    """A frozen SciPy distribution is converted once, for as long as it lives and does not change."""
    if isinstance(given, Distribution):
        return given
    if is_a_normal_vector(given):
        return _normal_vector(given)
    if not is_frozen(given):  # SciPy's newer kind can be changed in too many ways
        return convert(name, given, DEFAULT_ERROR)
    return _converted.converted(given, lambda law: convert(name, law, DEFAULT_ERROR))
