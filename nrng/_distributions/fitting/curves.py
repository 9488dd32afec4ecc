"""The curves of a user's CDF or quantile function, found by walking out from the anchors."""

from collections.abc import Sequence

import numpy as np

from .faults import InvalidValue, no_mass
from .fit import DEPTH, Curve, along_x
from .functions import Floats, Function, OnArrays
from .rays import Ray, rays

BATCH = 12  # octaves at a time: a CDF may be slow, or break down, where it no longer matters
ENOUGH = DEPTH * 2.0**-36
MOST_ROUNDING = 1e-11  # of the mass that a conditional law is made from
COMPLEMENTS = 1e-8  # two formulas for the two tails that differ by more are not of one law


def _walk(tails: list[OnArrays], ray: Ray) -> Floats:
    allowed = ray.exponents(1)
    start = min(max(0, allowed.start), allowed.stop - 1)
    tail, found = tails[ray.sign > 0], [np.array([ray.anchor, np.nextafter(ray.anchor, ray.end)])]
    for first in range(start, allowed.stop, BATCH):
        x = ray.at(np.ldexp(1.0, np.arange(first, min(first + BATCH, allowed.stop))))
        beyond = tail(x)
        before = np.append(np.inf, beyond[:-1])
        over = (beyond <= ENOUGH) | (before < 1e-13) & ~(beyond < before)
        if np.isinf(ray.end) and over.any():
            last = over.argmax()
            found.append(x[: last + (beyond[last] < before[last])])
            break
        found.append(x)
    own = [f(found[0][:1])[0] for f in tails]
    side = int(own[1] < own[0])
    for first in range(start - 1, allowed.start - 1, -BATCH):
        found.append(
            ray.at(np.ldexp(1.0, np.arange(max(first - BATCH + 1, allowed.start), first + 1)))
        )
        if not abs(tails[side](found[-1][:1])[0] - own[side]) > ENOUGH + 1e-13 * own[side]:
            if ray.anchor or first < -1000 or own[side] > 0 or len(found) > 6:
                break
    return np.concatenate([*found, [ray.end] * int(np.isfinite(ray.end))])


def _atom_at(cdf: OnArrays, low: float, tolerance: float) -> float:
    """F(low), if that is an atom. It is none if F is itself a CDF that has that mass further left."""
    if np.isinf(low) or not tolerance < (value := float(cdf(np.array([low]))[0])) <= 1:
        return 0.0
    before = cdf(low - np.ldexp(1.0, np.array(Ray(low, -1.0, -np.inf).exponents(1)[::4])))
    before = before[: np.argmax(np.append(before <= 0, True)) + 1]
    rises_from_zero = (before >= 0).all() and before[-1] <= tolerance and before[0] > value / 2
    return 0.0 if rises_from_zero else value


