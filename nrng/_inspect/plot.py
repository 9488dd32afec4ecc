"""`plot`: samples beside their distribution. It needs the `plot` extra."""

from typing import Any

import numpy as np

from .._arguments.arrays import Array, location_of, on, to_host
from .._arguments.conversion import float_array
from .._arguments.errors import naming
from .._public import public
from .cells import Floats, slices
from .reference import Reference, as_reference

PREVIEW = 2**20  # samples that decide the bins and the inner quantiles
POINTS = 20_000  # in a scatter plot
EXTREMES = 200  # of all the samples, at each end of the Q-Q plot
MOST_BARS = 120


def _thinned(samples: Array, count: int) -> Floats:
    with on(location_of(samples)):
        return to_host(samples[:: -(-len(samples) // count)]).astype(float)


def _edges(preview: Floats, whole: bool) -> Floats:
    """Over the bulk, so that heavy tails do not flatten it."""
    least, low, q1, q3, high, most = np.quantile(preview, [0, 1e-4, 0.25, 0.75, 1 - 1e-4, 1])
    if q3 > q1:
        inner = np.quantile(preview, [0.03, 0.97])
        low, high = (
            max(low, min(q1 - 6 * (q3 - q1), inner[0])),
            min(high, max(q3 + 6 * (q3 - q1), inner[1])),
        )
    if most - least < 1.1 * (high - low) or low == high:
        low, high = least, most
    if whole:
        step = np.ceil((high - low + 1) / MOST_BARS)
        return np.floor(low) - 0.5 + step * np.arange((np.ceil(high) - np.floor(low)) // step + 2)
    bars = int(min(MOST_BARS, max(2 * len(preview) ** (1 / 3), 5)))
    return (
        np.linspace(low, high, bars + 1)
        if low < high
        else low + np.array([-0.5, 0.5]) * max(abs(low), 1)
    )


def _tally(samples: Array, edges: Floats) -> tuple[Floats, Floats, int]:
    """The bins' counts, the sorted extremes of both ends, and how many samples are not NaN."""
    counts, ends, total = np.zeros(len(edges) - 1), np.empty(0), 0
    for part in slices(samples):
        part = part.astype(float, copy=False)
        counts += np.histogram(part, len(counts), (edges[0], edges[-1]))[0]
        total += part.size - int(np.isnan(part).sum())
        full = len(ends) == 2 * EXTREMES
        outer = (part < ends[EXTREMES - 1]) | (part > ends[EXTREMES]) if full else ~np.isnan(part)
        ends = np.sort(np.append(ends, part[outer]))
        ends = np.delete(ends, np.s_[EXTREMES:-EXTREMES])
    return counts, ends, total


def _density(ax: Any, reference: Reference, edges: Floats) -> None:
    if reference.discrete:
        heights = np.diff(reference.cdf(edges)) / np.diff(edges)
        ax.plot(
            (edges[1:] + edges[:-1]) / 2,
            np.where(heights > 0, heights, np.nan),
            "o",
            color="C1",
            ms=3,
            label="reference",
        )
    else:
        x, top = np.linspace(edges[0], edges[-1], 801), ax.get_ylim()[1]
        ax.plot(x, reference.density(x), color="C1", lw=1.5, label="reference")
        ax.set_ylim(0, min(ax.get_ylim()[1], 1.5 * top))  # a pole must not flatten the rest
    ax.legend(frameon=False, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, fontsize="small")


def _quantiles(ax: Any, reference: Reference, preview: Floats, ends: Floats, total: int) -> None:
    half = len(ends) // 2
    tails, inner = (np.arange(half) + 0.5) / total, np.linspace(0.005, 0.995, 199)
    outer = np.geomspace(5 / PREVIEW, 0.005, 30, endpoint=False)
    inner = np.concatenate([outer, inner, 1 - outer[::-1]])
    inner = inner[(inner > half / total) & (inner < 1 - half / total)]
    x = np.concatenate([reference.ppf(tails), reference.ppf(inner), reference.isf(tails)[::-1]])
    y = np.concatenate(
        [ends[:half], np.quantile(preview, inner, method="inverted_cdf"), ends[len(ends) - half :]]
    )
    ax.plot(x, y, ".", ms=4)
    ax.plot(x, x, color="C1", lw=1)
    spread = np.ptp(np.quantile(preview, [0.25, 0.75]))
    if spread and len(x) and np.ptp(x) > 200 * spread:
        for scale, axis in (ax.set_xscale, ax.xaxis), (ax.set_yscale, ax.yaxis):
            scale("asinh", linear_width=spread, subs=())
            axis.get_major_locator().set_params(numticks=5)
    ax.set(xlabel="reference quantile", ylabel="sample quantile")


def _scatter(pyplot: Any, samples: Array, ax: Any) -> Any:
    solid = samples.shape[1] == 3
    if ax is None:
        ax = pyplot.figure(figsize=(5, 5), layout="constrained").add_subplot(
            projection="3d" if solid else None
        )
    elif solid and ax.name != "3d":
        raise ValueError("ax must have projection='3d' for points in 3 dimensions")
    points = _thinned(samples, POINTS)
    ax.scatter(
        *points.T, s=max(1, min(20, 20_000 / len(points))), alpha=0.6, linewidths=0, rasterized=True
    )
    if (spans := np.ptp(points, 0)).max() < 4 * spans.min():
        ax.set_aspect("equal")
    return ax


def _simulation(pyplot: Any, result: Any, reference: Any, ax: Any) -> Any:
    from . import plot_result

    if reference is not None:
        raise ValueError("reference is for an array of samples; rng.sample(trial, size) gives one")
    if not np.any(result.n) or np.ndim(result.mean) == 0 and not result.has_quantiles:
        raise ValueError(
            "samples is a result with nothing to draw; pass quantiles=True to simulate"
        )
    count = plot_result.panels(result)
    if ax is None:
        ax = pyplot.subplots(1, count, figsize=(1.5 + 3.5 * count, 3.4), layout="constrained")[1]
    if len(axes := np.ravel(ax)) < count:
        raise ValueError(f"ax must be {count} axes, one for each component")
    plot_result.draw(result, axes, _edges)
    return axes[0] if count == 1 else axes[:count]


@public
def plot(samples: Any, reference: Any = None, ax: Any = None) -> Any:
    """Draw a histogram of numbers, a scatter of points, or the outcomes of a simulation.

    It needs Matplotlib, which the `plot` extra installs.

    Parameters
    ----------
    samples : array_like or Result
        An array on the host or a GPU. Shape (n, 2) or (n, 3) is taken as points, of which 20,000
        are shown, and any other shape as numbers. A result of `simulate` gives a histogram for each
        of up to four components, or else bands along them. A sweep of one or two parameters gives
        its means with their intervals.
    reference : distribution or function, optional
        An nrng or SciPy distribution, or a density. It is drawn over the histogram, and adds a Q-Q
        plot.
    ax : Matplotlib axes, or a pair of them, optional
        Where to draw. With one, the Q-Q plot is an inset, and a pair takes one plot each.

    Returns
    -------
    matplotlib.axes.Axes
        The axes of the histogram or the scatter.

    Examples
    --------
    >>> from scipy import stats
    >>> axes = nrng.plot(nrng.default_rng(1).normal(size=10**4), stats.norm())
    >>> axes.figure.savefig("normal.png")
    """
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError(f'nrng.plot needs Matplotlib ({error}): pip install ".[plot]"') from None
    with naming("plot"), np.errstate(all="ignore"):
        if hasattr(samples, "has_quantiles"):
            return _simulation(pyplot, samples, reference, ax)
        array = float_array("samples", samples)
        if array.size == 0:
            raise ValueError("samples is empty")
        if array.ndim == 2 and array.shape[1] in (2, 3):
            if reference is not None:
                raise ValueError("reference is for numbers, not points; plot one column of samples")
            return _scatter(pyplot, array, ax)
        law = None if reference is None else as_reference(reference)
        step = -(-array.size // PREVIEW) | 1
        preview = np.concatenate([part[::step].astype(float) for part in slices(array)])
        if not len(preview := preview[np.isfinite(preview)]):
            raise ValueError("samples has no finite value")
        edges = _edges(
            preview, bool((preview == np.round(preview)).all() and abs(preview).max() < 2**50)
        )
        counts, ends, total = _tally(array, edges)
        if ax is None:
            ax = pyplot.subplots(
                1, 1 + bool(law), figsize=(9 if law else 5, 3.4), layout="constrained"
            )[1]
        ax, *beside = np.ravel(ax)
        ax.stairs(
            counts / total / np.diff(edges), edges, fill=True, alpha=0.7, label=f"{total:,} samples"
        )
        ax.set(xlabel="x", ylabel="density")
        if law is not None:
            if not beside:
                beside = [ax.inset_axes([0.72, 0.62, 0.26, 0.35])]
                beside[0].tick_params(labelsize=6)
            _density(ax, law, edges)
            _quantiles(beside[0], law, preview, ends, total)
            if ax.child_axes:
                beside[0].set(xlabel="", ylabel="")
        return ax
