"""Drawing inside compiled code."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numba
import numpy as np

import nrng

from .peers import NUMPY, OURS
from .timing import Row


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


def streams(size: int) -> Iterator[Row]:
    """In `@njit` code, beside NumPy's Generator and Numba's `np.random` there; time for a draw."""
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
