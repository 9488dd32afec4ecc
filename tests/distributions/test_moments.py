"""`mean`, `var`, `std` and `rvs`, which SciPy's users expect."""

import math

import numpy as np
import pytest
from scipy import stats

import nrng

from ..support.harness import same_bits

LAWS = [
    stats.norm(1e6, 3), stats.gamma(0.1), stats.beta(0.5, 3), stats.lognorm(3), stats.t(2.5), stats.t(1.5),
    stats.pareto(2.1), stats.pareto(2), stats.pareto(1.05), stats.pareto(1), stats.levy(),
    stats.invgamma(1.5), stats.weibull_min(0.2), stats.poisson(4), stats.geom(1e-6), stats.binom(10**6, 0.3),
    stats.zipf(3.5), stats.zipf(2.5), stats.zipf(1.5), stats.nbinom(0.5, 0.01),
]  # fmt: skip


@pytest.mark.parametrize("law", LAWS, ids=lambda law: f"{law.dist.name}{law.args}")
def test_moments_are_scipys_also_where_they_are_infinite(law):
    d = nrng.from_scipy(law)
    assert d.mean() == pytest.approx(law.mean(), rel=1e-5, abs=1e-7)
    assert d.std() == pytest.approx(law.std(), rel=1e-4)


def test_a_mean_that_does_not_exist_is_nan():
    for d in nrng.from_scipy(stats.cauchy()), nrng.from_pdf(lambda x: 1 / (1 + abs(x)) ** 1.5):
        assert math.isnan(d.mean()) and not math.isfinite(d.var())


def test_a_tail_that_follows_no_one_power_never_gives_a_finite_mean_that_does_not_exist():
    d = nrng.from_pdf(lambda x: 1 / (x * x * np.log(x)), (3, np.inf))
    assert not math.isfinite(d.mean())


@pytest.mark.parametrize(
    ("make", "mean", "variance"),
    [
        (lambda: nrng.from_histogram([1, 3], [0, 1, 2]), 1.25, 1 / 12 + 3 / 16),
        (lambda: 1 - 2 * nrng.from_scipy(stats.expon()).truncate(3), -7, 4),
        (lambda: nrng.mixture([stats.norm(), stats.norm(4)], [3, 1]), 1, 4),
        (lambda: nrng.from_samples([0, 2], bandwidth=0.5), 1, 1.25),
        (lambda: nrng.copula([stats.expon(), stats.poisson(4)], 0.5), [1, 4], [1, 4]),
        (lambda: nrng.from_grid([[1, 1]], [(0, 6), (0, 12)]), [3, 6], [3, 12]),
        (lambda: nrng.rejection(lambda x: x, [(0, 1)]), 2 / 3, 1 / 18),
        (lambda: nrng.from_scipy(stats.norm()).transform(np.exp), math.exp(0.5), math.e**2 - math.e),
        (lambda: nrng.from_joint_pdf(lambda x, y: -x * x / 2 - y, [(-np.inf, np.inf), (0, np.inf)], log=True, u_error=1e-4), [0, 1], [1, 1]),  # noqa: E501
    ],
)  # fmt: skip
def test_each_kind(make, mean, variance):
    d = make()
    assert np.allclose([d.mean(), d.var()], [mean, variance], 1e-3, 1e-4)


def test_rvs_takes_a_generator_or_a_seed_or_numpys_global_seed():
    d = nrng.from_scipy(stats.gamma(2))
    assert same_bits(d.rvs((2, 3), nrng.default_rng(1)), nrng.default_rng(1).sample(d, (2, 3)))
    assert same_bits(d.rvs(size=4, random_state=7), nrng.default_rng(7).sample(d, 4))
    theirs = np.random.default_rng(1)
    assert d.rvs(random_state=theirs) != d.rvs(random_state=theirs)
    np.random.seed(3)
    first, second = d.rvs(), d.rvs()
    np.random.seed(3)
    assert d.rvs() == first != second
