"""The control flow of a trial's kernel: which block runs next, and for which lanes.

`plan` describes the scheme. With one lane nothing varies or waits, so the same code gives plain
jumps, which is what a CUDA thread runs.
"""

from typing import Any

from ...language import (
    Flag,
    Int,
    Table,
    Value,
    Word,
    boolean,
    i64,
    local_table,
    minimum,
    u32,
    u64,
    where,
)
from ...language.lanes import count_ones, iota
from ...language.trace import call, current
from ...language.values import spread
from ..graph import Block, Step, Variable
from ..ordering import live_on_exit
from . import interface
from .interface import Arguments
from .masks import across, bits_of, flags_of, lowest, spilled
from .plan import LanePlan
from .steps import Steps, from_word


class _Cell:
    """A value that changes, which LLVM moves into registers. Varying flags are kept as bits."""

    def __init__(self, kind: Any, lanes: int = 1) -> None:
        self._kind, self._lanes, self._packed = kind, lanes, kind == boolean and lanes > 1
        self._table = local_table(u64 if kind == boolean else kind, 1 if self._packed else lanes)
        self.clear()

    def get(self) -> Any:
        if self._packed:
            return flags_of(self._table.load(0), self._lanes)
        return self._kind(self._table.load(0, self._lanes))

    def set(self, x: Any) -> None:
        x = self._kind(x)
        self._table.store(0, bits_of(x, self._lanes) if self._packed else spread(x, self._lanes))

    def clear(self) -> None:
        self.set(0)


