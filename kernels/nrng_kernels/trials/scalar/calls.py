"""Which of `numbers.OPERATIONS` a call stands for, given the types that Numba found for it."""

import math
import operator
from collections.abc import Sequence
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.core.utils import INPLACE_BINOPS_TO_OPERATORS
from numba.np.numpy_support import as_dtype

from ...language import Kind, boolean, f64, i64, kind_of
from ..numbers import ELEMENTARY, SIMPLE

types = numba.types


class Call(NamedTuple):
    operation: str
    kinds: tuple[Kind, ...]  # that the operands are converted to


def kind_for(numba_type: Any) -> Kind | None:
    """None unless it is a real number of a kind that vector units have."""
    plain = types.unliteral(numba_type)
    if isinstance(plain, types.Boolean | types.Integer) or plain in (types.float32, types.float64):
        return kind_of(as_dtype(plain))
    return None


def _spellings(name: str, *others: str) -> list[Any]:
    places = [(math, name), (np, name), *((np, other) for other in others)]
    return [getattr(module, x) for module, x in places if hasattr(module, x)]


def _by_function(table: dict[str, Sequence[Any]]) -> dict[Any, str]:
    return {function: name for name, functions in table.items() for function in functions}


# Whatever the operands, these compute in float64.
_OF_FLOATS = _by_function(
    {name: _spellings(name, f"arc{name[1:]}") for name in (*ELEMENTARY, *SIMPLE)}
    | {
        "degrees": _spellings("degrees", "rad2deg"),
        "radians": _spellings("radians", "deg2rad"),
        "float_floor": [np.floor],
        "float_ceil": [np.ceil],
        "float_trunc": [np.trunc],
        "rint": [np.rint, np.round, np.around],
        "nextafter": _spellings("nextafter"),
    }
)
# These compute in the kind of their result.
_OF_RESULT = _by_function(
    {
        "add": [operator.add, np.add],
        "sub": [operator.sub, np.subtract],
        "mul": [operator.mul, np.multiply],
        "neg": [operator.neg, np.negative],
        "truediv": [operator.truediv, np.divide],
        "floordiv": [operator.floordiv, np.floor_divide],
        "mod": [operator.mod, np.mod],
        "divmod": [divmod],
        "abs": [abs, np.abs],
        "sign": [np.sign],
        "square": [np.square],
        "same": [operator.pos, np.positive, float, bool, operator.truth],
    }
)
# So do these, which also make sense for flags.
_OF_ANY_RESULT = _by_function(
    {
        "and_": [operator.and_, np.bitwise_and, np.logical_and],
        "or_": [operator.or_, np.bitwise_or, np.logical_or],
        "xor": [operator.xor, np.bitwise_xor, np.logical_xor],
        "invert": [operator.invert, np.invert],
        "not": [operator.not_, np.logical_not],
        "same": [bool, operator.truth],
        "min": [min],
        "max": [max],
        **{name: [getattr(np, name)] for name in ("minimum", "maximum", "fmin", "fmax")},
    }
)
_COMPARISONS = {getattr(operator, name): name for name in "lt le gt ge eq ne".split()}
_ROUNDINGS = {int: "int", math.trunc: "int", math.floor: "floor", math.ceil: "ceil", round: "round"}
_SHIFTS = {operator.lshift: "lshift", operator.rshift: "rshift"}
_POWERS = (operator.pow, pow, math.pow, np.power, np.float_power)
_NEEDS_NO_ROUNDING = ("float_floor", "float_ceil", "float_trunc", "rint")
DIVISIONS = (operator.truediv, operator.floordiv, operator.mod, divmod)

NOT_IN_PLACE = {
    function: getattr(operator, f"__{function.__name__[1:]}__")
    for function in INPLACE_BINOPS_TO_OPERATORS.values()
}


def function_of(callee: Any) -> Any:
    """The Python function that a Numba type stands for, or the type itself if it is a number class."""
    return callee if isinstance(callee, types.NumberClass) else getattr(callee, "typing_key", None)


def _common(a: Kind, b: Kind) -> Kind | None:
    """The kind in which two numbers are compared. There is none for int64 and uint64."""
    common = kind_of(np.result_type(a.dtype, b.dtype))
    return None if common.is_float and not (a.is_float or b.is_float) else common


def _power(function: Any, given: Sequence[Kind], result: Kind) -> Call:
    if not result.is_float:
        return Call("integer_power", (result, i64))
    if given[1].is_float or function in (np.power, np.float_power):
        return Call("power", (f64, f64))
    return Call("whole_power", (result, i64))


def _conversion(given: Kind, result: Kind) -> Call | None:
    if not given.is_float or result.is_float or result == boolean:
        return Call("same", (result,))
    return None if result.bits == 64 and not result.signed else Call("int", (f64,))


def _rounding(function: Any, given: Kind, result: Kind) -> Call:
    return Call(_ROUNDINGS[function], (f64,)) if given.is_float else Call("same", (result,))


def _in_float64(name: str, given: Sequence[Kind], result: Kind) -> Call | None:
    if name in _NEEDS_NO_ROUNDING and not given[0].is_float:
        return Call("same", (result,))
    is_exact = result.is_float and (name != "nextafter" or result == f64)
    return Call(name, (f64,) * len(given)) if is_exact or result == boolean else None


def resolve(function: Any, given: Sequence[Kind], result: Kind) -> Call | None:
    """`result` is the kind of the first result. None if no operation does the same."""
    if isinstance(function, types.NumberClass):
        return _conversion(given[0], result)
    if function in (round, np.round, np.around) and len(given) == 2:
        return (
            Call("round_decimal" if function is round else "round_to", (f64, i64))
            if result.is_float
            else None
        )
    if function in _ROUNDINGS and len(given) == 1 and not result.is_float:
        return _rounding(function, given[0], result)
    if function in _OF_FLOATS:
        return _in_float64(_OF_FLOATS[function], given, result)
    return _operator(function, given, result)


def _operator(function: Any, given: Sequence[Kind], result: Kind) -> Call | None:
    count = len(given)
    if function in _OF_ANY_RESULT or function in _OF_RESULT and result != boolean:
        return Call(_OF_ANY_RESULT.get(function) or _OF_RESULT[function], (result,) * count)
    if function in _COMPARISONS and (common := _common(*given)):
        return Call(_COMPARISONS[function], (common, common))
    if function in _POWERS and count == 2 and result != boolean:
        return _power(function, given, result)
    if function in _SHIFTS and result != boolean:
        return Call(_SHIFTS[function], (result, i64))
    return Call("ldexp", (f64, i64)) if function in (math.ldexp, np.ldexp) else None


def result_kinds(numba_type: Any) -> list[Kind] | None:
    """Of a number, or of the members of a tuple of numbers."""
    members = numba_type if isinstance(numba_type, types.BaseTuple) else [numba_type]
    kinds = [kind for kind in map(kind_for, members) if kind]
    return kinds if kinds and len(kinds) == len(members) else None
