"""Compiles a trial and its helpers with nrng's pipeline."""

import inspect
from typing import Any

import numba

from ...streams import compound
from ..fingerprint import plain_function
from ..functions import OPTIONS, Copier
from ..library import formulas
from .engine import Engine
from .pipeline import TYPED, Pipeline, Typed

_OWN_HELPERS = (compound.__name__, formulas.__name__)


def unfolded(signature: Any) -> tuple[Any, ...]:
    """The types of a call's arguments as positional ones, from those of the parameters."""
    kinds = tuple(signature.args)
    if kinds and isinstance(kinds[-1], numba.types.StarArgTuple | numba.types.StarArgUniTuple):
        return *kinds[:-1], *kinds[-1]
    return kinds


class Compiler(Copier):
    """Jitted helpers are compiled afresh too, as their own code has no checks and other bits.

    They keep the options that decide what they compute: signatures, `locals` and `error_model`.
    """

    def __init__(self) -> None:
        super().__init__()
        self._declared: list[tuple[Any, Any]] = []
        self.engine = Engine()
        self._pipeline = self.engine.pipeline(_Pipeline)

    def is_helper(self, x: Any) -> bool:
        if inspect.isfunction(x):
            return super().is_helper(x) or x.__module__ in _OWN_HELPERS
        return plain_function(x) is not None and not x.targetoptions.get("forceobj")

    def compile(self, copy: Any, original: Any) -> Any:
        options: dict[str, Any] = {**OPTIONS, "boundscheck": True, "pipeline_class": self._pipeline}
        if not inspect.isfunction(original):
            options["error_model"] = original.targetoptions.get("error_model", "python")
            options["locals"] = getattr(original, "locals", {})
        dispatcher = numba.njit(copy, **options)
        if not getattr(original, "_can_compile", True):
            self._declared.append((dispatcher, original.nopython_signatures))
        return dispatcher

    def copy(self, given: Any) -> Any:
        waiting, dispatcher = len(self._declared), super().copy(given)
        while len(self._declared) > waiting:  # only now does the copy know its helpers
            declared, signatures = self._declared.pop()
            for signature in signatures:
                declared.compile(signature)
            declared.disable_compile()
        return dispatcher

    def typed(self, function: Any, argument_types: tuple[Any, ...]) -> tuple[Typed, Any]:
        """A function's statements for these arguments, and the signature that it has for them."""
        pipeline = getattr(getattr(function, "_compiler", None), "pipeline_class", object)
        if not issubclass(pipeline, _Pipeline):
            function = self.copy(function)
        context = function.typingctx
        context.refresh()
        signature = context.resolve_function_type(numba.typeof(function), argument_types, {})
        if signature is None:
            raise numba.TypingError(f"{function.__name__} has no signature for {argument_types}")
        return function.overloads[tuple(signature.args)].metadata[TYPED], signature


class _Pipeline(Pipeline):
    @staticmethod
    def compile_helper(function: Any) -> Any:
        return _LIBRARY.copy(function)


_LIBRARY = Compiler()
