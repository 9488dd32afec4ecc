"""Tests of points in several dimensions, by their marginals and their pairs of coordinates.

A list of marginals is tested exactly. Any other reference is compared through samples of its own.
"""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from nrng_kernels.routines.cells import cells_of

from .._arguments.arrays import Array, read_flat, to_host
from .._distributions.base import Distribution
from .._distributions.scipy.laws import is_scipy
from .._generator.generator import default_rng
from .cells import CENTRE_CELLS, RAREST, SLICE, Floats
from .census import PAIR_CELLS, Census
from .order import Order, bernstein
from .repeats import ALLOWANCE

MOST_PAIRS = 256  # in many dimensions, neighbouring coordinates come first
# A reference is sampled so many times as often as there are points, within these numbers.
OVERSAMPLING, FEWEST_DRAWN, MOST_DRAWN = 4, 2**12, 2**23
SEED = 0x636865636B  # any fixed one, so that a verdict can be repeated


def _drawn(reference: Any, count: int) -> Floats:
    if isinstance(reference, Distribution):
        return default_rng(SEED, device="cpu").sample(reference, count)
    return np.asarray(reference.rvs(size=count, random_state=np.random.default_rng(SEED)))


def dimensions(reference: Any) -> int | None:
    """The number of coordinates, or None for a reference of single numbers."""
    if isinstance(reference, list | tuple):
        return len(reference)
    shape = reference.shape if isinstance(reference, Distribution) else ()
    if is_scipy(reference) and type(reference).__module__.endswith("_multivariate"):
        shape = _drawn(reference, 2).shape[1:]
    if len(shape) > 1:
        raise TypeError("reference must be a distribution of numbers or of vectors")
    return shape[0] if shape else None


