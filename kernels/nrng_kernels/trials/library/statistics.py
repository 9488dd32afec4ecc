"""Moments, covariances and the like, in terms of the reductions."""

import statistics
from typing import Any

import numpy as np

from .registry import decline, fixed, implements, leave_to_python


def _count(a: Any, axis: Any) -> int:
    if axis is None:
        return a.size
    return (
        a.shape[fixed(axis)]
        if np.ndim(axis) == 0
        else int(np.prod([a.shape[j] for j in fixed(axis)]))
    )


@implements(np.var, "array.var")
def _var(a: Any, axis: Any = None, *, ddof: Any = 0, keepdims: bool = False) -> Any:
    a = np.asarray(a)
    centre = np.mean(a) if axis is None else np.mean(a, axis, keepdims=True)
    if a.dtype.kind == "c":
        return np.sum(np.abs(a - centre) ** 2, axis, keepdims=keepdims) / max(
            _count(a, axis) - ddof, 0
        )
    return np.sum(np.square(a - centre), axis, keepdims=keepdims) / max(_count(a, axis) - ddof, 0)


@implements(np.std, "array.std")
def _std(a: Any, axis: Any = None, *, ddof: Any = 0, keepdims: bool = False) -> Any:
    return np.sqrt(_var(a, axis, ddof=ddof, keepdims=keepdims))


implements(np.ptp)(lambda a, axis=None: np.max(a, axis) - np.min(a, axis))
implements(np.nancumsum)(lambda a, axis=None: np.cumsum(np.where(np.isnan(a), False, a), axis))
implements(np.nansum)(lambda a, axis=None: np.sum(np.where(np.isnan(a), False, a), axis))


@implements(np.nanmean)
def _nanmean(a: Any, axis: Any = None, *, keepdims: bool = False) -> Any:
    total = np.sum(np.where(np.isnan(a), 0.0, a), axis, keepdims=keepdims)
    return (total / np.sum(~np.isnan(a), axis, keepdims=keepdims)).astype(total.dtype)


@implements(np.nanvar)
def _nanvar(a: Any, axis: Any = None, *, ddof: Any = 0) -> Any:
    squares = np.sum(
        np.where(np.isnan(a), 0.0, np.square(a - _nanmean(a, axis, keepdims=True))), axis
    )
    freedom = np.sum(~np.isnan(a), axis) - ddof
    return np.where(freedom > 0, squares / freedom, np.nan).astype(squares.dtype)[()]


implements(np.nanstd)(lambda a, axis=None, *, ddof=0: np.sqrt(_nanvar(a, axis, ddof=ddof)))


@implements(np.average)
def _average(a: Any, axis: Any = None, weights: Any = None) -> Any:
    if weights is None:
        return np.mean(a, axis)
    a, weights = np.asarray(a), np.asarray(weights)
    if weights.ndim != a.ndim:
        a, axis = np.moveaxis(a, axis, -1), -1
    if weights.shape != a.shape[a.ndim - weights.ndim :]:
        raise TypeError("average: the weights must have the shape of the array or of its axis")
    if np.any((total := weights.sum(axis)) == 0):
        raise ZeroDivisionError("Weights sum to zero, can't be normalized")
    return np.sum(a * weights * 1.0, axis) / total


@implements(np.cov)
def _cov(m: Any, y: Any = None, rowvar: bool = True, bias: bool = False, ddof: Any = None) -> Any:
    parts = [np.asarray(x, float) for x in ((m,) if y is None else (m, y))]
    rows = np.vstack([x if x.ndim == 1 or fixed(rowvar) else x.T for x in parts])
    centred = rows - rows.mean(1, keepdims=True)
    result = centred @ centred.T / max(rows.shape[1] - (int(not bias) if ddof is None else ddof), 0)
    if y is None and np.ndim(m) == 1:
        return np.asarray(result[0, 0])
    if len(rows) == 1:
        leave_to_python("`cov` gets a single row")
    return result


@implements(np.corrcoef)
def _corrcoef(x: Any, y: Any = None, rowvar: bool = True) -> Any:
    c = _cov(x, y, rowvar)
    deviations = np.sqrt(np.diag(c))
    return np.clip(c / deviations[:, None] / deviations, -1, 1)


@implements(np.trapezoid)
def _trapezoid(y: Any, x: Any = None, dx: Any = 1.0, axis: int = -1) -> Any:
    y = np.moveaxis(np.asarray(y), axis, -1)
    if x is not None and np.ndim(x) != 1:
        decline("`trapezoid` gets places with several axes")
    return np.sum((dx if x is None else np.diff(x)) * (y[..., 1:] + y[..., :-1]) / 2.0, -1)


@implements(np.convolve)
def _convolve(a: Any, v: Any, mode: str = "full") -> Any:
    a, v = np.asarray(a), np.asarray(v)
    if len(a) == 0 or len(v) == 0:
        raise ValueError("convolve: an array is empty")
    full = np.zeros(len(a) + len(v) - 1, np.result_type(a.dtype, v.dtype))
    for shift, weight in enumerate(v):
        full[shift : shift + len(a)] += weight * a
    shorter, longer = min(len(a), len(v)), max(len(a), len(v))
    start, length = {
        "full": (0, len(full)),
        "same": ((shorter - 1) // 2, longer),
        "valid": (shorter - 1, longer - shorter + 1),
    }[mode]
    return full[start : start + length]


def _numbers(data: Any, fewest: int) -> Any:
    if len(found := np.array(list(data), float)) < fewest:
        leave_to_python("`statistics` gets too few numbers")
    return found


implements(statistics.mean, statistics.fmean)(lambda data: float(_numbers(data, 1).mean()))
implements(statistics.median)(lambda data: float(np.median(_numbers(data, 1))))
implements(statistics.variance)(lambda data: float(_numbers(data, 2).var(ddof=1)))
implements(statistics.stdev)(lambda data: float(_numbers(data, 2).std(ddof=1)))
