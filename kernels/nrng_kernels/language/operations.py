"""The built-in functions of specs. Each is exact or correctly rounded on every device."""

from typing import Any

from .lanes import join, split
from .trace import call, current
from .values import ROOT, Value, f32, f64, slowly, spread, typed, u32, u64, unfusable, unify


def _intrinsic(name: str, *operands: Any) -> Any:
    values = unify(*operands)
    kind, lanes = values[0].kind, values[0].lanes
    if lanes > 1 and not current().simd:
        return join([_intrinsic(name, *lane) for lane in zip(*map(split, values))])
    if current().overlap and kind == f32:  # half as many registers are too few to hide latency
        current().overlap.meanwhile(lanes // 8)
    suffix = f"v{lanes}f{kind.bits}" if lanes > 1 else f"f{kind.bits}"
    return Value(call(f"llvm.{name}.{suffix}", kind.llvm(lanes), *(x.ir for x in values)), kind)


def fma(a: Any, b: Any, c: Any) -> Any:
    """a b + c with one rounding. Nothing else is ever fused."""
    if current().contracting:  # a factor of 1 would turn it into a plain sum, which can be fused
        return unfusable("fma", *unify(a, b, c))
    return _intrinsic("fma", a, b, c)


def sqrt(x: Any) -> Any:
    return slowly(lambda y: _intrinsic("sqrt", y), ROOT, typed(x))


def floor(x: Any) -> Any:
    """The largest whole number not above x, as a float."""
    return _intrinsic("floor", x)


def passes() -> Any:
    """How many passes the innermost loop has finished."""
    return current().iterations[-1]


def where(condition: Any, yes: Any, no: Any) -> Any:
    """`yes if condition else no`, without a branch. Tuples are chosen member by member."""
    if not isinstance(condition, Value):
        return yes if condition else no
    if yes is no:
        return yes
    if isinstance(yes, tuple):
        return rebuild(yes, [where(condition, a, b) for a, b in zip(yes, no, strict=True)])
    a, b = unify(yes, no, lanes=condition.lanes)
    return Value(current().builder.select(spread(condition, a.lanes).ir, a.ir, b.ir), a.kind)


def rebuild(model: tuple[Any, ...], members: list[Any]) -> tuple[Any, ...]:
    """A tuple of the same class as `model`."""
    return type(model)(*members) if hasattr(model, "_fields") else tuple(members)


def minimum(a: Any, b: Any) -> Any:
    """The smaller one; b if either is NaN."""
    return where(a < b, a, b)


def maximum(a: Any, b: Any) -> Any:
    """The larger one; b if either is NaN."""
    return where(a > b, a, b)


def clamp(x: Any, low: Any, high: Any) -> Any:
    """x within [low, high]; low if x is NaN."""
    return minimum(maximum(x, low), high)


def to_bits(x: Any) -> Any:
    return x.view(u64 if x.kind.bits == 64 else u32)


def from_bits(word: Any) -> Any:
    return word.view(f64 if word.kind.bits == 64 else f32)


def copysign(magnitude: Any, sign: Any) -> Any:
    magnitude, sign = unify(magnitude, sign)
    return from_bits(to_bits(abs(magnitude)) | to_bits(sign) & 1 << sign.kind.bits - 1)
