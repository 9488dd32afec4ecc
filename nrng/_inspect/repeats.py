"""A test for samples of a continuous distribution that occur more often than rounding explains."""

from typing import Any

import numpy as np

from .cells import Floats, boundary

KEPT = 2**17  # about so many samples are kept, chosen by their values so that repeats stay together
WEIGHED = 256  # of those, at which the reference's mass of one float is computed
# Other generators' uniforms may have only so many bits, which makes repeats that mean no harm.
FEWEST_BITS = {"float64": 31, "float32": 23, "float16": 10}
ALLOWANCE = 0.002  # the share of repeats that passes in any case
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class Repeats:
    def __init__(self, count: int) -> None:
        self._count, self._kept = count, list[Floats]()
        self._limit = np.uint64(min(2**64 * KEPT // count, 2**64 - 1))

    def add(self, part: Floats) -> None:
        bits = part.astype(np.float64, copy=False).view(np.uint64)
        # An atom could bring any number of copies, of which a bounded number is enough.
        self._kept.append(part[(bits ^ bits >> np.uint64(29)) * _MIXER <= self._limit][: 4 * KEPT])

    def pvalue(self, reference: Any) -> float:
        from scipy import special

        x = np.concatenate(self._kept)
        values, copies = np.unique(x[np.isfinite(x)], return_counts=True)
        if x.dtype.name not in FEWEST_BITS or len(values) == copies.sum():
            return 1.0
        if (values == values.astype(np.float32)).all() and x.dtype == np.float64:
            values = values.astype(np.float32)
        # Values stand in for the samples that have them, at even steps through their ranks.
        ranks = (np.arange(WEIGHED) + 0.5) * copies.sum() / WEIGHED
        at = values[np.searchsorted(np.cumsum(copies), ranks)]
        mass = reference.cdf(boundary(at, False)) - reference.cdf(boundary(at, False, -np.inf))
        # Data that were rounded to a grid show its step in their closest values.
        step = np.diff(values.astype(float)).min(initial=np.inf)
        if step < np.inf:
            lower, upper = (reference.cdf(at.astype(float) + x * step / 2) for x in (-1, 1))
            mass = np.maximum(mass, upper - lower)
        least_mass = 2.0 ** -(FEWEST_BITS[values.dtype.name] + 1)
        # A sample repeats an earlier one with about half this chance. The other half is a margin.
        chance = np.minimum(self._count * np.maximum(mass, least_mass), 1)
        repeats = copies.sum() - len(values)
        # An atom too light to have been weighed may hold up to one step of the ranks.
        expected = copies.sum() * (chance.mean() + ALLOWANCE + (copies.max() > 8) * 4 / WEIGHED)
        return float(special.gammainc(repeats, expected))
