"""Arrays in a graph: their memory, their elements, and expressions that are computed in one loop."""

import dataclasses
import functools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...language import Kind, f64, i64, kind_of
from ..graph import Untranslatable, Variable
from . import scalars
from .builder import (
    Accumulator,
    Num,
    append,
    as_variable,
    emit,
    equal,
    is_constant,
    is_same,
    least,
    loops,
    now,
    require,
    select,
    where,
)
from .scalars import COMPLEX, Type
from .values import Array, Complex, Lazy, Masked, Origin, Partial, Reader, is_array

LARGEST_AXIS = 2**31  # of a local array, so that its size cannot wrap around
LARGEST_FIXED = (
    512  # numbers; a local array of a constant size up to this has room of just that size
)
Shape = tuple[Any, ...]


def width_of(dtype: np.dtype[Any]) -> int:
    """The numbers in an element."""
    return 2 if dtype == COMPLEX else 1


def size_of(shape: Shape) -> Any:
    return math.prod(shape)


def strides_for(dtype: np.dtype[Any], shape: Shape) -> Shape:
    return tuple(size_of(shape[axis + 1 :]) * width_of(dtype) for axis in range(len(shape)))


def is_contiguous(x: Array) -> bool:
    """Whether that is certain."""
    rows = zip(x.shape, x.strides, strides_for(x.dtype, x.shape))
    return all(is_constant(length, 1) or is_same(own, usual) for length, own, usual in rows)


def checked_shape(shape: Sequence[Any]) -> Shape:
    lengths = tuple(map(scalars.as_index, shape))
    for length in lengths:
        require(length >= 0, ValueError, "negative dimensions are not allowed")
    return lengths


def reserve(size: Any) -> None:
    """Make sure that the slots of the workspace have room for so many numbers."""
    if (
        key := ("reserve", as_variable(i64, size) if isinstance(size, Num) else size)
    ) not in now().known:
        now().known[key] = key
        append("reserve", [as_variable(i64, size)])


def place(size: Any, may_grow: bool = False) -> Num:
    """The root of new memory in the workspace."""
    is_fixed = not may_grow and not isinstance(size, Num) and size <= LARGEST_FIXED
    if not is_fixed:
        reserve(size)
    append("place", [], [root := Variable(i64)], size if is_fixed else None)
    return Num(root)


def allocate(dtype: np.dtype[Any], shape: Shape) -> Array:
    """A local array whose elements are yet to be set."""
    size = shape[0] if shape else 1
    for length in (*shape[1:], *[2] * (dtype == COMPLEX)):
        size = least(size, LARGEST_AXIS) * least(length, LARGEST_AXIS)
    return Array(dtype, True, place(size), 0, shape, strides_for(dtype, shape), Origin())


def offset_of(x: Array, indices: Sequence[Any]) -> Any:
    return sum((index * stride for index, stride in zip(indices, x.strides)), x.offset)


def load(kind: Kind, is_local: bool, root: Any, offset: Any) -> Num:
    return emit("load" if is_local else "read", kind, (i64, i64), root, offset, is_python=False)


def store(root: Any, offset: Any, x: Variable) -> None:
    append("store", [as_variable(i64, root), as_variable(i64, offset), x])


def element(x: Array, indices: Sequence[Any]) -> Any:
    """The indices must be within bounds."""
    offset = offset_of(x, indices)
    if x.dtype == COMPLEX:
        return Complex(*(load(f64, x.is_local, x.root, offset + part) for part in (0, 1)))
    return load(kind_of(x.dtype), x.is_local, x.root, offset)


def set_element(x: Array, indices: Sequence[Any], number: Any) -> None:
    scalars.require_fit(number, x.dtype)
    offset, number = offset_of(x, indices), scalars.converted(number, x.dtype)
    if x.dtype == COMPLEX:
        for part, own in enumerate((number.real, number.imag)):
            store(x.root, offset + part, as_variable(f64, own))
    else:
        store(x.root, offset, as_variable(kind_of(x.dtype), number))


def row(x: Array, index: Any) -> Any:
    """`x[index]`, for an index that is within bounds."""
    if len(x.shape) == 1:
        return element(x, [index])
    return dataclasses.replace(
        x, offset=offset_of(x, [index]), shape=x.shape[1:], strides=x.strides[1:]
    )


def computed(dtype: np.dtype[Any], shape: Shape, reader: Reader) -> Lazy:
    """For a function of the indices alone."""
    return Lazy(dtype, shape, lambda: reader)


def _reader_of(x: Array) -> Reader:
    return functools.partial(element, x)


def lazy(x: Any) -> Lazy:
    """Any array or number."""
    x = forced(x) if isinstance(x, Masked) else x
    if isinstance(x, Array):
        return Lazy(x.dtype, x.shape, functools.partial(_reader_of, x), ((x, True),))
    if isinstance(x, Lazy):
        return x
    return computed(scalars.type_of(x)[0], (), lambda _: scalars.flavoured(x, False))


def fill(target: Array, source: Lazy) -> Array:
    """They have one shape, and do not overlap."""
    read = source.start()
    for indices in loops(target.shape):
        set_element(target, indices, read(indices))
    return target


