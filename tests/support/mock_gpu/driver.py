"""The functions of CUDA's driver that CuPy and numba.cuda call: contexts, modules and launches."""

import ctypes
import hashlib
import math
import re
import struct
from dataclasses import dataclass
from pathlib import Path

from nrng_kernels import cache
from nrng_kernels.cuda import assembler
from nrng_kernels.cuda.toolchain import HEADING

from .. import audit
from . import runtime
from .kernel import Kernel
from .machine import (
    CARDS,
    HOST,
    INVALID_CONTEXT,
    INVALID_HANDLE,
    INVALID_VALUE,
    NOT_FOUND,
    Failure,
    Launch,
)
from .runtime import low, put

NO_BINARY_FOR_GPU, INVALID_PTX, UNSUPPORTED_PTX_VERSION, FILE_NOT_FOUND = 209, 218, 222, 301
NEWEST_LANGUAGE = 8, 0  # of PTX, for the oldest driver that CuPy supports, which is CUDA 12.0's
AUDITED = "sm_80"
ELF = b"\x7fELF"
MOST_PARAMETER_BYTES = 4096
FIRST_CONTEXT = 0x100  # the handle of card 0's primary context; card 1's follows
_ERROR_NAME = ctypes.create_string_buffer(b"CUDA_ERROR_OF_THE_MOCK")
searches = []  # functions that may `remember` a cubin that is not known yet
_kernels = {}  # by their PTX, so that each is translated once


@dataclass
class Module:
    ptx: str
    card: int | None  # a library belongs to none
    is_loaded: bool = True


@dataclass
class Function:
    kernel: Kernel
    module: Module


def _source_path(image):
    content = image[: _elf_size(image)] if image.startswith(ELF) else image
    return cache.folder() / "mock-gpu" / f"{hashlib.sha256(content).hexdigest()}.ptx"


def _elf_size(header):
    segments, sections = struct.unpack_from("<QQ", header, 32)
    return max(
        segments + math.prod(struct.unpack_from("<HH", header, 54)),
        sections + math.prod(struct.unpack_from("<HH", header, 58)),
    )


def remember(cubin, ptx):
    """The mock cannot run a card's machine code, so it runs the PTX that a cubin was made from."""
    cache._write(_source_path(cubin), ptx.encode())


def _audit(ptx):
    """A driver compiles nrng's PTX as it loads it. So does the mock, once, if it has `ptxas`."""
    if not (passed := _source_path(ptx.encode()).with_suffix(".passed")).exists():
        report = assembler.assemble(ptx, AUDITED)[1] if audit.has_an_assembler() else ""
        assert not (faults := audit.faults(ptx, report)), faults
        cache._write(passed, b"")


def _load(machine, handle, image, card):
    is_cubin = image.startswith(ELF)
    for search in searches if is_cubin and not _source_path(image).exists() else ():
        search()
    ptx = (_source_path(image).read_bytes() if is_cubin else image).decode()
    if not (found := re.search(r"\.version (\d+)\.(\d+)\s+\.target sm_(\d+)", ptx)):
        raise Failure(INVALID_PTX)
    target, capability = divmod(int(found[3]), 10), machine.cards[machine.card]
    if target > capability or is_cubin and target[0] != capability[0]:
        raise Failure(NO_BINARY_FOR_GPU)
    if ptx.startswith(HEADING):  # other libraries give a real driver cubins
        if (int(found[1]), int(found[2])) > NEWEST_LANGUAGE:
            raise Failure(UNSUPPORTED_PTX_VERSION)
        _audit(ptx)
    put(handle, "Q", machine.handle_for(Module(ptx, card)))


def _image_at(address):
    is_cubin = ctypes.string_at(address, 4) == ELF
    return ctypes.string_at(address, _elf_size(ctypes.string_at(address, 64)) if is_cubin else -1)


def cuModuleLoad(machine, handle, path):
    if not (file := Path(ctypes.string_at(path).decode())).is_file():
        raise Failure(FILE_NOT_FOUND)
    _load(machine, handle, file.read_bytes(), machine.card)


