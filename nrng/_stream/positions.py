"""The methods of a stream in which release 0.2.0 gave NumPy's places to other parameters.

Both readings must work, so each method tells them apart by the type of the argument.
"""

from __future__ import annotations

import sys
from typing import Any

import numpy as np

from nrng_kernels.declared import METHODS
from nrng_kernels.trials.frontend.bytecode import written_last_argument

from .._arguments.conversion import Size
from .._arguments.errors import warn
from .._generated.stream import NumberMethods
from .._runtime.stream_draw import _stored
from .arrays import is_rare

_INTERVALS = tuple(METHODS["random"].choices)
_SHIFT = 2**63  # from a uint64 to an int64


def written_argument() -> Any:
    """The last argument of the call of our caller, if that is a literal."""
    frame = sys._getframe(2)
    return written_last_argument(frame.f_code, frame.f_lasti)


def _second(
    method: str, name: str, second: tuple[Any, ...], own: Any, size: Any
) -> tuple[Any, Any]:
    """The parameter and the size, given a second argument without a keyword."""
    (x,) = second
    if isinstance(x, (tuple, list)) or x is None:
        return own, x
    if isinstance(x, (int, np.integer)):
        warn(
            f"{method}: an integer in the second place is the {name}, where NumPy has the size; "
            f"write {name}= or size=",
            UserWarning,
        )
    return x, size


def _as_type(x: Any, low: Any, last: Any, dtype: Any) -> Any:
    least, most = (0, 1) if np.dtype(dtype) == bool else (np.iinfo(dtype).min, np.iinfo(dtype).max)
    if np.any(low < least) or np.any(last > most):
        raise ValueError("integers: low and high must be within the range of the dtype")
    return (
        x.astype(dtype)
        if isinstance(x, np.ndarray)
        else dtype(x)
        if dtype in (int, bool)
        else np.dtype(dtype).type(x)
    )


class PositionMethods(NumberMethods):
    __slots__ = ()

    def random(  # type: ignore[override]
        self, size: Any = None, dtype: Any = None, out: Any = None, *, interval: str = "[0,1)"
    ) -> Any:
        """Draw floats that are uniform in the unit interval.

        Each is a multiple of 2^-53.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of an array of that many single draws. A string in this place is `interval`.
        dtype : {float64, float32}, optional
            A float32 is the float64 sample, rounded down to a multiple of 2^-24.
        out : ndarray, optional
            An array to fill and return.
        interval : {"[0,1)", "(0,1)", "(0,1]", "[0,1]"}
            Which ends of the interval can occur.

        Returns
        -------
        float or ndarray
            One float if `size` is None.

        Examples
        --------
        >>> round(nrng.stream(1, 0).random(), 3)
        0.311
        """
        if (
            dtype is None
            and out is None
            and interval == "[0,1)"
            and (size is None or not isinstance(size, str))
        ):
            return self._quick.random(self._state, size)
        if isinstance(size, str):
            size, interval = None, size
        if interval not in _INTERVALS:
            raise ValueError(
                f"random: interval must be one of the constants {', '.join(_INTERVALS)}"
            )
        x = getattr(self._quick, "random__" + interval)(
            self._state, size if out is None else out.shape
        )
        if np.dtype(dtype if out is None else out.dtype) == np.float32:
            x = np.floor(x * 2.0**24) * 2.0**-24
        return _stored(x, dtype, out)

    def integers(
        self,
        low: Any,
        high: Any = None,
        *more: Any,
        size: Size = None,
        dtype: Any = None,
        endpoint: bool = False,
    ) -> Any:
        """Draw integers that are exactly uniform from `low` up to `high`.

        Parameters
        ----------
        low : int or array_like
            The least value. If `high` is not given, this is `high`, and the least value is 0.
        high : int or array_like, optional
            One more than the greatest value. It is above `low`.
        *more : optional
            `size`, `dtype` and `endpoint`. A bool alone is `endpoint`, and so is a written 0 or 1.
        size : int or tuple of ints, optional
            The shape of a batch, which has the values of that many single draws.
        dtype : dtype, optional
            Any integer dtype or bool. It limits the range, and does not change the values.
        endpoint : bool
            Whether `high` itself can occur.

        Returns
        -------
        int or ndarray
            One integer if `size` is None and both bounds are scalars.

        Examples
        --------
        >>> nrng.stream(1, 0).integers(1, 7)
        2
        """
        if len(more) == 1 and isinstance(more[0], (bool, np.bool_)):
            endpoint = bool(more[0])
        elif len(more) == 1 and written_argument() in (0, 1):
            warn(
                "integers: a 0 or 1 in the third place is endpoint, where NumPy has the size; "
                "write endpoint= or size=",
                UserWarning,
            )
            endpoint = more[0]
        elif more:
            given: Any = more + (size, dtype, endpoint)[len(more) :]
            size, dtype, endpoint = given
        if high is None:
            low, high = 0, low
        if dtype is None:
            return self._quick.integers(self._state, size, low, high, endpoint)
        if np.dtype(dtype) == np.uint64 and is_rare(np.any(high > _SHIFT)):
            shifted = self._quick.integers(
                self._state, size, int(low) - _SHIFT, int(high) - _SHIFT, endpoint
            )
            return np.asarray(shifted).view(np.uint64)[()] ^ np.uint64(_SHIFT)
        x = self._quick.integers(self._state, size, low, high, endpoint)
        return _as_type(x, low, high - (not endpoint), dtype)

    def weibull(self, a: Any, *second: Any, scale: Any = 1.0, size: Size = None) -> Any:
        """Draw from the Weibull distribution.

        For x > 0, P(X > x) = exp(-x^a).

        Parameters
        ----------
        a : float or array_like
            The shape, finite and at least 0. With 0, every sample is 0.
        *second : optional
            A number is `scale`, and a tuple is `size`. An integer gets a warning.
        scale : float or array_like
            The scale, by which each sample is multiplied. It is finite and above 0.
        size : int or tuple of ints, optional
            The shape of a batch, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            One float if `size` is None and the parameters are scalars.

        Examples
        --------
        >>> round(nrng.stream(1, 0).weibull(1.5), 3)
        0.575
        """
        if second:
            scale, size = _second("weibull", "scale", second, scale, size)
        return self._quick.weibull(self._state, size, a, scale)

    def pareto(self, a: Any, *second: Any, minimum: Any = None, size: Size = None) -> Any:
        """Draw from the Pareto distribution.

        It has NumPy's form, also called Lomax, which starts at 0: P(X > x) = (1 + x)^-a.

        Parameters
        ----------
        a : float or array_like
            The shape, finite and above 0.
        *second : optional
            A number is `minimum`, and a tuple is `size`. An integer gets a warning.
        minimum : float or array_like, optional
            If it is given, the least value of the classical form, which has P(X > x) =
            (x / minimum)^-a. It is finite and above 0.
        size : int or tuple of ints, optional
            The shape of a batch, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            One float if `size` is None and the parameters are scalars.

        Examples
        --------
        >>> round(nrng.stream(1, 0).pareto(3.0), 3)
        0.157
        """
        if second:
            minimum, size = _second("pareto", "minimum", second, minimum, size)
        if minimum is None:
            return self._quick.pareto(self._state, size, a)
        return self._quick.pareto__classical(self._state, size, a, minimum)
