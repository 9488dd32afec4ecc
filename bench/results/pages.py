"""python -m bench.results.pages: write the figures of the README and the manual from the times here.

Each page has its own prose, and marks the places of its tables.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .. import report
from ..report import Rows

RESULTS = Path(__file__).parent
ROOT = RESULTS.parents[1]
PAGES = "README.md", "docs/performance.md", "docs/benchmarks.md"
# Contestants that are other ways to call nrng, or limits of the machine.
NO_PEERS = {
    "nrng", "edition 1", "nrng float64", "nrng discrete", "nrng, all threads", "one thread", "fill",
    "one plain call", "keep and sort", "the faster",
}  # fmt: skip
# For each suite in the summary: the work, and its section in the page of all benchmarks.
HEADLINE = {
    "continuous": ("Large calls of continuous distributions", "continuous-distributions"),
    "counts": ("Large calls of counts, such as `poisson(4)`", "counts"),
    "each": ("Large calls with parameters for each sample", "parameters-for-each-sample"),
    "programs": ("Whole NumPy programs that draw a few numbers at a time", "whole-programs"),
    "textbook": ("Textbook simulations, unchanged", "trials"),
}
SUMMARY = HEADLINE | {
    "calls": ("Small calls with new parameters each time", "small-calls"),
    "libraries": ("SciPy, pandas and others, given the generator", "other-libraries"),
    "vectors": ("Vectors and selection", "vectors-selection-shapes-and-graphs"),
    "matrices": ("One large matrix", "vectors-selection-shapes-and-graphs"),
    "beyond_numpy": ("Copulas, bounds and other samplers that NumPy lacks", "beyond-numpy"),
    "tables": ("Sampling your own distribution", "your-own-distributions"),
    "setup": ("Setting it up", "your-own-distributions"),
    "startup": ("A short script, from start to exit", "start-up"),
}
MARK = re.compile(r"(<!-- bench: ([\w ]+) -->).*?(<!-- end -->)", re.S)


def _peers(row: dict[str, Any]) -> list[str]:
    return [name for name in row["ns"] if name not in NO_PEERS]


def _over_the_strongest(rows: Rows) -> dict[str, float]:
    return {
        row["label"]: min(row["ns"][peer] for peer in _peers(row)) / row["ns"]["nrng"]
        for row in rows
        if _peers(row)
    }


def _mean(ratios: dict[str, float]) -> str:
    return f"{report.geometric_mean(ratios):.3g}×" if ratios else ""


def _headline(results: dict[str, Any]) -> str:
    lines = [["Work, on one core", "Times as fast, in the geometric mean"], ["---", "---"]]
    for name, (work, section) in HEADLINE.items():
        rows = results["suites"][name]
        peers = [
            x for x in ("NumPy", "Numba", "mkl_random", "randompack") if report.ratios(rows, x)
        ]
        shown = (f"{report.geometric_mean(report.ratios(rows, x)):.1f}× {x}" for x in peers)
        lines.append([f"[{work}](docs/benchmarks.md#{section})", ", ".join(shown)])
    return report.markdown(lines)


def _summary(results: dict[str, Any]) -> str:
    lines = [
        ["Work", "NumPy", "The strongest peer", "Rows lost", "The worst row"],
        ["---", "---:", "---:", "---:", "---"],
    ]
    for name, (work, section) in SUMMARY.items():
        least = _over_the_strongest(rows := results["suites"][name])
        worst = min(least, key=least.__getitem__)
        lines.append([
            f"[{work}](benchmarks.md#{section})", _mean(report.ratios(rows, "NumPy")), _mean(least),
            f"{sum(x < 1 for x in least.values())} of {len(least)}",
            f"{least[worst]:.2f}×, {worst.replace(' |', ',')}",
        ])  # fmt: skip
    return report.markdown(lines)


def _instruction_sets(results: dict[str, Any], narrow: dict[str, Any]) -> str:
    peers = "edition 1", "NumPy", "mkl_random"
    lines = [["", "", *peers], ["---", "---", *["---:"] * len(peers)]]
    for name in report.DISTRIBUTIONS:
        for level, run in ("AVX-512", results), ("AVX2", narrow):
            means = (_mean(report.ratios(run["suites"][name], peer)) for peer in peers)
            lines.append([HEADLINE[name][0], level, *means])
    return report.markdown(lines)


def _machine(results: dict[str, Any]) -> str:
    facts = dict(results["machine"])
    cpu, threads, _ = (facts.pop(name) for name in ("cpu", "threads", "gpu"))
    versions = ", ".join(f"{name} {version}" for name, version in facts.items())
    return f"The CPU is {cpu}, with {threads} cores. The versions are {versions}."


def _read(name: str) -> dict[str, Any]:
    return json.loads((RESULTS / f"{name}.json").read_text("utf-8"))


def files() -> Iterator[tuple[str, str]]:
    """The path and the text of each page."""
    results = _read("all")
    parts = {name: report.shown(name, rows) for name, rows in results["suites"].items()} | {
        "headline": _headline(results),
        "summary": _summary(results),
        "machine": _machine(results),
        "instruction sets": _instruction_sets(results, _read("avx2")),
    }
    for page in PAGES:
        text = (ROOT / page).read_text("utf-8")
        yield page, MARK.sub(lambda m: f"{m[1]}\n\n{parts[m[2]]}\n\n{m[3]}", text)


if __name__ == "__main__":
    for path, text in files():
        (ROOT / path).write_text(text, "utf-8")
    report.save_chart(_read("all"), ROOT / "docs/benchmark.png")
