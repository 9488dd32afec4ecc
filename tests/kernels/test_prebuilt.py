"""The kernels that come with a wheel: when they are run, and when they must not be."""

import os
import platform
import shutil
import subprocess
import sys
import zipfile

import pytest

from nrng_kernels import sources
from nrng_kernels.cpu import jit

from ..support import processes

PREBUILD = """import nrng
from nrng_kernels.cpu import jit
jit.is_prebuilding = True
rng = nrng.default_rng(1)
rng.exponential(), rng.exponential([1.0]), rng.rayleigh()"""
DRAW = "import nrng; rng = nrng.default_rng(1); print({})".format
ONE = DRAW("rng.exponential()")
pytestmark = pytest.mark.xdist_group("prebuilt")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prebuilt")
    lowest = {"NUMBA_CPU_NAME": "x86-64-v3"} if jit.target().name in jit.LEVELS else {}
    processes.run(PREBUILD, NRNG_CACHE_DIR=folder, **lowest)
    return folder / "kernels"


@pytest.fixture
def package(built, tmp_path):
    """A copy of the kernel package, with prebuilt kernels."""
    shutil.copytree(sources.ROOT, copy := tmp_path / "nrng_kernels", ignore=lambda *_: ["prebuilt"])
    shutil.copytree(built, copy / "prebuilt")
    return copy


def run(package, code, **variables):
    """What the code prints, and the names of what it had to compile."""
    cache = package.parent / "cache"
    before = set(cache.glob("*/*"))
    process = processes.start("-c", code, cwd=package.parent, NRNG_CACHE_DIR=cache, **variables)
    printed = processes.finish(process)
    return printed, sorted(x.name.rpartition("-")[0] for x in set(cache.glob("*/*")) - before)


def test_a_first_call_compiles_nothing_whatever_llvmlite_built_it(package):
    assert run(package, "import llvmlite; llvmlite.__version__ = 'other'; " + ONE) == (
        processes.run(ONE),
        [],
    )


@pytest.mark.parametrize("parameter", ["2.0", "[1.0, 2.0] * 250"])
def test_scalar_code_serves_until_the_work_is_worth_a_vector_kernel(package, parameter):
    few, many = (
        DRAW(f"sum(rng.exponential({parameter}, 500) for _ in range({n})).tolist()")
        for n in (2, 2000)
    )
    assert run(package, few) == (processes.run(few), [])
    printed, (tuned,) = run(package, many)
    assert (
        printed == processes.run(many)
        and tuned.startswith("exponential")
        and not tuned.endswith("-x1")
    )


@pytest.mark.parametrize("fault", ["stale", "damaged", "another kernel"])
def test_a_wrong_object_is_never_run(package, fault):
    (own,), (other,) = (
        package.glob(f"prebuilt/{x}_float64_s-x1-*") for x in ("exponential", "rayleigh")
    )
    if fault == "stale":
        with (package / "specs/exponential.py").open("a") as file:
            file.write("EDITED = 1\n")
    else:
        content = bytearray(own.read_bytes())
        content[len(content) // 2] ^= 1
        own.write_bytes(content if fault == "damaged" else other.read_bytes())
    compiled = ["exponential_float64_s-x1", "exponential_float64_s-x8"]  # as with nothing prebuilt
    assert run(package, ONE) == (processes.run(ONE), compiled)


@pytest.mark.skipif(platform.machine() != "x86_64", reason="arm64 has one level")
def test_an_older_cpu_runs_none(package):
    printed, compiled = run(package, ONE, NUMBA_CPU_NAME="generic")
    assert printed == processes.run(ONE)
    assert {name.partition("-")[0] for name in compiled} == {
        "entries", "entry.draw", "entry.seed", "exponential_float64_s",
    }  # fmt: skip
    assert "exponential_float64_s-x1" in compiled


def test_entries_for_another_layout_of_objects_are_not_run(package):
    _, compiled = run(
        package, "from nrng_kernels.entries import entry; entry.LABEL = 'other'; " + ONE
    )
    assert compiled == ["entries-other", "entry.draw-other", "entry.seed-other"]


@pytest.mark.skipif(jit.target().name not in jit.LEVELS, reason="it needs AVX2")
def test_a_cache_serves_another_model_of_its_level(tmp_path):
    processes.run(ONE, NRNG_CACHE_DIR=tmp_path)
    other = {
        "NUMBA_CPU_NAME": "another-model",
        "NUMBA_CPU_FEATURES": jit.processor()[1] + ",-sse4a",
    }
    without_a_compiler = "from nrng_kernels.cpu import jit; jit.optimised = None; " + ONE
    assert processes.run(without_a_compiler, NRNG_CACHE_DIR=tmp_path, **other) == processes.run(ONE)


def test_import_leaves_out_what_most_programs_never_use():
    code = "import sys, nrng; nrng.default_rng().normal(size=9); print(*sys.modules)"
    unused = (
        "nrng._distributions.fitting",
        "nrng._inspect",
        "nrng_kernels.trials",
        "nrng_kernels.cuda.launch",
    )
    assert not [name for name in processes.run(code).split() if name.startswith(unused)]


@pytest.mark.long
@pytest.mark.parametrize("seconds", ["0", "inf", "a broken build"])
def test_a_wheel_gives_the_known_answers(seconds, tmp_path):
    """pip downloads the build's requirements."""
    environment = os.environ | {"NRNG_PREBUILD_SECONDS": seconds}
    pip = [sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", tmp_path, processes.ROOT]
    subprocess.run(pip, env=environment, check=True)
    zipfile.ZipFile(*tmp_path.glob("*.whl")).extractall(tmp_path)
    assert (len(list(tmp_path.glob("nrng_kernels/prebuilt/*"))) > 400) == (seconds == "inf")
    wanted = ".*" if seconds == "inf" else "rng.normal"
    code = f"""import re; from nrng._cli.known import *
wanted = [x for x in answers() if re.match({wanted!r}, x.call)]
usual = [x for x in wanted if re.search("size=N, dtype='[a-z]+64", x.call)]
print(len(usual) > 3, [x.call for x in usual if "cycle" not in x.call and evaluate(x.call) != x.digest])"""
    assert run(tmp_path / "nrng_kernels", code)[0] == "True []"
