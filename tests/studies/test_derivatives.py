"""`wrt=`, against closed forms and paired differences."""

import dataclasses
import math

import numpy as np
import pytest
from scipy import special, stats

import nrng
from nrng_kernels.trials import numbers
from nrng_kernels.trials.derivatives import draws, operations

from ..support.harness import same_bits
from ..support.sweep import divided
from ..support.trials import defined

pytestmark = pytest.mark.filterwarnings("error:simulate")
MODULES = {"np": np, "math": math, "special": special, "stats": stats}


def agrees(estimate, truth, share=0.05):
    """Within its error, which is itself small."""
    is_close = abs(estimate.mean - truth) <= 4.5 * estimate.stderr + 1e-9
    return np.all(is_close) and np.all(estimate.stderr <= share * np.max(np.abs(truth)) + 1e-9)


@dataclasses.dataclass
class Market:
    spot: float
    sigma: float


def call(rng, market, rate=0.05, strike=100, years=1):
    z = rng.normal(size=8)
    steps = (rate - market.sigma**2 / 2) * years / 8 + market.sigma * np.sqrt(years / 8) * z
    return np.exp(-rate * years) * max(market.spot * np.exp(np.cumsum(steps))[-1] - strike, 0)


@pytest.mark.parametrize("design", ["iid", "antithetic", "sobol"])
def test_the_greeks_are_black_and_scholess_and_the_price_keeps_its_bits(design):
    below, density, paid = special.ndtr([0.35, 0.15]), stats.norm.pdf(0.35), math.exp(-0.05)
    truths = {
        "market.spot": below[0],
        "market.sigma": 100 * density,
        "rate": 100 * paid * below[1],
        "strike": -paid * below[1],
        "years": 10 * density + 5 * paid * below[1],
    }
    given = call, 2**17, (Market(100.0, 0.2),)
    r, plain = (nrng.simulate(*given, seed=1, design=design, wrt=x) for x in (list(truths), None))
    assert (r.mean, r.stderr) == (plain.mean, plain.stderr)
    for name, truth in truths.items():
        assert agrees(r.derivative(name), truth, 0.01), name


# Each is smooth in x, which is 0.7. `u` is a uniform and `a` an array of five.
SMOOTH = """np.exp(x * u) + np.expm1(x) + np.exp2(x) + np.log(x + u) + np.log2(x) + np.log10(x) + np.log1p(x)
np.sin(x) * np.cos(x * u) + np.tan(x) + np.arcsin(x) + 2 * np.arccos(x * u) + np.arctan(x)
  + np.arctan2(x, u * x * x)
np.sinh(x) + np.cosh(x) * np.tanh(x) + np.arcsinh(x) + np.arccosh(1 + x) + np.arctanh(x)
  + np.logaddexp(x, u / x)
np.sqrt(x) + np.cbrt(x) + x**u + u**x + x**3 + x**-2 + np.hypot(x, u) + np.square(x)
  + np.degrees(x) + np.radians(x)
math.erf(x) + 2 * math.erfc(x * u) + math.gamma(x) + math.lgamma(-x) + math.ldexp(x, 3)
  + abs(x - u) + math.fabs(u - x)
special.ndtr(x) + special.ndtri(x * u) + special.expit(x) + special.logit(x * u)
  + stats.norm.pdf(u, x, x)
min(x, u) + max(x * x, u) + np.clip(a, 0.2, x).sum() + np.where(a > x, a, x).sum()
  + np.where(a > x, a - x, 0).sum() + max(list(a * x - x * x))
np.sort(a * a - x * a)[1] + np.median(a**x) + np.quantile(a, x) + (a**x).std()
  + sorted([x, u, 0.5])[1]
np.linalg.solve(np.eye(5) * 3 + np.outer(a, a**x), a)[0]
  + np.linalg.eigvalsh(np.outer(a**x, a) + np.diag(a))[2]
np.interp(x * u, [0, 0.3, 1], [1, x, 0]) + abs(np.exp(1j * x * a).sum())
  + np.sqrt(max(u - x, 0) ** 3)
s.multivariate_normal([x, 0], [[1, x], [x, 2]]).prod()
  + s.multivariate_normal((x, 0.0), ((x, 0.0), (0.0, 1.0)))[0] ** 2
s.brownian(x * np.arange(4.0)) ** 2
(np.cumsum(a * x) ** 2)[s.integers(5)] + s.permutation(a + x * x)[0]""".replace(
    "\n  ", " "
).splitlines()


