"""`stream`: serial samples, the same in Python, in `@njit` and in `@cuda.jit` code."""

import functools
from typing import Any

import numpy as np
from numba.core.registry import cpu_target

from nrng_kernels.cpu.jit import address
from nrng_kernels.numba_ext import streams
from nrng_kernels.numba_ext.types import StreamType
from nrng_kernels.streams import compound, designs, engine, python

from .._arguments.conversion import one_of, whole_number
from .._arguments.errors import naming
from .._generated.stream import NumberMethods
from .._public import public
from .._runtime.cursor import LAST_WORD
from .._runtime.stream_draw import _draw
from .sobol import directions

Point = tuple[float, ...]
_stream_type = functools.cache(StreamType)


def _compound(stream: "Stream", method: str, first: Any, second: Any) -> Any:
    def form_of(x: Any) -> str:
        if isinstance(x, int | np.integer):
            return "integer"
        return "none" if x is None else "tuple" if isinstance(x, tuple) else "array"

    return compound.implementation(method, form_of(first), form_of(second))(stream, first, second)


@public
class Stream(NumberMethods):
    """A serial source of single samples, for trials and for your own Numba and CUDA kernels.

    `nrng.stream(key, i)` makes one, and each draw advances it in place. Vectors are tuples. Bad
    parameters raise on the CPU. On a GPU they give NaN, or -2^63 for integers. Either way the
    stream does not move.

    Examples
    --------
    >>> s = nrng.stream(1, 0)
    >>> round(s.normal(), 3), s.poisson(4.0)
    (-0.43, 2)
    """

    def __init__(self, state: Any, design: str = "iid") -> None:
        words = engine.WORDS if design == "iid" else designs.WORDS
        self._state, self._design = np.array(state, np.uint64)[:words].reshape(words), design
        self._address = address(self._state)
        if design == "sobol":
            self._state[designs.DIRECTIONS] = address(directions().host)

    @property
    def _numba_type_(self) -> Any:
        return _stream_type(self._design)

    def __reduce__(self) -> tuple[Any, ...]:
        words = self._state.tolist()
        return Stream, (words,) if self._design == "iid" else (words, self._design)

    def integers(self, low: int, high: int | None = None, endpoint: bool = False) -> int:
        """Draw one integer that is exactly uniform from `low` up to `high`.

        Parameters
        ----------
        low : int
            The least value. If `high` is not given, this is `high`, and the least value is 0.
        high : int, optional
            One more than the greatest value. It is above `low`.
        endpoint : bool
            Whether `high` itself can occur.

        Returns
        -------
        int
            The sample.

        Examples
        --------
        >>> nrng.stream(1, 0).integers(1, 7)
        2
        """
        return _draw(self, "integers", (low, high, endpoint))

    def disk(self, radius: float = 1.0, inner: float = 0.0, center: Point | None = None) -> Point:
        """Draw one point that is uniform in a disk or a ring.

        Parameters
        ----------
        radius : float
            The outer radius, finite and at least 0.
        inner : float
            The radius of the hole, from 0 to `radius`.
        center : tuple of floats, optional
            By default the origin.

        Returns
        -------
        tuple of floats
            The point's coordinates.

        Examples
        --------
        >>> np.round(nrng.stream(1, 0).disk(), 3)
        array([ 0.455, -0.323])
        """
        return _draw(self, "disk", (radius, inner, center))

    def ball(
        self, dim: int, radius: float = 1.0, inner: float = 0.0, center: Point | None = None
    ) -> Point:
        """Draw one point that is uniform in a ball or a spherical shell.

        Parameters
        ----------
        dim : int
            The number of dimensions, which is the constant 2 or 3.
        radius : float
            The outer radius, finite and at least 0.
        inner : float
            The radius of the hollow, from 0 to `radius`.
        center : tuple of floats, optional
            By default the origin.

        Returns
        -------
        tuple of floats
            The point's coordinates.

        Examples
        --------
        >>> np.round(nrng.stream(1, 0).ball(3), 3)
        array([-0.338,  0.428, -0.694])
        """
        return _draw(self, "ball", (radius, inner, center), dim)

    def sphere(self, dim: int, radius: float = 1.0, center: Point | None = None) -> Point:
        """Draw one point that is uniform on a circle or on the surface of a sphere.

        Parameters
        ----------
        dim : int
            The number of coordinates, which is the constant 2 or 3.
        radius : float
            The radius, finite and at least 0.
        center : tuple of floats, optional
            By default the origin.

        Returns
        -------
        tuple of floats
            The point's coordinates.

        Examples
        --------
        >>> np.round(nrng.stream(1, 0).sphere(3), 3)
        array([ 0.755, -0.536, -0.378])
        """
        return _draw(self, "sphere", (radius, center), dim)

    def hemisphere(self, normal: Point = (0.0, 0.0, 1.0), cosine: bool = False) -> Point:
        """Draw one unit vector, on the side of a surface that its normal points to.

        Parameters
        ----------
        normal : tuple of 3 floats
            A finite vector of any length but 0.
        cosine : bool
            Whether the density is proportional to the cosine of the angle to `normal`. Otherwise it
            is uniform.

        Returns
        -------
        tuple of floats
            The vector's coordinates.

        Examples
        --------
        >>> np.round(nrng.stream(1, 0).hemisphere((1.0, 2.0, -2.0), True), 3)
        array([ 0.882, -0.071, -0.467])
        """
        return _draw(self, "hemisphere", (normal, cosine))

    def vonmises_fisher(self, mu: Point, kappa: float) -> Point:
        """Draw one unit vector from the von Mises-Fisher distribution in 3 dimensions.

        The density is proportional to exp(kappa c), where c is the cosine of the angle to `mu`.

        Parameters
        ----------
        mu : tuple of 3 floats
            The likeliest direction: a finite vector of any length but 0.
        kappa : float
            The concentration, finite and at least 0.

        Returns
        -------
        tuple of floats
            The vector's coordinates.

        Examples
        --------
        >>> np.round(nrng.stream(1, 0).vonmises_fisher((0.0, 0.0, 1.0), 50.0), 3)
        array([ 0.099, -0.071,  0.993])
        """
        return _draw(self, "vonmises_fisher", (mu, kappa))

    def box(self, low: Point, high: Point) -> Point:
        """Draw one point that is uniform in a box, with low <= x < high in each coordinate.

        Parameters
        ----------
        low, high : tuple of floats
            Opposite corners, finite and with low <= high.

        Returns
        -------
        tuple of floats
            The point's coordinates.

        Examples
        --------
        >>> np.round(nrng.stream(1, 0).box((0.0, 10.0), (1.0, 20.0)), 3)
        array([ 0.311, 11.069])
        """
        return _draw(self, "box", (low, high))

    def triangle(self, vertices: tuple[Point, Point, Point]) -> Point:
        """Draw one point that is uniform in a triangle.

        Parameters
        ----------
        vertices : tuple of 3 tuples of floats
            The finite corners, in 2 or 3 dimensions.

        Returns
        -------
        tuple of floats
            The point's coordinates.

        Examples
        --------
        >>> np.round(nrng.stream(1, 0).triangle(((0.0, 0.0), (2.0, 0.0), (0.0, 1.0))), 3)
        array([0.622, 0.107])
        """
        return _draw(self, "triangle", (vertices,))

    def sample(self, d: Any) -> Any:
        """Draw one sample of a distribution of your own.

        Parameters
        ----------
        d : Distribution
            A table, a discrete distribution of numbers, or a mixture of those.

        Returns
        -------
        float or int
            The sample.

        Examples
        --------
        >>> nrng.stream(1, 0).sample(nrng.discrete([1, 2, 3]))
        2
        """
        return _draw(self, "sample", (d,))

    def choice(self, a: Any, p: Any = None) -> Any:
        """Draw one item of an array or a tuple, or one integer from a range.

        Parameters
        ----------
        a : int, tuple or array
            The items. An integer of at least 1 stands for range(a).
        p : tuple or array, optional
            A probability for each item. They sum to 1, and are equal by default. All are read at
            every draw.

        Returns
        -------
        number
            The item.

        Examples
        --------
        >>> nrng.stream(1, 0).choice(3, (0.2, 0.5, 0.3))
        1
        """
        return _compound(self, "choice", a, p)

    def multivariate_normal(self, mean: Any, cov: Any) -> Any:
        """Draw one vector from the multivariate normal distribution.

        Parameters
        ----------
        mean : tuple or array
            The mean, which is finite.
        cov : tuple of tuples, or array
            The covariance, symmetric and positive-semidefinite. It may be singular, and is
            factorised at every draw.

        Returns
        -------
        tuple or ndarray
            A tuple if `mean` and `cov` are tuples, and otherwise an array.

        Examples
        --------
        >>> np.round(nrng.stream(1, 0).multivariate_normal((0.0, 10.0), ((1.0, 0.9), (0.9, 1.0))), 3)
        array([-0.43 ,  9.691])
        """
        return _compound(self, "multivariate_normal", mean, cov)

    def _weighted(self, count: int, p: Point) -> int:
        return _draw(self, "choice", (count, p))

    def _correlated(self, mean: Point, cov: tuple[Point, ...]) -> Point:
        return _draw(self, "multivariate_normal", (mean, cov))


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
        return cpu_target.typing_context.resolve_value_type(streams.new_stream)

    def __reduce__(self) -> str:
        return "stream"


stream = public(_Maker())
streams.register(Stream, _draw)
