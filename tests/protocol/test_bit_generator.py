"""`Generator` as a NumPy generator, and the bit generator that shares its state."""

import copy
import ctypes
import gc
import json
import pickle
import signal
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numba
import numpy as np
import pytest
from scipy import stats

import nrng
from nrng_kernels.entries.words import LANES, WINDOW

from ..support import processes
from ..support.harness import fits, independent, seeded

MASK = 2**64 - 1
STORED = Path(__file__).parents[1] / "fixtures" / "release-0.1.0"


class OwnGenerator(nrng.Generator):
    def twice(self):
        return 2 * self.random()


class OwnBits(nrng.BitGenerator):
    pass


@numba.njit
def numba_normals(rng, count):
    return rng.normal(0.0, 1.0, count)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [(nrng.Generator, np.random.Generator), (nrng.random.RandomState, np.random.RandomState)],
)
def test_every_method_of_the_installed_numpy_is_overridden(ours, theirs):
    def definer(name):
        return next(cls for cls in ours.__mro__ if name in vars(cls))

    names = [name for name in dir(theirs) if not name.startswith("_")]
    assert issubclass(ours, theirs) and len(names) > 40
    assert [name for name in names if definer(name) is theirs] == []


def philox(counter, key):
    (a, b, c, d), k, m = counter, [key & 0xFFFFFFFF, key >> 32], 0xFFFFFFFF
    for _ in range(10):
        p, q = a * 0xD2511F53, c * 0xCD9E8D57
        a, b, c, d = q >> 32 ^ b ^ k[0], q & m, p >> 32 ^ d ^ k[1], p & m
        k = [k[0] + 0x9E3779B9 & m, k[1] + 0xBB67AE85 & m]
    return [a | b << 32, c | d << 32]


