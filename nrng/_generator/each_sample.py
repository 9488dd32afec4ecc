"""Samples of a distribution that each have their own bounds, location or scale."""

import math
from typing import Any, NamedTuple

import numpy as np

from nrng_kernels import declared
from nrng_kernels.constraints import ANY, FINITE, POSITIVE, Parameter, Rule
from nrng_kernels.spec import COUNTS, FLOATS

from .._arguments.arrays import Array, module_at, on
from .._arguments.checks import at_index, check_rules, checked, require
from .._arguments.conversion import result_type
from .._distributions.bounds_for_each import Between, EmptyInterval
from .._distributions.designs import Uniforms
from .._distributions.dtypes import confined_for_float32
from .._distributions.exact_integers import EXACT
from .._distributions.scipy.array_parameters import Moved
from .._distributions.scipy.families import Shaped
from .._runtime import rows
from .._runtime.call import Call
from .._runtime.cursor import Cursor
from .._runtime.staged import launch, staged

ORDERED = Rule(lambda low, high: low <= high, "low must be <= high")
NOT_ZERO = Rule(lambda scale: scale != 0, "scale must not be 0")


def _parameter(call: Call, name: str, given: Any, parameter: Parameter) -> Any:
    """A float, or an array that pins the result only if it is on a GPU."""
    x = checked(name, given, parameter)
    return rows.pinned(call, name, x) if hasattr(x, "ndim") else x


def _require_exact(name: str, x: Any) -> None:
    """Floats stand for the bounds, so they must tell the integers apart."""
    if not hasattr(x, "ndim"):
        x = np.array(x)
    finite = x.copy()
    finite[abs(x) == math.inf] = 0
    wording = (
        "infinite or within 2**53 of 0, for a distribution of integers (truncate has no limit)"
    )
    require(name, finite, 1 - EXACT, EXACT - 1, wording)


def _require_fit(x: Array, dtype: str) -> None:
    """The rare intervals that a call asks for may lie beyond the values that a dtype was judged by."""
    if dtype == x.dtype.name or not x.size or dtype == "float64":
        return
    limits = np.iinfo(dtype) if dtype.startswith("int") else np.finfo(dtype)
    if not (float(limits.min) <= x.min().item() and x.max().item() <= float(limits.max)):
        raise OverflowError(f"dtype {dtype} cannot hold the samples; use a wider one")


class _Values(NamedTuple):
    """Each is a float or an array."""

    loc: Any
    scale: Any
    low: Any
    high: Any


def _placed(call: Call, x: Any) -> Any:
    return rows.apart_from_out(call, x) if hasattr(x, "ndim") else x


def _is_standard(values: _Values) -> bool:
    return all(isinstance(x, float) for x in values[:2]) and values[:2] == (0, 1)


def _checked(
    call: Call, loc: Any, scale: Any, low: Any, high: Any, may_mirror: bool = False
) -> _Values:
    return _Values(
        _parameter(call, "loc", loc, FINITE),
        _parameter(call, "scale", scale, FINITE if may_mirror else POSITIVE),
        _parameter(call, "low", -math.inf if low is None else low, ANY),
        _parameter(call, "high", math.inf if high is None else high, ANY),
    )


def _require_consistent(values: _Values, may_mirror: bool, is_whole: bool) -> None:
    floats = dict.fromkeys(_Values._fields, "float64")
    check_rules((ORDERED,), {"low": values.low, "high": values.high}, floats)
    if may_mirror:
        check_rules((NOT_ZERO,), {"scale": values.scale}, floats)
    if is_whole:
        for name in "loc", "low", "high":
            _require_exact(name, getattr(values, name))


def _is_a_whole_shift(values: _Values) -> bool:
    is_unscaled = isinstance(values.scale, float) and values.scale == 1
    return is_unscaled and not np.any(values.loc % 1 != 0)


