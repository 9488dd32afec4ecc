"""Vectors, selection, shapes, matrices and graphs."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
from scipy import stats

import nrng

from .peers import NUMPY, OURS
from .timing import Row


def _both(label: str, count: int, method: str, *args: Any, **keywords: Any) -> Row:
    owners = {"nrng": OURS, "NumPy": NUMPY}
    return Row(
        label, count, {k: partial(getattr(g, method), *args, **keywords) for k, g in owners.items()}
    )


def _covariance(dim: int) -> Any:
    return 0.5 ** abs(np.arange(dim) - np.arange(dim)[:, None])


def vectors(size: int) -> Iterator[Row]:
    """Vectors and selection; time for a number."""
    rows, weights, items = size // 10, NUMPY.dirichlet(np.ones(1000)), np.arange(float(size))
    tenth, matrix = np.full(10, 0.1), _covariance(10)
    yield _both(
        "multivariate_normal, 10 dimensions", size, "multivariate_normal", tenth, matrix, rows
    )
    yield _both("dirichlet, 10 dimensions", size, "dirichlet", 25 * tenth, rows)
    yield _both("multinomial, 100 in 10", size, "multinomial", 100, tenth, rows)
    yield _both(
        "multivariate_hypergeometric, 100 of 10 × 50",
        size,
        "multivariate_hypergeometric",
        [50] * 10,
        100,
        rows,
    )
    yield _both("choice of 1,000, weighted", size, "choice", 1000, size, p=weights)
    yield _both("choice of 1,000", size, "choice", 1000, size)
    yield _both("choice of 1e12, no replacement", size, "choice", 10**12, size, replace=False)
    yield _both("permutation", size, "permutation", size)
    large = size * 10**7 // 2**20
    yield _both(f"permutation of {large:.0e}", large, "permutation", large)
    yield _both("shuffle", size, "shuffle", items)
    yield _both("permuted, rows of 64", size, "permuted", items.reshape(-1, 64), axis=1)
    yield _both("bytes", 8 * size, "bytes", 8 * size)


def _disk(size: int) -> Any:
    r, angle = np.sqrt(NUMPY.random(size)), 2 * np.pi * NUMPY.random(size)
    return np.column_stack([r * np.cos(angle), r * np.sin(angle)])


def _ball(size: int) -> Any:
    z = NUMPY.standard_normal((size, 3))
    return z * (np.cbrt(NUMPY.random(size)) / np.linalg.norm(z, axis=1))[:, None]


def shapes(size: int) -> Iterator[Row]:
    """Points and matrices, beside SciPy or the vectorised NumPy formula; time for a sample."""
    few, pole, matrix = size // 32, [0, 0, 1], _covariance(4)

    def row(label: str, count: int, ours: Any, theirs: Any) -> Row:
        name = "SciPy" if hasattr(theirs, "rvs") else "NumPy"
        theirs = partial(theirs.rvs, random_state=NUMPY) if name == "SciPy" else theirs
        return Row(
            label, count, {"nrng": partial(ours, size=count), name: partial(theirs, size=count)}
        )

    yield row("sphere, 3-D", size, partial(OURS.sphere, 3), stats.uniform_direction(3))
    yield row("sphere, 10-D", size // 4, partial(OURS.sphere, 10), stats.uniform_direction(10))
    yield row("disk", size, OURS.disk, _disk)
    yield row("ball, 3-D", size, partial(OURS.ball, 3), _ball)
    yield row(
        "vonmises_fisher, 3-D",
        size,
        partial(OURS.vonmises_fisher, pole, 5),
        stats.vonmises_fisher(pole, 5),
    )
    yield row(
        "rotation, 3×3",
        4 * few,
        partial(OURS.orthogonal, 3, special=True),
        stats.special_ortho_group(3),
    )
    yield row("orthogonal, 8×8", few, partial(OURS.orthogonal, 8), stats.ortho_group(8))
    yield row("unitary, 4×4", few, partial(OURS.unitary, 4), stats.unitary_group(4))
    yield row("wishart, 4×4", few, partial(OURS.wishart, 6, matrix), stats.wishart(6, matrix))
    yield row(
        "multivariate_t, 4-D",
        size // 4,
        partial(OURS.multivariate_t, [0] * 4, matrix, 5),
        stats.multivariate_t([0] * 4, matrix, 5),
    )


def matrices(size: int) -> Iterator[Row]:
    """One large matrix, or vectors from one, with the factorisation included; time for a call."""
    n, both = int(1000 * (size / 2**20) ** 0.5), nrng.default_rng(1, device="cpu")
    roots = NUMPY.normal(size=(n, n + 10))
    cov, half, mean = roots @ roots.T, (roots @ roots.T)[: n // 2, : n // 2].copy(), np.zeros(n)
    for label, peer, method, args in [
        (f"orthogonal({n})", partial(stats.ortho_group.rvs, n, 1, NUMPY), "orthogonal", (n,)),
        (f"unitary({n // 2})", partial(stats.unitary_group.rvs, n // 2, 1, NUMPY), "unitary", (n // 2,)),
        (f"wishart, {n // 2} rows", partial(stats.wishart.rvs, n, half, 1, NUMPY), "wishart", (n, half)),
        *(
            (
                f"multivariate_normal, {count} in {n} dimensions",
                partial(NUMPY.multivariate_normal, mean, cov, count, method="cholesky"),
                "multivariate_normal", (mean, cov, count),
            )
            for count in (1, n)
        ),
    ]:  # fmt: skip
        ours, threaded = (partial(getattr(rng, method), *args) for rng in (OURS, both))
        yield Row(label, 1, {"nrng": ours, "SciPy or NumPy": peer, "nrng, all threads": threaded})


def graphs(size: int) -> Iterator[Row]:
    """Graphs; time for an edge."""
    n, few = size // 10, size // 100
    for label, edges, ours, theirs, args in [
        ("G(n, p)", 10 * n, OURS.gnp_graph, nx.fast_gnp_random_graph, (n, 20 / n)),
        ("G(n, m)", 10 * few, OURS.gnm_graph, nx.gnm_random_graph, (few, 10 * few)),
        (
            "Barabási–Albert",
            10 * few,
            OURS.barabasi_albert_graph,
            nx.barabasi_albert_graph,
            (few, 10),
        ),
        (
            "Watts–Strogatz",
            10 * few,
            OURS.watts_strogatz_graph,
            nx.watts_strogatz_graph,
            (few, 20, 0.1),
        ),
    ]:
        yield Row(label, edges, {"nrng": partial(ours, *args), "NetworkX": partial(theirs, *args)})
