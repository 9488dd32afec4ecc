"""Adds the known answers that are missing. It never changes one that is there.

python3 bootstrap.py python -m tests.support.pin
"""

import numpy as np

import nrng
from nrng._cli import known

from ..table import FULL_RANK, RANK_TWO, SAMPLERS

TABLE = "nrng.from_table([0, 1, 3], pdf=[0, 1, 0])"
STEPS = "nrng.from_histogram([1, 0, 3] * 20, range(61))"
DIE = "nrng.discrete([6, 3, 1, 1, 3, 6])"
VALUES = "nrng.discrete(logits=[0, -1, 2.5], values=[-1.5, 2, 7])"
BOX = "nrng.rejection(lambda x, y: 1.0 * (x * x + y * y < 1), [(-1, 1), (-1, 1)], 4)"
DISTRIBUTIONS = [
    TABLE,
    STEPS,
    DIE,
    VALUES,
    BOX,
    "nrng.discrete(range(100_000))",
    "nrng.from_table([0, 1, 1, 2], cdf=[0, 1, 3, 4])",
    f"1 - 2 * {TABLE}.truncate(0.5, 2)",
    f"nrng.mixture([{TABLE}, {VALUES}], [3, 1])",
    f"nrng.mixture([{BOX}, nrng.from_grid([[1]], [(0, 1), (0, 1)])], [3, 1])",
    "nrng.from_grid([[1, 2, 0], [3, 3, 1]], [(0, 1), (2, 5)])",
    f"nrng.restore_distribution(1, 'counts', dict(table=100 * {TABLE}))",
    f"nrng.restore_distribution(2, 'counts', dict(table=1e18 * {TABLE}, integers=(5, 6, 2**62)))",
    "nrng.from_samples([0, 1, 3.5], [1, 2, 3])",
    "nrng.from_samples([[0, 1], [1, 5], [3, 2]], bandwidth='silverman')",
    "nrng.from_samples([range(8), range(8, 0, -1)], bandwidth=0.5)",
    f"nrng.copula([{TABLE}, {DIE}], 0.6)",
    "nrng.from_grid([[1, 2], [3, 3]], [(0, 1, 4), (9, 5, 2)])",
    "nrng.discrete({2.5: 1, -1: 3})",
    f"nrng.restore_distribution(2, 'copula', dict(marginals=[{TABLE}] * 2, corr=array([[1, 0.5], [0.5, 1]]), df=4.0, student=nrng.from_table([-99, 0, 99], [0, 1, 0])))",  # noqa: E501
    "nrng.restore_distribution(2, 'warped grid', dict(grid=nrng.restore_distribution(1, 'grid', dict(axes=[[-1, 2]] * 2, values=array([[0., 1], [2, 2]]))), centre=[1., 5], matrix=[[2., 0], [1, 3]], bounds=[(0, inf)] * 2, u_error=0.0))",  # noqa: E501
    "nrng.restore_distribution(2, 'interpolant', dict(x=array([0., 1, 3]), pdf_values=array([1., 0, 2])))",
    "nrng.restore_distribution(1, 'grid', dict(axes=[[0, 1, 3], [0, 1]], values=array([[0., 1], [2, 2], [1, 5]])))",  # noqa: E501
]
# A radial law is fitted with NumPy's functions, so these have a plain one in its place.
ARCHIMEDEAN = [
    f"nrng.copula([{TABLE}, {DIE}, {TABLE}], family='clayton', theta=3)",
    f"nrng.copula([{TABLE}, {DIE}], family='clayton', theta=-0.7)",
    *(
        f"nrng.restore_distribution(3, 'archimedean copula', dict(marginals=[{TABLE}] * 3, family={family!r}, theta=2.5, radial={TABLE}))"  # noqa: E501
        for family in ("gumbel", "frank")
    ),
]
SHAPED = [
    *(f"{name}(listed(0.3, 2, 40, 7, 1))" for name in ("gamma", "chi", "t", "lognorm", "weibull_min")),
    *(f"{name}(listed(0.3, 2, 40, 7, 1), 2.5)" for name in ("beta", "f")),
    "poisson(listed(0.3, 2, 40, 7, 1e6))", "binom(listed(1, 5, 40, 7, 999), 0.3)",
    "nbinom(listed(0.3, 2, 40, 7, 0.9), listed(0.1, 0.7, 0.5, 0.3))",
]  # fmt: skip
POINTS = [
    "disk(3, 2, (1, -4))", "ball(3)", "sphere(2)", "sphere(3)", "hemisphere((1, 2, -2), True)",
    "vonmises_fisher((1, 2, -2), 3)", "box((0, -1), (1, 5))", "triangle(((0, 0), (2, 1), (-1, 3)))",
    "choice((3, 4, 5))",
]  # fmt: skip
ARRAY_DRAWS = [
    "permutation(9)", "permuted([[1, 2, 3]] * 2, axis=1)", "choice(9, 4, False)", "choice(99, 4, False)",
    "choice(3, 2, False, [0.2, 0.5, 0.3])", "choice(3, 2, p=[0.2, 0.5, 0.3])",
    "multinomial(20, [0.2, 0.5, 0.3])",
    "dirichlet([2, 0.5, 3])", "dirichlet([0.05, 0.02])", "multivariate_hypergeometric([5, 10, 7], 9)",
    "multivariate_normal([1, 2], [[2, 0.5], [0.5, 1]], 2)", "rand(2)", "randn(2)", "randint(1, 7, 2)",
    "brownian([0.0, 0.3, 0.5, 1, 2])[1:3]", "random_sample(2)", "random(2, 'float32')",
]  # fmt: skip
TRIALS = [
    "s.random(), s.integers(7), s.normal(1, 2), s.exponential(), s.gamma(0.5), s.poisson(40)",
    "s.binomial(9, 0.3), s.standard_t(3), s.vonmises(0, 2), s.zipf(2), s.sphere(3)[0], s.sample(d)",
]
# Functions of x, which is positive, and of u, which is below 1.
ELEMENTARY = [
    "math.exp(x), math.expm1(u), math.log(x), math.log1p(u), math.log2(x), math.log10(x), x**u, x**-3",
    "math.sin(x), math.cos(1e15 * x), math.tan(x), math.asin(u), math.acos(u), math.atan2(u, x), x % u",
    "math.sinh(x), math.cosh(x), math.tanh(x), math.asinh(x), math.acosh(1 + x), math.atanh(u)",
    "math.erf(x), math.erfc(x), math.gamma(x), math.lgamma(x), math.hypot(x, u), math.cbrt(x)",
]
# The statements of trials. Each starts after FILLED, and has one kind of arithmetic on local arrays.
FILLED = [
    "a, b, k = np.empty(21), np.zeros(21), np.zeros(21, np.int64)",
    "for i in range(21): a[i], b[i], k[i] = s.normal(), s.exponential(), s.integers(-9, 99)",
]
ON_ARRAYS = [
    ["return a.sum(), np.sum(b), a.mean(), np.mean(k), a.std(), np.var(b), np.prod(b), k.sum()"],
    ["return a.min(), np.max(b), a.argmax(), np.argmin(k), np.dot(a, b), a @ b, sum(a), max(b)"],
    ["return np.cumsum(a) * b / 3 - k + np.cumprod(b)"],
    ["return np.exp(a) + np.log(b) * np.sqrt(b) - np.abs(a) ** 2 + b**a + np.maximum(a, 0.5)"],
    ["a += b", "a[3:9] *= 1.1", "a[::2] = b[::2]", "return a[::-1] + a[1:].sum() + (a > 0).sum()"],
    ["x = [0.5]", "for i in range(s.integers(21)): x.append(x[-1] * a[i] + b[i])", "return sum(x), x.pop()"],
    ["c = np.zeros((3, 7))", "for i in range(21): c[i // 7, i % 7] = a[i]", "return c.sum(), c[1].mean(), c[:, 2].std()"],  # noqa: E501
    ["c = np.empty(21, np.float32)", "for i in range(21): c[i] = a[i]", "return c.sum(), c.mean(), (c * c).max()"],  # noqa: E501
    ["c = np.cumsum(b)", "return np.interp(9.0, c, a), np.searchsorted(c, 9.0), a[: s.integers(1, 21)].mean()"],  # noqa: E501
]  # fmt: skip
OWNERS = {1: "rng", 2: "second()"}  # the generator of each edition
DESIGNS = "antithetic", "sobol"
OTHERS = [
    "list(rng.bytes(N))",
    "rng.advance(-N).random(N)",
    "rng.spawn(2)[1].spawn(1)[0].random(N)",
    "nrng.default_rng([1, 2**70]).random(N)",
    "[rng.key(), rng.key()]",
    "rng.numpy().bit_generator.random_raw(9)",
    "rng.integers(2**64, size=N, dtype='uint64')",
    "rng.choice(10**12, N, replace=False)",
    "rng.choice(N, N // 2, replace=False)",
    "rng.choice(100, 50, replace=False, p=[i / 4950 for i in range(100)])",
    "rng.permutation(N)",
    "second().spawn(2)[1].normal(size=N)",
    "second().gnp_graph(300, 0.1)",
    "second().beta(cycle(0.3, 0.6, 1e-3), cycle(0.65, 0.7), N)",
    "second().standard_exponential(N, method='inv')",
    "second().dirichlet(cycle(0.3, 2, 5, 40)[:999].reshape(-1, 3))",
    # On each side of the limit up to which a count is searched for.
    *(f"second().poisson({mean}, N)" for mean in (44_000, 45_000)),
    *(f"second().geometric({p}, N)" for p in (0.022, 0.021)),
    "rng.permuted(cycle(*range(99))[:9900].reshape(99, 100), axis=0)",
    "shuffled(*range(99))",
    "rng.zipf(1.0001, N)",
    "rng.poisson(1e17, N)",
    "rng.hemisphere(normal=cycle(1.0, 2, -3, 4)[:9999].reshape(-1, 3))",
    *(
        f"rng.multivariate_normal([1] * {dim}, cycle(1.0, 2, 0)[:99, None, None] * on_device({cov}))"
        for dim, cov in ((2, [[2, 1], [1, 3]]), (3, FULL_RANK), (4, RANK_TWO))
    ),
    "rng.multivariate_normal(cycle(1.0, 2, 3)[:99, None] * cycle(1, 2)[:2], [[2, 1], [1, 3]])",
    *(
        f"rng.dirichlet(cycle(0.3, 2, 5, 40)[:999].reshape(-1, 3), method='{m}')"
        for m in ("float64", "float32")
    ),
    *(
        f"rng.categorical(logits=cycle(0.3, 2, -inf, 900, 899, 1, 3)[:9900].reshape(-1, {n}))"
        for n in (5, 99)
    ),
    *(
        f"rng.categorical([[0.5, 0, 0.5] + [0] * {n}, [0.1, 0.2, 0.7] + [0] * {n}] * 50)"
        for n in (0, 99)
    ),
    "rng.complex_normal(1 - 2j, 3, N)",
    "rng.orthogonal(101, 2, special=True)",
    "rng.unitary(97)",
    "rng.wishart(120.5, [[min(i, j) + 1 for i in range(99)] for j in range(99)])",
    "rng.multivariate_normal([1] * 99, [[min(i, j, 80) for i in range(99)] for j in range(99)], 40)",
    *(
        f"rng.stable(cycle(0.3, 1, 1.001, 1.7), cycle(-1, 0.5, 1), loc=1, scale={s})"
        for s in (1, 3)
    ),
    f"rng.truncated_multivariate_normal([1, 0, 0], {FULL_RANK}, [3, 1, -inf], [4, inf, 0], 999)",
    *(
        f"rng.sample({d}, low=cycle(0.5, -1.5, 2), high=cycle(3, 2.5))"
        for d in (TABLE, DIE, VALUES)
    ),
    *(f"rng.gnp_graph(300, 0.1, directed={directed})" for directed in (False, True)),
    *(f"rng.gnm_graph(300, 999, directed={directed})" for directed in (False, True)),
    "rng.block_graph([50, 70], [[0.3, 0.1], [0.1, 0.9]])",
    "rng.barabasi_albert_graph(999, 3)",
    "rng.watts_strogatz_graph(999, 6, 0.3)",
    *(f"rng.sample({d}, N{dtype})" for d in DISTRIBUTIONS for dtype in ("", ", dtype='float32'")),
    *(f"rng.sample({TABLE}, N, design='{design}')" for design in ("antithetic", "stratified")),
    *(
        f"rng.sample({TABLE}, (99, 7), design='{design}')"
        for design in ("antithetic", "stratified")
    ),
    f"{TABLE}.cdf({TABLE}.isf(rng.random(N)))",
    *(f"stream(lambda s: s.{call})" for call in POINTS),
    *(f"stream(lambda s, d={d}: s.sample(d))" for d in (TABLE, STEPS, DIE, VALUES)),
    *(f"simulated(lambda s, d: ({trial}), {TABLE})" for trial in TRIALS),
    *(
        f"rng.sample(lambda s, f: f(s.exponential(3), s.random()), N, args=(lambda x, u: ({calls}),))"
        for calls in ELEMENTARY
    ),
    *(
        f"simulated(lambda s, d: ({TRIALS[0]}, s.cauchy() < 1, s.sample(d)), {TABLE}, design='{design}')"
        for design in ("antithetic", "sobol")
    ),
    "stream(lambda s: s.choice(3, (0.2, 0.5, 0.3)))",
    "stream(lambda s: s.multivariate_normal((1.0, 2.0), ((2.0, 0.5), (0.5, 1.0))))",
    *(f"rng.sample({d}, N, method='float32')" for d in (TABLE, STEPS)),
    "rng.bit_generator.random_raw(N)",
    "rng.bit_generator.jumped(3).spawn(1)[0].random_raw(9)",
    "nrng.random.RandomState(1).uniform(3, 1, N)",
    "nrng.LCG(1, 16807, 0, 2**31 - 1).random(N)",
    *(f"rng.sample(trial({str(FILLED + lines)[1:-1]}), 999)" for lines in ON_ARRAYS),
    *(f"stream(lambda s, d={d}: s.sample(d))" for d in DISTRIBUTIONS if "'counts'" in d),
    *(f"stream(lambda s: array(s.{call}).ravel()[-1])" for call in ARRAY_DRAWS),
    "stream(lambda s: s.shuffle(x := [1, 2, 3, 4, 5]) or x[0])",
    "stream(lambda s: s.bytes(9)[-1] + s.spawn(2)[1].random())",
    "rng.sample(lambda s: s.random() + nrng.random.normal(), N)",
    *(
        f"rng.sample({d}, N{design})"
        for d in ARCHIMEDEAN
        for design in ("", ", design='stratified'")
    ),
    *(
        f"rng.sample(lambda s, d: s.sample(d), 999, args=({d},))"
        for d in (*DISTRIBUTIONS, *ARCHIMEDEAN)
    ),
    *(f"rng.sample(scipy().{law}, low=cycle(-1, 0.3, 0.9), high=cycle(1, inf))" for law in SHAPED),
    "rng.sample(scipy().truncnorm(listed(-1, 2), 5), high=4)",
    "rng.sample(scipy().pareto(listed(0.3, 7)), low=cycle(0, 2, 1e9))",
    "rng.stable(cycle(0.3, 0.9, 1, 1.001, 1.7), cycle(-1, 0.5, 1), loc=1, scale=3, form='S0')",
    "stream(lambda s: s.choice(array([3, 4, 5]), array([0.2, 0.5, 0.3])))",
    "stream(lambda s: s.multivariate_normal(array([1.0, 2.0]), array([[2.0, 0.5], [0.5, 1.0]])))",
]


