"""What a new process pays."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial

from .timing import Row

SIZES = None, 1000, 10**6
TEN_SAMPLERS = """random(n) normal(1,2,n) integers(0,100,n) exponential(2,n) uniform(1,3,n) gamma(2.5,1,n)
    beta(2,5,n) poisson(4,n) binomial(20,0.3,n) choice(50,n)""".split()
NUMPYS = "import numpy as np; rng = np.random.default_rng(1)"
FIRST_CALLS = {
    "wald": "wald(1, 2, 1000)",
    "noncentral_f": "noncentral_f(5, 8, 3, 1000)",
    "hypergeometric": "hypergeometric(30, 70, 20, 1000)",
    "gamma of 1,000 shapes": "gamma([0.5, 2.5] * 500)",
    "dirichlet": "dirichlet([1, 2, 3], 1000)",
    "multivariate_normal": "multivariate_normal([0, 0], [[2, 1], [1, 2]], 1000)",
    "a million of wald": "wald(1, 2, 10**6)",
    "a million of noncentral_f": "noncentral_f(5, 8, 3, 10**6)",
    "poisson of 1e5 means": "poisson([0.5, 200] * 50_000)",
}


def _run(program: str, cache: str | None = None) -> None:
    """Outside the checkout, so that an installed wheel is what runs."""
    python = os.environ.get("NRNG_BENCH_PYTHON", sys.executable)
    with tempfile.TemporaryDirectory() as empty:
        environment = os.environ | {"NRNG_CACHE_DIR": cache or empty}
        subprocess.run([python, "-I", "-c", program], env=environment, cwd=empty, check=True)


def _row(label: str, calls: str, edition: int, cache: str | None = None) -> Row:
    ours = f"import nrng; rng = nrng.default_rng(1, edition={edition})\n{calls}"
    return Row(
        label, 1, {"nrng": partial(_run, ours, cache), "NumPy": partial(_run, f"{NUMPYS}\n{calls}")}
    )


def startup(size: int) -> Iterator[Row]:
    """A whole process, in the Python that NRNG_BENCH_PYTHON names, which should have a wheel installed."""
    script = f"for n in {SIZES}: " + ", ".join(f"rng.{call}" for call in TEN_SAMPLERS)
    with tempfile.TemporaryDirectory() as warm:
        for edition in 1, 2:
            label = f"ten samplers at three sizes, edition {edition}"
            yield _row(f"{label}, empty cache", script, edition)
            yield _row(f"{label}, warm", script, edition, warm)
    for name, call in FIRST_CALLS.items():
        yield _row(f"{name}, empty cache", f"rng.{call}", 1)
