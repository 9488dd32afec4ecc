"""The integral of a density, from either end, as polynomials on adaptive panels."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.polynomial import chebyshev

from .fit import DEPTH, relative_tolerance
from .functions import Floats, OnArrays
from .rays import FARTHEST, subdivide
from .scan import NEAREST_ULPS, NEGLIGIBLE, OVERFLOWING, Density, Survey, climb, survey

# Lobatto's nodes, which see a jump anywhere in a panel, rounded to multiples of 1/128. In panels
# that halve towards a pole they are then exact floats, so rounding them adds no noise.
NODES = np.round(64 - 64 * np.cos(np.linspace(0, np.pi, 13))) / 128
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(2 * NODES - 1, 12))
_INTEGRALS = np.array([chebyshev.cheb2poly(chebyshev.chebint(row, lbnd=-1) / 2).tolist() + [0.0] * (12 - i)
                       for i, row in enumerate(np.eye(13))]).T  # fmt: skip
_WEIGHTS = _INTEGRALS.sum(0) @ _TO_CHEBYSHEV
SHARE = 0.02  # of the tolerance, for each panel's estimate, which is far above its true error
NOISY = 3000  # panels at once that fail only the relative tolerance: the function's own rounding
MOST_PANELS = 2**17
VALID = "finite and >= 0 throughout the support; narrow `support` if it is not defined there"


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
    """`key(x, upper)` is the share of the mass below x, or minus that above."""

    def __init__(
        self,
        function: OnArrays,
        log: bool,
        support: Sequence[float],
        points: Sequence[float],
        tolerance: float,
    ) -> None:
        self.density, self.tolerance = Density(function, log), tolerance
        self.support = low, high = support
        for _ in range(3):
            self.survey: Survey = survey(self.density, low, high, points)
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
        self.scale = (mass @ (b - a)) / total if total else 0.0  # of the panels that matter
        negative = f * (self.scale or 1) < -1e-13 * total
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
                light = weight[max(first - 1, 0) : stop + 1].sum() < 1e-3 * self.tolerance * total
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
            raise function.invalid(function(x[at : at + 1])[0], f"{x[at]:.6g}", VALID)
        raise ValueError(
            f"{function.name} is zero everywhere that was looked at in {self.support}; if its mass "
            "is in a narrow place, name that in points=, or narrow the support"
        )

    def _near_anchors(self, a: Floats, b: Floats) -> None:
        """In the panel at an anchor, the mass within a distance goes as a power of it."""
        rays, inner = self.survey.rays, np.array(self.survey.inner)
        anchors, signs = np.array([ray[:2] for ray in rays]).T
        near, far = self.density(anchors + signs * inner * np.array([[0.5], [1]]))
        power = 1 + np.log2(far / near)
        for ray, width, value, exponent in zip(rays, inner, far, power):
            edge = np.searchsorted(a, ray.anchor) - (ray.sign < 0)
            if not (value > 0 and 0 <= edge < len(a) and b[edge] - a[edge] == width):
                continue
            if exponent < 1e-6 and value * width > NEGLIGIBLE:
                raise ValueError(
                    f"{self.density.function.name} is not integrable: its pole at "
                    f"x = {ray.anchor:.6g} holds infinite mass"
                )
            if 1e-6 <= exponent < 0.999:
                self.poles.append((a[edge], ray.sign, exponent, value * width / exponent))

    def _refine(self, a: Floats, b: Floats, f: Floats) -> None:
        self.poles: list[tuple[float, ...]] = []
        self._near_anchors(a, b)
        relative = relative_tolerance(self.tolerance)
        for left, _, _, held in self.poles:
            at = np.searchsorted(a, left)
            f[:, at] = held / (b[at] - a[at])
        panels = np.empty((7, 0))
        columns = np.empty((13, 0))
        while True:
            width, most, least = b - a, f.max(0), f.min(0)
            error = np.abs(_TO_CHEBYSHEV[-3:] @ (f - least)).max(0) * width
            ulp = np.spacing(np.maximum(np.abs(a), np.abs(b)))
            # Where mass ends, the edge is found to the last bit, so that no sample falls beyond.
            edge = np.where((least == 0) & (width > 2 * ulp), most, 0)
            new = [a, b, _WEIGHTS @ f * width, error, ulp * (most - least), edge, width > ulp]
            panels, columns = np.hstack([panels, new]), np.hstack([columns, f])
            order = np.argsort(panels[0], kind="stable")
            panels, columns = panels[:, order], columns[:, order]
            a, b, mass, error, noise, edge, divisible = panels
            total, outer = mass.sum(), _outer(mass)
            if not total < np.inf:
                raise ValueError(f"{self.density.function.name} is not integrable")
            failing = error > SHARE * self.tolerance * total + noise
            rough = error > SHARE * relative * np.maximum(outer, DEPTH * total) + noise
            if np.count_nonzero(rough & ~failing) > NOISY:
                relative, rough = np.inf, failing
            cliff = edge * self.scale > 1e-7 * total
            split = (failing | rough | cliff) & (divisible > 0)
            if not split.any():
                self.panels, self.columns = panels, columns
                return
            if len(a) + 4 * np.count_nonzero(split) > MOST_PANELS:
                raise ValueError(
                    f"{self.density.function.name} cannot be integrated to u_error = "
                    f"{self.tolerance:g} near x = {a[split][error[split].argmax()]:.6g}: it is too "
                    "noisy or oscillates too fast; try a larger u_error or a narrower support"
                )
            parts = np.where(error > 1e-3 * mass, 16 if np.count_nonzero(split) < 16 else 4, 2)
            a, b, parent = subdivide(a[split], b[split], parts[split])
            x, f = _values(self.density, a, b, self.survey)
            bad = ~(f < np.inf) | (f * (b - a) < -1e-13 * total)
            serious = bad & ((outer + mass)[split][parent] > 1e-3 * self.tolerance * total)
            if serious.any():
                function, where = self.density.function, x[serious][:1]
                raise function.invalid(function(where)[0], f"{where[0]:.6g}", VALID)
            f = np.where(bad, 0, np.maximum(f, 0))
            panels, columns = panels[:, ~split], columns[:, ~split]

    def _unannounced_poles(self) -> Floats:
        """Peaks that refinement has followed down to the spacing of floats."""
        a, b, mass, error = self.panels[:4]
        ulp, height = np.spacing(np.abs(a)), self.columns.max(0)
        padded = np.pad(height, 1)
        peak = (height >= padded[:-2]) & (height >= padded[2:]) & (b - a < 2**14 * ulp)
        peak &= (height * ulp > SHARE * self.tolerance * mass.sum()) & (error > 0)
        if not peak.any():
            return a[peak]
        anchors = np.array([ray.anchor for ray in self.survey.rays])
        reach = 2**14 * ulp[peak]
        tops = np.unique(climb(self.density, a[peak] - reach, b[peak] + reach))
        tops = tops[
            np.abs(tops[:, None] - anchors).min(1) > 4 * NEAREST_ULPS * np.spacing(abs(tops))
        ]
        return tops[np.diff(tops, prepend=-np.inf) > 2**16 * np.spacing(abs(tops))][:64]

    def _finish(self) -> None:
        a, b, mass, error, noise = self.panels[:5]
        total = mass.sum()
        far = np.maximum(-a, b) >= 2.0 ** (FARTHEST - 60)
        if math.isinf(self.support[1] - self.support[0]) and far.any():
            if mass[np.maximum(-a, b) >= 2.0**FARTHEST].sum() > 1e-3 * self.tolerance * total:
                side = "-inf" if mass[0] > mass[-1] else "inf"
                raise ValueError(
                    f"{self.density.function.name} is not integrable towards {side}: its mass has "
                    "not run out where floats end; give a finite support"
                )
        self.edges, self.log_total = np.append(a, b[-1]), math.log(total) + self.density.log_scale
        self.error = float(np.sqrt(np.sum((np.maximum(error - noise, 0) / total) ** 2)))
        self.mass = mass = mass / total
        self.below = np.append(0, np.cumsum(mass[:-1]))
        self.above = np.append(np.cumsum(mass[:0:-1])[::-1], 0)
        # Each panel's cumulative share of its own mass; a line where the polynomial is no good.
        mean = _WEIGHTS @ self.columns
        smooth = (error < 1e-2 * self.panels[2]) & (mean > 0)
        self.shapes = _INTEGRALS @ (_TO_CHEBYSHEV @ np.where(smooth, self.columns / mean - 1, 0))
        self.shapes[:2] += 0.5

    def key(self, x: Floats, upper: Floats) -> Floats:
        panel = np.clip(np.searchsorted(self.edges, x, "right") - 1, 0, len(self.mass) - 1)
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
