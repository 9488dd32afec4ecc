"""The normal distribution and its relatives."""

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
        """Normal samples with mean `loc` and standard deviation `scale`.

        Parameters
        ----------
        method : {"box_muller", "ziggurat", "inversion"}
            The algorithm. Each gives different values.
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
        """The same values as `normal(0, 1)`."""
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
        """Samples whose logarithm is normal, with that `mean` and standard deviation `sigma`."""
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
        """Normal samples given that they lie in [low, high].

        The bounds are in the data's units. They may be infinite, far in a tail, or arrays.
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
        """Student's t with `df` degrees of freedom.

        Parameters
        ----------
        method : {"float64", "float32"}
            The precision that it computes in. "float32" gives other values, as float32, and is for
            cards whose float64 is slow.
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
        """Lévy's stable law, with index 0 < alpha <= 2 and skewness -1 <= beta <= 1.

        The parameters are those of `scipy.stats.levy_stable` by default, which are called S1. With
        alpha = 2 it is normal with variance 2 scale^2. As alpha nears 1, the bulk moves away from `loc`
        by beta scale tan(pi alpha / 2), and at 1 it is back.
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
        """Circular complex normal samples, of dtype complex128 or complex64, with E|z - loc|^2 = scale^2.

        `loc` may be complex. The real and imaginary parts are independent, each with half of the variance.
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
        """Inverse Gaussian samples, with variance mean^3 / scale."""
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
        """Angles in [-pi, pi], with density proportional to exp(kappa cos(x - mu))."""
        return self._draw("vonmises", declared.vonmises.spec, size, dtype, out, device, mu, kappa)
