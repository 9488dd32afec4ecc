"""The intervals of plain means."""

import math
from typing import Any, NamedTuple

import numpy as np

from nrng_kernels.streams.designs import GROUP, REPLICATES

from ..._arguments.errors import warn
from ..errors import Shape, errors_of, varies
from ..totals import Totals

CONSTANT = (
    "the standard error is 0, or only rounding, so a rare event may not have happened yet; the interval "
    "allows for one that changes an outcome by 1, or by its size if that is more"
)
RARE = (
    "the mean rests on fewer than five rare events, whose sizes may not be typical, so the interval may "
    "be too short; run more trials"
)
HEAVY = (
    "the outcomes have so heavy a tail that their variance may be infinite, and the interval too short; "
    "estimate a quantile, or sample the tail more often and weight the outcomes"
)


class Means(NamedTuple):
    """Those of all columns."""

    mean: Any
    stderr: Any
    size: Any
    design: str
    totals: Totals | None = None  # release 0.1.0 kept none
    are_flags: bool = False

    @staticmethod
    def of(totals: Totals, design: str, are_flags: bool) -> "Means":
        size, mean = totals.moments[:2]
        with np.errstate(all="ignore"):
            error = errors_of(totals, design).standard
        return Means(np.where(size, mean, np.nan), error, size, design, totals, are_flags)

    def _uncertainty(self) -> tuple[Any, Shape, Any]:
        """For each column: its error, what else an interval must allow for, and if it never varied."""
        error, totals = self.stderr, self.totals
        if totals is None or not np.isfinite(error).any():
            return error, Shape(np.zeros(len(error)), *[np.zeros(len(error), bool)] * 2), error == 0
        with np.errstate(all="ignore"):
            error = np.maximum(error, errors_of(totals, self.design).cautious)
            is_constant = (error == 0) | ~varies(totals.moments) & np.isfinite(error)
            return error, Shape.of(totals, self.design), is_constant

    def _ends(self, tail: float, places: Any) -> tuple[Any, Any]:
        """It warns only of the columns at these places."""
        from scipy.special import stdtrit

        groups = np.maximum(self.size // GROUP[self.design], 1)
        freedom = np.full(len(groups), REPLICATES) if self.design == "sobol" else groups
        distinct, which = np.unique(np.maximum(freedom - 1, 1), return_inverse=True)
        quantile, (error, shape, is_constant) = -stdtrit(distinct, tail)[which], self._uncertainty()
        for doubt, holds in (CONSTANT, is_constant), (RARE, shape.is_rare), (HEAVY, shape.is_heavy):
            if (holds := np.asarray(holds[places])).any() and not self.are_flags:
                index = ", ".join(map(str, np.unravel_index(holds.argmax(), holds.shape)))
                warn(f"interval:{f' for component {index},' * bool(index)} {doubt}", RuntimeWarning)
                break
        # Clopper and Pearson's bound on the probability of an event that has not been seen.
        unseen = -np.expm1(math.log(tail) / groups) * np.maximum(np.abs(self.mean), 1)
        below, above = (
            np.where(is_constant, unseen, quantile * error * x) for x in shape.stretches(quantile)
        )
        ends = np.array([self.mean - below, self.mean + above])
        if self.are_flags and (is_constant | (shape.lean != 0)).any():
            ends = np.clip(ends, 0, 1)
        return ends[0][places], ends[1][places]
