"""The distributions of single numbers."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from nrng._samplers import SAMPLERS

from . import peers
from .timing import Row

CONTINUOUS: list[tuple[Any, ...]] = [
    ("random",), ("uniform", -1, 2),
    ("normal", 0, 1), ("lognormal", 0, 1), ("exponential", 1), ("gamma", 2.5), ("gamma", 0.5),
    ("beta", 2, 5), ("beta", 0.5, 0.5), ("chisquare", 5), ("noncentral_chisquare", 4, 3),
    ("f", 5, 8), ("noncentral_f", 5, 8, 3), ("standard_t", 5), ("cauchy", 0, 1), ("gumbel", 0, 1),
    ("laplace", 0, 1), ("logistic", 0, 1), ("pareto", 3), ("power", 2.5), ("rayleigh", 1),
    ("triangular", 0, 1, 3), ("vonmises", 0, 2), ("wald", 1, 2), ("weibull", 1.5),
    ("truncated_normal", -1, 2), ("truncated_normal", 5, 6),
]  # fmt: skip
COUNTS: list[tuple[Any, ...]] = [
    ("integers", 0, 1000), ("integers", 0, 10**12), ("bernoulli", 0.3), ("poisson", 4),
    ("poisson", 100), ("poisson", 10**6), ("binomial", 20, 0.3), ("binomial", 1000, 0.4),
    ("geometric", 0.3), ("negative_binomial", 5, 0.4), ("hypergeometric", 30, 70, 20),
    ("logseries", 0.6), ("zipf", 2),
]  # fmt: skip
for _sampler in SAMPLERS.values():  # any other gets a row from its example
    if _sampler.algorithms and all(name != _sampler.name for name, *_ in CONTINUOUS + COUNTS):
        _rows_of_its_kind = CONTINUOUS if _sampler.spec.results[0] == "float64" else COUNTS
        _rows_of_its_kind.append((_sampler.name, *eval(f"[{_sampler.example}]")))
SCALARS = CONTINUOUS + COUNTS
DECADES = (
    1000  # a pair is an array that is uniform between its members; beyond this ratio, in logarithms
)
ARRAYS: list[tuple[Any, ...]] = [
    ("normal", (-1.0, 1.0), (0.5, 2.0)), ("gamma", (0.5, 5.0)), ("beta", (1.0, 5.0), (1.0, 5.0)),
    ("truncated_normal", (-2.0, 2.0), (2.5, 5.0)), ("poisson", (0.5, 9.0)), ("poisson", (1.0, 100.0)),
    ("poisson", (0.1, 1e4)), ("binomial", (1, 200), (0.05, 0.95)),
]  # fmt: skip
SINGLE = {"random", "uniform", "normal", "lognormal", "exponential", "gamma", "beta", "laplace"}


def label(method: str, *args: Any) -> str:
    shown = (f"{x[0]:g}…{x[1]:g}" if isinstance(x, tuple) else f"{x:g}" for x in args)
    return f"{method}({', '.join(shown)})"


def _array(low: float, high: float, size: int) -> Any:
    if 0 < DECADES * low < high:
        return np.exp(peers.NUMPY.uniform(np.log(low), np.log(high), size))
    return peers.NUMPY.uniform(low, high, size).astype(type(low))


def _expanded(args: list[Any], size: int) -> tuple[Any, ...]:
    return tuple(_array(*x, size) if isinstance(x, tuple) else x for x in args)


def _rows(calls: list[tuple[Any, ...]], size: int) -> Iterator[Row]:
    for method, *args in calls:
        yield Row(label(method, *args), size, peers.on_cpu(method, _expanded(args, size), size))


def continuous(size: int) -> Iterator[Row]:
    """Continuous distributions with scalar parameters, in float64; time for a sample."""
    return _rows(CONTINUOUS, size)


def counts(size: int) -> Iterator[Row]:
    """Counts with scalar parameters, in int64; time for a sample."""
    return _rows(COUNTS, size)


def each(size: int) -> Iterator[Row]:
    """Parameters for each sample; time for a sample."""
    return _rows(ARRAYS, size)


def float32(size: int) -> Iterator[Row]:
    """float32, beside our own float64. NumPy gives float64 where it has no float32; time for a sample."""
    for method, *args in SCALARS:
        if method in SINGLE:
            calls = peers.on_cpu(method, tuple(args), size, "float32")
            calls["nrng float64"] = peers.on_cpu(method, tuple(args), size)["nrng"]
            yield Row(label(method, *args), size, calls)


def methods(size: int) -> Iterator[Row]:
    """The normal's methods, and the limit that memory sets; time for a sample."""
    for method in "auto", "box_muller", "ziggurat", "inversion":
        calls = {
            "nrng": partial(peers.OURS.normal, size=size, method=method),
            "NumPy": partial(peers.NUMPY.normal, size=size),
            "fill": partial(np.full, size, 1.0),
        }
        yield Row(method, size, dict(calls))


def alternatives(size: int) -> Iterator[Row]:
    """Quicker ways to the same laws, which give other values; time for a number."""
    beta, poisson = (
        peers.on_cpu(*call, size) for call in [("beta", (2, 5)), ("poisson", (10**6,))]
    )
    alpha, vectors = np.full(10, 2.5), size // 10
    dirichlet = {"NumPy": partial(peers.NUMPY.dirichlet, alpha, vectors)}
    ours = peers.OURS
    for name, theirs, call in [
        ("sample(stats.beta(2, 5))", beta, partial(ours.sample, stats.beta(2, 5), size)),
        ('beta(2, 5, method="float32")', beta, partial(ours.beta, 2, 5, size, method="float32")),
        ("sample(stats.poisson(1e6))", poisson, partial(ours.sample, stats.poisson(10**6), size)),
        (
            'dirichlet, 10 dimensions, method="float32"',
            dirichlet,
            partial(ours.dirichlet, alpha, vectors, method="float32"),
        ),
    ]:
        yield Row(name, size, {"nrng": call} | {k: x for k, x in theirs.items() if k != "nrng"})


def gpu(size: int) -> Iterator[Row]:
    """On the GPU, with 64 times the samples; time for a sample."""
    size *= 64
    for method, *args in SCALARS + ARRAYS if peers.gpu() else ():
        for dtype in [None, "float32"][: 1 + (method in SINGLE)]:
            calls = peers.on_gpu(method, _expanded(args, size), size, dtype)
            yield Row(f"{label(method, *args)} {dtype or ''}".strip(), size, calls)