def word(key, position):
    """The definition, in plain Python."""

    def rotated(x, bits):
        return (x << bits | x >> 64 - bits) & MASK

    row, lane = divmod(position % WINDOW, LANES)
    high, low = divmod(position // WINDOW * WINDOW + lane, 2**32)
    a, b, c, d = (x for block in (2, 3) for x in philox((low, high, block, 2**32 - 1), key))
    for _ in range(row):
        a, b, c, d = a ^ d ^ b, b ^ c ^ a, c ^ a ^ b << 17 & MASK, rotated(d ^ b, 45)
    return rotated(a + d & MASK, 23) + a & MASK


@pytest.mark.parametrize("position", [0, WINDOW - 3, 2**32 - 3, 2**63 - 3, 2**64 - 3])
@pytest.mark.parametrize("key", [0, 0xFEDCBA9876543210])
def test_every_way_to_the_words_gives_their_definition(key, position):
    bits = nrng.BitGenerator(0)
    start, c = bits.state | {"key": key, "position": position}, bits.ctypes
    words = [word(key, position + i & MASK) for i in range(20)]
    for draw, expected in [
        (lambda: bits.random_raw((4, 5)).ravel().tolist(), words),
        (lambda: [bits.random_raw() for _ in words], words),
        (lambda: [c.next_uint64(c.state) for _ in words], words),
        (lambda: [c.next_uint32(c.state) for _ in words], [x >> 32 for x in words]),
        (lambda: np.random.Generator(bits).random(20).tolist(), [(x >> 11) / 2**53 for x in words]),
    ]:
        bits.state = start
        assert draw() == expected and bits.state["position"] == position + 20 & MASK


def test_a_long_run_of_words_equals_the_single_ones():
    count = 2**20 + 3 * WINDOW
    single = np.random.Generator(nrng.BitGenerator(1)).integers(2**64, size=count, dtype="u8")
    assert (nrng.BitGenerator(1).random_raw(count) == single).all()


def test_the_state_replays_a_mix_of_all_who_draw():
    rng = seeded("replay")
    legacy, numpys = (
        np.random.RandomState(rng.bit_generator),
        np.random.default_rng(rng.bit_generator),
    )

    def program():
        parts = numba_normals(rng, 9), rng.gamma(2, size=3), legacy.rand(700), numpys.poisson(3, 5)
        return np.concatenate([*parts, np.random.Generator.normal(rng, size=2), [rng.random()]])

    saved, first = json.dumps(rng.state), program()
    assert not (program() == first).all()
    rng.state = json.loads(saved)
    assert (program() == first).all()


def test_a_new_key_at_the_same_position_gives_its_own_words():
    bits = nrng.BitGenerator(0)
    bits.random_raw()
    bits.state = bits.state | {"key": 5}
    position = bits.state["position"]
    assert bits.random_raw() == word(5, position)


def test_numpys_own_method_works_before_the_bit_generator_was_asked_for():
    drawn = np.random.Generator.random(nrng.default_rng(3), 4)
    assert (drawn == np.random.Generator(nrng.BitGenerator(3)).random(4)).all()


def test_words_are_uniform_and_independent_of_samples_and_of_relatives():
    count, rng = 200_000, seeded("words")
    words = np.random.Generator(copy.copy(rng.bit_generator)).random(count + LANES)
    others = [words[1 : count + 1], words[LANES:], copy.copy(rng).random(count)]
    others += [copy.copy(rng).normal(size=count), copy.copy(rng).integers(2**62, size=count)]
    for relative in rng.bit_generator.jumped(), *rng.bit_generator.spawn(1):
        others.append(np.random.Generator(relative).random(count))
    assert fits(words, stats.uniform()) and fits(numba_normals(rng, count), stats.norm())
    assert all(independent(words[:count], other) for other in others)


def test_jumps_add_up_and_move_nothing():
    bits = nrng.BitGenerator(1)
    before = bits.state
    assert bits.jumped(2).state == bits.jumped().jumped().state and bits.state == before
    assert bits.jumped().spawn(1)[0].state["key"] != bits.spawn(1)[0].state["key"]


def test_all_that_the_generator_offers_works_on_its_bit_generator():
    rng, twin = (OwnGenerator(4, threads=1, tables=False) for _ in range(2))
    bits = rng.bit_generator
    assert (
        isinstance(bits, np.random.BitGenerator) and bits is rng.bit_generator is bits.bit_generator
    )
    assert bits.advance(5).random() == twin.advance(5).random() and bits.twice() == twin.twice()
    assert bits.spawn(2)[1].poisson(9, 50).tolist() == twin.spawn(2)[1].poisson(9, 50).tolist()
    assert bits.state == twin.state and bits.seed_seq is rng.seed_seq and bits.threads == 1
    assert nrng.default_rng(bits) is rng and np.random.default_rng(rng) is rng
    del rng
    assert bits.twice() == twin.twice() and not hasattr(bits, "no_such_thing")


def test_a_generator_on_a_bit_generator_shares_its_position():
    rng = nrng.default_rng(1)
    other = nrng.Generator(rng.bit_generator)
    assert [other.random(), rng.random()] == nrng.default_rng(1).random(2).tolist()
    assert other.bit_generator is rng.bit_generator


COPIERS = [copy.copy, copy.deepcopy] + [
    lambda x, protocol=protocol: pickle.loads(pickle.dumps(x, protocol)) for protocol in (0, 2, 5)
]


@pytest.mark.parametrize("copier", COPIERS)
@pytest.mark.parametrize(
    "kind", [nrng.Generator, OwnGenerator, nrng.BitGenerator, OwnBits, nrng.random.RandomState]
)
def test_a_copy_keeps_its_class_and_goes_its_own_way(kind, copier):
    twin = copier(original := kind(5))
    assert type(twin) is kind and twin.normal() == original.normal()
    raw = [
        np.random.default_rng(getattr(x, "_bit_generator", x)).random() for x in (twin, original)
    ]
    assert raw[0] == raw[1]


def test_a_generator_and_its_bit_generator_still_share_when_pickled_together():
    rng = nrng.default_rng(1)
    rng, bits = pickle.loads(pickle.dumps((rng, rng.bit_generator)))
    assert [bits.random(), rng.random()] == nrng.default_rng(1).random(2).tolist()


@pytest.mark.parametrize("wrapper", [np.random.Generator, np.random.RandomState])
def test_numpys_classes_on_our_words_can_be_pickled(wrapper):
    (original := wrapper(nrng.BitGenerator(1))).normal()
    assert (pickle.loads(pickle.dumps(original)).normal(size=3) == original.normal(size=3)).all()


@pytest.mark.parametrize("protocol", [0, 1])
def test_a_released_pickle_of_an_old_protocol_opens_before_nrng_is_imported(protocol):
    path = STORED / f"generator-protocol-{protocol}.pickle"
    code = f"import pickle; print(pickle.load(open({str(path)!r}, 'rb')).random()); "
    code += "import argparse; print(pickle.loads(pickle.dumps(argparse.Namespace(a=1), 0)).a)"
    assert processes.run(code).split() == [str(nrng.default_rng(7).random(4)[3]), "1"]


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda b: b.random_raw(-1), "size"),
        (lambda b: b.random_raw("3"), "size"),
        (lambda b: b.jumped(0.5), "jumps"),
        (lambda b: b.advance(None), "delta"),
        (lambda b: b.spawn(-1), "n_children"),
        (lambda b: b.__init__(-1), "seed"),
        (lambda b: setattr(b, "state", np.random.PCG64(1).state), "state"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(call, name):
    before = (bits := nrng.BitGenerator(1)).state
    with pytest.raises((TypeError, ValueError, OverflowError), match=name):
        call(bits)
    assert bits.state == before


def test_threads_on_both_routes_get_disjoint_positions():
    rng = nrng.default_rng(1)
    numpys, start = np.random.Generator(rng.bit_generator), rng.state["position"]
    thread = threading.Thread(target=lambda: [numpys.random(10**5) for _ in range(50)])
    thread.start()
    for _ in range(20_000):
        rng.random()
    thread.join()
    assert rng.state["position"] == start + 50 * 10**5 + 20_000 & MASK


def is_free(lock):
    """Whether another thread can take it."""

    def try_it():
        if taken := lock.acquire(blocking=False):
            lock.release()
        return taken

    with ThreadPoolExecutor(1) as pool:
        return pool.submit(try_it).result()


def test_the_lock_is_reentrant():
    rng = nrng.default_rng(1)
    with rng.bit_generator.lock:
        drawn = [rng.random(), rng.random()]
        assert not is_free(rng.bit_generator.lock)
    with pytest.raises(RuntimeError):
        rng.bit_generator.lock.release()
    assert drawn == nrng.default_rng(1).random(2).tolist()
    assert is_free(rng.bit_generator.lock)


def test_a_small_call_waits_while_another_thread_holds_the_lock():
    rng = nrng.default_rng(1)
    rng.random()  # loads the entry
    with rng.bit_generator.lock:
        before = rng.state
        (thread := threading.Thread(target=rng.random)).start()
        thread.join(0.2)
        assert thread.is_alive() and rng.state == before
    thread.join()
    assert rng.state != before


def interrupt_numpys_samplers():
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    for _ in range(50):
        for by_the_base_class in False, True:
            rng = nrng.default_rng(1)
            numpys = rng if by_the_base_class else np.random.Generator(rng.bit_generator)
            with pytest.raises(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_REAL, 3e-4)
                while True:
                    np.random.Generator.normal(numpys, size=10**5)
            assert is_free(rng.bit_generator.lock)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="it needs a timer that sends a signal")
