"""`stream`: serial samples, the same in Python, in lanes, in `@njit` and in `@cuda.jit` code."""

from __future__ import annotations

import functools
import importlib
import math
import sys
from typing import Any

import numpy as np

from nrng_kernels import engine
from nrng_kernels.cpu.jit import address
from nrng_kernels.declared import METHODS
from nrng_kernels.streams import designs, python
from nrng_kernels.trials.frontend.bytecode import written_last_argument

from .._arguments.conversion import Size, one_of, whole_number
from .._arguments.errors import naming, warn
from .._distributions.models.building import model_of
from .._distributions.models.sampling import run
from .._generated.stream import NumberMethods
from .._public import public
from .._runtime.cursor import LAST_WORD
from .._runtime.stream_draw import QuickDraws, _stored
from .arrays import ArrayMethods, is_rare
from .points import PointMethods
from .protocol import ForLibraries
from .sobol import directions

_QUICK = {design: QuickDraws(design) for design in designs.GROUP}
_INTERVALS = tuple(METHODS["random"].choices)
_SHIFT = 2**63  # from a uint64 to an int64


def _numba_extension() -> Any:
    importlib.import_module(".in_numba", __package__)
    return sys.modules["nrng_kernels.numba_ext.streams"]


@functools.cache
def _stream_type(design: str) -> Any:
    return _numba_extension().StreamType(design)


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


@public
class Stream(NumberMethods, PointMethods, ArrayMethods, ForLibraries):
    """A serial source of samples with NumPy's methods, for trials and for your own Numba and CUDA kernels.

    `nrng.stream(key, i)` makes one, and each draw advances it in place. It is a
    `numpy.random.Generator`. In your own kernels each call makes one draw, and bad parameters give NaN on
    a GPU, or -2^63 for integers. On the CPU they raise. Either way the stream does not move.

    Examples
    --------
    >>> s = nrng.stream(1, 0)
    >>> round(s.normal(), 3), s.poisson(4.0)
    (-0.43, 2)
    """

    def __init__(self, state: Any, design: str = "iid") -> None:
        words = engine.WORDS if design == "iid" else designs.WORDS
        self._state, self._design, self._quick = (
            np.zeros(designs.WORDS, np.uint64),
            design,
            _QUICK[design],
        )
        self._state[:words] = np.array(state, np.uint64)[:words].reshape(words)
        self._address = address(self._state)
        if design == "sobol":
            self._state[designs.DIRECTIONS] = address(directions().host)

    @property
    def _numba_type_(self) -> Any:
        return _stream_type(self._design)

    def __reduce__(self) -> tuple[Any, ...]:
        words = self._state.tolist()
        return Stream, (words[: engine.WORDS],) if self._design == "iid" else (words, self._design)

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

    def sample(self, d: Any, size: Size = None) -> Any:
        """Draw from a distribution of nrng's or of SciPy's.

        Parameters
        ----------
        d : Distribution
            Of any kind. In your own Numba or CUDA kernel it must be a table, a discrete distribution of
            numbers, or a mixture of those.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float, int or ndarray
            The sample.

        Examples
        --------
        >>> nrng.stream(1, 0).sample(nrng.discrete([1, 2, 3]))
        2
        """
        model = model_of(d, "sample")
        if size is None:
            return run(model, self)
        shape = (size,) if np.ndim(size) == 0 else tuple(size)
        samples = np.array([run(model, self) for _ in range(math.prod(shape))])
        return samples.reshape((*shape, *samples.shape[1:]))


class _Maker:
    """Make the stream number `i` of a key. All pairs of key and number give independent streams.

    It works in plain Python and in `@njit`, `prange` and `@cuda.jit` code, with the same values.

    Parameters
    ----------
    key : int
        A 64-bit key, such as `Generator.key` gives.
    i : int
        The stream's number, which fits in 64 bits.
    design : {"iid", "antithetic", "sobol"}
        Only in plain Python: the design of a simulation, to replay one of its trials.

    Returns
    -------
    Stream
        The stream, at its start.

    Examples
    --------
    >>> s = nrng.stream(nrng.default_rng(1).key(), 7)
    >>> round(s.gamma(2.5), 3)
    1.333
    """

    __name__ = "stream"

    def __call__(self, key: int, i: int, design: str = "iid") -> Stream:
        with naming("stream"):
            words = (whole_number(n, x, -(2**63), LAST_WORD) for n, x in (("key", key), ("i", i)))
            state = python.new_state(*(word & LAST_WORD for word in words))
            return Stream(state, one_of("design", design, designs.GROUP))

    @property
    def _numba_type_(self) -> Any:
        """That of an intrinsic, which can put the state in its caller's frame, as no function can."""
        new_stream = _numba_extension().new_stream
        return sys.modules["numba.core.registry"].cpu_target.typing_context.resolve_value_type(
            new_stream
        )

    def __reduce__(self) -> str:
        return "stream"


stream = public(_Maker())
