"""An edition is part of a generator's state, and goes wherever that goes."""

import copy
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import nrng
import nrng.dask

from ..support.harness import same_bits

FIXTURES = Path(__file__).parents[1] / "fixtures/format-3"


def second(seed=1, **options):
    return nrng.default_rng(seed, edition=2, **options)


def draws(rng):
    return [*rng.normal(size=3).tolist(), *rng.poisson(40, size=9).tolist()]


def _loaded(state):
    rng = nrng.default_rng()
    rng.state = json.loads(json.dumps(state))
    return rng


def _legacy(legacy):
    state = nrng.random.RandomState()
    state.set_state(nrng.random.RandomState(1, edition=2).get_state(legacy))
    return state


def _reseeded():
    (state := nrng.random.RandomState(7, edition=2)).seed(1)
    return state


WAYS = {
    "Generator": lambda: nrng.Generator(1, edition=2),
    "without tables": lambda: second(tables=False),
    "copy": lambda: copy.copy(second()),
    "deepcopy": lambda: copy.deepcopy(second()),
    "pickle": lambda: pickle.loads(pickle.dumps(second())),
    "pickle without tables": lambda: pickle.loads(pickle.dumps(second(tables=False))),
    "state": lambda: _loaded(second().state),
    "other settings": lambda: nrng.default_rng(second(), threads=1),
    "passed through": lambda: nrng.default_rng(second(), edition=2),
    "bit generator": lambda: nrng.Generator(pickle.loads(pickle.dumps(second().bit_generator))),
    "RandomState": lambda: nrng.random.RandomState(1, edition=2),
    "RandomState on a bit generator": lambda: nrng.random.RandomState(second().bit_generator),
    "pickled RandomState": lambda: pickle.loads(
        pickle.dumps(nrng.random.RandomState(1, edition=2))
    ),
    "legacy tuple": lambda: _legacy(True),
    "legacy dict": lambda: _legacy(False),
    "reseeded": _reseeded,
}


@pytest.mark.parametrize("way", WAYS)
def test_the_edition_is_kept(way):
    assert draws(WAYS[way]()) == draws(second()) != draws(nrng.default_rng(1))


def test_the_default_is_the_first_and_children_keep_theirs():
    assert nrng.default_rng().edition == nrng.Generator().edition == 1 and "edition=2" in repr(
        second()
    )
    bits = second().bit_generator
    assert {x.edition for x in (*second().spawn(2), *bits.spawn(1), bits.jumped())} == {2}
    (rng := second()).state = nrng.default_rng(1).state
    assert rng.edition == 1 and draws(rng) == draws(nrng.default_rng(1))


def test_the_global_generator_takes_an_edition():
    before = nrng.random.get_state()
    try:
        nrng.random.seed(1, edition=2)
        assert draws(nrng.random) == draws(second())
    finally:
        nrng.random.set_state(before)
    assert nrng.random.get_bit_generator().edition == 1


def test_lazy_arrays_have_the_local_values():
    lazy = nrng.dask.default_rng(1, edition=2).gamma(2.5, size=(70, 50), chunks=(33, 17))
    assert same_bits(lazy.compute(), second().gamma(2.5, size=(70, 50)))
    assert lazy.name != nrng.dask.default_rng(1).gamma(2.5, size=(70, 50), chunks=(33, 17)).name


def test_trials_words_and_named_methods_are_the_same_in_both():
    def of(rng):
        named = rng.normal(size=3, method="box_muller"), rng.standard_exponential(3, method="inv")
        mean = nrng.simulate(lambda s: s.normal(), 99, seed=rng).mean
        return np.concatenate([*named, [mean], rng.bit_generator.random_raw(2)])

    assert same_bits(of(second()), of(nrng.default_rng(1)))
    assert same_bits(of(second())[:3], nrng.default_rng(1).normal(size=3))


@pytest.mark.parametrize("edition", [0, 3, -1, 1.5, "2", True, [2]])
def test_a_bad_edition_is_refused_and_changes_nothing(edition):
    state = nrng.random.RandomState(1)
    for make in nrng.default_rng, nrng.random.RandomState, nrng.dask.default_rng, state.seed:
        with pytest.raises((TypeError, ValueError), match="edition"):
            make(2, edition=edition)
    assert draws(state) == draws(nrng.random.RandomState(1))


def test_a_shared_state_cannot_have_two_editions():
    for given in (first := nrng.default_rng(1)), first.bit_generator:
        with pytest.raises(ValueError, match="edition must be 1"):
            nrng.default_rng(given, edition=2)
    with pytest.raises(ValueError, match="edition"):
        first.state = second().state | {"edition": 3}
    assert first.state == nrng.default_rng(1).state


def test_only_edition_2_has_a_format_that_earlier_releases_refuse():
    assert [rng.state["version"] for rng in (nrng.default_rng(), second())] == [1, 3]
    assert second(tables=False).__getstate__()["state"]["version"] == 3
    assert (
        nrng.random.RandomState(edition=2).get_state()[0]
        != nrng.random.RandomState().get_state()[0]
    )


def test_what_was_stored_in_format_3_opens():
    saved = json.loads((FIXTURES / "state.json").read_text())
    for rng in (
        _loaded(saved["state"]),
        *pickle.loads((FIXTURES / "generators.pickle").read_bytes()),
    ):
        assert draws(rng) == saved["draws"]
