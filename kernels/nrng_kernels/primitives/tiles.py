"""The words of edition 2: short runs of xoroshiro128++ engines, each seeded by one block of Philox.

Positions are cut into *tiles* of ROWS rows of ENGINES elements. Each slot of a spec has its own engines in
each tile, one for each column. So a word is a pure function of key and position, as in edition 1.
A *form* says what a slot makes of its words. Retries, loops and rare branches keep to Philox.

A call that starts within a tile must step the engines up to its row. That is why tiles are short, and why
the engine has the smaller state of its family (Blackman and Vigna, 2021).
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from ..language import Int, Kind, Real, Word, f32, f64, i32, local_table, scalar, u32, u64, where
from ..language.rare import out_of_line
from ..language.trace import current
from . import inscribed
from .arithmetic import flip_sign, rotated
from .counters import NeighbourSource
from .philox import philox
from .source import box_muller
from .uniforms import open_open

ENGINES, ROWS = 32, 32
TILE = ENGINES * ROWS
STATE_WORDS = 2  # of an engine


def step(a: Word, b: Word) -> tuple[Word, tuple[Word, Word]]:
    """The word of this state, and the next state."""
    word, b = rotated(a + b, 17) + a, a ^ b
    return word, (rotated(a, 49) ^ b ^ b << 21, rotated(b, 28))


def _halves(word: Word) -> tuple[Word, Word]:
    return u32(word), u32(word >> 32)


class Form(NamedTuple):
    """A word of a 32-bit form serves an even row and the odd one after it."""

    name: str
    kind: Kind
    of_halves: Callable[[Word, Word], tuple[Any, Any]] | None = None
    ziggurat: inscribed.Ziggurat | None = None
    signed: bool = False

    @property
    def rows(self) -> int:
        """That one step of the engines serves."""
        return 64 // self.kind.bits


WORDS = {u64: Form("words", u64), u32: Form("halves", u32, lambda low, high: (low, high))}
NORMALS = {
    f64: Form("normals", f64, ziggurat=inscribed.NORMAL, signed=True),
    f32: Form("single_normals", f32, box_muller),
}
EXPONENTIALS = Form("exponentials", f64, ziggurat=inscribed.EXPONENTIAL)
LAPLACES = Form("laplaces", f64, ziggurat=inscribed.EXPONENTIAL, signed=True)
# Given a form and the slot's tag, returns the values of the elements that are being tried.
Supply = Callable[[Form, int], Any]


def seeded(key: Word, tag: Word, start: Word, engines: Word) -> tuple[Word, ...]:
    """The states of these engines in the tile that begins at position `start`."""
    return philox((start + engines, start >> 32, u32(0), tag), key)


def remainder(law: inscribed.Ziggurat, key: Word, tag: Word, index: Word) -> Real:
    """The variate of the element at this position, whose word names no layer. Block 0 is an engine's seed."""

    def draw(key: Word, tag: Word, index: Word) -> Real:
        return inscribed.in_the_remainder(
            law, lambda block: philox((index, index >> 32, u32(1 + block), tag), key)
        )

    return out_of_line(f"remainder_of_{law.name}", f64, draw, key, tag, index)


@scalar
def _finished(form: Form, word: Word, key: Word, tag: Word, index: Word) -> Any:
    """One element of a 64-bit form."""
    if form.ziggurat is None:
        return word
    x = inscribed.in_a_layer(form.ziggurat, word)
    if x == 0:
        x = remainder(form.ziggurat, key, tag, index)
    return flip_sign(x, word) if form.signed else x


class Column:
    """Supplies one element at a time, down one column of a tile. Make it before the loop over the rows."""

    def __init__(self, key: Word, start: Word, engine: Word) -> None:
        self._key, self._start, self._engine = key, start, engine
        self._before = current().builder.block

    def at(self, row: Int) -> Supply:
        """The row is an int32, and must grow from each use to the next."""
        return lambda form, tag: self._value(form, u32(tag), row)

    @scalar
    def _value(self, form: Form, tag: Word, row: Int) -> Any:
        state, steps = local_table(u64, STATE_WORDS), local_table(i32, 1)
        odd = local_table(form.kind, 1)
        with current().builder.goto_block(self._before):
            steps.store(0, i32(0))
        if steps[0] == 0:
            _keep(state, seeded(self._key, tag, self._start, self._engine))
        wanted, value = row // form.rows + 1, odd[0]
        if form.rows == 1 or steps[0] < wanted:
            word, words, taken = u64(0), tuple(map(state.load, range(STATE_WORDS))), steps[0]
            while taken < wanted - 1:
                words, taken = step(*words)[1], taken + 1
            word, words = step(*words)
            _keep(state, words)
            steps.store(0, wanted)
            if form.of_halves is None:
                index = self._start + self._engine + u64(row * ENGINES)
                value = _finished(form, word, self._key, tag, index)
            else:
                pair = form.of_halves(*_halves(word))
                odd.store(0, pair[1])
                value = where(row & 1 == 0, *pair)
        return value


def _keep(state: Any, words: tuple[Word, ...]) -> None:
    for i, word in enumerate(words):
        state.store(i, word)


class TileSource(NeighbourSource):
    """First attempts of consecutive elements, in edition 2."""

    def __init__(
        self, real: Kind, result: Kind, key: Word, tag: int, first: Word, lanes: int, supply: Supply
    ) -> None:
        super().__init__(real, result, key, tag, first, lanes, None)
        self._supply = supply

    def _take(self, form: Form | None, otherwise: Callable[[], Any]) -> Any:
        """A place in one of the spec's loops needs a word for each pass, which a tile has not."""
        if form is None or len(current().iterations) > self._depth:
            return otherwise()
        return self._supply(form, self._tag + self._slot_number())

    def bits(self, kind: Kind) -> Word:
        return self._take(WORDS[kind], lambda: NeighbourSource.bits(self, kind))

    def stateless_uniform(self) -> Real:
        return open_open(super().bits(u64 if self.real == f64 else u32))

    def normal(self) -> Real:
        return self._take(NORMALS[self.real], super().normal)

    def exponential(self) -> Real:
        return self._take(EXPONENTIALS if self.real == f64 else None, super().exponential)

    def laplace(self) -> Real:
        return self._take(LAPLACES if self.real == f64 else None, super().laplace)
