"""Numba's lowering to machine code, for the trials that have no graph.

It computes with `numbers`, checks what Numba does not, and can be stopped.
"""

import operator
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir as llvm_ir
from numba.core import cgutils, ir, lowering, typed_passes
from numba.core.analysis import compute_cfg_from_blocks
from numba.core.compiler_machinery import register_pass

from ...cpu.jit import address, code_address
from ...language import Flag, Int, Table, Value, i64, scalar
from ...language.trace import current, tracing
from ...numba_ext.types import trace_in
from .. import numbers, stack, stopping
from . import calls, guards


def callee_and_operands(expr: Any, types: dict[str, Any]) -> tuple[Any, list[Any]] | None:
    """For an operator, or a call with nothing but positional arguments."""
    if expr.op in ("binop", "inplace_binop"):
        return calls.NOT_IN_PLACE.get(expr.fn, expr.fn), [expr.lhs, expr.rhs]
    if expr.op == "unary":
        return expr.fn, [expr.value]
    if expr.op == "call" and not expr.kws and not expr.vararg:
        return calls.function_of(types[expr.func.name]), list(expr.args)
    return None


def _indexing(node: Any) -> tuple[Any, Any] | None:
    """The variables of the container and the index, if this reads or writes an item."""
    writes = isinstance(node, ir.SetItem | ir.StaticSetItem)
    if not writes and getattr(node, "op", None) not in ("getitem", "static_getitem"):
        return None
    index = node.index if isinstance(node.index, ir.Var) else node.index_var
    return None if index is None else (node.target if writes else node.value, index)


