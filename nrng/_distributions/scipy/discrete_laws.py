"""SciPy's discrete laws: the choice between a list and a table, and exact shifts."""

import functools
import math
from collections.abc import Callable, Iterator
from typing import Any, cast

import numpy as np

from ..base import Distribution
from ..discrete.from_masses import of_masses
from ..discrete.list_or_table import (
    LISTED,
    MOST_LISTED,
    Stretch,
    interpolated,
    paced,
)
from ..discrete.listed import Discrete, Restriction
from ..discrete.wide_ranges import Counts
from ..exact_integers import EXACT, RESOLVED_ULPS, whole_bounds
from ..fitting.faults import Inaccurate, InvalidValue, first_success, no_mass
from ..fitting.survey import Masses
from ..line.from_points import from_histogram
from ..line.quantile_table import DEFAULT_ERROR, QuantileTable
from .laws import Law, law_of, parameters_of
from .listing import (
    ROUNDED_SUM,
    as_list,
    as_table,
    last_of,
    plain_list_or,
    side_of,
    widened_list,
)
from .quick_sums import by_recurrence, with_quick_sums
from .truncation import truncated_afresh

SMALL_SHIFT = 2**32  # a whole `loc` below this costs the law's own functions no accuracy
# With a larger population, the logarithms of `hypergeom` are too noisy to be tried.
NOISY_POPULATION = 2**24
TOO_WIDE = 100 * ROUNDED_SUM  # of the mass, beyond the longest list


def _stated(law: Law) -> Distribution:
    """From `rv_discrete(values=...)`."""
    values, loc = law.frozen.dist.xk, parameters_of(law)[1]
    shift = int(loc) if values.dtype.kind in "iu" and loc == int(loc) else loc
    d = Discrete(law.frozen.dist.pk, values)
    return d._affine(1, shift) if shift else d


def _unshifted(law: Law) -> tuple[Law, Any]:
    """The law about 0 and its shift, if its own functions would lose that shift's last bits."""
    shapes, loc = parameters_of(law)
    shift = int(loc) if loc == int(loc) else loc
    if law.name == "randint":
        low, high = (int(np.asarray(x).item()) for x in shapes)
        if abs(low) >= SMALL_SHIFT and high - low < 2**63:
            shapes, shift = (0, high - low), shift + low
            return law_of("frozen", law.frozen.dist(*shapes)), shift
    if type(shift) is int and abs(shift) < SMALL_SHIFT:
        return law, 0
    family, named = law.frozen.dist, {k: x for k, x in law.frozen.kwds.items() if k != "loc"}
    return law_of("frozen", family(*law.frozen.args[: family.numargs], **named)), shift


def _ends_of_range(law: Law) -> tuple[int, int]:
    """The first and the last value of `randint`, exactly."""
    shapes, loc = parameters_of(law)
    low, high = (int(np.asarray(x).item()) + int(loc) for x in shapes)
    return low, high - 1


def _narrowed_range(law: Law, tolerance: float, low: Any, high: Any) -> tuple[Distribution, float]:
    ends, bounds = _ends_of_range(law), whole_bounds(low, high)
    if (first := max(ends[0], bounds[0])) > (last := min(ends[1], bounds[1])):
        raise no_mass(low, high)
    part = of_discrete_law(law_of("frozen", law.frozen.dist(first, last + 1)), tolerance)
    return part, math.log((last - first + 1) / (ends[1] - ends[0] + 1))


def _restriction(law: Law, median: float, tolerance: float) -> Restriction:
    if law.name == "randint" and max(-law.support[0], law.support[1]) > EXACT:
        return functools.partial(_narrowed_range, law, tolerance)
    return functools.partial(truncated_afresh, law, median, tolerance)


def _huge(law: Law, median: float, tolerance: float) -> Counts:
    unresolved = Inaccurate("floats cannot tell its values apart; move it towards 0, and add `loc`")
    if "cdf" not in law.formulas:
        raise unresolved
    table = interpolated(paced(law.cdf), paced(law.sf), law.support, median, tolerance)
    low, middle, high = np.ceil(table.ppf([0.25, 0.5, 0.75]))
    if abs(middle) > EXACT and high - low < RESOLVED_ULPS * math.ulp(middle):
        raise unresolved
    return Counts.of(table, _restriction(law, middle, tolerance), last_of(law))


def _listed_whole(law: Law, tolerance: float) -> Discrete:
    values = np.arange(law.support[0], law.support[1] + 1)
    restrict = _restriction(law, law.support[0], tolerance)
    return as_list(law, Stretch(values, law.log_density(values)), tolerance, restrict)


def _by_its_masses(law: Law, median: float, tolerance: float) -> Distribution:
    """For a law whose CDF is noisy far out, as a difference of log-gammas is."""
    masses = Masses(paced(law.log_density), True, law.support)
    d, log_total = of_masses(masses, law.support, [median], tolerance)
    if not abs(log_total) <= ROUNDED_SUM:
        raise InvalidValue(
            f"its probabilities sum to {math.exp(log_total):.10g}, as far as was seen"
        )
    d._set(u_error=d.u_error + abs(log_total))
    return d


