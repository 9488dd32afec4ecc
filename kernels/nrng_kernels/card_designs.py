"""Stratified and Sobol samples on a card, with the values that the host gives.

Their random order is the outcome of Fisher and Yates' swaps, found in parallel. Step i takes what lies at its
target: the target's own number, unless an earlier step had the same target and left there what it displaced.
What step j displaces is j, unless an earlier step had j as its target, and so on back. So one kernel lists
the steps of each target, and another follows those lists. Lists and chains have logarithmic length.
"""

from typing import Any

from .batch import Batch
from .cuda import devices
from .cuda.tasks import ANY_ARRAY, kernel
from .language import (
    Int,
    Pointer,
    Real,
    Table,
    Value,
    Word,
    f64,
    i32,
    i64,
    minimum,
    passes,
    scalar,
    u64,
    where,
)
from .language.trace import current
from .primitives.arithmetic import confine_below
from .spec import Spec, Variant
from .specs.integers import swap_target
from .specs.quantile_table import at_probability
from .specs.uniform import RANDOM
from .tables.quantile_lookup import prepare

MOST_STEPS = 2**31 - 2  # as lists hold 32-bit numbers
SOBOL_BITS = 52
BELOW_ONE = 1 - 2.0**-53
_SHORT, _INTEGERS, _FLOATS = Pointer(i32), Pointer(i64), Pointer(f64)


@scalar
def _drawn(spec: Spec, key: Word, position: Word, offset: Int, *parameters: Any) -> Any:
    """The sample at this offset of a call that starts at the position. Nothing is written to its `out`."""
    variant = Variant(spec, spec.results[0], (False,) * len(parameters))
    nowhere = Table.at_address(u64(0), i64 if variant.result == "int64" else f64)
    batch = Batch(variant, (key, position, offset + 1, nowhere, i64(1), nowhere, *parameters))
    components, accepted = batch.first_attempts(offset, 1)
    if batch.rejects:
        while not accepted:
            components, accepted = batch.retry(offset, passes())
    return components[0]


def _exchanged(table: Table, at: Int, x: Value) -> Value:
    """Store x, and return what was there, as one step."""
    old = current().builder.atomic_rmw("xchg", table.shifted(at).pointer, x.ir, "monotonic")
    return Value(old, x.kind)


@kernel(_SHORT, u64, u64, i64, i64)
def _list_steps(step: Int, links: Table, key: Word, position: Word, count: Int, rows: Int) -> None:
    """`links` starts as zeros. At 2 t it gets 1 more than a step of target t, and at 2 j + 1 the same for the
    step after j in that list."""
    target = _drawn(swap_target, key, position, step, i64(0), count, rows)
    if target != step:
        links[2 * step + 1] = _exchanged(links, 2 * target, i32(step + 1))


@scalar
def _latest(links: Table, target: Int, before: Int) -> Int:
    """The last step before this one that has the target, or -1."""
    found, step = i64(-1), i64(links[2 * target]) - 1
    while step >= 0:
        found = step if step < before and step > found else found
        step = i64(links[2 * step + 1]) - 1
    return found


@kernel(_SHORT, u64, u64, i64, i64, _SHORT)
def _follow_lists(
    step: Int, links: Table, key: Word, position: Word, count: Int, rows: Int, order: Table
) -> None:
    item = _drawn(swap_target, key, position, step, i64(0), count, rows)
    earlier = _latest(links, item, step)
    while earlier >= 0:
        item, earlier = earlier, _latest(links, earlier, earlier)
    order[step % count * rows + step // count] = item % count


def orders(key: int, position: int, count: int, rows: int) -> Any:
    """So many random orders of `count` points, as the columns of a flat array."""
    cupy, steps = devices.cupy(), count * rows
    order, links = cupy.empty(steps, "int32"), cupy.zeros(2 * steps, "int32")
    _list_steps(steps, links, key, position, count, rows)
    _follow_lists(steps, links, key, position, count, rows, order)
    return order


@scalar
def _store(out: Table, at: Int, u: Real, is_uniform: Int, table: Table) -> None:
    """The uniform itself, or its quantile."""
    if is_uniform != 0:
        out[at] = u
    else:
        q = prepare(table)
        x = at_probability(q, u, i64(0))
        out[at] = x if out.kind == f64 else confine_below(out.kind, x, q.low, q.high)


@kernel(ANY_ARRAY, i64, _SHORT, u64, u64, i64, i64, _FLOATS)
def stratified(
    at: Int, out: Table, start: Int, order: Table, key: Word, position: Word, points: Int,
    is_uniform: Int, table: Table,
) -> None:  # fmt: skip
    """The samples from `start` on."""
    within = _drawn(RANDOM["(0,1)"], key, position, start + at)
    u = minimum((f64(order[start + at]) + within) / f64(points), BELOW_ONE)
    _store(out, at, u, is_uniform, table)


@kernel(ANY_ARRAY, i64, _SHORT, i64, i64, i64, _INTEGERS, i64, _FLOATS)
def sobol(
    at: Int, out: Table, start: Int, order: Table, columns: Int, dim: Int, axis: Int, directions: Table,
    is_uniform: Int, table: Table,
) -> None:  # fmt: skip
    """In the order of the Gray code. A dimension's directions are its shift and a number for each bit."""
    point, column = i64(order[(start + at) // columns]), (start + at) % columns
    place, code = (column * dim + axis) * (SOBOL_BITS + 1), point ^ point >> 1
    x = directions[place]
    while code != 0:
        place += 1
        x, code = x ^ where(code & 1 != 0, directions[place], 0), code >> 1
    _store(out, at, f64(x) * 2.0**-SOBOL_BITS + 2.0 ** -(SOBOL_BITS + 1), is_uniform, table)
