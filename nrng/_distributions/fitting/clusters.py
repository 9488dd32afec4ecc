"""A search of a box for clusters of mass that a grid has missed."""

from collections.abc import Callable

import numpy as np

from .functions import Floats

SLICE = 2**17
CANDIDATES, FLOCK, ROUNDS = 48, 32, 36  # climbs, the points of each step, and the steps
SHRINK = 0.75  # of the step, in each round
STANDS_OUT = 2  # at a cluster's top, f is at least this many times what the grid says
LADDER = 2.0 ** -np.arange(1, 41)  # the shares of an axis at which a cluster's width is sought
NODES = np.array([-6, -3, -1.5, 0, 1.5, 3, 6])  # in widths from its top
MOST_CLUSTERS = 8  # that get nodes in one round


def kronecker_points(dim: int, start: int, stop: int) -> Floats:
    """A Kronecker sequence in the unit cube, whose steps are powers of a root of x^(dim+1) = x + 1."""
    root = 2.0
    for _ in range(60):
        root = (1 + root) ** (1 / (dim + 1))
    return (np.arange(start + 1, stop + 1)[:, None] * root ** -np.arange(1.0, dim + 1) + 0.5) % 1


def overlooked_clusters(
    f: Callable[..., Floats],
    table: Callable[[Floats], Floats] | None,
    ends: Floats,
    count: int,
    least: float,
) -> tuple[list[Floats], float]:
    """For each axis, nodes that resolve the clusters; and their mass, with the box's volume as 1.

    `table` gives the grid's density at points in rows. A cluster counts if its mass is above `least`.
    """
    dim, low, span = len(ends), ends[:, 0], ends[:, 1] - ends[:, 0]

    def both(u: Floats) -> tuple[Floats, Floats]:
        x = low + u.reshape(-1, dim) * span
        truth, known = f(*x.T), table(x) if table else np.zeros(len(x))
        return truth.reshape(u.shape[:-1]), known.reshape(u.shape[:-1])

    def excess(u: Floats) -> Floats:
        return np.subtract(*both(u))

    # A flank may be faint, so candidates are ranked by their ratio to the grid, not by their excess.
    best, scores = np.empty((0, dim)), np.empty(0)
    for start in range(0, count, SLICE):
        truth, known = both(u := kronecker_points(dim, start, min(start + SLICE, count)))
        best, scores = (
            np.concatenate([best, u]),
            np.append(scores, (truth - known) / (known + least + 1e-300)),
        )
        kept = np.argpartition(-scores, CANDIDATES)[:CANDIDATES]
        best, scores = best[kept], scores[kept]
    best, step = best[scores > 1e-6], 2 * count ** (-1 / dim)
    if not len(best):
        return [np.empty(0)] * dim, 0.0
    for turn in range(ROUNDS):
        moves = np.vstack(
            [np.zeros(dim), 2 * kronecker_points(dim, turn * FLOCK, (turn + 1) * FLOCK) - 1]
        )
        near = np.clip(best[:, None] + moves * step, 0, 1)
        best, step = near[np.arange(len(best)), excess(near).argmax(1)], step * SHRINK
    truth, known = both(best)
    heights, widths = truth - known, np.empty(best.shape)
    for axis, direction in enumerate(np.eye(dim)):
        sides = (
            np.clip(best[:, None] + sign * LADDER[:, None] * direction, 0, 1) for sign in (-1, 1)
        )
        fallen = [excess(u) < heights[:, None] / 2 for u in sides]
        widths[:, axis] = np.min([np.where(x, LADDER, 1.0).min(1) for x in fallen], 0) / 1.5
    masses = np.where(
        truth > STANDS_OUT * known, heights * np.prod(np.minimum(2.5 * widths, 1), 1), 0
    )
    chosen: list[int] = []
    for at in np.argsort(-masses):
        known_already = any((abs(best[at] - best[i]) < 2 * widths[i]).all() for i in chosen)
        if masses[at] > least and not known_already:
            chosen.append(at)
    first = chosen[:MOST_CLUSTERS]
    shares = np.clip(best[first, None] + NODES[:, None] * widths[first, None], 0, 1).reshape(
        -1, dim
    )
    inside = (shares > 0) & (shares < 1)
    return [x[kept] for x, kept in zip((low + shares * span).T, inside.T)], float(
        masses[chosen].sum()
    )
