"""What the front end asks of the library."""

import inspect
import sys
import types
from typing import Any

import numpy as np

from ..fingerprint import is_ours
from ..frontend.builder import now
from ..frontend.values import Partial
from . import (
    builtins,
    containers,
    creation,
    draws,
    linear_algebra,
    maths,
    on_the_host,
    reductions,
    shapes,
    sorting,
    statistics,
)
from .builtins import for_each
from .containers import are_equal_lists, assign_to_slice, contains, joined
from .hashed import Table
from .numba_options import as_declared, call_with_numbas_options
from .of_scipy import laws, normal_vectors, special
from .registry import CONTINUOUS, FUNCTIONS, METHODS, NAMED, PROPERTIES
from .shapes import stored_in

__all__ = [
    "CONTINUOUS", "METHODS", "PROPERTIES", "Table", "are_equal_lists", "as_declared", "assign_to_slice",
    "call_with_numbas_options", "contains", "for_each", "implementation_of", "joined", "may_inline",
    "stored_in",
]  # fmt: skip
FAMILIES = (
    builtins,
    containers,
    creation,
    linear_algebra,
    maths,
    reductions,
    normal_vectors,
    shapes,
    sorting,
    special,
    statistics,
)


def may_inline(function: types.FunctionType) -> bool:
    """Besides ours, the formulas by which SciPy's families draw."""
    is_scipys = str(function.__module__).startswith("scipy.stats") and function.__name__.startswith(
        "_"
    )
    return is_ours(function) or is_scipys or function.__name__.startswith("_parse_args")


def _name_of(thing: Any) -> str:
    """As NAMED has it."""
    module, name = str(getattr(thing, "__module__", "")), getattr(thing, "__name__", "")
    if getattr(sys.modules.get("scipy.special"), name, None) is thing:
        return f"scipy.special.{name}"
    if module.startswith("scipy.stats"):
        return f"scipy.stats.{getattr(thing, '__qualname__', type(thing).__name__)}"
    return f"numba.{name}" if module.startswith("numba") else ""


def implementation_of(thing: Any) -> Any:
    """For a function or a class of a library's. None if lanes have nothing in its place."""
    thing = getattr(
        thing, "stands_for", thing
    )  # while a trial runs as Python, `np.random` is replaced
    if type(thing).__hash__ is None:
        return None
    owner = getattr(thing, "__self__", None)
    if inspect.ismethod(thing) and laws.is_a_family(owner):
        return Partial(thing.__func__, (owner,))
    if thing in FUNCTIONS or (name := _name_of(thing)) in NAMED:
        return FUNCTIONS[thing] if thing in FUNCTIONS else NAMED[name]
    if thing in now().host.intrinsics:
        return getattr(draws, now().host.intrinsics[thing])
    if draw := now().host.global_draw(thing):
        return Partial(draw, (now().second_stream(),))
    if laws.is_a_family(thing):
        return Partial(laws.frozen, (thing,))
    if isinstance(owner, np.ufunc):
        return reductions.method_of_ufunc(owner, thing.__name__)
    if type(thing).__module__.startswith("numba.core.types") and hasattr(thing, "bitwidth"):
        return FUNCTIONS.get(np.dtype(str(thing)).type)
    return Partial(on_the_host.result_of, (thing,)) if on_the_host.is_pure(thing) else None
