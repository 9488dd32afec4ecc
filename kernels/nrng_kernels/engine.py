"""xoshiro256++ (Blackman and Vigna, 2021), seeded by Philox. Serial code wants a short engine."""

import dataclasses
from collections.abc import Sequence
from typing import Any, Protocol

from .language import Kind, Real, Value, Word, f64, local_table, u32, u64, where
from .language.trace import current
from .language.values import spread
from .primitives import ziggurat
from .primitives.arithmetic import rotated
from .primitives.philox import philox
from .primitives.source import Source
from .spec import Spec, settle

WORDS = 4
TAG = 0xFFFFFFFF  # in the place of a bulk call's tag and slot, which never reach it
SEED_BLOCKS = 2
SECOND_KEY = 0x2545F4914F6CDD1D  # added to the key, for the stream behind a trial's `np.random`


class State(Protocol):
    """A stream's words: a table, or the variables of a trial that runs in lanes."""

    def __getitem__(self, index: Any) -> Word: ...

    def __setitem__(self, index: Any, word: Word) -> None: ...


class LaneState:
    """A stream's words during one step. Within a spec's own branches, only running lanes move."""

    def __init__(self, words: Sequence[Value]) -> None:
        self._lanes, self._outer = [word.lanes for word in words], current().mask
        self._cells = [local_table(u64, lanes) for lanes in self._lanes]
        for index, word in enumerate(words):
            self[index] = word

    def __getitem__(self, index: int) -> Word:
        return self._cells[index].load(0, self._lanes[index])

    def __setitem__(self, index: int, word: Word) -> None:
        if (mask := current().mask) is not self._outer:
            word = where(mask, word, self[index])
        self.replace(index, word)

    def replace(self, index: int, word: Word) -> None:
        """In every lane."""
        self._cells[index].store(0, spread(word, self._lanes[index]))


def block_of(key: Word, number: Word, block: Word, high: Word = None) -> tuple[Word, Word]:
    """Two words that belong to a stream's number. Its first blocks seed it.

    If all lanes' numbers have the same `high` 32 bits, giving those saves work in the first rounds.
    """
    return philox((number, number >> 32 if high is None else high, block, u32(TAG)), key)


def seed(state: State, key: Word, number: Word, high: Word = None) -> None:
    for block in range(SEED_BLOCKS):
        state[2 * block], state[2 * block + 1] = block_of(key, number, u32(block), high)


def step(a: Word, b: Word, c: Word, d: Word) -> tuple[Word, tuple[Word, ...]]:
    """The word of this state, and the next state."""
    word, c, d = rotated(a + d, 23) + a, c ^ a, d ^ b
    return word, (a ^ d, b ^ c, c ^ b << 17, rotated(d, 45))


class Xoshiro(Source):
    serial = True

    def __init__(self, state: State, result: Kind) -> None:
        super().__init__(f64, result)
        self.state = state

    def bits(self, kind: Kind) -> Word:
        word, following = step(*(self.state[i] for i in range(WORDS)))
        for i, x in enumerate(following):
            self.state[i] = x
        return word if kind == u64 else u32(word >> 32)

    def normal(self) -> Real:
        return settle(self, ziggurat.normal, blank=0.0)

    def exponential(self) -> Real:
        return settle(self, ziggurat.exponential, blank=0.0)


def with_a_stream_for_each_sample(spec: Spec) -> Spec:
    """For a spec of long rows. One such sample is serial work, in which Philox would be most of the time."""

    def draw(source: Source, *arguments: Any) -> Any:
        state = LaneState([source.bits(u64) for _ in range(WORDS)])
        return spec.draw(Xoshiro(state, source.result), *arguments)

    words_of = spec.words_of and f"{spec.words_of}_serial"
    return dataclasses.replace(spec, name=f"{spec.name}_serial", draw=draw, words_of=words_of)
