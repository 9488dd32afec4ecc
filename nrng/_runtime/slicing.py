"""Carries out a plan slice by slice, so that extra memory does not grow with the size."""

import functools
import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from nrng_kernels import cuda
from nrng_kernels.constraints import Ordinal
from nrng_kernels.cpu import kernel as cpu_kernel
from nrng_kernels.cpu import launch as cpu
from nrng_kernels.cpu.threads import abandonable, available, run_slices
from nrng_kernels.cuda import devices
from nrng_kernels.resident import Resident
from nrng_kernels.spec import Variant

from .._arguments.arrays import (
    HOST,
    Array,
    Location,
    is_flat,
    locate_device,
    location_of,
    module_at,
    on,
    read_flat,
    to_host,
    write_flat,
)
from .cost_model import Plan, Work

SLICE_SECONDS = 2e-3  # of work between looks at Ctrl-C; far above the cost of starting a slice
LONG_SAMPLE = 0.1  # seconds; a sample cannot be sliced, so Ctrl-C abandons one that takes longer
COPIED_SLICE = 2**15  # numbers, when they pass through a buffer: it stays in cache
GPU_SLICE = 2**24  # numbers, likewise
POSITIONS = 2**64
# Seconds of a CPU core's work that one launch may hold. Even a slow card then takes about a tenth of a
# second, which a display's watchdog allows.
LONGEST_LAUNCH = 0.5
# One thread of a card is about so many times slower than a core, which has vectors and a faster clock.
CARD_THREAD = 64
# Seconds of that thread's work on one sample. The host may be quicker from the first on, and always takes
# the sample from the second on.
NOTICEABLE_SAMPLE, ENDLESS_SAMPLE = 1e-3, 0.1


@dataclass(frozen=True)
class Job:
    variant: Variant
    arguments: tuple[Any, ...]  # numbers, tables, and arrays broadcast to the samples' shape
    count: int  # samples
    width: int = 1  # numbers in each
    room: int = 0  # numbers of scratch that each needs besides
    effort: float = 1.0  # multiplies the spec's cost

    @property
    def work(self) -> Work:
        numbers, arrays = self.count * self.width, sum(self.variant.arrays)
        transfer = numbers * self.variant.itemsize + self.count * arrays * 8
        return Work(numbers * self.variant.seconds * self.effort, transfer)

    @property
    def is_serial_work(self) -> bool:
        """Whether its samples are so long and so few that a card, which gives each one thread, would idle."""
        seconds = self.width * self.variant.seconds * self.effort * CARD_THREAD
        return seconds > (NOTICEABLE_SAMPLE if self.count < CARD_THREAD else ENDLESS_SAMPLE)


def compile_for(job: Job, plan: Plan) -> None:
    """Done apart from `execute`, so that a failure leaves the generator where it was."""
    if plan.device == "cpu" or job.is_serial_work:
        cpu_kernel.kernel(job.variant, cpu_kernel.lanes_for(job.variant))
    else:
        with on(locate_device(plan.device)):
            cuda.launch.load(cuda.launch.program(job.variant))


@functools.cache
def _array_types(variant: Variant) -> list[Any]:
    return [t.dtype if a else None for t, a in zip(variant.parameter_types(), variant.arrays)]


def fill(
    job: Job, worker: Location, key: int, position: int, start: int, stop: int, out: Array
) -> None:
    """Samples from start to stop of the job that begins at `position`, into a flat array."""
    xp, arguments = module_at(worker), []
    for x, dtype, parameter in zip(
        job.arguments, _array_types(job.variant), job.variant.spec.parameters.values()
    ):
        if dtype is not None:
            x = xp.asarray(read_flat(x, start, stop, dtype))
        arguments.append(x + start if isinstance(parameter, Ordinal) else x)
    backend = cpu if worker == HOST else cuda.launch
    backend.fill(
        job.variant, key, (position + start) % POSITIONS, out, arguments, job.width, job.room
    )


def _long_samples(job: Job, threads: int, key: int, position: int, out: Array) -> None:
    """One sample for each thread at a time, in a buffer that an abandoned thread may go on writing to."""

    def fill_round(first: int, rows: Array) -> None:
        def one(i: int, _: int) -> None:
            fill(job, HOST, key, position, first + i, first + i + 1, rows[i])

        run_slices(one, len(rows), 1, threads)

    buffer = np.empty((min(threads, job.count), job.width), job.variant.result)
    for first in range(0, job.count, threads):
        rows = buffer[: job.count - first]
        abandonable(functools.partial(fill_round, first, rows))
        with on(location := location_of(out)):
            write_flat(out, first * job.width, module_at(location).asarray(rows.reshape(-1)))


def _on_the_host(job: Job) -> Job:
    def hosted(x: Any, is_an_array: bool) -> Any:
        if isinstance(x, Resident | int | float):
            return x
        return to_host(x) if is_an_array else Resident(to_host(x))

    return replace(job, arguments=tuple(map(hosted, job.arguments, job.variant.arrays)))


def execute(job: Job, plan: Plan, key: int, position: int, out: Array) -> None:
    variant, width = job.variant, job.width
    if out.size == 0:
        return
    if plan.threads == 1 and job.work.seconds < SLICE_SECONDS and job.count <= COPIED_SLICE:
        if is_flat(out, variant.result):
            return fill(job, HOST, key, position, 0, job.count, out.reshape(-1))
    worker = locate_device(plan.device)
    if worker != HOST and job.is_serial_work:
        return _long_samples(_on_the_host(job), available(), key, position, out)
    if worker == HOST and job.work.seconds > LONG_SAMPLE * job.count:
        return _long_samples(job, plan.threads, key, position, out)
    offloaded, direct = location_of(out) != worker, is_flat(out, variant.result)

    def work(start: int, stop: int) -> None:
        target = out.reshape(-1)[start * width : stop * width] if direct else None
        buffer: Array = target
        if offloaded or not direct:
            buffer = module_at(worker).empty((stop - start) * width, variant.result)
        fill(job, worker, key, position, start, stop, buffer)
        if offloaded:
            buffer = buffer.get(out=target)
        if not direct:
            write_flat(out, start * width, buffer)

    inputs = zip(job.arguments, _array_types(variant))
    copies = offloaded or not direct or not all(t is None or is_flat(x, t) for x, t in inputs)
    if worker != HOST:
        # Each launch keeps enough samples to fill a card, as fewer would take as long.
        length = max(int(job.count * LONGEST_LAUNCH / job.work.seconds), cuda.launch.FEWEST_THREADS)
        with devices.cupy().cuda.Device(worker):
            run_slices(
                work, job.count, min(length, max(GPU_SLICE // width, 1)) if copies else length, 1
            )
        return
    slices = math.ceil(job.work.seconds / SLICE_SECONDS / plan.threads) * plan.threads
    length = -(-job.count // slices)
    if copies:
        length = min(length, max(COPIED_SLICE // width, 1))
    lanes = cpu_kernel.lanes_for(variant)
    if job.count > 4 * lanes or length > lanes:
        length += -length % lanes
    run_slices(work, job.count, length, plan.threads)
