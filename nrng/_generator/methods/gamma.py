"""The gamma distribution and those made from it."""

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
        """Gamma samples, with density proportional to x^(shape - 1) exp(-x / scale)."""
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
        """The same values as `gamma(shape, 1)`."""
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
        """Logarithms of standard gamma samples. They stay accurate for tiny shapes, where those are 0."""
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
        """Beta samples, with density proportional to x^(a - 1) (1 - x)^(b - 1).

        Parameters
        ----------
        method : {"float64", "float32"}
            The precision that it computes in. "float32" gives other values, as float32, and is for
            cards whose float64 is slow.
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
        """Chi-square samples with `df` degrees of freedom."""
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
        """Noncentral chi-square samples, with mean df + nonc."""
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
        """F samples: the ratio of two chi-squares, each over its degrees of freedom."""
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
        """F samples whose numerator has noncentrality `nonc`."""
        return self._draw(
            "noncentral_f", declared.noncentral_f.spec, size, dtype, out, device, dfnum, dfden, nonc
        )
