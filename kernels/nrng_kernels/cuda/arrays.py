"""Converts and checks arrays on a card. CuPy's own kernels flush float32 subnormals to zero."""

import functools
import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import cache
from ..constraints import Parameter
from ..language import (
    Flag,
    Int,
    Kind,
    Pointer,
    Table,
    Value,
    boolean,
    f32,
    f64,
    i64,
    kind_of,
    scalar,
    u64,
)
from ..spec import Variant
from . import devices, launch
from .tasks import each_task
from .toolchain import Program

AXES = 4  # that a kernel can index, once neighbouring ones have been merged
VIEW_TYPES = (i64,) * (
    2 * AXES
)  # after an array's pointer: the axes' lengths, and then their strides


def _view(array: Any, shape: tuple[int, ...]) -> tuple[Any, ...]:
    """The arguments with which a kernel reads an array that is broadcast to a shape, in C order."""
    cupy = devices.cupy()
    array = array.astype("float32") if array.dtype == np.float16 else array
    spread, axes = array if array.shape == shape else cupy.broadcast_to(array, shape), [(1, 0)]
    for length, stride in ((n, step) for n, step in zip(spread.shape, spread.strides) if n > 1):
        merges = axes[-1][1] == length * stride or axes[-1][0] == 1
        axes.append((axes.pop()[0] * length if merges else length, stride))
    if len(axes) > AXES or any(stride % array.itemsize for _, stride in axes):
        return _view(cupy.ascontiguousarray(spread), shape)
    lengths, strides = zip(*axes, *[(1, 0)] * (AXES - len(axes)))
    return spread, *lengths, *(stride // array.itemsize for stride in strides)


@scalar
def _element(view: Sequence[Any], at: Int) -> Value:
    lengths, strides, offset = view[1 : 1 + AXES], view[1 + AXES :], i64(0)
    for axis in range(AXES - 1, 0, -1):
        if lengths[axis] > 1:
            outer = i64(u64(at) // u64(lengths[axis]))
            offset, at = offset + (at - outer * lengths[axis]) * strides[axis], outer
    return view[0][offset + at * strides[0]]


def _launch(code: Program, count: int, arguments: Sequence[Any]) -> None:
    launch.run(code, *launch.grid(min(count, 4 * launch.ENOUGH_THREADS)), arguments)


@functools.cache
def _converter(source: Kind, target: Kind) -> Program:
    def body(out: Table, start: Int, count: Int, *view: Any) -> None:
        each_task(count, lambda at: out.store(at, _element(view, start + at)))

    types: Any = Pointer(target), i64, i64, Pointer(source), *VIEW_TYPES
    return Program(f"convert_{source.dtype}_{target.dtype}", types, body, True)


def converted(array: Any, start: int, stop: int, dtype: Any) -> Any:
    """A flat copy of a stretch of any array of real numbers."""
    out = devices.cupy().empty(stop - start, dtype)
    if stop > start:
        view = _view(array, array.shape)
        _launch(
            _converter(kind_of(view[0].dtype), kind_of(out.dtype)),
            out.size,
            (out, start, out.size, *view),
        )
    return out


def _is_allowed(x: Value, parameter: Parameter, single: bool) -> Flag:
    _, low, high = parameter.limits(single)
    if parameter.is_integer:
        return (i64(x) >= max(low, -(2**63))) & (i64(x) <= min(high, 2**63 - 1))
    inside = (f64(x) >= low) & (f64(x) <= high)
    for end in parameter.low, parameter.high:
        if single and math.isinf(end):  # float32 holds infinity, though not what lies before it
            inside |= f64(x) == end
    return inside


@scalar
def _store_if(wanted: Flag, table: Table, at: Int, x: Value) -> None:
    if wanted:
        table.store(at, x)


@functools.cache
def _checker(variant: Variant, sources: tuple[Kind, ...]) -> Program:
    """It takes the verdict and the count. Then, for each `Parameter`, a number; or a view, room for
    its converted elements, and whether to write those."""
    spec, single = variant.spec, variant.spec.real(variant.result) == f32
    rows = zip(spec.parameters.items(), variant.parameter_types(), variant.arrays)
    listed = [(name, p, kind, array) for (name, p), kind, array in rows if isinstance(p, Parameter)]
    types: list[Any] = [Pointer(i64), i64]
    for source, (_, _, kind, array) in zip(sources, listed):
        types += [Pointer(source), *VIEW_TYPES, kind, i64] if array else [kind]

    def body(verdict: Table, count: Int, *arguments: Any) -> None:
        def check(at: Int) -> None:
            given, numbers, valid = iter(arguments), {}, boolean(True)
            for name, parameter, _, array in listed:
                if not array:
                    numbers[name] = next(given)
                    continue
                *view, out, writes = itertools.islice(given, len(VIEW_TYPES) + 3)
                x = _element(view, at)
                valid, numbers[name] = valid & _is_allowed(x, parameter, single), out.kind(x)
                _store_if(writes != 0, out, at, x)
            for rule in spec.rules_for(variant.result):
                valid &= rule.holds(**numbers)
            _store_if(~valid, verdict, i64(0), i64(1))

        each_task(count, check)

    digest = "".join(source.dtype.str for source in sources)
    return Program(f"check_{variant.name}", tuple(types), body, cache.is_ours(spec.draw), digest)


def can_check(array: Any, parameter: Parameter) -> bool:
    """Floats for a parameter that is an integer, and uint64, need more care than the kernel takes."""
    return not parameter.is_integer or np.can_cast(array.dtype, np.int64)


def checked(
    variant: Variant, values: Sequence[Any], shape: tuple[int, ...], copied: Sequence[bool]
) -> list[Any] | None:
    """The arguments of a call, or None if an element is not allowed. This takes one launch and one wait.

    Arrays that are to be `copied` come back contiguous, in the kernel's dtype and the samples' shape.
    """
    cupy, results, sources = devices.cupy(), list(values), []
    arguments = [verdict := cupy.zeros(1, "int64"), count := math.prod(shape)]
    rows = zip(variant.spec.parameters.values(), variant.parameter_types(), values)
    for place, (parameter, kind, x) in enumerate(rows):
        if variant.arrays[place]:
            view = _view(x, shape)
            results[place] = cupy.empty(shape, kind.dtype) if copied[place] else x
            arguments += [*view, results[place], copied[place]]
            sources.append(kind_of(view[0].dtype))
        elif isinstance(parameter, Parameter):
            arguments.append(x)
            sources.append(kind_of(kind.dtype))
    _launch(_checker(variant, tuple(sources)), count, arguments)
    return None if verdict.get()[0] else results
