"""The ways in which native code reaches a generator: `capsule` and `ctypes`.

NumPy's own handles are bare pointers, which dangle once their bit generator is gone. Each of these
holds a reference to the memory that it points at.
"""

import ctypes
import functools
from typing import Any, NamedTuple

from nrng_kernels.entries import words
from nrng_kernels.entries.layout import python_function

from .state import State

_ADDRESS, _OBJECT = ctypes.c_void_p, ctypes.py_object
_new_capsule = python_function("PyCapsule_New", _OBJECT, _ADDRESS, ctypes.c_char_p, _ADDRESS)
_set_context = python_function("PyCapsule_SetContext", ctypes.c_int, _OBJECT, _OBJECT)
_retain = python_function("Py_IncRef", None, _OBJECT)
_RESULTS: dict[str, Any] = {
    "next_uint64": ctypes.c_uint64,
    "next_uint32": ctypes.c_uint32,
    "next_double": ctypes.c_double,
}


class Handles(NamedTuple):
    """The fields of NumPy's `BitGenerator.ctypes`."""

    state_address: int
    state: Any
    next_uint64: Any
    next_uint32: Any
    next_double: Any
    bit_generator: Any


@functools.cache
def _entry_points() -> tuple[int, ...]:
    return tuple(words.functions()[name] for name in (*_RESULTS, "next_uint64"))


def _interface_of(state: State) -> Any:
    """A state gets its window when it gets its first bit generator, and keeps it."""
    with state.lock:
        if not state.window:
            state.window_memory = window = words.Window()
            window.interface = words.Interface(ctypes.addressof(state), *_entry_points())
            state.window = ctypes.addressof(window)
    return state.window_memory.interface


def connect(capsule: Any, state: State) -> None:
    words.connect(capsule, _interface_of(state))


def capsule_of(state: State) -> Any:
    destructor = words.functions()["release_context"]
    capsule = _new_capsule(ctypes.addressof(_interface_of(state)), words.CAPSULE_NAME, destructor)
    _retain(state)
    _set_context(capsule, state)
    return capsule


def handles_of(state: State) -> Handles:
    pointers: list[Any] = [
        _ADDRESS(ctypes.addressof(state)),
        *(ctypes.CFUNCTYPE(kind, _ADDRESS)(words.functions()[n]) for n, kind in _RESULTS.items()),
        _ADDRESS(ctypes.addressof(_interface_of(state))),
    ]
    for pointer in pointers:
        pointer.owner = state
    return Handles(ctypes.addressof(state), *pointers)
