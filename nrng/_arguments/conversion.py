"""Arguments as people pass them, turned into plain forms. Each error names the argument."""

import math
import numbers
import operator
from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import Any, SupportsIndex, TypeAlias, TypeVar

import numpy as np

from .arrays import Array, adopt, is_read_only
from .errors import ArgumentError
from .labels import note_labels

Choice = TypeVar("Choice", bound=str)
Shape: TypeAlias = tuple[int, ...]
Sized: TypeAlias = SupportsIndex | float | Sequence[SupportsIndex]  # a size that gives an array
Size: TypeAlias = Sized | None
MAX_BYTES = 2**63 - 1
MOST_AXES = 64  # NumPy's limit


def whole_number(name: str, value: Any, low: int | None = None, high: int | None = None) -> int:
    """An integer, which may be written as a float, like 1e6."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, float | np.floating) and float(value).is_integer():
        value = int(value)
    if isinstance(value, bool | np.bool_ | np.ndarray) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be a whole number, got {value!r}")
    number = operator.index(value)
    if low is not None and number < low:
        raise ValueError(f"{name} must be >= {low}, got {number}")
    if high is not None and number > high:
        raise ValueError(f"{name} must be <= {high}, got {number}")
    return number


def shape_of(size: Any) -> Shape:
    if type(size) is int and 0 <= size <= MAX_BYTES // 8:
        return (size,)
    several = np.iterable(size) and not isinstance(size, str | bytes | dict | set)
    shape = tuple(whole_number("size", n, 0) for n in (size if several else [size]))
    if math.prod(filter(None, shape)) > MAX_BYTES // 8 or len(shape) > MOST_AXES:
        raise ValueError(f"size {size} is more than any array can hold")
    return shape


def one_of(name: str, value: Choice, choices: Collection[str]) -> Choice:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, got {value!r}")
    return value


def result_type(dtype: Any, offered: Sequence[str], out: Array | None = None) -> str:
    """The name of the result's dtype: the one asked for, else out's, else the first on offer."""
    if dtype is None:
        if out is not None and out.dtype.name not in offered:
            raise TypeError(f"out must have dtype {' or '.join(offered)}, got {out.dtype}")
        return offered[0] if out is None else out.dtype.name
    try:
        parsed = np.dtype(dtype)
    except (TypeError, ValueError, SyntaxError):
        raise TypeError(f"dtype must be {' or '.join(offered)}, got {dtype!r}") from None
    if parsed.name not in offered:
        raise TypeError(f"dtype must be {' or '.join(offered)}, got {parsed}")
    if not parsed.isnative:
        raise ArgumentError(f"dtype must have the machine's byte order, got {parsed.str}")
    if out is not None and out.dtype.name != parsed.name:
        raise TypeError(f"out has dtype {out.dtype}, but dtype is {parsed}")
    return parsed.name


def _adopt(name: str, value: Any) -> Array | None:
    note_labels(name, value)
    if isinstance(value, np.ndarray) and hasattr(type(value), "mask"):
        raise ArgumentError(f"{name} must not be a masked array; fill or compress it first")
    try:
        array = adopt(value)
    except (BufferError, RuntimeError, TypeError) as error:
        if type(error).__module__.startswith("nrng"):
            raise
        raise ArgumentError(f"{name} cannot be viewed as an array: {error}") from error
    return np.asarray(array) if isinstance(array, np.ndarray) else array


def output_array(out: Any) -> Array:
    array = _adopt("out", out)
    if array is None:
        raise ArgumentError(f"out must be an array, got {type(out).__name__}")
    if is_read_only(out, array):
        raise ValueError("out is read-only")
    if array.size and any(n > 1 and step == 0 for n, step in zip(array.shape, array.strides)):
        raise ValueError("out is a broadcast view, whose elements share memory")
    return array


def real_array(name: str, value: Any) -> Array:
    """An array of bools, integers or floats, left where it lives and in its own dtype.

    Integers beyond 64 bits, and lists that mix them with negative ones, stay Python objects.
    """
    array = _adopt(name, value)
    if array is None:
        try:
            array = np.asarray(value)
        except ValueError as error:
            raise ValueError(f"{name} must be a number or a rectangular array: {error}") from None
        if array.dtype.kind == "f" and isinstance(value, list | tuple) and (array >= 2**63).any():
            array = np.asarray(value, object)
    if array.dtype.kind == "O":
        for item in array.flat:
            if not isinstance(item, numbers.Real | Decimal | np.bool_):
                raise ArgumentError(f"{name} must hold real numbers, got {item!r}")
    elif array.dtype.kind not in "biuf":
        got = repr(value) if array.ndim == 0 else f"an array of {array.dtype}"
        raise ArgumentError(f"{name} must hold real numbers, got {got}")
    return array


def float_array(name: str, value: Any) -> Array:
    """Like `real_array`, with Python objects turned into floats."""
    array = real_array(name, value)
    try:
        return array.astype(np.float64) if array.dtype.kind == "O" else array
    except OverflowError:
        raise OverflowError(f"{name} is too large for a float") from None


def complex_parts(name: str, value: Any) -> tuple[Any, Any]:
    """The real and imaginary parts of a number or an array, which may itself be real."""
    array = _adopt(name, value)
    if array is None and np.iscomplexobj(value):
        array = np.asarray(value)
        return array.real.tolist(), array.imag.tolist()  # lists go wherever they are needed
    return (
        (array.real, array.imag) if array is not None and array.dtype.kind == "c" else (value, 0.0)
    )


def broadcast(shapes: dict[str, Shape]) -> Shape:
    if len(distinct := set(shapes.values()) - {()}) <= 1:
        return distinct.pop() if distinct else ()
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise ValueError(f"shapes do not broadcast: {listed}") from None
