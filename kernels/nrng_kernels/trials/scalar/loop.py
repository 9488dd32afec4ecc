"""The loop around a trial that has no graph. Numba compiles it, for the CPU."""

import functools
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.core import cgutils
from numba.extending import intrinsic

from ...language import Table, Value, u64
from ...language.trace import tracing
from ...numba_ext.types import StreamType, trace_in
from ...streams import designs
from ..arguments import Each
from ..backend.interface import DETAIL, REPORT, OtherWidth
from ..outcome import Outcome, Part, widest
from . import calls
from .engine import Engine

types = numba.types


def outcome_of(result: Any) -> Outcome:
    if isinstance(result, types.Array | types.List) and getattr(result, "ndim", 1) == 1:
        if kind := calls.kind_for(result.dtype):
            return Outcome("array", widest([kind.dtype]), (Part(None, (None,)),))
    if not (kinds := calls.result_kinds(result)):
        raise numba.TypingError(f"scalar code cannot return {result}")
    names: Any = (
        getattr(result, "fields", range(len(kinds)))
        if isinstance(result, types.BaseTuple)
        else [None]
    )
    return Outcome.of(
        [Part(name, ()) for name in names], widest([kind.dtype for kind in kinds]), False
    )


@functools.cache
def _stream_maker(design: str) -> Any:
    @intrinsic
    def new_stream(typing: Any, key: Any, number: Any, directions: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            state = cgutils.alloca_once(builder, u64.llvm(), designs.WORDS)
            with tracing(trace_in(context, builder)):
                designs.seed(Table(state, u64), design, *(Value(x, u64) for x in arguments))
            return state

        return StreamType(design)(types.uint64, types.uint64, types.uint64), generate

    return new_stream


@functools.cache
def _as_sequence(outcome: Outcome) -> Any:
    """A function that makes any outcome something that a variable can index."""
    number = numba.from_dtype(np.dtype(outcome.stored))

    @intrinsic
    def as_tuple(typing: Any, result: Any) -> Any:
        uniform = types.UniTuple(number, len(outcome.parts))

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            pairs = [(arguments[0], result)]
            if outcome.form == "tuple":
                pairs = list(zip(cgutils.unpack_tuple(builder, arguments[0]), result))
            cast = [context.cast(builder, x, kind, number) for x, kind in pairs]
            return context.make_tuple(builder, uniform, cast)

        return uniform(result), generate

    return numba.njit(lambda x: x) if outcome.form == "array" else as_tuple


def loop_around(
    trial: Any, args: tuple[Any, ...], outcome: Outcome, design: str, engine: Engine
) -> Callable[..., None]:
    """The result takes an array for each `Each`. It keeps the running trial's row in the status."""
    given, scope = [], {"trial": trial}
    for j, x in enumerate(args):
        if callable(x):  # it is compiled in, and the loop is given None in its place
            scope[f"function_{j}"] = x
        given.append(
            f"function_{j}" if callable(x) else f"args[{j}]{'[row]' * isinstance(x, Each)}"
        )
    call = eval(f"lambda s, args, row: trial(s, {', '.join(given)})", scope)
    call = numba.njit(call, forceinline=True, pipeline_class=engine.pipeline())
    new_stream, as_sequence = _stream_maker(design), _as_sequence(outcome)

    @numba.njit(nogil=True, pipeline_class=engine.pipeline())
    def run(
        key: Any,
        first: Any,
        directions: Any,
        args: Any,
        out: Any,
        status: Any,
        ledger: Any,
        row_bytes: int,
    ) -> None:
        for row in range(len(out)):
            status[REPORT] = row
            x = as_sequence(call(new_stream(key, first + np.uint64(row), directions), args, row))
            if len(x) != out.shape[1]:
                status[DETAIL] = len(x)
                raise OtherWidth
            for j in range(len(x)):
                out[row, j] = x[j]
            ledger[0] += row_bytes

    return run
