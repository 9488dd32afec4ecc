"""`@scalar`: lets a function use `if`, `while`, `for`, `and`, `or` and `not` on run-time values.

Python cannot overload these, so the function's statements are stepped through here. All other
statements, and conditions known at compile time, run as ordinary Python.
"""

import ast
import functools
import inspect
import textwrap
from collections.abc import Callable, Sequence
from types import CodeType
from typing import Any, NamedTuple, TypeVar, cast

from . import syntax
from .control import State, branch, loop
from .operations import where
from .printing import traced_print
from .trace import current, is_tracing
from .values import Value, i64

F = TypeVar("F", bound=Callable[..., Any])
_RESULT = "<result>"


class _Range(NamedTuple):
    start: Any
    stop: Any
    step: Any


def _range(*bounds: Any) -> Any:
    """Bounds known at compile time unroll the loop. A run-time step must be positive."""
    if not any(isinstance(bound, Value) for bound in bounds):
        return range(*bounds)
    return _Range(0, bounds[0], 1) if len(bounds) == 1 else _Range(*(*bounds, 1)[:3])


def _conditional(test: Any, yes: Callable[[], Any], no: Callable[[], Any]) -> Any:
    return where(test, yes(), no()) if isinstance(test, Value) else yes() if test else no()


_HELPERS = {
    "range": _range,
    "print": traced_print,
    "<if>": _conditional,
    "<and>": lambda a, b: a & b() if isinstance(a, Value) else a and b(),
    "<or>": lambda a, b: a | b() if isinstance(a, Value) else a or b(),
    "<not>": lambda a: ~a if isinstance(a, Value) else not a,
}


class _Calls(ast.NodeTransformer):
    """Turns the expressions that short-circuit into calls of the helpers."""

    @staticmethod
    def _call(helper: str, first: ast.expr, *others: ast.expr) -> ast.expr:
        nothing = ast.arguments([], [], None, [], [], None, [])
        deferred = [ast.Lambda(nothing, operand) for operand in others]
        return ast.copy_location(
            ast.Call(ast.Name(helper, ast.Load()), [first, *deferred], []), first
        )

    def visit_IfExp(self, node: ast.IfExp) -> ast.expr:
        self.generic_visit(node)
        return self._call("<if>", node.test, node.body, node.orelse)

    def visit_BoolOp(self, node: ast.BoolOp) -> ast.expr:
        self.generic_visit(node)
        helper = "<and>" if isinstance(node.op, ast.And) else "<or>"
        return functools.reduce(functools.partial(self._call, helper), node.values)

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.expr:
        self.generic_visit(node)
        return self._call("<not>", node.operand) if isinstance(node.op, ast.Not) else node


@functools.cache
def _body(code: CodeType) -> list[ast.stmt]:
    if code.co_name == "<lambda>":
        place = ast.Pass(lineno=code.co_firstlineno)
        raise syntax.refusal(
            code.co_filename, place, "a lambda as a spec or under `scalar`; use `def`"
        )
    tree = ast.parse(textwrap.dedent(inspect.getsource(code)))
    ast.increment_lineno(tree, code.co_firstlineno - 1)
    syntax.check(tree.body[0], code.co_filename)
    return ast.fix_missing_locations(_Calls().visit(tree.body[0])).body


@functools.cache
def _compiled(node: ast.AST, filename: str) -> CodeType:
    if isinstance(node, ast.expr):
        return compile(ast.Expression(node), filename, "eval")
    return compile(ast.Module([cast(ast.stmt, node)], []), filename, "exec")


def _assigned(node: ast.AST) -> list[str]:
    names = (n for n in ast.walk(node) if isinstance(n, ast.Name))
    return sorted({name.id for name in names if isinstance(name.ctx, ast.Store)})


@functools.cache
def _returns(node: ast.AST) -> bool:
    return syntax.first_return(node) is not None


class _Frame:
    def __init__(self, variables: State, filename: str) -> None:
        self.variables = variables
        self.filename = filename
        self._region = current().region if is_tracing() else None

    def evaluate(self, node: ast.AST) -> Any:
        return eval(_compiled(node, self.filename), self.variables)

    def run(self, block: Sequence[ast.stmt]) -> None:
        for at, node in enumerate(block):
            if isinstance(node, ast.Return):
                self.variables[_RESULT] = node.value and self.evaluate(node.value)
                return
            if isinstance(node, ast.If) and _returns(node):
                rest = block[at + 1 :]  # belongs to whichever side does not return
                self._if(node, [*node.body, *rest], [*node.orelse, *rest], [_RESULT])
                return
            if isinstance(node, ast.If):
                self._if(node, node.body, node.orelse, _assigned(node))
            elif isinstance(node, ast.While | ast.For):
                self._loop(node)
            elif (
                isinstance(node, ast.Raise)
                and is_tracing()
                and current().region is not self._region
            ):
                what = (
                    "`raise` under a run-time condition; give the parameters a constraint or a rule"
                )
                raise syntax.refusal(self.filename, node, what)
            else:
                self.evaluate(node)

    def _restore(self, variables: State) -> None:
        self.variables.clear()
        self.variables.update(variables)

    def _if(self, node: ast.If, yes: list[ast.stmt], no: list[ast.stmt], names: list[str]) -> None:
        condition = self.evaluate(node.test)
        if not isinstance(condition, Value):
            self.run(yes if condition else no)
            return
        before = dict(self.variables)

        def side(block: list[ast.stmt]) -> State:
            self._restore(before)
            self.run(block)
            return {name: self.variables[name] for name in names if name in self.variables}

        self._restore(before | branch(condition, lambda: side(yes), lambda: side(no)))

    def _loop(self, node: ast.While | ast.For) -> None:
        counter = None
        if isinstance(node, ast.For):
            items, counter = self.evaluate(node.iter), cast(ast.Name, node.target).id
            if not isinstance(items, _Range):
                for self.variables[counter] in items:
                    self.run(node.body)
                return
        before = dict(self.variables)
        names = [name for name in _assigned(node) if name in before and name != counter]

        def test(state: State, passes: Value) -> Any:
            self._restore(before | state)
            if isinstance(node, ast.While):
                return self.evaluate(node.test)
            index = self.variables[str(counter)] = i64(items.start) + passes * items.step
            downward = isinstance(items.step, int) and items.step < 0
            return index > items.stop if downward else index < items.stop

        def body(state: State, passes: Value) -> State:
            self.run(node.body)
            return {name: self.variables[name] for name in names}

        self._restore(before | loop({name: before[name] for name in names}, test, body))


def scalar(function: F) -> F:
    """Mark a function as spec code with control flow.

    An `if` statement is skipped when no lane takes it; `a if c else b` computes both sides. Loops
    have no `break` or `return`, and a variable that outlives a loop is set before it. `print` writes
    when the kernel runs.
    """
    code = function.__code__

    @functools.wraps(function)
    def traced(*args: Any, **kwargs: Any) -> Any:
        arguments = inspect.signature(function).bind(*args, **kwargs)
        arguments.apply_defaults()
        cells = [cell.cell_contents for cell in function.__closure__ or ()]
        variables = function.__globals__ | _HELPERS | dict(zip(code.co_freevars, cells))
        frame = _Frame(variables | arguments.arguments, code.co_filename)
        frame.run(_body(code))
        return frame.variables.get(_RESULT)

    return cast(F, traced)
