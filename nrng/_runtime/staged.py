"""Samples that take several kernels, made a slice at a time from unchecked launches."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from nrng_kernels.constraints import Parameter
from nrng_kernels.cpu.threads import run_slices
from nrng_kernels.spec import Spec, Variant

from .._arguments.arrays import HOST, Array, Location, module_at, on, write_flat
from .._arguments.conversion import Shape
from . import measurement
from .call import Call
from .cost_model import Work
from .cursor import Cursor
from .slicing import COPIED_SLICE, GPU_SLICE, Job, execute, fill

COST = 10e-9  # seconds for each sample, roughly
LONGEST_PIECE = 0.05  # seconds; longer work is cut into slices, between which Ctrl-C is noticed


def launch(
    spec: Spec,
    arguments: Sequence[Any],
    count: int,
    location: Location,
    cursor: Cursor = Cursor(0, 0),
    threads: int | None = 1,
    *,
    width: int = 1,
    room: int = 0,
    effort: float = 1.0,
) -> Array:
    """A flat array of the spec's default dtype. Array arguments are flat and at `location`.

    It uses one thread unless told otherwise, as most callers are themselves a slice of a call.
    `width`, `room` and `effort` are as in `Job`, for a spec of rows.
    """
    arrays = tuple(
        isinstance(parameter, Parameter) and not isinstance(x, int | float)
        for x, parameter in zip(arguments, spec.parameters.values())
    )
    variant = Variant(spec, spec.results[0], arrays)
    job = Job(variant, tuple(arguments), count, spec.width or width, room, effort)
    with on(location):
        out = module_at(location).empty(count * job.width, job.variant.result)
        if count > 2 * COPIED_SLICE or job.work.seconds > LONGEST_PIECE or job.is_serial_work:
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
    *,
    shapes: dict[str, Shape] | None = None,
    effort: float = 1.0,
) -> Any:
    """The call's result, from `make(first position, start, stop)` for each slice.

    If that raises, the generator goes back. If it `may_fail`, `out` is written only at the end.
    `shapes` are those of any parameters for each sample. With more `effort`, slices are shorter.
    """
    shape, location, generator = (
        call.batch_shape(shapes or {}, sample),
        call.location,
        call.generator,
    )
    count, width = math.prod(shape), math.prod(sample)
    with on(location):
        own = call.out is None or may_fail
        out: Array = module_at(location).empty(shape + sample, dtype) if own else call.out
    cursor = Cursor(*generator._reserve(count))

    def work(start: int, stop: int) -> None:
        with on(location):
            write_flat(out, start * width, make(cursor, start, stop).reshape(-1))

    plan = measurement.route(Work(count * COST * effort, 0), location, False, generator.threads)
    length = math.ceil((COPIED_SLICE if location == HOST else GPU_SLICE // 4) / max(effort, 1))
    try:
        run_slices(work, count, length, max(plan.threads, 1))
    except Exception:
        generator._release(cursor.position, count)
        raise
    if call.out is None:
        return out.item() if call.size is None and not shape + sample else out
    if may_fail:
        with on(location):
            call.out[...] = out
    return call.given_out
