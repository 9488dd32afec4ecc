"""Estimators, tests and puzzles of probability."""

import math

import numpy as np
from scipy import special, stats

from .problem import problem

DATA = np.linspace(0, 3, 40) ** 2


@problem(
    DATA.var() / 40,
    DATA,
    vectorised=lambda rng, n, x: (rng.choice(x, (n, 40)).mean(1) - x.mean()) ** 2,
)
def bootstrap_variance(rng, data):
    resample = rng.choice(data, size=len(data), replace=True)
    return (resample.mean() - data.mean()) ** 2


@problem(
    sum(1 / k for k in range(13, 26)),
    vectorised=lambda rng, n: np.median(rng.exponential(size=(n, 25)), 1),
)
def sample_median(rng):
    return np.median(rng.exponential(size=25))


@problem(
    0.8 * 49 / 51,
    vectorised=lambda rng, n: np.diff(np.percentile(rng.random((n, 50)), [10, 90], 1), axis=0),
)
def percentile_range(rng):
    low, high = np.percentile(rng.random(50), [10, 90])
    return high - low


def _covered(rng, n, size):
    x = rng.normal(5, 2, (n, size))
    return abs(x.mean(1) - 5) <= 2.093 * x.std(1, ddof=1) / math.sqrt(size)


@problem(0.95, 20, vectorised=_covered)
def interval_coverage(rng, n):
    sample = rng.normal(loc=5, scale=2, size=n)
    margin = stats.t.ppf(0.975, df=n - 1) * sample.std(ddof=1) / np.sqrt(n)
    return sample.mean() - margin <= 5 <= sample.mean() + margin


@problem(0.05)
def t_test_size(rng):
    return stats.ttest_ind(rng.normal(size=15), rng.normal(size=15)).pvalue < 0.05


def _rejected(rng, n):
    return 2 * special.ndtr(-abs(rng.normal(0.5, 1, (n, 25)).mean(1) * 5)) < 0.05


@problem(special.ndtr(2.5 - 1.959964) + special.ndtr(-4.459964), vectorised=_rejected)
def z_test_power(rng, effect=0.5, n=25):
    z = rng.normal(effect, 1, n).mean() * math.sqrt(n)
    return 2 * (1 - stats.norm.cdf(abs(z))) < 0.05


def _permuted(rng, n, x):
    mixed = rng.permuted(np.tile(x, (n, 1)), axis=1)
    return (mixed[:, :20].mean(1) - mixed[:, 20:].mean(1)) ** 2


@problem(DATA.var(ddof=1) / 10, DATA, vectorised=_permuted)
def permutation_test(rng, data):
    shuffled = rng.permutation(data)
    return (np.mean(shuffled[:20]) - np.mean(shuffled[20:])) ** 2


def _fitted(rng, n):
    x = np.concatenate([np.ones((n, 30, 1)), rng.normal(size=(n, 30, 2))], 2)
    y = x @ [1.0, 2.0, -1.0] + rng.normal(size=(n, 30))
    return np.linalg.solve(x.mT @ x, x.mT @ y[..., None])


@problem([1, 2, -1], vectorised=_fitted)
def least_squares(rng, n=30):
    x = np.column_stack([np.ones(n), rng.normal(size=(n, 2))])
    y = x @ np.array([1.0, 2.0, -1.0]) + rng.normal(size=n)
    return np.linalg.solve(x.T @ x, x.T @ y)


@problem(1 / 19)
def null_correlation(rng):
    return np.corrcoef(rng.normal(size=20), rng.normal(size=20))[0, 1] ** 2


@problem(0.5)
def fitted_slope(rng):
    x = np.linspace(0, 10, 20)
    slope, _ = np.polyfit(x, 1 + 0.5 * x + rng.normal(0, 1, x.size), 1)
    return slope


@problem(
    5.0, vectorised=lambda rng, n: ((rng.multinomial(60, [1 / 6] * 6, n) - 10) ** 2 / 10).sum(1)
)
def chi_square_statistic(rng):
    observed = rng.multinomial(60, [1 / 6] * 6)
    return ((observed - 10) ** 2 / 10).sum()


@problem([0.2, 0.3, 0.5], [2, 3, 5], vectorised=lambda rng, n, alpha: rng.dirichlet(alpha, n))
def dirichlet_posterior(rng, alpha):
    return rng.dirichlet(alpha)


def _shared(rng, n, people):
    return (np.diff(np.sort(rng.integers(365, size=(n, people)))) == 0).any(1)


@problem(1 - math.perm(365, 23) / 365**23, 23, vectorised=_shared)
def birthday(rng, people):
    days = rng.integers(1, 366, size=people)
    return len(np.unique(days)) < people


@problem(20 * sum(1 / k for k in range(1, 21)), 20)
def coupon_collector(rng, kinds):
    seen, draws = set(), 0
    while len(seen) < kinds:
        seen.add(int(rng.integers(kinds)))
        draws += 1
    return draws


@problem(2 / 3)
def monty_hall(rng):
    doors = [0, 1, 2]
    car, pick = rng.choice(doors), rng.choice(doors)
    opened = rng.choice([d for d in doors if d != car and d != pick])
    return next(d for d in doors if d not in (pick, opened)) == car


@problem(
    math.exp(-1),
    bias=1e-7,
    vectorised=lambda rng, n: (rng.random((n, 12)).argsort(1) != np.arange(12)).all(1),
)
def derangement(rng):
    return not np.any(rng.permutation(12) == np.arange(12))


@problem(13 * 4 * 12 * 6 / math.comb(52, 5))
def full_house(rng):
    hand = rng.choice(52, size=5, replace=False)
    counts = np.bincount(hand % 13, minlength=13)
    return sorted(counts)[-2:] == [2, 3]


@problem(
    special.ndtr(-4), vectorised=lambda rng, n: ((x := rng.normal(4, 1, n)) > 4) * np.exp(8 - 4 * x)
)
def importance_sampling(rng):
    x = rng.normal(4, 1)
    return (x > 4) * stats.norm.pdf(x) / stats.norm.pdf(x, loc=4)


P = np.array([[0.9, 0.075, 0.025], [0.15, 0.8, 0.05], [0.25, 0.25, 0.5]])


@problem(np.linalg.matrix_power(P, 20)[0], P)
def markov_chain(rng, transitions):
    state = 0
    for _ in range(20):
        state = rng.choice(len(transitions), p=transitions[state])
    return np.eye(3)[state]


@problem(1.1**8)
def branching_process(rng):
    population = 1
    for _ in range(8):
        population = rng.poisson(1.1, size=population).sum()
    return population


@problem(10.5, vectorised=lambda rng, n: rng.integers(1, 7, (n, 3)).sum(1))
def three_dice():
    return sum(np.random.randint(1, 7) for _ in range(3))
