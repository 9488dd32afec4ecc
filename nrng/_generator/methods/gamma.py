"""The gamma distribution and those made from it."""

from typing import Any

from numpy.typing import ArrayLike, DTypeLike

from nrng_kernels.specs import beta, chisquare, gamma

from ..._arguments.conversion import Size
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
        return self._draw("gamma", gamma.gamma, size, dtype, out, device, shape, scale)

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
        return self._draw("standard_gamma", gamma.gamma, size, dtype, out, device, shape, 1.0)

    def beta(
        self,
        a: ArrayLike,
        b: ArrayLike,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Beta samples, with density proportional to x^(a - 1) (1 - x)^(b - 1)."""
        return self._draw("beta", beta.beta, size, dtype, out, device, a, b)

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
        return self._draw("chisquare", chisquare.chisquare, size, dtype, out, device, df)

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
            chisquare.noncentral_chisquare,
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
        return self._draw("f", chisquare.f, size, dtype, out, device, dfnum, dfden)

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
            "noncentral_f", chisquare.noncentral_f, size, dtype, out, device, dfnum, dfden, nonc
        )
