"""The set-up of `truncated_multivariate_normal`. `specs.tilted_normal` describes the method.

Any tilts give exact samples, if the bound holds. The best ones are at a saddle point of the log-ratio,
which Newton's method finds. They are then rounded, so that the last bits of a machine's linear algebra
do not reach the samples, and the bound is raised by what that rounding can cost.
"""

import functools
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nrng_kernels import declared
from nrng_kernels.constraints import EPSILON
from nrng_kernels.resident import Resident

from .._arguments.arrays import HOST
from .._runtime.staged import launch

Floats = np.ndarray[Any, np.dtype[np.float64]]
MOST_DIMENSIONS = 1024
LEAST_RATE = 1e-4  # of acceptance
FURTHEST = (
    1e5  # conditional deviations between the mean and a bound; further, the log-ratio is too coarse
)
NEWTON_STEPS, HALVINGS = 100, 30
SETTLED = 1e-12  # the relative change of a tilt at which its search ends
TILT_GRAIN, BOUND_GRAIN, TIE = 2.0**-24, 2.0**-8, 2.0**-20
REACH = 64  # how far a proposed z can be from the saddle point, and still have a chance
# Proposals that estimate the acceptance rate. More are made only if too few would have been accepted.
PILOTS, ENOUGH_ACCEPTED = (2**8, 2**11, 2**14), 8
PILOT_PRODUCTS = (
    2**31
)  # at most so many multiplications go into one pilot, so that a refusal is prompt
CACHED = 16
SPECS = declared.truncated_multivariate_normal.choices


class Tilting(NamedTuple):
    arguments: tuple[Resident, Resident, float]
    rate: float


class Box(NamedTuple):
    """The bounds less the mean, in order, and in units of each variable's conditional deviation."""

    start: Floats
    stop: Floats
    width: Floats
    lower: Floats  # the factor in those units, without its diagonal


def _intervals(start: Floats, stop: Floats, width: Floats) -> Floats:
    """The log-masses, means and variances."""
    return launch(SPECS["intervals"], (start, stop, width), len(start), HOST).reshape(-1, 3).T


def _ordered(
    cov: Floats, low: Floats, high: Floats, width: Floats
) -> tuple[Box, NDArray[np.intp], Floats, Floats]:
    """Cholesky's factor, taking the most constrained variable first, as Genz and Bretz (2009) do.

    Besides the box, the result has the order, the conditional deviations and the conditional means.
    """
    n = len(cov)
    rest, order, lower = cov.copy(), np.arange(n), np.zeros((n, n))
    explained, means = np.zeros(n), np.zeros(n)
    for k in range(n):
        left, variances = order[k:], rest.diagonal()[k:]
        if not (variances > 16 * n * EPSILON * cov.diagonal()[left]).all():
            raise ValueError("cov must be positive definite, but is singular")
        ends = low[left] - explained[left], high[left] - explained[left], width[left]
        log_masses, centres, _ = _intervals(*(x / np.sqrt(variances) for x in ends))
        best = int(np.argmin(np.floor(log_masses / TIE)))
        pair, means[k] = [k, k + best], centres[best]
        order[pair], rest[pair] = order[pair[::-1]], rest[pair[::-1]]
        rest[:, pair] = rest[:, pair[::-1]]
        lower[order[k:], k] = column = rest[k:, k] / math.sqrt(rest[k, k])
        explained[order[k:]] += column * means[k]
        rest[k:, k:] -= np.outer(column, column)
    deviations = lower[order].diagonal()
    start, stop, length = (x[order] / deviations for x in (low, high, width))
    box = Box(start, stop, length, np.tril(lower[order] / deviations[:, None], -1))
    return box, order, deviations, means


def _log_ratio(box: Box, z: Floats, tilts: Floats) -> tuple[float, Floats, Floats]:
    """Its value, its gradient in z and in the tilts, and each interval's variance."""
    shift = box.lower @ z + tilts
    log_masses, means, variances = _intervals(box.start - shift, box.stop - shift, box.width)
    gradient = np.append(means @ box.lower - tilts, tilts - z + means)
    return float(np.sum(log_masses + tilts * (tilts / 2 - z))), gradient, np.clip(variances, 0, 1)


def _saddle(box: Box, z: Floats, tilts: Floats) -> tuple[Floats, Floats]:
    n = len(z)
    _, gradient, variances = _log_ratio(box, z, tilts)
    for _ in range(NEWTON_STEPS):
        weighted = (variances - 1)[:, None] * box.lower
        mixed = weighted - np.eye(n)
        hessian = np.block([[box.lower.T @ weighted, mixed.T], [mixed, np.diag(variances)]])
        step = np.linalg.solve(hessian, -gradient)
        for share in 0.5 ** np.arange(HALVINGS):
            moved = z + share * step[:n], tilts + share * step[n:]
            _, new_gradient, new_variances = _log_ratio(box, *moved)
            if np.linalg.norm(new_gradient) < (1 - share / 4) * np.linalg.norm(gradient):
                break
        else:  # only rounding is left
            break
        (z, tilts), gradient, variances = moved, new_gradient, new_variances
    return z, tilts


