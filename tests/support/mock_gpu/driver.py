"""The functions of CUDA's driver that CuPy and numba.cuda call: contexts, modules and launches."""

import ctypes
import hashlib
import math
import re
import struct
from pathlib import Path

from nrng_kernels import cache

from . import runtime
from .kernel import Kernel
from .machine import HOST, INVALID_HANDLE, INVALID_VALUE, NOT_FOUND, Failure, Launch
from .runtime import low, put

NO_BINARY_FOR_GPU = 209
FIRST_CONTEXT = 0x100  # the handle of card 0's primary context; card 1's follows
_ERROR_NAME = ctypes.create_string_buffer(b"CUDA_ERROR_OF_THE_MOCK")
searches = []  # functions that may `remember` a cubin that is not known yet
_kernels = {}  # by their PTX, so that each is translated once


def _source_path(cubin):
    return (
        cache.folder() / "mock-gpu" / f"{hashlib.sha256(cubin[: _elf_size(cubin)]).hexdigest()}.ptx"
    )


def _elf_size(header):
    segments, sections = struct.unpack_from("<QQ", header, 32)
    return max(
        segments + math.prod(struct.unpack_from("<HH", header, 54)),
        sections + math.prod(struct.unpack_from("<HH", header, 58)),
    )


def remember(cubin, ptx, exact):
    """The mock cannot run a card's machine code, so it runs the PTX that a cubin was made from."""
    cache._write(_source_path(cubin), (f"// exact: {exact}\n{ptx}").encode())


def _load(machine, handle, image, card):
    for search in (
        searches if image.startswith(b"\x7fELF") and not _source_path(image).exists() else ()
    ):
        search()
    ptx = (_source_path(image).read_bytes() if image.startswith(b"\x7fELF") else image).decode()
    target = divmod(int(re.search(r"\.target sm_(\d+)", ptx)[1]), 10)
    capability = machine.cards[machine.card]
    if target > capability or image.startswith(b"\x7fELF") and target[0] != capability[0]:
        raise Failure(NO_BINARY_FOR_GPU)
    put(handle, "Q", machine.handle_for((ptx, card)))


def _image_at(address):
    is_cubin = ctypes.string_at(address, 4) == b"\x7fELF"
    return ctypes.string_at(address, _elf_size(ctypes.string_at(address, 64)) if is_cubin else -1)


def cuModuleLoad(machine, handle, path):
    _load(machine, handle, Path(ctypes.string_at(path).decode()).read_bytes(), machine.card)


def cuModuleLoadData(machine, handle, image):
    _load(machine, handle, _image_at(image), machine.card)


def cuLibraryLoadData(machine, handle, image):
    """Unlike a module, a library belongs to no card."""
    _load(machine, handle, _image_at(image), None)


def cuModuleUnload(machine, module):
    del machine.objects[module]


cuLibraryUnload = cuModuleUnload


def cuModuleGetFunction(machine, handle, module, name):
    (ptx, card), name = machine.objects[module], ctypes.string_at(name).decode()
    if f".entry {name}(" not in ptx:
        raise Failure(NOT_FOUND)
    if (ptx, name) not in _kernels:
        _kernels[ptx, name] = Kernel(ptx, re.escape(name), exact=ptx.startswith("// exact: True"))
    put(handle, "Q", machine.handle_for((_kernels[ptx, name], card)))


cuLibraryGetKernel = cuModuleGetFunction


def cuKernelGetFunction(machine, handle, kernel):
    put(handle, "Q", kernel)


def cuFuncGetAttribute(machine, value, attribute):
    put(
        value, "i", runtime.ATTRIBUTES[1] if low(attribute) == 0 else 0
    )  # the most threads in a block


cuKernelGetAttribute = cuFuncGetAttribute


def cuLaunchKernel(machine, function, gx, gy, gz, bx, by, bz, shared, stream, parameters):
    (kernel, card), queue = machine.objects[function], machine.stream(stream)
    grid, block, shared = tuple(map(low, (gx, gy, gz))), tuple(map(low, (bx, by, bz))), low(shared)
    limits = runtime.ATTRIBUTES
    fits = all(0 < n <= limits[k] for k, n in enumerate((math.prod(block), *block, *grid), 1))
    if not fits or not 0 <= shared <= limits[8]:
        raise Failure(INVALID_VALUE)
    if card not in (None, machine.card) or queue.card != machine.card:
        raise Failure(INVALID_HANDLE)
    addresses = (ctypes.c_uint64 * len(kernel.sizes)).from_address(parameters)
    arguments = list(map(ctypes.string_at, addresses, kernel.sizes))
    machine.counts.launches.append(Launch(kernel.name, queue.card, math.prod(grid + block)))
    machine.enqueue(
        queue, lambda: kernel.launch(grid, block, arguments, machine.extents(queue.card), shared)
    )


