"""The specs that distributions are made of, when they are drawn or evaluated one value at a time.

A *key* is a name from PARTS, followed by any arguments of its maker. Unlike a spec, it is the same in every
process, so a graph's digest can hold it.
"""

from collections.abc import Callable
from typing import Any

from ..constraints import ANY
from ..elementary import powers
from ..language import Real
from ..primitives.source import Source
from ..spec import Spec, sampler
from ..specs import archimedean, copula, quantile_table
from ..specs.scattered import scattered
from ..specs.sequential import sequential, warped
from ..specs.uniform import RANDOM


@sampler({"x": ANY}, results=("float64",), cost=2)
def exp_of_lanes(source: Source, x: Real) -> Real:
    return powers.exp(x)


@sampler({"x": ANY}, results=("float64",), cost=2)
def log_of_lanes(source: Source, x: Real) -> Real:
    return powers.log(x)


PARTS: dict[str, Spec | Callable[..., Spec]] = {
    "quantile": quantile_table.table_inverse,
    "law": quantile_table.table_law,
    "grid": lambda dim, linear: sequential(dim, linear, True),
    "warped": lambda dim: warped(dim, True),
    "normal tail": copula.normal_signed_tail,
    "symmetric tail": copula.symmetric_signed_tail,
    "at a tail": copula.table_at_signed_tail,
    "clayton": archimedean.clayton_component,
    "gumbel": archimedean.gumbel_component,
    "frank": archimedean.frank_component,
    "exp": exp_of_lanes,
    "log": log_of_lanes,
    "proposal": lambda: scattered(RANDOM["(0,1)"]),
}


def part(key: tuple[Any, ...]) -> Spec:
    found = PARTS[key[0]]
    return found if isinstance(found, Spec) else found(*key[1:])