def _written(args, keywords):
    plain = (x.tolist() if isinstance(x, np.ndarray) else x for x in args)
    return [*map(repr, plain), *(f"{name}={value!r}" for name, value in keywords.items())]


def calls():
    found = []
    for row in (row for row in SAMPLERS if row.name != "sample"):
        forms = [_written(case.args, row.keywords) for case in row.cases]
        columns = [f"cycle({', '.join(map(repr, x))})" for x in zip(*(c.args for c in row.cases))]
        arrays = [columns + _written((), row.keywords)] if row.broadcasts else []
        for dtype in row.dtypes:
            for given in forms + arrays:
                call = f"{row.name}({', '.join([*given, 'size=N', f'{dtype=}'])})"
                found += [f"{OWNERS[edition]}.{call}" for edition in row.editions]
        scalar = not isinstance(row.cases[0].truth, list) and row.name != "choice"
        if hasattr(nrng.Stream, row.name) and scalar and "method" not in row.keywords:
            found += [f"stream(lambda s: s.{row.name}({', '.join(given)}))" for given in forms]
    found += OTHERS
    draws = [call.removeprefix("stream(") for call in found if call.startswith("stream(")]
    found += [f"designed({design!r}, {draw}" for draw in draws for design in DESIGNS]
    return list(dict.fromkeys(found))


if __name__ == "__main__":
    pinned = {answer.call for answer in known.answers()}
    with known.FILE.open("a") as file:
        for call in calls():
            if call not in pinned:
                print(known.evaluate(call), call, file=file)
