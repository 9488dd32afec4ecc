"""Counts of outcomes in narrow buckets, which give quantiles and histograms in bounded memory.

A float's *rank* is its place among all floats. A bucket holds the ranks that agree but for their last
`shift` bits. The shift is the least that leaves few enough buckets in use, so it does not depend on
the order in which counts were merged. With few distinct outcomes it is 0, and all is exact.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .._arguments.arrays import to_host

MOST_BUCKETS = 2**14  # unless the largest shift still leaves more
LARGEST_SHIFT = 45  # keeps 7 bits of the mantissa, so a bucket's middle is within 0.4% of all in it
COMPONENTS_AT_ONCE = 16  # so that their outcomes stay in the cache


def _ranks(x: Any) -> Any:
    bits = (x + 0.0).view(np.int64)  # the sum makes -0 into 0
    return bits ^ (bits >> 63 & 2**63 - 1)


def _floats(ranks: Any) -> Any:
    return (ranks ^ (ranks >> 63 & 2**63 - 1)).view(np.float64)


def _further_shift(keys: Any) -> int:
    """That which leaves at most MOST_BUCKETS of these sorted keys distinct."""
    if len(keys) <= MOST_BUCKETS:
        return 0
    gaps = (keys[1:] ^ keys[:-1]).view(np.uint64)
    ordered = np.partition(gaps, -MOST_BUCKETS) if isinstance(gaps, np.ndarray) else np.sort(gaps)
    return int(ordered[-MOST_BUCKETS]).bit_length()


def _run_starts(keys: Any) -> Any:
    is_first = np.ones_like(keys, bool)
    is_first[1:] = keys[1:] != keys[:-1]
    return np.flatnonzero(is_first)


class Buckets(NamedTuple):
    shift: int
    keys: Any  # sorted: a rank shifted right
    counts: Any
    zeros: int  # are counted apart, as no other number is near them in relative terms
    least: float
    most: float

    @staticmethod
    def of(outcomes: Any) -> "Buckets":
        """For finite float64 numbers on either device."""
        ordered = np.sort(outcomes)
        ends = (float(ordered[0]), float(ordered[-1])) if len(ordered) else (np.inf, -np.inf)
        ranks = _ranks(ordered[ordered != 0])
        shift = min(_further_shift(ranks), LARGEST_SHIFT)
        starts = _run_starts(keys := ranks >> shift)
        used, starts = to_host(keys[starts]), to_host(starts)
        counts = np.append(starts[1:], len(keys))[: len(starts)] - starts
        return Buckets(shift, used, counts, len(ordered) - len(ranks), *ends)

    def merged(self, other: "Buckets") -> "Buckets":
        shift = max(self.shift, other.shift)
        keys = np.concatenate([x.keys >> shift - x.shift for x in (self, other)])
        order = np.argsort(keys, kind="stable")
        keys, counts = keys[order], np.concatenate([self.counts, other.counts])[order]
        further = min(_further_shift(keys), LARGEST_SHIFT - shift)
        starts = _run_starts(keys := keys >> further)
        return Buckets(
            shift + further, keys[starts], np.add.reduceat(counts, starts) if len(starts) else counts,
            self.zeros + other.zeros, min(self.least, other.least), max(self.most, other.most),
        )  # fmt: skip

    def _spans(self) -> tuple[Any, Any, Any]:
        """Each bucket's least and greatest possible outcome, and its count. Zero is one of them."""
        first, at = self.keys << self.shift, np.searchsorted(self.keys, 0)
        low, high = (np.insert(_floats(r), at, 0.0) for r in (first, first + (2**self.shift - 1)))
        counts = np.insert(self.counts, at, self.zeros)
        used = counts > 0
        return np.maximum(low, self.least)[used], np.minimum(high, self.most)[used], counts[used]

    def quantile(self, q: Any) -> Any:
        """The middle of the bucket of the least outcome that a share q of all do not exceed."""
        low, high, counts = self._spans()
        if not len(counts):
            return np.full(np.shape(q), np.nan)
        reached = np.cumsum(counts)
        at = np.searchsorted(reached, np.clip(np.ceil(q * reached[-1]), 1, reached[-1]))
        return np.where(
            q == 0, self.least, np.where(q == 1, self.most, low[at] + (high[at] - low[at]) / 2)
        )

    @property
    def total(self) -> int:
        return int(self.counts.sum()) + self.zeros

    def ranked(self, rank: float) -> float:
        """The outcome of this rank, from 1 up, if a bucket's outcomes are spread evenly in it."""
        low, high, counts = self._spans()
        at = np.searchsorted(reached := np.cumsum(counts), rank)
        return float(high[at] - (high[at] - low[at]) * (reached[at] - rank + 0.5) / counts[at])

    def count_up_to(self, x: float) -> float:
        low, high, counts = self._spans()
        return float(
            counts @ np.where(high <= x, 1, np.nan_to_num(np.clip((x - low) / (high - low), 0, 1)))
        )

    def excesses(self, x: float) -> tuple[Any, Any]:
        """For each bucket, by how much its outcomes exceed x on average, and their number."""
        low, high, counts = self._spans()
        cut = np.square(high - x) / (2 * (high - low))
        return np.where(high <= x, 0, np.where(low >= x, low - x + (high - low) / 2, cut)), counts

    def histogram(self, edges: Any) -> Any:
        """As `np.histogram` counts. A bucket that an edge cuts is shared in proportion."""
        low, high, counts = self._spans()
        if not len(counts):
            return np.zeros(len(edges) - 1, np.int64)
        limits = np.r_[edges[:-1], np.nextafter(edges[-1], np.inf)]  # the last bin is closed
        whole = np.searchsorted(high, limits)  # the buckets that lie wholly below each edge
        cut = np.minimum(whole, len(counts) - 1)
        inside = (whole < len(counts)) & (low[cut] < limits)
        with np.errstate(all="ignore"):
            share = np.where(inside, (limits - low[cut]) / (high[cut] - low[cut]), 0)
        below = np.r_[0, np.cumsum(counts)][whole] + np.rint(share * counts[cut]).astype(np.int64)
        return np.diff(below)


