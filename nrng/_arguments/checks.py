"""Parameters against their constraints. Of a device array, only the verdict reaches the host."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from nrng_kernels.constraints import FINITE, FLOAT32_MAX, Limits, Parameter, Rule
from nrng_kernels.routines.extremes import SHORTEST, extremes

from .arrays import HOST, Array, cast, is_flat, location_of, module_at, on, read_flat
from .conversion import Shape, broadcast, float_array, real_array

LONGEST_INTEGER = 1023  # bits; a longer one may not convert to a float
RULE_SLICE = {True: 2**15, False: 2**25}  # on the host or not: bounds the rules' temporaries


def at_index(flat_index: Any, shape: Shape) -> str:
    """The words that say where in an array a fault is. A single number needs none."""
    index = tuple(map(int, np.unravel_index(int(flat_index), shape)))
    return f" at index {index}" if shape else ""


def _number(x: Any) -> Any:
    return x.item() if hasattr(x, "item") else x


def require(name: str, array: Array, low: Any, high: Any, wording: str) -> tuple[Any, Any]:
    """The least and greatest elements, if all are within the bounds. NaN never is."""
    if array.size == 0:
        return high, low
    if location_of(array) != HOST and array.dtype == np.float32:
        array = cast(array, np.float64)
    with on(location_of(array)):
        if array.size >= SHORTEST and location_of(array) == HOST and is_flat(array, np.float64):
            least, most = extremes(array)
        else:
            least, most = _number(array.min()), _number(array.max())
        if low <= least and most <= high:
            return least, most
        index = array.argmax() if low <= least else array.argmin()  # both stop at a NaN
    got = most if low <= least else least
    raise ValueError(f"{name} must be {wording}, got {got}{at_index(index, array.shape)}")


def satisfying(name: str, array: Array, parameter: Parameter) -> Array:
    """The array as float64, if every element is allowed."""
    require(name, array, parameter.low, parameter.high, parameter.wording)
    return cast(array, "float64")


def integer_array(name: str, value: Any) -> Array:
    """Integers of any size. Like NumPy, this drops the fractions of floats."""
    array = real_array(name, value)
    if array.dtype.kind in "biu" or array.size == 0:
        return array
    if array.dtype.kind == "f":
        require(name, array, -math.inf, math.inf, "a number")
        with on(location_of(array)):
            largest = _number(abs(array).max())
            if largest < 2**63:
                return array.astype("int64")
    try:
        return np.array([int(x) for x in array.ravel().tolist()], object).reshape(array.shape)
    except (OverflowError, ValueError) as error:
        raise type(error)(f"{name} must be finite") from None


def plain_numbers(values: Sequence[Any], limits: Sequence[Limits]) -> list[Any] | None:
    """The values as a kernel takes them, if all are Python numbers within their limits."""
    numbers = []
    for x, (types, low, high) in zip(values, limits):
        if (
            type(x) not in types
            or not low <= x <= high
            or type(x) is int
            and x.bit_length() > LONGEST_INTEGER
        ):
            return None
        numbers.append(x + 0.0 if float in types else x)  # which also turns -0.0 into 0.0
    return numbers


def checked(name: str, value: Any, parameter: Parameter, single: bool = False) -> Any:
    """A Python number or an array. `single` parameters must also fit in a float32."""
    if plain := plain_numbers((value,), (parameter.limits(single),)):
        return plain[0]
    low, high, wording, integer = (
        parameter.low,
        parameter.high,
        parameter.wording,
        parameter.is_integer,
    )
    limit = FLOAT32_MAX if single else math.inf
    array = integer_array(name, value) if integer else float_array(name, value)
    if array.dtype.kind == "O" and array.size and not -(2**63) <= array.max() < 2**64:
        raise OverflowError(f"{name} must be {wording}, got {array.max()}")
    least, most = require(name, array, low, high, wording)
    if array.size and limit < max(-least, most) < math.inf:
        require(name, array, -limit, limit, "within the range of float32, for that dtype")
    if array.ndim == 0:
        return int(most) if integer else float(most) + 0.0
    return array.astype(parameter.dtype) if array.dtype.kind == "O" else array


def number(name: str, value: Any, parameter: Parameter = FINITE) -> Any:
    if hasattr(x := checked(name, value, parameter), "ndim"):
        raise TypeError(f"{name} must be a single number, got shape {x.shape}")
    return x


def check_rules(
    rules: tuple[Rule, ...], values: Mapping[str, Any], dtypes: Mapping[str, Any]
) -> None:
    """`values` holds numbers, and arrays in one location."""
    if not rules:
        return
    arrays = {name: x for name, x in values.items() if hasattr(x, "ndim")}
    if not arrays:
        for rule in rules:
            if not rule.holds(**values):
                raise _broken(rule, values, "")
        return
    shape = broadcast({name: x.shape for name, x in arrays.items()})
    location, count = location_of(next(iter(arrays.values()))), math.prod(shape)
    xp, length = module_at(location), RULE_SLICE[location == HOST]
    for start in range(0, count, length):
        stop = min(start + length, count)
        part = {
            n: read_flat(xp.broadcast_to(x, shape), start, stop, dtypes[n])
            for n, x in arrays.items()
        }
        for rule in rules:
            with np.errstate(all="ignore"):
                holds = rule.holds(**{**values, **part})
            if holds is False or (holds is not True and not holds.all()):
                at = 0 if holds is False else int(holds.argmin())
                culprits = {**values, **{name: x[at].item() for name, x in part.items()}}
                raise _broken(rule, culprits, at_index(start + at, shape))


def _broken(rule: Rule, values: Mapping[str, Any], place: str) -> Exception:
    got = ", ".join(f"{name}={value}" for name, value in values.items())
    return rule.error(f"{rule.wording}, got {got}{place}")
