"""Means and squared deviations, merged as in Chan, Golub and LeVeque (1979), in a fixed order."""

from typing import Any, NamedTuple

import numpy as np

from nrng_kernels.user.trials import BLOCK

NONE = 2**63 - 1  # in place of the number of the first trial that was not finite


class Moments(NamedTuple):
    count: Any  # of the finite trials
    mean: Any
    squares: Any
    first_bad: int = NONE

    def merged(self, other: "Moments") -> "Moments":
        count, shift = self.count + other.count, other.mean - self.mean
        step = shift * (other.count / np.maximum(count, 1))
        squares = self.squares + other.squares + shift * (step * self.count)
        return Moments(count, self.mean + step, squares, min(self.first_bad, other.first_bad))


def reduced(records: Any, first: int) -> Moments:
    """The blocks of trials from `first` on, merged pairwise."""
    bad, width = np.flatnonzero(records[:, 1] < BLOCK), records.shape[1] // 2 - 1
    columns = np.zeros((records.shape[1], 1 << (len(records) - 1).bit_length()))
    columns[:, : len(records)] = records.T
    level = Moments(columns[:1], columns[2 : 2 + width], columns[2 + width :])
    while half := level.count.shape[1] // 2:
        left, right = (Moments(*(x[:, at : at + half] for x in level[:3])) for at in (0, half))
        level = left.merged(right)
    place = first + int(bad[0]) * BLOCK + int(records[bad[0], 1]) if len(bad) else NONE
    return Moments(int(level.count[0, 0]), level.mean[:, 0], level.squares[:, 0], place)
