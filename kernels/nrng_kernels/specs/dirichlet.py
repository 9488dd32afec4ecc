"""Dirichlet: gamma variates over their sum. Tiny shapes are compared in logarithms."""

import dataclasses
import math
from collections.abc import Callable

from ..batch import Row
from ..constraints import COUNT, POSITIVE, Lookup
from ..language import Int, Real, Table, maximum, minimum, scalar
from ..primitives.explog import exp
from ..primitives.source import Source
from ..spec import in_float32, sampler, settle
from . import gamma

LARGEST_PLAIN = 1e200  # with a larger alpha, the variates need a `unit` below 1
LARGEST_PLAIN_SINGLE = 1e25  # likewise in float32
SMALL_UNIT = 2.0**-64


@scalar
def _shares(source: Source, row: Row, alpha: Callable[[Int], Real], unit: Real) -> None:
    """`unit` keeps the sum finite. The row has room for as many numbers again: the debts."""
    least, total = source.real(math.inf), source.real(0)
    for j in range(row.width):
        x, debt = settle(source, gamma.with_debt, gamma.prepare(alpha(j)), blank=(total, total))
        row[j], row[row.width + j], least = x * unit, debt, minimum(least, debt)
    for j in range(row.width):
        if alpha(j) < 1:
            row[j] *= exp((least - row[row.width + j]) * gamma.DEBT_UNIT)
        total += row[j]
    for j in range(row.width):
        row[j] /= total


@sampler({"alpha": Lookup("float64"), "unit": POSITIVE}, width=None, cost=14)
def dirichlet(source: Source, row: Row, alpha: Table, unit: Real) -> None:
    _shares(source, row, alpha.__getitem__, unit)


@sampler({"number": COUNT, "alphas": Lookup("float64")}, width=None, cost=18, words_of="dirichlet")
def dirichlet_each(source: Source, row: Row, number: Int, alphas: Table) -> None:
    """Each sample has the `number` of its row of `alphas`, and the value that this row alone gives."""
    largest, copy = source.real(0), 2 * row.width
    for j in range(row.width):
        row[copy + j] = alphas[number * row.width + j]
        largest = maximum(largest, row[copy + j])
    plain = largest <= (LARGEST_PLAIN if source.real.bits == 64 else LARGEST_PLAIN_SINGLE)
    _shares(source, row, lambda j: row[copy + j], source.real(1) if plain else SMALL_UNIT)


METHODS = {"float64": dirichlet, "float32": in_float32(dirichlet, alpha=Lookup("float32"))}
FOR_EACH = {
    "float64": dirichlet_each,
    "float32": dataclasses.replace(
        in_float32(dirichlet_each, alphas=Lookup("float32")), words_of=METHODS["float32"].name
    ),
}
