"""The units that are independent under a design, and the standard error that they give.

Trials are summed in *strata*. Under Sobol's design those are the replicates. Under the antithetic design
they are the whole pairs, which count by their means, and the trials whose partners were not finite.
If trials are left out, the mean is a ratio of two sums, and has a ratio's error.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from nrng_kernels.streams.designs import REPLICATES
from nrng_kernels.trials.score_sums import LEFT_OUT

from .moments import Moments, moments_of

PAIRS, LONE = 0, 1  # the strata of the antithetic design
STRATA = {"iid": 1, "antithetic": 2, "sobol": REPLICATES}


def strata_of(design: str, count: int, finite: Any) -> Any:
    """A byte for each of so many trials, from the start of a group. `finite` is None if all are."""
    strata = np.zeros(count, np.uint8)
    if design == "sobol":
        strata.reshape(-1, REPLICATES)[:] = np.arange(REPLICATES)
    if finite is not None:
        if design == "antithetic":
            strata[~finite.reshape(-1, 2).all(1).repeat(2)] = LONE
        strata[~finite] = LEFT_OUT
    return strata


def group_moments(outcomes: Any, design: str, finite: Any) -> tuple[Moments, Moments | None]:
    """Those of the pairs, or of all replicates side by side; and those of the lone trials, if any.

    If all outcomes are finite, they may have several planes.
    """
    if design == "antithetic":
        pairs = moments_of(0.5 * outcomes[..., ::2, :] + 0.5 * outcomes[..., 1::2, :])
        lone = [] if finite is None else outcomes[strata_of(design, len(finite), finite) == LONE]
        return pairs, moments_of(lone) if len(lone) else None
    if finite is None:
        *planes, count, width = outcomes.shape
        found = moments_of(outcomes.reshape(*planes, count // REPLICATES, -1))
        return Moments(
            *(x.reshape(-1, REPLICATES, width).swapaxes(0, 1).ravel() for x in found)
        ), None
    apart = [moments_of(outcomes[replicate::REPLICATES]) for replicate in range(REPLICATES)]
    return Moments(*map(np.concatenate, zip(*apart))), None


def _error_of_rows(rows: Any) -> Any:
    """The standard error of their mean, with the bits that `moments_of` would give."""
    unit = np.ldexp(1.0, np.frexp(np.abs(rows).max(0))[1] - 1)
    mean = squares = 0.0
    for count, row in enumerate(rows, 1):
        before = row / unit - mean
        mean = mean + before * (1 / count)
        squares = squares + before * (row / unit - mean)
    return np.sqrt(squares / (len(rows) - 1) / len(rows)) * unit


def _of_replicates(strata: Sequence[Moments]) -> tuple[Any, Any]:
    sizes, means = np.array([x.size for x in strata]), np.array([x.mean for x in strata])
    usual = sum(means / REPLICATES), np.where(sizes[0], _error_of_rows(means), np.inf)
    if (is_even := (sizes == sizes[0]).all(0)).all():
        return usual
    mean = sum(means * (sizes / sizes.sum(0)))
    error = _error_of_rows((means - mean) * (sizes / sizes.mean(0)))
    error = np.where(np.count_nonzero(sizes, 0) > 1, error, np.inf)
    return np.where(is_even, usual[0], mean), np.where(is_even, usual[1], error)


def _of_pairs(pairs: Moments, lone: Moments) -> tuple[Any, Any]:
    units, trials = pairs.size + lone.size, 2 * pairs.size + lone.size
    mean = pairs.mean + (lone.mean - pairs.mean) * (lone.size / trials)
    own, other = (np.sqrt(x.size) * np.hypot(x.deviation(), x.mean - mean) for x in (pairs, lone))
    error = np.hypot(2 * own, other) / trials * np.sqrt(units / np.maximum(units - 1, 1))
    return mean, np.where(units < 2, np.inf, error)


def mean_and_error(strata: Sequence[Moments], design: str) -> tuple[Any, Any]:
    """From the moments of each stratum. The lone trials may be left out if there are none."""
    if design == "sobol":
        return _of_replicates(strata)
    usual = strata[0].mean, strata[0].stderr()
    if len(strata) > 1 and np.any(strata[LONE].size):
        mean, error = np.where(strata[LONE].size, _of_pairs(strata[PAIRS], strata[LONE]), usual)
        return mean, error
    return usual
