"""The general routes of `Generator.sample`. They need all of `_distributions`, so they load on first use."""

from __future__ import annotations

import math
from typing import Any

from nrng_kernels import declared
from nrng_kernels.entries.distributions import recipes, remember
from nrng_kernels.specs.stable import FORMS

from .._arguments.arrays import HOST, is_flat, module_at, on, write_flat
from .._arguments.conversion import one_of, result_type
from .._arguments.errors import naming, warn
from .._distributions.base import Distribution
from .._distributions.designs import DESIGNS, Uniforms
from .._distributions.discrete.wide_ranges import Counts
from .._distributions.dtypes import confined_for_float32
from .._distributions.line.quantile_table import QuantileTable
from .._distributions.scipy.array_parameters import Moved, moved_law
from .._distributions.scipy.conversion import as_distribution
from .._distributions.scipy.laws import is_scipy
from .._distributions.scipy.memory import defining_attributes
from .._distributions.scipy.stable import stable_parameters
from .._runtime.call import Call
from .._runtime.cursor import Cursor
from .._runtime.staged import staged
from .each_sample import sample_each
from .lookahead import look_ahead


def is_trial(d: Any) -> bool:
    """Whether it can be called, and is no distribution."""
    return (
        callable(d)
        and not isinstance(d, Distribution | type)
        and not is_scipy(d)
        and not hasattr(d, "rvs")
    )


def _result_type(d: Distribution, call: Call) -> Any:
    """The samples' dtype. One that cannot hold them gets a warning, or an error if they would wrap."""
    own = d._results[0]
    if not isinstance(own, str):
        if call.dtype not in (None, own) or call.out is not None and call.out.dtype != own:
            raise TypeError(f"dtype and out must match the values, which are {own}")
        if call.location != HOST:
            raise TypeError(f"values must be numbers to go to a GPU, got {own}")
        return own
    result = result_type(call.dtype, d._results, call.out)
    if reason := d._misfits.get(result):
        if result.startswith("int") and not isinstance(d, Counts):  # which stop at the dtype's end
            raise OverflowError(f"dtype {reason}; use a wider dtype, or truncate it")
        warn(f"sample: dtype {reason}; use {own}, or truncate it", UserWarning)
    return result


def _learn(given: Any, d: Distribution) -> bool:
    """Tell the entry how to sample this object, which stands for d. The result is whether that is new."""
    attributes = None if given is d else defining_attributes(given)
    if given is not d and attributes is None:
        return False
    if id(given) in recipes and recipes[id(given)].attributes == attributes:
        return False
    if recipe := d._recipe():
        remember(given, recipe._replace(attributes=attributes))
    return bool(recipe)


def _designed_on_a_card(call: Call, d: QuantileTable, spread: Uniforms, dtype: str) -> Any:
    """In three launches. The order comes first, so that the result can take the memory that it needed."""
    shape, generator = call.batch_shape({}), call.generator
    cursor = Cursor(*generator._reserve(math.prod(shape)))
    try:
        with on(call.location):
            spread.order(cursor, 0)
            is_direct = call.out is not None and is_flat(call.out, dtype)
            out: Any = call.out if is_direct else module_at(call.location).empty(shape, dtype)
            spread.fill(out, cursor, 0, 0, d._table)
            if call.out is not None and not is_direct:
                write_flat(call.out, 0, out.reshape(-1))
    except Exception:
        generator._release(cursor.position, math.prod(shape))
        raise
    if call.out is None:
        return out.item() if call.size is None else out
    return call.given_out


def between(
    rng: Any, d: Any, size: Any, low: Any, high: Any, args: Any, design: Any, method: Any, dtype: Any,
    out: Any, device: Any,
) -> Any:  # fmt: skip
    with naming("sample"):
        if is_trial(d) or type(args) is not tuple or args:
            raise TypeError("low and high are for a distribution; a trial must keep its own bounds")
        one_of("method", method, ("float64",))
        law = moved_law(d) or Moved(as_distribution("d", d), 0.0, 1.0)
        call = Call(rng, size, dtype, out, device)
        return sample_each(call, law, low, high, one_of("design", design, DESIGNS))


def in_float32(
    rng: Any,
    d: Any,
    size: Any,
    args: Any,
    design: Any,
    method: Any,
    dtype: Any,
    out: Any,
    device: Any,
) -> Any:
    with naming("sample"):
        one_of("method", method, ("float64", "float32"))
        is_plain = one_of("design", design, DESIGNS) == "iid" and not is_trial(d) and args == ()
        if not is_plain or not isinstance(d := as_distribution("d", d), QuantileTable):
            raise ValueError(
                "method must be 'float64' unless d is a continuous distribution on the line that is "
                "held as a table, and design is 'iid'"
            )
        if reason := d._misfits.get("float32"):
            warn(f"sample: dtype {reason}; use float64, or truncate it", UserWarning)
        spec = declared.sample.choices["float32"]
        return Call(rng, size, dtype, out, device).run(spec, (d._single_cubics,))


def of_a_trial(
    rng: Any, trial: Any, size: Any, args: Any, design: Any, dtype: Any, out: Any, device: Any
) -> Any:
    from .._trials.sampling import sample_trial

    with naming("sample"):
        if not is_trial(trial):
            raise TypeError(f"args are for a trial function, but d is {type(trial).__name__}")
        if one_of("design", design, DESIGNS) != "iid":
            raise ValueError("design must be 'iid' for a trial; nrng.simulate has the others")
        return sample_trial(Call(rng, size, dtype, out, device), trial, args)


def plain(rng: Any, d: Any, size: Any, design: Any, dtype: Any, out: Any, device: Any) -> Any:
    if is_trial(d):
        return of_a_trial(rng, d, size, (), design, dtype, out, device)
    with naming("sample"):
        if (stable := stable_parameters(d)) and one_of("design", design, DESIGNS) == "iid":
            return Call(rng, size, dtype, out, device).run(FORMS[stable[0]], stable[1])
        if law := moved_law(d):
            call = Call(rng, size, dtype, out, device)
            return sample_each(call, law, None, None, one_of("design", design, DESIGNS))
        given, d = d, as_distribution("d", d)
        if _learn(given, d):
            return rng._sample(given, size, design, dtype, out, device)
        design, call = one_of("design", design, DESIGNS), Call(rng, size, dtype, out, device)
        result = _result_type(d, call)
        if design == "iid" and (kernel := d._kernel()):
            return call.run(kernel[0], kernel[1], d.shape)
        spread, batch = None, call.batch_shape({}, d.shape)
        if design != "iid":
            dim = math.prod(d._uniforms)
            spread = Uniforms(design, batch, dim, call.location, rng.threads)
            if spread.has_kernels and isinstance(d, QuantileTable) and all(batch):
                return _designed_on_a_card(call, d, spread, result)

        def make(cursor: Cursor, start: int, stop: int) -> Any:
            if spread is None:
                x = d._draw(cursor.moved(start), stop - start, call.location)
            elif isinstance(d, QuantileTable):  # without its far tails' own tables, as on a card
                x = d._looked_up(spread(cursor, start, stop).reshape(-1), False)
            else:
                x = d._inverse(spread(cursor, start, stop).reshape(-1, *d._uniforms), False)
            return confined_for_float32(x, *d._ends()) if result == "float32" else x

        samples = staged(call, d.shape, result, make, d._may_fail)
        is_plain = spread is None and dtype is None and out is None and call.location == HOST
        if is_plain and given is d and not d._recipe() and result not in d._misfits:
            look_ahead(d, Cursor(*rng._reserve(0)), math.prod(batch))
        return samples
