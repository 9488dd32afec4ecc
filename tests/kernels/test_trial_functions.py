"""The functions of `math` as trials get them: errors in units in the last place, and edge cases."""

import itertools
import math

import mpmath as mp
import numpy as np
import pytest
from scipy import special as scipy_special

from nrng_kernels.elementary import circular, exact, hyperbolic, powers, special
from nrng_kernels.language import f64, from_bits, i64

from ..support.evaluate import evaluate
from ..support.harness import same_bits

COUNT = 600
RNG = np.random.default_rng(1)
EDGES = np.array([0, 5e-324, 1e-310, 1e-20, 0.5, 1, 2, 2.5, 3, 171, 710, 2.0**53, 1e308, np.inf])
EDGES = np.r_[EDGES, -EDGES, np.nan]


def between(low, high):
    return RNG.uniform(low, high, COUNT)


def decades(low, high):
    return 10 ** between(low, high)


def signed(*parts):
    x = np.concatenate(parts)
    return x * RNG.choice([-1, 1], len(x))


POSITIVE = np.r_[decades(-322, 308), between(0.5, 2), 1 + signed(decades(-15, -1))]
WORST_ANGLE = 6381956970095103 * 2.0**797  # the float that is nearest to a multiple of pi / 2
ANGLES = signed(
    between(0, 7),
    decades(-30, 12),
    decades(9, 308),
    np.round(decades(0, 10)) * math.pi / 2,
    [WORST_ANGLE],
)
UNIT = signed(between(0, 1), decades(-30, 0), 1 - decades(-15, 0))
MODERATE = signed(between(0, 3), between(0, 709), decades(-30, 1))
WIDE = signed(between(0, 4), decades(-300, 300), decades(-9, 9))
BASES = np.r_[decades(-300, 300), between(0.5, 2), 1 + signed(decades(-15, -1))]


def real_cbrt(x):
    return mp.sign(x) * mp.cbrt(abs(x))


# The function, the truth, the peer for edge cases, the bound that the manual gives, and the points.
CASES = [
    (powers.exp, mp.exp, np.exp, 1, MODERATE),
    (powers.exp2, lambda x: 2**x, np.exp2, 1, MODERATE),
    (powers.expm1, mp.expm1, np.expm1, 2, MODERATE),
    (powers.log, mp.log, np.log, 2, POSITIVE),
    (powers.log2, lambda x: mp.log(x, 2), np.log2, 1, POSITIVE),
    (powers.log10, mp.log10, np.log10, 1, POSITIVE),
    (powers.log1p, mp.log1p, np.log1p, 2, np.r_[UNIT, POSITIVE]),
    (powers.cbrt, real_cbrt, np.cbrt, 1, WIDE),
    (powers.power, mp.power, np.power, 1, BASES, np.tile(between(-700, 700), 3) / np.log(BASES)),
    (circular.sin, mp.sin, np.sin, 1, ANGLES),
    (circular.cos, mp.cos, np.cos, 1, ANGLES),
    (circular.tan, mp.tan, np.tan, 1, ANGLES),
    (circular.atan, mp.atan, np.arctan, 3, WIDE),
    (circular.asin, mp.asin, np.arcsin, 3, UNIT),
    (circular.acos, mp.acos, np.arccos, 3, UNIT),
    (circular.atan2, mp.atan2, np.arctan2, 3, WIDE, signed(WIDE * RNG.uniform(0, 4, len(WIDE)))),
    (exact.hypot, mp.hypot, np.hypot, 2, WIDE, WIDE * RNG.uniform(0, 4, len(WIDE))),
    (hyperbolic.sinh, mp.sinh, np.sinh, 3, MODERATE),
    (hyperbolic.cosh, mp.cosh, np.cosh, 2, MODERATE),
    (hyperbolic.tanh, mp.tanh, np.tanh, 3, MODERATE),
    (hyperbolic.asinh, mp.asinh, np.arcsinh, 3, WIDE),
    (hyperbolic.acosh, mp.acosh, np.arccosh, 3, 1 + np.r_[decades(-15, 2), decades(0, 300)]),
    (hyperbolic.atanh, mp.atanh, np.arctanh, 3, UNIT),
    (special.erf, mp.erf, scipy_special.erf, 2, signed(between(0, 6), decades(-300, 0))),
    (special.erfc, mp.erfc, scipy_special.erfc, 4, np.r_[between(-3, 3), between(0, 26)]),
    (special.lgamma, mp.loggamma, scipy_special.gammaln, 3, np.r_[decades(-300, 305), between(0, 14)]),
    (special.gamma, mp.gamma, scipy_special.gamma, 3, np.r_[between(-170, 171), between(-9, 14)]),
]  # fmt: skip
each_function = pytest.mark.parametrize("case", CASES, ids=lambda case: case[0].__name__)


