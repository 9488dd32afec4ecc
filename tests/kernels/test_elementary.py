"""Errors in ulps against mpmath."""

import mpmath as mp
import numpy as np
import pytest

from nrng_kernels.language import u32
from nrng_kernels.primitives import explog, quantile, trig, uniforms

from ..support.evaluate import evaluate
from ..support.harness import same_bits

floats = pytest.mark.parametrize("dtype", ["float64", "float32"])
N = 1500


def spread(rng, low, high):
    return np.exp(rng.uniform(np.log(float(low)), np.log(float(high)), N))


def near_zero(rng, info):
    return spread(rng, info.eps**2, 0.9) * rng.choice([-1, 1], N)


def exponents(rng, info):
    return np.r_[
        rng.uniform(np.log(info.smallest_subnormal), np.log(info.max) - 1e-3, N),
        rng.uniform(-3, 3, N),
        near_zero(rng, info),
    ]


def above_minus_one(rng, info):
    return np.r_[
        near_zero(rng, info),
        rng.uniform(-1, 3, N),
        spread(rng, 1, 1e30),
        spread(rng, info.eps, 1) - 1,
    ]


def sinpi(t):
    return trig.sincospi(t)[0]


def cospi(t):
    return trig.sincospi(t)[1]


def upper_quantile(q):
    return quantile.half_normal_quantile(1 - q, q)


# ours, the truth, arguments, and the most ulps allowed
FUNCTIONS = {
    "log": (
        explog.log,
        mp.log,
        lambda r, i: np.r_[
            spread(r, i.smallest_subnormal, i.max / 2), r.uniform(0.4, 3, N), 1 + near_zero(r, i)
        ],
        1.5,
    ),
    "log1p": (explog.log1p, mp.log1p, above_minus_one, 2),
    "log1p_minus": (explog.log1p_minus, lambda x: mp.log1p(x) - x, above_minus_one, 12),
    "exp": (explog.exp, mp.exp, exponents, 1.5),
    "expm1": (explog.expm1, mp.expm1, exponents, 2),
    "sinpi": (
        sinpi,
        mp.sinpi,
        lambda r, i: np.r_[r.uniform(-0.25, 0.25, N), near_zero(r, i) / 4],
        2,
    ),
    "cospi": (cospi, mp.cospi, lambda r, i: r.uniform(-0.25, 0.25, N), 1.5),
    "atan": (
        trig.atan,
        mp.atan,
        lambda r, i: np.r_[r.uniform(-4, 4, N), near_zero(r, i), spread(r, 1, 1e30)],
        2.5,
    ),
    "quantile": (
        upper_quantile,
        lambda q: mp.sqrt(2) * mp.erfinv(1 - q),
        lambda r, i: np.r_[
            r.random(N // 3), spread(r, 2.0 ** -(53 if i.bits == 64 else 32), 1)[::3]
        ],
        4,
    ),
}


def ulps(got, truth):
    gaps = np.spacing(np.abs(np.array([float(t) for t in truth]).astype(got.dtype)))
    return max(float(abs(mp.mpf(float(g)) - t) / float(gap)) for g, t, gap in zip(got, truth, gaps))


@floats
@pytest.mark.parametrize("name", FUNCTIONS)
def test_error_in_ulps_and_agreement_of_devices(name, dtype, cupy):
    ours, truth, arguments, limit = FUNCTIONS[name]
    x = arguments(np.random.default_rng(0), np.finfo(dtype)).astype(dtype)
    got = evaluate(ours, x, dtype=dtype)
    with mp.workdps(70):
        assert ulps(got, [truth(mp.mpf(float(v))) for v in x]) <= limit
    assert same_bits(evaluate(ours, cupy.asarray(x), dtype=dtype), got)


@floats
def test_limits(dtype):
    def at(function, *x):
        return evaluate(function, np.array(x, dtype), dtype=dtype).tolist()

    assert at(explog.log, 0, 1, np.inf) == [-np.inf, 0, np.inf]
    assert at(explog.exp, -np.inf, -800, 0, 800, np.inf) == [0, 0, 1, np.inf, np.inf]
    assert at(explog.expm1, -np.inf, 0, 800, np.inf) == [-1, 0, np.inf, np.inf]
    assert at(trig.atan, np.inf, 0) == [np.array(np.pi / 2, dtype), 0]


@pytest.mark.parametrize(("dtype", "step"), [("float64", 2.0**-53), ("float32", 2.0**-24)])
@pytest.mark.parametrize(
    ("convert", "reaches"),
    [
        (uniforms.closed_open, (True, False)),
        (uniforms.open_open, (False, False)),
        (uniforms.open_closed, (False, True)),
        (uniforms.closed_closed, (True, True)),
    ],
)
def test_intervals_have_the_ends_they_are_named_for(convert, reaches, dtype, step):
    words = np.array([0, 2**64 - 1], np.uint64)
    ends = evaluate(lambda w: convert(w if dtype == "float64" else u32(w)), words, dtype=dtype)
    assert sorted(ends) == [0 if reaches[0] else step, 1 if reaches[1] else 1 - step]