class TrialKernel:
    """Traces the kernel. `thread` is a CUDA thread's number and the number of threads."""

    def __init__(
        self, plan: LanePlan, given: Arguments, thread: tuple[Int, Int] | None = None
    ) -> None:
        self._plan, self._graph, self._given, self._lanes = plan, plan.graph, given, plan.lanes
        self._builder, self._polls = current().builder, thread is None
        self._everyone, thread = u64(2**plan.lanes - 1), thread or (i64(0), i64(1))
        new = self._builder.append_basic_block
        self._failed, self._done = new(), new()
        place = self._start_a_cell(thread)
        crossing = set().union(*plan.live)
        crossing -= self._inputs.keys()
        written = (x for step in self._graph.steps() for x in step.outputs if x in crossing)
        self._cells = {x: _Cell(x.kind, self._lanes_of(x)) for x in dict.fromkeys(written)}
        self._pending = [_Cell(u64) for _ in self._graph.blocks]  # the lanes that are at each block
        self._row, self._details = _Cell(i64, plan.lanes), _Cell(i64, plan.lanes)
        self._next, self._genuine, self._idled = _Cell(i64), _Cell(u64), _Cell(i64)
        self._code, self._culprits = _Cell(i64), _Cell(u64)
        self._next.set(place)
        self._labels, self._dealer = [new() for _ in self._graph.blocks], new()
        self._builder.branch(self._dealer)
        self._deal()
        for n, block in enumerate(self._graph.blocks):
            self._block(n, block)
        self._write_report()
        self._builder.position_at_end(self._done)

    def _start_a_cell(self, thread: tuple[Int, Int]) -> Int:
        """Read its inputs, and compute what all its trials share. The result is this thread's first row."""
        given, graph, (number, threads) = self._given, self._graph, thread
        teams, size, team = i64(1), i64(1), i64(0)
        if not self._polls:
            teams, size = given.teams, i64(u32(threads) // u32(given.teams))
            team = i64(u32(number) // u32(size))
        self._stride, following = size * self._lanes, _Cell(i64)
        following.set(where(team < teams, team, given.cells))
        self._builder.branch(start := self._builder.append_basic_block())
        self._builder.position_at_end(start)
        self._next_cell, cell = start, following.get()
        self._unless(cell < given.cells, self._done)
        following.set(cell + teams)
        own = given._replace(out=given.out.shifted(cell * given.plane * graph.planes))
        self.steps = Steps(graph, own, self._lanes, thread, self._report)
        self.steps.consecutive = not self._plan.refilled
        words = given.inputs.shifted(cell * len(graph.inputs))
        self._inputs = {x: from_word(x.kind, words[at]) for at, x in enumerate(graph.inputs)}
        for step in self._plan.shared:
            self._run_step(step, self._inputs)
        return number - team * size

    def _lanes_of(self, variable: Variable) -> int:
        return self._lanes if variable in self._plan.varying else 1

    def _unless(self, condition: Flag, label: Any, weights: list[int] | None = None) -> None:
        """Go on if the condition holds, and else jump."""
        following = self._builder.append_basic_block()
        jump = self._builder.cbranch(condition.ir, following, label)
        if weights:
            jump.set_weights(weights)
        self._builder.position_at_end(following)

    def _first_of(self, places: set[int]) -> Any:
        return self._labels[min(places)] if places else self._dealer

    def _deal(self) -> None:
        """Give new trials to the lanes that have none, or end the cell."""
        self._builder.position_at_end(self._dealer)
        first, count, lanes = self._next.get(), self._given.count, self._lanes
        if not self._plan.refilled:
            self._unless(first < count, self._next_cell)
            self._poll()
            rows = first + iota(i64, lanes)  # past the end, lanes repeat the last trial
            self._row.set(rows if lanes == 1 else minimum(rows, count - 1))
            self._genuine.set(bits_of(rows < count, lanes))
            self._pending[0].set(self._everyone)
            self._next.set(first + self._stride)
        else:
            busy = self._pending[self._plan.refilled.start].get()
            self._unless((first < count) | (busy != 0), self._next_cell)
            self._poll()
            free = busy ^ self._everyone
            earlier = free & across([2**lane - 1 for lane in range(lanes)])
            ranks = call(f"llvm.ctpop.v{lanes}i64", earlier.ir.type, earlier.ir)
            rows = Value(ranks, i64) + first
            starting = free & bits_of(rows < count, lanes)
            self._row.set(where(flags_of(starting, lanes), rows, self._row.get()))
            self._genuine.set(self._everyone)
            self._pending[0].set(starting)
            self._next.set(first + i64(count_ones(starting)))
            self._idled.clear()
        self._builder.branch(self._labels[0])

    def _poll(self) -> None:
        if self._polls:
            flag = self._builder.load_atomic(self._given.stop.pointer, "monotonic", 8)
            self._report(Value(flag, i64) != 0, interface.STOPPED, i64(0), everywhere=True)

    def _report(self, wrong: Flag, code: int, detail: Int, everywhere: bool = False) -> None:
        """A uniform flag needs no mask, as a step that can fail runs only if some lane is in it."""
        culprits = self._everyone if everywhere else self._here
        if wrong.lanes > 1:
            culprits &= bits_of(wrong, self._lanes)
            wrong = culprits != 0
        failing = self._builder.append_basic_block()
        self._unless(~wrong, failing, [1000, 1])
        with self._builder.goto_block(failing):
            self._code.set(code)
            self._culprits.set(culprits)
            self._details.set(detail)
            self._builder.branch(self._failed)

    def _write_report(self) -> None:
        self._builder.position_at_end(self._failed)
        row, detail = self._row.get(), self._details.get()
        if self._lanes > 1:
            lane = lowest(self._culprits.get())
            row, detail = (spilled(x, self._lanes).load(lane) for x in (row, detail))
        status: Table = self._given.status
        status.store(interface.DETAIL, detail)
        status.store(interface.REPORT, self._code.get() << interface.ROW_BITS | row)
        self._builder.branch(self._done)

    def _block(self, n: int, block: Block) -> None:
        plan, trace = self._plan, current()
        self._builder.position_at_end(self._labels[n])
        if any(n == loop.start for loop in plan.loops):
            self._forget_all_but(plan.live[n] | plan.kept_for_others(n))
        self._here = self._everyone if plan.runs_all_lanes(n) else self._pending[n].get()
        self._pending[n].clear()
        unconditional = plan.is_unconditional(n)
        if not plan.runs_all_lanes(n) and not unconditional:
            self._unless(self._here != 0, self._first_of(plan.waiting[n]))
        trace.mask = mask = None if plan.runs_all_lanes(n) else flags_of(self._here, self._lanes)
        self.steps.row, self.steps.running = self._row.get(), self._here & self._genuine.get()
        values = self._run_steps(block)
        condition = block.condition and self._read(block.condition, values)
        blended, leaving = plan.blended(n), live_on_exit(block, plan.live)
        for variable in (x for x in values if x in leaving):
            cell, x = self._cells[variable], values[variable]
            cell.set(where(mask, x, cell.get()) if variable in blended or unconditional else x)
        trace.mask = None
        self._leave(n, block, condition)

    def _forget_all_but(self, needed: set[Variable]) -> None:
        """LLVM cannot see that a skipped block's results go unread, and would carry them around."""
        for variable, cell in self._cells.items():
            if variable not in needed and variable in self._plan.varying:
                cell.clear()

    def _read(self, variable: Variable, values: dict[Variable, Value]) -> Any:
        if variable.constant is not None:
            return variable.kind(variable.constant)
        for known in values, self._inputs:
            if variable in known:
                return known[variable]
        return self._cells[variable].get()

    def _run_step(self, step: Step, values: dict[Variable, Value]) -> None:
        results = self.steps.run(step, [self._read(x, values) for x in step.inputs])
        for variable, x in zip(step.outputs, results, strict=True):
            values[variable] = spread(variable.kind(x), self._lanes_of(variable))

    def _run_steps(self, block: Block) -> dict[Variable, Value]:
        values: dict[Variable, Value] = {}
        for step in self._plan.own_steps(block):
            self._run_step(step, values)
        return values

    def _send(self, target: int, lanes: Word) -> None:
        self._pending[target].set(self._pending[target].get() | lanes)

    def _leave(self, n: int, block: Block, condition: Flag) -> None:
        waiting, here = self._plan.waiting[n], self._here
        if self._plan.diverges(block):
            taking = bits_of(condition, self._lanes)
            self._send(block.targets[0], here & taking)
            self._send(block.targets[1], here & ~taking)
            self._builder.branch(self._first_of(waiting.union(block.targets)))
            return
        if not block.targets:
            self._builder.branch(self._first_of(waiting))
            return
        ways = [self._builder.append_basic_block() for _ in block.targets]
        if len(ways) == 2:
            self._builder.cbranch(condition.ir, *ways)
        else:
            self._builder.branch(ways[0])
        for way, target in zip(ways, block.targets):
            self._builder.position_at_end(way)
            self._send(target, here)
            if target <= n:
                self._poll()
            if self._plan.refilled and n == self._plan.refilled[-1]:
                self._idled.set(self._idled.get() + self._lanes - i64(count_ones(here)))
                patient = self._idled.get() < self._plan.patience()
                self._unless(
                    patient | (self._next.get() >= self._given.count), self._first_of(waiting)
                )
            self._builder.branch(self._first_of(waiting | {target}))
