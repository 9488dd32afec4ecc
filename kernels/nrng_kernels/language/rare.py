"""Code that seldom runs, or that many places share, kept out of a kernel's main loop."""

import dataclasses
from collections.abc import Callable
from typing import Any

from llvmlite import ir

from .interpreter import scalar
from .lanes import any_lane, bitmask, count_ones, join, split
from .memory import Table, local_table
from .trace import current, tracing
from .values import Kind, Value, i64


def out_of_line(
    name: str, result: Kind | None, function: Callable[..., Any], *arguments: Value | Table
) -> Any:
    """`function(*arguments)` on uniform values. On the CPU, a module has one copy of it for each name."""
    trace = current()
    if not trace.simd:
        return function(*arguments)
    module, given = (
        trace.builder.module,
        [x.pointer if isinstance(x, Table) else x.ir for x in arguments],
    )
    if name not in module.globals:
        signature = ir.FunctionType(
            result.llvm() if result else ir.VoidType(), [x.type for x in given]
        )
        defined = ir.Function(module, signature, name)
        defined.linkage = "internal"
        defined.attributes.add("noinline")
        defined.attributes.add("nounwind")
        builder = ir.IRBuilder(defined.append_basic_block())
        afresh = dict[str, Any](
            mask=None, iterations=(), region=object(), counters={}, overlap=None
        )
        with tracing(dataclasses.replace(trace, builder=builder, **afresh)):
            value = function(*(type(x)(own, x.kind) for x, own in zip(arguments, defined.args)))
            builder.ret(value.ir) if result else builder.ret_void()
    returned = trace.builder.call(module.globals[name], given)
    return Value(returned, result) if result else None


def lowest_bit(word: Value) -> Any:
    """The place of the lowest bit that is set in a uniform integer."""
    return i64(count_ones(~word & word - 1))


@scalar
def _mended_singly(value: Value, flag: Value, mend: Callable[[Any], Any], operand: Value) -> Any:
    if flag:
        value = mend(operand)
    return value


@scalar
def mended(values: Value, flags: Value, mend: Callable[[Any], Any], operand: Value) -> Any:
    """`values`, with `mend(operand)` in each of the few lanes that are flagged. It is called lane by lane.

    An `if` would compute all lanes for the sake of one. There are at most 64.
    """
    if values.lanes == 1 or not current().simd:
        rows = zip(split(values), split(flags), split(operand))
        return join([_mended_singly(value, flag, mend, own) for value, flag, own in rows])
    if any_lane(flags):
        results, operands = (local_table(x.kind, x.lanes) for x in (values, operand))
        results.store(0, values)
        operands.store(0, operand)
        left = bitmask(flags)
        while left != 0:
            results.store(lowest_bit(left), mend(operands[lowest_bit(left)]))
            left &= left - 1
        values = results.load(0, values.lanes)
    return values
