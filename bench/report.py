"""Results as Markdown tables and as a chart."""

import math
from pathlib import Path
from typing import Any

Rows = list[dict[str, Any]]
MARKERS = {
    "NumPy": "o",
    "SciPy": "D",
    "mkl_random": "s",
    "randompack": "^",
    "PyTorch": "v",
}  # in a chart
DISTRIBUTIONS = "continuous", "counts", "each"  # the suites that `distributions` stands for
WITH_MEAN = {*DISTRIBUTIONS, "programs", "trials", "textbook"}
GRIDS = {"calls", "new_tables", "own_calls", "module"}  # many short rows, shown by their sizes
UNITS = {"ms": 1e6, "µs": 1e3, "ns": 1}  # in nanoseconds


def _figure(x: float) -> str:
    return f"{x:,.0f}" if x >= 100 else f"{x:.3g}"


def ratios(rows: Rows, peer: str) -> dict[str, float]:
    """How many times faster nrng is, in each row that has this peer."""
    return {row["label"]: row["ns"][peer] / row["ns"]["nrng"] for row in rows if peer in row["ns"]}


def geometric_mean(values: dict[str, float]) -> float:
    return math.exp(sum(map(math.log, values.values())) / len(values))


def table(rows: Rows, with_mean: bool = False) -> str:
    """nrng's time, and each peer's as a multiple of it. Below 1, nrng loses."""
    peers = [name for name in dict.fromkeys(n for row in rows for n in row["ns"]) if name != "nrng"]
    columns = [ratios(rows, peer) for peer in peers]
    least = min((row["ns"]["nrng"] for row in rows), default=1)
    unit = next((name for name, ns in UNITS.items() if least >= ns / 2), "ns")
    lines = [["", f"nrng, {unit}", *peers], ["---", *["---:"] * (1 + len(peers))]]
    for row in rows:
        found = (column.get(row["label"]) for column in columns)
        lines.append(
            [
                row["label"],
                _figure(row["ns"]["nrng"] / UNITS[unit]),
                *(f"{_figure(x)}×" if x else "" for x in found),
            ]
        )
    if with_mean and rows:
        lines.append(
            ["**geometric mean**", "", *(f"**{geometric_mean(c):.3g}×**" for c in columns)]
        )
    return markdown(lines)


def markdown(lines: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def grid(rows: Rows) -> str:
    """For labels `method | form | size`: the least ratio to NumPy over the forms."""
    least: dict[str, dict[str, float]] = {}
    for label, ratio in ratios(rows, "NumPy").items():
        method, _, size = (part.strip() for part in label.split("|"))
        cells = least.setdefault(method, {})
        cells[size] = min(ratio, cells.get(size, math.inf))
    sizes = list(dict.fromkeys(size for cells in least.values() for size in cells))
    lines = [["`size`", *sizes], ["---", *["---:"] * len(sizes)]]
    for method, cells in least.items():
        lines.append([method, *(f"{cells[s]:.3g}×" if s in cells else "" for s in sizes)])
    return markdown(lines)


def shown(suite: str, rows: Rows) -> str:
    if not rows:
        return "Nothing to run here."
    return grid(rows) if suite in GRIDS else table(rows, suite in WITH_MEAN)


def save_chart(results: dict[str, Any], path: Path) -> None:
    title = f"One thread, {results['size']:,} samples a call, {results['machine']['cpu']}"
    rows = [row for name in DISTRIBUTIONS for row in results["suites"][name]]
    chart(rows, title).savefig(path, dpi=110)


def chart(rows: Rows, title: str) -> Any:
    """A Matplotlib figure of each row's speed-up over NumPy, and over the strongest peer that it has."""
    from matplotlib.figure import Figure

    columns = {peer: ratios(rows, peer) for peer in MARKERS}
    strongest = {
        row["label"]: min(own, key=row["ns"].__getitem__)
        for row in rows
        if (own := [peer for peer in MARKERS if peer in row["ns"]])
    }
    least = {label: columns[peer][label] for label, peer in strongest.items()}
    labels = sorted(least, key=least.__getitem__, reverse=True)
    figure = Figure(figsize=(11, 4.8), layout="constrained")
    ax = figure.subplots()
    numpy = [columns["NumPy"].get(label, math.nan) for label in labels]
    ax.plot(numpy, "_", color="grey", label=f"NumPy: {geometric_mean(columns['NumPy']):.1f}×")
    for peer, marker in MARKERS.items():
        if places := [i for i, label in enumerate(labels) if strongest[label] == peer]:
            ax.plot(
                places, [least[labels[i]] for i in places], marker, label=f"{peer} is the strongest"
            )
    ax.axhline(1, color="black", lw=1)
    ax.set(
        yscale="log",
        ylabel="nrng's speed ÷ the peer's",
        title=title,
        xlim=(-0.7, len(labels) - 0.3),
    )
    low, high = ax.get_ylim()
    ticks = [tick for tick in (0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200) if low <= tick <= high]
    ax.set_yticks(ticks, [f"{tick}×" for tick in ticks])
    ax.minorticks_off()
    ax.set_xticks(
        range(len(labels)), labels, rotation=55, ha="right", rotation_mode="anchor", size=8
    )
    ax.grid(alpha=0.3)
    ax.legend(
        loc="lower left",
        ncols=2,
        title=f"The strongest: {geometric_mean(least):.1f}× in the geometric mean",
    )
    return figure
