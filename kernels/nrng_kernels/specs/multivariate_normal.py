"""The multivariate normal and t, from a factor of their matrix."""

from ..batch import Row
from ..constraints import LAYOUT, Lookup, Parameters
from ..language import Int, Real, Table, fma, minimum, scalar, sqrt
from ..language.trace import current
from ..primitives.explog import exp
from ..primitives.source import Source
from ..spec import sampler, settle
from . import chisquare, gamma
from .student import DEGREES, NORMAL_DF

# `lower` has a row of `rank` numbers for each variable in `order`, and is triangular.
FACTOR: Parameters = {"lower": Lookup("float64"), "order": Lookup("int64"), "rank": LAYOUT}


def _rows_at_once() -> int:
    """Rows of the factor whose sums fill the registers, so that each normal is read once for them all."""
    return 6 if current().avx512 else 3


def _multiply_add(sums: tuple[Real, ...], z: Real, column: Table, step: Int) -> tuple[Real, ...]:
    return tuple(fma(z, column[j * step], total) for j, total in enumerate(sums))


@scalar
def correlated(
    source: Source, row: Row, mean: Table, factor: tuple[Table, Table, Int], scale: Real
) -> None:
    """The row has room for `rank` more numbers: the independent normals.

    Each component is one chain of fused multiply-adds. The chains of neighbouring rows start together.
    """
    lower, order, rank = factor
    for i in range(rank):
        row[row.width + i] = source.normal()
    block = _rows_at_once()
    for first in range(0, row.width, block):
        shared = minimum(first, rank) if first + block <= row.width else 0
        sums = (0.0,) * block
        for i in range(shared):
            sums = _multiply_add(sums, row[row.width + i], lower.shifted(first * rank + i), rank)
        for j in range(first, minimum(first + block, row.width)):
            total, sums = sums[0], (*sums[1:], sums[0])
            for i in range(shared, minimum(j + 1, rank)):
                total = fma(row[row.width + i], lower[j * rank + i], total)
            row[order[j]] = mean[order[j]] + (total * scale if total != 0 else 0.0)


@sampler({"mean": Lookup("float64"), **FACTOR}, width=None, cost=6)
def multivariate_normal(
    source: Source, row: Row, mean: Table, lower: Table, order: Table, rank: Int
) -> None:
    correlated(source, row, mean, (lower, order, rank), 1.0)


@sampler({"df": DEGREES, "loc": Lookup("float64"), **FACTOR}, width=None, cost=8)
def multivariate_t(
    source: Source, row: Row, df: Real, loc: Table, lower: Table, order: Table, rank: Int
) -> None:
    k = chisquare.half(minimum(df, NORMAL_DF))
    x, debt = settle(source, gamma.with_debt, k, blank=(0.0, 0.0))
    scale = sqrt(k.shape) / sqrt(x) * exp(debt * (0.5 * gamma.DEBT_UNIT))
    correlated(source, row, loc, (lower, order, rank), scale)
