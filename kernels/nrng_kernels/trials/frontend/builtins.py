"""Python's and NumPy's functions and operators, applied to structures."""

import dataclasses
import functools
import operator
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.core.inline_closurecall import length_of_iterator
from numba.np.unsafe.ndarray import empty_inferred

from ...language import Kind, boolean, f64, i64
from ..graph import Untranslatable, Variable
from . import arrays, calls
from .builder import Builder, constant, variable
from .structures import Array, Growing, Known, Range, Slice, Walk, paired, rebuilt

types = numba.types
NONE = Known(None)
# What a new array holds. np.empty's is 0 too, so that no trial can see what another left.
_FILLS = {np.zeros: 0, np.empty: 0, np.ones: 1, np.zeros_like: 0, np.empty_like: 0, np.ones_like: 1}
_REDUCTIONS = {
    name: how
    for names, how in [
        (("sum", np.sum), ("add", 0)),
        (("prod", np.prod), ("mul", 1)),
        (("min", np.min, np.amin), ("minimum", None)),
        (("max", np.max, np.amax), ("maximum", None)),
        ((min,), ("min", None)),
        ((max,), ("max", None)),
        (("any", np.any, any), ("or_", False)),
        (("all", np.all, all), ("and_", True)),
    ]
    for name in names
}


def element_kind(array_type: Any) -> Kind:
    """Of an array, or of a list or tuple, however nested."""
    while hasattr(array_type, "dtype"):
        array_type = array_type.dtype
    if (kind := calls.kind_for(array_type)) is None:
        raise Untranslatable(f"an array or a list holds {array_type}")
    return kind


def choose(b: Builder, items: tuple[Any, ...], index: Variable) -> Any:
    """`items[index]`, for an index that is within bounds."""
    if index.constant is not None:
        return items[index.constant]
    chosen = items[0]
    for place, item in enumerate(items[1:], 1):
        here, others = b.compare("eq", index, place), [x for _, x in paired(chosen, item)]
        if any(
            isinstance(x, Array) and x.local
            for x in (item, *(item if isinstance(item, tuple) else ()))
        ):
            raise Untranslatable("a tuple of local arrays is indexed by a variable")
        chosen = rebuilt(chosen, lambda x: b.compute("select", x.kind, here, others.pop(0), x))  # noqa: B023
    return chosen


