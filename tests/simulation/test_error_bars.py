"""An interval covers the truth as often as it says, or else warns."""

import math

import numpy as np
import pytest
from scipy import stats

import nrng

from ..support.coverage import DESIGNS, PROBLEMS, measured, normal_beyond
from ..support.harness import same_bits


@pytest.mark.parametrize(
    ("name", "design", "n"),
    [
        ("normal > 0.5", "sobol", 4096),
        ("100 if uniform < 0.3", "sobol", 1024),
        ("smooth with a jump", "sobol", 4096),
        ("normal > 0.003", "antithetic", 512),
        ("normal > 2.5", "iid", 512),
        ("normal > 3.7", "sobol", 2**15),
        ("poisson(0.005)", "iid", 1024),
        ("rejected draws", "antithetic", 256),
        ("lognormal(1)", "sobol", 4096),
        ("pareto(1.5)", "iid", 1024),
        ("lognormal(3)", "antithetic", 256),
    ],
)
def test_where_students_interval_would_mislead(name, design, n):
    """`tests.battery.coverage` has every problem, design and size."""
    shares = measured(PROBLEMS[name], design, n, seeds=400)
    assert shares.are_honest(PROBLEMS[name]), shares


def lengthening(design, seed):
    r = nrng.simulate(PROBLEMS["walk of 12 steps"].trial, 2**14, (12,), seed=seed, design=design)
    freedom = {"iid": r.n, "antithetic": r.n // 2, "sobol": 16}[design] - 1
    return np.ptp(r.interval()) / np.ptp(stats.t.interval(0.95, freedom, r.mean, r.stderr))


@pytest.mark.parametrize("design", ["iid", "antithetic"])
def test_an_ordinary_problem_keeps_students_interval(design):
    assert [lengthening(design, seed) for seed in range(20)] == pytest.approx([1] * 20, 1e-10)


def test_an_ordinary_problem_nearly_keeps_it_with_sobol_points():
    """Sixteen means may lean by chance, and the interval then allows for that."""
    assert 1 <= np.mean([lengthening("sobol", seed) for seed in range(100)]) < 1.05


def test_pairs_that_cancel_by_symmetry_have_no_error_but_their_interval_allows_for_a_jump():
    r = nrng.simulate(lambda s: s.integers(7), 1000, seed=1, design="antithetic")
    assert (r.mean, r.stderr) == (3, 0) and 0.001 < np.ptp(r.interval()) < 0.01


def test_replicates_that_agree_do_not_meet_a_tolerance():
    r = nrng.simulate(normal_beyond, 10**9, (0.5,), seed=1, design="sobol", rtol=1e-5)
    assert r.converged
    assert abs(r.mean / stats.norm.sf(0.5) - 1) < 5e-5


def test_rounding_noise_does_not_meet_a_tolerance():
    def trial(s):
        x = s.random()
        return math.sin(x) ** 2 + math.cos(x) ** 2 + (s.random() < 1e-12)

    r = nrng.simulate(trial, 10**5, seed=2, rtol=1e-3)
    assert (r.n, r.converged) == (10**5, False)
    with pytest.warns(RuntimeWarning, match="rare event"):
        assert np.ptp(r.interval()) > 1e-5


def test_pairs_that_cancel_exactly_still_converge():
    r = nrng.simulate(lambda s: s.normal(5, 1), 10**12, seed=3, design="antithetic", rtol=1e-5)
    assert r.converged
    assert r.mean == pytest.approx(5, 1e-12)


def test_a_component_that_is_always_zero_needs_atol():
    def trial(s):
        return s.exponential(), 0.0

    assert nrng.simulate(trial, 10**5, seed=4, rtol=0.1).converged is False
    assert nrng.simulate(trial, 10**5, seed=4, rtol=0.1, atol=1e-9).converged


def test_replicates_that_agree_on_a_bin_give_it_an_error():
    def trial(s, tally):
        tally.add(int(s.normal() > 0.5))
        return 0

    tally = nrng.Tally(2)
    for seed in range(20):
        mean, stderr = nrng.simulate(trial, 4096, (tally,), seed=seed, design="sobol").tally(tally)
        assert abs(mean[1] - stats.norm.sf(0.5)) < 4 * stderr[1] < 0.01


@pytest.mark.filterwarnings("ignore:.*not finite")
@pytest.mark.parametrize("design", DESIGNS[1:])
def test_trials_that_are_not_finite_leave_the_rest_of_their_group_in(design):
    def trial(s, tally):
        x = s.random() * s.random()
        tally.add(1, x)
        return x if x > 0.3 else math.nan

    r = nrng.simulate(trial, 9600, (tally := nrng.Tally(2),), seed=5, design=design)
    x = np.array([trial(nrng.stream(r.key, i, design), tally) for i in range(9600)])
    units = x.reshape(-1, 16).T if design == "sobol" else x.reshape(-1, 2)
    units = units[np.isfinite(units).any(1)]
    residuals = np.nansum(units - np.nanmean(x), 1)
    error = math.sqrt(len(units) * residuals.var(ddof=1)) / r.n
    assert (r.n, r.nonfinite) == (np.isfinite(x).sum(), np.isnan(x).sum())
    for got in (r.mean, r.stderr), [part[1] for part in r.tally(tally)]:
        assert got == pytest.approx((np.nanmean(x), error), 1e-10)


@pytest.mark.parametrize("scale", [1.0, 1e-70, 1e200])
def test_an_interval_is_the_same_on_any_route_and_leans_at_any_scale(scale, cupy):
    def trial(s, scale):
        return scale * (s.random() < 1e-4)

    here, threaded, on_a_card = (
        np.array(nrng.simulate(trial, 10**5, (scale,), seed=6, **options).interval()) / scale
        for options in ({"threads": 1}, {"threads": 3}, {"device": "cuda"})
    )
    assert same_bits(here, threaded)
    assert same_bits(here, on_a_card)
    mean = nrng.simulate(trial, 10**5, (1.0,), seed=6).mean
    assert here[1] - mean > 1.1 * (mean - here[0])
