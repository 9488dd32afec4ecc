"""Executes PTX on the CPU. Every access to memory is checked for bounds and alignment."""

import ctypes
import functools
import math
import re

import llvmlite.binding as llvm
import numpy as np
from llvmlite import ir

from nrng_kernels.cpu import jit
from nrng_kernels.language import Pointer, Value, i64, minimum, scalar, u8
from nrng_kernels.language.trace import current

from .arithmetic import UnknownInstruction, width
from .translator import (
    AT_BARRIER,
    ENDED,
    FAULT,
    LAUNCH,
    RUNNABLE,
    TRAP,
    UNKNOWN,
    VARIABLE,
    Translator,
    parameter_names,
)

WARP = 32
# `ranges` holds a count, and then the start and the end of each range, in order.
ALLOWED = """
define i1 @allowed(ptr %ranges, i64 %at, i64 %size) {
start:
  %count = load i64, ptr %ranges
  br label %test
test:
  %low = phi i64 [0, %start], [%lower, %halve]
  %high = phi i64 [%count, %start], [%higher, %halve]
  %sum = add i64 %low, %high
  %middle = lshr i64 %sum, 1
  %first = getelementptr [2 x i64], ptr %ranges, i64 %middle, i64 1
  %begin = load i64, ptr %first
  %after = icmp uge i64 %at, %begin
  %found = icmp eq i64 %middle, %low
  br i1 %found, label %decide, label %halve
halve:
  %lower = select i1 %after, i64 %middle, i64 %low
  %higher = select i1 %after, i64 %high, i64 %middle
  br label %test
decide:
  %second = getelementptr i64, ptr %first, i64 1
  %end = load i64, ptr %second
  %past = add i64 %at, %size
  %before = icmp ule i64 %past, %end
  %mask = sub i64 %size, 1
  %offset = and i64 %at, %mask
  %aligned = icmp eq i64 %offset, 0
  %inside = and i1 %after, %before
  %ok = and i1 %inside, %aligned
  ret i1 %ok
}
"""


def _resumed(code, launch, frame, thread, block):
    builder, bytes_ = current().builder, Pointer(u8).llvm()
    signature = ir.FunctionType(i64.llvm(), [bytes_, bytes_, i64.llvm(), i64.llvm()])
    arguments = launch.view(u8).pointer, frame.view(u8).pointer, thread.ir, block.ir
    return Value(builder.call(builder.inttoptr(code.ir, signature.as_pointer()), arguments), i64)


