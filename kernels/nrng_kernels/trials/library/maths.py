"""Numbers: their conversions, the functions of `math` and `cmath`, and NumPy's ufuncs."""

import cmath
import functools
import math
from typing import Any

import numpy as np

from ...language import boolean, f64, i64
from ..frontend import arrays, complex_numbers, operators, scalars
from ..frontend.builder import Num, emit, now
from ..frontend.merging import chosen
from ..frontend.scalars import COMPLEX, FLOAT, INT, converted, flavoured
from ..frontend.sequences import as_array, as_operand
from ..frontend.values import Array, Complex, Intrinsic, constant, is_array, is_known, is_number
from ..graph import Untranslatable
from . import formulas, on_the_host
from .registry import continuous, fusing, implements, intrinsic, property_of


def number(x: Any) -> Any:
    """Also the one element of an array without axes."""
    if is_array(x) and not arrays.lazy(x).shape:
        return arrays.lazy(x).start()(())
    return x if is_number(x) else operators.refuse("a function of numbers", x)


def applied(dtype: Any, function: Any, *operands: Any) -> Any:
    """A function of numbers, on numbers or on the elements of arrays."""
    result = arrays.elementwise(dtype, function, *map(as_operand, operands))
    return result if result.shape else result.start()(())


def vectorised(function: Any, dtype: Any = FLOAT) -> Any:
    """For a function in Python, whose arguments are converted to its result's dtype."""

    def each(*numbers: Any) -> Any:
        return now().call(function, *(converted(x, dtype, True) for x in numbers))

    @functools.wraps(function)
    def apply(*operands: Any, **named: Any) -> Any:
        if named:
            raise Untranslatable(f"`{function.__name__}` gets keywords")
        own = [as_operand(x) for x in operands]
        is_single = {arrays.type_of(x) for x in own if not arrays.type_of(x)[1]} == {
            (np.dtype("f4"), False)
        }
        return applied(np.dtype("f4") if is_single else dtype, each, *own)

    return fusing(apply)


def _ufunc(ufunc: np.ufunc) -> Intrinsic:
    def apply(*given: Any, out: Any = None, dtype: Any = None, where: Any = True) -> Any:
        operands, out = given[: ufunc.nin], given[ufunc.nin] if len(given) > ufunc.nin else out
        if len(operands) < ufunc.nin or any(x is None for x in operands):
            operators.refuse(f"`{ufunc.__name__}`", *operands)
        if dtype is not None:
            operands = tuple(
                applied(scalars.supported(constant(dtype)), lambda x: x, own) for own in operands
            )
        result = operators.ufunc_of(ufunc, *map(as_operand, operands))
        if out is None and where is True:
            return result
        if not isinstance(out := arrays.forced(out), Array) or not np.can_cast(
            arrays.type_of(result)[0], out.dtype, "same_kind"
        ):
            raise Untranslatable(f"`{ufunc.__name__}` gets no `out` that can hold its result")
        now().settle()
        arrays.assign(out, result if where is True else _where(where, result, out))
        return out

    apply.__name__ = ufunc.__name__
    return fusing(apply)


for _function in scalars.UFUNCS:
    implements(_function)(_ufunc(_function))


def _in_python(function: Any, *operands: Any) -> Any:
    return flavoured(complex_numbers.apply(function, *operands), True)


def _of_math(name: str, count: int = 1) -> Intrinsic:
    kind = boolean if name.startswith("is") else f64

    def apply(*operands: Any) -> Any:
        if len(operands) != count:
            return now().call(getattr(formulas, name), *operands)
        return emit(name, kind, (f64,) * count, *(converted(number(x), FLOAT) for x in operands))

    return intrinsic(apply)


for _name in """exp exp2 expm1 log log2 log10 log1p cbrt sqrt sin cos tan asin acos atan sinh cosh tanh asinh
acosh atanh erf erfc gamma lgamma fabs isnan isinf isfinite degrees radians""".split():
    implements(getattr(math, _name))(_of_math(_name))
for _name in "atan2", "hypot", "copysign", "fmod", "nextafter":
    implements(getattr(math, _name))(_of_math(_name, 2))
for _name in "modf", "isclose", "prod", "dist":
    implements(getattr(math, _name))(getattr(formulas, _name))
for _name in "exp", "sqrt", "log":
    implements(getattr(cmath, _name))(
        intrinsic(
            lambda z, name=_name: _in_python(getattr(np, name), converted(number(z), COMPLEX))
        )
    )
implements(cmath.phase)(lambda z: math.atan2(z.imag, z.real))
implements(math.fsum)(lambda items: float(sum(items)))


def _exact(function: Any) -> Intrinsic:
    """On constants Python computes it, to any size."""

    def apply(*operands: Any) -> Any:
        if is_known(operands):
            return on_the_host.result_of(function, *operands)
        return now().call(getattr(formulas, function.__name__), *map(scalars.as_index, operands))

    return intrinsic(apply)