def cuModuleLoadData(machine, handle, image):
    _load(machine, handle, _image_at(image), machine.card)


def cuLibraryLoadData(machine, handle, image):
    """Unlike a module, a library belongs to no card."""
    _load(machine, handle, _image_at(image), None)


def cuModuleUnload(machine, module):
    machine.named(module, Module).is_loaded = False
    del machine.objects[module]


cuLibraryUnload = cuModuleUnload


def cuModuleGetFunction(machine, handle, module, name):
    module, name = machine.named(module, Module), ctypes.string_at(name).decode()
    ptx = module.ptx
    if f".entry {name}(" not in ptx:
        raise Failure(NOT_FOUND)
    if (ptx, name) not in _kernels:
        _kernels[ptx, name] = Kernel(ptx, re.escape(name), exact=ptx.startswith(HEADING))
    put(handle, "Q", machine.handle_for(Function(_kernels[ptx, name], module)))


cuLibraryGetKernel = cuModuleGetFunction


def cuKernelGetFunction(machine, handle, kernel):
    machine.named(kernel, Function)
    put(handle, "Q", kernel)


def cuFuncGetAttribute(machine, value, attribute):
    put(
        value, "i", runtime.ATTRIBUTES[1] if low(attribute) == 0 else 0
    )  # the most threads in a block


cuKernelGetAttribute = cuFuncGetAttribute


def cuLaunchKernel(machine, function, gx, gy, gz, bx, by, bz, shared, stream, parameters, extra):
    function, queue = machine.named(function, Function), machine.stream(stream)
    kernel, card = function.kernel, function.module.card
    grid, block, shared = tuple(map(low, (gx, gy, gz))), tuple(map(low, (bx, by, bz))), low(shared)
    limits = runtime.ATTRIBUTES
    fits = all(0 < n <= limits[k] for k, n in enumerate((math.prod(block), *block, *grid), 1))
    if not fits or not 0 <= shared <= limits[8]:
        raise Failure(INVALID_VALUE)
    if extra or kernel.sizes and not parameters or sum(kernel.sizes) > MOST_PARAMETER_BYTES:
        raise Failure(INVALID_VALUE)
    if (
        card not in (None, machine.card)
        or queue.card != machine.card
        or not function.module.is_loaded
    ):
        raise Failure(INVALID_HANDLE)
    addresses = (ctypes.c_uint64 * len(kernel.sizes)).from_address(parameters)
    arguments = list(map(ctypes.string_at, addresses, kernel.sizes))
    machine.counts.launches.append(Launch(kernel.name, queue.card, math.prod(grid + block)))

    def run():
        machine.spend(kernel.launch(grid, block, arguments, machine.extents(queue.card), shared))

    machine.enqueue(queue, run)


def cuLaunchKernelEx(machine, configuration, function, parameters, extra):
    fields = struct.unpack("7IQ", ctypes.string_at(configuration, 40))
    cuLaunchKernel(machine, function, *fields, parameters, extra)


def cuGetErrorName(machine, error, text):
    put(text, "Q", ctypes.addressof(_ERROR_NAME))


cuGetErrorString = cuGetErrorName


def cuInit(machine, flags):
    if low(flags):
        raise Failure(INVALID_VALUE)


def cuGetExportTable(machine):
    """NVIDIA's compilers ask for undocumented functions, and do without them."""
    raise Failure(NOT_FOUND)


cuGetProcAddress = cuGetExportTable  # its first version, with which the real runtime would start


def cuDeviceGet(machine, device, number):
    put(device, "i", machine.valid(low(number)))


def cuDeviceGetName(machine, name):
    put(name, "5s", b"mock")


def cuDeviceGetUuid(machine, uuid, card):
    put(uuid, "QQ", 1, low(card))


def cuDevicePrimaryCtxRetain(machine, context, card):
    put(context, "Q", FIRST_CONTEXT + machine.valid(low(card)))


