"""Traced code to machine code, through the LLVM that Numba is built on."""

import contextlib
import ctypes
import functools
import os
import struct
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import llvmlite
import llvmlite.binding as llvm
import numpy as np
from llvmlite import ir

from .. import cache, passes
from ..language import Kind, Pointer, Table, Value, f64, i64, printing, u8
from ..language.trace import Trace, current, tracing

Types = Sequence[Kind | Pointer]
MAIN = "nrng_main"  # the name of the function in a module that has only one
# What owns compiled code, or is referred to by it. The extra reference keeps all that alive while
# the interpreter shuts down, when a user's finaliser may still draw.
kept: list[Any] = []
ctypes.pythonapi.Py_IncRef(ctypes.py_object(kept))
# Whether the cache's files will go into a wheel. Any version of llvmlite may load those.
is_prebuilding = False


class Target(NamedTuple):
    name: str
    features: str
    avx512: bool
    emulates_fma: bool  # x86 before 2013
    neon: bool  # arm64


# Code is compiled for a *level* of the x86-64 psABI, and not for one model. So it serves every CPU that has
# the level's features. From the highest down:
_V3 = set("avx avx2 bmi bmi2 cx16 f16c fma lzcnt movbe popcnt sse4.2 xsave".split())
LEVELS = {
    "x86-64-v4": _V3 | {"avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl"},
    "x86-64-v3": _V3,
}


def _of_level(name: str) -> Target:
    return Target(name, "", "avx512f" in LEVELS[name], False, False)


@functools.cache
def processor() -> tuple[str, str]:
    """The name and features of this CPU, or those of NUMBA_CPU_NAME and NUMBA_CPU_FEATURES, as in Numba."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    llvm.initialize_native_asmparser()
    name = os.environ.get("NUMBA_CPU_NAME") or llvm.get_host_cpu_name()
    features = os.environ.get("NUMBA_CPU_FEATURES")
    if features is None:
        features = "" if name in ("generic", *LEVELS) else llvm.get_host_cpu_features().flatten()
    return name, features


@functools.cache
def target() -> Target:
    """The processor's level. All of arm64 is one level, and an x86 CPU below them all stands for itself."""
    name, features = processor()
    if llvm.get_process_triple().startswith(("aarch64", "arm64")):
        return Target("generic", "+neon", False, False, True)
    flags, x86 = set(features.split(",")), llvm.get_process_triple().startswith("x86")
    for level, needed in LEVELS.items():
        if name == level or {f"+{x}" for x in needed} <= flags:
            return _of_level(level)
    emulates_fma = x86 and ("-fma" in flags or name == "generic" and "+fma" not in flags)
    return Target(name, features, {"+avx512f", "+avx512dq"} <= flags, emulates_fma, False)


def code_options(triple: str) -> dict[str, str]:
    """How code reaches functions and data, which may be anywhere in the process.

    For ELF, LLVM's loader builds stubs and a table of addresses, so the short forms of instructions do,
    provided that all of a module lies together, as `_engine_for` sees to.
    It builds no such stubs for macOS on arm64, and Windows has no such table. So elsewhere addresses take
    their long form, as in Numba. That model also makes llvmlite choose the format that loads on Windows.
    """
    if "linux" in triple:
        return {"reloc": "pic", "codemodel": "small"}
    return {"reloc": "static" if triple.startswith("x86") else "default", "codemodel": "jitdefault"}


def machine() -> Any:
    (name, features), triple = target()[:2], llvm.get_process_triple()
    return llvm.Target.from_triple(triple).create_target_machine(
        name, features, opt=2, jit=True, **code_options(triple)
    )


@contextlib.contextmanager
def source_order() -> Iterator[None]:
    """Turn off LLVM's instruction scheduler, which is a global option, for one compilation.

    To save registers it finishes one vector's chain of operations before it starts the next
    vector's, and the chains then wait on latency. In source order they are interleaved.
    """
    with llvm.ffi.lib._lock:  # Numba compiles under the same lock, and never sees the change
        llvm.set_option("nrng", "-enable-misched=false")
        try:
            yield
        finally:
            llvm.set_option("nrng", "-enable-misched=true")


_KERNEL = ir.FunctionType(ir.VoidType(), [Pointer(u8).llvm()])


def new_module() -> ir.Module:
    module = ir.Module()
    module.triple = llvm.get_process_triple()
    # The loader reserves room for writable data only if the module has some. It needs that room for the
    # addresses of the functions that the code calls, which it leaves out of its sum. A page holds 500.
    ir.GlobalVariable(module, i64.llvm(), "nrng_writable").initializer = i64.llvm()(1)
    return module


@contextlib.contextmanager
def defining(function: ir.Function) -> Iterator[ir.IRBuilder]:
    """A context in which traced code goes into this function."""
    function.attributes.add("nounwind")
    builder = ir.IRBuilder(function.append_basic_block())
    with tracing(Trace(builder, simd=True, avx512=target().avx512, neon=target().neon)):
        yield builder


