"""Typed values whose operators emit LLVM instructions.

Nothing is promoted: two values must have the same kind, and a literal takes the kind of its
partner. No instruction carries a fast-math flag, so each one rounds as IEEE 754 prescribes.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from llvmlite import ir

from .trace import call, current

DIVISION, ROOT = 30, 40  # the other vector instructions that fit in the time of one of these


@dataclass(frozen=True)
class Kind:
    """A number type. Calling it converts, as a C cast does."""

    dtype: np.dtype[Any]

    @property
    def bits(self) -> int:
        return 1 if self.dtype.kind == "b" else 8 * self.dtype.itemsize

    @property
    def is_float(self) -> bool:
        return self.dtype.kind == "f"

    @property
    def signed(self) -> bool:
        return self.dtype.kind == "i"

    def llvm(self, lanes: int = 1) -> ir.Type:
        if self.is_float:
            element = ir.DoubleType() if self.bits == 64 else ir.FloatType()
        else:
            element = ir.IntType(self.bits)
        return element if lanes == 1 else ir.VectorType(element, lanes)

    def __call__(self, x: Any) -> Any:
        if not isinstance(x, Value):
            return self._literal(x)
        if x.kind == self:
            return x
        if self == boolean:
            return x != 0
        if self.is_float and x.kind.is_float:
            name = "fpext" if self.bits > x.kind.bits else "fptrunc"
        elif self.is_float:
            name = "sitofp" if x.kind.signed else "uitofp"
        elif x.kind.is_float:
            name = "fptosi" if self.signed else "fptoui"
        elif self.bits == x.kind.bits:
            return Value(x.ir, self)
        elif self.bits < x.kind.bits:
            name = "trunc"
        else:
            name = "sext" if x.kind.signed else "zext"
        return Value(getattr(current().builder, name)(x.ir, self.llvm(x.lanes)), self)

    def _literal(self, x: Any) -> Value:
        if self.is_float:
            return Value(ir.Constant(self.llvm(), float(x)), self)
        if x != int(x):
            raise TypeError(f"{x!r} is no {self.dtype}")
        return Value(ir.Constant(self.llvm(), int(x) % (1 << self.bits)), self)


@functools.cache
def kind_of(dtype: Any) -> Kind:
    return Kind(np.dtype(dtype))


f32, f64, i32, i64, u8, u32, u64, boolean = map(kind_of, "f4 f8 i4 i8 u1 u4 u8 ?".split())


def typed(x: Any) -> Value:
    """Give a literal that has no partner its widest kind."""
    if isinstance(x, Value):
        return x
    return (boolean if isinstance(x, bool) else f64 if isinstance(x, float) else i64)(x)


def spread(x: Value, lanes: int) -> Value:
    """Copy a uniform value to every lane."""
    if x.lanes == lanes:
        return x
    if x.lanes != 1:
        raise TypeError(f"cannot combine {x.lanes} lanes with {lanes}")
    vector = x.kind.llvm(lanes)
    if isinstance(x.ir, ir.Constant) and current().simd:  # short, but too new for numba-cuda's NVVM
        splat = ir.FormattedConstant(x.ir.type, f"splat ({x.ir})")
        splat.type = vector  # set afterwards, or llvmlite would repeat the text for each lane
        return Value(splat, x.kind)
    if isinstance(x.ir, ir.Constant):
        return Value(ir.Constant(vector, [x.ir] * lanes), x.kind)
    builder, blank = current().builder, ir.Constant(vector, ir.Undefined)
    first = builder.insert_element(blank, x.ir, i32(0).ir)
    return Value(builder.shuffle_vector(first, blank, ir.Constant(i32.llvm(lanes), None)), x.kind)


def unify(*operands: Any, lanes: int = 1) -> list[Value]:
    """Bring operands to one kind and one number of lanes."""
    values = [x for x in operands if isinstance(x, Value)] or [typed(operands[0])]
    kind = values[0].kind
    if any(x.kind != kind for x in values):
        raise TypeError(f"cannot mix {' and '.join(str(x.kind.dtype) for x in values)}")
    lanes = max(lanes, *(x.lanes for x in values))
    return [spread(kind(x), lanes) for x in operands]


def unfusable(operation: str, *operands: Value) -> Value:
    """In PTX, an explicit rounding mode keeps both compiler and assembler from contracting."""
    kind, count = operands[0].kind, len(operands)
    code = f"{operation}.rn.f{kind.bits} {', '.join(f'${i}' for i in range(count + 1))};"
    registers = "=" + ",".join(("d" if kind.bits == 64 else "f") * (count + 1))
    signature = ir.FunctionType(kind.llvm(), [kind.llvm()] * count)
    arguments = [x.ir for x in operands]
    return Value(current().builder.asm(signature, code, registers, arguments, False), kind)


def slowly(operation: Callable[..., Value], cost: int, *operands: Value) -> Value:
    """An operation that takes as long as `cost` ordinary ones."""
    overlap = current().overlap
    return operation(*operands) if overlap is None else overlap.slowly(operation, cost, *operands)


def _lane_by_lane(emit: Callable[..., Any], a: Value, b: Value) -> Any:
    """Keeps the newest GPUs' paired instructions, which the tests cannot execute, out of the PTX."""
    builder, result = current().builder, a.ir
    for lane in (i32(i).ir for i in range(a.lanes)):
        part = emit(builder.extract_element(a.ir, lane), builder.extract_element(b.ir, lane))
        result = builder.insert_element(result, part, lane)
    return result


