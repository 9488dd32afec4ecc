"""The acceptance test of Poisson, binomial and hypergeometric, against exact probabilities."""

import functools

import mpmath as mp
import numpy as np
import pytest

from nrng_kernels.language import i64
from nrng_kernels.primitives.explog import log
from nrng_kernels.specs import binomial, counting, hypergeometric, poisson

from ..support.evaluate import evaluate


def log_choose(n, k):
    return mp.loggamma(n + 1) - mp.loggamma(k + 1) - mp.loggamma(n - k + 1)


def poisson_parts(lam):
    return poisson.prepare(lam).hat, counting.poisson_term


def binomial_parts(n, p):
    k = binomial.prepare(i64(n), p, 1 - p)
    return k.hat, lambda *count: k.probability(*count)[0]


def urn_parts(*counts):
    k = hypergeometric.prepare(*map(i64, counts))
    return k.hat, lambda *count: k.urn.probability(*count)[0]


@functools.cache
def field(parts, name):
    def read(k, *parameters):
        hat, probability = parts(*parameters)
        exponent, square = probability(k, k - hat.whole - hat.fraction)
        return exponent - 0.5 * log(square) if name == "log" else getattr(hat, name)

    return read


MEANS = [
    *np.arange(counting.SEARCH_BELOW, counting.SEARCH_BELOW + 4, 0.13),
    30.9,
    47.5,
    100.2,
    1e3,
    1e4 + 0.5,
    1e6,
    1e10,
    1e15,
]
FAMILIES = {
    "poisson": (
        poisson_parts,
        [(mean,) for mean in MEANS],
        lambda k, lam: k * mp.log(lam) - lam - mp.loggamma(k + 1),
        lambda lam: np.inf,
    ),
    "binomial": (
        binomial_parts,
        [(np.ceil(mean / p), p) for mean in MEANS[:-1:2] for p in (0.5, 0.3, 0.02)],
        lambda k, n, p: log_choose(n, k) + k * mp.log(p) + (n - k) * mp.log1p(-p),
        lambda n, p: n,
    ),
    "hypergeometric": (
        urn_parts,
        [(n, a * n, np.floor((a + 1) * n / b)) for a, b in [(1, 2), (1, 9), (8, 2), (5, 5)]
         for n in np.ceil(np.array(MEANS[:-1:3]) * b + 2)],
        lambda k, good, bad, n: (
            log_choose(good, k) + log_choose(bad, n - k) - log_choose(good + bad, n)
        ),
        lambda good, bad, n: min(good, n),
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", FAMILIES)
def test_probabilities_are_exact_and_under_the_hat(name):
    parts, cases, truth, last = FAMILIES[name]
    for case in cases:

        def ours(what, k, case=case):
            return evaluate(field(parts, what), k, *(np.full(len(k), float(x)) for x in case))

        whole, centre, a, b, height = (
            ours(what, np.ones(1))[0] for what in ("whole", "centre", "a", "b", "height")
        )
        k = np.unique(np.clip(whole + np.round(np.linspace(-3, 3, 121) * b), 0, last(*case)))
        with mp.workdps(50):
            exact = np.array([float(truth(mp.mpf(x), *map(mp.mpf, case))) for x in k])
        # Rounding the mean itself moves the logarithm by its own error times the slope.
        assert np.abs(ours("log", k) - exact).max() < 1e-12 + 2e-15 * b * (name != "poisson")
        # The hat is lowest at the end of a count's interval that is further from its centre.
        y = np.maximum(np.abs(k - whole - centre), np.abs(k + 1 - whole - centre))
        half = (y + 2 * a + b / 2) / (2 * b)
        u = y / (2 * b) / (half + np.sqrt(half * half - y / (2 * b)))
        assert (np.exp(exact) * (a / (0.5 - u) ** 2 + b) <= height).all(), case