def copied(x: Any, dtype: np.dtype[Any] | None = None) -> Array:
    source = lazy(x)
    return fill(allocate(source.dtype if dtype is None else dtype, source.shape), source)


def _compressed(x: Masked) -> Array:
    result, count = allocate(x.items.dtype, (size_of(x.items.shape),)), Accumulator(i64, 0)
    read, is_kept = x.items.start(), x.mask.start()
    for indices in loops(x.items.shape):
        item, flag = read(indices), is_kept(indices)
        for _ in where(flag):
            set_element(result, [at := count.get()], item)
            count.set(at + 1)
    return dataclasses.replace(result, shape=(scalars.as_index(count.get()),))


def forced(x: Any) -> Any:
    """The value in a form that outlasts its expression."""
    if isinstance(x, Partial) and any(isinstance(own, Lazy | Masked) for own in x.args):
        return dataclasses.replace(x, args=tuple(map(forced, x.args)))
    return copied(x) if isinstance(x, Lazy) else _compressed(x) if isinstance(x, Masked) else x


def type_of(x: Any) -> Type:
    """Of a number, or of an array's elements."""
    if isinstance(x, Masked):
        return x.items.dtype, False
    return (x.dtype, False) if is_array(x) else scalars.type_of(x)


def broadcast_shape(shapes: Sequence[Shape]) -> Shape:
    """Whether they fit is checked when they are stretched."""
    result = []
    for axis in range(-max(map(len, shapes), default=0), 0):
        lengths = [x[axis] for x in shapes if len(x) >= -axis and not is_constant(x[axis], 1)]
        length = next((x for x in lengths if not isinstance(x, Num)), lengths[0] if lengths else 1)
        for other in lengths if isinstance(length, Num) else ():
            length = length if is_same(length, other) else select(equal(length, 1), other, length)
        result.append(length)
    return tuple(result)


def has_shape(x: Any, shape: Shape) -> bool:
    """Whether that is certain."""
    return len(x.shape) == len(shape) and all(map(is_same, x.shape, shape))


def steps_for(own: Shape, shape: Shape) -> list[Any]:
    """For each axis, 1 if it has the shape's length, and 0 if its one element is repeated."""
    if len(own) > len(shape):
        raise Untranslatable("an array is broadcast to fewer axes than it has")
    steps = []
    for length, wanted in zip(own, shape[len(shape) - len(own) :]):
        is_repeated = not is_same(length, wanted) and equal(length, 1)
        require(
            is_repeated | equal(length, wanted),
            ValueError,
            "operands could not be broadcast together",
        )
        steps.append(select(is_repeated, 0, 1))
    return steps


def stretched(x: Any, shape: Shape) -> Lazy:
    """An array, broadcast to a shape."""
    if has_shape(source := lazy(x), shape):
        return source
    if (
        source.is_serial
        or len(source.shape) < len(shape)
        and source.reads
        and not source.is_an_array
    ):
        source = lazy(copied(source))  # rather than compute each element many times
    steps = steps_for(source.shape, shape)

    def start() -> Reader:
        read = source.start()
        return lambda at: read(
            tuple(i * step for i, step in zip(at[len(at) - len(steps) :], steps))
        )

    return Lazy(source.dtype, shape, start, tuple((array, False) for array, _ in source.reads))


def elementwise(
    dtype: np.dtype[Any], function: Callable[..., Any], *operands: Any, shape: Shape | None = None
) -> Lazy:
    """A function of numbers, for each element of the broadcast operands."""
    operands = tuple(forced(x) if isinstance(x, Masked) else x for x in operands)
    if shape is None:
        shape = broadcast_shape([x.shape for x in operands if is_array(x)])
    sources = {place: stretched(x, shape) for place, x in enumerate(operands) if is_array(x)}

    def start() -> Reader:
        readers = {place: x.start() for place, x in sources.items()}

        def read(indices: Shape) -> Any:
            own = (readers[j](indices) if j in readers else x for j, x in enumerate(operands))
            return scalars.converted(function(*own), dtype)

        return read

    own = sources.values()
    reads = tuple(read for x in own for read in x.reads)
    return Lazy(
        dtype, shape, start, reads, any(x.is_serial for x in own), any(x.draws for x in own)
    )


def is_same_view(a: Array, b: Array) -> bool:
    pairs = zip((a.root, a.offset, *a.strides), (b.root, b.offset, *b.strides))
    return has_shape(a, b.shape) and all(is_same(*pair) for pair in pairs)


def apart_from(target: Array, source: Lazy, is_aligned: bool = True) -> Lazy:
    """A source that the writes to the target cannot change. Aligned ones are written at their own indices."""
    target.origin.mark(is_written=True)
    shared = (
        (x, is_straight) for x, is_straight in source.reads if x.origin.root is target.origin.root
    )
    if all(is_aligned and is_straight and is_same_view(x, target) for x, is_straight in shared):
        return source
    return lazy(copied(source))


def assign(target: Array, source: Any) -> None:
    """`target[...] = source`, for an array or a number."""
    if isinstance(source, Array) and is_same_view(source, target):
        return
    if not is_array(source):
        scalars.require_fit(source, target.dtype)
    source = elementwise(target.dtype, lambda x: x, source, shape=target.shape)
    fill(target, apart_from(target, source))
