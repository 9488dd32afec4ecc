"""Kernels that are no samplers. Each has many *tasks*, which its threads share."""

import functools
from collections.abc import Callable
from typing import Any

from ..language import Int, Pointer, i64, kind_of, scalar
from . import launch
from .loops import grid_position
from .toolchain import Program

ANY_ARRAY = object()  # as the first type: a pointer to the dtype that the first argument has


@scalar
def each_task(tasks: Int, work: Callable[..., None], *arguments: Any) -> None:
    thread, threads = grid_position()
    for task in range(thread, tasks, threads):
        work(task, *arguments)


def kernel(*types: Any) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Turns `work(task, *arguments)` into `launch(number of tasks, *arguments)`."""

    def decorate(work: Callable[..., None]) -> Callable[..., None]:
        @functools.cache
        def program(dtype: str) -> Program:
            def body(tasks: Int, *arguments: Any) -> None:
                each_task(tasks, scalar(work), *arguments)

            own = (Pointer(kind_of(dtype)) if x is ANY_ARRAY else x for x in types)
            return Program(f"{work.__name__}_{dtype}", (i64, *own), body, True)

        def run(tasks: int, *arguments: Any) -> None:
            code = program(arguments[0].dtype.name)
            launch.run(code, *launch.grid(tasks), (tasks, *arguments))

        return run

    return decorate
