"""The swaps of Fisher and Yates, given their targets."""

import math
from typing import Any

import numpy as np

from ..cpu.routine import routine
from ..language import Int, Pointer, Table, i64, minimum, scalar, u8, u64

STRETCH = 2**20  # swaps between looks at Ctrl-C
DENSE = 4  # up to this many places for each step, listing them all beats a hash table
AHEAD = 32  # swaps, by which their targets are prefetched
RUNS = 2**13  # stretches of a row whose offsets are listed at a time
SWAPPED_BYTES = 2**25  # between looks at Ctrl-C
_GOLDEN = 0x9E3779B97F4A7C15


@scalar
def swap_dense(items: Table, targets: Table, start: Int, stop: Int) -> None:
    for i in range(start, stop):
        items.prefetch(targets[minimum(i + AHEAD, stop - 1)])
        j = targets[i]
        items[i], items[j] = items[j], items[i]


def _home(bits: Int, place: Int) -> Int:
    return i64(u64(place) * _GOLDEN >> u64(64 - bits))


@scalar
def find(moved: Table, bits: Int, place: Int) -> Int:
    """The slot for this place, by linear probing. Slots are pairs: place + 1 or 0, and item."""
    slot = _home(bits, place)
    while moved[2 * slot] != 0 and moved[2 * slot] != place + 1:
        slot = slot + 1 & (1 << bits) - 1
    return 2 * slot


@scalar
def swap_sparse(
    items: Table, moved: Table, bits: Int, targets: Table, steps: Int, start: Int, stop: Int
) -> None:
    for i in range(start, stop):
        moved.prefetch(2 * _home(bits, targets[minimum(i + AHEAD, stop - 1)]))
        j = targets[i]
        if j < steps:
            items[i], items[j] = items[j], items[i]
        else:
            slot = find(moved, bits, j)
            item = j if moved[slot] == 0 else moved[slot + 1]
            moved[slot], moved[slot + 1], items[i] = j + 1, items[i], item


@routine(Pointer(i64), Pointer(i64), i64, i64)
def dense_swaps(*arguments: Any) -> None:
    swap_dense(*arguments)


@routine(Pointer(i64), Pointer(i64), i64, Pointer(i64), i64, i64, i64)
def sparse_swaps(*arguments: Any) -> None:
    swap_sparse(*arguments)


def swap(items: np.ndarray[Any, Any], targets: np.ndarray[Any, Any]) -> None:
    """Shuffle a contiguous array of 8-byte items in place."""
    for start in range(0, len(targets), STRETCH):
        dense_swaps(items, targets, start, min(start + STRETCH, len(targets)))


def outcome(targets: np.ndarray[Any, Any], count: int) -> np.ndarray[Any, Any]:
    """What the swaps put first in range(count). Memory is in proportion to their number."""
    steps = len(targets)
    if count <= DENSE * steps:
        items = np.arange(count, dtype=np.int64)
        swap(items, targets)
        return items if steps == count else items[:steps].copy()
    bits = (3 * steps // 2 + 1).bit_length()
    items, moved = np.arange(steps, dtype=np.int64), np.zeros(2 << bits, np.int64)
    for start in range(0, steps, STRETCH):
        sparse_swaps(items, moved, bits, targets, steps, start, min(start + STRETCH, steps))
    return items


@routine(Pointer(u8), i64, Pointer(i64), i64, i64, Pointer(i64), i64, i64)
def row_swaps(
    data: Table,
    stride: Int,
    targets: Table,
    start: Int,
    stop: Int,
    offsets: Table,
    runs: Int,
    run: Int,
) -> None:
    """Row i starts at i * stride, and is made of `run` bytes at each of the `offsets` from there."""
    for i in range(start, stop):
        data.prefetch(targets[minimum(i + AHEAD, stop - 1) - start] * stride + offsets[0])
        for part in range(runs):
            a, b = (data.shifted(row * stride + offsets[part]) for row in (i, targets[i - start]))
            done = 0
            for width in 32, 8, 4, 1:
                while done + width <= run:
                    x, y = a.load(done, width), b.load(done, width)
                    a.store(done, y)
                    b.store(done, x)
                    done += width


def swap_rows(array: np.ndarray[Any, Any], targets: np.ndarray[Any, Any], start: int) -> None:
    """Make the swaps from step `start` on, along the first axis of any array, in constant memory."""
    axes, run = list(zip(array.shape[1:], array.strides[1:])), array.itemsize
    axes = sorted((axis for axis in axes if axis[0] > 1), key=lambda axis: -abs(axis[1]))
    while axes and axes[-1][1] == run:
        run *= axes.pop()[0]
    lengths, strides = [n for n, _ in axes] or [1], [step for _, step in axes] or [0]
    runs = math.prod(lengths) if array.size else 0
    for first in range(0, runs, RUNS):
        places = np.unravel_index(np.arange(first, min(first + RUNS, runs)), lengths)
        offsets = np.array(strides, np.int64) @ np.array(places, np.int64)
        rows = max(SWAPPED_BYTES // max(len(offsets) * run, 1), 1)
        for at in range(0, len(targets), rows):
            steps = start + at, start + min(at + rows, len(targets))
            row_swaps(array, array.strides[0], targets[at:], *steps, offsets, len(offsets), run)
