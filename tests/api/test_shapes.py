"""What the table's marginals do not show: joint uniformity, boundaries, and bad input."""

import numpy as np
import pytest
from scipy import stats

from nrng_kernels.specs import catalogue

from ..support import shapes
from ..support.evaluate import EXTREME_WORDS, draw, scripted
from ..support.harness import fits, frequencies_fit, same_bits, seeded
from ..support.shapes import norm

N = 200_000
floats = pytest.mark.parametrize("dtype", ["float64", "float32"])


def equal_cells_fit(*levels):
    """Whether these coordinates, each meant to be uniform on [0, 1], fill a grid evenly."""
    cells = np.ravel_multi_index(
        [(np.asarray(u) * 8).astype(int) for u in levels], [8] * len(levels), mode="clip"
    )
    return frequencies_fit(cells, np.full(8 ** len(levels), 8.0 ** -len(levels)))


def turn(x):
    return np.arctan2(x[:, 1], x[:, 0]) / (2 * np.pi) + 0.5


def disk_fits(x):
    return equal_cells_fit(norm(x) ** 2, turn(x))


def sphere_fits(x):
    return equal_cells_fit((x[:, 2] + 1) / 2, turn(x))


def haar_fits(q, special=False):
    """The trace has mean 0 and variance 1, and both determinants are equally likely."""
    trace, sign = np.einsum("kii->k", q), np.linalg.det(q) > 0
    moments = [trace, trace**2 - (2 if special and q.shape[1] == 2 else 1)]
    centred = all(abs(m.mean()) < 5 * m.std() / len(q) ** 0.5 for m in moments)
    return centred and (sign.all() if special else frequencies_fit(sign, [0.5, 0.5]))


def test_equal_area_cells():
    rng = seeded(1)
    assert (
        disk_fits(rng.disk(N))
        and disk_fits(rng.disk(N, method="rejection"))
        and sphere_fits(rng.sphere(3, N))
    )
    x, up = rng.ball(3, N), rng.hemisphere(N, cosine=True)
    assert equal_cells_fit(norm(x) ** 3, (x[:, 2] / norm(x) + 1) / 2, turn(x)) and disk_fits(
        up[:, :2]
    )
    assert equal_cells_fit(*rng.box(0, [1, 1, 1], N).T)
    assert equal_cells_fit(*(rng.mesh(shapes.STRIP, shapes.STRIP_FACES, N)[:, :2] / [4, 1]).T)


def test_the_naive_versions_are_rejected():
    rng = np.random.default_rng(0)
    r, polar, angle = rng.random(N), np.pi * rng.random(N), 2 * np.pi * rng.random(N)
    ring = np.c_[np.cos(angle), np.sin(angle)]
    assert disk_fits(r[:, None] ** 0.5 * ring) and not disk_fits(r[:, None] * ring)
    assert not sphere_fits(np.c_[np.sin(polar)[:, None] * ring, np.cos(polar)])
    q, upper = np.linalg.qr(rng.normal(size=(20_000, 3, 3)))
    assert haar_fits(q * np.sign(np.einsum("kii->ki", upper))[:, None]) and not haar_fits(q)


@pytest.mark.parametrize("special", [False, True])
@pytest.mark.parametrize("n", [2, 3, 4, 9])
def test_orthogonal_matrices(n, special):
    q = seeded(n).orthogonal(n, 30_000, special=special)
    assert np.abs(q @ q.mT - np.eye(n)).max() < 1e-14 and haar_fits(q, special)


@pytest.mark.parametrize("n", [1, 2, 7])
def test_unitary_matrices(n):
    q = seeded(n).unitary(n, 30_000)
    assert np.abs(q @ q.conj().mT - np.eye(n)).max() < 1e-14
    for power in 1, 2:  # Diaconis and Shahshahani (1994)
        excess = abs(np.einsum("kii->k", np.linalg.matrix_power(q, power))) ** 2 - min(power, n)
        assert abs(excess.mean()) <= 5 * excess.std() / len(q) ** 0.5 + 1e-14


def test_one_large_matrix_and_the_smallest():
    q = seeded(2).orthogonal(200)
    assert np.abs(q @ q.T - np.eye(200)).max() < 1e-14 and fits(q[0] * 200**0.5, stats.norm())
    assert (
        set(seeded(2).orthogonal(1, 99).ravel()) == set(seeded(2).sphere(1, 99).ravel()) == {-1, 1}
    )


def test_wishart_determinants_and_t_radii():
    scale = np.array([[2, 1], [1, 3.0]])
    w = seeded(3).wishart(4.5, scale, N)
    assert np.array_equal(w, w.mT) and fits(2 * np.sqrt(np.linalg.det(w) / 5), stats.chi2(7))
    x = seeded(3).multivariate_t([0, 0], scale, 3, N)
    assert fits(np.einsum("ki,ij,kj->k", x, np.linalg.inv(scale), x) / 2, stats.f(2, 3))
    assert not np.isnan(
        seeded(3).multivariate_t([0, 0], [[1, 0], [0, 0]], [1e-320, 1e-3, np.inf], (99, 3))
    ).any()


@pytest.mark.parametrize("dim", [2, 3, 6])
@pytest.mark.parametrize("kappa", [1e12, 1e300])
def test_any_concentration(dim, kappa):
    x = seeded(dim).vonmises_fisher(np.eye(dim)[-1], kappa, N)
    assert fits(x[:, 0] * kappa**0.5, stats.norm()) and np.abs(norm(x) - 1).max() < 1e-15


