"""Normal vectors with a covariance for each sample: one matrix in each lane.

The factor is that of `routines.cholesky`, bit for bit, so a sample has the value that its own mean and
covariance alone would give. Lanes choose different pivots, so rows are not moved. Each variable has its
*place* in the order of pivots instead, and a pivot's row is found by comparing places.
"""

import math
from typing import Any

from ..batch import Registers, Row
from ..constraints import COUNT, EPSILON, LAYOUT, NON_NEGATIVE, Lookup, Ordinal
from ..language import Flag, Int, Real, Table, clamp, f64, fma, i64, maximum, scalar, sqrt, where
from ..primitives.source import Source
from ..spec import Spec, sampler

# What a row holds after the factor, in units of n^2 and of n: the matrix; then for each variable its
# unexplained variance, its place, and its entry in the pivot's row of the factor.
ROOM_SQUARES, ROOM_VECTORS = 1, 3


def _sections(n: Int) -> tuple[Int, Int, Int, Int]:
    return n * n, 2 * n * n, 2 * n * n + n, 2 * n * n + 2 * n


@scalar
def _pivot(row: Row, n: Int, k: Int) -> tuple[Real, Flag]:
    """Bring the variable with the largest share of variance left to place k, if any has enough."""
    matrix, left, places, _ = _sections(n)
    best, largest, variance, enough = f64(k), 4 * f64(n) * EPSILON, f64(1), False
    for i in range(n):
        whole, place = row[matrix + i * (n + 1)], row[places + i]
        share = row[left + i] / whole
        better = share > largest or enough and share == largest and place < best
        chosen = better and place >= f64(k) and whole > 0
        best, largest, variance = (
            (place, share, row[left + i]) if chosen else (best, largest, variance)
        )
        enough = enough or chosen
    for i in range(n):
        place = row[places + i]
        row[places + i] = f64(k) if place == best else best if place == f64(k) else place
    return sqrt(variance), enough


@scalar
def _column(row: Row, n: Int, k: Int) -> None:
    matrix, left, places, pivots = _sections(n)
    deviation, enough = _pivot(row, n, k)
    for j in range(k):
        entry = f64(0)
        for i in range(n):
            entry = row[i * n + j] if row[places + i] == f64(k) else entry
        row[pivots + j] = entry
    for i in range(n):
        entry = f64(0)
        for j in range(n):
            symmetric = 0.5 * row[matrix + j * n + i] + 0.5 * row[matrix + i * n + j]
            entry = symmetric if row[places + j] == f64(k) else entry
        for j in range(k):
            entry = fma(-row[i * n + j], row[pivots + j], entry)
        limit = sqrt(maximum(fma(row[matrix + i * (n + 1)], 8 * EPSILON, row[left + i]), 0.0))
        entry = clamp(entry / deviation, -limit, limit)
        row[i * n + k] = entry = entry if enough and row[places + i] >= f64(k) else 0.0
        row[left + i] = fma(-entry, entry, row[left + i])


@scalar
def _reproduces(row: Row, n: Int, allowed: Real) -> Flag:
    """Whether L L' is the matrix, to within `allowed` times the variables' standard deviations."""
    matrix, _, _, deviations = _sections(n)
    close = True
    for i in range(n):
        row[deviations + i] = deviation = sqrt(abs(row[matrix + i * (n + 1)]))
        close = close and deviation < math.inf
        for j in range(i + 1):
            product, bound = f64(0), allowed * deviation * row[deviations + j]
            for k in range(n):
                product = fma(row[i * n + k], row[j * n + k], product)
            close = close and abs(product - row[matrix + i * n + j]) <= bound
            close = close and abs(product - row[matrix + j * n + i]) <= bound
    return close


@sampler(
    {"number": Ordinal(), "matrices": Lookup("float64"), "n": LAYOUT, "allowed": NON_NEGATIVE},
    results=("float64",),
    width=None,
    cost=5,
)
def factor_each(
    source: Source, row: Row, number: Int, matrices: Table, n: Int, allowed: Real
) -> None:
    """Draws nothing. The result is L, n by n. Its first entry is NaN if L L' is not the matrix."""
    matrix, left, places, _ = _sections(n)
    for at in range(0, n * n - 1, 2):
        row[matrix + at], row[matrix + at + 1] = matrices.record(number * (n * n) + at, 2)
    row[matrix + (n * n - 1)] = matrices[number * (n * n) + (n * n - 1)]
    for i in range(n):
        row[left + i], row[places + i] = row[matrix + i * (n + 1)], f64(i)
    for k in range(n):
        _column(row, n, k)
    row[0] = row[0] if _reproduces(row, n, allowed) else math.nan


@sampler(
    {
        "mean_number": COUNT,
        "factor_number": COUNT,
        "means": Lookup("float64"),
        "factors": Lookup("float64"),
    },
    width=None,
    cost=8,
    words_of="multivariate_normal",
)
def multivariate_normal_each(
    source: Source, row: Row, mean_number: Int, factor_number: Int, means: Table, factors: Table
) -> None:
    """The row has room for as many numbers again: the independent normals."""
    n = row.width
    for i in range(n):
        row[n + i] = source.normal()
    for j in range(n):
        total = 0.0
        for i in range(n):
            total = fma(row[n + i], factors[factor_number * (n * n) + (j * n + i)], total)
        row[j] = means[mean_number * n + j] + (total if total != 0 else 0.0)


def _factor_in_registers(n: int) -> Spec:
    parameters = {name: x for name, x in factor_each.parameters.items() if name != "n"}

    @sampler(parameters, name=f"factor_each_{n}", results=("float64",), width=n * n, cost=4)
    def draw(source: Source, number: Int, matrices: Table, allowed: Real) -> tuple[Real, ...]:
        row: Any = Registers(n * n)
        factor_each.draw(source, row, number, matrices, n, allowed)
        return tuple(row[at] for at in range(n * n))

    return draw


def _with_entry(entries: tuple[Real, ...], at: Int, entry: Real) -> tuple[Real, ...]:
    return tuple(where(at == j, entry, x) for j, x in enumerate(entries))


def _samples_in_registers(n: int) -> Spec:
    general = multivariate_normal_each

    @sampler(
        general.parameters, name=f"{general.name}_{n}", width=n, cost=6, words_of=general.words_of
    )
    def draw(
        source: Source, mean_number: Int, factor_number: Int, means: Table, factors: Table
    ) -> tuple[Real, ...]:
        normals, point = (f64(0),) * n, []
        for i in range(i64(n)):  # unrolled, it would ask for other words
            normals = _with_entry(normals, i, source.normal())
        factor, mean = (
            factors.record(factor_number * (n * n), n * n),
            means.record(mean_number * n, n),
        )
        for j in range(n):
            total = 0.0
            for i in range(n):
                total = fma(normals[i], factor[j * n + i], total)
            point.append(mean[j] + (total if total != 0 else 0.0))
        return tuple(point)

    return draw


# The same values, with the loops unrolled, for the dimensions of the plane and of space.
IN_REGISTERS = {
    **{("factors", n): _factor_in_registers(n) for n in (2, 3)},
    **{("each", n): _samples_in_registers(n) for n in (2, 3)},
}
