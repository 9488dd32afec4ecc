"""The curves of a user's CDF or quantile function, found by walking out from the anchors."""

from collections.abc import Sequence

import numpy as np

from .fit import DEPTH, Curve, along_x
from .functions import Floats, OnArrays
from .rays import Ray, rays

BATCH = 12  # octaves at a time: a CDF may be slow, or break down, where it no longer matters
ENOUGH = DEPTH * 2.0**-36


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


def of_cdf(
    cdf: OnArrays,
    sf: OnArrays | None,
    support: Sequence[float],
    points: Sequence[float],
    tolerance: float,
) -> Curve:
    low, high = support
    tails = [cdf, sf or OnArrays(cdf.name, lambda x: 1 - cdf(x))]

    def key(x: Floats, upper: Floats) -> Floats:
        """At the ends of the support, where formulas often fail, the value is known."""
        k, inside = np.where(upper, -1.0 * (x <= low), 1.0 * (x >= high)), (x > low) & (x < high)
        k[inside & ~upper], k[inside & upper] = (
            cdf(x[inside & ~upper]),
            -tails[1](x[inside & upper]),
        )
        return k

    breaks = np.unique(np.concatenate([_walk(tails, ray) for ray in rays(low, high, points)]))
    breaks = breaks[(low <= breaks) & (breaks <= high)]
    below = key(breaks, np.zeros(len(breaks), bool))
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
    for end, at, wanted in (low, 0, 0), (high, -1, 1):
        value = below[at] if np.isinf(end) else cdf(np.array([end]))[0]
        if abs(value - wanted) > tolerance:
            raise ValueError(
                f"{cdf.name} must reach {wanted} at the end of the support, but is {value:.12g} at "
                f"x = {breaks[at]:.6g}; widen the support, and truncate the result if need be"
            )
    if (falls := np.diff(below) < -tolerance).any():
        raise ValueError(f"{cdf.name} decreases after x = {breaks[:-1][falls][0]:.6g}")
    return along_x(cdf.name, key, breaks)


def of_ppf(ppf: OnArrays, isf: OnArrays | None, breaks: Floats) -> Curve:
    """`breaks` are keys at which the function has kinks."""

    def trace(k: Floats, upper: Floats) -> tuple[Floats, Floats]:
        x = np.empty(k.shape)
        if isf is None:
            k = np.where(upper, k + 1 - 1, k)  # what the function really gets
        x[~upper], x[upper] = ppf(k[~upper]), isf(-k[upper]) if isf else ppf(1 + k[upper])
        return k, x

    sides = []
    for sign, depth in (1, 64), (-1, 64 if isf else 53):
        k = sign * np.ldexp(1.0, -np.arange(1, depth + 1))
        x = trace(k, k < 0)[1]
        # Formulas such as tan(pi (u - 1/2)) or log(1 - (1 - u)) give out before the far end.
        k = k[: np.argmin(np.append(np.isfinite(x) | (np.abs(k) > 1e-14), False))]
        own = breaks[(sign * breaks > sign * k[-1]) & (sign * breaks < 0.5)]
        sides.append(np.unique(np.append(k, own)))
    return Curve(ppf.name, trace, sides[0], sides[1], by_key=True)
