"""Monte Carlo trials: `simulate`, beside the same trial under `@njit` with NumPy's generator."""

import importlib.util
import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numba
import numpy as np

import nrng

from .timing import Row

SPOT, STRIKE, RATE, VOLATILITY = 100.0, 100.0, 0.05, 0.2


def asian_option(s: Any, steps: int) -> float:
    dt = 1 / steps
    drift, spread = (RATE - VOLATILITY**2 / 2) * dt, VOLATILITY * math.sqrt(dt)
    price, total = SPOT, 0.0
    for _ in range(steps):
        price *= math.exp(drift + spread * s.normal(0.0, 1.0))
        total += price
    return math.exp(-RATE) * max(total / steps - STRIKE, 0.0)


def one_step_call(s: Any, strike: float) -> float:
    price = SPOT * math.exp(RATE - VOLATILITY**2 / 2 + VOLATILITY * s.normal(0.0, 1.0))
    return math.exp(-RATE) * max(price - strike, 0.0)


def compound_poisson_loss(s: Any, claims: float, excess: float) -> float:
    loss = 0.0
    for _ in range(s.poisson(claims)):
        loss += s.lognormal(0.0, 1.0)
    return max(loss - excess, 0.0)


def photons_in_a_slab(s: Any, thickness: float, albedo: float) -> float:
    depth, cosine = 0.0, 1.0
    while True:
        depth += cosine * s.exponential(1.0)
        if depth > thickness:
            return 1.0
        if depth < 0 or s.random() > albedo:
            return 0.0
        cosine = 2 * s.random() - 1


def gillespie_epidemic(s: Any, people: int, infection: float, recovery: float) -> float:
    susceptible, infected, time = people - 5, 5, 0.0
    while infected > 0:
        infecting = infection * susceptible * infected / people
        rate = infecting + recovery * infected
        time += s.exponential(1.0) / rate
        if s.random() * rate < infecting:
            susceptible -= 1
            infected += 1
        else:
            infected -= 1
    return time


def queue(s: Any, customers: int) -> float:
    wait, total = 0.0, 0.0
    for _ in range(customers):
        wait = max(wait + s.exponential(0.8) - s.exponential(1.0), 0.0)
        total += wait
    return total / customers


def metropolis_chain(s: Any, steps: int) -> float:
    x, energy, total = 0.0, 1.0, 0.0
    for _ in range(steps):
        y = x + s.normal(0.0, 1.0)
        proposed = (y * y - 1) ** 2
        if s.random() < math.exp(energy - proposed):
            x, energy = y, proposed
        total += x * x
    return total / steps


def heston_barrier(s: Any, steps: int) -> float:
    dt, log_price, variance = 1 / steps, 0.0, 0.04
    for _ in range(steps):
        z, w = s.normal(0.0, 1.0), s.normal(0.0, 1.0)
        spread = math.sqrt(max(variance, 0.0) * dt)
        log_price += spread * z - 0.5 * spread**2
        variance += 2 * (0.04 - variance) * dt + 0.3 * spread * (0.714 * w - 0.7 * z)
        if log_price > 0.2:
            return 0.0
    return max(math.exp(log_price) - 1, 0.0)


def bootstrap_mean(s: Any, data: Any) -> float:
    total = 0.0
    for _ in range(len(data)):
        total += data[s.integers(0, len(data))]
    return total / len(data)


def ruin_with_gamma_claims(s: Any, reserve: float) -> float:
    time = 0.0
    while time < 30:
        gap = s.exponential(1.0)
        time += gap
        reserve += 2.2 * gap - s.gamma(2.0, 1.0)
        if reserve < 0:
            return 1.0
    return 0.0


def shared_birthday(s: Any, people: int) -> float:
    seen = np.zeros(365, np.bool_)
    for _ in range(people):
        day = s.integers(0, 365)
        if seen[day]:
            return 1.0
        seen[day] = True
    return 0.0


def points_in_a_circle(s: Any) -> float:
    return 4.0 * (s.random() ** 2 + s.random() ** 2 < 1)


# Each trial's args, and about how many draws it makes.
TRIALS: dict[Callable[..., float], tuple[tuple[Any, ...], int]] = {
    asian_option: ((64,), 64),
    one_step_call: ((STRIKE,), 1),
    compound_poisson_loss: ((10.0, 20.0), 10),
    photons_in_a_slab: ((5.0, 0.9), 12),
    gillespie_epidemic: ((200, 0.4, 0.2), 400),
    queue: ((200,), 200),
    metropolis_chain: ((200,), 300),
    heston_barrier: ((100,), 150),
    bootstrap_mean: ((np.linspace(0, 1, 100),), 100),
    ruin_with_gamma_claims: ((8.0,), 60),
    shared_birthday: ((23,), 40),
    points_in_a_circle: ((), 1),
}


def under_numba(trial: Callable[..., Any], sums: bool = True) -> Callable[..., Any]:
    """Unless it `sums` them, the outcomes may be of any type, and only the latest are kept."""
    compiled = trial if hasattr(trial, "py_func") else numba.njit(trial, forceinline=True)

    @numba.njit
    def keeping(generator: Any, count: int, args: Any) -> Any:
        kept = [compiled(generator, *args)] * 64
        for number in range(count - 1):
            kept[number & 63] = compiled(generator, *args)
        return kept[0]

    @numba.njit
    def loop(generator: Any, count: int, args: Any) -> tuple[float, float]:
        total, squares = 0.0, 0.0
        for _ in range(count):
            x = compiled(generator, *args)
            total += x
            squares += x * x
        return total, squares

    return partial(loop if sums else keeping, np.random.default_rng(1))


def trials(size: int) -> Iterator[Row]:
    """In ns a trial. Dr.Jit, if it is installed, runs two of them in float64 on one thread."""
    others: dict[str, Any] = {}
    if importlib.util.find_spec("drjit"):
        from .drjit_trials import available

        others = available()
    for trial, (args, draws) in TRIALS.items():
        count = max(8 * size // draws, 1)
        calls = {
            "nrng": partial(nrng.simulate, trial, count, args, seed=1, device="cpu", threads=1),
            "Numba": partial(under_numba(trial), count, args),
        }
        if trial.__name__ in others:
            calls["Dr.Jit"] = partial(others[trial.__name__], count, *args)
        yield Row(trial.__name__.replace("_", " "), count, calls)
