"""Appends steps and blocks to the graph that is being made, and computes with indices.

A *number* is a `Num`, or else a constant of Python's or NumPy's. Constants are folded only by operations
that every machine rounds alike, so no bit of an outcome depends on whether a number was a constant.
"""

import itertools
import math
import operator
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, NoReturn

import numpy as np

from ...language import Kind, boolean, i64
from ..graph import CONTINUOUS, Block, Failure, NeedsPython, Site, Step, Untranslatable, Variable

MOST_BLOCKS = 6000  # with every call inlined; a larger graph would take minutes to compile
UNROLLED = 3  # passes; a loop over no more elements is written out
_UNREPEATABLE = "load", "each"
_FOLDS: dict[str, Callable[..., Any]] = {
    **{n: getattr(operator, n) for n in "add sub mul neg lt le gt ge eq ne and_ or_".split()},
    **{n: getattr(operator, n) for n in ("truediv", "floordiv", "mod")},
    **{"min": min, "max": max, "abs": abs, "int": int, "round": round, "not": operator.not_},
    **{"floor": math.floor, "ceil": math.ceil, "select": lambda flag, a, b: a if flag else b},
}


class Unreachable(Exception):
    """No trial gets past this point, as all that reach it fail."""


class Shadow(NamedTuple):
    """The value that a number has in this call, where it follows from these reads of the record."""

    value: Any
    reads: frozenset[int]


class Builder:
    """Block 0 holds what every trial starts with, so no rollback touches it."""

    def __init__(self) -> None:
        self.blocks, self.current = [Block(targets=(1,)), Block()], 1
        self.site: Site | None = None  # of the steps that follow
        self.known: dict[Any, Any] = {}  # the results of the steps on every path to here

    def new_block(self) -> int:
        if len(self.blocks) > MOST_BLOCKS:
            raise Untranslatable("it is too long, once its helpers and loops are written out")
        self.blocks.append(Block())
        return len(self.blocks) - 1

    def jump(self, target: int) -> None:
        self.blocks[self.current].targets = (target,)

    def enter_new_block(self) -> int:
        self.jump(block := self.new_block())
        self.current = block
        return block

    def fork(self, flag: "Num") -> tuple[int, int]:
        """End the block. The new blocks are for when the flag is set, and for when it is not."""
        block = self.blocks[self.current]
        block.condition = flag.variable
        block.targets = yes, no = self.new_block(), self.new_block()
        return yes, no


active = threading.local()


def now() -> Any:
    """The `translation.Translation` that this thread is making."""
    return active.translation


class Num:
    """A number that is known only when a trial runs. Its operators are for int64 indices and flags.

    `is_python` says whether it is one of Python's numbers or of NumPy's. It is None if it may be either.
    """

    __slots__ = ("is_negated", "is_python", "shadow", "variable")

    def __init__(
        self, variable: Variable, is_python: bool | None = True, shadow: Shadow | None = None
    ) -> None:
        self.variable, self.is_python, self.shadow = variable, is_python, shadow
        self.is_negated = False  # whether it is written as `-k`

    def __bool__(self) -> bool:
        raise TypeError("a number that differs between trials was taken for a constant")

    def __add__(self, other: Any) -> Any:
        return self if is_constant(other, 0) else on_indices("add", self, other)

    def __mul__(self, other: Any) -> Any:
        if is_constant(other, 0):
            return 0
        return self if is_constant(other, 1) else on_indices("mul", self, other)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Any) -> Any:
        return self if is_constant(other, 0) else on_indices("sub", self, other)

    def __rsub__(self, other: Any) -> Any:
        return on_indices("sub", other, self)

    def __floordiv__(self, other: Any) -> Any:
        return self if is_constant(other, 1) else on_indices("floordiv", self, other)

    def __rfloordiv__(self, other: Any) -> Any:
        return on_indices("floordiv", other, self)

    def __lt__(self, other: Any) -> Any:
        return compute("lt", boolean, (i64, i64), self, other)

    def __le__(self, other: Any) -> Any:
        return compute("le", boolean, (i64, i64), self, other)

    def __gt__(self, other: Any) -> Any:
        return compute("gt", boolean, (i64, i64), self, other)

    def __ge__(self, other: Any) -> Any:
        return compute("ge", boolean, (i64, i64), self, other)

    def __and__(self, other: Any) -> Any:
        if isinstance(other, Num):
            return compute("and_", boolean, (boolean, boolean), self, other)
        return self if other else False

    def __or__(self, other: Any) -> Any:
        if isinstance(other, Num):
            return compute("or_", boolean, (boolean, boolean), self, other)
        return True if other else self

    __rand__, __ror__ = __and__, __or__


def is_constant(x: Any, value: int) -> bool:
    return not isinstance(x, Num) and x == value


def is_same(a: Any, b: Any) -> bool:
    """Whether two numbers are certain to be equal."""
    if isinstance(a, Num) or isinstance(b, Num):
        return isinstance(a, Num) and isinstance(b, Num) and a.variable is b.variable
    return bool(a == b)


def append(
    operation: str, inputs: Sequence[Variable], outputs: Sequence[Variable] = (), detail: Any = None
) -> None:
    b = now()
    b.blocks[b.current].steps.append(Step(operation, tuple(inputs), tuple(outputs), detail, b.site))


