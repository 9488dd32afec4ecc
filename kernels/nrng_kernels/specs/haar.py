"""Uniform orthogonal and unitary matrices, row by row from reflections: Stewart (1980)."""

from ..batch import Row
from ..constraints import LAYOUT
from ..language import Int, Real, copysign, fma, scalar, sqrt
from ..primitives.arithmetic import flip_sign
from ..primitives.source import Source
from ..primitives.trig import circle_point
from ..spec import sampler
from .directions import Point


@scalar
def _haar(source: Source, row: Row, n: Int, parts: int) -> Real:
    """Entries have 1 or 2 parts. The row has room for one more vector. Returns a real determinant.

    Each step borders the matrix so far with a new first row and column, and reflects every row so
    that the first becomes a uniform direction.
    """
    vector, determinant = row.width, 1.0
    for k in range(n - 1, -1, -1):
        square = 0.0
        for j in range(k * parts, n * parts):
            row[vector + j] = z = source.normal()
            square = fma(z, z, square)
        first, other = row[vector + k * parts], row[vector + k * parts + parts - 1]
        size = abs(first) if parts == 1 else sqrt(fma(first, first, other * other))
        length, determinant = sqrt(square), determinant * copysign(1.0, first)
        for j in range(k * parts, n * parts):
            row[k * n * parts + j] = row[vector + j] / length
        for part in range(parts):
            row[vector + k * parts + part] *= 1 + length / size
        weight = 1 / (length * (length + size))
        for i in range(k + 1, n):
            at, real, imaginary = i * n * parts, 0.0, 0.0
            for part in range(parts):
                row[at + k * parts + part] = 0.0
            for j in range(k * parts, n * parts, parts):  # the product with the vector's conjugate
                real = fma(row[at + j], row[vector + j], real)
                if parts == 2:
                    real = fma(row[at + j + 1], row[vector + j + 1], real)
                    imaginary += fma(
                        row[at + j + 1], row[vector + j], -row[at + j] * row[vector + j + 1]
                    )
            real, imaginary = -weight * real, -weight * imaginary
            for j in range(k * parts, n * parts, parts):
                row[at + j] = fma(real, row[vector + j], row[at + j])
                if parts == 2:
                    row[at + j] = fma(-imaginary, row[vector + j + 1], row[at + j])
                    row[at + j + 1] += fma(real, row[vector + j + 1], imaginary * row[vector + j])
    return determinant


@sampler({"n": LAYOUT, "special": LAYOUT}, width=None, cost=5)
def orthogonal(source: Source, row: Row, n: Int, special: Int) -> None:
    determinant = _haar(source, row, n, 1)
    for j in range(n * special):
        row[j] *= determinant


@sampler({"n": LAYOUT}, width=None, cost=6)
def unitary(source: Source, row: Row, n: Int) -> None:
    _haar(source, row, n, 2)


@sampler({"special": LAYOUT}, width=9, cost=1)
def orthogonal_3d(source: Source, special: Int) -> Point:
    """From a uniform quaternion, of length sqrt(2): Shoemake (1992). The other half is -R."""
    word, u = source.word(), source.uniform()
    w, x = circle_point(word, sqrt(2 - 2 * u))
    y, z = circle_point(source.word(), sqrt(2 * u))
    entries = (
        fma(-u, 2.0, 1.0), fma(x, y, -w * z), fma(x, z, w * y),
        fma(x, y, w * z), 1 - fma(x, x, z * z), fma(y, z, -w * x),
        fma(x, z, -w * y), fma(y, z, w * x), 1 - fma(x, x, y * y),
    )  # fmt: skip
    sign = word >> 2 & word.kind(special == 0)  # a bit that the angle leaves unused
    return tuple(map(flip_sign, entries, [sign] * 9))
