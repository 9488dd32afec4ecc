"""The errors of functions of the means, from the means that are left without each batch.

With batches of unequal sizes the squares are weighted so that a plain mean's variance has no bias: Busing,
Meijer and van der Leeden (1999).
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from nrng_kernels.streams.designs import GROUP, REPLICATES

from ..errors import ROUNDING_OF_MEANS, Shape, counted_lean, errors_of
from ..totals import Totals, Wanted
from .estimate import Estimate, plain
from .layout import Layout

# If a design's batches show less than this share of a mean's own error, they agree only by chance, as they
# do beside a jump. That error then counts too.
SUSPECT_AGREEMENT = 0.25
COLLINEAR = 1e-10  # a control that others explain but for this share of its variance adds nothing
BATCHES_FOR_A_CONTROL = 4
NOT_KEPT = "the sums for it were not kept; run the simulation again, and leave cov at its default"


class Spread(NamedTuple):
    """What the intervals of a derived estimate are made of. The arrays are flat."""

    mean: Any
    stderr: Any
    freedom: Any
    lean: Any

    def _ends(self, tail: float, places: Any) -> tuple[Any, Any]:
        from scipy.special import stdtrit

        quantile, mean = -stdtrit(np.maximum(self.freedom, 1), tail), self.mean
        below, above = (
            quantile * self.stderr * x for x in Shape(self.lean, 0, 0).stretches(quantile)
        )
        return (mean - below)[places], (mean + above)[places]

    def estimate(self, shape: tuple[int, ...], layout: Layout | None) -> Estimate:
        mean, stderr, places = (
            x.reshape(shape) for x in (self.mean, self.stderr, np.arange(len(self.mean)))
        )
        return Estimate(plain(mean), plain(stderr), self, places, layout)


def spread_of(value: Any, others: Any, weights: Any, freedom: float, fitted: int = 0) -> Spread:
    """`others` has the value without each batch, along a first axis."""
    value = np.ravel(value)
    pulls = (value - np.reshape(others, (len(weights), len(value)))) * np.sqrt(weights)[:, None]
    unit = np.ldexp(
        1.0, np.frexp(np.abs(pulls).max(0, initial=0))[1]
    )  # so that no square overflows
    squares = np.square(pulls / unit).sum(0)
    lean = np.nan_to_num(((pulls / unit) ** 3).sum(0) / squares**1.5)
    error = np.sqrt(squares) * unit if freedom > 0 else np.full(len(value), np.inf)
    return Spread(value, error, freedom - fitted, counted_lean(lean))


class Jackknife:
    """`counts` and `deviations`, which are summed from the mean, have a row for each batch in use."""

    def __init__(self, totals: Totals, wanted: Wanted) -> None:
        if totals.moments is None:
            raise ValueError("the result has no trials")
        self._totals, self._wanted, self.size = totals, wanted, totals.moments.size
        self.mean = np.where(self.size, totals.moments.mean, np.nan)
        self.has_batches = wanted.design == "sobol" or totals.batches is not None
        if wanted.design == "sobol":
            counts, means = (x.reshape(REPLICATES, -1) for x in totals.groups[:2])
            deviations = counts * (means - self.mean)
        elif self.has_batches:
            counts, sums = np.moveaxis(totals.batches.sums[0], -1, 0)
            deviations = sums - counts * self.mean
        else:
            return
        is_used = counts.any(1)
        self.counts, self.deviations = counts[is_used], deviations[is_used]
        shares = self.counts.sum(1) / self.counts.sum()
        self.weights, self.freedom = (
            1 - shares,
            1 / np.square(shares).sum() - 1 if len(shares) > 1 else 0,
        )

    def without_each(self) -> Any:
        return self.mean - self.deviations / (self.size - self.counts)

    def _from_the_moments(self) -> tuple[Any, Any, float]:
        """Without batches: means on either side along each axis of their errors."""
        units = self.size[0] // GROUP[self._wanted.design]
        if len(self.mean) == 1:
            axes = errors_of(self._totals, self._wanted.design).standard[None]
        elif self._wanted.design == "iid" and self._totals.products:
            variances, vectors = np.linalg.eigh(
                np.nan_to_num(self._totals.products.covariance() / units)
            )
            axes = (vectors * np.sqrt(np.maximum(variances, 0))).T
        else:
            raise ValueError(NOT_KEPT)
        return (
            self.mean + np.nan_to_num(np.r_[axes, -axes], posinf=0, neginf=0),
            np.full(2 * len(axes), 0.5),
            units - 1,
        )

    def _unseen(self, means: Any) -> Any:
        """Further means, for the columns whose batches agree by chance."""
        own = errors_of(self._totals, self._wanted.design).standard
        seen = spread_of(self.mean, means, self.weights, self.freedom).stderr
        for column in np.flatnonzero(np.isfinite(own) & (seen < SUSPECT_AGREEMENT * own)):
            for side in 1, -1:
                (moved := self.mean.copy())[column] += side * own[column]
                yield moved

    def of(self, function: Callable[[Any], Any]) -> tuple[Spread, tuple[int, ...]]:
        """For a function of the means of all columns. With it comes the shape of its result."""
        if self.has_batches:
            means, weights, freedom = self.without_each(), self.weights, self.freedom
        else:
            means, weights, freedom = self._from_the_moments()
        value = function(self.mean)
        others = [function(x) if freedom else value for x in means]
        if self.has_batches and self._wanted.design != "iid":
            others += map(function, self._unseen(means))
        if any(x.shape != value.shape for x in others):
            raise ValueError("function must return one shape for all means")
        weights = np.r_[weights, [0.5] * (len(others) - len(weights))]
        return spread_of(value, others, weights, freedom), value.shape

    def _in_cells(self, x: Any, plane: int) -> Any:
        """The last axis becomes the cells and the components."""
        return x.reshape(*x.shape[:-1], -1, self._wanted.planes, self._wanted.width)[..., plane, :]

    def derivatives(self, directions: range) -> Spread:
        """Its axes are the cells, the components and the directions.

        The mean outcome is taken off before the score multiplies it. That lowers the variance, and allows
        for outcomes of None. Only different batches are multiplied, so that it adds no bias.
        """
        wanted, means, values, others = self._wanted, self.without_each(), [], []
        for direction in directions:
            value, other = (self._in_cells(x, 1 + direction) for x in (self.mean, means))
            if direction in wanted.scored and self.freedom:
                planes = 0, 1 + wanted.directions + wanted.scored.index(direction)
                (x, score), (xs, scores), (dx, dscore) = (
                    [self._in_cells(own, plane) for plane in planes]
                    for own in (self.mean, means, self.deviations)
                )
                size, counts = self._in_cells(self.size, 0), self._in_cells(self.counts, 0)
                own = (counts * x + dx) * (counts * score + dscore)
                product = (size * x * size * score - own.sum(0)) / (
                    size**2 - np.square(counts).sum(0)
                )
                value, other = value - product, other - xs * scores + (x * score - product)
            values.append(value)
            others.append(other)
        return spread_of(np.stack(values, -1), np.stack(others, -1), self.weights, self.freedom)

    def controlled(self, controls: Any, known: Any) -> Spread:
        """Each cell's regression on its controls is fitted again without each batch.

        `controls` are components, and `known` has their true means in each cell.
        """
        if not self.has_batches:
            raise ValueError(NOT_KEPT)
        if len(self.counts) < BATCHES_FOR_A_CONTROL * len(controls):
            most = len(self.counts) // BATCHES_FOR_A_CONTROL
            raise ValueError(
                f"known may have at most {most} controls, for these trials and this design"
            )
        mean, means, deviations = (
            self._in_cells(x, 0) for x in (self.mean, self.without_each(), self.deviations)
        )
        size, counts = (self._in_cells(x, 0)[..., :1] for x in (self.size, self.counts))
        scale = np.sqrt(np.square(deviations).sum(0))[:, controls]
        noise = (
            ROUNDING_OF_MEANS
            * size
            * self._in_cells(abs(self.mean) + self._totals.moments.deviation(), 0)
        )
        inverse = np.where(scale > noise[:, controls], 1 / scale, 0)
        products = (deviations[..., controls] * inverse)[..., None] * deviations[..., None, :]
        whole = (products / np.maximum(counts, 1)[..., None]).sum(0)
        parts = (
            whole - products * np.nan_to_num(size / (counts * (size - counts)), posinf=0)[..., None]
        )

        def adjusted(own: Any, sums: Any) -> Any:
            among = np.nan_to_num(sums[..., controls] * inverse[:, None, :])
            slopes = np.linalg.pinv(among, COLLINEAR, hermitian=True) @ sums
            found = own - (((own[..., controls] - known) * inverse)[..., None] * slopes).sum(-2)
            found[..., controls] = known
            return found

        return spread_of(
            adjusted(mean, whole), adjusted(means, parts), self.weights, self.freedom, len(controls)
        )
