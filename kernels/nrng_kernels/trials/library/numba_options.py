"""What a user's own `@njit` and `@overload` say about the meaning of a function."""

import sys
from typing import Any

import numpy as np

from ..frontend import calls, scalars
from ..frontend.attributes import part_of
from ..frontend.builder import now
from ..frontend.paths import split
from ..frontend.values import Array, Function, Outside, StreamValue, is_number
from ..functions import overloads_of
from ..graph import Untranslatable


def _as_type(kind: Any, x: Any) -> Any:
    """Only types of numbers and tuples change a value."""
    if isinstance(x, tuple) and hasattr(kind, "types"):
        return tuple(map(_as_type, kind.types, x))
    if not hasattr(kind, "bitwidth") and str(kind) != "bool":
        return x
    dtype = scalars.supported(str(kind))
    return split(
        lambda own: scalars.converted(own, dtype, dtype.itemsize == 8 and dtype.kind != "u"), x
    )


def _signature(jitted: Any) -> Any:
    """The one that it was declared with, if any."""
    signatures = [] if getattr(jitted, "_can_compile", True) else jitted.nopython_signatures
    if len(signatures) > 1:
        raise Untranslatable("a jitted function has several signatures")
    return signatures[0] if signatures else None


def as_declared(function: Function, name: str | None, x: Any) -> Any:
    """A value that is assigned to a variable of a jitted function, or under None is returned."""
    if name is None:
        return (
            _as_type(signature.return_type, x) if (signature := _signature(function.jitted)) else x
        )
    return _as_type(getattr(function.jitted, "locals", {}).get(name), x)


def options_of(jitted: Any) -> str:
    declared = () if getattr(jitted, "_can_compile", True) else jitted.nopython_signatures
    return str((declared, getattr(jitted, "locals", {}), jitted.targetoptions.get("error_model")))


def _numba_type(x: Any) -> Any:
    types = sys.modules["numba"].types
    if isinstance(x, tuple):
        return types.BaseTuple.from_types(list(map(_numba_type, x)), type(x))
    if isinstance(x, Array):
        return sys.modules["numba"].typeof(np.empty((1,) * len(x.shape), x.dtype))
    if isinstance(x, StreamValue):
        return sys.modules["numba"].typeof(now().host.stream([0] * 4))
    if is_number(x):
        return sys.modules["numba"].typeof(scalars.type_of(x)[0].type(0))
    if x is None or isinstance(x, str):
        return sys.modules["numba"].typeof(x)
    raise Untranslatable("an `@overload` function gets something else than numbers and arrays")


def call_with_numbas_options(
    given: Outside, args: tuple[Any, ...], keywords: dict[str, Any]
) -> Any:
    """Call a function of the user's, plain or jitted."""
    if hasattr(jitted := given.thing, "py_func"):
        if not hasattr(jitted, "targetoptions") or jitted.targetoptions.get("forceobj"):
            raise Untranslatable("it calls a function that Numba runs in object mode")
        now().record.read(given.read, "call", options_of)
        if signature := _signature(jitted):
            args = tuple(map(_as_type, signature.args, args))
        return calls.call(
            calls.function_of(part_of(given, "attribute", "py_func"), jitted), args, keywords
        )
    for chooser in overloads_of(given.thing):
        kinds = {name: _numba_type(x) for name, x in keywords.items()}
        if (chosen := chooser(*map(_numba_type, args), **kinds)) is not None:
            return calls.call(now().record.computed(chosen), args, keywords)
    return calls.call(calls.function_of(given), args, keywords)
