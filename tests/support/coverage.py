"""Problems with known means, and how often `interval()` covers those."""

import math
import warnings
from typing import NamedTuple

import numpy as np
from scipy import stats

import nrng

DESIGNS = "iid", "antithetic", "sobol"
LEAST_COVERAGE = 0.9  # of a 95% interval, unless it warns


def normal_beyond(s, x):
    return s.normal() > x


def uniform_below(s, p):
    return 100.0 * (s.random() < p)


def in_a_circle(s, radius):
    return s.random() ** 2 + s.random() ** 2 < radius**2


def smooth_with_a_jump(s, x):
    u = s.random()
    return u if u > x else 0.0


def excess(s, x):
    return max(s.normal() - x, 0.0)


def count(s, mean):
    return s.poisson(mean)


def lognormal(s, sigma):
    return s.lognormal(0.0, sigma)


def pareto(s, a):
    return -s.pareto(a)


def student(s, df):
    return s.standard_t(df)


def exponential(s, scale):
    return s.exponential(scale)


def walk(s, steps):
    total = 0.0
    for _ in range(steps):
        total += s.normal()
    return max(total, 0.0)


def claims(s, mean):
    total = 0.0
    for _ in range(s.poisson(mean)):
        total += s.exponential()
    return total


def rejecting(s, least):
    x = s.random()
    return x * x if x > least else math.nan


def _excess(x):
    return stats.norm.pdf(x) - x * stats.norm.sf(x)


class Problem(NamedTuple):
    trial: object
    parameter: float
    truth: float
    is_ordinary: bool  # whether it must never get a warning


PROBLEMS = {
    "normal > 0.5": Problem(normal_beyond, 0.5, stats.norm.sf(0.5), True),
    "normal > 0.003": Problem(normal_beyond, 0.003, stats.norm.sf(0.003), True),
    "100 if uniform < 0.3": Problem(uniform_below, 0.3, 30, True),
    "in a circle": Problem(in_a_circle, 1.0, math.pi / 4, True),
    "smooth with a jump": Problem(smooth_with_a_jump, 0.313, (1 - 0.313**2) / 2, True),
    "normal > 2.5": Problem(normal_beyond, 2.5, stats.norm.sf(2.5), True),
    "normal > 3.7": Problem(normal_beyond, 3.7, stats.norm.sf(3.7), True),
    "100 if uniform < 0.001": Problem(uniform_below, 0.001, 0.1, False),
    "excess over 1": Problem(excess, 1.0, _excess(1.0), True),
    "excess over 3": Problem(excess, 3.0, _excess(3.0), False),
    "poisson(4)": Problem(count, 4.0, 4, True),
    "poisson(0.3)": Problem(count, 0.3, 0.3, True),
    "poisson(0.005)": Problem(count, 0.005, 0.005, False),
    "exponential": Problem(exponential, 1.0, 1, True),
    "walk of 12 steps": Problem(walk, 12, math.sqrt(12 / math.tau), True),
    "compound Poisson": Problem(claims, 2.0, 2, True),
    "rejected draws": Problem(rejecting, 0.3, (1 - 0.3**3) / 3 / 0.7, True),
    "lognormal(1)": Problem(lognormal, 1.0, math.exp(0.5), True),
    "lognormal(1.5)": Problem(lognormal, 1.5, math.exp(1.125), False),
    "lognormal(2)": Problem(lognormal, 2.0, math.exp(2), False),
    "lognormal(3)": Problem(lognormal, 3.0, math.exp(4.5), False),
    "pareto(3)": Problem(pareto, 3.0, -1 / 2, False),
    "pareto(2.1)": Problem(pareto, 2.1, -1 / 1.1, False),
    "pareto(1.5)": Problem(pareto, 1.5, -2, False),
    "pareto(1.1)": Problem(pareto, 1.1, -10, False),
    "Student(5)": Problem(student, 5.0, 0, True),
    "Student(1.5)": Problem(student, 1.5, 0, False),
}


class Shares(NamedTuple):
    """Of the seeds."""

    covered: float
    warned: float
    misled: float  # whose interval missed without a warning

    def are_honest(self, problem):
        return self.misled <= 1 - LEAST_COVERAGE and not (problem.is_ordinary and self.warned)


def measured(problem, design, n, seeds):
    found = []
    for seed in range(seeds):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            r = nrng.simulate(
                problem.trial, n, (problem.parameter,), seed=seed, design=design, threads=1
            )
            caught.clear()  # of trials that were not finite
            low, high = r.interval()
        covers = low <= problem.truth <= high
        found.append((covers, bool(caught), not covers and not caught))
    return Shares(*np.mean(found, 0))
