"""Tuples, lists, ranges and dicts: their items, and their conversion to arrays."""

import dataclasses
import enum
import functools
import types
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...language import i64
from ..graph import NeedsPython, Untranslatable
from . import arrays, rows, scalars
from .builder import (
    UNROLLED,
    Num,
    emit,
    equal,
    fail,
    greatest,
    is_constant,
    least,
    loop,
    now,
    require,
)
from .indexing import checked_index, sliced
from .merging import as_rows, chosen, is_storable
from .paths import split
from .values import (
    Array,
    Generator,
    Indexed,
    Lazy,
    Listed,
    Outside,
    Range,
    Ref,
    Rows,
    Union,
    Zipped,
    constant,
    contents_of,
    described,
    is_a,
    is_array,
    is_number,
    new_list,
    new_ref,
    set_contents,
)

LONGEST_IN_REGISTERS = 8  # items; a longer list goes to memory once an index is not a constant
LONGEST_CHOICE = 64  # items of a tuple, among which an index may choose


def items_of(x: Any) -> tuple[Any, ...] | None:
    """Those of a container whose length is a constant and whose items are not in memory."""
    if isinstance(x, tuple | str):
        return tuple(x)
    if isinstance(x, frozenset) or isinstance(x, Outside) and isinstance(x.thing, enum.EnumMeta):
        return tuple(x if isinstance(x, frozenset) else x.thing)
    if is_a(x, dict):
        return contents_of(x).keys
    return contents_of(x).items if is_a(x, list) and isinstance(contents_of(x), Listed) else None


def is_sequence(x: Any) -> bool:
    return isinstance(x, tuple | str | range | Range | Zipped) or is_a(x, list) or is_array(x)


def length_of(x: Any) -> Any:
    if isinstance(x, Union):
        return split(length_of, x)
    if (items := items_of(x)) is not None:
        return len(items)
    if isinstance(x, range | Range):
        if not any(isinstance(own, Num) for own in (x.start, x.stop, x.step)):
            return len(range(x.start, x.stop, x.step))
        if is_constant(x.step, 1):
            return greatest(x.stop - x.start, 0)
        return emit("range_length", i64, (i64,) * 3, x.start, x.stop, x.step)
    if isinstance(x, Zipped):
        return functools.reduce(least, map(length_of, x.sequences))
    if is_a(x, list):
        return contents_of(x).length
    if isinstance(x, Array | Lazy) and x.shape:
        return x.shape[0]
    raise Untranslatable(f"it takes the length or the items of {described(x)}")


def choice_of(items: Sequence[Any], index: Any) -> Any:
    """`items[index]`, for an index that is within bounds."""
    if not isinstance(index, Num):
        return items[index]
    if len(items) > LONGEST_CHOICE:
        return rows.item_at(as_rows(Listed(tuple(items))), index)
    result = items[0]
    for place, item in enumerate(items[1:], 1):
        result = chosen(equal(index, place), item, result)
    return result


def item_at(x: Any, index: Any) -> Any:
    """Of any sequence, for an index that is within bounds."""
    if isinstance(x, Union):
        return split(lambda own: item_at(own, index), x)
    if (items := items_of(x)) is not None:
        if not items or not isinstance(index, Num) and index >= len(items):
            fail(IndexError, "index is out of bounds")  # on a path that no trial takes
        return choice_of(items, index)
    if isinstance(x, range | Range):
        return x.start + index * x.step
    if isinstance(x, Zipped):
        return tuple(item_at(own, index) for own in x.sequences)
    return arrays.row(x, index) if isinstance(x, Array) else rows.item_at(contents_of(x), index)


def iterator(x: Any) -> Any:
    if isinstance(x, Indexed | Generator):
        return x
    length_of(x)  # which refuses what is no sequence
    return Indexed(x, new_ref(types.CellType, 0))


def rest_of(x: Indexed) -> Any:
    """The sequence of an iterator that has not started. That then counts as used up."""
    if not is_constant(contents_of(x.cell), 0):
        raise Untranslatable("an iterator is used twice")
    set_contents(x.cell, 2**62)
    return x.sequence


