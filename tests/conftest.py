import functools
import os
import shutil
import sys
import tempfile

import pytest
from hypothesis import HealthCheck, settings

from nrng_kernels.cuda import devices, toolchain

from .support import standin as standin_module

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("NRNG_TEST_EXAMPLES", 60)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_configure(config):
    """Each run starts from an empty kernel cache, unless NRNG_TEST_CACHE names one to keep."""
    if not hasattr(config, "workerinput"):
        kept = os.environ.get("NRNG_TEST_CACHE")
        os.environ["NRNG_CACHE_DIR"] = kept or tempfile.mkdtemp(prefix="nrng-tests-")
        if not kept:
            config.add_cleanup(functools.partial(shutil.rmtree, os.environ["NRNG_CACHE_DIR"]))


def pytest_collection_modifyitems(config, items):
    if not devices.present().numbers:
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("gpu")])
        items[:] = [item for item in items if not item.get_closest_marker("gpu")]


@pytest.fixture
def standin(monkeypatch):
    """The stand-in for CuPy, with two cards."""
    monkeypatch.setitem(sys.modules, "cupy", standin_module.cupy)
    monkeypatch.setattr(toolchain, "assemble", standin_module.recording(toolchain.assemble))
    vars(standin_module.log).update(device=0, downloaded=0, uploaded=0, launches=[])
    return standin_module.cupy


@pytest.fixture(params=["stand-in", pytest.param("real", marks=pytest.mark.gpu)])
def cupy(request):
    """The stand-in, and real CuPy too where there is a card."""
    return request.getfixturevalue("standin") if request.param == "stand-in" else devices.cupy()
