"""A stream in each lane, with the values that a stream has on its own."""

from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir

from ...cpu import jit
from ...engine import WORDS, LaneState, Xoshiro
from ...language import (
    Flag,
    Int,
    Pointer,
    Real,
    Table,
    Value,
    Word,
    f64,
    local_table,
    scalar,
    u64,
)
from ...language.lanes import bitmask
from ...language.trace import current
from ...primitives import ziggurat
from ...primitives.arithmetic import flip_sign
from ...primitives.coefficients import EXPONENTIAL_EDGES, NORMAL_EDGES
from .masks import for_each_lane, spilled

Attempt = Callable[..., tuple[Real, Flag]]


class _Column:
    """One lane's words, in a table that holds each word for all lanes."""

    def __init__(self, table: Table, lanes: int) -> None:
        self._table, self._lanes = table, lanes

    def __getitem__(self, index: int) -> Word:
        return self._table[index * self._lanes]

    def __setitem__(self, index: int, word: Word) -> None:
        self._table[index * self._lanes] = word


@scalar
def _finished(source: Xoshiro, attempt: Attempt, word: Word) -> Real:
    x, accepted = attempt(source, word)
    while not accepted:
        x, accepted = attempt(source)
    return x


def _finisher(attempt: Attempt, lanes: int) -> ir.Function:
    """A function that completes one lane's draw, given its column of the state and its first word."""
    module, name = current().builder.module, f"finish_{attempt.__name__}"
    if name not in module.globals:
        signature = ir.FunctionType(f64.llvm(), [Pointer(u64).llvm(), u64.llvm()])
        function = ir.Function(module, signature, name)
        function.linkage = "internal"
        function.attributes.add("noinline")
        with jit.defining(function) as builder:
            source = Xoshiro(_Column(Table(function.args[0], u64), lanes), f64)
            builder.ret(_finished(source, attempt, Value(function.args[1], u64)).ir)
    return module.globals[name]


class LaneXoshiro(Xoshiro):
    """Its ziggurats test all lanes at once, and finish the few that fail in scalar code."""

    state: LaneState

    def _ziggurat(self, attempt: Attempt, edges: Sequence[float], signed: bool) -> Real:
        trace, word = current(), self.bits(u64)
        mask, trace.mask = trace.mask, None  # any word gives a layer, so idle lanes may look it up
        _, x, _, inner = ziggurat.place(word, edges)
        trace.mask, failed = mask, bitmask(x >= inner if mask is None else (x >= inner) & mask)
        result, lanes = spilled(flip_sign(x, word) if signed else x, x.lanes), x.lanes
        with trace.builder.if_then((failed != 0).ir, likely=False):
            state, words = local_table(u64, WORDS * lanes), spilled(word, lanes)
            values = spilled(result.load(0, lanes), lanes)
            for index in range(WORDS):
                state.store(index * lanes, self.state[index])

            def finish(lane: Int) -> None:
                arguments = [state.shifted(lane).pointer, words.load(lane).ir]
                values.store(
                    lane, Value(trace.builder.call(_finisher(attempt, lanes), arguments), f64)
                )

            for_each_lane(failed, finish)
            for index in range(WORDS):
                self.state.replace(index, state.load(index * lanes, lanes))
            result.store(0, values.load(0, lanes))
        return result.load(0, lanes)

    def normal(self) -> Any:
        return self._ziggurat(ziggurat.normal, NORMAL_EDGES, signed=True)

    def exponential(self) -> Any:
        return self._ziggurat(ziggurat.exponential, EXPONENTIAL_EDGES, signed=False)