def _huge_range(law: Law, tolerance: float) -> Distribution:
    """A `randint` so wide that SciPy's CDF overflows."""
    even = cast(QuantileTable, from_histogram([1], law.support))
    return Counts(
        even, (0, *_ends_of_range(law)), functools.partial(_narrowed_range, law, tolerance)
    )


def _starting_point(law: Law) -> float:
    """The median, or the start of the support where SciPy would have to search for that."""
    if "cdf" not in law.formulas and math.isfinite(law.support[0]):
        return law.support[0]
    try:
        return float(law.ppf(0.5))
    except ValueError:  # SciPy's generic search takes only so many parameters
        return law.support[0]


class _Routes:
    """The ways to hold a law, given the stretch of its values around the median."""

    def __init__(self, law: Law, median: float, tolerance: float) -> None:
        self._law, self._median, self._tolerance = law, median, tolerance
        self._restrict = _restriction(law, median, tolerance)
        (lower, whole_lower), (upper, whole_upper) = (
            side_of(law, median, sign) for sign in (-1, 1)
        )
        values = np.append(lower[:0:-1], upper)
        self.stretch = Stretch(values, paced(law.log_density)(values))
        self.is_whole = whole_lower and whole_upper  # whether the stretch holds all of the law
        self.sums_to_one = abs(math.expm1(min(self.stretch.log_total, 1))) < ROUNDED_SUM
        self._widened = functools.cache(
            functools.partial(widened_list, law, self.stretch, tolerance)
        )

    def _table(self) -> Distribution:
        return as_table(self._law, self.stretch, self._tolerance, self._restrict)

    def _list(self, most: int, noise: float) -> Distribution:
        is_short = self.stretch.log_total < math.log1p(-self._tolerance / 4)
        must_widen = is_short and self._law.has_costly_cdf or most > LISTED
        stretch = self._widened(most) if must_widen else self.stretch
        return as_list(self._law, stretch, noise, self._restrict)

    def _usual(self) -> list[Callable[[], Distribution]]:
        if not self.is_whole:
            return [self._table]
        short_list = functools.partial(self._list, LISTED, self._tolerance)
        if "cdf" not in self._law.formulas:
            return [short_list]
        # A table goes first only if the logarithms are far off.
        return [short_list, self._table] if self.sums_to_one else [self._table, short_list]

    def _long_lists(self) -> Iterator[Callable[[], Distribution]]:
        yield functools.partial(self._list, MOST_LISTED // 4, self._tolerance)
        if self._tolerance == DEFAULT_ERROR:
            # The law's own probabilities are then the limit, and the result's `u_error` says by how much.
            yield functools.partial(as_list, self._law, self.stretch, ROUNDED_SUM, self._restrict)
            yield functools.partial(self._list, MOST_LISTED // 4, ROUNDED_SUM)

    def _is_too_wide_for_a_list(self) -> bool:
        has_quick_tail = "sf" in self._law.formulas and not self._law.has_costly_cdf
        return has_quick_tail and self._law.sf(self._median + MOST_LISTED) > TOO_WIDE

    def in_order(self) -> list[Callable[[], Distribution]]:
        """The order decides a seed's values."""
        first, *others = *self._usual(), *self._long_lists()
        last = functools.partial(_by_its_masses, self._law, self._median, self._tolerance)
        return [first, last] if self._is_too_wide_for_a_list() else [first, *others, last]


def _on_the_integers(law: Law, tolerance: float) -> Distribution:
    if law.name == "randint" and law.support[1] - law.support[0] >= 2.0**63:
        return _huge_range(law, tolerance)
    law, recurrence = with_quick_sums(law), by_recurrence(law)
    if recurrence and parameters_of(law)[0][0] > NOISY_POPULATION:
        return _listed_whole(recurrence, tolerance)
    median = _starting_point(law)
    if not abs(median) + MOST_LISTED <= EXACT:  # SciPy gives NaN for some medians that are far out
        return _huge(law, median, tolerance)
    routes = _Routes(law, median, tolerance)
    accurate = (
        _listed_whole(recurrence, tolerance) if recurrence else first_success(routes.in_order())
    )
    if routes.is_whole and routes.sums_to_one:
        return plain_list_or(accurate, law, routes.stretch, tolerance)
    return accurate


def of_discrete_law(law: Law, tolerance: float) -> Distribution:
    if hasattr(getattr(law.frozen, "dist", None), "xk"):
        return _stated(law)
    law, shift = (law, 0) if law.frozen is None else _unshifted(law)
    d = _on_the_integers(law, tolerance)
    if isinstance(d, Counts) and type(shift) is int and shift:
        return d.shifted(shift)
    return d._affine(1, shift) if shift else d
