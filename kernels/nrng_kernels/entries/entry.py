"""Makes a compiled method of an entry and the general function that it declines to."""

import ctypes
import inspect
from collections.abc import Callable
from typing import Any

from llvmlite import ir

from .. import cache
from ..cpu import jit
from ..cpu.routine import Routine
from ..declared import Method
from ..language import Int, Value, i64, scalar
from ..language.structs import Struct
from . import layout, linking, reading, running
from .frame import Frame
from .linking import DECLINED, Subroutine, external, local_struct, require
from .objects import release, words

__all__ = ["Entry", "entry", "reading", "running"]  # the last two complete the shared library

FASTCALL = 0x80  # METH_FASTCALL: the arguments come as an array and its length
# All that compiled code has of this Python.
LABEL = f"{layout.TUPLE_ITEMS}-{layout.BYTES_CONTENT}-{layout.LOCK_OWNER}"


class MethodDefinition(ctypes.Structure):
    _fields_ = [
        ("name", ctypes.c_char_p),
        ("code", ctypes.c_void_p),
        ("flags", ctypes.c_int),
        ("doc", ctypes.c_char_p),
    ]


@scalar
def _conclude(frame: Struct, result: Int, general: Int, itself: Int, given: Int, count: Int) -> Int:
    for i in range(frame.owned_count):
        release(frame.owned[i])
    if result == DECLINED:
        if external("PyErr_Occurred") == 0:
            bound = external("PyMethod_New", general, itself)
            if bound != 0:
                result = external("PyObject_Vectorcall", bound, given, count, 0)
                release(bound)
    return result


class Entry:
    """The traced function takes a frame, the generator, and then each argument as an object.

    If its last parameters are `rest` and `rest_count`, they get any further arguments as a table.
    It returns a new reference.
    """

    def __init__(
        self,
        function: Callable[..., Int],
        methods: tuple[Method, ...],
        routines: tuple[Routine, ...],
        uses_library: bool,
    ) -> None:
        self.name, self.methods = function.__name__, methods
        self._function, self._routines, self._uses_library = function, routines, uses_library

    def _define(self) -> ir.Module:
        names = list(inspect.signature(self._function).parameters)[2:]
        open_ended = names[-2:] == ["rest", "rest_count"]
        fixed, function = len(names) - 2 * open_ended, scalar(self._function)

        def body(frame: Struct, itself: Int, given: Int, count: Int) -> Int:
            require(count >= fixed if open_ended else count == fixed)
            rest = (words(given).shifted(fixed), count - fixed) if open_ended else ()
            return function(frame, itself, *[words(given)[i] for i in range(fixed)], *rest)

        module, word = jit.new_module(), i64.llvm()
        inner = Subroutine(body, (Frame, i64, i64, i64)).define(module)
        inner.linkage = "internal"
        outer = ir.Function(module, ir.FunctionType(word, [word] * 3), jit.MAIN)
        with jit.defining(outer) as builder:
            frame, arguments = local_struct(Frame), [Value(x, i64) for x in outer.args]
            frame.owned_count = frame.arena_used = 0
            result = Value(builder.call(inner, [frame.address.ir, *outer.args]), i64)
            general = linking.symbol(f"general_{self.name}")
            builder.ret(_conclude(frame, result, general, *arguments).ir)
        return module

    def methods_of(self, owners: list[type], general: Callable[..., Any]) -> dict[type, Any]:
        """For each class, a method with the positional arguments of `general`, and its results."""
        if not layout.holds():
            return dict.fromkeys(owners, general)
        with cache.compiling:
            for name, address in layout.functions().items():
                jit.provide(linking.PREFIX + name, address)
            jit.provide(f"{linking.PREFIX}general_{self.name}", id(general))
            linking.provide_constants()
            if self._uses_library:
                linking.load_library(LABEL)
            for routine in self._routines:
                linking.provide_routine(routine)
            # Specs of single numbers reach an entry only as records, while it runs.
            made_from = Entry, self._function, [x for x in self.methods if not x.elementwise]
            code = jit.load(
                f"entry.{self.name}-{LABEL}", self._define, made_from, is_sequential=True
            )(jit.MAIN)
        definition = MethodDefinition(general.__name__.encode(), code, FASTCALL, None)
        jit.kept += [definition, general]
        describe = layout.python_function(
            "PyDescr_NewMethod", ctypes.py_object, ctypes.py_object, ctypes.c_void_p
        )
        return {owner: describe(owner, ctypes.byref(definition)) for owner in owners}


def entry(
    *methods: Method, routines: tuple[Routine, ...] = (), uses_library: bool = True
) -> Callable[[Callable[..., Int]], Entry]:
    """Make an `Entry` that serves these methods, and calls these routines."""
    return lambda function: Entry(function, methods, routines, uses_library)
