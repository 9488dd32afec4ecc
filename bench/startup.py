"""What a new process pays."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from .timing import Row

TRIVIAL = "import numba\n@numba.njit(cache=True)\ndef f(x): return x + 1\nf(1)\n"
FIRST_CALLS = {
    "normal": "normal(size=10)",
    "gamma": "gamma(2.5, size=10)",
    "gamma of 1,000 shapes": "gamma([0.5, 2.5] * 500)",
    "gamma of 1e5 shapes": "gamma([0.5, 2.5] * 50_000)",
    "poisson of 1e5 means": "poisson([0.5, 200] * 50_000)",
    "binomial of 1e5 probabilities": "binomial(100, [0.1, 0.5] * 50_000)",
    "noncentral_f, arrays": "noncentral_f([5, 6], 8, 3)",
    "hypergeometric, arrays": "hypergeometric([30, 40], 70, 20)",
    "multivariate_hypergeometric": "multivariate_hypergeometric([5, 6], 3)",
}


def _run(*arguments: str, cache: str | None = None) -> None:
    with tempfile.TemporaryDirectory() as empty:
        environment = os.environ | {"NRNG_CACHE_DIR": cache or empty}
        subprocess.run([sys.executable, *arguments], env=environment, check=True)


def startup(size: int) -> Iterator[Row]:
    """A whole process that imports and draws once, beside a trivial cached Numba program."""
    program = "import nrng; nrng.default_rng(1).{}".format
    with tempfile.TemporaryDirectory() as folder:
        (script := Path(folder, "trivial.py")).write_text(TRIVIAL)
        warm = partial(_run, "-c", program(FIRST_CALLS["normal"]), cache=folder)
        yield Row("normal, warm cache", 1, {"nrng": warm, "Numba": partial(_run, str(script))})
    for name, call in FIRST_CALLS.items():
        yield Row(f"{name}, cold cache", 1, {"nrng": partial(_run, "-c", program(call))})
