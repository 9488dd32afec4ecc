"""The harness must pass right samples and reject planted faults. NumPy draws them all."""

import numpy as np
import pytest
from scipy import stats

import nrng

from .support.harness import fits, independent

N = 10**6


def redraw_beyond(x, limit):
    return x[np.abs(x) < limit]


def with_one(x, value):
    x[123] = value
    return x


def paired(rng):
    x = rng.normal(size=(N // 2, 2))
    x[:, 1] = 0.02 * x[:, 0] + np.sqrt(1 - 0.02**2) * x[:, 1]
    return x.ravel()


FAULTS = {
    "normal scale 1% off": (lambda r: r.normal(0, 1.01, N), stats.norm()),
    "exponential scale 1% off": (lambda r: r.exponential(1.01, N), stats.expon()),
    "gamma scale 1% off": (lambda r: r.gamma(2.5, 0.99, N), stats.gamma(2.5)),
    "tail cut at 4 sigma": (lambda r: redraw_beyond(r.normal(size=N), 4), stats.norm()),
    "exponential tail cut": (lambda r: redraw_beyond(r.exponential(size=N), 10), stats.expon()),
    "disk with uniform radius": (lambda r: r.random(N), stats.powerlaw(2)),
    "correlated pairs": (paired, stats.norm()),
    "modulo bias": (lambda r: r.integers(0, 256, N) % 100, stats.randint(0, 100)),
    "poisson rate 1% off": (lambda r: r.poisson(4.04, N), stats.poisson(4)),
    "one NaN": (lambda r: with_one(r.normal(size=N), np.nan), stats.norm()),
    "one outlier": (lambda r: with_one(r.normal(size=N), 9), stats.norm()),
    "one value outside the support": (lambda r: with_one(r.random(N), 1.001), stats.uniform()),
    "one fraction": (lambda r: with_one(r.poisson(4, N) * 1.0, 2.5), stats.poisson(4)),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_rejects(fault):
    make, reference = FAULTS[fault]
    assert not fits(make(np.random.default_rng(0)), reference)


def test_sees_dependence_without_correlation():
    x, y = np.random.default_rng(0).normal(size=(2, N))
    assert independent(x, y) and not independent(x, y * (1 + 0.02 * np.abs(x)))


@pytest.mark.parametrize("size", [30, 3000])
@pytest.mark.parametrize("reference", [stats.norm(), stats.cauchy(), stats.poisson(2)])
def test_false_alarms_are_no_more_frequent_than_the_level(reference, size):
    rng, runs = np.random.default_rng(0), 200
    alarms = sum(
        not nrng.check(reference.rvs(size, random_state=rng), reference, level=0.1)
        for _ in range(runs)
    )
    assert alarms <= stats.binom.isf(1e-6, runs, 0.1)


def lagged(rng, count, lag):
    x = rng.normal(size=count + lag)
    return (x[lag:] + x[:-lag]) / 2**0.5


def with_duplicates(rng, x):
    x[-(len(x) // 10) :] = x[: len(x) // 10]
    return rng.permutation(x)


DISORDERS = {
    "lag 3": (lambda r, n: lagged(r, n, 3), "lags"),
    "lag 365": (lambda r, n: lagged(r, n, 365), "lags"),
    "a drift": (lambda r, n: r.normal(np.linspace(-0.1, 0.1, n)), "drift"),
    "a drift in spread": (lambda r, n: r.normal(0, np.linspace(0.88, 1.12, n)), "drift"),
    "duplicates": (lambda r, n: with_duplicates(r, r.normal(size=n)), "duplicates"),
    "float32 duplicates": (
        lambda r, n: with_duplicates(r, r.standard_normal(n, "f4")),
        "duplicates",
    ),
}


@pytest.mark.parametrize("count", [30_000, N])
@pytest.mark.parametrize("fault", DISORDERS)
def test_rejects_dependence_that_leaves_the_marginal_alone(fault, count):
    make, test = DISORDERS[fault]
    report = fits(make(np.random.default_rng(0), count), stats.norm())
    assert not report and report.tests[test] < 1e-7


def test_atoms_and_coarse_floats_are_no_duplicates():
    rng, spike = np.random.default_rng(0), nrng.mixture([nrng.discrete([1], [0]), stats.expon()])
    assert fits(rng.exponential(size=N) * rng.integers(2, size=N), spike)
    assert fits(rng.random(4 * N, "f4"), stats.uniform()) and fits(
        rng.normal(1e12, 1, N), stats.norm(1e12)
    )


CORRELATED = stats.multivariate_normal([0, 0, 0], [[1, 0.5, 0], [0.5, 1, 0], [0, 0, 1]])
WEDGE = nrng.from_grid([[1, 0], [1, 1]], [(0, 1), (0, 1)])
POINTS = {  # a reference, and its samples
    "SciPy": (CORRELATED, lambda r, n: r.multivariate_normal([0, 0, 0], CORRELATED.cov, n)),
    "nrng": (
        WEDGE,
        lambda r, n: (
            (np.array([[0, 0], [1, 0], [1, 1]])[r.integers(3, size=n)] + r.random((n, 2))) / 2
        ),
    ),
    "marginals": (
        [stats.norm(), stats.poisson(3)],
        lambda r, n: np.c_[r.normal(size=n), r.poisson(3, n)],
    ),
}


@pytest.mark.parametrize("name", POINTS)
def test_points_are_judged_by_their_marginals_and_pairs(name):
    (reference, draw), rng = POINTS[name], np.random.default_rng(0)
    assert fits(x := draw(rng, 10**5), reference)
    scaled = fits(x * np.append(1.05, np.ones(x.shape[1] - 1)), reference)
    assert not scaled and scaled.tests["marginal 0"] < 1e-9
    paired = x.copy()  # a tenth of the points get their first two coordinates in the same order
    paired[::10, :2] = np.sort(x[::10, :2], 0)[rng.permutation(len(x) // 10)]
    assert (
        fits(paired, reference).tests["pair 0, 1"]
        < 1e-9
        < fits(paired, reference).tests["marginal 1"]
    )
    assert not fits(with_duplicates(rng, x), reference)


@pytest.mark.parametrize("name", POINTS)
def test_false_alarms_on_points_are_no_more_frequent_than_the_level(name):
    (reference, draw), rng, runs = POINTS[name], np.random.default_rng(0), 100
    alarms = sum(not nrng.check(draw(rng, 500), reference, level=0.1) for _ in range(runs))
    assert alarms <= stats.binom.isf(1e-6, runs, 0.1)
