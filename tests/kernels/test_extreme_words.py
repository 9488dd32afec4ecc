"""Specs are pure functions of their words, so the rarest words are fed to them directly."""

import numpy as np
import pytest

from nrng_kernels.specs import catalogue

from ..support.evaluate import EXTREME_WORDS, draw, scripted

SPECS = catalogue()
floats = pytest.mark.parametrize("dtype", ["float64", "float32"])
TINY = 5e-324

# spec, parameters, and the closed bounds of what may come out
BOUNDS = [
    ("normal", (0, 1), -9, 9),
    ("normal_inversion", (0, 1), -9, 9),
    ("normal_ziggurat", (0, 1), -14, 14),
    ("exponential", (1,), TINY, 40),
    ("gamma", (1, 1), TINY, 150),
    ("gamma", (0.3, 1), 0, 150),
    ("uniform", (1, 1 + 2**-20), 1, 1 + 2**-20 - 2**-52),
    ("uniform", (0.7, 0.9), 0.7, np.nextafter(0.9, 0)),
    ("uniform", (-3e38, 3e38), -3e38, 3e38),
    ("uniform", (-1, 0), -1, -TINY),
    ("laplace", (0, 1), -40, 40),
    ("gumbel", (0, 1), -4, 40),
    ("logistic", (0, 1), -40, 40),
    ("cauchy", (0, 1), -1e17, 1e17),
    ("lognormal", (0, 1), 1e-4, 1e4),
    ("rayleigh", (1,), TINY, 9),
    ("weibull", (0.5, 1), 0, 1600),
    ("pareto", (2,), 0, 1e9),
    ("pareto_classical", (2, 0.7), 0.7, 1e9),
    ("power", (2,), 0, 1),
    ("triangular", (0.7, 0.8, 0.9), 0.7, 0.9),
    ("beta", (1e-3, 1e-3), 0, 1),
    ("standard_t", (3,), -1e7, 1e7),
    ("wald", (1, 1), TINY, 100),
    ("vonmises", (3, 0.5), -np.pi, np.pi),
    ("truncated_normal", (10.1, 10.2, 0, 1), 10.1, 10.2),
    ("poisson", (9.9,), 0, 64),
    ("poisson", (10,), 0, 100),
    ("binomial", (7, 0.5), 0, 7),
    ("binomial", (21, 0.5), 0, 21),
    ("hypergeometric", (5, 3, 6), 3, 5),
    ("geometric", (0.5,), 1, 54),
    ("zipf", (2,), 1, 2.0**63),
]


def extremes(name, values, dtype):
    return draw(scripted(SPECS[name]), *values, *EXTREME_WORDS, dtype=dtype).astype(float)


@floats
@pytest.mark.parametrize(("name", "values", "low", "high"), BOUNDS)
def test_stays_finite_and_inside_the_support(name, values, low, high, dtype):
    x = extremes(name, values, dtype)
    assert low <= x.min() and x.max() <= high


@pytest.mark.parametrize(
    ("name", "values", "dtype", "reach"),
    [
        ("normal", (0, 1), "float32", 6.3),
        ("normal_inversion", (0, 1), "float32", 6.3),
        ("exponential", (1,), "float32", 22),
        ("normal", (0, 1), "float64", 8.2),
        ("normal_inversion", (0, 1), "float64", 8.2),
        ("exponential", (1,), "float64", 36),
    ],
)
def test_tails_reach_far(name, values, dtype, reach):
    x = extremes(name, values, dtype)
    assert x.max() > reach and (name == "exponential" or x.min() < -reach)
