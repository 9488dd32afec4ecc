"""Compiled code runs wherever the system puts it, and is freed when it is no longer used."""

import gc
import itertools
import math
import mmap
import sys
from pathlib import Path

import numba
import pytest

import nrng

from ..support import processes
from ..support.trials import defined

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it uses Linux's mappings")

FACTORS = itertools.count()
CALLS = {
    "bulk kernels": "rng.normal(size=2**20)[-1], rng.poisson(np.full(2**20, 30.0))[-1]",
    "entries": "rng.poisson(4), rng.gamma(2.5, size=100)[-1], rng.bit_generator.random_raw()",
    "trials": "nrng.simulate(lambda s: np.exp(s.normal()) + s.poisson(3.0), 999, seed=rng).mean",
}


@pytest.mark.parametrize("kind", CALLS)
def test_code_loads_when_separate_mappings_are_gigabytes_apart(kind, tmp_path):
    program = f"import numpy as np, nrng; {{}}; rng = nrng.default_rng(1); print({CALLS[kind]})"
    scatter = "import tests.support.far_apart as m; m.scatter_mappings()"
    fresh, from_the_cache, usual = (
        processes.run(program.format(first), NRNG_CACHE_DIR=tmp_path)
        for first in (scatter, scatter, "pass")
    )
    assert fresh == from_the_cache == usual


def held_after(trials):
    """Megabytes, once so many more different trials have run."""
    for _ in range(trials):
        nrng.simulate(defined(f"def trial(s): return s.normal() * {next(FACTORS)}"), 9)
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE / 2**20


def run_many_trials():
    before = held_after(45)
    assert held_after(40) - before < 15  # it would be 70 if their code were kept


@pytest.mark.long
def test_the_code_of_old_trials_is_freed():
    processes.call_in_a_new_process(run_many_trials)


def test_a_helper_that_calls_python_still_finds_it():
    """Numba compiles an overload into its own engine, and the trial gets a copy."""

    @numba.extending.overload(math.remainder)
    def remainder(x, y):
        def code(x, y):
            with numba.objmode(z="float64"):
                z = math.remainder(x, y)
            return z

        return code

    assert nrng.simulate(lambda s: math.remainder(7.0, 4.0), 9).mean == -1
