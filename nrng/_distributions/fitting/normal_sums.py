"""The CDF of a sum of many normal bumps of one width, at a cost that does not grow with their number.

The line is cut into bins. A bump is a smooth function of its centre, so it can be interpolated from
a few Chebyshev nodes in its bin. Those nodes, with summed weights, then stand for all of a crowded bin.
"""

import numpy as np

from .faults import Inaccurate
from .fit import Curve, along_x
from .functions import Floats

BIN = 0.5  # widths
NODES = 14  # in a bin; the error is then under 1e-9 of the tail, as far out as a table reaches
REACH = 14  # widths, beyond which a bump adds nothing
BREAKS_REACH = 10  # widths around the data, in which a table's pieces start one width apart
MOST_BREAKS = 2**15
POINTS_AT_ONCE = 2**10


def _thinned(centres: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Fewer centres with the same sum, in order. Centres are in widths."""
    bins, members, counts = np.unique(
        np.floor(centres / BIN), return_inverse=True, return_counts=True
    )
    crowded, nodes = counts > NODES, np.cos((np.arange(NODES) + 0.5) * np.pi / NODES)
    merged = crowded[members]
    t, bin_of = 2 * (centres[merged] / BIN - bins[members[merged]]) - 1, members[merged]
    moments, before, term = [], t * weights[merged], weights[merged]
    for _ in range(NODES):  # the weighted sums of Chebyshev's polynomials
        moments.append(np.bincount(bin_of, term, len(bins))[crowded])
        before, term = term, 2 * t * term - before
    shares = np.linalg.solve(np.polynomial.chebyshev.chebvander(nodes, NODES - 1).T, moments)
    places = (bins[crowded] + (nodes[:, None] + 1) / 2) * BIN
    centres, weights = np.append(centres[~merged], places), np.append(weights[~merged], shares)
    order = np.argsort(centres, kind="stable")
    return centres[order], weights[order] / weights.sum()


def curve_of_sum(data: Floats, weights: Floats, width: float) -> Curve:
    from scipy.special import ndtr

    origin = np.median(data)
    centres, weights = _thinned((data[weights > 0] - origin) / width, weights[weights > 0])
    steps = np.unique(
        np.unique(np.round(centres))[:, None] + np.arange(-BREAKS_REACH, BREAKS_REACH + 1)
    )
    if len(steps) > MOST_BREAKS:
        raise Inaccurate(
            "the bandwidth is too small beside the data's range for a table of the CDF"
        )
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
