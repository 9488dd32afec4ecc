"""What is kept of the outcomes, and the fixed order in which it is summed.

Trials are cut into *chunks*, which depend on nothing but the trials' numbers, and chunks into *spans*,
whose length depends only on what is kept. Threads, GPUs and clusters share out this work in any way,
but sums are always merged span by span and chunk by chunk.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from nrng_kernels.trials.outcome import LEFT_OUT_BITS
from nrng_kernels.trials.reduction import BLOCK, FIELDS

from .buckets import Counted
from .moments import Moments, Products, block_records, folded
from .pilot import PILOT_TRIALS, Pilot
from .strata import group_moments, strata_of
from .tallies import ScoreSums, Scoring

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
    may_be_none: bool = False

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
    def depends_on_spans(self) -> bool:
        """Plain moments and tallies do not, so their spans may be longer."""
        return not self.folds_chunks or self.design != "iid" or self.cov or self.quantiles

    @property
    def only_moments(self) -> bool:
        return not (self.depends_on_spans or self.bins or self.may_be_none)

    @property
    def pilot_trials(self) -> int:
        """They lie in the first span of the first chunk."""
        return min(self.span, PILOT_TRIALS)


class Totals(NamedTuple):
    """Of consecutive trials. A part that is not wanted is None."""

    trials: int = 0  # also those that are left out
    first_bad: int = NONE
    moments: Any = None
    groups: Any = None  # the moments of antithetic pairs' means, or of each Sobol replicate
    products: Any = None
    scores: Any = None
    buckets: Any = None
    lone: Any = None  # the moments of the antithetic trials whose partners were left out
    pilot: Any = None
    left_out: int = 0  # the trials that returned None

    def merged(self, other: "Totals") -> "Totals":
        parts = map(_merged, self[2:-1], other[2:-1])
        return Totals(
            self.trials + other.trials,
            min(self.first_bad, other.first_bad),
            *parts,
            left_out=self.left_out + other.left_out,
        )  # type: ignore[misc]

    def saved(self) -> dict[str, Any]:
        """As numbers, arrays and plain containers, which any later release can read."""
        return {name: _plain(x) for name, x in self._asdict().items()}

    @staticmethod
    def restored(saved: dict[str, Any], wanted: Wanted) -> "Totals":
        readers: dict[str, Callable[[Any], Any]] = {
            **dict.fromkeys(("moments", "groups", "lone"), Moments.restored),
            "products": lambda x: Products(Moments.restored(x[0]), x[1]),
            "scores": lambda x: ScoreSums.restored(x, wanted.bins, wanted.design),
            "buckets": Counted.restored,
            "pilot": Pilot._make,
        }
        parts = {name: read(saved[name]) for name, read in readers.items() if saved.get(name)}
        return Totals(
            saved["trials"], saved["first_bad"], **parts, left_out=saved.get("left_out", 0)
        )


def _merged(a: Any, b: Any) -> Any:
    return b if a is None else a if b is None else a.merged(b)


def _plain(x: Any) -> Any:
    return tuple(map(_plain, x)) if isinstance(x, tuple | list) else x


class Digest(NamedTuple):
    """What is left to add of one span."""

    totals: Totals
    records: Any = None  # of its blocks, if whole chunks are folded
    rows: Any = None  # of its scores
    strata: Any = None  # of its trials, if they have scores


def digest(wanted: Wanted, first: int, outcomes: Any, rows: Any) -> Digest:
    """The part of a span's sums that needs no other span."""
    count, records, finite, parts = len(outcomes), block_records(outcomes), None, dict[str, Any]()
    scoring = None
    if records[:, 0, 0].sum() < count:
        finite = np.isfinite(outcomes).all(1)
        is_none = wanted.may_be_none & (outcomes[:, 0].view(np.int64) == LEFT_OUT_BITS)
        scoring, parts["left_out"] = finite | is_none, int(is_none.sum())
        parts["first_bad"] = NONE if scoring.all() else first + int(scoring.argmin())
    if first == 0:
        own = outcomes[: wanted.pilot_trials]
        parts["pilot"] = Pilot.of(own if finite is None else own[finite[: len(own)]])
    if wanted.design != "iid":
        parts["groups"], parts["lone"] = group_moments(outcomes, wanted.design, finite)
    if wanted.cov or not wanted.folds_chunks:
        moments = folded(records.copy())
        parts["moments"] = None if wanted.folds_chunks else moments
    if wanted.cov or wanted.quantiles:
        kept = np.asarray(outcomes if finite is None else outcomes[finite], float)
        parts["products"] = Products.of(kept, moments) if wanted.cov else None
        parts["buckets"] = Counted.of(kept) if wanted.quantiles else None
    strata = None if rows is None else strata_of(wanted.design, count, scoring)
    return Digest(Totals(count, **parts), records if wanted.folds_chunks else None, rows, strata)


class ChunkSum:
    """Takes the digests of a chunk's spans, in order; and after `start`, those of another chunk."""

    def __init__(self, wanted: Wanted) -> None:
        self.wanted = wanted
        self._scores = Scoring(wanted.bins, wanted.design) if wanted.bins else None

    def start(self, count: int) -> None:
        blocks = -(-count // BLOCK) if self.wanted.folds_chunks else 0
        self._totals, self._records = Totals(), np.empty((blocks, self.wanted.width, FIELDS))

    def add(self, span: Digest) -> None:
        if span.records is not None:
            start = self._totals.trials // BLOCK
            self._records[start : start + len(span.records)] = span.records
        if self._scores is not None:
            self._scores.add(span.rows, span.strata)
        self._totals = self._totals.merged(span.totals)

    @property
    def trials(self) -> int:
        return self._totals.trials

    def totals(self) -> Totals:
        totals = self._totals._replace(scores=self._scores and self._scores.sums())
        return totals._replace(moments=folded(self._records)) if len(self._records) else totals
