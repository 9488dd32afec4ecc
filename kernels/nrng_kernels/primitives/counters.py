"""The words of bulk calls: Philox, indexed by element.

A block's counter is (element index, attempt, tag + slot). The tag separates specs and float
types. The slot numbers the places in a spec that ask for words, so regimes never share any. Inside
a spec's loop the pass number stands for the attempt, and the passes of outer loops vary the key.
"""

from collections.abc import Callable
from typing import Any

from ..language import Kind, Real, Word, u32, u64, where
from ..language.lanes import join, shuffle, split
from ..language.trace import current
from .arithmetic import FORMATS
from .philox import philox
from .source import Source, box_muller

SLOTS = 256  # for first attempts; retries have as many again
KEY_MULTIPLIER = 0xD1342543DE82EF95  # odd, so distinct passes give distinct keys
Block = tuple[Word, Word]
# Given the blocks as a function of the first element, and that element, returns its blocks.
Fetch = Callable[[Callable[[Word], Block], Word], Block]


class _CounterSource(Source):
    def __init__(self, real: Kind, result: Kind, key: Word, tag: int, *attempt: Word) -> None:
        super().__init__(real, result)
        self._key, self._tag, self._attempt = key, tag, attempt
        self._depth = len(current().iterations)

    def _slot_number(self) -> int:
        """That of a new place that asks for words."""
        slot = current().counters.get(self, 0)
        if slot == SLOTS:
            raise OverflowError(f"a spec may ask for words in at most {SLOTS} places")
        current().counters[self] = slot + 1
        return slot

    def _new_slot(self) -> Callable[[Word, Word], Block]:
        """The blocks of a place that asks for words, as a function of the index."""
        trace, slot = current(), self._slot_number()
        *outer, attempt = self._attempt + trace.iterations[self._depth :] or (0,)
        key = self._key
        for passes in outer:
            key = (key + u64(passes) + 1) * KEY_MULTIPLIER
        return lambda low, high: philox((low, high, u32(attempt), u32(self._tag + slot)), key)


def _halves(words: Word) -> tuple[Word, Word]:
    return u32(words), u32(words >> 32)


class NeighbourSource(_CounterSource):
    """First attempts of consecutive elements, which share blocks.

    A block serves the two or four elements that it has words for, and is indexed by the first of
    them. `first` is a multiple of `lanes`.
    """

    def __init__(
        self,
        real: Kind,
        result: Kind,
        key: Word,
        tag: int,
        first: Word,
        lanes: int,
        fetch: Fetch | None,
    ) -> None:
        super().__init__(real, result, key, tag)
        self._first, self._lanes, self._fetch = first, lanes, fetch

    def _shared(self, kind: Kind, convert: Callable[[Word, Word], tuple[Any, Any]]) -> Any:
        """`convert` maps the words in the blocks' two halves to values for even and odd elements."""
        share, lanes = 128 // kind.bits, self._lanes
        slot, count = self._new_slot(), max(lanes // share, 1)
        # With the blocks in this order, AVX2's unpack instructions put the elements in theirs.
        blocks = [i & ~3 | (0, 2, 1, 3)[i & 3] if count > 2 else i for i in range(count)]

        def blocks_from(first: Word) -> Block:
            return slot((first & -share) + join([u64(share * i) for i in blocks]), first >> 32)

        halves = self._fetch(blocks_from, self._first) if self._fetch else blocks_from(self._first)
        even, odd = convert(*(half.view(kind) for half in halves))
        pairs = [block * share // 2 + j for block in blocks for j in range(share // 2)]
        values = shuffle([even, odd], [pair + side for pair in pairs for side in (0, even.lanes)])
        while values.lanes > lanes:
            half, parts = values.lanes // 2, split(values)
            values = where(self._first & half != 0, join(parts[half:]), join(parts[:half]))
        return values

    def bits(self, kind: Kind) -> Word:
        return self._shared(kind, lambda a, b: (a, b))

    def normal(self) -> Real:
        return self._shared(FORMATS[self.real.bits].word, box_muller)

    def normals_of_passes(self, passes: Word) -> Real:
        """What `normal` would give one float64 element in these passes of the innermost loop."""
        trace = current()
        own, trace.iterations = trace.iterations, (*trace.iterations[:-1], passes)
        even, odd = box_muller(*self._new_slot()(self._first & -2, self._first >> 32))
        trace.iterations = own
        return where(self._first & 1 != 0, odd, even)


class ScatteredSource(_CounterSource):
    """What `NeighbourSource` gives, for elements at any positions. Each computes its block for itself."""

    def __init__(self, real: Kind, result: Kind, key: Word, tag: int, index: Word) -> None:
        super().__init__(real, result, key, tag)
        self._index = index

    def _own(self, kind: Kind, convert: Callable[[Word, Word], tuple[Any, Any]]) -> Any:
        index = self._index
        halves = self._new_slot()(index & -(128 // kind.bits), index >> 32)
        even, odd = convert(*(kind(x if kind == u64 else x >> (index & 2) * 16) for x in halves))
        return where(index & 1 != 0, odd, even)

    def bits(self, kind: Kind) -> Word:
        return self._own(kind, lambda a, b: (a, b))

    def normal(self) -> Real:
        return self._own(FORMATS[self.real.bits].word, box_muller)


class RetrySource(_CounterSource):
    """Later attempts, of scattered elements. Each has blocks to itself and uses them up."""

    def __init__(
        self, real: Kind, result: Kind, key: Word, tag: int, index: Word, attempt: Word
    ) -> None:
        super().__init__(real, result, key, tag + SLOTS, attempt)
        self._index = index
        self._spare: dict[tuple[object, object], list[Any]] = {}

    def _take(self, what: object, make: Callable[[], tuple[Any, ...]]) -> Any:
        # What one branch or pass left over does not exist in another.
        spare = self._spare.setdefault((what, current().region), [])
        if not spare:
            spare.extend(make())
        return spare.pop(0)

    def bits(self, kind: Kind) -> Word:
        if kind == u32:
            return self._take(u32, lambda: _halves(self.bits(u64)))
        return self._take(u64, lambda: self._new_slot()(self._index, self._index >> 32))

    def normal(self) -> Real:
        return self._take("normal", lambda: box_muller(self.word(), self.word()))
