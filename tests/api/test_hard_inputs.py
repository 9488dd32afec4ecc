"""Inputs on which other libraries hang, lose accuracy or leave the support."""

import numpy as np
import pytest
from scipy import stats

from nrng_kernels.specs.binomial import bernoulli

from ..support.evaluate import draw, scripted
from ..support.harness import fits, frequencies_fit, seeded

N = 10**6
floats = pytest.mark.parametrize("dtype", ["float64", "float32"])
layouts = pytest.mark.parametrize("form", [lambda x: x, lambda x: [x]], ids=["scalar", "array"])


@floats
@pytest.mark.parametrize(("a", "b"), [(1e-49, 1e-40), (1e-300, 3e-300), (5e-324, 5e-324)])
def test_beta_of_tiny_shapes_is_a_coin(a, b, dtype):
    x = seeded(a).beta(a, b, N, dtype=dtype)
    assert np.isin(x, [0, 1]).all() and fits(x.astype(int), stats.bernoulli(a / (a + b)))


@floats
@pytest.mark.parametrize("alpha", [1e-4, 1e-300, 1e308])
def test_dirichlet_rows_sum_to_one(alpha, dtype):
    x = seeded(alpha).dirichlet([alpha] * 4, 10**5, dtype=dtype)
    assert np.abs(x.sum(1) - 1).max() <= 4 * np.finfo(dtype).eps
    assert alpha > 1 or frequencies_fit(x.argmax(1), [0.25] * 4)


@layouts
def test_degenerate_but_valid(form):
    rng = seeded("degenerate")
    x = rng.dirichlet([0, 2, 3], 10**5)
    assert not x[:, 0].any() and fits(x[:, 1], stats.beta(2, 3))
    for name, args, value in [
        ("poisson", [0], 0), ("binomial", [5, 1], 5), ("binomial", [0, 0.5], 0), ("gamma", [0], 0),
        ("normal", [3, 0], 3), ("geometric", [1], 1), ("negative_binomial", [3, 1], 0),
        ("hypergeometric", [4, 0, 3], 3), ("hypergeometric", [0, 0, 0], 0), ("logseries", [0], 1),
        ("bernoulli", [1], 1), ("bernoulli", [0], 0), ("truncated_normal", [2, 2], 2),
    ]:  # fmt: skip
        assert (getattr(rng, name)(*map(form, args), size=1000) == value).all(), name


@pytest.mark.parametrize("dtype", ["bool", "float32"])
def test_a_rare_event_has_its_rate(dtype):
    """The only word that can succeed is the lowest of 2^32. It then does so 42.9% of the time."""
    second = np.random.default_rng(0).integers(0, 2**64, N, np.uint64)
    lowest, next_lowest = (
        draw(scripted(bernoulli), 1e-10, word, second, 0, dtype=dtype)
        for word in (2**63, 2**63 + 1)
    )
    assert fits(lowest.astype(int), stats.bernoulli(1e-10 * 2**32)) and not next_lowest.any()


@layouts
def test_one_minus_p_rounds_to_one(form):
    assert fits(seeded(1).binomial(form(2**61), 1e-18, N), stats.poisson(2**61 * 1e-18))


@layouts
@pytest.mark.parametrize("lam", [1e14, 1e16, 1e17, 9e18])
def test_huge_poisson_means(lam, form):
    x = seeded(lam).poisson(form(lam), N)
    assert fits((x - int(lam)) / lam**0.5, stats.norm()) and frequencies_fit(x % 4, [0.25] * 4)


@layouts
def test_huge_binomials_and_urns(form):
    rng = seeded("huge")
    assert fits(rng.hypergeometric(form(2**55), 2**55, 10, N), stats.binom(10, 0.5))
    for x, mean, variance in [
        (rng.binomial(form(2**62), 0.75, N), 3 * 2**60, 3 * 2.0**58),
        (rng.hypergeometric(form(2**60), 2**60, 2**60, N), 2**59, 2.0**57),
    ]:
        assert fits((x - mean) / variance**0.5, stats.norm()) and frequencies_fit(x % 2, [0.5] * 2)


