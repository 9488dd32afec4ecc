"""NumPy's functions that reshape, join and rearrange arrays."""

import dataclasses
import math
from typing import Any

import numpy as np

from ..frontend import arrays, indexing, scalars, sequences
from ..frontend.arrays import Shape
from ..frontend.builder import Num, equal, greatest, is_constant, least, loops, now, require
from ..frontend.sequences import as_array, as_operand
from ..frontend.values import (
    Array,
    Rows,
    constant,
    contents_of,
    is_a,
    is_array,
    is_number,
)
from ..graph import Untranslatable
from .registry import decline, fixed, fusing, implements, intrinsic, leave_to_python, property_of


def axis_of(given: Any, ndim: int) -> int:
    if not -ndim <= (axis := constant(scalars.as_index(given), "an axis")) < ndim:
        raise Untranslatable("an axis is out of bounds")
    return axis % ndim


def axes_of(given: Any, ndim: int) -> list[int]:
    if given is None:
        return list(range(ndim))
    return [axis_of(x, ndim) for x in ((given,) if is_number(given) else sequences.unpacked(given))]


@implements(np.shape)
@property_of("array.shape", "number.shape")
@intrinsic
def _shape(a: Any) -> Shape:
    return tuple(map(scalars.as_index, getattr(as_operand(a), "shape", ())))


implements(np.ndim)(property_of("array.ndim", "number.ndim")(intrinsic(lambda a: len(_shape(a)))))
implements(np.size)(
    property_of("array.size", "number.size")(intrinsic(lambda a: arrays.size_of(_shape(a))))
)
implements(np.isscalar)(intrinsic(lambda x: is_number(x) or isinstance(x, str)))
property_of("array.dtype", "number.dtype")(intrinsic(lambda a: arrays.type_of(a)[0]))
property_of("array.itemsize")(intrinsic(lambda a: a.dtype.itemsize))


def _permuted(x: Array, axes: list[int]) -> Array:
    return dataclasses.replace(
        x, shape=tuple(x.shape[j] for j in axes), strides=tuple(x.strides[j] for j in axes)
    )


@implements(np.transpose, "array.transpose")
@property_of("array.T")
@intrinsic
def _transpose(a: Any, axes: Any = None, *more: Any) -> Array:
    order = axes_of((axes, *more) if more else axes, len((x := as_array(a)).shape))
    if sorted(order) != list(range(len(x.shape))):
        raise Untranslatable("the axes of a transposition do not match the array")
    return _permuted(x, order[::-1] if axes is None else order)


@implements(np.moveaxis)
@intrinsic
def moveaxis(a: Any, source: Any, destination: Any) -> Array:
    order = list(range(len((x := as_array(a)).shape)))
    order.insert(axis_of(destination, len(order)), order.pop(axis_of(source, len(order))))
    return _permuted(x, order)


@implements(np.swapaxes, "array.swapaxes")
@intrinsic
def _swapaxes(a: Any, axis1: Any, axis2: Any) -> Array:
    order = list(range(len((x := as_array(a)).shape)))
    first, second = axes_of((axis1, axis2), len(order))
    order[first], order[second] = second, first
    return _permuted(x, order)


def _resolved(shape: list[Any], size: Any) -> Shape:
    message = "cannot reshape an array into another size"
    for axis in (j for j, length in enumerate(shape) if is_constant(length, -1)):
        others = math.prod(shape[:axis] + shape[axis + 1 :])
        require(others > 0, ValueError, message)
        shape[axis] = size // others
    require(
        equal(arrays.size_of(lengths := arrays.checked_shape(shape)), size), ValueError, message
    )
    return lengths


def _has_uneven_steps(x: Array) -> bool:
    """Whether it is certain that no vector can be a view of all its elements."""
    if any(isinstance(own, Num) for own in x.shape + x.strides):
        return False
    axes = [(length, stride) for length, stride in zip(x.shape, x.strides) if length > 1]
    return any(outer != length * inner for (_, outer), (length, inner) in zip(axes, axes[1:]))


@implements(np.reshape, "array.reshape")
@intrinsic
def _reshape(a: Any, shape: Any, *more: Any) -> Array:
    x, given = as_array(a), (shape, *more) if is_number(shape) else sequences.unpacked(shape)
    lengths = _resolved(list(map(scalars.as_index, given)), arrays.size_of(x.shape))
    if len(x.shape) == 1:
        strides = arrays.strides_for(scalars.FLOAT, lengths)
        return dataclasses.replace(
            x, shape=lengths, strides=tuple(x.strides[0] * own for own in strides)
        )
    if len(lengths) == 1 and _has_uneven_steps(x):
        x = arrays.copied(x)
    elif not arrays.is_contiguous(x):
        # NumPy may give a view, for which a copy can stand only if neither is written to.
        x.origin.mark(is_copied=True)
        (x := arrays.copied(x)).origin.mark(is_copied=True)
    return dataclasses.replace(x, shape=lengths, strides=arrays.strides_for(x.dtype, lengths))


