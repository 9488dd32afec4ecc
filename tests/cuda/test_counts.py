"""The launches, waits, copies and memory that calls take on a card."""

import numpy as np
import pytest

import nrng
from nrng_kernels import declared

from ..support.harness import same_bits


@pytest.fixture
def bench(mock):
    from bench import gpu_counts

    return gpu_counts


def test_calls_take_few_launches_and_waits(bench, cupy):
    calls = bench.calls()
    for label, launches, waits in [
        ("normal", 1, 0),
        ("poisson(4)", 1, 0),
        ("uniform(a, b), device arrays", 2, 1),
        ("uniform(0, b), float32 and broadcast", 2, 1),
        ("sample, stratified", 3, 0),
        ("dirichlet, float32, 3-D", 1, 0),
        ("multivariate_normal, float32, 3-D", 1, 0),
    ]:
        counts, result = bench.counted(calls[label])
        assert (len(counts.launches), counts.waits, counts.uploads) == (launches, waits, 0), label
        assert "broadcast" in label or counts.allocated < result.nbytes * (
            1.01 + 0.5 * (launches == 3)
        )
    counts, result = bench.counted(calls["sample, Sobol"])
    assert len(counts.launches) == 3 and counts.allocated < 1.51 * result.nbytes
    counts, _ = bench.counted(calls["sample, rejection with np.exp"])
    assert len(counts.launches) <= 3 and counts.waits <= 2
    cupy.cuda.set_allocator(cupy.get_default_memory_pool().malloc)
    assert max(bench.python_calls(calls[label]) for label in ("normal", "poisson(4)")) <= 12


@pytest.mark.parametrize("name", ["beta", "dirichlet", "standard_t", "sample"])
def test_the_float32_methods_use_no_float64(name, bench):
    assert (
        bench.float64_instructions(
            bench.ptx_of(declared.METHODS[name].choices["float32"], "float32")
        )[0]
        == 0
    )
    assert bench.float64_instructions(bench.ptx_of(declared.METHODS[name].spec, "float32"))[0] > 0


def test_a_tables_record_is_read_in_128_bits(bench):
    assert (
        bench.ptx_of(declared.sample.choices["quantiles"], "float64").count("ld.global.nc.v2.f64")
        >= 5
    )


@pytest.mark.parametrize(
    "call",
    [
        lambda rng: rng.sphere(10**6),
        lambda rng: rng.dirichlet(np.full(10**5, 0.5), 2),
        lambda rng: rng.multinomial(10**6, np.full(10**5, 1e-5)),
        lambda rng: rng.orthogonal(255),
        lambda rng: rng.unitary(90, 2),
    ],
)
def test_a_few_long_samples_are_not_left_to_single_threads(call, mock):
    drawn = call(nrng.default_rng(1, device="cuda"))
    assert same_bits(drawn, call(nrng.default_rng(1)))
    assert all(launch.threads > 1000 for launch in mock.counts.launches)
