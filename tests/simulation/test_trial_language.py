"""What a trial may be written in, and that each route gives what Python gives."""

import math
import types
from collections import namedtuple

import numba
import numpy as np
import pytest

import nrng
from nrng._samplers import SAMPLERS as DECLARED
from nrng_kernels.numba_ext.streams import STREAM_METHODS

from ..support.harness import same_bits
from ..support.sweep import divided, long_unless
from ..support.trials import defined, in_python, why_not_lanes

COUNT = 101
Particle = namedtuple("Particle", "x v alive")
GRID, LEVELS = np.arange(12.0).reshape(3, 4), np.array([0.1, 0.2, 0.3, 0.4])
DIE = nrng.discrete([1, 2, 3])
tools = types.ModuleType("tools")
tools.SCALE, tools.nested = 2.5, types.ModuleType("tools.nested")
tools.nested.twice = lambda s: 2 * s.random()


def sampled(trial, args=(), count=COUNT, **options):
    return nrng.default_rng(0).sample(trial, count, args=args, **options)


def shifted(x, *, by=1.0, times=2):
    return x * times + by


@numba.njit("float32(float64)")
def narrowed(x):
    return x


def gathered(*numbers):
    return numbers[0] * numbers[1] - len(numbers)


def helpers(s, function):
    def inner(k):
        return k + tools.SCALE

    x = shifted(s.random()) + shifted(tools.nested.twice(s), times=3) + inner(s.integers(4))
    return x, narrowed(s.normal()), gathered(s.random(), 0.5), function(s.random(), by=x)


def tuples(s, start):
    particle, total = Particle(start.x, alive=True, v=s.normal()), 0.0
    for k, (weight, level) in enumerate(zip((1.0, 2.0, 4.0), LEVELS), 1):
        particle = Particle(particle.x + particle.v, -particle.v * weight, particle.x < level)
        total += k * particle.x if particle.alive else (3.0, 5.0)[s.integers(-2, 2)]
    low, high = divmod(s.integers(-50, 50), 7)
    return total, low, high in (1, 2), (low, high) == (0, 1), *particle[:2]


def modes(s, mode, limit=None):
    x = s.random("(0,1]") if mode == "open" else -s.random()
    return x if limit is None else min(x, limit)


def reading(s, grid, small, flags):
    row, other = grid[s.integers(3)], LEVELS if s.random() < 0.5 else grid[0]
    total = (
        row[-1] + grid.T[s.integers(4), 1] + other[s.integers(4)] + grid[1:, 2].sum() + grid.size
    )
    for x in row[s.integers(5) :: 2]:
        total += x
    return (
        total + row[::-1][1],
        small[s.integers(3)] * flags[s.integers(2)],
        s.sample(DIE),
        s.choice(row),
    )


def walkers(s, start):
    x, best = start, np.zeros(2)
    for _ in range(s.poisson(4.0)):
        proposal = x + 0.5 * np.array([s.normal(), s.normal()])
        if s.random() < 0.6:
            x = proposal
        if x[0] > best[0]:
            best = proposal
    return np.abs(x) * 2 - np.where(best > 0, best, -1.0)


def local_arrays(s, n):
    counts, table, path = (
        [0] * 3,
        np.ones((2, n), np.int32),
        np.array([s.random() for _ in range(n)]),
    )
    for j in range(n):
        counts[s.integers(3)] += 1
        table[j % 2, j] = -j
    path[1:] = path[:-1]
    path *= 2
    uneven = np.full(s.integers(1, 200), 0.5)
    first, second = path[:2]
    return (
        max(counts), table.sum(), table[1].min(), np.argmax(path), path.cumsum()[-1], uneven.sum(),
        (path > 1).any(), first - second, np.arange(2, n)[1], sum(counts),
    )  # fmt: skip


def growing_lists(s):
    sizes, squares = [1.0], [s.random() ** 2 for _ in range(s.integers(3))]
    before, broken = len(sizes), 0
    for k, size in enumerate(sizes):
        while size > 0.01 and s.random() < 0.5:
            sizes.append(size * s.random())
            broken += k
    whole = np.array(sizes)
    while sizes and sizes[-1] < 0.5:
        squares.append(sizes.pop())
    return [sum(squares), before, broken, len(whole), whole[-1], len(sizes) if not squares else -1]


