"""The loops that run a spec over a batch on the CPU."""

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
from ..language.lanes import bitmask, count_ones, interleave, iota, shuffle
from ..language.values import spread
from ..spec import Attempt
from .ahead import Ahead

CHUNK = 8192  # elements between rounds of retries: they are still in cache, and enough to pack

# For each byte, the positions of its set bits, padded to eight.
_SET_BITS = np.argsort(~np.arange(256)[:, None] >> np.arange(8) & 1, kind="stable").astype("u1")


@scalar
def fill(batch: Batch, lanes: int) -> None:
    """All first attempts of a chunk as one vector loop, then its rejected elements, packed."""
    pending = local_table(i32, CHUNK + lanes)
    ahead = Ahead(batch.first + u64(batch.start(lanes)), lanes)
    for start in range(batch.start(lanes), batch.count, CHUNK):
        left = 0
        for at in range(start, minimum(start + CHUNK, batch.count), lanes):
            components, accepted = _first_attempts(batch, at, lanes, ahead)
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
            for j in range(len(rejected)):
                if rejected[j] != 0:
                    left = _pack(
                        pending, left, rejected[j], i32(at - start) + 64 * j, min(lanes, 64)
                    )
        if batch.rejects:
            _retry(batch, pending, left, start, lanes // 2)


def _first_attempts(batch: Batch, at: Int, lanes: int, ahead: Ahead) -> Attempt:
    with ahead.one_pass():
        return batch.first_attempts(at, lanes, fetch=ahead.fetch)


def _words(flags: Flag) -> tuple[Int, ...]:
    """As bits, 64 to a word."""
    order = range(flags.lanes)
    return tuple(bitmask(shuffle([flags], order[at : at + 64])) for at in order[::64])


def _pack(pending: Table, left: Int, rejected: Flag, offset: Int, lanes: int) -> Int:
    """Append the rejected lanes' offsets, without a branch to mispredict."""
    for lane in range(0, lanes, 8):
        byte = i64(rejected >> lane & 255)
        pending.store(left, i32(constant_table(_SET_BITS).load(byte * 8, 8)) + (offset + lane))
        left = left + count_ones(byte)
    return left


@scalar
def _retry(batch: Batch, pending: Table, left: Int, start: Int, lanes: int) -> None:
    attempt = 0
    while left > 0:
        tried, left = left, 0
        pending.store(tried, spread(pending[tried - 1], lanes))  # spare lanes repeat the last
        for at in range(0, tried, lanes):
            offsets = pending.load(at, lanes)
            components, accepted = batch.retry(start + i64(offsets), attempt)
            batch.scatter(start + i64(offsets), components)
            again = bitmask(~accepted & (at + iota(i64, lanes) < tried))
            for lane in range(lanes):
                pending[left] = pending[at + lane]
                left += i64(again >> lane & 1)
        attempt += 1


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
