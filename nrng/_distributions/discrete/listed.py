"""Distributions on a list of values."""

from __future__ import annotations

import functools
import math
import numbers
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from nrng_kernels.constraints import HUGE, NON_NEGATIVE, Parameter
from nrng_kernels.cuda.launch import upload
from nrng_kernels.entries.distributions import Recipe
from nrng_kernels.resident import Resident
from nrng_kernels.spec import COUNTS, FLOATS, Spec
from nrng_kernels.specs import alias
from nrng_kernels.specs.weights import softmax_weight
from nrng_kernels.tables import alias as alias_table

from ..._arguments.arrays import HOST, Array, Location, adopt, location_of, module_at, to_host
from ..._arguments.checks import number
from ..._arguments.conversion import Shape
from ..._arguments.errors import naming
from ..._arguments.labels import note_labels
from ..._public import public
from ..._runtime.cursor import Cursor
from ..._runtime.staged import launch
from ..._typing import Numbers
from ..base import Distribution, frozen, through_host
from ..exact_integers import count_up_to, is_integer, moved_exactly, unmoved, whole_bounds
from ..fitting.faults import (
    no_mass,
)
from ..fitting.functions import AGREEMENT, Floats, Function, batch_dependent, quietly, spread
from ..fitting.reductions import reduces_one_number
from ..line.from_points import column
from ..line.quantile_table import WORST_TRUNCATION

MOST_WEIGHTS = 2**27
LOGIT = Parameter(-math.inf, HUGE, "below inf")
NEGLIGIBLE = 1e-11  # of what a truncation keeps: so much may be missing from a list
COMPARED = 64  # values at which a function of an array is compared with scalar calls
ROUNDING = 2.0**-50  # how far a cumulative sum may be from a u that is meant to equal it


def placed(table: Resident, location: Location) -> Array:
    if location != HOST and table.host.dtype.kind not in "biufc":
        raise TypeError(f"values must be numbers to go to a GPU, got {table.host.dtype}")
    return table.host if location == HOST else upload(table)


class Countable(Distribution):
    _keeps_integers = True

    def pmf(self, x: Any) -> Any:
        """Compute the probability of a value, P(X = x). Only discrete distributions have this.

        Parameters
        ----------
        x : number or array_like
            Any numbers but NaN.

        Returns
        -------
        float or ndarray
            A probability for each.

        Examples
        --------
        >>> nrng.discrete([1, 3], [10, 20]).pmf([20, 15])
        array([0.75, 0.  ])
        """
        return self.pdf(x)


class Listing(NamedTuple):
    """What a list of values leaves out of the law that it stands for."""

    first: Any  # between these two values, nothing is left out; both are NaN if that is unknown
    last: Any
    omitted: float  # at most this share of the mass is not listed
    noise: float  # the relative error of each weight
    cdf_noise: float = math.inf  # a bound on what that does to the CDF, if it was measured

    def covers(self, low: Any, high: Any) -> bool:
        return bool(self.first <= low and high <= self.last)


Restriction = Callable[[Any, Any], tuple[Distribution, float]]
WHOLE = Listing(-math.inf, math.inf, 0.0, 0.0)


