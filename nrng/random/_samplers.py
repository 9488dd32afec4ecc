"""The samplers of `numpy.random.RandomState` that are not generated, with its signatures and results.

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
from .._generated.random_state import NumberMethods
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


class Samplers(NumberMethods, np.random.RandomState):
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