implements(np.ravel, "array.ravel")(intrinsic(lambda a: _reshape(a, -1)))
implements("array.flatten")(intrinsic(lambda a: _reshape(arrays.copied(a), -1)))


@implements(np.expand_dims)
@intrinsic
def _expand_dims(a: Any, axis: Any) -> Any:
    x = as_array(a)
    return indexing.get(x, [*[slice(None)] * axis_of(axis, len(x.shape) + 1), None, Ellipsis])


@implements(np.squeeze, "array.squeeze")
@intrinsic
def _squeeze(a: Any, axis: Any = None) -> Array:
    x = as_array(a)
    axes = axes_of(axis, len(x.shape))
    axes = (
        [j for j in axes if constant(x.shape[j], "the shape of a squeezed array") == 1]
        if axis is None
        else axes
    )
    for j in axes:
        require(
            equal(x.shape[j], 1), ValueError, "cannot squeeze out an axis whose length is not 1"
        )
    return _permuted(x, [j for j in range(len(x.shape)) if j not in axes])


implements(np.atleast_1d)(lambda a: np.asarray(a) if np.ndim(a) else np.asarray(a)[None])
implements(np.atleast_2d)(lambda a: np.asarray(a) if np.ndim(a) > 1 else np.atleast_1d(a)[None])


@implements(np.broadcast_to)
@intrinsic
def _broadcast_to(array: Any, shape: Any) -> Array:
    x = as_array(array)
    lengths = arrays.checked_shape((shape,) if is_number(shape) else sequences.unpacked(shape))
    strides = [stride * step for stride, step in zip(x.strides, arrays.steps_for(x.shape, lengths))]
    return dataclasses.replace(
        x, shape=lengths, strides=(*[0] * (len(lengths) - len(strides)), *strides)
    )


@implements(np.flip)
@intrinsic
def _flip(m: Any, axis: Any = None) -> Any:
    axes = axes_of(axis, len((x := as_array(m)).shape))
    return indexing.get(x, [slice(None, None, -1 if j in axes else 1) for j in range(len(x.shape))])


implements(np.flipud)(lambda m: np.flip(m, 0))
implements(np.fliplr)(lambda m: np.flip(m, 1))


@implements(np.diagonal, "array.diagonal")
@intrinsic
def _diagonal(a: Any, offset: Any = 0) -> Array:
    if len((x := as_array(a)).shape) != 2:
        raise Untranslatable("it takes the diagonal of something else than a matrix")
    corner = greatest(0 - scalars.as_index(offset), 0), greatest(scalars.as_index(offset), 0)
    length = greatest(least(x.shape[0] - corner[0], x.shape[1] - corner[1]), 0)
    return dataclasses.replace(
        x, offset=arrays.offset_of(x, corner), shape=(length,), strides=(sum(x.strides),)
    )


@implements(np.fill_diagonal)
@intrinsic
def _fill_diagonal(a: Any, val: Any) -> None:
    arrays.assign(_diagonal(a), as_operand(val))


implements("array.fill")(intrinsic(lambda a, value: arrays.assign(a, as_operand(value))))


@intrinsic
def _joined(parts: tuple[Any, ...], axis: Any) -> Array:
    first, *others = parts = tuple(arrays.lazy(as_operand(x)) for x in parts)
    if any(len(x.shape) != len(first.shape) for x in others):
        raise Untranslatable("it joins arrays with different axes")
    axis, shape = axis_of(axis, len(first.shape)), list(first.shape)
    for x in others:
        for j, length in enumerate(x.shape):
            require(
                j == axis or equal(length, shape[j]),
                ValueError,
                "the arrays to join must have matching shapes",
            )
    shape[axis] = sum(x.shape[axis] for x in parts)
    result, start = (
        arrays.allocate(scalars.supported(np.result_type(*(x.dtype for x in parts))), tuple(shape)),
        0,
    )
    for x in parts:
        arrays.fill(
            dataclasses.replace(result, offset=start * result.strides[axis], shape=x.shape), x
        )
        start = start + x.shape[axis]
    return result


@intrinsic
def _is_uneven(items: Any) -> bool:
    """Whether it is a list of arrays, or an array, whose length may differ between trials."""
    return is_array(items) or is_a(items, list) and isinstance(contents_of(items), Rows)


@implements(np.concatenate)
def _concatenate(items: Any, /, axis: Any = 0) -> Any:
    if _is_uneven(items) and axis is not None and fixed(axis) == 0:
        stacked = np.array(items)
        return stacked.reshape(len(stacked) * stacked.shape[1], *stacked.shape[2:])
    if axis is None:
        return _joined(tuple([np.ravel(x) for x in tuple(items)]), 0)
    return _joined(tuple(items), axis)


