"""Pairs of nodes from their numbers, for the graph models that choose among numbered pairs."""

from ..constraints import COUNT
from ..language import Int, f64, i64, maximum, sqrt
from ..primitives.source import Source
from ..spec import sampler

TRIANGLE, RECTANGLE, OFF_DIAGONAL = range(3)


@sampler(
    dict.fromkeys(["number", "form", "columns", "first_row", "first_column"], COUNT),
    results=("int64",),
    width=2,
    cost=2,
)
def numbered_pair(
    source: Source, number: Int, form: Int, columns: Int, first_row: Int, first_column: Int
) -> tuple[Int, Int]:
    """Draws nothing. Pairs in a triangle have the smaller node first."""
    if form == TRIANGLE:
        j = i64(0.5 + sqrt(0.25 + 2 * f64(number)))
        j -= i64(j * (j - 1) >> 1 > number)  # the root may be off by one, either way
        j += i64(j * (j + 1) >> 1 <= number)
        i = number - (j * (j - 1) >> 1)
    else:
        width = maximum(columns - i64(form == OFF_DIAGONAL), 1)
        i, j = number // width, number % width
        j += i64(form == OFF_DIAGONAL and j >= i)
    return first_row + i, first_column + j
