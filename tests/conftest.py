import functools
import gc
import importlib.util
import os
import shutil
import tempfile

import pytest
from hypothesis import HealthCheck, settings

from nrng_kernels.cuda import devices

from .support import mock_gpu
from .support.audit import has_an_assembler

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("NRNG_TEST_EXAMPLES", 30)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
IS_MOCKED = mock_gpu.is_needed() and mock_gpu.is_possible()
# Compiling makes millions of short-lived objects. At Python's default of 700 allocations between
# collections, collecting them takes an eighth of the suite's time.
ALLOCATIONS_BETWEEN_COLLECTIONS = 200_000
gc.set_threshold(ALLOCATIONS_BETWEEN_COLLECTIONS)


def pytest_configure(config):
    """Each run starts from an empty kernel cache, unless NRNG_TEST_CACHE names one to keep."""
    if not hasattr(config, "workerinput"):
        # The workers fill every core, so further threads of the linear algebra would only spin.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        kept = os.environ.get("NRNG_TEST_CACHE")
        os.environ["NRNG_CACHE_DIR"] = kept or tempfile.mkdtemp(prefix="nrng-tests-")
        if not kept:
            config.add_cleanup(functools.partial(shutil.rmtree, os.environ["NRNG_CACHE_DIR"]))
    if IS_MOCKED:
        mock_gpu.install().cards = []  # until a test asks for them, so that "auto" means the CPU


def pytest_collection_modifyitems(config, items):
    if not devices.present().numbers:
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("gpu")])
        items[:] = [item for item in items if not item.get_closest_marker("gpu")]
    present = {
        "numba_cuda": importlib.util.find_spec("numba_cuda"),
        "toolchain": has_an_assembler(),
    }
    for marker in (marker for marker, is_present in present.items() if not is_present):
        for item in (item for item in items if item.get_closest_marker(marker)):
            item.add_marker(pytest.mark.skip(f"{marker} is not installed"))


@pytest.fixture
def cupy():
    """The real CuPy, on a card if there is one and else on the mock's two."""
    if not IS_MOCKED:
        if not (cards := devices.present()).numbers:
            pytest.skip(cards.absence)
        yield devices.cupy()
        return
    with mock_gpu.plugged_in() as module:
        yield module


@pytest.fixture
def mock(cupy):
    """The mock's machine, for tests that count its launches, need two cards or make it fail."""
    if not IS_MOCKED:
        pytest.skip("this needs the mock GPU, and there is a real driver")
    mock_gpu.machine.reset_counts()
    return mock_gpu.machine


@pytest.fixture
def from_route(monkeypatch):
    """A function after whose call no trial takes a quicker route than the one that it names."""

    def start(route):
        if route != "vector":
            monkeypatch.setattr("nrng._trials.routing._in_lanes", lambda *given: "a test says so")
        if route == "python":
            monkeypatch.setattr("nrng._trials.routing._as_scalar_code", lambda *given: False)

    return start
