"""Tells a formula that has run out of the range of floats from a law that ends there.

Both drop to 0. But in the first, one step of the formula gives a number at the edge of the range just
before the drop, and infinity or 0 after it. SciPy's functions raise no flag for that, so steps are watched.
"""

import contextlib
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

NEAR_THE_EDGE = 1e270  # from one integer to the next, a term may well grow by the rest of the range
MOST_STEPS = 10_000  # that are kept


class _Steps(NamedTuple):
    sizes: list[float]  # of what meets the argument in arithmetic, or any Python function returns
    verdicts: list[Any]  # of the comparisons


def _steps(function: Callable[..., Any], x: float, as_array: bool) -> _Steps:
    sizes, verdicts = steps = _Steps([], [])

    def note(*numbers: Any) -> None:
        for number in numbers:
            is_real = isinstance(number, float | np.ndarray) and np.asarray(number).dtype == float
            if is_real and np.size(number) == 1 and len(sizes) < MOST_STEPS:
                sizes.append(abs(np.asarray(number).item()))

    class Watched(np.ndarray[Any, Any]):
        def __array_ufunc__(self, ufunc: Any, method: str, *given: Any, **options: Any) -> Any:
            def plain(x: Any) -> Any:
                return np.asarray(x) if isinstance(x, Watched) else x

            if "out" in options:
                options["out"] = tuple(map(plain, options["out"]))
            note(*given)
            result = getattr(ufunc, method)(*map(plain, given), **options)
            if getattr(result, "dtype", None) == np.bool_:
                verdicts.append(result.tolist())
            return result if isinstance(result, tuple) else np.asarray(result).view(Watched)

    def watch(frame: Any, event: str, result: Any) -> None:
        if event == "return":
            note(result)

    previous = sys.getprofile()
    with contextlib.suppress(Exception):
        sys.setprofile(watch)
        try:
            function(np.array([x] if as_array else x, float).view(Watched))
        finally:
            sys.setprofile(previous if callable(previous) else None)
    return steps


def leaves_the_range(
    function: Callable[..., Any], inner: float, outer: float, as_array: bool
) -> bool:
    """Whether the formula overflows or underflows between these two neighbouring points."""
    before, after = (_steps(function, x, as_array) for x in (inner, outer))
    if before.verdicts != after.verdicts:  # the formula itself says that the law ends here
        return False
    return any(
        NEAR_THE_EDGE < a < b == np.inf or 0 == b < a < 1 / NEAR_THE_EDGE
        for a, b in zip(before.sizes, after.sizes)
    )
