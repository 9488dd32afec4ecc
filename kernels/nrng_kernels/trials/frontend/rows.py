"""Lists in memory. Each has a whole slot of the workspace to grow in, and its items are laid out alike."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..graph import NeedsPython
from . import arrays
from .builder import equal, loop, require
from .values import Array, Listed, Origin, Rows


def holds_arrays(rows: Rows) -> bool:
    return isinstance(rows.item, np.dtype)


def _width(rows: Rows) -> Any:
    if holds_arrays(rows):
        return arrays.size_of(rows.shape) * arrays.width_of(rows.item)
    return len(rows.item.kinds)


def _array_at(rows: Rows, index: Any) -> Array:
    """The list holds a copy, which stands for the array only as long as neither is written to."""
    (origin := Origin()).mark(is_copied=True)
    strides = arrays.strides_for(rows.item, rows.shape)
    return Array(rows.item, True, rows.root, index * _width(rows), rows.shape, strides, origin)


def item_at(rows: Rows, index: Any) -> Any:
    if holds_arrays(rows):
        return _array_at(rows, index)
    first, kinds = index * _width(rows), enumerate(rows.item.kinds)
    return rows.item.built(
        [arrays.load(kind, rows.is_local, rows.root, first + j) for j, kind in kinds]
    )


def set_item(rows: Rows, index: Any, x: Any) -> None:
    """The layout must be able to hold the item."""
    if holds_arrays(rows):
        x.origin.mark(is_copied=True)
        arrays.fill(_array_at(rows, index), arrays.lazy(x))
        return
    for j, word in enumerate(rows.item.words(x)):
        arrays.store(rows.root, index * _width(rows) + j, word)


def resized(rows: Rows, length: Any) -> Rows:
    arrays.reserve(length * _width(rows))
    return dataclasses.replace(rows, length=length)


def appended(rows: Rows, x: Any) -> Rows:
    if holds_arrays(rows):
        for own, usual in zip(x.shape, rows.shape):
            fits = equal(rows.length, 0) | equal(own, usual)
            require(fits, NeedsPython, "a list holds arrays of different shapes")
        rows = dataclasses.replace(rows, shape=x.shape)
    set_item(longer := resized(rows, rows.length + 1), rows.length, x)
    return longer


def empty(item: Any, shape: Sequence[Any] = ()) -> Rows:
    return Rows(item, True, arrays.place(0, may_grow=True), 0, tuple(shape))


def laid_out(contents: Listed | Rows, item: Any, ndim: int = 0) -> Rows:
    """A copy of a list's contents, in a layout that can hold them. `ndim` is that of any arrays."""
    if isinstance(contents, Listed):
        result = empty(item, (0,) * ndim)
        for x in contents.items:
            result = appended(result, x)
        return result
    result = resized(empty(item, contents.shape), contents.length)
    for index in loop(contents.length):
        set_item(result, index, item_at(contents, index))
    return result
