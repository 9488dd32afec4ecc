"""Two of the trials for Dr.Jit, which also runs one in each lane. DRJIT_LIBLLVM_PATH names its LLVM."""

import math
from typing import Any

import drjit as dr
from drjit.llvm import PCG32, Float64, Int32, UInt32

from .trials import RATE, SPOT, STRIKE, VOLATILITY

OLDEST_LLVM = 19  # Dr.Jit 1.5 works with this, and aborts the process with 15


@dr.syntax
def asian_option(count: int, steps: int) -> Any:
    dt = 1 / steps
    drift, spread = (RATE - VOLATILITY**2 / 2) * dt, VOLATILITY * math.sqrt(dt)
    generator, price, total, step = PCG32(count), Float64(SPOT), Float64(0), UInt32(0)
    while step < steps:
        price *= dr.exp(drift + spread * generator.next_float64_normal())
        total += price
        step += 1
    return dr.mean(math.exp(-RATE) * dr.maximum(total / steps - STRIKE, 0))[0]


@dr.syntax
def gillespie_epidemic(count: int, people: int, infection: float, recovery: float) -> Any:
    generator, time = PCG32(count), Float64(0)
    susceptible, infected = Int32(people - 5), Int32(5)
    while infected > 0:
        infecting = infection * Float64(susceptible) * Float64(infected) / people
        rate = infecting + recovery * Float64(infected)
        time -= dr.log(1 - generator.next_float64()) / rate
        spreads = generator.next_float64() * rate < infecting
        susceptible -= dr.select(spreads, Int32(1), 0)
        infected += dr.select(spreads, Int32(1), -1)
    return dr.mean(time)[0]


def available() -> dict[str, Any]:
    if not dr.has_backend(dr.JitBackend.LLVM) or dr.detail.llvm_version()[0] < OLDEST_LLVM:
        return {}
    dr.set_thread_count(1)
    return {"asian_option": asian_option, "gillespie_epidemic": gillespie_epidemic}
