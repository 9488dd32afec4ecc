"""What does not compile runs as Python, with the same draws and options. So do the global generators."""

import pickle
import random
import warnings
from random import gauss

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import nrng

from ..support.harness import same_bits
from ..support.trials import in_python, outcomes_of

pytestmark = pytest.mark.filterwarnings("ignore:.*runs as Python(?!.*compiled code)")


def t_test(rng, shift):
    before, after = rng.normal(size=8), rng.normal(shift, size=8)
    return stats.ttest_ind(before, after).statistic


def test_one_warning_gives_the_line():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        r = nrng.simulate(t_test, 20, (1.0,))
    line = t_test.__code__.co_firstlineno + 2
    assert len(caught) == 1 and f"`ttest_ind` ({__file__}, line {line})" in str(caught[0].message)
    assert r.route == "python" and r.mean == pytest.approx(outcomes_of(r, t_test, (1.0,)).mean())
    with pytest.raises(ValueError, match="require='vector'.*ttest_ind"):
        nrng.simulate(t_test, 20, (1.0,), require="vector", seed=(rng := nrng.default_rng(1)))
    assert rng.state == nrng.default_rng(1).state


def scoring(s, tally):
    x = s.normal(size=3)
    tally.add(s.integers(4), x[0])
    return x.max(), s.gamma(2.5)


@pytest.mark.parametrize("design", ["iid", "antithetic", "sobol"])
def test_python_gives_the_bits_of_lanes_under_every_option(design, from_route):
    def results():
        options = {"seed": 1, "design": design, "quantiles": True}
        part = nrng.simulate(scoring, 1008, (tally,), **options)
        resumed = nrng.simulate(scoring, 3008, (tally,), resume=pickle.loads(pickle.dumps(part)))
        return part, resumed, nrng.simulate(scoring, 10**6, (tally,), rtol=0.02, **options)

    tally = nrng.Tally(4)
    in_lanes = results()
    from_route("python")
    for own, other in zip(results(), in_lanes):
        assert (own.route, other.route, own.n) == ("python", "vector", other.n)
        for read in (
            lambda r: r.mean,
            lambda r: r.stderr,
            lambda r: r.tally(tally).mean,
            lambda r: r.quantile(0.3),
        ):
            assert same_bits(read(own), read(other))


def test_each_trial_runs_once_and_in_order():
    seen = []
    r = nrng.simulate(lambda s: seen.append(s.random()) or [len(seen), 1], 5000, threads=2)
    assert seen == outcomes_of(r, lambda s: s.random()).tolist()


def test_an_error_names_its_trial():
    with pytest.raises(KeyError, match=r"in trial \d+.*nrng.stream"):
        nrng.simulate(lambda s: pd.Series({0: 1.0, 1: 2.0}).loc[s.poisson(0.3)], 999, seed=1)


def with_scikit_learn(s):
    utils = pytest.importorskip("sklearn.utils")
    return utils.resample(np.arange(9.0), random_state=s).mean()


LIBRARIES = {
    "rvs": lambda s: stats.skewnorm.rvs(3, size=2, random_state=s),
    "multivariate": lambda s: stats.wishart(3, np.eye(2)).rvs(random_state=s),
    "bootstrap": lambda s: (
        stats.bootstrap((np.arange(9.0),), np.mean, n_resamples=20, rng=s).standard_error
    ),
    "qmc": lambda s: stats.qmc.LatinHypercube(1, rng=s).random(2),
    "pandas": lambda s: pd.Series(np.arange(99.0)).sample(3, random_state=s).mean(),
    "default_rng": lambda s: np.random.default_rng(s).normal(),
    "scikit-learn": with_scikit_learn,
}


@pytest.mark.parametrize("name", LIBRARIES)
def test_other_libraries_take_the_stream(name):
    expected = in_python(LIBRARIES[name], 6)
    np.testing.assert_allclose(nrng.default_rng(0).sample(LIBRARIES[name], 6), expected, 1e-12)
    assert len(np.unique(expected, axis=0)) > 3


LAW = stats.gamma(2.5, scale=2)


def with_globals(s):
    own = s.random()
    deck = list(range(9))
    random.shuffle(deck)
    return (
        own, np.random.rand(), np.random.normal(size=2)[1], nrng.random.randint(9), random.random(),
        gauss(0, 1), random.choice([1, 5]), random.randint(1, 6), random.sample(range(9), 2)[1], deck[0],
        np.random.default_rng().random(), np.random.default_rng(s).random() * 0, LAW.rvs(), s.random(),
    )  # fmt: skip


def without_a_stream(steps=3):
    return np.random.standard_normal(steps).cumsum()[-1] + random.expovariate(2.0)


@pytest.mark.parametrize("trial", [with_globals, without_a_stream])
def test_the_global_generators_obey_the_seed_on_both_routes(trial, from_route):
    before = np.random.get_state()[1].tolist(), random.getstate(), np.random.rand
    r = nrng.simulate(trial, 999, seed=1, require="vector")
    assert not same_bits(np.r_[r.mean], np.r_[nrng.simulate(trial, 999, seed=2).mean])
    from_route("python")
    assert same_bits(np.r_[r.mean], np.r_[nrng.simulate(trial, 999, seed=1).mean])
    assert before == (np.random.get_state()[1].tolist(), random.getstate(), np.random.rand)


def test_the_second_stream_is_apart_from_the_first():
    rows = nrng.default_rng(0).sample(with_globals, 4000)
    assert same_bits(rows[:, [0, -1]], in_python(lambda s: s.random(3)[::2], 4000))
    assert abs(np.corrcoef(rows[:, 0], rows[:, 1])[0, 1]) < 0.06


def test_a_generator_of_the_trials_own_gets_a_warning():
    own = np.random.default_rng()
    with pytest.warns(RuntimeWarning, match="seed does not control"):
        nrng.simulate(lambda s: own.random(), 9)
