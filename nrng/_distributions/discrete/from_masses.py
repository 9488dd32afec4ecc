"""Distributions on the integers, from a function that gives their masses.

The masses are listed where that is possible. A law that is too wide keeps a listed *head* around its
largest mass, and beyond that its sums are taken as integrals.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nrng_kernels.constraints import ANY

from ..._arguments.arrays import HOST
from ..._arguments.checks import checked, number
from ..._arguments.errors import naming
from ..._public import public
from ..._runtime.cursor import Cursor
from ..base import Distribution
from ..composed.through_others import Composite
from ..exact_integers import EXACT, whole_bounds
from ..fitting.faults import Inaccurate, NoMass, first_success, no_mass
from ..fitting.functions import TOLERANCE, Floats, Function, OnArrays, spread, verified
from ..fitting.survey import Masses, Survey, survey
from ..line.from_functions import WORST_MENDED, points_of
from ..line.quantile_table import DEFAULT_ERROR, TYPICAL, QuantileTable
from .list_or_table import LISTED, MOST_LISTED, UNLISTED, far_tail, interpolated
from .listed import Discrete, Listing, Restriction
from .wide_ranges import Counts

SCALARS_LIST = 16  # times fewer values, if the function does not take arrays
SMOOTH = (
    1e-5  # the mean second difference, beside the masses, up to which a sum is taken as an integral
)
SMOOTHNESS_PROBES = 2**10
# Beyond FIRST_NOISE, a formula is noise where values that are NOISE_STEP apart scatter by NOISY, relatively.
FIRST_NOISE, NOISE_STEP, NOISY = 2.0**30, 2.0**-20, 1e-3
STEEPEST = 64  # steps between probes that are searched for a jump
LONGEST_PERIOD = 30  # of a pattern in the masses of a tail that is too long to list
Built = tuple[Distribution, float]  # and the logarithm of the sum of the masses


class _Builder:
    def __init__(
        self,
        masses: Masses,
        support: tuple[float, float],
        points: Sequence[float],
        tolerance: float,
    ) -> None:
        self.masses, self.support, self.points, self.tolerance = masses, support, points, tolerance
        self.found: Survey = survey(masses, support, points, tolerance)
        self.peak = float(self.found.values[self.found.logs.argmax()])
        self.thrift = 1 if masses.function.vectorised else SCALARS_LIST

    def weights(self, k: Floats) -> Floats:
        """In the survey's units. The survey has judged where overflow is harmless."""
        return np.nan_to_num(np.exp(self.masses.logs(k) - self.found.top))

    def restriction(self, log_total: float) -> Restriction:
        masses, support, options = self.masses, self.support, (self.points, self.tolerance)

        def restrict(low: Any, high: Any) -> Built:
            masses.function.require_unchanged()
            first, last = whole_bounds(max(low, support[0]), min(high, support[1]))
            if first > last or max(first, -last) > EXACT // 2:
                raise no_mass(low, high, -math.inf if first > last else 0.0)
            try:
                part, log_mass = of_masses(masses, (float(first), float(last)), *options)
            except NoMass:
                raise no_mass(low, high, -math.inf if masses.log else -700 - log_total) from None
            return part, log_mass - log_total

        return restrict

    def listed(self, omitted: float, most: int) -> Built:
        """All values but for gaps that together hold at most this share of the mass."""
        found = self.found
        order, allowed = np.argsort(found.gaps), omitted * found.total - sum(found.beyond)
        skipped = np.zeros(len(order), bool)
        skipped[order[np.cumsum(found.gaps[order]) <= allowed]] = True
        lengths = np.where(skipped, 0, np.diff(found.values) - 1)
        if allowed < 0 or lengths.sum() > most // self.thrift:
            raise Inaccurate("f has too many values with mass to list them")
        lengths = lengths.astype(int)
        starts = found.values[:-1] + 1 - (np.cumsum(lengths) - lengths)
        more = np.repeat(starts, lengths) + np.arange(lengths.sum())
        weights = np.append(np.exp(found.logs - found.top), self.weights(more))
        values, total = np.append(found.values, more), weights.sum()
        # The faintest values are dropped too, as a shorter list is sampled faster.
        faint = weights < UNLISTED * total / len(weights)
        missing = np.concatenate(
            [values[faint], found.values[:-1][skipped & (np.diff(found.values) > 1)] + 1]
        )
        ends = [x for x, end in zip(found.values[[0, -1]], self.support) if x != end]
        missing = np.append(missing, ends)
        covered = (
            float(missing[missing < self.peak].max(initial=-np.inf) + 1),
            float(missing[missing > self.peak].min(initial=np.inf) - 1),
        )
        listing = Listing(*covered, omitted + UNLISTED if len(missing) else 0.0, 0.0)
        order, log_total = np.argsort(values[~faint]), math.log(total) + found.top
        kept = weights[~faint][order], values[~faint][order].astype(np.int64)
        return Discrete(*kept, listing, self.restriction(log_total)), log_total

    @functools.cached_property
    def head(self) -> tuple[Floats, Floats]:
        reach = LISTED // min(self.thrift, 4)
        values = np.arange(
            max(self.peak - reach, self.support[0]), min(self.peak + reach, self.support[1]) + 1
        )
        return values, self.weights(values)

    def sides(self) -> list[int]:
        """-1 if there is mass before the head, and 1 if there is after it."""
        found, (values, _) = self.found, self.head
        masses = np.exp(found.logs - found.top) + np.append(found.gaps, 0)
        outside = found.values < values[0], found.values > values[-1]
        return [
            side for side, far, beyond in zip((-1, 1), outside, found.beyond)
            if masses[far].sum() + beyond > UNLISTED * found.total
        ]  # fmt: skip

    def is_smooth(self, period: int) -> bool:
        """Whether masses that lie `period` apart change smoothly, outside the head."""
        found, (head, _) = self.found, self.head
        shares = np.exp(found.logs - found.top) * np.gradient(found.values)
        shares[(found.values >= head[0] - period) & (found.values <= head[-1] + period)] = 0
        sums = np.cumsum(shares)
        at = np.searchsorted(sums, sums[-1] * spread(SMOOTHNESS_PROBES // self.thrift))
        k = np.clip(found.values[at], self.support[0] + period, self.support[1] - period)
        before, here, after = (self.weights(k + step) for step in (-period, 0, period))
        bends = np.abs(before - 2 * here + after) / np.maximum(here, 1e-300)
        return bool(
            np.mean(np.minimum(bends, 1)) * sums[-1] <= SMOOTH * max(sums[-1], 1e-5 * found.total)
        )

    def clear_reach(self, terms: OnArrays, origin: float, last: float) -> tuple[float, float]:
        """How far a tail's formula is clear of rounding noise, and the share of the mass beyond that.

        A difference of log-gammas turns to noise, and then to a constant that would pass for mass.
        """
        x = (origin + 1) * 2.0 ** np.arange(1, 1000 - math.log2(origin + 1))
        x = x[2 * x < origin + last]
        y = terms(x[:, None] * (1 + NOISE_STEP * np.arange(5)))
        noisy = (np.abs(np.diff(y, 4)[:, 0]) > NOISY * y[:, 0]) & (x > FIRST_NOISE)
        if not noisy.any():
            return last, 0.0
        at = max(int(noisy.argmax()) - 1, 1)
        earlier, octave = (x * y[:, 0])[at - 1 : at + 1] / self.found.total
        lost = 2 * octave / (1 - octave / earlier) if octave < earlier else octave * 2**10
        if lost > (WORST_MENDED if self.tolerance == DEFAULT_ERROR else self.tolerance):
            raise Inaccurate(
                f"f is mostly rounding error beyond k = {x[at]:.2g}, where it still has mass; give a "
                "finite support, a larger u_error, or a formula without cancellation"
            )
        return x[at] - origin, float(lost)

    def far(self, first: float, step: int) -> tuple[QuantileTable, float, float]:
        """The table of the masses at first + step (j - 1), over x from j - 1 to j; its mass; its error."""
        last = math.inf if math.isinf(end := self.support[step > 0]) else (end - first) // step + 1
        origin = abs(first - self.peak) // abs(
            step
        )  # so that x grows with the distance from the peak

        def line(x: Floats) -> Floats:
            j = np.floor(x - 0.5)
            left, right = (
                self.weights(first + step * np.clip(j + i - origin, -1, last - 1)) for i in (0, 1)
            )
            return left + (x - 0.5 - j) * (right - left)

        terms = OnArrays("f", line, trusted=True)
        terms.vectorised = True
        log_head = math.log(self.head[1].sum())
        last, lost = self.clear_reach(terms, origin, last)
        table, log_mass, error = far_tail(
            terms, False, origin, origin + last, log_head, self.tolerance
        )
        return table._affine(1, -origin), math.exp(log_mass), error + lost

    def tabulated(self) -> Built:
        if not self.is_smooth(1):
            raise Inaccurate(
                "f has too many values with mass to list them, and is too rough to integrate"
            )
        values, weights = self.head
        ends = {-1: values[0], 1: values[-1]}
        fars = {side: self.far(ends[side] + side, side) for side in self.sides()}
        mass = {side: fars[side][1] if side in fars else 0.0 for side in ends}
        total = weights.sum() + mass[-1] + mass[1]

        def tail(side: int, k: Floats) -> Floats:
            """The mass from k outwards, on this side."""
            outwards = side * (k - ends[side])
            inside = np.clip(-outwards + 1, 0, len(values)).astype(int)
            found = sums[side][inside] + mass[side]
            if side in fars and (beyond := outwards > 1).any():
                found[beyond] = mass[side] * fars[side][0]._tail(outwards[beyond] - 1, True)
            elif side not in fars:
                found[outwards > 0] = 0
            if -side in fars and (behind := -outwards >= len(values)).any():
                found[behind] += mass[-side] * fars[-side][0]._tail(
                    -outwards[behind] - len(values) + 1, False
                )
            return found / total

        sums = {side: np.append(0, np.cumsum(weights[::-side])) for side in ends}
        support = [self.support[side > 0] if side in fars else ends[side] for side in ends]
        table = interpolated(
            lambda k: tail(-1, k), lambda k: tail(1, k + 1), support, self.peak, self.tolerance
        )
        table._set(
            pieces_error=table.pieces_error
            + sum(far[2] for far in fars.values())
            + self.jumps(total)
        )
        log_total = math.log(total) + self.found.top
        last = support[1] if math.isinf(support[1]) else int(support[1])
        return Counts.of(table, self.restriction(log_total), last), log_total

    def jumps(self, total: float) -> float:
        """Next to a jump in the masses, the integral misplaces an eighth of it."""
        found, (head, _) = self.found, self.head
        steps = np.abs(np.diff(np.exp(found.logs - found.top)))
        outside = (found.values[1:] <= head[0]) | (found.values[:-1] >= head[-1])
        at = np.argsort(-steps * outside)[:STEEPEST]
        left, right = found.values[at[outside[at]]], found.values[at[outside[at]] + 1]
        while (right - left > 1).any():
            middle = np.floor((left + right) / 2)
            a, b, c = map(self.weights, (left, middle, right))
            lower = abs(b - a) > abs(c - b)
            left, right = np.where(lower, left, middle), np.where(lower, middle, right)
        return float(abs(self.weights(right) - self.weights(left)).max(initial=0) / 8 / total)

    def periodic(self) -> Built:
        """The head as a list, and a table for each remainder that has mass in the tails."""
        period = next((n for n in range(1, LONGEST_PERIOD + 1) if self.is_smooth(n)), None)
        if period is None:
            raise Inaccurate("f has no pattern in its tails")
        values, weights = self.head
        parts: list[Distribution] = [
            Discrete(weights[weights > 0], values[weights > 0].astype(np.int64))
        ]
        masses, errors = [weights.sum()], 0.0
        for side in self.sides():
            for remainder in range(1, period + 1):
                first, step = int(values[-(side > 0)]) + side * remainder, side * period
                if self.weights(np.array([float(first)]))[0] > 0:
                    table, mass, error = self.far(first, step)
                    parts.append(Counts(table)._affine(step, first - step))
                    masses, errors = [*masses, mass], errors + error
        whole = Composite(parts, np.array(masses) / sum(masses))
        whole._set(u_error=whole.u_error + errors)
        return whole, math.log(sum(masses)) + self.found.top


def of_masses(
    masses: Masses, support: tuple[float, float], points: Sequence[float], tolerance: float
) -> Built:
    builder = _Builder(masses, support, points, tolerance)
    try:
        return builder.listed(UNLISTED, MOST_LISTED // 4)
    except Inaccurate:
        pass
    return first_success(
        [
            builder.tabulated,
            functools.partial(builder.listed, tolerance / 4, MOST_LISTED),
            builder.periodic,
        ]
    )


def _support(given: Any) -> tuple[float, float]:
    if np.shape(ends := checked("support", given, ANY)) != (2,):
        raise ValueError(f"support must be a pair (low, high), got {given!r}")
    first, last = whole_bounds(*map(float, ends))
    if not first <= last or first == math.inf or last == -math.inf:
        raise ValueError(f"support must have an integer from low to high, got {given!r}")
    if any(EXACT // 2 < abs(x) < math.inf for x in (first, last)):
        raise ValueError(
            f"support must be infinite or within 2**52 of 0, got {given!r}; add a shift later"
        )
    return float(first), float(last)


@public
def from_pmf(
    f: Function,
    support: ArrayLike = (0, math.inf),
    *,
    log: bool = False,
    points: ArrayLike = (),
    u_error: float = DEFAULT_ERROR,
) -> Distribution[int]:
    """The distribution on the integers with probabilities proportional to `f`.

    Parameters
    ----------
    f : function of a whole number, or of an array of them
        It gets floats, unless it needs ints. It may be 0 in places.
    support : (low, high)
        The first and the last integer. Either may be infinite.
    log : bool
        Whether `f` gives the logarithm. Use it for formulas with powers and factorials, which overflow.
    points : numbers
        Places of narrow peaks more than 65,000 from 0, which no scan is sure to find.
    u_error : float
        The largest error allowed in the CDF, for a law that is too wide to list.

    Returns
    -------
    Distribution
        Its samples are int64.

    Examples
    --------
    >>> d = nrng.from_pmf(lambda k: 1 / k**2, (1, np.inf))
    >>> print(round(d.pmf(1), 6))
    0.607927
    """
    with naming("from_pmf"), np.errstate(all="ignore"):
        ends, options = (
            _support(support),
            (points_of(points), number("u_error", u_error, TOLERANCE)),
        )
        masses = Masses(f, bool(log), ends)

        def typical(built: Built) -> list[Floats]:
            return [built[0]._draw(Cursor(0, 0), TYPICAL, HOST).astype(float)]

        built = verified([masses.function], lambda: of_masses(masses, ends, *options), typical)
        masses.function.seal(*typical(built))
        return built[0]
