"""Numba's compiler, with the changes that trials need.

It keeps each function's typed statements, which `writes` and `doubts` examine. Its machine code comes
from `lowering`.
"""

import copy
import math
import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba.core import inline_closurecall, ir, ir_utils, typed_passes, untyped_passes
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.errors import TypingError

from ..library import formulas
from . import corrections
from . import tallies as tallies  # registers the type with Numba
from .lowering import Lowering

TYPED = "nrng_typed"  # the entry in a compiled function's metadata

# Numba lacks these for numbers, so they replace the original before types are inferred. Each goes
# with the number of positional arguments for which it does, or None for any.
MISSING: dict[Any, tuple[Any, int | None]] = {
    math.log: (formulas.log, 2),
    math.hypot: (formulas.hypot, 3),
    np.clip: (formulas.clip, 3),
    np.fix: (formulas.fix, 1),
    np.heaviside: (formulas.heaviside, 2),
    **{
        getattr(math, name): (getattr(formulas, name), None)
        for name in "fmod modf cbrt isclose factorial comb isqrt prod dist".split()
    },
}


class Typed(NamedTuple):
    """A function's statements in static single assignment form, and their types."""

    function: Any
    blocks: dict[int, list[Any]]
    types: dict[str, Any]  # of the variables
    signatures: dict[Any, Any]  # of the calls and operators
    result: Any


def _callee(function_ir: Any, variable: Any) -> Any:
    """The object that a variable holds, if it is a global or an attribute of a module."""
    definition = ir_utils.guard(ir_utils.get_definition, function_ir, variable)
    if isinstance(definition, ir.Global | ir.FreeVar):
        return definition.value
    if getattr(definition, "op", None) == "getattr":
        owner = _callee(function_ir, definition.value)
        return getattr(owner, definition.attr, None) if isinstance(owner, type(np)) else None
    return None


