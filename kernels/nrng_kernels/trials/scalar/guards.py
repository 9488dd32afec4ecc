"""Checks of the indices and shapes that Numba's own code would use unchecked, even with `boundscheck`.

A guard is compiled by Numba, and runs just before the operation, on the same operands.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

import numba
import numpy as np

types = numba.types


def flat_index(items: Any, index: Any) -> Any:
    """The index to use in its place, as Numba does not count a negative one from the end."""
    if not -len(items) <= index < len(items):
        raise IndexError("index is out of bounds")
    return np.intp(index) + (len(items) if index < 0 else 0)


def _mask(a: Any, mask: Any, axis: Any) -> None:
    for k in range(mask.ndim):
        if mask.shape[k] != a.shape[axis + k]:
            raise IndexError("a boolean index does not match the shape of the array")


def _take(a: Any, indices: Any, axis: Any) -> None:
    if not -a.ndim <= axis < a.ndim:
        raise ValueError("axis is out of bounds")
    for index in np.asarray(indices).flat:
        if not -a.shape[axis] <= index < a.shape[axis]:
            raise IndexError("index is out of bounds")


def _bincount(x: Any) -> None:
    for index in x:
        if index < 0:
            raise ValueError("bincount: the numbers must not be negative")


def _into(out: Any, operand: Any) -> None:
    for k in range(1, operand.ndim + 1):
        if k > out.ndim or operand.shape[-k] != 1 and operand.shape[-k] != out.shape[-k]:
            raise ValueError("an operand could not be broadcast to the shape of the output")


# A guard, and its arguments. Each is a constant, a variable, or a tuple's variable and a place in that.
Guard = tuple[Callable[..., None], Sequence[Any]]


def of_indexing(array: Any, index: Any, type_of: Callable[[Any], Any]) -> list[Guard]:
    """For `array[index]`, whose masks must have the lengths of the axes that they select from."""
    if not isinstance(type_of(array), types.Array):
        return []
    several = isinstance(type_of(index), types.BaseTuple)
    kinds = list(type_of(index)) if several else [type_of(index)]
    masks = [isinstance(x, types.Array) and x.dtype == types.boolean for x in kinds]
    axes = [x.ndim if is_mask else int(x != types.none) for x, is_mask in zip(kinds, masks)]
    if types.ellipsis in kinds:
        axes[kinds.index(types.ellipsis)] += type_of(array).ndim - sum(axes)
    return [
        (_mask, (array, (index, place) if several else index, sum(axes[:place])))
        for place in range(len(kinds))
        if masks[place]
    ]


def of_operation_in_place(out: Any, operands: Sequence[Any], type_of: Any) -> list[Guard]:
    arrays = [x for x in (out, *operands) if isinstance(type_of(x), types.Array)]
    return [(_into, (out, x)) for x in arrays[1:]] if out in arrays else []


def of_call(function: Any, given: list[Any], keywords: dict[str, Any], type_of: Any) -> list[Guard]:
    """A method is a function of its array, and is known by Numba's key for it."""
    if function in (np.take, np.take_along_axis, (types.Array, "take")):
        operands = dict(zip(("a", "indices", "axis"), given)) | keywords
        if "axis" in operands and isinstance(type_of(operands["axis"]), types.Integer):
            array = operands["arr" if "arr" in operands else "a"]
            return [(_take, (array, operands["indices"], operands["axis"]))]
    if function is np.bincount and given:
        return [(_bincount, given[:1])]
    if function is operator.getitem or function is operator.setitem:
        return of_indexing(given[0], given[1], type_of)
    if isinstance(function, np.ufunc) and len(given) > function.nin:
        return of_operation_in_place(given[function.nin], given[: function.nin], type_of)
    return []
