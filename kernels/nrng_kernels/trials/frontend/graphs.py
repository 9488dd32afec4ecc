"""The graph of a whole trial: its arguments, its body and its outcome."""

import contextlib
from typing import Any

import numba

from ...language import Kind, boolean, f64, i64, u64
from ..fingerprint import Fingerprint
from ..graph import Graph, Outcome, Step, Untranslatable, Variable
from ..ordering import arranged, assign_slots, invariants
from . import calls, lists
from .compiler import Compiler
from .objects import STREAM
from .translation import Retry, Translation

types = numba.types


def _widest(kinds: set[Kind]) -> Kind:
    """The kind of an outcome that has numbers of these kinds."""
    if kinds in ({boolean}, {u64}):
        return next(iter(kinds))
    return f64 if u64 in kinds or any(kind.is_float for kind in kinds) else i64


def outcome_of(result: Any) -> Outcome:
    if isinstance(result, types.Array | types.List) and getattr(result, "ndim", 1) == 1:
        if kind := calls.kind_for(result.dtype):
            return Outcome("array", _widest({kind}).dtype.name, None)
    if not (kinds := calls.result_kinds(result)):
        raise numba.TypingError(
            f"a trial must return a real number, a tuple of them or a 1-D array, not {result}"
        )
    form = "tuple" if isinstance(result, types.BaseTuple) else "number"
    return Outcome(form, _widest(set(kinds)).dtype.name, len(kinds))


def _measure_early(graph: Graph, length: Variable) -> None:
    """If all trials' outcomes are equally long, a wrong guess at that is reported before they run."""
    if length in graph.inputs:
        graph.blocks[0].steps.insert(0, Step("measure", (length,)))
    elif length in invariants(graph):
        for block in graph.blocks:
            for at, step in enumerate(block.steps):
                if length in step.outputs:
                    block.steps.insert(at + 1, Step("measure", (length,), site=step.site))


def _finished(translation: Translation, result: Any, outcome: Outcome, design: str) -> Graph:
    b, objects = translation.b, translation.objects
    if outcome.form == "array":
        result = lists.as_it_is_now(b, result)
        outcome = outcome._replace(width=result.shape[0].constant)
        b.append("measure", result.shape)
        b.append(
            "finish",
            [result.root, result.offset, *result.strides],
            detail=(result.kind, result.local),
        )
    else:
        numbers = result if outcome.form == "tuple" else [result]
        b.append("finish", [b.cast(f64, x) if outcome.dtype == "float64" else x for x in numbers])
    graph = Graph(arranged(b.blocks), objects.inputs, list(objects.captured), outcome, design)
    assign_slots(graph)
    if outcome.width is None:
        _measure_early(graph, result.shape[0])
    return graph


def translate(
    compiler: Compiler,
    fingerprint: Fingerprint,
    trial: Any,
    signature: Any,
    args: tuple[Any, ...],
    kinds: Any,
) -> Graph:
    """`kinds` are the Numba types of `args`. An `Untranslatable` gets the site as a second argument."""
    made_local, design = set[Any](), signature.args[0].design
    while True:
        translation = Translation(compiler, fingerprint, design, made_local)
        try:
            with contextlib.suppress(Retry):
                given = [STREAM, *translation.objects.argument(args, kinds)]
                result = translation.call(trial, given, {}, [signature.args[0], *kinds])
                return _finished(translation, result, outcome_of(signature.return_type), design)
        except Untranslatable as error:
            raise Untranslatable(error.args[0], translation.b.site) from None
