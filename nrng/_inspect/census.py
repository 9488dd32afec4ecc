"""Counts of single numbers against a reference, and the tests that are made of them."""

import math
from typing import Any

import numpy as np

from nrng_kernels.routines.cells import cells_of

from .cells import Cells, Floats, boundary, quantile_cells
from .order import Order
from .reference import as_reference
from .repeats import Repeats

# (first, step): neighbours within a Philox block, across two, and two apart.
PAIRINGS = ((0, 1), (1, 1), (0, 2))
PAIR_CELLS = 8


class Census:
    """Counts of samples, which may come in any number of pieces."""

    def __init__(self, reference: Any, count: int, dtype: np.dtype[Any]) -> None:
        self.reference = as_reference(reference)
        self.discrete = self.reference.discrete
        with np.errstate(all="ignore"):
            self.cells: Cells = quantile_cells(self.reference, count, dtype, self.discrete)
        probabilities = self.cells.probabilities
        self.counts = np.zeros(len(probabilities), np.int64)
        self.pairs = np.zeros((len(PAIRINGS), PAIR_CELLS**2), np.int64)
        middle = np.cumsum(probabilities) - probabilities / 2
        self._coarse = np.minimum(middle * PAIR_CELLS, PAIR_CELLS - 1).astype(np.uint8)
        self._extremes: list[Any] = []
        self._impossible = False
        self._order, self._repeats = Order(probabilities, count), Repeats(count)

    def add(self, part: Floats) -> None:
        cell = cells_of(part, self.cells.edges)
        self.counts += np.bincount(cell, minlength=len(self.counts))
        self._order.add(cell)
        if not self.discrete:
            self._repeats.add(part)
        coarse = self._coarse.take(cell)
        for pairs, (first, step) in zip(self.pairs, PAIRINGS):
            second = coarse[first + step :: 2 * step]
            joint = coarse[first :: 2 * step][: len(second)] * PAIR_CELLS + second
            pairs += np.bincount(joint, minlength=len(pairs))
        self._extremes += [part.min(), part.max()]
        if self.discrete and part.dtype.kind == "f":
            self._impossible |= not self.reference.possible(np.unique(part)).all()

    def _support(self, total: int) -> float:
        """Are the extremes plausible? NaN and values outside the support are not."""
        extremes = np.array(self._extremes)
        if self._impossible or np.isnan(extremes).any():
            return 0.0
        least, most = extremes.min(keepdims=True), extremes.max(keepdims=True)
        lower = self.reference.cdf(boundary(least, self.discrete))
        upper = self.reference.sf(boundary(most, self.discrete, -np.inf))
        if least.dtype == np.float64 and not self.discrete:  # it may have been rounded down
            lower = self.reference.cdf(np.nextafter(least, np.inf))
        return min(1.0, 2 * total * max(float(np.min([lower, upper])), 0.0))

    def tests(self, neighbours: bool = True) -> dict[str, float]:
        """Each test's p-value."""
        from . import statistics

        counts, cells, total = self.counts, self.cells, int(self.counts.sum())
        probabilities, below = cells.probabilities, np.cumsum(counts)[:-1]
        with np.errstate(all="ignore"):
            tests = {
                "support": self._support(total),
                "chi-square": statistics.chi_square(counts, probabilities),
                "kolmogorov": statistics.kolmogorov(counts, cells),
                "lower tail": statistics.tail(below, cells.below, total),
                "upper tail": statistics.tail(total - below, cells.above, total),
                "location": statistics.score_moment(counts, probabilities, 1),
                "spread": statistics.score_moment(counts, probabilities, 2),
            }
        if neighbours:
            tables = self.pairs.reshape(-1, PAIR_CELLS, PAIR_CELLS)
            tests["neighbours"] = min(1.0, len(tables) * min(map(statistics.independence, tables)))
            with np.errstate(all="ignore"):
                tests |= {"lags": self._order.lags(), "drift": self._order.drift()}
                if not self.discrete:
                    tests["duplicates"] = self._repeats.pvalue(self.reference)
        if any(map(math.isnan, tests.values())):
            raise ValueError("reference gives NaN for its CDF; check its parameters")
        return tests
