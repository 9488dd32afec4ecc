"""From the arguments of a stream's methods to a spec and its parameters.

The arguments may be numbers, traced values or just their types, so only their structure counts.
"""

import functools
import itertools
from typing import Any, NamedTuple

from .. import declared
from ..batch import Registers
from ..constraints import COUNT, FINITE, NON_NEGATIVE, Lookup, Parameter, Rule
from ..language import Flag, Int, Real, Table, i64, kind_of, scalar, sqrt, u64
from ..primitives.source import Source
from ..primitives.uniforms import closed_open
from ..spec import Attempt, Inversion, Spec, sampler
from ..specs import alias, integers, regions
from . import compound
from .parts import part

SIGNED = Parameter(-(2**63), 2**63 - 1, "within int64", "int64")
VECTORS = ("box", "multivariate_normal")  # methods that give a tuple even in one dimension
Form = tuple[Spec, tuple[Any, ...]]


class Packed(NamedTuple):
    """A distribution as one array of 8-byte numbers, and the name of the spec that reads it."""

    spec: str
    data: Any


@sampler(
    {"low": SIGNED, "high": SIGNED, "endpoint": COUNT},
    rules=(
        Rule(
            lambda low, high, endpoint: (low < high) | (low == high) & (endpoint != 0),
            "low must be < high, or <= with endpoint",
        ),
    ),
    results=("int64",),
    cost=2,
    inversion=Inversion.DIRECT,
)
def signed_integers(source: Source, low: Int, high: Int, endpoint: Int) -> Attempt:
    return integers.integers.draw(source, u64(low), u64(high - i64(endpoint == 0)))


def _packed_alias(name: str, result: str) -> Spec:
    @sampler({"table": Lookup("float64")}, name=name, results=(result,), cost=2)
    def draw(source: Source, table: Table) -> Any:
        """The table holds `bits`, the alias entries, and then any values."""
        bits = table.view(i64)[0]
        index = alias.pick(source, table.view(u64).shifted(1), bits)
        return index if name == "index" else table.view(source.result)[1 + (1 << bits) + index]

    return draw


def _along(rule: Rule, axis: int) -> Rule:
    """A rule of a box's `low` and `high`, for one of its axes."""
    low, high = f"low[{axis}]", f"high[{axis}]"
    wording = rule.wording.replace("low", low).replace("high", high)
    return Rule(lambda **ends: rule.holds(ends[low], ends[high]), wording, rule.error)


@functools.cache
def _box(dim: int) -> Spec:
    names = [f"{end}[{j}]" for end in ("low", "high") for j in range(dim)]
    rules = tuple(
        _along(rule, j) for rule in (regions.ORDERED, regions.FINITE_WIDTH) for j in range(dim)
    )

    @sampler(dict.fromkeys(names, FINITE), name=f"box_of_{dim}", rules=rules, width=dim, cost=2)
    def draw(source: Source, *ends: Real) -> tuple[Real, ...]:
        regions.box.draw(source, row := Registers(dim), ends[:dim], ends[dim:])
        return tuple(row.values())

    return draw


@functools.cache
def _weighted(count: int) -> Spec:
    names = [f"p[{j}]" for j in range(count)]

    def sums(*p: Real) -> list[Real]:
        return list(itertools.accumulate(p))

    rules = (
        Rule(lambda a, **p: a == count, "p must have one probability for each item"),
        Rule(
            lambda a, **p: abs(sums(*p.values())[-1] - 1) <= compound.SUM_TOLERANCE,
            "p must sum to 1",
        ),
    )
    parameters = {"a": COUNT, **dict.fromkeys(names, NON_NEGATIVE)}

    @sampler(
        parameters,
        name=f"weighted_of_{count}",
        rules=rules,
        results=("int64",),
        cost=2,
        inversion=Inversion.DIRECT,
    )
    def draw(source: Source, a: Int, *p: Real) -> Int:
        *reached, total = sums(*p)
        target = closed_open(source.word()) * total
        return sum([i64(partial <= target) for partial in reached], i64(0))

    return draw