def cuLaunchKernelEx(machine, configuration, function, parameters):
    cuLaunchKernel(
        machine, function, *struct.unpack("7IQ", ctypes.string_at(configuration, 40)), parameters
    )


def cuGetErrorName(machine, error, text):
    put(text, "Q", ctypes.addressof(_ERROR_NAME))


cuGetErrorString = cuGetErrorName


def cuInit(machine):
    pass


def cuGetExportTable(machine):
    """NVIDIA's compilers ask for undocumented functions, and do without them."""
    raise Failure(NOT_FOUND)


cuGetProcAddress = cuGetExportTable  # its first version, with which the real runtime would start


def cuDeviceGet(machine, device, number):
    put(device, "i", low(number))


def cuDeviceGetName(machine, name):
    put(name, "5s", b"mock")


def cuDeviceGetUuid(machine, uuid, card):
    put(uuid, "QQ", 1, low(card))


def cuDevicePrimaryCtxRetain(machine, context, card):
    put(context, "Q", FIRST_CONTEXT + low(card))


def cuDevicePrimaryCtxRelease(machine):
    pass


def cuCtxGetCurrent(machine, context):
    put(context, "Q", FIRST_CONTEXT + machine.card)


def cuCtxSetCurrent(machine, context):
    machine.card = context - FIRST_CONTEXT if context else 0


def cuCtxPushCurrent(machine, context):
    machine.pushed.append(machine.card)
    cuCtxSetCurrent(machine, context)


def cuCtxPopCurrent(machine, context):
    if context:
        cuCtxGetCurrent(machine, context)
    machine.card = machine.pushed.pop() if machine.pushed else 0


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
    put(pool, "Q", FIRST_CONTEXT + low(card))


def cuMemPoolGetAttribute(machine, pool, attribute, value):
    put(value, "Q", runtime.MEMORY)  # only the size that a pool may keep is asked for


def cuMemAllocFromPoolAsync(machine, pointer, size, pool):
    put(pointer, "Q", machine.allocate(size, pool - FIRST_CONTEXT))


def cuThreadExchangeStreamCaptureMode(machine):
    """Nothing is ever captured."""


def cuMemGetAddressRange(machine, start, size, address):
    allocation = machine.allocation_at(address)
    put(start, "Q", allocation.start)
    put(size, "Q", allocation.end - allocation.start)


def cuMemcpyHtoD(machine, target, source, size):
    runtime.cudaMemcpy(machine, target, source, size, None)


def cuMemcpyHtoDAsync(machine, target, source, size, stream):
    runtime.cudaMemcpyAsync(machine, target, source, size, None, stream)


cuMemcpyDtoH = cuMemcpyDtoD = cuMemcpyHtoD
cuMemcpyDtoHAsync = cuMemcpyDtoDAsync = cuMemcpyHtoDAsync
cuDriverGetVersion, cuDeviceGetCount = runtime.cudaDriverGetVersion, runtime.cudaGetDeviceCount
cuDeviceGetAttribute, cuCtxGetDevice = runtime.cudaDeviceGetAttribute, runtime.cudaGetDevice
cuMemAlloc, cuMemFree, cuMemGetInfo = runtime.cudaMalloc, runtime.cudaFree, runtime.cudaMemGetInfo
cuMemsetD8, cuMemsetD8Async = runtime.cudaMemset, runtime.cudaMemsetAsync
cuCtxSynchronize, cuStreamCreate = runtime.cudaDeviceSynchronize, runtime.cudaStreamCreateWithFlags
cuStreamSynchronize, cuStreamDestroy = runtime.cudaStreamSynchronize, runtime.cudaStreamDestroy
cuStreamIsCapturing = runtime.cudaStreamIsCapturing
cuEventCreate, cuEventRecord = runtime.cudaEventCreate, runtime.cudaEventRecord
cuEventSynchronize, cuEventDestroy = runtime.cudaEventSynchronize, runtime.cudaEventDestroy
cuStreamWaitEvent, cuMemFreeAsync = runtime.cudaStreamWaitEvent, runtime.cudaFreeAsync