class Discrete(Countable, kind="discrete"):
    """While the law that it was listed from is at hand, `restrict` truncates that afresh."""

    listing: Listing
    _restrict: Restriction | None
    weights: Floats
    values: Any  # None for 0, 1, 2, ...
    _alias: tuple[Resident, int]
    _values: Resident

    def __init__(
        self,
        weights: Floats,
        values: Any,
        listing: Any = WHOLE,
        restrict: Restriction | None = None,
    ) -> None:
        listing = Listing(*listing)
        u_error = listing.omitted + min(listing.noise, listing.cdf_noise)
        self._set(listing=listing, _restrict=restrict, u_error=u_error)
        self._set(weights=frozen(weights), values=values, _alias=alias_table.from_weights(weights))
        self._set(_results=COUNTS)
        if values is not None:
            values = frozen(values, values.dtype.newbyteorder("="))
            others = {"f": FLOATS, "i": COUNTS, "u": COUNTS}.get(values.dtype.kind, ())
            own = values.dtype.name if values.dtype.kind in "biufc" else values.dtype
            self._set(values=values, shape=values.shape[1:], _values=Resident(values))
            self._set(_results=(own, *others))

    def _fields(self) -> dict[str, Any]:
        fields = {"weights": self.weights, "values": self.values}
        return fields if self.listing == WHOLE else fields | {"listing": tuple(self.listing)}

    def _format(self) -> int:
        return 1 if self.listing == WHOLE else 2

    def _representatives(self) -> Floats:
        return (
            self.numbers()[self.weights > 0]
            if self.values is None
            else self.values[self.weights > 0]
        )

    def _summary(self) -> str:
        return f"{len(self.weights):,} values"

    def _kernel(self) -> tuple[Spec, tuple[Any, ...]] | None:
        return (alias.alias, (*self._alias, 0)) if self.values is None else None

    def _recipe(self) -> Recipe | None:
        if self._results[0] in self._misfits:
            return None
        any_dtype = self.values is None  # every dtype holds an index
        return Recipe(alias.alias, (*self._alias, 0), values=self.values, any_dtype=any_dtype)

    def _take(self, index: Array) -> Array:
        if self.values is None:
            return index
        return placed(self._values, location_of(index)).reshape(self.values.shape).take(index, 0)

    def _draw(self, cursor: Cursor, count: int, location: Location) -> Array:
        return self._take(launch(alias.alias, (*self._alias, 0), count, location, cursor))

    @property
    def numeric(self) -> bool:
        return self.values is None or (self.values.dtype.kind in "biuf" and not self.shape)

    @property
    def _packed_spec(self) -> str | None:
        if self.values is None or not self.numeric:
            return "index" if self.numeric else None
        return "float_value" if self.values.dtype.kind == "f" else "int_value"

    @functools.cached_property
    def _packed(self) -> Resident:
        entries, bits = self._alias
        parts = [np.array([bits], np.int64), entries.host]
        if self.values is not None and self.numeric:
            parts.append(self.values.astype("f8" if self.values.dtype.kind == "f" else "i8"))
        return Resident(np.concatenate([part.view(np.float64) for part in parts]))

    def numbers(self) -> Floats:
        if not self.numeric:
            raise TypeError("this needs values that are single real numbers")
        return np.arange(len(self.weights)) if self.values is None else self.values

    @functools.cached_property
    def _sums(self) -> tuple[Resident, Resident, Resident]:
        """The possible outcomes in order of value, and the mass up to each and from each on."""
        order = np.flatnonzero(self.weights)
        if self.values is not None and self.numeric:
            order = order[np.argsort(self.values[order], kind="stable")]
        mass = self.weights[order] / self.weights.max()
        below, above = np.cumsum(mass), np.cumsum(mass[::-1])
        return Resident(order), Resident(below / below[-1]), Resident(above / above[-1])

    @functools.cached_property
    def _running_sums(self) -> tuple[Resident, ...]:
        """The possible values in order, as floats; and the mass of the first and of the last 0, 1, ..."""
        values = Resident(self.numbers()[self._sums[0].host], np.float64)
        return values, *(Resident(np.append(0.0, sums.host)) for sums in self._sums[1:])

    def _inverse(self, u: Array, upper: bool) -> Array:
        xp = module_at(location := location_of(u))
        order, sums = (placed(self._sums[i], location) for i in (0, 1 + upper))
        if upper:
            place = len(order) - 1 - xp.searchsorted(sums, u * (1 + ROUNDING), side="right")
        else:
            place = xp.where(u < 1, xp.searchsorted(sums, u * (1 - ROUNDING)), len(order) - 1)
        return self._take(order.take(xp.maximum(place, 0)))

    @property
    def _uniforms(self) -> Shape:
        return ()

    @functools.cached_property
    def _sorted(self) -> tuple[Floats, Floats]:
        """The distinct values that are possible, and their probabilities."""
        order = self._sums[0].host
        values, mass = self.numbers()[order], self.weights[order] / self.weights.max()
        firsts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
        return values, np.repeat(
            np.add.reduceat(mass, firsts), np.diff(firsts, append=len(mass))
        ) / mass.sum()

    def _tail(self, x: Array, upper: bool) -> Array:
        def tail(x: Floats) -> Floats:
            sums, passed = self._sums[1 + upper].host, count_up_to(self._sorted[0], x)
            count = len(sums) - passed if upper else passed
            return np.where(count > 0, sums[count - 1], 0.0)

        return through_host(tail, x)

    def _density(self, x: Array) -> Array:
        def mass(x: Floats) -> Floats:
            values, masses = self._sorted
            at, after = count_up_to(values, x, "left"), count_up_to(values, x)
            return np.where(at < after, masses[np.minimum(at, len(values) - 1)], 0.0)

        return through_host(mass, x)

    def pdf(self, x: Any) -> Any:
        if self.numeric:
            return super().pdf(x)
        mass, given = self.weights / self.weights.max(), np.asarray(x)
        batch = given.shape[: given.ndim - len(self.shape)]
        equal = (
            (self.values == item).reshape(len(mass), -1).all(1)
            for item in given.reshape(-1, *self.shape)
        )
        return (np.array([mass[chosen].sum() for chosen in equal]) / mass.sum()).reshape(batch)[()]

    def _restricted(self, low: float, high: float) -> tuple[Distribution, float]:
        values, mass = self.numbers(), self.weights / self.weights.max()
        first, last = whole_bounds(low, high) if is_integer(values) else (low, high)
        inside = (first <= values) & (values <= last) & (self.weights > 0)
        share = mass[inside].sum() / mass.sum()
        omitted = 0.0 if self.listing.covers(first, last) else self.listing.omitted
        if self._restrict and not omitted <= NEGLIGIBLE * share:
            return self._restrict(first, last)
        if not inside.any() or omitted > WORST_TRUNCATION * share:
            advice = "this list of values does not reach so far" if omitted else ""
            raise no_mass(low, high, np.log(share + omitted), advice)
        listing = WHOLE._replace(noise=self.listing.noise)
        if omitted:
            listing = self.listing._replace(omitted=omitted / share, cdf_noise=math.inf)

        def restrict(a: Any, b: Any) -> tuple[Distribution, float]:
            part, log_mass = self._restricted(max(a, first), min(b, last))
            return part, log_mass - np.log(share)

        kept = Discrete(
            self.weights[inside], values[inside], listing, restrict if omitted else None
        )
        return kept, np.log(share)

    def _images(self, g: Function, values: Floats) -> Floats:
        """g of each value. One call on the array serves, if scalar calls agree with it."""
        items = values if self.shape else values.tolist()
        try:
            images = np.asarray(g(values.copy())) if self.numeric else np.empty(0)
        except Exception:  # if it is a real fault, the scalar call will raise it again
            images = np.empty(0)
        if images.shape == values.shape:
            tried = np.append(spread(COMPARED) * len(values), [values.argmin(), values.argmax()])
            wrong = (at for at in tried.astype(int) if _disagrees(g, items[at], images[at]))
            if (at := next(wrong, None)) is None:
                return images
            if reduces_one_number(g, [items[at]]):
                raise batch_dependent("g", [items[at]])
        return as_values([g(x) for x in items])

    def _transformed(self, g: Function) -> Distribution:
        possible = self.weights > 0
        values = (self.numbers() if self.values is None else self.values)[possible]
        listing = self.listing._replace(cdf_noise=math.inf)  # as the order of the values may change
        if listing.omitted:
            listing = listing._replace(first=math.nan, last=math.nan)
        images = _without_nan("g", self._images(g, values))
        return Discrete(self.weights[possible], images, listing)

    def _affine(self, scale: Any, shift: Any) -> Distribution:
        values = self.numbers() if self.values is None else self.values
        if values.dtype.kind not in "biufc":
            raise TypeError(f"arithmetic needs values that are numbers, got {values.dtype}")
        if (moved := moved_exactly(values, scale, shift)) is None:
            moved = values * np.float64(scale) + float(shift)
        ends = [x * scale + shift for x in self.listing[:2]][:: 1 if scale > 0 else -1]
        restrict = moved_restriction(self, scale, shift) if self._restrict else None
        return Discrete(self.weights, moved, (*ends, *self.listing[2:]), restrict)


