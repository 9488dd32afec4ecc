# scripts/generate.py writes this file from nrng/_samplers. Change those, and run it.
# ruff: noqa
# fmt: off
from .._runtime.stream_draw import _draw


class NumberMethods:
    __slots__ = ()

    def random(self, interval: str = "[0,1)") -> float:
        """Draw one float that is uniform in the unit interval.

        A float64 is a multiple of 2^-53.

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
        >>> round(nrng.stream(1, 0).uniform(-1, 2), 3)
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
        >>> round(nrng.stream(1, 0).normal(10, 2), 3)
        9.139
        """
        return _draw(self, "normal", (loc, scale))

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
        >>> round(nrng.stream(1, 0).lognormal(0, 0.5), 3)
        0.806
        """
        return _draw(self, "lognormal", (mean, sigma))

    def truncated_normal(self, low: float, high: float, loc: float = 0.0, scale: float = 1.0) -> float:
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
        >>> round(nrng.stream(1, 0).truncated_normal(38, np.inf), 3)
        38.01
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
        >>> round(nrng.stream(1, 0).standard_t(5), 3)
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
        >>> round(nrng.stream(1, 0).wald(1, 2), 3)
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
        >>> round(nrng.stream(1, 0).vonmises(0, 4), 3)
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
        >>> round(nrng.stream(1, 0).exponential(2), 3)
        0.873
        """
        return _draw(self, "exponential", (scale,))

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
        >>> round(nrng.stream(1, 0).rayleigh(2), 3)
        1.869
        """
        return _draw(self, "rayleigh", (scale,))

    def weibull(self, a: float, scale: float = 1.0) -> float:
        """Draw one sample of the Weibull distribution.

        For x > 0, P(X > x) = exp(-x^a).

        Parameters
        ----------
        a : float
            The shape, finite and at least 0. With 0, every sample is 0.
        scale : float
            The scale, by which each sample is multiplied. It is finite and above 0.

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

    def pareto(self, a: float, minimum: float | None = None) -> float:
        """Draw one sample of the Pareto distribution.

        It has NumPy's form, also called Lomax, which starts at 0: P(X > x) = (1 + x)^-a.

        Parameters
        ----------
        a : float
            The shape, finite and above 0.
        minimum : float, optional
            If it is given, the least value of the classical form, which has P(X > x) = (x /
            minimum)^-a. It is finite and above 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).pareto(3), 3)
        0.157
        """
        return _draw(self, "pareto", (a, minimum))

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
        >>> round(nrng.stream(1, 0).cauchy(5, 0.1), 3)
        4.969
        """
        return _draw(self, "cauchy", (loc, scale))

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
        >>> round(nrng.stream(1, 0).laplace(0, 2), 3)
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
        >>> round(nrng.stream(1, 0).logistic(0, 2), 3)
        -1.589
        """
        return _draw(self, "logistic", (loc, scale))

    def loglogistic(self, shape: float, scale: float = 1.0) -> float:
        """Draw one sample of the log-logistic, or Fisk, distribution.

        For x > 0, P(X <= x) = 1 / (1 + (x / scale)^-shape).

        Parameters
        ----------
        shape : float
            The shape, finite and above 0. The mean is finite only if it is above 1.
        scale : float
            The median, finite and above 0.

        Returns
        -------
        float
            The sample.

        Examples
        --------
        >>> round(nrng.stream(1, 0).loglogistic(3, 2), 3)
        1.535
        """
        return _draw(self, "loglogistic", (shape, scale))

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
        >>> round(nrng.stream(1, 0).gumbel(0, 2), 3)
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
        >>> round(nrng.stream(1, 0).triangular(0, 1, 3), 3)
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
        >>> round(nrng.stream(1, 0).gamma(2.5, 2), 3)
        3.186
        """
        return _draw(self, "gamma", (shape, scale))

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
        >>> round(nrng.stream(1, 0).loggamma(1e-3), 3)
        -11.846
        """
        return _draw(self, "loggamma", (shape,))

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
        >>> round(nrng.stream(1, 0).beta(2, 5), 3)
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
        >>> round(nrng.stream(1, 0).chisquare(4), 3)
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
        >>> round(nrng.stream(1, 0).noncentral_chisquare(4, 3), 3)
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
        >>> round(nrng.stream(1, 0).f(5, 8), 3)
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
        >>> round(nrng.stream(1, 0).noncentral_f(5, 8, 3), 3)
        1.978
        """
        return _draw(self, "noncentral_f", (dfnum, dfden, nonc))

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
        >>> nrng.stream(1, 0).poisson(4)
        3
        """
        return _draw(self, "poisson", (lam,))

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
        >>> nrng.stream(1, 0).negative_binomial(5, 0.4)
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
        >>> nrng.stream(1, 0).zipf(2)
        1
        """
        return _draw(self, "zipf", (a,))