@pytest.mark.parametrize("expression", divided(SMOOTH, SMOOTH[::2]))
def test_a_smooth_trial_agrees_with_paired_differences(expression):
    trial = defined(
        f"def trial(s, x):\n u, a = s.random(), s.random(5)\n return {expression}", **MODULES
    )
    r = nrng.simulate(trial, 500, (0.7,), wrt="x", seed=2)
    near = nrng.simulate(trial, 500, over={"x": [0.7 - 1e-7, 0.7, 0.7 + 1e-7]}, seed=2)
    assert same_bits(np.ravel(r.mean), np.ravel(near.mean[1]))
    np.testing.assert_allclose(
        r.derivative("x").mean, (near.mean[2] - near.mean[0]) / 2e-7, 1e-5, 1e-7
    )


def test_every_operation_has_a_rule_or_is_not_for_floats():
    known = {*operations.PARTIALS, *operations.SINGULAR, *operations.CHOOSING, *operations.STEPS}
    assert set(numbers.OPERATIONS) - known == set(
        """select not and_ or_ xor invert eq ne isnan isinf isfinite lshift rshift index range_length
        integer_power divmod frexp nextafter""".split()
    )


# For each method: its parameters, and SciPy's law for them.
LAWS = {
    "normal": ((0.3, 1.2), stats.norm),
    "laplace": ((0.3, 1.2), stats.laplace),
    "logistic": ((0.3, 1.2), stats.logistic),
    "cauchy": ((0.3, 1.2), stats.cauchy),
    "gumbel": ((0.3, 1.2), stats.gumbel_r),
    "uniform": ((0.3, 1.2), lambda a, b: stats.uniform(a, b - a)),
    "triangular": ((0.1, 0.5, 2.0), lambda a, c, b: stats.triang((c - a) / (b - a), a, b - a)),
    "truncated_normal": (
        (0.1, 2.0, 0.4, 0.8),
        lambda a, b, m, s: stats.truncnorm((a - m) / s, (b - m) / s, m, s),
    ),
    "exponential": ((1.2,), lambda s: stats.expon(0, s)),
    "rayleigh": ((1.2,), lambda s: stats.rayleigh(0, s)),
    "lognormal": ((0.3, 1.2), lambda m, s: stats.lognorm(s, 0, np.exp(m))),
    "weibull": ((1.5, 1.2), lambda a, s: stats.weibull_min(a, 0, s)),
    "loglogistic": ((1.5, 1.2), lambda a, s: stats.fisk(a, 0, s)),
    "power": ((1.5,), stats.powerlaw),
    "pareto": ((1.5, 1.2), lambda a, m: stats.pareto(a, 0, m)),
    "gamma": ((1.5, 1.2), lambda a, s: stats.gamma(a, 0, s)),
    "standard_gamma": ((0.6,), stats.gamma),
    "loggamma": ((1.5,), stats.loggamma),
    "chisquare": ((1.5,), stats.chi2),
    "beta": ((1.5, 0.8), stats.beta),
    "standard_t": ((1.5,), stats.t),
    "f": ((1.5, 2.5), stats.f),
    "wald": ((1.5, 1.2), lambda m, s: stats.invgauss(m / s, 0, s)),
    "poisson": ((1.5,), stats.poisson),
    "bernoulli": ((0.3,), stats.bernoulli),
    "geometric": ((0.3,), stats.geom),
    "negative_binomial": ((1.5, 0.6), stats.nbinom),
    "logseries": ((0.6,), stats.logser),
}
OTHERS = {
    "binomial": ("s.binomial(5, x) ** 2", 5 + 40 * 0.3),
    "vonmises": ("np.sin(s.vonmises(x, 2.0))", special.i1(2) / special.i0(2) * math.cos(0.3)),
    "choice": ("s.choice([1, 5], p=(x, 1 - x))", -4),
    "weighted": ("s.choice([1, 5], 3, p=[x, 1 - x]).sum()", -12),
    "distinct": (
        "s.choice(3, 2, False, [x, 0.5 - x, 0.5])[1] == 2",
        0.5 * (1 / 0.7**2 - 1 / 0.8**2),
    ),
    "lomax": ("s.pareto(5 + x)", -1 / 4.3**2),
    "multinomial": ("s.multinomial(9, [x, 0.2, 0.8 - x])[2]", -9),
    "dirichlet": ("s.dirichlet([x, 2.0])[0]", 2 / 2.3**2),
    "compound": ("s.exponential(x, s.poisson(10 * x)).sum()", 6),
    "frozen": ("stats.gamma(x, scale=x).rvs(random_state=s)", 0.6),
    "given a count": (
        "k if (k := s.poisson(x)) else None",
        (1 - 1.3 * math.exp(-0.3)) / math.expm1(-0.3) ** 2,
    ),
}


