"""The Wishart distribution, by the decomposition of Bartlett (1933)."""

from ..batch import Row
from ..constraints import LAYOUT, POSITIVE
from ..language import Int, Real, Table, f64, fma, minimum, sqrt
from ..primitives.source import Source
from ..spec import sampler, settle
from . import chisquare, gamma
from .multivariate_normal import FACTOR


@sampler({"df": POSITIVE, "n": LAYOUT, **FACTOR}, width=None, cost=10)
def wishart(
    source: Source, row: Row, df: Real, n: Int, lower: Table, order: Table, rank: Int
) -> None:
    """The row has room for another matrix, the factor's product with Bartlett's triangle."""
    product = row.width
    for i in range(rank):
        square = settle(source, gamma.attempt, chisquare.half(df - f64(i)), f64(2), blank=0.0)
        row[i * n + i] = sqrt(square)
        for j in range(i):
            row[i * n + j] = source.normal()
    for i in range(n):
        for j in range(minimum(i + 1, rank)):
            total = 0.0
            for k in range(j, minimum(i + 1, rank)):
                total = fma(row[k * n + j], lower[i * rank + k], total)
            row[product + i * n + j] = total
    for i in range(n):
        for j in range(i + 1):
            total = 0.0
            for k in range(minimum(j + 1, rank)):
                total = fma(row[product + i * n + k], row[product + j * n + k], total)
            row[order[i] * n + order[j]] = row[order[j] * n + order[i]] = total
