"""Two cards: their memory, and streams whose work is done as late as CUDA allows."""

import bisect
import collections
import ctypes
import itertools
import os
import sys
import threading
from dataclasses import dataclass, field

import numpy as np

CARDS = [(8, 0), (12, 0)]  # compute capabilities
MEMORY = 8 * 2**30  # bytes on each card
QUEUE_DEPTH = 1024  # beyond this, a real launch blocks too
POISON, POISONED = 0xCD, 2**24  # what new memory holds, up to so many bytes of it
HOST = -1  # as the owner of pinned memory
LEGACY, PER_THREAD = (0, 1), 2  # the handles of the default streams
INVALID_VALUE, OUT_OF_MEMORY, NOT_INITIALISED, NO_DEVICE, INVALID_DEVICE = 1, 2, 3, 100, 101
INVALID_HANDLE, NOT_FOUND, NOT_READY, ILLEGAL_ADDRESS, NOT_SUPPORTED = 400, 500, 600, 700, 801
INVALID_CONTEXT, LAUNCH_TIMEOUT = 201, 702
# The mock's clock is made up, so that it is the same in every run: a launch takes this long, and each
# jump of any thread adds `Machine.pace`.
LATENCY, PACE = 5e-6, 1e-11
WATCHDOG = 2.0  # seconds, after which a display's driver ends a kernel


class Failure(Exception):
    """Its argument is a status, which the runtime and the driver number alike."""


@dataclass
class Counts:
    launches: list = field(default_factory=list)  # of `Launch`
    waits: int = 0  # calls that block the host until work is done
    uploads: int = 0
    uploaded: int = 0  # bytes
    downloaded: int = 0
    allocated: int = 0  # the most bytes that were in use at once, beyond those at the start

    longest: float = 0.0  # seconds of one launch

    def names(self):
        return [launch.name for launch in self.launches]


Launch = collections.namedtuple("Launch", "name card threads")
Allocation = collections.namedtuple("Allocation", "start end owner memory")


class Stream:
    def __init__(self, card, blocking):
        self.card, self.blocking, self.queue, self.issued = card, blocking, collections.deque(), 0
        self.is_busy = False  # the garbage collector may queue a free while a kernel runs

    def mark(self):
        """Stands for all that has been queued so far."""
        return self, self.issued

    def run_to(self, issued):
        while self.issued - len(self.queue) < issued:
            after, action, _ = self.queue[0]
            for stream, mark in after:
                stream.run_to(mark)
            self.queue.popleft()
            self.is_busy = True
            action()
            self.is_busy = False
        self.settle()

    def settle(self):
        """Frees happen as early as they may, so that a kernel which still needs the memory fails."""
        while self.queue and self.queue[0][2] and not self.is_busy:
            self.queue.popleft()[1]()


