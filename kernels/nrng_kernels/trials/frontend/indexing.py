"""`array[index]`, to read and to write: views, index arrays and masks."""

import dataclasses
from collections.abc import Sequence
from typing import Any, NamedTuple

from ...language import i64, u64
from ..graph import Untranslatable
from . import arrays, scalars
from .arrays import Shape
from .builder import (
    Accumulator,
    Num,
    emit,
    equal,
    greatest,
    is_constant,
    least,
    loops,
    require,
    select,
    where,
)
from .merging import chosen
from .scalars import BOOL, INT
from .values import Array, Lazy, Masked, Reader, constant, is_array

MASK_MISMATCH = "a boolean index does not match the shape of the array"


def checked_index(index: Any, length: Any) -> Any:
    """From 0 up, as a negative index counts from the end."""
    if isinstance(index, Num) and index.variable.kind == u64:
        return emit("index", i64, (u64, i64), index, length)
    if isinstance(index := scalars.as_index(index), Num):
        return emit("index", i64, (i64, i64), index, length)
    require(
        length > index if index >= 0 else length >= -index, IndexError, "index is out of bounds"
    )
    return index if index >= 0 else length + index


def _bound(given: Any, length: Any, lowest: int) -> Any:
    if not isinstance(given := scalars.as_index(given), Num):
        return least(given, length + lowest) if given >= 0 else greatest(length + given, lowest)
    return least(greatest(select(given < 0, given + length, given), lowest), length + lowest)


def sliced(part: slice, length: Any) -> tuple[Any, Any, int]:
    """The first index, the number of items and the step."""
    step = 1 if part.step is None else constant(scalars.as_index(part.step), "a slice's step")
    require(step != 0, ValueError, "slice step cannot be zero")
    usual, lowest = ((0, length), 0) if step > 0 else ((length - 1, -1), -1)
    start, stop = (
        own if x is None else _bound(x, length, lowest)
        for x, own in zip((part.start, part.stop), usual)
    )
    if part.start is None and part.stop is None:
        distance = length
    else:
        distance = greatest(stop - start if step > 0 else start - stop, 0)
    if part.start is not None and step > 0 and not isinstance(part.start, Num) and part.start >= 0:
        start = int(part.start)  # beyond the end there are no items, so it need not be cut
    return start, (distance + (abs(step) - 1)) // abs(step), step


def nonzero(mask: Any) -> tuple[Array, ...]:
    mask = arrays.lazy(mask)
    results = [arrays.allocate(INT, (arrays.size_of(mask.shape),)) for _ in mask.shape]
    count, read = Accumulator(i64, 0), mask.start()
    for indices in loops(mask.shape):
        for _ in where(scalars.truth(read(indices))):
            for result, index in zip(results, indices):
                arrays.set_element(result, [count.get()], index)
            count.set(count.get() + 1)
    length = scalars.as_index(count.get())
    return tuple(dataclasses.replace(x, shape=(length,)) for x in results)


def _is_mask(x: Any) -> bool:
    return is_array(x) and arrays.type_of(x)[0] == BOOL


def _axes_of(part: Any) -> int:
    if _is_mask(part):
        return len(arrays.lazy(part).shape) if not isinstance(part, Masked) else 1
    return 0 if part is None or part is Ellipsis else 1


def _require_mask_fits(mask: Shape, shape: Shape) -> None:
    for own, length in zip(mask, shape):
        require(equal(own, length), IndexError, MASK_MISMATCH)


def _expanded(x: Array, parts: Sequence[Any]) -> list[Any]:
    """With a part for every axis, and index arrays in the place of masks."""
    missing = len(x.shape) - sum(map(_axes_of, parts))
    if missing < 0 or sum(part is Ellipsis for part in parts) > 1:
        raise Untranslatable("an array has more indices than axes")
    result: list[Any] = []
    for part in parts if any(part is Ellipsis for part in parts) else (*parts, Ellipsis):
        if part is Ellipsis:
            result += [
                Ellipsis,
                *[slice(None)] * missing,
            ]  # which separates index arrays, even if empty
        elif _is_mask(part):
            _require_mask_fits(
                (mask := arrays.lazy(part)).shape, x.shape[sum(map(_axes_of, result)) :]
            )
            if not mask.shape:
                raise Untranslatable("an array's index is a single flag")
            result += nonzero(mask)
        else:
            result.append(part)
    return result


class _Selection(NamedTuple):
    """What the integers and the slices of an index leave of an array, and its index arrays."""

    view: Array
    picks: dict[int, Any]  # by the view's axes
    place: int  # where their axes stand in the result


