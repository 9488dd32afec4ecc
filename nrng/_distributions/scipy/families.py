"""SciPy's families whose shape parameters may be arrays, each with the spec that samples it."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from nrng_kernels.constraints import ANY, POSITIVE, PROBABILITY, Parameter, Rule
from nrng_kernels.spec import Spec
from nrng_kernels.specs import bounded, bounded_counts
from nrng_kernels.specs.bounded import SHAPE
from nrng_kernels.specs.bounded_counts import CHANCE, LARGEST, MEAN, SUCCESSES, TRIALS


class Family(NamedTuple):
    spec: Spec
    shapes: dict[str, Parameter]  # under SciPy's names, in its order
    arguments: Callable[..., tuple[Any, ...]] = lambda *shapes: (
        shapes
    )  # of the spec, before the bounds
    rules: tuple[Rule, ...] = ()
    least: int | None = None  # for a count, what is added to the spec's
    ends: tuple[float, float] = (-math.inf, math.inf)  # which rounding to float32 must not reach


_DEGREES = Parameter(2 * SHAPE.low, SHAPE.high, "from 2e-100 to 1e100")
# A negative binomial's tail reaches some dozens of times 1 / p beyond its mean.
REACH = LARGEST / 16
_FITS = "{} must be at most 2**46, so that the samples stay below 2**53"
_gamma, _counts = bounded.bounded_gamma, bounded_counts.bounded_negative_binomial

FAMILIES = {
    "gamma": Family(_gamma, {"a": SHAPE}, lambda a: (a, 1.0, 1.0)),
    "erlang": Family(_gamma, {"a": SHAPE}, lambda a: (a, 1.0, 1.0)),
    "invgamma": Family(_gamma, {"a": SHAPE}, lambda a: (a, -1.0, 1.0)),
    "chi2": Family(_gamma, {"df": _DEGREES}, lambda df: (0.5 * df, 1.0, 0.5)),
    "chi": Family(_gamma, {"df": _DEGREES}, lambda df: (0.5 * df, 2.0, 0.5)),
    "nakagami": Family(_gamma, {"nu": SHAPE}, lambda nu: (nu, 2.0, nu)),
    "beta": Family(bounded.bounded_beta, {"a": SHAPE, "b": SHAPE}, ends=(0.0, 1.0)),
    "betaprime": Family(bounded.bounded_odds, {"a": SHAPE, "b": SHAPE}, lambda a, b: (a, b, 1.0)),
    "f": Family(
        bounded.bounded_odds, {"dfn": _DEGREES, "dfd": _DEGREES}, lambda n, d: (0.5 * n, 0.5 * d, n / d)
    ),
    "t": Family(bounded.bounded_t, {"df": Parameter(SHAPE.low, ANY.high, ">= 1e-100")}),
    "lognorm": Family(bounded.bounded_lognormal, {"s": POSITIVE}),
    "weibull_min": Family(bounded.bounded_weibull, {"c": POSITIVE}),
    "pareto": Family(bounded.bounded_pareto, {"b": POSITIVE}, lambda b: (b, 0.0)),
    "lomax": Family(bounded.bounded_pareto, {"c": POSITIVE}, lambda c: (c, 1.0)),
    "truncnorm": Family(
        bounded.bounded_normal, {"a": ANY, "b": ANY}, rules=(Rule(lambda a, b: a < b, "a must be < b"),)
    ),
    "poisson": Family(bounded_counts.bounded_poisson, {"mu": MEAN}, least=0),
    "binom": Family(bounded_counts.bounded_binomial, {"n": TRIALS, "p": PROBABILITY}, least=0),
    "bernoulli": Family(bounded_counts.bounded_binomial, {"p": PROBABILITY}, lambda p: (1, p), least=0),
    "nbinom": Family(
        _counts, {"n": SUCCESSES, "p": CHANCE}, least=0,
        rules=(Rule(lambda n, p: n * (1 - p) + 1 <= p * REACH, _FITS.format("(n (1 - p) + 1) / p")),),
    ),
    "geom": Family(
        _counts, {"p": CHANCE}, lambda p: (1.0, p), least=1,
        rules=(Rule(lambda p: 1 <= p * REACH, _FITS.format("1 / p")),),
    ),
}  # fmt: skip


class Shaped(NamedTuple):
    """The law of loc + scale X, where X is of the family with these shapes."""

    family: Family
    shapes: tuple[Any, ...]
    loc: Any
    scale: Any
