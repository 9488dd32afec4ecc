"""`from_samples` and SciPy's `gaussian_kde`."""

import mpmath
import numpy as np
import pytest
from scipy import special, stats

import nrng

from ..support.harness import fits, seeded

SOURCE = np.random.default_rng(0)


@pytest.mark.parametrize("rule", [None, "silverman"])
@pytest.mark.parametrize("dim", [1, 3, 8])
def test_it_is_scipys_estimate(dim, rule):
    data, weights = SOURCE.standard_t(4, (30, dim)) @ np.tri(dim), SOURCE.random(30)
    kde, direction = stats.gaussian_kde(data.T, rule, weights), SOURCE.normal(size=dim)
    d = nrng.from_samples(data, weights, bandwidth=rule)
    assert np.allclose(d.pdf(data + 0.1), kde(data.T + 0.1), 1e-9, 0)
    width = np.sqrt(direction @ kde.covariance @ direction)
    for given in d, kde:
        x = seeded((dim, rule)).sample(given, 10**5).reshape(-1, dim) @ direction
        assert fits(
            special.ndtr((x[:, None] - data @ direction) / width) @ kde.weights, stats.uniform()
        )


def test_the_cdf_of_many_points_is_accurate_in_both_tails():
    data = SOURCE.standard_t(3, 50_000)
    d, x = (
        nrng.from_samples(data, bandwidth=0.2),
        np.array([data.min() - 1, -3, 0, 5, data.max() + 1]),
    )
    z = (x[:, None] - data) / 0.2
    assert np.allclose(d.cdf(x), special.ndtr(z).mean(1), 1e-6, 0)
    assert np.allclose(d.sf(x), special.ndtr(-z).mean(1), 1e-6, 0)


def test_units_do_not_matter():
    data = SOURCE.normal(size=(20, 2))
    plain, scaled = (
        seeded("units").sample(nrng.from_samples(data * u), 99) for u in (1, [1e-200, 1e200])
    )
    assert np.allclose(scaled / [1e-200, 1e200], plain, 1e-9, 1e-9)


@pytest.mark.parametrize(
    ("args", "options", "message"),
    [
        (([1, np.nan, 2],), {}, r"data .* index \(1,\)"),
        (([1, 2], [1, -1]), {}, r"weights .* index \(1,\)"),
        (([1, 2], [1]), {}, "one entry for each"),
        (([0.1, 0.1, 0.1],), {}, "no spread"),
        ((np.eye(2, 50),), {}, "transpose"),
        (([1, 2],), {"bandwidth": 0}, "bandwidth must be > 0"),
        ((np.eye(2),), {"bandwidth": [[1, 2], [2, 1]]}, "bandwidth is not"),
    ],
)
def test_bad_arguments(args, options, message):
    with pytest.raises(ValueError, match=message):
        nrng.from_samples(*args, **options)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("bandwidth", "low", "high"),
    [(0.05, 0, np.inf), (0.05, 0.4, 0.6), (0.05, -np.inf, -1), (1.0, 200, np.inf), (0.3, -30, -20)],
)
def test_truncation_is_exact_also_where_the_table_knows_too_little(bandwidth, low, high):
    counts = np.random.default_rng(3).negative_binomial(2, 0.2, 1000)
    d = nrng.from_samples(counts, bandwidth=bandwidth).truncate(low, high)
    centres, weights = np.unique(counts, return_counts=True)

    def mass_up_to(x):
        ends = ((low - centres) / bandwidth, (x - centres) / bandwidth)
        return sum(
            int(w)
            * (mpmath.ncdf(-a) - mpmath.ncdf(-b) if a > 0 else mpmath.ncdf(b) - mpmath.ncdf(a))
            for w, a, b in zip(weights, *ends)
        )

    u = np.array([1e-6, 0.01, 0.3, 0.5, 0.9, 0.9999])
    with mpmath.workdps(40):
        found = [float(mass_up_to(x) / mass_up_to(high)) for x in d.ppf(u)]
    assert np.abs(found - u).max() <= d.u_error < 2e-10


def test_a_far_tail_of_many_points_is_exact():
    data = np.random.default_rng(4).random(10**5)
    d = nrng.from_samples(data, bandwidth=0.1).truncate(3)
    tails = [special.logsumexp(special.log_ndtr((data - x) / 0.1)) for x in (3, d.ppf(0.5))]
    assert np.exp(tails[1] - tails[0]) == pytest.approx(0.5, abs=1e-9)
