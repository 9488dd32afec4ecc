"""A second opinion on a density's integral, from places that the first look did not choose.

The search covers the whole range of floats. It is densest around the mass that has been found, and
not around 1, so it finds the same peaks in any units.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .faults import Inaccurate, NoMass, NotIntegrable, SetupError
from .functions import GOLDEN, Floats, OnArrays
from .quadrature import Integral
from .rays import Ray, rays
from .scan import NEAREST_ULPS, PER_OCTAVE, Density, climb

NEAR = range(
    -6, 22
)  # octaves from the known mass, in which the search is as dense as the fine scan
DENSE = 128  # points in an octave; that many hit any stretch that is 1% as wide as its distance
CLOSE_TO_ANCHOR = (
    10  # octaves below an anchor's own size; closer than this is left to the first look
)
DOUBT = 100  # a panel's polynomial may be off by so many times the estimate of its error
OUTSIDE = 1e-4  # of the tolerance: the mass at one point that counts, beyond the panels
MOST_CLIMBS, MOST_HINTS, MOST_RUNS, MOST_ROUNDS = 64, 1000, 64, 6
WORST_LOST = 1e-6  # of the mass; if more lies beyond a formula's overflow, it is refused


class Effort(NamedTuple):
    around: int  # octaves from the known mass, in which the search is DENSE
    beyond: int  # points in each further octave; they see the flanks of a smooth peak


ON_ARRAYS, ON_SCALARS = Effort(40, 8), Effort(24, 3)


class Sightings(NamedTuple):
    x: Floats  # in order along the line
    step: Floats  # the distance between neighbours
    log_density: Floats  # -inf where it is 0 or not valid
    valid: Floats


def _along(ray: Ray, counts: Floats, exponents: Floats) -> tuple[Floats, Floats]:
    """So many points in each of these octaves, in order along the line, and their spacing."""
    steps = np.repeat(np.ldexp(1.0, exponents) / np.maximum(counts, 1), counts)
    within = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - 2 * counts, counts)
    distances = (within + GOLDEN) * steps
    kept, order = distances < ray.reach, int(ray.sign)
    return ray.at(distances[kept])[::order], steps[kept][::order]


def _counts(ray: Ray, exponents: Floats, bulk: Floats, scanned: set[int], effort: Effort) -> Floats:
    """`bulk` holds three quantiles, or nothing if no mass is known."""
    if not len(bulk):
        return np.full(len(exponents), DENSE)
    apart = exponents[:, None] - np.frexp(np.abs(bulk - ray.anchor) + np.ptp(bulk) / 16)[1]
    around = (np.abs(apart) <= effort.around).any(1)
    counts = np.where(around, DENSE, effort.beyond)
    if ray.anchor:
        counts[exponents < math.frexp(ray.anchor)[1] - CLOSE_TO_ANCHOR] = 0
    near = (apart[:, 1] >= NEAR.start) & (apart[:, 1] < NEAR.stop)
    return np.where(near & ~np.isin(exponents, list(scanned)), PER_OCTAVE, counts)


def _look(density: Density, found: list[Ray], bulk: Floats, scanned: list[set[int]]) -> Sightings:
    effort, parts = ON_ARRAYS if density.function.vectorised else ON_SCALARS, []
    for ray, octaves in zip(found, scanned):
        exponents = np.array(ray.exponents(NEAREST_ULPS), int)
        parts.append(_along(ray, _counts(ray, exponents, bulk, octaves, effort), exponents))
    x, step = map(np.concatenate, zip(*parts))
    raw = density.function(x)
    return Sightings(x, step, density.logarithm(raw), raw < np.inf)


def _summits(density: Density, seen: Sightings, unexplained: Floats) -> tuple[Floats, Floats]:
    """The tops of the peaks whose flanks were seen, and the spacing of the search there."""
    y, valid = seen.log_density, seen.valid
    peaks = (y[1:-1] > y[:-2]) & (y[1:-1] >= y[2:]) & valid[:-2] & valid[2:] & unexplained[1:-1]
    at = np.flatnonzero(peaks) + 1
    at = at[np.argsort(-(y[at] + np.log(seen.step[at])))[:MOST_CLIMBS]]
    return climb(density, seen.x[at - 1], seen.x[at + 1]) if len(at) else seen.x[at], seen.step[at]


def _is_steady(density: Density, x: Floats) -> Floats:
    """What is left of a cancellation jumps about from one float to the next. A peak does not."""
    y = density.logarithm(density.function(x[:, None] * (1 + 2.0**-44 * GOLDEN * np.arange(9))))
    return np.ptp(y, axis=1) < 1


def _real_runs(seen: Sightings, heavy: Floats) -> Floats:
    """Of the stretches with mass beyond the panels, those that a broken formula does not explain.

    Long after a density has run out, its formula may give rounding errors or a tiny constant. Those
    come as very many stretches, or as one whose mass is still growing where it ends.
    """
    runs = np.flatnonzero(np.diff(heavy, prepend=False, append=False)).reshape(-1, 2)
    real = np.zeros(len(heavy), bool)
    for start, stop in runs if len(runs) <= MOST_RUNS else ():
        outwards = 1 if seen.x[start] > 0 else -1
        distances = np.abs(seen.x[start:stop])[::outwards]
        log_mass = seen.log_density[start:stop][::outwards] + np.log(distances)  # of an octave
        short, falls = distances[-1] < 16 * distances[0], log_mass[-1] < log_mass.max() - 3
        real[start:stop] = (short or falls) and seen.valid[max(start - 1, 0) : stop + 1].all()
    return real


def _overlooked(integral: Integral) -> Floats:
    """Places where the function has mass that the integral lacks, or the other way round."""
    density, tolerance, edges = integral.density, integral.tolerance, integral.edges
    bulk = edges[np.searchsorted(integral.below, [0.02, 0.5, 0.98])]
    seen = _look(density, integral.survey.rays, bulk, integral.survey.octaves)
    log_mass = seen.log_density - integral.log_total + np.log(seen.step)
    inside, panel = (seen.x > edges[0]) & (seen.x < edges[-1]), integral.panel_of(seen.x)
    heavy = log_mass > math.log(OUTSIDE * tolerance)
    regular = ~np.isin(edges[:-1], [pole.left for pole in integral.poles])[panel] & seen.valid
    at = np.flatnonzero(inside & regular & (heavy | (integral.mass[panel] > tolerance)))
    steps = (edges[panel[at] + 1] - edges[panel[at]]) / seen.step[at]  # in each point's panel
    expected = integral.slope(seen.x[at], panel[at]) / steps
    difference = np.abs(np.exp(log_mass[at]) - expected) * np.minimum(steps, 1)
    wrong = np.flatnonzero(difference > tolerance + DOUBT * integral.doubt[panel[at]])
    suspects = at[wrong[np.argsort(-difference[wrong])[:MOST_HINTS]]]
    beyond = np.flatnonzero(_real_runs(seen, heavy & ~inside))
    beyond = beyond[:: len(beyond) // MOST_HINTS + 1]
    unexplained = (~inside | (integral.mass[panel] < tolerance)) & ~heavy
    tops, spacing = _summits(density, seen, unexplained)
    top_mass = density.logarithm(density.function(tops)) - integral.log_total + np.log(spacing)
    far = np.append(seen.x[beyond], tops[top_mass > math.log(tolerance)])
    x, step = seen.x[suspects], seen.step[suspects]
    hints = np.concatenate([x - step, x, x + step, far[_is_steady(density, far)]])
    return hints[(hints > integral.support[0]) & (hints < integral.support[1])]


def _first_look(
    function: OnArrays,
    log: bool,
    support: Sequence[float],
    points: Sequence[float],
    tolerance: float,
) -> tuple[Integral, Floats]:
    """If it finds no mass, or loses its way on a steep log-density, the search shows it where."""
    try:
        return Integral(function, log, support, points, tolerance), np.empty(0)
    except SetupError as error:
        if not log and not isinstance(error, NoMass):
            raise
        density, found = Density(function, log), rays(support[0], support[1], points)
        seen = _look(density, found, np.empty(0), [set() for _ in found])
        if not len(hints := _summits(density, seen, seen.valid)[0]):
            raise
    return Integral(function, log, support, points, tolerance, hints), hints


def _agree(old: Integral, new: Integral) -> bool:
    lower = np.zeros(len(new.edges), bool)
    return np.abs(old.grade(new.edges, lower) - new.grade(new.edges, lower)).max() <= old.tolerance


def _lost_to_overflow(integral: Integral, upper: bool) -> float:
    """The mass that the formula hides by overflowing or underflowing, as r / (1 + r)**2 does at 1e154."""
    function, holding = integral.density.function, np.flatnonzero(integral.mass)
    panel, outwards = (holding[-1], 1) if upper else (holding[0], -1)
    inner, end = integral.edges[panel : panel + 2][::outwards]
    within, beyond = (
        x + sign * abs(x) * 2.0**-20 * outwards for x, sign in ((inner, -1), (end, 1))
    )
    if not beyond * outwards < integral.support[upper] * outwards or not end:
        return 0.0
    # Octaves count from 0, unless the mass lies to one side of that and ends on the way towards it.
    origin = 0.0 if (end > 0) == upper else integral.edges[holding[0 if upper else -1]]
    distances = (end - origin) * np.array([1 - 2.0**-20, 0.5, 0.25])
    tails = np.abs(integral.grade(origin + distances, np.full(3, upper)))
    if tails[0] * 2.0**20 < OUTSIDE * integral.tolerance:  # it fades out
        return 0.0
    overflows = (
        (end > 0) == upper and function.overflows_at(beyond) and not function.overflows_at(within)
    )
    if not overflows and not function.breaks_down(within, beyond):
        return 0.0
    last, before = tails[1], tails[2] - tails[1]  # the mass of the last two octaves
    lost = last * last / (before - last) if before > last else math.inf
    if lost > WORST_LOST:
        fault = "overflows" if overflows else "overflows or underflows"
        raise NotIntegrable(
            f"{function.name} is not integrable towards {'inf' if upper else '-inf'}, as far as can "
            f"be told: its formula {fault} at x = {end:.6g}, where its mass has not run out; give "
            "a finite support, or its logarithm with log=True"
        )
    return 2 * lost


def searched_integral(
    function: OnArrays,
    log: bool,
    support: Sequence[float],
    points: Sequence[float],
    tolerance: float,
) -> Integral:
    """The integral, made again with hints for as long as the search finds mass that it lacks."""
    integral, hints = _first_look(function, log, support, points, tolerance)
    for _ in range(MOST_ROUNDS):
        if not len(new := np.empty(0) if function.trusted else _overlooked(integral)):
            break
        hints = np.union1d(hints, new)
        revised = Integral(function, log, support, points, tolerance, hints)
        if _agree(integral, revised):
            break
        integral = revised
    else:
        raise Inaccurate(
            f"{function.name} has more narrow peaks than can be found, such as near x = "
            f"{new[0]:.6g}; name them in points=, or narrow the support"
        )
    integral.error += sum(_lost_to_overflow(integral, upper) for upper in (False, True))
    return integral