def moved_restriction(inner: Distribution, scale: Any, shift: Any) -> Restriction:
    """Truncates scale X + shift by truncating X, whose values are at least 1 apart."""

    def restrict(low: Any, high: Any) -> tuple[Distribution, float]:
        ends = [unmoved(x, scale, shift) for x in (low, high)][:: 1 if scale > 0 else -1]
        part, log_mass = inner._restricted(*ends)
        return part._affine(scale, shift), log_mass

    return restrict


def _disagrees(g: Function, x: Any, image: Any) -> bool:
    """Whether a scalar call gives another value. If it raises, there is nothing to compare."""
    try:
        with quietly():
            alone = g(x)
            if isinstance(alone, numbers.Integral) and isinstance(image, numbers.Integral):
                return int(alone) != int(image)  # as when the array's integers wrap around
            return not (alone == image or np.isclose(alone, image, AGREEMENT, 0, equal_nan=True))
    except Exception:
        return False


def as_values(values: Any) -> Any:
    """An array with an entry for each item. Items of mixed kinds stay the objects that they are."""
    note_labels("values", values)
    if (array := adopt(values)) is not None:
        return np.asarray(to_host(array))
    if hasattr(values, "__array__") or isinstance(values, range):
        return np.asarray(values)
    if isinstance(values, set | dict) or not np.iterable(values):
        raise TypeError(f"values must be a sequence, got {type(values).__name__}")
    items = list(values)
    try:
        array = np.asarray(items)
        if array.dtype.kind == "f" and items and all(type(x) is int for x in items):
            return np.fromiter(items, object, len(items))  # no one dtype holds them all
        if array.dtype.kind not in "US" or all(isinstance(x, str | bytes) for x in items):
            return array
    except ValueError:
        pass
    return np.fromiter(items, object, len(items))


