"""The steps from a normal or Student vector to a copula's sample. None of them draws.

They pass on a *signed tail*: the probability below a point in the lower half, and minus that above a
point in the upper half. So both tails keep their relative accuracy.
"""

from ..constraints import ANY, Parameter
from ..language import Real, Table, maximum
from ..primitives.normal_tail import upper_tail
from ..primitives.source import Source
from ..spec import sampler
from ..tables.quantile_lookup import grade_of, guided_grade, invert, prepare
from .quantile_table import INDEXED, TABLE

RAREST = 2.0**-1000  # a tail is never 0, which would stand for an infinite end


@sampler({"z": ANY}, results=("float64",), cost=4)
def normal_signed_tail(source: Source, z: Real) -> Real:
    tail = maximum(upper_tail(abs(z)), RAREST)
    return -tail if z > 0 else tail


@sampler({"t": ANY, **INDEXED}, results=("float64",), cost=8)
def symmetric_signed_tail(source: Source, t: Real, table: Table, index: Table) -> Real:
    """For the table of a law that is symmetric about 0."""
    grade = guided_grade(prepare(table), index, -abs(t)).grade
    tail = maximum(1 + grade if grade < 0 else grade, RAREST)
    return -tail if t > 0 else tail


@sampler({"tail": Parameter(-1.0, 1.0, "in [-1, 1]"), **TABLE}, results=("float64",), cost=4)
def table_at_signed_tail(source: Source, tail: Real, table: Table) -> Real:
    q = prepare(table)
    return invert(q, grade_of(q, abs(tail), tail < 0))
