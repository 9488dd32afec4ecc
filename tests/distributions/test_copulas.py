"""Copulas, against SciPy's CDFs and quantiles of the vectors behind them."""

import numpy as np
import pytest
from scipy import stats

import nrng
from nrng._distributions.joint.copula import Copula

from ..support.harness import fits, seeded

CORR = np.array([[1, 0.7, -0.3], [0.7, 1, 0], [-0.3, 0, 1]])
MARGINALS = [stats.pareto(0.5), stats.gamma(0.2), stats.poisson(4)]


@pytest.mark.parametrize("df", [None, 0.5, 4])
def test_samples_are_the_marginals_quantiles_of_a_correlated_vector(df):
    x, rng = seeded(df).sample(nrng.copula(MARGINALS, CORR, df=df), 20_000), seeded(df)
    z = (
        rng.multivariate_t([0] * 3, CORR, df, len(x))
        if df
        else rng.multivariate_normal([0] * 3, CORR, len(x))
    )
    tails = (stats.t(df) if df else stats.norm()).sf(abs(z))
    for j, law in enumerate(MARGINALS):
        assert np.allclose(
            x[:, j], np.where(z[:, j] > 0, law.isf(tails[:, j]), law.ppf(tails[:, j])), 1e-5, 0
        )


def test_tails_stay_where_one_minus_the_cdf_would_round_to_nothing():
    d = nrng.copula([stats.cauchy()], 1)
    z = np.array([[-8.5], [8.5]])
    assert np.allclose(
        Copula._with_marginals(d, z.copy()), np.sign(z) / np.pi / stats.norm.sf(8.5), 1e-6, 0
    )


@pytest.mark.parametrize("df", [None, 3])
def test_a_design_keeps_the_marginals_and_kendalls_tau(df):
    x = seeded("design").sample(nrng.copula(MARGINALS, CORR, df=df), 2**14, design="sobol")
    assert abs(stats.kendalltau(x[:, 0], x[:, 1])[0] - 2 * np.arcsin(0.7) / np.pi) < 0.005
    assert stats.kstest(x[:, 1], MARGINALS[1].cdf)[0] < 0.01


def test_a_singular_matrix_ties_the_components():
    x = seeded("tied").sample(nrng.copula([stats.uniform()] * 2, -1), 10**5)
    assert np.allclose(x.sum(1), 1, 0, 1e-12) and fits(x[:, 0], stats.uniform())


@pytest.mark.parametrize(
    ("marginals", "corr", "df", "message"),
    [
        (MARGINALS, 2 * CORR, None, r"diagonal.* index \(0, 0\)"),
        (MARGINALS, -0.9, None, "corr is not"),
        (MARGINALS, np.eye(2), None, "corr must be a number or have shape"),
        (MARGINALS, CORR, 0, "df must be"),
        ([stats.norm(), 3], 0, None, r"marginals\[1\]"),
        ([nrng.discrete({"a": 1})], 0, None, r"marginals\[0\]"),
    ],
)
def test_bad_arguments(marginals, corr, df, message):
    with pytest.raises((ValueError, TypeError), match=message):
        nrng.copula(marginals, corr, df=df)
