"""A stream's draws as built-in functions, for trials that run as Python, and the C functions of its words.

Like an entry, each function declines what it does not recognise, and a general one then gets its arguments.
"""

import ctypes
import functools
from collections.abc import Callable
from typing import Any

from llvmlite import ir

from .. import cache
from ..constraints import Parameter
from ..cpu import jit
from ..language import (
    Int,
    Kind,
    Table,
    Value,
    f64,
    i32,
    i64,
    kind_of,
    local_table,
    scalar,
    u64,
)
from ..spec import Spec
from ..streams import designs, engine
from ..streams.draw import checked, settled
from ..streams.forms import signed_integers
from . import layout, linking, objects
from .entry import FASTCALL, LABEL, MethodDefinition
from .linking import DECLINED, Subroutine, external, require
from .objects import NONE, array_view, content_of, is_one_of, retained, type_of, words
from .words import CONVERSIONS

LONGEST = 2**22  # draws of one call, which cannot be interrupted


@scalar
def _integer(thing: Int) -> Int:
    number, overflow = i64(0), local_table(i32, 1)
    overflow[0] = 0
    if type_of(thing) == objects.NUMPY_INT():
        number = content_of(thing)
    else:
        require(is_one_of(type_of(thing), objects.INT, objects.BOOL))
        number = external("PyLong_AsLongLongAndOverflow", thing, overflow.address())
    require(overflow[0] == 0)
    return number


@scalar
def _real(thing: Int) -> Value:
    number = f64(0)
    if is_one_of(type_of(thing), objects.FLOAT, objects.NUMPY_FLOAT):
        number = content_of(thing).view(f64)
    else:
        number = f64(_integer(thing))
    return number


def _state_of(thing: Int) -> Table:
    return Table.at_address(array_view(thing).data, u64)


def _copy(source: Table, target: Table, design: str) -> Table:
    for j in range(engine.WORDS if design == "iid" else designs.WORDS):
        target[j] = source[j]
    return target


@scalar
def _new_array(kind: Kind, length: Int) -> Int:
    require((length >= 0) & (length <= LONGEST))
    dtype, shape = objects.FLOAT64() if kind.is_float else objects.INT64(), objects.listed(length)
    arguments = objects.NDARRAY(), retained(dtype), i32(1), shape.address(), 0, 0, i32(0), 0
    made = external("PyArray_NewFromDescr", *arguments)
    require(made != 0)
    return made


@scalar
def _declining(result: Int, general: Int, given: Int, count: Int) -> Int:
    if result == DECLINED:
        if external("PyErr_Occurred") == 0:
            result = external("PyObject_Vectorcall", general, given, count, 0)
    return result


def _built_in(name: str, body: Callable[..., Int], general: Callable[..., Any]) -> Any:
    """`body` takes the address of the arguments and their number."""

    def define() -> ir.Module:
        module, word = jit.new_module(), i64.llvm()
        (inner := Subroutine(body, (i64, i64)).define(module)).linkage = "internal"
        with jit.defining(
            outer := ir.Function(module, ir.FunctionType(word, [word] * 3), jit.MAIN)
        ) as builder:
            result = Value(builder.call(inner, outer.args[1:]), i64)
            builder.ret(_declining(result, *(Value(x, i64) for x in outer.args)).ir)
        return module

    if not layout.holds():
        return general
    with cache.compiling:
        for function, address in layout.functions().items():
            jit.provide(linking.PREFIX + function, address)
        linking.provide_constants()
        code = jit.load(f"stream.{name}-{LABEL}", define)(jit.MAIN)
    jit.kept.append(definition := MethodDefinition(name.encode(), code, FASTCALL, None))
    make = layout.python_function(
        "PyCFunction_NewEx", ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p
    )
    return make(ctypes.byref(definition), general, None)


def drawing(spec: Spec, design: str, general: Callable[..., Any]) -> Any:
    """`draw(state, size, *parameters)`, for plain numbers, and a size that is None or an integer."""
    kind = kind_of(spec.results[0])
    readers = [
        _integer if isinstance(x, Parameter) and x.is_integer else _real
        for x in spec.parameters.values()
    ]

    def body(given: Int, count: Int) -> Int:
        require(count == 2 + len(readers))
        values = list(map(lambda j: readers[j](words(given)[2 + j]), range(len(readers))))  # noqa: C417
        arguments, is_valid = checked(spec, values, lambda *fault: None)
        require(is_valid)
        size, one = words(given)[1], local_table(kind, 1)
        result, length, data = i64(0), i64(1), one.address()
        if size != NONE():
            require(type_of(size) != objects.BOOL())
            length = _integer(size)
            result = _new_array(kind, length)
            data = array_view(result).data
        state = _copy(_state_of(words(given)[0]), local_table(u64, designs.WORDS), design)
        for i in range(length):
            Table.at_address(data, kind)[i] = settled(
                engine.Xoshiro(state, kind), design, spec, arguments
            )[0]
        _copy(state, _state_of(words(given)[0]), design)
        if size == NONE():
            result = external(
                "PyFloat_FromDouble" if kind.is_float else "PyLong_FromLongLong", one[0]
            )
        return result

    return _built_in(f"{design}.{spec.name}", body, general)


def ordering(design: str) -> Any:
    """`order(state, None, n, k)`: the numbers below n after k steps of Fisher and Yates. None if it declines."""

    def body(given: Int, count: Int) -> Int:
        length, steps = _integer(words(given)[2]), _integer(words(given)[3])
        require((steps >= 0) & (steps <= length))
        result, source = _new_array(i64, length), engine.Xoshiro(_state_of(words(given)[0]), i64)
        order = words(array_view(result).data)
        for i in range(length):
            order[i] = i
        for i in range(steps):
            j = settled(source, design, signed_integers, [i, length, i64(0)])[0]
            order[i], order[j] = order[j], order[i]
        return result

    return _built_in(f"{design}.order", body, lambda *given: None)


def restarting(general: Callable[..., Any]) -> Any:
    """`restart(state, number)`, which makes it the stream of that number under the key that it has."""

    def body(given: Int, count: Int) -> Int:
        state, number = _state_of(words(given)[0]), u64(_integer(words(given)[1]))
        designs.seed(state, "antithetic", state[designs.KEY], number, state[designs.DIRECTIONS])
        return retained(NONE())

    return _built_in("restart", body, general)


def _define_words() -> ir.Module:
    module = jit.new_module()
    for name, (kind, convert) in CONVERSIONS.items():
        function = ir.Function(
            module, ir.FunctionType(kind.llvm(), [i64.llvm()]), f"nrng_stream_{name}"
        )
        with jit.defining(function) as builder:
            state = Table.at_address(Value(function.args[0], i64), u64)
            builder.ret(convert(engine.Xoshiro(state, u64).bits(u64)).ir)
    return module


@functools.cache
def word_functions() -> tuple[int, ...]:
    """The addresses for NumPy's `bitgen_t`, whose state is then a stream's."""
    address_of = jit.load("stream.words", _define_words)
    return tuple(address_of(f"nrng_stream_{name}") for name in (*CONVERSIONS, "next_uint64"))