def _require_complements(cdf: OnArrays, sf: OnArrays, x: Floats, tolerance: float) -> None:
    """The table takes one half from each, and would hide a difference where they meet."""
    x = x[:: len(x) // 8 + 1]
    excess = np.abs(cdf(x) + sf(x) - 1)
    if (excess > max(tolerance, COMPLEMENTS)).any():
        raise InvalidValue(
            f"{sf.name} must be 1 - {cdf.name}, but they differ by {np.nanmax(excess):.3g} at "
            f"x = {x[np.nanargmax(excess)]:.6g}"
        )


def of_cdf(
    cdf: OnArrays,
    sf: OnArrays | None,
    support: Sequence[float],
    points: Sequence[float],
    tolerance: float,
) -> Curve:
    low, high = support
    tails = [cdf, sf or OnArrays(cdf.name, lambda x: 1 - cdf(x), trusted=True)]
    atom = _atom_at(cdf, low, tolerance)

    def grade(x: Floats, upper: Floats) -> Floats:
        """At the ends of the support, where formulas often fail, the value is known."""
        k, inside = np.where(upper, -1.0 * (x <= low), 1.0 * (x >= high)), (x > low) & (x < high)
        if atom:
            k[x == low] += atom
        k[inside & ~upper], k[inside & upper] = (
            cdf(x[inside & ~upper]),
            -tails[1](x[inside & upper]),
        )
        return k

    breaks = np.unique(np.concatenate([_walk(tails, ray) for ray in rays(low, high, points)]))
    breaks = breaks[(low <= breaks) & (breaks <= high)]
    breaks = np.append(np.nextafter(low, -np.inf), breaks) if atom else breaks
    below = grade(breaks, np.zeros(len(breaks), bool))
    valid = np.flatnonzero(~np.isnan(below))
    if len(valid) < 2:
        raise cdf.invalid(np.nan, f"{breaks[len(breaks) // 2]:.6g}", "a number from 0 to 1")
    # NaN next to an end or an anchor is harmless if no mass is lost there.
    lost = (np.diff(valid) > 1) & (np.diff(below[valid]) > 1e-3 * tolerance)
    wrong = np.abs(below - 0.5) > 0.5 + tolerance
    wrong[valid[:-1][lost] + 1] = True
    if wrong.any():
        raise cdf.invalid(below[wrong][0], f"{breaks[wrong][0]:.6g}", "a number from 0 to 1")
    breaks, below = breaks[valid], below[valid]
    for end, at, wanted in (low, 0, atom), (high, -1, 1):
        value = below[at] if np.isinf(end) else cdf(np.array([end]))[0]
        if abs(value - wanted) > tolerance:
            raise InvalidValue(
                f"{cdf.name} must reach {wanted} at the end of the support, but is {value:.12g} at "
                f"x = {breaks[at]:.6g}; widen the support, and truncate the result if need be"
            )
    if (falls := np.diff(below) < -tolerance).any():
        raise InvalidValue(f"{cdf.name} decreases after x = {breaks[:-1][falls][0]:.6g}")
    if sf is not None:
        _require_complements(cdf, sf, breaks[(below > 0.01) & (below < 0.99)], tolerance)
    return along_x(cdf.name, grade, breaks)


def of_ppf(ppf: OnArrays, isf: OnArrays | None, breaks: Floats) -> Curve:
    """`breaks` are grades at which the function has kinks."""

    def trace(k: Floats, upper: Floats) -> tuple[Floats, Floats]:
        x = np.empty(k.shape)
        if isf is None:
            k = np.where(upper, k + 1 - 1, k)  # what the function really gets
        x[~upper], x[upper] = ppf(k[~upper]), isf(-k[upper]) if isf else ppf(1 + k[upper])
        return k, x

    if isf is not None:
        u = np.array([0.3, 0.41, 0.59, 0.7])
        x, mirrored = ppf(u), isf(1 - u)
        if (np.abs(x - mirrored) > COMPLEMENTS * (np.ptp(x) + np.abs(x))).any():
            raise InvalidValue(f"{isf.name}(u) must be {ppf.name}(1 - u), but they differ near 0.5")
    sides = []
    for sign, depth in (1, 64), (-1, 64 if isf else 53):
        k = sign * np.ldexp(1.0, -np.arange(1, depth + 1))
        if np.isnan(x := trace(k, k < 0)[1]).all():
            raise (isf if isf and sign < 0 else ppf).invalid(
                np.nan, "every u that was tried", "finite"
            )
        # Formulas such as tan(pi (u - 1/2)) or log(1 - (1 - u)) give out before the far end.
        k = k[: np.argmin(np.append(np.isfinite(x) | (np.abs(k) > 1e-14), False))]
        own = breaks[(sign * breaks > sign * k[-1]) & (sign * breaks < 0.5)]
        sides.append(np.unique(np.append(k, own)))
    return Curve(ppf.name, trace, sides[0], sides[1], by_grade=True)


def conditional(
    cdf: Function, sf: Function, low: float, high: float, has_upper_tail: bool = True
) -> tuple[Function, Function, float]:
    """Both tails given that low < X <= high, and the mass there. Each is taken from its nearer end."""
    ends = np.array([low, high], float)
    below, above = cdf(ends), sf(ends)
    upper = above < below
    mass = float(above[0] - above[1] if upper[0] else below[1] - below[0])
    rounding = 2.0**-50 * (np.minimum(below, above).max() if has_upper_tail or not upper[0] else 1)
    if not mass > max(rounding / MOST_ROUNDING, 1e-290):
        raise no_mass(low, high, np.log(max(mass, 0) + rounding + 1e-290))

    def lower_tail(x: Floats) -> Floats:
        return np.clip((above[0] - sf(x) if upper[0] else cdf(x) - below[0]) / mass, 0, 1)

    def upper_tail(x: Floats) -> Floats:
        return np.clip((sf(x) - above[1] if upper[1] else below[1] - cdf(x)) / mass, 0, 1)

    return lower_tail, upper_tail, mass
