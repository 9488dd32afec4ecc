"""The support, cut into rays that lead away from the places where a function may be singular."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .functions import Floats

FARTHEST = 1020  # the exponent of the largest distance, so that no width overflows


class Ray(NamedTuple):
    anchor: float  # an end of the support, one of `points`, or 0
    sign: float
    end: float  # halfway to the next anchor, or infinite

    @property
    def reach(self) -> float:
        return min(abs(self.end - self.anchor), 2.0**FARTHEST)

    def exponents(self, ulps: int) -> range:
        """Those of the distances from so many ulps on that are within reach."""
        nearest = math.frexp(max(math.ulp(self.anchor) * ulps, 2.0**-1010))[1] - 1
        return range(nearest, math.frexp(self.reach)[1])

    def at(self, distances: Floats) -> Floats:
        return self.anchor + self.sign * distances


def rays(low: float, high: float, points: Iterable[float]) -> list[Ray]:
    """In order along the line."""
    inside = sorted({float(x) for x in (*points, 0.0) if low < x < high})
    stops, found = [low, *inside, high], []
    for a, b in zip(stops, stops[1:]):
        if math.isinf(b):
            found.append(Ray(a, 1.0, b))
        elif math.isinf(a):
            found.append(Ray(b, -1.0, a))
        else:
            found += [Ray(a, 1.0, 0.5 * a + 0.5 * b), Ray(b, -1.0, 0.5 * a + 0.5 * b)]
    return [ray for ray in found if ray.reach > 0]


def subdivide(left: Floats, right: Floats, parts: Floats) -> tuple[Floats, Floats, Floats]:
    """Cut each interval into equal parts. Returns their ends and which interval each is from."""
    parent = np.repeat(np.arange(len(left)), parts)
    step = np.arange(len(parent)) - (np.cumsum(parts) - parts)[parent]
    left, right, parts = left[parent], right[parent], parts[parent]
    a, b = (left + (right - left) * (n / parts) for n in (step, step + 1))
    b = np.where(step + 1 == parts, right, b)
    kept = a < b
    return a[kept], b[kept], parent[kept]