def as_kernel(types: Types, body: Callable[..., None]) -> ir.Module:
    """A function that takes a pointer to its arguments, in 8-byte slots."""
    with defining(ir.Function(new_module(), _KERNEL, MAIN)) as builder:
        slots = Table(builder.function.args[0], u8).view(i64)
        body(*(_unpack(slots[i], kind) for i, kind in enumerate(types)))
        builder.ret_void()
    return builder.module


def call_kernel(address: Value, slots: Table) -> None:
    """From traced code, call a function that `as_kernel` made."""
    builder = current().builder
    builder.call(builder.inttoptr(address.ir, _KERNEL.as_pointer()), [slots.view(u8).pointer])


def provide(name: str, address: int) -> None:
    """Let code that is loaded from now on refer to this address by name."""
    llvm.add_symbol(name, address)


def optimised(module: ir.Module) -> Any:
    return passes.optimised(module, machine(), level=1)


def _unpack(slot: Value, kind: Kind | Pointer) -> Value | Table:
    if isinstance(kind, Pointer):
        return Table.at_address(slot, kind.kind)
    return kind(slot.view(f64) if kind.is_float else slot)


def packer(types: Types) -> Callable[..., bytes]:
    """Packs numbers and addresses as the slots of a compiled function."""
    kinds = ("u" if isinstance(t, Pointer) else t.dtype.kind for t in types)
    return struct.Struct("".join({"f": "d", "i": "q"}.get(kind, "Q") for kind in kinds)).pack


def _engine_for(code: bytes) -> Any:
    """It holds the loaded code, and frees that when it goes.

    llvmlite's memory manager maps a module's code, constants and addresses as one block. LLVM's own
    maps them one by one, and aborts the process if they land over 2 GB apart, as around a large array.
    """
    engine = llvm.create_mcjit_compiler(empty := llvm.parse_assembly(""), machine(), use_lmm=True)
    engine.remove_module(empty)  # or it would be compiled, which takes longer than the loading
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return engine


def _label(level: Target) -> str:
    return f"{level} {llvm.get_process_triple()}"


def _cache_label() -> str:
    return f"{_label(target())} {llvmlite.__version__}"


def prebuilt_code(name: str, made_from: Any, is_sequential: bool) -> bytes | None:
    """What came with the package. Sequential code gains nothing from a higher level, so it comes for one."""
    names = list(LEVELS)
    lower = (
        names[names.index(target().name) + 1 :] if is_sequential and target().name in LEVELS else []
    )
    for level in target(), *map(_of_level, lower):
        if code := cache.stored(cache.PREBUILT, name, _label(level), (_loaded, made_from)):
            return code
    return None


def is_stored(name: str, made_from: Any) -> bool:
    """Whether vector code can be loaded without compiling."""
    cached = cache.stored(cache.kernel_folder(), name, _cache_label(), (_loaded, made_from))
    return bool(cached or prebuilt_code(name, made_from, False))


def _loaded(
    name: str | None, made_from: Any, define: Callable[[], ir.Module], is_sequential: bool
) -> Any:
    def build() -> bytes:
        with source_order():
            return machine().emit_object(optimised(define()))

    with cache.compiling:
        if name is None:
            code = build()
        else:
            label = _label(target()) if is_prebuilding else _cache_label()
            code = prebuilt_code(name, made_from, is_sequential) or cache.fetch(
                name, label, (_loaded, made_from), build
            )
        if printing.SYMBOL.encode() in code:
            printing.provide()
        return _engine_for(code)


def load(
    name: str | None,
    define: Callable[[], ir.Module],
    made_from: Any = None,
    is_sequential: bool = False,
) -> Callable[[str], int]:
    """Compile a module, or take it from the package or the cache if it has a name. It stays loaded for good.

    The result gives the address of each function from its name. `made_from` is as for `cache.fetch`,
    and by default `define`.
    """
    kept.append(engine := _loaded(name, made_from or define, define, is_sequential))
    return engine.get_function_address


def compile_function(
    name: str | None, types: Types, body: Callable[..., None], made_from: Any = None,
    is_sequential: bool = False,
) -> Any:  # fmt: skip
    """A ctypes function of the packed arguments. Calls release the GIL. Its code is freed with it."""
    engine = _loaded(name, made_from or body, lambda: as_kernel(types, body), is_sequential)
    function: Any = ctypes.CFUNCTYPE(None, ctypes.c_char_p)(engine.get_function_address(MAIN))
    function.engine = engine
    return function


def code_address(function: Any) -> int:
    """Where a ctypes function's machine code starts. Native code will call that, so it is kept."""
    if not hasattr(function, "is_kept"):
        function.is_kept = True
        kept.append(function)
    return ctypes.cast(function, ctypes.c_void_p).value or 0


_DATA_FIELD = object.__basicsize__
_pointer_at = ctypes.c_size_t.from_address


def address(array: np.ndarray[Any, Any]) -> int:
    """Where an array's data starts.

    This reads the field that NumPy's PyArray_DATA does, first after the object header;
    `array.ctypes.data` takes longer than a small sample.
    """
    return _pointer_at(id(array) + _DATA_FIELD).value
