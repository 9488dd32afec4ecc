"""Arrays in a graph: elements, views, and loops over whole arrays."""

import dataclasses
import functools
from collections.abc import Callable, Sequence
from typing import Any

from ...language import Kind, boolean, f64, i64, u64
from ..graph import Untranslatable, Variable
from .builder import Builder, Number, constant, variable
from .structures import Array, Known, Slice

LARGEST_AXIS = 2**31  # of a local array, so that its size cannot wrap around


def contiguous(
    b: Builder, kind: Kind, root: Variable, shape: Sequence[Number], local: bool
) -> Array:
    strides = [variable(1)]
    for length in reversed(shape[1:]):
        strides.insert(0, b.times(strides[0], length))
    return Array(
        kind, local, root, variable(0), tuple(map(variable, shape)), tuple(strides[: len(shape)])
    )


def size_of(b: Builder, shape: Sequence[Number]) -> Variable:
    return functools.reduce(b.times, shape, variable(1))


def allocate(b: Builder, kind: Kind, shape: Sequence[Number]) -> Array:
    """A local array whose elements are yet to be set."""
    size = variable(1)
    for length in (shape := [b.cast(i64, x) for x in shape]):
        b.require(b.compare("ge", length, 0), ValueError, "negative dimensions are not allowed")
        size = b.times(
            b.compute("min", i64, size, LARGEST_AXIS), b.compute("min", i64, length, LARGEST_AXIS)
        )
    b.append("reserve", [size])
    return contiguous(b, kind, b.compute("place", i64), shape, local=True)


def _offset(b: Builder, array: Array, indices: Sequence[Number]) -> Variable:
    return functools.reduce(b.plus, map(b.times, indices, array.strides), array.offset)


def element(b: Builder, array: Array, indices: Sequence[Number]) -> Variable:
    """The indices must be within bounds."""
    operation = "load" if array.local else "read"
    return b.compute(operation, array.kind, array.root, _offset(b, array, indices))


def set_element(b: Builder, array: Array, indices: Sequence[Number], x: Variable) -> None:
    if not array.local:
        raise Untranslatable("it writes to an array that it did not make")
    if x.kind.is_float and not array.kind.is_float and array.kind != boolean:
        x = b.compute("int", i64, b.cast(f64, x))
    b.append("store", [array.root, _offset(b, array, indices), b.cast(array.kind, x)])


def checked_index(b: Builder, index: Variable, length: Number) -> Variable:
    if index.kind.is_float or index.kind == boolean:
        raise Untranslatable("an index is not an integer")
    return b.compute("index", i64, index if index.kind == u64 else b.cast(i64, index), length)


def _sliced(b: Builder, part: Slice, length: Variable) -> tuple[Variable, Variable, Variable]:
    """The first index, the length and the step."""
    step = variable(1) if isinstance(part.step, Known) else b.cast(i64, part.step)
    if step.constant == -1 and isinstance(part.start, Known) and isinstance(part.stop, Known):
        return b.plus(length, -1), length, step
    if step.constant is None or step.constant < 1:
        raise Untranslatable("a slice's step is not a positive constant")
    start, stop = (
        usual if isinstance(x, Known) else b.compute("slice_end", i64, b.cast(i64, x), length)
        for x, usual in ((part.start, variable(0)), (part.stop, length))
    )
    return (
        start,
        length
        if stop is length and start.constant == 0 and step.constant == 1
        else b.compute("range_length", i64, start, stop, step),
        step,
    )


def view(b: Builder, array: Array, index: Any) -> Array:
    """`array[index]`, which has no axes if the index names one element."""
    offset, shape, strides = array.offset, [], []
    parts = index if isinstance(index, tuple) else (index,)
    for part, length, stride in zip(parts, array.shape, array.strides):
        if isinstance(part, Slice):
            start, length, step = _sliced(b, part, length)
            shape.append(length)
            strides.append(b.times(stride, step))
        elif isinstance(part, Variable):
            start = checked_index(b, part, length)
        else:
            raise Untranslatable("an array's index is neither integers nor slices")
        offset = b.plus(offset, b.times(start, stride))
    rest = slice(len(parts), None)
    return dataclasses.replace(
        array,
        offset=offset,
        shape=(*shape, *array.shape[rest]),
        strides=(*strides, *array.strides[rest]),
    )


