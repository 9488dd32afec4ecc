"""Distributions whose quantile function has a closed form."""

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
        """Exponential samples with mean `scale`."""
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
        """The same values as `exponential(1)`.

        Parameters
        ----------
        method : {"zig", "inv"}
            Accepted for NumPy's sake. Both invert, which is the faster way in vector code.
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
        """Rayleigh samples, with mode `scale`."""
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
        """Weibull samples with shape `a`: P(X > x) = exp(-(x / scale)^a)."""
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
        """Pareto samples with shape `a`.

        By default NumPy's Lomax form, P(X > x) = (1 + x)^-a. Given a `minimum`, the classical one,
        P(X > x) = (x / minimum)^-a.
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
        """Samples in [0, 1] with density a x^(a - 1)."""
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
        """Cauchy samples, with median `loc` and quartiles `scale` away from it."""
        return self._draw("cauchy", declared.cauchy.spec, size, dtype, out, device, loc, scale)

    def standard_cauchy(
        self,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """The same values as `cauchy(0, 1)`."""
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
        """Laplace samples, with density proportional to exp(-|x - loc| / scale)."""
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
        """Logistic samples: P(X <= x) = 1 / (1 + exp((loc - x) / scale))."""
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
        """Gumbel samples, the law of maxima: P(X <= x) = exp(-exp((loc - x) / scale))."""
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
        """Samples whose density rises from `left` to `mode` and falls to `right`, linearly."""
        return self._draw(
            "triangular", declared.triangular.spec, size, dtype, out, device, left, mode, right
        )
