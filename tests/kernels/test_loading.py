"""Compiled code runs wherever the system puts it, and is freed when it is no longer used."""

import sys

import pytest

from ..support import processes

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it uses Linux's mappings")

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
