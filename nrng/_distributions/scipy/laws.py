"""SciPy's distributions, frozen or of the newer kind, behind one interface."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..fitting.functions import Function

# Their CDFs integrate or sum the density for each point, and so may take seconds or hours in all.
COSTLY_CDF = "skewnorm", "genhyperbolic", "hypergeom", "zipfian"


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
    trusted: bool = True  # whether it is one of SciPy's own, and not a user's subclass
    circle: float | None = None  # where the turn starts to which its `rvs` wraps samples, if any

    @property
    def name(self) -> str | None:
        """That of one of SciPy's own families of the older kind."""
        return self.frozen.dist.name if self.trusted and self.frozen is not None else None

    @property
    def has_costly_cdf(self) -> bool:
        return "cdf" not in self.formulas or self.name in COSTLY_CDF


def is_scipy(x: Any) -> bool:
    return any(base.__module__.startswith("scipy.stats") for base in type(x).__mro__)


def is_a_normal_vector(x: Any) -> bool:
    return type(x).__name__ == "multivariate_normal_frozen" and is_scipy(x)


def is_frozen(x: Any) -> bool:
    """Whether it is a law of the older kind, with its parameters."""
    return is_scipy(x) and hasattr(getattr(x, "dist", None), "_parse_args")


def formulas_of(family: Any) -> set[str]:
    """Which of "cdf" and "sf" a family of the older kind does not leave to SciPy's generic code."""
    from scipy import stats

    generic = stats.rv_discrete if isinstance(family, stats.rv_discrete) else stats.rv_continuous
    own = type(family)
    return {f for f in ("cdf", "sf") if getattr(own, f"_{f}") is not getattr(generic, f"_{f}")}


def law_of(name: str, given: Any) -> Law:
    from scipy import stats

    older = stats.rv_continuous, stats.rv_discrete
    if isinstance(given, older):
        if given.numargs:
            raise TypeError(
                f"{name} must be frozen with its parameters, as in {given.name}({given.shapes})"
            )
        given = given()
    if isinstance(getattr(given, "dist", None), older):
        given = _with_single_numbers(given)
    circle = -math.pi if isinstance(getattr(given, "dist", None), type(stats.vonmises)) else None
    if isinstance(getattr(given, "dist", None), type(stats.wrapcauchy)):
        circle = 0.0 if "rvs" in vars(type(stats.wrapcauchy)) else None  # SciPy 1.15 does not wrap
    elif circle is not None:  # its functions may be periodic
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
        formulas = formulas_of(family)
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
    # Outside the support SciPy gives the shape of its result at once, where it might sum for hours.
    probe = np.asarray(low, float) - 1 if discrete else low
    if np.size(low) != 1 or np.size(high) != 1 or np.size(methods[-1](np.ravel(probe)[0])) != 1:
        raise ValueError(f"{name} must have scalar parameters")
    if np.isnan(low) or np.isnan(high):
        raise ValueError(f"{name} has invalid parameters")
    ends = float(np.ravel(low)[0]), float(np.ravel(high)[0])
    if circle is not None and circle <= ends[0] and ends[1] <= circle + math.tau:
        circle = None
    trusted = is_scipys_own(family or given)
    return Law(
        *methods, discrete, ends, frozenset(formulas), given if family else None, trusted, circle
    )


def _with_single_numbers(law: Any) -> Any:
    """A frozen law whose parameters are arrays of one element is that of their numbers."""
    parameters = *law.args, *law.kwds.values()
    if not any(map(np.ndim, parameters)) or any(np.size(x) != 1 for x in parameters):
        return law
    keywords = {name: np.ravel(x)[0] for name, x in law.kwds.items()}
    return law.dist(*(np.ravel(x)[0] for x in law.args), **keywords)


def is_scipys_own(law: Any) -> bool:
    """The newer kind can be made from a user's functions, in classes that SciPy defines."""
    from scipy import stats

    public = getattr(stats, str(getattr(law, "name", type(law).__name__)), None)
    return type(law) in (type(public), public)


def parameters_of(law: Law) -> tuple[tuple[Any, ...], Any]:
    """The shapes and the `loc` of a frozen law."""
    shapes, loc, _ = law.frozen.dist._parse_args(*law.frozen.args, **law.frozen.kwds)
    return shapes, np.asarray(loc).item()
