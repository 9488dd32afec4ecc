"""What entries assume of the objects of CPython and NumPy, and the test of those assumptions."""

import ctypes
import functools
import sys
import sysconfig
import threading
from typing import Any

import numpy as np

_Word = ctypes.c_int64


class Object(ctypes.Structure):
    """`content` is a float's or a NumPy scalar's value, or the address of a ctypes object's data."""

    _fields_ = [("references", _Word), ("type", _Word), ("content", _Word)]


class List(ctypes.Structure):
    _fields_ = [("references", _Word), ("type", _Word), ("length", _Word), ("items", _Word)]


class Array(ctypes.Structure):
    """NumPy's PyArrayObject_fields."""

    _fields_ = [
        ("references", _Word), ("type", _Word), ("data", _Word), ("ndim", ctypes.c_int32),
        ("shape", _Word), ("strides", _Word), ("base", _Word), ("dtype", _Word),
        ("flags", ctypes.c_int32),
    ]  # fmt: skip


class DType(ctypes.Structure):
    """NumPy's PyArray_Descr, from version 2 on."""

    _fields_ = [
        ("references", _Word), ("type", _Word), ("scalar_type", _Word), ("kind", ctypes.c_uint8),
        ("letter", ctypes.c_uint8), ("byte_order", ctypes.c_uint8), ("number", ctypes.c_int32),
        ("flags", _Word), ("itemsize", _Word),
    ]  # fmt: skip


TUPLE_ITEMS = tuple.__basicsize__  # bytes from the start of the object
BYTES_CONTENT = bytes.__basicsize__ - 1  # that size counts the closing zero
CONTIGUOUS, ALIGNED, WRITEABLE = 0x1, 0x100, 0x400  # flags of an array
FORCE_CAST, COPY, BASE_CLASS = 0x10, 0x20, 0x40  # what else a conversion can be asked for
SWAPPED = ord(">")  # the byte order that is not the machine's

NUMPY_ABI = 0x02000000
# The places of functions in NumPy's table of its C API.
_NUMPY_FUNCTIONS = {
    "PyArray_CopyInto": 50, "PyArray_Scalar": 60, "PyArray_FromAny": 69, "PyArray_NewCopy": 85,
    "PyArray_NewFromDescr": 94, "PyArray_SwapAxes": 138, "PyArray_DescrConverter": 174,
}  # fmt: skip
_PYTHON_FUNCTIONS = """Py_IncRef Py_DecRef PyBytes_FromStringAndSize PyDescr_NewMethod PyDict_GetItem
    PyErr_Clear PyErr_ExceptionMatches PyErr_Occurred PyEval_RestoreThread PyEval_SaveThread
    PyFloat_FromDouble PyLong_AsLongLongAndOverflow PyLong_AsUnsignedLongLong PyLong_FromLongLong
    PyMethod_New PyNumber_Subtract PyObject_GetAttr PyObject_HasAttr PyObject_Vectorcall
    PyObject_RichCompareBool PyObject_VectorcallMethod PyType_IsSubtype""".split()


def python_function(name: str, result: Any, *arguments: Any) -> Any:
    """A private handle, as the attributes of `ctypes.pythonapi` are shared with other libraries."""
    return ctypes.PYFUNCTYPE(result, *arguments)((name, ctypes.pythonapi))


def _numpy_table() -> Any:
    capsule = sys.modules["numpy._core._multiarray_umath"]._ARRAY_API
    open_capsule = python_function(
        "PyCapsule_GetPointer", ctypes.POINTER(ctypes.c_size_t), ctypes.py_object, ctypes.c_char_p
    )
    return open_capsule(capsule, None)


def functions() -> dict[str, int]:
    """The address of each function of CPython and NumPy that entries call."""
    table = _numpy_table()
    found = {name: table[place] for name, place in _NUMPY_FUNCTIONS.items()}
    for name in _PYTHON_FUNCTIONS:
        found[name] = ctypes.cast(getattr(ctypes.pythonapi, name), ctypes.c_void_p).value
    return found


def _words_at(address: int, count: int) -> list[int]:
    return list((_Word * count).from_address(address))


def _lock_owner() -> int:
    """Where a re-entrant lock has its owner's number, or 0 while it is free. The result is 0 for nowhere."""
    if sys.implementation.name != "cpython":
        return 0
    lock = threading.RLock()
    count = type(lock).__basicsize__ // 8
    with lock:
        held = _words_at(id(lock), count)
    pairs, owned = list(zip(held, _words_at(id(lock), count))), (threading.get_ident(), 0)
    return 8 * pairs.index(owned) if owned in pairs else 0


LOCK_OWNER = _lock_owner()  # bytes from the start of the object


def _python_objects_match() -> bool:
    real, block, pair, text = 1.5, _Word(), (None, True), b"12345678"
    listed, addresses = list(pair), [id(x) for x in pair]
    return (
        LOCK_OWNER > 0
        and Object.from_address(id(real)).type == id(float)
        and Object.from_address(id(real)).content == np.float64(real).view(np.int64)
        and Object.from_address(id(block)).content == ctypes.addressof(block)
        and List.from_address(id(pair)).length == List.from_address(id(listed)).length == 2
        and List.from_address(id(text)).length == len(text)
        and _words_at(id(pair) + TUPLE_ITEMS, 2) == addresses
        and _words_at(List.from_address(id(listed)).items, 2) == addresses
        and ctypes.string_at(id(text) + BYTES_CONTENT, len(text)) == text
    )


def _numpy_objects_match() -> bool:
    array, whole, real = np.zeros((3, 5), ">i2"), np.int64(7), np.float64(1.5)
    seen, dtype = Array.from_address(id(array)), DType.from_address(id(array.dtype))
    plain = CONTIGUOUS | ALIGNED | WRITEABLE
    return (
        ctypes.CFUNCTYPE(ctypes.c_uint)(_numpy_table()[0])() == NUMPY_ABI
        and _numpy_table()[2] == id(np.ndarray)
        and (seen.data, seen.ndim, seen.dtype) == (array.ctypes.data, 2, id(array.dtype))
        and seen.flags == array.flags.num
        and seen.flags & plain == plain
        and _words_at(seen.shape, 2) + _words_at(seen.strides, 2) == [3, 5, 10, 2]
        and (dtype.kind, dtype.byte_order) == (ord("i"), SWAPPED)
        and (dtype.number, dtype.itemsize) == (array.dtype.num, 2)
        and Object.from_address(id(whole)).content == 7
        and Object.from_address(id(real)).content == real.view(np.int64)
    )


@functools.cache
def holds() -> bool:
    """Whether entries can run here. They also rely on the GIL, to reserve positions."""
    machine = sys.implementation.name, sys.byteorder, ctypes.sizeof(ctypes.c_void_p)
    if machine != ("cpython", "little", 8) or sysconfig.get_config_var("Py_GIL_DISABLED"):
        return False
    if object.__basicsize__ != Object.content.offset:
        return False
    try:
        return _python_objects_match() and _numpy_objects_match() and all(functions().values())
    except (AttributeError, KeyError, ValueError):
        return False