def test_ctrl_c_in_one_of_numpys_samplers_leaves_the_lock_free():
    processes.call_in_a_new_process(interrupt_numpys_samplers)


@pytest.mark.parametrize(
    "handle",
    [
        lambda b: b.capsule,
        lambda b: b.ctypes.next_double,
        lambda b: b.ctypes.state,
        np.random.Generator,
        np.random.RandomState,
    ],
)
def test_a_handle_keeps_the_memory_for_as_long_as_it_lives(handle):
    rng = nrng.default_rng(1)
    held, memory = handle(rng.bit_generator), weakref.ref(rng._state)
    del rng
    gc.collect()
    assert memory() is not None
    del held
    gc.collect()
    assert memory() is None


def test_the_capsule_holds_the_functions():
    capsule = nrng.BitGenerator(1).capsule
    opened = ctypes.PYFUNCTYPE(ctypes.POINTER(ctypes.c_size_t), ctypes.py_object, ctypes.c_char_p)
    fields = opened(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, b"BitGenerator")
    draw = ctypes.CFUNCTYPE(ctypes.c_uint64, ctypes.c_void_p)
    assert [draw(fields[i])(fields[0]) for i in (1, 4)] == nrng.BitGenerator(1).random_raw(
        2
    ).tolist()


def test_objects_that_are_half_made_or_made_again_do_not_crash():
    code = """if True:
        import contextlib, gc, numpy as np, nrng
        for kind, use in [
            (nrng.Generator, np.random.Generator.random),
            (nrng.BitGenerator, lambda bits: np.random.Generator(bits).random()),
            (nrng.BitGenerator, np.random.BitGenerator.random_raw),
            (nrng.random.RandomState, np.random.RandomState.random_sample),
        ]:
            with contextlib.suppress(TypeError, AttributeError):
                use(kind.__new__(kind))
        bits = nrng.BitGenerator(1)
        old = np.random.Generator(bits)
        bits.__init__(2)
        gc.collect()
        print(old.random())
    """
    expected = np.random.Generator(nrng.BitGenerator(1)).random()
    assert processes.run(code, PYTHONMALLOC="debug") == str(expected)


def test_stored_bit_generators_and_random_states_open():
    stored = pickle.loads((STORED.parent / "protocol" / "objects.pickle").read_bytes())
    bits, legacy, saved = stored
    assert (bits.random_raw(3) == nrng.BitGenerator(7).random_raw(3)).all()
    (other := nrng.random.RandomState()).set_state(saved)
    assert legacy.rand() == other.rand() == nrng.default_rng(7).random()


@pytest.mark.parametrize("edition", [1, 2])
def test_the_state_has_numpys_inner_dict_and_a_change_to_either_copy_counts(edition):
    rng, other = nrng.default_rng(1, edition=edition), nrng.default_rng(2, edition=edition)
    bits, start = rng.bit_generator, rng.state
    assert bits.state["state"] == {"key": start["key"], "position": start["position"]}
    assert bits.state == start == bits.state and not bits.state != start
    for stored in (lambda x: x), (lambda x: json.loads(json.dumps(x))):
        for inner in True, False:
            rng.state = start
            state = stored(bits.state)
            (state["state"] if inner else state)["position"] = 7
            bits.state = state
            assert rng.state == start | {"position": 7} != start
    bits.state = bits.state | {"state": other.bit_generator.state["state"]}
    assert rng.random() == other.random()
    before = rng.state
    with pytest.raises(ValueError, match=r"state\['state'\] has no 'key'"):
        bits.state = bits.state | {"state": np.random.PCG64(1).state["state"]}
    assert rng.state == before
    bits.state = start | {"state": {}, "has_gauss": 0}  # as release 0.2.0 stored it
    assert rng.state == start
