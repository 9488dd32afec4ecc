"""`print` in spec code, for debugging. It writes a line for each running lane when the kernel runs."""

import ast
import ctypes
from collections.abc import Iterator
from typing import Any

import llvmlite.binding as llvm
import numpy as np
from llvmlite import ir

from .memory import constant_table, local_table
from .trace import call, current
from .values import Value, f64, i64, spread

SYMBOL = "nrng_print"
Part = str | tuple[str]  # a piece of text, or the dtype of a number


@ctypes.CFUNCTYPE(None, ctypes.c_char_p, ctypes.c_void_p, ctypes.c_int64)
def _write_lines(layout: bytes, address: int, lanes: int) -> None:
    """The memory has a row of 64-bit words for the mask, and then one for each number."""
    parts = ast.literal_eval(layout.decode())
    rows = 1 + sum(isinstance(part, tuple) for part in parts)
    words = np.frombuffer(ctypes.string_at(address, 8 * rows * lanes), np.int64).reshape(
        rows, lanes
    )
    for lane in np.flatnonzero(words[0]):
        numbers = iter(words[1:, lane])
        print(
            *(x if isinstance(x, str) else _shown(next(numbers), *x) for x in parts), sep="", end=""
        )


def _shown(word: Any, dtype: str) -> str:
    return str((word.view(np.float64) if dtype.startswith("float") else word).astype(dtype))


def provide() -> None:
    """Let code that prints be loaded."""
    llvm.add_symbol(SYMBOL, ctypes.cast(_write_lines, ctypes.c_void_p).value)


def _pieces(items: tuple[Any, ...], separator: str) -> Iterator[str | Value]:
    for place, x in enumerate(items):
        if place:
            yield separator
        if isinstance(x, tuple):
            yield from ("(", *_pieces(x, ", "), ")")
        else:
            yield x if isinstance(x, Value) else str(x)


def traced_print(*items: Any, sep: str = " ", end: str = "\n") -> None:
    trace = current()
    if trace.address_space or trace.contracting:
        raise TypeError("print works only on the CPU, where a spec has the same values as on a GPU")
    pieces = [*_pieces(items, sep), end]
    numbers = [x for x in pieces if isinstance(x, Value)]
    rows = [i64(1 if trace.mask is None else trace.mask)]
    rows += [f64(x).view(i64) if x.kind.is_float else i64(x) for x in numbers]
    lanes = max(row.lanes for row in rows)
    room = local_table(i64, len(rows) * lanes)
    for place, row in enumerate(rows):
        room.store(place * lanes, spread(row, lanes))
    parts: list[Part] = [(x.kind.dtype.name,) if isinstance(x, Value) else x for x in pieces]
    layout = constant_table(np.frombuffer(ascii(parts).encode() + b"\0", np.uint8))
    provide()
    call(SYMBOL, ir.VoidType(), layout.address().ir, room.address().ir, i64(lanes).ir)
