# scripts/generate.py writes this file from nrng/_samplers. Change those, and run it.
# ruff: noqa
# fmt: off
from __future__ import annotations

from typing import Any

from nrng_kernels import declared

from .._arguments.conversion import Size

_random = declared.random.spec
_uniform = declared.uniform.spec
_normal = declared.normal.spec
_standard_normal = declared.standard_normal.spec
_lognormal = declared.lognormal.spec
_standard_t = declared.standard_t.spec
_wald = declared.wald.spec
_vonmises = declared.vonmises.spec
_exponential = declared.exponential.spec
_standard_exponential = declared.standard_exponential.spec
_rayleigh = declared.rayleigh.spec
_weibull = declared.weibull.spec
_pareto = declared.pareto.spec
_power = declared.power.spec
_standard_cauchy = declared.standard_cauchy.spec
_laplace = declared.laplace.spec
_logistic = declared.logistic.spec
_gumbel = declared.gumbel.spec
_triangular = declared.triangular.spec
_gamma = declared.gamma.spec
_standard_gamma = declared.standard_gamma.spec
_beta = declared.beta.spec
_chisquare = declared.chisquare.spec
_noncentral_chisquare = declared.noncentral_chisquare.spec
_f = declared.f.spec
_noncentral_f = declared.noncentral_f.spec
_poisson = declared.poisson.spec
_binomial = declared.binomial.spec
_hypergeometric = declared.hypergeometric.spec
_negative_binomial = declared.negative_binomial.spec
_geometric = declared.geometric.spec
_logseries = declared.logseries.spec
_zipf = declared.zipf.spec


