"""Distributions on ranges of whole numbers that are too long to list."""

import contextlib
import functools
import math
from typing import Any

import numpy as np

from nrng_kernels.resident import Resident
from nrng_kernels.spec import COUNTS, Spec
from nrng_kernels.specs import quantile_cubics
from nrng_kernels.tables.quantile_cubics import with_integer_range

from ..._arguments.arrays import Array
from ..base import Distribution, through_host
from ..exact_integers import EXACT, INT64, is_integer, is_unresolved, whole_bounds
from ..fitting.faults import SetupError, no_mass
from ..fitting.functions import Floats
from ..line.quantile_table import QuantileTable
from ..line.table_error import grains
from .listed import Countable, Restriction, moved_restriction

LAST_FLOAT = 2.0**63 - 1024  # the largest that int64 holds
UNSEEN = 2.0**-54  # a tail with this probability is never sampled
CUT_SUFFICES = 1000  # times the tolerance: a cut of the table with less error than this is kept


class Counts(Countable, kind="counts"):
    """A table's values, rounded up. It interpolates the CDF between whole numbers.

    With `integers`, the distribution is exact in integers where floats are not. They are an offset
    that is added to the table's values, and the first and last of the results.
    """

    _results = COUNTS
    table: QuantileTable
    integers: tuple[int, int, int] | None
    _restrict: Restriction | None

    def __init__(
        self, table: QuantileTable, integers: Any = None, restrict: Restriction | None = None
    ) -> None:
        self._set(table=table, integers=integers and tuple(integers), _restrict=restrict)
        self._set(u_error=table.u_error)
        if integers and self._reach > EXACT:  # the last bits are drawn apart from the others
            beyond = np.maximum(-table.pieces.left, table.pieces.right) > EXACT
            grain = grains(*table.pieces[:4])[beyond].max(initial=0)
            self._set(u_error=min(table.u_error + quantile_cubics.DITHERED_ULPS * grain, 1.0))

    @classmethod
    def of(
        cls,
        table: QuantileTable,
        restrict: Restriction | None = None,
        last: Any = None,
        first: Any = None,
    ) -> "Counts":
        """Exact in integers if samples can be large enough to need that. The ends may be given exactly."""
        plain = cls(table, None, restrict)
        if plain._reach <= EXACT:
            return plain
        last = table.support[1] if last is None else last
        first = int(max(table.support[0], INT64[0])) + 1 if first is None else first
        ends = [int(min(max(x, INT64[0]), INT64[-1])) for x in (first, last)]
        return cls(table, (0, *ends), restrict)

    @functools.cached_property
    def _reach(self) -> float:
        """The size of the largest value of the table that a sample can have."""
        return max(
            abs(self.table._looked_up(np.array([UNSEEN]), side)[0]) for side in (False, True)
        )

    @property
    def _offset(self) -> int:
        return self.integers[0] if self.integers else 0

    def _fields(self) -> dict[str, Any]:
        return {"table": self.table} | ({"integers": self.integers} if self.integers else {})

    def _format(self) -> int:
        return 2 if self.integers else 1

    def _summary(self) -> str:
        return self.table._summary()

    def _representatives(self) -> Floats:
        return np.ceil(self.table._representatives()) + self._offset

    @functools.cached_property
    def _exact_table(self) -> Resident:
        quartiles = self.table._looked_up(np.array([0.25, 0.75]), False)
        return with_integer_range(
            self.table._kernel()[1][0], np.ptp(quartiles), *self.integers or ()
        )

    def _kernel(self) -> tuple[Spec, tuple[Any, ...]]:
        if self.integers:
            return quantile_cubics.quantile_table_integers, (self._exact_table,)
        return quantile_cubics.quantile_table_counts, self.table._kernel()[1]

    def _inverse(self, u: Array, upper: bool) -> Array:
        def rounded_up(x: Floats) -> Floats:
            least = max(self.table.support[0] + 1, -(2.0**63))
            counts = np.ceil(np.clip(x, least, LAST_FLOAT)).astype(np.int64)
            if not self.integers:
                return counts
            offset, first, last = self.integers
            ends = max(first - offset, INT64[0]), min(last - offset, INT64[-1])
            return np.clip(counts, *ends) + offset

        return through_host(rounded_up, self.table._inverse(u, upper))

    def _on_table(self, x: Floats) -> Floats:
        """The table's own value for each of these."""
        exact = x.astype(object) if is_integer(x) and self._offset else x.astype(float)
        return (exact - self._offset).astype(float)

    def _tail(self, x: Array, upper: bool) -> Array:
        return self.table._tail(through_host(lambda x: np.floor(self._on_table(x)), x), upper)

    def _density(self, x: Array) -> Array:
        def mass(given: Floats) -> Floats:
            x = self._on_table(given)
            upper = self.table._tail(x, False) > 0.5
            # Where floats are further apart than 1, the mass between two is shared evenly.
            step = np.where(np.isfinite(x), np.maximum(np.abs(np.spacing(x)), 1), 1)
            between = self.table.grade(x, upper) - self.table.grade(x - step, upper)
            return between / step * (x == np.floor(x))

        return through_host(mass, x)

    def _restricted(self, low: float, high: float) -> tuple[Distribution, float]:
        first, last = whole_bounds(low, high)
        if first > last:
            raise no_mass(low, high)
        try:
            cut = self._cut(first, last)
        except SetupError:  # the table resolves no mass there, or is too rough to be cut
            if not self._restrict:
                raise
            return self._restrict(first, last)
        if self._restrict and cut[0].u_error > CUT_SUFFICES * self.table._tolerance:
            with contextlib.suppress(SetupError):  # the cut reports its own error, if it must serve
                return min(self._restrict(first, last), cut, key=lambda part: part[0].u_error)
        return cut

    def _cut(self, first: Any, last: Any) -> tuple["Counts", float]:
        offset = self._offset
        if is_unresolved(first - offset, last - offset):
            raise no_mass(first, last, 0.0, "floats cannot tell the values there apart")
        table, log_mass = self.table._restricted(float(first - offset - 1), float(last - offset))
        integers = self.integers and (
            offset,
            max(first, self.integers[1]),
            min(last, self.integers[2]),
        )

        def restrict(a: Any, b: Any) -> tuple[Distribution, float]:
            part, log_part = self._restricted(max(a, first), min(b, last))
            return part, log_part - log_mass

        return Counts(table, integers, restrict if self._restrict else None), log_mass

    def shifted(self, shift: int) -> "Counts":
        """The distribution plus an integer, exactly. It stops at the ends of int64."""
        if shift not in INT64:
            raise OverflowError(f"the values would be moved by {shift}, which int64 cannot hold")
        low, high = (max(min(x, 2.0**63), -(2.0**63)) for x in self.table.support)
        offset, *ends = self.integers or (0, math.floor(low) + 1, math.ceil(high))
        first, last = (min(max(x + shift, INT64[0]), INT64[-1]) for x in ends)
        restrict = moved_restriction(self, 1, shift) if self._restrict else None
        return Counts(self.table, (offset + shift, first, last), restrict)

    def _affine(self, scale: Any, shift: Any) -> Distribution:
        if self.integers and scale == 1 and type(scale) is type(shift) is int:
            return self.shifted(shift)
        return super()._affine(scale, shift)