def _best_tilts(box: Box, z: Floats) -> Floats:
    """Those that minimise the log-ratio at z, which is inside the box. Each puts a proposal's mean on z."""
    explained = box.lower @ z
    start, stop = box.start - explained, box.stop - explained
    # A proposal's mean is within 1 / d of a bound that its tilt lies d beyond.
    below, above = z - 1 / (z - start) - 1, z + 1 / (stop - z) + 1
    tilts = z.copy()
    for _ in range(NEWTON_STEPS):
        _, means, variances = _intervals(start - tilts, stop - tilts, box.width)
        excess = tilts + means - z
        below, above = np.where(excess < 0, tilts, below), np.where(excess > 0, tilts, above)
        newton = tilts - excess / variances
        moved = np.where((below <= newton) & (newton <= above), newton, below / 2 + above / 2)
        if not (abs(moved - tilts) > SETTLED * (1 + abs(tilts))).any():
            return moved
        tilts = moved
    return tilts


def _saddle_by_ascent(box: Box, z: Floats) -> tuple[Floats, Floats]:
    """Slower than `_saddle`, but it cannot stall: with the best tilts, the log-ratio is concave in z."""
    n, tilts = len(z), _best_tilts(box, z)
    value, gradient, variances = _log_ratio(box, z, tilts)
    for _ in range(NEWTON_STEPS):
        weighted = (variances - 1)[:, None] * box.lower
        mixed = weighted - np.eye(n)
        hessian = box.lower.T @ weighted - mixed.T @ (
            mixed / np.maximum(variances, EPSILON)[:, None]
        )
        step = np.linalg.solve(hessian, -gradient[:n])
        for share in 0.5 ** np.arange(HALVINGS):
            moved = z + share * step
            place = moved + box.lower @ moved
            if ((box.start < place) & (place < box.stop)).all():
                new_tilts = _best_tilts(box, moved)
                if (found := _log_ratio(box, moved, new_tilts))[0] > value:
                    break
        else:  # only rounding is left
            break
        z, tilts, (value, gradient, variances) = moved, new_tilts, found
    return _saddle(box, z, tilts)


def _acceptance_rate(plan: Resident, dim: int, bound: float) -> float:
    for most in PILOTS:
        count = min(most, PILOT_PRODUCTS // dim**2)
        drawn = launch(
            SPECS["pilot"], (plan,), count, HOST, width=dim, room=dim, effort=1 + dim / 100
        )
        if not (log_ratios := drawn[::dim]).max() <= bound:
            raise ValueError("cov is too near to singular for these bounds: no tilting was found")
        if (rate := float(np.exp(log_ratios - bound).mean())) * count >= ENOUGH_ACCEPTED:
            break
    return rate


def _tilted(box: Box, fields: Floats, order: NDArray[np.intp], z: Floats, tilts: Floats) -> Tilting:
    """`fields` are the last of each variable's record. z is near the saddle point."""
    dim, tilts = len(z), np.round(tilts / TILT_GRAIN) * TILT_GRAIN
    value, gradient, _ = _log_ratio(box, z, tilts)
    # The log-ratio is concave in z, so it lies below its tangent plane.
    bound = value + REACH * np.abs(gradient[:dim]).sum() + 16 * EPSILON * (z @ z + tilts @ tilts)
    bound = (math.floor(bound / BOUND_GRAIN + 0.5) + 1) * BOUND_GRAIN
    plan = Resident(np.append(np.column_stack([*box[:3], tilts, fields]), box.lower))
    if not (rate := _acceptance_rate(plan, dim, bound)) >= LEAST_RATE:
        raise ValueError(
            f"low and high give an acceptance rate of about {rate:.1g} with this cov, and the least that "
            f"is sampled is {LEAST_RATE:g}; use fewer dimensions, or a Markov chain"
        )
    return Tilting((plan, Resident(order, np.int64), bound), rate)


@functools.lru_cache(CACHED)
def _planned(*contents: bytes) -> Tilting:
    mean, cov, low, high = map(np.frombuffer, contents)
    dim = len(mean)
    box, order, deviations, z = _ordered(cov.reshape(dim, dim), low - mean, high - mean, high - low)
    if (
        not (distance := np.maximum(box.start, -box.stop)).max() <= FURTHEST
        or abs(z).max() > FURTHEST
    ):
        raise ValueError(
            f"low and high must come within {FURTHEST:g} conditional standard deviations of the mean, "
            f"but do not at index ({order[np.maximum(distance, abs(z)).argmax()]},)"
        )
    fields = np.column_stack([deviations, mean[order], low[order], high[order]])
    try:
        return _tilted(box, fields, order, *_saddle(box, z, np.zeros(dim)))
    except ValueError:  # Newton's method has stalled, as it does for strong correlations
        return _tilted(box, fields, order, *_saddle_by_ascent(box, z))


def planned(mean: Floats, cov: Floats, low: Floats, high: Floats) -> Tilting:
    """The arguments of the spec, for checked arrays of float64. Recent plans are kept."""
    with np.errstate(all="ignore"):
        return _planned(*(x.tobytes() for x in (mean, cov, low, high)))
