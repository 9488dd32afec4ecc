"""Every error bar of a study covers the truth as often as it says, under each design."""

import math

import numpy as np
import pytest
from scipy import stats

import nrng

from ..support.sweep import long_unless

SEEDS, N = 600, 4096 + 2048
BELOW, DENSITY = stats.norm.cdf, stats.norm.pdf


def trial(rng, shift, lam=2.0):
    z = rng.normal(size=6)
    x = z.sum() / math.sqrt(6)
    y = x + 0.3 * (z[0] * z[1] - z[2] * z[3]) * z[4] * z[5]
    return {
        "call": max(x + shift, 0),
        "square": y * y,
        "x": x,
        "shifted": (x + shift) ** 2,
        "count": rng.poisson(lam) * x * x,
    }


def call(shift):
    return shift * BELOW(shift) + DENSITY(shift)


READINGS = {
    "difference": (
        lambda r: r.estimate(lambda m: m["call"][1] - m["call"][0]).interval(),
        call(0.2) - call(0.1),
    ),
    "ratio": (lambda r: r.estimate(lambda m: m[0, 0] / m[0, 1]).interval(), call(0.1) / 1.18),
    "controlled": (
        lambda r: r.controlled({"x": 0, "shifted": [1.01, 1.04]})["call"][0].interval(),
        call(0.1),
    ),
    "pathwise": (lambda r: r.derivative("shift")["call"][0].interval(), BELOW(0.1)),
    "score": (lambda r: r.derivative("lam")["count"][0].interval(), 1.0),
    "quantile": (lambda r: [x[0, 2] for x in r.quantile_interval(0.95)], stats.norm.ppf(0.95)),
    "tail": (lambda r: r.tail_mean(0.9)["x"][0].interval(), DENSITY(stats.norm.ppf(0.9)) / 0.1),
}


@pytest.mark.parametrize(
    "design",
    [pytest.param(x, marks=long_unless(x == "iid")) for x in ("iid", "antithetic", "sobol")],
)
def test_intervals_cover_the_truth_95_times_in_100(design):
    hits = dict.fromkeys(READINGS, 0)
    for seed in range(SEEDS):
        options = {"over": {"shift": [0.1, 0.2]}, "wrt": ["shift", "lam"], "quantiles": True}
        r = nrng.simulate(trial, N, seed=seed, design=design, **options)
        for name, (read, truth) in READINGS.items():
            low, high = read(r)
            hits[name] += low <= truth <= high
    assert all(0.92 <= count / SEEDS <= 0.98 for count in hits.values()), hits


def test_a_difference_on_the_same_draws_has_its_own_small_error():
    r = nrng.simulate(lambda s, k: max(s.normal() - k, 0), 10**5, over={"k": [0, 0.01]}, seed=1)
    own = nrng.simulate(lambda s: max(z := s.normal(), 0) - max(z - 0.01, 0), 10**5, seed=1)
    difference = r.estimate(lambda m: m[0] - m[1])
    assert difference.mean == pytest.approx(own.mean) and difference.stderr == pytest.approx(
        own.stderr, 0.15
    )


@pytest.mark.parametrize("design", ["iid", "antithetic", "sobol"])
def test_a_function_of_one_mean_has_the_delta_methods_error(design):
    r = nrng.simulate(lambda s: s.exponential(), 10**4, seed=2, design=design)
    assert r.estimate(np.log).stderr == pytest.approx(r.stderr / r.mean, 0.01)


def test_a_control_is_fitted_as_by_least_squares():
    r = nrng.simulate(lambda s: (u := s.random(), np.exp(u), 3.0), 10**5, seed=3)
    c, slope = r.controlled({0: 0.5, 2: 3}), r.cov[0, 1] / r.cov[0, 0]
    assert abs(c.mean[1] - (r.mean[1] - slope * (r.mean[0] - 0.5))) < 0.3 * c.stderr[1]
    assert c[1].stderr == pytest.approx(math.sqrt((r.cov[1, 1] - slope * r.cov[0, 1]) / r.n), 0.15)
    assert (c[0].mean, c[0].stderr) == (0.5, 0)


@pytest.mark.parametrize(
    ("read", "error", "message"),
    [
        (lambda r: r.controlled({"y": 1}), KeyError, "no 'y'; it has 'x'"),
        (lambda r: r.controlled({"x": math.nan}), ValueError, "finite"),
        (lambda r: r.controlled({"x": [1, 2]}), ValueError, "shape"),
        (lambda r: r.estimate(lambda m: "a"), TypeError, "real number"),
        (lambda r: r.derivative("x"), ValueError, "wrt"),
        (lambda r: r.tail_mean(0.9), ValueError, "quantiles=True"),
        (lambda r: r.quantile_interval(2), ValueError, "q must be"),
    ],
)
def test_a_bad_request_gets_a_clear_error(read, error, message):
    with pytest.raises(error, match=message):
        read(nrng.simulate(lambda s: {"x": s.random(), "z": s.normal()}, 99))


@pytest.mark.parametrize("n", [1000, 10**6])
def test_risk_measures_agree_with_all_the_outcomes(n):
    for draw in lambda s: 100 + s.normal(), lambda s: s.poisson(3.0):
        r, outcomes = (
            nrng.simulate(draw, n, seed=4, quantiles=True),
            nrng.default_rng(5).sample(draw, 4 * 10**6),
        )
        tail, (low, high) = r.tail_mean([0.5, 0.975]), r.quantile_interval(0.9, 0.9999)
        truth = [np.sort(outcomes)[int(q * len(outcomes)) :].mean() for q in (0.5, 0.975)]
        assert (
            np.all(abs(tail.mean - truth) < 5 * tail.stderr)
            and low <= np.quantile(outcomes, 0.9) <= high
        )
    assert r.quantile_interval(1 - 1e-9)[1] == math.inf


def test_brownian_motion_has_its_covariance_and_its_bridge_serves_sobols_points():
    times = np.array([0, 0.1, 0.1, 0.5, 0.7, 2, 2.5])
    r = nrng.simulate(lambda s: s.brownian(times), 4 * 10**5, seed=6, require="vector")
    np.testing.assert_allclose(r.cov, np.minimum.outer(times, times), 0.02, 0.003)
    grid = np.arange(1, 65) / 64

    def asian(s, is_a_bridge):
        w = s.brownian(grid) if is_a_bridge else np.cumsum(s.normal(size=64)) / 8
        return max(np.mean(100 * np.exp(0.03 * grid + 0.2 * w)) - 100, 0)

    errors = [
        nrng.simulate(
            asian, 2**16, over={"is_a_bridge": [False, True]}, design="sobol", seed=x
        ).stderr
        for x in range(4)
    ]
    steps, bridge = np.mean(errors, 0)
    assert steps > 4 * bridge
    for wrong in [1, 0.5], [-1], [math.nan], 1.0:
        with pytest.raises(ValueError, match="times must"):
            nrng.stream(1, 0).brownian(wrong)
