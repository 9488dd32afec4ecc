"""The sums of the tallies, held only for the bins that trials have scored in.

`nrng_kernels.trials.score_sums` defines slots, tiles, entries and lists.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from nrng_kernels.cpu.jit import address
from nrng_kernels.trials import score_sums
from nrng_kernels.trials.score_sums import ENTRY, TILE, UNIT_BITS, UNITS
from nrng_kernels.trials.scores import places_for

from .errors import error_of_scores
from .moments import Moments
from .strata import PAIRS, STRATA, mean_and_error

# Lists wait to be merged, as that takes a pass over all that are listed. These many may wait, with
# these many entries, or with half as many as have been merged already.
MOST_WAITING, WAITING_ENTRIES = 64, 2**21
# A hash table has room for so many times its entries, up to so many, as a collision is mispredicted.
SPARSENESS, SPARSE_UP_TO = 4, 2**18
READ_AT_ONCE = 2**16  # bins


def _stride(bins: int) -> int:
    return -(-bins // TILE) * TILE


class Listed(NamedTuple):
    counts: Any  # for each stratum, the units that its sums are over
    keys: Any
    sums: Any


class ScoreSums(NamedTuple):
    """Of consecutive chunks. Merging never changes a list, so earlier sums can share them."""

    bins: int
    lists: tuple[Listed, ...]

    @staticmethod
    def restored(saved: Any, bins: int, design: str) -> "ScoreSums":
        if len(saved) == len(ScoreSums._fields):
            return ScoreSums(saved[0], tuple(Listed(*x) for x in saved[1]))
        return ScoreSums.of_moments(Moments.restored(saved), bins, design)  # as format 1 has them

    @staticmethod
    def of_moments(moments: Moments, bins: int, design: str) -> "ScoreSums":
        """From those of every slot, without gaps between the strata."""
        size, mean, squares, unit, _ = moments
        used, counts = np.flatnonzero((mean != 0) | (squares != 0)), np.zeros(STRATA[design])
        counts[: len(size) // bins] = size[::bins]
        keys = used // bins * _stride(bins) + used % bins << UNIT_BITS | UNITS.searchsorted(
            unit[used]
        )
        sums = np.column_stack([mean[used], squares[used]])
        return ScoreSums(bins, (Listed(counts, keys.astype(np.uint32), sums),))

    def of_every_slot(self) -> Moments:
        """The inverse of `of_moments`."""
        counts, keys, sums = self._as_one()
        moments = Moments.of_zeros(counts.repeat(self.bins), len(counts) * self.bins)
        moments = Moments(*map(np.copy, moments))
        strata, bins = np.divmod(keys >> UNIT_BITS, _stride(self.bins))
        used = strata.astype(int) * self.bins + bins
        moments.mean[used], moments.squares[used] = sums.T
        moments.unit[used] = UNITS.take(keys & 2**UNIT_BITS - 1)
        return moments

    def merged(self, other: "ScoreSums") -> "ScoreSums":
        first, *waiting = lists = self.lists + other.lists
        entries, both = sum(len(x.keys) for x in waiting), ScoreSums(self.bins, lists)
        is_due = len(waiting) > MOST_WAITING or entries > max(WAITING_ENTRIES, len(first.keys) // 2)
        return ScoreSums(self.bins, (both._as_one(),)) if is_due else both

    def _as_one(self) -> Listed:
        if len(self.lists) == 1:
            return self.lists[0]
        counts, stride = np.stack([x.counts for x in self.lists], 1), _stride(self.bins)
        most = min(sum(len(x.keys) for x in self.lists), len(counts) * self.bins)
        keys, sums, length = np.empty(most, np.uint32), np.empty((most, 2)), np.zeros(1, np.int64)
        described = np.array(
            [(address(x.keys), address(x.sums), len(x.keys), 0) for x in self.lists]
        )
        tiles = len(counts) * stride // TILE
        score_sums.merge_lists(described, len(described), counts, stride, tiles, keys, sums, length)
        return Listed(counts.sum(1), keys[: length[0]], sums[: length[0]])

    def _scored(self) -> Iterator[tuple[Any, list[Moments]]]:
        """Some of the bins that have scores, and their moments in each stratum that has trials."""
        (counts, keys, sums), stride = self._as_one(), _stride(self.bins)
        strata = [j for j, count in enumerate(counts) if count or len(counts) > 2 or j == PAIRS]
        for start in range(0, stride, READ_AT_ONCE):
            parts, length = [], min(READ_AT_ONCE, stride - start)
            for stratum in strata:
                first = stratum * stride + start
                ends = np.array([first, first + length], np.uint32) << UNIT_BITS
                own = slice(*keys.searchsorted(ends))  # which needs only the order of the tiles
                unit, (mean, squares) = UNITS.take(keys[own] & 2**UNIT_BITS - 1), sums[own].T
                moments = Moments(counts[stratum], mean, squares, unit, 0.0)
                parts.append(((keys[own] >> UNIT_BITS).astype(int) - first, moments))
            bins, aligned = _aligned(parts, length)
            if len(bins):
                yield start + bins, aligned

    def statistics(self, design: str) -> tuple[Any, Any]:
        """Each bin's mean and standard error."""
        counts = np.sum([x.counts for x in self.lists], 0)
        nothing = mean_and_error([Moments.of_zeros(count, 1) for count in counts], design)[1]
        mean, error = np.zeros(self.bins), np.zeros(self.bins)
        if nothing.any():  # there are too few trials
            error[:] = nothing
        elif design == "iid":  # the same as below, in a fifth of the time
            _, keys, sums = self._as_one()
            score_sums.as_arrays(keys, sums, len(keys), float(counts[0]), mean, error)
            return mean, error
        for bins, strata in self._scored():
            mean[bins], error[bins] = error_of_scores(strata, design)
        return mean, error


