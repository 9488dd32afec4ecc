"""The samplers of `numpy.random.RandomState`, with its signatures and result types.

Each gives the values of the `Generator` method that it corresponds to. They call what that method
calls, because one more Python call would cost a quarter of a single draw's time.
"""

from __future__ import annotations

import builtins
from typing import Any

import numpy as np

from nrng_kernels import declared

from .._arguments.conversion import Size
from .._arguments.errors import warn
from .._generator.generator import Generator

_UNIT = declared.random.choices["[0,1)"]
_LARGEST_LONG = int(np.iinfo(np.int_).max)


def _is_reversed(low: Any, high: Any) -> bool:
    """Whether both are real numbers, or arrays of them, with `high` below `low` somewhere."""
    try:
        ends = [np.asanyarray(low), np.asanyarray(high)]
        plain = all(type(end) is np.ndarray and end.dtype.kind in "biuf" for end in ends)
        return plain and bool((ends[1] < ends[0]).any())
    except (TypeError, ValueError):
        return False


class Samplers(np.random.RandomState):
    _rng: Generator

    def random_sample(self, size: Size = None) -> Any:
        """Draw floats that are uniform in [0, 1).

        Each is a multiple of 2^-53.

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
        >>> state = nrng.random.RandomState(1)
        >>> state.random_sample(3).round(3)
        array([0.584, 0.586, 0.122])
        """
        return self._rng._draw("random_sample", _UNIT, size, None, None, None)

    def random(self, size: Size = None) -> Any:
        """Draw floats that are uniform in [0, 1).

        Each is a multiple of 2^-53.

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
        >>> state = nrng.random.RandomState(1)
        >>> state.random(3).round(3)
        array([0.584, 0.586, 0.122])
        """
        return self._rng._draw("random", _UNIT, size, None, None, None)

    def rand(self, *args: Any) -> Any:
        """Draw floats that are uniform in [0, 1).

        Parameters
        ----------
        *args : int
            The length of each axis of the result.

        Returns
        -------
        float or ndarray
            One float if no length is given.

        Examples
        --------
        >>> nrng.random.RandomState(1).rand(2, 2).round(3)
        array([[0.584, 0.586],
               [0.122, 0.245]])
        """
        return self._rng._draw("rand", _UNIT, args or None, None, None, None)

    def randn(self, *args: Any) -> Any:
        """Draw from the normal distribution with mean 0 and standard deviation 1.

        Parameters
        ----------
        *args : int
            The length of each axis of the result.

        Returns
        -------
        float or ndarray
            One float if no length is given.

        Examples
        --------
        >>> nrng.random.RandomState(1).randn(2, 2).round(3)
        array([[ 0.052,  1.362],
               [-0.89 , -0.477]])
        """
        spec = declared.standard_normal.spec
        return self._rng._draw("randn", spec, args or None, None, None, None, 0.0, 1.0)

    def uniform(self, low: Any = 0.0, high: Any = 1.0, size: Size = None) -> Any:
        """Draw floats that are uniform between two ends.

        Parameters
        ----------
        low : float or array_like
            The end that can occur. It is finite.
        high : float or array_like
            The end that cannot occur. As in `numpy.random`, it may be the lower. The difference of
            the two must be finite.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        float or ndarray
            One float if `size` is None and the ends are scalars.

        Examples
        --------
        >>> nrng.random.RandomState(1).uniform(-1, 2, 3).round(3)
        array([-0.748,  0.375,  0.584])
        """
        spec = declared.uniform.spec
        try:
            return self._rng._draw("uniform", spec, size, None, None, None, low, high)
        except ValueError:
            if not _is_reversed(low, high):
                raise
        # Mirrored where the ends are reversed, so that `high` is still the one that cannot occur.
        sign = np.where(np.less(high, low), -1.0, 1.0)
        drawn = self._rng._draw("uniform", spec, size, None, None, None, sign * low, sign * high)
        drawn *= sign if sign.ndim else float(sign)
        return drawn

    def randint(self, low: Any, high: Any = None, size: Size = None, dtype: Any = int) -> Any:
        """Draw integers that are exactly uniform from `low` up to `high`.

        Parameters
        ----------
        low : int or array_like
            The least value. If `high` is not given, this is `high`, and the least value is 0.
        high : int or array_like, optional
            One more than the greatest value. It is above `low`.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.
        dtype : dtype
            Any integer dtype or bool. It limits the range, and does not change the values.

        Returns
        -------
        int or ndarray
            One integer if `size` is None and the bounds are scalars.

        Examples
        --------
        >>> nrng.random.RandomState(1).randint(1, 7, 5)
        array([3, 3, 4, 4, 6])
        """
        if high is None:
            low, high = 0, low
        return self._rng._integers(low, high, size, dtype, False, None, None)

    def random_integers(self, low: Any, high: Any = None, size: Size = None) -> Any:
        """Draw integers from `low` to `high`, both included. NumPy has deprecated it for `randint`.

        Parameters
        ----------
        low : int or array_like
            The least value. If `high` is not given, this is `high`, and the least value is 1.
        high : int or array_like, optional
            The greatest value, at least `low`.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        int or ndarray
            One integer if `size` is None and the bounds are scalars.

        Examples
        --------
        >>> nrng.random.RandomState(1).random_integers(6, size=5)
        array([3, 3, 4, 4, 6])
        """
        warn("random_integers is deprecated; call randint(low, high + 1)", DeprecationWarning)
        if high is None:
            low, high = 1, low
        return self._rng._integers(low, high, size, None, True, None, None)

    def tomaxint(self, size: Size = None) -> Any:
        """Draw integers that are uniform from 0 to the largest int64.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        int or ndarray
            One integer if `size` is None.

        Examples
        --------
        >>> nrng.random.RandomState(1).tomaxint(2) >> 60
        array([6, 0])
        """
        return self._rng._integers(0, _LARGEST_LONG, size, int, True, None, None)

    def bytes(self, length: int) -> builtins.bytes:
        """Draw uniform bytes.

        Each byte counts as one sample for `advance`. They are not fit for cryptography.

        Parameters
        ----------
        length : int
            How many bytes to draw, 0 or more.

        Returns
        -------
        bytes
            A string of that length.

        Examples
        --------
        >>> state = nrng.random.RandomState(1)
        >>> state.bytes(4).hex()
        'c25e4429'
        """
        return self._rng._bytes(length)

    def choice(self, a: Any, size: Size = None, replace: bool = True, p: Any = None) -> Any:
        """Draw items from an array, or integers from a range.

        Parameters
        ----------
        a : int or array_like
            The items. An integer below 2^63 stands for range(a).
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.
        replace : bool
            Whether an item can recur.
        p : array_like, optional
            A probability for each item. They sum to 1, and are equal by default.

        Returns
        -------
        item or ndarray
            One item if `size` is None.

        Examples
        --------
        >>> nrng.random.RandomState(1).choice(10, 3, replace=False)
        array([1, 9, 7])
        """
        return self._rng._choice(a, size, replace, p, 0, None, None, None)

    def permutation(self, x: Any) -> Any:
        """Return the items of `x` in a uniformly random order.

        Parameters
        ----------
        x : int or array_like
            The items. An integer stands for range(x).

        Returns
        -------
        ndarray
            A reordered copy.

        Examples
        --------
        >>> state = nrng.random.RandomState(1)
        >>> state.permutation(6)
        array([1, 5, 4, 0, 2, 3])
        """
        return self._rng._permutation(x, 0, None)

    def shuffle(self, x: Any) -> None:
        """Put the items of `x` in a uniformly random order along its first axis, in place.

        Parameters
        ----------
        x : array or mutable sequence
            The items, which must be writable.

        Returns
        -------
        None
            `x` itself is changed.

        Examples
        --------
        >>> cards = list("ABCDE")
        >>> nrng.random.RandomState(1).shuffle(cards)
        >>> cards
        ['A', 'E', 'B', 'C', 'D']
        """
        self._rng._shuffle(x, 0)

    def dirichlet(self, alpha: Any, size: Size = None) -> Any:
        """Draw vectors of shares that sum to 1, from the Dirichlet distribution.

        The density is proportional to the product of x[i]^(alpha[i] - 1).

        Parameters
        ----------
        alpha : array_like of shape (..., dim)
            The concentrations, finite and at least 0, with at least one above 0. Leading axes give
            each sample its own.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        ndarray
            The axes of the batch come first, and then those of one sample, which has shape (dim,).

        Examples
        --------
        >>> state = nrng.random.RandomState(1)
        >>> state.dirichlet([1, 2, 7], size=2).round(3)
        array([[0.009, 0.062, 0.929],
               [0.24 , 0.15 , 0.61 ]])
        """
        return self._rng._dirichlet(alpha, size, None, None, None)

    def multinomial(self, n: Any, pvals: Any, size: Size = None) -> Any:
        """Draw how often each category occurs in `n` independent trials.

        Parameters
        ----------
        n : int or array_like
            The number of trials, from 0 to 2^63 - 1.
        pvals : array_like of shape (..., k)
            The probability of each category, from 0 to 1. The last category gets what the others
            leave. Leading axes broadcast with `n`.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.

        Returns
        -------
        ndarray
            The axes of the batch come first, and then those of one sample, which has shape (k,).

        Examples
        --------
        >>> state = nrng.random.RandomState(1)
        >>> state.multinomial(100, [0.2, 0.3, 0.5], size=2)
        array([[24, 29, 47],
               [25, 26, 49]])
        """
        return self._rng._multinomial(n, pvals, size, None, None, None)

    def multivariate_normal(
        self, mean: Any, cov: Any, size: Size = None, check_valid: str = "warn", tol: float = 1e-8
    ) -> Any:
        """Draw vectors from the multivariate normal distribution.

        A sample is mean + L z, where L L' = cov and z is a vector of independent standard normal
        variates.

        Parameters
        ----------
        mean : array_like of shape (..., dim)
            The mean, which is finite. Leading axes give each sample its own.
        cov : array_like of shape (..., dim, dim)
            The covariance, symmetric and positive-semidefinite. It may be singular. Leading axes
            give each sample its own.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of the broadcast parameters.
        check_valid : {"warn", "raise", "ignore"}
            What to do if `cov` is not symmetric and positive-semidefinite.
        tol : float
            The tolerance of that check, relative to the standard deviations. It is at least 0.

        Returns
        -------
        ndarray
            The axes of the batch come first, and then those of one sample, which has shape (dim,).

        Examples
        --------
        >>> state = nrng.random.RandomState(1)
        >>> state.multivariate_normal([0, 10], [[1, 0.9], [0.9, 1]], size=2).round(3)
        array([[ 0.43 , 10.492],
               [ 0.405, 10.249]])
        """
        return self._rng.multivariate_normal(mean, cov, size, check_valid, tol)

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
        >>> state = nrng.random.RandomState(1)
        >>> state.beta(2, 5, size=3).round(3)
        array([0.151, 0.143, 0.314])
        """
        return self._rng._draw("beta", declared.beta.spec, size, None, None, None, a, b)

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
        >>> state = nrng.random.RandomState(1)
        >>> state.binomial(20, 0.3, size=5)
        array([4, 6, 2, 4, 4])
        """
        return self._rng._draw("binomial", declared.binomial.spec, size, None, None, None, n, p)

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
        >>> state = nrng.random.RandomState(1)
        >>> state.chisquare(4, size=3).round(3)
        array([5.655, 4.764, 5.854])
        """
        return self._rng._draw("chisquare", declared.chisquare.spec, size, None, None, None, df)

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
        >>> state = nrng.random.RandomState(1)
        >>> state.exponential(2, size=3).round(3)
        array([5.231, 0.063, 1.279])
        """
        return self._rng._draw(
            "exponential", declared.exponential.spec, size, None, None, None, scale
        )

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
        >>> state = nrng.random.RandomState(1)
        >>> state.f(5, 8, size=3).round(3)
        array([2.244, 3.018, 0.417])
        """
        return self._rng._draw("f", declared.f.spec, size, None, None, None, dfnum, dfden)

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
        >>> state = nrng.random.RandomState(1)
        >>> state.gamma(2.5, 2, size=3).round(3)
        array([0.96 , 2.896, 5.701])
        """
        return self._rng._draw("gamma", declared.gamma.spec, size, None, None, None, shape, scale)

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
        >>> state = nrng.random.RandomState(1)
        >>> state.geometric(0.3, size=5)
        array([1, 5, 4, 4, 4])
        """
        return self._rng._draw("geometric", declared.geometric.spec, size, None, None, None, p)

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
        >>> state = nrng.random.RandomState(1)
        >>> state.gumbel(0, 2, size=3).round(3)
        array([ 4.476, -0.146,  1.05 ])
        """
        return self._rng._draw("gumbel", declared.gumbel.spec, size, None, None, None, loc, scale)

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
        >>> state = nrng.random.RandomState(1)
        >>> state.hypergeometric(30, 70, 20, size=5)
        array([9, 7, 7, 7, 9])
        """
        return self._rng._draw(
            "hypergeometric",
            declared.hypergeometric.spec,
            size,
            None,
            None,
            None,
            ngood,
            nbad,
            nsample,
        )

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
        >>> state = nrng.random.RandomState(1)
        >>> state.laplace(0, 2, size=3).round(3)
        array([ 7.392,  1.718, -1.076])
        """
        return self._rng._draw("laplace", declared.laplace.spec, size, None, None, None, loc, scale)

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
        >>> state = nrng.random.RandomState(1)
        >>> state.logistic(0, 2, size=3).round(3)
        array([-0.922, -8.08 ,  4.584])
        """
        return self._rng._draw(
            "logistic", declared.logistic.spec, size, None, None, None, loc, scale
        )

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
        >>> state = nrng.random.RandomState(1)
        >>> state.lognormal(0, 0.5, size=3).round(3)
        array([0.638, 0.886, 0.908])
        """
        return self._rng._draw(
            "lognormal", declared.lognormal.spec, size, None, None, None, mean, sigma
        )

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
        >>> state = nrng.random.RandomState(1)
        >>> state.logseries(0.9, size=5)
        array([4, 1, 1, 1, 1])
        """
        return self._rng._draw("logseries", declared.logseries.spec, size, None, None, None, p)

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
        >>> state = nrng.random.RandomState(1)
        >>> state.negative_binomial(5, 0.4, size=5)
        array([ 4, 11,  5,  8,  4])
        """
        return self._rng._draw(
            "negative_binomial", declared.negative_binomial.spec, size, None, None, None, n, p
        )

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
        >>> state = nrng.random.RandomState(1)
        >>> state.noncentral_chisquare(4, 3, size=3).round(3)
        array([ 3.906,  5.643, 13.805])
        """
        return self._rng._draw(
            "noncentral_chisquare",
            declared.noncentral_chisquare.spec,
            size,
            None,
            None,
            None,
            df,
            nonc,
        )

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
        >>> state = nrng.random.RandomState(1)
        >>> state.noncentral_f(5, 8, 3, size=3).round(3)
        array([0.335, 1.758, 1.851])
        """
        return self._rng._draw(
            "noncentral_f", declared.noncentral_f.spec, size, None, None, None, dfnum, dfden, nonc
        )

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
        >>> state = nrng.random.RandomState(1)
        >>> state.normal(10, 2, size=3).round(3)
        array([10.105, 12.725,  8.22 ])
        """
        return self._rng._draw("normal", declared.normal.spec, size, None, None, None, loc, scale)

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
        >>> state = nrng.random.RandomState(1)
        >>> state.pareto(3, size=3).round(3)
        array([0.497, 0.024, 0.278])
        """
        return self._rng._draw("pareto", declared.pareto.spec, size, None, None, None, a)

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
        >>> state = nrng.random.RandomState(1)
        >>> state.poisson(4, size=5)
        array([9, 6, 2, 3, 3])
        """
        return self._rng._draw("poisson", declared.poisson.spec, size, None, None, None, lam)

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
        >>> state = nrng.random.RandomState(1)
        >>> state.power(2.5, size=3).round(3)
        array([0.748, 0.622, 0.938])
        """
        return self._rng._draw("power", declared.power.spec, size, None, None, None, a)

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
        >>> state = nrng.random.RandomState(1)
        >>> state.rayleigh(2, size=3).round(3)
        array([3.764, 1.228, 2.558])
        """
        return self._rng._draw("rayleigh", declared.rayleigh.spec, size, None, None, None, scale)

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
        >>> state = nrng.random.RandomState(1)
        >>> state.standard_cauchy(3).round(3)
        array([ 1.106,  9.624, -0.398])
        """
        return self._rng._draw(
            "standard_cauchy", declared.standard_cauchy.spec, size, None, None, None, 0.0, 1.0
        )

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
        >>> state = nrng.random.RandomState(1)
        >>> state.standard_exponential(3).round(3)
        array([2.615, 0.032, 0.639])
        """
        return self._rng._draw(
            "standard_exponential", declared.standard_exponential.spec, size, None, None, None, 1.0
        )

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
        >>> state = nrng.random.RandomState(1)
        >>> state.standard_gamma(2.5, size=3).round(3)
        array([0.48 , 1.448, 2.851])
        """
        return self._rng._draw(
            "standard_gamma", declared.standard_gamma.spec, size, None, None, None, shape, 1.0
        )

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
        >>> state = nrng.random.RandomState(1)
        >>> state.standard_normal(3).round(3)
        array([ 0.052,  1.362, -0.89 ])
        """
        return self._rng._draw(
            "standard_normal", declared.standard_normal.spec, size, None, None, None, 0.0, 1.0
        )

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
        >>> state = nrng.random.RandomState(1)
        >>> state.standard_t(5, size=3).round(3)
        array([-1.517,  1.899, -0.573])
        """
        return self._rng._draw("standard_t", declared.standard_t.spec, size, None, None, None, df)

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
        >>> state = nrng.random.RandomState(1)
        >>> state.triangular(0, 1, 3, size=3).round(3)
        array([0.836, 1.863, 0.84 ])
        """
        return self._rng._draw(
            "triangular", declared.triangular.spec, size, None, None, None, left, mode, right
        )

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
        >>> state = nrng.random.RandomState(1)
        >>> state.vonmises(0, 4, size=3).round(3)
        array([-1.196, -0.537,  0.02 ])
        """
        return self._rng._draw(
            "vonmises", declared.vonmises.spec, size, None, None, None, mu, kappa
        )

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
        >>> state = nrng.random.RandomState(1)
        >>> state.wald(1, 2, size=3).round(3)
        array([0.666, 0.48 , 0.827])
        """
        return self._rng._draw("wald", declared.wald.spec, size, None, None, None, mean, scale)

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
        >>> state = nrng.random.RandomState(1)
        >>> state.weibull(1.5, size=3).round(3)
        array([1.061, 1.853, 0.851])
        """
        return self._rng._draw("weibull", declared.weibull.spec, size, None, None, None, a, 1.0)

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
        >>> state = nrng.random.RandomState(1)
        >>> state.zipf(2, size=5)
        array([1, 1, 1, 3, 2])
        """
        return self._rng._draw("zipf", declared.zipf.spec, size, None, None, None, a)