@scalar
def _grid(code, launch, frames, stride, states, size, blocks, verdict):
    """Blocks and warps run last first, so that nothing can rely on their order."""
    block, failure = blocks, i64(0)
    while block > 0 and failure == 0:
        block, unfinished = block - 1, True
        for thread in range(size):
            states[thread] = AT_BARRIER
            frames[thread * stride] = 0
        while unfinished and failure == 0:
            unfinished = False
            for warp in range((size - 1) // WARP * WARP, -1, -WARP):
                wanted, moving = i64(AT_BARRIER), True
                while moving and failure == 0:
                    moving = False
                    for thread in range(warp, minimum(warp + WARP, size)):
                        if states[thread] == wanted and failure == 0:
                            state = _resumed(
                                code, launch, frames.shifted(thread * stride), thread, block
                            )
                            states[thread], failure = state, state if state > ENDED else failure
                            moving, unfinished = (
                                moving | (state == RUNNABLE),
                                unfinished | (state == AT_BARRIER),
                            )
                    wanted = i64(RUNNABLE)
    verdict[0] = failure


@functools.cache
def _scheduler():
    words = Pointer(i64)
    types = i64, words, words, i64, words, i64, i64, words
    return jit.compile_function(None, types, _grid), jit.packer(types)


def _aligned(size):
    room = np.full(size + 64, 0xCD, np.uint8)
    return room[-room.ctypes.data % 64 :][:size]


def _body(text, start):
    """What is between the brace at or after `start` and its partner."""
    depth = 0
    for brace in re.compile("[{}]").finditer(text, start := text.index("{", start)):
        if (depth := depth + (1 if brace[0] == "{" else -1)) == 0:
            return text[start + 1 : brace.start()]


def _tables(ptx):
    tables = {}
    for _, kind, name, count, listed in re.findall(
        rf"\.(?:global|const) {VARIABLE}(?: = \{{?(.*?)\}}?)?;", ptx, re.S
    ):
        table = tables[name] = _aligned(width(kind) // 8 * int(count or 1))
        numbers = [
            int(x) % 2 ** width(kind) for x in listed.split(",") if re.fullmatch(r"\s*-?\d+\s*", x)
        ]
        table[:] = 0
        table.view(f"u{width(kind) // 8}")[: len(numbers)] = numbers
    return tables


class Kernel:
    """An entry of a PTX module, by default the first. `sizes` are its parameters' bytes."""

    def __init__(self, ptx, name=r"[\w$]+", exact=True):
        self._ptx, self._exact = re.sub(r"//.*|^\s*\.(loc|file)\s.*", "", ptx, flags=re.M), exact
        self._entry = re.search(rf"\.entry ({name})\((.*?)\)", self._ptx, re.S)
        self.name, parameters = self._entry[1], self._entry[2].split(",")
        self.sizes = [
            width(re.search(r"\.([a-z]\d+)", x)[1])
            // 8
            * int([1, *re.findall(r"\[(\d+)\]", x)][-1])
            for x in parameters
            if x.strip()
        ]

    @functools.cached_property
    def code(self):
        """Its machine code's address. It is translated when it first runs."""
        ptx, shared, self._shared_bytes = self._ptx, {}, 0
        self._tables = _tables(ptx)
        for _, kind, name, count in sorted(
            re.findall(rf"\.shared {VARIABLE}", ptx), key=lambda x: f"{x[2]}[]" in ptx
        ):
            shared[name] = self._shared_bytes = self._shared_bytes + -self._shared_bytes % 16
            self._shared_bytes += 0 if f"{name}[]" in ptx else width(kind) // 8 * int(count or 1)
        functions = {
            found[2]: (
                parameter_names(found[1] or "") + parameter_names(found[3]),
                _body(ptx, found.end()),
            )
            for found in re.finditer(
                r"\.func\s*(?:\(([^)]*)\))?\s*([\w$]+)\s*\(([^)]*)\)\s*(?=\{)", ptx
            )
        }
        addresses = {name: table.ctypes.data for name, table in self._tables.items()}
        translator = Translator(functions, addresses, shared, self._exact)
        module = llvm.parse_assembly(
            translator.kernel(self._entry[2], _body(ptx, self._entry.end())) + ALLOWED
        )
        module.verify()
        self._frame_bytes = translator.frame_bytes + -translator.frame_bytes % 64
        self._pauses, self._unknown = translator.resumes > 0, translator.unknown
        cpu = jit.target()[:2]
        machine = llvm.Target.from_default_triple().create_target_machine(*cpu, opt=0, jit=True)
        self._engine = llvm.create_mcjit_compiler(module, machine)
        self._engine.finalize_object()
        return self._engine.get_function_address("thread")

    def launch(self, grid, block, arguments, extents, shared_bytes=0):
        """`arguments` are bytes, and `extents` the (start, end) addresses of the card's memory.

        The result is the number of jumps that its threads made.
        """
        code, size = self.code, math.prod(block)
        stride = self._frame_bytes * self._pauses  # threads that never pause can share one frame
        frames, shared = (
            _aligned(self._frame_bytes + stride * size),
            _aligned(self._shared_bytes + shared_bytes),
        )
        own = [
            np.lib.array_utils.byte_bounds(x)
            for x in (frames, shared, *self._tables.values())
            if x.size
        ]
        ranges = np.array([len(extents) + len(own), *np.ravel(sorted([*extents, *own]))], np.int64)
        buffers = [ctypes.create_string_buffer(x, len(x)) for x in arguments]
        words = 0, shared.ctypes.data, ranges.ctypes.data, stride, *block, *grid
        assert len(words) == len(LAUNCH)
        launch = np.array([*words, *map(ctypes.addressof, buffers)], np.int64)
        (run, pack), states, verdict = _scheduler(), np.empty(size, np.int64), np.zeros(1, np.int64)
        addresses = (x.ctypes.data for x in (launch, frames))
        run(
            pack(
                code,
                *addresses,
                stride // 8,
                states.ctypes.data,
                size,
                math.prod(grid),
                verdict.ctypes.data,
            )
        )
        if verdict[0] == FAULT:
            raise MemoryError(
                f"{self.name}: access out of bounds, misaligned, freed or on another card"
            )
        if verdict[0] == TRAP:
            raise RuntimeError(f"{self.name}: trapped")
        if verdict[0]:
            raise UnknownInstruction(f"{self.name}: {self._unknown[verdict[0] - UNKNOWN]}")
        return int(launch[LAUNCH.index("jumps")])
