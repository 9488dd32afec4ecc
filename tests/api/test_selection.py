import itertools
import math
import tracemalloc

import numpy as np
import pandas as pd
import pytest

from ..support.harness import frequencies_fit, same_bits, seeded


def ranks(rows, count):
    """Each row's number among all the ordered selections of its length from range(count)."""
    possible = itertools.permutations(range(count), np.shape(rows)[1])
    numbers = {row: number for number, row in enumerate(possible)}
    return [numbers[tuple(row)] for row in np.asarray(rows).tolist()]


def shuffled(rng, x):
    rng.shuffle(x)
    return x


WAYS = {
    "permutation": lambda rng: rng.permutation(4),
    "shuffle": lambda rng: shuffled(rng, np.arange(4)),
    "shuffle of bytes": lambda rng: shuffled(rng, np.arange(4, dtype="u1")),
    "shuffle of a list": lambda rng: shuffled(rng, [0, 1, 2, 3]),
    "choice": lambda rng: rng.choice(4, 4, replace=False),
}


@pytest.mark.parametrize("way", WAYS)
def test_every_order_is_equally_likely(way):
    rng = seeded(way)
    assert frequencies_fit(ranks([WAYS[way](rng) for _ in range(4000)], 4), [1 / 24] * 24)


def test_permuted_shuffles_each_slice_on_its_own():
    x = seeded(1).permuted(np.tile(np.arange(5)[:, None], 200_000), axis=0)
    assert frequencies_fit(ranks(x.T, 5), [1 / 120] * 120)


def test_few_of_many_are_uniform():
    rng = seeded(2)
    assert frequencies_fit(ranks([rng.choice(9, 2, False) for _ in range(6000)], 9), [1 / 72] * 72)


def test_weighted_choice_without_replacement_is_successive_sampling():
    rng, p = seeded(3), [0.1, 0.2, 0.3, 0.4]
    truth = [p[i] * p[j] / (1 - p[i]) for i, j in itertools.permutations(range(4), 2)]
    assert frequencies_fit(ranks([rng.choice(4, 2, False, p) for _ in range(5000)], 4), truth)


def test_few_of_a_huge_range_take_little_memory():
    seeded(4).choice(10**18, 10, replace=False)
    tracemalloc.start()
    x = seeded(4).choice(10**18, 10**4, replace=False)
    peak, _ = tracemalloc.get_traced_memory()[1], tracemalloc.stop()
    assert peak < 2**20 and len(set(x)) == 10**4 and frequencies_fit(x // 10**17, [0.1] * 10)


GRID = np.arange(math.prod((30, 7, 2))).reshape(30, 7, 2)
CALLS = {
    "permutation": lambda rng, x, **place: rng.permutation(5000, **place),
    "permutation of items": lambda rng, x, **place: rng.permutation(x, 1),
    "shuffle": lambda rng, x, **place: shuffled(rng, x),
    "permuted": lambda rng, x, **place: rng.permuted(x, axis=1),
    "permuted flat": lambda rng, x, **place: rng.permuted(x),
    "choice": lambda rng, x, **place: rng.choice(x, (2, 3), axis=1),
    "sparse": lambda rng, x, **place: rng.choice(3000, 700, replace=False, **place),
    "weighted": lambda rng, x, **place: rng.choice(x, 9, False, np.arange(30) / 435),
}


@pytest.mark.parametrize("call", CALLS)
def test_device_arrays_get_the_same_order(call, cupy):
    drawn = CALLS[call](seeded(call), cupy.asarray(GRID), device="cuda")
    assert isinstance(drawn, cupy.ndarray) and same_bits(
        drawn, CALLS[call](seeded(call), GRID.copy())
    )


def test_items_keep_their_slices_and_masks():
    assert sorted(seeded(5).permutation(GRID).tolist()) == GRID.tolist()
    x = shuffled(seeded(5), np.ma.masked_less(np.arange(9.0), 3))
    assert np.array_equal(x.mask, x.data < 3) and not np.array_equal(x.data, np.arange(9))


@pytest.mark.parametrize("index", [None, range(50, 30, -1)])
@pytest.mark.parametrize("dtype", [int, "category", "Int64"])
def test_a_series_is_shuffled_by_position(index, dtype):
    series = shuffled(seeded(6), pd.Series(range(20), index, dtype))
    assert series.tolist() == seeded(6).permutation(20).tolist() and series.dtype == dtype


def test_an_item_that_is_an_array_is_chosen_whole():
    (items := np.empty(1, object))[0] = np.arange(3)
    chosen = seeded(7).choice(items, ())
    assert (chosen.shape, chosen.dtype) == ((), object) and chosen.item() is items[0]


LAYOUTS = {
    "bytes": lambda x: x.view("u1").ravel()[: 2**21],
    "rows": lambda x: x,
    "long rows": lambda x: x.reshape(8, -1),
    "columns": lambda x: x.T,
    "long columns": lambda x: x.reshape(-1, 8).T,
    "strided": lambda x: x[::-2, 1::3],
    "records": lambda x: x.view("V12"),
}


@pytest.mark.parametrize("mapped", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_large_array_is_shuffled_in_constant_memory(layout, mapped, tmp_path):
    whole = (
        np.memmap(tmp_path / "x", "i4", "w+", shape=(2**18, 12))
        if mapped
        else np.empty((2**18, 12), "i4")
    )
    whole.reshape(-1)[:] = np.arange(whole.size)
    x, rng = LAYOUTS[layout](whole), seeded(8, threads=1)
    expected = np.array(x).take(seeded(8).permutation(len(x)), 0)
    seeded(8).shuffle(np.zeros(10**5))  # compiles what is needed
    tracemalloc.start()
    rng.shuffle(x)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**20 and x.tobytes() == expected.tobytes()
    assert rng.state == seeded(8).advance(len(x)).state