def _selection(x: Array, parts: Sequence[Any]) -> _Selection:
    offset, shape, strides, picks, axis = x.offset, list[Any](), list[Any](), {}, 0
    picking, place = list[int](), 0
    for position, part in enumerate(_expanded(x, parts)):
        if part is None or part is Ellipsis:
            shape += [1] * (part is None)
            strides += [0] * (part is None)
            continue
        length, stride, axis = x.shape[axis], x.strides[axis], axis + 1
        if isinstance(part, slice):
            start, count, step = sliced(part, length)
            offset, shape, strides = (
                offset + start * stride,
                [*shape, count],
                [*strides, stride * step],
            )
            continue
        place, picking = place if picking else len(shape), [*picking, position]
        if arrays.type_of(part)[0].kind not in "iu":
            raise Untranslatable("an array's index is not an integer")
        if is_array(part):
            picks[len(shape)], shape, strides = part, [*shape, length], [*strides, stride]
        else:
            offset = offset + checked_index(part, length) * stride
    are_together = not picking or picking[-1] - picking[0] == len(picking) - 1
    view = dataclasses.replace(x, offset=offset, shape=tuple(shape), strides=tuple(strides))
    return _Selection(view, picks, place if are_together else 0)


def _offsets(selection: _Selection) -> Lazy:
    """For each selected element, where it is in the view's memory."""
    view, picks, place = selection

    def offset(*indices: Any) -> Any:
        return sum(
            checked_index(i, view.shape[axis]) * view.strides[axis]
            for axis, i in zip(picks, indices)
        )

    picked = arrays.elementwise(INT, offset, *picks.values())
    others = [axis for axis in range(len(view.shape)) if axis not in picks]
    if others:  # and so each is needed many times
        picked = arrays.lazy(arrays.copied(picked))
    lengths, end = [view.shape[axis] for axis in others], place + len(picked.shape)

    def start() -> Reader:
        read = picked.start()
        return lambda at: sum(
            (i * view.strides[axis] for axis, i in zip(others, at[:place] + at[end:])),
            read(at[place:end]),
        )

    shape = (*lengths[:place], *picked.shape, *lengths[place:])
    return dataclasses.replace(
        picked, shape=shape, start=start, reads=tuple((x, False) for x, _ in picked.reads)
    )


def _as_one_axis(view: Array) -> Array:
    """Its index is an offset."""
    return dataclasses.replace(view, shape=(0,), strides=(1,))


def _whole_mask(x: Array, parts: Sequence[Any]) -> Lazy | None:
    if len(parts) == 1 and _is_mask(parts[0]) and 0 < _axes_of(parts[0]) == len(x.shape):
        _require_mask_fits((mask := arrays.lazy(parts[0])).shape, x.shape)
        return dataclasses.replace(mask, shape=x.shape)
    return None


def get(x: Array, parts: Sequence[Any]) -> Any:
    """The parts of the index are integers, slices, arrays, None and the ellipsis."""
    if mask := _whole_mask(x, parts):
        return Masked(arrays.lazy(x), mask)
    selection = _selection(x, parts)
    if not selection.picks:
        is_element = not selection.view.shape and not any(part is Ellipsis for part in parts)
        return arrays.element(selection.view, ()) if is_element else selection.view
    flat = _as_one_axis(selection.view)
    result = arrays.elementwise(x.dtype, lambda at: arrays.element(flat, [at]), _offsets(selection))
    return (
        dataclasses.replace(result, reads=(*result.reads, (x, False)))
        if result.shape
        else result.start()(())
    )


def put(x: Array, parts: Sequence[Any], source: Any) -> None:
    """The source is a number or an array."""
    if not is_array(source) and (mask := _whole_mask(x, parts)):
        scalars.require_fit(source, x.dtype)
        number = scalars.converted(source, x.dtype)
        kept = arrays.elementwise(x.dtype, lambda flag, old: chosen(flag, number, old), mask, x)
        return arrays.assign(x, kept)
    selection = _selection(x, parts)
    while is_array(source) and not selection.picks and _has_a_spare_axis(source, selection.view):
        source = arrays.row(arrays.forced(source), 0)
    if not selection.picks:
        return arrays.assign(selection.view, source)
    offsets = arrays.apart_from(x, _offsets(selection), is_aligned=False)
    values = arrays.elementwise(x.dtype, lambda number: number, source, shape=offsets.shape)
    locate, read = offsets.start(), arrays.apart_from(x, values, is_aligned=False).start()
    for indices in loops(offsets.shape):
        arrays.set_element(_as_one_axis(selection.view), [locate(indices)], read(indices))


def _has_a_spare_axis(source: Any, target: Array) -> bool:
    if isinstance(source, Masked) or not target.shape:
        return False
    return len(source.shape) > len(target.shape) and is_constant(source.shape[0], 1)
