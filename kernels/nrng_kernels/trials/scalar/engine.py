"""A home of its own for the machine code that Numba makes of one trial, so that it can be freed.

Numba puts all its code into one engine, which never lets any of it go. That is megabytes for each trial.
"""

from typing import Any

from numba.core import codegen, compiler

from ...passes import dispose_of


class _Library(codegen.JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        super()._optimize_functions(module)
        self._codegen.dispose_of_managers()

    def _optimize_final_module(self) -> None:
        super()._optimize_final_module()
        self._codegen.dispose_of_managers()


class Engine(codegen.JITCPUCodegen):
    """It is freed with the last function that was compiled into it."""

    _library_class = _Library

    def __init__(self) -> None:
        self._managers: list[Any] = []
        super().__init__("nrng.trial")

    def _noting(self, manager: Any, builder: Any) -> tuple[Any, Any]:
        self._managers.append(manager)
        return manager, builder

    def _module_pass_manager(self, **options: Any) -> tuple[Any, Any]:
        return self._noting(*super()._module_pass_manager(**options))

    def _function_pass_manager(self, **options: Any) -> tuple[Any, Any]:
        return self._noting(*super()._function_pass_manager(**options))

    def dispose_of_managers(self) -> None:
        while self._managers:
            dispose_of(self._managers.pop())

    def pipeline(self, base: type = compiler.Compiler) -> type:
        """A `pipeline_class` for `numba.njit`, which compiles as `base` does, into this engine."""
        return type(base.__name__, (_IntoAnEngine, base), {"engine": self})


class _IntoAnEngine(compiler.CompilerBase):
    engine: Engine

    def __init__(self, typing_context: Any, target_context: Any, *others: Any) -> None:
        target_context.refresh()
        own = target_context.subtarget(_internal_codegen=self.engine)
        super().__init__(typing_context, own, *others)

    def compile_extra(self, function: Any) -> Any:
        """Functions from Numba's engine are copied in, and must find their Python objects here too."""
        result = super().compile_extra(function)
        for environment in result._find_referenced_environments():
            self.engine.set_env(environment.env_name, environment)
        return result
