"""Operations across lanes. Back ends and word sources use them; specs do not."""

from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import Any

from llvmlite import ir

from .trace import call, current
from .values import Kind, Value, boolean, i32, u32, u64


def iota(kind: Kind, lanes: int, step: int = 1) -> Any:
    """0, step, 2 step, ... across the lanes."""
    if lanes == 1:
        return kind(0)
    return Value(ir.Constant(kind.llvm(lanes), [step * lane for lane in range(lanes)]), kind)


def split(x: Value) -> list[Any]:
    """Each lane as a uniform value."""
    if x.lanes == 1:
        return [x]
    builder = current().builder
    return [Value(builder.extract_element(x.ir, i32(i).ir), x.kind) for i in range(x.lanes)]


def join(parts: Sequence[Value]) -> Any:
    """The inverse of `split`."""
    if len(parts) == 1:
        return parts[0]
    vector = ir.Constant(parts[0].kind.llvm(len(parts)), ir.Undefined)
    for lane, part in enumerate(parts):
        vector = current().builder.insert_element(vector, part.ir, i32(lane).ir)
    return Value(vector, parts[0].kind)


def shuffle(parts: Sequence[Value], order: Sequence[int]) -> Any:
    """Pick lanes from the concatenation of equally wide values."""
    if parts[0].lanes == 1 or len(order) == 1 or not current().simd:
        flat = [lane for part in parts for lane in split(part)]
        return join([flat[i] for i in order])
    vectors = [part.ir for part in parts]
    while True:
        vectors += vectors[-1:] * (len(vectors) % 2)
        last = len(vectors) == 2
        picks = list(order if last else range(2 * vectors[0].type.count))
        indices = ir.Constant(i32.llvm(len(picks)), picks)
        pairs = zip(vectors[::2], vectors[1::2])
        vectors = [current().builder.shuffle_vector(a, b, indices) for a, b in pairs]
        if last:
            return Value(vectors[0], parts[0].kind)


def interleave(*parts: Value) -> Any:
    """a0 b0 ... a1 b1 ..."""
    if len(parts) == 1:
        return parts[0]
    lanes = parts[0].lanes
    return shuffle(parts, [p * lanes + i for i in range(lanes) for p in range(len(parts))])


def bitmask(flags: Value) -> Any:
    """Lane i's flag as bit i of a uint64, or on a GPU of a uint32."""
    if flags.lanes > 1 and current().simd:
        builder = current().builder
        packed = builder.bitcast(flags.ir, ir.IntType(flags.lanes))
        return Value(builder.zext(packed, u64.llvm()), u64)
    return reduce(or_, (u32(flag) << lane for lane, flag in enumerate(split(flags))))


def any_lane(flags: Value) -> Any:
    if flags.lanes > 1 and current().simd:
        builder = current().builder
        packed = builder.bitcast(flags.ir, ir.IntType(flags.lanes))
        return Value(builder.icmp_unsigned("!=", packed, packed.type(0)), boolean)
    return reduce(or_, split(flags))


def count_ones(x: Value) -> Any:
    """The number of set bits in a uniform integer."""
    counted = call(f"llvm.ctpop.i{x.kind.bits}", x.ir.type, x.ir)
    return Value(counted, x.kind)
