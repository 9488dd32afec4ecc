"""Measures this machine for the cost model, once, and only for a call that could repay it."""

import os
import time
from collections.abc import Callable

import numpy as np

from nrng_kernels import cuda
from nrng_kernels.cpu import launch as cpu
from nrng_kernels.cpu import threads as pool
from nrng_kernels.cuda import devices
from nrng_kernels.spec import Variant
from nrng_kernels.specs.normal import normal

from .._arguments.arrays import HOST, Location
from .cost_model import THREAD_SHARE, Gpu, Machine, Plan, Work, choose, worth_a_look

PROBE = Variant(normal, "float64", (False, False))
PROBE_SIZE = 2**22
measured: list[Machine] = []  # empty until then
if hasattr(os, "register_at_fork"):  # a child cannot use its parent's card
    os.register_at_fork(after_in_child=lambda: measured.clear())


def _seconds(action: Callable[[], object]) -> float:
    """The best of three, as the first may compile."""
    times = []
    for _ in range(3):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def measure() -> Machine:
    try:
        cupy = devices.cupy()
        host, buffer = np.empty(PROBE_SIZE), cupy.empty(PROBE_SIZE, "float64")

        def round_trip(count: int) -> None:
            cuda.launch.fill(PROBE, 0, 0, buffer[:count], (0.0, 1.0), 1, 0)
            buffer[:1].get()

        latency, busy = _seconds(lambda: round_trip(1)), _seconds(lambda: round_trip(PROBE_SIZE))
        link = host.nbytes / _seconds(lambda: buffer.get(out=host))
    except Exception:
        return Machine(1)  # whatever keeps the GPU from working, "auto" falls back on the CPU
    reference = PROBE_SIZE * normal.cost * 1e-9
    speed = reference / _seconds(lambda: cpu.fill(PROBE, 0, 0, host, (0.0, 1.0), 1, 0))
    return Machine(1, speed, Gpu(cupy.cuda.Device().id, reference / busy, link, latency))


def route(work: Work, result: Location, may_offload: bool, threads: int | None) -> Plan:
    if threads is None:
        threads = pool.available() if work.seconds > THREAD_SHARE else 2
    machine = Machine(threads)
    if may_offload and result == HOST and not measured and worth_a_look(work, machine):
        measured.append(measure())
    if measured:
        machine = measured[0]._replace(threads=threads)
    return choose(work, machine, result, may_offload)
