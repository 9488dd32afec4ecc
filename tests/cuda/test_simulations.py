"""A simulation on a card: the length of its launches, and sums that stay there."""

import numpy as np
import pytest

import nrng
from nrng._simulation import local, on_gpu
from nrng._trials import pace

from ..support.harness import same_bits
from ..support.sweep import divided

BINS = nrng.Tally(7)


def number(s):
    return s.normal()


def pair(s, scale=1.0):
    return scale * s.random(), s.poisson(scale) > 1


def path(s, scale=1.0):
    return scale * s.normal(size=5).cumsum()


def scoring(s, bins, scale=1.0):
    for _ in range(s.integers(4)):
        bins.add(s.integers(6), scale * s.integers(3) * s.random())
    return s.random()


def tiny(s):
    return 1e-200 * s.random(), 1e200 * s.normal()


CASES = {
    "a mean": (number, {}),
    "cov": (pair, {}),
    "an array": (path, {}),
    "units": (tiny, {}),
    "quantiles": (number, {"quantiles": True}),
    "tallies": (scoring, {"args": (BINS,)}),
    "a sweep with scores": (pair, {"over": {"scale": [1.0, 2.0]}, "wrt": "scale"}),
    "a sweep of arrays": (path, {"over": {"scale": [1.0, 2.0]}, "quantiles": True}),
    "a sweep of tallies": (scoring, {"args": (BINS,), "over": {"scale": [1.0, 2.0]}}),
}


def everything(r, options):
    found = [r.mean, r.stderr, *r.interval()]
    found += (
        [r.cov, r.estimate(lambda m: np.sum(np.square(m / r.mean))).stderr] if r._wanted.cov else []
    )
    found += [r.quantile([0, 0.01, 0.5]), r.tail_mean(0.9).stderr] if "quantiles" in options else []
    found += [r.tally(BINS).mean, r.tally(BINS).stderr] if "args" in options else []
    found += [r.derivative("scale").mean, r.derivative("scale").stderr] if "wrt" in options else []
    return np.concatenate([np.ravel(x) for x in found])


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "design", divided(["iid", "antithetic", "sobol"], in_suite=["iid", "sobol"])
)
@pytest.mark.parametrize("name", CASES)
def test_sums_on_a_card_have_the_cpus_bits(name, design, cupy, monkeypatch):
    """With several rounds, several waves to a round, and a resumed start."""
    monkeypatch.setattr(local, "GPU_NUMBERS", 2**17)
    monkeypatch.setattr(on_gpu, "TRIALS_WITH_TALLIES", 2**13)
    trial, options = CASES[name]
    options = options | {"design": design}
    expected = nrng.simulate(trial, 150_001, seed=1, device="cpu", **options)
    first = nrng.simulate(trial, 9_000, seed=1, device="cuda", **options)
    found = nrng.simulate(trial, 150_001, resume=first, device="cuda", **options)
    assert same_bits(everything(found, options), everything(expected, options))


def test_a_chunk_of_wide_outcomes_takes_several_waves(cupy, monkeypatch):
    monkeypatch.setattr(on_gpu, "GPU_NUMBERS", 2**18)
    runs = [
        nrng.simulate(lambda s: s.random(200), 10_000, seed=1, device=x) for x in ("cpu", "cuda")
    ]
    assert same_bits(*(np.r_[r.mean, r.stderr, r.estimate(np.max).stderr] for r in runs))


@pytest.mark.parametrize("name", ["a mean", "cov", "an array", "quantiles", "tallies"])
def test_what_is_downloaded_does_not_grow_with_the_trials(name, mock):
    def downloaded(n):
        counts = mock.reset_counts()
        nrng.simulate(CASES[name][0], n, seed=1, device="cuda", **CASES[name][1])
        return counts.downloaded

    assert downloaded(2**20) < 1.3 * downloaded(2**17)


@pytest.mark.filterwarnings("ignore:.*not finite")
def test_rounds_that_do_not_go_plainly_give_the_cpus_result(cupy, monkeypatch):
    def uneven(s, chance):
        return np.ones(100).sum() / (s.random() > 1e-4) + 1 // (s.random() > chance) + s.normal()

    monkeypatch.setattr(local, "GPU_NUMBERS", 2**14)
    # The second stops at its first chunk, before the trial that raises.
    for chance, options in (0.0, {}), (1e-4, {"rtol": 0.1}):
        results = [
            nrng.simulate(uneven, 50_001, (chance,), seed=1, device=x, **options)
            for x in ("cpu", "cuda")
        ]
        assert len({(r.mean, r.stderr, r.n, r.first_nonfinite) for r in results}) == 1
    with pytest.raises(ZeroDivisionError):
        nrng.simulate(uneven, 2**14, (1e-4,), seed=1)


def walk(s, steps):
    return s.random(steps).sum()


@pytest.mark.parametrize("call", ["simulate", "sample"])
def test_launches_start_small_and_grow_to_a_tenth_of_a_second(call, mock):
    """All these trials in one launch would be ended by the mock's watchdog."""
    mock.pace, n = 1e-7, 2**20
    if call == "simulate":
        nrng.simulate(walk, n, (20,), seed=1, device="cuda")
    else:
        nrng.default_rng(1).sample(walk, n, args=(20,), device="cuda")
    threads = [x.threads for x in mock.counts.launches if x.name == "user_trials"]
    assert threads[0] <= pace.FIRST_TRIALS < max(threads)
    assert 0.05 < mock.counts.longest < 0.2


def test_a_short_trial_soon_fills_the_card(mock):
    nrng.simulate(number, 2**20, seed=1, device="cuda")
    threads = [x.threads for x in mock.counts.launches if x.name == "user_trials"]
    assert len(threads) <= 3 and max(threads) == 2**18
