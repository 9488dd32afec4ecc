"""Appends steps and blocks to a graph."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...language import Kind, boolean, i64
from ..graph import Block, Failure, Site, Step, Variable

Number = Any  # a `Variable`, or a Python integer that stands for an int64 constant


def constant(kind: Kind, value: Any) -> Variable:
    return Variable(kind, np.array(value).astype(kind.dtype).item())


def variable(x: Number) -> Variable:
    return x if isinstance(x, Variable) else constant(i64, x)


class Builder:
    def __init__(self) -> None:
        self.blocks, self.current = [Block()], 0
        self.site: Site | None = None  # of the steps that follow

    def new_block(self) -> int:
        self.blocks.append(Block())
        return len(self.blocks) - 1

    def jump(self, target: int) -> None:
        self.blocks[self.current].targets = (target,)

    def fork(self, condition: Variable) -> tuple[int, int]:
        """End the block. The new blocks are for when the condition holds, and for when it fails."""
        block = self.blocks[self.current]
        block.condition = self.cast(boolean, condition)
        block.targets = yes, no = self.new_block(), self.new_block()
        return yes, no

    def append(
        self,
        operation: str,
        inputs: Sequence[Number],
        outputs: Sequence[Variable] = (),
        detail: Any = None,
    ) -> None:
        step = Step(operation, tuple(map(variable, inputs)), tuple(outputs), detail, self.site)
        self.blocks[self.current].steps.append(step)

    def compute(self, operation: str, kind: Kind, *inputs: Number) -> Variable:
        self.append(operation, inputs, [result := Variable(kind)])
        return result

    def cast(self, kind: Kind, x: Number) -> Variable:
        if (x := variable(x)).kind == kind:
            return x
        return self.compute("cast", kind, x) if x.constant is None else constant(kind, x.constant)

    def assign(self, target: Variable, source: Number) -> None:
        self.append("copy", [self.cast(target.kind, source)], [target])

    def require(self, holds: Variable, error: type[BaseException] | int, *arguments: Any) -> None:
        self.append("require", [holds], detail=Failure(error, arguments))

    def compare(self, how: str, a: Number, b: Number) -> Variable:
        return self.compute(how, boolean, a, b)

    def plus(self, a: Number, b: Number) -> Variable:
        return self._folded("add", variable(a), variable(b), neutral=0)

    def times(self, a: Number, b: Number) -> Variable:
        return self._folded("mul", variable(a), variable(b), neutral=1)

    def _folded(self, operation: str, a: Variable, b: Variable, neutral: int) -> Variable:
        """Arithmetic on indices. Constant lengths stay constants, which later steps look for."""
        if a.constant is not None and b.constant is not None:
            return variable(a.constant * b.constant if neutral else a.constant + b.constant)
        if neutral in (a.constant, b.constant):
            return b if a.constant == neutral else a
        return self.compute(operation, i64, a, b)

    @contextlib.contextmanager
    def loop(self, count: Number) -> Iterator[Variable]:
        """What is appended in this context runs for each index below `count`."""
        index, header = Variable(i64), self.new_block()
        self.assign(index, 0)
        self.jump(header)
        self.current = header
        self.current, after = self.fork(self.compare("lt", index, count))
        yield index
        self.assign(index, self.plus(index, 1))
        self.jump(header)
        self.current = after

    @contextlib.contextmanager
    def loops(self, shape: Sequence[Number]) -> Iterator[list[Variable]]:
        with contextlib.ExitStack() as stack:
            yield [stack.enter_context(self.loop(length)) for length in shape]
