"""Means and squared deviations, and their products between components."""

from typing import Any, NamedTuple

import numpy as np

from nrng_kernels.trials import reduction
from nrng_kernels.trials.reduction import BLOCK, FIELDS, SMALLEST_UNIT, TILE, TILE_ROWS


class Moments(NamedTuple):
    """The records of `reduction`, with an array for each field."""

    size: Any
    mean: Any
    squares: Any
    unit: Any
    cubes: Any

    @staticmethod
    def of_zeros(size: Any, shape: Any) -> "Moments":
        zeros = np.zeros(shape)
        return Moments(size + zeros, zeros, zeros, np.full(shape, SMALLEST_UNIT), zeros)

    @staticmethod
    def restored(saved: Any) -> "Moments":
        """Format 1 has no cubes."""
        return Moments(*saved, *[np.zeros_like(saved[1])] * (FIELDS - len(saved)))

    def part(self, which: Any) -> "Moments":
        return Moments(*(x[which] for x in self))

    def merged(self, other: "Moments") -> "Moments":
        records = np.empty((2, FIELDS, len(self.mean)))
        records[0], records[1] = self, other
        return folded(np.ascontiguousarray(records.swapaxes(1, 2)))

    def stderr(self) -> Any:
        """Infinite for fewer than two numbers."""
        error = np.sqrt(self.squares / np.maximum(self.size - 1, 1) / np.maximum(self.size, 1))
        return np.where(self.size < 2, np.inf, error * self.unit)

    def deviation(self) -> Any:
        """The standard deviation of the numbers themselves, with their count as the divisor."""
        return np.sqrt(self.squares / np.maximum(self.size, 1)) * self.unit


def block_records(outcomes: Any) -> Any:
    """For each block of rows and each column, a record. Rows that are not finite are left out."""
    count, width = outcomes.shape
    records = np.empty((-(-count // BLOCK), width, FIELDS))
    reduction.block_sums(outcomes.dtype.name)(outcomes, count, width, records)
    return records


def folded(records: Any) -> Moments:
    """Of all blocks. The records are overwritten."""
    reduction.merge_pairwise(records, *records.shape[:2])
    return Moments(*records[0].T.copy())


def moments_of(rows: Any) -> Moments:
    return folded(block_records(np.ascontiguousarray(rows)))


class Products(NamedTuple):
    """The sums of the products of each two components' deviations, in their units."""

    moments: Any
    sums: Any

    @staticmethod
    def of(outcomes: Any, moments: Moments) -> "Products":
        """For finite float64 outcomes with these moments."""
        count, width = outcomes.shape
        tile, sums = np.zeros((width + TILE_ROWS, TILE)), np.zeros((width, width + TILE_ROWS))
        reduction.add_products(outcomes, count, width, moments.mean, moments.unit, tile, sums)
        return Products(moments, sums[:, :width])

    def merged(self, other: "Products") -> "Products":
        a, b = self.moments, other.moments
        both = a.merged(b)
        shift, weight = (b.mean - a.mean) / both.unit, a.size[0] * b.size[0] / max(both.size[0], 1)
        own, others = (x.sums * np.outer(*[x.moments.unit / both.unit] * 2) for x in (self, other))
        return Products(both, own + others + np.outer(shift, shift * weight))

    def covariance(self) -> Any:
        size, unit, upper = self.moments.size[0], self.moments.unit, np.triu(self.sums)
        scaled = (upper + np.triu(upper, 1).T) / (size - 1 if size > 1 else np.nan)
        larger, smaller = np.maximum.outer(unit, unit), np.minimum.outer(unit, unit)
        return np.where(larger * smaller == 1, scaled, scaled * larger * smaller)