class Machine:
    def __init__(self):
        self.cards, self.counts, self.lock = list(CARDS), Counts(), threading.RLock()
        self.memory, self._actions = MEMORY, 0
        self.faults, self._pending_fault = [], 0  # all that kernels have done wrong, and a status
        self.clock, self.pace, self._fatal = 0.0, PACE, 0
        self._thread, self._process = threading.local(), None
        self._allocations, self._in_use, self._baseline = [], 0, 0
        self.objects, self._handles = {}, itertools.count(0x1000, 16)
        self._legacy = [Stream(card, False) for card in range(len(CARDS))]
        self._streams = list(self._legacy)

    def reset_counts(self):
        self.counts, self._baseline = Counts(), self._in_use
        return self.counts

    def start(self):
        """CUDA does not survive a fork."""
        if not self.cards:
            raise Failure(NO_DEVICE)
        self._process = self._process or os.getpid()
        if self._process != os.getpid():
            raise Failure(NOT_INITIALISED)

    @property
    def contexts(self):
        """This thread's stack of them, as cards. A new thread has none."""
        return vars(self._thread).setdefault("contexts", [])

    @property
    def card(self):
        return self.contexts[-1] if self.contexts else 0

    def valid(self, card):
        if card not in range(len(CARDS)):
            raise Failure(INVALID_DEVICE)
        return card

    def require_a_context(self, may_bind):
        """The runtime binds one by itself, and the driver does not. A fault ruins it until it is cleared."""
        if not self.contexts:
            if not may_bind:
                raise Failure(INVALID_CONTEXT)
            self.contexts.append(0)
        self._fatal *= bool(self.faults)
        if self._fatal:
            raise Failure(self._fatal)

    def spend(self, jumps):
        seconds = LATENCY + jumps * self.pace
        self.clock, self.counts.longest = self.clock + seconds, max(self.counts.longest, seconds)
        if seconds > WATCHDOG:
            raise TimeoutError(f"a kernel ran for {seconds:.3g} s")

    def named(self, handle, kind):
        if not isinstance(found := self.objects.get(handle), kind):
            raise Failure(INVALID_HANDLE)
        return found

    def handle_for(self, thing):
        self.objects[handle := next(self._handles)] = thing
        return handle

    def allocate(self, size, owner):
        if size + self._in_use > self.memory:
            raise Failure(OUT_OF_MEMORY)
        memory = np.empty(size + 512, np.uint8)
        memory[:POISONED] = POISON
        start = memory.ctypes.data + -memory.ctypes.data % 512
        bisect.insort(
            self._allocations, Allocation(start, start + size, owner, memory), key=lambda x: x.start
        )
        self._in_use += size * (owner != HOST)
        self.counts.allocated = max(self.counts.allocated, self._in_use - self._baseline)
        return start

    def allocation_at(self, address):
        at = bisect.bisect(self._allocations, address, key=lambda x: x.start) - 1
        return self._allocations[at] if at >= 0 and address <= self._allocations[at].end else None

    def owner_of(self, address):
        """None for ordinary host memory."""
        return getattr(self.allocation_at(address), "owner", None)

    def free(self, address):
        if address:
            at = bisect.bisect_left(self._allocations, address, key=lambda x: x.start)
            if at == len(self._allocations) or self._allocations[at].start != address:
                raise Failure(INVALID_VALUE)
            freed = self._allocations.pop(at)
            self._in_use -= (freed.end - freed.start) * (freed.owner != HOST)

    @property
    def free_memory(self):
        return max(self.memory - self._in_use, 0)

    def extents(self, card):
        return [(x.start, x.end) for x in self._allocations if x.owner == card]

    def new_stream(self, blocking):
        self._streams.append(Stream(self.card, blocking))
        return self._streams[-1]

    def legacy_stream(self, card):
        return self._legacy[card]

    def stream(self, handle):
        if handle in LEGACY:
            return self._legacy[self.card]
        if handle != PER_THREAD:
            return self.named(handle, Stream)
        own = vars(self._thread).setdefault("streams", {})
        return own.get(self.card) or own.setdefault(self.card, self.new_stream(True))

    def enqueue(self, stream, action, after=(), eager=False):
        """The legacy stream and the blocking ones of a card wait for each other.

        Without an action, this only marks a place in the queue.
        """
        legacy = self._legacy[stream.card]
        partners = (
            [x for x in self._streams if x.blocking and x.card == stream.card]
            if stream is legacy
            else [legacy] * stream.blocking
        )
        after = [*after, *(x.mark() for x in partners if x.queue)]
        stream.queue.append((after, lambda: self._attempt(action), eager and not after))
        stream.issued += 1
        stream.run_to(stream.issued - QUEUE_DEPTH)

    def _attempt(self, action):
        try:
            self._actions += action is not None
            action and action()
        except Exception as error:
            print(f"mock GPU: {error!r}", file=sys.stderr)
            self.faults.append(error)
            self._pending_fault = LAUNCH_TIMEOUT if type(error) is TimeoutError else ILLEGAL_ADDRESS

    def wait(self, *marks, counted=True):
        """A fault shows at the next wait."""
        before = self._actions
        for stream, issued in marks:
            stream.run_to(issued)
        self.counts.waits += counted and self._actions > before
        failed, self._pending_fault = self._pending_fault, 0
        if failed:
            self._fatal = failed
            raise Failure(failed)

    def wait_for_stream(self, stream):
        self.enqueue(stream, None)
        self.wait(stream.mark())

    def wait_for_card(self, card, counted=True):
        self.wait(*(x.mark() for x in self._streams if x.card == card), counted=counted)

    def require(self, address, size):
        allocation = self.allocation_at(address)
        if allocation is None or address + size > allocation.end:
            raise MemoryError("a copy reaches outside an allocation, or into freed memory")

    def copy(self, target, source, size, stream, blocking):
        """Ordinary host memory is read at once, and written before the call returns."""
        to, origin = self.owner_of(target), self.owner_of(source)
        staged = ctypes.string_at(source, size) if origin is None else None
        if origin in (None, HOST) and to not in (None, HOST):
            self.counts.uploads, self.counts.uploaded = (
                self.counts.uploads + 1,
                self.counts.uploaded + size,
            )
        elif to in (None, HOST):
            self.counts.downloaded += size

        def move():
            for address, owner in (target, to), (source, origin):
                if owner is not None:
                    self.require(address, size)
            ctypes.memmove(target, source if staged is None else staged, size)

        self.enqueue(stream, move)
        if to is None or blocking and (HOST in (to, origin) or origin is None):
            self.wait(stream.mark())

    def fill(self, target, byte, size, stream):
        self.enqueue(
            stream, lambda: (self.require(target, size), ctypes.memset(target, byte, size))
        )