implements(np.append)(lambda arr, values, axis=None: _concatenate((arr, values), axis))
implements(np.stack)(
    lambda arrays, axis=0: (
        np.moveaxis(np.array(arrays), 0, axis).copy() if fixed(axis) else np.array(arrays)
    )
)


@implements(np.vstack)
def _vstack(tup: Any) -> Any:
    if _is_uneven(tup):
        return np.array(tup) if np.ndim(tup) == 2 else _concatenate(tup)
    return _concatenate([np.atleast_2d(x) for x in tuple(tup)])


@implements(np.hstack)
def _hstack(tup: Any) -> Any:
    parts = [np.atleast_1d(x) for x in tuple(tup)]
    return _concatenate(parts, min(parts[0].ndim - 1, 1))


@implements(np.column_stack)
def _column_stack(tup: Any) -> Any:
    if _is_uneven(tup) and np.ndim(tup) == 2:
        return np.array(tup).T.copy()
    return _concatenate(
        [np.asarray(x) if np.ndim(x) > 1 else np.atleast_1d(x)[:, None] for x in tuple(tup)], 1
    )


def along(a: Any, axis: Any, index: Any) -> Any:
    """`a[index]` on one axis."""
    return a[(slice(None),) * (fixed(axis) % a.ndim) + (index,)]


@implements(np.take, "array.take")
def _take(a: Any, indices: Any, axis: Any = None) -> Any:
    return np.ravel(a)[indices] if axis is None else along(np.asarray(a), axis, np.asarray(indices))


@implements(np.take_along_axis)
def _take_along_axis(arr: Any, indices: Any, axis: Any = -1) -> Any:
    if arr.ndim == 1:
        return arr[indices]
    if arr.ndim > 2:
        decline("`take_along_axis` gets more than two axes")
    return (
        arr[np.arange(len(arr))[:, None], indices]
        if fixed(axis) % 2
        else arr[indices, np.arange(arr.shape[1])]
    )


@implements(np.roll)
def _roll(a: Any, shift: Any, axis: Any = None) -> Any:
    a = np.asarray(a)
    if axis is None:
        return _roll(a if a.ndim == 1 else a.flatten(), shift, 0).reshape(a.shape)
    if isinstance(axis, tuple):
        for own in zip(shift, axis):
            a = _roll(a, *own)
        return a
    length = a.shape[fixed(axis)]
    cut = length - shift % max(length, 1)
    return _concatenate((along(a, axis, slice(cut, None)), along(a, axis, slice(cut))), axis)


@implements(np.repeat, "array.repeat")
def _repeat(a: Any, repeats: Any, axis: Any = None) -> Any:
    a = np.array(a).ravel() if axis is None else np.asarray(a)
    counts = np.broadcast_to(repeats, a.shape[0 if axis is None else fixed(axis)])
    if (counts < 0).any():
        raise ValueError("repeats may not contain negative values")
    indices, end = np.empty(counts.sum(), np.int64), 0
    for index, count in enumerate(counts):
        indices[end : end + count] = index
        end += count
    return along(a, 0 if axis is None else axis, indices)


@implements(np.tile)
def _tile(A: Any, reps: Any) -> Any:
    a, counts = np.asarray(A), tuple(reps) if np.ndim(reps) else (reps,)
    a = a[(None,) * max(len(counts) - a.ndim, 0) + (...,)]
    for axis, count in enumerate(counts, a.ndim - len(counts)):
        a = along(a, axis, np.arange(a.shape[axis] * count) % max(a.shape[axis], 1))
    return a


@implements(np.delete)
def _delete(arr: Any, obj: Any, axis: Any = None) -> Any:
    a = np.array(arr).ravel() if axis is None else np.asarray(arr)
    is_kept = np.ones(a.shape[0 if axis is None else fixed(axis)], bool)
    is_kept[obj] = False
    return along(a, 0 if axis is None else axis, is_kept)


@implements(np.insert)
def _insert(arr: Any, obj: int, values: Any) -> Any:
    a = np.array(arr).ravel()
    if not -len(a) <= obj <= len(a):
        raise IndexError("index is out of bounds")
    return _concatenate((a[:obj], np.ravel(values).astype(a.dtype), a[obj:]))


@implements(np.pad)
def _pad(array: Any, pad_width: int, mode: str = "constant", *, constant_values: Any = 0) -> Any:
    a = np.asarray(array)
    if mode != "constant":
        decline("`pad` has another mode than constant")
    before, after = (pad_width, pad_width) if np.ndim(pad_width) == 0 else fixed(pad_width)
    result = np.full([length + before + after for length in a.shape], constant_values + 0, a.dtype)
    result[tuple([slice(before, before + length) for length in a.shape])] = a
    return result