@floats
def test_a_concentrated_von_mises(dtype):
    assert fits(seeded(2).vonmises(0, 1e15, N, dtype=dtype), stats.norm(0, 1e15**-0.5))


def test_geometric_saturates():
    x = seeded(3).geometric(1e-20, N)
    share = np.exp(-(2.0**63) * 1e-20)
    assert x.min() > 0 and frequencies_fit(x == 2**63 - 1, [1 - share, share])
    assert seeded(3).geometric(1e-20, 100, dtype="int32").tolist() == [2**31 - 1] * 100


@pytest.mark.parametrize(
    "call",
    [
        lambda r: r.negative_binomial(1, 0),
        lambda r: r.zipf(np.nan),
        lambda r: r.zipf(1),
        lambda r: r.choice(4, 3, replace=False, p=[0.5, 0.5, 0, 0]),
    ],
)
def test_past_the_edge(call):
    with pytest.raises(ValueError):
        call(rng := seeded(4))
    assert rng.state == seeded(4).state


def test_zipf_next_to_one_is_log_uniform():
    x = seeded(5).zipf(1.0000000000001, N)
    assert fits(np.log2(x[x > 2**20]), stats.uniform(20, 43))


@floats
@pytest.mark.parametrize(("low", "high", "mean"), [(10, 11, 10.09807), (38, np.inf, 38.02628)])
def test_far_tails(low, high, mean, dtype):
    x = seeded(low).truncated_normal(low, high, size=N, dtype=dtype)
    assert low <= x.min() and x.max() <= high
    assert abs(x.mean(dtype=float) - mean) < 5 * x.std(dtype=float) / N**0.5 + 5e-6


@pytest.mark.parametrize("form", [np.asarray, np.ndarray.tolist])
def test_probabilities_normalised_in_float32(form):
    for count in 3, 10, 1000, 10**5:
        p = np.random.default_rng(count).random(count, "f4")
        p /= p.sum()
        assert seeded(6).multinomial(10, form(p)).sum() == 10
        assert 0 <= seeded(6).choice(count, p=form(p)) < count


@floats
def test_a_singular_covariance(dtype):
    x = seeded(7).multivariate_normal([0, 0], [[1, 1], [1, 1]], N, dtype=dtype)
    assert np.array_equal(x[:, 0], x[:, 1]) and fits(x[:, 0], stats.norm())


def test_an_indefinite_covariance_warns_or_raises():
    bad = [[1, 2], [2, 1]]
    with pytest.warns(RuntimeWarning, match="positive-semidefinite"):
        assert np.isfinite(seeded(8).multivariate_normal([0, 0], bad, 9)).all()
    with pytest.raises(ValueError, match="cov"):
        seeded(8).multivariate_normal([0, 0], bad, check_valid="raise")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("scale", [1e-6, 1, 1e3])
@pytest.mark.parametrize(
    ("length", "observed"), [(1.0, [0, 20, 49]), (0.3, [7, 8, 30]), (3.0, range(0, 50, 9))]
)
def test_a_posterior_on_a_grid_that_includes_its_data(length, observed, scale):
    x, observed = np.linspace(0, 5, 50), list(observed)
    prior = scale * np.exp(-(((x - x[:, None]) / length) ** 2) / 2)
    seen = prior[observed]
    posterior = prior - seen.T @ np.linalg.solve(seen[:, observed], seen)
    drawn = seeded(9).multivariate_normal(0 * x, posterior, 10**5)
    largest = posterior.diagonal().max()
    assert np.abs(drawn.T @ drawn / len(drawn) - posterior).max() < 0.03 * largest
    assert np.abs(drawn[:, observed]).max() < 1e-2 * largest**0.5


def test_a_small_variable_is_still_judged_on_its_own_scale():
    with pytest.raises(ValueError, match="semidefinite"):
        seeded(9).multivariate_normal(
            [0] * 3, [[1e10, 0, 0], [0, 1, 2], [0, 2, 1]], check_valid="raise"
        )
