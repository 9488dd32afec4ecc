"""The primitives that a stream's methods are made of, and a tally's `add`."""

import dataclasses
from typing import Any

import numpy as np

from ...language import boolean, f64, i64, kind_of, u64
from ...streams.forms import VECTORS, Packed, form
from .. import scores
from ..frontend import arrays, scalars, sequences
from ..frontend.builder import Num, append, as_variable, emit, negation, now, require
from ..frontend.bytecode import written_last_argument
from ..frontend.operators import refuse
from ..frontend.values import (
    Array,
    DistributionValue,
    Intrinsic,
    Outside,
    StreamValue,
    TallyValue,
    constant,
    is_array,
    is_number,
)
from ..graph import Draw, NeedsPython, Untranslatable, Variable
from .creation import shape_of
from .distributions import model_of as model_of
from .registry import implements, intrinsic, property_of
from .registry import leave_to_python as leave_to_python

LARGEST_INTEGER = 2**63 - 1


@intrinsic
def draw(
    stream: StreamValue | None, method: str, arguments: tuple[Any, ...], option: Any = None
) -> Any:
    """One sample, which may be a point."""
    inputs: list[Variable] = []
    words = stream.words if stream else ()

    def place(x: Any) -> Any:
        if isinstance(x, DistributionValue):
            return x.spec and Packed(x.spec, place(x.address))
        if x is None:
            return None
        if method == "part" and isinstance(x, Array):  # a whole one from outside
            return Packed("", place(x.root))
        if not is_number(x):
            return tuple(map(place, sequences.unpacked(x)))
        if (dtype := scalars.type_of(x)[0]) == scalars.COMPLEX:
            refuse(f"`{method}`", x)
        inputs.append(as_variable(kind_of(dtype), x))
        return len(inputs) - 1

    option = constant(option, f"an option of `{method}`")
    detail = Draw(method, option, tuple(map(place, arguments)), len(words))
    try:
        spec = form(method, detail.option, *detail.arguments)[0]
    except (TypeError, ValueError) as error:
        raise Untranslatable(f"{method}: {error}") from None
    sample = [Variable(kind_of(spec.results[0])) for _ in range(spec.width or 0)]
    append("draw", [*inputs, *words], [*sample, *words], detail)
    return Num(sample[0]) if len(sample) == 1 and method not in VECTORS else tuple(map(Num, sample))


def _numbers(key: str, stream: StreamValue, size: Any, *parameters: Any) -> Any:
    """An array has the values of that many single draws, in C order."""
    method, _, option = key.partition("__")
    if method in ("order", "counts"):  # which have native code only for Python
        return None
    if any(x is None for x in parameters):
        refuse(f"`{method}`", None)
    parameters = tuple(map(sequences.as_operand, parameters))
    if (
        method == "integers"
        and isinstance(parameters[1], int)
        and parameters[1] == LARGEST_INTEGER + 1
    ):
        parameters = (
            (parameters[0], LARGEST_INTEGER, True) if parameters[2] is False else parameters
        )

    def one(*numbers: Any) -> Any:
        return draw(stream, method, numbers, option or None)

    if size is None and not any(is_array(x) and x.shape for x in parameters):
        return one(*(arrays.lazy(x).start()(()) if is_array(x) else x for x in parameters))
    dtype = np.dtype(form(method, option or None, *range(len(parameters)))[0].results[0])
    result = arrays.elementwise(
        dtype, one, *parameters, shape=None if size is None else shape_of(size)
    )
    return dataclasses.replace(result, is_serial=True, draws=True)


class _Quick:
    """Stands for a stream's table of native draws."""

    def __getattr__(self, key: str) -> Intrinsic:
        if key.startswith("_"):
            raise AttributeError(key)
        return Intrinsic(lambda *given: _numbers(key, *given))


property_of("stream._quick")(intrinsic(lambda stream: _Quick()))
property_of("stream._state")(intrinsic(lambda stream: stream))


@intrinsic
def warn(message: str, category: Any) -> None:
    now().warnings.setdefault(message, now().site)


@intrinsic
def written_argument() -> Any:
    """The last argument of the user's call that is running, if that is a literal."""
    frame = next(x for x in reversed(now().frames) if isinstance(x.function.home, Outside))
    return written_last_argument(frame.function.code, frame.offset)


property_of("tally.shape")(intrinsic(lambda tally: tally.shape))


@implements("tally.add")
@intrinsic
def add(tally: TallyValue, index: Any, weight: Any = 1.0) -> None:
    indices, number = index if isinstance(index, tuple) else (index,), 0
    if len(indices) != len(tally.shape) or not is_number(weight):
        raise Untranslatable("a tally gets other arguments than its indices and a weight")
    for given, length in zip(map(scalars.as_index, indices), tally.shape):
        given = Num(as_variable(i64, given))
        require(emit("lt", boolean, (u64, u64), given, length), IndexError, scores.BAD_BIN)
        number = number * length + given
    weight = scalars.converted(weight, scalars.FLOAT)
    require(emit("isfinite", boolean, (f64,), weight), ValueError, scores.BAD_WEIGHT)
    append("score", [as_variable(i64, tally.first + number), as_variable(f64, weight)])


@intrinsic
def is_rare(flag: Any) -> Any:
    if isinstance(flag, Num):
        require(negation(flag), NeedsPython, "the size of a `choice` looks like its probabilities")
    return not isinstance(flag, Num) and flag


is_differentiated = intrinsic(lambda: now().for_derivatives)


@intrinsic
def ahead_of_trials(function: Any, array: Any) -> Any:
    """Derivatives must follow the function's arithmetic, so for them it stays in the graph."""
    return None if now().for_derivatives else now().record.derived(function, array)


def with_our_bits(function: Any, x: Any) -> Any:
    return function(x)


@intrinsic
def note_likelihood(probability: Any) -> None:
    append("likelihood", [as_variable(f64, probability)])
