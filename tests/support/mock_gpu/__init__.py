"""A mock of CUDA's driver and runtime with two cards, under the real CuPy and numba.cuda.

    python -m tests.support.mock_gpu SCRIPT [ARGUMENTS]

A script can read `machine.counts` from this package. docs/gpu.md says what the mock proves.
"""

import contextlib
import ctypes
import ctypes.util
import functools
import importlib.util
import inspect
import os
import platform
import re
import sys
import traceback
from pathlib import Path

from nrng_kernels.cuda import devices

from .machine import CARDS, NOT_SUPPORTED, PACE, Failure, Machine

IS_X86_LINUX = sys.platform == "linux" and platform.machine() == "x86_64"
if IS_X86_LINUX:  # importing these already makes memory executable, in Linux's way
    from . import driver, libraries, native, runtime

machine = Machine()
# These work without a card, and in a forked child.
ALWAYS = re.compile(
    r".*(DriverGetVersion|GetLastError|GetError.*|GetProcAddress.*|Destroy|Unload|Free.*|[GS]etDevice)"
)
# These need no context. With any other, the runtime binds one to the thread, and the driver fails.
CONTEXTLESS = re.compile(
    r"cu(da)?(Init|DeviceGet.*|DevicePrimary.*|DeviceCan.*|GetDevice.*|GetExportTable|Library.*|KernelGetAttr.*"
    r"|Ctx([GS]et|Push)Current|PointerGet.*|MemPoolGet.*|ThreadExchange.*)(_v\d)?"
)
QUIET = re.compile(
    r"cuda(GetErrorName|GetErrorString|RuntimeGetVersion)"
)  # the runtime's own will do


def is_possible():
    return IS_X86_LINUX and importlib.util.find_spec("cupy") is not None


def is_needed():
    """Whether there is no real driver, which could not share a process with the mock."""
    return ctypes.util.find_library("cuda") is None


def _provide(name, function):
    needs_a_context = not CONTEXTLESS.fullmatch(name)

    def answer(*arguments):
        try:
            with machine.lock:
                if not ALWAYS.fullmatch(name):
                    machine.start()
                    if needs_a_context:
                        machine.require_a_context(may_bind=name.startswith("cuda"))
                function(machine, *arguments)
        except Failure as failure:
            return failure.args[0]
        except Exception:
            traceback.print_exc()
            return NOT_SUPPORTED
        return 0

    native.provide(name, answer, len(inspect.signature(function).parameters) - 1)


def _lacking(name):
    def refuse(machine):
        print(f"mock GPU: {name} is not supported", file=sys.stderr)
        raise Failure(NOT_SUPPORTED)

    return refuse


def _function_named(name):
    plain = re.sub(r"(_v\d|_pt[sd][sz])+$", "", name)
    return getattr(driver if re.match("cu[A-Z]", name) else runtime, plain, None) or _lacking(name)


@functools.cache
def _entry_point(name):
    _provide(name, _function_named(name))
    return native.entry_point(name)


def _get_proc_address(machine, name, address, version, flags, status):
    runtime.put(address, "Q", _entry_point(ctypes.string_at(name).decode()))
    if status:
        runtime.put(status, "i", 0)


def _runtime_of_cupy():
    """The addresses of the runtime's functions. Up to 14.2 CuPy has its own copy, and then cuda.bindings'."""
    folder = Path(importlib.util.find_spec("cupy_backends").origin).parent / "cuda" / "api"
    own = native.symbols_of(next(folder.glob("runtime.*.so")), "PyInit_runtime")
    if "cudaMalloc" in own:
        return own
    return native.exported_by_cython(importlib.import_module("cuda.bindings.cyruntime"))


@functools.cache
def install():
    """Call this before anything loads a real driver. It lasts as long as the process."""
    os.environ.update(CUPY_COMPILE_WITH_PTX="1", CUPY_ACCELERATORS="")
    os.environ.setdefault("CUPY_CACHE_DIR", str(libraries.cupy_cache()))
    names = [name for name in vars(driver) if re.match("cu[A-Z]", name)]
    for name in names:
        _provide(name, getattr(driver, name))
    _provide("cuGetProcAddress_v2", _get_proc_address)
    native.load_library("libcuda.so.1", [*names, "cuGetProcAddress_v2"])
    for name, address in _runtime_of_cupy().items():
        if re.fullmatch(r"cuda[A-Z]\w+", name) and not QUIET.fullmatch(name):
            _provide(name, _function_named(name))
            native.redirect(address, name)
    libraries.adapt(machine)
    return machine


@contextlib.contextmanager
def plugged_in():
    """CuPy, for one test. All work is done at the end, and no kernel may have failed.

    CuPy's own pool would round sizes up and keep what is freed. With the stream-ordered allocator in its
    place, the mock sees each array's exact bounds and the moment when it is freed.
    """
    import cupy

    machine.cards, machine.faults, machine.pace = list(CARDS), [], PACE
    cupy.cuda.set_allocator(cupy.cuda.malloc_async)
    try:
        yield cupy
        for card in range(len(machine.cards)):
            cupy.cuda.Device(card).synchronize()
        assert not machine.faults
    finally:
        machine.cards = []
        devices.forget()


@contextlib.contextmanager
def idle():
    """Launches do nothing and card 0 is current, in native code, so that the host's time can be measured."""
    quick = {
        "cuLaunchKernel": native.SUCCEED,
        "cudaGetDevice": native.ANSWER_ZERO,
        "cudaSetDevice": native.SUCCEED,
    }
    before = {name: native.slot(name).value for name in quick}
    try:
        for name, address in quick.items():
            native.slot(name).value = address
        yield
    finally:
        for name, address in before.items():
            native.slot(name).value = address
