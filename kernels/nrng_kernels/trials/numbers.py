"""Python's operations on single numbers. Every route compiles a trial's arithmetic from these.

Integers have 64 bits and wrap around, as in Numba. Where Python raises for an integer, so do these.
Where it raises for a float, these give infinity or NaN, which `simulate` reports.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, NamedTuple

from ..elementary import circular, exact, hyperbolic, powers, special
from ..language import (
    Flag,
    Int,
    Kind,
    Real,
    Value,
    boolean,
    copysign,
    f64,
    floor,
    fma,
    i64,
    maximum,
    minimum,
    scalar,
    sqrt,
    u64,
    where,
)
from ..language.trace import current
from ..primitives.arithmetic import small_float, small_int, step_towards
from ..primitives.quantile import half_normal_quantile

Refuse = Callable[[Flag, type[Exception], str], None]  # raises the error where the flag is set
SMALL = 2**51  # below this size, vector units convert and divide integers by way of floats
LONGEST_CHAIN = 2**16  # larger whole exponents go through the logarithm, as in Numba


class Operation(NamedTuple):
    emit: Callable[..., Any]
    cost: int = 1  # in instructions, roughly
    fallible: bool = False  # if so, `emit` takes a `Refuse` first


def _lacks_conversions(x: Value) -> bool:
    return x.lanes > 1 and not current().avx512


def convert(kind: Kind, x: Value) -> Any:
    """As a C cast. A float must be within the range of an integer kind."""
    if kind == f64 and x.kind == i64 and _lacks_conversions(x):
        return exact.to_float(x)
    return kind(x)


@scalar
def _to_integer(refuse: Refuse, x: Real) -> Int:
    """For a float that is whole."""
    fits = (x >= -(2.0**63)) & (x < 2.0**63)
    refuse(x != x, ValueError, "cannot convert float NaN to integer")
    refuse(~fits, OverflowError, "cannot convert a float beyond 2**63 to integer")
    if not _lacks_conversions(x):
        return i64(where(fits, x, 0.0))
    result = small_int(x)
    if abs(x) >= SMALL:
        result = i64(where(fits, x, 0.0))
    return result


def _rounding(to_whole: Callable[[Real], Real]) -> Operation:
    return Operation(lambda refuse, x: _to_integer(refuse, to_whole(x)), 8, True)


def _round_to(x: Real, digits: Int) -> Real:
    scale = _whole_power(f64(10), minimum(_absolute(digits), 400))
    scaled = where(digits < 0, x / scale, x * scale)
    back = where(digits < 0, exact.rint(scaled) * scale, exact.rint(scaled) / scale)
    return where(exact.isfinite(scaled), where(exact.isinf(scale), 0 * x, back), x)


def _round_decimal(x: Real, digits: Int) -> Real:
    """As Python rounds: by the exact value of x, where scaling it has only come to look like a tie."""
    scale = _whole_power(f64(10), minimum(_absolute(digits), 400))
    scaled = where(digits < 0, x / scale, x * scale)
    excess, whole = (
        where(digits < 0, fma(-scaled, scale, x), fma(x, scale, -scaled)),
        exact.rint(scaled),
    )
    whole = where(
        (abs(scaled - whole) == 0.5) & (excess != 0), scaled + copysign(f64(0.5), excess), whole
    )
    back = copysign(where(digits < 0, whole * scale, whole / scale), x)
    return where(abs(scaled) < 2.0**53, where(exact.isinf(scale), 0 * x, back), x)


def _divided_directly(a: Int, b: Int) -> tuple[Int, Int]:
    """The divisor is made harmless where the hardware would trap, as idle lanes hold anything."""
    if not a.kind.signed:
        divisor = where(b == 0, 1, b)
        return a // divisor, a % divisor
    divisor = where((b == 0) | (b == -1), 1, b)
    quotient, rest = where(b == -1, -a, a // divisor), a % divisor
    crossed = (rest != 0) & (rest ^ b < 0)
    return quotient - a.kind(crossed), where(crossed, rest + b, rest)


@scalar
def _divmod(refuse: Refuse, a: Any, b: Any) -> tuple[Any, Any]:
    if a.kind.is_float:
        return exact.float_divmod(f64(a), f64(b))
    refuse(b == 0, ZeroDivisionError, "integer division or modulo by zero")
    if a.kind != i64 or a.lanes == b.lanes == 1:
        return _divided_directly(a, b)
    whole = floor(small_float(a) / small_float(b))
    result = small_int(whole), small_int(small_float(a) - whole * small_float(b))
    if u64(a + SMALL // 2) | u64(b + SMALL // 2) >= SMALL:
        result = _divided_directly(a, b)
    return result


def _nonzero(refuse: Refuse, b: Any) -> Any:
    refuse(b == 0, ZeroDivisionError, "division by zero")
    return b


@scalar
def _by_squaring(x: Any, exponent: Int) -> Any:
    result = x.kind(1)
    while exponent != 0:
        result = where(exponent & 1 != 0, result * x, result)
        x, exponent = x * x, exponent >> 1
    return result


def _written_out(exponent: Int) -> int | None:
    """An exponent that is a small constant. LLVM would not unroll the loop over its bits."""
    given = getattr(exponent.ir, "constant", None)
    return given if isinstance(given, int) and given <= LONGEST_CHAIN else None


def _by_unrolled_squaring(x: Any, exponent: int) -> Any:
    result = x.kind(1)
    for bit in range(exponent.bit_length()):
        result, x = result * x if exponent >> bit & 1 else result, x * x
    return result


@scalar
def _whole_power(x: Real, exponent: Int) -> Real:
    if _written_out(exponent) is not None:
        return _by_unrolled_squaring(x, exponent.ir.constant)
    size = u64(_absolute(exponent))
    if size > LONGEST_CHAIN:
        return x.kind(powers.power(f64(x), convert(f64, exponent)))
    result = _by_squaring(x, size)
    if exponent < 0:
        result = 1 / result
    return result


def _integer_power(refuse: Refuse, x: Int, exponent: Int) -> Int:
    message = "an integer to a negative power is not an integer; write the base as a float"
    refuse(exponent < 0, ValueError, message)
    if (constant := _written_out(exponent)) is not None:
        return _by_unrolled_squaring(x, constant)
    return _by_squaring(x, u64(exponent))


@scalar
def _power(x: Real, y: Real) -> Real:
    if y == 2:
        return x * x
    if y == 0.5:
        return powers.half_power(x)
    return powers.power(x, y)


def _shift(left: bool) -> Operation:
    def shifted(refuse: Refuse, x: Int, count: Int) -> Int:
        refuse(count < 0, ValueError, "negative shift count")
        within = x.kind(minimum(u64(count), x.kind.bits - 1))
        if not left and x.kind.signed:
            return x >> within
        return where(count < x.kind.bits, x << within if left else x >> within, 0)

    return Operation(shifted, 3, True)


def _absolute(x: Any) -> Any:
    return abs(x) if x.kind.is_float else where(x < 0, -x, x)


def _sign(x: Any) -> Any:
    return where(x > 0, x.kind(1), where(x < 0, x.kind(-1), where(x == 0, 0, x)))


def _index(refuse: Refuse, index: Int, length: Int) -> Int:
    wrapped = i64(where(index < 0, index + index.kind(length), index))
    refuse(u64(wrapped) >= u64(length), IndexError, "index is out of bounds")
    return wrapped


def _range_length(refuse: Refuse, start: Int, stop: Int, step: Int) -> Int:
    refuse(step == 0, ValueError, "range() arg 3 must not be zero")
    distance = maximum(where(step < 0, start - stop, stop - start), 0)
    return -_divmod(refuse, -distance, _absolute(step))[0]


# Functions from float64 to float64, or to a flag, under their names in `math`.
ELEMENTARY: dict[str, Callable[..., Any]] = {
    function.__name__: function
    for function in (
        powers.exp, powers.exp2, powers.expm1, powers.log, powers.log2, powers.log10, powers.log1p,
        powers.cbrt, powers.logaddexp, circular.sin, circular.cos, circular.tan, circular.asin,
        circular.acos, circular.atan, circular.atan2, hyperbolic.sinh, hyperbolic.cosh,
        hyperbolic.tanh, hyperbolic.asinh, hyperbolic.acosh, hyperbolic.atanh, special.erf,
        special.erfc, special.gamma, special.lgamma, exact.fmod, exact.hypot, exact.frexp, sqrt,
    )
}  # fmt: skip
SIMPLE: dict[str, Callable[..., Any]] = {
    "fabs": abs,
    "copysign": copysign,
    "isnan": exact.isnan,
    "isinf": exact.isinf,
    "isfinite": exact.isfinite,
    "signbit": exact.signbit,
    "degrees": lambda x: x * (180 / math.pi),
    "radians": lambda x: x * (math.pi / 180),
    "float_floor": floor,
    "float_ceil": exact.ceil,
    "float_trunc": exact.trunc,
    "rint": exact.rint,
}
_OPERATORS = "add sub mul neg and_ or_ xor invert lt le gt ge eq ne".split()

OPERATIONS: dict[str, Operation] = {
    **{name: Operation(function, 25) for name, function in ELEMENTARY.items()},
    **{name: Operation(function, 2) for name, function in SIMPLE.items()},
    **{name: Operation(getattr(operator, name)) for name in _OPERATORS},
    "same": Operation(lambda x: x, 0),
    "select": Operation(where),
    "not": Operation(lambda x: ~boolean(x)),
    "abs": Operation(_absolute),
    "sign": Operation(_sign, 4),
    "square": Operation(lambda x: x * x),
    "min": Operation(lambda a, b: where(b < a, b, a), 2),
    "max": Operation(lambda a, b: where(b > a, b, a), 2),
    "minimum": Operation(lambda a, b: where((a <= b) | (a != a), a, b), 3),
    "maximum": Operation(lambda a, b: where((a >= b) | (a != a), a, b), 3),
    "fmin": Operation(lambda a, b: where((a <= b) | (b != b), a, b), 3),
    "fmax": Operation(lambda a, b: where((a >= b) | (b != b), a, b), 3),
    "truediv": Operation(operator.truediv, 8),
    "divmod": Operation(_divmod, 25, True),
    "floordiv": Operation(lambda refuse, a, b: _divmod(refuse, a, b)[0], 25, True),
    "mod": Operation(lambda refuse, a, b: _divmod(refuse, a, b)[1], 25, True),
    "nonzero": Operation(_nonzero, 2, True),
    "power": Operation(_power, 80),
    "whole_power": Operation(_whole_power, 20),
    "integer_power": Operation(_integer_power, 20, True),
    "lshift": _shift(left=True),
    "rshift": _shift(left=False),
    "int": _rounding(exact.trunc),
    "floor": _rounding(floor),
    "ceil": _rounding(exact.ceil),
    "round": _rounding(exact.rint),
    "round_to": Operation(_round_to, 40),
    "round_decimal": Operation(_round_decimal, 45),
    "half_normal_quantile": Operation(half_normal_quantile, 60),
    "ldexp": Operation(exact.ldexp, 20),
    "nextafter": Operation(lambda x, y: where((x != x) | (y != y), x + y, step_towards(x, y)), 10),
    "index": Operation(_index, 4, True),
    "range_length": Operation(_range_length, 25, True),
}


def apply(name: str, refuse: Refuse, *operands: Value) -> tuple[Value, ...]:
    operation = OPERATIONS[name]
    result = operation.emit(refuse, *operands) if operation.fallible else operation.emit(*operands)
    return result if isinstance(result, tuple) else (result,)
