"""A Python built-in function that runs a kernel on a whole array.

ctypes, and finding the array's address, would take several times as long as a small sample.
"""

import ctypes
import functools
from collections.abc import Callable
from typing import Any

from ..language import Int, Table, Value, i64, local_table, scalar, u8
from ..language.trace import call, current
from . import jit
from .kernel import HEAD

MOST_PARAMETERS = 26
SHARED_FROM = 1024  # numbers; fewer take less time than handing over the GIL may
_FASTCALL = 0x80
_API = "PyLong_AsUnsignedLongLongMask", "PyEval_SaveThread", "PyEval_RestoreThread"
_FIELDS = object.__basicsize__ // 8  # an array's data, ndim and shape follow the object's header
_LENGTH, _CONTENT = _FIELDS, bytes.__basicsize__ // 8  # of a bytes object


class _Definition(ctypes.Structure):
    _fields_ = [
        ("name", ctypes.c_char_p),
        ("code", ctypes.c_void_p),
        ("flags", ctypes.c_int),
        ("doc", ctypes.c_char_p),
    ]


def _api(name: str, *arguments: Int) -> Int:
    return Value(call(name, i64.llvm(), *(x.ir for x in arguments)), i64)


@scalar
def _fill(itself: Int, given: Table, given_count: Int) -> Int:
    packed, array = Table.at_address(given[0], i64), Table.at_address(given[3], i64)
    count, slots = 1, local_table(i64, HEAD + MOST_PARAMETERS)
    for axis in range(array[_FIELDS + 1] & 0xFF):
        count *= Table.at_address(array[_FIELDS + 2], i64)[axis]
    for i in range(packed[_LENGTH] // 8 - 1):
        slots[HEAD + i] = packed[_CONTENT + 1 + i]
    slots[0], slots[1] = _api(_API[0], given[1]), _api(_API[0], given[2])
    slots[2], slots[3], slots[4], slots[5] = count, array[_FIELDS], 1, 0
    thread = 0
    if count >= SHARED_FROM:
        thread = _api(_API[1])
    current().builder.call(jit.entry_at(packed[_CONTENT]), [slots.view(u8).pointer])
    if count >= SHARED_FROM:
        _api(_API[2], thread)
    _api("Py_IncRef", given[3])
    return given[3]


@functools.cache
def filler() -> Callable[[bytes, int, int, Any], Any]:
    """`fill(packed, key, position, out)`, which returns `out`. Nothing is checked.

    `packed` holds the kernel's address and its parameters. `out` is a contiguous NumPy array.
    """
    for name in *_API, "Py_IncRef":
        jit.provide(name, getattr(ctypes.pythonapi, name))
    code = jit.load(f"builtin-{_FIELDS}-{_CONTENT}", lambda: jit.as_builtin(_fill))
    jit.kept.append(definition := _Definition(b"fill", code, _FASTCALL, None))
    prototype = ctypes.PYFUNCTYPE(ctypes.py_object, *[ctypes.c_void_p] * 3)
    return prototype(("PyCFunction_NewEx", ctypes.pythonapi))(ctypes.byref(definition), None, None)
