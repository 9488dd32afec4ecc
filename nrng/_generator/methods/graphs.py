"""Random graphs, as arrays of shape (edges, 2). Each graph counts as one sample for `advance`."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from nrng_kernels.constraints import PROBABILITY
from nrng_kernels.specs.graphs import OFF_DIAGONAL, RECTANGLE, TRIANGLE

from ..._arguments.arrays import Location, module_at, on
from ..._arguments.checks import number, require, satisfying
from ..._arguments.conversion import real_array, result_type, whole_number
from ..._arguments.errors import naming
from ..._runtime.call import Call
from ..._runtime.cursor import Cursor
from .. import graph_models
from ..core import Core
from ..graph_models import MOST_EDGES, MOST_NODES, Blocks


def _build(call: Call, edges: float, make: Callable[[Cursor, Location, int | None], Any]) -> Any:
    result, location = result_type(call.dtype, ("int64", "int32")), call.location
    if edges > MOST_EDGES:
        raise ValueError(f"the graph would have {edges:.3g} edges; the limit is {MOST_EDGES:,}")
    key, position = call.generator._reserve(1)
    try:
        with on(location):
            made = make(Cursor(key, 0).branch(position), location, call.generator.threads)
            return module_at(location).asarray(made).astype(result, copy=False)
    except MemoryError:
        call.generator._release(position, 1)
        raise


def _blocks(sizes: Any, p: Any, directed: bool) -> Blocks:
    i, j = np.nonzero(p if directed else np.triu(p))
    firsts, own = np.cumsum(sizes) - sizes, sizes[i] * (sizes[i] - 1) // (1 if directed else 2)
    form = np.where(i != j, RECTANGLE, OFF_DIAGONAL if directed else TRIANGLE)
    return Blocks(
        np.where(i == j, own, sizes[i] * sizes[j]), p[i, j], form, sizes[j], firsts[i], firsts[j]
    )


def _independent(call: Call, blocks: Blocks) -> Any:
    return _build(
        call, blocks.pairs @ blocks.p, lambda *place: graph_models.independent(blocks, *place)
    )


class GraphMethods(Core):
    def gnp_graph(
        self,
        n: int,
        p: float,
        *,
        directed: bool = False,
        dtype: DTypeLike | None = None,
        device: str | None = None,
    ) -> Any:
        """Each pair of the `n` nodes is an edge with probability `p`."""
        with naming("gnp_graph"):
            sizes, chance = [whole_number("n", n, 0, MOST_NODES)], [[number("p", p, PROBABILITY)]]
            blocks = _blocks(np.array(sizes), np.array(chance), bool(directed))
            return _independent(Call(self, None, dtype, None, device), blocks)

    def gnm_graph(
        self,
        n: int,
        m: int,
        *,
        directed: bool = False,
        dtype: DTypeLike | None = None,
        device: str | None = None,
    ) -> Any:
        """A uniform graph with `n` nodes and exactly `m` edges."""
        with naming("gnm_graph"):
            n, m = whole_number("n", n, 0, MOST_NODES), whole_number("m", m, 0)
            if m > (pairs := n * (n - 1) if directed else math.comb(n, 2)):
                raise ValueError(f"m must be at most the {pairs} pairs of {n} nodes, got {m}")
            form = OFF_DIAGONAL if directed else TRIANGLE
            call = Call(self, None, dtype, None, device)
            return _build(call, m, lambda *place: graph_models.uniform(n, pairs, m, form, *place))

    def block_graph(
        self,
        sizes: ArrayLike,
        p: ArrayLike,
        *,
        directed: bool = False,
        dtype: DTypeLike | None = None,
        device: str | None = None,
    ) -> Any:
        """A stochastic block model: p[a][b] is the chance of each edge from block a to block b.

        Nodes are numbered block by block.
        """
        with naming("block_graph"):
            call = Call(self, None, dtype, None, device)
            counts = call.setup_array("sizes", sizes, real_array)
            require("sizes", counts, 0, MOST_NODES, f"from 0 to {MOST_NODES:,}")
            if counts.ndim != 1 or (counts % 1 != 0).any() or counts.sum(dtype=float) > MOST_NODES:
                raise ValueError(
                    f"sizes must be a list of whole numbers that sum to at most {MOST_NODES:,}"
                )
            chances = satisfying("p", call.setup_array("p", p), PROBABILITY)
            if chances.shape != counts.shape * 2:
                raise ValueError(f"p must have shape {counts.shape * 2}, got {chances.shape}")
            if not directed and not np.allclose(chances, chances.T, 1e-9, 0):
                raise ValueError("p must be symmetric, unless directed is True")
            return _independent(call, _blocks(counts.astype(np.int64), chances, bool(directed)))

    def barabasi_albert_graph(
        self, n: int, m: int, *, dtype: DTypeLike | None = None, device: str | None = None
    ) -> Any:
        """Preferential attachment: from a star of m + 1 nodes, each new one joins `m` others."""
        with naming("barabasi_albert_graph"):
            n = whole_number("n", n, 2, MOST_NODES)
            m, call = whole_number("m", m, 1, n - 1), Call(self, None, dtype, None, device)
            return _build(
                call, m * (n - m), lambda cursor, *_: graph_models.preferential(n, m, cursor)
            )

    def watts_strogatz_graph(
        self, n: int, k: int, p: float, *, dtype: DTypeLike | None = None, device: str | None = None
    ) -> Any:
        """A ring with k // 2 neighbours on each side, each edge rewired with probability `p`."""
        with naming("watts_strogatz_graph"):
            n, p = whole_number("n", n, 1, MOST_NODES), number("p", p, PROBABILITY)
            reach, call = whole_number("k", k, 0, n - 1) // 2, Call(self, None, dtype, None, device)
            return _build(
                call, n * reach, lambda cursor, *_: graph_models.small_world(n, reach, p, cursor)
            )
