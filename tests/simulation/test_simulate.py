import math
import sys
import tracemalloc
from collections import namedtuple

import numba
import numpy as np
import pytest
from scipy import special, stats

import nrng

from ..support.harness import same_bits

Market = namedtuple("Market", "spot rate sigma")


def in_circle(s):
    return 4.0 * (s.random() ** 2 + s.random() ** 2 < 1)


def growth(s, market):
    return math.exp(s.normal(market.rate - market.sigma**2 / 2, market.sigma))


def call_option(s, market, strike):
    return math.exp(-market.rate) * max(market.spot * growth(s, market) - strike, 0.0)


@numba.njit
def through_a_slab(s, thickness):
    return s.exponential() * s.hemisphere(cosine=True)[2] > thickness


def pair(s, d, offsets, extra):
    return s.sample(d) + offsets[1, s.integers(2)] * extra[0], s.poisson(extra[1])


def exponential(s):
    return s.exponential()


def key_facts(r):
    return np.r_[r.mean, r.stderr, r.n]


def test_closed_forms():
    d1 = (math.log(100 / 105) + 0.03 + 0.02) / 0.2
    price = 100 * special.ndtr(d1) - 105 * math.exp(-0.03) * special.ndtr(d1 - 0.2)
    for trial, args, truth in [
        (in_circle, (), math.pi),
        (call_option, (Market(100.0, 0.03, 0.2), 105), price),
        (through_a_slab, (1.5,), 2 * special.expn(3, 1.5)),
    ]:
        r = nrng.simulate(trial, 10**7, args, seed=1)
        low, high = r.interval(1 - 1e-6)
        assert low < truth < high and r.stderr < 2e-3 * truth and r.n == 10**7


def test_it_is_the_mean_of_the_streams_even_with_a_huge_offset():
    def trial(s):
        return 1e9 + s.normal()

    r = nrng.simulate(trial, 9001, seed=2)
    x = np.array([trial(nrng.stream(r.key, i)) for i in range(9001)]) - 1e9
    assert r.mean - 1e9 == pytest.approx(x.mean(), abs=1e-6) and r.stderr == pytest.approx(
        stats.sem(x), 1e-6
    )
    assert type(r.mean) is float and r.key == nrng.default_rng(2).key()


def test_the_same_bits_for_any_thread_count():
    one, *others = (
        nrng.simulate(exponential, 3_000_001, seed=3, threads=count) for count in (1, 2, 5)
    )
    assert all(same_bits(key_facts(one), key_facts(r)) for r in others)


def test_the_same_bits_on_a_gpu(cupy):
    d, offsets = nrng.from_table([0, 1, 3], pdf=[0, 1, 0]), np.arange(6, dtype="f4").reshape(3, 2).T
    host = nrng.simulate(pair, 5001, (d, offsets, (0.3, 4)), seed=4)
    for given, device in (offsets, "cuda"), (cupy.asarray(offsets), "auto"):
        assert same_bits(
            key_facts(nrng.simulate(pair, 5001, (d, given, (0.3, 4)), seed=4, device=device)),
            key_facts(host),
        )
    assert np.allclose(host.mean, [4 / 3 + 0.6, 4], atol=5 * host.stderr.max())
    assert nrng.simulate(pair, 9, (d, cupy.asarray(offsets), (0.3, 4))).route == "cuda"


def test_intervals_cover_as_often_as_they_say():
    rng, runs = nrng.default_rng(5), 3000
    intervals = [nrng.simulate(exponential, 2000, seed=rng).interval(0.95) for _ in range(runs)]
    assert stats.binomtest(sum(low < 1 < high for low, high in intervals), runs, 0.95).pvalue > 1e-6


def test_rtol_stops_early_but_not_before_a_rare_event():
    r = nrng.simulate(exponential, 10**12, seed=6, rtol=1e-3)
    assert r.converged and r.stderr <= 1e-3 * r.mean and r.n < 1.2e6
    rare = nrng.simulate(lambda s: 1 - s.bernoulli(1e-6), 10**9, seed=6, rtol=0.1)
    assert rare.mean < 1 and nrng.simulate(exponential, 99, rtol=1e-3).converged is False


def test_trials_that_are_not_finite_are_reported():
    def trial(s):
        return 1 / s.poisson(7.0)

    with pytest.warns(RuntimeWarning, match="of 100,000 trials were not finite"):
        r = nrng.simulate(trial, 10**5, seed=7)
    assert r.n + r.nonfinite == 10**5 and 40 < r.nonfinite < 150 and math.isfinite(r.mean)
    assert r.first_nonfinite == next(
        i for i in range(10**5) if nrng.stream(r.key, i).poisson(7.0) == 0
    )


def test_a_changed_global_is_noticed():
    scope = {"SHIFT": 1}
    exec("def trial(s): return SHIFT", scope)
    first = nrng.simulate(scope["trial"], 9).mean
    scope["SHIFT"] = 2
    assert (first, nrng.simulate(scope["trial"], 9).mean) == (1, 2)


def test_memory_does_not_grow():
    def peak(n):
        tracemalloc.start()
        nrng.simulate(exponential, n)
        return tracemalloc.get_traced_memory()[1], tracemalloc.stop()

    peak(1)
    assert peak(10**8)[0] < 2**23


def test_progress(capsys, monkeypatch):
    from nrng._simulation import simulate

    monkeypatch.setattr(simulate, "PROGRESS_DELAY", 0)
    nrng.simulate(exponential, 10**5)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    nrng.simulate(exponential, 10**5)
    assert "trials" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((lambda s: "a", 9), TypeError, "must return real numbers"),
        ((lambda s: s.normal("a"), 9), TypeError, "loc must hold real numbers"),
        ((lambda s, x: x, 9), TypeError, "missing .*'x'"),
        ((lambda s, x: x, 9, 1.0), TypeError, "args must be a tuple"),
        ((exponential, 0), ValueError, "n must be"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*runs as Python(?!.*compiled code)")
def test_readable_errors(arguments, error, message):
    with pytest.raises(error, match=message) as caught:
        nrng.simulate(*arguments, seed=(rng := nrng.default_rng(8)))
    assert len(str(caught.value)) < 700 and rng.state == nrng.default_rng(8).state
