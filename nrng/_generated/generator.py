# scripts/generate.py writes this file from nrng/_samplers. Change those, and run it.
# ruff: noqa
# fmt: off
from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike, DTypeLike

from nrng_kernels import declared

from .._arguments.conversion import Size
from .._runtime.call import chosen_spec

_random = declared.random.choices
_uniform = declared.uniform.spec
_normal = declared.normal.choices
_standard_normal = declared.standard_normal.choices
_lognormal = declared.lognormal.spec
_truncated_normal = declared.truncated_normal.spec
_standard_t = declared.standard_t.choices
_stable = declared.stable.choices
_wald = declared.wald.spec
_vonmises = declared.vonmises.spec
_exponential = declared.exponential.spec
_standard_exponential = declared.standard_exponential.choices
_rayleigh = declared.rayleigh.spec
_weibull = declared.weibull.spec
_pareto = declared.pareto.choices
_power = declared.power.spec
_cauchy = declared.cauchy.spec
_standard_cauchy = declared.standard_cauchy.spec
_laplace = declared.laplace.spec
_logistic = declared.logistic.spec
_loglogistic = declared.loglogistic.spec
_gumbel = declared.gumbel.spec
_triangular = declared.triangular.spec
_gamma = declared.gamma.spec
_standard_gamma = declared.standard_gamma.spec
_loggamma = declared.loggamma.spec
_beta = declared.beta.choices
_chisquare = declared.chisquare.spec
_noncentral_chisquare = declared.noncentral_chisquare.spec
_f = declared.f.spec
_noncentral_f = declared.noncentral_f.spec
_bernoulli = declared.bernoulli.spec
_poisson = declared.poisson.spec
_binomial = declared.binomial.spec
_hypergeometric = declared.hypergeometric.spec
_negative_binomial = declared.negative_binomial.spec
_geometric = declared.geometric.spec
_logseries = declared.logseries.spec
_zipf = declared.zipf.spec


