"""The examples in the README, the docs and the notebooks run, and so do the benchmarks."""

import importlib.util
import json
import re

import nbformat
import pytest
from nbclient import NotebookClient

import nrng
from bench import catalogue, peers, timing
from bench.results import pages
from nrng._generator.generator import sampler_names

from .support import processes
from .support.processes import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))
ON_A_GPU = "# needs a GPU"


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", [p for p in PAGES if examples(p)], ids=lambda page: page.name)
def test_a_pages_examples_run_as_one_script(page, tmp_path):
    script = "\n".join(code for code in examples(page) if ON_A_GPU not in code)
    (tmp_path / "example.py").write_text(script, "utf-8")
    processes.finish(processes.start("example.py", cwd=tmp_path, MPLBACKEND="agg"))


def test_examples_for_a_gpu(cupy):
    blocks = [code for page in PAGES for code in examples(page) if ON_A_GPU in code]
    assert blocks
    for code in blocks:
        if "from numba import cuda" not in code or importlib.util.find_spec("numba_cuda"):
            exec(code, {"nrng": nrng})


def test_links_lead_somewhere_and_every_sampler_is_listed():
    for page in PAGES:
        prose = re.sub(r"(?s)```.*?```", "", page.read_text("utf-8"))
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", prose):
            assert (page.parent / target).exists(), (page.name, target)
    listed = (ROOT / "docs/samplers.md").read_text("utf-8")
    assert not [name for name in sampler_names() if f"`{name}" not in listed]


def test_the_figures_are_those_that_were_measured():
    for path, text in pages.files():
        assert text == (ROOT / path).read_text("utf-8"), "run python -m bench.results.pages"


def test_the_tests_that_the_pages_name_exist():
    named = {
        name for page in PAGES for name in re.findall(r"`(test_\w+)`", page.read_text("utf-8"))
    }
    source = "".join(path.read_text("utf-8") for path in ROOT.glob("tests/**/test_*.py"))
    assert named and not named - set(re.findall(r"def (test_\w+)", source))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_at_reduced_size(path, monkeypatch):
    def figures(notebook):
        outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
        return sum("image/png" in output.get("data", {}) for output in outputs)

    monkeypatch.setenv("NRNG_NOTEBOOK_QUICK", "1")
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(path, 4)
    stored = figures(notebook)
    NotebookClient(notebook, resources={"metadata": {"path": path.parent}}).execute()
    assert figures(notebook) == stored > 0


def test_the_benchmark_writes_its_table_json_and_chart(tmp_path):
    command = (
        "-m bench distributions float32 tables -k ^(normal|discrete,.6) --size 4096 --seconds 0"
    )
    files = "--json", tmp_path / "times.json", "--chart", tmp_path / "chart.png"
    assert "geometric mean" in processes.finish(processes.start(*command.split(), *files))
    row = json.loads(files[1].read_text("utf-8"))["suites"]["continuous"][0]
    assert row["ns"]["nrng"] > 0 < row["ns"]["NumPy"] and files[3].read_bytes()[1:4] == b"PNG"


def test_the_benchmarks_gpu_rows_run(cupy, monkeypatch):
    monkeypatch.setattr(peers, "gpu", lambda: cupy)
    rows = [row for row in catalogue.gpu(8) if row.label.startswith("normal")]
    timed = [set(timing.measure(row, 0)["ns"]) for row in rows]
    assert len(timed) == 4 and all("nrng" in names for names in timed)
    assert {"CuPy XORWOW", "CuPy Philox"} <= timed[0] & timed[1]
