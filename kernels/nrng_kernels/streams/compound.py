"""A stream's draws whose parameters are arrays. They are plain Python, which Numba compiles too.

Where the parameters are tuples, `forms` makes a spec with the same arithmetic instead.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

SUM_TOLERANCE = 2.0**-20  # of probabilities, which may have been normalised in float32
VANISHING = 2.0**-44  # a conditional variance below this share of the variance counts as 0
ROUNDING = 2.0**-26  # relative to the variances, how far a covariance may be from semidefinite


def factorise(cov: Any, lower: Any, dim: int, root: Callable[[Any], Any]) -> Any:
    """Write Cholesky's factor to `lower[i, j]`, and return whether the covariance is valid."""
    valid = True
    for j in range(dim):
        variance = cov[j][j] * 1.0
        for k in range(j):
            variance -= lower[j, k] * lower[j, k]
        valid &= (variance >= -ROUNDING * cov[j][j]) & (variance < math.inf)
        spreads = variance > VANISHING * cov[j][j]
        lower[j, j] = root(variance) if spreads else 0.0
        for i in range(j + 1, dim):
            rest, scale = cov[i][j] * 1.0, root(cov[i][i] * 1.0) * root(cov[j][j] * 1.0)
            for k in range(j):
                rest -= lower[i, k] * lower[j, k]
            valid &= abs(cov[i][j] * 1.0 - cov[j][i]) <= ROUNDING * scale
            valid &= spreads | (abs(rest) <= math.sqrt(ROUNDING) * scale)
            lower[i, j] = rest / lower[j, j] if spreads else 0.0
    return valid


def multivariate_normal(s: Any, mean: Any, cov: Any) -> Any:
    dim = len(mean)
    if len(cov) != dim or dim and len(cov[0]) != dim:
        raise ValueError("multivariate_normal: cov must be square, and as long as mean")
    lower, x = np.empty((dim, dim)), np.empty(dim)
    if not factorise(cov, lower, dim, math.sqrt):
        raise ValueError(
            "multivariate_normal: cov must be finite, symmetric and positive semidefinite"
        )
    for i in range(dim):
        x[i] = mean[i]
        if not math.isfinite(x[i]):
            raise ValueError("multivariate_normal: mean must be finite")
    for j in range(dim):
        z = s.standard_normal()
        for i in range(j, dim):
            x[i] += lower[i, j] * z
    return x


def weighted_index(s: Any, count: int, p: Any) -> int:
    if len(p) != count:
        raise ValueError("choice: p must have one probability for each item")
    total, valid = 0.0, True
    for j in range(count):
        valid &= p[j] >= 0
        total += float(p[j])
    if not (valid and abs(total - 1) <= SUM_TOLERANCE):
        raise ValueError("choice: p must be >= 0 and sum to 1")
    # The product is below the total, so an item whose probability is 0 is never reached.
    target, reached, index = s.random() * total, 0.0, 0
    for j in range(count - 1):
        reached += float(p[j])
        index += reached <= target
    return int(index)


def _any_index(s: Any, a: Any, p: Any = None) -> Any:
    return s.integers(a)


def _any_item(s: Any, a: Any, p: Any = None) -> Any:
    return a[s.integers(len(a))]


def _index_by_array(s: Any, a: Any, p: Any = None) -> Any:
    return weighted_index(s, a, p)


def _item_by_array(s: Any, a: Any, p: Any = None) -> Any:
    return a[weighted_index(s, len(a), p)]


def _index_by_tuple(s: Any, a: Any, p: Any = None) -> Any:
    return s._weighted(a, p)


def _item_by_tuple(s: Any, a: Any, p: Any = None) -> Any:
    return a[s._weighted(len(a), p)]


def _normal_of_tuples(s: Any, mean: Any, cov: Any) -> Any:
    return s._correlated(mean, cov)


def implementation(method: str, first: str, second: str) -> Callable[..., Any]:
    """What serves one of the METHODS, given the forms of its two arguments.

    A form is "none", "integer", "tuple" or "array".
    """
    if method == "multivariate_normal":
        return _normal_of_tuples if first == second == "tuple" else multivariate_normal
    by_form = {"none": (_any_item, _any_index), "tuple": (_item_by_tuple, _index_by_tuple)}
    return by_form.get(second, (_item_by_array, _index_by_array))[first == "integer"]


METHODS = ("choice", "multivariate_normal")
HELPERS = (factorise, weighted_index)  # which the implementations call
