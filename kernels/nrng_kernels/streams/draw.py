"""One draw from a stream, with its parameter checks."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ..constraints import Parameter
from ..engine import Xoshiro
from ..language import Flag, Table, Value, boolean, f64, i64, kind_of, scalar, where
from ..language.values import typed
from ..spec import Attempt, Spec
from .designs import source_for

MARKER = -(2**63)  # the integer that stands for NaN
Fault = tuple[type[Exception], str]
Refuse = Callable[[int, Flag], None]  # is told the number of each fault, and whether it is present


def faults(spec: Spec) -> list[Fault]:
    """What can be wrong with the parameters, in the order of `_conditions`."""
    named = [(name, p) for name, p in spec.parameters.items() if isinstance(p, Parameter)]
    own: list[Fault] = [(ValueError, f"{name} must be {p.wording}") for name, p in named]
    return own + [(rule.error, rule.wording) for rule in spec.rules_for(spec.results[0])]


def _converted(spec: Spec, values: Sequence[Any]) -> dict[str, tuple[Any, Flag]]:
    found = {}
    for (name, parameter), given in zip(spec.parameters.items(), values, strict=True):
        if not isinstance(parameter, Parameter):
            found[name] = given, None
            continue
        kind, given = kind_of(parameter.dtype or "float64"), typed(given)
        x, fits = kind(given), boolean(True)
        if kind == i64 and given.kind.is_float:
            fits = abs(f64(given)) < 2.0**63
            x = i64(where(fits, given, 0))
        found[name] = x, fits & (x >= parameter.low) & (x <= parameter.high)
    return found


def _conditions(spec: Spec, converted: dict[str, tuple[Any, Flag]]) -> Iterator[Flag]:
    numbers = {name: x for name, (x, valid) in converted.items() if valid is not None}
    yield from (valid for _, valid in converted.values() if valid is not None)
    yield from (rule.holds(**numbers) for rule in spec.rules_for(spec.results[0]))


def checked(spec: Spec, values: Sequence[Any], refuse: Refuse) -> tuple[list[Any], Flag]:
    """The spec's arguments, and whether they are valid."""
    converted, valid = _converted(spec, values), boolean(True)
    for number, holds in enumerate(_conditions(spec, converted)):
        refuse(number, ~holds)
        valid &= holds
    return [x for x, _ in converted.values()], valid


@scalar
def settled(stream: Xoshiro, design: str, spec: Spec, arguments: list[Any]) -> tuple[Value, ...]:
    """One sample, given valid arguments."""
    source, kind = source_for(spec, stream, design), stream.result
    constants, values, accepted = spec.constants(*arguments), (kind(0),) * (spec.width or 0), False
    while not accepted:
        drawn = spec.draw(source, *constants)
        value, accepted = drawn if isinstance(drawn, Attempt) else (drawn, True)
        values = tuple(map(kind, value if isinstance(value, tuple) else [value]))
    return values


@scalar
def draw(
    state: Table, design: str, spec: Spec, values: Sequence[Any], refuse: Refuse
) -> tuple[Value, ...]:
    """With any fault, the result is NaN or MARKER."""
    kind, (arguments, valid) = kind_of(spec.results[0]), checked(spec, values, refuse)
    if valid:
        return settled(Xoshiro(state, kind), design, spec, arguments)
    return (kind(math.nan if kind.is_float else MARKER),) * (spec.width or 0)
