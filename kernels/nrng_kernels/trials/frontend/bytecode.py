"""A function's bytecode in one form for every version of Python, with its blocks and its loops."""

import dis
import functools
import inspect
import sys
import types
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..graph import Site, Untranslatable
from ..ordering import natural_loops, reverse_postorder

_IGNORED = {
    "RESUME",
    "NOP",
    "PRECALL",
    "EXTENDED_ARG",
    "COPY_FREE_VARS",
    "NOT_TAKEN",
    "CACHE",
    "END_SEND",
}
_RENAMED = {
    "LOAD_FAST_CHECK": "LOAD_FAST",
    "LOAD_FAST_BORROW": "LOAD_FAST",
    "LOAD_CLOSURE": "LOAD_FAST",
    "LOAD_SMALL_INT": "LOAD_CONST",
    "JUMP_FORWARD": "JUMP",
    "JUMP_BACKWARD": "JUMP",
    "JUMP_BACKWARD_NO_INTERRUPT": "JUMP",
    "GET_YIELD_FROM_ITER": "GET_ITER",
    "DICT_MERGE": "DICT_UPDATE",
    "INTRINSIC_LIST_TO_TUPLE": "LIST_TO_TUPLE",
    "INTRINSIC_UNARY_POSITIVE": "UNARY_POSITIVE",
}
_PAIRS = {
    "LOAD_FAST_LOAD_FAST": ("LOAD_FAST", "LOAD_FAST"),
    "LOAD_FAST_BORROW_LOAD_FAST_BORROW": ("LOAD_FAST", "LOAD_FAST"),
    "STORE_FAST_LOAD_FAST": ("STORE_FAST", "LOAD_FAST"),
    "STORE_FAST_STORE_FAST": ("STORE_FAST", "STORE_FAST"),
}
_POPPING = "POP_TOP", "END_FOR", "POP_ITER"
_FORMATTING = "FORMAT_VALUE", "FORMAT_SIMPLE", "FORMAT_WITH_SPEC", "CONVERT_VALUE"
_ENDINGS = "JUMP", "RETURN_VALUE", "RAISE_VARARGS", "RERAISE"
_READS = "LOAD_FAST", "LOAD_FAST_AND_CLEAR", "LOAD_DEREF"
_WRITES = "STORE_FAST", "DELETE_FAST", "STORE_DEREF"
_JUMPS = {*dis.hasjrel, *dis.hasjabs}
Step = tuple[str, Any]


class Instruction(NamedTuple):
    name: str
    argument: Any  # for a jump, the offset of its target
    offset: int
    line: int  # counted from the function's first
    is_jump: bool


def _pushes(x: dis.Instruction) -> int:
    return dis.stack_effect(x.opcode, x.arg)


def _common_constant(x: dis.Instruction) -> Any:
    return vars(dis)["_common_constants"][x.arg]


def _normalised(x: dis.Instruction) -> Iterator[Step]:
    """A call finds its function and a NULL on the stack, in either order."""
    name = x.argrepr if x.opname == "CALL_INTRINSIC_1" else x.opname
    name = _RENAMED.get(name, name).replace("_FORWARD_", "_").replace("_BACKWARD_", "_")
    if name in _PAIRS:
        yield from zip(_PAIRS[name], x.argval)
    elif name in _POPPING:
        yield "POP", -_pushes(x)
    elif name in _FORMATTING:
        yield "FORMAT", 1 - _pushes(x)
    elif name == "LOAD_GLOBAL" and sys.version_info < (3, 13):  # an attribute may follow
        yield from [("PUSH_NULL", None)] * (_pushes(x) - 1)
        yield name, x.argval
    elif name == "LOAD_SUPER_ATTR":
        yield name, x.argval
        yield from [("PUSH_NULL", None)] * (_pushes(x) + 2)
    elif name in ("LOAD_GLOBAL", "LOAD_ATTR", "LOAD_METHOD", "GET_ITER"):
        yield name.replace("METHOD", "ATTR"), x.argval
        yield from [("PUSH_NULL", None)] * (_pushes(x) - (name == "LOAD_GLOBAL"))
    elif name == "RETURN_CONST":
        yield from [("LOAD_CONST", x.argval), ("RETURN_VALUE", None)]
    elif name in ("LOAD_ASSERTION_ERROR", "LOAD_COMMON_CONSTANT"):
        yield "LOAD_CONST", AssertionError if x.arg is None else _common_constant(x)
    elif name in ("BINARY_OP", "BINARY_SUBSCR"):
        yield ("BINARY_SUBSCR", None) if x.argrepr in ("[]", "") else (name, x.argrepr)
    elif name == "COMPARE_OP":
        yield "BINARY_OP", x.argrepr.removeprefix("bool(").removesuffix(")")
        yield from [("TO_BOOL", None)] * x.argrepr.startswith("bool(")
    elif name in ("CALL_FUNCTION_EX", "MAKE_FUNCTION"):
        has_keywords = name == "CALL_FUNCTION_EX" and sys.version_info >= (3, 14)
        yield name, x.arg or int(has_keywords)
    elif name == "LOAD_SPECIAL":
        yield name, x.argrepr
    elif name not in _IGNORED:
        is_counted = name in ("SET_FUNCTION_ATTRIBUTE", "CONTAINS_OP", "IS_OP")
        yield name, x.arg if is_counted else x.argval


