"""SciPy's families with arrays of shape parameters, between bounds."""

import math

import mpmath
import numpy as np
import pytest
from scipy import stats

import nrng
from nrng._distributions.scipy.families import FAMILIES

from ..support.harness import fits, same_bits, seeded
from ..support.sweep import divided

COUNT = 60_000
# For each family, the range of each shape.
RANGES = {
    "gamma": [(0.05, 300)], "erlang": [(1, 40)], "invgamma": [(0.2, 50)], "chi2": [(0.3, 99)],
    "chi": [(0.3, 99)], "nakagami": [(0.2, 30)], "beta": [(0.3, 80), (0.4, 80)],
    "betaprime": [(0.2, 50), (0.3, 50)], "f": [(0.5, 50), (0.7, 50)], "t": [(0.3, 1e4)],
    "lognorm": [(0.01, 5)], "weibull_min": [(0.1, 30)], "pareto": [(0.1, 30)], "lomax": [(0.1, 30)],
    "truncnorm": [(0.1, 1), (2, 9)], "poisson": [(0.01, 1e4)], "binom": [(1, 2000), (0.01, 0.99)],
    "bernoulli": [(0.01, 0.99)], "nbinom": [(0.05, 50), (0.01, 0.95)], "geom": [(1e-3, 0.9)],
}  # fmt: skip
WHOLE = {("erlang", 0), ("binom", 0)}
IN_SUITE = ["gamma", "beta", "t", "weibull_min", "poisson", "binom", "nbinom"]


def law_of(name, rng):
    shapes = [np.exp(rng.uniform(*np.log(ends), COUNT)) for ends in RANGES[name]]
    whole = [np.ceil(x).astype(int) if (name, j) in WHOLE else x for j, x in enumerate(shapes)]
    return getattr(stats, name)(*whole)


def test_every_family_has_a_case():
    assert set(RANGES) == set(FAMILIES)


@pytest.mark.parametrize("tails", [(1, 0), (0.7, 0.2), (1e-3, 0), (1, 0.99)], ids=str)
@pytest.mark.parametrize("name", divided(list(RANGES), IN_SUITE))
def test_each_sample_has_its_own_law_between_its_bounds(name, tails):
    others = np.random.default_rng(1)
    law = law_of(name, others)
    low, high = law.isf(tails[0]), law.isf(tails[1])
    is_count = hasattr(law.dist, "pmf")
    x = seeded((name, tails)).sample(law, low=low, high=np.maximum(high, low + is_count))
    high = np.maximum(high, low + is_count)
    assert x.dtype == (np.int64 if is_count else np.float64)
    assert ((low <= x) & (x <= high)).all()
    above = law.sf(x) + (law.pmf(x) * others.random(COUNT) if is_count else 0)
    u = (above - law.sf(high)) / (law.sf(low - is_count) - law.sf(high))
    assert fits(u, stats.uniform())


@pytest.mark.parametrize(
    ("law", "low", "high", "log_density"),
    [
        (stats.gamma([2.5] * COUNT), 5000, 5003, lambda x: 1.5 * mpmath.log(x) - x),
        (stats.gamma([900.0] * COUNT), 1e-5, 1.005e-5, lambda x: 899 * mpmath.log(x) - x),
        (
            stats.beta([3e3] * COUNT, 2),
            0.01,
            0.01001,
            lambda x: 2999 * mpmath.log(x) + mpmath.log(1 - x),
        ),
        (stats.t([300.0] * COUNT), 1e9, 1.01e9, lambda x: -150.5 * mpmath.log(1 + x * x / 300)),
        (stats.weibull_min([2.0] * COUNT), 200, 200.01, lambda x: mpmath.log(x) - x * x),
    ],
)
def test_a_tail_whose_mass_underflows(law, low, high, log_density):
    x = seeded((low, high)).sample(law, low=low, high=high)
    edges, top = np.linspace(low, high, 21), max(map(log_density, (low, high)))
    masses = [
        float(mpmath.quad(lambda y: mpmath.exp(log_density(y) - top), pair))
        for pair in zip(edges, edges[1:])
    ]
    assert fits(np.searchsorted(edges[1:-1], x), nrng.discrete(masses))


@pytest.mark.parametrize(
    ("law", "low"),
    [
        (stats.poisson, (1e-300, 1)), (stats.poisson, (400.0, 900)), (stats.binom, (10**4, 0.3, 6000)),
        (stats.nbinom, (0.3, 0.2, 5000)), (stats.nbinom, (0.3, 0.6, 5000)),
    ],
)  # fmt: skip
def test_counts_in_a_tail_whose_mass_underflows(law, low):
    first, *others, low = low
    x = seeded((first, low)).sample(law([first] * COUNT, *others), low=low)
    logits = law(first, *others).logpmf(low + np.arange(200))
    assert x.min() == low and fits(x - low, nrng.discrete(logits=logits))


def test_location_and_scale_and_broadcasting():
    law = stats.gamma([[0.5], [4.0]], loc=[1, 2, 3], scale=2)
    x = seeded("moved").sample(law, (20_000, 2, 3), high=6)
    assert x.max() <= 6 and fits((law.cdf(x) / law.cdf(6)).ravel(), stats.uniform())


def test_threads_and_a_card_give_the_same_bits(cupy):
    shapes = np.linspace(0.1, 9, 3000)
    for law in stats.gamma(shapes), stats.poisson(shapes):
        x = nrng.default_rng(1, threads=1).sample(law, low=2)
        assert same_bits(nrng.default_rng(1, device="cuda").sample(law, low=2), x)
        assert same_bits(nrng.default_rng(1, threads=2).sample(law, low=2), x)


@pytest.mark.parametrize(
    ("law", "bounds", "message"),
    [
        (stats.gamma([1, -1]), {}, "a must be"),
        (stats.poisson([1, math.nan]), {}, "mu must be"),
        (stats.poisson([1, 0]), {"low": 1}, r"index \(1,\)"),
        (stats.binom([5, 6], 0.5), {"low": 2.2, "high": 2.8}, r"index \(0,\)"),
        (stats.beta([1, 2], 3), {"low": [0, 1]}, r"index \(1,\)"),
        (stats.gamma([1, 2]), {"low": [1, 2, 3]}, "shape"),
        (stats.johnsonsu([1, 2], 3), {"low": 1}, "gamma.*johnsonsu"),
    ],
)
def test_bad_input_leaves_the_generator_as_it_was(law, bounds, message):
    rng = nrng.default_rng(1)
    with pytest.raises((ValueError, TypeError), match=message):
        rng.sample(law, **bounds)
    assert rng.random() == nrng.default_rng(1).random()


def test_an_array_of_one_element_is_its_number():
    listed, plain = (nrng.default_rng(1).sample(stats.gamma(a), 9, low=1) for a in ([2.5], 2.5))
    assert same_bits(listed, plain)