@implements(np.diff)
def _diff(a: Any, n: int = 1, axis: int = -1, prepend: Any = None, append: Any = None) -> Any:
    a = np.asarray(a)
    if prepend is not None:
        a = _concatenate((np.atleast_1d(prepend), a), axis)
    if append is not None:
        a = _concatenate((a, np.atleast_1d(append)), axis)
    if fixed(n) == 0:
        return a
    later, earlier = along(a, axis, slice(1, None)), along(a, axis, slice(-1))
    if n > 1:
        return _diff(later != earlier if a.dtype == bool else later - earlier, n - 1, axis)
    return later != earlier if a.dtype == bool else later - earlier


implements(np.nonzero, "array.nonzero")(fusing(lambda a: indexing.nonzero(as_operand(a))))
implements(np.flatnonzero)(lambda a: np.nonzero(a if np.ndim(a) == 1 else np.array(a).ravel())[0])
implements(np.argwhere)(lambda a: np.column_stack(np.nonzero(a)))


@implements(np.unravel_index)
def _unravel_index(indices: Any, shape: Any) -> Any:
    if np.any(indices < 0) or np.any(indices >= math.prod(shape)):
        raise ValueError("an index is out of bounds for the shape")
    result: tuple[Any, ...] = ()
    for length in tuple(shape)[::-1]:
        indices, result = indices // length, (np.remainder(indices, length), *result)
    return result


@implements("array.tolist", "number.tolist")
def _tolist(a: Any) -> Any:
    return a.item() if np.ndim(a) == 0 else [_tolist(x) for x in a]


@implements("array.item")
def _item(a: Any) -> Any:
    if a.size != 1:
        raise ValueError("can only convert an array of size 1 to a Python scalar")
    return a[(0,) * a.ndim].item()


@intrinsic
def for_each_row(function: Any, *rows: Array) -> None:
    """Call the function with the last axis of each array, for all indices of their other axes."""
    for indices in loops(rows[0].shape[:-1]):
        now().call(
            function,
            *(
                dataclasses.replace(
                    x,
                    offset=arrays.offset_of(x, indices),
                    shape=x.shape[-1:],
                    strides=x.strides[-1:],
                )
                for x in rows
            ),
        )


def stored_in(out: Any, result: Any) -> Any:
    """What a function does with its result if it has an `out`."""
    if out is None:
        return result
    if out.shape != np.shape(result) or not np.can_cast(result.dtype, out.dtype, "same_kind"):
        leave_to_python("an `out` has another shape or dtype than the result")
    out[...] = result
    return out


@property_of("array.flat")
class Flat:
    STANDS_FOR = np.flatiter

    def __init__(self, a: Any) -> None:
        self._array = a

    def _place(self, index: int) -> Any:
        if not isinstance(index, (int, np.integer)):
            decline("`flat` gets another index than an integer")
        if not -self._array.size <= index < self._array.size:
            raise IndexError("index is out of bounds")
        return _unravel_index(index % self._array.size, self._array.shape)

    def __getitem__(self, index: int) -> Any:
        return self._array[self._place(index)]

    def __setitem__(self, index: int, x: Any) -> None:
        self._array[self._place(index)] = x

    def __iter__(self) -> Any:
        return (self[index] for index in range(self._array.size))


@implements(np.array_split)
def _array_split(ary: Any, indices_or_sections: Any, axis: int = 0) -> Any:
    a = np.asarray(ary)
    if np.ndim(indices_or_sections):
        ends = [0, *tuple(indices_or_sections), a.shape[fixed(axis)]]
    else:
        each, extra = divmod(a.shape[fixed(axis)], count := fixed(indices_or_sections))
        ends = [j * each + min(j, extra) for j in tuple(range(count + 1))]
    return [along(a, axis, slice(ends[j], ends[j + 1])) for j in tuple(range(len(ends) - 1))]


@implements(np.split)
def _split(ary: Any, indices_or_sections: Any, axis: int = 0) -> Any:
    if not np.ndim(indices_or_sections) and np.shape(ary)[fixed(axis)] % indices_or_sections:
        raise ValueError("array split does not result in an equal division")
    return _array_split(ary, indices_or_sections, axis)


implements(np.ediff1d)(lambda ary: _diff(np.array(ary).ravel()))


@implements(np.gradient)
def _gradient(f: Any, spacing: float = 1.0, /) -> Any:
    if np.ndim(f) != 1 or np.ndim(spacing):
        decline("`gradient` gets something else than a vector and a step")
    if len(y := np.asarray(f) * 1.0) < 2:
        raise ValueError("gradient: at least 2 elements are required")
    return np.concatenate((y[1:2] - y[:1], (y[2:] - y[:-2]) / 2.0, y[-1:] - y[-2:-1])) / spacing
