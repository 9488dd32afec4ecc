"""Carries out a plan slice by slice, so that extra memory does not grow with the size."""

import math
from dataclasses import dataclass
from typing import Any

from nrng_kernels.constraints import Ordinal
from nrng_kernels.cpu import kernel as cpu_kernel
from nrng_kernels.cpu import launch as cpu
from nrng_kernels.cpu.threads import run_slices
from nrng_kernels.cuda import devices
from nrng_kernels.cuda import launch as cuda
from nrng_kernels.spec import Variant

from ._arrays import (
    HOST,
    Array,
    is_flat,
    locate_device,
    location_of,
    module_at,
    on,
    read_flat,
    write_flat,
)
from ._dispatch import Plan, Work

SLICE_SECONDS = 2e-3  # of work between looks at Ctrl-C; far above the cost of starting a slice
COPIED_SLICE = 2**15  # numbers, when they pass through a buffer: it stays in cache
GPU_SLICE = 2**24  # numbers, likewise
POSITIONS = 2**64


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
        return Work(numbers * self.variant.spec.cost * self.effort * 1e-9, transfer)


def compile_for(job: Job, plan: Plan) -> None:
    """Done apart from `execute`, so that a failure leaves the generator where it was."""
    if plan.device == "cpu":
        cpu_kernel.kernel(job.variant, cpu_kernel.lanes_for(job.variant))
    else:
        with on(locate_device(plan.device)):
            cuda.load(cuda.program(job.variant))


def execute(job: Job, plan: Plan, key: int, position: int, out: Array) -> None:
    variant, width = job.variant, job.width
    if out.size == 0:
        return
    worker = locate_device(plan.device)
    xp, backend = module_at(worker), cpu if worker == HOST else cuda
    dtypes = [t.dtype if a else None for t, a in zip(variant.parameter_types(), variant.arrays)]
    ordinals = [i for i, p in enumerate(variant.spec.parameters.values()) if isinstance(p, Ordinal)]
    offloaded = location_of(out) != worker
    direct = is_flat(out, variant.result)

    def work(start: int, stop: int) -> None:
        arguments = [
            x if dtype is None else xp.asarray(read_flat(x, start, stop, dtype))
            for x, dtype in zip(job.arguments, dtypes)
        ]
        for i in ordinals:
            arguments[i] += start
        target = out.reshape(-1)[start * width : stop * width] if direct else None
        buffer: Array = (
            xp.empty((stop - start) * width, variant.result) if offloaded or not direct else target
        )
        backend.fill(
            variant, key, (position + start) % POSITIONS, buffer, arguments, width, job.room
        )
        if offloaded:
            buffer = buffer.get(out=target)
        if not direct:
            write_flat(out, start * width, buffer)

    inputs = (is_flat(x, dtype) for x, dtype in zip(job.arguments, dtypes) if dtype is not None)
    copies = offloaded or not direct or not all(inputs)
    if worker != HOST:
        with devices.cupy().cuda.Device(worker):
            run_slices(work, job.count, max(GPU_SLICE // width, 1) if copies else job.count, 1)
        return
    slices = math.ceil(job.work.seconds / SLICE_SECONDS / plan.threads) * plan.threads
    length = -(-job.count // slices)
    if copies:
        length = min(length, max(COPIED_SLICE // width, 1))
    lanes = cpu_kernel.lanes_for(variant)
    if job.count > 4 * lanes or length > lanes:
        length += -length % lanes
    run_slices(work, job.count, length, plan.threads)
