import copy
import json
import pickle

import numpy as np
import pytest
from hypothesis import given, reject
from hypothesis import strategies as st
from scipy import stats

import nrng

from ..support.harness import fits, independent


def future(rng):
    return rng.random(3).tolist(), rng.spawn(1)[0].random()


def used():
    rng = nrng.default_rng([1, 2], threads=2, device="cpu").spawn(2)[1]
    rng.normal(size=7), rng.spawn(3)
    return rng


def test_forms_of_one_seed_agree():
    seeds = 5, np.int8(5), [5], np.array([5]), np.array(5), np.random.SeedSequence(5)
    assert len({nrng.default_rng(seed).random() for seed in seeds}) == 1
    assert len({nrng.default_rng(seed).random() for seed in (None, None, 5, 6, 2**200)}) == 5


@pytest.mark.parametrize("make", [np.random.default_rng, np.random.PCG64, np.random.RandomState])
def test_numpy_generators_are_drawn_from(make):
    parent = make(1)
    first, second = nrng.default_rng(parent).random(), nrng.default_rng(parent).random()
    assert second != first == nrng.default_rng(make(1)).random()


def test_a_generator_is_returned_as_it_is():
    assert nrng.default_rng(rng := used()) is rng


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda r: pickle.loads(pickle.dumps(r))]
)
def test_copies_have_the_same_future_and_settings(clone):
    twin = clone(rng := used())
    assert repr(twin) == repr(rng) and (twin.device, twin.threads) == ("cpu", 2)
    assert future(twin) == future(rng)


def test_state_survives_json():
    rng, other = used(), nrng.default_rng()
    other.bit_generator.state = json.loads(json.dumps(rng.state))
    assert future(other) == future(rng)


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        (lambda s: None, TypeError, "state must be a dict"),
        (lambda s: np.random.default_rng().bit_generator.state, ValueError, "no 'version'"),
        (lambda s: s | {"version": 4}, ValueError, "newer nrng"),
        (lambda s: s | {"key": -1}, ValueError, "key"),
        (lambda s: s | {"position": 2**64}, ValueError, "position"),
        (lambda s: s | {"position": 1e19}, TypeError, "position"),
        (lambda s: s | {"key": 1, "seed_sequence": {}}, ValueError, "seed_sequence"),
    ],
)
def test_a_bad_state_is_refused_whole(change, error, message):
    before = (rng := used()).state
    with pytest.raises(error, match=message):
        rng.state = change(before)
    assert rng.state == before


def test_advance_skips_and_goes_back():
    x, rng = used().gamma(0.5, size=100), used()
    assert rng.advance(2**64 + 37).gamma(0.5) == x[37]
    assert rng.advance(-30).gamma(0.5) == x[8]


def test_children_and_numpy_generators_are_independent():
    rng = nrng.default_rng(3)
    draws = [
        g.random(200_000) for g in (*rng.spawn(2), *rng.spawn(1), rng.numpy(), rng.numpy(), rng)
    ]
    assert all(independent(a, b) for i, a in enumerate(draws) for b in draws[:i])
    assert np.array_equal(draws[-1], nrng.default_rng(3).random(200_000))
    assert fits(stats.norm.rvs(size=1000, random_state=rng.numpy()), stats.norm())


def test_keywords_give_a_generator_with_those_settings_on_the_same_position():
    rng, twin = nrng.default_rng(1, threads=2, tables=False), nrng.default_rng(1)
    other = nrng.default_rng(rng, device="cpu", threads=1)
    assert (other.device, other.threads, other.tables) == ("cpu", 1, False)
    assert (rng.device, rng.threads) == ("auto", 2)
    assert [rng.random(), other.random(), rng.random()] == twin.random(3).tolist()
    assert nrng.default_rng(rng, tables=True).tables and nrng.default_rng(rng, threads=2) is rng
    assert nrng.default_rng(rng, threads=None).threads is None


@pytest.mark.parametrize("seed", [1, nrng.default_rng(1)])
@pytest.mark.parametrize("setting", [{"threads": 0}, {"device": "gpu"}, {"tables": "no"}])
def test_a_bad_setting_is_named(seed, setting):
    with pytest.raises((TypeError, ValueError), match=f"default_rng: {next(iter(setting))} must"):
        nrng.default_rng(seed, **setting)


@given(st.recursive(st.integers(0, 2**32) | st.integers(0, 2**200), st.lists), st.integers(4, 9))
def test_a_seed_gives_the_first_two_words_of_its_seed_sequence(seed, pool_size):
    try:
        plain = np.random.SeedSequence(seed)
    except TypeError:  # from version 2.5 on, NumPy refuses nested lists
        reject()
    child = np.random.SeedSequence(seed, spawn_key=(3, 1), pool_size=pool_size)
    for given_seed, sequence in (seed, plain), (plain, plain), (child, child):
        state = nrng.default_rng(given_seed).state
        assert [state["key"], state["position"]] == sequence.generate_state(2, np.uint64).tolist()
