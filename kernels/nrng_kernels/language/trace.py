"""The state of the compilation in progress."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from llvmlite import ir


@dataclass
class Trace:
    builder: ir.IRBuilder
    simd: bool  # whether the target has vector instructions; else lanes are unrolled
    avx512: bool = False  # it may change instructions, and never values
    neon: bool = False  # likewise, for arm64's vector instructions
    address_space: int = 0  # of tables; not 0 on a GPU
    contracting: bool = False  # whether this goes into a CUDA kernel that is compiled by its owner
    mask: Any = None  # the lanes that are running; None for all
    iterations: tuple[Any, ...] = ()  # the pass number of each enclosing loop, outermost first
    region: object = field(default_factory=object)  # identifies the innermost branch or loop body
    counters: dict[object, int] = field(default_factory=dict)  # undone when a loop is retraced
    overlap: Any = None  # a `cpu.ahead.Ahead`, with other work to put between slow instructions


_current: ContextVar[Trace] = ContextVar("trace")


def current() -> Trace:
    try:
        return _current.get()
    except LookupError:
        raise RuntimeError("spec code runs only while a kernel is being compiled") from None


def is_tracing() -> bool:
    return _current.get(None) is not None


@contextmanager
def tracing(trace: Trace) -> Iterator[None]:
    token = _current.set(trace)
    try:
        yield
    finally:
        _current.reset(token)


def call(name: str, result: ir.Type, *arguments: ir.Value) -> ir.Value:
    """Call an LLVM intrinsic, declaring it on first use."""
    builder = current().builder
    function = builder.module.globals.get(name)
    if function is None:
        signature = ir.FunctionType(result, [argument.type for argument in arguments])
        function = ir.Function(builder.module, signature, name)
    return builder.call(function, arguments)
