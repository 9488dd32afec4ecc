"""Tells a function that is meant for single numbers from one that normalises over its batch.

Both give values that depend on the other points of a batch. The first kind sums over something of
its own, such as the components of a mixture, and by accident over the points as well. The second
kind, such as `exp(l - l.max())`, reduces over the points alone. So on a single point it reduces a
single number, which the first kind has no reason to do.
"""

import contextlib
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

_REDUCTIONS = frozenset(
    """max min amax amin nanmax nanmin ptp sum nansum prod mean nanmean average median std var
    cumsum cumprod norm logsumexp softmax log_softmax trapezoid simpson""".split()
)
_LIBRARIES = "numpy", "scipy"


def _is_library(frame: Any) -> bool:
    return str(frame.f_globals.get("__name__")).partition(".")[0] in _LIBRARIES


def _is_one_number(x: Any) -> bool:
    return isinstance(x, float | np.generic) or isinstance(x, np.ndarray) and x.size == 1


def reduces_one_number(function: Callable[..., Any], point: list[float]) -> bool:
    """Watches one call, for a reduction of NumPy or SciPy that the user's own code starts."""
    found: list[bool] = []

    def watch(frame: Any, event: str, callee: Any) -> None:
        if event == "c_call" and callee.__name__ in _REDUCTIONS and not _is_library(frame):
            found.append(_is_one_number(getattr(callee, "__self__", None)))
        elif event == "call" and frame.f_code.co_name in _REDUCTIONS and frame.f_code.co_argcount:
            if _is_library(frame) and not _is_library(frame.f_back):
                found.append(_is_one_number(frame.f_locals.get(frame.f_code.co_varnames[0])))

    previous = sys.getprofile()
    sys.setprofile(watch)
    try:
        with contextlib.suppress(Exception):
            function(*map(np.float64, point))
    finally:
        sys.setprofile(previous if callable(previous) else None)
    return any(found)
