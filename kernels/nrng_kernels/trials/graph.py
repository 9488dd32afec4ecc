"""A trial as plain data: blocks of steps on numbers, with its helpers inlined.

Numba is needed to make a graph, but not to store one or to compile it.

A step's operation is a name from `numbers.OPERATIONS`, or one of these:

    copy     sets each output to its input, all at once
    cast     converts to the output's kind, as C does
    start    seeds the stream, which is the outputs
    each     the trial's own element of the array at an address
    draw     takes parameters and the stream, and gives a sample and the stream; detail is a `Draw`
    require  raises the detail, a `Failure`, unless the input is true
    read     an element of one of the caller's arrays, from its address and an offset
    reserve  makes sure that a local array has room for so many elements
    place    the root of a new local array; detail is its first slot, and inputs are roots in use
    load     an element of a local array, from its root and an offset
    store    likewise, and the value
    score    adds a weight to a bin of the trial's tallies
    measure  checks the length of an outcome that is an array
    finish   writes the outcome: its numbers, or an array's root, offset and stride

Local arrays live in a workspace, which has *slots* of equal room. A root is where a slot starts.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..language import Kind


class Untranslatable(Exception):
    """The trial does something that a graph cannot hold. The message says what, and where."""


@dataclass(eq=False)
class Variable:
    """One number. Several steps may set it."""

    kind: Kind
    constant: Any = None


class Site(NamedTuple):
    """A line of the user's, in terms that outlast a move of its function."""

    function: int  # its code's place in `Fingerprint.objects`
    line: int  # counted from the function's first


class Failure(NamedTuple):
    error: type[BaseException] | int  # built in, or the class's place in `Fingerprint.objects`
    arguments: tuple[Any, ...]


class Draw(NamedTuple):
    """The arguments of `forms.form`, with the place among the step's inputs for each number."""

    method: str
    option: Any
    arguments: tuple[Any, ...]


@dataclass(eq=False)
class Step:
    operation: str
    inputs: tuple[Variable, ...]
    outputs: tuple[Variable, ...] = ()
    detail: Any = None
    site: Site | None = None

    def flows(self) -> Iterator[tuple[Variable, tuple[Variable, ...]]]:
        """Each output, and the inputs that it depends on."""
        if self.operation == "copy":
            return ((target, (source,)) for target, source in zip(self.outputs, self.inputs))
        return ((target, self.inputs) for target in self.outputs)


@dataclass(eq=False)
class Block:
    steps: list[Step] = field(default_factory=list)
    targets: tuple[int, ...] = ()  # with two, the first is taken if the condition holds
    condition: Variable | None = None


class Outcome(NamedTuple):
    form: str  # "number", "tuple" or "array"
    dtype: str  # "float64", "int64", "uint64" or "bool"
    width: int | None  # None for an array whose length is known only once a trial runs

    @property
    def stored(self) -> str:
        """The dtype that a kernel writes, which has 8 bytes."""
        return "int64" if self.dtype == "bool" else self.dtype


@dataclass(eq=False)
class Graph:
    blocks: list[Block]  # in the order that `ordering.arranged` gives
    inputs: list[Variable]  # the numbers that stand for `args`, and then for the captured objects
    captured: list[int]  # arrays and distributions that the trial reads from outside, by place
    outcome: Outcome
    design: str
    slots: int = 0

    def steps(self) -> Iterator[Step]:
        return (step for block in self.blocks for step in block.steps)
