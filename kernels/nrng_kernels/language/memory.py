"""Arrays as specs and back ends see them: flat, typed and unchecked."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from llvmlite import ir

from .lanes import join, shuffle, split
from .operations import where
from .trace import call, current
from .values import Kind, Value, boolean, i32, i64, kind_of, spread, u8

AHEAD = 2048  # bytes
GROUP = 8  # lanes that are looked up together, as their indices fit in the scalar registers


@dataclass(frozen=True)
class Pointer:
    """The type of an array argument."""

    kind: Kind

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.kind.dtype

    def llvm(self) -> ir.Type:
        return ir.PointerType(_stored(self.kind).llvm())


def _stored(kind: Kind) -> Kind:
    return u8 if kind == boolean else kind


class Table:
    """`table[i]` reads and `table[i] = x` writes, with a uniform or a varying index."""

    def __init__(self, pointer: ir.Value, kind: Kind) -> None:
        self.pointer = pointer
        self.kind = kind

    @staticmethod
    def at_address(address: Value, kind: Kind) -> Table:
        return Table(current().builder.inttoptr(address.ir, Pointer(kind).llvm()), kind)

    def shifted(self, offset: Any) -> Table:
        """The table that starts at a uniform offset."""
        return Table(current().builder.gep(self.pointer, [i64(offset).ir]), self.kind)

    def view(self, kind: Kind) -> Table:
        """The same memory as another kind."""
        return Table(current().builder.bitcast(self.pointer, Pointer(kind).llvm()), kind)

    def address(self) -> Any:
        return Value(current().builder.ptrtoint(self.pointer, i64.llvm()), i64)

    def expose(self) -> None:
        """Keep LLVM from moving a local table into registers, with an empty piece of assembly."""
        barrier = ir.FunctionType(ir.VoidType(), [self.pointer.type])
        current().builder.asm(barrier, "", "r,~{memory}", [self.pointer], side_effect=True)

    def prefetch_after(self, at: Any, count: int) -> None:
        """Start to fetch what a loop over these elements will soon need. For the CPU only.

        The processor's own prefetcher stops at the end of each page.
        """
        for line in range(0, count * self.kind.dtype.itemsize, 64):
            self.shifted(at).view(u8).prefetch(AHEAD + line)

    def prefetch(self, at: Any) -> None:
        """Start to fetch one element, which may be out of bounds. For the CPU only."""
        pointer = self.shifted(at).view(u8).pointer
        call("llvm.prefetch.p0", ir.VoidType(), pointer, i32(0).ir, i32(3).ir, i32(1).ir)

    def _vector_pointer(self, at: Any, lanes: int) -> ir.Value:
        vector = ir.PointerType(_stored(self.kind).llvm(lanes), self.pointer.type.addrspace)
        return current().builder.bitcast(self.shifted(at).pointer, vector)

    def load(self, at: Any, lanes: int = 1) -> Any:
        """Consecutive elements, one for each lane."""
        size = self.kind.dtype.itemsize
        loaded = current().builder.load(self._vector_pointer(at, lanes), align=size)
        return self.kind(Value(loaded, _stored(self.kind)))

    def store(self, at: Any, x: Value, align: int | None = None) -> None:
        """Write every lane to consecutive elements."""
        stored, pointer = _stored(self.kind)(self.kind(x)), self._vector_pointer(at, x.lanes)
        current().builder.store(stored.ir, pointer, align=align or self.kind.dtype.itemsize)

    def load_some(self, at: Any, wanted: Value, otherwise: Value) -> Any:
        """Like `load`, but only the wanted lanes touch memory."""
        lanes = wanted.lanes
        if lanes == 1 or not current().simd:
            index = [where(flag, at + lane, 0) for lane, flag in enumerate(split(wanted))]
            return where(wanted, self[join(index)], otherwise)
        fallback = spread(otherwise, lanes).ir
        operands = self._vector_pointer(at, lanes), i32(1).ir, wanted.ir, fallback
        return Value(call(self._masked("load", lanes), fallback.type, *operands), self.kind)

    def store_some(self, at: Any, wanted: Value, x: Value) -> None:
        """Like `store`, but only the wanted lanes touch memory."""
        if x.lanes == 1 or not current().simd:
            for lane, (flag, part) in enumerate(zip(split(wanted), split(x))):
                with current().builder.if_then(flag.ir):
                    self.store(at + lane, part)
            return
        stored = _stored(self.kind)(self.kind(x))
        operands = stored.ir, self._vector_pointer(at, x.lanes), i32(1).ir, wanted.ir
        call(self._masked("store", x.lanes), ir.VoidType(), *operands)

    def _masked(self, operation: str, lanes: int) -> str:
        element = f"{'f' if self.kind.is_float else 'i'}{_stored(self.kind).bits}"
        return f"llvm.masked.{operation}.v{lanes}{element}.p0"

    def __getitem__(self, index: Any) -> Any:
        lanes, place = _places(index)
        if lanes < GROUP or not current().simd:
            return join([self.load(place(lane)) for lane in range(lanes)])
        found = local_table(_stored(self.kind), lanes)  # again sparing the vector units
        for lane in range(lanes):
            found.store(lane, self.load(place(lane)))
            if lane % GROUP == GROUP - 1 and current().overlap:
                current().overlap.meanwhile(2 * GROUP)
        found.expose()
        return self.kind(found.load(0, lanes))

    def record(self, index: Any, length: int) -> list[Any]:
        """`length` consecutive elements from each lane's index: cheaper than as many look-ups."""
        lanes, place = _places(index)
        if lanes < GROUP or not current().simd:
            starts = [i64(place(lane)) for lane in range(lanes)]
            return [join([self.load(at + j) for at in starts]) for j in range(length)]
        groups, order = [], range(2 * GROUP)
        for first in range(0, lanes, GROUP):
            fields, starts = [], [i64(place(first + lane)) for lane in range(GROUP)]
            for j in range(0, length - 1, 2):
                pairs = [self.load(at + j, 2) for at in starts]
                fields += [shuffle(pairs, order[0::2]), shuffle(pairs, order[1::2])]
            if length % 2:
                fields.append(join([self.load(at + length - 1) for at in starts]))
            groups.append(fields)
            if current().overlap:
                current().overlap.meanwhile(2 * GROUP)
        return [shuffle(field, range(lanes)) for field in zip(*groups)]

    def aligned_record(self, index: Any, length: int) -> list[Any]:
        """`record`, for floats that nothing writes, if 16 divides both their address and their bytes.

        A GPU then reads 128 bits at a time, through its cache for read-only data.
        """
        if not current().address_space:
            return self.record(index, length)
        (lanes, place), size = _places(index), length * self.kind.dtype.itemsize
        starts = [self.shifted(place(lane)).address() for lane in range(lanes)]
        loaded = [
            [x for j in range(0, size, 16) for x in _read_only(at + j, self.kind)] for at in starts
        ]
        return [join(field) for field in zip(*loaded)]

    def __setitem__(self, index: Any, x: Any) -> None:
        if current().mask is not None:
            raise TypeError("a table cannot be written under a varying condition")
        lanes, place = _places(index)
        value = _lanes_of(spread(_stored(self.kind)(self.kind(x)), lanes))
        for lane in range(lanes):
            self.store(place(lane), value(lane))


