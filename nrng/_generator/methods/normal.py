"""The normal distribution and its relatives."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike, DTypeLike

from nrng_kernels import declared

from ..._arguments.conversion import Size, complex_parts
from ..._arguments.errors import naming
from ..._runtime.call import Call, chosen_spec
from ..._runtime.complex_results import run_complex
from ..core import Core


class NormalMethods(Core):
    def normal(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size = None,
        *,
        method: str = "box_muller",
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        method : {"box_muller", "ziggurat", "inversion"}
            The algorithm. Each gives different values, and the default is the fastest.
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
        >>> rng.normal(10, 2, size=3).round(3)
        array([10.105, 12.725,  8.22 ])
        >>> rng.normal([0, 100], 1, size=(2, 2)).round(1)
        array([[ -0.5, 101.3],
               [  0.4,  98.2]])
        """
        try:
            spec = declared.normal.choices[method]
        except (KeyError, TypeError):
            spec = chosen_spec("normal", method)
        return self._draw("normal", spec, size, dtype, out, device, loc, scale)

    def standard_normal(
        self,
        size: Size = None,
        dtype: DTypeLike | None = None,
        out: Any = None,
        *,
        method: str = "box_muller",
        device: str | None = None,
    ) -> Any:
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
        method : {"box_muller", "ziggurat", "inversion"}
            The algorithm. Each gives different values, and the default is the fastest.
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
        >>> rng.standard_normal(3).round(3)
        array([ 0.052,  1.362, -0.89 ])
        """
        try:
            spec = declared.standard_normal.choices[method]
        except (KeyError, TypeError):
            spec = chosen_spec("standard_normal", method)
        return self._draw("standard_normal", spec, size, dtype, out, device, 0.0, 1.0)

    def lognormal(
        self,
        mean: ArrayLike = 0.0,
        sigma: ArrayLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.lognormal(0, 0.5, size=3).round(3)
        array([0.638, 0.886, 0.908])
        """
        return self._draw(
            "lognormal", declared.lognormal.spec, size, dtype, out, device, mean, sigma
        )

    def truncated_normal(
        self,
        low: ArrayLike,
        high: ArrayLike,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.truncated_normal(38, np.inf, size=3).round(3)
        array([38.042, 38.008, 38.   ])
        """
        return self._draw(
            "truncated_normal",
            declared.truncated_normal.spec,
            size,
            dtype,
            out,
            device,
            low,
            high,
            loc,
            scale,
        )

    def standard_t(
        self,
        df: ArrayLike,
        size: Size = None,
        *,
        method: str = "float64",
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.standard_t(5, size=3).round(3)
        array([-1.517,  1.899, -0.573])
        """
        try:
            spec = declared.standard_t.choices[method]
        except (KeyError, TypeError):
            spec = chosen_spec("standard_t", method)
        return self._draw("standard_t", spec, size, dtype, out, device, df)

    def stable(
        self,
        alpha: ArrayLike,
        beta: ArrayLike,
        size: Size = None,
        *,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng.stable(1.5, 0.5, size=3).round(3)
        array([ 0.924, -1.286, -0.301])
        """
        return self._draw(
            "stable", declared.stable.spec, size, dtype, out, device, alpha, beta, loc, scale
        )

    def complex_normal(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Draw from the circular complex normal distribution.

        The real and imaginary parts are independent and normal, each with variance scale^2 / 2. So
        the mean of |z - loc|^2 is scale^2.

        Parameters
        ----------
        loc : complex or array_like
            The mean, any finite number.
        scale : float or array_like
            The root of the mean squared distance from `loc`, finite and at least 0.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : {complex128, complex64}, optional
            By default that of `out`, or else complex128.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        complex or ndarray
            A Python number if `size` is None and the parameters are scalars, and otherwise an
            array.

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.complex_normal(size=2).round(3)
        array([-0.674+0.834j,  0.592-2.402j])
        """
        with naming("complex_normal"):
            call, spec = Call(self, size, dtype, out, device), declared.complex_normal.spec
            return run_complex(call, spec, (*complex_parts("loc", loc), scale))

    def wald(
        self,
        mean: ArrayLike,
        scale: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.wald(1, 2, size=3).round(3)
        array([0.666, 0.48 , 0.827])
        """
        return self._draw("wald", declared.wald.spec, size, dtype, out, device, mean, scale)

    def vonmises(
        self,
        mu: ArrayLike,
        kappa: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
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
        >>> rng = nrng.default_rng(1)
        >>> rng.vonmises(0, 4, size=3).round(3)
        array([-1.196, -0.537,  0.02 ])
        """
        return self._draw("vonmises", declared.vonmises.spec, size, dtype, out, device, mu, kappa)
