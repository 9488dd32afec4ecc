"""Measured data, and dtypes that cannot hold a distribution."""

import pickle
import warnings

import numpy as np
import pytest
from scipy import stats

import nrng

from ..support.catalogue import U
from ..support.harness import fits, same_bits, seeded


def test_noisy_points_are_sampled_exactly(cupy):
    rng = np.random.default_rng(0)
    x = np.cumsum(rng.uniform(0.5, 1.5, 10**5))
    y = np.maximum(np.exp(-x / 3e4) + rng.normal(0, 0.3, len(x)), 0)
    d, masses = nrng.from_table(x, y), np.append(0, np.cumsum(np.diff(x) * (y[1:] + y[:-1]) / 2))

    def cdf(at):
        i = np.minimum(np.searchsorted(x, at, "right") - 1, len(x) - 2)
        return (masses[i] + (at - x[i]) * (y[i] + np.interp(at, x, y)) / 2) / masses[-1]

    assert np.abs(cdf(d.ppf(U)) - U).max() <= d.u_error < 1e-10
    assert np.allclose([d.cdf(d.ppf(U)), d.sf(d.isf(U))], U, 0, 1e-12)
    drawn = seeded(1).sample(d, 10**5)
    assert fits(cdf(drawn), stats.uniform()) and np.interp(drawn, x, y).min() > 0
    assert same_bits(
        seeded(1).sample(pickle.loads(pickle.dumps(d)), 999, device="cuda"), drawn[:999]
    )
    cut = (1 - 2 * d).truncate(-999, -99)
    assert np.allclose(cdf((1 - cut.isf(U)) / 2), cdf(50) + U * (cdf(500) - cdf(50)), 0, 1e-12)
    assert d.pdf(x[5]) == pytest.approx(y[5] / masses[-1])


def test_heights_of_uneven_bins_get_a_warning_unless_density_is_given():
    x = np.random.default_rng(0).exponential(size=999)
    heights, even = (
        np.histogram(x, [0, 0.1, 0.5, 2, 20], density=True),
        np.histogram(x, density=True),
    )
    with pytest.warns(UserWarning, match="density=True"):
        nrng.from_histogram(*heights)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        nrng.from_histogram(*heights, density=False), nrng.from_histogram(*even)
        nrng.from_histogram(*np.histogram(x, heights[1]))
        assert nrng.from_histogram(*heights, density=True).cdf(0.5) == pytest.approx(
            (x < 0.5).mean()
        )


SQUARE = nrng.from_grid([[1]], [(0, 1), (0, 1)])


@pytest.mark.parametrize(
    ("make", "dtype"),
    [
        (lambda: stats.norm(1e43, 1e42), "float32"),
        (lambda: stats.norm(0, 1e-50), "float32"),
        (lambda: stats.norm(1e9, 1), "float32"),
        (lambda: nrng.discrete([1, 1], [1.0, 1e43]), "float32"),
        (lambda: 1e43 * SQUARE, "float32"),
        (lambda: nrng.rejection(lambda x: 1.0, [(0, 1e43)]), "float32"),
        (lambda: stats.poisson(1e12), "int32"),
        (lambda: stats.zipf(1.1), None),
    ],
)
def test_a_dtype_that_cannot_hold_the_samples_gets_a_warning_every_time(make, dtype):
    d, rng = make(), seeded(2)
    for size in None, 9, 9, 9:
        with pytest.warns(UserWarning, match="dtype .* cannot"):
            rng.sample(d, size, dtype=dtype)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert np.isfinite(rng.sample(d, 99, dtype="float64")).all()


def test_integers_never_wrap_around():
    with pytest.raises(OverflowError, match="int32 cannot hold"):
        (rng := seeded(3)).sample(nrng.discrete([1, 1], [0, 2**31]), 9, dtype="int32")
    assert rng.state == seeded(3).state
    assert rng.sample(2**40 * nrng.from_scipy(stats.poisson(1e12)), 9).min() > 1e24
    assert (nrng.discrete([1, 1], [1, 2]) * 2**61 + 1).values.tolist() == [2**61 + 1, 2**62 + 1]
    assert nrng.discrete([1, 1], [-1, 2**63 + 1]).values.tolist() == [-1, 2**63 + 1]
