"""The Python that spec code cannot use. Each refusal gives the line, and says what to write instead."""

import ast
import linecache
from collections.abc import Iterator

_OWN_SCOPE = ast.FunctionDef | ast.Lambda | ast.ClassDef
_RUN_AS_PYTHON = ast.With | ast.Try | ast.TryStar | ast.Match
_REFUSED: dict[type, str] = {
    ast.Break: "`break`; put the reason to stop in the loop's condition",
    ast.Continue: "`continue`; put the rest of the loop's body under an `if`",
    ast.Yield: "`yield`; return a tuple",
    ast.YieldFrom: "`yield from`; return a tuple",
    ast.Global: "`global`; return the new value",
    ast.Nonlocal: "`nonlocal`; return the new value",
}


def refusal(filename: str, node: ast.AST, what: str) -> SyntaxError:
    line = getattr(node, "lineno", 1)
    return SyntaxError(
        f"spec code cannot use {what}", (filename, line, None, linecache.getline(filename, line))
    )


def within(node: ast.AST) -> Iterator[ast.AST]:
    """All that is below a node, but for the bodies of the functions that it defines."""
    for child in ast.iter_child_nodes(node):
        yield child
        if not isinstance(child, _OWN_SCOPE):
            yield from within(child)


def first_return(node: ast.AST) -> ast.AST | None:
    return next((child for child in within(node) if isinstance(child, ast.Return)), None)


def check(function: ast.AST, filename: str) -> None:
    for node in within(function):
        if type(node) in _REFUSED:
            raise refusal(filename, node, _REFUSED[type(node)])
        if isinstance(node, ast.While | ast.For):
            if found := first_return(node):
                raise refusal(
                    filename, found, "`return` in a loop; set a variable that ends the loop"
                )
            if node.orelse:
                raise refusal(
                    filename, node, "a loop with an `else`; test a variable after the loop"
                )
        if isinstance(node, ast.For) and not isinstance(node.target, ast.Name):
            raise refusal(filename, node, "a `for` with several variables; unpack in its body")
        if isinstance(node, _RUN_AS_PYTHON) and (found := first_return(node)):
            raise refusal(
                filename, found, "`return` inside `with`, `try` or `match`; return after it"
            )
