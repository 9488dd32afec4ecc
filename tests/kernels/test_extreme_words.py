"""Specs are pure functions of their words, so the rarest words are fed to them directly."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nrng
from nrng_kernels.specs.counting import SEARCH_BELOW, SEARCH_LIMIT
from nrng_kernels.specs.geometric import BLOCK, SLOW_RATE

from ..support.domains import CASES, SPECS
from ..support.evaluate import EXTREME_WORDS, draw, launches_of, scripted
from ..support.routes import general
from ..support.sweep import divided_by_dimension, is_usual, long_unless
from ..table import families_without

TINY = 5e-324
# The last mean that is searched for, and a bound on the counts that the hat accepts next to it.
SEARCHED, UNDER_HAT = np.nextafter(SEARCH_BELOW, 0), 8 * SEARCH_BELOW

# spec, parameters, and the closed bounds of what may come out
BOUNDS = [
    ("normal", (0, 1), -9, 9),
    ("normal_box_muller", (0, 1), -9, 9),
    ("normal_inversion", (0, 1), -9, 9),
    ("normal_ziggurat", (0, 1), -14, 14),
    ("exponential", (1,), TINY, 40),
    ("exponential_inversion", (1,), TINY, 40),
    ("gamma", (1, 1), TINY, 150),
    ("gamma", (0.3, 1), 0, 150),
    ("uniform", (1, 1 + 2**-20), 1, 1 + 2**-20 - 2**-52),
    ("uniform", (0.7, 0.9), 0.7, np.nextafter(0.9, 0)),
    ("uniform", (-3e38, 3e38), -3e38, 3e38),
    ("uniform", (-1, 0), -1, -TINY),
    ("laplace", (0, 1), -40, 40),
    ("gumbel", (0, 1), -4, 40),
    ("logistic", (0, 1), -40, 40),
    ("cauchy", (0, 1), -1e17, 1e17),
    ("lognormal", (0, 1), 1e-4, 1e4),
    ("rayleigh", (1,), TINY, 9),
    ("weibull", (0.5, 1), 0, 1600),
    ("pareto", (2,), 0, 1e9),
    ("pareto_classical", (2, 0.7), 0.7, 1e9),
    ("power", (2,), 0, 1),
    ("triangular", (0.7, 0.8, 0.9), 0.7, 0.9),
    ("beta", (1e-3, 1e-3), 0, 1),
    ("standard_t", (3,), -1e7, 1e7),
    ("wald", (1, 1), TINY, 100),
    ("vonmises", (3, 0.5), -np.pi, np.pi),
    ("truncated_normal", (10.1, 10.2, 0, 1), 10.1, 10.2),
    ("loggamma", (1e-8,), -4e9, 5),
    ("stable", (1.5, 1, 0, 1), -8, 1e12),
    ("stable", (1, -1, 0, 1), -1e17, 4),
    ("stable_s0", (1.5, 1, 0, 1), -7, 1e12),
    ("stable_s0", (1 + 1e-9, -1, 0, 1), -1e17, 4),
    ("chisquare", (3,), TINY, 300),
    ("noncentral_chisquare", (3, 2), TINY, 500),
    ("noncentral_chisquare", (0.5, 2), 0, 500),
    ("f", (5, 8), TINY, 1e12),
    ("noncentral_f", (5, 8, 2), TINY, 1e12),
    ("bernoulli", (0,), 0, 0),
    ("bernoulli", (1,), 1, 1),
    ("poisson", (SEARCHED,), 0, SEARCH_LIMIT),
    ("poisson", (SEARCH_BELOW,), 0, UNDER_HAT),
    ("negative_binomial", (2, 0.5), 0, 500),
    ("logseries", (0.5,), 1, 54),
    ("binomial", (2 * SEARCH_BELOW - 1, 0.5), 0, 2 * SEARCH_BELOW - 1),
    ("binomial", (2 * SEARCH_BELOW, 0.5), 0, 2 * SEARCH_BELOW),
    ("hypergeometric", (2 * SEARCH_BELOW,) * 3, 0, 2 * SEARCH_BELOW),
    ("geometric", (SLOW_RATE / 2,), 1, 37 / (SLOW_RATE / 2) + BLOCK),
    ("binomial", (7, 0.5), 0, 7),
    ("binomial", (21, 0.5), 0, 21),
    ("hypergeometric", (5, 3, 6), 3, 5),
    ("geometric", (0.5,), 1, 54),
    ("zipf", (2,), 1, 2.0**63),
]
FURTHEST = 2.0**-64  # the probability of one word
BOUNDS += [
    (name, case.args, case.truth.ppf(FURTHEST), case.truth.isf(FURTHEST))
    for name, row in families_without({row[0] for row in BOUNDS}).items()
    for case in row.cases[:1]
]


def extremes(name, values, dtype):
    return draw(scripted(SPECS[name]), *values, *EXTREME_WORDS, dtype=dtype).astype(float)


@pytest.mark.parametrize(
    ("name", "values", "low", "high", "dtype"),
    [
        pytest.param(*row, dtype, marks=long_unless(is_usual(row[0], dtype)))
        for row in BOUNDS
        for dtype in ("float64", "float32")
    ],
)
def test_stays_finite_and_inside_the_support(name, values, low, high, dtype):
    x = extremes(name, values, dtype)
    assert low <= x.min() and x.max() <= high


@pytest.mark.parametrize(
    ("name", "values", "dtype", "reach"),
    [
        ("normal", (0, 1), "float32", 6.3),
        ("normal_inversion", (0, 1), "float32", 6.3),
        ("exponential", (1,), "float32", 22),
        ("normal", (0, 1), "float64", 8.2),
        ("normal_inversion", (0, 1), "float64", 8.2),
        ("exponential", (1,), "float64", 36),
    ],
)
def test_tails_reach_far(name, values, dtype, reach):
    x = extremes(name, values, dtype)
    assert x.max() > reach and (name == "exponential" or x.min() < -reach)


@pytest.mark.parametrize("name", divided_by_dimension(CASES))
@settings(max_examples=10)
@given(data=st.data())
def test_vectors_selections_and_tables_stay_in_their_supports(name, data):
    with launches_of(name, extreme=True):
        CASES[name](data.draw, general(nrng.default_rng(0)), EXTREME_WORDS.shape[1])


def test_no_declared_spec_is_skipped():
    assert {row[0] for row in BOUNDS} | set(CASES) == set(SPECS)
