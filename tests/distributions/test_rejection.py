import math
import pickle

import numpy as np
import pytest
from scipy import stats

import nrng
from nrng._arguments.arrays import HOST

from ..support.harness import fits, independent, same_bits, seeded

SQUARE = [(-1, 1), (-1, 1)]


def bell(x):
    return math.exp(-x * x / 2)


def in_disk(x, y):
    return 1.0 if x * x + y * y <= 1 else 0.0


@pytest.mark.parametrize("c", [None, 4])
def test_the_disk_from_its_square(c):
    d = nrng.rejection(in_disk, SQUARE, c)
    x, y = seeded(1).sample(d, 10**6).T
    assert 1 / d.acceptance_rate == pytest.approx(4 / np.pi, rel=2e-3)
    assert fits(x * x + y * y, stats.uniform()) and fits(
        np.arctan2(y, x), stats.uniform(-np.pi, 2 * np.pi)
    )
    assert independent(x * x + y * y, np.arctan2(y, x)) and d.pdf([0, 0]) == pytest.approx(
        1 / np.pi, 2e-3
    )


@pytest.mark.parametrize(
    ("pdf", "compiles"), [(bell, True), (lambda x: stats.norm.pdf(x) * math.tau**0.5, False)]
)
def test_the_normal_from_the_cauchy(pdf, compiles):
    exact = 2 * math.pi * math.exp(-0.5)
    for d in nrng.rejection(pdf, stats.cauchy()), nrng.rejection(pdf, stats.cauchy(), exact):
        assert exact <= d.c < 1.002 * exact and fits(seeded(2).sample(d, 300_000), stats.norm())
        assert (d._function._loop(HOST) is not None) == compiles


def test_a_low_rate_a_discrete_proposal_and_truncation():
    d = nrng.rejection(bell, [(-1000, 1000)])
    assert fits(seeded(3).sample(d, 5000), stats.norm())
    assert fits(seeded(3).sample(d.truncate(1, 3), 10**5), stats.truncnorm(1, 3))
    counts = nrng.rejection(lambda k: 0.5**k, nrng.discrete(np.ones(60), range(1, 61)))
    assert fits(seeded(3).sample(counts, 20_000), stats.geom(0.5))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((bell, stats.cauchy(), 3), r"exceeds c \* g at x = -?1.*at least 3.81"),
        ((lambda x: 1 / (1 + x * x), stats.norm()), "hopeless.*tails"),
        ((bell, stats.cauchy(), 1e9), "hopeless"),
        ((lambda x: 0.0, [(0, 1)]), "hopeless.*zero"),
        ((lambda x: x, [(-1, 1)]), "negative"),
        ((bell, [(1, 0)]), "proposal"),
        ((bell, [(0, 1)], -1), "c must"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        nrng.rejection(*arguments)


def test_a_spike_that_set_up_missed_raises_and_changes_nothing():
    d = nrng.rejection(lambda x: 50.0 if 0.3 < x < 0.3000005 else 1.0, [(0, 1)])
    rng, out = seeded(4), np.zeros(3 * 10**7, "f4")
    with pytest.raises(ValueError, match="biased"):
        rng.sample(d, out=out)
    assert rng.state == seeded(4).state and not out.any()


def test_a_lambda_survives_pickling():
    d = nrng.rejection(lambda x: x * x, [(0, 1)])
    assert same_bits(seeded(5).sample(pickle.loads(pickle.dumps(d)), 99), seeded(5).sample(d, 99))


@pytest.mark.parametrize("pdf", [in_disk, lambda x, y: np.exp(-np.abs(x * y)) * (2 + np.sin(x))])
def test_the_density_runs_on_the_gpu(pdf, mock):
    d = nrng.rejection(pdf, SQUARE)
    seeded(6).sample(d, 9, device="cuda")
    counts, drawn = mock.reset_counts(), seeded(6).sample(d, 999, device="cuda")
    assert counts.downloaded < 200 and same_bits(drawn, seeded(6).sample(d, 999))
