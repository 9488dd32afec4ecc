"""The values that a spec's parameters may take."""

import math
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

EPSILON = 2.0**-52  # the spacing of float64 above 1
HUGE = sys.float_info.max
FLOAT32_MAX = (2 - 2.0**-23) * 2.0**127
SMALLEST = math.ulp(0.0)


class Limits(NamedTuple):
    """The numbers that every route takes as they are. It may decline others, or convert them."""

    types: tuple[type, ...]
    low: Any
    high: Any


@dataclass(frozen=True)
class Parameter:
    """A number that may differ between elements. Both bounds are allowed; NaN never is."""

    low: float
    high: float
    wording: str  # completes "must be"
    dtype: str | None = None  # None for the working float type
    shared: bool = False  # whether it is always one number for the whole call

    @property
    def is_integer(self) -> bool:
        return self.dtype in ("int64", "uint64")

    def limits(self, single: bool = False) -> Limits:
        """`single` says that the spec computes in float32."""
        if self.is_integer:
            return Limits((int,), self.low, self.high)
        largest = FLOAT32_MAX if single else math.inf
        return Limits((float, int), max(self.low, -largest), min(self.high, largest))


@dataclass(frozen=True)
class Lookup:
    """An array that all elements share, prepared by the caller."""

    dtype: str


@dataclass(frozen=True)
class Ordinal:
    """The element's number: the integer that the caller gives, plus its offset in the output."""

    dtype: str = "int64"


@dataclass(frozen=True)
class Rule:
    """A condition on several parameters. `holds` takes them by name, as numbers or arrays."""

    holds: Callable[..., Any]
    wording: str
    error: type[Exception] = ValueError
    result: str | None = None  # the only dtype it applies to, if any


Parameters = Mapping[str, Parameter | Lookup | Ordinal]


def fits_int32(holds: Callable[..., Any], what: str) -> Rule:
    return Rule(holds, f"{what} must be below 2**31 for dtype int32", result="int32")


ANY = Parameter(-math.inf, math.inf, "a number")
FINITE = Parameter(-HUGE, HUGE, "finite")
NON_NEGATIVE = Parameter(0.0, HUGE, ">= 0 and finite")
POSITIVE = Parameter(SMALLEST, HUGE, "> 0 and finite")
PROBABILITY = Parameter(0.0, 1.0, "in [0, 1]")
COUNT = Parameter(0, 2**63 - 1, "in [0, 2**63)", "int64")
LAYOUT = Parameter(0, 2**63 - 1, "in [0, 2**63)", "int64", shared=True)  # of a row or a table
WORD = Parameter(0, 2**64 - 1, "in [0, 2**64)", "uint64")
NORMAL_FLOAT32 = Parameter(2.0**-126, HUGE, ">= 2**-126 and finite, for method='float32'")
ORDERED_BOUNDS = Rule(
    lambda low, high, **others: (low <= high) & (low < math.inf) & (high > -math.inf),
    "low must be <= high, with a finite number between them",
)
