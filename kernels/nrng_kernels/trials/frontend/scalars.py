"""Operators and ufuncs on single numbers, with the types that Python and NumPy 2 give."""

import contextlib
import functools
import itertools
import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...language import Kind, boolean, f64, i64, kind_of, u64
from ..graph import NeedsPython, Untranslatable, Variable
from .builder import Num, append, as_variable, compute, emit, negation, now, require
from .values import Complex

BOOL, INT, FLOAT, COMPLEX = map(np.dtype, (bool, np.int64, np.float64, np.complex128))
DTYPES = {BOOL, COMPLEX, *map(np.dtype, "i1 i2 i4 i8 u1 u2 u4 u8 f4 f8".split())}
Type = tuple[np.dtype[Any], bool | None]  # with a `Num.is_python`
# These are exact or exactly rounded, so Python can compute them on constants.
OPERATORS: dict[np.ufunc, Callable[..., Any]] = {
    np.add: operator.add, np.subtract: operator.sub, np.multiply: operator.mul,
    np.divide: operator.truediv, np.floor_divide: operator.floordiv, np.remainder: operator.mod,
    np.negative: operator.neg, np.positive: operator.pos, np.absolute: abs, np.invert: operator.invert,
    np.bitwise_and: operator.and_, np.bitwise_or: operator.or_, np.bitwise_xor: operator.xor,
    np.left_shift: operator.lshift, np.right_shift: operator.rshift, np.less: operator.lt,
    np.less_equal: operator.le, np.greater: operator.gt, np.greater_equal: operator.ge,
    np.equal: operator.eq, np.not_equal: operator.ne,
}  # fmt: skip
COMPARISONS = {
    u: f.__name__ for u, f in OPERATORS.items() if f.__name__ in "lt le gt ge eq ne".split()
}
LOGICAL = {
    np.logical_and: "and_",
    np.logical_or: "or_",
    np.logical_xor: "xor",
    np.logical_not: "not",
}
# Each ufunc's operation in `numbers`. Those of the first table compute in the type of their result.
_IN_OWN_TYPE: dict[Any, str] = {
    **{u: f.__name__ for u, f in OPERATORS.items() if u not in COMPARISONS},
    **{u: u.__name__ for u in (np.sign, np.square, np.minimum, np.maximum, np.fmin, np.fmax)},
    **{np.positive: "same", np.conjugate: "same"},
}
_IN_FLOAT64 = {
    **{
        getattr(np, name): name.replace("arc", "a")
        for name in """exp exp2 expm1 log log2 log10 log1p cbrt sqrt logaddexp sin cos tan arcsin arccos
        arctan arctan2 sinh cosh tanh arcsinh arccosh arctanh hypot fabs copysign isnan isinf isfinite
        signbit degrees radians rint fmod nextafter""".split()
    },
    **{np.floor: "float_floor", np.ceil: "float_ceil", np.trunc: "float_trunc"},
    **{np.rad2deg: "degrees", np.deg2rad: "radians", np.float_power: "power"},
}
_ON_FLAGS = {
    **dict.fromkeys(("add", "maximum", "fmax"), "or_"),
    **dict.fromkeys(("mul", "minimum", "fmin"), "and_"),
    **{"abs": "same", "invert": "not"},
}
UFUNCS = [*_IN_OWN_TYPE, *_IN_FLOAT64, *COMPARISONS, *LOGICAL, np.power]
_STAYING_FLAGS = np.bitwise_and, np.bitwise_or, np.bitwise_xor
LARGEST_FOLDED_EXPONENT = 4096
_WEAK = {"i": int, "f": float, "c": complex}


def supported(dtype: Any) -> np.dtype[Any]:
    if (found := np.dtype(dtype)) not in DTYPES:
        raise Untranslatable(f"it computes with {found}")
    return found


def type_of(x: Any) -> Type:
    if isinstance(x, Num):
        return x.variable.kind.dtype, x.is_python
    if isinstance(x, Complex):
        return COMPLEX, type_of(x.real)[1]
    if isinstance(x, np.generic):
        return supported(x.dtype), False
    if not isinstance(x, int | float | complex):
        raise Untranslatable("it computes with something else than numbers")
    return BOOL if isinstance(x, bool) else INT if isinstance(x, int) else np.dtype(type(x)), True


def is_integer(x: Any) -> bool:
    return isinstance(x, Num | int | np.integer | np.bool_) and type_of(x)[0].kind in "biu"


def _for_each_reading(function: Callable[..., Any], types: Sequence[Type]) -> Any:
    """Its result, if that is the same whether an operand that may be either is Python's or NumPy's."""
    readings = [[(d, x) for x in ((True, False) if own is None else (own,))] for d, own in types]
    results = {function(*reading) for reading in itertools.product(*readings)}
    if len(results) > 1:
        raise Untranslatable("a result depends on whether a number is Python's or NumPy's")
    return results.pop()


