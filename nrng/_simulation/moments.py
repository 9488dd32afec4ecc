"""Means and squared deviations, and their products between components."""

import math
from typing import Any, NamedTuple

import numpy as np

from nrng_kernels.trials import cell_sums, reduction
from nrng_kernels.trials.reduction import BLOCK, BLOCK_LANES, FIELDS, SMALLEST_UNIT, TILE, TILE_ROWS

FEWEST_IN_LANES = 12  # planes; fewer are summed one by one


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
    """For each block of rows and each column, a record. Rows that are not finite are left out.

    The columns of several planes stand side by side.
    """
    *planes, count, width = outcomes.shape
    if planes and planes[0] < FEWEST_IN_LANES:
        return np.concatenate(list(map(block_records, outcomes)), 1)
    records = np.empty((-(-count // BLOCK), *planes, width, FIELDS))
    if not planes:
        reduction.block_sums(outcomes.dtype.name)(outcomes, count, width, records)
        return records
    is_unusual = np.zeros(-(-len(outcomes) // BLOCK_LANES), np.int64)
    cell_sums.block_sums_of_planes(outcomes.dtype.name)(
        outcomes, *outcomes.shape, records, is_unusual
    )
    for plane in np.flatnonzero(is_unusual.repeat(BLOCK_LANES)[: len(outcomes)]):
        records[:, plane] = block_records(outcomes[plane])
    return records.reshape(len(records), -1, FIELDS)


class Chunked(NamedTuple):
    """The records of consecutive chunks, which are yet to be merged in turn."""

    records: Any

    @staticmethod
    def of(blocks: Any, starts: Any) -> "Chunked":
        """`starts` has each chunk's first block, and then their end. The blocks are overwritten."""
        records = np.empty((len(starts) - 1, *blocks.shape[1:]))
        cell_sums.fold_chunks(blocks, starts, *records.shape[:2], records)
        return Chunked(records)

    def after(self, earlier: Moments | None) -> Moments:
        records = np.concatenate(
            [[np.transpose(earlier)], self.records] if earlier else [self.records]
        )
        cell_sums.merge_in_turn(records := np.ascontiguousarray(records), *records.shape[:2])
        return Moments(*records[0].T.copy())


def folded(records: Any) -> Moments:
    """Of all blocks. The records are overwritten."""
    reduction.merge_pairwise(records, *records.shape[:2])
    return Moments(*records[0].T.copy())


def moments_of(rows: Any) -> Moments:
    return folded(block_records(np.ascontiguousarray(rows)))


class Products(NamedTuple):
    """The sums of the products of each two components' deviations, in their units. A study has them for
    each cell, along a first axis."""

    moments: Any
    sums: Any

    @staticmethod
    def of(outcomes: Any, moments: Moments) -> "Products":
        """For finite float64 outcomes with these moments."""
        *cells, count, width = outcomes.shape
        tile, sums = (
            np.zeros((width + TILE_ROWS, TILE)),
            np.zeros((*cells, width, width + TILE_ROWS)),
        )
        given = count, width, moments.mean, moments.unit, tile, sums
        cell_sums.add_products_of_cells(outcomes, math.prod(cells), *given)
        return Products(moments, sums[..., :width])

    def _outer(self, function: Any, a: Any, b: Any) -> Any:
        shape = self.sums.shape[:-1]
        return function(a.reshape(shape)[..., None], b.reshape(shape)[..., None, :])

    def merged(self, other: "Products") -> "Products":
        a, b = self.moments, other.moments
        both = a.merged(b)
        shift, weight = (b.mean - a.mean) / both.unit, a.size * b.size / np.maximum(both.size, 1)
        own, others = (
            x.sums * self._outer(np.multiply, *[x.moments.unit / both.unit] * 2)
            for x in (self, other)
        )
        return Products(both, own + others + self._outer(np.multiply, shift, shift * weight))

    def covariance(self) -> Any:
        size, unit = self.moments.size.reshape(*self.sums.shape[:-1], 1), self.moments.unit
        whole = np.triu(self.sums) + np.triu(self.sums, 1).swapaxes(-1, -2)
        scaled = whole / np.where(size > 1, size - 1, np.nan)
        larger, smaller = (self._outer(f, unit, unit) for f in (np.maximum, np.minimum))
        return np.where(larger * smaller == 1, scaled, scaled * larger * smaller)
