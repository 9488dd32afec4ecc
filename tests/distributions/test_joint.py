import numpy as np
import pytest
from scipy import stats

import nrng
from nrng._distributions.joint import from_density

from ..support.harness import fits, frequencies_fit, independent, same_bits, seeded
from ..support.sweep import divided


def test_the_disk_in_polar_coordinates():
    d = nrng.from_joint_pdf(lambda r, angle: r / np.pi, [(0, 1), (0, 2 * np.pi)])
    r, angle = seeded(1).sample(d, 10**6).T
    assert (
        fits(r, stats.powerlaw(2))
        and fits(angle, stats.uniform(0, 2 * np.pi))
        and independent(r, angle)
    )
    assert np.allclose(d.ppf([0.25, 0.5]), [0.5, np.pi]) and d.u_error < 1e-10
    assert np.allclose(d.pdf([[0.5, 1], [2, 1]]), [0.5 / np.pi, 0])


def test_the_error_bounds_that_of_the_marginal():
    d = nrng.from_joint_pdf(
        lambda x, y: np.exp(-(x * x - 1.6 * x * y + y * y) / 0.72), [(-8, 8)] * 2, u_error=1e-4
    )
    u = np.random.default_rng(0).uniform(0.01, 0.99, (999, 2))
    x, y = d.ppf(u).T
    assert np.abs(stats.norm.cdf(x) - u[:, 0]).max() <= d.u_error <= 1e-4
    assert np.abs(stats.norm.cdf(y, 0.8 * x, 0.6) - u[:, 1]).mean() <= d.u_error


def test_a_grid_gives_each_cell_its_weight(cupy):
    weights = np.random.default_rng(0).integers(0, 3, (3, 4, 5))
    d = nrng.from_grid(weights, [(0, 3), (0, 4), (0, 5)])
    x = seeded(2).sample(d, 10**6)
    assert frequencies_fit(
        np.ravel_multi_index(x.astype(int).T, weights.shape), weights.ravel() / weights.sum()
    )
    assert all(fits(column % 1, stats.uniform()) for column in x.T)
    corners = np.array([[0, 0, 0], [1, 1, 1], [0, 1, 0.5]])
    assert (d.pdf(d.ppf(corners) * (1 - 1e-15 * corners)) > 0).all()
    assert same_bits(d.ppf(cupy.asarray(corners)), d.ppf(corners))


def test_functions_of_points_and_non_monotone_functions():
    d = nrng.from_joint_pdf(lambda r, angle: r, [(0, 1), (0, 2 * np.pi)])
    x = seeded(3).sample(d.transform(lambda r, a: (r * np.cos(a), r * np.sin(a))), 10**5)
    assert fits(x[:, 0], stats.semicircular()) and fits(x[:, 1], stats.semicircular())
    square = nrng.from_scipy(stats.norm()).transform(np.square)
    assert fits(seeded(3).sample(square, 10**5), stats.chi2(1))
    with pytest.raises(TypeError, match="quantile function"):
        square.ppf(0.5)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: nrng.from_joint_pdf(lambda x, y: x - y, [(0, 1)] * 2), r"negative, at x = \("),
        (lambda: nrng.from_joint_pdf(lambda x, y: 0 * x, [(0, 1)] * 2), "zero everywhere"),
        (lambda: nrng.from_joint_pdf(lambda x, y: x, [(0, np.inf)] * 2), "bounds"),
        (lambda: nrng.from_joint_pdf(lambda *x: 1, [(0, 1)] * 7), "at most 6"),
        (lambda: nrng.from_grid(np.ones((2, 2)), [(0, 1)]), "bounds"),
        (lambda: nrng.from_grid(np.broadcast_to(1, (2**14, 2**13)), [(0, 1)] * 2), "cells"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.parametrize("nodes", divided([2**16, from_density.USUAL_NODES], in_suite=[2**16]))
def test_a_ridge_that_no_grid_can_follow_is_refused(nodes, monkeypatch):
    monkeypatch.setattr(from_density, "USUAL_NODES", nodes)
    with pytest.raises(ValueError, match="cannot be met"):
        nrng.from_joint_pdf(lambda *x: np.exp(-99 * sum(x) ** 2), [(-1, 1)] * 4)


LINE = (-np.inf, np.inf)


def test_a_narrow_tilted_posterior_far_from_the_origin():
    law = stats.multivariate_normal([1e6, -3e4], [[1e-4, 0.009999], [0.009999, 1]])
    d = nrng.from_joint_pdf(lambda v: law.logpdf(v) - 1e4, [LINE] * 2, log=True, u_error=1e-4)
    x = seeded("posterior").sample(d, 10**5)
    assert fits(2 * (law.logpdf(law.mean) - law.logpdf(x)), stats.chi2(2))
    assert abs(d.pdf(x) / law.pdf(x) - 1).mean() / 2 <= d.u_error


def test_a_cusp_in_three_dimensions_from_a_function_of_one_vector():
    def f(v):
        r = np.linalg.norm(v, axis=0)
        return 1 / (r * (1 + r) ** 2)

    d = nrng.from_joint_pdf(f, [(-10, 10)] * 3, points=[0, 0, 0], u_error=5e-3)
    r = np.linalg.norm(seeded("cusp").sample(d, 10**5), axis=1)
    mass = np.log1p(r[r < 10]) - r[r < 10] / (1 + r[r < 10])
    assert stats.kstest(mass / (np.log(11) - 10 / 11), "uniform")[0] < d.u_error + 0.009


def test_distant_modes_and_a_function_that_takes_one_vector_at_a_time():
    def f(v):
        return np.logaddexp(
            -np.sum((v - [2000, 0]) ** 2), np.log(3) - np.sum((v - [-200, 700]) ** 2)
        )

    x = seeded("modes").sample(nrng.from_joint_pdf(f, [LINE] * 2, log=True, u_error=5e-3), 10**5)
    assert abs((x[:, 0] > 900).mean() - 0.25) < 0.01 and abs(x[x[:, 0] > 900, 1].var() - 0.5) < 0.03


def test_mass_that_is_infinite_or_hidden_is_refused_and_points_reveal_it():
    def hidden(x, y):
        return np.exp(-((x - 1e4) ** 2) - (y - 1e4) ** 2)

    with pytest.raises(ValueError, match="integrable"):
        nrng.from_joint_pdf(lambda x, y: np.exp(-x * x) + 0 * y, [LINE] * 2)
    with pytest.raises(ValueError, match="points="):
        nrng.from_joint_pdf(hidden, [LINE] * 2)
    d = nrng.from_joint_pdf(hidden, [LINE] * 2, points=[1e4 + 1, 1e4], u_error=1e-3)
    assert d.pdf([1e4, 1e4]) == pytest.approx(1 / np.pi, 1e-2)


@pytest.mark.parametrize(
    ("f", "bounds", "options"),
    [
        (lambda *x: -sum(5 * (b - a * a) ** 2 + (1 - a) ** 2 / 20 for a, b in zip(x, x[1:])), [(-np.inf, np.inf)] * 4, {"log": True}),  # noqa: E501
        (lambda x, y, z: np.exp(-x * x - y * y - z * z), [(-4, 4)] * 3, {"u_error": 1e-8}),
    ],
)  # fmt: skip
def test_a_hopeless_density_is_refused_from_coarse_grids(f, bounds, options):
    """One fine grid alone would take over 2e7 values."""
    sizes = []

    def counted(*x):
        sizes.append(np.size(x[0]))
        return f(*x)

    with pytest.raises(ValueError, match="cannot be met"):
        nrng.from_joint_pdf(counted, bounds, **options)
    assert sum(sizes) < 10**7
