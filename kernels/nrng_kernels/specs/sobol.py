"""Points of a digital sequence, such as Sobol's, from its direction numbers. It draws nothing."""

from ..constraints import COUNT, Lookup
from ..language import Int, Real, Table, f64
from ..primitives.source import Source
from ..spec import sampler

BITS = 52


@sampler(
    {"point": COUNT, "dimension": COUNT, "table": Lookup("int64")}, results=("float64",), cost=20
)
def sobol_point(source: Source, point: Int, dimension: Int, table: Table) -> Real:
    """In the order of the Gray code. A dimension's row is its shift, and then a number for each bit."""
    at, code = dimension * (BITS + 1), point ^ point >> 1
    x = table[at]
    while code != 0:
        at += 1
        x, code = x ^ table[at] & -(code & 1), code >> 1
    return f64(x) * 2.0**-BITS
