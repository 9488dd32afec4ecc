"""What is kept of the outcomes, and the fixed order in which it is summed.

Trials are cut into *chunks*, which depend on nothing but the trials' numbers, and chunks into *spans*,
whose length depends only on what is kept. Threads, GPUs and clusters share out this work in any way,
but sums are always merged span by span and chunk by chunk.

A *study* has a sweep or derivatives. Each of its cells has planes of outcomes, and a *column* is a component
of a plane. Every plane is summed just as a simulation of its own would be.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from nrng_kernels.trials.reduction import BLOCK

from .batches import DEALT_SINGLY, Batches
from .buckets import Counted
from .moments import Chunked, Moments, Products
from .pilot import FEWEST_PILOT_TRIALS, PILOT_TRIALS, Pilot, Pilots
from .tallies import ScoreSums

SMALLEST_CHUNK, LARGEST_CHUNK = 2**12, 2**22  # trials
LONGEST_SPAN = 2**16  # trials
SPAN_NUMBERS = 2**18  # so that a span's outcomes stay in the cache; results depend on it
NONE = 2**63 - 1  # in place of the number of the first trial that was not finite
Chunks = Sequence[tuple[int, int]]  # consecutive ones, each as its first trial and its end


def chunk_size(first: int) -> int:
    """Each chunk adds at most an eighth, so that a tolerance is soon noticed."""
    return min(max(1 << first.bit_length() >> 4, SMALLEST_CHUNK), LARGEST_CHUNK)


def is_whole(stop: int) -> bool:
    """Whether the chunk that ends here has its full size."""
    return stop % chunk_size(stop) == 0


def chunks(first: int, n: int) -> Iterator[tuple[int, int]]:
    while first < n:
        yield first, min(first + chunk_size(first), n)
        first += chunk_size(first)


def spans_of(length: int, first: int, stop: int) -> list[tuple[int, int]]:
    """Each as its first trial and its count."""
    return [(start, min(length, stop - start)) for start in range(first, stop, length)]


class Wanted(NamedTuple):
    """What a simulation keeps."""

    form: str  # of an outcome
    width: int
    design: str
    bins: int
    cov: bool
    quantiles: bool
    may_be_none: bool = False
    batches: int = 0  # that it has sums for
    counts_apart: bool = False  # whether the buckets of sixteen independent parts are kept apart
    cells: int = 0  # 0 unless it is a study
    directions: int = 0  # of its derivatives
    scored: tuple[int, ...] = ()  # those of them that have a plane of scores

    @property
    def planes(self) -> int:
        """Of one cell."""
        return 1 + self.directions + len(self.scored)

    @property
    def columns(self) -> int:
        return max(self.cells, 1) * self.planes * self.width

    def columns_of(self, plane: int) -> Any:
        """Those of one plane of every cell."""
        return np.arange(self.columns).reshape(-1, self.planes, self.width)[:, plane].ravel()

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
        is_dealt_in_parts = bool(self.batches) and self.span < DEALT_SINGLY
        keeps_more = self.design != "iid" or self.cov or self.quantiles
        return not self.folds_chunks or keeps_more or is_dealt_in_parts

    @property
    def only_moments(self) -> bool:
        return not (self.depends_on_spans or self.bins or self.may_be_none)

    @property
    def pilot_trials(self) -> int:
        """They lie in the first span. Under a design the errors depend on them, so no cell has fewer."""
        affordable = max(SPAN_NUMBERS // self.columns, FEWEST_PILOT_TRIALS)
        return min(self.span, PILOT_TRIALS, affordable if self.design == "iid" else PILOT_TRIALS)


class Several(tuple[Any, ...]):
    """Sums of one kind for each cell, or for each part that is counted apart."""

    def merged(self, other: "Several") -> "Several":
        return Several(a.merged(b) for a, b in zip(self, other))


class Totals(NamedTuple):
    """Of consecutive trials. A part that is not wanted is None."""

    trials: int = 0  # also those that are left out
    first_bad: Any = NONE  # in a study, for each plane
    left_out: Any = 0  # likewise: the trials that returned None
    moments: Any = None
    groups: Any = None  # the moments of antithetic pairs' means, or of each Sobol replicate
    products: Any = None
    scores: Any = None
    buckets: Any = None
    lone: Any = None  # the moments of the antithetic trials whose partners were left out
    pilot: Any = None
    batches: Any = None

    def merged(self, other: Any) -> "Totals":
        """`other` is totals, or a round that is still on a card."""
        if not isinstance(other, Totals):
            return other.after(self)
        if isinstance(other.moments, Chunked):
            moments = other.moments.after(self.moments)
            return self._replace(moments=None).merged(other._replace(moments=moments))
        least = np.minimum if isinstance(other.first_bad, np.ndarray) else min
        counts = self.trials + other.trials, least(self.first_bad, other.first_bad)
        return Totals(*counts, self.left_out + other.left_out, *map(_merged, self[3:], other[3:]))

    def saved(self) -> dict[str, Any]:
        """As numbers, arrays and plain containers, which any later release can read."""
        return {name: _plain(x) for name, x in self._asdict().items()}

    @staticmethod
    def restored(saved: dict[str, Any], wanted: Wanted) -> "Totals":
        def several(read: Any, are_several: Any) -> Any:
            return (lambda x: Several(map(read, x))) if are_several else read

        readers: dict[str, Callable[[Any], Any]] = {
            **dict.fromkeys(("moments", "groups", "lone"), Moments.restored),
            "products": lambda x: Products(Moments.restored(x[0]), x[1]),
            "scores": several(
                lambda x: ScoreSums.restored(x, wanted.bins, wanted.design), wanted.cells
            ),
            "buckets": several(several(Counted.restored, wanted.counts_apart), wanted.cells),
            "pilot": lambda x: x if isinstance(x, Pilots) else Pilots([Pilot(*x)]),
            "batches": Batches._make,
        }
        parts = {name: read(saved[name]) for name, read in readers.items() if saved.get(name)}
        return Totals(saved["trials"], saved["first_bad"], saved.get("left_out", 0), **parts)


def _merged(a: Any, b: Any) -> Any:
    return b if a is None else a if b is None else a.merged(b)


def _plain(x: Any) -> Any:
    return tuple(map(_plain, x)) if isinstance(x, tuple | list) else x