def integers(s):
    k, big, x = s.integers(-40, 40), s.integers(-(2**62), 2**62), s.normal(0.0, 30.0)
    odd = 2 * k + 1
    return (
        big // odd % 1000, big % odd, k // 7, k % -7, k**3, 3 ** (k % 5), 2.0**k, 2 ** -abs(odd),
        big >> (k & 127), k << 3, ~k, int(x * 2.0**50) % 1000, round(x), math.ceil(x), x // odd,
        x % odd, float(big), (k > 0) + (x > 0), math.gcd(k, 12), not k, abs(k), -x if 0 < k < 9 else +x,
    )  # fmt: skip


def supplied(s):
    k, x = s.integers(20), s.normal(0.0, 3.0)
    return (
        math.factorial(k) % 1009, math.comb(3 * k, k) % 1009, math.isqrt(k**9), math.fmod(x, 1.5),
        *math.modf(x), np.clip(x, -1, 1.0), math.isclose(x, 1, abs_tol=2), math.prod((x, x, 2.0)),
        np.fix(x), np.heaviside(x, 0.5), np.searchsorted(LEVELS, x / 9), np.sign(x),
        np.searchsorted(LEVELS, k / 10, side="right"), np.maximum(x, k), *math.frexp(x),
    )  # fmt: skip


EXACT = [
    (helpers, (shifted,)),
    (tuples, (Particle(0.1, 0.0, True),)),
    (modes, ("open",)),
    (modes, ("other", -0.5)),
    (reading, (GRID, np.array([1, -2, 3], "i1"), np.array([True, False]))),
    (walkers, (np.array([0.5, -0.5]),)),
    (local_arrays, (6,)),
    (growing_lists, ()),
    (integers, ()),
    (supplied, ()),
]


# The suite runs every trial in lanes, and these also on a GPU and as scalar code.
ON_EVERY_ROUTE = helpers, tuples, reading, integers


@pytest.mark.parametrize(
    ("trial", "args", "route"),
    [
        pytest.param(
            trial,
            args,
            route,
            id=f"{trial.__name__}-{route}",
            marks=long_unless(route == "vector" or trial in ON_EVERY_ROUTE),
        )
        for trial, args in EXACT
        for route in ("vector", "cuda", "scalar")
    ],
)
def test_every_route_equals_python(trial, args, route, request, from_route):
    from_route("scalar" if route == "scalar" else "vector")
    if route == "cuda":
        request.getfixturevalue("cupy")
        found = sampled(trial, args, device="cuda").get()
    else:
        found = sampled(trial, args)
    np.testing.assert_array_equal(found, in_python(trial, COUNT, args).astype(float))
    assert why_not_lanes(trial, args) == ("a test says so" if route == "scalar" else None)


def elementary(s, grid):
    x, u, v = s.normal(0.0, 3.0), s.random(), np.array((s.random(), 1.0, 2.0, 3.0))
    return (
        math.exp(x), np.log(u), math.log(u, 3), math.sin(x), np.cos(1e12 * x), math.tan(x), np.arctan2(x, u),
        math.asin(u), np.tanh(x), math.erfc(x), math.lgamma(u), u**x, u**0.5, x**7, math.hypot(x, u, 2.0),
        np.logaddexp(x, u), round(x, 2), np.interp(u, LEVELS, grid[1]), np.sinc(x), math.radians(x),
        np.float32(x) * np.float32(u), v.mean(), v.std(), np.dot(v, v), (grid @ v)[1], np.linalg.norm(v),
    )  # fmt: skip


def test_elementary_functions_have_the_same_bits_on_every_route(cupy, from_route):
    assert why_not_lanes(elementary, (GRID,)) is None
    vector = sampled(elementary, (GRID,))
    np.testing.assert_allclose(
        vector, in_python(elementary, COUNT, (GRID,)), rtol=2e-14, atol=1e-16
    )
    assert same_bits(sampled(elementary, (GRID,), device="cuda").get(), vector)
    from_route("scalar")
    own = [*range(18), 19, 20]  # the others are Numba's functions of arrays, and its sinc
    assert same_bits(sampled(elementary, (GRID,))[:, own], vector[:, own])


