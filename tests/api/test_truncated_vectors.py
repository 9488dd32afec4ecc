"""The truncated multivariate normal, against quadrature over a common factor."""

import numpy as np
import pytest
from scipy import special, stats

import nrng

from ..support.harness import fits, seeded


@pytest.mark.parametrize(("dim", "rho", "low"), [(20, 0.5, 3), (2, 0.95, 8), (50, 0.1, 0)])
def test_a_marginal_of_equally_correlated_components(dim, rho, low):
    """Each component is sqrt(rho) w + sqrt(1 - rho) z, so given w they are independent."""
    w = np.linspace(-8, 20, 561)[:, None]

    def log_above(x):
        return special.log_ndtr((np.sqrt(rho) * w - x) / np.sqrt(1 - rho))

    def joint(x):
        return special.logsumexp(-w * w / 2 + (dim - 1) * log_above(low) + log_above(x), 0)

    cov = rho + (1 - rho) * np.eye(dim)
    x = seeded(dim).truncated_multivariate_normal(np.zeros(dim), cov, low, np.inf, 20_000)
    assert x.min() >= low
    for j in 0, -1:
        assert fits(np.exp(joint(x[:, j]) - joint(low)), stats.uniform())


def test_a_box_against_plain_rejection():
    mean, cov = [1, -2, 0], [[2, -1, 0.5], [-1, 9, 2], [0.5, 2, 1]]
    low, high = [0, -np.inf, -0.5], [2, -1, np.inf]
    plain = np.random.default_rng(0).multivariate_normal(mean, cov, 10**6)
    plain = plain[((low <= plain) & (plain <= high)).all(1)]
    x = seeded("box").truncated_multivariate_normal(mean, cov, low, high, 10**5)
    for weights in *np.eye(3), [1, -1, 2]:
        assert stats.ks_2samp(x @ weights, plain @ weights).pvalue > 1e-6


def test_a_hopeless_rate_and_bad_arguments_are_refused_before_any_draw():
    rng, roots = nrng.default_rng(1), np.random.default_rng(0).normal(size=(300, 300))
    cases = {
        "accept": (np.zeros(300), roots @ roots.T + 1e-3 * np.eye(300), 0, np.inf),
        r"low must be <= high.* index \(1,\)": ([0, 0], np.eye(2), [0, 2], 1),
        "cov .*definite": ([0, 0], np.ones((2, 2)), 0, 1),
        "low must be a number or have shape": ([0, 0], np.eye(2), [0, 0, 0], 1),
    }
    for message, args in cases.items():
        with pytest.raises(ValueError, match=message):
            rng.truncated_multivariate_normal(*args, 10**6)
    assert rng.state == nrng.default_rng(1).state


@pytest.mark.parametrize("correlation", [-0.999, -0.99999, -1 + 1e-8])
def test_a_quadrant_that_the_mass_only_touches(correlation):
    """In the limit the sum is the length of a normal vector in the plane, and the share is uniform."""
    cov = [[1, correlation], [correlation, 1]]
    x = nrng.default_rng(1).truncated_multivariate_normal([0, 0], cov, 0, np.inf, 20_000)
    total = x.sum(1) / np.sqrt(2 * (1 + correlation))
    assert stats.kstest(total, stats.rayleigh.cdf).pvalue > 1e-6
    assert stats.kstest(x[:, 0] / x.sum(1), stats.uniform.cdf).pvalue > 1e-6