class Builtins:
    """`apply` finds the method for a function. Each gets the result's Numba type and the arguments."""

    def __init__(self, b: Builder) -> None:
        self._b = b
        self._methods: dict[Any, Callable[..., Any]] = {
            len: self._len,
            tuple: lambda result, x: x if isinstance(x, tuple) else None,
            range: self._range,
            numba.prange: self._range,
            slice: self._slice,
            enumerate: self._enumerate,
            zip: self._zip,
            length_of_iterator: lambda result, walk: self.walk(walk).length,
            operator.getitem: self._getitem,
            operator.setitem: self._setitem,
            operator.contains: self._contains,
            operator.is_: self._is,
            operator.is_not: lambda *given: constant(boolean, not self._is(*given).constant),
            np.array: self._array,
            np.asarray: self._asarray,
            np.arange: self._arange,
            np.where: self._where,
            np.full: lambda result, shape, fill_value, dtype=None: self._full(
                result, shape, fill_value
            ),
            empty_inferred: lambda result, shape: self._full(result, shape, variable(0)),
            np.copy: self._array,
            "copy": self._array,
            "astype": self._array,
            "fill": lambda result, array, x: self._setitem(result, array, (), x),
        }
        for function, number in _FILLS.items():
            self._methods[function] = functools.partial(self._filled, variable(number))

    def apply(
        self,
        function: Any,
        result: Any,
        given: list[Any],
        keywords: dict[str, Any],
        raises_on_zero: bool = False,
    ) -> Any:
        """None if there is no way. `function` is the name for a method, whose owner is given first."""
        if function in self._methods:
            if keywords.keys() - {"dtype", "shape", "fill_value", "start"}:
                return None
            return self._methods[function](result, *given, **keywords)
        if keywords or not given:
            return None
        if function in _REDUCTIONS and len(given) == 1 and isinstance(given[0], Array):
            kind = calls.kind_for(result)
            return kind and arrays.reduced(
                self._b, given[0], _REDUCTIONS[function][0], kind, _REDUCTIONS[function][1]
            )
        if function in (min, max):
            items = given[0] if len(given) == 1 else given
            return functools.reduce(lambda *two: self._on_numbers(function, result, two), items)
        if all(isinstance(x, Known) for x in given) and function in (
            operator.eq,
            operator.ne,
            bool,
        ):
            return constant(boolean, function(*(x.value for x in given)))
        if all(isinstance(x, tuple) for x in given):
            return self._on_tuples(function, *given)
        if any(isinstance(x, Array) and x.shape for x in given):
            return self._on_arrays(function, result, given)
        numbers = [arrays.element(self._b, x, []) if isinstance(x, Array) else x for x in given]
        if raises_on_zero and function in calls.DIVISIONS and isinstance(numbers[1], Variable):
            self._b.compute("nonzero", numbers[1].kind, numbers[1])
        return self._on_numbers(function, result, numbers)

    def _on_numbers(self, function: Any, result: Any, given: Any) -> Any:
        kinds = calls.result_kinds(result)
        if not kinds or not all(isinstance(x, Variable) for x in given):
            return None
        if (call := calls.resolve(function, [x.kind for x in given], kinds[0])) is None:
            return None
        inputs, outputs = list(map(self._b.cast, call.kinds, given)), list(map(Variable, kinds))
        if call.operation == "same":
            return inputs[0]
        if call.operation == "neg" and inputs[0].constant is not None and kinds[0] in (i64, f64):
            return constant(kinds[0], -inputs[0].constant)
        self._b.append(call.operation, inputs, outputs)
        return tuple(outputs) if isinstance(result, types.BaseTuple) else outputs[0]

    def _on_tuples(self, function: Any, *given: tuple[Any, ...]) -> Any:
        if function is operator.add:
            return given[0] + given[1]
        if function not in (operator.eq, operator.ne) or len(given[0]) != len(given[1]):
            return None
        equal = constant(boolean, True)
        for pair in zip(*given):
            if (alike := self.apply(operator.eq, types.boolean, list(pair), {})) is None:
                return None
            equal = self._b.compute("and_", boolean, equal, alike)
        return equal if function is operator.eq else self._b.compute("not", boolean, equal)

    def _on_arrays(self, function: Any, result: Any, given: list[Any]) -> Any:
        """Only in 64 bits, and without integer division, where NumPy's rules are those of numbers."""
        if not isinstance(result, types.Array) or not all(
            isinstance(x, Array | Variable) for x in given
        ):
            return None
        kind, kinds = element_kind(result), [x.kind for x in given]
        call = (
            calls.resolve(function, kinds, kind)
            if len(given) == getattr(function, "nin", len(given))
            else None
        )
        if (
            call is None
            or {kind, *kinds} - {f64, i64, boolean}
            or kind == i64
            and function in calls.DIVISIONS
        ):
            return None
        return arrays.elementwise(
            self._b, kind, lambda *x: self._on_numbers(function, result.dtype, x), *given
        )

    def walk(self, x: Any) -> Walk:
        """An iterator over anything that has one."""
        if isinstance(x, Walk):
            return x
        x = x.array if isinstance(x, Growing) else x  # a loop over a list also sees what it appends
        b, index = self._b, Variable(i64)
        b.assign(index, 0)
        if isinstance(x, Range):
            return Walk(index, self._len(None, x), lambda at: b.plus(x.start, b.times(at, x.step)))
        if isinstance(x, Array):
            return Walk(index, x.shape[0], lambda at: arrays.row(b, x, at))
        if isinstance(x, tuple) and x:
            return Walk(index, variable(len(x)), lambda at: choose(b, x, at))
        raise Untranslatable("it loops over something else than a range, an array or a tuple")

    def _fresh_walk(self, x: Any) -> Walk:
        """An iterator that is passed on must be advanced by nothing else."""
        walk = self.walk(x)
        if any(walk.index in step.inputs for block in self._b.blocks for step in block.steps):
            raise Untranslatable("an iterator is used twice")
        return walk

    def _enumerate(self, result: Any, x: Any, start: Any = 0) -> Walk:
        b, inner = self._b, self._fresh_walk(x)
        first = b.cast(i64, start)
        return Walk(inner.index, inner.length, lambda at: (b.plus(first, at), inner.item(at)))

    def _zip(self, result: Any, *given: Any) -> Walk:
        if any(isinstance(x, Growing) for x in given):
            raise Untranslatable("it zips a list that may grow")
        walks = list(map(self._fresh_walk, given))
        length = functools.reduce(
            functools.partial(self._b.compute, "min", i64), (w.length for w in walks)
        )
        return Walk(walks[0].index, length, lambda at: tuple(walk.item(at) for walk in walks))

    def _len(self, result: Any, x: Any) -> Any:
        if isinstance(x, Range):
            if x.step.constant != 1:
                return self._b.compute("range_length", i64, x.start, x.stop, x.step)
            if x.start.constant == 0 and x.stop.constant is not None:
                return variable(max(x.stop.constant, 0))
            return self._b.compute("max", i64, self._b.compute("sub", i64, x.stop, x.start), 0)
        return (
            variable(len(x))
            if isinstance(x, tuple)
            else x.shape[0]
            if isinstance(x, Array)
            else None
        )

    def _range(self, result: Any, *given: Variable) -> Range:
        bounds = [self._b.cast(i64, x) for x in ((0, *given) if len(given) == 1 else given)]
        return Range(*[*bounds, variable(1)][:3])

    def _slice(self, result: Any, *given: Any) -> Slice:
        return Slice(*[*((NONE, *given) if len(given) == 1 else given), NONE][:3])

    def _is(self, result: Any, a: Any, b: Any) -> Variable:
        if not (a == NONE or b == NONE):
            raise Untranslatable("`is` compares with something else than None")
        return constant(boolean, a == b)

    def _contains(self, result: Any, items: Any, x: Any) -> Any:
        if not isinstance(items, tuple):
            return None
        found = [self.apply(operator.eq, types.boolean, [item, x], {}) for item in items]
        either = functools.partial(self._b.compute, "or_", boolean)
        return None if None in found else functools.reduce(either, found, constant(boolean, False))

    def _getitem(self, result: Any, owner: Any, index: Any) -> Any:
        b = self._b
        if isinstance(owner, Array):
            part = arrays.view(b, owner, index)
            if isinstance(result, types.List):
                return arrays.copied(b, part)
            return part if isinstance(result, types.Array) else arrays.element(b, part, [])
        if not isinstance(owner, tuple):
            return None
        if isinstance(index, Slice):
            ends = (
                None if x == NONE else x.constant for x in (index.start, index.stop, index.step)
            )
            return owner[slice(*ends)]  # Numba has made sure that they are constants
        if index.constant is not None and -len(owner) <= index.constant < len(owner):
            return owner[index.constant]
        return choose(b, owner, arrays.checked_index(b, index, len(owner)))

    def _setitem(self, result: Any, owner: Any, index: Any, x: Any) -> Any:
        if not isinstance(owner, Array):
            return None
        arrays.assign(self._b, arrays.view(self._b, owner, index), x)
        return NONE

    def _full(self, result: Any, shape: Any, number: Variable) -> Array:
        shape = (
            shape.shape
            if isinstance(shape, Array)
            else shape
            if isinstance(shape, tuple)
            else [shape]
        )
        array = arrays.allocate(self._b, element_kind(result), shape)
        return arrays.fill(self._b, array, lambda: number)

    def _filled(self, number: Variable, result: Any, shape: Any, dtype: Any = None) -> Array:
        return self._full(result, shape, number)

    def _array(self, result: Any, x: Any, dtype: Any = None) -> Any:
        if isinstance(x, tuple):
            return arrays.from_items(self._b, element_kind(result), x)
        return arrays.copied(self._b, x, element_kind(result)) if isinstance(x, Array) else None

    def _asarray(self, result: Any, x: Any, dtype: Any = None) -> Any:
        """A list would be copied and an array not, and a structure does not tell which it is."""
        return self._array(result, x) if isinstance(x, tuple) else None

    def _arange(self, result: Any, *given: Any, dtype: Any = None) -> Any:
        if not all(isinstance(x, Variable) and not x.kind.is_float for x in given):
            return None
        walk = self.walk(self._range(None, *given))
        array = arrays.allocate(self._b, element_kind(result), [walk.length])
        with self._b.loop(walk.length) as index:
            arrays.set_element(self._b, array, [index], walk.item(index))
        return array

    def _where(self, result: Any, *given: Any) -> Any:
        if len(given) != 3 or not all(isinstance(x, Array | Variable) for x in given):
            return None
        b, kind = self._b, element_kind(result)

        def select(flag: Variable, yes: Variable, no: Variable) -> Variable:
            return b.compute(
                "select", kind, b.cast(boolean, flag), b.cast(kind, yes), b.cast(kind, no)
            )

        if result.ndim:
            return arrays.elementwise(b, kind, select, *given)
        return arrays.fill(b, arrays.allocate(b, kind, []), select, *given)

    def attribute(self, owner: Array, name: str) -> Any:
        """Of an array. None for a method."""
        if name == "T":
            return dataclasses.replace(owner, shape=owner.shape[::-1], strides=owner.strides[::-1])
        if name == "size":
            return arrays.size_of(self._b, owner.shape)
        return {
            "shape": owner.shape,
            "ndim": variable(len(owner.shape)),
            "dtype": Known(owner.kind.dtype),
        }.get(name)
