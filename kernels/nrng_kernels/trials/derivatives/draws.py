"""The derivatives of draws. A rule gets the sample, and then the parameters of its spec."""

import math
from typing import Any, NamedTuple

import numpy as np

from .operations import Rule
from .terms import Term, digamma


class Score(NamedTuple):
    """The derivative of the logarithm of the sample's probability or density by a parameter.

    Anything else that a rule gives for a parameter is the derivative of the sample itself, or None.
    """

    value: Term


def _standard(deviation: Term, scale: Term, mean: float) -> Term:
    """With no scale the sample is lost. The trial then does not depend on it, so its mean serves."""
    return scale.equals(0).select(mean, deviation * (1 / scale))


def _located(mean: float) -> Rule:
    return lambda x, loc, scale: (1, _standard(x - loc, scale, mean))


def _uniform(x: Term, low: Term, high: Term) -> tuple[Any, ...]:
    return 1 - (u := _standard(x - low, high - low, 0.5)), u


def _by_an_exponent(x: Term, scale: Any, exponent: Term) -> Term:
    """For x = scale * y ** (1 / exponent)."""
    return x.equals(0).select(0, -x * (x / scale).log() / exponent)


def _triangular(x: Term, left: Term, mode: Term, right: Term) -> tuple[Any, ...]:
    """On either side, the distance from the end is a root of the product of two widths."""
    is_left = x < mode
    end = is_left.select(left, right)
    by_mode, by_other = (
        0.5 * (x - end) / (mode - end),
        0.5 * (x - end) / is_left.select(right - left, left - right),
    )
    by_end = 1 - by_mode - by_other
    return is_left.select(by_end, by_other), by_mode, is_left.select(by_other, by_end)


def _truncated_normal(x: Term, low: Term, high: Term, loc: Term, scale: Term) -> tuple[Any, ...]:
    """The share of the law below the sample is held fixed. Tails are measured on the side of the bounds."""
    z, a, b = ((own - loc) / scale for own in (x, low, high))
    side = (a > -b).select(math.sqrt(0.5), -math.sqrt(0.5))
    at_z, at_a, at_b = ((own * side).erfc() for own in (z, a, b))
    by_low = (0.5 * (z - a) * (z + a)).exp() * (at_b - at_z) / (at_b - at_a)
    by_high = (0.5 * (z - b) * (z + b)).exp() * (at_z - at_a) / (at_b - at_a)
    moved = sum(by.equals(0).select(0, by * own) for by, own in ((by_low, a), (by_high, b)))
    return by_low, by_high, 1 - by_low - by_high, z - moved


def _gamma(x: Term, shape: Term, scale: Term) -> tuple[Any, ...]:
    return Score((x / scale).log() - digamma(shape)), scale.equals(0).select(shape, x / scale)


def _beta(x: Term, a: Term, b: Term) -> tuple[Any, ...]:
    both = digamma(a + b)
    return Score(x.log() - digamma(a) + both), Score((-x).log1p() - digamma(b) + both)


def _student(x: Term, df: Term) -> tuple[Any, ...]:
    ratio = x * x / df
    own = (df + 1) * ratio / (df + x * x) - ratio.log1p() - 1 / df
    return (Score(0.5 * (own + digamma(0.5 * (df + 1)) - digamma(0.5 * df))),)


def _fisher(x: Term, m: Term, n: Term) -> tuple[Any, ...]:
    share, both = m * x / (m * x + n), digamma(0.5 * (m + n))
    return tuple(
        Score(0.5 * (both - digamma(0.5 * df) + own.log() + 1 - (m + n) * own / df))
        for df, own in ((m, share), (n, n / (m * x + n)))
    )


def _wald(x: Term, mean: Term, scale: Term) -> tuple[Any, ...]:
    relative = (x - mean) / mean
    return Score(scale * relative / (mean * mean)), Score(
        0.5 * (1 / scale - relative * relative / x)
    )


def _negative_binomial(k: Term, n: Term, p: Term) -> tuple[Any, ...]:
    return Score(digamma(k + n) - digamma(n) + p.log()), Score(n / p - k / (1 - p))


def _choice(k: Term, count: Term, *chances: Term) -> tuple[Any, ...]:
    return None, *(
        Score(k.equals(j).select(1, 0) / p - 1 / sum(chances)) for j, p in enumerate(chances)
    )


# At the edge of a range, where a score would miss what cannot be drawn, these give 0 / 0.
RULES: dict[str, Rule] = {
    **dict.fromkeys(("normal", "laplace", "logistic"), _located(0.0)),
    "cauchy": _located(math.nan),
    "gumbel": _located(np.euler_gamma),
    "uniform": _uniform,
    "triangular": _triangular,
    "truncated_normal": _truncated_normal,
    "exponential": lambda x, scale: (_standard(x, scale, 1.0),),
    "rayleigh": lambda x, scale: (_standard(x, scale, math.sqrt(math.pi / 2)),),
    "lognormal": lambda x, mean, sigma: (x, x * _standard(x.log() - mean, sigma, 0.0)),
    **dict.fromkeys(
        ("weibull", "loglogistic"), lambda x, a, scale: (_by_an_exponent(x, scale, a), x / scale)
    ),
    "power": lambda x, a: (_by_an_exponent(x, 1, a),),
    "pareto": lambda x, a, minimum=None: (
        (-(1 + x) * x.log1p() / a,)
        if minimum is None
        else (_by_an_exponent(x, minimum, a), x / minimum)
    ),
    **dict.fromkeys(
        ("gamma", "standard_gamma"), lambda x, shape, scale=1: _gamma(x, shape, x.like(scale))
    ),
    "loggamma": lambda x, shape: (Score(x - digamma(shape)),),
    "chisquare": lambda x, df: (Score(0.5 * ((0.5 * x).log() - digamma(0.5 * df))),),
    "beta": _beta,
    "standard_t": _student,
    "f": _fisher,
    "wald": _wald,
    "vonmises": lambda x, mu, kappa: (Score(kappa * (x - mu).sin()), None),
    "poisson": lambda k, lam: (Score(k / lam - 1),),
    "bernoulli": lambda k, p: (Score((k - p) / (p * (1 - p))),),
    "binomial": lambda k, n, p: (None, Score(n.equals(0).select(0, (k - n * p) / (p * (1 - p))))),
    "geometric": lambda k, p: (Score(1 / p - (k - 1) / (1 - p)),),
    "negative_binomial": _negative_binomial,
    "logseries": lambda k, p: (Score(k / p + 1 / ((1 - p) * (-p).log1p())),),
    "choice": _choice,
}
