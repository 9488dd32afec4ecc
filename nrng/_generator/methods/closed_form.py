"""Distributions whose quantile function has a closed form."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike, DTypeLike

from nrng_kernels import declared

from ..._arguments.conversion import Size, one_of
from ..._arguments.errors import naming
from ..core import Core


class ClosedFormMethods(Core):
    def exponential(
        self,
        scale: ArrayLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.exponential(2, size=3).round(3)
        array([5.231, 0.063, 1.279])
        """
        return self._draw("exponential", declared.exponential.spec, size, dtype, out, device, scale)

    def standard_exponential(
        self,
        size: Size = None,
        dtype: DTypeLike | None = None,
        method: str = "zig",
        out: Any = None,
        *,
        device: str | None = None,
    ) -> Any:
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
            Accepted because NumPy has it. Both invert the CDF, which is the faster way in vector
            code.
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
        >>> rng = nrng.default_rng(1)
        >>> rng.standard_exponential(3).round(3)
        array([2.615, 0.032, 0.639])
        """
        if method != "zig":
            with naming("standard_exponential"):
                one_of("method", method, ("zig", "inv"))
        spec = declared.standard_exponential.spec
        return self._draw("standard_exponential", spec, size, dtype, out, device, 1.0)

    def rayleigh(
        self,
        scale: ArrayLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.rayleigh(2, size=3).round(3)
        array([3.764, 1.228, 2.558])
        """
        return self._draw("rayleigh", declared.rayleigh.spec, size, dtype, out, device, scale)

    def weibull(
        self,
        a: ArrayLike,
        size: Size = None,
        *,
        scale: ArrayLike = 1.0,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Draw from the Weibull distribution.

        For x > 0, P(X > x) = exp(-(x / scale)^a). The scale is 1 unless it is given.

        Parameters
        ----------
        a : float or array_like
            The shape, finite and at least 0. With 0, every sample is 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        scale : float or array_like
            The scale, finite and above 0.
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
        >>> rng = nrng.default_rng(1)
        >>> rng.weibull(1.5, size=3).round(3)
        array([1.061, 1.853, 0.851])
        """
        return self._draw("weibull", declared.weibull.spec, size, dtype, out, device, a, scale)

    def pareto(
        self,
        a: ArrayLike,
        size: Size = None,
        *,
        minimum: ArrayLike | None = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Draw from the Pareto distribution.

        By default it has NumPy's form, also called Lomax, which starts at 0: P(X > x) = (1 + x)^-a.
        The classical form starts at a minimum: P(X > x) = (x / minimum)^-a.

        Parameters
        ----------
        a : float or array_like
            The shape, finite and above 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        minimum : float or array_like, optional
            If it is given, the least value of the classical form. It is finite and above 0.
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
        >>> rng = nrng.default_rng(1)
        >>> rng.pareto(3, size=3, minimum=1).round(3)
        array([1.046, 2.037, 1.317])
        """
        if minimum is None:
            return self._draw("pareto", declared.pareto.spec, size, dtype, out, device, a)
        spec = declared.pareto.choices["classical"]
        return self._draw("pareto", spec, size, dtype, out, device, a, minimum)

    def power(
        self,
        a: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.power(2.5, size=3).round(3)
        array([0.748, 0.622, 0.938])
        """
        return self._draw("power", declared.power.spec, size, dtype, out, device, a)

    def cauchy(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.cauchy(5, 0.1, size=3).round(3)
        array([5.111, 5.962, 4.96 ])
        """
        return self._draw("cauchy", declared.cauchy.spec, size, dtype, out, device, loc, scale)

    def standard_cauchy(
        self,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.standard_cauchy(3).round(3)
        array([ 1.106,  9.624, -0.398])
        """
        return self._draw(
            "standard_cauchy", declared.standard_cauchy.spec, size, dtype, out, device, 0.0, 1.0
        )

    def laplace(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.laplace(0, 2, size=3).round(3)
        array([ 7.392,  1.718, -1.076])
        """
        return self._draw("laplace", declared.laplace.spec, size, dtype, out, device, loc, scale)

    def logistic(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.logistic(0, 2, size=3).round(3)
        array([-0.922, -8.08 ,  4.584])
        """
        return self._draw("logistic", declared.logistic.spec, size, dtype, out, device, loc, scale)

    def gumbel(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.gumbel(0, 2, size=3).round(3)
        array([ 4.476, -0.146,  1.05 ])
        """
        return self._draw("gumbel", declared.gumbel.spec, size, dtype, out, device, loc, scale)

    def triangular(
        self,
        left: ArrayLike,
        mode: ArrayLike,
        right: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.triangular(0, 1, 3, size=3).round(3)
        array([0.836, 1.863, 0.84 ])
        """
        return self._draw(
            "triangular", declared.triangular.spec, size, dtype, out, device, left, mode, right
        )