def _weakly(types: Sequence[Type]) -> list[Any]:
    """Python's numbers take the type of the NumPy operands, if there are any."""
    is_mixed = not all(is_python for _, is_python in types)
    return [_WEAK.get(d.kind, d) if is_python and is_mixed else d for d, is_python in types]


def common_type(types: Sequence[Type]) -> np.dtype[Any]:
    def common(*reading: Type) -> Any:
        return np.result_type(*(x() if isinstance(x, type) else x for x in _weakly(reading)))

    return supported(_for_each_reading(common, types))


@functools.cache
def resolved(ufunc: np.ufunc, types: tuple[Type, ...], is_operator: bool) -> tuple[Any, ...]:
    """The dtypes that the operands are converted to, and last that of the result."""

    def resolve(*reading: Type) -> tuple[Any, ...]:
        dtypes = _weakly(reading)
        if ufunc in LOGICAL:
            return (BOOL,) * (len(reading) + 1)
        if ufunc in COMPARISONS and all(d.kind in "biu" for d, _ in reading):
            return *(d if d == np.uint64 else INT for d, _ in reading), BOOL
        if is_operator and all(own for _, own in reading) and ufunc not in _STAYING_FLAGS:
            dtypes = [INT if d == BOOL else d for d in dtypes]
        try:
            return tuple(map(supported, ufunc.resolve_dtypes((*dtypes, None))))
        except TypeError:
            raise Untranslatable(f"`{ufunc.__name__}` does not take these types") from None

    return _for_each_reading(resolve, types)


def flavoured(x: Any, is_python: bool | None) -> Any:
    if isinstance(x, Num):
        return Num(x.variable, is_python, x.shadow)
    if isinstance(x, Complex):
        return Complex(flavoured(x.real, is_python), flavoured(x.imag, is_python))
    return (
        x.item() if is_python and isinstance(x, np.generic) else x if is_python else np.array(x)[()]
    )


def as_complex(x: Any) -> Complex:
    if isinstance(x, Complex):
        return x
    if isinstance(x, complex | np.complexfloating):
        return Complex(x.real, x.imag)
    return Complex(converted(x, FLOAT, is_python := type_of(x)[1]), flavoured(0.0, is_python))


def converted(x: Any, dtype: np.dtype[Any], is_python: bool | None = False) -> Any:
    """As by `astype`. A float that no integer can hold is an error, as for `int`."""
    own = type_of(x)[0]
    if dtype == COMPLEX:
        return flavoured(as_complex(x), is_python)
    if own == COMPLEX:
        if dtype != BOOL:
            raise Untranslatable("it converts a complex number to a real one")
        return flavoured(truth(as_complex(x).real) | truth(as_complex(x).imag), is_python)
    if own.kind == "f" and dtype.kind in "iu":
        x = int(x) if not isinstance(x, Num) and np.isfinite(x) else emit("int", i64, (f64,), x)
    if isinstance(x, Num):
        kind = kind_of(dtype)
        return flavoured(
            x if x.variable.kind == kind else emit("cast", kind, (x.variable.kind,), x), is_python
        )
    if is_python and dtype == INT:
        return int(x)
    return flavoured(dtype.type(as_variable(kind_of(dtype), x).constant), bool(is_python))


def require_fit(x: Any, dtype: np.dtype[Any]) -> None:
    """NumPy refuses a Python integer that the other operand's type cannot hold."""
    if dtype.kind in "iu" and dtype != INT and type_of(x) == (INT, True):
        limits = np.iinfo(dtype)
        top = min(limits.max, 2**63 - 1) if isinstance(x, Num) else limits.max
        require(
            (x >= limits.min) & (x <= top),
            OverflowError,
            f"Python integer out of bounds for {dtype}",
        )


def truth(x: Any) -> Any:
    """A flag."""
    return converted(x, BOOL, True)


def as_index(x: Any) -> Any:
    if not is_integer(x):
        raise Untranslatable("an index or a length is not an integer")
    return converted(x, INT, True)


def _compared(name: str, kinds: Sequence[Kind], a: Any, b: Any) -> Any:
    if any(kind.is_float for kind in kinds):
        return emit(name, boolean, kinds, a, b)
    for x in a, b:
        if not isinstance(x, Num) and not -(2**63) <= x < 2**63 and u64 not in kinds:
            return getattr(operator, name)(*(0 if isinstance(y, Num) else y for y in (a, b)))
    if kinds[0] == kinds[1]:
        return emit(name, boolean, kinds, a, b)
    # One is unsigned, so it is the greater if the other is negative.
    signed = (a, b)[kinds.index(i64)]
    if_negative = getattr(operator, name)(*(-1 if kind == i64 else 0 for kind in kinds))
    plain = emit(name, boolean, (u64, u64), a, b)
    return plain | (signed < 0) if if_negative else plain & (signed >= 0)


