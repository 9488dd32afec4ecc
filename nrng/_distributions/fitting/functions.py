"""A user's function, scalar-only or vectorised, as a function of arrays."""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from nrng_kernels.constraints import ANY, FINITE, Parameter

from ..._arguments.checks import checked

Floats = np.ndarray[Any, np.dtype[Any]]
Function = Callable[..., Any]
TOLERANCE = Parameter(1e-14, 1e-2, "from 1e-14 to 1e-2")


def interval(name: str, ends: Any, parameter: Parameter = ANY) -> tuple[float, float]:
    if np.shape(x := checked(name, ends, parameter)) != (2,) or not x[0] < x[1]:
        raise ValueError(f"{name} must be a pair (low, high) with low < high, got {ends!r}")
    return float(x[0]), float(x[1])


def box(name: str, bounds: Any) -> Floats:
    """Shape (dim, 2)."""
    ends = np.asarray(checked(name, bounds, FINITE), float)
    ends = ends[None] if ends.shape == (2,) else ends
    if ends.ndim != 2 or ends.shape[1] != 2 or not len(ends) or (ends[:, 0] >= ends[:, 1]).any():
        raise ValueError(f"{name} must be pairs (low, high) with low < high, got {bounds!r}")
    if (0.5 * ends[:, 1] - 0.5 * ends[:, 0] > 0.5 * FINITE.high).any():
        raise ValueError(f"{name} must have finite widths, got {bounds!r}")
    return ends


class OnArrays:
    """Takes arrays of one shape. Overflow and domain errors give NaN, for the caller to judge.

    If the function's value at a point is an array of some `shape`, those axes come last.
    """

    def __init__(self, name: str, function: Function, shape: tuple[int, ...] = ()) -> None:
        if not callable(function):
            raise TypeError(f"{name} must be a function, got {function!r}")
        self.name, self.function, self.shape = name, function, shape
        self.vectorised: bool | None = None  # until the first call
        self.failure: Exception | None = None  # the last that was turned into NaN

    def __call__(self, *arrays: Floats) -> Floats:
        flat = [np.array(x, float).reshape(-1) for x in arrays]  # copies, which it may overwrite
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            values = self._at_once(flat) if self.vectorised is not False and flat[0].size else None
            if values is None:
                flat = [np.ravel(x).tolist() for x in arrays]
                values = np.array(list(map(self._one, *flat)), float)
        return values.reshape(np.shape(arrays[0]) + self.shape)

    def _at_once(self, flat: list[Floats]) -> Floats | None:
        try:
            values = np.asarray(self.function(*flat))
        except Exception:  # if it is a real fault, the scalar call will raise it again
            values = np.empty(0)
        if values.shape != self.shape + flat[0].shape or values.dtype.kind not in "biuf":
            self.vectorised = self.vectorised or False
            return None
        self.vectorised = True
        values = values.astype(float, copy=False)
        return np.moveaxis(values, -1, 0) if self.shape else values

    def _one(self, *point: float) -> Any:
        try:
            value = self.function(*point)
        except (ArithmeticError, ValueError) as error:
            self.failure = error
            return [math.nan] * math.prod(self.shape) if self.shape else math.nan
        if not self.shape:
            return self._real(value)
        if np.shape(value) != self.shape:
            raise TypeError(f"{self.name} must always return shape {self.shape}, got {value!r}")
        return [self._real(x) for x in np.ravel(value).tolist()]

    def _real(self, value: Any) -> float:
        if type(value) is float:
            return value
        if isinstance(value, complex):  # as from a fractional power of a negative number
            return math.nan
        try:
            if not isinstance(value, str | bytes):
                return float(np.asarray(value).item())
        except OverflowError:
            return math.inf
        except (TypeError, ValueError):
            pass
        raise TypeError(f"{self.name} must return a real number for each point, got {value!r}")

    def invalid(self, value: float, point: Any, wanted: str) -> ValueError:
        kind = "NaN" if math.isnan(value) else "negative" if value < 0 else "out of range"
        what = f"{value:.6g}, which is {kind}," if kind != "NaN" else kind
        cause = f" ({self.failure!r})" if self.failure and kind == "NaN" else ""
        return ValueError(f"{self.name} is {what} at x = {point}{cause}; it must be {wanted}")
