"""SciPy's laws whose `loc` and `scale` are arrays: one standard law, moved for each sample."""

import copy
import functools
import weakref
from typing import Any, NamedTuple

import numpy as np

from ..base import Distribution
from ..line.quantile_table import DEFAULT_ERROR
from .conversion import as_distribution, convert
from .families import FAMILIES, Shaped
from .laws import is_frozen, is_scipy, is_scipys_own

CIRCULAR = "vonmises", "wrapcauchy"  # their samples are wrapped after they are moved
KEPT_LAWS = 64
# For each other law, the same with loc 0 and scale 1. Its table is remembered for as long as it lives.
_standard_forms: weakref.WeakKeyDictionary[Any, Any] = weakref.WeakKeyDictionary()


class Moved(NamedTuple):
    """The law of loc + scale X. Only SciPy's newer kind allows a scale below 0."""

    standard: Distribution
    loc: Any
    scale: Any
    may_mirror: bool = False


@functools.lru_cache(KEPT_LAWS)
def standard_law(family: str, *shapes: Any) -> Distribution:
    """Programs freeze a law again for each new array, so its table is kept by name."""
    from scipy import stats

    return convert("d", getattr(stats, family)(*shapes), DEFAULT_ERROR)


def _are_arrays(*parameters: Any) -> bool:
    return any(np.prod(np.shape(x)) != 1 for x in parameters)


def _frozen(given: Any) -> Moved | Shaped | None:
    from scipy import stats

    family = given.dist
    shapes, loc, scale = family._parse_args(*given.args, **given.kwds)
    if not _are_arrays(*shapes, loc, scale):
        return None
    usual = getattr(stats, family.name) if is_scipys_own(family) else None
    is_usual = usual is not None and (family.a, family.b) == (usual.a, usual.b)
    if _are_arrays(*shapes):
        if not is_usual or family.name not in FAMILIES:
            raise ValueError(
                f"d may have arrays of shape parameters only if it is one of SciPy's {', '.join(FAMILIES)}; "
                f"{family.name} must have scalar parameters, but for loc and scale"
            )
        return Shaped(FAMILIES[family.name], shapes, loc, scale)
    if family.name in CIRCULAR:
        raise ValueError(
            "d may have arrays for loc and scale only if it is not circular; `vonmises` takes arrays"
        )
    shapes = [np.asarray(x).item() for x in shapes]
    if is_usual and not hasattr(family, "parameterization"):
        return Moved(standard_law(family.name, *shapes), loc, scale)
    standard = _standard_forms.setdefault(given, copy.copy(given))
    standard.dist, standard.args, standard.kwds = family, tuple(shapes), {}
    return Moved(as_distribution("d", standard), loc, scale)


def moved_law(given: Any) -> Moved | Shaped | None:
    """None unless it is a law of SciPy's with arrays as parameters."""
    if not is_scipy(given):
        return None
    if is_frozen(given):
        return _frozen(given)
    kind = type(given).__name__
    if kind == "Binomial" and _are_arrays(given.n, given.p):
        return Shaped(FAMILIES["binom"], (given.n, given.p), 0, 1)
    if kind == "Normal" and _are_arrays(given.mu, given.sigma):
        return Moved(standard_law("norm"), given.mu, given.sigma)
    if kind == "ShiftedScaledDistribution" and _are_arrays(given.loc, given.scale):
        return Moved(convert("d", given._dist, DEFAULT_ERROR), given.loc, given.scale, True)
    return None
