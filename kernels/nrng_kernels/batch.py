"""A spec applied to a run of elements: the part of a kernel that both back ends share."""

import dataclasses
import functools
from collections.abc import Sequence
from typing import Any

from .constraints import Ordinal
from .language import (
    Flag,
    Int,
    Kind,
    Pointer,
    Table,
    clamp,
    f64,
    i32,
    i64,
    kind_of,
    scalar,
    u64,
    where,
)
from .language.lanes import iota
from .language.trace import current
from .language.values import spread
from .primitives.counters import Fetch, NeighbourSource, RetrySource, ScatteredSource
from .primitives.source import Source
from .primitives.tiles import ENGINES, TILE, Column, Supply, TileSource
from .spec import Attempt, Spec, Variant


def signature(variant: Variant) -> list[Kind | Pointer]:
    """Key, position, count, output, row width and row scratch; then the spec's parameters."""
    out = Pointer(kind_of(variant.result))
    return [u64, u64, i64, out, i64, Pointer(f64), *variant.parameter_types()]


class Row:
    """A sample of run-time width, with any working room after it. Indices are uniform.

    The rows of all lanes or threads are interleaved, `stride` of them, so access is contiguous.
    """

    def __init__(self, scratch: Table, width: Int, lanes: int, stride: Int) -> None:
        self.width = width
        self._scratch, self._lanes, self._stride = scratch, lanes, stride

    def __getitem__(self, index: Int) -> Any:
        return self._scratch.load(index * self._stride, self._lanes)

    def __setitem__(self, index: Int, x: Any) -> None:
        x, mask = spread(self._scratch.kind(x), self._lanes), current().mask
        self._scratch.store(
            index * self._stride, x if mask is None else where(mask, x, self[index])
        )


class Registers(dict[int, Any]):
    """A `Row` whose width and indices are known at compile time. Write it outside any `if`."""

    def __init__(self, width: int) -> None:
        self.width = width


@functools.cache
def unrolled(spec: Spec, width: int) -> Spec:
    """A spec of rows for one small width, with its loops unrolled and the row in registers."""

    def draw(source: Source, *constants: Any) -> tuple[Any, ...]:
        spec.draw(source, row := Registers(width), *constants)
        return tuple(row[j] for j in range(width))

    return dataclasses.replace(spec, name=f"{spec.name}_{width}", draw=draw, width=width)


class Batch:
    """Elements are addressed by their offset in the output, from 0 to `count`."""

    def __init__(self, variant: Variant, arguments: Sequence[Any]) -> None:
        self.variant, self.spec = variant, variant.spec
        self.key, self.first, self.count, self.out, self.width, scratch = arguments[:6]
        self._parameters = arguments[6:]
        self._kinds = self.spec.real(variant.result), self.out.kind
        self.scratch = scratch.view(self._kinds[0] if self.out.kind.is_float else i64)
        self.rejects = False  # known once the first attempts have been traced
        self._ordinals = [isinstance(p, Ordinal) for p in self.spec.parameters.values()]
        self._constants = None
        if not any(variant.arrays) and not any(self._ordinals):
            self._constants = self.spec.constants(*self._parameters)

    def start(self, lanes: int) -> Int:
        """The offset, 0 or negative, at which lanes line up with the shared blocks."""
        return -i64(self.first & lanes - 1)

    def whole(self, at: Int, lanes: int) -> Flag:
        return (at >= 0) & (at + lanes <= self.count)

    def inside(self, at: Int, lanes: int) -> Flag:
        return u64(at + iota(i64, lanes)) < u64(self.count)

    def first_attempts(
        self,
        at: Int,
        lanes: int,
        *row: Row,
        fetch: Fetch | None = None,
        supply: Supply | None = None,
    ) -> Attempt:
        """Try `lanes` elements from offset `at`. Lanes outside the output repeat parameters.

        A tiled spec needs a `supply` for these elements, unless there is only one.
        """
        first = self.first + u64(at)
        place = *self._kinds, self.key, self.variant.tag, first, lanes
        if self.spec.tiled and supply is None:
            column = Column(self.key, first & -TILE, first & ENGINES - 1)
            supply = column.at(i32(first & TILE - 1) // ENGINES)
        source = NeighbourSource(*place, fetch) if supply is None else TileSource(*place, supply)
        offsets = clamp(at + iota(i64, lanes), 0, self.count - 1)
        return self._attempt(source, offsets, lambda array: self._load(array, at, lanes), *row)

    def in_minority(self, at: Int, lanes: int) -> Flag:
        """Which of these elements are in the spec's `minority` regime."""
        assert self.spec.minority is not None
        forms = zip(self._parameters, self.variant.arrays)
        values = (self._load(p, at, lanes) if array else p for p, array in forms)
        return spread(self.spec.minority.holds(*values), lanes)

    def scattered_first_attempts(self, offsets: Int) -> Attempt:
        index = self.first + u64(offsets)
        source = ScatteredSource(*self._kinds, self.key, self.variant.tag, index)
        return self._attempt(source, offsets, lambda array: array[offsets])

    def retry(self, offsets: Int, attempt: Int) -> Attempt:
        index = self.first + u64(offsets)
        source = RetrySource(*self._kinds, self.key, self.variant.tag, index, attempt)
        return self._attempt(source, offsets, lambda array: array[offsets])

    @scalar
    def _load(self, array: Table, at: Int, lanes: int) -> Any:
        if self.whole(at, lanes):
            if current().simd:
                array.prefetch_after(at, lanes)
            return array.load(at, lanes)
        return array.load_some(at, self.inside(at, lanes), array[0])

    def _attempt(self, source: Source, offsets: Int, read: Any, *row: Row) -> Attempt:
        """The value is a tuple of components; `accepted` is None if the spec never rejects."""
        constants, lanes = self._constants, offsets.lanes
        if constants is None:
            forms = zip(self._parameters, self.variant.arrays, self._ordinals)
            values = (
                read(p) if array else p + offsets if ordinal else p for p, array, ordinal in forms
            )
            constants = self.spec.constants(*values)
        drawn = self.spec.draw(source, *row, *constants)
        value, accepted = drawn if isinstance(drawn, Attempt) else (drawn, None)
        self.rejects = accepted is not None
        components = () if row else value if isinstance(value, tuple) else (value,)
        stored = tuple(spread(self.out.kind(x), lanes) for x in components)
        return Attempt(stored, accepted if accepted is None else spread(accepted, lanes))

    def scatter(self, offsets: Int, components: tuple[Any, ...]) -> None:
        for j, component in enumerate(components):
            self.out[offsets * len(components) + j] = component
