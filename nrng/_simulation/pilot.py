"""What the first outcomes of a simulation show of their law, beyond its moments."""

import math
from typing import Any, NamedTuple

import numpy as np

PILOT_TRIALS = 2**12  # at most; wide outcomes have fewer
FEWEST_PILOT_TRIALS = 2**8  # in each cell of a large sweep
MOST_WAITING = 2**21  # numbers that a result may keep unsorted
FEWEST_IN_A_TAIL = 8  # outcomes, from which its weight is judged


class Pilot(NamedTuple):
    """Each field has a number for each component."""

    gap: Any  # the widest between two neighbouring outcomes; it may be a jump in the trial
    extent: Any  # from the least outcome to the greatest
    is_flat: Any  # whether both quartiles are the same number
    # Hill's (1975) estimate of 1 / a, for the heavier tail, if that falls like x^-a; and the number of
    # outcomes that it is from. With a <= 2 the variance is infinite.
    weight: Any
    in_tail: Any

    @staticmethod
    @np.errstate(all="ignore")
    def of(outcomes: Any) -> "Pilot":
        """For planes of finite outcomes, with a row for each trial."""
        planes, count, width = outcomes.shape
        ordered = np.array(outcomes.swapaxes(1, 2), float, order="C").reshape(planes * width, count)
        if count < 2:
            ordered = np.zeros((planes * width, 2))
        ordered.sort()
        count = ordered.shape[1]
        beyond = ordered - ordered[:, count // 2, None]
        weights, in_tails = _weights(np.concatenate([beyond[:, ::-1], -beyond]))
        heavier = np.arange(len(ordered))
        heavier += len(ordered) * (weights[len(ordered) :] > weights[: len(ordered)])
        return Pilot(
            (ordered[:, 1:] - ordered[:, :-1]).max(1),
            ordered[:, -1] - ordered[:, 0],
            ordered[:, count // 4] == ordered[:, -1 - count // 4],
            weights[heavier],
            in_tails[heavier],
        )


class Pilots:
    """Pilots side by side. Most results are never asked for an interval, so outcomes wait to be sorted."""

    def __init__(self, parts: list[Any]) -> None:
        """Each part is a pilot, or planes of finite outcomes."""
        self.parts = parts

    @staticmethod
    def of(outcomes: Any, may_wait: bool) -> "Pilots":
        is_a_small_part = outcomes.base is not None and outcomes.base.nbytes > 2 * outcomes.nbytes
        found = Pilots([outcomes.copy() if is_a_small_part and may_wait else outcomes])
        return found if may_wait else Pilots([found.settled()])

    def settled(self) -> Pilot:
        parts = [x if isinstance(x, Pilot) else Pilot.of(x) for x in self.parts]
        self.parts = [parts[0] if len(parts) == 1 else Pilot(*map(np.concatenate, zip(*parts)))]
        return self.parts[0]

    def merged(self, later: "Pilots") -> "Pilots":
        return self


def _weights(beyond: Any) -> tuple[Any, Any]:
    """Each row has the distances from the median on one side, the furthest first."""
    most = min(int(2 * math.sqrt(beyond.shape[1])), beyond.shape[1] - 1)
    # Only a quarter of that side is its tail. A side is short if many outcomes equal the median.
    counts = np.minimum((beyond[:, : 4 * most] > 0).sum(1) // 4, most)
    rows = np.arange(len(beyond))
    start = beyond[rows, counts]
    # Counts come in steps, which would pass for weight. Their tail starts halfway up the next step.
    above = (beyond[:, :most] > start[:, None]).sum(1)
    start = np.where(above < counts, (start + beyond[rows, np.maximum(above - 1, 0)]) / 2, start)
    ratios = beyond[:, :most] / start[:, None]
    weights = np.log(np.maximum(ratios, 1)).sum(1) / counts
    return np.where(counts >= FEWEST_IN_A_TAIL, weights, 0.0), counts
