"""NumPy's functions that make arrays."""

from typing import Any

import numpy as np

from ..frontend import arrays, scalars, sequences
from ..frontend.arrays import Shape
from ..frontend.builder import greatest
from ..frontend.scalars import FLOAT, INT, converted
from ..frontend.sequences import as_operand
from ..frontend.values import Lazy, Masked, constant, is_array, is_number
from .registry import fusing, implements, intrinsic, leave_to_python


def shape_of(given: Any) -> Shape:
    is_one = is_number(given) or is_array(given) and not given.shape
    return arrays.checked_shape(
        [arrays.lazy(given).start()(())] if is_one else sequences.unpacked(given)
    )


def dtype_or(given: Any, usual: Any) -> Any:
    return usual if given is None else scalars.supported(constant(given, "a dtype"))


def _filled(shape: Shape, x: Any, dtype: Any) -> Lazy:
    if is_number(x):
        scalars.require_fit(x, dtype)
    return arrays.elementwise(dtype, lambda own: own, x, shape=shape)


@implements(np.full)
@intrinsic
def _full(shape: Any, fill_value: Any, dtype: Any = None) -> Lazy:
    x = as_operand(fill_value)
    return _filled(shape_of(shape), x, dtype_or(dtype, arrays.type_of(x)[0]))


@implements(np.full_like)
@intrinsic
def _full_like(a: Any, fill_value: Any, dtype: Any = None, *, shape: Any = None) -> Lazy:
    like = arrays.lazy(as_operand(a))
    return _filled(
        like.shape if shape is None else shape_of(shape),
        as_operand(fill_value),
        dtype_or(dtype, like.dtype),
    )


# `np.empty` gives zeros too, so that no trial can see what another left.
for _plain, _like, _number in (
    (np.zeros, np.zeros_like, 0),
    (np.empty, np.empty_like, 0),
    (np.ones, np.ones_like, 1),
):
    implements(_plain)(
        intrinsic(lambda shape, dtype=None, *, x=_number: _full(shape, x, dtype_or(dtype, FLOAT)))
    )
    implements(_like)(
        intrinsic(
            lambda a, dtype=None, *, shape=None, x=_number: _full_like(a, x, dtype, shape=shape)
        )
    )


@implements(np.asarray, np.asanyarray, np.ascontiguousarray)
@fusing
def asarray(a: Any, dtype: Any = None) -> Any:
    x = as_operand(a, dtype_or(dtype, None))
    if is_array(x) and dtype_or(dtype, arrays.type_of(x)[0]) == arrays.type_of(x)[0]:
        return x
    return _array(x, dtype)


@implements(np.array, np.copy, "array.copy", "array.__copy__")
@fusing
def _array(object: Any, dtype: Any = None, *, copy: Any = True, order: Any = "C") -> Any:
    if not constant(copy):
        return asarray(object, dtype)
    x = as_operand(object, dtype_or(dtype, None))
    if isinstance(x, Masked) and dtype is None:
        return x
    return arrays.elementwise(dtype_or(dtype, arrays.type_of(x)[0]), lambda own: own, x)


implements(np.fromiter)(
    lambda iter, dtype, count=-1: np.array(list(iter) if count < 0 else list(iter)[:count], dtype)
)


@implements(np.arange)
@intrinsic
def _arange(start: Any, stop: Any = None, step: Any = 1, dtype: Any = None) -> Lazy:
    start, stop = (0, start) if stop is None else (start, stop)
    if all(map(scalars.is_integer, (start, stop, step))):
        return _array(
            sequences.Range(*map(scalars.as_index, (start, stop, step))), dtype_or(dtype, INT)
        )
    start, stop, step = (converted(x, FLOAT) for x in (start, stop, step))
    passes = scalars.apply(
        np.ceil, scalars.apply(np.divide, scalars.apply(np.subtract, stop, start), step)
    )
    step = scalars.apply(
        np.subtract, scalars.apply(np.add, start, step), start
    )  # as NumPy takes it

    def read(at: Shape) -> Any:
        return scalars.apply(
            np.add, start, scalars.apply(np.multiply, converted(at[0], FLOAT), step)
        )

    return _array(arrays.computed(FLOAT, (greatest(converted(passes, INT, True), 0),), read), dtype)


@implements(np.linspace)
def _linspace(start: Any, stop: Any, num: int = 50, endpoint: bool = True) -> Any:
    if num < 0:
        raise ValueError("linspace: the number of samples must not be negative")
    places, step = np.arange(num), (float(stop) - float(start)) / max(num - endpoint, 1)
    return np.where(
        (places == num - 1) & (bool(endpoint) & (num > 1)),
        float(stop),
        places * step + float(start),
    )


@implements(np.geomspace)
def _geomspace(start: Any, stop: Any, num: int = 50) -> Any:
    if not (start > 0 and stop > 0 and num > 1):
        leave_to_python("`geomspace` gets ends that are not positive")
    result = np.power(10.0, _linspace(np.log10(start), np.log10(stop), num))
    result[0], result[-1] = start, stop
    return result


implements(np.logspace)(lambda start, stop, num=50: np.power(10.0, _linspace(start, stop, num)))


@implements(np.eye, np.identity)
def _eye(N: int, M: int | None = None, k: int = 0, dtype: Any = float) -> Any:
    return (np.arange(N)[:, None] + k == np.arange(N if M is None else M)).astype(dtype)


def _offsets(m: Any) -> Any:
    return np.arange(m.shape[-1]) - np.arange(m.shape[-2])[:, None]


implements(np.triu)(
    lambda m, k=0: np.where(_offsets(np.asarray(m)) >= k, m, np.zeros(1, np.asarray(m).dtype))
)
implements(np.tril)(
    lambda m, k=0: np.where(_offsets(np.asarray(m)) <= k, m, np.zeros(1, np.asarray(m).dtype))
)
implements(np.triu_indices)(lambda n, k=0: np.nonzero(np.arange(n) - np.arange(n)[:, None] >= k))
implements(np.tril_indices)(lambda n, k=0: np.nonzero(np.arange(n) - np.arange(n)[:, None] <= k))


@implements(np.diag)
def _diag(v: Any, k: int = 0) -> Any:
    v = np.asarray(v)
    if v.ndim == 2:
        return v.diagonal(k)
    result = np.zeros((len(v) + abs(k), len(v) + abs(k)), v.dtype)
    for i, x in enumerate(v):
        result[i + max(-k, 0), i + max(k, 0)] = x
    return result


@implements(np.meshgrid)
def _meshgrid(x: Any, y: Any, *, indexing: str = "xy") -> Any:
    x, y = np.ravel(x), np.ravel(y)
    if indexing == "ij":
        return _meshgrid(y, x)[::-1]
    return np.broadcast_to(x, (len(y), len(x))).copy(), np.broadcast_to(
        y[:, None], (len(y), len(x))
    ).copy()
