"""A formula that overflows or underflows, and a dtype that rounds, are never taken for the law."""

import math

import numpy as np
import pytest
from scipy import special, stats

import nrng

BROKEN_MASSES = {
    "a factorial": lambda k: 5**k / special.factorial(k) ** 0.3,
    "a factorial on its own": lambda k: 1 / special.factorial(k) ** 0.001,
    "gamma": lambda k: np.exp(1.6 * k) / special.gamma(k + 3) ** 0.3,
    "a power that underflows": lambda k: (0.01**k) ** 0.001,
}


@pytest.mark.parametrize("name", BROKEN_MASSES)
def test_masses_that_end_where_their_formula_does_are_refused(name):
    with pytest.raises(ValueError, match="log=True"):
        nrng.from_pmf(BROKEN_MASSES[name])


def test_the_logarithm_then_gives_the_law():
    d = nrng.from_pmf(lambda k: k * np.log(5) - 0.3 * special.gammaln(k + 1), log=True)
    k = np.arange(1000)
    assert d.pmf(k) @ k == pytest.approx(214.9, abs=0.05)


@pytest.mark.parametrize(
    ("f", "last"),
    [
        (lambda k: 1.0 * (k <= 170), 170),
        (lambda k: np.where(k <= 170, 5**k / special.factorial(k) ** 0.3, 0), 170),
        (lambda k: np.exp(-special.gammaln(k + 1) - special.gammaln(7 - k)), 6),
    ],
)
def test_masses_that_do_end_abruptly_are_taken(f, last):
    assert nrng.from_pmf(f, (0, 300)).ppf(1) == last


@pytest.mark.parametrize(
    ("f", "support"),
    [
        (lambda x: x**2 * (1 + x) ** -3.0, (0, np.inf)),
        (lambda x: x * (1 + x) ** -2.0, (0, np.inf)),
        (lambda x: ((-x) ** -4.0) ** 0.25, (-np.inf, -1)),
        (lambda x: math.sqrt((1 + x) ** -2.0), (0, np.inf)),
        (lambda x: 5**x / special.gamma(x + 1) ** 0.3, (0, 400)),
    ],
)
def test_a_density_that_ends_where_its_formula_does_is_refused(f, support):
    with pytest.raises(ValueError, match="not integrable.*log=True"):
        nrng.from_pdf(f, support)


def test_an_underflow_after_the_mass_has_run_out_is_harmless():
    d = nrng.from_pdf(lambda x: x**2 * (1 + x) ** -3.5, (0, np.inf))
    assert d.cdf(10.0) == pytest.approx(stats.betaprime(3, 0.5).cdf(10), abs=1e-9)


@pytest.mark.parametrize("f", [lambda x: x**2 * np.exp(-x - 800), lambda x: np.exp(-x - 800)])
def test_a_density_that_underflows_at_its_mode_is_told_the_way_out(f):
    with pytest.raises(ValueError, match="log=True"):
        nrng.from_pdf(f, (0, np.inf))


def test_integers_that_floats_cannot_tell_apart_get_a_warning():
    huge, rng = stats.randint(2**60, 2**60 + 10), nrng.default_rng(1)
    for make in (
        lambda: nrng.copula([stats.norm(), huge], 0.5),
        lambda: nrng.mixture([stats.norm(), huge]),
        lambda: rng.sample(huge, 3, dtype=float),
    ):
        with pytest.warns(UserWarning, match="float64 cannot tell"):
            make()


NEAR_ONE = 1 - 2.0**-20  # so that one sample in 32 is within half a float32's step of 1


@pytest.mark.parametrize(
    ("d", "options"),
    [
        (stats.uniform(NEAR_ONE, 1 - NEAR_ONE), {}),
        (stats.uniform(NEAR_ONE, 1 - NEAR_ONE), {"design": "sobol"}),
        (stats.uniform(NEAR_ONE, 1 - NEAR_ONE), {"design": "stratified"}),
        (stats.uniform(NEAR_ONE, 1 - NEAR_ONE), {"method": "float32"}),
        (stats.uniform(np.full(4096, NEAR_ONE), 1 - NEAR_ONE), {}),
        (stats.uniform(), {"low": NEAR_ONE}),
        (lambda: nrng.from_grid(np.ones((2, 2)), [(NEAR_ONE, 1)] * 2), {}),
        (lambda: nrng.from_grid(np.ones((2, 2)), [(NEAR_ONE, 1)] * 2), {"design": "antithetic"}),
        (lambda: nrng.copula([stats.uniform(NEAR_ONE, 1 - NEAR_ONE)] * 2, 0.5), {}),
        (lambda: nrng.rejection(lambda x: 1.0, [(NEAR_ONE, 1)], 1.0 * (1 - NEAR_ONE)), {}),
    ],
)
def test_float32_is_not_rounded_up_to_the_end_of_a_continuous_law(d, options):
    x = nrng.default_rng(2).sample(d() if callable(d) else d, 4096, dtype="f4", **options)
    assert x.min() >= NEAR_ONE
    assert x.max() == np.nextafter(np.float32(1), np.float32(0))


@pytest.mark.parametrize("options", [{}, {"design": "sobol"}, {"method": "float32"}])
def test_an_atom_at_the_end_stays_there_in_float32(options):
    d = nrng.mixture([stats.uniform(), nrng.discrete([1], [1.0])])
    x = nrng.default_rng(3).sample(d, 4096, dtype="f4", **options)
    assert 0.45 < (x == 1).mean() < 0.55


def test_float32_is_not_rounded_across_a_samples_own_bounds():
    x = nrng.default_rng(4).sample(stats.norm(), 4096, low=0.7, high=0.7000003, dtype="f4")
    assert x.astype(float).min() >= 0.7
    assert x.astype(float).max() <= 0.7000003
