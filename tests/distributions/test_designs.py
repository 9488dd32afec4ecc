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


@designs
def test_the_first_axis_counts_points_and_the_others_are_dimensions(design):
    steps = seeded(4).sample(NORMAL, (2**14, 3, 4), design=design).reshape(-1, 12)
    distinct = steps[::2] if design == "antithetic" else steps
    assert fits(distinct.sum(1), stats.norm(0, 12**0.5), neighbours=False)
    if design == "antithetic":
        assert np.allclose(steps[::2], -steps[1::2], 0, 1e-6)
    else:
        strata = np.sort(NORMAL.cdf(steps), 0) * len(steps)
        assert np.abs(strata - 0.5 - np.arange(len(steps))[:, None]).max() <= 0.5 + 1e-5


@designs
def test_a_call_option_is_priced_within_its_error_bar(design):
    rng, prices = seeded(design), []
    for _ in range(24):
        ends = 100 * np.exp(
            0.03 + 0.2 * rng.sample(NORMAL, (2**11, 12), design=design).sum(1) / 12**0.5
        )
        prices.append(np.exp(-0.05) * np.maximum(ends - 100, 0).mean())
    assert abs(np.mean(prices) - 10.4506) < stats.t.isf(5e-7, 23) * stats.sem(prices) < 0.5


@designs
def test_separate_calls_are_independent(design):
    rng, step = seeded(5), 2 if design == "antithetic" else 1
    x, y = (rng.sample(NORMAL, 2**14, design=design)[::step] for _ in range(2))
    assert independent(x, y)


@designs
def test_out_gives_the_shape_and_vectors_add_dimensions(design):
    square, out = nrng.from_grid([[1]], [(0, 1)] * 2), np.empty((64, 3, 2))
    assert same_bits(
        seeded(6).sample(square, out=out, design=design),
        seeded(6).sample(square, (64, 3), design=design),
    )
    assert np.abs(out.mean(0) - 0.5).max() < 1 / 64 and np.unique(out).size == out.size
    assert [np.shape(seeded(6).sample(NORMAL, n, design=design)) for n in (None, 0, (3, 0))] == [
        (),
        (0,),
        (3, 0),
    ]


def test_too_many_dimensions_for_sobol_are_refused_before_any_draw():
    with pytest.raises(ValueError, match="size .* 21,201 dimensions"):
        (rng := seeded(7)).sample(NORMAL, (2, 30_000), design="sobol")
    assert rng.state == seeded(7).state
