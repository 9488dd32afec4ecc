"""Where a joint density has its mass, and how that is scaled and tilted. It may be far from the origin.

A *mode* is a local maximum, or a pole. Its *scale* along a direction is the distance at which mass starts
to gather: the least r at which r^dim f is a tenth of its largest value.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .clusters import kronecker_points
from .faults import NoMass
from .functions import Floats

SCANNED = 2**13  # points
SCAN_SCALES = -4, 9  # powers of ten, over which the scan's distances from 0 are spread
CLIMBS, RESTARTS, STEPS_PER_AXIS = 6, 3, 150
RADII = 2.0 ** np.arange(-120, 120, 0.5)
GATHERING = math.log(0.1)
FAINT = math.log(1e-9)  # a mode with less than this share of the mass is ignored
SAME_MODE = 2  # scales, within which two climbs have found one mode
SHEAR_ROUNDS = 3
CLEARANCE = 30  # scales between the mode and both bounds, for an axis to count as unbounded
FLATTEST = 1e-4  # the least eigenvalue of the curvature that one round of shearing believes
LogDensity = Callable[
    [Floats], Floats
]  # of points in rows; -inf outside the bounds and where undefined


class Mode(NamedTuple):
    centre: Floats
    scales: Floats  # along each axis
    log_mass: float  # roughly


def _scan(ends: Floats) -> Floats:
    u = kronecker_points(len(ends) + 1, 0, SCANNED)
    sizes, u = 10 ** np.interp(u[:, :1], (0, 1), SCAN_SCALES), u[:, 1:]
    low, high = ends.T
    on_a_line = np.where(np.isfinite(high), high - sizes * u, sizes * (2 * u - 1))
    on_a_line = np.where(np.isfinite(low), low + sizes * u, on_a_line)
    return np.where(np.isfinite(high - low), low + (high - low) * u, on_a_line)


def measured(logs: LogDensity, centre: Floats, directions: Floats) -> tuple[Floats, float]:
    """The scale along each column of `directions`, and the logarithm of the mass in those units."""
    dim, steps = (
        len(centre),
        np.array([-1, 1])[:, None, None, None] * RADII[:, None, None] * directions.T,
    )
    gathered = logs((centre + steps).reshape(-1, dim)).reshape(2, len(RADII), dim).max(0)
    heights, gathered = gathered, gathered + dim * np.log(RADII)[:, None]
    # The first summit counts: a later one belongs to another mode, or to a formula's overflow.
    fallen = np.maximum.accumulate(gathered < np.maximum.accumulate(gathered) + GATHERING)
    gathered = np.where(fallen, -np.inf, gathered)
    at = np.argmax(gathered >= gathered.max(0) + GATHERING, 0)
    return RADII[at], float(heights[at, np.arange(dim)].mean() + np.log(RADII[at]).sum())


def _climbed(logs: LogDensity, start: Floats, ends: Floats) -> Mode:
    from scipy.optimize import minimize

    dim, centre, height = len(start), start, logs(start[None])[0]
    scales, log_mass = measured(logs, centre, np.eye(dim))
    for _ in range(RESTARTS):

        def depth(z: Floats, origin: Floats = centre, unit: Floats = scales) -> float:
            return -float(logs(np.clip(origin + unit * z, *ends.T)[None])[0])

        inwards = np.where(centre + scales < ends[:, 1], 1.0, -1.0)
        options = {
            "initial_simplex": np.vstack([np.zeros(dim), np.diag(inwards)]), "adaptive": dim > 2,
            "maxfev": STEPS_PER_AXIS * dim, "xatol": 1e-6, "fatol": 1e-3,
        }  # fmt: skip
        found = minimize(depth, np.zeros(dim), method="Nelder-Mead", options=options)
        if not -found.fun > height + 1e-3:
            break
        centre, height = np.clip(centre + scales * found.x, *ends.T), -found.fun
        scales, log_mass = measured(logs, centre, np.eye(dim))
    return Mode(centre, scales, log_mass)


def find_modes(logs: LogDensity, ends: Floats, points: Floats) -> list[Mode]:
    """The heaviest first. Climbs start from the user's points, and from the best of a scan."""
    scanned = _scan(ends)
    heights, found = logs(scanned), [_climbed(logs, x, ends) for x in points]
    order = [at for at in np.argsort(-heights) if heights[at] > -np.inf]
    for _ in range(CLIMBS):
        if not order:
            break
        found.append(_climbed(logs, scanned[order[0]], ends))
        # The next start must be cut off from this mode by a valley.
        between = (scanned[order] + found[-1].centre) / 2
        order = [at for at, middle in zip(order[1:], logs(between)[1:]) if middle < heights[at]]
    found = sorted(
        (mode for mode in found if mode.log_mass > -np.inf), key=lambda mode: -mode.log_mass
    )
    if not found:
        raise NoMass(
            "f is zero or undefined everywhere that was looked at; give its logarithm and log=True, or "
            "a point of its mass in points="
        )
    kept: list[Mode] = []
    for mode in found:
        is_known = any((abs(mode.centre - x.centre) < SAME_MODE * x.scales).all() for x in kept)
        if mode.log_mass > found[0].log_mass + FAINT and not is_known:
            kept.append(mode)
    return kept


def _curvature(logs: LogDensity, centre: Floats, directions: Floats) -> Floats:
    """Minus the second differences of the logarithm along the directions, scaled to a unit diagonal."""
    dim, steps = len(centre), directions.T
    corners = [
        logs((centre + a * steps[:, None] + b * steps).reshape(-1, dim)).reshape(dim, dim)
        for a, b in ((1, 1), (1, -1), (-1, 1), (-1, -1))
    ]
    second = corners[1] + corners[2] - corners[0] - corners[3]
    units = np.sqrt(second.diagonal())
    scaled = np.nan_to_num(second / units / units[:, None], nan=0, posinf=0, neginf=0)
    values, vectors = np.linalg.eigh(np.where(np.eye(dim), 1, np.clip(scaled, -1, 1)))
    units = np.where(np.isfinite(units) & (units > 0), units, 1)
    return (vectors * np.maximum(values, FLATTEST)) @ vectors.T * units * units[:, None]


def sheared(logs: LogDensity, mode: Mode, ends: Floats) -> Floats:
    """Directions, as columns, along which the density near the mode is about independent.

    An axis whose bounds are near keeps a coordinate of its own, so that they are faces of the grid.
    """
    free = (np.abs(ends - mode.centre[:, None]) > CLEARANCE * mode.scales[:, None]).all(1)
    directions, within, across = np.diag(mode.scales), np.ix_(free, free), np.ix_(free, ~free)
    for _ in range(SHEAR_ROUNDS * bool(free.any())):
        curvature, change = _curvature(logs, mode.centre, directions), np.eye(len(ends))
        change[across] = -np.linalg.solve(curvature[within], curvature[across])
        change[within] = np.linalg.cholesky(np.linalg.inv(curvature[within]))
        directions = directions @ change
        directions *= measured(logs, mode.centre, directions)[0]
    return directions
