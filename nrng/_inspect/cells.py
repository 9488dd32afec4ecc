"""Cells of known probability under a reference distribution, and counts of samples in them."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .._arguments.arrays import Array, read_flat, to_host

SLICE = 2**20
CENTRE_CELLS = 128
RAREST = 8  # the count expected in the outermost cells
BLUR = 0.1  # standard deviations of a cell's count, by which rounding may change it
Floats = np.ndarray[Any, np.dtype[Any]]


class Cells(NamedTuple):
    """Cell i holds edges[i - 1] < x <= edges[i]; the first and last are unbounded."""

    edges: Floats
    below: Floats  # P(X <= edge)
    above: Floats  # P(X > edge)

    @property
    def probabilities(self) -> Floats:
        lower, upper = np.r_[0.0, self.below, 1.0], np.r_[1.0, self.above, 0.0]
        return np.maximum(np.where(lower[1:] < 0.5, np.diff(lower), -np.diff(upper)), 0.0)


def slices(samples: Array) -> Iterator[Floats]:
    """The samples on the host, a bounded amount at a time."""
    dtype = samples.dtype.newbyteorder("=")
    for start in range(0, samples.size, SLICE):
        yield to_host(read_flat(samples, start, min(start + SLICE, samples.size), dtype))


def boundary(x: Floats, discrete: bool, towards: float = np.inf) -> Floats:
    """The point that separates what rounds to x from what rounds to its neighbour."""
    exact = x.astype(np.float64)
    if x.dtype.kind != "f" or (discrete and towards > 0):
        return exact if towards > 0 else exact - 1
    neighbour = np.nextafter(x, x.dtype.type(towards)).astype(np.float64)
    if x.dtype == np.float64:
        return neighbour if towards < 0 else exact
    return np.where(
        np.isfinite(neighbour + exact), (exact + neighbour) / 2, neighbour if towards < 0 else exact
    )


def _is_sharp(reference: Any, edges: Floats, count: int) -> Floats:
    """Whether so little mass lies between each edge and the next float that its rounding cannot matter.

    That is not so next to a pole away from 0, such as that of beta(1.2, 0.01) at 1.
    """
    below, above = (np.asarray(f(edges), float) for f in (reference.cdf, reference.sf))
    following = np.nextafter(edges, np.inf)
    between = np.where(
        below < above, reference.cdf(following) - below, above - reference.sf(following)
    )
    cell = np.minimum(np.minimum(below, above), 1 / CENTRE_CELLS)
    return ~(count * between > BLUR * np.sqrt(np.maximum(count * cell, RAREST)))


def quantile_cells(reference: Any, count: int, dtype: np.dtype[Any], discrete: bool) -> Cells:
    """Equally likely cells, with the outer ones halved again and again to resolve the tails."""
    centre = max(min(CENTRE_CELLS, count // (4 * RAREST)), 2)
    halvings = max(int(math.log2(max(count / centre / RAREST, 1))), 0)
    tails = 0.5 ** np.arange(1, halvings + 1) / centre
    edges = np.r_[reference.ppf(np.r_[tails, np.arange(1, centre) / centre]), reference.isf(tails)]
    edges = edges.astype(dtype if dtype.kind == "f" and not discrete else np.float64)
    edges = np.unique(edges[np.isfinite(edges)])
    if edges.dtype == np.float64 and not discrete:
        edges = edges[_is_sharp(reference, edges, count)]
    at = boundary(edges, discrete)
    return Cells(edges, np.asarray(reference.cdf(at), float), np.asarray(reference.sf(at), float))


def pool(observed: Floats, expected: Floats, least: float) -> tuple[Floats, Floats]:
    """Merge neighbouring cells until each expects at least `least`."""
    starts, total = [0], 0.0
    for i, mass in enumerate(expected):
        if total >= least:
            starts.append(i)
            total = 0.0
        total += mass
    if total < least and len(starts) > 1:
        starts.pop()
    return np.add.reduceat(observed, starts), np.add.reduceat(expected, starts)
