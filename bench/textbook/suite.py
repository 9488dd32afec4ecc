"""Times the textbook problems."""

import functools
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import nrng
from nrng_kernels.trials.functions import jitted

from ..timing import Row
from ..trials import under_numba
from . import PROBLEMS
from .problem import Problem

SHARE = 2  # a row has so many times fewer trials than a call of the other suites has samples
BATCH = (
    2**12
)  # trials that a vectorised rewrite makes at once, so that its arrays stay in the cache
AS_PYTHON = 10_000  # trials in a row of `as_python`
SAMPLE_OF_PROBLEMS = (
    "darts european_call geometric_asian lindley_queue bootstrap_variance birthday".split()
)
DRAWS = """random() | normal() | normal(1, 2) | exponential(2.0) | integers(10) | integers(1, 7)
| poisson(4.0) | gamma(2.5) | binomial(20, 0.3) | uniform(0, 2) | normal(size=10) | normal(size=1000)
| random((3, 3)) | integers(6, size=20) | normal(a, 1) | poisson(a) | choice(a) | choice(a, 5)
| choice(4, p=p) | choice(20, 5, replace=False) | permutation(20) | shuffle(a) | multinomial(9, p)
| dirichlet(p)""".replace("\n", " ").split(" | ")


@functools.cache
def _numba(name: str) -> Callable[..., Any] | None:
    """None if Numba cannot compile the function. Its helpers are jitted too."""
    problem = PROBLEMS[name]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            (loop := under_numba(jitted(problem.trial), sums=False))(1, problem.args)
    except Exception:
        return None
    return loop


def _vectorised(problem: Problem, count: int) -> None:
    assert problem.vectorised
    rng = np.random.default_rng(1)
    for start in range(0, count, BATCH):
        np.mean(problem.vectorised(rng, min(BATCH, count - start), *problem.args), 0)


def _simulated(problem: Problem, count: int, **options: Any) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return nrng.simulate(problem.trial, count, problem.args, seed=1, threads=1, **options)


def textbook(size: int) -> Iterator[Row]:
    """In ns a trial: each unchanged function that Numba compiles or that has a vectorised rewrite."""
    for name, problem in PROBLEMS.items():
        count = size // SHARE
        calls = {"nrng": functools.partial(_simulated, problem, count, device="cpu")}
        if loop := _numba(name):
            calls["Numba"] = functools.partial(loop, count, problem.args)
        if problem.vectorised:
            calls["NumPy"] = functools.partial(_vectorised, problem, count)
        if len(calls) > 1:
            yield Row(name.replace("_", " "), count, calls)


def _uncompiled(trial: Callable[..., Any]) -> Callable[..., Any]:
    """Neither lanes nor Numba have `id`."""
    return lambda rng, *args: id(rng) and trial(rng, *args)


def _plain_loop(problem: Problem) -> None:
    rng = np.random.default_rng(1)
    np.mean([problem.trial(rng, *problem.args) for _ in range(AS_PYTHON)], 0)


def as_python(size: int) -> Iterator[Row]:
    """In ns: trials that are kept from compiling, beside a plain loop; and draws from a stream in Python."""
    for name in SAMPLE_OF_PROBLEMS:
        problem = PROBLEMS[name]._replace(trial=_uncompiled(PROBLEMS[name].trial))
        simulated = functools.partial(_simulated, problem, AS_PYTHON)
        calls = {"nrng": simulated, "NumPy": functools.partial(_plain_loop, problem)}
        yield Row(name.replace("_", " "), AS_PYTHON, calls)
    sources = {"nrng": nrng.stream(1, 0), "NumPy": np.random.default_rng(1)}
    for call in DRAWS:
        scope = {"p": np.full(4, 0.25), "a": np.arange(20.0)}
        draws = {n: eval(f"lambda: s.{call}", scope | {"s": s}) for n, s in sources.items()}
        yield Row(f"`{call}`", 1, draws)