class NumberMethods:
    _rng: Any

    def random(self, size: Size = None) -> Any:
        """Draw floats that are uniform in the unit interval.

        A float64 is a multiple of 2^-53.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).random(size=3).round(3)
        array([0.584, 0.586, 0.122])
        """
        return self._rng._draw("random", _random, size, None, None, None)

    def uniform(self, low: Any = 0.0, high: Any = 1.0, size: Size = None) -> Any:
        """Draw floats that are uniform from `low` up to `high`.

        The density is 1 / (high - low). Rounding never gives `high`, unless it equals `low`.

        Parameters
        ----------
        low : float or array_like
            The lower end, which can occur. It is finite.
        high : float or array_like
            The upper end, at least `low`. The difference of the two must be finite.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).uniform(-1, 2, size=3).round(3)
        array([-0.748,  0.375,  0.584])
        """
        return self._rng._draw("uniform", _uniform, size, None, None, None, low, high)

    def normal(self, loc: Any = 0.0, scale: Any = 1.0, size: Size = None) -> Any:
        """Draw from the normal distribution.

        The density is exp(-z^2 / 2) / (scale sqrt(2 pi)), where z = (x - loc) / scale.

        Parameters
        ----------
        loc : float or array_like
            The mean, any finite number.
        scale : float or array_like
            The standard deviation, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).normal(10, 2, size=3).round(3)
        array([10.105, 12.725,  8.22 ])
        """
        return self._rng._draw("normal", _normal, size, None, None, None, loc, scale)

    def standard_normal(self, size: Size = None) -> Any:
        """Draw from the normal distribution with mean 0 and standard deviation 1.

        The density is exp(-x^2 / 2) / sqrt(2 pi). The values are those of `normal(0, 1)`.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).standard_normal(size=3).round(3)
        array([ 0.052,  1.362, -0.89 ])
        """
        return self._rng._draw("standard_normal", _standard_normal, size, None, None, None, 0.0, 1.0)

    def lognormal(self, mean: Any = 0.0, sigma: Any = 1.0, size: Size = None) -> Any:
        """Draw from the lognormal distribution.

        A sample is exp(mean + sigma Z), where Z is standard normal.

        Parameters
        ----------
        mean : float or array_like
            The mean of the logarithm, any finite number.
        sigma : float or array_like
            The standard deviation of the logarithm, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).lognormal(0, 0.5, size=3).round(3)
        array([0.638, 0.886, 0.908])
        """
        return self._rng._draw("lognormal", _lognormal, size, None, None, None, mean, sigma)

    def standard_t(self, df: Any, size: Size = None) -> Any:
        """Draw from Student's t distribution.

        The density is proportional to (1 + x^2 / df)^(-(df + 1) / 2).

        Parameters
        ----------
        df : float or array_like
            The degrees of freedom, above 0. Infinity gives the standard normal distribution.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).standard_t(5, size=3).round(3)
        array([-1.517,  1.899, -0.573])
        """
        return self._rng._draw("standard_t", _standard_t, size, None, None, None, df)

    def wald(self, mean: Any, scale: Any, size: Size = None) -> Any:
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
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).wald(1, 2, size=3).round(3)
        array([0.666, 0.48 , 0.827])
        """
        return self._rng._draw("wald", _wald, size, None, None, None, mean, scale)

    def vonmises(self, mu: Any, kappa: Any, size: Size = None) -> Any:
        """Draw angles from the von Mises distribution.

        From -pi to pi the density is proportional to exp(kappa cos(x - mu)).

        Parameters
        ----------
        mu : float or array_like
            The likeliest angle in radians, any finite number.
        kappa : float or array_like
            The concentration, finite and at least 0. With 0, all angles are equally likely.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).vonmises(0, 4, size=3).round(3)
        array([-1.196, -0.537,  0.02 ])
        """
        return self._rng._draw("vonmises", _vonmises, size, None, None, None, mu, kappa)

    def exponential(self, scale: Any = 1.0, size: Size = None) -> Any:
        """Draw from the exponential distribution.

        For x > 0 the density is exp(-x / scale) / scale.

        Parameters
        ----------
        scale : float or array_like
            The mean, which is 1 over the rate. It is at least 0, and may be infinite.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).exponential(2, size=3).round(3)
        array([5.231, 0.063, 1.279])
        """
        return self._rng._draw("exponential", _exponential, size, None, None, None, scale)

    def standard_exponential(self, size: Size = None) -> Any:
        """Draw from the exponential distribution with mean 1.

        For x > 0 the density is exp(-x). The values are those of `exponential(1)`.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).standard_exponential(size=3).round(3)
        array([2.615, 0.032, 0.639])
        """
        return self._rng._draw("standard_exponential", _standard_exponential, size, None, None, None, 1.0)

    def rayleigh(self, scale: Any = 1.0, size: Size = None) -> Any:
        """Draw from the Rayleigh distribution.

        For x > 0, P(X > x) = exp(-x^2 / (2 scale^2)).

        Parameters
        ----------
        scale : float or array_like
            The mode, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).rayleigh(2, size=3).round(3)
        array([3.764, 1.228, 2.558])
        """
        return self._rng._draw("rayleigh", _rayleigh, size, None, None, None, scale)

    def weibull(self, a: Any, size: Size = None) -> Any:
        """Draw from the Weibull distribution.

        For x > 0, P(X > x) = exp(-x^a).

        Parameters
        ----------
        a : float or array_like
            The shape, finite and at least 0. With 0, every sample is 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).weibull(1.5, size=3).round(3)
        array([1.061, 1.853, 0.851])
        """
        return self._rng._draw("weibull", _weibull, size, None, None, None, a, 1.0)

    def pareto(self, a: Any, size: Size = None) -> Any:
        """Draw from the Pareto distribution.

        It has NumPy's form, also called Lomax, which starts at 0: P(X > x) = (1 + x)^-a.

        Parameters
        ----------
        a : float or array_like
            The shape, finite and above 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).pareto(3, size=3).round(3)
        array([0.497, 0.024, 0.278])
        """
        return self._rng._draw("pareto", _pareto, size, None, None, None, a)

    def power(self, a: Any, size: Size = None) -> Any:
        """Draw from the power distribution.

        From 0 to 1 the density is a x^(a - 1).

        Parameters
        ----------
        a : float or array_like
            The exponent, finite and above 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).power(2.5, size=3).round(3)
        array([0.748, 0.622, 0.938])
        """
        return self._rng._draw("power", _power, size, None, None, None, a)

    def standard_cauchy(self, size: Size = None) -> Any:
        """Draw from the Cauchy distribution with median 0 and quartiles -1 and 1.

        The density is 1 / (pi (1 + x^2)). The values are those of `cauchy(0, 1)`.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).standard_cauchy(size=3).round(3)
        array([ 1.106,  9.624, -0.398])
        """
        return self._rng._draw("standard_cauchy", _standard_cauchy, size, None, None, None, 0.0, 1.0)

    def laplace(self, loc: Any = 0.0, scale: Any = 1.0, size: Size = None) -> Any:
        """Draw from the Laplace, or double exponential, distribution.

        The density is exp(-|x - loc| / scale) / (2 scale).

        Parameters
        ----------
        loc : float or array_like
            The mean, any finite number.
        scale : float or array_like
            The mean distance from `loc`, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).laplace(0, 2, size=3).round(3)
        array([ 7.392,  1.718, -1.076])
        """
        return self._rng._draw("laplace", _laplace, size, None, None, None, loc, scale)

    def logistic(self, loc: Any = 0.0, scale: Any = 1.0, size: Size = None) -> Any:
        """Draw from the logistic distribution.

        Its CDF is P(X <= x) = 1 / (1 + exp((loc - x) / scale)).

        Parameters
        ----------
        loc : float or array_like
            The mean, any finite number.
        scale : float or array_like
            The scale, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).logistic(0, 2, size=3).round(3)
        array([-0.922, -8.08 ,  4.584])
        """
        return self._rng._draw("logistic", _logistic, size, None, None, None, loc, scale)

    def gumbel(self, loc: Any = 0.0, scale: Any = 1.0, size: Size = None) -> Any:
        """Draw from the Gumbel distribution of maxima.

        Its CDF is P(X <= x) = exp(-exp((loc - x) / scale)).

        Parameters
        ----------
        loc : float or array_like
            The mode, any finite number.
        scale : float or array_like
            The scale, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).gumbel(0, 2, size=3).round(3)
        array([ 4.476, -0.146,  1.05 ])
        """
        return self._rng._draw("gumbel", _gumbel, size, None, None, None, loc, scale)

    def triangular(self, left: Any, mode: Any, right: Any, size: Size = None) -> Any:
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
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).triangular(0, 1, 3, size=3).round(3)
        array([0.836, 1.863, 0.84 ])
        """
        return self._rng._draw("triangular", _triangular, size, None, None, None, left, mode, right)

    def gamma(self, shape: Any, scale: Any = 1.0, size: Size = None) -> Any:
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
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).gamma(2.5, 2, size=3).round(3)
        array([0.96 , 2.896, 5.701])
        """
        return self._rng._draw("gamma", _gamma, size, None, None, None, shape, scale)

    def standard_gamma(self, shape: Any, size: Size = None) -> Any:
        """Draw from the gamma distribution with scale 1.

        For x > 0 the density is x^(shape - 1) exp(-x) / Gamma(shape). The values are those of
        `gamma(shape, 1)`.

        Parameters
        ----------
        shape : float or array_like
            The shape, finite and at least 0. With 0, every sample is 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).standard_gamma(2.5, size=3).round(3)
        array([0.48 , 1.448, 2.851])
        """
        return self._rng._draw("standard_gamma", _standard_gamma, size, None, None, None, shape, 1.0)

    def beta(self, a: Any, b: Any, size: Size = None) -> Any:
        """Draw from the beta distribution.

        From 0 to 1 the density is proportional to x^(a - 1) (1 - x)^(b - 1). The mean is a / (a +
        b).

        Parameters
        ----------
        a, b : float or array_like
            The two shapes, finite and above 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).beta(2, 5, size=3).round(3)
        array([0.151, 0.143, 0.314])
        """
        return self._rng._draw("beta", _beta, size, None, None, None, a, b)

    def chisquare(self, df: Any, size: Size = None) -> Any:
        """Draw from the chi-square distribution.

        For x > 0 the density is proportional to x^(df / 2 - 1) exp(-x / 2).

        Parameters
        ----------
        df : float or array_like
            The degrees of freedom, finite and above 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).chisquare(4, size=3).round(3)
        array([5.655, 4.764, 5.854])
        """
        return self._rng._draw("chisquare", _chisquare, size, None, None, None, df)

    def noncentral_chisquare(self, df: Any, nonc: Any, size: Size = None) -> Any:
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
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).noncentral_chisquare(4, 3, size=3).round(3)
        array([ 3.906,  5.643, 13.805])
        """
        return self._rng._draw("noncentral_chisquare", _noncentral_chisquare, size, None, None, None, df, nonc)

    def f(self, dfnum: Any, dfden: Any, size: Size = None) -> Any:
        """Draw from the F distribution.

        A sample is (U / dfnum) / (V / dfden), where U and V are independent chi-square variates.

        Parameters
        ----------
        dfnum, dfden : float or array_like
            The degrees of freedom of U and of V, finite and above 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).f(5, 8, size=3).round(3)
        array([2.244, 3.018, 0.417])
        """
        return self._rng._draw("f", _f, size, None, None, None, dfnum, dfden)

    def noncentral_f(self, dfnum: Any, dfden: Any, nonc: Any, size: Size = None) -> Any:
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
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).noncentral_f(5, 8, 3, size=3).round(3)
        array([0.335, 1.758, 1.851])
        """
        return self._rng._draw("noncentral_f", _noncentral_f, size, None, None, None, dfnum, dfden, nonc)

    def poisson(self, lam: Any = 1.0, size: Size = None) -> Any:
        """Draw from the Poisson distribution.

        P(X = k) = lam^k exp(-lam) / k!.

        Parameters
        ----------
        lam : float or array_like
            The mean, from 0 to 9.2e18.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).poisson(4, size=5)
        array([9, 6, 2, 3, 3])
        """
        return self._rng._draw("poisson", _poisson, size, None, None, None, lam)

    def binomial(self, n: Any, p: Any, size: Size = None) -> Any:
        """Draw the number of successes in `n` independent trials.

        P(X = k) = C(n, k) p^k (1 - p)^(n - k), where C is the binomial coefficient.

        Parameters
        ----------
        n : int or array_like
            The number of trials, from 0 to 2^63 - 1.
        p : float or array_like
            The probability that each succeeds, from 0 to 1.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).binomial(20, 0.3, size=5)
        array([4, 6, 2, 4, 4])
        """
        return self._rng._draw("binomial", _binomial, size, None, None, None, n, p)

    def hypergeometric(self, ngood: Any, nbad: Any, nsample: Any, size: Size = None) -> Any:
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
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).hypergeometric(30, 70, 20, size=5)
        array([9, 7, 7, 7, 9])
        """
        return self._rng._draw("hypergeometric", _hypergeometric, size, None, None, None, ngood, nbad, nsample)

    def negative_binomial(self, n: Any, p: Any, size: Size = None) -> Any:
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
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).negative_binomial(5, 0.4, size=5)
        array([ 4, 11,  5,  8,  4])
        """
        return self._rng._draw("negative_binomial", _negative_binomial, size, None, None, None, n, p)

    def geometric(self, p: Any, size: Size = None) -> Any:
        """Draw the number of trials up to and including the first success.

        For k >= 1, P(X = k) = (1 - p)^(k - 1) p.

        Parameters
        ----------
        p : float or array_like
            The probability that each trial succeeds, above 0 and at most 1.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).geometric(0.3, size=5)
        array([1, 5, 4, 4, 4])
        """
        return self._rng._draw("geometric", _geometric, size, None, None, None, p)

    def logseries(self, p: Any, size: Size = None) -> Any:
        """Draw from the logarithmic series distribution.

        For k >= 1, P(X = k) is proportional to p^k / k.

        Parameters
        ----------
        p : float or array_like
            The ratio of the series, at least 0 and below 1.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).logseries(0.9, size=5)
        array([4, 1, 1, 1, 1])
        """
        return self._rng._draw("logseries", _logseries, size, None, None, None, p)

    def zipf(self, a: Any, size: Size = None) -> Any:
        """Draw from the Zipf, or zeta, distribution.

        For k from 1 to 2^63 - 1, P(X = k) is proportional to k^-a.

        Parameters
        ----------
        a : float or array_like
            The exponent, finite and above 1.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        int or ndarray
            A Python number if `size` is None and all parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> nrng.random.RandomState(1).zipf(2, size=5)
        array([1, 1, 1, 3, 2])
        """
        return self._rng._draw("zipf", _zipf, size, None, None, None, a)
