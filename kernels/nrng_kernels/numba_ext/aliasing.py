"""Refuses a function in which a stream is still in use when its place is given to a new one.

Each call of `nrng.stream` in the source has one slot on the stack, so in a loop the stream of one
pass overwrites that of the last. Likewise refused is a stream that a prange's threads would share.
"""

from typing import Any

import numba
from numba.core.analysis import compute_cfg_from_blocks
from numba.core.errors import TypingError

from .types import ESCAPES, STREAM


def _holds_stream(kind: Any) -> bool:
    if isinstance(kind, numba.types.BaseTuple):
        return any(map(_holds_stream, kind))
    inner = (getattr(kind, name, None) for name in ("this", "type", "container", "dtype"))
    return kind == STREAM or any(
        isinstance(x, numba.types.Type) and _holds_stream(x) for x in inner
    )


def _is_container(kind: Any) -> bool:
    return isinstance(kind, numba.types.Container) and not isinstance(kind, numba.types.BaseTuple)


def _reads(statement: Any) -> set[str]:
    if type(statement).__name__ == "Del":
        return set()
    if type(statement).__name__ != "Assign":
        return {variable.name for variable in statement.list_vars()}
    value = statement.value
    variables = [value] if type(value).__name__ == "Var" else getattr(value, "list_vars", list)()
    return {variable.name for variable in variables}


def _writes(statement: Any) -> str | None:
    return statement.target.name if type(statement).__name__ == "Assign" else None


def _check(blocks: dict[int, Any], site: Any, start: int, holders: set[str]) -> None:
    """Follows each path, with the variables that hold the site's latest stream and older ones."""
    seen, paths = set(), [(start, frozenset[str](), frozenset[str](), start)]
    while paths:
        label, fresh, stale, origin = path = paths.pop()
        if path in seen:
            continue
        seen.add(path)
        for statement in blocks[label].body:
            read, target = _reads(statement), _writes(statement)
            value: Any = getattr(statement, "value", None)
            operation = getattr(value, "op", None)
            if operation == "phi":
                pairs = zip(value.incoming_blocks, value.incoming_values)
                read = {getattr(x, "name", "") for block, x in pairs if block == origin}
            moves = target in holders and operation != "call"
            if read & stale and not moves:
                raise TypingError(
                    "an nrng stream is used after the same line has made the next one. Make both "
                    "in the same pass of the loop",
                    loc=statement.loc,
                )
            if statement is site:
                fresh, stale = frozenset({str(target)}), (stale | fresh) - {target}
            elif target in holders:
                fresh, stale = (
                    s | {str(target)} if read & s else s - {target} for s in (fresh, stale)
                )
        paths += [(after, fresh, stale, label) for after in blocks[label].terminator.get_targets()]


def _check_pranges(blocks: dict[int, Any], types: Any) -> None:
    def statements(labels: Any) -> list[Any]:
        return [statement for label in labels for statement in blocks[label].body]

    def is_prange(name: str) -> bool:
        return getattr(types.get(name), "typing_key", None) is numba.prange

    for loop in compute_cfg_from_blocks(blocks).loops().values():
        if any(is_prange(name) for x in statements(loop.entries) for name in _reads(x)):
            outer = set(map(_writes, statements(blocks.keys() - loop.body)))
            for statement in statements(loop.body):
                if any(_holds_stream(types[name]) for name in _reads(statement) & outer):
                    raise TypingError(ESCAPES, loc=statement.loc)


class Check:
    """Mixed into the `Rewrite` of Numba or numba.cuda. It rewrites nothing."""

    def __init__(self, state: Any) -> None:
        self._parallel = getattr(getattr(state.flags, "auto_parallel", None), "enabled", False)

    def match(self, function: Any, block: Any, types: Any, calls: Any) -> bool:
        if self._parallel and any(kind == STREAM for kind in types.values()):
            _check_pranges(function.blocks, types)
        self._parallel = False  # once is enough
        for statement in block.body:
            value = getattr(statement, "value", None)
            if _writes(statement) and getattr(value, "op", None) == "call":
                if types[statement.target.name] == STREAM:
                    holders = {name for name, kind in types.items() if _holds_stream(kind)}
                    if any(_is_container(types[name]) for name in holders):
                        raise TypingError(ESCAPES, loc=statement.loc)
                    _check(function.blocks, statement, min(function.blocks), holders)
        return False
