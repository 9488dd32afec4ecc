"""Users' functions as Numba compiles them."""

import inspect
import types
from collections.abc import Callable
from typing import Any

import numba
from numba.extending import is_jitted

_LIBRARIES = ("numpy", "numba", "scipy", "nrng", "nrng_kernels", "random", "math", "builtins")


def _names(code: types.CodeType) -> set[str]:
    inner = (_names(c) for c in code.co_consts if isinstance(c, types.CodeType))
    return set(code.co_names).union(*inner)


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
            plain = inspect.isfunction(x) and str(x.__module__).split(".")[0] not in _LIBRARIES
            return jitted(x, seen) if plain else x

        scope, cells = dict(function.__globals__), function.__closure__ or ()
        closure = tuple(types.CellType() for _ in cells)
        copy = types.FunctionType(function.__code__, scope, None, function.__defaults__, closure)
        seen[function] = numba.njit(copy, nogil=True, error_model="numpy")
        scope.update({name: helper(scope[name]) for name in _names(function.__code__) & set(scope)})
        for new, old in zip(closure, cells):
            new.cell_contents = helper(old.cell_contents)
    return seen[function]