def row(b: Builder, array: Array, index: Number) -> Any:
    """`array[index]`, for an index that is within bounds."""
    if len(array.shape) == 1:
        return element(b, array, [index])
    offset = _offset(b, array, [index])
    return dataclasses.replace(
        array, offset=offset, shape=array.shape[1:], strides=array.strides[1:]
    )


def _broadcast_shape(b: Builder, arrays: Sequence[Array]) -> list[Variable]:
    shape = []
    for axis in range(-max(len(array.shape) for array in arrays), 0):
        lengths = dict.fromkeys(x.shape[axis] for x in arrays if len(x.shape) >= -axis)
        shape.append(
            functools.reduce(
                lambda m, n: b.compute("select", i64, b.compare("eq", m, 1), n, m), lengths
            )
        )
    return shape


def _stretched(b: Builder, array: Array, shape: Sequence[Variable]) -> Array:
    if len(array.shape) > len(shape):
        raise Untranslatable("an array is assigned to one with fewer axes")
    strides = [variable(0)] * (len(shape) - len(array.shape))
    for own, stride, length in zip(array.shape, array.strides, shape[len(strides) :]):
        if own is not length:
            single = b.compare("eq", own, 1)
            fits = b.compute("or_", boolean, single, b.compare("eq", own, length))
            b.require(fits, ValueError, "operands could not be broadcast together")
            stride = b.compute("select", i64, single, 0, stride)
        strides.append(stride)
    return dataclasses.replace(array, shape=tuple(shape), strides=tuple(strides))


def fill(b: Builder, target: Array, function: Callable[..., Variable], *operands: Any) -> Array:
    """Set each element to a function of the operands' elements. They must not overlap the target."""
    operands = tuple(
        _stretched(b, x, target.shape) if isinstance(x, Array) else x for x in operands
    )
    with b.loops(target.shape) as indices:
        numbers = (element(b, x, indices) if isinstance(x, Array) else x for x in operands)
        set_element(b, target, indices, function(*numbers))
    return target


def elementwise(b: Builder, kind: Kind, function: Callable[..., Variable], *operands: Any) -> Array:
    shape = _broadcast_shape(b, [x for x in operands if isinstance(x, Array)])
    return fill(b, allocate(b, kind, shape), function, *operands)


def copied(b: Builder, array: Array, kind: Kind | None = None) -> Array:
    return elementwise(b, kind or array.kind, lambda x: x, array)


def assign(b: Builder, target: Array, source: Any) -> None:
    """`target[...] = source`."""
    if isinstance(source, tuple):
        source = from_items(b, target.kind, source)
    elif isinstance(source, Array) and source.local:
        source = copied(b, source)  # as the two may overlap
    fill(b, target, lambda x: x, source)


def from_items(b: Builder, kind: Kind, items: Sequence[Any]) -> Array:
    """A local array of numbers, or of rows that are tuples or arrays."""
    rows = [from_items(b, kind, x) if isinstance(x, tuple) else x for x in items]
    if not rows or not all(isinstance(x, Variable | Array) for x in rows):
        raise Untranslatable("a list is empty, or holds something else than numbers")
    array = allocate(b, kind, [len(rows), *getattr(rows[0], "shape", ())])
    for index, x in enumerate(rows):
        if isinstance(x, Variable):
            set_element(b, array, [index], x)
            continue
        for own, length in zip(x.shape, array.shape[1:]):
            b.require(b.compare("eq", own, length), ValueError, "incompatible sequence shape")
        fill(b, row(b, array, index), lambda number: number, x)
    return array


def reduced(b: Builder, array: Array, operation: str, kind: Kind, start: Any) -> Variable:
    """The elements combined in order. Without a start, the array must not be empty."""
    result = Variable(kind)
    if start is None:
        b.require(b.compare("gt", size_of(b, array.shape), 0), ValueError, "the array is empty")
    b.assign(result, element(b, array, []) if start is None else constant(kind, start))
    with b.loops(array.shape) as indices:
        b.assign(
            result, b.compute(operation, kind, result, b.cast(kind, element(b, array, indices)))
        )
    return result
