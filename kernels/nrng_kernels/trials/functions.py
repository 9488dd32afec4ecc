"""Users' functions as Numba compiles them."""

import inspect
import types
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.extending import is_jitted

_CONSTANTS = (int, float, complex, tuple, np.ndarray, np.generic)
_LIBRARIES = ("numpy", "numba", "scipy", "nrng", "nrng_kernels", "random", "math", "builtins")


def _names(code: types.CodeType) -> set[str]:
    inner = (_names(c) for c in code.co_consts if isinstance(c, types.CodeType))
    return set(code.co_names).union(*inner)


def _is_plain(x: Any) -> bool:
    return inspect.isfunction(x) and str(x.__module__).split(".")[0] not in _LIBRARIES


def jitted(function: Callable[..., Any], _seen: dict[Any, Any] | None = None) -> Any:
    """The function compiled lazily, and with it the plain Python helpers that it calls.

    Division by zero gives infinity or NaN, as it does on a GPU. Nothing of the user's is changed.
    """
    seen = {} if _seen is None else _seen
    if is_jitted(function):
        return function
    function = getattr(function, "py_func", function)  # a CUDA device function
    if not inspect.isfunction(function):
        raise TypeError(f"Numba compiles plain functions, not {type(function).__name__}")
    if function not in seen:

        def helper(x: Any) -> Any:
            return jitted(x, seen) if _is_plain(x) else x

        scope, cells = dict(function.__globals__), function.__closure__ or ()
        closure = tuple(types.CellType() for _ in cells)
        copy = types.FunctionType(function.__code__, scope, None, function.__defaults__, closure)
        seen[function] = numba.njit(copy, nogil=True, error_model="numpy", forceinline=True)
        scope.update({name: helper(scope[name]) for name in _names(function.__code__) & set(scope)})
        for new, old in zip(closure, cells):
            new.cell_contents = helper(old.cell_contents)
    return seen[function]


def frozen_state(function: Any, _seen: tuple[Any, ...] = ()) -> list[Any]:
    """All that compiling a plain function would freeze, and likewise for its plain helpers."""
    names = sorted(_names(function.__code__))
    used = [function.__globals__[name] for name in names if name in function.__globals__]
    used += [cell.cell_contents for cell in function.__closure__ or ()]
    state = [function.__code__, function.__defaults__]
    for x in used:
        if inspect.ismodule(x):
            state += [y for name in names if isinstance(y := vars(x).get(name), _CONSTANTS)]
        if _is_plain(x):
            state += [] if x in _seen else frozen_state(x, (*_seen, function))
        else:
            state.append(x)
    return state
