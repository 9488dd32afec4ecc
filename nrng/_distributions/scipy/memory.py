"""Remembers what a frozen law of SciPy's was converted to, for as long as it is the same law.

A program can change a frozen law in place, as by `law.kwds["loc"] = 1000`. And a law of the user's own
class may read anything, so that only its values can show a change.
"""

import copy
import weakref
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..base import Distribution
from ..fitting.functions import quietly, spread
from .laws import is_frozen

PROBES = 32  # points at which a user's own law is compared with what it was
_SIMPLE = int, float, str, np.generic


def _is_from_scipy(given: Any) -> bool:
    return type(given.dist).__module__.startswith("scipy.")


def detached(given: Any) -> Any:
    """A copy that no change to the law's parameters reaches."""
    other = object.__new__(
        type(given)
    )  # `copy.copy` turns any `stats.Normal` into the standard one
    vars(other).update(vars(given))
    if is_frozen(given):
        other.args, other.kwds = copy.deepcopy((given.args, given.kwds))
    return other


def defining_attributes(given: Any) -> dict[str, Any] | None:
    """A copy of the object's attributes, if it stays the same law for as long as they equal that."""
    if not hasattr(given, "dist") or not _is_from_scipy(given):
        return None
    if not all(isinstance(x, _SIMPLE) for x in (*given.args, *given.kwds.values())):
        return None
    return None if hasattr(given.dist, "parameterization") else vars(detached(given))


def _state(given: Any, points: Any) -> Any:
    named = [*enumerate(given.args), *given.kwds.items()]
    parameters = [(name, np.asarray(x).tolist()) for name, x in named]
    family = given.dist
    state = [parameters, family, family.a, family.b, getattr(family, "parameterization", None)]
    if points is not None:
        with quietly():
            state.append(
                getattr(given, "logpmf" if hasattr(family, "pmf") else "logpdf")(points).tobytes()
            )
    return state


class _Converted(NamedTuple):
    result: Distribution
    points: Any  # None for a law of SciPy's own
    state: Any


class Memory:
    """What one conversion has made of each law."""

    def __init__(self) -> None:
        self._known: weakref.WeakKeyDictionary[Any, _Converted] = weakref.WeakKeyDictionary()

    def converted(self, given: Any, convert: Callable[[Any], Distribution]) -> Distribution:
        """The result must not refer to the law itself, or it would keep that alive."""
        known = self._known.get(given)
        if known is None or known.state != _state(given, known.points):
            result = convert(given)
            points = None if _is_from_scipy(given) else result._inverse(spread(PROBES), False)
            known = self._known[given] = _Converted(result, points, _state(given, points))
        return known.result
