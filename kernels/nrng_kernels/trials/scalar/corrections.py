"""Where Numba's meaning differs from Python's in silence. It is corrected, or else the trial is refused."""

import dis
import operator
import types as python_types
from typing import Any

import numba
import numpy as np
from numba.core import analysis, ir
from numba.extending import intrinsic, overload

types = numba.types


@intrinsic
def widened(typing: Any, x: Any) -> Any:
    """The result of `int` or `float`, which Numba leaves as narrow as their argument."""
    is_narrow = isinstance(x, types.Integer | types.Float) and x.bitwidth < 64
    result = x if not is_narrow else types.float64 if isinstance(x, types.Float) else types.int64
    return result(x), lambda context, builder, signature, given: context.cast(
        builder, given[0], x, result
    )


def apart(target: Any, operand: Any) -> Any:
    """The operand of an operation in place, or a copy if that could read its own writes."""


@numba.njit
def _extent(a: Any) -> Any:
    first = last = np.int64(a.ctypes.data)
    for axis in range(a.ndim):
        reach = (a.shape[axis] - 1) * a.strides[axis]
        first, last = first + min(reach, 0), last + max(reach, 0)
    return first, last + a.itemsize


@overload(apart, prefer_literal=False, inline="never")
def _apart(target, operand):  # type: ignore[no-untyped-def]
    if not (
        isinstance(target, types.Array)
        and isinstance(operand, types.Array)
        and target.ndim
        and operand.ndim
    ):
        return lambda target, operand: operand

    def copied_if_shared(target, operand):  # type: ignore[no-untyped-def]
        (first, end), (start, stop) = _extent(target), _extent(operand)
        return operand.copy() if start < end and first < stop else operand

    return copied_if_shared


@numba.njit
def require_set(is_set: bool) -> None:
    if not is_set:
        raise UnboundLocalError(
            "cannot access a local variable that is not associated with a value"
        )


def maybe_unset(function_ir: Any) -> set[str]:
    """The user's variables that some path reads before it sets them. Numba would give zeros."""
    blocks = function_ir.blocks
    uses = analysis.compute_use_defs(blocks)
    live = analysis.compute_live_map(
        analysis.compute_cfg_from_blocks(blocks), blocks, uses.usemap, uses.defmap
    )
    assigned = set().union(*uses.defmap.values())
    needed, waiting, seen = set(), [(min(blocks), frozenset(assigned))], set()
    while waiting:
        label, unset = state = waiting.pop()
        if state not in seen and unset:
            seen.add(state)
            needed |= unset & uses.usemap[label]
            unset = frozenset(
                name for name in unset - uses.defmap[label] if not name.startswith("$")
            )
            waiting += [
                (target, unset & live[target]) for target in blocks[label].terminator.get_targets()
            ]
    return {name for name in needed if not name.startswith("$")}


def calls_an_inner_function_with_keywords(code: python_types.CodeType) -> bool:
    """Numba binds those wrongly."""
    inner = [x for x in code.co_consts if isinstance(x, python_types.CodeType)]
    parameters = {
        name for x in inner for name in x.co_varnames[: x.co_argcount + x.co_kwonlyargcount]
    }
    names = (x for own in (code, *inner) for x in own.co_consts if isinstance(x, tuple))
    has_keywords = any(
        x.opname in ("KW_NAMES", "CALL_KW")
        for own in (code, *inner)
        for x in dis.get_instructions(own)
    )
    return has_keywords and any(
        isinstance(name, str) and name in parameters for own in names for name in own
    )


def _holds_integers(kind: Any) -> bool:
    if isinstance(kind, types.BaseTuple):
        return any(map(_holds_integers, kind))
    return isinstance(kind, types.Integer | types.Boolean)


def _cuts(member: Any, given: Any) -> bool:
    if isinstance(member, types.BaseTuple) and isinstance(given, types.BaseTuple):
        return any(map(_cuts, member, given))
    return _holds_integers(member) and isinstance(getattr(given, "dtype", given), types.Float)


def _puts_floats_among_integers(container: Any, *given: Any) -> bool:
    if isinstance(container, types.DictType):
        return (
            _cuts(container.key_type, given[0])
            or len(given) > 1
            and _cuts(container.value_type, given[1])
        )
    is_a_collection = isinstance(container, types.List | types.ListType | types.Set)
    return is_a_collection and _cuts(container.dtype, given[-1])


def cuts_floats(statement: Any, kinds: dict[str, Any]) -> bool:
    """Whether a list, a set or a dict of integers gets a float, or is asked for one."""
    expr: Any = getattr(statement, "value", None)
    if isinstance(statement, ir.SetItem | ir.StaticSetItem):
        index = statement.index if isinstance(statement, ir.SetItem) else statement.index_var
        operands = [statement.target, index or statement.value, statement.value]
    elif getattr(expr, "op", None) == "binop" and expr.fn is operator.contains:
        operands = [expr.lhs, expr.rhs]
    elif getattr(expr, "op", None) == "getitem":
        operands = [expr.value, expr.index]
    elif getattr(expr, "op", None) == "call" and expr.args:
        operands = [expr.func, *expr.args]
    else:
        return False
    container, *given = (kinds[x.name] for x in operands)
    return _puts_floats_among_integers(getattr(container, "this", container), *given)
