"""How costs grow: with the samples of a call, and a simulation's bins, components and different trials."""

import itertools
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import nrng

from . import peers
from .peers import NUMPY
from .timing import Row

ALL = nrng.default_rng(1, device="cpu", edition=2)
QUANTILE_TRIALS = 10**4
_factors = itertools.count()


def sizes(size: int) -> Iterator[Row]:
    """`normal` into a new array, on all threads and on one; time for a sample."""
    counts = sorted([*(10**power for power in range(9)), 300_000, 500_000])
    for count in (count for count in counts if count < 100 * size):
        theirs = peers.on_cpu("normal", (0.0, 1.0), count)
        calls = {"nrng": partial(ALL.normal, 0.0, 1.0, count), "one thread": theirs["nrng"]}
        calls |= {name: theirs[name] for name in ("NumPy", "mkl_random") if name in theirs}
        yield Row(f"{count:.0e}", count, {**calls, "fill": partial(np.full, count, 1.0)})


def huge(size: int) -> Iterator[Row]:
    """`normal` into an existing array, on all threads and on one. It needs 4 GB; time for a sample."""
    for count, dtype in (10**8, "float64"), (10**8, "float32"), (10**9, "float32"):
        out = np.ones(count * size // 2**20, dtype)
        owners = {"nrng": ALL, "one thread": peers.OURS}
        calls = {name: partial(g.normal, out=out) for name, g in owners.items()}
        yield Row(f"{out.size:.0e} {dtype}", out.size, {**calls, "fill": partial(out.fill, 1.0)})


def _scoring(s: Any, tally: Any) -> float:
    tally.add(s.integers(tally.shape[0]), s.exponential())
    return 0.0


def tallied(bins: int, n: int) -> Any:
    return nrng.simulate(_scoring, n, (tally := nrng.Tally(bins),), threads=1).tally(tally)


def _counted(bins: int, n: int) -> Any:
    return np.bincount(NUMPY.integers(bins, size=n), NUMPY.exponential(size=n), bins) / n


def _normals(s: Any, width: int) -> Any:
    x = np.empty(width)
    for j in range(width):
        x[j] = s.normal()
    return x


def quantiles(width: int, n: int = QUANTILE_TRIALS) -> Any:
    return nrng.simulate(_normals, n, (width,), quantiles=True, cov=False, threads=1).quantile(0.99)


def _sorted(width: int) -> Any:
    rng = nrng.default_rng(threads=1)
    return np.sort(rng.sample(_normals, QUANTILE_TRIALS, args=(width,)), 0)[
        QUANTILE_TRIALS * 99 // 100
    ]


def different_trials(count: int) -> None:
    for factor in itertools.islice(_factors, count):
        nrng.simulate(eval(f"lambda s: {factor + NUMPY.random()} * s.normal()"), 100)


def growth(size: int) -> Iterator[Row]:
    """Time for a trial with one score, or for one number of an outcome. Each size is ten times the last."""
    for bins in 10**4, 10**5, 10**6, 10**7:
        calls = {"nrng": partial(tallied, bins, size), "NumPy": partial(_counted, bins, size)}
        yield Row(f"a tally of {bins:,} bins", size, calls)
    for width in 100, 1000, 10**4:
        calls = {"nrng": partial(quantiles, width), "keep and sort": partial(_sorted, width)}
        yield Row(f"quantiles of {width:,} components", width * QUANTILE_TRIALS, calls)


PROGRAMS = [
    *(f"tallied({bins}, 10**6)" for bins in (10**5, 10**6, 2**24)),
    *(f"quantiles({width})" for width in (100, 1000)),
    *(f"different_trials({count})" for count in (100, 1000)),
]
MEASURED = """import resource, time
from bench import growth
began = time.perf_counter()
growth.{}
print(f"{{time.perf_counter() - began:.1f}} | {{resource.getrusage(0).ru_maxrss / 1024:,.0f}}")"""


def main() -> None:
    """python -m bench.growth: the time and the peak memory of whole processes, on Linux."""
    print("| | Seconds | MB |\n| --- | ---: | ---: |")
    for program in PROGRAMS:
        figures = subprocess.check_output(
            [sys.executable, "-c", MEASURED.format(program)], text=True
        )
        print(f"| `{program}` | {figures.strip()} |", flush=True)


if __name__ == "__main__":
    main()
