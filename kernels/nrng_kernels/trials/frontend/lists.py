"""Lists of numbers that change their length. Each has a whole slot of the workspace to grow in."""

import dataclasses
from typing import Any

from ...language import i64
from ..graph import Variable
from . import arrays
from .builder import Builder
from .structures import Array, Growing

METHODS = ("append", "pop")


def growing(b: Builder, array: Array) -> Growing:
    b.assign(length := Variable(i64), array.shape[0])
    return Growing(dataclasses.replace(array, shape=(length,)))


def as_it_is_now(b: Builder, x: Any) -> Any:
    """A growing list as an array of its present length, for one operation. Anything else as it is."""
    if not isinstance(x, Growing):
        return x
    return dataclasses.replace(x.array, shape=(b.compute("same", i64, x.array.shape[0]),))


def append(b: Builder, items: Growing, x: Variable) -> None:
    (length,) = items.array.shape
    b.append("reserve", [longer := b.plus(length, 1)])
    arrays.set_element(b, items.array, [length], x)
    b.assign(length, longer)


def pop(b: Builder, items: Growing) -> Variable:
    (length,) = items.array.shape
    b.require(b.compare("gt", length, 0), IndexError, "pop from empty list")
    b.assign(length, b.plus(length, -1))
    return arrays.element(b, items.array, [length])
