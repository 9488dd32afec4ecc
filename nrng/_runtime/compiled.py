"""Gives a private method a compiled entry, with the method's own body as the general route."""

import math
from collections.abc import Callable
from types import MethodType
from typing import Any, TypeVar, cast

import numpy as np

from nrng_kernels.entries.entry import Entry
from nrng_kernels.entries.frame import MOST_ELEMENTS

F = TypeVar("F", bound=Callable[..., Any])
BULK = 2**20  # samples; a program that makes only calls this large never loads an entry


def _descendants(cls: type) -> set[type]:
    children: list[type] = cls.__subclasses__()
    return {heir for child in children for heir in (child, *_descendants(child))}


def _is_bulk(size: Any) -> bool:
    lengths = size if type(size) is tuple else (size,)
    return all(type(n) is int for n in lengths) and math.prod(lengths) >= BULK


def _is_long(parameter: Any) -> bool:
    """Whether a distribution's parameter has more elements than an entry reads."""
    if isinstance(parameter, list | tuple):
        return len(parameter) > MOST_ELEMENTS
    return isinstance(parameter, np.ndarray) and parameter.size > MOST_ELEMENTS


class Route:
    """Stands in a class until its first small call, and then puts the compiled method there."""

    def __init__(self, entry: Entry, general: Callable[..., Any]) -> None:
        self.entry, self.general, self._is_loaded = entry, general, False
        code = general.__code__
        names = code.co_varnames[1 : code.co_argcount]
        self._size = names.index("size") if "size" in names else None
        self._parameters = slice(len(names), None)  # what the method takes as `*values`
        ROUTES.append(self)

    def __set_name__(self, owner: type, name: str) -> None:
        self.owner, self.name = owner, name

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        return self if instance is None else MethodType(self._first_call, instance)

    def load(self) -> None:
        if not self._is_loaded:
            # CPython calls a compiled method fastest on an instance of exactly its own class.
            heirs = [cls for cls in _descendants(self.owner) if cls.__module__ == "nrng"]
            for cls, method in self.entry.methods_of([self.owner, *heirs], self.general).items():
                setattr(cls, self.name, method)
            self._is_loaded = True

    def _first_call(self, instance: Any, *arguments: Any) -> Any:
        size = None if self._size is None else arguments[self._size]
        if _is_bulk(size) or any(map(_is_long, arguments[self._parameters])):
            return self.general(instance, *arguments)
        self.load()
        return vars(self.owner)[self.name](instance, *arguments)


ROUTES: list[Route] = []


def compiled(entry: Entry) -> Callable[[F], F]:
    """Calls go to `entry` first, and to the decorated function if it declines.

    The arguments of both are the same, and are passed by position.
    """
    return lambda general: cast(Any, Route(entry, general))
