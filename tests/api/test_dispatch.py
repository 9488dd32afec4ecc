import sys

import numpy as np
import pytest

import nrng
from nrng._arguments.arrays import HOST
from nrng._runtime import measurement, slicing
from nrng._runtime.cost_model import Gpu, Machine, Work, choose
from nrng_kernels.cuda import devices

from ..support import processes
from ..support.harness import same_bits

NO_GPU = Machine(threads=8)
SLOW_LINK = Machine(8, gpu=Gpu(0, speed=200, link=2e9, latency=30e-6))
FAST_LINK = Machine(8, gpu=Gpu(0, speed=200, link=200e9, latency=30e-6))


def work(size, nanoseconds=3):
    return Work(size * nanoseconds * 1e-9, size * 8)


@pytest.mark.parametrize(
    ("machine", "job", "device", "threads"),
    [
        (NO_GPU, work(1000), "cpu", 1),
        (NO_GPU, work(640_000), "cpu", 3),
        (NO_GPU, work(10**9), "cpu", 8),
        (SLOW_LINK, work(10**9), "cpu", 8),
        (SLOW_LINK, work(10**9, nanoseconds=100), "cuda:0", 0),
        (FAST_LINK, work(1000), "cpu", 1),
        (FAST_LINK, work(10**9), "cuda:0", 0),
    ],
)
def test_routes_of_host_results(machine, job, device, threads):
    plan = choose(job, machine, HOST, may_offload=True)
    assert (plan.device, plan.threads, plan.result) == (device, threads, "cpu") and plan.reason
    assert choose(job, machine, HOST, may_offload=False).device == "cpu"
    assert choose(job, machine, 1, may_offload=True).device == "cuda:1"


def test_an_offloaded_call_gives_the_same_numpy_array(cupy, monkeypatch):
    monkeypatch.setattr(measurement, "measured", [Machine(1, gpu=Gpu(0, 1e6, 1e15, 0))])
    monkeypatch.setattr(slicing, "GPU_SLICE", 30_001)
    shapes, rng = np.linspace(0.5, 3, 100_000), nrng.default_rng(1)
    assert rng.plan("gamma", shapes.size).device == "cuda:0"
    drawn, strided = rng.gamma(shapes), rng.gamma(2.0, out=np.empty(200_000)[::2])
    reference = nrng.default_rng(1, device="cpu")
    assert type(drawn) is np.ndarray and same_bits(drawn, reference.gamma(shapes))
    assert same_bits(strided, reference.gamma(2.0, size=100_000))


def test_only_a_huge_call_measures_the_machine(cupy, monkeypatch):
    monkeypatch.setattr(measurement, "measured", [])
    monkeypatch.setattr(measurement, "PROBE_SIZE", 4096)
    nrng.default_rng().plan("normal", 10**8)
    assert not measurement.measured
    nrng.default_rng().plan("normal", 10**13)
    assert min(measurement.measured[0].gpu[1:]) > 0


def test_ordinary_calls_import_nothing_heavy():
    code = "import sys, nrng; nrng.default_rng().normal(size=10**7); "
    code += "print({'cupy', 'scipy', 'numba'} & set(sys.modules))"
    assert processes.run(code) == "set()"


@pytest.mark.parametrize(
    ("missing", "message"),
    [
        ("cupy", "needs CuPy.*cupy12"),
        ("driver", "driver.*found none.*nvidia.com"),
        ("card", "card.*nvidia-smi"),
    ],
)
def test_what_is_missing_is_named_and_auto_does_without(missing, message, cupy, monkeypatch):
    def count():
        raise cupy.cuda.runtime.CUDARuntimeError(35 if missing == "driver" else 100)

    monkeypatch.setattr(measurement, "measured", [])
    devices.forget()
    monkeypatch.setattr(cupy.cuda.runtime, "getDeviceCount", count)
    monkeypatch.setattr(cupy.cuda.runtime, "driverGetVersion", lambda: 0)
    if missing == "cupy":
        monkeypatch.setitem(sys.modules, "cupy", None)
    rng = nrng.default_rng(1)
    with pytest.raises(RuntimeError, match=message):
        rng.normal(size=3, device="cuda")
    with pytest.raises(RuntimeError, match=message):
        nrng.default_rng(device="cuda")
    assert rng.state == nrng.default_rng(1).state and rng.plan("normal", 10**13).device == "cpu"


def test_edition_2_needs_more_uniforms_to_repay_a_thread():
    first, second = (nrng.default_rng(1, threads=2, edition=edition) for edition in (1, 2))
    assert first.plan("random", 10**6).threads == 2 and second.plan("random", 10**6).threads == 1
    assert second.plan("random", 10**7).threads == 2