def _power(a: Any, b: Any, kind: Kind, is_operator: bool, is_python: bool | None) -> Any:
    """An exponent that is an integer gives a chain of multiplications, except in `np.power`."""
    if kind.is_float:
        if is_integer(b) and is_operator:
            return emit("whole_power", kind, (kind, i64), a, b)
        return emit("power", kind, (f64, f64), converted(a, kind.dtype), converted(b, kind.dtype))
    if is_operator and (b.is_negated if isinstance(b, Num) else b < 0):
        return emit("whole_power", f64, (f64, i64), a, b)
    if is_python is not False:
        require(as_index(b) >= 0, NeedsPython, "an integer has a negative power")
    return emit("integer_power", kind, (kind, i64), a, b)


def _folded(ufunc: np.ufunc, operands: Sequence[Any], is_operator: bool) -> Any:
    """None if it must be left to a step."""
    is_whole_power = ufunc is np.power and all(map(is_integer, operands))
    if ufunc in OPERATORS or is_whole_power and 0 <= operands[1] <= LARGEST_FOLDED_EXPONENT:
        with contextlib.suppress(ArithmeticError, ValueError, TypeError), np.errstate(all="raise"):
            return (OPERATORS.get(ufunc, pow) if is_operator else ufunc)(*operands)
    return None


def _real(ufunc: np.ufunc, operands: Sequence[Any], dtypes: Sequence[Any], in_array: bool) -> Any:
    *kinds, kind = map(kind_of, dtypes)
    if ufunc in LOGICAL:
        return emit(LOGICAL[ufunc], boolean, kinds, *operands)
    if ufunc in _IN_FLOAT64:
        if not kinds[0].is_float and kind != boolean or ufunc is np.nextafter and kind != f64:
            if len(operands) > 1:
                raise Untranslatable(f"`{ufunc.__name__}` does not take these types in lanes")
            return operands[0]  # an integer needs no rounding
        return emit(
            _IN_FLOAT64[ufunc], kind, (f64,) * len(kinds), *map(converted, operands, dtypes)
        )
    name = _IN_OWN_TYPE[ufunc]
    if name in ("lshift", "rshift"):
        return emit(name, kind, (kind, i64), *operands)
    if (
        name in ("floordiv", "mod") and in_array and not kind.is_float
    ):  # NumPy gives 0 for a divisor of 0
        is_zero = negation(truth(operands[1]))
        safe = [
            compute("select", kind, (boolean, kind, kind), is_zero, z, x)
            for z, x in enumerate(operands)
        ]
        return emit(name, kind, kinds, *safe)
    if name in ("truediv", "floordiv", "mod") and now().raises_on_zero:
        emit("nonzero", kinds[1], kinds[1:], operands[1])
    return emit(_ON_FLAGS.get(name, name) if kind == boolean else name, kind, kinds, *operands)


def apply(
    ufunc: np.ufunc, *operands: Any, is_operator: bool = False, in_array: bool = False
) -> Any:
    """For real operands."""
    if not any(isinstance(x, Num) for x in operands):
        if (folded := _folded(ufunc, operands, is_operator)) is not None:
            return folded
    types = tuple(map(type_of, operands))
    dtypes, own = resolved(ufunc, types, is_operator), {is_python for _, is_python in types}
    is_python = False if False in own or not is_operator else None if None in own else True
    if ufunc in COMPARISONS:
        return flavoured(
            _compared(COMPARISONS[ufunc], list(map(kind_of, dtypes[:2])), *operands), is_python
        )
    for x, dtype in zip(operands, dtypes):
        require_fit(x, dtype)
    if ufunc is np.power:
        base, exponent = operands
        return flavoured(
            _power(base, exponent, kind_of(dtypes[-1]), is_operator, is_python), is_python
        )
    result = flavoured(_real(ufunc, operands, dtypes, in_array), is_python)
    if ufunc is np.negative and isinstance(result, Num):
        result.is_negated = True
    return result


def extreme(name: str, a: Any, b: Any) -> Any:
    """Python's `min` or `max` of two real numbers. An integer and a float give a float."""
    if not isinstance(a, Num) and not isinstance(b, Num):
        return min(a, b) if name == "min" else max(a, b)
    (_, is_python), (_, is_other_python) = types = type_of(a), type_of(b)
    dtype = common_type(types)
    kind = kind_of(INT if dtype == BOOL else dtype)
    for x in a, b:
        require_fit(x, dtype)
    return converted(
        emit(name, kind, (kind, kind), a, b),
        dtype,
        is_python if is_python == is_other_python else None,
    )


def with_two_results(operation: str, kinds: Sequence[Kind], x: Any) -> tuple[Num, ...]:
    append(operation, [as_variable(f64, x)], results := [Variable(kind) for kind in kinds])
    return tuple(map(Num, results))
