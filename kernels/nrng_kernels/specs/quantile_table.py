"""Any distribution on the line, by inversion of a piecewise polynomial.

The pieces follow Derflinger, Hoermann and Leydold (2010). `tables.quantile_table` describes how
they are laid out, and the grade k that stands for a probability in both tails.
"""

import math

from ..constraints import ANY, LAYOUT, PROBABILITY, Lookup, Parameters
from ..language import Int, Real, Table, boolean, clamp, f64, fma, minimum, scalar
from ..primitives.arithmetic import step_towards
from ..primitives.source import Source
from ..spec import sampler
from ..tables.quantile_lookup import (
    Place,
    Quantiles,
    grade_of,
    guided_grade,
    invert,
    prepare,
    probability_grade,
)

TABLE: Parameters = {"table": Lookup("float64")}
CDF, SF, PDF = range(3)
# In this share of a piece the density is as good as constant, and grades are too coarse.
FLAT = 2.0**-24


@scalar
def at_probability(q: Quantiles, u: Real, upper: Int) -> Real:
    """The x with probability u below it, or above it."""
    k = grade_of(q, u, upper != 0)
    return invert(q, k) if k != 0 else q.low if (u == 0) == (upper == 0) else q.high


@sampler({"u": PROBABILITY, "upper": LAYOUT, **TABLE}, results=("float64",), cost=3)
def table_inverse(source: Source, u: Real, upper: Int, table: Table) -> Real:
    return at_probability(prepare(table), u, upper)


@sampler({"x": ANY, "what": LAYOUT, **TABLE}, results=("float64",), cost=30)
def table_law(source: Source, x: Real, what: Int, table: Table) -> Real:
    """CDF, SF or PDF."""
    place = probability_grade(prepare(table), x)
    if what == PDF:
        return place.density
    if place.upper:
        return 0.0 - place.grade if what == SF else 1 + place.grade
    return 1 - place.grade if what == SF else place.grade


INDEXED: Parameters = {**TABLE, "index": Lookup("float64")}
ROUNDING = (
    2.0**-40
)  # of a tail: a mass below this, between two pieces, may be their grades' rounding


@sampler(
    {"u": PROBABILITY, "low": ANY, "high": ANY, "limits": Lookup("float64"), **INDEXED},
    results=("float64",),
    cost=20,
)
def table_between(
    source: Source, u: Real, low: Real, high: Real, limits: Table, table: Table, index: Table
) -> Real:
    """The quantile u of the law given low <= X <= high; or NaN if the table cannot tell it.

    That is so if the interval lies in a tail that is rarer than `rarest`, or if the pieces that it
    touches hold too little mass. They must hold `error`, or else `floor` plus `relative` times the tail.
    """
    q, (rarest, error, relative, floor) = prepare(table), [limits[i] for i in (0, 1, 2, 3)]
    first = Place(f64(0), boolean(False), f64(0), f64(0), f64(0))
    last = Place(f64(0), q.uppers > 0, f64(0), f64(0), f64(0))
    last = last._replace(grade=0.0 if last.upper else q.middle, end=0.0 if last.upper else q.middle)
    if low > q.low:
        first = guided_grade(q, index, step_towards(low, f64(-math.inf)))  # an atom at `low` counts
    if high < q.high:
        last = guided_grade(q, index, high)
    across = 1.0 if last.upper and not first.upper else f64(0)
    mass, held = (last.grade + across) - first.grade, (last.end + across) - first.start
    k = fma(u, mass, first.grade)
    k = fma(u - 1, mass, last.grade) if last.upper and (first.upper or k > q.middle) else k
    x = clamp(invert(q, k), low, high)
    if mass < FLAT * held and first.start == last.start:
        x = minimum(fma(u, high - low, low), high)
        mass = minimum(first.density, last.density) * (high - low)
    tail = -first.grade if first.upper else 0.5 if last.upper else last.grade
    enough = held >= minimum(error, fma(relative, tail, floor))
    resolved = mass > (0.0 if first.start == last.start else ROUNDING * tail)
    resolved = resolved and (low < high or mass > FLAT * held)  # a single value must be an atom
    return x if resolved and enough and tail >= rarest else math.nan
