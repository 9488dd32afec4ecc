"""Standard errors and intervals, also where the plain formulas would claim too much.

Three things make them do so. A design's units may all agree, though the trial has a jump that they just
did not straddle. A skewed outcome's error is smallest when its mean has fallen short. And a heavy tail
may have no variance at all. `python -m tests.battery.coverage` measures the result, and so the constants.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from nrng_kernels.constraints import EPSILON
from nrng_kernels.streams.designs import REPLICATES

from .moments import Moments, moments_of
from .pilot import FEWEST_IN_A_TAIL, Pilot
from .strata import mean_and_error

if TYPE_CHECKING:
    from .totals import Totals

# Of the size of some numbers: they are equal but for rounding if their deviation is less. The second is
# for means of many numbers.
ROUNDING, ROUNDING_OF_MEANS = 4 * EPSILON, 64 * EPSILON
# Under a design, the error is at least what so many trials would make on the other side of a jump.
# An interval then reaches as far as Clopper and Pearson's does for an event that has not been seen.
UNSEEN_TRIALS = 1.75
LEAST_JUMP = 1 / 64  # of the extent of the outcomes; a narrower gap is what any smooth law leaves
CANCELLING_GAP = 1 / 3  # likewise; with no wider gap, the outcomes have at least five values
# The *lean* of a mean is its skewness. It is 1 / sqrt(k) if k events make up the mean.
SLIGHT_LEAN = 0.15  # up to this it is ignored
LEAN_FACTOR = 1.5  # by which the rest counts, as a sample's skewness is usually below its law's
RARE_LEAN = 0.45  # with more, fewer than five events make up the mean
CHANCE_LEAN = 0.3  # twice the deviation of what the means of Sobol's replicates show by chance
TAIL_LEAN = 0.45  # that they have if their furthest outcomes decide them
# A tail's weight, less that of a light tail, is measured in its own errors. What exceeds SUSPECT_TAIL
# adds its cube times UNSEEN_LEAN, for the large outcomes yet to come. From HEAVY_TAIL on, it warns.
LIGHT_TAIL, SUSPECT_TAIL, HEAVY_TAIL, UNSEEN_LEAN = 0.2, 2.3, 4.2, 0.9


def _pilot(totals: "Totals") -> Pilot | None:
    """Results of format 1 have none."""
    return totals.pilot and totals.pilot.settled()


def _jump(totals: "Totals", is_noise: Any) -> Any:
    """The size of a jump that the trial may have. `is_noise` says where the units all agree."""
    moments, pilot = totals.moments, _pilot(totals)
    deviation = moments.deviation()
    # That of a law with just two values and the same three moments.
    skewness = np.nan_to_num(np.sqrt(moments.size) * _lean(moments))
    two_valued = deviation * np.hypot(skewness, 2)
    if pilot is None:
        return two_valued * is_noise
    jump = pilot.gap * (is_noise | (pilot.gap > LEAST_JUMP * pilot.extent))
    jump = np.where(pilot.extent > ROUNDING * abs(moments.mean), jump, two_valued)
    # Where trials cease to be finite is a jump too.
    return np.where(moments.size < totals.trials, np.maximum(jump, 2 * deviation), jump)


def _strata(totals: "Totals", design: str) -> list[Moments]:
    if design != "sobol":
        return [totals.groups or totals.moments, *filter(None, [totals.lone])]
    return [
        totals.groups.part(own)
        for own in np.arange(totals.groups.size.size).reshape(REPLICATES, -1)
    ]


class Errors(NamedTuple):
    """Of the mean. Each has a number for each component."""

    standard: Any  # what a result reports
    cautious: Any  # what intervals and tolerances go by; it is larger only where pairs cancel


def errors_of(totals: "Totals", design: str) -> Errors:
    if design == "iid":
        return Errors(*[totals.moments.stderr()] * 2)
    moments, pilot = totals.moments, _pilot(totals)
    error = mean_and_error(_strata(totals, design), design)[1]
    units = REPLICATES if design == "sobol" else moments.size / 2
    is_noise = error * np.sqrt(units) <= ROUNDING_OF_MEANS * (
        abs(moments.mean) + moments.deviation()
    )
    cautious = np.fmax(error, UNSEEN_TRIALS * _jump(totals, is_noise) / moments.size)
    if design == "sobol" or pilot is None:
        return Errors(cautious, cautious)
    # Pairs that agree over many different outcomes nearly always do so by symmetry, and so are exact.
    cancels = (
        is_noise & (pilot.gap < CANCELLING_GAP * pilot.extent) & (moments.size == totals.trials)
    )
    return Errors(np.where(cancels, error, cautious), cautious)


def error_of_scores(strata: Sequence[Moments], design: str) -> tuple[Any, Any]:
    """The mean and its error for bins of a tally. Scores of one weight are counts, and may all agree."""
    mean, error = mean_and_error(strata, design)
    if design != "sobol":
        return mean, error
    means, trials = np.sort([x.mean for x in strata], 0), sum(x.size for x in strata)
    ties = (np.diff(means, axis=0) <= ROUNDING_OF_MEANS * abs(means[1:])).sum(0)
    deviation = np.max([x.deviation() for x in strata], 0)
    # The weight that would give this mean and deviation, but no more than independent trials would.
    weight = np.fmin(abs(mean) + deviation * (deviation / abs(mean)), deviation * np.sqrt(trials))
    least = UNSEEN_TRIALS * weight / trials
    return mean, np.where(ties >= REPLICATES // 2, np.maximum(error, least), error)


def varies(moments: Moments) -> Any:
    """Whether the outcomes differ by more than rounding."""
    return moments.deviation() > ROUNDING * abs(moments.mean)


def _lean(moments: Moments) -> Any:
    lean = moments.cubes / moments.squares / np.sqrt(moments.squares)
    # Cubes can overflow where squares do not. Outcomes of one sign lean at least about this much.
    bound = np.clip(moments.stderr() / moments.mean, -1, 1)
    return np.where(moments.squares > 0, np.where(np.isfinite(lean), lean, bound), 0.0)


def _stronger(a: Any, b: Any) -> Any:
    return np.where(abs(a) > abs(b), a, b)


def _lean_of_replicates(totals: "Totals") -> Any:
    """Where Sobol's points gain most, a replicate's error is that of its furthest outcome, and as skewed.

    Sixteen means say little of that, so it is also judged by how far one outcome in the tail reaches.
    """
    between, moments = moments_of(totals.groups.mean.reshape(REPLICATES, -1)), totals.moments
    seen = _lean(between)
    seen = np.sign(seen) * np.maximum(abs(seen) - CHANCE_LEAN, 0)
    reach = _lean(moments) * np.sqrt(moments.squares) * moments.unit / 2
    share = np.nan_to_num(reach / (between.deviation() * moments.size / REPLICATES))
    return _stronger(seen, np.clip(share, -TAIL_LEAN, TAIL_LEAN))


def counted_lean(lean: Any) -> Any:
    return LEAN_FACTOR * np.sign(lean) * np.maximum(abs(lean) - SLIGHT_LEAN, 0)


class Shape(NamedTuple):
    """What an interval must allow for. Each field has a number for each component."""

    lean: Any  # as far as it counts
    is_rare: Any  # whether a handful of outcomes differ from all the others
    is_heavy: Any

    @staticmethod
    def of(totals: "Totals", design: str) -> "Shape":
        own, pilot = _lean(totals.moments), _pilot(totals)
        lean = _lean(totals.groups) if design == "antithetic" else own
        if design == "sobol":
            lean = _stronger(own, _lean_of_replicates(totals))
        if pilot is None:
            return Shape(counted_lean(lean), *[np.zeros(len(lean), bool)] * 2)
        is_rare = pilot.is_flat & (pilot.in_tail < FEWEST_IN_A_TAIL) & (abs(own) > RARE_LEAN)
        # By how many of its own errors the tail's weight exceeds a light one's, if that tail matters.
        excess = (pilot.weight - LIGHT_TAIL) * np.sqrt(pilot.in_tail) * (abs(lean) > SLIGHT_LEAN)
        unseen = UNSEEN_LEAN * (np.clip(excess, SUSPECT_TAIL, HEAVY_TAIL) - SUSPECT_TAIL) ** 3
        return Shape(counted_lean(lean + np.sign(lean) * unseen), is_rare, excess > HEAVY_TAIL)

    def stretches(self, quantile: Any) -> tuple[Any, Any]:
        """By how much Student's interval is lengthened below the mean, and above it.

        The longer side is that of the score interval, whose variance is that of a law with the mean in
        question: Wilson's (1927), for True and False. The other side stays as it is.
        """
        half = quantile * abs(self.lean) / 2
        longer = half + np.hypot(half, 1)
        return np.where(self.lean < 0, longer, 1.0), np.where(self.lean > 0, longer, 1.0)
