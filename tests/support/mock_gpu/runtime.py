"""The functions of CUDA's runtime that CuPy calls. Each gets the machine, and then C's arguments."""

import ctypes
import struct

from .machine import HOST, INVALID_VALUE, MEMORY, NOT_READY, Failure

VERSION = 13000
PATIENCE = (
    10_000  # queries of one event or stream that are answered "not ready" before its work is done
)
# By the numbers that the runtime and the driver share. Others are 0.
ATTRIBUTES = {
    1: 1024,  # threads in a block
    **{
        2: 1024,
        3: 1024,
        4: 64,
        5: 2**31 - 1,
        6: 65535,
        7: 65535,
    },  # along each axis of a block and a grid
    8: 48 * 1024,  # bytes of shared memory in a block
    10: 32,  # threads in a warp
    16: 108,  # multiprocessors
    36: 1_215_000,  # memory clock, in kHz
    37: 5120,  # bits of the memory bus
    39: 2048,  # threads on a multiprocessor
    41: 1,  # unified addressing
    115: 1,  # memory pools
}
MAJOR, MINOR = 75, 76


def put(address, layout, *values):
    content = struct.pack(layout, *values)
    ctypes.memmove(address, content, len(content))


def low(word):
    """An `int` argument, whose register may hold anything above it."""
    return ctypes.c_int32(word).value


class Event:
    def __init__(self):
        self.marks, self.queries = [], 0


def cudaDriverGetVersion(machine, version):
    put(version, "i", VERSION)


def cudaGetLastError(machine):
    pass


def cudaGetDeviceCount(machine, count):
    put(count, "i", len(machine.cards))


def cudaGetDevice(machine, card):
    put(card, "i", machine.card)


def cudaSetDevice(machine, card):
    machine.card = low(card)


def cudaDeviceGetAttribute(machine, value, attribute, card):
    known = ATTRIBUTES | dict(zip((MAJOR, MINOR), machine.cards[low(card)]))
    put(value, "i", known.get(low(attribute), 0))


def cudaGetDeviceProperties(machine, properties, card):
    limits = *(ATTRIBUTES[k] for k in range(1, 8)), 65536
    fields = (
        b"mock",
        MEMORY,
        ATTRIBUTES[8],
        65536,
        32,
        2**31 - 1,
        *limits,
        *machine.cards[low(card)],
    )
    put(properties, "288sQQiiQ7iQii", *fields)


def cudaDeviceCanAccessPeer(machine, answer, card, peer):
    put(answer, "i", 0)


def cudaMemGetInfo(machine, free, total):
    put(free, "Q", MEMORY)
    put(total, "Q", MEMORY)


def cudaMalloc(machine, pointer, size):
    put(pointer, "Q", machine.allocate(size, machine.card))


def cudaMallocAsync(machine, pointer, size, stream):
    cudaMalloc(machine, pointer, size)


def cudaHostAlloc(machine, pointer, size, flags):
    put(pointer, "Q", machine.allocate(size, HOST))


def cudaFree(machine, address):
    if address and (owner := machine.owner_of(address)) != HOST:
        machine.wait_for_card(owner)
    machine.free(address)


cudaFreeHost = cudaFree


def cudaFreeAsync(machine, address, stream):
    owner, queue = machine.owner_of(address), machine.stream(stream)
    queue = queue if queue.card == owner else machine.legacy_stream(owner)
    machine.enqueue(queue, lambda: machine.free(address), eager=True)


def cudaPointerGetAttributes(machine, attributes, address):
    owner = machine.owner_of(address)
    kind = {None: 0, HOST: 1}.get(owner, 2)
    put(
        attributes,
        "iiQQ",
        kind,
        owner if kind == 2 else -2,
        address * (kind > 0),
        address * (kind < 2),
    )


def cudaMemcpy(machine, target, source, size, direction):
    machine.copy(target, source, size, machine.stream(0), blocking=True)


def cudaMemcpyAsync(machine, target, source, size, direction, stream):
    machine.copy(target, source, size, machine.stream(stream), blocking=False)


def cudaMemcpyPeer(machine, target, to, source, origin, size):
    for card in low(to), low(origin):
        machine.wait_for_card(card, counted=False)
    machine.copy(target, source, size, machine.stream(0), blocking=False)


def cudaMemcpyPeerAsync(machine, target, to, source, origin, size, stream):
    machine.copy(target, source, size, machine.stream(stream), blocking=False)


def cudaMemset(machine, target, byte, size):
    cudaMemsetAsync(machine, target, byte, size, 0)


def cudaMemsetAsync(machine, target, byte, size, stream):
    machine.fill(target, byte & 255, size, machine.stream(stream))


def cudaDeviceSynchronize(machine):
    machine.wait_for_card(machine.card)


def cudaStreamCreate(machine, handle):
    cudaStreamCreateWithFlags(machine, handle, 0)


def cudaStreamCreateWithFlags(machine, handle, flags):
    put(handle, "Q", machine.handle_for(machine.new_stream(blocking=not flags & 1)))


def cudaStreamCreateWithPriority(machine, handle, flags, priority):
    cudaStreamCreateWithFlags(machine, handle, flags)


def cudaStreamDestroy(machine, handle):
    """Its work is still done when something waits for it."""


def cudaStreamSynchronize(machine, stream):
    machine.wait_for_stream(machine.stream(stream))


def cudaStreamIsCapturing(machine, stream, status):
    put(status, "i", 0)


def cudaStreamWaitEvent(machine, stream, event, flags):
    machine.enqueue(machine.stream(stream), None, machine.objects[event].marks)


def cudaEventCreate(machine, handle):
    put(handle, "Q", machine.handle_for(Event()))


def cudaEventCreateWithFlags(machine, handle, flags):
    cudaEventCreate(machine, handle)


def cudaEventDestroy(machine, event):
    del machine.objects[event]


def cudaEventRecord(machine, event, stream):
    machine.enqueue(queue := machine.stream(stream), None)
    machine.objects[event].marks = [queue.mark()]


def cudaEventSynchronize(machine, event):
    machine.wait(*machine.objects[event].marks)


def _query(machine, asked, marks):
    asked.queries = getattr(asked, "queries", 0) + 1
    if asked.queries < PATIENCE and any(x.issued - len(x.queue) < issued for x, issued in marks):
        raise Failure(NOT_READY)
    asked.queries = 0
    machine.wait(*marks, counted=False)


def cudaEventQuery(machine, event):
    _query(machine, machine.objects[event], machine.objects[event].marks)


def cudaStreamQuery(machine, stream):
    _query(machine, machine.stream(stream), [machine.stream(stream).mark()])


def cudaEventElapsedTime(machine, milliseconds, start, end):
    """No time that the mock could give would mean anything."""
    raise Failure(INVALID_VALUE)
