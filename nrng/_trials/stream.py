"""`stream`: serial samples, the same in Python, in `@njit` and in `@cuda.jit` code."""

import functools
from typing import Any

import numpy as np
from numba.core.registry import cpu_target

from nrng_kernels.constraints import ANY, Parameter
from nrng_kernels.cpu.jit import address
from nrng_kernels.numba_ext import streams
from nrng_kernels.numba_ext.types import StreamType
from nrng_kernels.streams import compound, designs, engine, python
from nrng_kernels.streams.forms import VECTORS, Packed, form

from .._arguments.checks import number
from .._arguments.conversion import one_of, whole_number
from .._arguments.errors import naming
from .._distributions.base import Distribution
from .._runtime.cursor import LAST_WORD
from .sobol import directions

Point = tuple[float, ...]
_stream_type = functools.cache(StreamType)


def _plain(x: Any) -> Any:
    if isinstance(x, Distribution):
        return x._packed_spec and Packed(x._packed_spec, x._packed)
    return tuple(map(_plain, x)) if isinstance(x, tuple | list) or np.ndim(x) else x


def _draw(stream: "Stream", method: str, arguments: tuple[Any, ...], option: Any = None) -> Any:
    """In compiled code, Numba replaces this by the traced spec."""
    with naming(method):
        spec, given = form(method, option, *map(_plain, arguments))
        values = [
            number(name, x, p if p.dtype == "int64" else ANY) if isinstance(p, Parameter) else x
            for (name, p), x in zip(spec.parameters.items(), given)
        ]
        numbers = python.sample(stream._state, stream._design, spec, values)
    return numbers[0] if len(numbers) == 1 and method not in VECTORS else numbers


def _compound(stream: "Stream", method: str, first: Any, second: Any) -> Any:
    def form_of(x: Any) -> str:
        if isinstance(x, int | np.integer):
            return "integer"
        return "none" if x is None else "tuple" if isinstance(x, tuple) else "array"

    return compound.implementation(method, form_of(first), form_of(second))(stream, first, second)


