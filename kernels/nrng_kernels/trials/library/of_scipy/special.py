"""Functions of `scipy.special`."""

import math
from typing import Any

import numpy as np

from ....language import f64
from ...frontend.builder import emit
from ..maths import vectorised
from ..registry import choose, continuous, implements, intrinsic

ROOT_OF_2, LOG_ROOT_OF_TAU = math.sqrt(2), math.log(math.tau) / 2
FITTED_TAIL = 2.0**-54  # the least probability for which the normal quantile has polynomials
FAR_TAIL = -30.0  # below this, the logarithm of the normal CDF comes from its asymptotic series
NEWTON_STEPS = 4  # for a quantile beyond FITTED_TAIL; the first guess has two digits

_half_normal_quantile = intrinsic(lambda p, q: emit("half_normal_quantile", f64, (f64, f64), p, q))


def ndtr(x: float) -> float:
    return 0.5 * math.erfc(-x / ROOT_OF_2)


@continuous
def log_ndtr(x: float) -> float:
    if x < FAR_TAIL:
        t = 1 / (x * x)
        series = 1 - t * (1 - 3 * t * (1 - 5 * t * (1 - 7 * t * (1 - 9 * t * (1 - 11 * t)))))
        return math.log(series / -x) - 0.5 * x * x - LOG_ROOT_OF_TAU
    tail = ndtr(-abs(x))
    return math.log1p(-tail) if x > 0 else math.log(tail)


def _far_quantile(tail: float) -> float:
    """The distance from 0 beyond which a normal has this probability."""
    if not tail > 0:
        return choose(tail == 0, math.inf, math.nan)
    target = math.log(tail)
    z = math.sqrt(-2 * target - math.log(-2 * target) - 2 * LOG_ROOT_OF_TAU)
    for _ in range(NEWTON_STEPS):
        own = log_ndtr(-z)
        z += (own - target) * math.exp(own + 0.5 * z * z + LOG_ROOT_OF_TAU)
    return z


def _distance(centre: float, tails: float) -> float:
    """The z with P(|Z| < z) = centre, which is 1 - tails."""
    return (
        _half_normal_quantile(centre, tails) if tails >= FITTED_TAIL else _far_quantile(tails / 2)
    )


@continuous
def ndtri(p: float) -> float:
    return math.copysign(_distance(abs(2 * p - 1), 2 * min(p, 1 - p)), p - 0.5)


@continuous
def erfinv(y: float) -> float:
    return math.copysign(_distance(abs(y), 1 - abs(y)), y) / ROOT_OF_2


def erfcinv(y: float) -> float:
    return -ndtri(y / 2) / ROOT_OF_2


def expit(x: float) -> float:
    return 1 / (1 + math.exp(-x))


def log_expit(x: float) -> float:
    return min(x, 0.0) - math.log1p(math.exp(-abs(x)))


@continuous
def logit(p: float) -> float:
    return (
        math.log(p / (1 - p))
        if p < 0.3 or p > 0.65
        else math.log1p(2 * (p - 0.5)) - math.log1p(-2 * (p - 0.5))
    )


def xlogy(x: float, y: float) -> float:
    return choose((x == 0) & (y == y), 0.0, x * math.log(y))


def xlog1py(x: float, y: float) -> float:
    return choose((x == 0) & (y == y), 0.0, x * math.log1p(y))


def betaln(a: float, b: float) -> float:
    return math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)


for _function in (
    ndtr,
    log_ndtr,
    ndtri,
    erfinv,
    erfcinv,
    expit,
    log_expit,
    logit,
    xlogy,
    xlog1py,
    betaln,
):
    implements(f"scipy.special.{_function.__name__}")(vectorised(_function))
for _name, _of_math in {
    "erf": lambda x: math.erf(x), "erfc": lambda x: math.erfc(x), "gammaln": lambda x: math.lgamma(x),
    "gamma": lambda x: math.gamma(x), "log1p": lambda x: math.log1p(x), "expm1": lambda x: math.expm1(x),
}.items():  # fmt: skip
    implements(f"scipy.special.{_name}")(vectorised(_of_math))


@implements("scipy.special.logsumexp")
def _logsumexp(a: Any, axis: Any = None) -> Any:
    top = np.max(np.multiply(a, 1.0), axis, keepdims=True, initial=-np.inf)
    top = np.where(np.isfinite(top), top, 0.0)
    total = np.log(np.sum(np.exp(a - top), axis, keepdims=True)) + top
    return total[(0,) * total.ndim] if axis is None else np.squeeze(total, axis)[()]


@implements("scipy.special.softmax")
def _softmax(x: Any, axis: Any = None) -> Any:
    weights = np.exp(x - np.max(x, axis, keepdims=True))
    return weights / np.sum(weights, axis, keepdims=True)
