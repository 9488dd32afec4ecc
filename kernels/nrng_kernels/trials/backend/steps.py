"""The code of each kind of step, for the lanes that are running."""

from collections.abc import Callable
from typing import Any

from ... import engine
from ...engine import LaneState
from ...language import (
    Flag,
    Int,
    Kind,
    Table,
    Value,
    Word,
    boolean,
    f64,
    i64,
    kind_of,
    scalar,
    u64,
    where,
)
from ...language.lanes import interleave, iota, split
from ...language.trace import current
from ...language.values import spread
from ...streams import designs, draw
from ...streams.forms import Packed, form
from .. import numbers, scores
from ..graph import Failure, Graph, Site, Step
from ..outcome import MOST_UNKNOWN
from . import interface
from .interface import Arguments
from .lane_streams import LaneXoshiro
from .masks import for_each_lane, spilled

Report = Callable[[Flag, int, Int], None]  # ends the kernel with a code and a detail, if flagged
WIDEST_VECTOR_STORE = 4  # components; wider outcomes are written lane by lane


def _as_word(x: Value) -> Value:
    """Any number in 8 bytes, as local arrays and outcomes hold it."""
    return f64(x).view(i64) if x.kind.is_float else i64(x)


def from_word(kind: Kind, word: Value) -> Value:
    return kind(word.view(f64) if kind.is_float else word)


