"""Quantiles of a distribution on the line, given bounds that differ from sample to sample.

Most intervals are served by the distribution's own table or list. An interval is *doubtful* if that
knows too little about it. It is then tried on truncations of the distribution, which are made afresh
and shared by many intervals: first a ladder of ever rarer tails, and then *hulls*, which are its
bounds rounded outwards to fewer and fewer digits. Which truncation serves an interval depends on its
own bounds alone, so a sample does not depend on the others of its call.
"""

import functools
import math
import threading
from collections.abc import Iterator
from typing import Any

import numpy as np

from nrng_kernels.resident import Resident
from nrng_kernels.specs.quantile_table import table_between

from .._arguments.arrays import Array, location_of, module_at, to_host
from .._runtime.staged import launch
from .base import Distribution
from .discrete.listed import Discrete, placed
from .discrete.wide_ranges import LAST_FLOAT, Counts
from .fitting.faults import NoMass, SetupError
from .fitting.fit import DEPTH, relative_tolerance
from .fitting.functions import Floats
from .joint.kernel_estimate import KernelEstimate
from .line.quantile_table import WORST_TRUNCATION, QuantileTable

RUNG = 2.0**-26  # each tail of the ladder holds this share of the one before
MOST_RUNGS = 48  # which reach beyond the smallest float
HULL_DIGITS = 4, 8, 12, 16, 24, 32, 40  # binary digits that a hull keeps of each bound
MOST_TRUNCATIONS = 1000  # that one call may make; each takes some 10 ms
KEPT_TRUNCATIONS = 256  # for each distribution, between calls
SUMS_RESOLVE = 2.0**-24  # of the sums that it lies between: a list's interval needs so much mass
Bound = Any  # a float, or a flat array with an element for each sample


class EmptyInterval(ValueError):
    """The interval of the element `at` has no mass, for this reason."""

    def __init__(self, at: int, reason: ValueError) -> None:
        super().__init__(at, reason)
        self.at, self.reason = at, reason


@functools.lru_cache(KEPT_TRUNCATIONS)
def _limits(rarest: float, tolerance: float, error: float, unresolved: float) -> Resident:
    """What `table_between` asks of an interval, so that its quantiles meet the goal."""
    relative = relative_tolerance(tolerance)
    goal = max(WORST_TRUNCATION, 100 * relative)
    return Resident([rarest, error / goal, relative / goal, (relative * DEPTH + unresolved) / goal])


def _in_table(d: QuantileTable, u: Array, low: Bound, high: Bound, rarest: float) -> Array:
    limits = _limits(rarest, d._tolerance, d.pieces_error, d._least_resolved)
    return launch(table_between, (u, low, high, limits, d._table, d._index), u.size, location_of(u))


def _in_counts(d: Counts, u: Array, low: Array, high: Array) -> tuple[Array, Array]:
    xp = module_at(location_of(u))
    first, last = xp.ceil(low) - d._offset, xp.floor(high) - d._offset
    x = _in_table(d.table, u, first - 1, last, RUNG if d._restrict else 0.0)
    doubtful = xp.isnan(x) | (first > last)
    x = xp.maximum(xp.where(doubtful, 0.0, xp.ceil(x)), xp.maximum(first, d.table.support[0] + 1))
    return xp.clip(x, -LAST_FLOAT, LAST_FLOAT).astype("int64") + d._offset, doubtful