def _instructions(code: types.CodeType) -> Iterator[Instruction]:
    """All instructions of a `yield from` become one, which is named after the statement."""
    listed, line, skipped_until = list(dis.get_instructions(code)), 0, -1
    for x, following in zip(listed, [*listed[1:], listed[-1]]):
        if x.opname == "PUSH_EXC_INFO" and following.opname != "WITH_EXCEPT_START":
            error = Untranslatable("it has a `try` statement")
            error.site = Site(
                code.co_filename,
                following.positions and following.positions.lineno or code.co_firstlineno,
            )
            raise error
        if x.positions and x.positions.lineno:
            line = x.positions.lineno - code.co_firstlineno
        if x.offset < skipped_until or x.opname == "SEND":
            yield Instruction(
                "YIELD_FROM" if x.opname == "SEND" else "NOP", None, x.offset, line, False
            )
            skipped_until = x.argval if x.opname == "SEND" else skipped_until
            continue
        for name, argument in list(_normalised(x)) or [("NOP", None)]:
            if name == "KW_NAMES":  # whose constant Python 3.11 does not look up
                argument = code.co_consts[x.arg or 0]
            yield Instruction(name, argument, x.offset, line, x.opcode in _JUMPS)


class Program:
    """Blocks are known by the offsets at which they start. A FOR_ITER is a block, and always a loop."""

    def __init__(self, code: types.CodeType) -> None:
        listed, self._first_argument = list(_instructions(code)), code.co_varnames[:1]
        starts = {0, *(x.argument for x in listed if x.is_jump)}
        for x, following in zip(listed, listed[1:]):
            if x.is_jump or x.name in _ENDINGS:
                starts.add(following.offset)
        blocks: dict[int, list[Instruction]] = {}
        for x in listed:
            is_in_header = (
                x.name == "FOR_ITER" and not blocks[max(blocks)] and max(blocks) in starts
            )
            if x.offset in starts or x.name == "FOR_ITER" and not is_in_header:
                blocks.setdefault(x.offset, [])
            if x.name != "NOP":
                blocks[max(blocks)].append(x)
        self.blocks, self.following = blocks, dict(zip(blocks, list(blocks)[1:]))
        targets = {n: self._targets(n) for n in blocks}
        self.order = reverse_postorder(targets, 0)
        self.loops = {n: {n} for n in self.order if self.is_for(n)}
        self.loops |= natural_loops({n: targets[n] for n in self.order})
        self.live = self._live(targets)

    def is_for(self, n: int) -> bool:
        return any(x.name == "FOR_ITER" for x in self.blocks[n][:1])

    def _targets(self, n: int) -> list[int]:
        last = self.blocks[n][-1] if self.blocks[n] else None
        goes_on = n in self.following and not (last and last.name in _ENDINGS)
        onward = [self.following[n]] if goes_on else []
        return [*onward, last.argument] if last and last.is_jump else onward

    def _live(self, targets: dict[int, list[int]]) -> dict[int, set[str]]:
        """For each block, the variables whose values on entry may still be read."""
        live, changed = {n: set[str]() for n in self.order}, True
        while changed:
            changed = False
            for n in reversed(self.order):
                needed = set[str]().union(*(live[target] for target in targets[n]))
                for x in reversed(self.blocks[n]):
                    if x.name in _WRITES:
                        needed.discard(x.argument)
                    elif x.name in _READS:
                        needed.add(x.argument)
                    elif x.name == "LOAD_GLOBAL" and x.argument == "super":
                        needed.update(self._first_argument)
                changed, live[n] = changed or needed != live[n], needed
        return live

    def assigned_in(self, header: int) -> list[str]:
        body = (x for n in sorted(self.loops[header]) for x in self.blocks[n])
        return list(dict.fromkeys(x.argument for x in body if x.name == "STORE_FAST"))

    def builds_a_list(self, header: int) -> bool:
        return any(x.name == "LIST_APPEND" for n in self.loops[header] for x in self.blocks[n])


program_of = functools.lru_cache(1024)(Program)


@functools.lru_cache(1024)
def signature_of(code: types.CodeType, defaults: int, named: tuple[str, ...]) -> inspect.Signature:
    """For a function with so many positional defaults, and these keyword-only ones."""
    cells = tuple(types.CellType() for _ in code.co_freevars)
    function = types.FunctionType(code, {}, None, (None,) * defaults, cells)
    function.__kwdefaults__ = dict.fromkeys(named)
    return inspect.signature(function)


@functools.lru_cache(1024)
def written_last_argument(code: types.CodeType, offset: int) -> Any:
    """The last argument of the call at this offset, if it is a literal without a keyword; else None."""
    earlier = [x for x in dis.get_instructions(code) if x.offset <= offset]
    while earlier and earlier[-1].opname in ("CALL", "PRECALL") and not earlier[-1].is_jump_target:
        earlier.pop()
    is_literal = earlier and earlier[-1].opname in ("LOAD_CONST", "LOAD_SMALL_INT")
    return earlier[-1].argval if is_literal else None