for _whole in math.factorial, math.comb, math.isqrt, math.gcd:
    implements(_whole)(_exact(_whole))
implements(np.gcd)(vectorised(formulas.gcd, INT))
implements(np.sinc)(vectorised(formulas.sinc))
implements(np.heaviside)(vectorised(formulas.heaviside))
implements(np.fix)(lambda x: np.trunc(x))
implements(np.reciprocal)(
    lambda x: (
        np.power(x, -1) if np.issubdtype(np.asarray(x).dtype, np.integer) else 1 / np.asarray(x)
    )
)
implements(np.divmod)(lambda a, b: (np.floor_divide(a, b), np.remainder(a, b)))
implements(divmod)(lambda a, b: (a // b, a % b))
implements(pow)(lambda base, exp: base**exp)
implements(abs)(fusing(lambda x: operators.unary(np.absolute, x)))


@implements(math.pow)
@intrinsic
def _pow(x: Any, y: Any, /) -> Any:
    return flavoured(
        scalars.apply(
            np.power,
            converted(number(x), FLOAT, True),
            flavoured(number(y), True)
            if scalars.is_integer(y)
            else converted(number(y), FLOAT, True),
            is_operator=True,
        ),
        True,
    )


implements(math.frexp)(
    intrinsic(lambda x: scalars.with_two_results("frexp", (f64, i64), number(x)))
)
implements(math.ldexp)(
    intrinsic(lambda x, i: emit("ldexp", f64, (f64, i64), number(x), scalars.as_index(i)))
)
implements(np.ldexp)(lambda x, i: np.float64(math.ldexp(x, i)))


def _to_integer(operation: str, function: Any) -> Any:
    def apply(x: Any = 0, /) -> Any:
        if scalars.is_integer(x := number(x)):
            if isinstance(x, Num) and scalars.type_of(x)[0] == np.uint64:
                return flavoured(x, False)  # which no int64 could stand for
            return scalars.as_index(x)
        if is_known(x) and math.isfinite(x):
            return function(x)
        return emit(operation, i64, (f64,), converted(x, FLOAT))

    return intrinsic(apply)


implements(int, math.trunc)(_to_integer("int", int))
implements(math.floor)(_to_integer("floor", math.floor))
implements(math.ceil)(_to_integer("ceil", math.ceil))
_nearest = _to_integer("round", round)


def _rounded(x: Any, digits: Any, is_python: bool | None) -> Any:
    dtype = scalars.type_of(x)[0]
    if dtype.kind != "f":
        if constant(digits) < 0:
            raise Untranslatable("it rounds an integer to tens")
        return x
    operation = "round_to" if is_python is False else "round_decimal"
    return converted(
        emit(operation, f64, (f64, i64), x, scalars.as_index(digits)), dtype, is_python
    )


@implements(round)
@intrinsic
def _round(x: Any, ndigits: Any = None) -> Any:
    return (
        _nearest(x)
        if ndigits is None
        else _rounded(number(x), ndigits, scalars.type_of(number(x))[1])
    )


@implements(np.round, np.around, "array.round", "number.round")
@fusing
def _round_array(a: Any, decimals: Any = 0) -> Any:
    dtype = arrays.type_of(a := as_operand(a))[0]
    if dtype.kind == "f" and is_known(decimals) and decimals == 0:
        return operators.ufunc_of(np.rint, a)
    return applied(dtype, lambda x: _rounded(x, decimals, False), a)


@implements(float)
@intrinsic
def _float(x: Any = 0.0, /) -> Any:
    return float(x) if isinstance(x, str) else converted(number(x), FLOAT, True)


@implements(complex)
@intrinsic
def _complex(real: Any = 0.0, imag: Any = None) -> Any:
    if imag is None:
        return converted(number(real), COMPLEX, True)
    return Complex(*(converted(number(x), FLOAT, True) for x in (real, imag)))


@implements("array.astype", "number.astype")
@fusing
def astype(x: Any, dtype: Any, copy: Any = True) -> Any:
    dtype = scalars.supported(constant(dtype, "a dtype"))
    if not constant(copy) and arrays.type_of(x)[0] == dtype:
        return x
    return arrays.elementwise(dtype, lambda own: own, x) if is_array(x) else converted(x, dtype)


def _as_type(dtype: Any) -> Intrinsic:
    def apply(x: Any = 0, /) -> Any:
        if is_number(x):
            scalars.require_fit(x, dtype)
        return applied(dtype, lambda own: own, x) if not is_number(x) else converted(x, dtype)

    return fusing(apply)


for _dtype in scalars.DTYPES:
    implements(_dtype.type)(_as_type(_dtype))


def _part(name: str) -> Intrinsic:
    def of_one(x: Any) -> Any:
        return (
            getattr(scalars.as_complex(x), name)
            if scalars.type_of(x)[0] == COMPLEX
            else x
            if name == "real"
            else converted(0, *scalars.type_of(x))
        )

    def apply(x: Any) -> Any:
        if not is_array(x := arrays.forced(as_operand(x))):
            return of_one(x)
        if x.dtype != COMPLEX:
            return (
                x
                if name == "real"
                else arrays.computed(x.dtype, x.shape, lambda _: x.dtype.type(0))
            )
        return Array(
            FLOAT, x.is_local, x.root, x.offset + (name == "imag"), x.shape, x.strides, x.origin
        )

    return intrinsic(apply)


for _name in "real", "imag":
    property_of(f"array.{_name}", f"number.{_name}")(implements(getattr(np, _name))(_part(_name)))
implements("array.conj", "array.conjugate", "number.conj")(lambda z: np.conjugate(z))
implements("number.conjugate")(
    lambda z: complex(z.real, -z.imag) if type(z) is complex else np.conjugate(z)
)
implements(np.angle)(lambda z: np.arctan2(np.imag(z), np.real(z)))
implements("number.item")(
    intrinsic(lambda x: converted(x, np.dtype(type(scalars.type_of(x)[0].type(0).item())), True))
)
implements("number.is_integer")(lambda x: bool(x % 1 == 0))


@fusing
def _where(condition: Any, x: Any, y: Any) -> Any:
    dtype = scalars.common_type([arrays.type_of(own) for own in (x, y)])

    def select(flag: Any, a: Any, b: Any) -> Any:
        return chosen(scalars.truth(flag), converted(a, dtype), converted(b, dtype))

    return arrays.elementwise(dtype, select, as_operand(condition), x, y)


@implements(np.where)
@fusing
def where(condition: Any, x: Any = None, y: Any = None, /) -> Any:
    if x is None and y is None:
        return now().call(np.nonzero, condition)
    return _where(condition, as_operand(x), as_operand(y))


def _within(dtype: np.dtype[Any], bound: Any, is_lower: bool) -> Any:
    """`np.clip` ignores a Python integer that is too far out to clip any element."""
    if dtype.kind not in "iu" or dtype == INT or arrays.type_of(bound) != (INT, True):
        return bound
    end = np.iinfo(dtype).min if is_lower else min(np.iinfo(dtype).max, np.iinfo(np.int64).max)
    return chosen(bound < end if is_lower else bound > end, end, bound)


@implements(np.clip, "array.clip", "number.clip")
@fusing
def _clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    dtype = arrays.type_of(result := as_operand(a))[0]
    for ufunc, bounds in (np.maximum, (a_min, min)), (np.minimum, (a_max, max)):
        for bound in (x for x in bounds if x is not None):
            own = _within(dtype, as_operand(bound), ufunc is np.maximum)
            result = operators.ufunc_of(ufunc, result, own)
    return arrays.lazy(result) if is_array(result) else flavoured(result, False)


@implements(np.select)
def _select(condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    result = default
    for condition, choice in tuple(zip(condlist, choicelist))[::-1]:
        result = np.where(condition, choice, result)
    return result


@implements(np.isclose)
def _isclose(a: Any, b: Any, rtol: float = 1e-5, atol: float = 1e-8) -> Any:
    return (np.abs(np.subtract(a, b)) <= atol + rtol * np.abs(b)) & np.isfinite(b) | np.equal(a, b)


implements(np.allclose)(lambda a, b, rtol=1e-5, atol=1e-8: bool(np.all(_isclose(a, b, rtol, atol))))
implements(np.array_equal)(lambda a, b: np.shape(a) == np.shape(b) and bool(np.all(np.equal(a, b))))


@implements(np.nan_to_num)
def _nan_to_num(x: Any, *, nan: float = 0.0, posinf: Any = None, neginf: Any = None) -> Any:
    if np.asarray(x).dtype.kind != "f":
        return np.array(x)[()]
    largest = np.finfo(np.asarray(x).dtype).max
    result = np.where(np.equal(x, np.inf), largest if posinf is None else posinf, x)
    result = np.where(np.equal(x, -np.inf), -largest if neginf is None else neginf, result)
    return np.where(np.isnan(x), nan, result)[()]


@implements(np.polyval)
def _polyval(p: Any, x: Any) -> Any:
    result = np.zeros_like(x)[()]
    for coefficient in np.asarray(p):
        result = result * x + coefficient
    return result


@implements(np.interp)
@intrinsic
def _interp(x: Any, xp: Any, fp: Any, left: Any = None, right: Any = None) -> Any:
    xp, fp = as_array(xp), as_array(fp)
    return applied(FLOAT, lambda own: now().call(_interpolated, own, xp, fp, left, right), x)


@continuous
def _interpolated(x: Any, xp: Any, fp: Any, left: Any, right: Any) -> Any:
    if left is not None and x < xp[0]:
        return left
    return right if right is not None and x > xp[-1] else formulas.interp(x, xp, fp)
