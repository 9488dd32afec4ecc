"""Lists what can be compiled ahead of time, and shares it between processes."""

import functools
import multiprocessing
import signal
import time
from collections.abc import Callable, Generator, Iterable
from typing import Any, NamedTuple

from nrng_kernels.cpu.kernel import kernel
from nrng_kernels.declared import Method
from nrng_kernels.entries import records, words
from nrng_kernels.spec import Spec, Variant

from .._runtime.compiled import ROUTES


class Task(NamedTuple):
    """`run` compiles something, which stores it. It may give a line of notes."""

    name: str
    run: Callable[[], Any]


Listing = Callable[[], list[Task]]  # it can be pickled, and gives the same list in every process
Reports = Generator[
    tuple[str, float, str], None, None
]  # each task's name, seconds and notes, in order


def of_a_kernel(variant: Variant, lanes: int) -> Task:
    return Task(f"{variant.name}-x{lanes}", functools.partial(kernel, variant, lanes))


def of_routines(methods: Iterable[Method]) -> list[Task]:
    routines = dict.fromkeys(routine for method in methods for routine in method.routines)
    return [Task(str(x.name), functools.partial(getattr, x, "compiled")) for x in routines]


def of_entries(methods: Iterable[Method]) -> list[Task]:
    """An entry that serves no sampler in particular serves them all."""
    wanted = set(methods)
    routes = (x for x in ROUTES if not x.entry.methods or wanted & set(x.entry.methods))
    return [Task(f"entry.{route.entry.name}", route.load) for route in routes]


def of_small_calls(spec: Spec, result: str) -> list[Task]:
    if not records.is_supported(spec):
        return []
    return [
        Task(
            f"{spec.name}_{result}, small calls",
            records.record(spec, result).load_all_but_vector_kernels,
        )
    ]


def of_the_bit_generator() -> Task:
    return Task("bit generator", lambda: (words.functions(), words.fill.compiled))


def _timed(task: Task) -> tuple[str, float, str]:
    began, notes = time.perf_counter(), task.run()
    return task.name, time.perf_counter() - began, notes if isinstance(notes, str) else ""


_own_tasks: list[Task] = []  # in a worker


def _start_worker(listing: Listing) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends its workers
    _own_tasks.extend(listing())


def _run_numbered(number: int) -> tuple[str, float, str]:
    return _timed(_own_tasks[number])


def completed(listing: Listing, processes: int) -> Reports:
    return (_timed(x) for x in listing()) if processes == 1 else in_processes(listing, processes)


def in_processes(listing: Listing, processes: int) -> Reports:
    """Closing the result drops the tasks that have not begun."""
    from concurrent.futures import ProcessPoolExecutor

    # A forked worker could not use a card that its parent has opened.
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(processes, context, _start_worker, (listing,))
    try:
        yield from pool.map(_run_numbered, range(len(listing())))
    finally:
        pool.shutdown(cancel_futures=True)
