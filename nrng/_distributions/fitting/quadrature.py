"""The integral of a density, from either end, as polynomials on adaptive panels."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from .faults import Inaccurate, InvalidValue, NoMass, NotIntegrable
from .fit import DEPTH, relative_tolerance
from .functions import Floats, OnArrays
from .rays import FARTHEST, subdivide
from .scan import NEAREST_ULPS, NEGLIGIBLE, OVERFLOWING, POLE_POWERS, Density, Survey, climb, survey

# Lobatto's nodes, which see a jump anywhere in a panel, rounded to multiples of 1/128. In panels
# that halve towards a pole they are then exact floats, so rounding them adds no noise.
NODES = np.round(64 - 64 * np.cos(np.linspace(0, np.pi, 13))) / 128
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(2 * NODES - 1, 12))
_INTEGRALS = np.array([chebyshev.cheb2poly(chebyshev.chebint(row, lbnd=-1) / 2).tolist() + [0.0] * (12 - i)
                       for i, row in enumerate(np.eye(13))]).T  # fmt: skip
_WEIGHTS = _INTEGRALS.sum(0) @ _TO_CHEBYSHEV
SHARE = 0.02  # of the tolerance, for each panel's estimate, which is far above its true error
HARMLESS = 1e-3  # of the tolerance: next to so little mass, a formula may break down
ROUNDED_BELOW_ZERO = 1e-13  # of the whole mass: a negative value that is so small counts as 0
NOISY = 3000  # panels at once that fail only the relative tolerance: the function's own rounding
MOST_PANELS = 2**17
CLIFF = 1e-7  # of the typical density: mass that ends from this height is followed to its edge
ROUGH = 1e-3  # a panel whose error is this share of its mass holds a jump, and is cut in many parts
FEW_PANELS = 16  # with fewer to split, the cost is in the rounds, so they are cut finer still
SMOOTH = 1e-2  # with an error below this share of its mass, a panel's polynomial can be trusted
POLE_ULPS = 2**14  # a peak that refinement has followed down to so few floats is taken for a pole
FLATTENS = (
    0.3  # much nearer to a pole, its log-log slope is still more than this share of what it was
)
UNRESOLVED = 4  # times its noise: the error of a rough panel that is too few floats wide to split
VALID = "finite and >= 0 throughout the support; narrow `support` if it is not defined there"


class Panels(NamedTuple):
    """The intervals on which the density is a polynomial, in order. The last axis counts them."""

    left: Floats
    right: Floats
    values: Floats  # at NODES
    mass: Floats
    error: Floats  # of the mass, as the polynomial's last coefficients suggest
    noise: Floats  # the error that the spacing of floats makes, and no refinement removes
    brink: Floats  # the largest value, if mass may end inside the panel; else 0
    divisible: Floats  # whether a float lies between the ends

    @classmethod
    def measured(cls, a: Floats, b: Floats, f: Floats) -> "Panels":
        width, most, least = b - a, f.max(0), f.min(0)
        error = np.abs(_TO_CHEBYSHEV[-3:] @ (f - least)).max(0) * width
        ulp = np.spacing(np.maximum(np.abs(a), np.abs(b)))
        brink = np.where((least == 0) & (width > 2 * ulp), most, 0)
        return cls(a, b, f, _WEIGHTS @ f * width, error, ulp * (most - least), brink, width > ulp)

    def chosen(self, which: Floats) -> "Panels":
        return Panels(*(field[..., which] for field in self))

    def joined(self, others: "Panels") -> "Panels":
        both = Panels(*(np.concatenate(pair, -1) for pair in zip(self, others)))
        return both.chosen(np.argsort(both.left, kind="stable"))


class Pole(NamedTuple):
    left: float  # of its panel
    sign: float  # the direction from the pole into the panel
    power: float
    mass: float


def _values(density: Density, a: Floats, b: Floats, survey: Survey) -> tuple[Floats, Floats]:
    """Nodes and values, a column for each panel.

    The ends are moved just inside, where that is harmless or they are anchors. A jump at an end
    then costs nothing.
    """
    x, anchors = a + (b - a) * NODES[:, None], np.array([ray.anchor for ray in survey.rays])
    for row, end, other in (0, a, b), (-1, b, a):
        inside = np.nextafter(end, other)
        anchored = anchors[np.minimum(np.searchsorted(anchors, end), len(anchors) - 1)] == end
        inside = np.where(b - a > 2**40 * np.abs(inside - end), inside, end)
        x[row] = np.where(anchored, end + (other - end) / 256, inside)
    return x, density(x)


def _outer(mass: Floats) -> Floats:
    """The mass beyond each panel, on its lighter side."""
    below, above = np.cumsum(mass), np.cumsum(mass[::-1])[::-1]
    return np.minimum(np.append(0, below[:-1]), np.append(above[1:], 0))


class Integral:
    """`grade(x, upper)` is the share of the mass below x, or minus that above."""

    def __init__(
        self,
        function: OnArrays,
        log: bool,
        support: Sequence[float],
        points: Sequence[float],
        tolerance: float,
        hints: Floats = np.empty(0),
    ) -> None:
        self.density, self.tolerance = Density(function, log), tolerance
        self.support = low, high = support
        for _ in range(3):
            self.survey: Survey = survey(self.density, low, high, points, hints)
            self._refine(*self._start())
            if not len(poles := self._unannounced_poles()):
                break
            points = [*points, *poles]
        self._finish()

    def _start(self) -> tuple[Floats, ...]:
        a, b = self.survey.edges[:-1], self.survey.edges[1:]
        x, f = _values(self.density, a, b, self.survey)
        good = (f < np.inf).all(0)
        mass = np.where(good, np.abs(_WEIGHTS @ f) * (b - a), 0)
        self._check(a, b, mass, np.append(x, self.survey.scanned[0]),
                    np.append(f, self.density.scaled(self.survey.scanned[1])))  # fmt: skip
        f[:, ~good] = 0
        return a, b, np.maximum(f, 0)

    def _check(self, a: Floats, b: Floats, mass: Floats, x: Floats, f: Floats) -> None:
        """Formulas break down harmlessly far out in a tail, or in a sliver by an anchor."""
        total, function = mass.sum(), self.density.function
        self.scale = (mass @ (b - a)) / total if total > 0 else 0.0  # of the panels that matter
        if not self.density.log and (f < 0).any() and not (f > 0).any():
            at = np.argmin(np.where(f < 0, np.abs(np.log(np.abs(x))), np.inf))
            raise self._invalid(x[at])
        negative = f * (self.scale or 1) < -ROUNDED_BELOW_ZERO * total
        bad = (~(f < np.inf) | negative) & ~np.isnan(x)
        if not bad.any() and total > 0:
            return
        x, negative = x[bad], negative[bad]
        if total > 0:
            broken = np.zeros(len(a) + 2, bool)  # with one more at each end, for what lies beyond
            place = np.searchsorted(self.survey.edges, x, "right")
            broken[place] = True
            weight, width = np.pad(mass, 1), np.pad(b - a, 1)
            bounds = np.flatnonzero(np.diff(broken, prepend=False, append=False))
            for first, stop in bounds.reshape(-1, 2):
                around = [max(first - 1, 0), min(stop, len(a) + 1)]
                light = (
                    weight[max(first - 1, 0) : stop + 1].sum() < HARMLESS * self.tolerance * total
                )
                far = (first <= 1 or stop > len(a)) and not weight[:first].any() * weight[
                    stop:
                ].any()
                far = far and max(width[around]) > 1e-6 * self.scale
                sliver = (
                    width[first:stop].sum() < 1e-9 * self.scale and 0 < first < stop <= len(a) + 1
                )
                broken[first:stop] = not (light and (far or sliver))
            x = x[broken[place] | negative & (np.abs(x) < OVERFLOWING)]
            if not len(x):
                return
        if len(x):
            at = np.argmin(np.abs(np.log(np.abs(x))))
            raise self._invalid(x[at])
        raise NoMass(
            f"{function.name} is zero everywhere that was looked at in {self.support}; if its mass "
            "is in a narrow place, name that in points=, or narrow the support"
            + ("" if self.density.log else "; if it underflows, give its logarithm and log=True")
        )

    def _invalid(self, x: float) -> InvalidValue:
        function, wanted = self.density.function, VALID
        value = function(np.array([x]))[0]
        if value < 0:
            wanted += ", and pass log=True if it is the logarithm of a density"
        elif function.overflows_at(x):
            wanted += (
                ". Its formula overflows there, so give its logarithm and log=True, unless it is not "
                "integrable"
            )
        return function.invalid(value, f"{x:.6g}", wanted)

    def _near_anchors(self, a: Floats, b: Floats) -> None:
        """In the panel at an anchor, the mass within a distance goes as a power of it."""
        rays, inner = self.survey.rays, np.array(self.survey.inner)
        anchors, signs = np.array([ray[:2] for ray in rays]).T
        shares = np.array([[1 / 256], [1 / 128], [0.5], [1]])
        nearest, next_nearest, near, far = self.density(anchors + signs * inner * shares)
        power = 1 + np.log2(far / near)
        # At the top of a smooth peak that is only thousands of floats wide, the slope is no power.
        flattens = np.log2(next_nearest / nearest) / np.log2(far / near) < FLATTENS
        flattens &= nearest * inner > HARMLESS * self.tolerance
        for ray, width, value, exponent, is_peak in zip(rays, inner, far, power, flattens):
            edge = np.searchsorted(a, ray.anchor) - (ray.sign < 0)
            if is_peak or not (value > 0 and 0 <= edge < len(a) and b[edge] - a[edge] == width):
                continue
            if exponent < POLE_POWERS[0] and value * width > NEGLIGIBLE:
                raise NotIntegrable(
                    f"{self.density.function.name} is not integrable: its pole at "
                    f"x = {ray.anchor:.6g} holds infinite mass"
                )
            if POLE_POWERS[0] <= exponent < POLE_POWERS[1]:
                self.poles.append(Pole(a[edge], ray.sign, exponent, value * width / exponent))

    def _refine(self, a: Floats, b: Floats, f: Floats) -> None:
        """Split panels until each is accurate, both beside the whole mass and beside its own tail."""
        self.poles: list[Pole] = []
        self._near_anchors(a, b)
        for pole in self.poles:
            at = np.searchsorted(a, pole.left)
            f[:, at] = pole.mass / (b[at] - a[at])
        self.relative, name = relative_tolerance(self.tolerance), self.density.function.name
        panels = Panels.measured(a, b, f)
        panels = panels.chosen(np.arange(len(a)))
        while True:
            total, outer = panels.mass.sum(), _outer(panels.mass)
            if not total < np.inf:
                raise NotIntegrable(f"{name} is not integrable")
            failing = panels.error > SHARE * self.tolerance * total + panels.noise
            tail = np.maximum(outer, DEPTH * total)
            failing_in_tail = panels.error > SHARE * self.relative * tail + panels.noise
            if np.count_nonzero(failing_in_tail & ~failing) > NOISY:
                self.relative, failing_in_tail = np.inf, failing
            # Where mass ends, the edge is found to the last bit, so that no sample falls beyond.
            at_cliff = panels.brink * self.scale > CLIFF * total
            split = (failing | failing_in_tail | at_cliff) & panels.divisible
            if not split.any():
                self.panels = panels
                return
            parents = panels.chosen(split)
            if len(split) + 4 * len(parents.left) > MOST_PANELS:
                raise Inaccurate(
                    f"{name} cannot be integrated to u_error = {self.tolerance:g} near x = "
                    f"{parents.left[parents.error.argmax()]:.6g}: it is too noisy or oscillates "
                    "too fast; try a larger u_error or a narrower support"
                )
            matters = (outer + panels.mass)[split] > HARMLESS * self.tolerance * total
            panels = panels.chosen(~split).joined(self._children(parents, matters, total))

    def _children(self, parents: Panels, matters: Floats, total: float) -> Panels:
        """A bad value is an error in a parent that `matters`, and counts as 0 in any other."""
        many = 16 if len(parents.left) < FEW_PANELS else 4
        parts = np.where(parents.error > ROUGH * parents.mass, many, 2)
        a, b, parent = subdivide(parents.left, parents.right, parts)
        x, f = _values(self.density, a, b, self.survey)
        bad = ~(f < np.inf) | (f * (b - a) < -ROUNDED_BELOW_ZERO * total)
        if (serious := bad & matters[parent]).any():
            raise self._invalid(x[serious][0])
        return Panels.measured(a, b, np.where(bad, 0, np.maximum(f, 0)))

    def _unannounced_poles(self) -> Floats:
        """Peaks that refinement has followed down to the spacing of floats."""
        a, b, mass = self.panels.left, self.panels.right, self.panels.mass
        ulp, height = np.spacing(np.abs(a)), self.panels.values.max(0)
        padded = np.pad(height, 1)
        peak = (height >= padded[:-2]) & (height >= padded[2:]) & (b - a < POLE_ULPS * ulp)
        peak &= (height * ulp > SHARE * self.tolerance * mass.sum()) & (self.panels.error > 0)
        if not peak.any():
            return a[peak]
        anchors = np.array([ray.anchor for ray in self.survey.rays])
        reach = POLE_ULPS * ulp[peak]
        tops = np.unique(climb(self.density, a[peak] - reach, b[peak] + reach))
        tops = tops[
            np.abs(tops[:, None] - anchors).min(1) > 4 * NEAREST_ULPS * np.spacing(abs(tops))
        ]
        return tops[np.diff(tops, prepend=-np.inf) > 4 * POLE_ULPS * np.spacing(abs(tops))][:64]

    def _finish(self) -> None:
        a, b, values, mass, error, noise, _, _ = self.panels
        if not (total := mass.sum()) > 0:
            raise NoMass(f"{self.density.function.name} has no mass; name its place in points=")
        far = np.maximum(-a, b) >= 2.0 ** (FARTHEST - 60)
        if math.isinf(self.support[1] - self.support[0]) and far.any():
            if mass[np.maximum(-a, b) >= 2.0**FARTHEST].sum() > HARMLESS * self.tolerance * total:
                side = "-inf" if mass[0] > mass[-1] else "inf"
                raise NotIntegrable(
                    f"{self.density.function.name} is not integrable towards {side}: its mass has "
                    "not run out where floats end; give a finite support"
                )
        self.edges, self.log_total = np.append(a, b[-1]), math.log(total) + self.density.log_scale
        self.error = float(np.sqrt(np.sum((np.maximum(error - noise, 0) / total) ** 2)))
        self.error += UNRESOLVED * float(noise[error > ROUGH * mass].sum() / total)
        self.doubt = (error + noise) / total  # of each panel's share
        self.mass = mass = mass / total
        self.below = np.append(0, np.cumsum(mass[:-1]))
        self.above = np.append(np.cumsum(mass[:0:-1])[::-1], 0)
        # Each panel's cumulative share of its own mass; a line where the polynomial is no good.
        mean = _WEIGHTS @ values
        smooth = (error < SMOOTH * self.panels.mass) & (mean > 0)
        self.shapes = _INTEGRALS @ (_TO_CHEBYSHEV @ np.where(smooth, values / mean - 1, 0))
        self.shapes[:2] += 0.5
        self.error += float(mass[~smooth].max(initial=0)) / 2  # what a line may be off by

    def panel_of(self, x: Floats) -> Floats:
        return np.clip(np.searchsorted(self.edges, x, "right") - 1, 0, len(self.mass) - 1)

    def slope(self, x: Floats, panel: Floats) -> Floats:
        """The polynomial's density within each panel, times the panel's width."""
        a, b = self.edges[panel], self.edges[panel + 1]
        t, total = (x - a) / (b - a) * 2 - 1, np.zeros(len(x))
        for power in range(len(self.shapes) - 1, 0, -1):
            total = total * t + power * self.shapes[power].take(panel)
        return 2 * total * self.mass[panel]

    def grade(self, x: Floats, upper: Floats) -> Floats:
        panel = self.panel_of(x)
        a, b = self.edges[panel], self.edges[panel + 1]
        before, after = (x - a) / (b - a), (b - x) / (b - a)
        t, share = before - after, self.shapes[-1].take(panel)
        for row in self.shapes[-2::-1]:
            share *= t
            share += row.take(panel)
        for left, sign, power, _ in self.poles:
            share = np.where(a != left, share, before**power if sign > 0 else 1 - after**power)
        share = np.where(before <= 0, 0, np.where(after <= 0, 1, np.clip(share, 0, 1)))
        mass = self.mass[panel]
        return np.where(
            upper, mass * (share - 1) - self.above[panel], self.below[panel] + mass * share
        )
