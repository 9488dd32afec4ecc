"""The gamma distribution and those made from it."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike, DTypeLike

from nrng_kernels import declared

from ..._arguments.conversion import Size
from ..._runtime.call import chosen_spec
from ..core import Core


class GammaMethods(Core):
    def gamma(
        self,
        shape: ArrayLike,
        scale: ArrayLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.gamma(2.5, 2, size=3).round(3)
        array([0.96 , 2.896, 5.701])
        """
        return self._draw("gamma", declared.gamma.spec, size, dtype, out, device, shape, scale)

    def standard_gamma(
        self,
        shape: ArrayLike,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
        *,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.standard_gamma(2.5, size=3).round(3)
        array([0.48 , 1.448, 2.851])
        """
        return self._draw(
            "standard_gamma", declared.standard_gamma.spec, size, dtype, out, device, shape, 1.0
        )

    def loggamma(
        self,
        shape: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.loggamma(1e-3, size=3).round(1)
        array([-1537.5,  -212.5, -1211. ])
        """
        return self._draw("loggamma", declared.loggamma.spec, size, dtype, out, device, shape)

    def beta(
        self,
        a: ArrayLike,
        b: ArrayLike,
        size: Size = None,
        *,
        method: str = "float64",
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.beta(2, 5, size=3).round(3)
        array([0.151, 0.143, 0.314])
        """
        try:
            spec = declared.beta.choices[method]
        except (KeyError, TypeError):
            spec = chosen_spec("beta", method)
        return self._draw("beta", spec, size, dtype, out, device, a, b)

    def chisquare(
        self,
        df: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.chisquare(4, size=3).round(3)
        array([5.655, 4.764, 5.854])
        """
        return self._draw("chisquare", declared.chisquare.spec, size, dtype, out, device, df)

    def noncentral_chisquare(
        self,
        df: ArrayLike,
        nonc: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.noncentral_chisquare(4, 3, size=3).round(3)
        array([ 3.906,  5.643, 13.805])
        """
        return self._draw(
            "noncentral_chisquare",
            declared.noncentral_chisquare.spec,
            size,
            dtype,
            out,
            device,
            df,
            nonc,
        )

    def f(
        self,
        dfnum: ArrayLike,
        dfden: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.f(5, 8, size=3).round(3)
        array([2.244, 3.018, 0.417])
        """
        return self._draw("f", declared.f.spec, size, dtype, out, device, dfnum, dfden)

    def noncentral_f(
        self,
        dfnum: ArrayLike,
        dfden: ArrayLike,
        nonc: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.noncentral_f(5, 8, 3, size=3).round(3)
        array([0.335, 1.758, 1.851])
        """
        return self._draw(
            "noncentral_f", declared.noncentral_f.spec, size, dtype, out, device, dfnum, dfden, nonc
        )