def as_variable(kind: Kind, x: Any) -> Variable:
    """The number, converted as by a cast in C."""
    if isinstance(x, Num):
        own = x.variable.kind
        return x.variable if own == kind else emit("cast", kind, (own,), x).variable
    if (
        isinstance(x, int)
        and not kind.is_float
        and not -(2**63) <= x < 2**63 + 2**63 * (not kind.signed)
    ):
        raise Untranslatable("it computes with an integer of over 64 bits")
    with np.errstate(all="ignore"):
        return Variable(kind, np.array(float(x) if kind.is_float else x).astype(kind.dtype).item())


def _shadow(operation: str, kind: Kind, operands: Sequence[Any]) -> Shadow | None:
    shadows = [x.shadow if isinstance(x, Num) else Shadow(x, frozenset()) for x in operands]
    known = [x for x in shadows if x is not None]
    fold = kind.dtype.type if operation == "cast" else _FOLDS.get(operation)
    if fold is None or len(known) < len(shadows) or kind != boolean and kind.bits < 64:
        return None
    try:
        with np.errstate(all="raise"):
            value = kind.dtype.type(fold(*(x.value for x in known))).item()
    except (ArithmeticError, ValueError):
        return None
    return Shadow(value, frozenset().union(*(x.reads for x in known)))


def emit(
    operation: str, kind: Kind, kinds: Sequence[Kind], *operands: Any, is_python: bool | None = True
) -> Num:
    """A step of one result, whose operands are converted to `kinds`. An earlier one may serve."""
    inputs = list(map(as_variable, kinds, operands))
    key = (
        operation,
        kind,
        *(x if x.constant is None else (x.kind, repr(x.constant)) for x in inputs),
    )
    detail = CONTINUOUS if operation not in _UNREPEATABLE and now().is_continuous else None
    if (result := now().known.get((key, detail))) is None:
        append(operation, inputs, [result := Variable(kind)], detail)
        if operation not in _UNREPEATABLE:
            now().known[key, detail] = result
    return Num(result, is_python, _shadow(operation, kind, operands))


def compute(operation: str, kind: Kind, kinds: Sequence[Kind], *operands: Any) -> Any:
    if any(isinstance(x, Num) for x in operands):
        return emit(operation, kind, kinds, *operands)
    return _FOLDS[operation](*operands)


def on_indices(operation: str, a: Any, b: Any) -> Any:
    return compute(operation, i64, (i64, i64), a, b)


def least(a: Any, b: Any) -> Any:
    return a if is_same(a, b) else on_indices("min", a, b)


def greatest(a: Any, b: Any) -> Any:
    return a if is_same(a, b) else on_indices("max", a, b)


def equal(a: Any, b: Any) -> Any:
    return is_same(a, b) or compute("eq", boolean, (i64, i64), a, b)


def negation(flag: Any) -> Any:
    return compute("not", boolean, (boolean,), flag)


def select(flag: Any, a: Any, b: Any) -> Any:
    """Of two indices."""
    if not isinstance(flag, Num):
        return a if flag else b
    return a if is_same(a, b) else emit("select", i64, (boolean, i64, i64), flag, a, b)


def require(holds: Any, error: type[BaseException], *arguments: Any) -> None:
    """The trial raises this error unless the flag is set."""
    if isinstance(holds, Num):
        if ("require", holds.variable) not in now().known:
            now().known["require", holds.variable] = holds.variable
            append("require", [as_variable(boolean, holds)], detail=Failure(error, arguments))
    elif not holds:
        fail(error, *arguments)


def fail(error: type[BaseException], *arguments: Any) -> NoReturn:
    append("require", [Variable(boolean, False)], detail=Failure(error, arguments))
    raise Unreachable


def leave_to_python(reason: str) -> NoReturn:
    """For a path that trials are not expected to take. If one does, the simulation runs as Python."""
    fail(NeedsPython, reason)


class Accumulator:
    """A number that the passes of a `loop` change."""

    def __init__(self, kind: Kind, start: Any) -> None:
        self._variable = Variable(kind)
        self.set(start)

    def get(self) -> Num:
        append("copy", [self._variable], [own := Variable(self._variable.kind)])
        return Num(own, False)

    def set(self, x: Any) -> None:
        append("copy", [as_variable(self._variable.kind, x)], [self._variable])


def loop(count: Any, most_unrolled: int = UNROLLED) -> Iterator[Any]:
    """What the body of a `for` over this appends runs for each index below the count."""
    if not isinstance(count, Num) and count <= most_unrolled:
        yield from range(count)
        return
    b, index = now(), Num(Variable(i64))
    append("copy", [Variable(i64, 0)], [index.variable])
    header, before = b.enter_new_block(), dict(b.known)
    b.current, after = b.fork(index < count)
    yield index
    append("copy", [(index + 1).variable], [index.variable])
    b.jump(header)
    b.current, b.known = after, before


def loops(shape: Sequence[Any]) -> Iterator[tuple[Any, ...]]:
    """Likewise for each element of a shape, in C order. Only the last axis may be written out."""
    if not shape:
        yield ()
        return
    for index in loop(shape[0], UNROLLED if len(shape) == 1 else 1):
        for rest in loops(shape[1:]):
            yield index, *rest


def where(flag: Any) -> Iterator[None]:
    """What the body of a `for` over this appends runs only if the flag is set."""
    if not isinstance(flag, Num):
        yield from [None] * bool(flag)
        return
    b, before = now(), dict(now().known)
    b.current, after = b.fork(flag)
    yield None
    b.jump(after)
    b.current, b.known = after, before


serial_numbers = itertools.count()
