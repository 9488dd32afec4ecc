"""Whether a dtype can hold a distribution's samples, and how they are rounded to it."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._arguments.arrays import Array, location_of, module_at
from .fitting.functions import Floats
from .integers import is_integer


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


def as_float32(x: Array, low: Any, high: Any) -> Array:
    """As `primitives.arithmetic.confine_below` rounds. The bounds broadcast against the samples."""
    xp = module_at(location_of(x))

    def inwards(bound: Array, direction: float) -> Array:
        nearest = bound.astype("float32")
        crosses = nearest < bound if direction > 0 else nearest > bound
        return xp.where(crosses, xp.nextafter(nearest, np.float32(direction)), nearest)

    with np.errstate(over="ignore"):
        low, high = xp.asarray(low, "float64"), xp.asarray(high, "float64")
        least, most = inwards(low, np.inf), inwards(high, -np.inf)
        is_reached = (most == high) & (most > least) & (high < np.inf)
        most = xp.where(is_reached & (x < high), xp.nextafter(most, least), most)
        return xp.minimum(xp.maximum(x.astype("float32"), least), most)
