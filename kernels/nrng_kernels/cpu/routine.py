"""Sequential set-up code, compiled and cached like kernels. It runs on the host only."""

import functools
from collections.abc import Callable
from typing import Any

from ..language import Kind, Pointer, scalar
from . import jit
from .launch import slots


def routine(*types: Kind | Pointer) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Compile a function on first use. It takes numbers and contiguous arrays of these types."""

    def decorate(function: Callable[..., None]) -> Callable[..., None]:
        @functools.cache
        def compiled() -> tuple[Callable[[bytes], None], Callable[..., bytes]]:
            name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"
            return jit.compile_function(name, types, scalar(function)), jit.packer(types)

        @functools.wraps(function)
        def call(*arguments: Any) -> None:
            run, pack = compiled()
            run(pack(*slots(arguments)))

        return call

    return decorate
