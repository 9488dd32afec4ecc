"""Cholesky with pivoting, which also factors singular matrices: Higham (1990)."""

from typing import Any

import numpy as np

from ..cpu.routine import routine
from ..language import Int, Pointer, Real, Table, clamp, f64, fma, i64, maximum, sqrt

EPSILON = 2.0**-52


@routine(Pointer(f64), Pointer(f64), Pointer(f64), Pointer(i64), i64, i64)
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


def factor(matrix: np.ndarray[Any, Any]) -> tuple[np.ndarray[Any, Any], np.ndarray[Any, Any]]:
    """L of shape (n, rank) with L L' = matrix, and the order of rows in which L is triangular."""
    matrix, n = np.ascontiguousarray(matrix, np.float64), len(matrix)
    lower, order, left = np.zeros((n, n)), np.arange(n, dtype=np.int64), matrix.diagonal().copy()
    whole = np.where(left > 0, left, np.inf)
    for k in range(n):
        # Pivots go by the share of variance left, so that the variables' units do not matter.
        shares = (left / whole)[order[k:]]
        best = k + int(shares.argmax())
        if shares[best - k] <= 4 * n * EPSILON:
            return lower[:, :k], order
        order[k], order[best] = order[best], order[k]
        _column(matrix, lower, left, order, n, k)
    return lower, order
