"""The graph models, given checked arguments and a key of their own."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from nrng_kernels import declared
from nrng_kernels.cuda import shuffle as cuda_shuffle
from nrng_kernels.routines import grown_graphs
from nrng_kernels.routines import shuffle as host_shuffle

from .._arguments.arrays import HOST, Array, Location, module_at, to_host
from .._arguments.checks import require
from .._arguments.conversion import real_array, whole_number
from .._arguments.errors import naming
from .._public import public
from .._runtime.cursor import Cursor
from .._runtime.staged import launch

MOST_NODES = 2**31  # so that pairs can be numbered in int64
MOST_EDGES = 2**31
STRETCH = 2**18  # edges between looks at Ctrl-C
MOST_SKIPS = 2**20  # for one block in one round: bounds the temporary arrays
SPARE_DEVIATIONS = 6  # of the number of edges, for which there is room beyond its mean


class Blocks(NamedTuple):
    """Parts of the adjacency matrix, as host arrays. The last four are `numbered_pair`'s."""

    pairs: Any
    p: Any
    form: Any
    columns: Any
    first_row: Any
    first_column: Any


def _each(values: Any, block: Array | None, location: Location) -> Any:
    """A value of each block, for each skip."""
    return values[0].item() if block is None else module_at(location).asarray(values).take(block)


def independent(
    blocks: Blocks, dtype: str, cursor: Cursor, location: Location, threads: int | None
) -> Array:
    """Geometric skips from edge to edge: Batagelj and Brandes (2005). All blocks go at once."""
    xp, expected = module_at(location), float(blocks.pairs @ blocks.p)
    # Room for all edges comes first, so that a graph that is too large is refused at once.
    found, filled = xp.empty(2 * int(expected + SPARE_DEVIATIONS * (expected**0.5 + 1)), dtype), 0
    passed = np.zeros(len(blocks.pairs), np.int64)
    while (unfinished := passed < blocks.pairs).any():
        blocks, passed = Blocks(*(x[unfinished] for x in blocks)), passed[unfinished]
        left = blocks.pairs - passed
        mean = left * blocks.p
        quotas = np.minimum(mean + 2 * np.sqrt(mean) + 1, MOST_SKIPS).astype(np.int64)
        ends = np.cumsum(quotas)
        count, lasts = int(ends[-1]), xp.asarray(ends - 1)
        block = xp.searchsorted(lasts, xp.arange(count)) if len(ends) > 1 else None
        skips = launch(
            declared.gnp_graph.choices["skips"],
            (_each(blocks.p, block, location),),
            count,
            location,
            cursor,
            threads,
        )
        reached = xp.minimum(skips, _each(left + 1, block, location)).cumsum()
        # A sum may wrap around, but only after its block has been overrun.
        if block is not None:
            reached = reached - _each(
                np.append(0, to_host(reached.take(lasts))[:-1]), block, location
            )
        overruns = (reached > _each(left, block, location)).cumsum()
        totals = np.append(0, to_host(overruns.take(lasts)))
        kept = xp.flatnonzero(overruns == _each(totals[:-1], block, location))
        block = None if block is None else block.take(kept)
        numbers = reached.take(kept) + _each(passed - 1, block, location)
        layout = (_each(x, block, location) for x in blocks[2:])
        spec = declared.gnp_graph.choices["pairs"]
        ends = launch(spec, (numbers, *layout), len(numbers), location, threads=threads)
        if filled + len(ends) > len(found):
            found = xp.concatenate([found, xp.empty(len(ends), dtype)])
        found[filled : filled + len(ends)] = ends
        filled += len(ends)
        passed = np.where(np.diff(totals) > 0, blocks.pairs, passed + to_host(reached.take(lasts)))
        cursor = cursor.moved(count)
    return found[:filled].reshape(-1, 2)


def uniform(
    n: int, pairs: int, m: int, form: int, cursor: Cursor, location: Location, threads: int | None
) -> Array:
    module_at(location).empty(
        (m, 3), "int64"
    )  # the last step's memory, so that a refusal is prompt
    targets = launch(
        declared.gnm_graph.choices["choice"], (0, pairs, 1), m, location, cursor, threads
    )
    chosen = (
        host_shuffle.outcome(targets, pairs) if location == HOST else cuda_shuffle.outcome(targets)
    )
    chosen.sort()
    return launch(
        declared.gnm_graph.choices["pairs"], (chosen, form, n, 0, 0), m, location, threads=threads
    ).reshape(-1, 2)


def preferential(n: int, m: int, cursor: Cursor) -> Array:
    edges, chosen_by = np.empty((m * (n - m), 2), np.int64), np.zeros(n, np.int64)
    for start in range(0, len(edges), STRETCH):
        grown_graphs.attach(
            cursor.key, edges, chosen_by, m, start, min(start + STRETCH, len(edges))
        )
    return edges


def small_world(n: int, reach: int, p: float, cursor: Cursor) -> Array:
    edges, count = np.empty((reach, n, 2), np.int64), reach * n
    edges[..., 0] = np.arange(n) if reach else 0
    edges[..., 1] = (edges[..., 0] + np.arange(1, reach + 1)[:, None]) % n
    # The set of rewired edges is at most two thirds full, but for a chance far below 1e-30.
    bits = int(1.5 * min(count, 1.1 * count * p + 2000) + 1).bit_length()
    state = (
        edges,
        np.full(n * bool(reach), 2 * reach),
        np.zeros(2 << bits, np.int64),
        bits,
        n,
        reach,
        p,
    )
    for start in range(0, count, STRETCH):
        grown_graphs.rewire(cursor.key, *state, start, min(start + STRETCH, count))
    return edges.reshape(-1, 2)


@public
def adjacency(edges: ArrayLike, n: int, *, directed: bool = False) -> Any:
    """Make the sparse adjacency matrix of a graph.

    Parameters
    ----------
    edges : array_like of ints, of shape (m, 2)
        The two nodes of each edge, from 0 to n - 1. The array may be on a GPU.
    n : int
        The number of nodes.
    directed : bool
        Whether an edge leads only from its first node to its second. If not, the matrix is
        symmetric.

    Returns
    -------
    scipy.sparse.csr_array
        Of shape (n, n), on the host. Each entry counts the edges between two nodes.

    Examples
    --------
    >>> nrng.adjacency([[0, 1], [1, 2]], 3).toarray().tolist()
    [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    """
    from scipy import sparse

    with naming("adjacency"):
        n, ends = whole_number("n", n, 0, MOST_NODES), to_host(real_array("edges", edges))
        ends = ends.reshape(0, 2) if ends.size == 0 else ends
        if ends.ndim != 2 or ends.shape[1] != 2:
            raise ValueError(f"edges must have shape (count, 2), got {ends.shape}")
        require("edges", ends, 0, n - 1, f"nodes from 0 to {n - 1}")
        if ends.dtype.kind == "f" and (ends % 1 != 0).any():
            raise ValueError("edges must hold whole numbers")
        ends = ends.astype(np.int64, copy=False)
        if not directed:
            ends = np.concatenate([ends, ends[ends[:, 0] != ends[:, 1], ::-1]])
        return sparse.csr_array((np.ones(len(ends), np.int64), tuple(ends.T)), shape=(n, n))
