"""The sums of trials' scores, at a cost that follows the scores and not the number of bins.

A *stratum* is a set of trials that are summed apart from the others; `nrng/_simulation/strata.py`
defines them. A *slot* is one bin in one stratum. Each stratum's slots start a new *tile* of TILE slots.

A chunk's scores are first gathered in *entries*, one for each slot that gets any. They are then stored
as a *list*, in the order of their tiles: a *key* for each, which holds its slot and its unit, and its
mean and its squares. A slot that is not listed has had nothing but zeros.
"""

import numpy as np

from ..cpu.routine import routine
from ..language import (
    Int,
    Pointer,
    Real,
    Table,
    constant_table,
    f64,
    i32,
    i64,
    local_table,
    minimum,
    scalar,
    sqrt,
    u8,
    u32,
    where,
)  # fmt: skip
from ..language.values import spread
from . import scores
from .reduction import LARGEST_UNIT, SMALLEST_UNIT, Record, merged, unit_for

TILE_BITS = 10  # the sums of so many slots fit in the nearest cache
TILE = 2**TILE_BITS
LANES = 8  # slots that are merged at a time
UNIT_BITS = 2  # the last bits of a key, which give a place in UNITS
UNITS = np.array([SMALLEST_UNIT, 1.0, LARGEST_UNIT])
# The words of an entry. PENDING is the mean score of the trials that count together, so far.
SLOT, COUNT, MEAN, SQUARES, UNIT, PENDING = range(ENTRY := 6)
KEYS, SUMS, LENGTH, DONE = range(LIST := 4)  # the words that describe a list
AHEAD = 16  # trials; so far on, the place of a first score in the hash table is fetched
LEFT_OUT = 255  # in place of a trial's stratum


def _record(count: Real, mean: Real, squares: Real, unit: Real) -> Record:
    """Nothing reads the cubes of scores."""
    return Record(f64(count), f64(mean), f64(squares), f64(unit), f64(0))


def _record_of(entry: Table) -> Record:
    return _record(*(entry.view(f64)[field] for field in (COUNT, MEAN, SQUARES, UNIT)))


def _set_record(entry: Table, record: Record) -> None:
    for field, x in zip((COUNT, MEAN, SQUARES, UNIT), record):
        entry.view(f64)[field] = x


def _list_one(keys: Table, sums: Table, at: Int, slot: Int, record: Record) -> None:
    keys[at] = slot << UNIT_BITS | i64(record.unit >= 1) + i64(record.unit > 1)
    sums[2 * at], sums[2 * at + 1] = record.mean, record.squares


@scalar
def _place_of(entries: Table, table: Table, places: Int, slot: Int) -> Int:
    """In a hash table that holds 1 more than each entry's number: this slot's place, or a free one."""
    place, searching = scores.first_place(slot, places) - 1, True
    while searching:
        place = place + 1 & places - 1
        number = i64(table[place])
        searching = number != 0 and entries[where(number != 0, number - 1, 0) * ENTRY] != slot
    return place


@routine(Pointer(i64), i64, Pointer(i32), i64)
def rehash(entries: Table, used: Int, table: Table, places: Int) -> None:
    """Fill a hash table that is zeros."""
    for number in range(used):
        table[_place_of(entries, table, places, entries[number * ENTRY])] = number + 1


@scalar
def _entry_for(entries: Table, used: Table, table: Table, places: Int, slot: Int) -> Table:
    place = _place_of(entries, table, places, slot)
    if table[place] == 0:
        new = entries.shifted(used[0] * ENTRY)
        new[SLOT], new[PENDING] = slot, 0
        _set_record(new, _record(0, 0, 0, SMALLEST_UNIT))
        table[place] = used[0] = used[0] + 1
    return entries.shifted((i64(table[place]) - 1) * ENTRY)


@scalar
def _add_score(entry: Table, score: Real) -> None:
    if score != 0:
        record = _record(1, score, 0, unit_for(abs(score)))
        if entry.view(f64)[COUNT] != 0:  # among many bins, most get one score at most
            record = merged(_record_of(entry), record)
        _set_record(entry, record)


@routine(
    Pointer(i64), i64, i64, Pointer(u8), i64, i64, Pointer(i64), Pointer(i64), Pointer(i32), i64
)
def gather(
    rows: Table, count: Int, capacity: Int, strata: Table, paired: Int, stride: Int, entries: Table,
    used: Table, table: Table, places: Int,
) -> None:  # fmt: skip
    """Add the trials' scores to their slots' entries, for which there is room. Zeros are left out.

    The trials of the stratum `paired` count in twos, by their mean. A stratum has `stride` slots.
    """
    for trial in range(count):
        later = minimum(trial + AHEAD, count - 1)
        slot = i64(strata[later]) * stride + rows[later * scores.row_length(capacity) + 1]
        table.prefetch(scores.first_place(slot, places))
        stratum, row = i64(strata[trial]), rows.shifted(trial * scores.row_length(capacity))
        for j in range(where(stratum == LEFT_OUT, 0, row[0])):
            entry = _entry_for(entries, used, table, places, stratum * stride + row[1 + 2 * j])
            if stratum == paired:
                entry.view(f64)[PENDING] += row.view(f64)[2 + 2 * j] * 0.5
            else:
                _add_score(entry, row.view(f64)[2 + 2 * j])
        if stratum == paired and trial & 1 == 1:
            for partner in range(trial - 1, trial + 1):
                own = rows.shifted(partner * scores.row_length(capacity))
                for j in range(own[0]):
                    both = _entry_for(
                        entries, used, table, places, stratum * stride + own[1 + 2 * j]
                    )
                    _add_score(both, both.view(f64)[PENDING])
                    both[PENDING] = 0


