"""Tests of the order of samples: dependence at any lag, and drift along the array.

Each sample gets a score, the middle of its cell's probabilities less 1/2. Every statistic is a sum
of such bounded terms, so Bernstein's inequality gives p-values that hold for any distribution.
"""

import numpy as np

from .cells import Floats

NEAR_LAGS = 8  # are tested on all samples
FAR_LAGS, FAR_SAMPLES = 4096, 2**16  # and so many on the first samples
BLOCKS, WAVES = 256, 8  # drift is measured by so many cosines, over the sums of so many blocks


def bernstein(sums: Floats, variances: Floats, largest: float) -> float:
    """For sums of terms that have mean 0 and at most this size: the least p-value, corrected."""
    size = np.abs(sums)
    exponents = np.where(
        size > 0, size * size / (2 * variances + 2 * largest * size / 3 + 1e-300), 0
    )
    return float(min(1.0, 2 * size.size * np.exp(-exponents.max(initial=0)))) if size.size else 1.0


class Order:
    """Takes the cells of `count` samples, in any number of pieces."""

    def __init__(self, probabilities: Floats, count: int) -> None:
        rank = np.cumsum(probabilities) - probabilities / 2 - 0.5
        scores = np.stack([rank, np.abs(rank)])  # of location, and of spread
        self._scores = scores - (scores @ probabilities)[:, None]
        self._variances = self._scores**2 @ probabilities
        self._largest = np.abs(self._scores[:, probabilities > 0]).max(1, initial=0)
        self._block, self._seen = -(-count // BLOCKS), 0
        self._block_sums, self._block_counts = np.zeros((2, BLOCKS)), np.zeros(BLOCKS)
        self._products, self._squares = np.zeros(NEAR_LAGS), 0.0
        self._first: list[Floats] = []

    def add(self, cells: Floats) -> None:
        starts = np.unique(
            np.append(0, np.arange(-self._seen % self._block, len(cells), self._block))
        )
        blocks = np.minimum((self._seen + starts) // self._block, BLOCKS - 1)
        scores = [row.take(cells) for row in self._scores]
        for sums, row in zip(self._block_sums, scores):
            np.add.at(sums, blocks, np.add.reduceat(row, starts))
        np.add.at(self._block_counts, blocks, np.diff(starts, append=len(cells)))
        x = scores[0]
        self._products += [np.einsum("i,i", x[:-lag], x[lag:]) for lag in range(1, NEAR_LAGS + 1)]
        self._squares += np.einsum("i,i", x, x)
        if self._seen < FAR_SAMPLES:
            self._first.append(np.stack([row[: FAR_SAMPLES - self._seen] for row in scores]))
        self._seen += len(cells)

    def lags(self) -> float:
        """Given the earlier sample of each product, the later one's variance is known."""
        found = [
            bernstein(self._products, self._squares * self._variances[0], self._largest[0] ** 2)
        ]
        for x, variance, largest in zip(np.hstack(self._first), self._variances, self._largest):
            power = np.abs(np.fft.rfft(x, 2 * len(x))) ** 2
            products = np.fft.irfft(power)[1 : min(FAR_LAGS, len(x) // 2) + 1]
            found.append(bernstein(products, (x @ x) * variance, largest**2))
        return min(1.0, len(found) * min(found))

    def drift(self) -> float:
        counts = self._block_counts
        middles = (np.cumsum(counts) - counts / 2) / counts.sum()
        waves = np.cos(np.pi * np.arange(1, WAVES + 1)[:, None] * middles)
        found = []
        for sums, variance, largest in zip(self._block_sums, self._variances, self._largest):
            # A trend is the likeliest drift, so the first wave gets as much of the level as the rest.
            for part in waves[:1], waves[1:]:
                found.append(bernstein(part @ sums, part**2 @ counts * variance, largest))
        return min(1.0, len(found) * min(found))
