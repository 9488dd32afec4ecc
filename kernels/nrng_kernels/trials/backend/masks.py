"""Sets of lanes, kept as the bits of an integer, and moving values between lanes and memory."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir

from ...language import Flag, Int, Table, Value, Word, boolean, i64, local_table, scalar, u64
from ...language.lanes import bitmask, count_ones
from ...language.trace import current
from ...language.values import spread


def across(numbers: list[int]) -> Any:
    """A uint64 constant with one number for each lane."""
    return Value(ir.Constant(u64.llvm(len(numbers)), numbers), u64)


def flags_of(bits: Word, lanes: int) -> Flag:
    """The inverse of `bitmask`."""
    builder = current().builder
    if current().avx512:
        packed = builder.trunc(bits.ir, ir.IntType(lanes))
        return Value(builder.bitcast(packed, boolean.llvm(lanes)), boolean)
    # Each bit goes to its lane's sign, which is what a blend looks at.
    return (bits << across([63 - lane for lane in range(lanes)])).view(i64) < 0


def bits_of(flags: Flag, lanes: int) -> Word:
    return u64(bitmask(spread(flags, lanes)))


def lowest(bits: Word) -> Int:
    """The first lane of a set that is not empty."""
    return i64(count_ones(~bits & bits - 1))


def spilled(x: Value, lanes: int) -> Table:
    """A value on the stack, where a lane can be chosen at run time."""
    table = local_table(x.kind, lanes)
    table.store(0, spread(x, lanes))
    return table


@scalar
def for_each_lane(bits: Word, action: Callable[[Int], None]) -> None:
    """`action` is scalar code, so no lanes are masked in it."""
    trace = current()
    outer, trace.mask = trace.mask, None
    while bits != 0:
        action(lowest(bits))
        bits &= bits - 1
    trace.mask = outer
