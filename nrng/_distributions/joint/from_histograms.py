"""Histograms and images in several dimensions."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nrng_kernels.constraints import FINITE, NON_NEGATIVE

from ..._arguments.arrays import to_host
from ..._arguments.checks import satisfying
from ..._arguments.conversion import Shape, float_array
from ..._arguments.errors import naming, warn
from ..._public import public
from ..base import Distribution
from ..fitting.functions import Floats, box
from ..line.from_points import EVEN, direction_of
from .grid import Grid

MOST_CELLS = 2**26
MOST_AXES = 12


def _edges(name: str, given: Any, cells: int) -> Floats:
    x = satisfying(name, to_host(float_array(name, given)), FINITE)
    if x.shape == (2,):
        low, high = box(name, x)[0]
        return np.linspace(low, high, cells + 1)
    if x.shape != (cells + 1,):
        raise ValueError(
            f"{name} must be a pair (low, high) or the {cells + 1} edges of {cells} cells, "
            f"got shape {x.shape}"
        )
    if (repeats := x[1:] == x[:-1]).any():
        raise ValueError(
            f"{name} must not repeat an edge, but does at index {repeats.argmax() + 1}"
        )
    return x


def _axes(bounds: Any, shape: Shape) -> list[Floats]:
    if not np.iterable(bounds) or isinstance(bounds, str):
        raise ValueError(f"bounds must be pairs (low, high) or edges for each axis, got {bounds!r}")
    given = list(bounds)
    given = [bounds] if given and np.ndim(given[0]) == 0 else given
    if len(given) != len(shape):
        raise ValueError(
            f"bounds must have a pair or edges for each of the {len(shape)} axes of weights, got {len(given)}"
        )
    return [_edges(f"bounds[{j}]", x, cells) for j, (x, cells) in enumerate(zip(given, shape))]


@public
def from_grid(weights: ArrayLike, bounds: Any, *, density: bool | None = None) -> Distribution:
    """A histogram or an image in several dimensions: uniform within each of its cells.

    Parameters
    ----------
    weights : array of up to 2^26 cells and 12 axes
        The cells' masses, which need not sum to 1. Axis j runs along coordinate j.
    bounds : list
        For each axis, a pair (low, high) that equal cells divide, or the edges of its cells, as
        `numpy.histogramdd` returns them. Edges may descend.
    density : bool, optional
        Whether the weights are heights, and not masses. That matters if cells differ in size, so there is
        a warning if they do, the weights look like heights, and this is not given.

    Returns
    -------
    Distribution
        Its samples are vectors.

    Examples
    --------
    >>> rng = nrng.default_rng(1)
    >>> d = nrng.from_grid(*np.histogramdd(rng.normal(size=(1000, 3))))
    >>> rng.sample(d, 5).shape
    (5, 3)
    """
    with naming("from_grid"), np.errstate(all="ignore"):
        given = float_array("weights", weights)
        if not 0 < given.size <= MOST_CELLS or given.ndim > MOST_AXES:
            raise ValueError(
                f"weights must have 1 to {MOST_CELLS:,} cells and at most {MOST_AXES} axes, "
                f"got shape {given.shape}"
            )
        axes = _axes(bounds, given.shape)
        mass = satisfying("weights", to_host(given), NON_NEGATIVE)
        if not mass.max() > 0:
            raise ValueError("weights are all zero")
        turns = [slice(None, None, direction_of(f"bounds[{j}]", x)) for j, x in enumerate(axes)]
        axes, mass = [x[turn] for x, turn in zip(axes, turns)], mass[tuple(turns)]
        widths = [np.diff(x) for x in axes]
        if density is not False and any(np.ptp(w) > EVEN * w.max() for w in widths):
            volumes = functools.reduce(np.multiply.outer, widths)
            if density is None and abs((mass * volumes).sum() - 1) < EVEN:
                warn(
                    "from_grid: weights are taken as masses, but they integrate to 1 over uneven cells, "
                    "as heights do; pass density=True if they are heights, or density=False",
                    UserWarning,
                )
            mass = mass / mass.max() * volumes if density else mass
        return Grid(axes, mass)