def cuDevicePrimaryCtxRelease(machine):
    pass


def cuCtxGetCurrent(machine, context):
    put(context, "Q", FIRST_CONTEXT + machine.card if machine.contexts else 0)


def _card_of(context):
    if context - FIRST_CONTEXT not in range(len(CARDS)):
        raise Failure(INVALID_CONTEXT)
    return context - FIRST_CONTEXT


def cuCtxSetCurrent(machine, context):
    machine.contexts[-1:] = [_card_of(context)] if context else []


def cuCtxPushCurrent(machine, context):
    machine.contexts.append(_card_of(context))


def cuCtxPopCurrent(machine, context):
    if context:
        cuCtxGetCurrent(machine, context)
    machine.contexts.pop()


def cuStreamGetCtx(machine, stream, context):
    put(context, "Q", FIRST_CONTEXT + machine.stream(stream).card)


def cuPointerGetAttribute(machine, value, attribute, address):
    if (owner := machine.owner_of(address)) is None:
        raise Failure(INVALID_VALUE)
    card = max(owner, 0)
    known = {
        1: ("Q", FIRST_CONTEXT + card),
        2: ("i", 1 if owner == HOST else 2),
        3: ("Q", address),
        9: ("i", card),
    }
    put(value, *known[low(attribute)])


def cuDeviceGetMemPool(machine, pool, card):
    put(pool, "Q", FIRST_CONTEXT + machine.valid(low(card)))


def cuMemPoolGetAttribute(machine, pool, attribute, value):
    put(value, "Q", runtime.MEMORY)  # only the size that a pool may keep is asked for


def cuMemAllocFromPoolAsync(machine, pointer, size, pool):
    put(pointer, "Q", machine.allocate(size, pool - FIRST_CONTEXT))


def cuThreadExchangeStreamCaptureMode(machine):
    """Nothing is ever captured."""


def cuMemGetAddressRange(machine, start, size, address):
    if (allocation := machine.allocation_at(address)) is None:
        raise Failure(NOT_FOUND)
    put(start, "Q", allocation.start)
    put(size, "Q", allocation.end - allocation.start)


def cuMemcpyHtoD(machine, target, source, size):
    runtime.cudaMemcpy(machine, target, source, size, runtime.ANY_DIRECTION)


def cuMemcpyHtoDAsync(machine, target, source, size, stream):
    runtime.cudaMemcpyAsync(machine, target, source, size, runtime.ANY_DIRECTION, stream)


cuMemcpyDtoH = cuMemcpyDtoD = cuMemcpyHtoD
cuMemcpyDtoHAsync = cuMemcpyDtoDAsync = cuMemcpyHtoDAsync
cuDriverGetVersion, cuDeviceGetCount = runtime.cudaDriverGetVersion, runtime.cudaGetDeviceCount
cuDeviceGetAttribute, cuCtxGetDevice = runtime.cudaDeviceGetAttribute, runtime.cudaGetDevice
cuMemAlloc, cuMemFree, cuMemGetInfo = runtime.cudaMalloc, runtime.cudaFree, runtime.cudaMemGetInfo
cuMemsetD8, cuMemsetD8Async = runtime.cudaMemset, runtime.cudaMemsetAsync
cuCtxSynchronize, cuStreamCreate = runtime.cudaDeviceSynchronize, runtime.cudaStreamCreateWithFlags
cuStreamSynchronize, cuStreamDestroy = runtime.cudaStreamSynchronize, runtime.cudaStreamDestroy
cuStreamIsCapturing = runtime.cudaStreamIsCapturing
cuEventCreate, cuEventRecord = runtime.cudaEventCreateWithFlags, runtime.cudaEventRecord
cuEventSynchronize, cuEventDestroy = runtime.cudaEventSynchronize, runtime.cudaEventDestroy
cuStreamWaitEvent, cuMemFreeAsync = runtime.cudaStreamWaitEvent, runtime.cudaFreeAsync
