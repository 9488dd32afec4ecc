"""`rng.sample(trial, ...)` behaves like a built-in sampler."""

import dask.array as da
import numpy as np
import pytest
from scipy import stats

import nrng
from nrng._trials.sampling import stream_key

from ..support.harness import same_bits
from ..support.trials import zero_in_scalar_code

RATES = np.linspace(0.5, 4, 35).reshape(7, 5)


def erlang(s, stages, rate):
    total = 0.0
    for _ in range(stages):
        total += s.exponential(1 / rate)
    return total


def walk(s, steps, drift):
    x = np.zeros(steps)
    for j in range(1, steps):
        x[j] = x[j - 1] + s.normal(drift, 1.0)
    return x


def sorted_walk(s, steps, drift):
    return np.sort(walk(s, steps, drift)) + zero_in_scalar_code()


def test_each_sample_gets_its_own_parameters():
    stages, rates = np.array([[1], [3], [9]], "u1"), [0.5, 2.0]
    x = nrng.default_rng(1).sample(
        erlang, (20_000, 3, 2), args=(nrng.each(stages), nrng.each(rates))
    )
    assert stats.kstest(stats.gamma.cdf(x * rates, stages).ravel(), "uniform").pvalue > 1e-6
    assert nrng.default_rng(1).sample(erlang, args=(nrng.each(stages), nrng.each(rates))).shape == (
        3,
        2,
    )


@pytest.mark.parametrize("trial", [erlang, walk, sorted_walk])
def test_calls_split_like_any_other(trial, cupy):
    rates = np.linspace(1, 2, 300_000)
    whole = nrng.default_rng(2, threads=3).sample(trial, args=(4, nrng.each(rates)))
    rng = nrng.default_rng(2, threads=1)
    assert same_bits(np.array(rng.sample(trial, args=(4, 1.0))), whole[0, ...])
    assert same_bits(rng.advance(2).sample(trial, args=(4, nrng.each(rates[3:]))), whole[3:])
    assert rng.state == nrng.default_rng(2).advance(300_000).state
    if trial is not sorted_walk:
        on_card = nrng.default_rng(2).sample(trial, args=(4, nrng.each(cupy.asarray(rates[:99]))))
        assert same_bits(on_card.get(), whole[:99])


def test_dtypes_and_out():
    def count(s):
        return s.poisson(200.0)

    def sample(trial, *size, **options):
        return nrng.default_rng(3).sample(trial, *size, **options)

    assert type(sample(count)) is int and sample(lambda s: s.random() < 0.5, 3).dtype == bool
    assert sample(lambda s: (count(s), 0.5), (2, 0)).shape == (2, 0, 2)
    assert same_bits(sample(count, 9, dtype="i2"), sample(count, 9).astype("i2"))
    out = np.zeros((6, 4), "f4").T
    assert sample(walk, args=(6, 0.0), out=out) is out
    assert same_bits(out.copy(), sample(walk, 4, args=(6, 0.0)).astype("f4"))


@pytest.mark.parametrize(
    ("arguments", "options", "error", "message"),
    [
        ((lambda s: s.poisson(200.0), 9), {"dtype": "i1"}, OverflowError, "int8 cannot hold"),
        ((erlang, 9), {"args": (2, 1.0), "dtype": int}, TypeError, "dtype must be"),
        ((erlang, 9), {"args": (2, nrng.each(RATES))}, ValueError, r"args\[1\]"),
        ((erlang, 9), {"args": (2,)}, TypeError, "missing .*rate"),
        ((erlang, 9), {"args": (2, 1.0), "design": "sobol"}, ValueError, "design"),
        ((walk,), {"args": (3, 0.0), "out": np.zeros((2, 4))}, ValueError, "out must have shape"),
        ((stats.norm(), 9), {"args": (1,)}, TypeError, "args are for a trial"),
        ((lambda s, t: 0, 9), {"args": (nrng.Tally(2),)}, TypeError, "Tally"),
    ],
)
def test_bad_arguments(arguments, options, error, message):
    with pytest.raises(error, match=message):
        (rng := nrng.default_rng(4)).sample(*arguments, **options)
    assert rng.state == nrng.default_rng(4).state


@pytest.mark.parametrize("trial", [erlang, walk])
def test_lazy_samples_equal_local_ones_for_any_chunking(trial):
    lazy, local = nrng.dask.default_rng(5), nrng.default_rng(5)
    for chunks, rates in (
        (4, RATES),
        ((3, -1, -1), da.from_array(RATES, 2)),
        (((1, 0, 10), (6, 1), 2), RATES),
    ):
        x = lazy.sample(trial, (11, 7, 5), args=(3, nrng.each(rates)), chunks=chunks)
        assert same_bits(x.compute(), local.sample(trial, (11, 7, 5), args=(3, nrng.each(RATES))))
    assert same_bits(
        np.array(lazy.sample(trial, args=(3, 1.0)).compute()),
        np.array(local.sample(trial, args=(3, 1.0))),
    )


@pytest.mark.parametrize("boundary", [2**32, 2**64])
def test_positions_carry_and_wrap_around(boundary):
    rng = nrng.default_rng(6)
    key, position = rng._reserve(0)
    x = rng.advance(boundary - 5 - position).sample(erlang, 40, args=(2, 1.0))
    streams = (nrng.stream(stream_key(key), (boundary - 5 + i) % 2**64) for i in range(40))
    assert x.tolist() == [erlang(s, 2, 1.0) for s in streams]