@functools.cache
def _correlated(dim: int) -> Spec:
    names = [f"mean[{i}]" for i in range(dim)]
    names += [f"cov[{i}][{j}]" for i in range(dim) for j in range(dim)]

    def factor(*numbers: Real) -> tuple[dict[Any, Real], Flag]:
        cov, lower = (
            [numbers[dim * i : dim * (i + 1)] for i in range(1, dim + 1)],
            dict[Any, Real](),
        )
        return lower, scalar(compound.factorise)(cov, lower, dim, sqrt)

    rule = Rule(
        lambda **numbers: factor(*numbers.values())[1],
        "cov must be symmetric and positive semidefinite",
    )

    @sampler(
        dict.fromkeys(names, FINITE),
        name=f"correlated_of_{dim}",
        rules=(rule,),
        width=dim,
        cost=4,
        inversion=Inversion.EACH_NORMAL,
    )
    def draw(source: Source, *numbers: Real) -> tuple[Real, ...]:
        lower, x = factor(*numbers)[0], list(numbers[:dim])
        for j in range(dim):
            z = source.normal()
            for i in range(j, dim):
                x[i] += lower[i, j] * z
        return tuple(x)

    return draw


@functools.cache
def _specs() -> dict[str, Spec]:
    """Those that sample a packed distribution, by name."""
    own = {"index": "int64", "int_value": "int64", "float_value": "float64"}
    own_specs = {spec.name: spec for spec in declared.sample.specs}
    return own_specs | {name: _packed_alias(name, result) for name, result in own.items()}


def _vector(name: str, given: Any, *dims: int) -> tuple[Any, ...]:
    if not isinstance(given, tuple) or not given or dims and len(given) not in dims:
        count = f"{' or '.join(map(str, dims))} " if dims else ""
        raise TypeError(f"{name} must be a tuple of {count}numbers")
    return given


def _round(method: declared.Method, dim: Any, *arguments: Any) -> Form:
    if dim not in (2, 3):
        raise ValueError("dim must be the constant 2 or 3 in a stream")
    *radii, centre = arguments
    return method.in_dimension(dim), (
        *radii,
        *((0.0,) * dim if centre is None else _vector("center", centre, dim)),
    )


def _fitting(method: declared.Method, given: tuple[Any, ...]) -> Form:
    """The first spec that has room for all arguments other than None."""
    spec = next(x for x in method.specs if all(y is None for y in given[len(x.parameters) :]))
    return spec, given[: len(spec.parameters)]


def _table(data: Any, parameter: Any) -> Any:
    return data.view(kind_of(parameter.dtype)) if isinstance(data, Table) else data


def form(method: str, option: Any, *x: Any) -> Form:
    """`option` is the argument, if any, that has to be known at compile time."""
    match method:
        case "random":
            if (option := option or "[0,1)") not in declared.random.choices:
                raise ValueError(
                    f"interval must be one of the constants {', '.join(declared.random.choices)}"
                )
            return declared.random.choices[option], ()
        case "integers":
            return signed_integers, (0, x[0], x[2]) if x[1] is None else x
        case "disk":
            return _round(declared.ball, 2, *x)
        case "sphere" | "ball":
            return _round(declared.METHODS[method], option, *x)
        case "hemisphere":
            return declared.hemisphere.spec, (*_vector("normal", x[0], 3), x[1])
        case "vonmises_fisher":
            return declared.vonmises_fisher.in_dimension(3), (*_vector("mu", x[0], 3), x[1])
        case "box":
            dim = len(_vector("low", x[0]))
            return _box(dim), (*x[0], *_vector("high", x[1], dim))
        case "triangle":
            corners = _vector("vertices", x[0], 3)
            dim = len(_vector("each vertex", corners[0], 2, 3))
            return declared.triangle.choices[dim], sum(
                (_vector("each vertex", c, dim) for c in corners), ()
            )
        case "choice":
            p = _vector("p", x[1])
            return _weighted(len(p)), (x[0], *p)
        case "multivariate_normal":
            dim = len(_vector("mean", x[0]))
            rows = (_vector("each row of cov", row, dim) for row in _vector("cov", x[1], dim))
            return _correlated(dim), sum(rows, x[0])
        case "part":
            spec = part(option)
            pairs = zip(x, spec.parameters.values(), strict=True)
            return spec, tuple(_table(y.data, p) if isinstance(y, Packed) else y for y, p in pairs)
        case "sample":
            if not isinstance(x[0], Packed):
                raise TypeError(
                    "d must be a table, a discrete distribution of numbers, or a mixture of them"
                )
            return _specs()[x[0].spec], (x[0].data,)
    if option is not None and len(choices := declared.METHODS[method].choices) > 1:
        if option not in choices:
            raise ValueError(f"form must be one of the constants {', '.join(choices)}")
        return choices[option], x
    return _fitting(declared.METHODS[method], x)
