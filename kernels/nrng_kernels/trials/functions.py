"""Users' functions as Numba compiles them. Nothing of the user's is changed: these are copies."""

import inspect
import sys
import types
from collections.abc import Callable
from typing import Any

from .arguments import mapped
from .fingerprint import cell_value, in_library, names_in, plain_function

# Division by zero gives infinity or NaN, as it does on a GPU.
OPTIONS = {"nogil": True, "error_model": "numpy", "forceinline": True}


def _without_keyword_only(function: types.FunctionType) -> tuple[types.CodeType, Any]:
    """The code and defaults of the same function with no `*`, as Numba loses such defaults."""
    code, given = function.__code__, function.__kwdefaults__ or {}
    if not code.co_kwonlyargcount or code.co_flags & inspect.CO_VARARGS:
        return code, function.__defaults__
    count = code.co_argcount + code.co_kwonlyargcount
    added = [given.get(name) for name in code.co_varnames[code.co_argcount : count]]
    defaults = (*(function.__defaults__ or ()), *added)
    return code.replace(co_argcount=count, co_kwonlyargcount=0), defaults


def overloads_of(function: Any) -> list[Any]:
    """The functions that choose its implementation under Numba. `register_jitable` makes none of those."""
    if (templates := sys.modules.get("numba.core.typing.templates")) is None:
        return []
    kinds = (kind for own, kind in templates.builtin_registry.globals if own is function)
    found = (
        getattr(template, "_overload_func", None) for kind in kinds for template in kind.templates
    )
    return [x for x in found if x is not None and x.__code__.co_name != "ov_wrap"]


class Copier:
    """Compiles a function lazily, and with it the plain Python helpers that it refers to."""

    def __init__(self) -> None:
        self._copies: dict[Any, Any] = {}

    def is_helper(self, x: Any) -> bool:
        return inspect.isfunction(x) and not in_library(x.__module__) and not overloads_of(x)

    def compile(self, copy: types.FunctionType, original: Any) -> Any:
        import numba

        return numba.njit(copy, **OPTIONS)

    def copy(self, given: Any) -> Any:
        if (function := plain_function(given)) is None:
            raise TypeError(f"Numba compiles plain functions, not {type(given).__name__}")
        if given not in self._copies:
            code, defaults = _without_keyword_only(function)
            scope, cells = dict(function.__globals__), function.__closure__ or ()
            closure = tuple(types.CellType() for _ in cells)
            copy = types.FunctionType(code, scope, None, defaults, closure)
            self._copies[given] = self.compile(copy, given)
            scoped, attributes = names_in(code)
            scope.update({n: self.replaced(scope[n], attributes) for n in scoped if n in scope})
            for new, old in zip(closure, cells):
                new.cell_contents = self.replaced(cell_value(old), attributes)
        return self._copies[given]

    def replaced(self, given: Any, attributes: tuple[str, ...] = ()) -> Any:
        """What a copy refers to instead. A module's stand-in has only the `attributes`."""

        def replace(x: Any) -> Any:
            if inspect.ismodule(x) and not in_library(x.__name__):
                return self._stand_in(x, attributes)
            return self.copy(x) if self.is_helper(x) else x

        return mapped(replace, given)

    def _stand_in(self, module: types.ModuleType, attributes: tuple[str, ...]) -> Any:
        if (module, attributes) not in self._copies:
            self._copies[module, attributes] = stand_in = types.ModuleType(module.__name__)
            for name in attributes:
                if hasattr(module, name):
                    setattr(stand_in, name, self.replaced(getattr(module, name), attributes))
        return self._copies[module, attributes]


def jitted(function: Callable[..., Any]) -> Any:
    """With Numba's own compiler. What is jitted already stays as it is."""
    return function if hasattr(function, "py_func") else Copier().copy(function)
