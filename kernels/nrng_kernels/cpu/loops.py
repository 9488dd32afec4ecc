"""The loops that run a spec over a batch on the CPU."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..batch import Batch, Row
from ..language import (
    Flag,
    Int,
    Table,
    constant_table,
    i32,
    i64,
    local_table,
    maximum,
    minimum,
    passes,
    scalar,
    u64,
)
from ..language.control import only
from ..language.lanes import bitmask, count_ones, interleave, iota, shuffle
from ..language.values import spread
from ..spec import Attempt
from .ahead import Ahead
from .tiles import Tiles

CHUNK = 8192  # elements between rounds of retries: they are still in cache, and enough to pack

# For each byte, the positions of its set bits, padded to eight.
_SET_BITS = np.argsort(~np.arange(256)[:, None] >> np.arange(8) & 1, kind="stable").astype("u1")


@scalar
def fill(batch: Batch, lanes: int) -> None:
    """A chunk's first attempts as one vector loop; then, packed, those set aside and those rejected."""
    pending, waiting = local_table(i32, CHUNK + lanes), local_table(i32, CHUNK + lanes)
    attempts_from = _first_attempts(batch, lanes)
    sets_aside = batch.spec.minority is not None and any(batch.variant.arrays)
    for start in range(batch.start(lanes), batch.count, CHUNK):
        left = aside = 0
        for at in range(start, minimum(start + CHUNK, batch.count), lanes):
            later = _set_aside(batch, at, lanes) if sets_aside else None
            components, accepted = attempts_from(at, later)
            if sets_aside:
                aside = _append(waiting, aside, _words(later), at - start, lanes)
                accepted |= later
            values = interleave(*components)
            rejected = () if accepted is None else _words(~accepted)
            if batch.whole(at, lanes):
                batch.out.store(at * len(components), values)
                batch.out.prefetch_after(at * len(components), values.lanes)
            else:
                inside = batch.inside(at, lanes)
                wanted = interleave(*[inside] * len(components))
                batch.out.store_some(at * len(components), wanted, values)
                rejected = tuple(a & b for a, b in zip(rejected, _words(inside)))
            left = _append(pending, left, rejected, at - start, lanes)
        if sets_aside and aside > 0:
            attempts = batch.scattered_first_attempts
            left = _run_packed(batch, attempts, waiting, aside, pending, left, start, lanes // 2)
        if batch.rejects:
            _retry(batch, pending, left, start, lanes // 2)


def _set_aside(batch: Batch, at: Int, lanes: int) -> Flag:
    """The lanes in the minority regime, if they are few enough; otherwise none."""
    assert batch.spec.minority is not None
    flags = batch.in_minority(at, lanes)
    few = i64(sum(map(count_ones, _words(flags)))) <= int(batch.spec.minority.share * lanes)
    return flags & (few & batch.whole(at, lanes))


def _first_attempts(batch: Batch, lanes: int) -> Callable[[Int, Flag], Attempt]:
    """Called before the loop. The result tries the elements from an offset, but for those set aside."""
    first = batch.first + u64(batch.start(lanes))
    stop = batch.first + u64(batch.count) + lanes - 1 & -lanes
    tiles, ahead = Tiles(batch.key, first, stop), Ahead(first, lanes)

    def attempts(at: Int, later: Flag) -> Attempt:
        with only(None if later is None else ~later):
            if batch.spec.tiled:
                return batch.first_attempts(
                    at, lanes, supply=tiles.at(batch.first + u64(at), lanes)
                )
            with ahead.one_pass():
                return batch.first_attempts(at, lanes, fetch=ahead.fetch)

    return attempts


def _words(flags: Flag) -> tuple[Int, ...]:
    """As bits, 64 to a word."""
    order = range(flags.lanes)
    return tuple(bitmask(shuffle([flags], order[at : at + 64])) for at in order[::64])


@scalar
def _append(offsets: Table, length: Int, words: tuple[Int, ...], first: Int, lanes: int) -> Int:
    """Append the offsets of the lanes whose bits are set. The result is the new length."""
    for j in range(len(words)):
        if words[j] != 0:
            length = _pack(offsets, length, words[j], i32(first) + 64 * j, min(lanes, 64))
    return length


def _pack(pending: Table, left: Int, rejected: Flag, offset: Int, lanes: int) -> Int:
    """`_append` for one word, without a branch to mispredict."""
    for lane in range(0, lanes, 8):
        byte = i64(rejected >> lane & 255)
        pending.store(left, i32(constant_table(_SET_BITS).load(byte * 8, 8)) + (offset + lane))
        left = left + count_ones(byte)
    return left


@scalar
def _run_packed(
    batch: Batch, attempts: Callable[[Int], Attempt], listed: Table, count: Int, pending: Table, left: Int,
    start: Int, lanes: int,
) -> Int:  # fmt: skip
    """One attempt for each listed offset. Those rejected go into `pending` from `left`, which is returned."""
    listed.store(count, spread(listed[count - 1], lanes))  # spare lanes repeat the last
    for at in range(0, count, lanes):
        offsets = start + i64(listed.load(at, lanes))
        components, accepted = attempts(offsets)
        batch.scatter(offsets, components)
        again = bitmask(~accepted & (at + iota(i64, lanes) < count))
        for lane in range(lanes):
            pending[left] = listed[at + lane]
            left += i64(again >> lane & 1)
    return left


@scalar
def _retry(batch: Batch, pending: Table, left: Int, start: Int, lanes: int) -> None:
    while left > 0:
        attempts = partial(batch.retry, attempt=passes())
        left = _run_packed(batch, attempts, pending, left, pending, 0, start, lanes)


@scalar
def fill_one_by_one(batch: Batch, lanes: int) -> None:
    """The same values as `fill` in scalar code, which is quicker for a handful of elements."""
    for at in range(batch.count):
        components, accepted = batch.first_attempts(at, lanes)
        if batch.rejects:
            while not accepted:
                components, accepted = batch.retry(at, passes())
        batch.scatter(at, components)


@scalar
def fill_rows(batch: Batch, lanes: int) -> None:
    """Samples of run-time width: each lane builds its own in the scratch, which is then copied."""
    row = Row(batch.scratch, batch.width, lanes, lanes)
    for at in range(batch.start(lanes), batch.count, lanes):
        batch.first_attempts(at, lanes, row)
        for element in range(maximum(at, 0), minimum(at + lanes, batch.count)):
            for j in range(batch.width):
                batch.out[element * batch.width + j] = batch.scratch[j * lanes + element - at]
