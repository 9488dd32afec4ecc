"""The functions of CUDA's runtime that CuPy calls. Each gets the machine, and then C's arguments."""

import ctypes
import struct

from .machine import HOST, INVALID_HANDLE, INVALID_VALUE, MEMORY, NOT_READY, Failure, Stream

VERSION = 13000  # of the driver, which serves CUDA 12 too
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
WITHOUT_TIMING = 2  # a flag of events
ANY_DIRECTION, INVALID_DIRECTION = (
    4,
    21,
)  # of a copy; the lower ones have a bit for each end on a card


def put(address, layout, *values):
    content = struct.pack(layout, *values)
    ctypes.memmove(address, content, len(content))


def low(word):
    """An `int` argument, whose register may hold anything above it."""
    return ctypes.c_int32(word).value


class Event:
    def __init__(self, card, is_timed):
        self.card, self.is_timed, self.marks, self.queries, self.time = card, is_timed, [], 0, None


def cudaDriverGetVersion(machine, version):
    put(version, "i", VERSION)


def cudaGetLastError(machine):
    pass


def cudaGetDeviceCount(machine, count):
    put(count, "i", len(machine.cards))


def cudaGetDevice(machine, card):
    put(card, "i", machine.card)


def cudaSetDevice(machine, card):
    machine.contexts[-1:] = [machine.valid(low(card))]


def cudaDeviceGetAttribute(machine, value, attribute, card):
    known = ATTRIBUTES | dict(zip((MAJOR, MINOR), machine.cards[machine.valid(low(card))]))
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
        *machine.cards[machine.valid(low(card))],
    )
    put(properties, "288sQQiiQ7iQii", *fields)


def cudaDeviceCanAccessPeer(machine, answer, card, peer):
    put(answer, "i", 0)


def cudaMemGetInfo(machine, free, total):
    put(free, "Q", machine.free_memory)
    put(total, "Q", MEMORY)


def cudaMalloc(machine, pointer, size):
    put(pointer, "Q", machine.allocate(size, machine.card))


def cudaMallocAsync(machine, pointer, size, stream):
    put(pointer, "Q", machine.allocate(size, machine.stream(stream).card))


def cudaHostAlloc(machine, pointer, size, flags):
    put(pointer, "Q", machine.allocate(size, HOST))


def cudaFree(machine, address):
    if address:
        if (owner := machine.owner_of(address)) in (None, HOST):
            raise Failure(INVALID_VALUE)
        machine.wait_for_card(owner)
    machine.free(address)


def cudaFreeHost(machine, address):
    if address and machine.owner_of(address) != HOST:
        raise Failure(INVALID_VALUE)
    machine.free(address)


def cudaFreeAsync(machine, address, stream):
    owner, queue = machine.owner_of(address), machine.stream(stream)
    if owner in (None, HOST):
        raise Failure(INVALID_VALUE)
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


def _check_copy(machine, target, source, size, direction):
    """Its ends must lie where the direction says, and within their allocations."""
    on_cards = [machine.owner_of(x) not in (None, HOST) for x in (target, source)]
    if low(direction) not in range(ANY_DIRECTION + 1):
        raise Failure(INVALID_DIRECTION)
    if size and low(direction) not in (ANY_DIRECTION, on_cards[0] + 2 * on_cards[1]):
        raise Failure(INVALID_VALUE)
    for address in target, source:
        if (allocation := machine.allocation_at(address)) and address + size > allocation.end:
            raise Failure(INVALID_VALUE)


def cudaMemcpy(machine, target, source, size, direction):
    _check_copy(machine, target, source, size, direction)
    machine.copy(target, source, size, machine.stream(0), blocking=True)


def cudaMemcpyAsync(machine, target, source, size, direction, stream):
    _check_copy(machine, target, source, size, direction)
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
    allocation = machine.allocation_at(target)
    if size and (allocation is None or target + size > allocation.end):
        raise Failure(INVALID_VALUE)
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
    machine.named(handle, Stream)
    del machine.objects[handle]


def cudaStreamSynchronize(machine, stream):
    machine.wait_for_stream(machine.stream(stream))


def cudaStreamIsCapturing(machine, stream, status):
    put(status, "i", 0)


def cudaStreamWaitEvent(machine, stream, event, flags):
    machine.enqueue(machine.stream(stream), None, machine.named(event, Event).marks)


def cudaEventCreate(machine, handle):
    cudaEventCreateWithFlags(machine, handle, 0)


def cudaEventCreateWithFlags(machine, handle, flags):
    put(handle, "Q", machine.handle_for(Event(machine.card, not flags & WITHOUT_TIMING)))


def cudaEventDestroy(machine, event):
    machine.named(event, Event)
    del machine.objects[event]


def cudaEventRecord(machine, event, stream):
    event, queue = machine.named(event, Event), machine.stream(stream)
    if event.card != queue.card:
        raise Failure(INVALID_HANDLE)

    def note():
        event.time = machine.clock

    event.time = None
    machine.enqueue(queue, note if event.is_timed else None)
    event.marks = [queue.mark()]


def cudaEventSynchronize(machine, event):
    machine.wait(*machine.named(event, Event).marks)


def _query(machine, asked, marks):
    asked.queries = getattr(asked, "queries", 0) + 1
    if asked.queries < PATIENCE and any(x.issued - len(x.queue) < issued for x, issued in marks):
        raise Failure(NOT_READY)
    asked.queries = 0
    machine.wait(*marks, counted=False)


def cudaEventQuery(machine, event):
    _query(machine, event := machine.named(event, Event), event.marks)


def cudaStreamQuery(machine, stream):
    _query(machine, machine.stream(stream), [machine.stream(stream).mark()])


def cudaEventElapsedTime(machine, milliseconds, start, end):
    start, end = (machine.named(x, Event) for x in (start, end))
    if not all(x.is_timed and x.marks for x in (start, end)):
        raise Failure(INVALID_HANDLE)
    if None in (start.time, end.time):
        raise Failure(NOT_READY)
    put(milliseconds, "f", 1000 * (end.time - start.time))
