"""Means and squared deviations, merged as in Chan, Golub and LeVeque (1979)."""

from typing import Any, NamedTuple

import numpy as np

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