@pytest.mark.parametrize("method", divided(LAWS, list(LAWS)[::4]))
def test_a_draws_derivatives_are_those_of_its_law(method):
    values, law = LAWS[method]
    names = [f"p{j}" for j in range(len(values))]
    trial = defined(
        f"def trial(s, {', '.join(names)}): return np.tanh(s.{method}({', '.join(names)}) - 0.5) ** 2",
        np=np,
    )
    r = nrng.simulate(trial, 10**6, values, wrt=names, seed=3)
    for name, step in zip(names, 1e-3 * np.eye(len(values))):
        below, above = (
            law(*x).expect(lambda x: np.tanh(x - 0.5) ** 2) for x in (values - step, values + step)
        )
        own = r.derivative(name)
        assert abs(own.mean - (above - below) / 2e-3) < 4.5 * own.stderr + 1e-5 < 0.01, name


@pytest.mark.parametrize("name", divided(OTHERS, list(OTHERS)[1::3]))
def test_counts_choices_and_shapes_use_their_scores(name):
    expression, truth = OTHERS[name]
    r = nrng.simulate(
        defined(f"def trial(s, x): return {expression}", **MODULES), 10**6, (0.3,), wrt="x", seed=4
    )
    assert agrees(r.derivative("x"), truth)


def test_every_rule_is_tested():
    assert set(draws.RULES) <= {*LAWS, *OTHERS}


@pytest.mark.parametrize("kind", [np.array, list])
def test_an_array_has_a_derivative_for_each_element(kind):
    def trial(s, weights, unused=1.0):
        x = s.normal(np.arange(10.0)) * weights
        return {"total": x.sum(), "some": x[:2] ** 2, "one": weights[s.integers(2)]}

    r = nrng.simulate(trial, 10**5, (kind(range(1, 11)),), wrt=["weights", "unused"], seed=5)
    truth = np.zeros((4, 10))
    truth[0], truth[1, 0], truth[2, 1], truth[3, :2] = range(10), 2, 8, 0.5
    assert r.derivative("weights").mean.shape == (4, 10) and agrees(r.derivative("weights"), truth)
    assert (
        r.derivative("weights")["some"].mean.shape == (2, 10)
        and not r.derivative("unused").mean.any()
    )


@pytest.mark.parametrize(
    "line",
    [
        "y = s.normal() > x",
        "y = 1.0 if s.random() < x else 0.0",
        "y = int(x * 9 * s.random())",
        "y = s.random() % x",
    ],
)
def test_what_may_hide_a_jump_gets_a_warning_with_its_line(line):
    with pytest.warns(RuntimeWarning, match=r"depends on 'x' \(<written>, line 3\).*over="):
        nrng.simulate(
            defined(f"def trial(s, x):\n z = x\n {line}\n return y + z"), 99, (0.5,), wrt="x"
        )


def test_checks_and_tallies_get_no_warning():
    def trial(s, x, tally):
        if not 0 < x < 9 or x != x:
            raise ValueError(f"{x} is out of range")
        tally.add(int(y := x * s.random()))
        return y if s.random() < 0.5 else 0

    assert agrees(
        nrng.simulate(trial, 10**4, (2.0, nrng.Tally(2)), wrt="x", seed=6).derivative("x"), 0.25
    )


def test_a_score_at_the_edge_of_its_range_gets_a_warning():
    with pytest.warns(RuntimeWarning, match="99 of 99 trials have no finite derivative"):
        assert nrng.simulate(lambda s, x: s.poisson(x), 99, (0.0,), wrt="x").mean == 0


@pytest.mark.parametrize(
    ("expression", "wrt", "value", "message"),
    [
        ("s.zipf(x)", "x", 2.0, r"`zipf` has no derivative.*line 1.*over="),
        ("stats.skewnorm.cdf(s.normal(), x)", "x", 2.0, "does not run in lanes.*over="),
        ("stats.t.cdf(s.normal(), x)", "x", 2.0, "only constants.*over="),
        ("s.normal() * stats.t.ppf(0.9, x)", "x", 2.0, "only constants.*over="),
        ("s.random(x).sum()", "x", 2, "does not run in lanes.*over="),
        ("x", "y", 2.0, "'y', which is no parameter"),
        ("1", "x", "a", "real number"),
        ("x.sum()", "x", np.ones(65), "from 1 to 64"),
    ],
)
def test_what_has_no_derivative_is_refused_before_any_draw(expression, wrt, value, message):
    trial = defined(f"def trial(s, x): return {expression}", **MODULES)
    with pytest.raises((ValueError, TypeError), match=message):
        nrng.simulate(trial, 9, (value,), wrt=wrt, seed=(rng := nrng.default_rng(7)))
    assert rng.state == nrng.default_rng(7).state