@floats
def test_a_normal_for_each_sample(dtype, cupy):
    normals = (
        np.random.default_rng(0).normal(size=(9000, 3)) * np.logspace(-300, 300, 9000)[:, None]
    )
    x = seeded(4).hemisphere(normal=normals, dtype=dtype)
    assert fits(
        np.sum(x * shapes.unit(normals / np.abs(normals).max(1, keepdims=True)), 1), stats.uniform()
    )
    assert same_bits(seeded(4).hemisphere(normal=cupy.asarray(normals), dtype=dtype), x)


def extremes(name, values, dtype):
    return draw(scripted(catalogue()[name]), *values, *EXTREME_WORDS, dtype=dtype)


@floats
def test_extreme_words_stay_inside(dtype):
    eps = np.finfo(dtype).eps
    for name, centre in (
        ("disk", (0, 0)),
        ("disk_rejection", (0, 0)),
        ("disk", (30.1, -7)),
        ("ball_3d", (0, 0.1, 9)),
    ):
        for inner in 0, 0.3:
            r = norm(extremes(name, (0.7, inner, *centre), dtype) - np.float64(centre))
            assert inner <= r.min() and r.max() <= 0.7
    for name, values in (
        ("sphere_2d", (1, 0, 0)),
        ("sphere_3d", (1, 0, 0, 0)),
        ("vonmises_fisher_3d", (1, 2, 3, 9)),
    ):
        assert np.abs(norm(extremes(name, values, dtype)) - 1).max() <= 3 * eps
    for cosine in 0, 1:
        x = extremes("hemisphere", (1, -2, 3, cosine), dtype)
        assert (x @ [1.0, -2, 3]).min() > 0 and np.abs(norm(x) - 1).max() <= 3 * eps
    x = extremes("triangle_2d", (0.1, 0.1, 0.9, 0.1, 0.1, 0.9), dtype).astype(float)
    assert x.min() >= 0.1 and x.sum(1).max() <= 1
    q = extremes("orthogonal_3d", (0,), dtype).reshape(-1, 3, 3).astype(float)
    assert np.abs(q @ q.mT - np.eye(3)).max() <= 8 * eps


@floats
def test_rounding_stays_inside_in_higher_dimensions(dtype):
    rng = seeded(5)
    assert norm(rng.ball(3000, 3000, inner=1 - 1e-5, dtype=dtype)).max() <= 1
    assert np.abs(norm(rng.sphere(3000, 99, dtype=dtype)) - 1).max() <= 2 * np.finfo(dtype).eps
    x = rng.box([0.7, 1], [0.7 + 1e-6, 1 + 2**-20], N, dtype=dtype).astype(float)
    assert (x >= [0.7, 1]).all() and (x < [0.7 + 1e-6, 1 + 2**-20]).all()
    x = rng.simplex(np.vstack([np.zeros(40), np.eye(40)]), 50_000, dtype=dtype).astype(float)
    assert x.min() >= 0 and x.sum(1).max() <= 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: r.hemisphere(normal=[0, 0, 0]), "normal must not be the zero"),
        (lambda r: r.hemisphere(normal=[[0, 0, 1], [0, 0, 0]]), r"normal .* index \(1,\)"),
        (lambda r: r.vonmises_fisher([0, 0], 1), "mu must not be the zero"),
        (lambda r: r.vonmises_fisher([0, 1], -1), "kappa"),
        (lambda r: r.disk(inner=2), "inner must be <= radius"),
        (lambda r: r.ball(7, inner=2), "inner must be <= radius"),
        (lambda r: r.disk(center=[0, 0, 0]), "center"),
        (lambda r: r.sphere(0), "dim"),
        (lambda r: r.box([0, 1], [1, 0]), "low must be <= high"),
        (lambda r: r.triangle([[0, 0], [1, 1], [2, 2]]), "vertices"),
        (lambda r: r.simplex([[0, 0], [1, 0], [0, 1], [1, 1]]), "vertices"),
        (lambda r: r.mesh(shapes.STRIP, [[0, 1, 2]]), "no area"),
        (lambda r: r.mesh(shapes.STRIP, [[0, 1, 6]]), r"faces .* got 6 at index \(0, 2\)"),
        (lambda r: r.mesh(shapes.STRIP, [[0, 3, -1]]), "faces"),
        (lambda r: r.wishart(1, np.eye(2)), "df must be > 1"),
        (lambda r: r.wishart(3, [[1, 2], [2, 1]]), "scale"),
        (lambda r: r.multivariate_t([0], [[1]], 0), "df"),
        (lambda r: r.orthogonal(10**6), "n must be"),
        (lambda r: r.gnm_graph(4, 7), "m must be at most the 6 pairs"),
        (lambda r: r.gnp_graph(4, 1.5), "p must be"),
        (lambda r: r.gnp_graph(10**9, 0.5), "limit"),
        (lambda r: r.block_graph([2, 2], [[0, 1], [0, 0]]), "symmetric"),
        (lambda r: r.barabasi_albert_graph(3, 3), "m must be"),
        (lambda r: r.watts_strogatz_graph(4, 4, 0.5), "k must be"),
    ],
)
def test_degenerate_input(call, message):
    with pytest.raises(ValueError, match=message):
        call(rng := seeded(6))
    assert rng.state == seeded(6).state
