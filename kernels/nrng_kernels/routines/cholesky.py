"""Cholesky with pivoting, which also factors singular matrices: Higham (1990)."""

from typing import Any

import numpy as np

from ..constraints import EPSILON
from ..cpu.routine import routine
from ..language import Int, Pointer, Real, Table, clamp, f64, fma, i64, maximum, scalar, sqrt

DEFAULT_TOLERANCE = 1e-8  # NumPy's
# What `multivariate_normal` accepts as its `method`, and as its `check_valid`.
METHODS, REACTIONS = ("cholesky", "svd", "eigh"), ("warn", "raise", "ignore")
STRETCH = 2**22  # products between looks at Ctrl-C


@scalar
def _column(matrix: Table, lower: Table, left: Table, order: Table, n: Int, k: Int) -> None:
    """Column k of the factor. `left` is the variance of each row that is still unexplained."""
    pivot = order[k]
    variance: Real = left[pivot]
    for at in range(k, n):
        i = order[at]
        entry = matrix[pivot * n + i]
        for j in range(k):
            entry = fma(-lower[i * n + j], lower[pivot * n + j], entry)
        # A matrix that is slightly indefinite must not give a row more than its own variance.
        limit = sqrt(maximum(fma(matrix[i * n + i], 8 * EPSILON, left[i]), 0.0))
        lower[i * n + k] = entry = clamp(entry / sqrt(variance), -limit, limit)
        left[i] = fma(-entry, entry, left[i])


@scalar
def columns(
    matrix: Table,
    lower: Table,
    left: Table,
    order: Table,
    n: Int,
    start: Int,
    stop: Int,
    noise: Real,
) -> Int:
    """Make the columns from start to stop. The result is `stop`, or the rank if that is less.

    With `noise` above 0, variances are judged on one scale, and those below it count as 0.
    """
    k = start
    while k < stop:
        # Pivots go by the share of variance left, so that the variables' units do not matter.
        best, largest = k, noise if noise > 0 else 4 * f64(n) * EPSILON
        enough = False
        for at in range(k, n):
            whole = 1.0 if noise > 0 else matrix[order[at] * (n + 1)]
            share = left[order[at]] / whole
            if whole > 0 and share > largest:
                best, largest, enough = at, share, True
        if enough:
            order[k], order[best] = order[best], order[k]
            _column(matrix, lower, left, order, n, k)
            k += 1
        else:
            stop = k
    return k


@routine(Pointer(f64), Pointer(f64), Pointer(f64), Pointer(i64), i64, i64, f64, Pointer(i64))
def factoring(
    matrix: Table,
    lower: Table,
    left: Table,
    order: Table,
    n: Int,
    stop: Int,
    noise: Real,
    done: Table,
) -> None:
    done[0] = columns(matrix, lower, left, order, n, done[0], stop, noise)


def factor(
    matrix: np.ndarray[Any, Any], noise: float = 0.0
) -> tuple[np.ndarray[Any, Any], np.ndarray[Any, Any]]:
    """L of shape (n, rank) with L L' = matrix, and the order of rows in which L is triangular."""
    matrix, n = np.ascontiguousarray(matrix, np.float64), len(matrix)
    lower, order, left = np.zeros((n, n)), np.arange(n, dtype=np.int64), matrix.diagonal().copy()
    done, stop = np.zeros(1, np.int64), 0
    while done[0] == stop < n:
        stop = min(stop + STRETCH // n**2 + 1, n)
        factoring(matrix, lower, left, order, n, stop, noise, done)
    return lower[:, : done[0]], order


def allowed_error(n: Any, tol: Any) -> Any:
    """How far L L' may be from the matrix, relative to the variables' standard deviations."""
    return maximum(tol, 16 * n * EPSILON)
