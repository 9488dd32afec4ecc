"""Counts. They are int64 by default; int32, float64 and float32 are also on offer."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike, DTypeLike

from nrng_kernels import declared

from ..._arguments.conversion import Size
from ..core import Core


class DiscreteMethods(Core):
    def bernoulli(
        self,
        p: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Draw 1 with probability `p`, and otherwise 0.

        Parameters
        ----------
        p : float or array_like
            The probability of a 1, from 0 to 1.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : dtype, optional
            int64, int32, int8, uint8, bool, float64 or float32. By default that of `out`, or else
            int64.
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
        >>> rng = nrng.default_rng(1)
        >>> rng.bernoulli(0.3, size=8)
        array([0, 0, 0, 1, 1, 0, 0, 0])
        """
        return self._draw("bernoulli", declared.bernoulli.spec, size, dtype, out, device, p)

    def binomial(
        self,
        n: ArrayLike,
        p: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        With scalar parameters, samples come from a table that is built once. If the parameters
        change with every call, make the generator with `tables=False`. The dtype int32 is refused
        if n is 2^31 or more.

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.binomial(20, 0.3, size=5)
        array([4, 7, 8, 9, 9])
        """
        return self._draw("binomial", declared.binomial.spec, size, dtype, out, device, n, p)

    def poisson(
        self,
        lam: ArrayLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        With scalar parameters, samples come from a table that is built once. If the parameters
        change with every call, make the generator with `tables=False`. The dtype int32 is refused
        if a count might not fit.

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.poisson(4, size=5)
        array([1, 3, 7, 4, 4])
        >>> rng.poisson([1, 100, 10_000])
        array([    2,   106, 10123])
        """
        return self._draw("poisson", declared.poisson.spec, size, dtype, out, device, lam)

    def negative_binomial(
        self,
        n: ArrayLike,
        p: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        With scalar parameters, samples come from a table that is built once. If the parameters
        change with every call, make the generator with `tables=False`. A count that the dtype
        cannot hold becomes the dtype's largest value.

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.negative_binomial(5, 0.4, size=5)
        array([ 7, 11, 17,  8, 12])
        """
        return self._draw(
            "negative_binomial", declared.negative_binomial.spec, size, dtype, out, device, n, p
        )

    def geometric(
        self,
        p: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        With scalar parameters, samples come from a table that is built once. If the parameters
        change with every call, make the generator with `tables=False`. A count that the dtype
        cannot hold becomes the dtype's largest value.

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.geometric(0.3, size=5)
        array([ 2,  5, 10,  3,  6])
        """
        return self._draw("geometric", declared.geometric.spec, size, dtype, out, device, p)

    def logseries(
        self,
        p: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        With scalar parameters, samples come from a table that is built once. If the parameters
        change with every call, make the generator with `tables=False`. A count that the dtype
        cannot hold becomes the dtype's largest value.

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.logseries(0.9, size=5)
        array([ 1,  1, 17,  1, 10])
        """
        return self._draw("logseries", declared.logseries.spec, size, dtype, out, device, p)

    def hypergeometric(
        self,
        ngood: ArrayLike,
        nbad: ArrayLike,
        nsample: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        With scalar parameters, samples come from a table that is built once. If the parameters
        change with every call, make the generator with `tables=False`. The dtype int32 is refused
        if a count might not fit.

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.hypergeometric(30, 70, 20, size=5)
        array([5, 7, 8, 9, 9])
        """
        return self._draw(
            "hypergeometric",
            declared.hypergeometric.spec,
            size,
            dtype,
            out,
            device,
            ngood,
            nbad,
            nsample,
        )

    def zipf(
        self,
        a: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.zipf(2, size=5)
        array([1, 1, 1, 3, 2])
        """
        return self._draw("zipf", declared.zipf.spec, size, dtype, out, device, a)
