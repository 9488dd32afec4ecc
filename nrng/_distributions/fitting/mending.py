"""A density whose formula cancels next to a pole or a zero, as sqrt(x) / (exp(x) - 1) does at 0.

Going in towards such a place, the density becomes a power of the distance, and then drowns in
rounding errors. Where it is most nearly a power, that power takes over from the formula.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .functions import GOLDEN, Floats, OnArrays
from .rays import Ray, rays
from .scan import NEAREST_ULPS, POLE_POWERS, Density

WINDOW = 4  # octaves over which the power must hold steady
DROWNED = 100  # the formula has broken down where the power is this many times less steady


class Patch(NamedTuple):
    ray: Ray
    reach: float  # the distance within which the power is used
    log_density: float  # at that distance
    power: float
    log_error: float  # the logarithm of the mass that may be wrong, on the function's own scale


def _patch(density: Density, ray: Ray, retreat: int) -> Patch | None:
    distances = np.ldexp(1 + GOLDEN / 2, np.array(ray.exponents(NEAREST_ULPS)[:-1], int))
    if len(distances) < 4 * WINDOW:
        return None
    y = density.logarithm(density.function(ray.at(distances)))
    powers, log_mass = np.diff(y) / math.log(2), y + np.log(distances)
    changes = np.nan_to_num(np.abs(np.diff(powers)), nan=np.inf, posinf=np.inf)
    unsteady = np.lib.stride_tricks.sliding_window_view(changes, WINDOW).max(1)
    # From the bulk of the mass inwards.
    bulk = int(np.where(unsteady < np.inf, log_mass[: len(unsteady)], -np.inf).argmax())
    inwards = unsteady[bulk::-1]
    steadiest = np.minimum.accumulate(inwards)
    drowned = (inwards > DROWNED * np.maximum(steadiest, 1e-13)) & (steadiest < 1 / DROWNED)
    if not drowned.any():
        return None
    at = min(bulk - int(inwards[: drowned.argmax()].argmin()) + retreat, bulk)
    if not powers[at] + 1 > POLE_POWERS[0]:
        return None
    error = log_mass[at] + math.log(2 * unsteady[at] / (powers[at] + 1) ** 2 + 1e-300)
    return Patch(ray, distances[at], y[at], powers[at], error)


def mended(
    function: OnArrays, log: bool, support: Sequence[float], points: Sequence[float], retreat: int
) -> tuple[OnArrays, float] | None:
    """The mended function and the logarithm of its error, or None if nothing cancels.

    With a `retreat`, the power takes over so many octaves earlier.
    """
    density = Density(function, log)
    found = (_patch(density, ray, retreat) for ray in rays(support[0], support[1], points))
    if not (patches := [patch for patch in found if patch]):
        return None

    def patched(x: Floats) -> Floats:
        values = np.array(function(x))
        for patch in patches:
            distance = patch.ray.sign * (x - patch.ray.anchor)
            near = (distance > 0) & (distance < patch.reach)
            y = patch.log_density + patch.power * np.log(distance[near] / patch.reach)
            values[near] = y if log else np.exp(y)
        return values

    log_error = float(np.logaddexp.reduce([patch.log_error for patch in patches]))
    return OnArrays(function.name, patched), log_error