class _Lower(lowering.Lower):
    def pre_lower(self) -> None:
        super().pre_lower()
        headers = compute_cfg_from_blocks(self.blocks).loops()
        self._headers = {id(self.blocks[label]) for label in headers}
        # Each cycle of calls has a function with such a callee, whose every call is like a loop's pass.
        recurses = any(
            isinstance(kind, numba.types.RecursiveCall) for kind in self.fndesc.typemap.values()
        )
        self._recursive_entry = self.blocks[min(self.blocks)] if recurses else None

    def pre_block(self, block: Any) -> None:
        super().pre_block(block)
        self.loc = block.loc  # for errors; Numba sets it only at each statement
        with tracing(trace_in(self.context, self.builder)):
            if id(block) in self._headers or block is self._recursive_entry:
                _poll(lambda stopped: self._refuse(stopped, stopping.Stopped), self.builder)
            if block is self._recursive_entry:
                here = Table(cgutils.alloca_once(self.builder, i64.llvm()), i64).address()
                self._refuse(here < _stack_limit(here), RecursionError, stack.TOO_DEEP)

    def _refuse(self, wrong: Flag, error: type[Exception], *message: str) -> None:
        with self.builder.if_then(wrong.ir, likely=False):
            self.return_exception(error, message, loc=self.loc)

    def _type_of(self, variable: Any) -> Any:
        kind = self.typeof(variable.name)
        return kind.this if isinstance(kind, numba.types.BoundFunction) else kind

    def _operand(self, given: Any) -> tuple[Any, Any]:
        """The type and the value of an argument of a guard."""
        if isinstance(given, int):
            return numba.types.intp, self.context.get_constant(numba.types.intp, given)
        if isinstance(given, tuple):
            kinds, values = self._operand(given[0])
            return kinds[given[1]], self.builder.extract_value(values, given[1])
        return self._type_of(given), self.loadvar(given.name)

    def _run(self, function: Any, result: Any, *operands: Any) -> Any:
        kinds, values = zip(*map(self._operand, operands))
        return self.context.compile_internal(self.builder, function, result(*kinds), values)

    def _guards(self, node: Any) -> list[guards.Guard]:
        if indexing := _indexing(node):
            return guards.of_indexing(*indexing, self._type_of)
        if getattr(node, "op", None) == "inplace_binop":
            return guards.of_operation_in_place(node.lhs, [node.rhs], self._type_of)
        if getattr(node, "op", None) != "call" or node.vararg:
            return []
        callee = self.typeof(node.func.name)
        given = [node.func] if isinstance(callee, numba.types.BoundFunction) else []
        function = calls.function_of(callee)
        return guards.of_call(function, given + list(node.args), dict(node.kws), self._type_of)

    def _on_flat_items(self, node: Any, operation: Any, *value: Any) -> Any:
        """`a.flat[index]`, or an assignment to it."""
        indexed, signature = _indexing(node), self.fndesc.calltypes[node]
        assert indexed is not None
        items, index = indexed
        signature = signature.replace(args=(signature.args[0], numba.intp, *signature.args[2:]))
        place = self._run(guards.flat_index, numba.intp, items, index)
        stored = [self._cast_var(x, signature.args[2]) for x in value]
        code = self.context.get_function(operation, signature)
        return code(self.builder, [self.loadvar(items.name), place, *stored])

    def _is_on_flat_items(self, node: Any) -> bool:
        indexing = _indexing(node)
        return bool(indexing and isinstance(self._type_of(indexing[0]), numba.types.NumpyFlatType))

    def lower_inst(self, statement: Any) -> None:
        is_assignment = isinstance(statement, ir.Assign)
        for guard, operands in self._guards(statement.value if is_assignment else statement):
            self._run(guard, numba.types.none, *operands)
        if self._is_on_flat_items(statement):
            self._on_flat_items(statement, operator.setitem, statement.value)
        else:
            super().lower_inst(statement)

    def lower_expr(self, resty: Any, expr: Any) -> Any:
        if self._is_on_flat_items(expr):
            item = self._on_flat_items(expr, operator.getitem)
            return self.context.cast(
                self.builder, item, self._type_of(expr.value).yield_type, resty
            )
        function, operands = callee_and_operands(expr, self.fndesc.typemap) or (None, [])
        given = [kind for x in operands if (kind := calls.kind_for(self.typeof(x.name)))]
        if not operands or len(given) < len(operands) or function in (min, max):
            return super().lower_expr(resty, expr)
        signature = self.fndesc.calltypes[expr]
        kinds = calls.result_kinds(signature.return_type)
        if not kinds or not (call := calls.resolve(function, given, kinds[0])):
            return super().lower_expr(resty, expr)
        with tracing(trace_in(self.context, self.builder)):
            values = [
                kind(Value(self.loadvar(x.name), own))
                for x, own, kind in zip(operands, given, call.kinds)
            ]
            if function in calls.DIVISIONS and self.flags.error_model == "python":
                numbers.apply("nonzero", self._refuse, values[1])
            results = numbers.apply(call.operation, self._refuse, *values)
            members = [kind(x).ir for kind, x in zip(kinds, results)]
        result = members[0]
        if isinstance(signature.return_type, numba.types.BaseTuple):
            result = self.context.make_tuple(self.builder, signature.return_type, members)
        return self.context.cast(self.builder, result, signature.return_type, resty)


def _poll(stop_if: Callable[[Flag], None], builder: Any) -> None:
    flag = Table.at_address(i64(address(stopping.ANY_STOPPING)), i64).pointer
    with builder.if_then(
        (Value(builder.load_atomic(flag, "monotonic", 8), i64) != 0).ir, likely=False
    ):
        stop_if(_call(stopping.this_thread_is_stopping) != 0)


def _call(function: Any, *arguments: Int) -> Int:
    """Call a ctypes function of words."""
    builder = current().builder
    signature = llvm_ir.FunctionType(i64.llvm(), [i64.llvm()] * len(arguments)).as_pointer()
    pointer = builder.inttoptr(i64(code_address(function)).ir, signature)
    return Value(builder.call(pointer, [i64(x).ir for x in arguments]), i64)


@scalar
def _stack_limit(here: Int) -> Int:
    limit = _call(stack.read, stack.SLOT)
    if limit < 0:
        limit += here
        _call(stack.write, stack.SLOT, limit)
    return limit


@register_pass(mutates_CFG=True, analysis_only=False)
class Lowering(typed_passes.NativeLowering):
    _name = "nrng_lowering"

    @property
    def lowering_class(self) -> Any:
        return _Lower
