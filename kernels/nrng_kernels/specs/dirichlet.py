"""Dirichlet: gamma variates over their sum. Tiny shapes are compared in logarithms."""

import math

from ..batch import Row
from ..constraints import POSITIVE, Lookup
from ..language import Real, Table, minimum
from ..primitives.explog import exp
from ..primitives.source import Source
from ..spec import in_float32, sampler, settle
from . import gamma

LARGEST_PLAIN = 1e200  # with a larger alpha, the variates need a `unit` below 1
LARGEST_PLAIN_SINGLE = 1e25  # likewise in float32


@sampler({"alpha": Lookup("float64"), "unit": POSITIVE}, width=None, cost=14)
def dirichlet(source: Source, row: Row, alpha: Table, unit: Real) -> None:
    """`unit` keeps the sum finite. The row has room for as many numbers again: the debts."""
    least, total = source.real(math.inf), source.real(0)
    for j in range(row.width):
        x, debt = settle(source, gamma.with_debt, gamma.prepare(alpha[j]), blank=(total, total))
        row[j], row[row.width + j], least = x * unit, debt, minimum(least, debt)
    for j in range(row.width):
        if alpha[j] < 1:
            row[j] *= exp((least - row[row.width + j]) * gamma.DEBT_UNIT)
        total += row[j]
    for j in range(row.width):
        row[j] /= total


METHODS = {"float64": dirichlet, "float32": in_float32(dirichlet, alpha=Lookup("float32"))}
