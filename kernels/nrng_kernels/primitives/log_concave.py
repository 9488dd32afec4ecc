"""Rejection from any density whose logarithm is concave, between bounds. No CDF and no constant is needed.

Places are *offsets* from the highest point within the bounds, and the *height* is the logarithm of the
density less that at offset 0. The envelope is flat up to some distance on each side. Beyond that it follows
the chord from 0 through the height there, which a concave function cannot exceed. A family only guesses the
distances at which its height has fallen by about 1. They decide the speed, and never the law.
"""

from collections.abc import Callable
from typing import NamedTuple

from ..language import Flag, Real, floor, maximum, minimum, scalar, where
from .explog import exp
from .source import Source

Height = Callable[[Real], Real]
LEAST_FALL = (
    0.25  # a distance grows until the height has fallen by this much, so that the chord is steep
)
GROWTH = 4.0
FARTHEST = 1e305  # keeps sums of distances finite


class Side(NamedTuple):
    limit: Real  # the distance to the bound
    distance: Real  # up to which the envelope is flat
    fall: Real  # of the height there
    tail: Real  # the envelope's area beyond


@scalar
def side(height: Height, sign: float, guess: Real, limit: Real) -> Side:
    """`sign` is 1 for the offsets above 0, and -1 for those below."""
    limit = minimum(limit, FARTHEST)
    distance = minimum(guess, limit)
    fall = -height(sign * distance)
    while fall < LEAST_FALL and distance < limit and distance > 0:
        distance = minimum(GROWTH * distance, limit)
        fall = -height(sign * distance)
    return Side(limit, distance, fall, exp(-fall) * distance / fall if distance < limit else 0.0)


def attempt(
    source: Source, height: Height, below: Side, above: Side, whole: bool
) -> tuple[Real, Flag]:
    """An offset, and whether it is accepted. If they are `whole` numbers, each has a cell of width 1."""
    margin = 0.5 if whole else 0.0
    flat = below.distance + above.distance + 2 * margin
    place = source.uniform() * (flat + below.tail + above.tail)
    is_flat, is_below = place < flat, place < flat + below.tail
    own, further = where(is_below, below, above), source.exponential()
    beyond = own.distance + margin + further * (own.distance / own.fall)
    offset = where(is_flat, place - below.distance - margin, where(is_below, -beyond, beyond))
    offset = floor(offset + 0.5) if whole else offset
    inside = minimum(maximum(offset, -below.limit), above.limit)
    envelope = where(is_flat, 0.0, -own.fall - further)
    return inside, (inside == offset) & (envelope - source.exponential() < height(inside))
