"""Sequential set-up code, compiled and cached like kernels. It runs on the host only."""

import functools
from collections.abc import Callable
from typing import Any

from ..language import Kind, Pointer, scalar
from . import jit
from .launch import slots


class Routine:
    """A function that is compiled on first use. It takes numbers and contiguous arrays."""

    def __init__(self, function: Callable[..., None], types: jit.Types, name: str | None) -> None:
        self.function, self.types, self.name = function, types, name

    @functools.cached_property
    def compiled(self) -> Any:
        return jit.compile_function(self.name, self.types, scalar(self.function))

    @functools.cached_property
    def _pack(self) -> Callable[..., bytes]:
        return jit.packer(self.types)

    def __call__(self, *arguments: Any) -> None:
        self.compiled(self._pack(*slots(arguments)))


def routine(*types: Kind | Pointer) -> Callable[[Callable[..., None]], Routine]:
    """Make a `Routine` of a function whose arguments have these types."""

    def decorate(function: Callable[..., None]) -> Routine:
        name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"
        return Routine(function, types, name)

    return decorate
