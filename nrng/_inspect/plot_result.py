"""The picture of a simulation: the outcomes' histogram, or else the means with their errors."""

import math
from typing import Any

import numpy as np

from .._simulation.buckets import Buckets
from .._simulation.result import Result

MOST_PANELS = 4  # more components are taken for a path, and drawn as bands
MOST_PANELS_OF_A_SWEEP, MOST_MARKERS, MOST_IN_A_LEGEND = 6, 30, 8
MARKED = (0.01, 0.5, 0.99)  # the quantiles that a histogram shows
BANDS = (0.05, 0.25)  # each goes from this quantile to its opposite
PREVIEW = np.linspace(0, 1, 20_001)  # quantiles that decide the bins


def _panels_of_a_sweep(result: Result) -> int:
    width = math.prod(result._layout.outcome)
    if sum(length > 1 for length in result._layout.cells) > 2 or width > MOST_PANELS_OF_A_SWEEP:
        raise ValueError(
            f"samples must be a sweep of one or two parameters, with at most {MOST_PANELS_OF_A_SWEEP} "
            "components; to_frame() gives any other as a table"
        )
    return width


def _curve(ax: Any, labels: list[Any], values: Any, **style: Any) -> None:
    """`values` are the means and the ends of their intervals."""
    if all(type(x) in (int, float) for x in labels):
        order = np.argsort(labels)
        x, (mean, low, high) = np.take(labels, order), values[:, order]
        (line,) = ax.plot(x, mean, marker="." if len(x) <= MOST_MARKERS else None, **style)
        ax.fill_between(x, low, high, color=line.get_color(), alpha=0.25, lw=0)
    else:
        ax.errorbar(
            range(len(labels)), values[0], abs(values[1:] - values[0]), fmt="o", capsize=3, **style
        )
        ax.set_xticks(range(len(labels)), map(str, labels))


def _sweep(result: Result, axes: Any) -> None:
    """The longest parameter runs along each panel, and the other has a curve for each value."""
    from matplotlib import colormaps

    over, layout = list(result.over.items()), result._layout
    order = sorted(range(len(over)), key=lambda j: -len(over[j][1]))
    (name, labels), (other, levels), *_ = *(over[j] for j in order), ("", [None])
    values = np.reshape([result.mean, *result.interval()], (3, *layout.cells, -1))
    values = values.transpose(0, *np.add(order, 1), -1).reshape(3, len(labels), len(levels), -1)
    for j, (ax, component) in enumerate(zip(axes, layout.components())):
        for k, level in enumerate(levels):
            is_listed = k % -(-len(levels) // MOST_IN_A_LEGEND) == 0
            words = f"{level:.4g}" if isinstance(level, float) else str(level)
            colour = colormaps["viridis"](0.85 * k / max(len(levels) - 1, 1))
            _curve(ax, labels, values[:, :, k, j], color=colour, label=words if is_listed else None)
        ax.set(
            xlabel=name, ylabel=f"{component if layout.outcome else 'mean'}, with its 95% interval"
        )
        if len(levels) > 1:
            ax.legend(frameon=False, fontsize="small", title=other, title_fontsize="small")


def panels(result: Result) -> int:
    """How many axes a result needs."""
    width = np.size(result.mean)
    if result.over:
        return _panels_of_a_sweep(result)
    return width if result.has_quantiles and width <= MOST_PANELS else 1


def _histogram(ax: Any, buckets: Buckets, edges_for: Any) -> None:
    preview = buckets.quantile(PREVIEW)
    edges = edges_for(
        preview, bool((preview == np.round(preview)).all() and abs(preview).max() < 2**50)
    )
    total = buckets.total
    ax.stairs(buckets.histogram(edges) / total / np.diff(edges), edges, fill=True, alpha=0.7)
    for share, style in zip(MARKED, (":", "-", "--")):
        x = float(buckets.quantile(share))
        ax.axvline(x, color="C1", lw=1, ls=style, label=f"{share:.0%}: {x:.3g}")
    ax.set(xlabel="outcome", ylabel="density")
    ax.legend(frameon=False, fontsize="small", title="quantiles", title_fontsize="small")


def _path(ax: Any, result: Result) -> None:
    place, mean = np.arange(np.size(result.mean)), np.ravel(result.mean)
    if result.has_quantiles:
        for share in BANDS:
            low, high = result.quantile([share, 1 - share]).reshape(2, -1)
            label = f"{share:.0%} to {1 - share:.0%}"
            ax.fill_between(place, low, high, color="C0", alpha=0.15 + share, lw=0, label=label)
        ax.plot(place, mean, color="C1", label="mean")
    else:
        ax.errorbar(
            place, mean, 2 * np.ravel(result.stderr), fmt=".", label="mean ± 2 standard errors"
        )
    ax.xaxis.get_major_locator().set_params(integer=True)
    ax.set(xlabel="component", ylabel="outcome")
    ax.legend(frameon=False, fontsize="small")


def draw(result: Result, axes: Any, edges_for: Any) -> None:
    """`edges_for(preview, whole)` chooses a histogram's edges."""
    if result.over:
        _sweep(result, axes)
    elif result.has_quantiles and np.size(result.mean) <= MOST_PANELS:
        for ax, buckets in zip(axes, result._buckets()):
            _histogram(ax, buckets, edges_for)
    else:
        _path(axes[0], result)
