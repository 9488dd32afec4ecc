"""A stream has NumPy's methods and signatures, and an array has the values of that many single draws."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

import nrng
from nrng._samplers import SAMPLERS

from ..support.harness import same_bits
from ..support.sweep import divided
from ..support.trials import defined, in_python, outcomes_of, why_not_lanes

DESIGNS = "iid", "antithetic", "sobol"
OF_NUMBERS = [name for name in SAMPLERS if hasattr(nrng.Stream, name)]
CALLS = """normal(size=3) | normal([0, 10], [[1], [2]]) | exponential(2.0, (2, 2)) | random(4)
| random((2, 1), np.float32) | integers(5, size=3) | integers(1, [3, 9], endpoint=True)
| integers(0, 9, 4) | integers(0, 9, (2, 2), np.int8) | poisson(np.arange(4) * 9.0)
| binomial([5, 500], 0.3, (2, 2)) | gamma(shape=[0.5, 4], scale=2) | standard_normal(2)
| uniform(high=[1, 2]) | weibull(1.5, (3,)) | pareto(3.0, size=2) | choice(9, 4)
| choice([1.5, 2.5, 4], (2, 2)) | choice(4, 5, p=[0.1, 0.2, 0.3, 0.4])
| choice(9, 5, replace=False) | choice(900, 3, False) | choice(4, 3, False, [0.1, 0.2, 0.3, 0.4])
| choice(np.eye(3), 2) | choice(np.eye(3), axis=1) | permutation(7)
| permutation(np.arange(6).reshape(3, 2)) | permutation([1.0, 2.0, 3.0])
| permuted(np.eye(3), axis=1) | multinomial(20, [0.2, 0.5, 0.3])
| multinomial([3, 9], [0.5, 0.5]) | multinomial(5, [0.5, 0.5], 2) | dirichlet([2, 3, 5])
| dirichlet([0.01, 0.02], 2) | multivariate_normal([0, 1], [[1, 0.5], [0.5, 2]], 2)
| multivariate_hypergeometric([5, 10, 7], 9)""".replace("\n", " ").split(" | ")


@pytest.mark.parametrize("call", divided(CALLS, CALLS[::3]))
def test_lanes_draw_what_python_draws_in_numpys_shape(call):
    trial = defined(f"def trial(s): return s.{call}", np=np)
    drawn, numpys = trial(nrng.stream(1, 0)), trial(np.random.default_rng(1))
    assert (drawn.shape, drawn.dtype) == (numpys.shape, numpys.dtype)
    assert why_not_lanes(trial) is None
    np.testing.assert_allclose(nrng.default_rng(0).sample(trial, 40), in_python(trial, 40), 1e-13)


@pytest.mark.parametrize("call", divided(CALLS, CALLS[1::3]))
def test_a_call_has_numpys_law(call):
    trial = defined(f"def trial(s): return np.asarray(s.{call}, float)", np=np)
    rng = np.random.default_rng(2)
    ours, numpys = (
        np.array([trial(x) for _ in range(4000)]).reshape(4000, -1)
        for x in (nrng.stream(2, 0), rng)
    )
    for own, other in zip(
        (*ours.T, ours[:, 0] * ours[:, -1]), (*numpys.T, numpys[:, 0] * numpys[:, -1])
    ):
        assert stats.ks_2samp(own.round(9), other.round(9), method="asymp").pvalue > 1e-5


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("name", divided(OF_NUMBERS, ["normal", "gamma", "poisson"]))
def test_an_array_has_the_values_of_single_draws(name, design):
    given = f"{SAMPLERS[name].example}, " if SAMPLERS[name].example else ""
    whole = defined(f"def trial(s): return s.{name}({given}size=(2, 3)).ravel()", np=np)
    singly = defined(f"def trial(s): return [s.{name}({given}) for _ in range(6)]", np=np)
    r = nrng.simulate(whole, 32, seed=1, design=design, require="vector")
    assert same_bits(outcomes_of(r, whole), outcomes_of(r, singly))
    np.testing.assert_allclose(r.mean, outcomes_of(r, singly).mean(0), 1e-12, 1e-12)


@pytest.mark.parametrize(
    "call", ["permutation(4)", "choice(4, 4, replace=False)", "choice(5, 2, replace=False)"]
)
def test_all_orders_are_equally_likely(call):
    rows = nrng.default_rng(3).sample(defined(f"def trial(s): return s.{call}"), 48_000)
    orders, counts = np.unique(rows, axis=0, return_counts=True)
    assert orders.tolist() == [
        list(x) for x in itertools.permutations(range(rows.max() + 1), rows.shape[1])
    ]
    assert stats.chisquare(counts).pvalue > 1e-4


def test_shuffling_a_list_or_an_array_is_a_permutation():
    def trial(s):
        items, rows = list(range(12)), np.arange(8).reshape(4, 2)
        s.shuffle(items)
        s.shuffle(rows)
        return np.r_[items, rows[:, 0]]

    assert why_not_lanes(trial) is None
    expected = in_python(lambda s: np.r_[s.permutation(12), 2 * s.permutation(4)], 40)
    assert same_bits(nrng.default_rng(0).sample(trial, 40), expected)


# A call with one of the positions that release 0.2 gave another meaning, its meaning, and any warning.
POSITIONS = [
    ("integers(0, 2, True)", "integers(0, 2, endpoint=True)", None),
    ("integers(0, 2, 1)", "integers(0, 2, endpoint=True)", "endpoint.*size"),
    ("integers(0, 9, 0)", "integers(0, 9)", "endpoint.*size"),
    ("integers(0, 9, 3)", "integers(0, 9, size=3)", None),
    ("integers(0, 9, one)", "integers(0, 9, size=1)", None),
    ("weibull(2.0, 3.0)", "weibull(2.0, scale=3.0)", None),
    ("weibull(2.0, 3)", "weibull(2.0, scale=3.0)", "scale= or size="),
    ("pareto(2.0, 3)", "pareto(2.0, minimum=3.0)", "minimum= or size="),
    ("pareto(2.0, (3,))", "pareto(2.0, size=3)", None),
    ("choice(5, 3)", "choice(5, size=3)", None),
    ("choice(2, (2, 3))", "choice(2, size=(2, 3))", None),
    ("choice(2, (0, 1))", "choice(2, p=(0, 1))", None),
    ("choice(2, (0.3, 0.7))", "choice(2, p=(0.3, 0.7))", None),
    ("random('(0,1]')", "random(interval='(0,1]')", None),
    ("random(2)", "random(size=2)", None),
]


@pytest.mark.parametrize(("call", "meaning", "warning"), POSITIONS)
def test_the_positions_of_the_earlier_release_keep_their_meaning(call, meaning, warning, recwarn):
    trial, plain = (defined(f"def trial(s, one): return s.{x}") for x in (call, meaning))
    expected = in_python(plain, 30, (1,))
    for run in in_python, lambda f, n, args: nrng.default_rng(0).sample(f, n, args=args):
        if warning:
            with pytest.warns(UserWarning, match=warning):
                assert same_bits(run(trial, 30, (1,)), expected)
        else:
            assert same_bits(run(trial, 30, (1,)), expected)
    assert not recwarn


@pytest.mark.parametrize(
    "call",
    ["normal(0, [1, -1])", "normal([0, 1], size=3)", "random(-1)", "choice(3, 4, replace=False)",
     "choice(2, 3, p=[0.5, 0.6])", "multinomial(3, [0.7, 0.7, 0.1])", "dirichlet([1, -1])"],
)  # fmt: skip
@pytest.mark.filterwarnings("ignore:.*runs as Python(?!.*compiled code)")
def test_what_numpy_refuses_is_refused(call):
    trial = defined(f"def trial(s): return s.{call}")
    for run in (
        lambda: trial(np.random.default_rng()),
        lambda: trial(nrng.stream(1, 0)),
        lambda: nrng.simulate(trial, 9),
    ):
        with pytest.raises(ValueError):
            run()


def test_a_covariance_from_outside_is_factorised_for_each_call():
    def given(s, cov):
        return s.multivariate_normal([0, 1], cov)

    def local(s, cov):
        return s.multivariate_normal([0, 1], cov.copy())

    cov = np.array([[1, 0.5], [0.5, 2]])
    for cov[0, 1] in 0.5, -1.0, math.sqrt(2):
        cov[1, 0] = cov[0, 1]
        for trial in given, local:
            assert why_not_lanes(trial, (cov,)) is None
            drawn = nrng.default_rng(0).sample(trial, 40, args=(cov,))
            assert same_bits(drawn, in_python(trial, 40, (cov,)))
    for trial in given, local:
        for bad, message in (np.ones((2, 3)), "square"), (-cov, "semi"), (cov * np.inf, "finite"):
            with pytest.raises(ValueError, match=message):
                nrng.simulate(trial, 40, (bad,))


def test_a_dirichlet_of_tiny_shapes_has_the_bits_of_lanes_in_python():
    """It takes logarithms, and NumPy's own differ between machines."""

    def trial(s):
        return s.dirichlet([0.05, 0.02, 0.0, 0.09], 2)

    assert why_not_lanes(trial) is None
    assert same_bits(nrng.default_rng(0).sample(trial, 200), in_python(trial, 200))


def test_a_negative_size_of_a_distributions_samples_is_refused():
    with pytest.raises(ValueError, match="sample: size must be >= 0"):
        nrng.stream(1, 0).sample(nrng.discrete([1, 2]), -1)
