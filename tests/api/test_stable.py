"""Stable laws are judged by their characteristic function, which has a closed form everywhere."""

import numpy as np
import pytest
from scipy import special, stats

from ..support.harness import fits, seeded

COUNT = 400_000


@pytest.mark.parametrize("beta", [-1, -0.4, 0, 1])
@pytest.mark.parametrize("alpha", [0.1, 0.7, 1 - 1e-9, 1, 1 + 1e-9, 1.001, 1.5, 2 - 1e-9, 2])
def test_the_characteristic_function(alpha, beta):
    loc, scale = 3, 2.5
    x = seeded((alpha, beta)).stable(alpha, beta, COUNT, loc=loc, scale=scale)
    assert np.isfinite(x).all()
    for t in 0.02, 0.2, 0.7:
        # This form of tan(pi alpha / 2) keeps its accuracy next to 1.
        skew = -2 / np.pi * np.log(t) if alpha == 1 else 1 / np.tan(np.pi * (1 - alpha) / 2)
        expected = np.exp(1j * t * loc - (scale * t) ** alpha * (1 - 1j * beta * skew))
        assert abs(np.exp(1j * t * x).mean() - expected) < 4.5 / np.sqrt(COUNT)


@pytest.mark.parametrize(("alpha", "beta"), [(0.6, 0.5), (1, -0.5), (1.8, 0)])
def test_far_tails_have_their_asymptotic_weights(alpha, beta):
    x, p = seeded((alpha, "tails")).stable(alpha, beta, 10**7), 2e-5
    for sign in 1, -1:
        weight = special.gamma(alpha) * np.sin(np.pi * alpha / 2) / np.pi * (1 + sign * beta)
        assert abs((sign * x > (weight / p) ** (1 / alpha)).sum() - 200) < 5 * np.sqrt(200)


def test_the_logarithm_of_a_gamma_of_tiny_shape_is_minus_an_exponential():
    for shape in 1e-8, 1e-300:
        assert fits(-shape * seeded(shape).loggamma(shape, 10**5), stats.expon())


@pytest.mark.parametrize("beta", [-1, 0.4])
@pytest.mark.parametrize("alpha", [0.3, 0.8, 1 - 1e-12, 1, 1 + 1e-7, 1.2, 1.6, 2])
def test_the_characteristic_function_of_the_form_s0(alpha, beta):
    loc, scale = 3, 2.5
    x = seeded((alpha, beta, "S0")).stable(alpha, beta, COUNT, loc=loc, scale=scale, form="S0")
    for t in 0.02, 0.2, 0.7:
        log = np.log(scale * t)
        skew = 2 / np.pi * log
        if alpha != 1:
            skew = np.expm1((1 - alpha) * log) / np.tan(np.pi * (1 - alpha) / 2)
        expected = np.exp(1j * t * loc - (scale * t) ** alpha * (1 + 1j * beta * skew))
        assert abs(np.exp(1j * t * x).mean() - expected) < 4.5 / np.sqrt(COUNT)


@pytest.mark.parametrize("beta", [-1, 0, 0.4, 1])
def test_each_sample_of_the_form_s0_is_continuous_through_an_alpha_of_1(beta):
    at_one = seeded(beta).stable(1, beta, 10**5, scale=3, form="S0")
    for gap in -1e-9, -2e-16, 4e-16, 1e-9:
        beside = seeded(beta).stable(1 + gap, beta, 10**5, scale=3, form="S0")
        assert np.allclose(beside, at_one, 1e-7, 1e-7)
