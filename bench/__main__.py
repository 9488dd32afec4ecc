"""python -m bench [SUITE ...]: time nrng beside its peers, and print the ratios."""

import argparse
import importlib.metadata
import json
import os
import re
from pathlib import Path
from typing import Any

for _library in "OMP", "MKL", "OPENBLAS":  # one thread for the peers too; set before they load
    os.environ.setdefault(f"{_library}_NUM_THREADS", "1")

from nrng_kernels.cpu import jit, threads  # noqa: E402

from . import (  # noqa: E402
    catalogue,
    growth,
    libraries,
    objects,
    own,
    peers,
    programs,
    report,
    requested,
    simulation,
    small_calls,
    startup,
    trials,
)
from .report import DISTRIBUTIONS, GRIDS  # noqa: E402
from .textbook import studies  # noqa: E402
from .textbook import suite as textbook  # noqa: E402
from .timing import best_of, measure  # noqa: E402

SUITES = {
    suite.__name__: suite
    for suite in (
        catalogue.continuous, catalogue.counts, catalogue.each, objects.matrices,
        catalogue.float32, catalogue.methods, catalogue.alternatives, objects.vectors,
        objects.shapes, objects.graphs, own.tables, own.setup, simulation.streams,
        trials.trials, textbook.textbook, textbook.as_python, studies.studies,
        small_calls.calls, small_calls.new_tables, small_calls.own_calls,
        small_calls.generators, programs.programs, programs.programs_with_tables,
        libraries.libraries, libraries.module, growth.sizes, growth.huge, startup.startup,
        requested.beyond_numpy, growth.growth, catalogue.gpu,
    )
}  # fmt: skip
GRID_SHARE = 0.03  # of --seconds, for each row of a grid
PACKAGES = (
    "nrng",
    "numpy",
    "scipy",
    "numba",
    "mkl_random",
    "randompack",
    "torch",
    "networkx",
    "jax",
    "statsmodels",
)


def machine() -> dict[str, Any]:
    found = {p: d.version for p in PACKAGES for d in importlib.metadata.distributions(name=p)}
    return {
        "cpu": f"{jit.processor()[0]} at {jit.target().name}",
        "threads": threads.available(),
        "gpu": bool(peers.gpu()),
    } | found


def _write(results: dict[str, Any], path: Path) -> None:
    """With a row on each line. The file keeps its other suites if they are from this machine and size."""
    earlier = json.loads(path.read_text("utf-8")) if path.exists() else {}
    is_alike = all(earlier.get(name) == results[name] for name in ("machine", "size"))
    suites = (earlier["suites"] if is_alike else {}) | results["suites"]
    for times in (row["ns"] for rows in suites.values() for row in rows):
        times.update({name: float(f"{x:.4g}") for name, x in times.items()})
    text = json.dumps(results | {"suites": suites}, ensure_ascii=False)
    path.write_text(text.replace('{"label"', '\n{"label"') + "\n", "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument(
        "suites",
        nargs="*",
        metavar="SUITE",
        help=f"of distributions, {', '.join(SUITES)}; all by default",
    )
    parser.add_argument("-k", default="", metavar="PATTERN", help="only the rows that match")
    parser.add_argument("--size", type=int, default=2**20, help="samples a call (2^20)")
    parser.add_argument("--seconds", type=float, default=1.0, help="of timing for each row (1)")
    parser.add_argument(
        "--passes", type=int, default=3, help="over all the suites, which share those seconds (3)"
    )
    parser.add_argument("--json", type=Path, help="write the times here, or add them")
    parser.add_argument(
        "--chart", type=Path, help="draw the distributions suite here, as .png or .svg"
    )
    options = parser.parse_args()
    names = [
        n
        for name in options.suites or SUITES
        for n in (DISTRIBUTIONS if name == "distributions" else [name])
    ]
    if options.passes < 1:
        parser.error(f"--passes must be at least 1, got {options.passes}")
    if unknown := set(names) - set(SUITES):
        parser.error(f"SUITE must be one of {', '.join(SUITES)}; got {', '.join(unknown)}")
    if options.size < 2**12:
        parser.error(f"--size must be at least 4096, got {options.size}")
    if options.chart and not set(DISTRIBUTIONS) <= set(names):
        parser.error("--chart needs the distributions suite")
    results: dict[str, Any] = {"machine": machine(), "size": options.size, "suites": {}}
    print(", ".join(f"{name} {value}" for name, value in results["machine"].items()))
    passes: dict[str, list[Any]] = {name: [] for name in names}
    for name in names * options.passes:
        wanted = (row for row in SUITES[name](options.size) if re.search(options.k, row.label))
        seconds = options.seconds / options.passes * (GRID_SHARE if name in GRIDS else 1)
        passes[name].append([measure(row, seconds) for row in wanted])
    for name in names:
        results["suites"][name] = rows = [best_of(times) for times in zip(*passes[name])]
        for times in (row["ns"] for row in rows if name == "textbook"):
            times["the faster"] = min(x for peer, x in times.items() if peer != "nrng")
        print(f"\n### {name}\n\n{SUITES[name].__doc__}\n\n{report.shown(name, rows)}", flush=True)
    if options.json:
        _write(results, options.json)
    if options.chart:
        report.save_chart(results, options.chart)


main()
