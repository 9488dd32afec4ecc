"""How a call is computed. The cost model is pure: work and a machine in, a route out."""

from dataclasses import dataclass
from typing import NamedTuple

from .._arguments.arrays import HOST, Location, describe

THREAD_SHARE = 600e-6  # seconds of work that repay waking one more thread, with a margin
GPU_MARGIN = 1.25  # the GPU must win by this much, since the figures are rough
GPU_START = 2.0  # seconds: about what importing CuPy, making a context and measuring take


class Work(NamedTuple):
    seconds: float  # on one reference core: the spec's cost times the amount
    transfer: int  # bytes that a host result computed on a GPU would move, both ways


class Gpu(NamedTuple):
    number: int
    speed: float  # in reference cores
    link: float  # bytes a second
    latency: float  # seconds for a launch and a copy of nothing


class Machine(NamedTuple):
    threads: int
    speed: float = 1.0  # of one core, in reference cores
    gpu: Gpu | None = None


@dataclass(frozen=True)
class Plan:
    """The route of a call. The values are the same on every route."""

    device: str  # where the samples are computed: "cpu" or "cuda:N"
    result: str  # where they end up
    threads: int  # CPU threads at work
    reason: str

    def __str__(self) -> str:
        workers = f"{self.threads} thread{'s' * (self.threads > 1)}"
        where = f"cpu, {workers}" if self.device == "cpu" else self.device
        copied = "" if self.result == self.device else f", copied to {self.result}"
        return f"{where}{copied}: {self.reason}"


def _threads(work: Work, machine: Machine) -> int:
    return max(1, min(machine.threads, int(work.seconds / machine.speed / THREAD_SHARE)))


def cpu_seconds(work: Work, machine: Machine) -> float:
    return work.seconds / machine.speed / _threads(work, machine)


def worth_a_look(work: Work, machine: Machine) -> bool:
    """Whether a GPU could repay being started for this one call."""
    return cpu_seconds(work, machine) > GPU_START


def choose(work: Work, machine: Machine, result: Location, may_offload: bool) -> Plan:
    if result != HOST:
        return Plan(describe(result), describe(result), 0, "the result lives on that GPU")
    threads, on_cpu = _threads(work, machine), cpu_seconds(work, machine)
    reason = f"about {on_cpu:.2g} s"
    if may_offload and (gpu := machine.gpu):
        on_gpu = gpu.latency + work.seconds / gpu.speed + work.transfer / gpu.link
        reason = f"about {on_cpu:.2g} s on the CPU, {on_gpu:.2g} s on the GPU with its copies"
        if on_gpu * GPU_MARGIN < on_cpu:
            return Plan(describe(gpu.number), "cpu", 0, reason)
    if threads < machine.threads:
        reason += "; more threads would cost more to wake than they save"
    return Plan("cpu", "cpu", threads, reason)