def _without_nan(name: str, values: Any) -> Any:
    if values.dtype.kind == "f" and np.isnan(values).any():
        raise ValueError(f"{name} gives NaN at index {np.argwhere(np.isnan(values))[0, 0]}")
    return values


def _unpacked(
    name: str, mapping: Mapping[Any, Any], values: Any, parameter: Parameter
) -> tuple[list[Any], list[Any]]:
    """A dict's numbers and its keys. An error about a number gives its key."""
    if values is not None:
        raise ValueError(f"values must be left out if {name} is a dict, whose keys are the values")
    try:
        column(name, list(mapping.values()), parameter, MOST_WEIGHTS)
    except (TypeError, ValueError):
        for key, entry in mapping.items():
            number(f"{name}[{key!r}]", entry, parameter)
        raise
    return list(mapping.values()), list(mapping)


@overload
def discrete(weights: Numbers, values: None = None) -> Distribution[int]: ...
@overload
def discrete(*, logits: Numbers) -> Distribution[int]: ...
@overload
def discrete(
    weights: ArrayLike | Mapping[Any, float] | None = None,
    values: Any = None,
    *,
    logits: ArrayLike | Mapping[Any, float] | None = None,
) -> Distribution: ...
@public
def discrete(
    weights: ArrayLike | Mapping[Any, float] | None = None,
    values: Any = None,
    *,
    logits: ArrayLike | Mapping[Any, float] | None = None,
) -> Distribution:
    """Make a distribution on finitely many values.

    A pandas Series counts as a plain array, so `discrete(s.value_counts())` gives positions. For
    the labels, write `discrete(s.value_counts().to_dict())`.

    Parameters
    ----------
    weights : array_like or dict, optional
        Up to 2^27 finite numbers of at least 0, which need not sum to 1. A dict maps each value to
        its weight. With neither weights nor logits, all values are equally likely.
    values : sequence, optional
        The values, of any dtype. By default 0, 1, 2 and so on.
    logits : array_like or dict, optional
        The logarithms of the weights, in their place. They may be minus infinity.

    Returns
    -------
    Distribution
        It also has the method `pmf`.

    Examples
    --------
    >>> coin = nrng.discrete({"heads": 1, "tails": 3})
    >>> nrng.default_rng(1).sample(coin, 4).tolist()
    ['tails', 'tails', 'heads', 'tails']
    """
    with naming("discrete"), np.errstate(all="ignore"):
        if weights is not None and logits is not None or weights is logits is values is None:
            raise ValueError("give either weights or logits")
        if isinstance(weights, Mapping):
            weights, values = _unpacked("weights", weights, values, NON_NEGATIVE)
        if isinstance(logits, Mapping):
            logits, values = _unpacked("logits", logits, values, LOGIT)
        items = None if values is None else _without_nan("values", as_values(values))
        if items is not None and items.ndim == 0:
            raise TypeError(f"values must be a sequence, got {values!r}")
        if logits is not None:
            name, mass = "logits", column("logits", logits, LOGIT, MOST_WEIGHTS)
            if (top := mass.max()) > -np.inf:
                mass = launch(softmax_weight, (mass, float(top)), len(mass), HOST, threads=None)
        else:
            given = np.ones(len(items)) if weights is None and items is not None else weights
            name, mass = "weights", column("weights", given, NON_NEGATIVE, MOST_WEIGHTS)
        if not mass.max() > 0:
            raise ValueError(f"{name} give every value zero probability")
        if items is not None and len(items) != len(mass):
            raise ValueError(
                f"values must have one entry for each of the {len(mass)} {name}, got {len(items)}"
            )
        return Discrete(mass, items)