class Stream:
    """A serial source of single samples, from `nrng.stream(key, i)`. Each draw advances it in place.

    Vectors are tuples. Bad parameters raise on the CPU. On a GPU they give NaN, or for integers
    -2^63. Either way the stream does not move.
    """

    __module__ = "nrng"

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

    def random(self, interval: str = "[0,1)") -> float:
        """Uniform in the unit interval. `interval` must be a constant."""
        return _draw(self, "random", (), interval)

    def integers(self, low: int, high: int | None = None, endpoint: bool = False) -> int:
        """Uniform in [low, high), or in [0, low) if `high` is not given."""
        return _draw(self, "integers", (low, high, endpoint))

    def uniform(self, low: float = 0.0, high: float = 1.0) -> float:
        """Uniform float in [low, high). Rounding never gives `high`, unless it equals `low`."""
        return _draw(self, "uniform", (low, high))

    def normal(self, loc: float = 0.0, scale: float = 1.0) -> float:
        """Normal sample with mean `loc` and standard deviation `scale`."""
        return _draw(self, "normal", (loc, scale))

    def lognormal(self, mean: float = 0.0, sigma: float = 1.0) -> float:
        """A sample whose logarithm is normal, with that `mean` and standard deviation `sigma`."""
        return _draw(self, "lognormal", (mean, sigma))

    def truncated_normal(
        self, low: float, high: float, loc: float = 0.0, scale: float = 1.0
    ) -> float:
        """Normal sample given that they lie in [low, high]."""
        return _draw(self, "truncated_normal", (low, high, loc, scale))

    def standard_t(self, df: float) -> float:
        """Student's t with `df` degrees of freedom."""
        return _draw(self, "standard_t", (df,))

    def stable(self, alpha: float, beta: float, loc: float = 0.0, scale: float = 1.0) -> float:
        """Sample of Lévy's stable law, in the parametrisation S1."""
        return _draw(self, "stable", (alpha, beta, loc, scale))

    def loggamma(self, shape: float) -> float:
        """The logarithm of a standard gamma sample."""
        return _draw(self, "loggamma", (shape,))

    def wald(self, mean: float, scale: float) -> float:
        """Inverse Gaussian sample, with variance mean^3 / scale."""
        return _draw(self, "wald", (mean, scale))

    def vonmises(self, mu: float, kappa: float) -> float:
        """An angle in [-pi, pi], with density proportional to exp(kappa cos(x - mu))."""
        return _draw(self, "vonmises", (mu, kappa))

    def exponential(self, scale: float = 1.0) -> float:
        """Exponential sample with mean `scale`."""
        return _draw(self, "exponential", (scale,))

    def rayleigh(self, scale: float = 1.0) -> float:
        """Rayleigh sample, with mode `scale`."""
        return _draw(self, "rayleigh", (scale,))

    def weibull(self, a: float, scale: float = 1.0) -> float:
        """Weibull sample with shape `a`: P(X > x) = exp(-(x / scale)^a)."""
        return _draw(self, "weibull", (a, scale))

    def power(self, a: float) -> float:
        """A sample in [0, 1] with density a x^(a - 1)."""
        return _draw(self, "power", (a,))

    def cauchy(self, loc: float = 0.0, scale: float = 1.0) -> float:
        """Cauchy sample, with median `loc` and quartiles `scale` away from it."""
        return _draw(self, "cauchy", (loc, scale))

    def laplace(self, loc: float = 0.0, scale: float = 1.0) -> float:
        """Laplace sample, with density proportional to exp(-|x - loc| / scale)."""
        return _draw(self, "laplace", (loc, scale))

    def logistic(self, loc: float = 0.0, scale: float = 1.0) -> float:
        """Logistic sample: P(X <= x) = 1 / (1 + exp((loc - x) / scale))."""
        return _draw(self, "logistic", (loc, scale))

    def gumbel(self, loc: float = 0.0, scale: float = 1.0) -> float:
        """Gumbel sample, the law of maxima: P(X <= x) = exp(-exp((loc - x) / scale))."""
        return _draw(self, "gumbel", (loc, scale))

    def triangular(self, left: float, mode: float, right: float) -> float:
        """A sample whose density rises from `left` to `mode` and falls to `right`, linearly."""
        return _draw(self, "triangular", (left, mode, right))

    def gamma(self, shape: float, scale: float = 1.0) -> float:
        """Gamma sample, with density proportional to x^(shape - 1) exp(-x / scale)."""
        return _draw(self, "gamma", (shape, scale))

    def beta(self, a: float, b: float) -> float:
        """Beta sample, with density proportional to x^(a - 1) (1 - x)^(b - 1)."""
        return _draw(self, "beta", (a, b))

    def chisquare(self, df: float) -> float:
        """Chi-square sample with `df` degrees of freedom."""
        return _draw(self, "chisquare", (df,))

    def noncentral_chisquare(self, df: float, nonc: float) -> float:
        """Noncentral chi-square sample, with mean df + nonc."""
        return _draw(self, "noncentral_chisquare", (df, nonc))

    def f(self, dfnum: float, dfden: float) -> float:
        """F sample: the ratio of two chi-squares, each over its degrees of freedom."""
        return _draw(self, "f", (dfnum, dfden))

    def noncentral_f(self, dfnum: float, dfden: float, nonc: float) -> float:
        """F sample whose numerator has noncentrality `nonc`."""
        return _draw(self, "noncentral_f", (dfnum, dfden, nonc))

    def pareto(self, a: float, minimum: float | None = None) -> float:
        """The Lomax form, or the classical one given a `minimum`."""
        return _draw(self, "pareto", (a, minimum))

    def standard_normal(self) -> float:
        """The same as `normal(0, 1)`."""
        return _draw(self, "standard_normal", (0.0, 1.0))

    def standard_exponential(self) -> float:
        """The same as `exponential(1)`."""
        return _draw(self, "standard_exponential", (1.0,))

    def standard_cauchy(self) -> float:
        """The same as `cauchy(0, 1)`."""
        return _draw(self, "standard_cauchy", (0.0, 1.0))

    def standard_gamma(self, shape: float) -> float:
        """The same as `gamma(shape, 1)`."""
        return _draw(self, "standard_gamma", (shape, 1.0))

    def bernoulli(self, p: float) -> int:
        """1 with probability `p`, else 0."""
        return _draw(self, "bernoulli", (p,))

    def binomial(self, n: int, p: float) -> int:
        """Successes in `n` trials that each succeed with probability `p`."""
        return _draw(self, "binomial", (n, p))

    def poisson(self, lam: float = 1.0) -> int:
        """Poisson count with mean `lam`."""
        return _draw(self, "poisson", (lam,))

    def negative_binomial(self, n: float, p: float) -> int:
        """Failures before the `n`th success."""
        return _draw(self, "negative_binomial", (n, p))

    def geometric(self, p: float) -> int:
        """Trials up to and including the first success."""
        return _draw(self, "geometric", (p,))

    def logseries(self, p: float) -> int:
        """A count from 1, with probability proportional to p^k / k."""
        return _draw(self, "logseries", (p,))

    def hypergeometric(self, ngood: int, nbad: int, nsample: int) -> int:
        """Good items among `nsample` drawn without replacement from `ngood` and `nbad`."""
        return _draw(self, "hypergeometric", (ngood, nbad, nsample))

    def zipf(self, a: float) -> int:
        """A count from 1 to 2^63 - 1, with probability proportional to k^-a."""
        return _draw(self, "zipf", (a,))

    def disk(self, radius: float = 1.0, inner: float = 0.0, center: Point | None = None) -> Point:
        """A point in a disk or a ring."""
        return _draw(self, "disk", (radius, inner, center))

    def ball(
        self, dim: int, radius: float = 1.0, inner: float = 0.0, center: Point | None = None
    ) -> Point:
        """A point in a ball or a shell. `dim` must be the constant 2 or 3."""
        return _draw(self, "ball", (radius, inner, center), dim)

    def sphere(self, dim: int, radius: float = 1.0, center: Point | None = None) -> Point:
        """A point on a circle or a sphere. `dim` must be the constant 2 or 3."""
        return _draw(self, "sphere", (radius, center), dim)

    def hemisphere(self, normal: Point = (0.0, 0.0, 1.0), cosine: bool = False) -> Point:
        """A unit vector on the side of `normal`."""
        return _draw(self, "hemisphere", (normal, cosine))

    def vonmises_fisher(self, mu: Point, kappa: float) -> Point:
        """A unit vector about `mu`, in 3 dimensions."""
        return _draw(self, "vonmises_fisher", (mu, kappa))

    def box(self, low: Point, high: Point) -> Point:
        """A point with low <= x < high in each coordinate."""
        return _draw(self, "box", (low, high))

    def triangle(self, vertices: tuple[Point, Point, Point]) -> Point:
        """A point in a triangle in 2 or 3 dimensions."""
        return _draw(self, "triangle", (vertices,))

    def sample(self, d: Any) -> Any:
        """A sample of a table, a discrete distribution of numbers, or a mixture of those."""
        return _draw(self, "sample", (d,))

    def choice(self, a: Any, p: Any = None) -> Any:
        """One of the items of an array or a tuple, or if `a` is an integer, one of `range(a)`.

        `p` has a probability for each, and is read in full at every draw. By default they are equal.
        """
        return _compound(self, "choice", a, p)

    def multivariate_normal(self, mean: Any, cov: Any) -> Any:
        """A normal vector: a tuple if `mean` and `cov` are tuples, and otherwise an array.

        `cov` may be singular. It is factorised at every draw.
        """
        return _compound(self, "multivariate_normal", mean, cov)

    def _weighted(self, count: int, p: Point) -> int:
        return _draw(self, "choice", (count, p))

    def _correlated(self, mean: Point, cov: tuple[Point, ...]) -> Point:
        return _draw(self, "multivariate_normal", (mean, cov))


class _Maker:
    """The stream number `i` of a key from `Generator.key`. All pairs give independent streams.

    It works in `@njit`, `prange` and `@cuda.jit` code and in plain Python, with the same values.
    In plain Python it also takes `simulate`'s `design`, to replay one of its trials.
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


stream = _Maker()
streams.register(Stream, _draw)
