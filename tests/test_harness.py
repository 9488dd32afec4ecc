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