@register_pass(mutates_CFG=False, analysis_only=False)
class _FollowPython(FunctionPass):
    """Supplies the functions that Numba lacks, makes `2 ** -k` a float, and applies `corrections`."""

    _name = "nrng_follow_python"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        self._ir, self._compile = state.func_ir, state.pipeline.compile_helper
        self._replaced: set[str] = set()
        unset = corrections.maybe_unset(self._ir)
        for label, block in self._ir.blocks.items():
            statements, block.body = block.body, []
            for name in sorted(unset) if label == min(self._ir.blocks) else ():
                self._note_set(block, name, False)
            for statement in statements:
                self._statement(statement, block, unset)
        self._drop_replaced()
        self._ir._definitions = ir_utils.build_definitions(self._ir.blocks)
        return True

    def _statement(self, statement: Any, block: Any, unset: set[str]) -> None:
        is_assignment = isinstance(statement, ir.Assign)
        read = [x for x in statement.list_vars() if not is_assignment or x is not statement.target]
        for name in sorted(unset.intersection(x.name for x in read)):
            self._called(block, corrections.require_set, self._flag(block, name))
        if is_assignment and isinstance(statement.value, ir.Expr):
            self._rewrite(statement.value, block)
            if statement.value.op == "call" and any(
                _callee(self._ir, statement.value.func) is x for x in (int, float)
            ):
                statement.value = self._called(
                    block, corrections.widened, self._assigned(block, statement.value)
                )
        block.body.append(statement)
        if is_assignment and statement.target.name in unset:
            self._note_set(block, statement.target.name, True)

    def _flag(self, block: Any, name: str) -> Any:
        return block.scope.get_or_define(f"nrng_is_set_{name.replace('.', '_')}", block.loc)

    def _note_set(self, block: Any, name: str, is_set: bool) -> None:
        block.body.append(
            ir.Assign(ir.Const(is_set, block.loc), self._flag(block, name), block.loc)
        )

    def _called(self, block: Any, function: Any, *args: Any) -> Any:
        callee = self._assigned(block, ir.Global("correction", function, args[0].loc))
        return self._assigned(block, ir.Expr.call(callee, list(args), (), args[0].loc))

    def _drop_replaced(self) -> None:
        """Numba would refuse the mere mention of a function that it lacks."""
        statements = [x for block in self._ir.blocks.values() for x in block.body]
        for statement in statements:
            if isinstance(statement, ir.Assign) and statement.target.name in self._replaced:
                uses = sum(
                    v.name == statement.target.name for x in statements for v in x.list_vars()
                )
                if uses == 1:
                    statement.value = ir.Const(None, statement.loc)

    def _assigned(self, block: Any, value: Any) -> Any:
        variable = block.scope.redefine("$nrng", value.loc)
        block.body.append(ir.Assign(value, variable, value.loc))
        return variable

    def _definition(self, variable: Any) -> Any:
        return ir_utils.guard(ir_utils.get_definition, self._ir, variable)

    def _looks_negative(self, variable: Any) -> bool:
        definition = self._definition(variable)
        if isinstance(definition, ir.Const | ir.Global | ir.FreeVar):
            return isinstance(definition.value, int) and definition.value < 0
        return getattr(definition, "op", None) == "unary" and definition.fn is operator.neg

    def _rewrite(self, expr: Any, block: Any) -> None:
        if expr.op == "binop" and expr.fn is operator.pow and self._looks_negative(expr.rhs):
            one = self._assigned(
                block, ir.Global("one", np.float32(1), expr.loc)
            )  # widens no float
            expr.lhs = self._assigned(block, ir.Expr.binop(operator.mul, expr.lhs, one, expr.loc))
        if expr.op == "inplace_binop" and not isinstance(self._definition(expr.rhs), ir.Const):
            expr.rhs = self._called(block, corrections.apart, expr.lhs, expr.rhs)
        if expr.op == "call" and callable(callee := _callee(self._ir, expr.func)):
            function, count = next((x for f, x in MISSING.items() if f is callee), (None, 0))
            constants = [x for x in map(self._definition, expr.args) if isinstance(x, ir.Const)]
            if (
                function
                and count in (None, len(expr.args))
                and all(x.value is not None for x in constants)
            ):
                replacement = ir.Global(function.__name__, self._compile(function), expr.loc)
                self._replaced.add(expr.func.name)
                expr.func = self._assigned(block, replacement)


@register_pass(mutates_CFG=False, analysis_only=True)
class _KeepTyped(FunctionPass):
    _name = "nrng_keep_typed"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        """Later passes change blocks and assignments in place, so those are copied."""
        blocks = {
            label: [copy.copy(x) if isinstance(x, ir.Assign) else x for x in block.body]
            for label, block in state.func_ir.blocks.items()
        }
        if any(corrections.cuts_floats(x, state.typemap) for own in blocks.values() for x in own):
            raise TypingError("a container of integers gets a float")
        state.metadata[TYPED] = Typed(
            state.func_id.func, blocks, dict(state.typemap), dict(state.calltypes),
            state.return_type,
        )  # fmt: skip
        return False


class Pipeline(CompilerBase):
    """A subclass says how the functions of `formulas` are compiled."""

    compile_helper: Callable[[Any], Any]

    def compile_extra(self, function: Any) -> Any:
        """Numba would turn a list that becomes an array into that array, though it is read meanwhile."""
        if corrections.calls_an_inner_function_with_keywords(function.__code__):
            raise TypingError("an inner function is called with keywords")
        before = inline_closurecall.enable_inline_arraycall  # Numba's lock is held
        inline_closurecall.enable_inline_arraycall = (
            before and "append" not in function.__code__.co_names
        )
        try:
            return super().compile_extra(function)
        finally:
            inline_closurecall.enable_inline_arraycall = before

    def define_pipelines(self) -> list[Any]:
        manager = DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.add_pass_after(_FollowPython, untyped_passes.InlineClosureLikes)
        manager.add_pass_after(_KeepTyped, typed_passes.NopythonTypeInference)
        manager.passes = [
            (Lowering if stage is typed_passes.NativeLowering else stage, description)
            for stage, description in manager.passes
        ]
        manager.finalize()
        return [manager]
