"""The multivariate normal and t, from a factor of their matrix."""

from ..batch import Row
from ..constraints import COUNT, Lookup, Parameters
from ..language import Int, Real, Table, fma, minimum, scalar, sqrt
from ..primitives.explog import exp
from ..primitives.source import Source
from ..spec import sampler, settle
from . import chisquare, gamma
from .student import DEGREES, NORMAL_DF

# `lower` has a row of `rank` numbers for each variable in `order`, and is triangular.
FACTOR: Parameters = {"lower": Lookup("float64"), "order": Lookup("int64"), "rank": COUNT}


@scalar
def correlated(
    source: Source, row: Row, mean: Table, factor: tuple[Table, Table, Int], scale: Real
) -> None:
    """The row has room for `rank` more numbers: the independent normals."""
    lower, order, rank = factor
    for i in range(rank):
        row[row.width + i] = source.normal()
    for j in range(row.width):
        total = 0.0
        for i in range(minimum(j + 1, rank)):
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
