"""Random graphs, as arrays of shape (edges, 2). Each graph counts as one sample for `advance`."""

from __future__ import annotations

import functools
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

NODE_TYPES = "int64", "int32"


def _build(call: Call, edges: float, make: Callable[[Cursor, Location, int | None], Any]) -> Any:
    result, location = result_type(call.dtype, NODE_TYPES), call.location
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
    make = functools.partial(graph_models.independent, blocks, result_type(call.dtype, NODE_TYPES))
    return _build(call, blocks.pairs @ blocks.p, make)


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
        """Draw a graph in which each pair of nodes is an edge with probability `p`.

        Parameters
        ----------
        n : int
            The number of nodes, from 0 to 2^31.
        p : float
            The probability of each edge, from 0 to 1.
        directed : bool
            Whether (a, b) and (b, a) are different edges.
        dtype : {int64, int32}, optional
            By default int64.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        ndarray of shape (edges, 2)
            The two nodes of each edge, numbered from 0. There are no loops or duplicates.

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.gnp_graph(5, 0.3).tolist()
        [[1, 3], [2, 3], [1, 4], [2, 4]]
        """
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
        """Draw a graph that is uniform among those with `n` nodes and `m` edges.

        Parameters
        ----------
        n : int
            The number of nodes, from 0 to 2^31.
        m : int
            The number of edges, from 0 to the number of pairs, and at most 2^31.
        directed : bool
            Whether (a, b) and (b, a) are different edges.
        dtype : {int64, int32}, optional
            By default int64.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        ndarray of shape (edges, 2)
            The two nodes of each edge, numbered from 0. There are no loops or duplicates.

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.gnm_graph(5, 3).tolist()
        [[0, 1], [2, 3], [3, 4]]
        """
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
        """Draw a graph from a stochastic block model.

        Nodes are numbered block by block, and all edges are independent.

        Parameters
        ----------
        sizes : array_like of ints, of shape (k,)
            The number of nodes in each block. Their sum is at most 2^31.
        p : array_like of shape (k, k)
            p[a][b] is the probability of each edge from block a to block b. It is symmetric unless
            the graph is directed.
        directed : bool
            Whether (a, b) and (b, a) are different edges.
        dtype : {int64, int32}, optional
            By default int64.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        ndarray of shape (edges, 2)
            The two nodes of each edge, numbered from 0. There are no loops or duplicates.

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.block_graph([3, 2], [[1, 0.1], [0.1, 1]]).tolist()
        [[0, 1], [0, 2], [1, 2], [0, 4], [3, 4]]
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
        """Grow a graph by Barabási and Albert's preferential attachment.

        It starts as a star of m + 1 nodes. Each further node joins `m` earlier ones, which are
        chosen in proportion to their degrees.

        Parameters
        ----------
        n : int
            The number of nodes, from 2 to 2^31.
        m : int
            The number of edges of each new node, from 1 to n - 1.
        dtype : {int64, int32}, optional
            By default int64.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        ndarray of shape (edges, 2)
            The two nodes of each edge, numbered from 0. There are no loops or duplicates.

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.barabasi_albert_graph(5, 1).tolist()
        [[0, 1], [0, 2], [1, 3], [0, 4]]
        """
        with naming("barabasi_albert_graph"):
            n = whole_number("n", n, 2, MOST_NODES)
            m, call = whole_number("m", m, 1, n - 1), Call(self, None, dtype, None, device)
            return _build(
                call, m * (n - m), lambda cursor, *_: graph_models.preferential(n, m, cursor)
            )

    def watts_strogatz_graph(
        self, n: int, k: int, p: float, *, dtype: DTypeLike | None = None, device: str | None = None
    ) -> Any:
        """Draw a small-world graph by Watts and Strogatz's rewiring of a ring.

        Parameters
        ----------
        n : int
            The number of nodes, from 1 to 2^31.
        k : int
            From 0 to n - 1. In the ring, each node has k // 2 neighbours on either side.
        p : float
            The probability that each edge is rewired, from 0 to 1.
        dtype : {int64, int32}, optional
            By default int64.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        ndarray of shape (edges, 2)
            The two nodes of each edge, numbered from 0. There are no loops or duplicates.

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.watts_strogatz_graph(5, 2, 0.3).tolist()
        [[0, 2], [1, 2], [2, 4], [3, 4], [4, 1]]
        """
        with naming("watts_strogatz_graph"):
            n, p = whole_number("n", n, 1, MOST_NODES), number("p", p, PROBABILITY)
            reach, call = whole_number("k", k, 0, n - 1) // 2, Call(self, None, dtype, None, device)
            return _build(
                call, n * reach, lambda cursor, *_: graph_models.small_world(n, reach, p, cursor)
            )