# Each parameter differs between lanes, and crosses the regimes of its sampler.
DRAWS = """random() | integers(-k, k * 2**25 + 1) | uniform(-u, x) | normal(u, x) | lognormal(u, u)
| truncated_normal(x - 9, x + u - 8) | standard_t(x) | wald(x, u) | vonmises(u, x) | exponential(x)
| rayleigh(x) | weibull(x) | power(x) | cauchy(u) | laplace(u) | logistic(u) | gumbel(u)
| triangular(0, u, 1) | gamma(x) | beta(x, u) | chisquare(x) | noncentral_chisquare(x, k) | f(x, u)
| noncentral_f(x, u, k) | pareto(x) | pareto(x, u) | standard_normal() | standard_exponential()
| standard_cauchy() | standard_gamma(2.5) | bernoulli(u) | binomial(k * k, u) | poisson(x * 3)
| negative_binomial(x, u) | geometric(u**20) | logseries(u) | hypergeometric(k * 9, 60, k) | zipf(1 + x)
| disk(x)[1] | ball(3, x)[2] | sphere(2)[0] | hemisphere((u, 0.0, 1.0), k > 9)[2]
| vonmises_fisher((0.0, 0.6, 0.8), x)[1] | box((0.0, u), (x, 2.0))[1] | sample(d)
| triangle(((0.0, 0.0), (u, 1.0), (x, 0.0)))[0] | choice(2, (u, 1 - u)) | choice(LEVELS, LEVELS)
| multivariate_normal((u, x), ((1.0, u), (u, 1.0)))[1]
| stable(1 + u, -u) | loggamma(u)""".replace("\n", " ").split(" | ")
DRAWS += [
    f"{name}({sampler.example})"
    for name, sampler in DECLARED.items()
    if not any(call.startswith(f"{name}(") for call in DRAWS)
]


@pytest.mark.parametrize("part", divided(range(3), in_suite=[0]))
def test_each_draw_in_lanes_takes_the_words_that_a_stream_takes(part):
    calls = "".join(f"s.{call} if s.random() < 0.8 else 0, " for call in DRAWS[part::3])
    trial = defined(
        "def trial(s, d):\n u, x, k = s.uniform(0.3, 1), 0.2 + 20 * s.random() ** 2, s.integers(40)\n"
        f" return {calls}".replace("u**20", "u * 1e-9 ** (k % 2)"),
        LEVELS=LEVELS,
    )
    args = (nrng.from_table([0, 1, 3], pdf=[0, 1, 0]),)
    assert why_not_lanes(trial, args) is None
    assert same_bits(sampled(trial, args, 700), in_python(trial, 700, args).astype(float))


def test_the_list_of_draws_is_complete():
    assert {name for name in STREAM_METHODS if name[0] != "_"} <= {x.split("(")[0] for x in DRAWS}


def test_the_ziggurats_slow_paths_in_lanes():
    def trial(s):
        total = 0.0
        for _ in range(s.integers(2000)):
            total += s.normal() * s.exponential()
        return total

    assert same_bits(sampled(trial, count=60), in_python(trial, 60))


def transforms(s):
    x = np.array([[s.random(), 1.0], [0.0, 2.0]])
    return np.rot90(x)[1, 0]


def recurses(s, depth):
    return 1 if depth == 0 or s.random() < 0.5 else 1 + recurses(s, depth - 1)


@pytest.mark.parametrize(
    ("trial", "args", "reason"),
    [
        (transforms, (), r"`rot90`.*test_trial_language.py, line"),
        (recurses, (5,), "calls itself"),
    ],
)
def test_what_cannot_be_lanes_runs_as_scalar_code_and_says_why(trial, args, reason, cupy):
    expected = in_python(trial, COUNT, args)
    assert same_bits(sampled(trial, args), expected)
    with pytest.warns(RuntimeWarning, match=f"runs on the CPU.*{reason}"):
        r = nrng.simulate(trial, 9, args, device="cuda")
    assert r.route == "scalar"
    with pytest.warns(RuntimeWarning, match="runs on the CPU"):
        assert same_bits(sampled(trial, args, device="cuda").get(), expected)
