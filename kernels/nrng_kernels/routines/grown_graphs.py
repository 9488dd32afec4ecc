"""The graph models in which each edge depends on those before it. They run on the host."""

from ..cpu.routine import routine
from ..language import Int, Pointer, Real, Table, Word, f64, i64, maximum, minimum, u64
from ..primitives.counters import RetrySource
from ..primitives.source import Source
from ..spec import settle
from ..specs.integers import up_to
from .shuffle import find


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