def _in_list(d: Discrete, u: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """The sums from the nearer end of the list serve, as they are the more precise."""
    xp = module_at(location := location_of(u))
    values, below, above = (placed(x, location) for x in d._running_sums)
    start, stop = xp.searchsorted(values, low, "left"), xp.searchsorted(values, high, "right")
    count = len(values)
    upper = below.take(start) > 0.5
    near = xp.where(upper, above.take(count - stop), below.take(start))
    far = xp.where(upper, above.take(count - start), below.take(stop))
    target = near + xp.where(upper, 1 - u, u) * (far - near)
    place = xp.where(
        upper, count - xp.searchsorted(above, target), xp.searchsorted(below, target) - 1
    )
    place = xp.clip(xp.minimum(xp.maximum(place, start), stop - 1), 0, count - 1)
    unlisted = ~((d.listing.first <= low) & (high <= d.listing.last)) * d.listing.omitted
    doubtful = ~(far - near > SUMS_RESOLVE * far + unlisted / SUMS_RESOLVE)
    return d._take(placed(d._sums[0], location).take(place)), doubtful


def _attempt(d: Distribution, u: Array, low: Bound, high: Bound) -> tuple[Array, Array]:
    """The quantiles, and which of them are doubtful."""
    xp = module_at(location_of(u))
    if isinstance(d, KernelEstimate):
        d = d.table
    if isinstance(d, QuantileTable):
        x = _in_table(d, u, low, high, RUNG if d._restrict else 0.0)
        return x, xp.isnan(x)
    low, high = (xp.full(u.size, x) if isinstance(x, float) else x for x in (low, high))
    if isinstance(d, Counts):
        return _in_counts(d, u, low, high)
    if isinstance(d, Discrete):
        return _in_list(d, u, low, high)
    below = d._tail(low, False)
    mass = d._tail(high, False) - below
    x = d._inverse(xp.minimum(below + u * mass, 1.0), False)
    return xp.minimum(xp.maximum(x, low), high), ~(mass > d.u_error / WORST_TRUNCATION)


def _hulls(bounds: Floats, digits: int) -> Floats:
    fractions, exponents = np.frexp(bounds)
    scaled = np.ldexp(fractions, digits)
    rounded = np.column_stack([np.floor(scaled[:, 0]), np.ceil(scaled[:, 1])])
    return np.ldexp(rounded, exponents - digits)


class Between:
    """One call's work. Its slices may run on several threads."""

    def __init__(self, d: Distribution) -> None:
        if d.shape:
            raise TypeError(f"low and high need a distribution of single numbers, got {d}")
        self._d, self._lock, self._made = d, threading.Lock(), dict[tuple[float, float], Any]()
        _attempt(d, np.array([0.5]), -math.inf, math.inf)  # raises if it has no order or no CDF

    def quantiles(self, u: Array, low: Bound, high: Bound) -> Array:
        with np.errstate(all="ignore"):
            x, doubtful = _attempt(self._d, u, low, high)
            if not doubtful.any():
                return x
            xp = module_at(location_of(u))
            at = xp.flatnonzero(doubtful)
            ends = [
                np.full(len(at), b) if isinstance(b, float) else to_host(b[at]) for b in (low, high)
            ]
            try:
                with self._lock:
                    settled = self._settled(to_host(u[at]), np.column_stack(ends), x.dtype)
            except EmptyInterval as empty:
                raise EmptyInterval(int(at[empty.at]), empty.reason) from None
        x[at] = xp.asarray(settled)
        return x

    def _truncated(self, low: float, high: float) -> Distribution:
        kept = self._d._truncations
        if (part := kept.get((low, high)) or self._made.get((low, high))) is None:
            part = self._made[low, high] = self._d._restricted(low, high)[0]
            if len(kept) < KEPT_TRUNCATIONS:
                kept[low, high] = part
        return part

    def _ladder(self, upper: bool, furthest: float) -> Iterator[tuple[float, Distribution]]:
        """The edge and the distribution of each tail, as far as `furthest` lies within them."""
        part, edge = self._d, math.nan
        for _ in range(MOST_RUNGS):
            before, edge = edge, float(part._inverse(np.array([RUNG]), upper)[0])
            if edge == before or (furthest < edge if upper else furthest > edge):
                return
            try:
                part = self._truncated(*((edge, math.inf) if upper else (-math.inf, edge)))
            except SetupError:  # the hulls have the last word
                return
            yield edge, part

    def _exactly(self, at: int, bounds: Floats) -> Distribution:
        try:
            return self._truncated(*bounds[at].tolist())
        except NoMass as reason:
            raise EmptyInterval(at, reason) from None

    def _settled(self, u: Floats, bounds: Floats, dtype: Any) -> Floats:
        x, pending = np.zeros(len(u), dtype), np.ones(len(u), bool)

        def offer(part: Distribution, at: Floats) -> None:
            x[at], pending[at] = _attempt(part, u[at], bounds[at, 0], bounds[at, 1])

        for upper, inner in (True, bounds[:, 0]), (False, bounds[:, 1]):
            for edge, part in self._ladder(upper, inner.max() if upper else inner.min()):
                offer(part, np.flatnonzero(pending & (inner >= edge if upper else inner <= edge)))
                if not pending.any():
                    return x
        for digits in (*HULL_DIGITS, None):
            if not len(left := np.flatnonzero(pending)):
                break
            wanted = bounds[left] if digits is None else _hulls(bounds[left], digits)
            hulls, members = np.unique(wanted, axis=0, return_inverse=True)
            self._require_few(hulls, left[0], bounds)
            for number in dict.fromkeys(
                members.ravel().tolist()
            ):  # so that the first fault is found
                at, hull = left[members.ravel() == number], hulls[number].tolist()
                if digits is None:
                    x[at] = self._exactly(at[0], bounds)._inverse(u[at], False)
                    continue
                try:
                    offer(self._truncated(*hull), at)
                except SetupError:
                    self._exactly(np.flatnonzero(pending)[0], bounds)
                    self._exactly(at[0], bounds)
        return x

    def _require_few(self, hulls: Floats, first: int, bounds: Floats) -> None:
        if len(self._made.keys() | set(map(tuple, hulls.tolist()))) > MOST_TRUNCATIONS:
            self._exactly(first, bounds)  # more likely, the intervals are empty
            raise ValueError(
                f"low and high give intervals so rare and so many that they need over {MOST_TRUNCATIONS} "
                f"tables of their own, such as {tuple(bounds[first].tolist())}; truncate d to the region "
                "that they lie in, or pass fewer at a time"
            )
