"""A spec: one sampling algorithm, described so that any back end can compile it."""

import enum
import itertools
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from .constraints import Lookup, Parameter, Parameters, Rule
from .language import Flag, Kind, Pointer, f32, f64, kind_of, scalar
from .primitives.counters import SLOTS
from .primitives.source import Source

FLOATS = ("float64", "float32")
COUNTS = ("int64", "int32", "float64", "float32")
INTEGERS = ("int64", "int32", "int16", "int8", "uint64", "uint32", "uint16", "uint8")
# The nanoseconds of a spec's cost that go to Philox, and that a tiled spec saves; and those of a store.
PHILOX_COST, STORE_COST = 1.2, 0.3


class Attempt(NamedTuple):
    """What a rejection sampler returns. The back end repeats it until it is accepted."""

    value: Any
    accepted: Flag


class Minority(NamedTuple):
    """A regime of the parameters whose branch costs every lane its time, however few lanes take it.

    If at most `share` of a vector's lanes are in it, the CPU sets those aside, and runs them together later.
    """

    holds: Callable[..., Flag]  # of the parameters
    share: float


class Inversion(enum.Enum):
    """How a draw in a trial takes its coordinate under a design; see `streams.designs`."""

    NONE = "it takes none, and stays pseudo-random"
    DIRECT = "the sample rises or falls with its first word, exponential or normal"
    FOLDED = "the first word's lowest bit gives the side, and its top bits the mass of the tail"
    CIRCLE = "the first word goes to `circle_point`, and the sample is the point's slope"
    EACH_NORMAL = "every normal that it draws takes a coordinate"


@dataclass(frozen=True, eq=False)
class Spec:
    name: str
    draw: Callable[..., Any]
    parameters: Parameters
    prepare: Callable[..., Any] | None
    rules: tuple[Rule, ...]
    results: tuple[str, ...]
    single: bool
    width: int | None
    cost: float
    specialise: Callable[..., tuple["Spec", tuple[Any, ...]] | None] | None
    words_of: str | None = None
    minority: Minority | None = None
    inversion: Inversion | None = None
    long_chain: bool = False
    tiled: bool = False

    def real(self, result: str) -> Kind:
        """The float type that the spec computes in."""
        return f32 if self.single and result == "float32" else f64

    def rules_for(self, result: str) -> tuple[Rule, ...]:
        return tuple(rule for rule in self.rules if rule.result in (None, result))

    def constants(self, *parameters: Any) -> tuple[Any, ...]:
        """The arguments of `draw`."""
        return parameters if self.prepare is None else (self.prepare(*parameters),)

    def may_vary(self, name: str) -> bool:
        """Whether a call can give this parameter as an array."""
        parameter = self.parameters[name]
        return isinstance(parameter, Parameter) and not parameter.shared

    def variants(self) -> Iterator["Variant"]:
        """The kernels that calls ask for. With many parameters: all scalars, and all arrays."""
        choices = [(False, True) if self.may_vary(name) else (False,) for name in self.parameters]
        layouts = list(itertools.product(*choices))
        layouts = layouts if len(layouts) <= 16 else [layouts[0], layouts[-1]]
        for result, arrays in itertools.product(self.results, layouts):
            yield Variant(self, result, arrays)


def sampler(
    parameters: Parameters,
    *,
    cost: float,
    name: str | None = None,
    prepare: Callable[..., Any] | None = None,
    rules: tuple[Rule, ...] = (),
    results: tuple[str, ...] = FLOATS,
    single: bool = False,
    width: int | None = 1,
    specialise: Callable[..., tuple[Spec, tuple[Any, ...]] | None] | None = None,
    words_of: str | None = None,
    minority: Minority | None = None,
    inversion: Inversion | None = None,
    long_chain: bool = False,
    tiled: bool = False,
) -> Callable[[Callable[..., Any]], Spec]:
    """Make a spec of `draw(source, *parameters)`, which returns a sample or an `Attempt`.

    cost: rough nanoseconds for each number on one core. It steers dispatch and never values.
    name: seeds the counter tag, so renaming a spec changes its values. The function's by default.
    prepare: turns the parameters into constants, which `draw` then gets in their place. It runs
        once per call for scalar parameters.
    results: the dtypes on offer, the default first.
    single: float32 samples are computed in float32. Otherwise they are rounded from float64.
    width: how many numbers a sample has; `draw` returns them as a tuple. With None the caller
        decides, and `draw(source, row, ...)` writes them to `row`.
    specialise: given scalar parameters, may return a faster spec and its arguments.
    words_of: the name of a spec whose words it draws, so as to give that one's values where it can.
    minority: steers the schedule of a rejection sampler's array parameters, and never values.
    inversion: decides its values under a design. A sampler of single numbers cannot be declared
        without it.
    long_chain: whether a draw in a trial is one long chain of dependent operations, as for a logarithm
        and then a power. It steers the number of lanes, and never values.
    tiled: whether first attempts take their words from tiles; see `primitives.tiles`. Edition 2 sets it
        by itself for each sampler of single numbers.
    """

    def build(draw: Callable[..., Any]) -> Spec:
        return Spec(
            name or draw.__name__, scalar(draw), parameters, prepare, rules, results, single,
            width, cost, specialise, words_of, minority, inversion, long_chain, tiled,
        )  # fmt: skip

    return build


def in_float32(spec: Spec, **parameters: Parameter | Lookup) -> Spec:
    """The same algorithm on 32-bit words and floats, with these parameters' ranges narrowed."""
    return replace(
        spec,
        name=f"{spec.name}_single",
        parameters={**spec.parameters, **parameters},
        results=("float32",),
        single=True,
    )


def in_every_edition(spec: Spec, name: str) -> Spec:
    """A spec with this one's values of edition 1, which no edition replaces."""
    return replace(spec, name=name, words_of=spec.name)


@scalar
def settle(
    source: Source, attempt: Callable[..., tuple[Any, Flag]], *constants: Any, blank: Any
) -> Any:
    """Repeat an attempt in place until it is accepted. `blank` is any value of the right kind."""
    value, accepted = blank, False
    while not accepted:
        value, accepted = attempt(source, *constants)
    return value


class Variant(NamedTuple):
    """One kernel: a spec, the dtype it stores, and which parameters differ between elements."""

    spec: Spec
    result: str
    arrays: tuple[bool, ...]

    @property
    def name(self) -> str:
        layout = "".join("a" if array else "s" for array in self.arrays)
        return "_".join(filter(None, (self.spec.name, self.result, layout)))

    @property
    def seconds(self) -> float:
        """Roughly, for each number on one core."""
        cost = max(self.spec.cost - PHILOX_COST, STORE_COST) if self.spec.tiled else self.spec.cost
        return cost * 1e-9 * self.spec.real(self.result).bits / 64

    @property
    def itemsize(self) -> int:
        return kind_of(self.result).dtype.itemsize

    @property
    def tag(self) -> int:
        label = f"{self.spec.words_of or self.spec.name}/{self.spec.real(self.result).bits}"
        return zlib.crc32(label.encode()) & -2 * SLOTS

    def parameter_types(self) -> list[Kind | Pointer]:
        real, types = self.spec.real(self.result), list[Kind | Pointer]()
        for parameter, array in zip(self.spec.parameters.values(), self.arrays):
            kind = kind_of(parameter.dtype) if parameter.dtype else real
            types.append(Pointer(kind) if array or isinstance(parameter, Lookup) else kind)
        return types
