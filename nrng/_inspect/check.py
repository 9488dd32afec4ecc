"""`check`: do these samples come from that distribution?"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from nrng_kernels.routines.tally import cells_of

from .._arguments.conversion import float_array
from .._arguments.errors import naming
from .cells import Cells, Floats, boundary, quantile_cells, slices
from .reference import as_reference

# (first, step): neighbours within a Philox block, across two, and two apart.
PAIRINGS = ((0, 1), (1, 1), (0, 2))
PAIR_CELLS = 8


@dataclass(frozen=True)
class Report:
    """The verdict of `check`. It is true if `ok`."""

    n: int
    level: float
    tests: dict[str, float]  # each test's own p-value

    @property
    def pvalue(self) -> float:
        """Of all the tests together, by Bonferroni's bound."""
        return min(1.0, len(self.tests) * min(self.tests.values()))

    @property
    def ok(self) -> bool:
        return self.pvalue >= self.level

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        verdict = "consistent with" if self.ok else "NOT from"
        lines = [f"{self.n:,} samples: {verdict} the reference (p = {self.pvalue:.3g})"]
        for name, p in self.tests.items():
            lines.append(f"  {name:12} p = {p:.3g}{'  <-' * (p * len(self.tests) < self.level)}")
        return "\n".join(lines)


class Tally:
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

    def add(self, part: Floats) -> None:
        cell = cells_of(part, self.cells.edges)
        self.counts += np.bincount(cell, minlength=len(self.counts))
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

    def report(self, level: float, neighbours: bool = True) -> Report:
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
        if any(map(math.isnan, tests.values())):
            raise ValueError("reference gives NaN for its CDF; check its parameters")
        return Report(total, level, tests)


def check(samples: Any, reference: Any, *, level: float = 1e-3, neighbours: bool = True) -> Report:
    """Test samples against a distribution: overall fit, each tail, location, spread, independence.

    Parameters
    ----------
    samples : array
        Numbers, continuous or discrete, on the host or a GPU. They are taken in C order.
    reference : an nrng or SciPy distribution, or a density function
    level : float
        The chance, at most, that right samples are reported as wrong.
    neighbours : bool
        Whether to test that neighbours are independent. Turn it off for sorted or stratified data.
    """
    with naming("check"):
        array = float_array("samples", samples)
        if array.size == 0:
            raise ValueError("samples is empty")
        if not isinstance(level, float | np.floating) or not 0 < level < 1:
            raise ValueError(f"level must be between 0 and 1, got {level!r}")
        tally = Tally(reference, array.size, array.dtype.newbyteorder("="))
        for part in slices(array):
            tally.add(part)
        return tally.report(float(level), neighbours)
