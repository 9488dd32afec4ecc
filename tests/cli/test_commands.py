import io
import re
import signal
import sys
import time
import tracemalloc

import numpy as np
import pytest

import nrng
from nrng._cli import main, sample
from nrng_kernels.batch import signature
from nrng_kernels.cpu import jit, kernel
from nrng_kernels.declared import METHODS
from nrng_kernels.specs import catalogue

from ..support import processes
from ..support.harness import same_bits
from ..support.sweep import long_unless


@pytest.fixture
def nrng_command(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sample, "CHUNK", 1001)
    monkeypatch.setattr(signal, "signal", lambda *arguments: None)

    def run(line, status=0):
        assert main(line.split()) == status
        return "".join(capsys.readouterr())

    return run


def test_summary(nrng_command):
    text, x = (
        nrng_command("sample normal --loc -1e1 -n 1e4 --seed 1"),
        nrng.default_rng(1).normal(-10, size=10**4),
    )
    assert f"mean {x.mean():.6g}  std {x.std():.6g}  min {x.min():.6g}  max {x.max():.6g}" in text
    assert "10,000 samples" in text and "million samples/s" in text
    assert re.search(r"first: \[ ?-?\d", text) and "s to compile or load" in text


def test_a_wrong_option_gets_the_samplers_own_help(capsys):
    with pytest.raises(SystemExit):
        main(["sample", "gamma", "--shape", "2", "--rate", "3"])
    text = capsys.readouterr().err
    assert "--scale" in text and "nrng sample gamma: error: unrecognized arguments: --rate" in text


def test_compile_says_what_it_will_cost_and_shares_the_work(tmp_path):
    command = "-m nrng compile rayleigh -j 2".split()
    text = processes.finish(processes.start(*command, NRNG_CACHE_DIR=tmp_path))
    count = int(re.match(r"(\d+) to compile, in 2 processes: about \d+ s and [\d.]+ MB", text)[1])
    assert f"{count}/{count}" in text and len(list(tmp_path.glob("*/rayleigh*"))) == 8


@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_every_output_holds_the_librarys_values(nrng_command, dtype):
    line = f"sample gamma --shape 2.5 -n 5e3 --seed 1 --dtype {dtype} -o "
    expected = nrng.default_rng(1).gamma(2.5, size=5000, dtype=dtype)
    nrng_command(line + "x.npy"), nrng_command(line + "x.csv")
    assert same_bits(np.load("x.npy"), expected) and same_bits(np.loadtxt("x.csv", dtype), expected)
    assert same_bits(np.loadtxt(io.StringIO(nrng_command(line + "-")), dtype), expected)


def test_lists_give_columns_and_a_gpu_the_same_file(nrng_command, cupy):
    nrng_command("sample integers --low 5,500 --endpoint -n 700 --seed 1 --device cuda -o x.csv")
    expected = nrng.default_rng(1).integers([5, 500], size=(700, 2), endpoint=True)
    assert same_bits(np.loadtxt("x.csv", int, delimiter=","), expected)


def test_memory_is_bounded(nrng_command):
    nrng_command("sample normal -n 1")
    tracemalloc.start()
    nrng_command("sample normal -n 1e6 -o x.npy")
    peak, _ = tracemalloc.get_traced_memory()[1], tracemalloc.stop()
    assert peak < 4e6 < np.load("x.npy").nbytes


def test_progress_shows_only_on_a_terminal(nrng_command, monkeypatch):
    assert "%|" not in nrng_command("sample normal -n 1e4")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "%|" in nrng_command("sample normal -n 1e4")


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("sample gamma --shape -1 -o x.npy", 2, "shape must be >= 0"),
        ("sample gamma --shape two -o x.npy", 2, "shape must hold real numbers"),
        ("sample normal -o x.txt", 2, ".npy or .csv"),
        ("sample normal -o nowhere/x.npy", 2, "does not exist"),
        ("sample normal -n 1e17 -o x.npy", 1, "are free"),
        ("compile nope", 2, "NAME"),
        pytest.param("compile normal --arch sm_10 -o out", 2, "arch", marks=pytest.mark.toolchain),
    ],
)
def test_errors_leave_files_alone(nrng_command, line, status, message, tmp_path):
    (tmp_path / "x.npy").write_text("precious")
    assert message in nrng_command(line, status)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX signals")
def test_termination_in_mid_run_leaves_the_old_file(tmp_path):
    (tmp_path / "x.csv").write_text("precious")
    process = processes.start(*"-m nrng sample normal -n 1e8 -o x.csv".split(), cwd=tmp_path)
    while process.poll() is None and not any(p.stat().st_size for p in tmp_path.glob(".*")):
        time.sleep(0.01)
    process.terminate()
    process.communicate()
    assert process.returncode == 143
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


def test_info(nrng_command, mock):
    text = nrng_command("info")
    assert all(word in text for word in (np.__version__, "threads", "cache", "cuda:1", "sm_120"))


@pytest.mark.toolchain
def test_compile_writes_ptx_and_cubins(nrng_command, tmp_path):
    assert "0 bytes spill" in nrng_command("compile exponential --arch sm_80 -o out")
    assert ".target sm_80" in (tmp_path / "out/exponential_float32_a.sm_80.ptx").read_text()
    assert [path.read_bytes()[:4] for path in tmp_path.glob("out/*.cubin")] == [b"\x7fELF"] * 4


