"""A trial as plain data: blocks of steps on numbers, with its helpers inlined.

A step's operation is a name from `numbers.OPERATIONS`, or one of these:

    copy     sets each output to its input, all at once
    cast     converts to the output's kind, as C does
    start    seeds a stream, which is the outputs; detail is 1 for the second stream
    each     the trial's own element of the array at an address
    draw     takes parameters and the stream, and gives a sample and the stream; detail is a `Draw`
    require  raises the detail, a `Failure`, unless the input is true
    read     an element of one of the caller's arrays, from its address and an offset
    reserve  makes sure that a local array has room for so many elements
    place    the root of a new local array; `workspace` gives its inputs and its detail
    load     an element of a local array, from its root and an offset; detail is its layer
    store    likewise, and the value
    score    adds a weight to a bin of the trial's tallies
    measure  checks a length of the outcome against the expected one; detail is its number
    finish   writes the outcome; detail is a `Finish`
    likelihood  notes the probability of what has just been chosen, for `derivatives`

Local arrays live in a workspace. A *root* is where one starts.
"""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..language import Kind
from .outcome import Outcome


class Untranslatable(Exception):
    """The trial does something that a graph cannot hold. The message says what."""

    site: "Site | None" = None


class NeedsPython(Exception):
    """A trial has taken a path that its graph does not hold. The message says which."""


CONTINUOUS = "continuous"  # the detail of an operation within a function that has no jumps
COMPUTED = "<computed>"  # in the place of an error's arguments, if only Python can give them


@dataclass(eq=False)
class Variable:
    """One number. Several steps may set it."""

    kind: Kind
    constant: Any = None


class Site(NamedTuple):
    """A line of the user's."""

    file: str
    line: int

    def __str__(self) -> str:
        return f" ({self.file}, line {self.line})"


class Failure(NamedTuple):
    error: type[BaseException]
    arguments: tuple[Any, ...]


class Draw(NamedTuple):
    """The arguments of `forms.form`, with the place among the step's inputs for each number."""

    method: str
    option: Any
    arguments: tuple[Any, ...]
    words: int  # of the stream, which are the last inputs and outputs


class Finish(NamedTuple):
    """With a kind, the step's inputs are an array's root, offset and stride. Else they are the numbers of
    the outcome, or one for all its components."""

    kind: Kind | None = None
    is_local: bool = True
    plane: int = 0
    layer: int = 0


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


@dataclass(eq=False)
class Graph:
    blocks: list[Block]  # in the order that `ordering.arranged` gives
    inputs: list[
        Variable
    ]  # the numbers that stand for what it reads, and then the outcome's lengths
    outcome: Outcome
    design: str
    fixed: int = 0  # the numbers of the workspace that arrays of constant sizes take
    slots: int = 0  # that follow them
    layers: int = 1  # copies of the workspace; the further ones hold derivatives
    planes: int = 1  # of outcomes, likewise

    def steps(self) -> Iterator[Step]:
        return (step for block in self.blocks for step in block.steps)

    def digest(self) -> str:
        """Equal for graphs that compile to the same code, in any process."""
        numbers: dict[Variable, int] = {}

        def named(variables: Iterable[Variable | None]) -> list[Any]:
            own = ((x, x.constant) for x in variables if x is not None)
            return [
                (
                    str(x.kind.dtype),
                    numbers.setdefault(x, len(numbers)) if c is None else np.array(c).tobytes(),
                    c is None,
                )
                for x, c in own
            ]

        words = [named(self.inputs), self.outcome.form, self.design, self.fixed, self.planes]
        for block in self.blocks:
            for step in block.steps:
                detail = None if isinstance(step.detail, Failure) else step.detail
                words.append((step.operation, named(step.inputs), named(step.outputs), detail))
            words.append((block.targets, named([block.condition])))
        return hashlib.sha256(repr(words).encode()).hexdigest()[:32]
