"""Formulas that append their steps to a block."""

import math
from typing import Any

from ...language import Kind, boolean, f64
from ..graph import Step, Variable

SHIFT = 10  # the digamma function's series is used from here on, where its error is below 1e-14
_SERIES = 1 / 12, -1 / 120, 1 / 252, -1 / 240, 1 / 132, -691 / 32760


def _operator(name: str, kind: Kind = f64, is_reflected: bool = False) -> Any:
    if is_reflected:
        return lambda self, other: self.like(other).apply(name, self, kind=kind)
    return lambda self, other: self.apply(name, other, kind=kind)


class Term:
    """A float64 or a flag. An operation of `numbers` on it alone is a method, such as `x.exp()`."""

    def __init__(self, steps: list[Step], variable: Variable) -> None:
        self._steps, self.variable = steps, variable

    def like(self, x: Any) -> "Term":
        """A term for a constant or a variable, in the same block."""
        if isinstance(x, Term):
            return x
        term = Term(self._steps, x if isinstance(x, Variable) else Variable(f64, float(x)))
        return term if term.variable.kind in (f64, boolean) else term.apply("cast")

    def apply(self, operation: str, *others: Any, kind: Kind = f64) -> "Term":
        inputs = self.variable, *(self.like(x).variable for x in others)
        self._steps.append(Step(operation, inputs, (result := Variable(kind),)))
        return Term(self._steps, result)

    def __getattr__(self, operation: str) -> Any:
        return lambda *others: self.apply(operation, *others)

    def __neg__(self) -> "Term":
        return self.apply("neg")

    def equals(self, other: Any) -> "Term":
        return self.apply("eq", other, kind=boolean)

    __add__, __sub__, __mul__, __truediv__ = map(_operator, ("add", "sub", "mul", "truediv"))
    __radd__, __rsub__, __rmul__, __rtruediv__ = (
        _operator(name, is_reflected=True) for name in ("add", "sub", "mul", "truediv")
    )
    __lt__, __gt__ = _operator("lt", boolean), _operator("gt", boolean)


def digamma(x: Term) -> Term:
    """For x > 0."""
    far, tail = x + SHIFT, x.like(0)
    for coefficient in reversed(_SERIES):
        tail = (tail + coefficient) / (far * far)
    return far.log() - 0.5 / far - tail - sum(1 / (x + k) for k in range(SHIFT))


def digamma_of_any(x: Term) -> Term:
    reflected = digamma(1 - x) - math.pi / (math.pi * x).tan()
    return (x > 0).select(digamma(x), reflected)
