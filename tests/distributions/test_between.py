"""Samples with bounds, a location or a scale of their own."""

import numpy as np
import pytest
from scipy import stats

import nrng

from ..support.harness import fits, same_bits, seeded

NORMAL, SOURCE = stats.norm(), np.random.default_rng(0)


def test_quantiles_are_accurate_in_the_bulk_in_slivers_and_far_in_both_tails():
    centres = np.append(SOURCE.normal(0, 3, 3000), SOURCE.uniform(-45, 45, 1000))
    low, high = centres, centres + 10.0 ** SOURCE.uniform(-6, 2, 4000)
    low, high = np.append(low, [1000, -np.inf]), np.append(high, [np.inf, -300])
    x = seeded("far").sample(NORMAL, low=low, high=high)
    u = seeded("far").random(len(x), interval="(0,1)")
    assert abs(stats.truncnorm.cdf(x, low, high) - u).max() < 1e-5
    rng = seeded("far")
    parts = [
        rng.sample(NORMAL, low=low[part], high=high[part])
        for part in np.split(np.arange(4002), [7, 3500])
    ]
    assert same_bits(np.concatenate(parts), x)


@pytest.mark.parametrize(
    ("law", "low", "high"),
    [
        (stats.gamma(0.3), [0, 1e-30, 80], [1e-40, 1, np.inf]),
        (stats.cauchy(), [-np.inf, 1e25, -1], [-1e12, 3e25, 1]),
        (stats.poisson(3), [0, 1.5, 60], [1, 4, np.inf]),
        (stats.geom(1e-7), [1, 5e7, 5e8], [1e3, 6e7, np.inf]),
        (stats.norm([0, 5, -9], [1, 2, 1e-3]), [0, -np.inf, -8.99], [1, -20, 0]),
    ],
)
def test_each_interval_has_its_conditional_law(law, low, high):
    x = seeded(law.dist.name).sample(law, (30_000, 3), low=low, high=high)
    assert ((low <= x) & (x <= high)).all()
    whole = hasattr(law, "pmf")
    before = np.ceil(low) - 1 if whole else np.array(low)
    for tail in [lambda x: np.where(law.cdf(before) > 0.5, -law.sf(x), law.cdf(x))]:
        at = tail(x) - (SOURCE.random(x.shape) * law.pmf(x) if whole else 0)
        u = (at - tail(before)) / (tail(np.array(high)) - tail(before))
    assert all(fits(column, stats.uniform()) for column in u.T)


def test_atoms_at_the_bounds_count():
    d = nrng.mixture([nrng.discrete([1], [2.0]), stats.uniform(0, 4)])
    x = seeded("atoms").sample(d, (10**5, 3), low=[2, 1, 2], high=[3, 2, 2])
    assert np.allclose((x == 2).mean(0), [0.8, 0.8, 1], 0, 0.007)


@pytest.mark.parametrize(
    "make",
    [
        stats.norm,
        lambda loc, scale: stats.Normal(mu=loc, sigma=scale),
        lambda loc, scale: -scale * stats.Normal() + loc,
    ],
)
def test_arrays_of_locations_and_scales(make):
    loc, scale = SOURCE.normal(0, 50, 10**5), SOURCE.uniform(1, 9, 10**5)
    assert fits((seeded("moved").sample(make(loc, scale)) - loc) / scale, NORMAL)
    assert fits((seeded("moved").sample(make(loc, scale), low=loc) - loc) / scale, stats.halfnorm())


def test_a_discrete_law_with_whole_locations_stays_whole():
    x = seeded("whole").sample(stats.poisson(3, loc=[10, 10**15]), (10**5, 2))
    assert x.dtype == np.int64 and fits((x - [10, 10**15]).ravel(), stats.poisson(3))


@pytest.mark.parametrize(
    ("d", "bounds", "message"),
    [
        (stats.expon(), {"low": [1, -3], "high": [2, -1]}, r"no mass.* index \(1,\)"),
        (stats.poisson(3), {"low": [1, 2.2], "high": 2.7}, r"no mass.* index \(1,\)"),
        (
            stats.rv_histogram(([1, 0, 1], [0, 1, 2, 3])),
            {"low": [0, 1.2], "high": 1.9},
            r"no mass.* index \(1,\)",
        ),
        (NORMAL, {"low": [0, 1], "high": 1}, r"no mass.* index \(1,\)"),
        (NORMAL, {"low": [0, 2], "high": 1}, r"low must be <= high.* index \(1,\)"),
        (NORMAL, {"high": [0, np.nan]}, r"high .* index \(1,\)"),
        (stats.norm(0, [1, -1]), {}, r"scale .* index \(1,\)"),
        (stats.skewnorm([1, 2], loc=[0, 1]), {}, "scalar parameters, but for loc and scale"),
        (stats.poisson(3), {"high": [5, 2**53 + 1]}, r"high .* index \(1,\)"),
    ],
)
def test_an_error_gives_the_index_and_leaves_all_as_it_was(d, bounds, message):
    rng, out = nrng.default_rng(1), np.zeros(2)
    with pytest.raises(ValueError, match=message):
        rng.sample(d, **bounds, out=out)
    assert rng.state == nrng.default_rng(1).state and not out.any()


def test_both_devices_agree(cupy):
    low = np.array([-1, 0.5, 9, 30] * 9)
    for d in NORMAL, stats.poisson(3), stats.geom(1e-7), stats.norm(low, 2):
        on_card = seeded("card").sample(d, low=cupy.asarray(low), high=99)
        assert isinstance(on_card, cupy.ndarray) and same_bits(
            on_card, seeded("card").sample(d, low=low, high=99)
        )
