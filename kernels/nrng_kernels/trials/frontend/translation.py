"""Makes the graph of a trial, and the record of what that rests on."""

import contextlib
import dataclasses
from collections.abc import Callable
from typing import Any, NamedTuple

from ... import engine
from ...language import u64
from ...streams import designs
from ..graph import Graph, Step, Untranslatable, Variable
from ..library import lookup
from ..ordering import arranged
from ..workspace import assign_places
from . import attributes, builder, calls
from .builder import Builder, Unreachable
from .frames import Frame
from .outcomes import Ending
from .record import ROOT, Record, Recorder
from .values import Function, KeysDiffer, StreamValue, contents_of

MOST_ROLLBACKS = 3000  # after so many, a loop that fails is no longer tried written out


# What earlier attempts have found: for a place in the code that makes a dict, and for a class, the keys
# that differ between trials.
Lessons = dict[Any, tuple[Any, ...]]


class Host(NamedTuple):
    """What the translation must know of the package above this one."""

    stream: type  # whose methods are written in
    intrinsics: dict[Any, str]  # the functions that those call, by their names in `library.draws`
    global_draw: Callable[
        [Any], Any
    ]  # from a function of `np.random` to one of a stream; else None
    model_maker: Callable[[str], Callable[[Any], Any]]  # for a method of a distribution
    model_of_a_law: Callable[..., Any]  # for a method of one of SciPy's
    continuous: frozenset[Any]  # the code of its functions whose comparisons hide no jump


class Purpose(NamedTuple):
    """What a graph depends on besides the trial and its arguments."""

    design: str = "iid"
    takes_stream: bool = True
    for_derivatives: bool = False


class Call(NamedTuple):
    """A trial with its arguments."""

    trial: Any
    args: tuple[Any, ...]
    keywords: dict[str, Any]


class Translation(Builder):
    """The state of the path that is being translated, and the operations that call each other."""

    library = lookup

    def __init__(self, given: Call, purpose: Purpose, host: Host, lessons: Lessons) -> None:
        super().__init__()
        self.for_derivatives = purpose.for_derivatives
        self.lessons, self.birthplaces = lessons, dict[Any, Any]()
        self.host, self.record, self._rollbacks = host, Recorder(given), 0
        self.store: dict[Any, Any] = {}
        self.frames: list[Any] = []
        self.codes: dict[Any, int] = {}  # of the categories that unions hold
        self.warnings: dict[str, Any] = {}  # each with its site
        self.stream = self._new_stream(
            engine.WORDS if purpose.design == "iid" else designs.WORDS, 0
        )
        self.global_stream: StreamValue | None = None

    def _new_stream(self, words: int, number: int) -> StreamValue:
        stream = StreamValue(tuple(Variable(u64) for _ in range(words)))
        self.blocks[0].steps.append(Step("start", (), stream.words, number))
        return stream

    def second_stream(self) -> StreamValue:
        """The one behind `np.random` and `random`."""
        self.global_stream = self.global_stream or self._new_stream(engine.WORDS, 1)
        return self.global_stream

    @property
    def raises_on_zero(self) -> bool:
        """Whether dividing a float by zero raises, as it does under a user's own `@njit`."""
        jitted = self.frames[-1].function.jitted
        return jitted is not None and jitted.targetoptions.get("error_model", "python") == "python"

    @property
    def is_continuous(self) -> bool:
        """Whether one of the running functions is known to have no jumps, whatever it compares."""
        codes = (frame.function.code for frame in self.frames if self.for_derivatives)
        return any(code in lookup.CONTINUOUS or code in self.host.continuous for code in codes)

    def call(self, callee: Any, *args: Any, **keywords: Any) -> Any:
        return calls.call(callee, args, keywords)

    def run(self, function: Function, variables: dict[str, Any]) -> Any:
        return Frame(function).run(variables)

    attribute = staticmethod(attributes.attribute)
    special_method = staticmethod(attributes.special_method)

    def settle(self) -> None:
        self.frames[-1].settle()

    def is_tired(self) -> bool:
        return self._rollbacks > MOST_ROLLBACKS

    def checkpoint(self) -> Callable[[], None]:
        """A function that undoes all that is appended from now on."""
        block, count, frames = self.blocks[self.current], len(self.blocks), set(self.frames)
        steps = len(block.steps)
        waiting = {
            frame: {n: list(edges) for n, edges in frame.waiting.items()} for frame in frames
        }

        def rollback() -> None:
            self._rollbacks += 1
            del self.blocks[count:], block.steps[steps:]
            block.targets, block.condition = (), None
            for frame, own in waiting.items():
                frame.waiting = {n: list(edges) for n, edges in own.items()}

        return rollback


class Translated(NamedTuple):
    record: Record
    found: list[Any]  # the object of each of its reads
    graph: Graph | None
    refusal: Untranslatable | None = None
    warnings: tuple[tuple[str, Any], ...] = ()


def _measure_early(graph: Graph) -> None:
    """Where a length is one of the inputs, a wrong guess at it is reported before any trial runs."""
    for measure in [
        x for x in graph.steps() if x.operation == "measure" and x.inputs[0] in graph.inputs
    ]:
        graph.blocks[0].steps.insert(0, dataclasses.replace(measure))


def _close_dead_ends(t: Translation) -> None:
    """Where the body of an array's loop always fails, nothing follows the loop. An empty array gets there."""
    for n, block in enumerate(t.blocks):
        last = block.steps[-1] if block.steps else Step("", ())
        fails = last.operation == "require" and last.inputs[0].constant is False
        if not block.targets and last.operation != "finish" and not fails:
            t.current = n
            with contextlib.suppress(Unreachable):
                builder.leave_to_python("an operation fails on any array that is not empty")


def _graph(t: Translation, purpose: Purpose) -> Graph:
    design, takes_stream, _ = purpose
    trial, args, keywords = (
        t.record.read(ROOT, "item", place) for place in range(len(Call._fields))
    )
    if not takes_stream:
        t.global_stream = t.stream
    try:
        result = calls.call(
            trial, (t.stream,) * takes_stream + args, contents_of(keywords).as_dict()
        )
        ending = Ending(result)
    except Unreachable:
        raise Untranslatable("it raises an error in every trial") from None
    _close_dead_ends(t)
    graph = Graph(arranged(t.blocks), t.record.variables + ending.lengths, ending.outcome, design)
    assign_places(graph)
    _measure_early(graph)
    return graph


def translate(
    given: Call, purpose: Purpose, host: Host, lessons: Lessons | None = None
) -> Translated:
    outer, t = (
        getattr(builder.active, "translation", None),
        Translation(given, purpose, host, lessons or {}),
    )
    builder.active.translation = t
    try:
        t.frames.append(Frame(Function((lambda: None).__code__, {})))  # it holds the trial's result
        graph = _graph(t, purpose)
        return Translated(t.record.record, t.record.found, graph, None, tuple(t.warnings.items()))
    except Untranslatable as error:
        if isinstance(error, KeysDiffer) and t.lessons | error.lesson != t.lessons:
            return translate(given, purpose, host, t.lessons | error.lesson)
        return Translated(t.record.record, t.record.found, None, error.with_traceback(None))
    finally:
        builder.active.translation = outer
