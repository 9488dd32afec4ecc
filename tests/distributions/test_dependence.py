"""Archimedean copulas against their CDFs, and correlations as people have them."""

import mpmath
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import nrng

from ..support.harness import LEVEL, fits, same_bits, seeded

COUNT = 200_000
UNIFORM = stats.uniform()
# Each family's generator, and its inverse.
GENERATORS = {
    "clayton": (lambda t, a: max(1 + t, 0) ** (-1 / a), lambda u, a: u**-a - 1),
    "gumbel": (lambda t, a: mpmath.exp(-(t ** (1 / a))), lambda u, a: (-mpmath.log(u)) ** a),
    "frank": (
        lambda t, a: -mpmath.log(1 + mpmath.exp(-t) * mpmath.expm1(-a)) / a,
        lambda u, a: -mpmath.log(mpmath.expm1(-a * u) / mpmath.expm1(-a)),
    ),
}


def cdf(family, theta, point):
    generator, inverse = GENERATORS[family]
    with mpmath.workdps(2500):
        a = mpmath.mpf(theta)
        return float(generator(sum(inverse(mpmath.mpf(u), a) for u in point), a))


@pytest.mark.parametrize(
    ("family", "theta", "dim"),
    [
        ("clayton", 1e-9, 2), ("clayton", 2, 3), ("clayton", 1998, 4), ("clayton", -0.9, 2),
        ("clayton", -0.3, 4), ("gumbel", 1, 2), ("gumbel", 1 + 1e-9, 3), ("gumbel", 2.5, 2),
        ("gumbel", 1000, 3), ("gumbel", 1.5, 40), ("frank", 1e-9, 3), ("frank", 5, 2), ("frank", -8, 2),
        ("frank", 3998, 3), ("frank", -3998, 2), ("frank", 3, 40),
    ],
)  # fmt: skip
def test_samples_have_the_copulas_cdf(family, theta, dim):
    d = nrng.copula([UNIFORM] * dim, family=family, theta=theta)
    x = seeded((family, theta)).sample(d, COUNT)
    assert fits(x[:, 0], UNIFORM) and fits(x[:, -1], UNIFORM)
    # Near the diagonal, as strong dependence leaves nothing to see elsewhere.
    steps = np.arange(dim) % 3 / max(abs(theta), 20)
    points = [u * (1 - steps) for u in (0.01, 0.3, 0.5, 0.8, 0.995)]
    for point in *points, np.r_[0.4, np.ones(dim - 2), 0.6]:
        inside = int((x <= point).all(1).sum())
        assert stats.binomtest(inside, COUNT, max(cdf(family, theta, point), 0)).pvalue > LEVEL


@pytest.mark.parametrize(
    ("family", "theta"), [("clayton", 1998), ("gumbel", 1000), ("frank", 3998.35)]
)
def test_a_kendalls_tau_of_0_999(family, theta):
    x = seeded(family).sample(
        nrng.copula([stats.norm(), stats.pareto(1)], family=family, theta=theta), COUNT
    )
    assert np.isfinite(x).all()
    assert 1 - stats.kendalltau(*x.T).statistic == pytest.approx(0.001, 0.03)


@pytest.mark.parametrize("family", GENERATORS)
def test_a_design_and_a_card(family, cupy):
    d = nrng.copula([stats.expon(), stats.poisson(3), stats.norm()], family=family, theta=3)
    assert same_bits(
        nrng.default_rng(1, device="cuda").sample(d, 999), nrng.default_rng(1).sample(d, 999)
    )
    x = seeded(family).sample(d, 2**14, design="sobol")
    assert abs(x.mean(0) - [1, 3, 0]).max() < 0.004


@pytest.mark.parametrize("df", [None, 0.5, 4])
@pytest.mark.parametrize("measure", ["spearman", "kendall"])
def test_rank_correlations_are_met(measure, df):
    statistic = stats.spearmanr if measure == "spearman" else stats.kendalltau
    for wanted in -0.6, 0.9:
        d = nrng.copula([stats.expon(), stats.norm()], wanted, measure=measure, df=df)
        x = seeded((measure, df)).sample(d, 2**18, design="sobol")
        assert statistic(*x.T).statistic == pytest.approx(wanted, abs=0.002)


def test_a_frame_is_aligned_with_named_marginals():
    frame = pd.DataFrame([[1, 0.1, 0.5], [0.1, 1, -0.3], [0.5, -0.3, 1]], [*"abc"], [*"abc"])
    d = nrng.copula({"c": stats.expon(), "a": stats.norm()}, frame.iloc[::-1])
    plain = nrng.copula([stats.expon(), stats.norm()], 0.5)
    assert same_bits(*(nrng.default_rng(1).sample(x, 9) for x in (d, plain)))
    with pytest.raises(ValueError, match="corr lacks 'z'"):
        nrng.copula({"z": stats.expon(), "a": stats.norm()}, frame)


def alternating_projections(matrix):
    """Higham (2002)."""
    correction = 0
    for _ in range(3000):
        values, vectors = np.linalg.eigh(before := matrix - correction)
        projected = vectors * np.maximum(values, 0) @ vectors.T
        correction, matrix = projected - before, np.where(np.eye(len(matrix)), 1, projected)
    return matrix


@pytest.mark.parametrize("dim", [3, 12])
def test_an_invalid_matrix_is_refused_and_its_nearest_is_accepted(dim):
    upper = (
        np.triu(seeded(dim).choice([-0.9, 0.9], (dim, dim)), 1)
        if dim > 3
        else np.tri(3, k=-1).T * -0.6
    )
    matrix = upper + upper.T + np.eye(dim)
    least = f"{np.linalg.eigvalsh(matrix)[0]:.3g}"
    with pytest.raises(ValueError, match=f"eigenvalue is {least}.*nearest_correlation"):
        nrng.copula([UNIFORM] * dim, matrix)
    nearest = nrng.nearest_correlation(matrix)
    assert np.allclose(nearest, alternating_projections(matrix), 0, 1e-9)
    assert np.allclose(nrng.nearest_correlation(nearest), nearest, 0, 1e-12)
    for options in {}, {"measure": "kendall"}, {"measure": "spearman", "df": 3}:
        nrng.copula([UNIFORM] * dim, nrng.nearest_correlation(matrix, **options), **options)


def test_correlations_over_missing_values_keep_their_labels():
    nan = np.nan
    data = pd.DataFrame(
        {"a": [1, 2, nan, nan, 1, 2], "b": [1, 2, 1, 2, nan, nan], "c": [nan, nan, 1, 2, 2, 1]}
    )
    mended = nrng.nearest_correlation(data.corr())
    assert list(mended.index) == list(mended.columns) == [*"abc"]
    assert mended.loc["a", "c"] == pytest.approx(-0.5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"family": "clayton", "theta": -0.6}, "theta must be from -0.5"),
        ({"family": "gumbel", "theta": 0.9}, "theta must be from 1"),
        ({"family": "frank", "theta": -1}, "theta must be from 0"),
        ({"family": "frank", "theta": np.nan}, "theta must be"),
        ({"family": "frank"}, "theta must be given"),
        ({"family": "frank", "theta": 1, "corr": 0.5}, "corr is not for"),
        ({"family": "joe", "theta": 2}, "family must be"),
        ({"corr": 0.5, "measure": "rank"}, "measure must be"),
        ({"corr": 1.5, "measure": "kendall"}, r"corr must be in \[-1, 1\]"),
    ],
)
def test_bad_parameters_are_refused(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        nrng.copula([UNIFORM] * 3, **options)
