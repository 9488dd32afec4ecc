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
        """Draw one float that is uniform in the unit interval.

        It is a multiple of 2^-53.

        Parameters
        ----------
        interval : {"[0,1)", "(0,1)", "(0,1]", "[0,1]"}
            Which ends of the interval can occur. It must be a constant.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).random(), 3)
        0.311
        """
        return _draw(self, "random", (), interval)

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

    def uniform(self, low: float = 0.0, high: float = 1.0) -> float:
        """Draw one float that is uniform from `low` up to `high`.

        The density is 1 / (high - low). Rounding never gives `high`, unless it equals `low`.

        Parameters
        ----------
        low : float
            The lower end, which can occur. It is finite.
        high : float
            The upper end, at least `low`. The difference of the two must be finite.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).uniform(-1.0, 2.0), 3)
        -0.067
        """
        return _draw(self, "uniform", (low, high))

    def normal(self, loc: float = 0.0, scale: float = 1.0) -> float:
        """Draw one sample of the normal distribution.

        The density is exp(-z^2 / 2) / (scale sqrt(2 pi)), where z = (x - loc) / scale.

        Parameters
        ----------
        loc : float
            The mean, any finite number.
        scale : float
            The standard deviation, finite and at least 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).normal(10.0, 2.0), 3)
        9.139
        """
        return _draw(self, "normal", (loc, scale))

    def lognormal(self, mean: float = 0.0, sigma: float = 1.0) -> float:
        """Draw one sample of the lognormal distribution.

        A sample is exp(mean + sigma Z), where Z is standard normal.

        Parameters
        ----------
        mean : float
            The mean of the logarithm, any finite number.
        sigma : float
            The standard deviation of the logarithm, finite and at least 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).lognormal(0.0, 0.5), 3)
        0.806
        """
        return _draw(self, "lognormal", (mean, sigma))

    def truncated_normal(
        self, low: float, high: float, loc: float = 0.0, scale: float = 1.0
    ) -> float:
        """Draw one sample of a normal distribution, given that the sample lies between two bounds.

        From `low` to `high` the density is proportional to exp(-z^2 / 2), where z = (x - loc) /
        scale. The bounds are in the data's own units, unlike SciPy's, and may be far in a tail.

        Parameters
        ----------
        low : float
            The lower bound, which may be minus infinity.
        high : float
            The upper bound, at least `low`. It may be infinite.
        loc : float
            The mean before truncation, any finite number.
        scale : float
            The standard deviation before truncation, finite and above 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).truncated_normal(1.0, 2.0), 3)
        1.184
        """
        return _draw(self, "truncated_normal", (low, high, loc, scale))

    def standard_t(self, df: float) -> float:
        """Draw one sample of Student's t distribution.

        The density is proportional to (1 + x^2 / df)^(-(df + 1) / 2).

        Parameters
        ----------
        df : float
            The degrees of freedom, above 0. Infinity gives the standard normal distribution.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).standard_t(5.0), 3)
        0.796
        """
        return _draw(self, "standard_t", (df,))

    def stable(self, alpha: float, beta: float, loc: float = 0.0, scale: float = 1.0) -> float:
        """Draw one sample of Lévy's stable distribution.

        With loc = 0 and scale = 1, the characteristic function is exp(-|t|^alpha (1 - i beta
        sign(t) w)). Here w is tan(pi alpha / 2), or -2 log|t| / pi if alpha is 1. This
        parametrisation is called S1, and is the default of `scipy.stats.levy_stable`. As alpha
        nears 1 the bulk moves away from `loc` by beta scale tan(pi alpha / 2), and at 1 it is back.

        Parameters
        ----------
        alpha : float
            The index, above 0 and at most 2. With 2, the distribution is normal with variance 2
            scale^2.
        beta : float
            The skewness, from -1 to 1.
        loc : float
            The location, any finite number.
        scale : float
            The scale, finite and above 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).stable(1.5, 0.5), 3)
        0.968
        """
        return _draw(self, "stable", (alpha, beta, loc, scale))

    def loggamma(self, shape: float) -> float:
        """Draw the logarithm of a standard gamma variate.

        The density is exp(shape x - exp(x)) / Gamma(shape). Samples stay accurate for tiny shapes,
        where the gamma variate itself would round to 0.

        Parameters
        ----------
        shape : float
            The shape, finite and above 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).loggamma(0.001), 3)
        -11.846
        """
        return _draw(self, "loggamma", (shape,))

    def wald(self, mean: float, scale: float) -> float:
        """Draw one sample of the Wald, or inverse Gaussian, distribution.

        For x > 0 the density is proportional to x^(-3/2) exp(-scale (x - mean)^2 / (2 mean^2 x)).
        The variance is mean^3 / scale.

        Parameters
        ----------
        mean : float
            The mean, finite and above 0.
        scale : float
            The shape parameter, which NumPy calls the scale. It is finite and above 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).wald(1.0, 2.0), 3)
        0.738
        """
        return _draw(self, "wald", (mean, scale))

    def vonmises(self, mu: float, kappa: float) -> float:
        """Draw one angle from the von Mises distribution.

        From -pi to pi the density is proportional to exp(kappa cos(x - mu)).

        Parameters
        ----------
        mu : float
            The likeliest angle in radians, any finite number.
        kappa : float
            The concentration, finite and at least 0. With 0, all angles are equally likely.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).vonmises(0.0, 4.0), 3)
        -0.152
        """
        return _draw(self, "vonmises", (mu, kappa))

    def exponential(self, scale: float = 1.0) -> float:
        """Draw one sample of the exponential distribution.

        For x > 0 the density is exp(-x / scale) / scale.

        Parameters
        ----------
        scale : float
            The mean, which is 1 over the rate. It is at least 0, and may be infinite.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).exponential(2.0), 3)
        0.873
        """
        return _draw(self, "exponential", (scale,))

    def rayleigh(self, scale: float = 1.0) -> float:
        """Draw one sample of the Rayleigh distribution.

        For x > 0, P(X > x) = exp(-x^2 / (2 scale^2)).

        Parameters
        ----------
        scale : float
            The mode, finite and at least 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).rayleigh(2.0), 3)
        1.869
        """
        return _draw(self, "rayleigh", (scale,))

    def weibull(self, a: float, scale: float = 1.0) -> float:
        """Draw one sample of the Weibull distribution.

        For x > 0, P(X > x) = exp(-(x / scale)^a). The scale is 1 unless it is given.

        Parameters
        ----------
        a : float
            The shape, finite and at least 0. With 0, every sample is 0.
        scale : float
            The scale, finite and above 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).weibull(1.5), 3)
        0.575
        """
        return _draw(self, "weibull", (a, scale))

    def power(self, a: float) -> float:
        """Draw one sample of the power distribution.

        From 0 to 1 the density is a x^(a - 1).

        Parameters
        ----------
        a : float
            The exponent, finite and above 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).power(2.5), 3)
        0.84
        """
        return _draw(self, "power", (a,))

    def cauchy(self, loc: float = 0.0, scale: float = 1.0) -> float:
        """Draw one sample of the Cauchy distribution.

        The density is 1 / (pi scale (1 + z^2)), where z = (x - loc) / scale.

        Parameters
        ----------
        loc : float
            The median, any finite number.
        scale : float
            The distance from the median to either quartile, finite and at least 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).cauchy(5.0, 0.1), 3)
        4.969
        """
        return _draw(self, "cauchy", (loc, scale))

    def laplace(self, loc: float = 0.0, scale: float = 1.0) -> float:
        """Draw one sample of the Laplace, or double exponential, distribution.

        The density is exp(-|x - loc| / scale) / (2 scale).

        Parameters
        ----------
        loc : float
            The mean, any finite number.
        scale : float
            The mean distance from `loc`, finite and at least 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).laplace(0.0, 2.0), 3)
        -2.335
        """
        return _draw(self, "laplace", (loc, scale))

    def logistic(self, loc: float = 0.0, scale: float = 1.0) -> float:
        """Draw one sample of the logistic distribution.

        Its CDF is P(X <= x) = 1 / (1 + exp((loc - x) / scale)).

        Parameters
        ----------
        loc : float
            The mean, any finite number.
        scale : float
            The scale, finite and at least 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).logistic(0.0, 2.0), 3)
        -1.589
        """
        return _draw(self, "logistic", (loc, scale))

    def gumbel(self, loc: float = 0.0, scale: float = 1.0) -> float:
        """Draw one sample of the Gumbel distribution of maxima.

        Its CDF is P(X <= x) = exp(-exp((loc - x) / scale)).

        Parameters
        ----------
        loc : float
            The mode, any finite number.
        scale : float
            The scale, finite and at least 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).gumbel(0.0, 2.0), 3)
        1.658
        """
        return _draw(self, "gumbel", (loc, scale))

    def triangular(self, left: float, mode: float, right: float) -> float:
        """Draw one sample of the triangular distribution.

        The density rises in a straight line from 0 at `left` to its peak at `mode`, and falls to 0
        at `right`.

        Parameters
        ----------
        left : float
            The lower end, any finite number.
        mode : float
            The place of the peak, from `left` to `right`.
        right : float
            The upper end, above `left`. The difference of the two must be finite.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).triangular(0.0, 1.0, 3.0), 3)
        0.966
        """
        return _draw(self, "triangular", (left, mode, right))

    def gamma(self, shape: float, scale: float = 1.0) -> float:
        """Draw one sample of the gamma distribution.

        For x > 0 the density is proportional to x^(shape - 1) exp(-x / scale). The mean is shape
        times scale.

        Parameters
        ----------
        shape : float
            The shape, finite and at least 0. With 0, every sample is 0.
        scale : float
            The scale, which is 1 over the rate. It is finite and at least 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).gamma(2.5, 2.0), 3)
        3.186
        """
        return _draw(self, "gamma", (shape, scale))

    def beta(self, a: float, b: float) -> float:
        """Draw one sample of the beta distribution.

        From 0 to 1 the density is proportional to x^(a - 1) (1 - x)^(b - 1). The mean is a / (a +
        b).

        Parameters
        ----------
        a, b : float
            The two shapes, finite and above 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).beta(2.0, 5.0), 3)
        0.199
        """
        return _draw(self, "beta", (a, b))

    def chisquare(self, df: float) -> float:
        """Draw one sample of the chi-square distribution.

        For x > 0 the density is proportional to x^(df / 2 - 1) exp(-x / 2).

        Parameters
        ----------
        df : float
            The degrees of freedom, finite and above 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).chisquare(4.0), 3)
        2.341
        """
        return _draw(self, "chisquare", (df,))

    def noncentral_chisquare(self, df: float, nonc: float) -> float:
        """Draw one sample of the noncentral chi-square distribution.

        For whole `df`, a sample is the sum of the squares of that many normal variates with
        variance 1. The mean is df + nonc.

        Parameters
        ----------
        df : float
            The degrees of freedom, finite and above 0.
        nonc : float
            The noncentrality: the sum of the squares of the variates' means. It is finite and at
            least 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).noncentral_chisquare(4.0, 3.0), 3)
        4.61
        """
        return _draw(self, "noncentral_chisquare", (df, nonc))

    def f(self, dfnum: float, dfden: float) -> float:
        """Draw one sample of the F distribution.

        A sample is (U / dfnum) / (V / dfden), where U and V are independent chi-square variates.

        Parameters
        ----------
        dfnum, dfden : float
            The degrees of freedom of U and of V, finite and above 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).f(5.0, 8.0), 3)
        0.686
        """
        return _draw(self, "f", (dfnum, dfden))

    def noncentral_f(self, dfnum: float, dfden: float, nonc: float) -> float:
        """Draw one sample of the noncentral F distribution.

        A sample is (U / dfnum) / (V / dfden), where U is noncentral chi-square and V is an
        independent chi-square variate.

        Parameters
        ----------
        dfnum, dfden : float
            The degrees of freedom of U and of V, finite and above 0.
        nonc : float
            The noncentrality of U, finite and at least 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).noncentral_f(5.0, 8.0, 3.0), 3)
        1.978
        """
        return _draw(self, "noncentral_f", (dfnum, dfden, nonc))

    def pareto(self, a: float, minimum: float | None = None) -> float:
        """Draw one sample of the Pareto distribution.

        By default it has NumPy's form, also called Lomax, which starts at 0: P(X > x) = (1 + x)^-a.
        The classical form starts at a minimum: P(X > x) = (x / minimum)^-a.

        Parameters
        ----------
        a : float
            The shape, finite and above 0.
        minimum : float, optional
            If it is given, the least value of the classical form. It is finite and above 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).pareto(3.0), 3)
        0.157
        """
        return _draw(self, "pareto", (a, minimum))

    def standard_normal(self) -> float:
        """Draw one sample of the normal distribution with mean 0 and standard deviation 1.

        The density is exp(-x^2 / 2) / sqrt(2 pi). The values are those of `normal(0, 1)`.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).standard_normal(), 3)
        -0.43
        """
        return _draw(self, "standard_normal", (0.0, 1.0))

    def standard_exponential(self) -> float:
        """Draw one sample of the exponential distribution with mean 1.

        For x > 0 the density is exp(-x). The values are those of `exponential(1)`.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).standard_exponential(), 3)
        0.437
        """
        return _draw(self, "standard_exponential", (1.0,))

    def standard_cauchy(self) -> float:
        """Draw one sample of the Cauchy distribution with median 0 and quartiles -1 and 1.

        The density is 1 / (pi (1 + x^2)). The values are those of `cauchy(0, 1)`.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).standard_cauchy(), 3)
        -0.306
        """
        return _draw(self, "standard_cauchy", (0.0, 1.0))

    def standard_gamma(self, shape: float) -> float:
        """Draw one sample of the gamma distribution with scale 1.

        For x > 0 the density is x^(shape - 1) exp(-x) / Gamma(shape). The values are those of
        `gamma(shape, 1)`.

        Parameters
        ----------
        shape : float
            The shape, finite and at least 0. With 0, every sample is 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).standard_gamma(2.5), 3)
        1.593
        """
        return _draw(self, "standard_gamma", (shape, 1.0))

    def bernoulli(self, p: float) -> int:
        """Draw 1 with probability `p`, and otherwise 0.

        Parameters
        ----------
        p : float
            The probability of a 1, from 0 to 1.

        Returns
        -------
        int
            The sample.

        Examples
        --------
        >>> nrng.stream(1, 0).bernoulli(0.3)
        0
        """
        return _draw(self, "bernoulli", (p,))

    def binomial(self, n: int, p: float) -> int:
        """Draw the number of successes in `n` independent trials.

        P(X = k) = C(n, k) p^k (1 - p)^(n - k), where C is the binomial coefficient.

        Parameters
        ----------
        n : int
            The number of trials, from 0 to 2^63 - 1.
        p : float
            The probability that each succeeds, from 0 to 1.

        Returns
        -------
        int
            The sample.

        Examples
        --------
        >>> nrng.stream(1, 0).binomial(20, 0.3)
        5
        """
        return _draw(self, "binomial", (n, p))

    def poisson(self, lam: float = 1.0) -> int:
        """Draw one sample of the Poisson distribution.

        P(X = k) = lam^k exp(-lam) / k!.

        Parameters
        ----------
        lam : float
            The mean, from 0 to 9.2e18.

        Returns
        -------
        int
            The sample.

        Examples
        --------
        >>> nrng.stream(1, 0).poisson(4.0)
        3
        """
        return _draw(self, "poisson", (lam,))

    def negative_binomial(self, n: float, p: float) -> int:
        """Draw the number of failures before the `n`th success.

        P(X = k) = Gamma(k + n) / (Gamma(n) k!) p^n (1 - p)^k. The mean is n (1 - p) / p, and must
        be well below 2^63.

        Parameters
        ----------
        n : float
            The number of successes, finite and above 0. It need not be whole.
        p : float
            The probability that each trial succeeds, above 0 and at most 1.

        Returns
        -------
        int
            The sample.

        Examples
        --------
        >>> nrng.stream(1, 0).negative_binomial(5.0, 0.4)
        2
        """
        return _draw(self, "negative_binomial", (n, p))

    def geometric(self, p: float) -> int:
        """Draw the number of trials up to and including the first success.

        For k >= 1, P(X = k) = (1 - p)^(k - 1) p.

        Parameters
        ----------
        p : float
            The probability that each trial succeeds, above 0 and at most 1.

        Returns
        -------
        int
            The sample.

        Examples
        --------
        >>> nrng.stream(1, 0).geometric(0.3)
        2
        """
        return _draw(self, "geometric", (p,))

    def logseries(self, p: float) -> int:
        """Draw one sample of the logarithmic series distribution.

        For k >= 1, P(X = k) is proportional to p^k / k.

        Parameters
        ----------
        p : float
            The ratio of the series, at least 0 and below 1.

        Returns
        -------
        int
            The sample.

        Examples
        --------
        >>> nrng.stream(1, 0).logseries(0.9)
        1
        """
        return _draw(self, "logseries", (p,))

    def hypergeometric(self, ngood: int, nbad: int, nsample: int) -> int:
        """Draw the number of good items in a sample that is taken without replacement.

        P(X = k) = C(ngood, k) C(nbad, nsample - k) / C(ngood + nbad, nsample), where C is the
        binomial coefficient.

        Parameters
        ----------
        ngood, nbad : int
            How many good and bad items there are. Each is at least 0, and their sum is below 2^63.
        nsample : int
            How many items are taken, from 0 to ngood + nbad.

        Returns
        -------
        int
            The sample.

        Examples
        --------
        >>> nrng.stream(1, 0).hypergeometric(30, 70, 20)
        5
        """
        return _draw(self, "hypergeometric", (ngood, nbad, nsample))

    def zipf(self, a: float) -> int:
        """Draw one sample of the Zipf, or zeta, distribution.

        For k from 1 to 2^63 - 1, P(X = k) is proportional to k^-a.

        Parameters
        ----------
        a : float
            The exponent, finite and above 1.

        Returns
        -------
        int
            The sample.

        Examples
        --------
        >>> nrng.stream(1, 0).zipf(2.0)
        1
        """
        return _draw(self, "zipf", (a,))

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


stream = _Maker()
streams.register(Stream, _draw)
