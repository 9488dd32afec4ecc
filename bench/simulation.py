"""Drawing inside compiled code."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numba
import numpy as np

import nrng

from .peers import NUMPY, OURS
from .timing import Row

STEPS, DRIFT, VOLATILITY = 64, 0.01 / 64, 0.2 / 8


def _summing(draw: Any) -> dict[str, Any]:
    """`draw(source)` in a loop, with each kind of source."""
    draw = numba.njit(draw, inline="always")

    @numba.njit
    def loop(source: Any, count: int) -> float:
        total = 0.0
        for _ in range(count):
            total += draw(source)
        return total

    @numba.njit
    def ours(key: int, count: int) -> float:
        source, total = nrng.stream(key, 0), 0.0
        for _ in range(count):
            total += draw(source)
        return total

    @numba.njit
    def legacy(count: int) -> float:
        total = 0.0
        for _ in range(count):
            total += draw(np.random)
        return total

    return {
        "nrng": partial(ours, OURS.key()),
        "Generator": partial(loop, NUMPY),
        "np.random": legacy,
    }


@numba.njit
def _creating(key: int, count: int) -> float:
    total = 0.0
    for i in range(count):
        total += nrng.stream(key, i).random()
    return total


def asian_call(s: Any) -> float:
    price, total = 1.0, 0.0
    for _ in range(STEPS):
        price *= s.lognormal(DRIFT, VOLATILITY)
        total += price
    return max(total / STEPS - 1, 0.0)


def asian_call_with_exp(s: Any) -> float:
    log_price, total = 0.0, 0.0
    for _ in range(STEPS):
        log_price += s.normal(DRIFT, VOLATILITY)
        total += math.exp(log_price)
    return max(total / STEPS - 1, 0.0)


def barrier_call(s: Any) -> float:
    log_price, highest = 0.0, 0.0
    for _ in range(STEPS):
        log_price += s.normal(DRIFT, VOLATILITY)
        highest = max(highest, log_price)
    return max(math.exp(log_price) - 1, 0.0) if highest < 0.3 else 0.0


def _log_prices(paths: int) -> Any:
    return NUMPY.normal(DRIFT, VOLATILITY, (paths, STEPS)).cumsum(axis=1)


def _asian_arrays(paths: int) -> float:
    return np.maximum(np.exp(_log_prices(paths)).mean(axis=1) - 1, 0).mean()


def _barrier_arrays(paths: int) -> float:
    log_prices = _log_prices(paths)
    return (np.maximum(np.exp(log_prices[:, -1]) - 1, 0) * (log_prices.max(axis=1) < 0.3)).mean()


def streams(size: int) -> Iterator[Row]:
    """In `@njit` code, beside NumPy's Generator and Numba's `np.random` there; ns a draw."""
    draws = {
        "random": lambda s: s.random(),
        "normal": lambda s: s.normal(0.0, 1.0),
        "exponential": lambda s: s.exponential(1.0),
        "gamma(2.5)": lambda s: s.gamma(2.5, 1.0),
        "poisson(4)": lambda s: s.poisson(4.0),
    }
    for label, draw in draws.items():
        yield Row(label, size, {name: partial(f, size) for name, f in _summing(draw).items()})
    yield Row("a new stream and one draw", size, {"nrng": partial(_creating, OURS.key(), size)})


def options(size: int) -> Iterator[Row]:
    """`simulate` of path-dependent options, beside the vectorised NumPy program; ns a step."""
    paths = size // 2
    programs = {
        barrier_call: _barrier_arrays,
        asian_call: _asian_arrays,
        asian_call_with_exp: _asian_arrays,
    }
    for trial, arrays in programs.items():
        ours = partial(nrng.simulate, trial, paths, seed=1, device="cpu", threads=1)
        yield Row(trial.__name__, paths * STEPS, {"nrng": ours, "NumPy": partial(arrays, paths)})