class _EachSample:
    """Checks a call, and then makes any slice of its samples."""

    _may_mirror = False

    def __init__(self, call: Call, law: Moved, low: Any, high: Any, design: str) -> None:
        self._d, self._may_mirror = law.standard, law.may_mirror
        self._is_bounded = low is not None or high is not None
        self._between = Between(self._d) if self._is_bounded else None
        given = _checked(call, law.loc, law.scale, low, high, law.may_mirror)
        self._place(call, given, {}, self._d._results[0] == "int64")
        offered = FLOATS if self._is_moved and not self._stays_whole else self._d._results
        self.dtype, self._spread = result_type(call.dtype, offered, call.out), None
        if design != "iid":
            self._spread = Uniforms(design, self._shape, 1, self._location, call.generator.threads)
        self.may_fail = self._between is not None or self.dtype not in ("float64", "int64")

    def _place(self, call: Call, given: _Values, others: dict[str, Any], is_whole: bool) -> None:
        """Find the shape and the location of the samples, and take the values there."""
        self.shapes = {
            name: getattr(x, "shape", ()) for name, x in (others | given._asdict()).items()
        }
        self._shape, self._location = call.batch_shape(self.shapes), call.location
        self._xp, self._values = (
            module_at(self._location),
            _Values(*(_placed(call, x) for x in given)),
        )
        with on(self._location):
            _require_consistent(self._values, self._may_mirror, is_whole)
            self._stays_whole = is_whole and _is_a_whole_shift(self._values)
        self._is_moved = bool(self.shapes["loc"] or self.shapes["scale"])

    def _ends(self) -> tuple[Any, Any]:
        return self._d._ends()

    def _standard(self, cursor: Cursor, start: int, stop: int, low: Any, high: Any) -> Array:
        """Samples of the law before it is moved."""
        count, first = stop - start, cursor.moved(start)
        if self._spread is not None:
            u = self._spread(cursor, start, stop).reshape(-1)
        elif self._between is None:
            return self._d._draw(first, count, self._location)
        else:
            u = launch(declared.sample.choices["design"], (), count, self._location, first)
        if self._between is None:
            return self._d._inverse(u, False)
        return self._between.quantiles(u, low, high)

    def _standard_bounds(self, own: _Values) -> tuple[Any, Any]:
        if not self._is_bounded or not self._is_moved:
            return own.low, own.high
        first, last = ((x - own.loc) / own.scale for x in (own.low, own.high))
        if self._may_mirror:
            return self._xp.minimum(first, last), self._xp.maximum(first, last)
        return first, last

    def _moved(self, x: Array, own: _Values) -> Array:
        if self._stays_whole:
            return x + self._xp.asarray(own.loc).astype("int64")
        x = x * own.scale
        x += own.loc
        if not self._is_bounded:
            return x
        return self._xp.minimum(self._xp.maximum(x, own.low), own.high)

    def _confined(self, x: Array, own: _Values) -> Array:
        xp = self._xp
        first, last = (end * own.scale + own.loc for end in self._ends())
        least, most = xp.minimum(first, last), xp.maximum(first, last)
        return confined_for_float32(x, xp.maximum(least, own.low), xp.minimum(most, own.high))

    def _no_mass(self, empty: EmptyInterval, own: _Values, start: int) -> ValueError:
        low, high = (x if isinstance(x, float) else float(x[empty.at]) for x in (own.low, own.high))
        advice = str(empty.reason).partition("; ")[2]
        place = at_index(start + empty.at, self._shape) if any(self.shapes.values()) else ""
        return ValueError(
            f"there is no mass that can be resolved between low={low} and high={high}{place}"
            f"{advice and '; ' + advice}"
        )

    def make(self, cursor: Cursor, start: int, stop: int) -> Array:
        own = _Values(*(rows.stretch(x, self._shape, start, stop) for x in self._values))
        with np.errstate(all="ignore"):
            try:
                x = self._standard(cursor, start, stop, *self._standard_bounds(own))
            except EmptyInterval as empty:
                raise self._no_mass(empty, own, start) from None
            if self._is_moved:
                x = self._moved(x, own)
            _require_fit(x, self.dtype)
            return self._confined(x, own) if self.dtype == "float32" else x


class _EachShape(_EachSample):
    """For a law whose shapes differ too, which no table can serve."""

    def __init__(self, call: Call, law: Shaped, low: Any, high: Any, design: str) -> None:
        if design != "iid":
            raise ValueError("design must be 'iid' for a law with arrays of shape parameters")
        self._family = family = law.family
        pairs = zip(family.shapes.items(), law.shapes)
        shapes = {name: _parameter(call, name, x, parameter) for (name, parameter), x in pairs}
        self._place(
            call, _checked(call, law.loc, law.scale, low, high), shapes, family.least is not None
        )
        self._shapes = {name: _placed(call, x) for name, x in shapes.items()}
        with on(self._location):
            check_rules(family.rules, self._shapes, dict.fromkeys(shapes, "float64"))
        self._is_bounded = self.may_fail = True
        self._is_moved |= not _is_standard(self._values)
        self.dtype = result_type(call.dtype, COUNTS if self._stays_whole else FLOATS, call.out)

    def _ends(self) -> tuple[Any, Any]:
        return self._family.ends

    def _standard(self, cursor: Cursor, start: int, stop: int, low: Any, high: Any) -> Array:
        family, least = self._family, self._family.least or 0
        shapes = (rows.stretch(x, self._shape, start, stop) for x in self._shapes.values())
        arguments = (
            *family.arguments(*shapes),
            *((low - least, high - least) if least else (low, high)),
        )
        x = launch(family.spec, arguments, stop - start, self._location, cursor.moved(start))
        if (is_empty := x != x).any():
            raise EmptyInterval(int(is_empty.argmax()), ValueError())
        return x if family.least is None else x.astype("int64") + least


def sample_each(call: Call, law: Moved | Shaped, low: Any, high: Any, design: str) -> Any:
    given = low, high, design
    each = (
        _EachShape(call, law, *given) if isinstance(law, Shaped) else _EachSample(call, law, *given)
    )
    return staged(call, (), each.dtype, each.make, each.may_fail, shapes=each.shapes)
