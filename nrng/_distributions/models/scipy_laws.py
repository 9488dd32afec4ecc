"""The functions of SciPy's common laws as polynomial pieces, for trials that call them at random places."""

import functools
from typing import Any

import numpy as np

from ..fitting.functions import quietly
from ..scipy.families import FAMILIES
from . import functions, interpolation

# Their functions are quick, and right at any argument.
COMMON = {
    *FAMILIES, *"""expon uniform logistic laplace cauchy gumbel_r gumbel_l triang rayleigh fisk halfnorm
    genpareto genextreme randint""".split(),
}  # fmt: skip
MOST_COUNTS = 2**15  # whole numbers that may have any mass
_TAILS = np.r_[10.0 ** -np.arange(1, 16), np.arange(1, 9) / 16]
_OF_PLACES = "pdf", "logpdf", "cdf", "logcdf", "sf", "logsf"


def _places(law: Any, method: str) -> Any:
    """Between these the function has no feature of its own. None if there are too many."""
    if method in ("ppf", "isf"):
        return np.r_[0, _TAILS, 1 - _TAILS, 1]
    if not hasattr(law.dist, "pmf"):
        return (
            np.r_[law.support(), law.ppf(_TAILS), law.isf(_TAILS)] if method in _OF_PLACES else None
        )
    counts = law.support()[0] + np.arange(float(MOST_COUNTS))
    if method not in ("pmf", "cdf", "sf") or not law.sf(counts[-1]) < interpolation.NEGLIGIBLE:
        return None
    return counts[: np.flatnonzero(law.pmf(counts))[-1] + 2]


@functools.lru_cache(64)
def _fitted(name: str, method: str, args: tuple[float, ...], keywords: tuple[Any, ...]) -> Any:
    from scipy import stats

    law = getattr(stats, name)(*args, **dict(keywords))
    with quietly():
        if np.isnan(law.support()).any() or (places := _places(law, method)) is None:
            return None
        return (), functions.interpolated, *interpolation.fitted(getattr(law, method), places)


def model_of_a_law(
    family: Any, method: str, args: tuple[Any, ...], keywords: dict[str, Any]
) -> Any:
    """As `building` makes them. None unless the family is a common one and the parameters are numbers."""
    from scipy import stats

    usual = getattr(stats, str(family.name), None)
    is_usual = type(family) is type(usual) and (family.a, family.b) == (usual.a, usual.b)  # type: ignore[union-attr]
    if family.name not in COMMON or not is_usual or any(map(np.ndim, (*args, *keywords.values()))):
        return None
    return _fitted(family.name, method, args, tuple(keywords.items()))
