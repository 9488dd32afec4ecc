"""The records of blocks of trials, merged in a fixed order."""

from typing import Any

import numpy as np

from nrng_kernels.trials.trials import BLOCK

from .moments import NONE, Moments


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
