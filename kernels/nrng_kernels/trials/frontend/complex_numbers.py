"""Ufuncs on complex numbers, in terms of their parts."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..graph import Untranslatable
from . import scalars
from .scalars import COMPLEX, as_complex, flavoured, type_of
from .values import Complex, constant

LARGEST_EXPONENT = 100  # as in NumPy, a power up to this is a chain of multiplications


def _real(ufunc: np.ufunc) -> Callable[..., Any]:
    return lambda *operands: scalars.apply(ufunc, *operands)


_add, _sub, _mul, _div = map(_real, (np.add, np.subtract, np.multiply, np.divide))


def _product(a: Complex, b: Complex) -> Complex:
    real = _sub(_mul(a.real, b.real), _mul(a.imag, b.imag))
    return Complex(real, _add(_mul(a.real, b.imag), _mul(a.imag, b.real)))


def _conjugate(z: Complex) -> Complex:
    return Complex(z.real, scalars.apply(np.negative, z.imag))


def _quotient(a: Complex, b: Complex) -> Complex:
    """The divisor is scaled first, so that its square cannot overflow."""
    scale = scalars.apply(np.maximum, *(scalars.apply(np.fabs, x) for x in (b.real, b.imag)))
    unit = Complex(_div(b.real, scale), _div(b.imag, scale))
    top, bottom = _product(a, _conjugate(unit)), _product(b, _conjugate(unit)).real
    return Complex(_div(top.real, bottom), _div(top.imag, bottom))


def _size(z: Complex) -> Any:
    return scalars.apply(np.hypot, z.real, z.imag)


def _angle(z: Complex) -> Any:
    return scalars.apply(np.arctan2, z.imag, z.real)


def _polar(size: Any, angle: Any) -> Complex:
    return Complex(*(_mul(size, scalars.apply(f, angle)) for f in (np.cos, np.sin)))


def _are_equal(a: Complex, b: Complex) -> Any:
    return scalars.apply(np.equal, a.real, b.real) & scalars.apply(np.equal, a.imag, b.imag)


def _power(base: Any, exponent: Any) -> Complex:
    count = constant(exponent, "the exponent of a complex number")
    if isinstance(count, complex) or count != int(count) or abs(count) > LARGEST_EXPONENT:
        raise Untranslatable("the exponent of a complex number is not a small integer")
    result, square, size = Complex(1.0, 0.0), as_complex(base), abs(int(count))
    for bit in range(size.bit_length()):
        result = _product(result, square) if size >> bit & 1 else result
        square = _product(square, square)
    return _quotient(Complex(1.0, 0.0), result) if count < 0 else result


_FUNCTIONS: dict[np.ufunc, Callable[..., Any]] = {
    np.add: lambda a, b: Complex(_add(a.real, b.real), _add(a.imag, b.imag)),
    np.subtract: lambda a, b: Complex(_sub(a.real, b.real), _sub(a.imag, b.imag)),
    np.multiply: _product,
    np.divide: _quotient,
    np.negative: lambda z: Complex(*(scalars.apply(np.negative, x) for x in (z.real, z.imag))),
    np.positive: lambda z: z,
    np.conjugate: _conjugate,
    np.square: lambda z: _product(z, z),
    np.absolute: _size,
    np.exp: lambda z: _polar(scalars.apply(np.exp, z.real), z.imag),
    np.log: lambda z: Complex(scalars.apply(np.log, _size(z)), _angle(z)),
    np.sqrt: lambda z: _polar(scalars.apply(np.sqrt, _size(z)), _mul(_angle(z), 0.5)),
    np.equal: _are_equal,
    np.not_equal: lambda a, b: scalars.apply(np.logical_not, _are_equal(a, b)),
}


def apply(
    ufunc: np.ufunc, *operands: Any, is_operator: bool = False, in_array: bool = False
) -> Any:
    """For any numbers."""
    types = list(map(type_of, operands))
    if all(dtype != COMPLEX for dtype, _ in types):
        return scalars.apply(ufunc, *operands, is_operator=is_operator, in_array=in_array)
    scalars.resolved(ufunc, tuple(types), is_operator)  # which refuses complex64
    own = {is_python for _, is_python in types}
    is_python = False if False in own or not is_operator else None if None in own else True
    if ufunc is np.power:
        return flavoured(_power(*operands), is_python)
    if ufunc not in _FUNCTIONS:
        raise Untranslatable(f"`{ufunc.__name__}` does not take complex numbers in lanes")
    return flavoured(_FUNCTIONS[ufunc](*map(as_complex, operands)), is_python)
