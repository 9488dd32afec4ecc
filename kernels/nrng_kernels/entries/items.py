"""Moving the items of arrays, of any dtype."""

import functools
import operator

from ..language import Flag, Int, Table, i64, kind_of, local_table, scalar
from ..language.structs import Struct
from . import layout, objects
from .frame import MOST_AXES, Frame, new_array, own
from .linking import external, subroutine
from .objects import NDARRAY, array_view, dtype_view, has_flags, retained, type_of, words

_TAKE = objects.text("take")
_ITEM_KINDS = [kind_of(f"u{size}") for size in (1, 2, 4, 8)]


def _is_of_kind(array: Struct, letters: str) -> Flag:
    kind = dtype_view(array.dtype).kind
    return functools.reduce(operator.or_, (kind == ord(letter) for letter in letters))


def is_plain_item(array: Struct) -> Flag:
    """Whether `swap_items` can move the array's items, each as one aligned word."""
    size = dtype_view(array.dtype).itemsize
    whole = _is_of_kind(array, "biufmMO") & has_flags(array, layout.ALIGNED)
    return whole & (size > 0) & (size <= 8) & (size & size - 1 == 0)


@subroutine(i64, i64, i64, i64, i64)
def swap_items(data: Int, stride: Int, itemsize: Int, targets: Int, count: Int) -> None:
    for kind in _ITEM_KINDS:
        if itemsize == kind.dtype.itemsize:
            for i in range(count):
                a, b = (Table.at_address(data + at * stride, kind) for at in (i, words(targets)[i]))
                a[0], b[0] = b[0], a[0]


@scalar
def _gather_rows(frame: Struct, array: Struct, indices: Struct) -> Int:
    shape, count, row = local_table(i64, 2 * MOST_AXES), 1, dtype_view(array.dtype).itemsize
    for axis in range(indices.ndim):
        shape[axis] = words(indices.shape)[axis]
        count *= shape[axis]
    for axis in range(1, array.ndim):
        shape[indices.ndim + axis - 1] = words(array.shape)[axis]
        row *= words(array.shape)[axis]
    result = new_array(frame, array.dtype, indices.ndim + array.ndim - 1, shape.address())
    chosen, alignment = words(indices.data), row | array.data | 8
    for kind in _ITEM_KINDS:
        if (
            alignment & -alignment == kind.dtype.itemsize
        ):  # the widest word that all rows are made of
            old, new = (Table.at_address(x.data, kind) for x in (array, array_view(result)))
            length = row // kind.dtype.itemsize
            for i in range(count):
                for j in range(length):
                    new[i * length + j] = old[chosen[i] * length + j]
    return retained(result)


@subroutine(Frame, i64, i64, i64)
def take(frame: Struct, items: Int, indices: Int, axis: Int) -> Int:
    """`items.take(indices, axis)`, as a new reference. `indices` is an int or a new int64 array."""
    array = array_view(items)
    plain = type_of(items) == NDARRAY() and type_of(indices) == NDARRAY() and axis == 0
    plain &= has_flags(array, layout.CONTIGUOUS) and array.ndim <= MOST_AXES
    if plain and _is_of_kind(array, "biufcmMSU") and dtype_view(array.dtype).itemsize > 0:
        return _gather_rows(frame, array, array_view(indices))
    return objects.call_method(
        items, _TAKE, indices, own(frame, external("PyLong_FromLongLong", axis))
    )
