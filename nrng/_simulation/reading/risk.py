"""Intervals of quantiles, and the means of tails, from the buckets of one component."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..buckets import Buckets
from ..errors import counted_lean


class Counts:
    """`parts` are the buckets of independent parts of the trials, if those were counted apart.

    `inflation` is the most by which the design may raise a variance, if they were not.
    """

    def __init__(self, whole: Buckets, parts: Sequence[Buckets], inflation: float) -> None:
        self._whole, self._parts, self._inflation = whole, [x for x in parts if x.total], inflation

    def _error_of_a_mean(self, sums: Any) -> float:
        """From its sum in each part."""
        sizes = np.array([x.total for x in self._parts])
        deviations = (sums - sizes * sums.sum() / sizes.sum()) / sizes.sum()
        return math.sqrt((np.square(deviations) / (1 - sizes / sizes.sum())).sum())

    def quantile_interval(self, q: float, tail: float) -> tuple[float, float]:
        """Between two order statistics. Their ranks are binomial for independent trials, and else follow
        from the error of the share below the quantile: Woodruff (1952)."""
        from scipy import special, stats

        n = self._whole.total
        if len(self._parts) > 1:
            point = self._whole.ranked(math.ceil(q * n))
            error = self._error_of_a_mean(np.array([x.count_up_to(point) for x in self._parts]))
            # Each part's count is whole, which is an error of its own even if they all agree.
            reach = -special.stdtrit(len(self._parts) - 1, tail) * max(n * error, 1.0)
            low, high = round(q * n + 0.5 - reach), round(q * n + 0.5 + reach)
        else:
            ends = stats.binom.ppf([tail, 1 - tail], n, q) + (0, 1) if n else np.array([0, 1])
            low, high = np.rint(q * n + (ends - q * n) * math.sqrt(self._inflation))
        return (
            self._whole.ranked(low) if low >= 1 else -math.inf,
            self._whole.ranked(high) if high <= n else math.inf,
        )

    def tail_mean(self, q: float) -> tuple[float, float, float, float]:
        """The fields of a `Spread`. The quantile plus the mean excess over it, divided by the tail's
        share, does not change with the quantile to first order: Rockafellar and Uryasev (2002)."""
        if not (n := self._whole.total):
            return math.nan, math.inf, 1, 0
        point = self._whole.ranked(max(math.ceil(q * n), 1))
        excess, counts = self._whole.excesses(point)
        unit = excess.max() or 1.0
        mean = counts @ (excess / unit) / n
        squares, cubes = (counts @ (excess / unit - mean) ** power for power in (2, 3))
        error, freedom = math.sqrt(self._inflation * squares / max(n - 1, 1) / n), n * (1 - q) - 1
        if len(self._parts) > 1:
            sums = np.array([np.dot(*x.excesses(point)) / unit for x in self._parts])
            error, freedom = self._error_of_a_mean(sums), min(len(self._parts) - 1, freedom)
        lean = float(counted_lean(cubes / squares**1.5)) if squares else 0.0
        return (
            point + unit * mean / (1 - q),
            unit * error / (1 - q) if freedom > 0 else math.inf,
            freedom,
            lean,
        )
