"""Compiles a wheel's kernels into the cache, the most used first, until the time is up.

NRNG_PREBUILD_SECONDS sets that time. With 0 nothing is built, and with `inf` the whole list is.
"""

import contextlib
import functools
import os
import time
from collections.abc import Iterator

from nrng._cli import compilations
from nrng._cli.compilations import Task
from nrng_kernels.cpu import jit, threads
from nrng_kernels.cpu.kernel import lanes_for
from nrng_kernels.declared import METHODS, Method
from nrng_kernels.declared.editions import EDITIONS, method_in_edition
from nrng_kernels.entries import records
from nrng_kernels.routines.searching import outward
from nrng_kernels.spec import Spec, Variant
from nrng_kernels.specs.alias import alias
from nrng_kernels.specs.guided import guided

SECONDS = 35.0
MOST_PROCESSES = 8
MOST_USED = (
    "random normal integers exponential uniform poisson binomial gamma lognormal beta".split()
)


def _usual(spec: Spec) -> Variant:
    """With scalar parameters and the default dtype."""
    return Variant(spec, spec.results[0], (False,) * len(spec.parameters))


def _methods(names: list[str]) -> list[Method]:
    return [method_in_edition(METHODS[name], edition) for name in names for edition in EDITIONS]


def _defaults(names: list[str]) -> list[Spec]:
    """What a call without options runs. A method of other samples has a spec for each kind of call."""
    specs = (
        x
        for name in names
        for method in _methods([name])
        for x in method.specs[: 1 if METHODS[name].elementwise else None]
    )
    return list(dict.fromkeys(specs))


def _sequential(specs: list[Spec]) -> Iterator[Task]:
    for spec in filter(records.is_supported, specs):
        yield compilations.of_a_kernel(_usual(spec), 1)
        if spec.rules_for(spec.results[0]):
            load = records.record(spec, spec.results[0]).load
            yield Task(f"{spec.name}, rules", functools.partial(load, records.RULES))


def _in_lanes(specs: list[Spec], short: bool = False) -> list[Task]:
    variants = map(_usual, specs)
    return [
        compilations.of_a_kernel(x, records.SHORT_LANES if short else lanes_for(x))
        for x in variants
    ]


def _for_counts() -> list[Spec]:
    """Those that counts with scalar parameters run in the place of their own."""
    return [alias, guided, outward]


def _most_used() -> list[Spec]:
    specs = _defaults(MOST_USED) + _for_counts()
    return [x for x in specs if x.specialise is None or x in _for_counts()]


def first_small_calls() -> list[Task]:
    entries = compilations.of_entries(METHODS.values())
    return [
        *entries,
        compilations.of_the_bit_generator(),
        *_sequential(_defaults(MOST_USED) + _for_counts()),
    ]


def most_used_in_lanes() -> list[Task]:
    return compilations.of_routines(_methods([*MOST_USED, "choice", "shuffle"])) + _in_lanes(
        _most_used()
    )


def other_small_calls() -> list[Task]:
    """Single numbers come first, and a user's own distributions, whose set-up takes longer, last."""
    return list(
        _sequential(
            _defaults(sorted(METHODS, key=lambda x: (x == "sample", not METHODS[x].elementwise)))
        )
    )


def most_used_in_few_lanes() -> list[Task]:
    return _in_lanes(_most_used(), short=True) + compilations.of_routines(_methods(list(METHODS)))


def others_in_lanes() -> list[Task]:
    return _in_lanes(_defaults([name for name, method in METHODS.items() if method.elementwise]))


def _stages() -> Iterator[tuple[str | None, compilations.Listing]]:
    """Each with its level of CPU. This machine's comes first, as it is likely to run the wheel."""
    own = jit.target().name if jit.target().name in jit.LEVELS else None
    lowest, others = own and list(jit.LEVELS)[-1], [x for x in jit.LEVELS if own and x != own]
    yield from [(lowest, first_small_calls), (own, most_used_in_lanes), (lowest, other_small_calls)]
    yield from ((level, most_used_in_lanes) for level in others)
    for listing in most_used_in_few_lanes, others_in_lanes:
        yield from ((level, listing) for level in (own, *others))


def _for_a_wheel(listing: compilations.Listing) -> list[Task]:
    jit.is_prebuilding = True
    return listing()


def main() -> None:
    deadline = time.monotonic() + float(os.environ.get("NRNG_PREBUILD_SECONDS", SECONDS))
    processes = min(threads.available(), MOST_PROCESSES)
    for level, listing in list(_stages()):
        if level:
            os.environ.update(NUMBA_CPU_NAME=level, NUMBA_CPU_FEATURES="")
        # Even a single worker is a new process, as a process compiles for one level only.
        tasks = compilations.in_processes(functools.partial(_for_a_wheel, listing), processes)
        with contextlib.closing(tasks):
            while time.monotonic() < deadline and next(tasks, None):
                pass
