"""Sums, extremes and cumulative functions. Elements are combined in order, as a plain loop would."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from ...language import f64, i64, kind_of
from ..frontend import arrays, complex_numbers, scalars
from ..frontend.arrays import Shape
from ..frontend.builder import Accumulator, loops, negation, now, require, select
from ..frontend.merging import chosen
from ..frontend.scalars import BOOL, COMPLEX, FLOAT, INT, converted
from ..frontend.sequences import as_operand
from ..frontend.values import Complex, Intrinsic, Lazy, Masked, Partial, Reader, constant
from .creation import dtype_or
from .registry import fusing, implements
from .shapes import axes_of, axis_of

EMPTY = "zero-size array to a reduction that has no identity"


class _Running:
    """The result of a ufunc on the elements so far."""

    def __init__(self, ufunc: np.ufunc, dtype: np.dtype[Any], initial: Any = None) -> None:
        self._ufunc, self._dtype = ufunc, dtype
        start = converted(_identity(ufunc, dtype) if initial is None else initial, dtype)
        self._parts = [
            Accumulator(f64 if dtype == COMPLEX else kind_of(dtype), x) for x in self._split(start)
        ]

    def _split(self, x: Any) -> list[Any]:
        return [x.real, x.imag] if self._dtype == COMPLEX else [x]

    def result(self) -> Any:
        parts = [part.get() for part in self._parts]
        return Complex(*parts) if self._dtype == COMPLEX else parts[0]

    def add(self, x: Any, is_kept: Any = True) -> Any:
        before = self.result()
        total = chosen(
            is_kept, complex_numbers.apply(self._ufunc, before, converted(x, self._dtype)), before
        )
        for part, own in zip(self._parts, self._split(total)):
            part.set(own)
        return total


def _identity(ufunc: np.ufunc, dtype: np.dtype[Any]) -> Any:
    if ufunc.identity is not None:
        return ufunc.identity
    if ufunc in (np.fmin, np.fmax) and dtype.kind == "f":
        return np.nan
    is_least = ufunc in (np.minimum, np.fmin)
    if dtype.kind in "iu":
        return np.iinfo(dtype).max if is_least else np.iinfo(dtype).min
    return is_least if dtype == BOOL else np.inf if is_least else -np.inf


def _dtype_for(ufunc: np.ufunc, own: np.dtype[Any], given: Any) -> np.dtype[Any]:
    if ufunc in scalars.LOGICAL:
        return BOOL
    if ufunc in (np.add, np.multiply) and own.kind in "biu":
        own = np.dtype(np.uint64) if own.kind == "u" else INT
    return dtype_or(given, own)


Elements = Any  # an iterator of each element with a flag for whether it counts; it appends loops
Combine = Callable[
    [Elements, Any], Any
]  # from those and their number, if that is known, to the result


def _elements(read: Reader, shape: Shape, indices: Callable[[Shape], Shape]) -> Elements:
    return ((read(indices(at)), True) for at in loops(shape))


def reduced(a: Any, axis: Any, keepdims: Any, dtype: np.dtype[Any], combine: Combine) -> Any:
    if isinstance(a, Masked) and axis is None and not constant(keepdims):
        read, is_kept = a.items.start(), a.mask.start()
        return converted(
            combine(((read(at), is_kept(at)) for at in loops(a.items.shape)), None), dtype
        )
    x = arrays.lazy(a)
    axes = sorted(axes_of(axis, len(x.shape))) if x.shape else []
    others = [j for j in range(len(x.shape)) if j not in axes]
    if x.is_serial and others + axes != sorted(others + axes):
        x = arrays.lazy(arrays.copied(x))
    inner = tuple(x.shape[j] for j in axes)

    def start() -> Reader:
        read = x.start()

        def result(outer: Shape) -> Any:
            def indices(at: Shape) -> Shape:
                return tuple(
                    index
                    for _, index in sorted(zip(others + axes, outer + at), key=lambda pair: pair[0])
                )

            return converted(combine(_elements(read, inner, indices), arrays.size_of(inner)), dtype)

        return result

    if not others and not constant(keepdims):
        return start()(())
    shape = tuple(x.shape[j] for j in others)
    result = arrays.copied(Lazy(dtype, shape, start))
    if constant(keepdims):
        shape = tuple(1 if j in axes else length for j, length in enumerate(x.shape))
    return dataclasses.replace(result, shape=shape, strides=arrays.strides_for(dtype, shape))


class _Counted:
    """Passes elements on, and counts those that are kept, unless their number is known."""

    def __init__(self, elements: Elements, count: Any) -> None:
        self._elements, self._count = elements, count
        self._so_far = Accumulator(i64, 0) if count is None else None

    def __iter__(self) -> Any:
        for x, is_kept in self._elements:
            if self._so_far:
                self._so_far.set(self._so_far.get() + converted(is_kept, INT))
            yield x, is_kept

    @property
    def count(self) -> Any:
        return self._so_far.get() if self._so_far else self._count


def reduce(
    ufunc: np.ufunc,
    a: Any,
    axis: Any = None,
    dtype: Any = None,
    *,
    keepdims: Any = False,
    initial: Any = None,
) -> Any:
    own = _dtype_for(ufunc, arrays.type_of(a := as_operand(a))[0], dtype)
    if initial is not None:
        scalars.require_fit(initial, own)

    def combine(elements: Elements, count: Any) -> Any:
        total, counted = _Running(ufunc, own, initial), _Counted(elements, count)
        for x, is_kept in counted:
            total.add(x, is_kept)
        if ufunc.identity is None and initial is None:
            require(counted.count > 0, ValueError, EMPTY)
        return total.result()

    return reduced(a, axis, keepdims, own, combine)


def _reduction(ufunc: np.ufunc) -> Intrinsic:
    def apply(
        a: Any, axis: Any = None, dtype: Any = None, *, keepdims: Any = False, initial: Any = None
    ) -> Any:
        return reduce(ufunc, a, axis, dtype, keepdims=keepdims, initial=initial)

    return fusing(apply)


for _name, _ufunc in {
    "sum": np.add, "prod": np.multiply, "min": np.minimum, "max": np.maximum, "any": np.logical_or,
    "all": np.logical_and,
}.items():  # fmt: skip
    implements(getattr(np, _name), f"array.{_name}", f"number.{_name}")(_reduction(_ufunc))
implements(np.amin)(_reduction(np.minimum))
implements(np.amax)(_reduction(np.maximum))
implements(np.nanmin)(_reduction(np.fmin))
implements(np.nanmax)(_reduction(np.fmax))


@implements(np.mean, "array.mean", "number.mean")
@fusing
def _mean(a: Any, axis: Any = None, dtype: Any = None, *, keepdims: Any = False) -> Any:
    own = arrays.type_of(a := as_operand(a))[0]
    own = dtype_or(dtype, own if own.kind in "fc" else FLOAT)

    def combine(elements: Elements, count: Any) -> Any:
        total, counted = _Running(np.add, own), _Counted(elements, count)
        for x, is_kept in counted:
            total.add(x, is_kept)
        return complex_numbers.apply(np.divide, total.result(), converted(counted.count, FLOAT))

    return reduced(a, axis, keepdims, own, combine)


@implements(np.count_nonzero)
@fusing
def _count_nonzero(a: Any, axis: Any = None, *, keepdims: Any = False) -> Any:
    return reduce(
        np.add, arrays.elementwise(BOOL, scalars.truth, as_operand(a)), axis, keepdims=keepdims
    )


def _place_of_extreme(ufunc: np.ufunc, is_no_better: np.ufunc) -> Intrinsic:
    """The first extreme element's, or the first NaN's."""

    def apply(a: Any, axis: Any = None, *, keepdims: Any = False) -> Any:
        x = arrays.lazy(as_operand(a))

        def combine(elements: Elements, count: Any) -> Any:
            require(count > 0, ValueError, "attempt to get argmin or argmax of an empty sequence")
            best, place, index = _Running(ufunc, x.dtype), Accumulator(i64, 0), Accumulator(i64, 0)
            for own, _ in elements:
                before = best.result()
                is_new = negation(scalars.apply(is_no_better, own, before)) & scalars.apply(
                    np.equal, before, before
                )
                place.set(select(is_new, index.get(), place.get()))
                best.add(own)
                index.set(index.get() + 1)
            return place.get()

        return reduced(x, axis, keepdims, INT, combine)

    return fusing(apply)


implements(np.argmin, "array.argmin")(_place_of_extreme(np.minimum, np.greater_equal))
implements(np.argmax, "array.argmax")(_place_of_extreme(np.maximum, np.less_equal))


def accumulate(ufunc: np.ufunc, a: Any, axis: Any = None, dtype: Any = None) -> Any:
    x = arrays.lazy(as_operand(a))
    own = _dtype_for(ufunc, x.dtype, dtype)

    def start() -> Reader:
        read, total = x.start(), _Running(ufunc, own)
        return lambda at: total.add(read(at))

    if axis is None or len(x.shape) == 1 and axis_of(axis, 1) == 0:
        result = dataclasses.replace(
            x, dtype=own, start=start, is_serial=True, reads=tuple((y, False) for y, _ in x.reads)
        )
        return result if len(x.shape) == 1 else now().call(np.ravel, result)
    if (axis := axis_of(axis, len(x.shape))) < len(x.shape) - 1 and x.is_serial:
        x = arrays.lazy(arrays.copied(x))
    target, read = arrays.allocate(own, x.shape), x.start()
    for outer in loops(x.shape[:axis] + x.shape[axis + 1 :]):
        total = _Running(ufunc, own)
        for inner in loops(x.shape[axis : axis + 1]):
            indices = outer[:axis] + inner + outer[axis:]
            arrays.set_element(target, indices, total.add(read(indices)))
    return target


implements(np.cumsum, "array.cumsum")(
    fusing(lambda a, axis=None, dtype=None: accumulate(np.add, a, axis, dtype))
)
implements(np.cumprod, "array.cumprod")(
    fusing(lambda a, axis=None, dtype=None: accumulate(np.multiply, a, axis, dtype))
)
_ASSOCIATIVE = (
    np.add,
    np.multiply,
    np.minimum,
    np.maximum,
    np.fmin,
    np.fmax,
    np.logical_and,
    np.logical_or,
    np.logaddexp,
)


def _outer(ufunc: Any, a: Any, b: Any, /) -> Any:
    return ufunc(np.asarray(a)[(...,) + (None,) * np.ndim(b)], b)


def _at(ufunc: Any, a: Any, indices: Any, b: Any, /) -> None:
    places = indices if isinstance(indices, tuple) else (indices,)
    places = tuple([np.array(own).ravel() for own in places])
    numbers = np.array(np.broadcast_to(b, (len(places[0]), *a.shape[len(places) :])))
    for j in range(len(places[0])):
        index = tuple([own[j] for own in places])
        a[index] = ufunc(a[index], numbers[j])


def method_of_ufunc(ufunc: np.ufunc, name: str) -> Any:
    """None if lanes lack it."""
    if name in ("outer", "at"):
        return Partial(_outer if name == "outer" else _at, (ufunc,))
    if ufunc not in _ASSOCIATIVE:
        return None
    return {
        "reduce": fusing(lambda array, axis=0, dtype=None: reduce(ufunc, array, axis, dtype)),
        "accumulate": fusing(
            lambda array, axis=0, dtype=None: accumulate(ufunc, array, axis, dtype)
        ),
    }.get(name)
