"""The CDF and the density of many normal bumps of one width, at a cost that does not grow with them.

The line is cut into bins. A bump is a smooth function of its centre, so it can be interpolated from
a few Chebyshev nodes in its bin. Those nodes, with summed weights, then stand for all of a crowded bin.
"""

import math

import numpy as np

from .faults import Inaccurate
from .fit import Curve, along_x
from .functions import Floats, Function

BIN = 0.5  # widths
NODES = 14  # in a bin; the error is then under 1e-9 of the tail, as far out as a table reaches
REACH = 14  # widths, beyond which a bump adds nothing
BREAKS_REACH = 10  # widths around the data, in which a table's pieces start one width apart
MOST_BREAKS = 2**15
POINTS_AT_ONCE = 2**10


def _thinned(centres: Floats, weights: Floats, length: float = BIN) -> tuple[Floats, Floats]:
    """Fewer centres with the same sum, in order. Centres, and the length of a bin, are in widths."""
    bins, members, counts = np.unique(
        np.floor(centres / length), return_inverse=True, return_counts=True
    )
    crowded, nodes = counts > NODES, np.cos((np.arange(NODES) + 0.5) * np.pi / NODES)
    merged = crowded[members]
    t, bin_of = 2 * (centres[merged] / length - bins[members[merged]]) - 1, members[merged]
    moments, before, term = [], t * weights[merged], weights[merged]
    for _ in range(NODES):  # the weighted sums of Chebyshev's polynomials
        moments.append(np.bincount(bin_of, term, len(bins))[crowded])
        before, term = term, 2 * t * term - before
    shares = np.linalg.solve(np.polynomial.chebyshev.chebvander(nodes, NODES - 1).T, moments)
    places = (bins[crowded] + (nodes[:, None] + 1) / 2) * length
    centres, weights = np.append(centres[~merged], places), np.append(weights[~merged], shares)
    order = np.argsort(centres, kind="stable")
    return centres[order], weights[order] / weights.sum()


def _steps_around(centres: Floats) -> Floats:
    steps = np.unique(
        np.unique(np.round(centres))[:, None] + np.arange(-BREAKS_REACH, BREAKS_REACH + 1)
    )
    if len(steps) > MOST_BREAKS:
        raise Inaccurate(
            "the bandwidth is too small beside the data's range for a table of the CDF"
        )
    return steps


def log_density_within(
    data: Floats, weights: Floats, width: float, low: float, high: float
) -> tuple[Function, Floats]:
    """The sum's log-density between two bounds, however little mass is there; and where it has features."""
    data, logs = data[weights > 0], np.log(weights[weights > 0] / weights.sum())
    nearest = np.clip(data, low, high)
    distances = np.abs(data - nearest) / width
    heights = logs - distances**2 / 2  # of each bump, at its highest between the bounds
    matters, origin = heights >= heights.max() - REACH**2 / 2, nearest[heights.argmax()]
    # The further the bumps are, the more steeply they depend on their centres.
    length = BIN * BREAKS_REACH / max(distances[matters].max(), BREAKS_REACH)
    top = logs[matters].max()
    own = np.exp(logs[matters] - top)
    centres, shares = _thinned((data[matters] - origin) / width, own, length)
    log_scale = top + math.log(own.sum() / width / math.sqrt(math.tau))
    reach = math.hypot(distances[matters].max(), REACH)

    def part(z: Floats) -> Floats:
        start, stop = np.searchsorted(centres, z - reach), np.searchsorted(centres, z + reach)
        near = start[:, None] + np.arange(max((stop - start).max(), 1))
        inside, near = near < stop[:, None], np.minimum(near, len(centres) - 1)
        exponents = np.where(inside, -((z[:, None] - centres[near]) ** 2) / 2, -np.inf)
        largest = np.nan_to_num(exponents.max(1))
        sums = (np.exp(exponents - largest[:, None]) * shares[near]).sum(1)
        return np.log(np.maximum(sums, 0)) + largest + log_scale

    def log_density(x: Floats) -> Floats:
        z = (x - origin) / width
        return np.concatenate(list(map(part, np.array_split(z, len(z) // POINTS_AT_ONCE + 1))))

    features = origin + width * _steps_around((nearest[matters] - origin) / width)
    return log_density, features[(low < features) & (features < high)]


def curve_of_sum(data: Floats, weights: Floats, width: float) -> Curve:
    from scipy.special import ndtr

    origin = np.median(data)
    centres, weights = _thinned((data[weights > 0] - origin) / width, weights[weights > 0])
    steps = _steps_around(centres)
    below, above = np.append(0, np.cumsum(weights)), np.append(np.cumsum(weights[::-1])[::-1], 0)

    def part(z: Floats, upper: Floats) -> Floats:
        start, stop = np.searchsorted(centres, z - REACH), np.searchsorted(centres, z + REACH)
        near = start[:, None] + np.arange((stop - start).max())
        inside, sign = near < stop[:, None], np.where(upper, -1.0, 1.0)
        near = np.where(inside, near, 0)
        terms = ndtr((z[:, None] - centres[near]) * sign[:, None]) * (weights[near] * inside)
        return sign * np.maximum(terms.sum(1) + np.where(upper, above[stop], below[start]), 0)

    def grade(x: Floats, upper: Floats) -> Floats:
        z, sides = (np.ravel(x) - origin) / width, np.broadcast_to(upper, x.shape).ravel()
        spans = [slice(at, at + POINTS_AT_ONCE) for at in range(0, len(z), POINTS_AT_ONCE)]
        return np.concatenate([[], *(part(z[span], sides[span]) for span in spans)]).reshape(
            x.shape
        )

    return along_x("the kernel estimate", grade, np.unique(origin + steps * width))
