"""The samplers of `numpy.random.RandomState`, with its signatures and result types.

Each gives the values of the `Generator` method that it corresponds to. They call what that method
calls, because one more Python call would cost a quarter of a single draw's time.
"""

import builtins
from typing import Any

import numpy as np

from nrng_kernels import declared

from .._arguments.conversion import Size
from .._arguments.errors import warn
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


class Samplers(np.random.RandomState):
    _rng: Generator

    def random_sample(self, size: Size = None) -> Any:
        return self._rng._draw("random_sample", _UNIT, size, None, None, None)

    def random(self, size: Size = None) -> Any:
        return self._rng._draw("random", _UNIT, size, None, None, None)

    def rand(self, *args: Any) -> Any:
        """Uniform floats in [0, 1), in the shape that the arguments give."""
        return self._rng._draw("rand", _UNIT, args or None, None, None, None)

    def randn(self, *args: Any) -> Any:
        """Standard normal samples, in the shape that the arguments give."""
        spec = declared.standard_normal.spec
        return self._rng._draw("randn", spec, args or None, None, None, None, 0.0, 1.0)

    def uniform(self, low: Any = 0.0, high: Any = 1.0, size: Size = None) -> Any:
        """Uniform floats between the two ends. As in `numpy.random`, `high` may be the lower."""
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
        """Exactly uniform integers in [low, high), or in [0, low) if `high` is not given."""
        if high is None:
            low, high = 0, low
        return self._rng._integers(low, high, size, dtype, False, None, None)

    def random_integers(self, low: Any, high: Any = None, size: Size = None) -> Any:
        """Integers in [low, high], or in [1, low]. NumPy has deprecated it for `randint`."""
        warn("random_integers is deprecated; call randint(low, high + 1)", DeprecationWarning)
        if high is None:
            low, high = 1, low
        return self._rng._integers(low, high, size, None, True, None, None)

    def tomaxint(self, size: Size = None) -> Any:
        """Integers from 0 to the largest int64."""
        return self._rng._integers(0, _LARGEST_LONG, size, int, True, None, None)

    def bytes(self, length: int) -> builtins.bytes:
        return self._rng._bytes(length)

    def choice(self, a: Any, size: Size = None, replace: bool = True, p: Any = None) -> Any:
        """Random items of `a`, or of range(a) if it is an integer, with probabilities `p`."""
        return self._rng._choice(a, size, replace, p, 0, None, None, None)

    def permutation(self, x: Any) -> Any:
        """A copy of `x` in random order along its first axis; or of range(x), for an integer."""
        return self._rng._permutation(x, 0, None)

    def shuffle(self, x: Any) -> None:
        """Put an array or a mutable sequence in random order along its first axis, in place."""
        self._rng._shuffle(x, 0)

    def dirichlet(self, alpha: Any, size: Size = None) -> Any:
        return self._rng._dirichlet(alpha, size, None, None, None)

    def multinomial(self, n: Any, pvals: Any, size: Size = None) -> Any:
        return self._rng._multinomial(n, pvals, size, None, None, None)

    def multivariate_normal(
        self, mean: Any, cov: Any, size: Size = None, check_valid: str = "warn", tol: float = 1e-8
    ) -> Any:
        """Normal vectors with the given mean and covariance, which may be singular."""
        return self._rng.multivariate_normal(mean, cov, size, check_valid, tol)

    def beta(self, a: Any, b: Any, size: Size = None) -> Any:
        return self._rng._draw("beta", declared.beta.spec, size, None, None, None, a, b)

    def binomial(self, n: Any, p: Any, size: Size = None) -> Any:
        return self._rng._draw("binomial", declared.binomial.spec, size, None, None, None, n, p)

    def chisquare(self, df: Any, size: Size = None) -> Any:
        return self._rng._draw("chisquare", declared.chisquare.spec, size, None, None, None, df)

    def exponential(self, scale: Any = 1.0, size: Size = None) -> Any:
        return self._rng._draw(
            "exponential", declared.exponential.spec, size, None, None, None, scale
        )

    def f(self, dfnum: Any, dfden: Any, size: Size = None) -> Any:
        return self._rng._draw("f", declared.f.spec, size, None, None, None, dfnum, dfden)

    def gamma(self, shape: Any, scale: Any = 1.0, size: Size = None) -> Any:
        return self._rng._draw("gamma", declared.gamma.spec, size, None, None, None, shape, scale)

    def geometric(self, p: Any, size: Size = None) -> Any:
        return self._rng._draw("geometric", declared.geometric.spec, size, None, None, None, p)

    def gumbel(self, loc: Any = 0.0, scale: Any = 1.0, size: Size = None) -> Any:
        return self._rng._draw("gumbel", declared.gumbel.spec, size, None, None, None, loc, scale)

    def hypergeometric(self, ngood: Any, nbad: Any, nsample: Any, size: Size = None) -> Any:
        return self._rng._draw(
            "hypergeometric",
            declared.hypergeometric.spec,
            size,
            None,
            None,
            None,
            ngood,
            nbad,
            nsample,
        )

    def laplace(self, loc: Any = 0.0, scale: Any = 1.0, size: Size = None) -> Any:
        return self._rng._draw("laplace", declared.laplace.spec, size, None, None, None, loc, scale)

    def logistic(self, loc: Any = 0.0, scale: Any = 1.0, size: Size = None) -> Any:
        return self._rng._draw(
            "logistic", declared.logistic.spec, size, None, None, None, loc, scale
        )

    def lognormal(self, mean: Any = 0.0, sigma: Any = 1.0, size: Size = None) -> Any:
        return self._rng._draw(
            "lognormal", declared.lognormal.spec, size, None, None, None, mean, sigma
        )

    def logseries(self, p: Any, size: Size = None) -> Any:
        return self._rng._draw("logseries", declared.logseries.spec, size, None, None, None, p)

    def negative_binomial(self, n: Any, p: Any, size: Size = None) -> Any:
        return self._rng._draw(
            "negative_binomial", declared.negative_binomial.spec, size, None, None, None, n, p
        )

    def noncentral_chisquare(self, df: Any, nonc: Any, size: Size = None) -> Any:
        return self._rng._draw(
            "noncentral_chisquare",
            declared.noncentral_chisquare.spec,
            size,
            None,
            None,
            None,
            df,
            nonc,
        )

    def noncentral_f(self, dfnum: Any, dfden: Any, nonc: Any, size: Size = None) -> Any:
        return self._rng._draw(
            "noncentral_f", declared.noncentral_f.spec, size, None, None, None, dfnum, dfden, nonc
        )

    def normal(self, loc: Any = 0.0, scale: Any = 1.0, size: Size = None) -> Any:
        return self._rng._draw("normal", declared.normal.spec, size, None, None, None, loc, scale)

    def pareto(self, a: Any, size: Size = None) -> Any:
        return self._rng._draw("pareto", declared.pareto.spec, size, None, None, None, a)

    def poisson(self, lam: Any = 1.0, size: Size = None) -> Any:
        return self._rng._draw("poisson", declared.poisson.spec, size, None, None, None, lam)

    def power(self, a: Any, size: Size = None) -> Any:
        return self._rng._draw("power", declared.power.spec, size, None, None, None, a)

    def rayleigh(self, scale: Any = 1.0, size: Size = None) -> Any:
        return self._rng._draw("rayleigh", declared.rayleigh.spec, size, None, None, None, scale)

    def standard_cauchy(self, size: Size = None) -> Any:
        return self._rng._draw(
            "standard_cauchy", declared.standard_cauchy.spec, size, None, None, None, 0.0, 1.0
        )

    def standard_exponential(self, size: Size = None) -> Any:
        return self._rng._draw(
            "standard_exponential", declared.standard_exponential.spec, size, None, None, None, 1.0
        )

    def standard_gamma(self, shape: Any, size: Size = None) -> Any:
        return self._rng._draw(
            "standard_gamma", declared.standard_gamma.spec, size, None, None, None, shape, 1.0
        )

    def standard_normal(self, size: Size = None) -> Any:
        return self._rng._draw(
            "standard_normal", declared.standard_normal.spec, size, None, None, None, 0.0, 1.0
        )

    def standard_t(self, df: Any, size: Size = None) -> Any:
        return self._rng._draw("standard_t", declared.standard_t.spec, size, None, None, None, df)

    def triangular(self, left: Any, mode: Any, right: Any, size: Size = None) -> Any:
        return self._rng._draw(
            "triangular", declared.triangular.spec, size, None, None, None, left, mode, right
        )

    def vonmises(self, mu: Any, kappa: Any, size: Size = None) -> Any:
        return self._rng._draw(
            "vonmises", declared.vonmises.spec, size, None, None, None, mu, kappa
        )

    def wald(self, mean: Any, scale: Any, size: Size = None) -> Any:
        return self._rng._draw("wald", declared.wald.spec, size, None, None, None, mean, scale)

    def weibull(self, a: Any, size: Size = None) -> Any:
        return self._rng._draw("weibull", declared.weibull.spec, size, None, None, None, a, 1.0)

    def zipf(self, a: Any, size: Size = None) -> Any:
        return self._rng._draw("zipf", declared.zipf.spec, size, None, None, None, a)


# The other methods take the first line of their description from the generator's.
for _name, _method in vars(Samplers).items():
    if not _name.startswith("_") and _method.__doc__ is None:
        _described = getattr(Generator, _name.removesuffix("_sample"))
        _method.__doc__ = (_described.__doc__ or "").partition("\n")[0]
