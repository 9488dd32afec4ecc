"""Graphs: pairs of nodes from their numbers, and the two models that are built edge by edge."""

from ..constraints import COUNT
from ..cpu.routine import routine
from ..language import Int, Pointer, Real, Table, Word, f64, i64, maximum, minimum, sqrt, u64
from ..primitives.counters import RetrySource
from ..primitives.source import Source
from ..routines.shuffle import find
from ..spec import sampler, settle
from .integers import up_to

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


def _source(key: Word, edge: Int) -> Source:
    """The key is the graph's own, so the tag does not matter."""
    return RetrySource(f64, i64, key, 0, u64(edge), 0)


def _below(source: Source, count: Int) -> Int:
    return i64(settle(source, up_to, u64(count - 1), blank=u64(0)))


@routine(u64, Pointer(i64), Pointer(i64), i64, i64, i64)
def attach(key: Word, edges: Table, chosen_by: Table, m: Int, start: Int, stop: Int) -> None:
    """Barabasi and Albert (1999), from a star. The ends of earlier edges list nodes by degree."""
    for edge in range(start, stop):
        node, target = m + edge // m, 0
        if edge < m:
            node = edge + 1
        else:
            source, target = _source(key, edge), node
            chosen_by[node] = node
            while chosen_by[target] == node:
                target = edges[_below(source, 2 * (edge - edge % m))]
            chosen_by[target] = node
        edges[2 * edge], edges[2 * edge + 1] = target, node


@routine(u64, Pointer(i64), Pointer(i64), Pointer(i64), i64, i64, i64, f64, i64, i64)
def rewire(
    key: Word,
    edges: Table,
    degrees: Table,
    moved: Table,
    bits: Int,
    n: Int,
    reach: Int,
    p: Real,
    start: Int,
    stop: Int,
) -> None:
    """Watts and Strogatz (1998), lap by lap. `moved` is the hash set of the rewired edges."""
    for edge in range(start, stop):
        source, node = _source(key, edge), edge % n
        if source.uniform() < p and degrees[node] < n - 1:
            target, pair, taken = 0, 0, True
            while taken:
                target = _below(source, n)
                pair = minimum(node, target) * n + maximum(node, target)
                taken = target == node or moved[find(moved, bits, pair)] != 0
                for ends in (node, target), (target, node):
                    lap = (ends[1] - ends[0] + n - 1) % n
                    if lap < reach:
                        taken = taken or edges[2 * (lap * n + ends[0]) + 1] == ends[1]
            moved[find(moved, bits, pair)] = pair + 1
            degrees[edges[2 * edge + 1]] -= 1
            degrees[target] += 1
            edges[2 * edge + 1] = target
