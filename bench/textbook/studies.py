"""Times whole studies of options: sweeps and derivatives."""

import importlib.util
import math
import os
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import nrng

from ..timing import Row

STEPS, CELL = 64, 1000  # dates of the Asian option, and trials in a cell of a sweep
PARAMETERS = ["sigma", "strike", "spot", "rate", "years"]
BATCH = 2**12  # paths that JAX makes at once, so that they stay in the cache


def european(
    rng: Any,
    sigma: float = 0.2,
    strike: float = 100.0,
    spot: float = 100.0,
    rate: float = 0.05,
    years: float = 1.0,
) -> Any:
    price = spot * math.exp((rate - sigma**2 / 2) * years + sigma * math.sqrt(years) * rng.normal())
    return math.exp(-rate * years) * max(price - strike, 0.0)


def asian(
    rng: Any,
    sigma: float = 0.2,
    strike: float = 100.0,
    spot: float = 100.0,
    rate: float = 0.05,
    years: float = 1.0,
) -> Any:
    steps = (rate - sigma**2 / 2) * years / STEPS + sigma * np.sqrt(years / STEPS) * rng.normal(
        size=STEPS
    )
    return np.exp(-rate * years) * max(np.mean(spot * np.exp(np.cumsum(steps))) - strike, 0.0)


def _jax_on_one_core() -> Any:
    """Its threads keep the cores that this one has when they start. Only Linux lets us choose those."""
    import jax

    jax.config.update("jax_enable_x64", True)
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [min(cores := os.sched_getaffinity(0))])
        jax.numpy.ones(1).block_until_ready()
        os.sched_setaffinity(0, cores)
    return jax


def _with_jax(count: int, directions: int) -> Callable[[], Any]:
    """In float64, forwards for one derivative and backwards for five."""
    jax = _jax_on_one_core()
    jnp = jax.numpy

    def price(key: Any, sigma: Any, strike: Any, spot: Any, rate: Any, years: Any) -> Any:
        z = jax.random.normal(key, (BATCH, STEPS))
        steps = (rate - sigma**2 / 2) * years / STEPS + sigma * jnp.sqrt(years / STEPS) * z
        means = (spot * jnp.exp(jnp.cumsum(steps, 1))).mean(1)
        return jnp.exp(-rate * years) * jnp.maximum(means - strike, 0).mean()

    def with_vega(key: Any, sigma: Any, *others: Any) -> Any:
        return jax.jvp(lambda x: price(key, x, *others), (sigma,), (1.0,))

    function = {0: price, 1: with_vega}.get(directions, jax.value_and_grad(price, range(1, 6)))
    compiled, keys = jax.jit(function), list(jax.random.split(jax.random.key(1), count // BATCH))
    return lambda: jax.block_until_ready(
        [compiled(key, 0.2, 100.0, 100.0, 0.05, 1.0) for key in keys]
    )


def studies(size: int) -> Iterator[Row]:
    """In ns a trial, beside one plain call of as many trials, and beside JAX if it is installed."""
    for trial, count in (european, size), (asian, size // 8):
        run = partial(nrng.simulate, trial, seed=1, device="cpu", threads=1)
        strikes, plain = np.linspace(80, 120, count // CELL), partial(run, count)
        rows = {
            "alone": (0, plain),
            "with its vega": (1, partial(plain, wrt="sigma")),
            "with five derivatives": (5, partial(plain, wrt=PARAMETERS)),
            f"{len(strikes):,} cells of {CELL:,} trials": (
                None,
                partial(run, CELL, over={"strike": strikes}),
            ),
        }
        for label, (directions, call) in rows.items():
            calls: dict[str, Callable[[], Any]] = {"nrng": call, "one plain call": plain}
            if trial is asian and directions is not None and importlib.util.find_spec("jax"):
                calls["JAX"] = _with_jax(max(count, BATCH), directions)
            yield Row(f"{trial.__name__}, {label}", count, calls)
