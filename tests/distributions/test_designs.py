import numpy as np
import pytest
from scipy import stats

import nrng

from ..support.harness import fits, independent, same_bits, seeded

N = 2**17
NORMAL = stats.norm()
designs = pytest.mark.parametrize("design", ["antithetic", "stratified", "sobol"])


def test_antithetic_neighbours_mirror_each_other():
    x = seeded(1).sample(NORMAL, N + 1, design="antithetic")
    assert np.allclose(x[:-1:2], -x[1::2], 0, 1e-6) and fits(x[::2], NORMAL)


@pytest.mark.parametrize("design", ["stratified", "sobol"])
def test_every_stratum_has_one_sample(design):
    x = seeded(2).sample(nrng.from_grid(np.ones((1, 1)), [(0, 1)] * 2), N, design=design)
    assert np.array_equal(np.sort(np.floor(x * N), 0).T, [np.arange(N)] * 2) and independent(*x.T)


@designs
def test_unbiased_and_with_less_variance(design):
    rng, d = seeded(design), nrng.from_scipy(stats.expon())
    means = np.array([rng.sample(d, 256, design=design).mean() for _ in range(200)])
    assert abs(means.mean() - 1) < 5 * means.std() / 200**0.5 and means.var() < 0.6 / 256


@designs
def test_the_same_on_any_device_and_thread_count(design, cupy):
    x = seeded(3, threads=1).sample(NORMAL, 70_001, design=design)
    assert same_bits(x, seeded(3, threads=3).sample(NORMAL, 70_001, design=design))
    assert same_bits(x, seeded(3).sample(NORMAL, 70_001, design=design, device="cuda"))
