"""Whole programs, written as for NumPy. Only the generator that they are given differs."""

import heapq
import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import nrng

from .timing import Row


def chain_binomial_epidemic(rng: Any) -> int:
    total = 0
    for _ in range(30):
        susceptible, infected = 995, 5
        while infected:
            new = rng.binomial(susceptible, 1 - math.exp(-0.3 * infected / 1000))
            susceptible, infected = susceptible - new, infected + new - rng.binomial(infected, 0.1)
        total += susceptible
    return total


def wright_fisher(rng: Any) -> int:
    count = 1000
    for _ in range(5000):
        share = count / 2000
        count = rng.binomial(2000, share + 0.001 * (1 - 2 * share))
    return count


def branching_process(rng: Any) -> int:
    total = 0
    for _ in range(1000):
        alive = 1
        while 0 < alive < 200:
            total += (alive := rng.poisson(1.05 * alive))
    return total


def metropolis(rng: Any) -> float:
    x = 0.0
    for _ in range(5000):
        y = rng.normal(x, 1)
        if math.log(rng.random()) < (x * x - y * y) / 2:
            x = y
    return x


def metropolis_in_3_dimensions(rng: Any) -> Any:
    x = np.zeros(3)
    for _ in range(1000):
        y = rng.normal(x, 1)
        if math.log(rng.random()) < (x @ x - y @ y) / 2:
            x = y
    return x


def metropolis_with_a_covariance(rng: Any) -> Any:
    x, step = np.zeros(3), 0.5 * np.eye(3) + 0.1
    for _ in range(300):
        y = rng.multivariate_normal(x, step)
        if math.log(rng.random()) < (x @ x - y @ y) / 2:
            x = y
    return x


def gibbs_sampler(rng: Any) -> float:
    count, average, squares, mean = 50, 1.3, 41.0, 0.0
    for _ in range(3000):
        precision = rng.gamma(count / 2, 2 / (squares + count * (average - mean) ** 2))
        mean = rng.normal(average, 1 / math.sqrt(count * precision))
    return mean


def gillespie(rng: Any) -> float:
    time, prey, predators = 0.0, 50, 100
    for _ in range(1000):
        rates = np.array([prey + 1, 0.005 * prey * predators, 0.6 * predators])
        total = rates.sum()
        time += rng.exponential(1 / total)
        births, deaths = ((1, 0), (-1, 1), (0, -1))[rng.choice(3, p=rates / total)]
        prey, predators = prey + births, predators + deaths
    return time


def agents(rng: Any) -> int:
    employed = [True] * 500
    for _ in range(20):
        for i, has_work in enumerate(employed):
            if rng.random() < (0.02 if has_work else 0.3):
                employed[i] = not has_work
    return sum(employed)


def ising(rng: Any) -> Any:
    spins = np.ones((16, 16), int)
    for _ in range(2000):
        i, j = rng.integers(16), rng.integers(16)
        around = spins[i - 1, j] + spins[i - 15, j] + spins[i, j - 1] + spins[i, j - 15]
        if rng.random() < math.exp(-0.8 * spins[i, j] * around):
            spins[i, j] *= -1
    return spins


def particle_filter(rng: Any) -> float:
    particles = rng.normal(0, 1, 1000)
    for observed in np.sin(np.arange(50) / 5):
        particles = rng.normal(0.9 * particles, 0.3)
        weights = np.exp(-2 * (particles - observed) ** 2)
        particles = particles[rng.choice(1000, 1000, p=weights / weights.sum())]
    return particles.mean()


def bootstrap(rng: Any) -> float:
    data = rng.lognormal(size=80)
    return float(np.std([rng.choice(data, 80).mean() for _ in range(500)]))


def permutation_test(rng: Any) -> int:
    pooled, extreme = rng.normal(size=40), 0
    for _ in range(500):
        mixed = rng.permutation(pooled)
        extreme += abs(mixed[:20].mean() - mixed[20:].mean()) > 0.5
    return extreme


def thompson_sampling(rng: Any) -> Any:
    truth, wins, losses = np.linspace(0.1, 0.6, 6), np.ones(6), np.ones(6)
    for _ in range(1000):
        arm = rng.beta(wins, losses).argmax()
        (wins if rng.random() < truth[arm] else losses)[arm] += 1
    return wins


def queue(rng: Any) -> float:
    now, waited, free_at = 0.0, 0.0, [0.0] * 3
    for _ in range(4000):
        now += rng.exponential(1.0)
        start = max(now, free_at[0])
        heapq.heapreplace(free_at, start + rng.lognormal(0.7, 0.5))
        waited += start - now
    return waited


def insurance_losses(rng: Any) -> float:
    return sum(rng.pareto(2.5, rng.poisson(4.0)).sum() for _ in range(2000))


def card_game(rng: Any) -> int:
    deck, flushes = list(range(52)), 0
    for _ in range(2000):
        rng.shuffle(deck)
        flushes += len({card % 4 for card in deck[:5]}) == 1
    return flushes


def topic_model(rng: Any) -> Any:
    words = np.zeros(8)
    for _ in range(1000):
        words += rng.multinomial(20, rng.dirichlet(0.5 + words / (1 + words.sum())))
    return words


def replicates(rng: Any) -> float:
    make = nrng.default_rng if isinstance(rng, nrng.Generator) else np.random.default_rng
    return sum(make(seed).normal(size=30).max() for seed in range(300))


PROGRAMS = [
    metropolis, metropolis_in_3_dimensions, metropolis_with_a_covariance, gibbs_sampler, gillespie,
    agents, ising, particle_filter, bootstrap, permutation_test, thompson_sampling, queue,
    insurance_losses, card_game, topic_model, replicates,
]  # fmt: skip
WITH_CHANGING_COUNTS = [chain_binomial_epidemic, wright_fisher, branching_process]


def _row(program: Any, edition: int) -> Row:
    ours, theirs = nrng.default_rng(1, threads=1, edition=edition), np.random.default_rng(1)
    calls = {"nrng": partial(program, ours), "NumPy": partial(program, theirs)}
    return Row(program.__name__.replace("_", " "), 1, dict(calls))


def programs(size: int) -> Iterator[Row]:
    """Whole programs with only the generator swapped; time for a run."""
    yield from (_row(program, 2) for program in PROGRAMS + WITH_CHANGING_COUNTS)


def programs_with_tables(size: int) -> Iterator[Row]:
    """Those whose counts keep changing their parameters, in edition 1 with its tables; time for a run."""
    yield from (_row(program, 1) for program in WITH_CHANGING_COUNTS)
