"""Whether a dtype can hold a distribution's samples, and how they are rounded to it."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from nrng_kernels.constraints import FLOAT32_MAX

from .._arguments.arrays import Array, location_of, module_at
from .exact_integers import is_integer
from .fitting.functions import Floats

FLOAT32_DIGITS, FLOAT32_LEAST_EXPONENT = 24, -149  # binary


def _misfit(values: Floats, dtype: str) -> str | None:
    least, most = values.min().item(), values.max().item()
    limits = np.iinfo(dtype) if dtype.startswith("int") else np.finfo(dtype)
    # Python compares an integer with a float exactly. 2.0**63 stands for the integers that round to it.
    top = 2.0**63 if dtype == "int64" and isinstance(most, float) else np.array(limits.max).item()
    if least < np.array(limits.min).item() or most > top:
        extreme = least if -least > most else most
        return f"{dtype} cannot hold this distribution, whose values reach {extreme:.3g}"
    if (
        dtype == "float32"
        and values.dtype.itemsize > 4
        or dtype == "float64"
        and is_integer(values)
    ):
        ordered = np.sort(values.reshape(len(values), -1), 0)
        quartiles = ordered[[len(values) // 4, -1 - len(values) // 4]]
        rounded = quartiles.astype(dtype)
        if ((quartiles[0] != quartiles[1]) & (rounded[0] == rounded[1])).any():
            return f"{dtype} cannot tell this distribution's values apart, near {quartiles.flat[0]:.3g}"
    return None


def misfits(values: Floats, dtypes: Iterable[str]) -> dict[str, str]:
    """For each dtype that cannot hold these representative values, the reason."""
    values = values[np.isfinite(values).reshape(len(values), -1).all(1)]
    found = {dtype: _misfit(values, dtype) for dtype in dtypes if values.size}
    return {dtype: reason for dtype, reason in found.items() if reason}


def _float32_at_most(xp: Any, x: Array) -> Array:
    """Rounded down in float64 arithmetic, as CuPy's own casts flush subnormal numbers to zero."""
    spacing = xp.ldexp(1.0, xp.maximum(xp.frexp(x)[1] - FLOAT32_DIGITS, FLOAT32_LEAST_EXPONENT))
    return xp.where(x < np.inf, xp.minimum(xp.floor(x / spacing) * spacing, FLOAT32_MAX), x)


def confined_for_float32(x: Array, low: Any, high: Any) -> Array:
    """Samples that round to float32 as by `primitives.arithmetic.confine_below`. The bounds broadcast."""
    if is_integer(x):
        return x
    xp = module_at(location_of(x))
    low, high = xp.asarray(low, "float64"), xp.asarray(high, "float64")
    least, most = -_float32_at_most(xp, -low), _float32_at_most(xp, high)
    is_reached = (most == high) & (most > least) & (high < np.inf)
    with np.errstate(all="ignore"):
        below = _float32_at_most(xp, xp.nextafter(high, -np.inf))
    return xp.minimum(xp.maximum(x, least), xp.where(is_reached & (x < high), below, most))
