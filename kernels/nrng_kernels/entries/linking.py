"""Subroutines that may decline, and the names by which compiled code finds the world outside."""

import ctypes
import functools
from collections.abc import Callable
from typing import Any

from llvmlite import ir

from ..cpu import jit
from ..cpu.routine import Routine
from ..language import Flag, Int, Kind, Value, f64, i64, local_table, scalar, u8
from ..language.structs import Struct
from ..language.trace import call, current
from ..language.values import typed

PREFIX = "nrng_"  # LLVM has one table of symbols for the whole process
DECLINED = 0
_objects: dict[str, object] = {}
jit.kept.append(_objects)
_SHARED: list["Subroutine"] = []


def require(condition: Flag) -> None:
    """Decline the call unless the condition holds. It works at any depth, also in loops."""
    builder = current().builder
    with builder.if_then((~typed(condition)).ir, likely=False):
        builder.ret(i64(DECLINED).ir)


def external(name: str, *arguments: Any, result: Kind | None = i64) -> Any:
    """Call a C function. Pointers are int64, like literals."""
    kind = ir.VoidType() if result is None else result.llvm()
    returned = call(PREFIX + name, kind, *(typed(x).ir for x in arguments))
    return None if result is None else Value(returned, result)


def symbol(name: str) -> Int:
    """The address that `jit.provide` gives this name."""
    builder = current().builder
    found = builder.module.globals.get(PREFIX + name)
    if found is None:
        found = ir.GlobalVariable(builder.module, ir.ArrayType(u8.llvm(), 0), PREFIX + name)
    return Value(builder.ptrtoint(found, i64.llvm()), i64)


def constant(name: str, thing: object) -> Callable[[], Int]:
    """Declare a Python object, at import. In traced code, the result gives its address.

    Addresses differ between processes, so cached code knows the object by this name.
    """
    if _objects.setdefault(name, thing) is not thing:
        raise ValueError(f"two objects are named {name}")
    return lambda: symbol(f"object_{name}")


def provide_constants() -> None:
    for name, thing in _objects.items():
        jit.provide(f"{PREFIX}object_{name}", id(thing))


def provide_routine(routine: Routine) -> None:
    jit.provide(f"{PREFIX}routine_{routine.name}", jit.code_address(routine.compiled))


def routine_address(routine: Routine) -> Int:
    """The entry that asks for this must list the routine."""
    return symbol(f"routine_{routine.name}")


def call_routine(address: Int, *arguments: Any) -> None:
    """Arguments are tables, integers and floats."""
    slots = local_table(i64, len(arguments))
    for i, x in enumerate(arguments):
        x = typed(x.address() if hasattr(x, "pointer") else x)
        slots[i] = x.view(i64) if x.kind == f64 else x
    jit.call_kernel(address, slots)


def local_struct(structure: Any) -> Struct:
    """Uninitialised, on the stack."""
    return Struct(structure, local_table(i64, -(-ctypes.sizeof(structure) // 8)).address())


class Subroutine:
    """A function that is compiled once, where a helper would be traced into each caller.

    It returns an int64 other than 0, by default 1, or else declines. Its caller then declines too.
    """

    def __init__(self, function: Callable[..., Any], types: tuple[Any, ...]) -> None:
        self._function, self._types = scalar(function), types
        self.name = f"{PREFIX}{function.__module__.rpartition('.')[2]}_{function.__name__}"

    def declaration(self, module: ir.Module) -> ir.Function:
        if self.name in module.globals:
            return module.globals[self.name]
        kinds = (kind if isinstance(kind, Kind) else i64 for kind in self._types)
        signature = ir.FunctionType(i64.llvm(), [kind.llvm() for kind in kinds])
        return ir.Function(module, signature, self.name)

    def define(self, module: ir.Module) -> ir.Function:
        with jit.defining(function := self.declaration(module)) as builder:
            arguments = [
                Value(x, kind) if isinstance(kind, Kind) else Struct(kind, Value(x, i64))
                for x, kind in zip(function.args, self._types)
            ]
            result = self._function(*arguments)
            builder.ret(i64(1 if result is None else result).ir)
        return function

    def __call__(self, *arguments: Any) -> Int:
        builder = current().builder
        function = self.declaration(builder.module)
        if self not in _SHARED and not function.blocks:
            self.define(builder.module).linkage = "internal"
        passed = [
            kind(x) if isinstance(kind, Kind) else x.address
            for x, kind in zip(arguments, self._types, strict=True)
        ]
        result = Value(builder.call(function, [x.ir for x in passed]), i64)
        require(result != DECLINED)
        return result


def subroutine(*types: Any) -> Callable[[Callable[..., Any]], Subroutine]:
    """A subroutine of each module that calls it. A type is a kind or a ctypes structure."""
    return lambda function: Subroutine(function, types)


def shared(*types: Any) -> Callable[[Callable[..., Any]], Subroutine]:
    """A subroutine of the library that all entries call. `entry` imports every such module."""

    def decorate(function: Callable[..., Any]) -> Subroutine:
        _SHARED.append(Subroutine(function, types))
        return _SHARED[-1]

    return decorate


@functools.cache
def load_library(label: str) -> None:
    def define() -> ir.Module:
        module = jit.new_module()
        for member in _SHARED:
            member.define(module)
        return module

    address_of = jit.load(f"entries-{label}", define, (define, _SHARED), is_sequential=True)
    for member in _SHARED:
        jit.provide(member.name, address_of(member.name))
