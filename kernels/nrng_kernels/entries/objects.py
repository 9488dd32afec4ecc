"""Python's objects as traced code sees them. An object is its address."""

import sys
from typing import Any

import numpy as np

from ..language import Flag, Int, Table, f64, i32, i64, local_table, scalar
from ..language.structs import Struct
from . import layout
from .linking import constant, external, require

NONE, TRUE, FALSE = (constant(str(x), x) for x in (None, True, False))
FLOAT, INT, BOOL, LIST, TUPLE, BYTES, NDARRAY, NUMPY_FLOAT, NUMPY_INT, EXCEPTION = (
    constant(f"type_{x.__name__}", x)
    for x in (float, int, bool, list, tuple, bytes, np.ndarray, np.float64, np.int64, Exception)
)  # fmt: skip
NUMPY_INTEGER = constant("type_integer", np.integer)
FLOAT64, INT64 = (constant(f"dtype_{name}", np.dtype(name)) for name in ("float64", "int64"))


def text(content: str) -> Any:
    """A constant string. Literals in a program are interned, so they are this very object."""
    return constant(f"text_{content}", sys.intern(content))


def words(address: Int) -> Table:
    return Table.at_address(address, i64)


def floats(address: Int) -> Table:
    return Table.at_address(address, f64)


def type_of(thing: Int) -> Int:
    return Struct(layout.Object, thing).type


def content_of(thing: Int) -> Int:
    return Struct(layout.Object, thing).content


def length_of(sequence: Int) -> Int:
    """Of a list, a tuple or bytes."""
    return Struct(layout.List, sequence).length


def tuple_items(sequence: Int) -> Table:
    return words(sequence + layout.TUPLE_ITEMS)


@scalar
def items_of(sequence: Int) -> Table:
    """Of a list or a tuple."""
    first = sequence + layout.TUPLE_ITEMS
    if type_of(sequence) == LIST():
        first = Struct(layout.List, sequence).items
    return words(first)


def array_view(array: Int) -> Struct:
    return Struct(layout.Array, array)


def dtype_view(dtype: Int) -> Struct:
    return Struct(layout.DType, dtype)


def has_flags(array: Struct, flags: int) -> Flag:
    return array.flags & flags == flags


def is_one_of(thing: Int, *constants: Any) -> Flag:
    found = thing == constants[0]()
    for other in constants[1:]:
        found |= thing == other()
    return found


def truth(thing: Int) -> Flag:
    """Of True or False. Anything else declines."""
    require(is_one_of(thing, TRUE, FALSE))
    return thing == TRUE()


def has_attribute(thing: Int, name: Any) -> Flag:
    return external("PyObject_HasAttr", thing, name(), result=i32) != 0


def retained(thing: Int) -> Int:
    """The object, with one more reference."""
    external("Py_IncRef", thing, result=None)
    return thing


def release(thing: Int) -> None:
    external("Py_DecRef", thing, result=None)


def listed(*things: Any) -> Table:
    table = local_table(i64, len(things))
    for i, thing in enumerate(things):
        table[i] = thing
    return table


def call_function(function: Int, *arguments: Int) -> Int:
    """A new reference, or 0 with an exception set."""
    return external(
        "PyObject_Vectorcall", function, listed(*arguments).address(), len(arguments), 0
    )


def call_method(thing: Int, name: Any, *arguments: Int) -> Int:
    """A new reference, or 0 with an exception set."""
    given = listed(thing, *arguments).address()
    return external("PyObject_VectorcallMethod", name(), given, 1 + len(arguments), 0)


@scalar
def forget_error() -> None:
    """After a failed conversion, which the general route will repeat and word. Ctrl-C stays."""
    if external("PyErr_ExceptionMatches", EXCEPTION(), result=i32) != 0:
        external("PyErr_Clear", result=None)
