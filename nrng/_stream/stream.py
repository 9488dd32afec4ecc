"""`stream`: serial samples, the same in Python, in lanes, in `@njit` and in `@cuda.jit` code."""

from __future__ import annotations

import functools
import importlib
import math
import sys
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from nrng_kernels import engine
from nrng_kernels.cpu.jit import address
from nrng_kernels.streams import designs, python

from .._arguments.conversion import Size, Sized, one_of, whole_number
from .._arguments.errors import naming
from .._distributions.base import Distribution
from .._distributions.models.building import model_of
from .._distributions.models.sampling import run
from .._generated.overloads import StreamOverloads
from .._public import public
from .._runtime.cursor import LAST_WORD
from .._runtime.stream_draw import QuickDraws
from .._typing import TrialDesign, Value
from .arrays import ArrayMethods, batch_shape
from .points import PointMethods
from .positions import PositionMethods
from .protocol import ForLibraries
from .sobol import directions

_QUICK = {design: QuickDraws(design) for design in designs.GROUP}


def _numba_extension() -> Any:
    importlib.import_module(".in_numba", __package__)
    return sys.modules["nrng_kernels.numba_ext.streams"]


@functools.cache
def _stream_type(design: str) -> Any:
    return _numba_extension().StreamType(design)


@public
class Stream(  # type: ignore[misc]
    StreamOverloads, PositionMethods, PointMethods, ArrayMethods, ForLibraries
):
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

    @overload
    def sample(self, d: Distribution[Value], size: None = None) -> Value: ...
    @overload
    def sample(self, d: Any, size: Sized) -> NDArray[Any]: ...
    @overload
    def sample(self, d: Any, size: None = None) -> Any: ...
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
        if min(shape := batch_shape(size), default=0) < 0:
            raise ValueError("sample: size must be >= 0")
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

    def __call__(self, key: int, i: int, design: TrialDesign = "iid") -> Stream:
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
