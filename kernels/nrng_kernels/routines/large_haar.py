"""One large orthogonal or unitary matrix, with the bits of `specs.haar`.

Once the reflections are drawn, each row of the matrix passes through them on its own. So a *band* of
rows fills the lanes, and bands go to different threads.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..cpu import jit
from ..cpu.routine import Routine
from ..cpu.threads import run_slices
from ..language import Int, Pointer, Real, Table, Word, f64, fma, i64, minimum, sqrt, u64, where
from ..language.lanes import iota
from ..language.values import spread
from ..primitives.counters import NeighbourSource
from ..spec import Spec, Variant
from ..specs import haar

DRAWN = 16  # normals at a time
FIELDS = 3  # of each reflection: its vector's length, the factor of its first entry, and its weight
Entry = Sequence[Real]  # one or two parts


def _entry(table: Table, j: Int, parts: int, lanes: int = 1) -> tuple[Real, ...]:
    return tuple(table.load((j * parts + part) * lanes, lanes) for part in range(parts))


def _put(table: Table, j: Int, entry: Entry) -> None:
    for part, x in enumerate(entry):
        table.store((j * len(entry) + part) * x.lanes, x)


def _times(entry: Entry, factor: Real) -> tuple[Real, ...]:
    return tuple(x * factor for x in entry)


def _summed(total: Entry, x: Entry, v: Entry) -> tuple[Real, ...]:
    """Plus x times the conjugate of v."""
    real = fma(x[0], v[0], total[0])
    if len(x) == 1:
        return (real,)
    return fma(x[1], v[1], real), total[1] + fma(x[1], v[0], -x[0] * v[1])


def _moved(x: Entry, share: Entry, v: Entry) -> tuple[Real, ...]:
    real = fma(share[0], v[0], x[0])
    if len(x) == 1:
        return (real,)
    return fma(-share[1], v[1], real), x[1] + fma(share[0], v[1], share[1] * v[0])


class LargeHaar:
    def __init__(self, spec: Spec, parts: int) -> None:
        self.parts, tag = parts, Variant(spec, "float64", ()).tag

        def reflections(key: Word, position: Word, vectors: Table, fields: Table, n: Int) -> None:
            source = NeighbourSource(f64, f64, key, tag, position, 1, None)
            for k in range(n - 1, -1, -1):
                vector, square = vectors.shifted(k * (n * parts + DRAWN) + k * parts), f64(0)
                for j in range(0, (n - k) * parts, DRAWN):
                    vector.store(j, source.normals_of_passes(j + iota(i64, DRAWN)))
                for j in range((n - k) * parts):
                    square = fma(vector[j], vector[j], square)
                first, other, length = vector[0], vector[parts - 1], sqrt(square)
                size = abs(first) if parts == 1 else sqrt(fma(first, first, other * other))
                _put(fields, k, (length, 1 + length / size, 1 / (length * (length + size))))

        def band(out: Table, vectors: Table, fields: Table, rows: Table, n: Int, top: Int) -> None:
            """`rows` has the band's entries, a column at a time. Each pass over them applies one
            reflection, and sums the product with the next one's vector."""
            lanes, step = self.lanes, n * parts + DRAWN
            numbers, last = top + iota(i64, lanes), minimum(top + lanes, n) - 1
            for i in range(top, last + 1):
                for j in range(i * parts, n * parts):
                    rows[j * lanes + i - top] = vectors[i * step + j] / fields[i * FIELDS]
            share = zeros = (spread(f64(0), lanes),) * parts
            for k in range(last, -1, -1):
                vector, following = (
                    vectors.shifted(k * step),
                    vectors.shifted(where(k > 0, k - 1, k) * step),
                )
                stretched = _times(_entry(vector, k, parts), fields[k * FIELDS + 1])
                x = _moved(_entry(rows, k, parts, lanes), share, stretched)
                _put(rows, k, x)
                total = _summed(zeros, x, _entry(following, k, parts))
                for j in range(k + 1, n):
                    x = _moved(_entry(rows, j, parts, lanes), share, _entry(vector, j, parts))
                    _put(rows, j, x)
                    total = _summed(total, x, _entry(following, j, parts))
                weight = fields[where(k > 0, k - 1, k) * FIELDS + 2]
                share = where(numbers >= k, _times(total, -weight), zeros)
            for i in range(top, last + 1):
                for j in range(n * parts):
                    out[i * n * parts + j] = rows[j * lanes + i - top]

        reals = Pointer(f64)
        self.reflections = Routine(
            reflections, (u64, u64, reals, reals, i64), f"{spec.name}.reflections"
        )
        self.band = Routine(band, (*[reals] * 4, i64, i64), f"{spec.name}.band")
        self.routines = self.reflections, self.band

    @property
    def lanes(self) -> int:
        """Four registers hide the latency of the sums."""
        return (32 if jit.target().avx512 else 16) // self.parts

    def matrix(self, key: int, position: int, n: int, special: bool, threads: int) -> Any:
        """Of shape (n, n * parts)."""
        vectors, fields = np.empty((n, n * self.parts + DRAWN)), np.empty((n, FIELDS))
        self.reflections(key, position, vectors, fields, n)
        out, lanes = np.empty((n, n * self.parts)), self.lanes

        def work(top: int, _: int) -> None:
            self.band(out, vectors, fields, np.zeros(n * self.parts * lanes), n, top)

        run_slices(work, n, lanes, threads)
        if special:
            out[0] *= np.copysign(1.0, vectors.diagonal()).prod()
        return out


orthogonal, unitary = LargeHaar(haar.orthogonal, 1), LargeHaar(haar.unitary, 2)
