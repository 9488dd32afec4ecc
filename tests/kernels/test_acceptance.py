"""The float32 shortcut must never decide otherwise than float64 would."""

import functools

import numpy as np
import pytest

from nrng_kernels.language import f32, f64
from nrng_kernels.primitives import acceptance
from nrng_kernels.primitives.source import Source
from nrng_kernels.specs import gamma, vonmises

from ..support.evaluate import ScriptedSource, evaluate


def assert_close_enough(estimate, exact):
    assert (
        np.where(exact <= 11, abs(estimate - exact) < acceptance.MARGIN / 2, estimate > 10.5)
    ).all()


def test_gammas_estimate_is_within_the_margin():
    rng = np.random.default_rng(0)
    d = 2 / 3 + np.r_[rng.uniform(0, 3, 10**6), 10 ** rng.uniform(-3, 300, 10**5)]
    t = rng.uniform(-13, 13, len(d)) / 3 / np.sqrt(d)
    t = np.where(t > -1, t, 10 ** rng.uniform(-15, 0, len(d)) - 1)
    d = np.where(t < -13 / 3 / np.sqrt(d), 2 / 3, d)
    exact = evaluate(gamma.bound, t, d)
    assert_close_enough(evaluate(gamma.estimate, t, d), exact)
    assert (np.exp(-exact) >= 1 - 0.0331 * (3 * np.sqrt(d) * t) ** 4 - 1e-12).all()  # the squeeze


def test_von_mises_estimate_is_within_the_margin():
    c = np.r_[np.linspace(0.5, 20, 10**5), 10 ** np.linspace(1, 40, 99)]
    assert_close_enough(evaluate(vonmises.estimate, c), c - 1 - np.log(c))


def exceeds(first, second, bound):
    model = type("Model", (Source,), {"bits": None})(f64, f64)
    source = ScriptedSource(model, [first, second])
    return acceptance.exponential_exceeds(source, lambda: bound, functools.partial(f32, bound))


@pytest.mark.parametrize("offset", [-1e-3, -1e-8, -1e-13, 1e-13, 1e-8, 1e-3])
def test_near_ties_are_decided_in_full_precision(offset):
    rng = np.random.default_rng(1)
    k = (2 ** rng.uniform(-1, 31, 9999)).astype(np.uint64)
    second = rng.integers(2**64, size=len(k), dtype=np.uint64)
    variate = -np.log((k + ((second >> 12) + 0.5) / 2**52) / 2**31)
    decided = evaluate(exceeds, k << 33 | k << 1 & 0xFFF, second, variate + offset)
    assert (decided == (offset < 0)).all()
