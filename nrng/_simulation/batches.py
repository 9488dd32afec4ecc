"""Sums over independent batches of trials, from which any smooth function of the means gets its error.

The first trials are dealt out one by one, or pair by pair, so that a short run has many batches. Later ones
are dealt out by the block, whose sums are there already. Under Sobol's design the replicates serve instead.
"""

from typing import Any, NamedTuple

import numpy as np

from nrng_kernels.trials import cell_sums
from nrng_kernels.trials.reduction import BLOCK

DEALT_SINGLY = 2**12  # trials, which are the first chunk
MANY, FEW = 256, 64  # batches; an error from so many is itself uncertain by 4% and by 9%
MOST_WITH_MANY = 64  # columns


def batches_for(columns: int) -> int:
    return MANY if columns <= MOST_WITH_MANY else FEW


class Batches(NamedTuple):
    """Its axes are consecutive parts that are yet to be added, the batches, the columns, and count or sum."""

    sums: Any

    @staticmethod
    def of_trials(outcomes: Any, first: int, finite: Any, batches: int, group: int) -> "Batches":
        """For planes of outcomes. `finite` is None if all are, and `group` is the trials in a unit."""
        (planes, count, width), slots = outcomes.shape, batches * group
        whole, start = count - count % slots, first % slots

        def dealt(x: Any) -> Any:
            sums = x[:, :whole].reshape(len(x), -1, slots, x.shape[2]).sum(1, float)
            sums[:, start : start + count - whole] += x[:, whole:]
            return (sums[:, ::2] + sums[:, 1::2] if group > 1 else sums).swapaxes(0, 1)

        found = np.empty((batches, planes, width, 2))
        found[..., 0] = dealt(
            np.ones((1, count, 1)) if finite is None else finite[None, :count, None]
        )
        found[..., 1] = dealt(
            outcomes if finite is None else np.where(finite[:count, None], outcomes, 0)
        )
        return Batches(found.reshape(1, batches, -1, 2))

    @staticmethod
    def of_blocks(records: Any, first: int, starts: Any, batches: int) -> "Batches":
        """With a part for the blocks from each start to the next. Trial `first` starts the records."""
        sums = np.zeros((len(starts) - 1, batches, records.shape[1], 2))
        starts = np.maximum(starts, (DEALT_SINGLY - first) // BLOCK)
        cell_sums.add_blocks(
            records, starts, len(sums), records.shape[1], first // BLOCK, batches, sums
        )
        return Batches(sums)

    def merged(self, other: "Batches") -> "Batches":
        return Batches(np.add.reduce(np.concatenate([self.sums, other.sums]), keepdims=True))
