"""What only a real CuPy, several streams or a second card can get wrong."""

import numpy as np
import pytest
from scipy import stats

import nrng
from nrng._runtime import measurement
from nrng._runtime.cost_model import Gpu, Machine
from nrng._simulation import simulate

from ..support import processes
from ..support.harness import same_bits
from ..support.sweep import divided
from .test_launch import PROTOCOLS, Foreign, rng
from .test_mock import in_a_new_thread

IMPORT_ORDERS = [
    "nrng.stream; from numba import cuda",
    "from numba import cuda",  # so that streams are first met in the middle of a compilation
    "from numba import cuda; nrng.stream",
    "nrng.default_rng(1).laplace(size=9, device='cuda'); nrng.stream; from numba import cuda",
]


@pytest.mark.numba_cuda
@pytest.mark.parametrize("start", divided(IMPORT_ORDERS, in_suite=IMPORT_ORDERS[1:2]))
def test_streams_compile_for_both_devices_whichever_was_imported_first(start, cupy, tmp_path):
    code = f"""
import warnings; warnings.simplefilter("ignore")
import numba, numpy as np, nrng
{start}
def kernel(key, out):
    out[0] = nrng.stream(key, 0).gamma(2.5)
found = np.zeros((3, 1))
cuda.jit(kernel)[1, 1](7, found[0]), numba.njit(kernel)(7, found[1]), kernel(7, found[2])
print(len(set(found.ravel())), nrng.simulate(lambda s: np.exp(s.random()), 9, device="cuda").route)
"""
    assert processes.on_a_gpu(code, tmp_path) == "1 cuda"


@pytest.mark.parametrize("names", [None, *PROTOCOLS])
def test_arrays_on_a_card_that_is_not_current_are_used_in_place(names, cupy, mock):
    with cupy.cuda.Device(1):
        arrays = out, shapes, items = cupy.zeros(9), cupy.arange(1.0, 10), cupy.arange(9)
        given = [Foreign(x, names) if names else x for x in arrays]
    generator, expected = rng(), rng()
    generator.gamma(given[1], out=given[0]), generator.shuffle(given[2])
    assert same_bits(out, expected.gamma(shapes.get())) and same_bits(
        items, expected.permutation(9)
    )
    assert {launch.card for launch in mock.counts.launches} == {1}


@pytest.mark.parametrize("names", PROTOCOLS)
def test_another_librarys_stream_sees_our_work_and_we_see_its(names, cupy):
    theirs, ours = cupy.cuda.Stream(non_blocking=True), cupy.cuda.Stream(non_blocking=True)
    with theirs:
        out, scales = cupy.zeros(99), cupy.full(99, 2.0)
        given = Foreign(out, names, theirs), Foreign(scales, names, theirs)
    with ours:
        rng().exponential(given[1], out=given[0])
    with theirs:
        scales.fill(-1)
        assert same_bits(out, rng().exponential(np.full(99, 2.0)))


def test_a_table_outlives_the_work_of_other_streams(cupy):
    d = nrng.discrete(np.arange(1.0, 9000))
    expected, _ = rng().sample(d, 99), rng().sample(d, 9, device="cuda").get()
    with cupy.cuda.Stream(non_blocking=True):
        drawn = rng().sample(d, 99, device="cuda")
        d._kernel()[1][0].copies.clear()  # as when the distribution goes
        assert same_bits(drawn, expected)


def test_float32_subnormals_are_not_flushed(cupy):
    tiny = np.float32([1, 1e-40, 3e-45])
    on_card = cupy.asarray(tiny)
    for dtype in "float32", "float64":
        for call in (
            lambda x: rng().exponential(x, dtype=dtype),  # noqa: B023
            lambda x: rng().uniform(0, x[::-1], (4, 3), dtype=dtype),  # noqa: B023
            lambda x: rng().choice(x, 9, dtype=dtype),  # noqa: B023
            lambda x: nrng.from_histogram([1], [0, 1]).cdf(x),
        ):
            assert same_bits(call(on_card), call(tiny))
    for bad in cupy.asarray(np.float32([1, -1e-40])), cupy.asarray(np.float32(-1e-40)):
        with pytest.raises(ValueError, match="scale must be >= 0, got -"):
            rng().exponential(bad)
    d = 1e-40 * nrng.rejection(lambda x: x, [(0, 1)], 2)
    assert same_bits(*(rng().sample(d, 9, dtype="f4", device=x) for x in ("cuda", "cpu")))


def test_a_read_only_array_is_not_written(cupy):
    x = Foreign(memory := cupy.arange(9.0), PROTOCOLS[0], read_only=True)
    for call in (
        lambda: rng().shuffle(x),
        lambda: rng().normal(out=x),
        lambda: rng().permuted(x, out=x),
    ):
        with pytest.raises(ValueError, match="read-only"):
            call()
    assert same_bits(memory, np.arange(9.0)) and same_bits(
        rng().permutation(x), rng().permutation(memory)
    )


def exponential(s):
    return np.exp(s.normal())


@pytest.fixture
def tempting(monkeypatch):
    """Makes "auto" want the card."""
    monkeypatch.setattr(measurement, "measured", [Machine(1, gpu=Gpu(0, 1e6, 1e15, 0))])
    monkeypatch.setattr(simulate, "WORTH_A_GPU", 1)