class Counted(NamedTuple):
    """The buckets of each component, and finite outcomes that wait to be counted into them.

    Counting costs as much for a few outcomes as for MOST_BUCKETS, and wide outcomes come a few at a time.
    """

    buckets: list[Buckets] | None
    waiting: tuple[Any, ...]  # arrays with a row for each trial

    @staticmethod
    def of(outcomes: Any) -> "Counted":
        is_part = outcomes.base is not None  # of more, which it would keep alive
        return Counted(None, (outcomes.copy() if is_part else outcomes,))._in_bounds()

    @staticmethod
    def restored(saved: Any) -> "Counted":
        """Format 1 has only the buckets, whose first field is a number."""
        buckets, waiting = (saved, ()) if saved[0] and type(saved[0][0]) is int else saved
        return Counted(buckets and [Buckets(*x) for x in buckets], waiting)

    def _in_bounds(self) -> "Counted":
        return self.settled() if sum(map(len, self.waiting)) > MOST_BUCKETS else self

    def settled(self) -> "Counted":
        if not self.waiting:
            return self
        counted = [Buckets.of(column) for columns in self._columns() for column in columns]
        return Counted(self.buckets, ()).merged(Counted(counted, ()))

    def _columns(self) -> Iterator[Any]:
        """The waiting outcomes, with a row for each of a few components at a time."""
        for start in range(0, self.waiting[0].shape[1], COMPONENTS_AT_ONCE):
            own = [x[:, start : start + COMPONENTS_AT_ONCE].T for x in self.waiting]
            yield np.concatenate(own, 1, out=np.empty((len(own[0]), sum(map(len, self.waiting)))))

    def quantiles(self, q: Any) -> Any:
        """The last axis counts the components. So few outcomes as wait would have a bucket each."""
        count = sum(map(len, self.waiting))
        if self.buckets or not count:
            return np.stack([x.quantile(q) for x in self.settled().buckets or ()], -1)
        places = np.clip(np.ceil(q * count), 1, count).astype(int) - 1
        return np.concatenate([np.sort(x).T[places] for x in self._columns()], -1) + 0.0

    def merged(self, other: "Counted") -> "Counted":
        both = self.buckets or other.buckets
        if self.buckets and other.buckets:
            both = list(map(Buckets.merged, self.buckets, other.buckets))
        return Counted(both, self.waiting + other.waiting)._in_bounds()
