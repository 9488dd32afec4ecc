"""Distributions on the line that are held as a quantile table."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from nrng_kernels.spec import Spec
from nrng_kernels.specs import quantile_cubics
from nrng_kernels.specs import quantile_table as specs
from nrng_kernels.tables import single_cubics
from nrng_kernels.tables.quantile_cubics import with_cubics
from nrng_kernels.tables.quantile_table import Pieces, index_of_values, pack

from ..._arguments.arrays import Array, location_of
from ..._arguments.errors import warn
from ..._runtime.staged import launch
from ..base import Distribution, frozen, through_host
from ..fitting import curves
from ..fitting.faults import (
    ChangedFunction,
    InvalidValue,
    SetupError,
    no_mass,
)
from ..fitting.fit import DEPTH, Curve, along_x, fit, relative_tolerance
from ..fitting.functions import Floats, Function, OnArrays, spread, verified
from . import table_error

DEFAULT_ERROR = 1e-10
CUBICS_SHARE = 0.25  # of the tolerance, which sampling may add to the pieces' own error
WORST_TRUNCATION = 1e-5  # the u-error beyond which a table alone cannot give a truncation
ROUNDING = 2.0**-48  # of a probability, from the sums that make a grade
RARE = 1e-9  # a dtype need not hold a tail with less mass
TYPICAL, SEALED = 16, 256  # points at which a function is checked by scalar calls, and remembered
DEEP = 2.0**-52  # rarer tails get tables of their own, where there is a density to build them from
_MIRROR = -np.array([[1, 1, 1, 1], [0, -1, -2, -3], [0, 0, 1, 3], [0, 0, 0, -1]], float)
Restriction = Callable[[float, float], tuple["QuantileTable", float]]


def _fall_back(change: ChangedFunction) -> None:
    warn(f"{change}. The distribution's own table is used in its place.", UserWarning)


class QuantileTable(Distribution, kind="table"):
    """While the function that it came from is at hand, `restrict` and `density` use that."""

    pieces: Pieces
    support: tuple[float, float]
    _tolerance: float
    _floors: tuple[float, float]  # see `table_error.Accuracy`
    _restrict: Restriction | None
    _exact: Function | None
    _table: Any  # the pieces, packed for the kernels
    pieces_error: float  # the u-error of `ppf` and `cdf`, which read the pieces

    def __init__(
        self,
        pieces: Any,
        support: Any,
        u_error: float,
        tolerance: float,
        restrict: Restriction | None = None,
        density: Function | None = None,
        floors: Any = (0.0, 0.0),
    ) -> None:
        pieces, support = Pieces(*map(frozen, pieces)), (float(support[0]), float(support[1]))
        self._set(pieces=pieces, support=support, pieces_error=u_error, _tolerance=tolerance)
        self._set(_restrict=restrict, _exact=density, _table=pack(pieces, *support))
        self._set(_floors=tuple(floors))

    @functools.cached_property
    def _cubics(self) -> tuple[Any, float]:
        """The table to sample, and the error that it adds. Many tables are never sampled."""
        tolerances = self._tolerance, relative_tolerance(self._tolerance)
        return with_cubics(self._table, *(CUBICS_SHARE * x for x in tolerances))

    @functools.cached_property
    def _index(self) -> Any:
        """What finds a value's piece quickly."""
        lower, centre, upper = self._looked_up(np.array([0.25, 0.5, 0.75]), False).tolist()
        return index_of_values(self.pieces, centre, max(upper / 2 - lower / 2, 2.0**-1000))

    @functools.cached_property
    def _single_cubics(self) -> Any:
        """The table that `method="float32"` samples."""
        with np.errstate(all="ignore"):
            table = single_cubics.build(self._looked_up, *self.support)
        if not np.isfinite(
            table.host[single_cubics.HEADER :].reshape(-1, single_cubics.RECORD)[:, 1:]
        ).all():
            raise ValueError(
                "d has values beyond float32, so method must be 'float64'; or truncate it"
            )
        return table

    @functools.cached_property
    def u_error(self) -> float:  # type: ignore[override]
        return min(self.pieces_error + table_error.BETWEEN_PROBES * self._cubics[1], 1.0)

    @classmethod
    def _restored(cls, **fields: Any) -> "QuantileTable":
        """A stored `u_error` includes that of the cubics."""
        table = cls(**fields)
        table._set(u_error=fields["u_error"])
        return table

    @classmethod
    def fitted(
        cls, curve: Curve, support: Any, tolerance: float, inherited: float = 0.0, **origin: Any
    ) -> "QuantileTable":
        """`inherited` is the error of the curve itself."""
        pieces, error = fit(curve, tolerance)
        ends = pieces.left.min(), pieces.right.max()
        table = cls(pieces, np.where(np.isnan(support), ends, support), error, tolerance, **origin)
        seen = table_error.measured(table.pieces, curve, tolerance, table._quantile, table.grade)
        floors = tuple(map(max, seen.floors, table._floors))
        table._set(
            pieces_error=float(max(error, seen.error) + inherited + ROUNDING), _floors=floors
        )
        return table

    def _unresolved(self) -> Floats:
        """The floors of both tails, whether they were measured or show in the grades."""
        return np.maximum(self._floors, table_error.rounded_tails(self.pieces))

    @functools.cached_property
    def _least_resolved(self) -> float:
        return float(self._unresolved().max())

    def _fields(self) -> dict[str, Any]:
        fields = {
            "pieces": tuple(self.pieces), "support": self.support, "u_error": self.u_error,
            "tolerance": self._tolerance,
        }  # fmt: skip
        return fields | {"floors": self._floors} if self._format() > 1 else fields

    def _format(self) -> int:
        return 2 if (self._unresolved() > table_error.rounded_tails(self.pieces)).any() else 1

    def _summary(self) -> str:
        return f"{len(self.pieces.start)} pieces on {self.support}, u_error {self.u_error:.2g}"

    def _kernel(self) -> tuple[Spec, tuple[Any, ...]]:
        return quantile_cubics.quantile_table, (self._cubics[0],)

    def _looked_up(self, u: Array, upper: bool) -> Array:
        return launch(
            specs.table_inverse, (u, int(upper), self._table), u.size, location_of(u), threads=None
        )

    def _law(self, x: Array, what: int) -> Array:
        return launch(specs.table_law, (x, what, self._table), x.size, location_of(x), threads=None)

    def _quantile(self, k: Floats, upper: Floats) -> Floats:
        """The inverse of `grade`."""
        x = np.empty(k.shape)
        x[upper], x[~upper] = self._looked_up(-k[upper], True), self._looked_up(k[~upper], False)
        return x

    def _representatives(self) -> Floats:
        tails = np.array([RARE, 0.25])
        return np.append(self._looked_up(tails, False), self._looked_up(tails, True))

    def _ends(self) -> tuple[Any, Any]:
        return self.support

    def typical(self) -> tuple[Floats]:
        """Points that cover the mass evenly, and that no fit has chosen."""
        return (self._looked_up(spread(TYPICAL), False),)

    def landmarks(self) -> Floats:
        """Points in the bulk and far into both tails, in an order that keeps any first few spread."""
        u = spread(SEALED)
        p = np.where(np.arange(SEALED) % 2, DEPTH ** spread(SEALED, SEALED) / 2, 1 - u)
        return self._quantile(np.where(u < 0.5, p, -p) * np.where(p < 0.5, 1, 0.5), u >= 0.5)

    def grade(self, x: Floats, upper: Floats) -> Floats:
        k = np.empty(x.shape)
        k[upper], k[~upper] = -self._law(x[upper], specs.SF), self._law(x[~upper], specs.CDF)
        return k

    @functools.cached_property
    def _deeper(self) -> Callable[[bool], tuple["QuantileTable", float] | None]:
        @functools.cache
        def tail(upper: bool) -> tuple["QuantileTable", float] | None:
            edge = float(self._looked_up(np.array([DEEP]), upper)[0])
            ends = (edge, self.support[1]) if upper else (self.support[0], edge)
            if self._restrict is None or ends[1] - ends[0] < 2**40 * math.ulp(edge):
                return None
            try:
                table, log_mass = self._restrict(*ends)
            except SetupError:  # the function underflows, or is only noise out there
                return None
            except ChangedFunction as change:
                _fall_back(change)
                return None
            return (table, math.exp(log_mass)) if abs(log_mass - math.log(DEEP)) < 1e-3 else None

        return tail

    def _inverse(self, u: Array, upper: bool) -> Array:
        x = self._looked_up(u, upper)
        if u.size and u.min() < DEPTH and (deep := (u < DEPTH) & (u > 0)).any():
            if tail := self._deeper(upper):
                edge = float(self._looked_up(np.array([DEPTH]), upper)[0])
                far = tail[0]._inverse(u[deep] / tail[1], upper)
                far[far < edge if upper else far > edge] = edge  # monotone where the tables meet
                x[deep] = far
        return x

    def _tail(self, x: Array, upper: bool) -> Array:
        p = self._law(x, specs.SF if upper else specs.CDF)
        if x.size and p.min() < DEPTH:
            deep = (p < DEPTH) & (x > self.support[0]) & (x < self.support[1])
            if deep.any() and (tail := self._deeper(upper)) and tail[1] > 0:
                p[deep] = tail[0]._scaled_tail(x[deep], upper, tail[1])
        return p

    def _scaled_tail(self, x: Array, upper: bool, mass: float) -> Array:
        """Stops at underflow, which ends the descent through ever deeper tables."""
        p = self._law(x, specs.SF if upper else specs.CDF) * mass
        deep = p < DEPTH * mass
        if mass * DEPTH > 0 and deep.any() and (tail := self._deeper(upper)):
            p[deep] = tail[0]._scaled_tail(x[deep], upper, tail[1] * mass)
        return p

    def _density(self, x: Array) -> Array:
        if (exact := self._exact) is None:
            return self._law(x, specs.PDF)

        def density(x: Floats) -> Floats:
            inside = (x >= self.support[0]) & (x <= self.support[1]) & np.isfinite(x)
            values = np.zeros(len(x))
            values[inside] = exact(x[inside])
            odd = ~(values >= 0)
            values[odd] = self._law(x[odd], specs.PDF)
            return values

        try:
            return through_host(density, x)
        except ChangedFunction as change:
            _fall_back(change)
            return self._law(x, specs.PDF)

    def breaks(self) -> Floats:
        """Where pieces meet, with the float before each atom."""
        left, right = self.pieces.left, self.pieces.right
        return np.unique(np.concatenate([left, right, np.nextafter(left[left == right], -np.inf)]))

    def _restricted(self, low: float, high: float) -> tuple["QuantileTable", float]:
        ends = max(low, self.support[0]), min(high, self.support[1])
        if ends == self.support:
            return self, 0.0
        if ends[0] > ends[1] or ends[0] == ends[1] and self._restrict:
            raise no_mass(low, high)
        try:
            return (self._restrict or self._cut)(*ends)
        except ChangedFunction as change:
            _fall_back(change)
            return self._cut(*ends)

    def _cut(self, low: float, high: float) -> tuple["QuantileTable", float]:
        """Truncation from the table alone, which is as accurate as the table's own tails."""
        breaks = self.breaks()
        ends = np.clip([np.nextafter(low, -np.inf), high], breaks[0], breaks[-1])
        below, above = (self._law(ends, what) for what in (specs.CDF, specs.SF))
        uppers = above < below
        mass = above[0] - above[1] if uppers[0] else below[1] - below[0]
        tails = np.minimum(below, above)
        relative = relative_tolerance(self._tolerance) * np.maximum(tails, DEPTH)
        floors = self._unresolved()[uppers * 1]
        slack = np.minimum(self.pieces_error, relative + floors).max()
        if not mass > 0 or slack > WORST_TRUNCATION * mass:
            advice = "a table knows its tails only so far"
            if uppers[0] and floors[0]:
                advice = "its upper tail is lost in rounding; give from_cdf sf=, or from_ppf isf="
            raise no_mass(low, high, math.log(max(mass, 0) + slack), advice)

        def grade(x: Floats, upper: Floats) -> Floats:
            side = uppers[upper * 1]
            return (self.grade(x, side) - np.where(uppers, -above, below)[upper * 1]) / mass

        inside = np.unique(np.clip(np.append(breaks, low), *ends))
        curve = along_x("the table", grade, inside)
        tolerance = max(self._tolerance, 64e-16 * tails.max() / mass)
        blur = (relative + floors) / mass  # the errors at both ends become the new tails' floors
        table = QuantileTable.fitted(
            curve, (low, high), tolerance, 2 * slack / mass, floors=blur.tolist()
        )
        return table, math.log(mass)

    def _affine(self, scale: Any, shift: Any) -> "QuantileTable":
        start, end, left, right, bend = self.pieces
        left, right = left * scale + shift, right * scale + shift
        if not np.isfinite(right - left).all():
            raise OverflowError("the distribution would reach beyond the range of floats")
        if scale < 0:
            mirrored = (_MIRROR[:, :, None] * bend).cumsum(1)[:, -1]
            parts = 0.0 - end, 0.0 - start, right, left, mirrored
            start, end, left, right, bend = (x[..., ::-1] for x in parts)
            if end[-1] <= 0:  # every piece was below the middle, so none is now
                start, end = start + 1, end + 1

        def restrict(low: float, high: float) -> tuple[QuantileTable, float]:
            inner, log_mass = self._restricted(*sorted((x - shift) / scale for x in (low, high)))
            moved = inner._affine(scale, shift)
            pieces = moved.pieces._replace(
                left=np.clip(moved.pieces.left, low, high),
                right=np.clip(moved.pieces.right, low, high),
            )
            origin = moved._restrict, moved._exact, moved._floors
            return QuantileTable(
                pieces, (low, high), moved.pieces_error, self._tolerance, *origin
            ), log_mass

        def density(x: Floats) -> Floats:
            return self._density((x - shift) / scale) / abs(scale)

        # The new values are rounded. An atom stays one, and its mass has been counted already.
        was_atom = (self.pieces.left == self.pieces.right)[:: -1 if scale < 0 else 1]
        grain = np.where(was_atom, 0.0, table_error.grains(start, end, left, right))
        return QuantileTable(
            (start, end, left, right, bend),
            sorted(x * scale + shift for x in self.support),
            self.pieces_error + 3 * float(grain.max()),
            self._tolerance,
            self._restrict and restrict,
            self._exact and density,
            self._floors[:: -1 if scale < 0 else 1],
        )

    def _transformed(self, g: Function) -> Distribution:
        function = OnArrays("g", g)
        try:
            return verified([function], lambda: self._image(function), lambda _: self.typical())
        except (SetupError, TypeError):  # it is not monotone, or its values are not single numbers
            return super()._transformed(g)  # which applies g to each sample, and so is exact

    def _image(self, function: OnArrays) -> "QuantileTable":
        """The table of a monotone function of the samples."""
        breaks = self.breaks()
        between = [breaks[:-1] + np.diff(breaks) * share for share in (0.5, *spread(4))]
        y = function(np.sort(np.concatenate([breaks, *between])))
        y = y[np.isfinite(y)]
        # Rounding may turn a step between close points the wrong way.
        steps, rounding = np.diff(y), 4 * np.spacing(np.abs(y[1:]))
        falling = not (steps >= -rounding).all()
        if len(steps) == 0 or falling and not (steps <= rounding).all():
            raise InvalidValue("g is not monotone")

        def quantile(upper: bool) -> OnArrays:
            return OnArrays("g", lambda u: function(self._looked_up(u, upper != falling)))

        grades = self.pieces.end[:-1] * (-1 if falling else 1)
        grades = np.where(np.abs(grades) > 0.5, grades - np.sign(grades), grades)
        order = -1 if falling else 1
        ends, floors = function(np.array(self.support[::order])), self._unresolved()[::order]
        curve = curves.of_ppf(quantile(False), quantile(True), grades)
        return QuantileTable.fitted(
            curve, ends, self._tolerance, self.pieces_error, floors=floors.tolist()
        )