def assert_auto_works(route):
    assert same_bits(rng().gumbel(size=10**6), rng(device="cpu").gumbel(size=10**6))
    r = nrng.simulate(exponential, 999, seed=1)
    assert (r.route, r.mean) == (route, nrng.simulate(exponential, 999, seed=1, device="cpu").mean)


def test_auto_does_without_a_card_that_is_too_old(mock, tmp_path):
    code = """
import nrng, pytest
from tests.cuda import test_first_card as t
from tests.support.mock_gpu import machine
machine.cards[0], t.simulate.WORTH_A_GPU = (3, 5), 1
t.measurement.measured.append(t.Machine(1, gpu=t.Gpu(0, 1e6, 1e15, 0)))
t.assert_auto_works("vector")
with pytest.raises(RuntimeError, match="sm_35.*sm_50"):
    nrng.default_rng().gumbel(size=9, device="cuda")
print(t.measurement.measure().gpu)
"""
    assert processes.on_a_gpu(code, tmp_path) == "None"


def test_a_card_needs_no_package_of_nvidias_but_cupy(cupy, tmp_path):
    """It also holds that a forked child which exits takes nothing with it that its parent needs."""
    code = """
import os, sys, nrng
from nrng_kernels.cuda import assembler
from tests.support import audit
assembler.binary, audit.has_an_assembler, sys.modules["numba.cuda"] = None, bool, None
rng = nrng.default_rng(1, device="cuda")
rng.laplace(size=9).get()
if os.fork() == 0:
    sys.exit()
os.wait()
print(rng.gumbel(size=9).get().size, nrng.simulate(lambda s: s.random(), 99, device="cuda").route)
"""
    assert processes.on_a_gpu(code, tmp_path) == "9 cuda"


def test_a_new_thread_can_launch_at_once(cupy):
    """Its `out` and its kernel are there already, so nothing else binds a context."""
    out, expected = cupy.zeros(99), rng().normal(size=99, device="cuda")
    in_a_new_thread(lambda: rng().normal(out=out))
    assert same_bits(out, expected)


def test_auto_does_without_a_card_that_is_full(mock, tempting, monkeypatch):
    assert_auto_works("cuda")
    monkeypatch.setattr(mock, "memory", 0)
    assert_auto_works("vector")


def test_auto_does_without_cuda_in_a_forked_child(cupy, tmp_path):
    code = """
import os, nrng
from nrng._runtime import measurement as m
from nrng._simulation import simulate
m.measured.append(m.Machine(1, gpu=m.Gpu(0, 1e6, 1e15, 0)))
simulate.WORTH_A_GPU = 1
def run():
    r = nrng.simulate(lambda s: s.random(), 999, seed=1)
    return nrng.default_rng(1).normal(size=10**6).sum(), r.mean, r.route
*in_parent, route = run()
if os.fork() == 0:
    print(route, run() == (*in_parent, "vector"), end=" ")
    try:
        nrng.default_rng(1).normal(size=9, device="cuda")
    except RuntimeError as error:
        print("spawn" in str(error), flush=True)
    os._exit(0)
os.wait()
"""
    assert processes.on_a_gpu(code, tmp_path) == "cuda True True"


@pytest.mark.parametrize("design", ["stratified", "sobol"])
def test_designs_are_made_on_the_card(design, mock):
    for d in nrng.from_scipy(stats.norm()), nrng.from_grid([[1, 2], [3, 4]], [(0, 1), (0, 1)]):
        rng().sample(d, (9, 3), design=design, device="cuda")
        counts, drawn = (
            mock.reset_counts(),
            rng().sample(d, (1000, 3), design=design, device="cuda"),
        )
        assert counts.uploaded + counts.downloaded < 4000
        assert same_bits(drawn, rng().sample(d, (1000, 3), design=design))
        for size, dtype in (None, None), (0, None), (70_001, "float32"):
            both = (
                rng().sample(d, size, design=design, dtype=dtype, device=x) for x in ("cuda", "cpu")
            )
            assert same_bits(*both)


@pytest.mark.parametrize(
    ("g", "exact"),
    [
        (lambda x, y: x * x - y, True),
        (lambda p: p[::-1] * 2, True),
        (lambda x, y: (np.sin(x), y), False),
    ],
)
def test_a_transform_runs_on_the_card(g, exact, mock):
    d = nrng.from_grid([[1, 2], [3, 4]], [(0, 1), (0, 1)]).transform(g)
    rng().sample(d, 9, device="cuda")
    counts, drawn = mock.reset_counts(), rng().sample(d, 999, device="cuda")
    assert counts.downloaded < 100
    np.testing.assert_allclose(drawn.get(), rng().sample(d, 999), rtol=0 if exact else 5e-16)


def test_a_transform_that_cannot_be_compiled_or_fails_goes_to_the_host(cupy):
    d = nrng.from_grid([[1]], [(0, 1), (0, 1)])
    odd = d.transform(lambda x, y: stats.norm.cdf(x) + y)
    assert same_bits(rng().sample(odd, 99, device="cuda"), rng().sample(odd, 99))
    with pytest.raises(ValueError, match="g is NaN"):
        rng().sample(d.transform(lambda x, y: np.sqrt(x - 1e-4)), 10**5, device="cuda")