@routine(Pointer(i64), i64, Pointer(f64), i64, Pointer(i64), i64, Pointer(u32), Pointer(f64))
def as_a_list(
    entries: Table, used: Int, counts: Table, stride: Int, starts: Table, tiles: Int, keys: Table,
    sums: Table,
) -> None:  # fmt: skip
    """With zeros for the rest of each stratum's count. `starts` is zeros, one more than the tiles."""
    for number in range(used):
        starts[(entries[number * ENTRY] >> TILE_BITS) + 1] += 1
    for tile in range(tiles):
        starts[tile + 1] += starts[tile]
    for number in range(used):
        entry = entries.shifted(number * ENTRY)
        slot, scored = entry[SLOT], _record_of(entry)
        count, at = counts[u32(slot) // u32(stride)], starts[slot >> TILE_BITS]
        zeros = _record(count - scored.count, 0, 0, SMALLEST_UNIT)
        _list_one(keys, sums, at, slot, merged(scored, zeros))
        starts[slot >> TILE_BITS] = at + 1


class _Sums:
    """The means, squares and units of one tile's listed slots, in the order in which they were met."""

    def __init__(self) -> None:
        self._fields = [local_table(f64, TILE) for _ in range(3)]

    def load(self, count: Real, at: Int, lanes: int) -> Record:
        return _record(count, *(field.load(at, lanes) for field in self._fields))

    def store(self, at: Int, lanes: int, *values: Real) -> None:
        for field, x in zip(self._fields, values):
            field.store(at, spread(f64(x), lanes))

    def clear(self, at: Int, lanes: int) -> None:
        self.store(at, lanes, 0, 0, SMALLEST_UNIT)


@scalar
def _next_tile(described: Table, beyond: Int) -> Int:
    """That of the list's first entry that is not done, or `beyond` if there is none."""
    tile = beyond
    if described[DONE] < described[LENGTH]:
        tile = i64(Table.at_address(described[KEYS], u32)[described[DONE]]) >> UNIT_BITS + TILE_BITS
    return tile


@scalar
def _take(described: Table, tile: Int, met: Table, slots: Table, used: Int, into: _Sums) -> Int:
    """Move a list's entries of this tile to their places. The result counts the slots met so far."""
    keys, sums = Table.at_address(described[KEYS], u32), Table.at_address(described[SUMS], f64)
    while _next_tile(described, i64(-1)) == tile:
        at = described[DONE]
        key = i64(keys[at])
        within = key >> UNIT_BITS & TILE - 1
        is_new = met[within] < 0
        place = where(is_new, used, i64(met[within]))
        met[within], slots[place] = place, within
        used += i64(is_new)
        unit = constant_table(UNITS)[key & 2**UNIT_BITS - 1]
        into.store(place, 1, sums[2 * at], sums[2 * at + 1], unit)
        described[DONE] = at + 1
    return used


@routine(Pointer(i64), i64, Pointer(f64), i64, i64, Pointer(u32), Pointer(f64), Pointer(i64))
def merge_lists(
    lists: Table, count: Int, counts: Table, stride: Int, tiles: Int, keys: Table, sums: Table,
    length: Table,
) -> None:  # fmt: skip
    """Merge so many lists in their order, a tile at a time. `counts` has each stratum's in each list."""
    total, added = _Sums(), _Sums()
    met, slots, tile, listed = local_table(i32, TILE), local_table(i32, TILE), i64(0), i64(0)
    for at in range(i64(TILE)):
        met[at] = -1
        total.clear(at, 1)
        added.clear(at, 1)
    while tile < tiles:
        used, so_far, following = i64(0), f64(0), tiles
        for number in range(count):
            described = lists.shifted(number * LIST)
            used = _take(described, tile, met, slots, used, added)
            more = counts[tile * TILE // stride * count + number]
            for at in range(0, used, LANES):
                both = merged(total.load(so_far, at, LANES), added.load(more, at, LANES))
                total.store(at, LANES, both.mean, both.squares, both.unit)
                added.clear(at, LANES)
            so_far += more
            following = minimum(following, _next_tile(described, tiles))
        for at in range(used):
            _list_one(keys, sums, listed + at, tile * TILE + i64(slots[at]), total.load(0, at, 1))
            met[slots[at]] = -1
            total.clear(at, 1)
        listed += used
        tile = following
    length[0] = listed


@routine(Pointer(u32), Pointer(f64), i64, f64, Pointer(f64), Pointer(f64))
def as_arrays(
    keys: Table, sums: Table, length: Int, count: Real, means: Table, errors: Table
) -> None:
    """For the one stratum of two or more independent trials: each listed bin's mean and its error."""
    for at in range(length):
        slot, unit = (
            i64(keys[at]) >> UNIT_BITS,
            constant_table(UNITS)[i64(keys[at]) & 2**UNIT_BITS - 1],
        )
        means[slot], errors[slot] = (
            sums[2 * at],
            sqrt(sums[2 * at + 1] / (count - 1) / count) * unit,
        )
