"""Branches and loops on run-time conditions.

A uniform condition becomes a jump. A varying one runs its body for all lanes, keeps the results
of the lanes concerned, and jumps over the body when there are none.

The state that flows through is a dict of variables; each holds a value, a literal, or a tuple of
them.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from .lanes import any_lane
from .operations import rebuild, where
from .trace import current
from .values import Value, i64, spread, typed, unify

State = dict[str, Any]


def _map(function: Callable[..., Any], first: Any, *others: Any) -> Any:
    if isinstance(first, tuple):
        return rebuild(first, [_map(function, *row) for row in zip(first, *others, strict=True)])
    return function(first, *others)


def _is_number(x: Any) -> bool:
    return isinstance(x, Value | int | float)


def _running(condition: Value) -> Value:
    mask = current().mask
    return condition if mask is None else where(mask, condition, False)


@contextmanager
def _region(mask: Value | None, *iteration: Value) -> Iterator[None]:
    trace = current()
    outer = trace.mask, trace.iterations, trace.region
    trace.mask, trace.iterations, trace.region = mask, trace.iterations + iteration, object()
    try:
        yield
    finally:
        trace.mask, trace.iterations, trace.region = outer


@contextmanager
def only(mask: Value | None) -> Iterator[None]:
    """Trace code whose results matter only in these lanes. The others cause no branch to be taken."""
    with _region(current().mask if mask is None else _running(mask)):
        yield


def _jump(condition: Value, yes: Callable[[], State], no: Callable[[], State]) -> State:
    builder = current().builder
    blocks = [builder.append_basic_block() for _ in range(3)]
    builder.cbranch(condition.ir, blocks[1], blocks[0])
    states, ends = [], []
    for block, side in zip(blocks, (no, yes)):
        builder.position_at_end(block)
        with _region(current().mask):
            states.append(side())
        ends.append(builder.block)

    def merge(*pair: Any) -> Any:
        if pair[0] is pair[1] or not _is_number(pair[1]):
            return pair[1]
        lanes = max(getattr(x, "lanes", 1) for x in pair)
        kind = typed(next((x for x in pair if isinstance(x, Value)), pair[0])).kind
        incoming = []
        for x, end in zip(pair, ends):
            builder.position_at_end(end)
            incoming.append(unify(kind(0), x, lanes=lanes)[1])
        builder.position_at_end(blocks[2])
        phi = builder.phi(incoming[0].ir.type)
        for x, end in zip(incoming, ends):
            phi.add_incoming(x.ir, end)
        return Value(phi, kind)

    merged = {n: _map(merge, x, states[1][n]) for n, x in states[0].items() if n in states[1]}
    for end in ends:
        builder.position_at_end(end)
        builder.branch(blocks[2])
    builder.position_at_end(blocks[2])
    return merged


def branch(condition: Value, yes: Callable[[], State], no: Callable[[], State]) -> State:
    """The variables that both sides define. `no` is traced first, whatever the condition."""
    if condition.lanes == 1:
        return _jump(condition, yes, no)
    taken, passed = _running(condition), _running(~condition)
    otherwise = _unless_idle(passed, no)

    def blend() -> State:
        with _region(taken):
            state = yes()
        return {n: where(condition, x, otherwise[n]) for n, x in state.items() if n in otherwise}

    return _jump(any_lane(taken), blend, lambda: otherwise)


def _unless_idle(mask: Value, side: Callable[[], State]) -> State:
    """Run `side` if a lane needs it. If none does, what it would have computed is zero."""
    builder = current().builder
    start, body, after = builder.block, builder.append_basic_block(), builder.append_basic_block()
    builder.cbranch(any_lane(mask).ir, body, after)
    builder.position_at_end(body)
    older = set(builder.function.blocks) - {body}
    with _region(mask):
        state = side()
    end = builder.block
    builder.branch(after)
    builder.position_at_end(after)

    def export(x: Any) -> Any:
        block = getattr(getattr(x, "ir", None), "parent", None)
        if block is None or block in older or block is builder.function:
            return x
        phi = builder.phi(x.ir.type)
        phi.add_incoming(x.ir, end)
        phi.add_incoming(x.ir.type(None), start)
        return Value(phi, x.kind)

    return {name: _map(export, x) for name, x in state.items()}


def loop(
    state: State, test: Callable[[State, Value], Any], body: Callable[[State, Value], State]
) -> State:
    """Run `body` while `test` holds. Both also get the number of passes made so far."""
    trace = current()
    builder = trace.builder
    state = {n: _map(lambda x: typed(x) if _is_number(x) else x, x) for n, x in state.items()}
    while True:
        # A variable that starts uniform may turn out to vary. Then widen it and trace again.
        start, blocks, counters = builder.block, len(builder.function.blocks), dict(trace.counters)
        result, lanes = _trace_loop(state, test, body)
        if result is not None:
            return result
        del builder.function.blocks[blocks:]
        start.instructions.pop()
        start.terminator = None
        builder.position_at_end(start)
        trace.counters = counters
        state = {
            name: _map(lambda x, n: spread(x, n) if n > 1 else x, x, lanes[name])
            for name, x in state.items()
        }


def _trace_loop(
    state: State, test: Callable[[State, Value], Any], body: Callable[[State, Value], State]
) -> tuple[State | None, State]:
    """The final state, or None if a variable must be widened; and the lanes each one needs."""
    builder = current().builder
    start = builder.block
    head, inside, after = (builder.append_basic_block() for _ in range(3))
    builder.branch(head)
    builder.position_at_end(head)

    def enter(x: Any) -> Any:
        if not isinstance(x, Value):
            return x
        phi = builder.phi(x.ir.type)
        phi.add_incoming(x.ir, start)
        return Value(phi, x.kind)

    passes = enter(i64(0))
    carried = {name: _map(enter, x) for name, x in state.items()}
    condition = typed(test(carried, passes))
    varying = condition.lanes > 1
    mask = _running(condition) if varying else current().mask
    builder.cbranch((any_lane(mask) if varying else condition).ir, inside, after)
    builder.position_at_end(inside)
    with _region(mask, passes):
        updated = body(carried, passes)
    narrow = []

    def close(old: Any, new: Any) -> int:
        if not isinstance(old, Value):
            return 1
        new = where(mask, new, old) if varying else unify(old, new)[1]
        if new.lanes != old.lanes:
            narrow.append(old)
        old.ir.add_incoming(new.ir, builder.block)
        return new.lanes

    lanes = {name: _map(close, x, updated[name]) for name, x in carried.items()}
    passes.ir.add_incoming((passes + 1).ir, builder.block)
    builder.branch(head)
    builder.position_at_end(after)
    return None if narrow else carried, lanes
