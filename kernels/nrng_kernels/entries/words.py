"""The words that other libraries draw through NumPy's `bitgen_t`, a record of C functions.

Positions are cut into windows. A window's words come from LANES xoshiro256++ engines in turn, which
Philox seeds from the key and the window's position. So a word is a pure function of key and position,
as a sample is, and costs a third of a word of Philox. No sampler and no stream uses those seeds.
"""

import ctypes
import functools
from collections.abc import Callable, Sequence

from llvmlite import ir

from .. import engine as xoshiro
from ..cpu import jit
from ..cpu.routine import routine
from ..language import (
    Int,
    Kind,
    Pointer,
    Real,
    Table,
    Value,
    Word,
    f64,
    i64,
    local_table,
    scalar,
    u32,
    u64,
)
from ..language.lanes import join
from ..language.structs import Struct
from ..primitives.philox import philox
from .layout import python_function
from .state import Counter

BLOCKS = 2, 3  # of Philox, for a lane's seed; a stream has blocks 0 and 1 under the same tag
LANES = 8
WINDOW = 512  # words; a power of two
_SPARE = 11  # room for the optional functions that later NumPy versions look for, left NULL
CAPSULE_NAME = b"BitGenerator"  # NumPy's name for a capsule that holds a `bitgen_t`
_PYTHON_FUNCTIONS = "PyCapsule_GetContext", "Py_DecRef"


class Interface(ctypes.Structure):
    """NumPy's `bitgen_t`. Its `state` is the address of a `Counter`."""

    _fields_ = [
        (name, ctypes.c_size_t)
        for name in ("state", "next_uint64", "next_uint32", "next_double", "next_raw")
    ]


def connect(capsule: object, interface: Interface) -> None:
    """Fill in the `bitgen_t` that NumPy's base class has made."""
    pointer_in = python_function(
        "PyCapsule_GetPointer", ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p
    )
    (Interface * 1).from_address(pointer_in(capsule, CAPSULE_NAME))[0] = interface


class Window(ctypes.Structure):
    """The memory that a counter needs once its words are drawn one by one."""

    _fields_ = [
        ("words", ctypes.c_uint64 * WINDOW),
        ("interface", Interface),
        ("spare", ctypes.c_size_t * _SPARE),
    ]


def _seeded(key: Word, start: Word) -> list[Word]:
    """Each lane's counter is the position of its first word."""
    low = start + join([u64(lane) for lane in range(LANES)])
    return [
        x for block in BLOCKS for x in philox((low, start >> 32, u32(block), u32(xoshiro.TAG)), key)
    ]


def _load(state: Table) -> list[Word]:
    return [state.load(i * LANES, LANES) for i in range(xoshiro.WORDS)]


def _store(state: Table, parts: Sequence[Word]) -> None:
    for i, part in enumerate(parts):
        state.store(i * LANES, part)


@scalar
def _fill(words: Table, key: Word, first: Word, windows: Int) -> None:
    state = local_table(u64, xoshiro.WORDS * LANES)
    for i in range(windows):
        start = first + u64(i * WINDOW)
        _store(state, _seeded(key, start))
        for row in range(i64(WINDOW // LANES)):
            word, following = xoshiro.step(*_load(state))
            _store(state, following)
            words.store(i * WINDOW + row * LANES, word)


@routine(Pointer(u64), u64, u64, i64)
def fill(words: Table, key: Word, first: Word, windows: Int) -> None:
    """So many windows of words, from a position that is a multiple of WINDOW."""
    _fill(words, key, first, windows)


@scalar
def _next(counter: Struct, refill: Callable[[], None]) -> Word:
    """The window is only a cache, so this follows whatever else moves the generator or sets it.

    The index is masked, so even threads that race without the lock read inside the window.
    """
    position = counter.position
    if ((position | WINDOW - 1) != counter.window_last) | (counter.key != counter.window_key):
        refill()
    counter.position = position + 1
    return Struct(Window, counter.window).words[position & WINDOW - 1]


def _refill(counter: Struct) -> None:
    key, first = counter.key, counter.position & -WINDOW
    _fill(Struct(Window, counter.window).words, u64(key), u64(first), i64(1))
    counter.window_key, counter.window_last = key, first + (WINDOW - 1)


def _as_double(word: Word) -> Real:
    return f64(i64(word >> 11)) * 2.0**-53


CONVERSIONS: dict[str, tuple[Kind, Callable[[Word], Value]]] = {
    "next_uint64": (u64, lambda word: word),
    "next_uint32": (u32, lambda word: u32(word >> 32)),
    "next_double": (f64, _as_double),
}


def _define() -> ir.Module:
    module, address = jit.new_module(), i64.llvm()

    def declare(name: str, result: ir.Type) -> ir.Function:
        return ir.Function(module, ir.FunctionType(result, [address]), f"nrng_words_{name}")

    def counter_of(function: ir.Function) -> Struct:
        return Struct(Counter, Value(function.args[0], i64))

    with jit.defining(refill := declare("refill", ir.VoidType())) as builder:
        refill.attributes.add("noinline")  # its vector registers would slow every draw down
        _refill(counter_of(refill))
        builder.ret_void()
    for name, (kind, convert) in CONVERSIONS.items():
        with jit.defining(function := declare(name, kind.llvm())) as builder:
            word = _next(
                counter_of(function), functools.partial(builder.call, refill, function.args)
            )
            builder.ret(convert(word).ir)
    context_of, release = map(declare, _PYTHON_FUNCTIONS, (address, ir.VoidType()))
    with jit.defining(function := declare("release_context", ir.VoidType())) as builder:
        builder.call(release, [builder.call(context_of, function.args)])
        builder.ret_void()
    return module


@functools.cache
def functions() -> dict[str, int]:
    """The addresses of the functions of an `Interface`, and of `release_context`.

    That one is a destructor for a capsule whose context is a reference to a Python object.
    """
    for name in _PYTHON_FUNCTIONS:
        jit.provide(f"nrng_words_{name}", jit.code_address(getattr(ctypes.pythonapi, name)))
    address_of = jit.load("words", _define)
    return {name: address_of(f"nrng_words_{name}") for name in (*CONVERSIONS, "release_context")}
