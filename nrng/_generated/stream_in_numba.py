# scripts/generate.py writes this file from nrng/_samplers. Change those, and run it.
# ruff: noqa
# fmt: off
from .._runtime.stream_draw import _draw


class NumberMethods:

    def random(self, interval: str = "[0,1)") -> float:
        return _draw(self, "random", (), interval)

    def uniform(self, low: float = 0.0, high: float = 1.0) -> float:
        return _draw(self, "uniform", (low, high))

    def normal(self, loc: float = 0.0, scale: float = 1.0) -> float:
        return _draw(self, "normal", (loc, scale))

    def standard_normal(self) -> float:
        return _draw(self, "standard_normal", (0.0, 1.0))

    def lognormal(self, mean: float = 0.0, sigma: float = 1.0) -> float:
        return _draw(self, "lognormal", (mean, sigma))

    def truncated_normal(self, low: float, high: float, loc: float = 0.0, scale: float = 1.0) -> float:
        return _draw(self, "truncated_normal", (low, high, loc, scale))

    def standard_t(self, df: float) -> float:
        return _draw(self, "standard_t", (df,))

    def stable(self, alpha: float, beta: float, loc: float = 0.0, scale: float = 1.0, form: str = "S1") -> float:
        return _draw(self, "stable", (alpha, beta, loc, scale), form)

    def wald(self, mean: float, scale: float) -> float:
        return _draw(self, "wald", (mean, scale))

    def vonmises(self, mu: float, kappa: float) -> float:
        return _draw(self, "vonmises", (mu, kappa))

    def exponential(self, scale: float = 1.0) -> float:
        return _draw(self, "exponential", (scale,))

    def standard_exponential(self) -> float:
        return _draw(self, "standard_exponential", (1.0,))

    def rayleigh(self, scale: float = 1.0) -> float:
        return _draw(self, "rayleigh", (scale,))

    def weibull(self, a: float, scale: float = 1.0) -> float:
        return _draw(self, "weibull", (a, scale))

    def pareto(self, a: float, minimum: float | None = None) -> float:
        return _draw(self, "pareto", (a, minimum))

    def power(self, a: float) -> float:
        return _draw(self, "power", (a,))

    def cauchy(self, loc: float = 0.0, scale: float = 1.0) -> float:
        return _draw(self, "cauchy", (loc, scale))

    def standard_cauchy(self) -> float:
        return _draw(self, "standard_cauchy", (0.0, 1.0))

    def laplace(self, loc: float = 0.0, scale: float = 1.0) -> float:
        return _draw(self, "laplace", (loc, scale))

    def logistic(self, loc: float = 0.0, scale: float = 1.0) -> float:
        return _draw(self, "logistic", (loc, scale))

    def loglogistic(self, shape: float, scale: float = 1.0) -> float:
        return _draw(self, "loglogistic", (shape, scale))

    def gumbel(self, loc: float = 0.0, scale: float = 1.0) -> float:
        return _draw(self, "gumbel", (loc, scale))

    def triangular(self, left: float, mode: float, right: float) -> float:
        return _draw(self, "triangular", (left, mode, right))

    def gamma(self, shape: float, scale: float = 1.0) -> float:
        return _draw(self, "gamma", (shape, scale))

    def standard_gamma(self, shape: float) -> float:
        return _draw(self, "standard_gamma", (shape, 1.0))

    def loggamma(self, shape: float) -> float:
        return _draw(self, "loggamma", (shape,))

    def beta(self, a: float, b: float) -> float:
        return _draw(self, "beta", (a, b))

    def chisquare(self, df: float) -> float:
        return _draw(self, "chisquare", (df,))

    def noncentral_chisquare(self, df: float, nonc: float) -> float:
        return _draw(self, "noncentral_chisquare", (df, nonc))

    def f(self, dfnum: float, dfden: float) -> float:
        return _draw(self, "f", (dfnum, dfden))

    def noncentral_f(self, dfnum: float, dfden: float, nonc: float) -> float:
        return _draw(self, "noncentral_f", (dfnum, dfden, nonc))

    def bernoulli(self, p: float) -> int:
        return _draw(self, "bernoulli", (p,))

    def poisson(self, lam: float = 1.0) -> int:
        return _draw(self, "poisson", (lam,))

    def binomial(self, n: int, p: float) -> int:
        return _draw(self, "binomial", (n, p))

    def hypergeometric(self, ngood: int, nbad: int, nsample: int) -> int:
        return _draw(self, "hypergeometric", (ngood, nbad, nsample))

    def negative_binomial(self, n: float, p: float) -> int:
        return _draw(self, "negative_binomial", (n, p))

    def geometric(self, p: float) -> int:
        return _draw(self, "geometric", (p,))

    def logseries(self, p: float) -> int:
        return _draw(self, "logseries", (p,))

    def zipf(self, a: float) -> int:
        return _draw(self, "zipf", (a,))
