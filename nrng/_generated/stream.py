# scripts/generate.py writes this file from nrng/_samplers. Change those, and run it.
# ruff: noqa
# fmt: off
from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike, DTypeLike

from .._arguments.conversion import Size
from .._runtime.stream_draw import _stored


class NumberMethods:
    __slots__ = ()
    _quick: Any
    _state: Any

    def random(self, interval: str = "[0,1)", size: Size = None, dtype: DTypeLike | None = None, out: Any = None) -> Any:
        """Draw floats that are uniform in the unit interval.

        A float64 is a multiple of 2^-53.

        Parameters
        ----------
        interval : {"[0,1)", "(0,1)", "(0,1]", "[0,1]"}
            Which ends of the interval can occur.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.
        dtype : {float64, float32}, optional
            A float32 is the float64 sample, rounded.
        out : ndarray, optional
            An array to fill and return.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).random(), 3)
        0.311
        """
        x = self._quick.random(self._state, size if out is None else out.shape)
        return x if dtype is None and out is None else _stored(x, dtype, out)

    def uniform(self, low: ArrayLike = 0.0, high: ArrayLike = 1.0, size: Size = None) -> Any:
        """Draw floats that are uniform from `low` up to `high`.

        The density is 1 / (high - low). Rounding never gives `high`, unless it equals `low`.

        Parameters
        ----------
        low : float or array_like
            The lower end, which can occur. It is finite.
        high : float or array_like
            The upper end, at least `low`. The difference of the two must be finite.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).uniform(-1, 2), 3)
        -0.067
        """
        return self._quick.uniform(self._state, size, low, high)

    def normal(self, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, size: Size = None) -> Any:
        """Draw from the normal distribution.

        The density is exp(-z^2 / 2) / (scale sqrt(2 pi)), where z = (x - loc) / scale.

        Parameters
        ----------
        loc : float or array_like
            The mean, any finite number.
        scale : float or array_like
            The standard deviation, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).normal(10, 2), 3)
        9.139
        """
        return self._quick.normal(self._state, size, loc, scale)

    def standard_normal(self, size: Size = None, dtype: DTypeLike | None = None, out: Any = None) -> Any:
        """Draw from the normal distribution with mean 0 and standard deviation 1.

        The density is exp(-x^2 / 2) / sqrt(2 pi). The values are those of `normal(0, 1)`.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.
        dtype : {float64, float32}, optional
            A float32 is the float64 sample, rounded.
        out : ndarray, optional
            An array to fill and return.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).standard_normal(), 3)
        -0.43
        """
        x = self._quick.standard_normal(self._state, size if out is None else out.shape, 0.0, 1.0)
        return x if dtype is None and out is None else _stored(x, dtype, out)

    def lognormal(self, mean: ArrayLike = 0.0, sigma: ArrayLike = 1.0, size: Size = None) -> Any:
        """Draw from the lognormal distribution.

        A sample is exp(mean + sigma Z), where Z is standard normal.

        Parameters
        ----------
        mean : float or array_like
            The mean of the logarithm, any finite number.
        sigma : float or array_like
            The standard deviation of the logarithm, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).lognormal(0, 0.5), 3)
        0.806
        """
        return self._quick.lognormal(self._state, size, mean, sigma)

    def truncated_normal(self, low: ArrayLike, high: ArrayLike, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, size: Size = None) -> Any:
        """Draw from a normal distribution, given that the sample lies between two bounds.

        From `low` to `high` the density is proportional to exp(-z^2 / 2), where z = (x - loc) /
        scale. The bounds are in the data's own units, unlike SciPy's, and may be far in a tail.

        Parameters
        ----------
        low : float or array_like
            The lower bound, which may be minus infinity.
        high : float or array_like
            The upper bound, at least `low`. It may be infinite.
        loc : float or array_like
            The mean before truncation, any finite number.
        scale : float or array_like
            The standard deviation before truncation, finite and above 0.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).truncated_normal(38, np.inf), 3)
        38.01
        """
        return self._quick.truncated_normal(self._state, size, low, high, loc, scale)

    def standard_t(self, df: ArrayLike, size: Size = None) -> Any:
        """Draw from Student's t distribution.

        The density is proportional to (1 + x^2 / df)^(-(df + 1) / 2).

        Parameters
        ----------
        df : float or array_like
            The degrees of freedom, above 0. Infinity gives the standard normal distribution.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).standard_t(5), 3)
        0.796
        """
        return self._quick.standard_t(self._state, size, df)

    def stable(self, alpha: ArrayLike, beta: ArrayLike, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, form: str = "S1", size: Size = None) -> Any:
        """Draw from Lévy's stable distribution.

        With loc = 0 and scale = 1, the characteristic function is exp(-|t|^alpha (1 - i beta
        sign(t) w)). Here w is tan(pi alpha / 2), or -2 log|t| / pi if alpha is 1. This
        parametrisation is called S1, and is the default of `scipy.stats.levy_stable`. As alpha
        nears 1 the bulk moves away from `loc` by beta scale tan(pi alpha / 2), and at 1 it is back.

        Parameters
        ----------
        alpha : float or array_like
            The index, above 0 and at most 2. With 2, the distribution is normal with variance 2
            scale^2.
        beta : float or array_like
            The skewness, from -1 to 1.
        loc : float or array_like
            The location, any finite number.
        scale : float or array_like
            The scale, finite and above 0.
        form : {"S1", "S0"}
            Nolan's form "S0" takes that move away, so that the law is continuous in alpha. It is
            loc + scale X for all parameters, where X has loc = 0 and scale = 1.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).stable(1.5, 0.5), 3)
        0.968
        """
        if form == "S0":
            return self._quick.stable__S0(self._state, size, alpha, beta, loc, scale)
        if form != "S1":
            raise ValueError("stable: form must be one of S1, S0")
        return self._quick.stable(self._state, size, alpha, beta, loc, scale)

    def wald(self, mean: ArrayLike, scale: ArrayLike, size: Size = None) -> Any:
        """Draw from the Wald, or inverse Gaussian, distribution.

        For x > 0 the density is proportional to x^(-3/2) exp(-scale (x - mean)^2 / (2 mean^2 x)).
        The variance is mean^3 / scale.

        Parameters
        ----------
        mean : float or array_like
            The mean, finite and above 0.
        scale : float or array_like
            The shape parameter, which NumPy calls the scale. It is finite and above 0.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).wald(1, 2), 3)
        0.738
        """
        return self._quick.wald(self._state, size, mean, scale)

    def vonmises(self, mu: ArrayLike, kappa: ArrayLike, size: Size = None) -> Any:
        """Draw angles from the von Mises distribution.

        From -pi to pi the density is proportional to exp(kappa cos(x - mu)).

        Parameters
        ----------
        mu : float or array_like
            The likeliest angle in radians, any finite number.
        kappa : float or array_like
            The concentration, finite and at least 0. With 0, all angles are equally likely.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).vonmises(0, 4), 3)
        -0.152
        """
        return self._quick.vonmises(self._state, size, mu, kappa)

    def exponential(self, scale: ArrayLike = 1.0, size: Size = None) -> Any:
        """Draw from the exponential distribution.

        For x > 0 the density is exp(-x / scale) / scale.

        Parameters
        ----------
        scale : float or array_like
            The mean, which is 1 over the rate. It is at least 0, and may be infinite.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).exponential(2), 3)
        0.873
        """
        return self._quick.exponential(self._state, size, scale)

    def standard_exponential(self, size: Size = None, dtype: DTypeLike | None = None, method: str = "zig", out: Any = None) -> Any:
        """Draw from the exponential distribution with mean 1.

        For x > 0 the density is exp(-x). The values are those of `exponential(1)`.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.
        dtype : {float64, float32}, optional
            A float32 is the float64 sample, rounded.
        method : {"zig", "inv"}
            In edition 1, both invert the CDF. In edition 2, "zig" is a ziggurat for float64.
        out : ndarray, optional
            An array to fill and return.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).standard_exponential(), 3)
        0.437
        """
        x = self._quick.standard_exponential(self._state, size if out is None else out.shape, 1.0)
        return x if dtype is None and out is None else _stored(x, dtype, out)

    def rayleigh(self, scale: ArrayLike = 1.0, size: Size = None) -> Any:
        """Draw from the Rayleigh distribution.

        For x > 0, P(X > x) = exp(-x^2 / (2 scale^2)).

        Parameters
        ----------
        scale : float or array_like
            The mode, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).rayleigh(2), 3)
        1.869
        """
        return self._quick.rayleigh(self._state, size, scale)

    def weibull(self, a: ArrayLike, scale: ArrayLike = 1.0, size: Size = None) -> Any:
        """Draw from the Weibull distribution.

        For x > 0, P(X > x) = exp(-x^a).

        Parameters
        ----------
        a : float or array_like
            The shape, finite and at least 0. With 0, every sample is 0.
        scale : float or array_like
            The scale, by which each sample is multiplied. It is finite and above 0.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).weibull(1.5), 3)
        0.575
        """
        return self._quick.weibull(self._state, size, a, scale)

    def pareto(self, a: ArrayLike, minimum: ArrayLike | None = None, size: Size = None) -> Any:
        """Draw from the Pareto distribution.

        It has NumPy's form, also called Lomax, which starts at 0: P(X > x) = (1 + x)^-a.

        Parameters
        ----------
        a : float or array_like
            The shape, finite and above 0.
        minimum : float or array_like, optional
            If it is given, the least value of the classical form, which has P(X > x) = (x /
            minimum)^-a. It is finite and above 0.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).pareto(3), 3)
        0.157
        """
        return self._quick.pareto(self._state, size, a)

    def power(self, a: ArrayLike, size: Size = None) -> Any:
        """Draw from the power distribution.

        From 0 to 1 the density is a x^(a - 1).

        Parameters
        ----------
        a : float or array_like
            The exponent, finite and above 0.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).power(2.5), 3)
        0.84
        """
        return self._quick.power(self._state, size, a)

    def cauchy(self, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, size: Size = None) -> Any:
        """Draw from the Cauchy distribution.

        The density is 1 / (pi scale (1 + z^2)), where z = (x - loc) / scale.

        Parameters
        ----------
        loc : float or array_like
            The median, any finite number.
        scale : float or array_like
            The distance from the median to either quartile, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).cauchy(5, 0.1), 3)
        4.969
        """
        return self._quick.cauchy(self._state, size, loc, scale)

    def standard_cauchy(self, size: Size = None) -> Any:
        """Draw from the Cauchy distribution with median 0 and quartiles -1 and 1.

        The density is 1 / (pi (1 + x^2)). The values are those of `cauchy(0, 1)`.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).standard_cauchy(), 3)
        -0.306
        """
        return self._quick.standard_cauchy(self._state, size, 0.0, 1.0)

    def laplace(self, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, size: Size = None) -> Any:
        """Draw from the Laplace, or double exponential, distribution.

        The density is exp(-|x - loc| / scale) / (2 scale).

        Parameters
        ----------
        loc : float or array_like
            The mean, any finite number.
        scale : float or array_like
            The mean distance from `loc`, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).laplace(0, 2), 3)
        -2.335
        """
        return self._quick.laplace(self._state, size, loc, scale)

    def logistic(self, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, size: Size = None) -> Any:
        """Draw from the logistic distribution.

        Its CDF is P(X <= x) = 1 / (1 + exp((loc - x) / scale)).

        Parameters
        ----------
        loc : float or array_like
            The mean, any finite number.
        scale : float or array_like
            The scale, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).logistic(0, 2), 3)
        -1.589
        """
        return self._quick.logistic(self._state, size, loc, scale)

    def loglogistic(self, shape: ArrayLike, scale: ArrayLike = 1.0, size: Size = None) -> Any:
        """Draw from the log-logistic, or Fisk, distribution.

        For x > 0, P(X <= x) = 1 / (1 + (x / scale)^-shape).

        Parameters
        ----------
        shape : float or array_like
            The shape, finite and above 0. The mean is finite only if it is above 1.
        scale : float or array_like
            The median, finite and above 0.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).loglogistic(3, 2), 3)
        1.535
        """
        return self._quick.loglogistic(self._state, size, shape, scale)

    def gumbel(self, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, size: Size = None) -> Any:
        """Draw from the Gumbel distribution of maxima.

        Its CDF is P(X <= x) = exp(-exp((loc - x) / scale)).

        Parameters
        ----------
        loc : float or array_like
            The mode, any finite number.
        scale : float or array_like
            The scale, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).gumbel(0, 2), 3)
        1.658
        """
        return self._quick.gumbel(self._state, size, loc, scale)

    def triangular(self, left: ArrayLike, mode: ArrayLike, right: ArrayLike, size: Size = None) -> Any:
        """Draw from the triangular distribution.

        The density rises in a straight line from 0 at `left` to its peak at `mode`, and falls to 0
        at `right`.

        Parameters
        ----------
        left : float or array_like
            The lower end, any finite number.
        mode : float or array_like
            The place of the peak, from `left` to `right`.
        right : float or array_like
            The upper end, above `left`. The difference of the two must be finite.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).triangular(0, 1, 3), 3)
        0.966
        """
        return self._quick.triangular(self._state, size, left, mode, right)

    def gamma(self, shape: ArrayLike, scale: ArrayLike = 1.0, size: Size = None) -> Any:
        """Draw from the gamma distribution.

        For x > 0 the density is proportional to x^(shape - 1) exp(-x / scale). The mean is shape
        times scale.

        Parameters
        ----------
        shape : float or array_like
            The shape, finite and at least 0. With 0, every sample is 0.
        scale : float or array_like
            The scale, which is 1 over the rate. It is finite and at least 0.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).gamma(2.5, 2), 3)
        3.186
        """
        return self._quick.gamma(self._state, size, shape, scale)

    def standard_gamma(self, shape: ArrayLike, size: Size = None, dtype: DTypeLike | None = None, out: Any = None) -> Any:
        """Draw from the gamma distribution with scale 1.

        For x > 0 the density is x^(shape - 1) exp(-x) / Gamma(shape). The values are those of
        `gamma(shape, 1)`.

        Parameters
        ----------
        shape : float or array_like
            The shape, finite and at least 0. With 0, every sample is 0.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.
        dtype : {float64, float32}, optional
            A float32 is the float64 sample, rounded.
        out : ndarray, optional
            An array to fill and return.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).standard_gamma(2.5), 3)
        1.593
        """
        x = self._quick.standard_gamma(self._state, size if out is None else out.shape, shape, 1.0)
        return x if dtype is None and out is None else _stored(x, dtype, out)

    def loggamma(self, shape: ArrayLike, size: Size = None) -> Any:
        """Draw the logarithm of a standard gamma variate.

        The density is exp(shape x - exp(x)) / Gamma(shape). Samples stay accurate for tiny shapes,
        where the gamma variate itself would round to 0.

        Parameters
        ----------
        shape : float or array_like
            The shape, finite and above 0.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).loggamma(1e-3), 3)
        -11.846
        """
        return self._quick.loggamma(self._state, size, shape)

    def beta(self, a: ArrayLike, b: ArrayLike, size: Size = None) -> Any:
        """Draw from the beta distribution.

        From 0 to 1 the density is proportional to x^(a - 1) (1 - x)^(b - 1). The mean is a / (a +
        b).

        Parameters
        ----------
        a, b : float or array_like
            The two shapes, finite and above 0.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).beta(2, 5), 3)
        0.199
        """
        return self._quick.beta(self._state, size, a, b)

    def chisquare(self, df: ArrayLike, size: Size = None) -> Any:
        """Draw from the chi-square distribution.

        For x > 0 the density is proportional to x^(df / 2 - 1) exp(-x / 2).

        Parameters
        ----------
        df : float or array_like
            The degrees of freedom, finite and above 0.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).chisquare(4), 3)
        2.341
        """
        return self._quick.chisquare(self._state, size, df)

    def noncentral_chisquare(self, df: ArrayLike, nonc: ArrayLike, size: Size = None) -> Any:
        """Draw from the noncentral chi-square distribution.

        For whole `df`, a sample is the sum of the squares of that many normal variates with
        variance 1. The mean is df + nonc.

        Parameters
        ----------
        df : float or array_like
            The degrees of freedom, finite and above 0.
        nonc : float or array_like
            The noncentrality: the sum of the squares of the variates' means. It is finite and at
            least 0.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).noncentral_chisquare(4, 3), 3)
        4.61
        """
        return self._quick.noncentral_chisquare(self._state, size, df, nonc)

    def f(self, dfnum: ArrayLike, dfden: ArrayLike, size: Size = None) -> Any:
        """Draw from the F distribution.

        A sample is (U / dfnum) / (V / dfden), where U and V are independent chi-square variates.

        Parameters
        ----------
        dfnum, dfden : float or array_like
            The degrees of freedom of U and of V, finite and above 0.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).f(5, 8), 3)
        0.686
        """
        return self._quick.f(self._state, size, dfnum, dfden)

    def noncentral_f(self, dfnum: ArrayLike, dfden: ArrayLike, nonc: ArrayLike, size: Size = None) -> Any:
        """Draw from the noncentral F distribution.

        A sample is (U / dfnum) / (V / dfden), where U is noncentral chi-square and V is an
        independent chi-square variate.

        Parameters
        ----------
        dfnum, dfden : float or array_like
            The degrees of freedom of U and of V, finite and above 0.
        nonc : float or array_like
            The noncentrality of U, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> round(nrng.stream(1, 0).noncentral_f(5, 8, 3), 3)
        1.978
        """
        return self._quick.noncentral_f(self._state, size, dfnum, dfden, nonc)

    def bernoulli(self, p: ArrayLike, size: Size = None) -> Any:
        """Draw 1 with probability `p`, and otherwise 0.

        Parameters
        ----------
        p : float or array_like
            The probability of a 1, from 0 to 1.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.stream(1, 0).bernoulli(0.3)
        0
        """
        return self._quick.bernoulli(self._state, size, p)

    def poisson(self, lam: ArrayLike = 1.0, size: Size = None) -> Any:
        """Draw from the Poisson distribution.

        P(X = k) = lam^k exp(-lam) / k!.

        Parameters
        ----------
        lam : float or array_like
            The mean, from 0 to 9.2e18.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.stream(1, 0).poisson(4)
        3
        """
        return self._quick.poisson(self._state, size, lam)

    def binomial(self, n: ArrayLike, p: ArrayLike, size: Size = None) -> Any:
        """Draw the number of successes in `n` independent trials.

        P(X = k) = C(n, k) p^k (1 - p)^(n - k), where C is the binomial coefficient.

        Parameters
        ----------
        n : int or array_like
            The number of trials, from 0 to 2^63 - 1.
        p : float or array_like
            The probability that each succeeds, from 0 to 1.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.stream(1, 0).binomial(20, 0.3)
        5
        """
        return self._quick.binomial(self._state, size, n, p)

    def hypergeometric(self, ngood: ArrayLike, nbad: ArrayLike, nsample: ArrayLike, size: Size = None) -> Any:
        """Draw the number of good items in a sample that is taken without replacement.

        P(X = k) = C(ngood, k) C(nbad, nsample - k) / C(ngood + nbad, nsample), where C is the
        binomial coefficient.

        Parameters
        ----------
        ngood, nbad : int or array_like
            How many good and bad items there are. Each is at least 0, and their sum is below 2^63.
        nsample : int or array_like
            How many items are taken, from 0 to ngood + nbad.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.stream(1, 0).hypergeometric(30, 70, 20)
        5
        """
        return self._quick.hypergeometric(self._state, size, ngood, nbad, nsample)

    def negative_binomial(self, n: ArrayLike, p: ArrayLike, size: Size = None) -> Any:
        """Draw the number of failures before the `n`th success.

        P(X = k) = Gamma(k + n) / (Gamma(n) k!) p^n (1 - p)^k. The mean is n (1 - p) / p, and must
        be well below 2^63.

        Parameters
        ----------
        n : float or array_like
            The number of successes, finite and above 0. It need not be whole.
        p : float or array_like
            The probability that each trial succeeds, above 0 and at most 1.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.stream(1, 0).negative_binomial(5, 0.4)
        2
        """
        return self._quick.negative_binomial(self._state, size, n, p)

    def geometric(self, p: ArrayLike, size: Size = None) -> Any:
        """Draw the number of trials up to and including the first success.

        For k >= 1, P(X = k) = (1 - p)^(k - 1) p.

        Parameters
        ----------
        p : float or array_like
            The probability that each trial succeeds, above 0 and at most 1.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.stream(1, 0).geometric(0.3)
        2
        """
        return self._quick.geometric(self._state, size, p)

    def logseries(self, p: ArrayLike, size: Size = None) -> Any:
        """Draw from the logarithmic series distribution.

        For k >= 1, P(X = k) is proportional to p^k / k.

        Parameters
        ----------
        p : float or array_like
            The ratio of the series, at least 0 and below 1.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.stream(1, 0).logseries(0.9)
        1
        """
        return self._quick.logseries(self._state, size, p)

    def zipf(self, a: ArrayLike, size: Size = None) -> Any:
        """Draw from the Zipf, or zeta, distribution.

        For k from 1 to 2^63 - 1, P(X = k) is proportional to k^-a.

        Parameters
        ----------
        a : float or array_like
            The exponent, finite and above 1.
        size : int or tuple of ints, optional
            The shape of an array, which has the values of that many single draws.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.stream(1, 0).zipf(2)
        1
        """
        return self._quick.zipf(self._state, size, a)