def _binary(floating: str | None, signed: str | None, unsigned: str | None) -> tuple[Any, Any]:
    def forward(left: Any, right: Any) -> Value:
        a, b = unify(left, right)
        name = floating if a.kind.is_float else signed if a.kind.signed else unsigned
        if name is None:
            raise TypeError(f"{a.kind.dtype} has no {floating or unsigned}")
        if current().contracting and name in ("fadd", "fsub", "fmul"):
            return unfusable(name[1:], a, b)
        emit = getattr(current().builder, name)
        if name == "fdiv":
            return slowly(lambda x, y: Value(emit(x.ir, y.ir), a.kind), DIVISION, a, b)
        if a.kind == f32 and a.lanes > 1 and not current().simd:
            return Value(_lane_by_lane(emit, a, b), a.kind)
        return Value(emit(a.ir, b.ir), a.kind)

    return forward, lambda right, left: forward(left, right)


def _comparison(symbol: str) -> Callable[[Any, Any], Any]:
    def compare(left: Any, right: Any) -> Value:
        a, b = unify(left, right)
        builder = current().builder
        if a.kind.is_float:
            emit = builder.fcmp_unordered if symbol == "!=" else builder.fcmp_ordered
        else:
            emit = builder.icmp_signed if a.kind.signed else builder.icmp_unsigned
        return Value(emit(symbol, a.ir, b.ir), boolean)

    return compare


class Value:
    """One number (a uniform value), or one for each lane (a varying value)."""

    __slots__ = ("ir", "kind")
    __array_ufunc__ = None  # NumPy scalars defer to the reflected operators

    def __init__(self, instruction: Any, kind: Kind) -> None:
        self.ir = instruction
        self.kind = kind

    @property
    def lanes(self) -> int:
        return getattr(self.ir.type, "count", 1)

    __add__, __radd__ = _binary("fadd", "add", "add")
    __sub__, __rsub__ = _binary("fsub", "sub", "sub")
    __mul__, __rmul__ = _binary("fmul", "mul", "mul")
    __truediv__, __rtruediv__ = _binary("fdiv", None, None)
    # Integer division truncates, unlike Python's: use it on operands that are not negative.
    __floordiv__, __rfloordiv__ = _binary(None, "sdiv", "udiv")
    __mod__, __rmod__ = _binary(None, "srem", "urem")
    __and__, __rand__ = _binary(None, "and_", "and_")
    __or__, __ror__ = _binary(None, "or_", "or_")
    __xor__, __rxor__ = _binary(None, "xor", "xor")
    __lshift__, __rlshift__ = _binary(None, "shl", "shl")
    __rshift__, __rrshift__ = _binary(None, "ashr", "lshr")
    __lt__, __le__, __gt__, __ge__ = map(_comparison, ("<", "<=", ">", ">="))
    __eq__, __ne__ = map(_comparison, ("==", "!="))

    def __neg__(self) -> Any:
        return (-0.0 if self.kind.is_float else 0) - self

    def __pow__(self, exponent: float) -> Any:
        if exponent != 0.5:
            raise TypeError("the only power is 0.5, which rules use")
        suffix = f"v{self.lanes}" * (self.lanes > 1) + f"f{self.kind.bits}"
        return Value(call(f"llvm.sqrt.{suffix}", self.ir.type, self.ir), self.kind)

    def __invert__(self) -> Any:
        return self ^ -1

    def __abs__(self) -> Any:
        integer = kind_of(f"u{self.kind.bits // 8}")
        if not self.kind.is_float:
            raise TypeError("abs is for floats")
        return (self.view(integer) & (1 << self.kind.bits - 1) - 1).view(self.kind)

    def __bool__(self) -> bool:
        raise TypeError(
            "Python cannot test a run-time value. Only `if`, `while`, `and`, `or` and `not` can, in a "
            "function with the @scalar decorator, and outside `with`, `try` and `match`. For `a < x < b` "
            "write `a < x and x < b`, and for `min` and `max` use `minimum` and `maximum`."
        )

    def __repr__(self) -> str:
        lanes = f" in {self.lanes} lanes" if self.lanes > 1 else ""
        return (
            f"<run-time {self.kind.dtype}{lanes}: pass it to print in a @scalar function to see it>"
        )

    def view(self, kind: Kind) -> Any:
        """The same bits as another kind."""
        lanes = self.lanes * self.kind.bits // kind.bits
        return Value(current().builder.bitcast(self.ir, kind.llvm(lanes)), kind)