def _read_only(address: Value, kind: Kind) -> list[Value]:
    """128 bits of floats."""
    builder, count = current().builder, 128 // kind.bits
    targets = ", ".join(f"${j}" for j in range(count))
    load = f"ld.global.nc.v{count}.f{kind.bits} {{{targets}}}, [at];"
    code = f"{{ .reg .u64 at; cvta.to.global.u64 at, ${count}; {load} }}"
    signature = ir.FunctionType(ir.LiteralStructType([kind.llvm()] * count), [i64.llvm()])
    registers = ("=d," if kind.bits == 64 else "=f,") * count + "l"
    # Marked as an effect, or LLVM might run it before the test that keeps its index in bounds.
    loaded = builder.asm(signature, code, registers, [address.ir], True)
    return [Value(builder.extract_value(loaded, j), kind) for j in range(count)]


def _lanes_of(x: Value) -> Callable[[int], Any]:
    if x.lanes == 1 or not current().simd:
        return split(x).__getitem__
    # Through the stack: extracting lanes would occupy the vector units, and the load ports are idle.
    stack = local_table(x.kind, x.lanes)
    stack.store(0, x)
    stack.expose()
    return stack.load


def _places(index: Any) -> tuple[int, Callable[[int], Any]]:
    """The number of lanes, and each one's index. Those that are not running get 0."""
    if not isinstance(index, Value) or index.lanes == 1:
        return 1, lambda lane: index
    mask = current().mask
    return index.lanes, _lanes_of(index if mask is None else where(mask, index, 0))


def local_table(kind: Kind, length: int) -> Table:
    """Uninitialised room on the stack."""
    builder = current().builder
    block, entry = builder.block, builder.function.entry_basic_block
    builder.position_at_start(entry)
    pointer = builder.alloca(kind.llvm(), length)
    pointer.align = 64
    builder.position_at_end(block)
    return Table(pointer, kind)


def constant_table(values: np.ndarray[Any, Any]) -> Table:
    """An array that is compiled into the kernel."""
    trace, kind = current(), kind_of(values.dtype)
    module, data = trace.builder.module, values.tobytes()
    name = "table_" + hashlib.sha256(data).hexdigest()[:12]
    if name not in module.globals:
        content = ir.Constant(ir.ArrayType(u8.llvm(), len(data)), bytearray(data))
        table = ir.GlobalVariable(module, content.type, name, trace.address_space)
        table.initializer, table.global_constant = content, True
        table.linkage, table.align = "internal", 64
    pointer = ir.PointerType(kind.llvm(), trace.address_space)
    return Table(trace.builder.bitcast(module.globals[name], pointer), kind)