@each_function
def test_errors_in_the_last_place(case):
    function, truth, _, bound, *points = case
    with mp.workdps(50):
        errors = [
            abs(mp.mpf(got) - (true := truth(*map(mp.mpf, given)))) / math.ulp(float(true))
            for got, *given in zip(evaluate(function, *points), *points)
        ]
    assert all(error <= bound for error in errors), float(max(errors))


@each_function
def test_zeros_infinities_and_nan_are_as_in_c(case):
    function, _, peer, _, *points = case
    given = [np.array(x) for x in zip(*itertools.product(EDGES, repeat=len(points)))]
    if function is special.lgamma:  # SciPy's is infinite at subnormals, and negative at -infinity
        given = [given[0][~((abs(given[0]) < 1e-300) & (given[0] != 0) | (given[0] == -np.inf))]]
    words = [x.view(np.uint64) for x in given]  # as a parameter that is a float cannot be NaN
    with np.errstate(all="ignore"):
        got, expected = evaluate(lambda *w: function(*map(from_bits, w)), *words), peer(*given)
    np.testing.assert_allclose(got, expected, rtol=1e-14, atol=5e-324)
    assert (np.signbit(got) == np.signbit(expected))[expected == 0].all()


@each_function
def test_a_gpu_gives_the_same_bits(case, cupy):
    function, *points = case[:1] + case[4:]
    on_card = evaluate(function, *map(cupy.asarray, points), device="cuda")
    assert same_bits(on_card.get(), evaluate(function, *points))


def test_results_that_are_floats_are_exact():
    bases, exponents = (x.ravel() for x in np.meshgrid(np.arange(-40.0, 41), np.arange(0.0, 10)))
    expected = [int(x) ** int(y) for x, y in zip(bases, exponents)]
    assert evaluate(powers.power, bases, exponents).tolist() == expected
    k = np.arange(23.0)
    tens = np.array([float(10**j) for j in range(23)])
    assert (evaluate(powers.log10, tens) == k).all() and (evaluate(powers.log2, 2**k) == k).all()
    assert (evaluate(powers.cbrt, k**3) == k).all() and (evaluate(powers.exp2, k) == 2**k).all()
    assert evaluate(special.gamma, k + 1).tolist() == [math.factorial(j) for j in range(23)]


def test_remainders_rounding_and_scaling_equal_pythons():
    finite = np.r_[EDGES[np.isfinite(EDGES)], WIDE[::40], 0.1, 0.3, -1.5, 3.5]
    x, y = (a.ravel() for a in np.meshgrid(finite, finite[finite != 0]))
    pairs = list(zip(x.tolist(), y.tolist()))
    for function, python in [
        (exact.fmod, math.fmod),
        (lambda x, y: exact.float_divmod(x, y)[0], lambda x, y: x // y),
        (lambda x, y: exact.float_divmod(x, y)[1], lambda x, y: x % y),
    ]:
        assert same_bits(evaluate(function, x, y), np.array([python(*pair) for pair in pairs]))
    for function, peer in (exact.rint, np.rint), (exact.trunc, np.trunc), (exact.ceil, np.ceil):
        assert same_bits(evaluate(function, finite), peer(finite))
    assert same_bits(evaluate(lambda x: exact.frexp(x)[0], finite), np.frexp(finite)[0])
    shifts = RNG.integers(-2300, 2300, len(x))
    with np.errstate(all="ignore"):
        scaled = evaluate(lambda x, k: exact.ldexp(x, i64(k)), x, shifts.astype(float))
        assert same_bits(scaled, np.ldexp(x, shifts))
    words = RNG.integers(0, 2**64, COUNT, np.uint64) >> RNG.integers(0, 3, COUNT, np.uint64) * 20
    converted = evaluate(lambda word: f64(exact.to_float(word)), words)
    assert same_bits(converted, words.view(np.int64).astype(float))
