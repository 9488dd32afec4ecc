"""The launches, waits, copies and memory that calls take on a card."""

import numpy as np
import pytest

import nrng
from nrng._simulation import on_gpu
from nrng._simulation.pilot import PILOT_TRIALS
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
        ("dirichlet, float32, 3-D", 1, 0),
        ("multivariate_normal, float32, 3-D", 1, 0),
    ]:
        counts, result = bench.counted(calls[label])
        assert (len(counts.launches), counts.waits, counts.uploads) == (launches, waits, 0), label
        assert "broadcast" in label or counts.allocated < 1.01 * result.nbytes
    cupy.cuda.set_allocator(cupy.get_default_memory_pool().malloc)
    assert max(bench.python_calls(calls[label]) for label in ("normal", "poisson(4)")) <= 12


def trial(s):
    return s.random(), s.random() < 1e-3


def test_simulate_fills_the_card_and_sums_on_it(bench):
    counts, r = bench.counted(lambda: nrng.simulate(trial, 10**6, seed=1, cov=False, device="cuda"))
    assert len(counts.launches) == 4 and counts.launches[0].threads == 2**18
    assert counts.waits == 1
    assert counts.downloaded - PILOT_TRIALS * 2 * 8 < 4000  # the sums, besides the first outcomes
    on_cpu = nrng.simulate(trial, 10**6, seed=1)
    assert same_bits(np.r_[r.mean, r.stderr], np.r_[on_cpu.mean, on_cpu.stderr])


def test_the_next_round_is_queued_before_the_host_waits(mock, monkeypatch):
    monkeypatch.setattr(on_gpu, "GPU_NUMBERS", 2**14)
    launched, wait = [], on_gpu._Round.wait
    monkeypatch.setattr(
        on_gpu._Round, "wait", lambda x: (launched.append(len(mock.counts.launches)), wait(x))
    )
    nrng.simulate(trial, 3 * 2**13, seed=1, cov=False, device="cuda")
    assert launched == [8, 12, 12]


@pytest.mark.filterwarnings("ignore:.*not finite")
def test_rounds_that_do_not_go_plainly_give_the_cpus_result(cupy, monkeypatch):
    def uneven(s, chance):
        return np.ones(100).sum() / (s.random() > 1e-4) + 1 // (s.random() > chance) + s.normal()

    monkeypatch.setattr(on_gpu, "GPU_NUMBERS", 2**14)
    # The second stops at its first chunk, before the trial that raises.
    for chance, options in (0.0, {}), (1e-4, {"rtol": 0.1}):
        results = [
            nrng.simulate(uneven, 50_001, (chance,), seed=1, device=x, **options)
            for x in ("cpu", "cuda")
        ]
        assert len({(r.mean, r.stderr, r.n, r.first_nonfinite) for r in results}) == 1
    with pytest.raises(ZeroDivisionError):
        nrng.simulate(uneven, 2**14, (1e-4,), seed=1)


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
