"""SciPy's distributions, frozen or of the newer kind, behind one interface."""

from typing import Any, NamedTuple

import numpy as np

from .fitting.functions import Function


class Law(NamedTuple):
    cdf: Function
    sf: Function
    ppf: Function
    isf: Function
    log_density: Function  # or of the probability, if discrete
    discrete: bool
    support: tuple[float, float]
    formulas: frozenset[str]  # which of "cdf" and "sf" are not just SciPy's generic fall-back
    frozen: Any  # the object itself, if it is of the older kind


def is_scipy(x: Any) -> bool:
    return any(base.__module__.startswith("scipy.stats") for base in type(x).__mro__)


def law_of(name: str, given: Any) -> Law:
    from scipy import stats

    older = stats.rv_continuous, stats.rv_discrete
    if isinstance(given, older):
        if given.numargs:
            raise TypeError(
                f"{name} must be frozen with its parameters, as in {given.name}({given.shapes})"
            )
        given = given()
    if isinstance(getattr(given, "dist", None), type(stats.vonmises)):  # it may be periodic
        given = stats.vonmises_line(*given.args, **given.kwds)
    if isinstance(family := getattr(given, "dist", None), older):
        discrete = isinstance(family, stats.rv_discrete)
        methods = (
            given.cdf,
            given.sf,
            given.ppf,
            given.isf,
            given.logpmf if discrete else given.logpdf,
        )
        generic = older[discrete]
        formulas = {
            f
            for f in ("cdf", "sf")
            if getattr(type(family), f"_{f}") is not getattr(generic, f"_{f}")
        }
    elif is_scipy(given) and hasattr(given, "icdf"):
        discrete = any(base.__name__ == "DiscreteDistribution" for base in type(given).__mro__)
        methods = (
            given.cdf,
            given.ccdf,
            given.icdf,
            given.iccdf,
            given.logpmf if discrete else given.logpdf,
        )
        overrides = getattr(given, "_overrides", lambda method: True)
        formulas = {
            f for f, own in (("cdf", "cdf"), ("sf", "ccdf")) if overrides(f"_{own}_formula")
        }
    else:
        raise TypeError(f"{name} must be an nrng or univariate SciPy distribution, got {given!r}")
    low, high = given.support()
    if np.size(low) != 1 or np.size(high) != 1 or np.size(methods[-1](np.ravel(low)[0])) != 1:
        raise ValueError(f"{name} must have scalar parameters")
    if np.isnan(low) or np.isnan(high):
        raise ValueError(f"{name} has invalid parameters")
    ends = float(np.ravel(low)[0]), float(np.ravel(high)[0])
    return Law(*methods, discrete, ends, frozenset(formulas), given if family else None)
