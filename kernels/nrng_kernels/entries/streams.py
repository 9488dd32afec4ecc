"""A stream's draws as built-in functions, for trials that run as Python, and the C functions of its words.

Like an entry, each function declines what it does not recognise, and a general one then gets its arguments.
"""

import ctypes
import functools
from collections.abc import Callable
from typing import Any

from llvmlite import ir

from .. import cache, engine
from ..constraints import Parameter
from ..cpu import jit
from ..declared import METHODS
from ..language import (
    Flag,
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
    where,
)
from ..language.structs import Struct
from ..spec import Spec
from ..streams import designs
from ..streams.compound import SUM_TOLERANCE
from ..streams.draw import checked, settled
from ..streams.forms import signed_integers
from . import layout, linking, objects
from .entry import FASTCALL, LABEL, MethodDefinition
from .linking import DECLINED, Subroutine, external, require
from .objects import NONE, array_view, content_of, is_one_of, retained, type_of, words
from .words import CONVERSIONS

LONGEST = 2**22  # draws of one call, which cannot be interrupted
MOST_AXES = 8
binomial: Any = METHODS["binomial"].spec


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


class _Shape:
    """That of the result, once `size` or an array has given one."""

    def __init__(self) -> None:
        self.lengths, self._axes = local_table(i64, MOST_AXES), local_table(i64, 1)
        self._axes[0] = 0

    @property
    def axes(self) -> Int:
        return self._axes[0]

    @scalar
    def read(self, size: Int) -> None:
        if size != NONE():
            items, count = objects.listed(size).address(), i64(1)
            if type_of(size) == objects.TUPLE():
                items, count = objects.tuple_items(size).address(), objects.length_of(size)
            require((count > 0) & (count <= MOST_AXES))
            for axis in range(count):
                require(type_of(words(items)[axis]) != objects.BOOL())
                self.lengths[axis] = _integer(words(items)[axis])
            self._axes[0] = count

    @scalar
    def match(self, lengths: Table, axes: Int) -> None:
        require((axes > 0) & (axes <= MOST_AXES) & ((self.axes == 0) | (self.axes == axes)))
        for axis in range(axes):
            require((self.axes == 0) | (self.lengths[axis] == lengths[axis]))
            self.lengths[axis] = lengths[axis]
        self._axes[0] = axes

    @scalar
    def size(self) -> Int:
        size = i64(1)
        for axis in range(self.axes):
            require(u64(self.lengths[axis]) <= LONGEST)
            size *= self.lengths[axis]
            require(size <= LONGEST)
        return size

    def new_array(self, kind: Kind) -> Int:
        dtype = retained(objects.FLOAT64() if kind.is_float else objects.INT64())
        arguments = (
            objects.NDARRAY(),
            dtype,
            i32(self.axes),
            self.lengths.address(),
            0,
            0,
            i32(0),
            0,
        )
        made = external("PyArray_NewFromDescr", *arguments)
        require(made != 0)
        return made


def _vector(length: Int) -> Int:
    """A new array of integers."""
    (shape := _Shape()).match(objects.listed(length), i64(1))
    shape.size()  # which declines a long one
    return shape.new_array(i64)


def _plain_array(thing: Int, kind: Kind) -> Struct:
    require(type_of(thing) == objects.NDARRAY())
    view, dtype = array_view(thing), objects.FLOAT64() if kind.is_float else objects.INT64()
    require((view.dtype == dtype) & objects.has_flags(view, layout.CONTIGUOUS | layout.ALIGNED))
    return view


@scalar
def _parameter(thing: Int, kind: Kind, shape: _Shape) -> tuple[Int, Int]:
    """The address of its first number, and the step to that of the next draw."""
    one = local_table(kind, 1)
    address, step = one.address(), i64(0)
    if type_of(thing) == objects.NDARRAY():
        view = _plain_array(thing, kind)
        shape.match(words(view.shape), i64(view.ndim))
        address, step = view.data, i64(1)
    else:
        one[0] = _real(thing) if kind.is_float else _integer(thing)
    return address, step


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
    """`draw(state, size, *parameters)`, for plain numbers and for arrays that have the result's shape."""
    kind = kind_of(spec.results[0])
    kinds = [
        i64 if isinstance(x, Parameter) and x.is_integer else f64 for x in spec.parameters.values()
    ]

    def parameters(given: Int, shape: _Shape) -> Callable[[Int], tuple[list[Any], Flag]]:
        found = [(*_parameter(words(given)[2 + j], own, shape), own) for j, own in enumerate(kinds)]
        return lambda i: checked(
            spec,
            [Table.at_address(at, own)[i * step] for at, step, own in found],
            lambda *fault: None,
        )

    def body(given: Int, count: Int) -> Int:
        require(count == 2 + len(kinds))
        shape, one = _Shape(), local_table(kind, 1)
        shape.read(words(given)[1])
        at, length = parameters(given, shape), shape.size()
        require(length > 0)
        result, data = i64(0), one.address()
        if shape.axes != 0:
            result = shape.new_array(kind)
            data = array_view(result).data
        state = _copy(_state_of(words(given)[0]), local_table(u64, designs.WORDS), design)
        for i in range(length):
            arguments, is_valid = at(i)
            if not is_valid:
                objects.release(result)
            require(is_valid)
            sample = settled(engine.Xoshiro(state, kind), design, spec, arguments)
            Table.at_address(data, kind)[i] = sample[0]
        _copy(state, _state_of(words(given)[0]), design)
        if shape.axes == 0:
            result = external(
                "PyFloat_FromDouble" if kind.is_float else "PyLong_FromLongLong", one[0]
            )
        return result

    return _built_in(f"{design}.{spec.name}", body, general)


def counting(design: str) -> Any:
    """`counts(state, None, n, chances)`: one multinomial sample, for a plain vector. None if it declines."""
    # `body` closes over it, so its files are in the cache's key.
    binomial: Any = METHODS["binomial"].spec

    def body(given: Int, count: Int) -> Int:
        left, view = _integer(words(given)[2]), _plain_array(words(given)[3], f64)
        require((view.ndim == 1) & (left >= 0) & (left <= binomial.parameters["n"].high))
        length, chances, total = words(view.shape)[0], objects.floats(view.data), f64(0)
        for j in range(length):
            require((chances[j] >= 0) & (chances[j] <= 1) & (total <= 1 + SUM_TOLERANCE))
            total += chances[j]
        require(length > 0)
        result, mass = _vector(length), f64(1)
        counts, source = (
            words(array_view(result).data),
            engine.Xoshiro(_state_of(words(given)[0]), i64),
        )
        for j in range(length - 1):
            share = where(chances[j] < mass, chances[j] / mass, 1.0)
            counts[j] = settled(source, design, binomial, [left, share])[0]
            left, mass = left - counts[j], mass - chances[j]
        counts[length - 1] = left
        return result

    return _built_in(f"{design}.counts", body, lambda *given: None)


def ordering(design: str) -> Any:
    """`order(state, None, n, k)`: range(n) after k steps of Fisher and Yates. None if it declines."""

    def body(given: Int, count: Int) -> Int:
        length, steps = _integer(words(given)[2]), _integer(words(given)[3])
        require((steps >= 0) & (steps <= length))
        result, source = _vector(length), engine.Xoshiro(_state_of(words(given)[0]), i64)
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
