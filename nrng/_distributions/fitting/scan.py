"""A first look at a density: its scale, where its mass is, and where it has features."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .functions import Floats, OnArrays
from .rays import Ray, rays

NEGLIGIBLE = 2.0**-90  # of the whole mass: nothing, even beside a tail of 2^-58
NEAREST_ULPS = 2**10  # closer to an anchor than this, the density is taken to be a power law
# The mass within a distance of a pole goes as a power of it. Below the first power it is infinite,
# and above the second there is no pole.
POLE_POWERS = 1e-6, 0.999
PER_OCTAVE = 512  # points of the fine scan
FINE = range(-4, 21)  # exponents of the distances that it always covers
LAST_RESORT = range(-64, 65), 8192  # the same two, if nothing else finds any mass
OVERFLOWING = 2.0**500  # from about here x * x is infinite, and formulas may give anything
MOST_FEATURES = 2000
Grid = tuple[Floats, Floats]  # points, a row for each octave, and the function there


class Density:
    """The user's function, scaled so that its integral is neither huge nor tiny."""

    def __init__(self, function: OnArrays, log: bool) -> None:
        self.function, self.log = function, log
        self.log_scale = 0.0

    def raw(self, x: Floats) -> Floats:
        """An isolated NaN or infinity, as of sin(x) / x, gives way to its neighbour."""
        y = self.function(x)
        if not (good := y < np.inf).all():
            y = np.array(y)
            y[~good] = self.function(np.nextafter(x[~good], np.inf))
        return y

    def logarithm(self, raw: Floats) -> Floats:
        """With -inf for values that are not valid."""
        y = raw if self.log else np.log(raw)
        return np.where(y < np.inf, y, -np.inf)

    def scaled(self, raw: Floats) -> Floats:
        if self.log:
            return np.exp(raw - self.log_scale)
        half = math.exp(-self.log_scale / 2)
        return raw * half * half

    def __call__(self, x: Floats) -> Floats:
        return self.scaled(self.raw(x))


class Survey(NamedTuple):
    edges: Floats  # of the panels to start from
    rays: list[Ray]
    inner: list[float]  # for each ray, the distance within which the power law is used
    scanned: Grid  # flat, and not scaled
    octaves: list[set[int]]  # for each ray, the exponents of the distances that were scanned finely


def _fine(density: Density, ray: Ray, exponents: Iterable[int], count: int) -> Grid:
    allowed = ray.exponents(NEAREST_ULPS)
    octaves = np.ldexp(1.0, np.array(sorted(e for e in exponents if e in allowed), int))
    distances = octaves[:, None] * (1 + np.arange(-2, count + 2) / count)
    within = distances < ray.reach
    x, y = ray.at(distances), np.full(distances.shape, -np.inf if density.log else 0.0)
    y[within] = density.raw(x[within])
    return np.where(within, x, np.nan), y


def _summits(density: Density, x: Floats, raw: Floats) -> Floats:
    """The tops of peaks that are narrower than the scan, which a log-density still reveals."""
    y = density.logarithm(raw)
    left, centre, right = y[:, :-2], y[:, 1:-1], y[:, 2:]
    sharp = (centre >= left) & (centre > right) & (2 * centre - left - right > 20)
    sharp &= ~np.isnan(x[:, 2:])
    highest = np.argsort(-centre[sharp])[:64]
    a, b = x[:, :-2][sharp][highest], x[:, 2:][sharp][highest]
    return climb(density, a, b) if len(a) else a


def climb(density: Density, a: Floats, b: Floats) -> Floats:
    """In each interval, the float with the highest density, if there is a single peak."""
    rows = np.arange(len(a))
    for _ in range(14):
        x = a[:, None] + (b - a)[:, None] * np.linspace(0, 1, 33)
        y = density.function(x)
        top = np.where(np.isnan(y), np.inf, y).argmax(1)  # at a pole, there may be no value
        a, b = x[rows, np.maximum(top - 1, 0)], x[rows, np.minimum(top + 1, 32)]
    return x[rows, top]


def _features(x: Floats, f: Floats) -> Floats:
    """Points around each local maximum of curvature. Panels that end there cannot miss it."""
    bend = np.abs(np.diff(f, 2))
    before, centre, after = bend[:, :-2], bend[:, 1:-1], bend[:, 2:]
    row, column = np.divmod(np.flatnonzero((centre > before) & (centre >= after)), centre.shape[1])
    lead = centre[row, column] - np.minimum(before[row, column], after[row, column])
    stands_out = lead > 1e-9 * f[row, column + 2]  # from rounding
    row, column = row[stands_out], column[stands_out] + 1
    mass = bend[row, column] * np.abs(x[row, column + 2] - x[row, column + 1])
    chosen = np.argsort(-mass)[: min(np.count_nonzero(mass > NEGLIGIBLE), MOST_FEATURES)]
    return x[row[chosen, None], column[chosen, None] + np.arange(3)].ravel()