class NumberMethods:
    _draw: Any

    def random(self, size: Size = None, dtype: DTypeLike | None = None, out: Any = None, *, interval: str = "[0,1)", device: str | None = None) -> Any:
        """Draw floats that are uniform in the unit interval.

        A float64 is a multiple of 2^-53.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        interval : {"[0,1)", "(0,1)", "(0,1]", "[0,1]"}
            Which ends of the interval can occur.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Notes
        -----
        A float32 is a multiple of 2^-24.

        Examples
        --------
        >>> nrng.default_rng(1).random(size=3).round(3)
        array([0.584, 0.586, 0.122])
        """
        try:
            spec = _random[interval]
        except (KeyError, TypeError):
            spec = chosen_spec("random", interval, "interval")
        return self._draw("random", spec, size, dtype, out, device)

    def uniform(self, low: ArrayLike = 0.0, high: ArrayLike = 1.0, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw floats that are uniform from `low` up to `high`.

        The density is 1 / (high - low). Rounding never gives `high`, unless it equals `low`.

        Parameters
        ----------
        low : float or array_like
            The lower end, which can occur. It is finite.
        high : float or array_like
            The upper end, at least `low`. The difference of the two must be finite.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).uniform(-1, 2, size=3).round(3)
        array([-0.748,  0.375,  0.584])
        """
        return self._draw("uniform", _uniform, size, dtype, out, device, low, high)

    def normal(self, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, size: Size = None, *, method: str = "auto", dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw from the normal distribution.

        The density is exp(-z^2 / 2) / (scale sqrt(2 pi)), where z = (x - loc) / scale.

        Parameters
        ----------
        loc : float or array_like
            The mean, any finite number.
        scale : float or array_like
            The standard deviation, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        method : {"auto", "box_muller", "ziggurat", "inversion"}
            The algorithm. "auto" is the edition's fastest, which in edition 1 is "box_muller". The
            others give different values.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).normal(10, 2, size=3).round(3)
        array([10.105, 12.725,  8.22 ])
        """
        try:
            spec = _normal[method]
        except (KeyError, TypeError):
            spec = chosen_spec("normal", method, "method")
        return self._draw("normal", spec, size, dtype, out, device, loc, scale)

    def standard_normal(self, size: Size = None, dtype: DTypeLike | None = None, out: Any = None, *, method: str = "auto", device: str | None = None) -> Any:
        """Draw from the normal distribution with mean 0 and standard deviation 1.

        The density is exp(-x^2 / 2) / sqrt(2 pi). The values are those of `normal(0, 1)`.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        method : {"auto", "box_muller", "ziggurat", "inversion"}
            The algorithm. "auto" is the edition's fastest, which in edition 1 is "box_muller". The
            others give different values.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).standard_normal(size=3).round(3)
        array([ 0.052,  1.362, -0.89 ])
        """
        try:
            spec = _standard_normal[method]
        except (KeyError, TypeError):
            spec = chosen_spec("standard_normal", method, "method")
        return self._draw("standard_normal", spec, size, dtype, out, device, 0.0, 1.0)

    def lognormal(self, mean: ArrayLike = 0.0, sigma: ArrayLike = 1.0, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw from the lognormal distribution.

        A sample is exp(mean + sigma Z), where Z is standard normal.

        Parameters
        ----------
        mean : float or array_like
            The mean of the logarithm, any finite number.
        sigma : float or array_like
            The standard deviation of the logarithm, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).lognormal(0, 0.5, size=3).round(3)
        array([0.638, 0.886, 0.908])
        """
        return self._draw("lognormal", _lognormal, size, dtype, out, device, mean, sigma)

    def truncated_normal(self, low: ArrayLike, high: ArrayLike, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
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
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).truncated_normal(38, np.inf, size=3).round(3)
        array([38.042, 38.008, 38.   ])
        """
        return self._draw("truncated_normal", _truncated_normal, size, dtype, out, device, low, high, loc, scale)

    def standard_t(self, df: ArrayLike, size: Size = None, *, method: str = "float64", dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw from Student's t distribution.

        The density is proportional to (1 + x^2 / df)^(-(df + 1) / 2).

        Parameters
        ----------
        df : float or array_like
            The degrees of freedom, above 0. Infinity gives the standard normal distribution.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        method : {"float64", "float32"}
            The precision to compute in. "float32" gives other values, as float32, and suits GPUs
            whose float64 is slow.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).standard_t(5, size=3).round(3)
        array([-1.517,  1.899, -0.573])
        """
        try:
            spec = _standard_t[method]
        except (KeyError, TypeError):
            spec = chosen_spec("standard_t", method, "method")
        return self._draw("standard_t", spec, size, dtype, out, device, df)

    def stable(self, alpha: ArrayLike, beta: ArrayLike, size: Size = None, *, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, form: str = "S1", dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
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
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        loc : float or array_like
            The location, any finite number.
        scale : float or array_like
            The scale, finite and above 0.
        form : {"S1", "S0"}
            Nolan's form "S0" takes that move away, so that the law is continuous in alpha. It is
            loc + scale X for all parameters, where X has loc = 0 and scale = 1.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).stable(1.5, 0.5, size=3).round(3)
        array([ 0.924, -1.286, -0.301])
        """
        try:
            spec = _stable[form]
        except (KeyError, TypeError):
            spec = chosen_spec("stable", form, "form")
        return self._draw("stable", spec, size, dtype, out, device, alpha, beta, loc, scale)

    def wald(self, mean: ArrayLike, scale: ArrayLike, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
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
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).wald(1, 2, size=3).round(3)
        array([0.666, 0.48 , 0.827])
        """
        return self._draw("wald", _wald, size, dtype, out, device, mean, scale)

    def vonmises(self, mu: ArrayLike, kappa: ArrayLike, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw angles from the von Mises distribution.

        From -pi to pi the density is proportional to exp(kappa cos(x - mu)).

        Parameters
        ----------
        mu : float or array_like
            The likeliest angle in radians, any finite number.
        kappa : float or array_like
            The concentration, finite and at least 0. With 0, all angles are equally likely.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).vonmises(0, 4, size=3).round(3)
        array([-1.196, -0.537,  0.02 ])
        """
        return self._draw("vonmises", _vonmises, size, dtype, out, device, mu, kappa)

    def exponential(self, scale: ArrayLike = 1.0, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw from the exponential distribution.

        For x > 0 the density is exp(-x / scale) / scale.

        Parameters
        ----------
        scale : float or array_like
            The mean, which is 1 over the rate. It is at least 0, and may be infinite.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).exponential(2, size=3).round(3)
        array([5.231, 0.063, 1.279])
        """
        return self._draw("exponential", _exponential, size, dtype, out, device, scale)

    def standard_exponential(self, size: Size = None, dtype: DTypeLike | None = None, method: str = "zig", out: Any = None, *, device: str | None = None) -> Any:
        """Draw from the exponential distribution with mean 1.

        For x > 0 the density is exp(-x). The values are those of `exponential(1)`.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        method : {"zig", "inv"}
            In edition 1, both invert the CDF. In edition 2, "zig" is a ziggurat for float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).standard_exponential(size=3).round(3)
        array([2.615, 0.032, 0.639])
        """
        try:
            spec = _standard_exponential[method]
        except (KeyError, TypeError):
            spec = chosen_spec("standard_exponential", method, "method")
        return self._draw("standard_exponential", spec, size, dtype, out, device, 1.0)

    def rayleigh(self, scale: ArrayLike = 1.0, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw from the Rayleigh distribution.

        For x > 0, P(X > x) = exp(-x^2 / (2 scale^2)).

        Parameters
        ----------
        scale : float or array_like
            The mode, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).rayleigh(2, size=3).round(3)
        array([3.764, 1.228, 2.558])
        """
        return self._draw("rayleigh", _rayleigh, size, dtype, out, device, scale)

    def weibull(self, a: ArrayLike, size: Size = None, *, scale: ArrayLike = 1.0, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw from the Weibull distribution.

        For x > 0, P(X > x) = exp(-x^a).

        Parameters
        ----------
        a : float or array_like
            The shape, finite and at least 0. With 0, every sample is 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        scale : float or array_like
            The scale, by which each sample is multiplied. It is finite and above 0.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).weibull(1.5, size=3).round(3)
        array([1.061, 1.853, 0.851])
        """
        return self._draw("weibull", _weibull, size, dtype, out, device, a, scale)

    def pareto(self, a: ArrayLike, size: Size = None, *, minimum: ArrayLike | None = None, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw from the Pareto distribution.

        It has NumPy's form, also called Lomax, which starts at 0: P(X > x) = (1 + x)^-a.

        Parameters
        ----------
        a : float or array_like
            The shape, finite and above 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        minimum : float or array_like, optional
            If it is given, the least value of the classical form, which has P(X > x) = (x /
            minimum)^-a. It is finite and above 0.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).pareto(3, size=3).round(3)
        array([0.497, 0.024, 0.278])
        """
        if minimum is None:
            return self._draw("pareto", _pareto["lomax"], size, dtype, out, device, a)
        return self._draw("pareto", _pareto["classical"], size, dtype, out, device, a, minimum)

    def power(self, a: ArrayLike, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw from the power distribution.

        From 0 to 1 the density is a x^(a - 1).

        Parameters
        ----------
        a : float or array_like
            The exponent, finite and above 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).power(2.5, size=3).round(3)
        array([0.748, 0.622, 0.938])
        """
        return self._draw("power", _power, size, dtype, out, device, a)

    def cauchy(self, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw from the Cauchy distribution.

        The density is 1 / (pi scale (1 + z^2)), where z = (x - loc) / scale.

        Parameters
        ----------
        loc : float or array_like
            The median, any finite number.
        scale : float or array_like
            The distance from the median to either quartile, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).cauchy(5, 0.1, size=3).round(3)
        array([5.111, 5.962, 4.96 ])
        """
        return self._draw("cauchy", _cauchy, size, dtype, out, device, loc, scale)

    def standard_cauchy(self, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw from the Cauchy distribution with median 0 and quartiles -1 and 1.

        The density is 1 / (pi (1 + x^2)). The values are those of `cauchy(0, 1)`.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).standard_cauchy(size=3).round(3)
        array([ 1.106,  9.624, -0.398])
        """
        return self._draw("standard_cauchy", _standard_cauchy, size, dtype, out, device, 0.0, 1.0)

    def laplace(self, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw from the Laplace, or double exponential, distribution.

        The density is exp(-|x - loc| / scale) / (2 scale).

        Parameters
        ----------
        loc : float or array_like
            The mean, any finite number.
        scale : float or array_like
            The mean distance from `loc`, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).laplace(0, 2, size=3).round(3)
        array([ 7.392,  1.718, -1.076])
        """
        return self._draw("laplace", _laplace, size, dtype, out, device, loc, scale)

    def logistic(self, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw from the logistic distribution.

        Its CDF is P(X <= x) = 1 / (1 + exp((loc - x) / scale)).

        Parameters
        ----------
        loc : float or array_like
            The mean, any finite number.
        scale : float or array_like
            The scale, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).logistic(0, 2, size=3).round(3)
        array([-0.922, -8.08 ,  4.584])
        """
        return self._draw("logistic", _logistic, size, dtype, out, device, loc, scale)

    def loglogistic(self, shape: ArrayLike, scale: ArrayLike = 1.0, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw from the log-logistic, or Fisk, distribution.

        For x > 0, P(X <= x) = 1 / (1 + (x / scale)^-shape).

        Parameters
        ----------
        shape : float or array_like
            The shape, finite and above 0. The mean is finite only if it is above 1.
        scale : float or array_like
            The median, finite and above 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).loglogistic(3, 2, size=3).round(3)
        array([1.897, 1.23 , 2.539])
        """
        return self._draw("loglogistic", _loglogistic, size, dtype, out, device, shape, scale)

    def gumbel(self, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw from the Gumbel distribution of maxima.

        Its CDF is P(X <= x) = exp(-exp((loc - x) / scale)).

        Parameters
        ----------
        loc : float or array_like
            The mode, any finite number.
        scale : float or array_like
            The scale, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).gumbel(0, 2, size=3).round(3)
        array([ 4.476, -0.146,  1.05 ])
        """
        return self._draw("gumbel", _gumbel, size, dtype, out, device, loc, scale)

    def triangular(self, left: ArrayLike, mode: ArrayLike, right: ArrayLike, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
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
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).triangular(0, 1, 3, size=3).round(3)
        array([0.836, 1.863, 0.84 ])
        """
        return self._draw("triangular", _triangular, size, dtype, out, device, left, mode, right)

    def gamma(self, shape: ArrayLike, scale: ArrayLike = 1.0, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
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
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).gamma(2.5, 2, size=3).round(3)
        array([0.96 , 2.896, 5.701])
        """
        return self._draw("gamma", _gamma, size, dtype, out, device, shape, scale)

    def standard_gamma(self, shape: ArrayLike, size: Size = None, dtype: DTypeLike | None = None, out: Any = None, *, device: str | None = None) -> Any:
        """Draw from the gamma distribution with scale 1.

        For x > 0 the density is x^(shape - 1) exp(-x) / Gamma(shape). The values are those of
        `gamma(shape, 1)`.

        Parameters
        ----------
        shape : float or array_like
            The shape, finite and at least 0. With 0, every sample is 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).standard_gamma(2.5, size=3).round(3)
        array([0.48 , 1.448, 2.851])
        """
        return self._draw("standard_gamma", _standard_gamma, size, dtype, out, device, shape, 1.0)

    def loggamma(self, shape: ArrayLike, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw the logarithm of a standard gamma variate.

        The density is exp(shape x - exp(x)) / Gamma(shape). Samples stay accurate for tiny shapes,
        where the gamma variate itself would round to 0.

        Parameters
        ----------
        shape : float or array_like
            The shape, finite and above 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).loggamma(1e-3, size=3).round(3)
        array([-1537.51 ,  -212.488, -1211.025])
        """
        return self._draw("loggamma", _loggamma, size, dtype, out, device, shape)

    def beta(self, a: ArrayLike, b: ArrayLike, size: Size = None, *, method: str = "float64", dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw from the beta distribution.

        From 0 to 1 the density is proportional to x^(a - 1) (1 - x)^(b - 1). The mean is a / (a +
        b).

        Parameters
        ----------
        a, b : float or array_like
            The two shapes, finite and above 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        method : {"float64", "float32"}
            The precision to compute in. "float32" gives other values, as float32, and suits GPUs
            whose float64 is slow.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).beta(2, 5, size=3).round(3)
        array([0.151, 0.143, 0.314])
        """
        try:
            spec = _beta[method]
        except (KeyError, TypeError):
            spec = chosen_spec("beta", method, "method")
        return self._draw("beta", spec, size, dtype, out, device, a, b)

    def chisquare(self, df: ArrayLike, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw from the chi-square distribution.

        For x > 0 the density is proportional to x^(df / 2 - 1) exp(-x / 2).

        Parameters
        ----------
        df : float or array_like
            The degrees of freedom, finite and above 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).chisquare(4, size=3).round(3)
        array([5.655, 4.764, 5.854])
        """
        return self._draw("chisquare", _chisquare, size, dtype, out, device, df)

    def noncentral_chisquare(self, df: ArrayLike, nonc: ArrayLike, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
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
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).noncentral_chisquare(4, 3, size=3).round(3)
        array([ 3.906,  5.643, 13.805])
        """
        return self._draw("noncentral_chisquare", _noncentral_chisquare, size, dtype, out, device, df, nonc)

    def f(self, dfnum: ArrayLike, dfden: ArrayLike, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw from the F distribution.

        A sample is (U / dfnum) / (V / dfden), where U and V are independent chi-square variates.

        Parameters
        ----------
        dfnum, dfden : float or array_like
            The degrees of freedom of U and of V, finite and above 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).f(5, 8, size=3).round(3)
        array([2.244, 3.018, 0.417])
        """
        return self._draw("f", _f, size, dtype, out, device, dfnum, dfden)

    def noncentral_f(self, dfnum: ArrayLike, dfden: ArrayLike, nonc: ArrayLike, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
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
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {float64, float32}, optional
            By default that of `out`, or else float64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).noncentral_f(5, 8, 3, size=3).round(3)
        array([0.335, 1.758, 1.851])
        """
        return self._draw("noncentral_f", _noncentral_f, size, dtype, out, device, dfnum, dfden, nonc)

    def bernoulli(self, p: ArrayLike, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw 1 with probability `p`, and otherwise 0.

        Parameters
        ----------
        p : float or array_like
            The probability of a 1, from 0 to 1.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {int64, int32, float64, float32, bool, int8, uint8}, optional
            By default that of `out`, or else int64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.default_rng(1).bernoulli(0.3, size=5)
        array([0, 0, 0, 1, 1])
        """
        return self._draw("bernoulli", _bernoulli, size, dtype, out, device, p)

    def poisson(self, lam: ArrayLike = 1.0, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw from the Poisson distribution.

        P(X = k) = lam^k exp(-lam) / k!.

        Parameters
        ----------
        lam : float or array_like
            The mean, from 0 to 9.2e18.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {int64, int32, float64, float32}, optional
            By default that of `out`, or else int64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Notes
        -----
        In edition 1, scalar parameters get a table that is built once. If they change with every
        call, make the generator with `edition=2` or `tables=False`. The dtype int32 is refused if a
        count might not fit.

        Examples
        --------
        >>> nrng.default_rng(1).poisson(4, size=5)
        array([1, 3, 7, 4, 4])
        """
        return self._draw("poisson", _poisson, size, dtype, out, device, lam)

    def binomial(self, n: ArrayLike, p: ArrayLike, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw the number of successes in `n` independent trials.

        P(X = k) = C(n, k) p^k (1 - p)^(n - k), where C is the binomial coefficient.

        Parameters
        ----------
        n : int or array_like
            The number of trials, from 0 to 2^63 - 1.
        p : float or array_like
            The probability that each succeeds, from 0 to 1.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {int64, int32, float64, float32}, optional
            By default that of `out`, or else int64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Notes
        -----
        In edition 1, scalar parameters get a table that is built once. If they change with every
        call, make the generator with `edition=2` or `tables=False`. The dtype int32 is refused if n
        is 2^31 or more.

        Examples
        --------
        >>> nrng.default_rng(1).binomial(20, 0.3, size=5)
        array([4, 7, 8, 9, 9])
        """
        return self._draw("binomial", _binomial, size, dtype, out, device, n, p)

    def hypergeometric(self, ngood: ArrayLike, nbad: ArrayLike, nsample: ArrayLike, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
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
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {int64, int32, float64, float32}, optional
            By default that of `out`, or else int64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Notes
        -----
        In edition 1, scalar parameters get a table that is built once. If they change with every
        call, make the generator with `edition=2` or `tables=False`. The dtype int32 is refused if a
        count might not fit.

        Examples
        --------
        >>> nrng.default_rng(1).hypergeometric(30, 70, 20, size=5)
        array([5, 7, 8, 9, 9])
        """
        return self._draw("hypergeometric", _hypergeometric, size, dtype, out, device, ngood, nbad, nsample)

    def negative_binomial(self, n: ArrayLike, p: ArrayLike, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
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
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {int64, int32, float64, float32}, optional
            By default that of `out`, or else int64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Notes
        -----
        In edition 1, scalar parameters get a table that is built once. If they change with every
        call, make the generator with `edition=2` or `tables=False`. A count that the dtype cannot
        hold becomes the dtype's largest value.

        Examples
        --------
        >>> nrng.default_rng(1).negative_binomial(5, 0.4, size=5)
        array([ 7, 11, 17,  8, 12])
        """
        return self._draw("negative_binomial", _negative_binomial, size, dtype, out, device, n, p)

    def geometric(self, p: ArrayLike, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw the number of trials up to and including the first success.

        For k >= 1, P(X = k) = (1 - p)^(k - 1) p.

        Parameters
        ----------
        p : float or array_like
            The probability that each trial succeeds, above 0 and at most 1.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {int64, int32, float64, float32}, optional
            By default that of `out`, or else int64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Notes
        -----
        In edition 1, scalar parameters get a table that is built once. If they change with every
        call, make the generator with `edition=2` or `tables=False`. A count that the dtype cannot
        hold becomes the dtype's largest value.

        Examples
        --------
        >>> nrng.default_rng(1).geometric(0.3, size=5)
        array([ 2,  5, 10,  3,  6])
        """
        return self._draw("geometric", _geometric, size, dtype, out, device, p)

    def logseries(self, p: ArrayLike, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw from the logarithmic series distribution.

        For k >= 1, P(X = k) is proportional to p^k / k.

        Parameters
        ----------
        p : float or array_like
            The ratio of the series, at least 0 and below 1.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {int64, int32, float64, float32}, optional
            By default that of `out`, or else int64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Notes
        -----
        In edition 1, scalar parameters get a table that is built once. If they change with every
        call, make the generator with `edition=2` or `tables=False`. A count that the dtype cannot
        hold becomes the dtype's largest value.

        Examples
        --------
        >>> nrng.default_rng(1).logseries(0.9, size=5)
        array([ 1,  1, 17,  1, 10])
        """
        return self._draw("logseries", _logseries, size, dtype, out, device, p)

    def zipf(self, a: ArrayLike, size: Size = None, *, dtype: DTypeLike | None = None, out: Any = None, device: str | None = None) -> Any:
        """Draw from the Zipf, or zeta, distribution.

        For k from 1 to 2^63 - 1, P(X = k) is proportional to k^-a.

        Parameters
        ----------
        a : float or array_like
            The exponent, finite and above 1.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {int64, int32, float64, float32}, optional
            By default that of `out`, or else int64.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Notes
        -----
        A count that the dtype cannot hold becomes the dtype's largest value.

        Examples
        --------
        >>> nrng.default_rng(1).zipf(2, size=5)
        array([1, 1, 1, 3, 2])
        """
        return self._draw("zipf", _zipf, size, dtype, out, device, a)