def unpacked(x: Any, count: int | None = None) -> tuple[Any, ...]:
    """All items. Without a count, their number must be the same in every trial."""
    if isinstance(x, Indexed):
        x = rest_of(x)
    elif not is_sequence(x) and items_of(x) is None:
        x = now().call(list, x)
    if count is None:
        count = constant(length_of(x), "the number of items to unpack")
        if count > LONGEST_CHOICE and items_of(x) is None:
            raise Untranslatable("it unpacks a long array or list")
    require(equal(length_of(x), count), ValueError, f"expected {count} values to unpack")
    return tuple(item_at(x, index) for index in range(count))


def contents_from(x: Any) -> Listed | Rows:
    """Those of a new list with the items of a sequence."""
    if (items := items_of(x)) is not None:
        return Listed(items)
    return _copied(x, 0, length_of(x), 1)


def _copied(x: Any, start: Any, count: Any, step: int) -> Listed | Rows:
    if not isinstance(count, Num) and count <= LONGEST_IN_REGISTERS:
        return Listed(tuple(item_at(x, start + index * step) for index in range(count)))
    result = None
    b, before = now(), now().current
    for index in loop(count, 0):
        item = item_at(x, start + index * step)
        # The layout is known only now, but its memory is needed before the loop.
        inside, known, b.current, b.known = b.current, b.known, before, {}
        result = rows.resized(as_rows(Listed(()), Listed((item,))), 0)
        result = dataclasses.replace(result, shape=getattr(item, "shape", ()))
        result = rows.resized(result, count)
        b.current, b.known = inside, known
        rows.set_item(result, index, item)
    assert result is not None
    return result


def get(x: Any, index: Any) -> Any:
    """`x[index]`, for a sequence that is no array."""
    if not isinstance(index, slice):
        return item_at(x, checked_index(index, length_of(x)))
    if not is_a(x, list):
        if isinstance(x, Range | range):
            start, count, step = sliced(index, length_of(x))
            first = item_at(x, start)
            return Range(first, first + count * step * x.step, step * x.step)
        return x[constant(index, "a slice of a tuple")]
    start, count, step = sliced(index, length_of(x))
    return new_ref(list, _copied(x, start, count, step))


def _require_no_arrays(contents: Any) -> None:
    if isinstance(contents, Rows) and rows.holds_arrays(contents):
        raise Untranslatable("it rearranges a list of arrays")


def put(x: Any, index: Any, item: Any) -> None:
    """`x[index] = item`, for a list."""
    if isinstance(index, slice):
        return now().call(now().library.assign_to_slice, x, index, item)
    index, contents = checked_index(index, length_of(x)), contents_of(x)
    if isinstance(contents, Listed):
        is_short = len(contents.items) <= LONGEST_IN_REGISTERS
        if not isinstance(index, Num) or is_short or not all(map(is_storable, contents.items)):
            items = (
                chosen(equal(index, place), item, old) for place, old in enumerate(contents.items)
            )
            return set_contents(x, Listed(tuple(items)))
    _require_no_arrays(contents := as_rows(contents, Listed((item,))))
    set_contents(x, contents)
    rows.set_item(contents, index, item)


def append(x: Any, item: Any) -> None:
    if isinstance(contents := contents_of(x), Listed):
        return set_contents(x, Listed((*contents.items, item)))
    set_contents(x, contents)  # which refuses a list from outside
    set_contents(x, rows.appended(as_rows(contents, Listed((item,))), item))


def truncate(x: Any, length: Any) -> None:
    if isinstance(contents := contents_of(x), Listed) and not isinstance(length, Num):
        return set_contents(x, Listed(contents.items[:length]))
    _require_no_arrays(contents := as_rows(contents))
    set_contents(x, dataclasses.replace(contents, length=length))