def _garbage(exponents: Floats, logs: Floats, masses: Floats) -> Floats:
    """Where a formula, long after its mass has run out, overflows or gives only its rounding."""
    peak = np.maximum.accumulate(masses)
    after = np.cumsum(masses < peak - 70) > 0
    if not after.any():
        return after
    far, bulk = exponents > math.log2(OVERFLOWING), masses[~after].argmax()
    endless = masses[far].max(initial=-np.inf) > masses[bulk]
    return after & (far | endless & (logs < logs[bulk] - 70))


def _exponents_along(ray: Ray, x: Floats) -> list[int]:
    distances = ray.sign * (x - ray.anchor)
    return np.frexp(distances[(distances > 0) & (distances < ray.reach)])[1].tolist()


def survey(
    density: Density, low: float, high: float, points: Iterable[float], hints: Floats
) -> Survey:
    """Also sets the density's scale. `hints` are places where an earlier attempt missed mass."""
    found = rays(low, high, points)
    exponents = [np.array(ray.exponents(NEAREST_ULPS)[::2], int) for ray in found]
    coarse = [ray.at(np.ldexp(1.0, e)) for ray, e in zip(found, exponents)]
    middles = np.array([ray.at(np.array(ray.reach / 2)) for ray in found])
    values = density.raw(np.concatenate([*coarse, middles]))
    *logs, central = np.split(density.logarithm(values), np.cumsum([len(x) for x in coarse]))
    masses = [y + e * math.log(2) for y, e in zip(logs, exponents)]
    for e, y, mass in zip(exponents, logs, masses):
        mass[_garbage(e, y, mass)] = -np.inf
    central[[math.isinf(ray.end) for ray in found]] = -np.inf
    top = max(
        *(m.max(initial=-np.inf) for m in masses), *(central + np.log([r.reach for r in found]))
    )
    grids, scanned_octaves = [], []
    for ray, e, mass in zip(found, exponents, masses):
        bulk = e[mass > top - 5]
        wanted = {*FINE, *(range(bulk[0] - 1, bulk[-1] + 12)[:100] if len(bulk) else ())}
        outermost = ray.exponents(NEAREST_ULPS)[-8:] if math.isfinite(ray.end) else ()
        scanned_octaves.append(
            {*wanted, *outermost, *(e - 1 for e in _exponents_along(ray, hints))}
        )
        grids.append(_fine(density, ray, scanned_octaves[-1], PER_OCTAVE))
    if (
        top == -np.inf
        and not len(hints)
        and all(density.logarithm(y).max(initial=-np.inf) == -np.inf for _, y in grids)
    ):
        grids = [_fine(density, ray, *LAST_RESORT) for ray in found]
    x, raw = map(np.concatenate, zip(*grids))
    widths = np.abs(x[:, 1] - x[:, 0]) * PER_OCTAVE
    peaks = density.logarithm(raw.max(1, where=raw < np.inf, initial=-np.inf)) + np.log(widths)
    top = np.nanmax(peaks, initial=top)
    summits = _summits(density, x, raw) if density.log else np.empty(0)
    summits = np.append(summits, hints)
    if len(summits):
        top = max(top, (density.logarithm(density.raw(summits)) + np.log(np.abs(summits))).max())
    density.log_scale = top if top > -np.inf else 0.0
    features = np.concatenate([_features(x, density.scaled(raw)), summits])
    edges, inner = [features], []
    for ray, e, mass in zip(found, exponents, masses):
        # The scale may overestimate the mass by as much as a peak is narrow.
        seen = e[mass > top + math.log(NEGLIGIBLE) - 12].tolist()
        seen += _exponents_along(ray, features)
        allowed = ray.exponents(NEAREST_ULPS)
        first = max(min(seen, default=allowed.stop) - 3, allowed.start)
        last = allowed.stop if math.isfinite(ray.end) else max(seen, default=first) + 5
        octaves = np.ldexp(1.0, np.arange(first, min(last, allowed.stop)))
        inner.append(float(octaves[0]) if len(octaves) > 1 else 0.0)
        edges += [ray.at(octaves), np.array([ray.anchor, ray.end])]
    joined = np.unique(np.concatenate(edges))
    scanned = np.concatenate([x.ravel(), *coarse, middles]), np.concatenate([raw.ravel(), values])
    return Survey(joined[np.isfinite(joined)], found, inner, scanned, scanned_octaves)
