"""Streams outside compiled code. They run the same traced code, so their values are the same."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from .. import cache, engine
from ..constraints import Parameter
from ..cpu import jit
from ..cpu.launch import slots
from ..cpu.routine import Routine, routine
from ..language import Flag, Int, Pointer, Table, Word, i64, kind_of, scalar, u64
from ..spec import Spec
from . import designs
from .draw import draw, faults


@routine(Pointer(u64), u64, u64)
def _seed(state: Table, key: Word, number: Word) -> None:
    engine.seed(state, key, number)


def new_state(key: int, number: int) -> np.ndarray[Any, Any]:
    """It has room for a design's words, of which only DIRECTIONS is left to fill in."""
    _seed(state := np.zeros(designs.WORDS, np.uint64), key, number)
    state[designs.KEY], state[designs.NUMBER] = key, number
    return state


@functools.cache
def _compiled(spec: Spec, design: str) -> tuple[Callable[[bytes], None], Callable[..., bytes]]:
    def body(state: Table, out: Table, *values: Any) -> None:
        """The last slot of `out` gets the number of the first fault, if there is one."""
        verdict = out.view(i64).shifted(spec.width)

        @scalar
        def refuse(number: Int, wrong: Flag) -> None:
            if wrong and verdict[0] < 0:
                verdict[0] = number

        verdict[0] = -1
        for j, x in enumerate(draw(state, design, spec, values, refuse)):
            out[j] = x

    kinds = (
        kind_of(p.dtype or "float64") if isinstance(p, Parameter) else Pointer(kind_of(p.dtype))
        for p in spec.parameters.values()
    )
    types = [Pointer(u64), Pointer(kind_of(spec.results[0])), *kinds]
    name = f"stream-{design}-{spec.name}" if cache.is_ours(spec.draw) else None
    return jit.compile_function(name, types, body), jit.packer(types)


def sample(
    state: np.ndarray[Any, Any], design: str, spec: Spec, values: list[Any]
) -> tuple[Any, ...]:
    """`values` are Python numbers of the parameters' types, and tables."""
    run, pack = _compiled(spec, design)
    out = np.empty((spec.width or 0) + 1, spec.results[0])
    run(pack(*slots([state, out, *values])))
    if (fault := int(out.view(np.int64)[-1])) >= 0:
        error, message = faults(spec)[fault]
        got = ", ".join(f"{name}={x}" for name, x in zip(spec.parameters, values))
        raise error(f"{message}, got {got}")
    return tuple(out[:-1].tolist())


@functools.cache
def filler(spec: Spec, design: str) -> Routine:
    """`fill(state, out, count, verdict, *(array, step))`, where each parameter is an array and 1 or 0.

    It stops at the first fault. The verdict then has that one's number and its place.
    """
    kinds = [kind_of(getattr(p, "dtype", None) or "float64") for p in spec.parameters.values()]

    def fill(state: Table, out: Table, count: Int, verdict: Table, *given: Any) -> None:
        @scalar
        def refuse(number: Int, wrong: Flag) -> None:
            if wrong and verdict[0] < 0:
                verdict[0] = number

        at = i64(0)
        while (at < count) & (verdict[0] < 0):
            verdict[1] = at
            out[at] = draw(state, design, spec, _elements(given, at), refuse)[0]
            at += 1

    types: list[Any] = [Pointer(u64), Pointer(kind_of(spec.results[0])), i64, Pointer(i64)]
    types += [x for kind in kinds for x in (Pointer(kind), i64)]
    return Routine(fill, types, f"stream.fill-{design}-{spec.name}")


def _elements(given: tuple[Any, ...], at: Int) -> list[Any]:
    return [array[at * step] for array, step in zip(given[::2], given[1::2])]
