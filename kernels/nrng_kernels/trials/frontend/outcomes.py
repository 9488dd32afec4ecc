"""The end of a graph: what a trial returns, as a row of numbers."""

import dataclasses
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...language import f64, i64, kind_of
from ..graph import Finish, NeedsPython, Untranslatable, Variable
from ..outcome import LEFT_OUT, MOST_UNKNOWN, Outcome, Part, member_name, widest
from . import arrays, scalars, sequences
from .attributes import attribute, thing_of
from .builder import Num, append, as_variable, equal, negation, now, where
from .merging import chosen
from .paths import apart, without
from .values import Listed, Ref, Union, contents_of, described, is_a, is_array, is_number


def _members(x: Any) -> list[tuple[Any, Any]] | None:
    if isinstance(x, tuple):
        return list(zip(getattr(x, "_fields", range(len(x))), x))
    if is_a(x, dict):
        return list(contents_of(x).as_dict().items())
    if isinstance(x, Ref) and dataclasses.is_dataclass(cls := thing_of(x.kind)):
        return [(field.name, attribute(x, field.name)) for field in dataclasses.fields(cls)]
    if (
        is_a(x, list)
        and isinstance(contents_of(x), Listed)
        and not all(map(is_number, contents_of(x).items))
    ):
        return list(enumerate(contents_of(x).items))
    return None


def _as_one_number(x: Union) -> Any:
    """Numbers of narrow types, which did not merge."""
    dtype = np.dtype(widest([scalars.type_of(option)[0] for option in x.options]))
    result = scalars.converted(x.options[0], dtype)
    for code, option in zip(x.codes[1:], x.options[1:]):
        result = chosen(equal(x.tag, code), scalars.converted(option, dtype), result)
    return result


def _leaves(x: Any, name: Any = None) -> Iterator[tuple[Any, Any]]:
    if isinstance(x, Union):  # a test in the trial has usually ruled None out
        x = without(None, x, NeedsPython, "a part of its outcome is None")
    if isinstance(x, Union) and all(map(is_number, x.options)):
        yield name, _as_one_number(x)
    elif (members := _members(x)) is not None:
        for key, member in members:
            yield from _leaves(member, member_name(name, key))
    elif is_number(x):
        yield name, x
    elif is_array(x) or is_a(x, list):
        array = sequences.as_array(x)
        yield name, array if array.shape else arrays.element(array, ())
    else:
        what = "things of different kinds" if isinstance(x, Union) else described(x)
        raise Untranslatable(f"it returns {what}")


class Ending:
    """`lengths` are further inputs of the graph: each length that the first trial has shown."""

    def __init__(self, result: Any) -> None:
        result, self._is_present = apart(None, result)
        if result is None:
            raise Untranslatable("it returns None in every trial")
        self.lengths: list[Variable] = []
        leaves: list[tuple[Any, Any]] = []
        for _ in where(self._is_present):
            leaves = list(_leaves(result))
            shapes = [tuple(map(self._measured, getattr(x, "shape", ()))) for _, x in leaves]
        dtypes = [arrays.type_of(x)[0] for _, x in leaves]
        if not leaves or scalars.COMPLEX in dtypes:
            raise Untranslatable("it returns no real numbers")
        may_be_none = self._is_present is not True
        parts = [
            Part(name, tuple(None if isinstance(n, Num) else n for n in shape))
            for (name, _), shape in zip(leaves, shapes)
        ]
        self.outcome = Outcome.of(
            parts,
            "float64" if may_be_none or now().for_derivatives else widest(dtypes),
            may_be_none,
            is_a(result, list),
        )
        if self.outcome.form == "array":
            self._finish_array([x for _, x in leaves], shapes)
        else:
            kind = f64 if self.outcome.dtype == "float64" else kind_of(self.outcome.stored)
            numbers = (
                chosen(self._is_present, scalars.converted(x, kind.dtype), LEFT_OUT)
                for _, x in leaves
            )
            append("finish", [as_variable(kind, x) for x in numbers], detail=Finish())

    def _measured(self, length: Any) -> Any:
        if not isinstance(length, Num):
            return length
        if len(self.lengths) == MOST_UNKNOWN:
            raise Untranslatable("it returns too many arrays")
        self.lengths.append(expected := Variable(i64))
        append("measure", [length.variable, expected], detail=len(self.lengths) - 1)
        return Num(expected)

    def _finish_array(self, leaves: list[Any], shapes: list[tuple[Any, ...]]) -> None:
        dtype, flat = np.dtype(self.outcome.stored), leaves[0]
        is_ready = len(leaves) == 1 and len(shapes[0]) == 1 and self._is_present is True
        if not is_ready or now().for_derivatives or (flat.dtype.kind == "f") != (dtype.kind == "f"):
            flat, start = arrays.allocate(dtype, (sum(map(arrays.size_of, shapes)),)), 0
            for _ in where(self._is_present):
                for x, shape in zip(leaves, shapes):
                    own = dataclasses.replace(
                        flat, offset=start, shape=shape, strides=arrays.strides_for(dtype, shape)
                    )
                    arrays.fill(own, arrays.lazy(x))
                    start = start + arrays.size_of(shape)
            for _ in where(negation(self._is_present)):
                arrays.assign(flat, LEFT_OUT)
        words = [as_variable(i64, x) for x in (flat.root, flat.offset, *flat.strides)]
        append("finish", words, detail=Finish(kind_of(flat.dtype), flat.is_local))
