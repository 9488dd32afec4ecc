"""What is kept of the outcomes, and the fixed order in which it is summed.

Trials are cut into *chunks*, which depend on nothing but the trials' numbers, and chunks into *spans*,
whose length depends only on what is kept. Threads, GPUs and clusters share out this work in any way,
but sums are always merged span by span and chunk by chunk.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from nrng_kernels.streams.designs import GROUP, REPLICATES
from nrng_kernels.trials import reduction
from nrng_kernels.trials.reduction import BLOCK, FIELDS

from .buckets import Buckets
from .moments import Moments, Products, block_records, folded, moments_of

SMALLEST_CHUNK, LARGEST_CHUNK = 2**12, 2**22  # trials
LONGEST_SPAN = 2**16  # trials
SPAN_NUMBERS = 2**18  # so that a span's outcomes stay in the cache; results depend on it
NONE = 2**63 - 1  # in place of the number of the first trial that was not finite
Chunks = Sequence[tuple[int, int]]  # consecutive ones, each as its first trial and its end


def chunk_size(first: int) -> int:
    """Each chunk adds at most an eighth, so that a tolerance is soon noticed."""
    return min(max(1 << first.bit_length() >> 4, SMALLEST_CHUNK), LARGEST_CHUNK)


def chunks(first: int, n: int) -> Iterator[tuple[int, int]]:
    while first < n:
        yield first, min(first + chunk_size(first), n)
        first += chunk_size(first)


class Wanted(NamedTuple):
    """What a simulation keeps."""

    form: str  # of an outcome
    width: int
    design: str
    bins: int
    cov: bool
    quantiles: bool

    @property
    def span(self) -> int:
        """A power of two."""
        longest = SMALLEST_CHUNK if self.bins else LONGEST_SPAN
        return min(max(SPAN_NUMBERS >> (self.width - 1).bit_length(), BLOCK), longest)

    @property
    def folds_chunks(self) -> bool:
        """Whether the blocks of a whole chunk are merged pairwise. Wide records would not fit."""
        return self.form != "array"

    @property
    def only_moments(self) -> bool:
        return (
            self.folds_chunks
            and self.design == "iid"
            and not (self.bins or self.cov or self.quantiles)
        )

    @property
    def replicates(self) -> int:
        return REPLICATES if self.design == "sobol" else 1


class Totals(NamedTuple):
    """Of consecutive trials. A part that is not wanted is None."""

    trials: int = 0  # also those that are left out
    first_bad: int = NONE
    moments: Any = None
    groups: Any = None  # the moments of antithetic pairs' means, or of each Sobol replicate
    products: Any = None
    scores: Any = None  # the moments of each replicate and bin
    buckets: Any = None  # for each component

    def merged(self, other: "Totals") -> "Totals":
        parts = map(_merged, self[2:], other[2:])
        return Totals(self.trials + other.trials, min(self.first_bad, other.first_bad), *parts)

    def saved(self) -> dict[str, Any]:
        """As numbers, arrays and plain containers, which any later release can read."""
        return {name: _plain(x) for name, x in self._asdict().items()}

    @staticmethod
    def restored(saved: dict[str, Any]) -> "Totals":
        moments: Any = {n: Moments(*saved[n]) for n in ("moments", "groups", "scores") if saved[n]}
        plain = Totals(**(saved | moments))
        return plain._replace(
            products=plain.products and Products(Moments(*plain.products[0]), plain.products[1]),
            buckets=plain.buckets and [Buckets(*x) for x in plain.buckets],
        )


def _merged(a: Any, b: Any) -> Any:
    if a is None or b is None:
        return b if a is None else a
    return list(map(_merged, a, b)) if isinstance(a, list) else a.merged(b)


def _plain(x: Any) -> Any:
    return tuple(map(_plain, x)) if isinstance(x, tuple | list) else x


class Digest(NamedTuple):
    """What is left to add of one span."""

    totals: Totals
    records: Any = None  # of its blocks, if whole chunks are folded
    rows: Any = None  # of its scores
    counted: Any = None  # a byte for each trial, which is 0 if it is left out


def _group_moments(outcomes: Any, design: str) -> Moments:
    side_by_side = outcomes.reshape(len(outcomes) // GROUP[design], -1)
    if design == "sobol":
        return moments_of(side_by_side)
    one, other = np.hsplit(side_by_side, 2)
    return moments_of(0.5 * one + 0.5 * other)


def digest(wanted: Wanted, first: int, outcomes: Any, rows: Any) -> Digest:
    """The part of a span's sums that needs no other span. The outcomes may be overwritten."""
    count, records, counted, parts = len(outcomes), block_records(outcomes), None, dict[str, Any]()
    if records[:, 0, 0].sum() < count:
        counted = np.isfinite(outcomes).all(1)
        parts["first_bad"] = first + int(counted.argmin())
        if (group := GROUP[wanted.design]) > 1:  # its trials count together or not at all
            counted = counted.reshape(-1, group).all(1).repeat(group)
            outcomes[~counted] = np.nan
            records = block_records(outcomes)
    if wanted.design != "iid":
        parts["groups"] = _group_moments(outcomes, wanted.design)
    if wanted.cov or not wanted.folds_chunks:
        moments = folded(records.copy())
        parts["moments"] = None if wanted.folds_chunks else moments
    if wanted.cov or wanted.quantiles:
        finite = np.asarray(outcomes if counted is None else outcomes[counted], float)
        parts["products"] = Products.of(finite, moments) if wanted.cov else None
        parts["buckets"] = list(map(Buckets.of, finite.T)) if wanted.quantiles else None
    return Digest(Totals(count, **parts), records if wanted.folds_chunks else None, rows, counted)


class ChunkSum:
    """Takes the digests of one chunk's spans, in order."""

    def __init__(self, wanted: Wanted, count: int) -> None:
        self._wanted, self._totals, self._counted = wanted, Totals(), 0
        self._records = np.empty((-(-count // BLOCK) * wanted.folds_chunks, wanted.width, FIELDS))
        if wanted.bins:
            self._scores = np.stack(Moments.of_zeros(0, wanted.replicates * wanted.bins), 1)
            self._pending = np.zeros(wanted.bins)

    def add(self, span: Digest) -> None:
        if span.records is not None:
            start = self._totals.trials // BLOCK
            self._records[start : start + len(span.records)] = span.records
        if span.rows is not None:
            self._add_scores(
                span.rows, np.ones(len(span.rows), bool) if span.counted is None else span.counted
            )
        self._totals = self._totals.merged(span.totals)

    def _add_scores(self, rows: Any, counted: Any) -> None:
        wanted = self._wanted
        together = GROUP[wanted.design] // wanted.replicates
        self._counted += int(counted.sum())
        reduction.add_scores(
            rows, len(rows), rows.shape[1] // 2, counted, together, wanted.replicates, wanted.bins,
            self._pending, self._scores,
        )  # fmt: skip

    def totals(self) -> Totals:
        totals = self._totals
        if self._wanted.folds_chunks:
            totals = totals._replace(moments=folded(self._records))
        if self._wanted.bins:
            scored = Moments(*self._scores.T)
            missing = self._counted // GROUP[self._wanted.design] - scored.size
            totals = totals._replace(scores=scored.merged(Moments.of_zeros(missing, missing.shape)))
        return totals


def estimate(moments: Moments, design: str) -> Any:
    """The standard error of the mean, from the moments of whatever is independent under a design."""
    if design != "sobol":
        return moments.stderr()
    errors = moments_of(moments.mean.reshape(REPLICATES, -1)).stderr()
    return errors if moments.size[0] else np.full_like(errors, np.inf)