class Steps:
    """Each operation of `graph` that is not on numbers is a method here, from inputs to outputs.

    The kernel keeps `row` and `running` up to date.
    """

    row: Int  # of each lane's trial
    running: (
        Word  # the lanes that are in this block, without those that only repeat another's trial
    )
    consecutive: bool  # whether lane i has the row after that of lane i - 1

    def __init__(
        self, graph: Graph, given: Arguments, lanes: int, thread: tuple[Int, Int], report: Report
    ) -> None:
        self._graph, self._given, self._lanes, self._report = graph, given, lanes, report
        self._thread, self._threads = thread
        self._numbers = {step: number for number, step in enumerate(graph.steps())}
        self.failures: dict[int, tuple[Failure, Site | None]] = {}

    def run(self, step: Step, inputs: list[Value]) -> tuple[Value, ...]:
        self._step, self._tested = step, 0
        if step.operation in numbers.OPERATIONS:
            return numbers.apply(step.operation, self._refuse, *inputs)
        results = getattr(self, f"_{step.operation}")(*inputs)
        return () if results is None else results if isinstance(results, tuple) else (results,)

    def _fail(self, wrong: Flag, failure: Failure) -> None:
        code = interface.failure_code(self._numbers[self._step], self._tested)
        self.failures[code], self._tested = (failure, self._step.site), self._tested + 1
        self._report(wrong, code, i64(0))

    def _refuse(self, wrong: Flag, error: type[Exception], message: str) -> None:
        self._fail(wrong, Failure(error, (message,)))

    def _copy(self, *sources: Value) -> tuple[Value, ...]:
        return sources

    def _cast(self, x: Value) -> Value:
        return numbers.convert(self._step.outputs[0].kind, x)

    def _require(self, holds: Flag) -> None:
        self._fail(~holds, self._step.detail)

    def _start(self) -> tuple[Value, ...]:
        given, words = self._given, dict[int, Word]()
        number = u64(self.row) + given.first
        key, design = given.key, self._graph.design
        if self._step.detail:
            key, design = key + engine.SECOND_KEY, "iid"
        designs.seed(words, design, key, number, given.directions, given.first >> 32)
        return tuple(words[index] for index in range(len(self._step.outputs)))

    def _draw(self, *inputs: Value) -> tuple[Value, ...]:
        method, option, places, count = self._step.detail
        given = self._given

        def argument(place: Any) -> Any:
            if isinstance(place, Packed):
                return Packed(place.spec, Table.at_address(inputs[place.data], f64))
            if isinstance(place, tuple):
                return tuple(map(argument, place))
            return None if place is None else inputs[place]

        def refuse(number: int, wrong: Flag) -> None:
            error, message = draw.faults(spec)[number]
            self._refuse(wrong, error, f"{method}: {message}")

        spec, values = form(method, option, *argument(places))
        words, design = (
            list(inputs[len(inputs) - count :]),
            self._graph.design if count > engine.WORDS else "iid",
        )
        if design != "iid":  # these are the same in every lane
            words[designs.KEY], words[designs.DIRECTIONS] = given.key, given.directions
        state, kind = LaneState(words), kind_of(spec.results[0])
        stream = (LaneXoshiro if self._lanes > 1 else engine.Xoshiro)(state, kind)
        sample = draw.settled(stream, design, spec, draw.checked(spec, values, refuse)[0])
        return *sample, *(state[index] for index in range(count))

    def _each(self, address: Int) -> Value:
        return self._read(address, self.row)

    def _read(self, address: Int, offset: Int, kind: Kind | None = None) -> Value:
        kind = kind or self._step.outputs[0].kind
        if address.lanes > 1:  # lanes read different arrays, so count from one that all can read
            origin = self._given.status.address()
            address, offset = (
                origin,
                offset + (address - origin >> kind.dtype.itemsize.bit_length() - 1),
            )
        return Table.at_address(address, kind)[offset]

    def _reserve(self, size: Int) -> None:
        self._report(size > self._given.room, interface.NEEDS_ROOM, size)

    def _place(self, *taken: Int) -> Int:
        """One of the step's slots must be free, as it has one more than there are roots in use."""
        (size, first), room = self._step.detail, self._given.room
        roots = [
            room * (first + k) + self._graph.fixed if size is None else i64(first + k * size)
            for k in range(len(taken) + 1)
        ]
        chosen = roots.pop()
        for root in roots:
            free = boolean(True)
            for other in taken:
                free &= other != root
            chosen = where(free, root, chosen)
        return chosen

    def _cell(self, element: Int, layer: int | None) -> Int:
        """Where a local element is for the first lane. Neighbouring lanes or threads follow it."""
        if layer:
            element += layer * (self._graph.fixed + self._graph.slots * self._given.room)
        return element * (self._threads * self._lanes) + self._thread

    def _load(self, root: Int, offset: Int) -> Value:
        cell, workspace = self._cell(root + offset, self._step.detail), self._given.workspace
        if cell.lanes == 1:
            word = workspace.load(cell, self._lanes)
        else:
            word = workspace[cell + iota(i64, self._lanes)]
        return from_word(self._step.outputs[0].kind, word)

    def _store(self, root: Int, offset: Int, x: Value) -> None:
        cell, workspace, mask = (
            self._cell(root + offset, self._step.detail),
            self._given.workspace,
            current().mask,
        )
        word = spread(_as_word(x), self._lanes)
        if cell.lanes > 1:
            self._scatter(workspace, cell + iota(i64, self._lanes), word)
        else:
            old = None if mask is None else workspace.load(cell, self._lanes)
            workspace.store(cell, word if mask is None else where(mask, word, old))

    def _scatter(self, table: Table, places: Int, words: Int) -> None:
        """Idle lanes write to the spare word, so that no lane needs a branch."""
        trace, spare = current(), self._given.status.shifted(interface.SPARE).address()
        mask, trace.mask = trace.mask, None
        table[places if mask is None else where(mask, places, spare - table.address() >> 3)] = words
        trace.mask = mask

    def _score(self, number: Int, weight: Value) -> None:
        given = self._given
        rows, bins, weights = (self._by_lane(x) for x in (self.row, number, weight))

        def full(flag: Flag) -> None:
            self._report(flag, interface.NEEDS_ENTRIES, i64(0))

        def add(lane: Int) -> None:
            row = given.scores.shifted(rows(lane) * scores.row_length(given.capacity))
            index = given.index.shifted((self._thread + lane) * given.places)
            scores.add(row, given.capacity, index, given.places, bins(lane), weights(lane), full)

        self._for_each_lane(add)

    def _by_lane(self, x: Value) -> Callable[[Int], Value]:
        return spilled(x, self._lanes).load if x.lanes > 1 else lambda lane: x

    def _for_each_lane(self, action: Callable[[Int], None]) -> None:
        if self._lanes == 1:
            action(i64(0))
        else:
            for_each_lane(self.running, action)

    def _measure(self, length: Int, expected: Int) -> None:
        detail = length * MOST_UNKNOWN + self._step.detail
        self._report(length != expected, interface.OTHER_WIDTH, detail)

    def _likelihood(self, probability: Value) -> None:
        pass

    def _finish(self, *outcome: Value) -> None:
        out, width = (
            self._given.out.shifted(self._step.detail.plane * self._given.plane),
            len(outcome),
        )
        if self._graph.outcome.form == "array":
            return self._finish_array(out, *outcome)
        words = [spread(_as_word(x), self._lanes) for x in outcome]
        if self._lanes > 1 and self.consecutive and width <= WIDEST_VECTOR_STORE:
            self._finish_together(out, words)
        else:
            for j, word in enumerate(words):
                self._scatter(out, self.row * width + j, word)

    @scalar
    def _finish_together(self, out: Table, words: list[Value]) -> None:
        width = len(words)
        if self.running == 2**self._lanes - 1:
            out.store(split(self.row)[0] * width, interleave(*words))
        else:
            for j in range(width):
                self._scatter(out, self.row * width + j, words[j])

    def _finish_array(self, out: Table, *source: Value) -> None:
        given, (kind, is_local, _, layer) = self._given, self._step.detail
        row, first, *others = (self._by_lane(x) for x in (self.row, *source))

        def word(lane: Int, j: Int) -> Value:
            if kind is None:
                return _as_word(first(lane))
            at = others[0](lane) + j * others[1](lane)
            if is_local:
                return given.workspace.load(self._cell(first(lane) + at, layer) + lane)
            return _as_word(self._read(first(lane), at, kind))

        @scalar
        def write(lane: Int) -> None:
            for j in range(given.width):
                out.store(row(lane) * given.width + j, word(lane, j))

        self._for_each_lane(write)
