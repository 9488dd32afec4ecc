"""The slots of edition 2 on the CPU. Each is made a few rows at a time, into a buffer that passes read.

So the engines stay in registers for a while, whatever the spec needs, and the spec's loop has no look-up
and no branch for a ziggurat.
"""

import functools
from typing import Any

from ..language import Int, Table, Word, f64, i64, local_table, minimum, scalar, u32, u64
from ..language.lanes import bitmask, iota, join
from ..language.memory import GROUP, constant_table
from ..language.rare import lowest_bit, out_of_line
from ..language.trace import current
from ..primitives import inscribed
from ..primitives.arithmetic import flip_sign
from ..primitives.tiles import ENGINES, STATE_WORDS, TILE, Form, Supply, remainder, seeded, step
from ..primitives.uniforms import open_open

BUFFERED = 256  # elements; a power of two from the most lanes of any kernel up to a tile
NARROW_GROUP = 16  # engines whose states fit in the registers without AVX-512
# A slot's room, in words: its buffer, its engines, and the position at which those stand.
_STATE, _END = BUFFERED, BUFFERED + STATE_WORDS * ENGINES


class Tiles:
    """Made before a loop whose passes begin at position `first`, and end at or before `stop`."""

    def __init__(self, key: Word, first: Word, stop: Word) -> None:
        self._key, self._first, self._stop = key, first, stop
        self._before = current().builder.block

    def at(self, first: Word, lanes: int) -> Supply:
        return lambda form, tag: self._values(form, u32(tag), first, lanes)

    @scalar
    def _values(self, form: Form, tag: Word, first: Word, lanes: int) -> Any:
        room = local_table(u64, _END + 1)
        with current().builder.goto_block(self._before):
            room.store(_END, self._first & -TILE)  # at the end of a tile, engines count as unseeded
        if i64(first - room[_END]) >= 0:
            refill = functools.partial(_refill, form)
            out_of_line(
                f"refill_{form.name}", None, refill, room, self._key, tag, first, self._stop
            )
        return room.view(form.kind).load(first & BUFFERED - 1, lanes)


@scalar
def _refill(form: Form, room: Table, key: Word, tag: Word, first: Word, stop: Word) -> None:
    """Fill the buffer from the row of `first` to its own end, or to the row of `stop`."""
    span = ENGINES * form.rows
    begin, start = first & -span, first & -TILE
    at = i64(begin & BUFFERED - 1)
    length = minimum(BUFFERED - at, i64(stop - begin) + span - 1 & -span)
    is_new = i64(room[_END] - start) <= 0
    skipped = i64(begin - (start if is_new else room[_END]))
    words = room.view(u32 if form.rows == 2 else u64).shifted(at)
    group = ENGINES if current().avx512 else NARROW_GROUP
    for engine in range(0, i64(ENGINES), group):
        state = room.shifted(_STATE + engine * STATE_WORDS)
        if is_new:
            _store(state, seeded(key, tag, start, u64(engine) + iota(u64, group)))
        engines = tuple(state.load(i * group, group) for i in range(STATE_WORDS))
        for _ in range(0, skipped, span):
            engines = step(*engines)[1]
        for row in range(0, length, span):
            word, engines = step(*engines)
            words.store(row + engine, word)
            if form.rows == 2:
                words.store(row + engine + ENGINES, word >> 32)
        _store(state, engines)
    room.store(_END, begin + u64(length))
    if form.ziggurat is not None:
        _through_the_ziggurat(form, words, length, key, tag, begin)
    elif form.kind.is_float:
        for row in range(0, length, span):
            assert form.of_halves is not None
            even, odd = form.of_halves(words.load(row, ENGINES), words.load(row + ENGINES, ENGINES))
            words.view(form.kind).store(row, even)
            words.view(form.kind).store(row + ENGINES, odd)


def _store(state: Table, engines: tuple[Word, ...]) -> None:
    for i, part in enumerate(engines):
        state.store(i * part.lanes, part)


@scalar
def _through_the_ziggurat(
    form: Form, words: Table, length: Int, key: Word, tag: Word, begin: Word
) -> None:
    """Replace words by their variates. The look-ups come first, in scalar code, as gathers are slow."""
    assert form.ziggurat is not None
    table, widths = (
        constant_table(inscribed.tables_of(form.ziggurat).widths),
        local_table(f64, BUFFERED),
    )
    for first in range(0, length, GROUP):
        widths.store(
            first, join([table[inscribed.place_of(words[first + j])] for j in range(GROUP)])
        )
    for row in range(0, length, ENGINES):
        word, width = words.load(row, ENGINES), widths.load(row, ENGINES)
        x, left = open_open(word) * width, bitmask(width == 0)
        words.view(f64).store(row, flip_sign(x, word) if form.signed else x)
        while left != 0:
            at, left = row + lowest_bit(left), left & left - 1
            found = remainder(form.ziggurat, key, tag, begin + u64(at))
            words[at] |= found.view(u64)  # it holds a zero with the sign
