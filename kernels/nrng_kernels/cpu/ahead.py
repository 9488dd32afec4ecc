"""Computes each pass's Philox blocks during the pass before, between its slow instructions.

Divisions, roots and table look-ups leave the vector units idle. The processor looks too short a way
ahead to fill that time by itself, so the work is interleaved here.
"""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ..language import Table, Value, Word, local_table, u64
from ..language.trace import current
from ..primitives.counters import Block

Blocks = Callable[[Word], Block]
REGISTER = 512  # bits


class Ahead:
    """Made before a loop whose passes begin at `first` and go on in steps of `lanes`."""

    def __init__(self, first: Word, lanes: int) -> None:
        self._first, self._lanes, self._before = first, lanes, current().builder.block
        self._owed: deque[tuple[Any, float]] = deque()  # instructions of LLVM, with their costs
        self._region: object = None

    @contextmanager
    def one_pass(self) -> Iterator[None]:
        trace = current()
        self._region, trace.overlap = trace.region, self
        yield
        self.meanwhile(float("inf"))
        trace.overlap = None

    def fetch(self, blocks: Blocks, first: Word) -> Block:
        builder = current().builder
        if current().region is not self._region:  # in a branch or a loop, which may not run
            return blocks(first)
        room = local_table(u64, 2 * self._lanes)
        with builder.goto_block(self._before):
            count = _keep(room, blocks, self._first)
            room.expose()
        block, written = (room.load(0, count), room.load(count, count)), builder.block.instructions
        start = len(written)
        _keep(room, blocks, first + self._lanes)
        for x in written[start:]:  # with each product go a shift and an exclusive or
            product = x.opname == "mul" and hasattr(x.type, "count")
            self._owed.append((x, 3 * count * 64 / REGISTER * product))
        del written[start:]
        builder.position_at_end(builder.block)
        return block

    def slowly(self, operation: Callable[..., Value], cost: int, *operands: Value) -> Value:
        """A register at a time. It goes through the stack, or LLVM would regroup them."""
        kind, lanes = operands[0].kind, operands[0].lanes
        step = REGISTER // kind.bits
        if lanes <= step or not self._owed or current().region is not self._region:
            return operation(*operands)
        room = local_table(kind, lanes * len(operands))
        for i, x in enumerate(operands):
            room.store(i * lanes, x)
        for start in range(0, lanes, step):
            room.expose()
            pieces = (room.load(i * lanes + start, step) for i in range(len(operands)))
            room.store(start, operation(*pieces))
            self.meanwhile(cost)
        room.expose()
        return room.load(0, lanes)

    def meanwhile(self, amount: float) -> None:
        """Emit about so many vector instructions of what is owed."""
        builder = current().builder
        while amount > 0 and self._owed and current().region is self._region:
            instruction, cost = self._owed.popleft()
            instruction.parent, amount = builder.block, amount - cost
            builder.block.instructions.append(instruction)
        builder.position_at_end(builder.block)


def _keep(room: Table, blocks: Blocks, first: Word) -> int:
    low, high = blocks(first)
    room.store(0, low)
    room.store(low.lanes, high)
    return low.lanes
