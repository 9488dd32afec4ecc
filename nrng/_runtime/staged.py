"""Samples that take several kernels, made a slice at a time from unchecked launches."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from nrng_kernels.cpu.threads import run_slices
from nrng_kernels.resident import Resident
from nrng_kernels.spec import Spec, Variant

from .._arguments.arrays import HOST, Array, Location, module_at, on, write_flat
from .._arguments.conversion import Shape
from . import measurement
from .call import Call
from .cost_model import Work
from .cursor import Cursor
from .slicing import COPIED_SLICE, GPU_SLICE, Job, execute, fill

COST = 10e-9  # seconds for each sample, roughly


def launch(
    spec: Spec,
    arguments: Sequence[Any],
    count: int,
    location: Location,
    cursor: Cursor = Cursor(0, 0),
    threads: int | None = 1,
) -> Array:
    """A flat array of the spec's default dtype. Array arguments are flat and at `location`.

    It uses one thread unless told otherwise, as most callers are themselves a slice of a call.
    """
    arrays = tuple(not isinstance(x, Resident | int | float) for x in arguments)
    job = Job(Variant(spec, spec.results[0], arrays), tuple(arguments), count, spec.width or 1)
    with on(location):
        out = module_at(location).empty(count * job.width, job.variant.result)
        if count > 2 * COPIED_SLICE:
            execute(job, measurement.route(job.work, location, False, threads), *cursor, out)
        elif count:
            fill(job, location, cursor.key, cursor.position, 0, count, out)
    return out


def staged(
    call: Call,
    sample: Shape,
    dtype: Any,
    make: Callable[[Cursor, int, int], Array],
    may_fail: bool = False,
) -> Any:
    """The call's result, from `make(first position, start, stop)` for each slice.

    If that raises, the generator goes back. If it `may_fail`, `out` is written only at the end.
    """
    shape, location, generator = call.batch_shape({}, sample), call.location, call.generator
    count, width = math.prod(shape), math.prod(sample)
    with on(location):
        own = call.out is None or may_fail
        out: Array = module_at(location).empty(shape + sample, dtype) if own else call.out
    cursor = Cursor(*generator._reserve(count))

    def work(start: int, stop: int) -> None:
        with on(location):
            write_flat(out, start * width, make(cursor, start, stop).reshape(-1))

    plan = measurement.route(Work(count * COST, 0), location, False, generator.threads)
    length = COPIED_SLICE if location == HOST else GPU_SLICE // 4
    try:
        run_slices(work, count, length, max(plan.threads, 1))
    except Exception:
        generator._release(cursor.position, count)
        raise
    if call.out is None:
        return out.item() if call.size is None and not sample else out
    if may_fail:
        with on(location):
            call.out[...] = out
    return call.given_out