def _rows(samples: Array) -> Iterator[Floats]:
    dim, dtype = samples.shape[-1], samples.dtype.newbyteorder("=")
    length = max(SLICE // dim, 1) * dim
    for start in range(0, samples.size, length):
        yield to_host(read_flat(samples, start, min(start + length, samples.size), dtype)).reshape(
            -1, dim
        )


def _pairs(dim: int) -> list[tuple[int, int]]:
    by_distance = ((i, i + step) for step in range(1, dim) for i in range(dim - step))
    return list(itertools.islice(by_distance, MOST_PAIRS))


class _Counts:
    """Of points, in each coordinate's cells and in the coarser cells of each pair."""

    def __init__(self, edges: list[Floats], probabilities: list[Floats]) -> None:
        self.edges, self.pairs = edges, _pairs(len(edges))
        ranks = (np.cumsum(p) - p / 2 for p in probabilities)
        self._coarse = [
            np.minimum(rank * PAIR_CELLS, PAIR_CELLS - 1).astype(np.uint8) for rank in ranks
        ]
        self.marginals = [np.zeros(len(x) + 1, np.int64) for x in edges]
        self.tables = np.zeros((len(self.pairs), PAIR_CELLS**2), np.int64)

    def add(self, points: Floats) -> list[Floats]:
        cells = [cells_of(column, edges) for column, edges in zip(points.T, self.edges)]
        for counts, cell in zip(self.marginals, cells):
            counts += np.bincount(cell, minlength=len(counts))
        coarse = [table.take(cell) for table, cell in zip(self._coarse, cells)]
        for table, (i, j) in zip(self.tables, self.pairs):
            table += np.bincount(coarse[i] * PAIR_CELLS + coarse[j], minlength=len(table))
        return cells


_RANKS = np.arange(PAIR_CELLS) - (PAIR_CELLS - 1) / 2
_PRODUCTS = np.outer(_RANKS, _RANKS).ravel()  # the scores of a pair's cells that show a correlation


def _least(pvalues: Any) -> float:
    found = list(pvalues)
    return min(1.0, len(found) * min(found))


def _against_marginals(samples: Array, marginals: Any, neighbours: bool) -> dict[str, float]:
    from . import statistics

    count = samples.size // len(marginals)
    censuses = [Census(d, count, samples.dtype.newbyteorder("=")) for d in marginals]
    counts = _Counts([t.cells.edges for t in censuses], [t.cells.probabilities for t in censuses])
    for points in _rows(samples):
        counts.add(points)
        for census, column in zip(censuses, points.T):
            census.add(np.ascontiguousarray(column))
    tests = {f"marginal {i}": _least(t.tests(neighbours).values()) for i, t in enumerate(censuses)}
    for (i, j), flat in zip(counts.pairs, counts.tables):
        table = flat.reshape(PAIR_CELLS, PAIR_CELLS)
        apart = np.outer(table.sum(1), table.sum(0)).ravel() / count**2
        a, b = (_RANKS - _RANKS @ table.sum(axis) / count for axis in (1, 0))
        scores = np.outer(a, b).ravel()
        correlation = bernstein(flat @ scores, count * (apart @ scores**2), np.abs(scores).max())
        tests[f"pair {i}, {j}"] = _least([statistics.independence(table), correlation])
    return tests


def _edges(column: Floats, count: int) -> Floats:
    """Equally likely cells, narrower towards the tails, and one beyond each extreme."""
    cells = max(min(CENTRE_CELLS, count // (8 * RAREST)), PAIR_CELLS)
    tails = 0.5 ** np.arange(1, max(int(np.log2(max(count / cells / RAREST, 1))), 0) + 1) / cells
    shares = np.r_[tails, np.arange(1, cells) / cells, 1 - tails, 1]
    found = np.quantile(column, shares, method="lower").astype(float)
    return np.unique(np.append(found, np.nextafter(float(column.min()), -np.inf)))


def _against_samples(samples: Array, reference: Any, neighbours: bool) -> dict[str, float]:
    from . import statistics

    dim = samples.shape[-1]
    count = samples.size // dim
    drawn = _drawn(reference, max(min(OVERSAMPLING * count, MOST_DRAWN // dim), FEWEST_DRAWN))
    drawn = drawn.astype(samples.dtype) if samples.dtype.kind == "f" else drawn  # rounded alike
    # The cells come from other samples than the counts do, which keeps those counts random.
    pilot, drawn = drawn[: len(drawn) // 8], drawn[len(drawn) // 8 :]
    edges = [_edges(column, min(count, len(pilot))) for column in pilot.T]
    shares = [
        np.bincount(cells_of(x, e), minlength=len(e) + 1) / len(x) for x, e in zip(pilot.T, edges)
    ]
    ours, theirs, invalid = _Counts(edges, shares), _Counts(edges, shares), False
    theirs.add(drawn)
    for points in _rows(samples):
        ours.add(points)
        invalid |= bool(np.isnan(points).any())
    tests = {"support": 0.0 if invalid else 1.0}
    for i, (a, b) in enumerate(zip(ours.marginals, theirs.marginals)):
        rank = np.cumsum(shares[i]) - shares[i] / 2 - 0.5
        moments = [statistics.score_difference(a, b, scores) for scores in (rank, rank**2)]
        tests[f"marginal {i}"] = _least([statistics.homogeneity(a, b), *moments])
    for (i, j), a, b in zip(ours.pairs, ours.tables, theirs.tables):
        correlation = statistics.score_difference(a, b, _PRODUCTS)
        tests[f"pair {i}, {j}"] = _least([statistics.homogeneity(a, b), correlation])
    if neighbours:
        tests |= _order_tests(samples, ours, count, drawn)
    return tests


def _order_tests(samples: Array, counts: _Counts, count: int, drawn: Floats) -> dict[str, float]:
    """Scores are centred on the points' own frequencies, as the reference's are only estimated."""
    from scipy import special

    orders = [Order(marginal / count, count) for marginal in counts.marginals]
    first = None
    for points in _rows(samples):
        first = points if first is None else first
        for order, column, edges in zip(orders, points.T, counts.edges):
            order.add(cells_of(column, edges))
    tests = {"lags": _least(x.lags() for x in orders), "drift": _least(x.drift() for x in orders)}
    if first is not None and _repeated(drawn) == 0:  # then the reference has no atoms to speak of
        expected = len(first) * (ALLOWANCE + 4 * max(len(first) / len(drawn), 1) / len(drawn))
        tests["duplicates"] = (
            float(special.gammainc(n, expected)) if (n := _repeated(first)) else 1.0
        )
    return tests


def _repeated(points: Floats) -> int:
    ordered = points[np.argsort(points[:, 0])]
    return int((ordered[1:] == ordered[:-1]).all(1).sum())


def point_tests(samples: Array, reference: Any, neighbours: bool) -> dict[str, float]:
    """Each test's p-value. The last axis of `samples` holds the coordinates."""
    listed = isinstance(reference, list | tuple)
    with np.errstate(all="ignore"):
        return (_against_marginals if listed else _against_samples)(samples, reference, neighbours)
