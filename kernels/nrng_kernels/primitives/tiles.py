"""The words of edition 2: short runs of xoroshiro128++ engines, each seeded by one block of Philox.

Positions are cut into *tiles* of ROWS rows of ENGINES elements. Each slot of a spec has its own engines in
each tile, one for each column. So a word is a pure function of key and position, as in edition 1.
A *form* says what a slot makes of its words. Retries, loops and rare branches keep to Philox.

A call that starts within a tile must step the engines up to its row. That is why tiles are short, and why
the engine has the smaller state of its family (Blackman and Vigna, 2021).
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from ..language import (
    Int,
    Kind,
    Real,
    Table,
    Word,
    f32,
    f64,
    i32,
    i64,
    local_table,
    scalar,
    u32,
    u64,
    where,
)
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
        self._slots: dict[
            int, tuple[Table, Table, Table]
        ] = {}  # the state, its steps, and an odd row's value

    def at(self, row: Int, parity: int | None = None) -> Supply:
        """The row is an int32, which must grow from each use to the next.

        A caller that visits every row from 0 may give its `parity`. Slots outside the spec's branches are
        then known to be in step, and need no test.
        """
        region = current().region

        def supply(form: Form, tag: int) -> Any:
            is_in_step = parity is not None and current().region is region
            if tag not in self._slots:
                self._add_slot(form, tag, is_in_step)
            if not is_in_step:
                return self._catching_up(form, tag, row)
            return (
                self._slots[tag][2][0] if parity and form.rows == 2 else self._next(form, tag, row)
            )

        return supply

    def _add_slot(self, form: Form, tag: int, is_seeded: bool) -> None:
        self._slots[tag] = (
            local_table(u64, STATE_WORDS),
            local_table(i32, 1),
            local_table(form.kind, 1),
        )
        with current().builder.goto_block(self._before):
            self._slots[tag][1].store(0, i32(0))
            if is_seeded:
                self._seed(tag)

    def _seed(self, tag: int) -> None:
        _keep(self._slots[tag][0], seeded(self._key, u32(tag), self._start, self._engine))

    def _step(self, tag: int) -> Word:
        word, following = step(*map(self._slots[tag][0].load, range(STATE_WORDS)))
        _keep(self._slots[tag][0], following)
        return word

    def _next(self, form: Form, tag: int, row: Int) -> Any:
        """The value of the engine's next word; for a 32-bit form, that of the even row."""
        word = self._step(tag)
        if form.of_halves is None:
            index = self._start + self._engine + u64(u32(row) * ENGINES)
            return _finished(form, word, self._key, u32(tag), index)
        even, odd = form.of_halves(u32(word), u32(word >> 32))
        self._slots[tag][2].store(0, odd)
        return even

    @scalar
    def _catching_up(self, form: Form, tag: int, row: Int) -> Any:
        steps, odd = self._slots[tag][1:]
        before, value = row >> form.rows - 1, form.kind(0)  # the steps that come before this row's
        if steps[0] <= before:
            if steps[0] == 0:
                self._seed(tag)
            for _ in range(i64(steps[0]), i64(before)):
                self._step(tag)
            steps.store(0, before + 1)
            value = self._next(form, tag, row)
        return where(row & 1 == 0, value, odd[0]) if form.rows == 2 else value


def _keep(state: Table, words: tuple[Word, ...]) -> None:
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
