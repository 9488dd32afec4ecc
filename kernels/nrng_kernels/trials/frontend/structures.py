"""What a Python variable holds while a graph is made: `Variable`s, in the structure of its type.

A number is one `Variable`, and a tuple is a tuple of structures.
"""

import dataclasses
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from ...language import Kind
from ..graph import Untranslatable, Variable


@dataclass(frozen=True)
class Known:
    """Something that needs no variable: None, a string, a function, a module, or the stream."""

    value: Any


@dataclass(frozen=True)
class Array:
    """Also a list of numbers whose length stays the same."""

    kind: Kind
    local: bool  # whether the trial made it, so that it is in the workspace
    root: Variable  # the start of its slot, or else its address
    offset: Variable
    shape: tuple[Variable, ...]
    strides: tuple[Variable, ...]  # in elements


@dataclass(frozen=True, eq=False)
class Growing:
    """A list of numbers that is appended to. All its names share the variable of its length."""

    array: Array


@dataclass(frozen=True)
class Range:
    start: Variable
    stop: Variable
    step: Variable


@dataclass(frozen=True)
class Slice:
    start: Any
    stop: Any
    step: Any


@dataclass(frozen=True)
class Distribution:
    spec: str | None
    address: Variable


@dataclass(frozen=True)
class Tally:
    first: Variable
    shape: tuple[Variable, ...]


@dataclass(frozen=True)
class Method:
    name: str
    owner: Any


@dataclass(frozen=True, eq=False)
class Walk:
    """An iterator. `item` appends the steps that give the item at an index."""

    index: Variable
    length: Variable
    item: Callable[[Variable], Any]


@dataclass(eq=False)
class Next:
    """What an iterator gives. The item is fetched only on the branch where there is one."""

    walk: Walk
    exists: Variable
    item: Any = None


class MixedArrays(Untranslatable):
    """A variable holds a local array on one path, and one of the caller's on another."""


def rebuilt(model: Any, function: Callable[[Variable], Variable]) -> Any:
    """The same structure, with each variable replaced."""
    if isinstance(model, Variable):
        return function(model)
    if isinstance(model, tuple):
        return tuple(rebuilt(member, function) for member in model)
    if isinstance(model, Array | Range | Distribution | Tally | Method | Slice):
        return dataclasses.replace(
            model, **{n: rebuilt(x, function) for n, x in vars(model).items()}
        )
    return model


def paired(target: Any, source: Any) -> Iterator[tuple[Variable, Variable]]:
    """The variables of two structures that are alike."""
    if type(target) is not type(source) or type(target) is tuple and len(target) != len(source):
        raise Untranslatable("a variable holds different kinds of thing")
    if isinstance(target, Variable):
        yield target, source
    elif isinstance(target, tuple):
        for pair in zip(target, source):
            yield from paired(*pair)
    elif isinstance(target, Array) and target.local != source.local:
        raise MixedArrays("a variable holds both local arrays and arrays from outside")
    elif isinstance(target, Array | Range | Distribution | Tally | Method | Slice):
        yield from paired(tuple(vars(target).values()), tuple(vars(source).values()))
    elif target is not source and target != source:
        raise Untranslatable(
            "a variable holds different strings, functions, iterators or growing lists"
        )
