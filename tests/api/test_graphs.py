"""Small graphs against the exact probability of every possible one."""

import collections
import itertools
import math
import sys
import tracemalloc
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import nrng
from nrng._generator import graph_models

from ..support import processes
from ..support.harness import fits, frequencies_fit, same_bits, seeded


def independent_edges(chances):
    return {
        frozenset(itertools.compress(chances, present)): math.prod(
            p if on else 1 - p for p, on in zip(chances.values(), present)
        )
        for present in itertools.product([0, 1], repeat=len(chances))
    }


def subsets(pairs, m):
    every = list(itertools.combinations(pairs, m))
    return {frozenset(edges): 1 / len(every) for edges in every}


def evolved(start, steps, outcomes):
    graphs = {frozenset(start): 1.0}
    for step in steps:
        graphs, before = collections.defaultdict(float), graphs
        for graph, chance in before.items():
            for following, share in outcomes(graph, step):
                graphs[following] += chance * share
    return graphs


def attached(graph, node):
    degree = collections.Counter(itertools.chain(*graph))
    for a, b in itertools.permutations(degree, 2):
        yield (
            graph | {(a, node), (b, node)},
            degree[a] / degree.total() * degree[b] / (degree.total() - degree[a]),
        )


def rewired(graph, node):
    edges = [tuple(sorted((node, other))) for other in range(5) if other != node]
    free, old = [edge for edge in edges if edge not in graph], tuple(sorted((node, (node + 1) % 5)))
    yield graph, 0.6 if free else 1
    for edge in free:
        yield graph - {old} | {edge}, 0.4 / len(free)


PAIRS, ARCS = list(itertools.combinations(range(4), 2)), list(itertools.permutations(range(3), 2))
P, ONE_WAY = [[0.7, 0.3], [0.3, 0.5]], [[0.6, 0.2], [0.5, 0]]
MODELS = {
    "gnp": (lambda r: r.gnp_graph(4, 0.4), lambda: independent_edges(dict.fromkeys(PAIRS, 0.4))),
    "directed gnp": (
        lambda r: r.gnp_graph(3, 0.6, directed=True),
        lambda: independent_edges(dict.fromkeys(ARCS, 0.6)),
    ),
    "gnm": (lambda r: r.gnm_graph(4, 3), lambda: subsets(PAIRS, 3)),
    "directed gnm": (lambda r: r.gnm_graph(3, 2, directed=True), lambda: subsets(ARCS, 2)),
    "blocks": (
        lambda r: r.block_graph([2, 2], P),
        lambda: independent_edges({(i, j): P[i // 2][j // 2] for i, j in PAIRS}),
    ),
    "directed blocks": (
        lambda r: r.block_graph([2, 1], ONE_WAY, directed=True),
        lambda: independent_edges({(i, j): ONE_WAY[i // 2][j // 2] for i, j in ARCS}),
    ),
    "preferential": (
        lambda r: r.barabasi_albert_graph(5, 2),
        lambda: evolved([(0, 1), (0, 2)], [3, 4], attached),
    ),
    "small world": (
        lambda r: r.watts_strogatz_graph(5, 2, 0.4),
        lambda: evolved([(0, 1), (1, 2), (2, 3), (3, 4), (0, 4)], range(5), rewired),
    ),
}


@pytest.mark.parametrize("name", MODELS)
def test_every_small_graph_has_its_probability(name):
    make, truth, rng = MODELS[name][0], MODELS[name][1](), seeded(name)
    numbers, order = (
        {graph: at for at, graph in enumerate(truth)},
        list if "directed" in name else sorted,
    )
    drawn = [
        numbers[frozenset(tuple(order(edge)) for edge in make(rng).tolist())] for _ in range(6000)
    ]
    assert frequencies_fit(drawn, list(truth.values()))


LARGE = {
    "gnp": lambda r, **options: r.gnp_graph(300, 0.1, **options),
    "gnm": lambda r, **options: r.gnm_graph(300, 4000, **options),
    "blocks": lambda r, **options: r.block_graph(
        [100, 0, 1, 199], np.full((4, 4), 0.05) + 0.9 * np.eye(4), **options
    ),
    "preferential": lambda r, **options: r.barabasi_albert_graph(300, 30, **options),
    "small world": lambda r, **options: r.watts_strogatz_graph(300, 280, 0.9, **options),
}


@pytest.mark.parametrize("name", LARGE)
def test_simple_the_same_on_both_devices_and_loadable(name, cupy):
    edges = LARGE[name](rng := seeded(name))
    assert rng.state == seeded(name).advance(1).state
    assert same_bits(LARGE[name](seeded(name), device="cuda", dtype="int32"), edges.astype("i4"))
    graph = nx.from_edgelist(edges)
    assert graph.number_of_edges() == len(edges) and nx.number_of_selfloops(graph) == 0
    graph.add_nodes_from(range(300))
    assert (nrng.adjacency(edges, 300) != nx.to_scipy_sparse_array(graph, range(300))).nnz == 0


def test_sparse_graphs_on_the_most_nodes_take_little_memory():
    n, rng = 2**31, seeded(1)
    rng.gnp_graph(9, 0.5), rng.gnm_graph(99, 5)
    tracemalloc.start()
    graphs = rng.gnp_graph(n, 1e-14), rng.gnm_graph(n, 20_000)
    peak, _ = tracemalloc.get_traced_memory()[1], tracemalloc.stop()
    assert peak < 2**22 and len(rng.gnp_graph(n, 1e-300, directed=True)) == 0
    for edges in graphs:
        assert (edges[:, 0] < edges[:, 1]).all() and fits(
            edges[:, 0] / edges[:, 1], stats.uniform()
        )
        assert fits(edges[:, 1] / n, stats.powerlaw(2), neighbours=False)


def test_complete_empty_and_several_rounds():
    rng = seeded(2)
    assert same_bits(rng.gnp_graph(1600, 1), rng.gnm_graph(1600, math.comb(1600, 2)))
    empties = (
        rng.gnp_graph(0, 1),
        rng.gnp_graph(9, 0),
        rng.gnm_graph(1, 0),
        rng.watts_strogatz_graph(3, 1, 1),
    )
    assert {edges.shape for edges in empties} == {(0, 2)} and nrng.adjacency(empties[0], 2).nnz == 0


def refuse_graphs_under_a_cap():
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))
    rng = nrng.default_rng(1)
    with mock.patch.object(graph_models, "launch", side_effect=AssertionError("it began to draw")):
        for make in (
            lambda: rng.gnp_graph(10**5, 0.2),
            lambda: rng.block_graph([50_000] * 2, np.full((2, 2), 0.2)),
            lambda: rng.gnm_graph(10**5, 3 * 10**8),
        ):
            with pytest.raises(MemoryError):
                make()
    assert rng.state == nrng.default_rng(1).state


@pytest.mark.skipif(sys.platform != "linux", reason="it needs a limit on the address space")
def test_a_graph_that_memory_cannot_hold_is_refused_before_any_draw():
    processes.call_in_a_new_process(refuse_graphs_under_a_cap)


def test_a_graph_with_more_edges_than_there_was_room_for_is_whole(monkeypatch):
    usual = nrng.default_rng(2).gnp_graph(1000, 0.1)
    monkeypatch.setattr(graph_models, "SPARE_DEVIATIONS", -100)
    assert np.array_equal(nrng.default_rng(2).gnp_graph(1000, 0.1), usual)
