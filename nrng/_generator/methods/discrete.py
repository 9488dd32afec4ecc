"""Counts. They are int64 by default; int32, float64 and float32 are also on offer."""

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
        """1 with probability `p`, else 0. `dtype` may also be bool, int8 or uint8."""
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
        """Successes in `n` trials that each succeed with probability `p`."""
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
        """Poisson counts with mean `lam`."""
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
        """Failures before the `n`th success. `n` need not be whole."""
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
        """Trials up to and including the first success. Larger ones than the dtype holds stop there."""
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
        """Counts from 1, with probability proportional to p^k / k."""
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
        """Good items among `nsample` drawn without replacement from `ngood` and `nbad`."""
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
        """Counts from 1 to 2^63 - 1, with probability proportional to k^-a."""
        return self._draw("zipf", declared.zipf.spec, size, dtype, out, device, a)
