"""The picture of a simulation: the outcomes' histogram, or else the means with their errors."""

from typing import Any

import numpy as np

from .._simulation.buckets import Buckets
from .._simulation.result import Result

MOST_PANELS = 4  # more components are taken for a path, and drawn as bands
MARKED = (0.01, 0.5, 0.99)  # the quantiles that a histogram shows
BANDS = (0.05, 0.25)  # each goes from this quantile to its opposite
PREVIEW = np.linspace(0, 1, 20_001)  # quantiles that decide the bins


def panels(result: Result) -> int:
    """How many axes a result needs."""
    width = np.size(result.mean)
    return width if result.has_quantiles and width <= MOST_PANELS else 1


def _histogram(ax: Any, buckets: Buckets, edges_for: Any) -> None:
    preview = buckets.quantile(PREVIEW)
    edges = edges_for(
        preview, bool((preview == np.round(preview)).all() and abs(preview).max() < 2**50)
    )
    total = buckets.counts.sum() + buckets.zeros
    ax.stairs(buckets.histogram(edges) / total / np.diff(edges), edges, fill=True, alpha=0.7)
    for share, style in zip(MARKED, (":", "-", "--")):
        x = float(buckets.quantile(share))
        ax.axvline(x, color="C1", lw=1, ls=style, label=f"{share:.0%}: {x:.3g}")
    ax.set(xlabel="outcome", ylabel="density")
    ax.legend(frameon=False, fontsize="small", title="quantiles", title_fontsize="small")


def _path(ax: Any, result: Result) -> None:
    place = np.arange(np.size(result.mean))
    if result.has_quantiles:
        for share in BANDS:
            low, high = result.quantile([share, 1 - share])
            label = f"{share:.0%} to {1 - share:.0%}"
            ax.fill_between(place, low, high, color="C0", alpha=0.15 + share, lw=0, label=label)
        ax.plot(place, result.mean, color="C1", label="mean")
    else:
        ax.errorbar(
            place, result.mean, 2 * result.stderr, fmt=".", label="mean ± 2 standard errors"
        )
    ax.xaxis.get_major_locator().set_params(integer=True)
    ax.set(xlabel="component", ylabel="outcome")
    ax.legend(frameon=False, fontsize="small")


def draw(result: Result, axes: Any, edges_for: Any) -> None:
    """`edges_for(preview, whole)` chooses a histogram's edges."""
    if result.has_quantiles and np.size(result.mean) <= MOST_PANELS:
        for ax, buckets in zip(axes, result._buckets()):
            _histogram(ax, buckets, edges_for)
    else:
        _path(axes[0], result)