def _aligned(parts: list[tuple[Any, Moments]], length: int) -> tuple[Any, list[Moments]]:
    """All bins that any part has, and each part's moments in those bins."""
    if len(parts) == 1:
        return parts[0][0], [parts[0][1]]
    is_used = np.zeros(length, bool)
    for bins, _ in parts:
        is_used[bins] = True
    used, places, aligned = np.flatnonzero(is_used), np.cumsum(is_used) - 1, []
    for bins, own in parts:
        mean, squares, unit = np.zeros(len(used)), np.zeros(len(used)), np.full(len(used), UNITS[0])
        for whole, part in zip((mean, squares, unit), (own.mean, own.squares, own.unit)):
            whole[places[bins]] = part
        aligned.append(Moments(np.full(1, own.size), mean, squares, unit, 0.0))
    return used, aligned


class Scoring:
    """Takes the rows of a chunk's scores, in order. It serves chunk after chunk, as fresh memory is slow."""

    def __init__(self, bins: int, design: str) -> None:
        self._bins, self._paired = bins, PAIRS if design == "antithetic" else -1
        self._counts, self._used = np.zeros(STRATA[design]), np.zeros(1, np.int64)
        self._entries, self._table = np.empty((1, ENTRY), np.int64), np.zeros(2, np.int32)

    def _make_room(self, more: int) -> None:
        used, slots = int(self._used[0]), len(self._counts) * self._bins
        if min(used + more, slots) > len(self._entries):
            entries = np.empty((min(max(used + more, 4 * used), slots), ENTRY), np.int64)
            entries[:used] = self._entries[:used]
            places = places_for(min(SPARSENESS * len(entries), max(len(entries), SPARSE_UP_TO)))
            self._entries, self._table = entries, np.zeros(places, np.int32)
            score_sums.rehash(entries, used, self._table, len(self._table))

    def add(self, rows: Any, strata: Any) -> None:
        self._counts += [np.count_nonzero(strata == j) for j in range(len(self._counts))]
        self._make_room(int(rows[:, 0].sum()))
        score_sums.gather(
            rows, len(rows), rows.shape[1] // 2, strata, self._paired, _stride(self._bins),
            self._entries, self._used, self._table, len(self._table),
        )  # fmt: skip

    def sums(self) -> ScoreSums:
        """Of the chunk so far. The next rows start another."""
        counts, used, stride = self._counts.copy(), int(self._used[0]), _stride(self._bins)
        if self._paired == PAIRS:
            counts[PAIRS] /= 2
        keys, sums, tiles = (
            np.empty(used, np.uint32),
            np.empty((used, 2)),
            len(counts) * stride // TILE,
        )
        starts = np.zeros(tiles + 1, np.int64)
        score_sums.as_a_list(self._entries, used, counts, stride, starts, tiles, keys, sums)
        self._counts[:] = self._used[:] = self._table[:] = 0
        return ScoreSums(self._bins, (Listed(counts, keys, sums),))