def repeated(x: Any, count: Any) -> Any:
    """`x * count`."""
    items, count = items_of(x), greatest(scalars.as_index(count), 0)
    if not is_a(x, list):
        return x * constant(count, "the repeats of a tuple")
    is_short = (
        not isinstance(count, Num)
        and items is not None
        and count * len(items) <= LONGEST_IN_REGISTERS
    )
    if items is not None and (is_short or not items or not all(map(is_storable, items))):
        return new_list(items * constant(count, "the repeats of a list of lists or objects"))
    source = as_rows(contents_of(x))
    result = rows.resized(rows.empty(source.item, source.shape), count * source.length)
    for turn in loop(count, 0):
        for index in loop(source.length):
            rows.set_item(result, turn * source.length + index, rows.item_at(source, index))
    return new_ref(list, result)


def _stacked(items: Sequence[Any], dtype: Any) -> Any:
    if not items:
        return arrays.allocate(scalars.FLOAT if dtype is None else dtype, (0,))
    own = [as_operand(x, dtype) for x in items]
    if dtype is None:
        dtype = scalars.supported(np.result_type(*(arrays.type_of(x)[0] for x in own)))
    if not any(map(is_array, own)):
        for x in own:
            scalars.require_fit(x, dtype)
        numbers = [scalars.converted(x, dtype) for x in own]
        if len(numbers) <= UNROLLED:
            return arrays.computed(dtype, (len(numbers),), lambda at: choice_of(numbers, at[0]))
    elif len({len(getattr(x, "shape", ())) for x in own}) > 1:
        raise Untranslatable("an array is made of items with different axes")
    result = arrays.allocate(dtype, (len(own), *getattr(own[0], "shape", ())))
    for index, x in enumerate(own):
        if len(result.shape) == 1:
            arrays.set_element(result, [index], arrays.lazy(x).start()(()))
            continue
        for length, usual in zip(x.shape, result.shape[1:]):
            require(equal(length, usual), ValueError, "the items of an array must have one shape")
        arrays.fill(arrays.row(result, index), arrays.lazy(x))
    return result


def _of_rows(contents: Rows) -> Any:
    if rows.holds_arrays(contents):
        if contents.shape:  # or NumPy's result would have one axis
            require(contents.length > 0, NeedsPython, "an array is made of an empty list of arrays")
        shape = (contents.length, *contents.shape)
        return arrays.computed(
            contents.item, shape, lambda at: arrays.element(rows.item_at(contents, at[0]), at[1:])
        )
    template = contents.item.template
    members = template if isinstance(template, tuple) else (template,)
    if not all(map(is_number, members)):
        raise Untranslatable("an array is made of something else than numbers")
    own = scalars.supported(np.result_type(*(scalars.type_of(x)[0] for x in members)))
    if not isinstance(template, tuple):
        return arrays.computed(
            own,
            (contents.length,),
            lambda at: scalars.converted(rows.item_at(contents, at[0]), own),
        )

    def read(at: tuple[Any, ...]) -> Any:
        return choice_of([scalars.converted(x, own) for x in rows.item_at(contents, at[0])], at[1])

    require(contents.length > 0, NeedsPython, "an array is made of an empty list of tuples")
    return arrays.computed(own, (contents.length, len(template)), read)


def as_operand(x: Any, dtype: Any = None) -> Any:
    """A number or an array, as NumPy makes of an argument. The dtype is a wish, for a new array."""
    if is_number(x) or is_array(x):
        return x
    if isinstance(x, Range | range):
        return arrays.computed(
            scalars.INT, (length_of(x),), lambda at: scalars.flavoured(item_at(x, at[0]), False)
        )
    if is_a(x, list) and isinstance(contents_of(x), Rows):
        return _of_rows(contents_of(x))
    if isinstance(x, tuple) or is_a(x, list):
        return _stacked(items_of(x) or (), dtype)
    if isinstance(x, Ref) and not is_a(x, dict):
        return as_operand(now().call(now().attribute(x, "__array__")), dtype)
    raise Untranslatable(f"it uses {described(x)} as a number or an array")


def as_array(x: Any) -> Array:
    """One in memory."""
    x = arrays.forced(as_operand(x))
    return x if isinstance(x, Array) else arrays.copied(x)
