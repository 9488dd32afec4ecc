"""Samples of a distribution that each have their own bounds, location or scale."""

import math
from typing import Any

import numpy as np

from nrng_kernels import declared
from nrng_kernels.constraints import ANY, FINITE, POSITIVE, Parameter, Rule
from nrng_kernels.spec import FLOATS

from .._arguments.arrays import Array, module_at, on
from .._arguments.checks import at_index, check_rules, checked, require
from .._arguments.conversion import result_type
from .._distributions.between import Between, EmptyInterval
from .._distributions.designs import uniforms
from .._distributions.dtypes import confined_for_float32
from .._distributions.integers import EXACT
from .._distributions.scipy_arrays import Moved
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


def sample_each(call: Call, law: Moved, low: Any, high: Any, design: str) -> Any:
    d, is_bounded = law.standard, low is not None or high is not None
    between, is_whole = Between(d) if is_bounded else None, d._results[0] == "int64"
    given = {
        "loc": (law.loc, FINITE),
        "scale": (law.scale, FINITE if law.may_mirror else POSITIVE),
        "low": (-math.inf if low is None else low, ANY),
        "high": (math.inf if high is None else high, ANY),
    }
    values = {name: _parameter(call, name, *x) for name, x in given.items()}
    shapes = {name: getattr(x, "shape", ()) for name, x in values.items()}
    shape, location, is_moved = (
        call.batch_shape(shapes),
        call.location,
        shapes["loc"] + shapes["scale"],
    )
    values = {
        name: rows.apart_from_out(call, x) if shapes[name] else x for name, x in values.items()
    }
    with on(location):
        for rule, names in (ORDERED, ("low", "high")), (NOT_ZERO, ("scale",) * law.may_mirror):
            if names:
                check_rules((rule,), {n: values[n] for n in names}, dict.fromkeys(names, "float64"))
        for name in ("loc", "low", "high") * is_whole:
            _require_exact(name, values[name])
        stays_whole = is_whole and not shapes["scale"] and values["scale"] == 1
        stays_whole = stays_whole and not np.any(values["loc"] % 1 != 0)
    dtype = result_type(
        call.dtype, FLOATS if is_moved and not stays_whole else d._results, call.out
    )
    xp = module_at(location)
    spread = (
        None if design == "iid" else uniforms(design, shape, 1, location, call.generator.threads)
    )

    def standard(cursor: Cursor, start: int, stop: int, low: Any, high: Any) -> Array:
        if spread is not None:
            u = spread(cursor, start, stop).reshape(-1)
        elif between is None:
            return d._draw(cursor.moved(start), stop - start, location)
        else:
            u = launch(
                declared.sample.choices["design"], (), stop - start, location, cursor.moved(start)
            )
        return d._inverse(u, False) if between is None else between.quantiles(u, low, high)

    def moved(
        cursor: Cursor, start: int, stop: int, loc: Any, scale: Any, low: Any, high: Any
    ) -> Array:
        ends = [(x - loc) / scale if is_bounded else x for x in (low, high)]
        if law.may_mirror and is_bounded:
            ends = [xp.minimum(*ends), xp.maximum(*ends)]
        x = standard(cursor, start, stop, *ends)
        if stays_whole:
            return x + xp.asarray(loc).astype("int64")
        x = x * scale
        x += loc
        return xp.minimum(xp.maximum(x, low), high) if is_bounded else x

    def make(cursor: Cursor, start: int, stop: int) -> Array:
        loc, scale, *ends = (rows.stretch(x, shape, start, stop) for x in values.values())
        try:
            with np.errstate(all="ignore"):
                x = (
                    moved(cursor, start, stop, loc, scale, *ends)
                    if is_moved
                    else standard(cursor, start, stop, *ends)
                )
        except EmptyInterval as empty:
            low, high = (x if isinstance(x, float) else float(x[empty.at]) for x in ends)
            advice = str(empty.reason).partition("; ")[2]
            place = at_index(start + empty.at, shape) if any(shapes.values()) else ""
            raise ValueError(
                f"there is no mass that can be resolved between low={low} and high={high}{place}"
                f"{advice and '; ' + advice}"
            ) from None
        _require_fit(x, dtype)
        if dtype != "float32":
            return x
        with np.errstate(all="ignore"):
            first, last = (end * scale + loc for end in d._ends())
            least, most = xp.minimum(first, last), xp.maximum(first, last)
        return confined_for_float32(x, xp.maximum(least, ends[0]), xp.minimum(most, ends[1]))

    may_fail = is_bounded or dtype not in ("float64", "int64")
    return staged(call, (), dtype, make, may_fail, shapes=shapes)