def test_compile_fills_the_cache(tmp_path):
    processes.finish(
        processes.start(*"-m nrng compile exponential".split(), NRNG_CACHE_DIR=tmp_path)
    )
    code = "import nrng, nrng_kernels.cpu.jit as j; j.optimised = None; "
    code += "draw = nrng.default_rng().exponential; "
    code += "print([draw(x, n).size for x in (1, [1]) for n in (1, 9, 999)])"
    assert processes.run(code, NRNG_CACHE_DIR=tmp_path) == str([1, 9, 999] * 2)


def test_both_commands_take_an_edition(nrng_command, tmp_path):
    nrng_command("sample geometric --p 0.3 -n 5e3 --seed 1 --edition 2 -o x.npy")
    assert same_bits(np.load("x.npy"), nrng.default_rng(1, edition=2).geometric(0.3, 5000))
    command = "-m nrng compile exponential --edition 2".split()
    processes.finish(processes.start(*command, NRNG_CACHE_DIR=tmp_path))
    code = "import nrng, nrng_kernels.cpu.jit as j; j.optimised = None; "
    code += "print([nrng.default_rng(edition=2).exponential(1, n).size for n in (1, 9, 999)])"
    assert processes.run(code, NRNG_CACHE_DIR=tmp_path) == str([1, 9, 999])


def test_compile_makes_a_samplers_own_code_and_no_other(tmp_path):
    command = "-m nrng compile barabasi_albert_graph".split()
    processes.finish(processes.start(*command, NRNG_CACHE_DIR=tmp_path))
    stored = sorted(path.name.partition("-")[0] for path in tmp_path.glob("*/*"))
    assert stored == ["entry.seed", "grown_graphs.attach"]
    code = "import nrng, nrng_kernels.cpu.jit as j; j.optimised = None; "
    code += "print(len(nrng.default_rng().barabasi_albert_graph(9, 2)))"
    assert processes.run(code, NRNG_CACHE_DIR=tmp_path) == "14"


@pytest.mark.parametrize(
    "line",
    [
        "sphere --dim 3",
        "unitary --n 2",
        "choice --a 5,7 --p .2,.8",
        "multivariate_normal --mean 0,0 --cov [[1,0],[0,1]]",
        "bernoulli --p .5 --dtype bool",
    ],
)
def test_other_kinds_of_sample(nrng_command, line):
    assert "mean" in nrng_command(f"sample {line} -n 2000")
    assert len(nrng_command(f"sample {line} -n 2000 -o -").splitlines()) == 2000


def test_sampling_without_replacement_is_not_cut_into_chunks(nrng_command):
    assert "replace" in nrng_command("sample choice --a 5000 --replace false -n 2000 -o -", 2)


def test_selftest_checks_every_device_and_names_what_differs(nrng_command, mock, monkeypatch):
    text = nrng_command("selftest standard_exponential")
    assert all(f"{device}: 8 of 8" in text for device in ("cpu", "cuda:0", "cuda:1"))
    assert {launch.card for launch in mock.counts.launches} == {0, 1}
    monkeypatch.setattr(nrng._cli.known, "SEED", 1)
    assert "FAILED rng.standard_exp" in nrng_command(
        "selftest standard_exponential --device cpu", 1
    )
    assert "NAME" in nrng_command("selftest nope", 2)


def test_bench_times_the_cpu_and_a_card(nrng_command, cupy):
    on_cpu, on_card = nrng_command("bench -n 2000 --seconds 0").split("\ncuda:0:")
    assert f"nrng {nrng.__version__}" in on_cpu and "driver" in on_cpu
    assert len(re.findall(r"\d +[\d,]+ +[\d.]+x$", on_cpu, re.M)) == 8 and "NumPy" in on_cpu
    assert len(re.findall(r"\d%$", on_card, re.M)) == 8 and "GB/s" in on_card and "a + a" in on_card
    assert "all rows have the CPU's bits" in on_card
    assert "GB/s" not in nrng_command("bench -n 9 --seconds 0 --device cpu")
    assert "--count" in nrng_command("bench -n 0", 2)


EVERY_SPEC = {spec.name: spec for method in METHODS.values() for spec in method.specs} | catalogue()


@pytest.mark.parametrize(
    "name",
    [  # The suite's tests of each sampler of single numbers already give it arrays.
        pytest.param(name, marks=long_unless(name not in METHODS or spec.width != 1))
        for name, spec in EVERY_SPEC.items()
    ],
)
def test_compile_lists_only_kernels_that_can_exist(name):
    """The last variant has every array that any has, and a spec that cannot take one fails to trace."""
    *_, variant = EVERY_SPEC[name].variants()
    assert "ret void" in str(jit.as_kernel(signature(variant), kernel.body(variant, 8)))


SIGNAL_IN_A_FINALISER = """import signal, sys, time
from nrng import _cli

class Finalised:
    def __del__(self):
        signal.raise_signal(signal.{})

def run(options):
    Finalised()
    for _ in range(1000):
        time.sleep(0.01)
    return 0

signal.signal(signal.SIGINT, signal.default_int_handler)
_cli.info.run = run
try:
    print(_cli.main(["info"]))
except SystemExit as error:
    print(error.code)"""


@pytest.mark.parametrize(("name", "status"), [("SIGTERM", "143"), ("SIGINT", "130")])
def test_a_signal_that_arrives_in_a_finaliser_still_ends_the_command(name, status):
    assert processes.run(SIGNAL_IN_A_FINALISER.format(name)) == status
