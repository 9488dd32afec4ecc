"""Other libraries' calls and `nrng.random`, each with nrng's generator and with NumPy's."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import dask.array as da
import networkx as nx
import numba
import numpy as np
import pandas as pd
from scipy import optimize, sparse, stats
from scipy.stats import qmc, sampling
from sklearn import datasets, model_selection, utils

import nrng

from . import small_calls
from .peers import NUMPY, OURS
from .timing import Row

LARGE = 20_000  # the largest size in the grid of `nrng.random`
LOOP = 10**5  # draws in one call of a Numba function


@numba.njit
def _uniforms(rng: Any) -> float:
    total = 0.0
    for _ in range(LOOP):
        total += rng.random()
    return total


@numba.njit
def _normals(rng: Any) -> float:
    total = 0.0
    for _ in range(LOOP):
        total += rng.standard_normal()
    return total


class _Bell:
    def pdf(self, x: float) -> float:
        return float(np.exp(-x * x / 2))


def _with_generators(size: int) -> dict[str, Callable[[Any], Callable[[], object]]]:
    """Each takes a generator, does any set-up, and returns the call to time."""
    x, y = np.random.default_rng(3).normal(size=(2, 1000))
    frame, cov = pd.DataFrame({"x": np.arange(10**5)}), np.eye(5) + 0.5

    def rvs(law: Any, count: int = size) -> Any:
        return lambda g: partial(law.rvs, count, random_state=g)

    def difference(a: Any, b: Any, axis: int) -> Any:
        return a.mean(axis) - b.mean(axis)

    def inversion(g: Any) -> Any:
        return partial(sampling.NumericalInversePolynomial(_Bell(), random_state=g).rvs, size)

    def evolution(g: Any) -> Any:
        settings = {"rng": g, "maxiter": 20, "tol": 0, "polish": False}
        return partial(optimize.differential_evolution, optimize.rosen, [(-2, 2)] * 3, **settings)

    return {
        "SciPy `norm.rvs`": rvs(stats.norm()),
        "SciPy `gamma(2.5).rvs`": rvs(stats.gamma(2.5)),
        "SciPy `beta(2, 5).rvs`": rvs(stats.beta(2, 5)),
        "SciPy `poisson(4).rvs`": rvs(stats.poisson(4)),
        "SciPy `levy.rvs`, by inversion": rvs(stats.levy()),
        "SciPy `multivariate_normal.rvs`": rvs(stats.multivariate_normal(cov=cov), size // 8),
        "SciPy `norm.rvs(10)`": rvs(stats.norm(), 10),
        "SciPy `Normal().sample`": lambda g: partial(stats.Normal().sample, size, rng=g),
        "SciPy `bootstrap`": lambda g: partial(
            stats.bootstrap, (x,), np.mean, n_resamples=999, method="percentile", rng=g
        ),
        "SciPy `permutation_test`": lambda g: partial(
            stats.permutation_test, (x, y), difference, n_resamples=499, rng=g
        ),
        "SciPy `sparse.random_array`": lambda g: partial(sparse.random_array, (3000, 3000), rng=g),
        "SciPy `differential_evolution`": evolution,
        "SciPy `qmc.LatinHypercube`": lambda g: lambda: qmc.LatinHypercube(4, rng=g).random(10**4),
        "SciPy `sampling`, polynomial inversion": inversion,
        "pandas `sample(frac=1)`": lambda g: partial(frame.sample, frac=1, random_state=g),
        "NetworkX `gnp_random_graph`": lambda g: partial(nx.gnp_random_graph, 200, 0.05, seed=g),
        "Numba, a loop of `random()`": lambda g: partial(_uniforms, g),
        "Numba, a loop of `standard_normal()`": lambda g: partial(_normals, g),
        "Dask `normal`": lambda g: lambda: (
            da.random.default_rng(g).normal(size=4 * size, chunks=size).sum().compute(scheduler="sync")
        ),
        "`bit_generator.random_raw`": lambda g: partial(g.bit_generator.random_raw, size),
    }  # fmt: skip


def libraries(size: int) -> Iterator[Row]:
    """Other libraries' calls, given nrng's generator or NumPy's; time for a call."""
    for label, prepare in _with_generators(size).items():
        yield Row(label, 1, {"nrng": prepare(OURS), "NumPy": prepare(NUMPY)})
    owners = {"nrng": nrng.default_rng(1, device="cpu", edition=2), "NumPy": NUMPY}
    for label, law in {"norm": stats.norm(), "gamma(2.5)": stats.gamma(2.5)}.items():
        draws: Any = {name: partial(law.rvs, 10**7, random_state=g) for name, g in owners.items()}
        yield Row(f"SciPy `{label}.rvs(10**7)`, all threads", 1, draws)
    states = {"nrng": nrng.random.RandomState(1, edition=2), "NumPy": np.random.RandomState(1)}
    rows = np.arange(10**5)
    for label, call in {
        "make_regression": partial(datasets.make_regression, 10**4, 50),
        "train_test_split": partial(model_selection.train_test_split, rows),
        "resample": partial(utils.resample, rows),
    }.items():
        calls: Any = {name: partial(call, random_state=s) for name, s in states.items()}
        yield Row(f"scikit-learn `{label}`", 1, calls)


def _legacy_arguments(size: Any) -> Iterator[tuple[str, Callable[[], tuple[Any, ...]]]]:
    for label, ranges in (small_calls.NUMBERS | small_calls.COUNTS).items():
        for form in ["scalars", "arrays"] if ranges else ["scalars"]:
            name = label.replace("integers", "randint")
            yield f"{name} | {form}", partial(small_calls.parameters, ranges, form, size)
    for label, make in small_calls.vector_arguments(size).items():
        if hasattr(np.random, label.partition(",")[0]):
            yield f"{label} | arrays", make
    for name in "rand", "randn":
        yield f"{name} | scalars", lambda: () if size is None else (size,)


def module(size: int) -> Iterator[Row]:
    """The functions of `nrng.random`. `numpy.random`'s time over theirs, at each `size`."""
    nrng.random.seed(1, edition=2)
    for small in (*small_calls.SIZES, LARGE):
        count = 1 if small == LARGE else small_calls.CALLS
        for label, make in _legacy_arguments(small):
            calls, name = [make() for _ in range(count)], label.split()[0].rstrip(",")
            owners = {"nrng": nrng.random, "NumPy": np.random}
            loops = {who: small_calls.loop(getattr(m, name), calls) for who, m in owners.items()}
            yield Row(f"{label} | {small}", count, loops)
