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
