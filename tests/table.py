"""Every sampler, in every regime. Each row drives all of tests/test_samplers.py."""

import functools

import numpy as np
from scipy import stats

import nrng
from nrng._distributions.discrete.wide_ranges import Counts
from nrng._distributions.joint.grid import Grid
from nrng._samplers import SAMPLERS as DECLARED

from .support import shapes, truths
from .support.rows import Own, Sampler, case
from .support.truths import column, projection

INTEGER_TYPES = ("int64", "int32", "int16", "int8", "uint64", "uint32", "uint16", "uint8")
COUNTS = ("int64", "int32")
INF = np.inf


def family(name, truth, *regimes, **options):
    """A row whose reference is `truth` of each regime's arguments."""
    regimes = [r if isinstance(r, tuple) else (r,) for r in regimes]
    return Sampler(name, [case(truth(*r), *r) for r in regimes], law=truth, **options)


def truncated(low, high, loc, scale):
    return stats.truncnorm((low - loc) / scale, (high - loc) / scale, loc, scale)


def triangular(left, mode, right):
    return stats.triang((mode - left) / (right - left), left, right - left)


def dirichlet(alpha):
    total = sum(alpha)
    marginals = [(column(j), stats.beta(a, total - a)) for j, a in enumerate(alpha)]
    return [
        *marginals,
        (lambda x: x[:, 0] / (x[:, 0] + x[:, -1].astype(float)), stats.beta(alpha[0], alpha[-1])),
    ]


def multinomial(n, p):
    sums = [np.eye(len(p))[j] for j in range(len(p))] + [np.arange(len(p)) % 2]
    return [(projection(w), stats.binom(n, w @ p)) for w in sums]


def colours(counts, n):
    sums = [np.eye(len(counts), dtype=int)[j] for j in range(len(counts))] + [
        np.arange(len(counts)) % 2
    ]
    return [(projection(w), truths.hypergeometric(w @ counts, (1 - w) @ counts, n)) for w in sums]


def gaussian(mean, cov):
    directions = np.random.default_rng(0).normal(size=(4, len(mean)))
    return [(projection(w), stats.norm(w @ mean, np.sqrt(w @ cov @ w))) for w in directions]


def circular(loc, scale):
    return [
        (lambda z: z.real, stats.norm(loc, scale / np.sqrt(2))),
        (lambda z: z.imag, stats.norm(0, scale / np.sqrt(2))),
        (lambda z: abs(z.astype(complex) - loc) ** 2, stats.expon(scale=scale**2)),
    ]


def boxed(mean, cov, low, high):
    """For a diagonal covariance; test_truncated_vectors.py has the others."""
    marginals = zip(low, high, mean, np.sqrt(np.diag(cov)))
    return [(column(j), truncated(*marginal)) for j, marginal in enumerate(marginals)]


@functools.cache
def parabola():
    return nrng.rejection(lambda x: x * (1 - x), [(0, 1)], 0.25)


FULL_RANK = [[2, -1, 0.5], [-1, 9, 2], [0.5, 2, 1]]
RANK_TWO = [[1, 1, 0, 1], [1, 2, 1, 0], [0, 1, 1, -1], [1, 0, -1, 2]]
RING = {"radius": 3, "inner": 2, "center": [1, -4]}
MATRICES = {"broadcasts": False, "count": 100_000}
IN_FLOAT32 = {"dtypes": ("float32",), "method": "float32"}
VECTORS = {"broadcasts": False, "count": 200_000}

SAMPLERS = [
    *(
        Sampler("random", [case(stats.uniform())], interval=interval)
        for interval in ("[0,1)", "(0,1)", "(0,1]", "[0,1]")
    ),
    Sampler("uniform", [case(stats.uniform(a, b - a), a, b) for a, b in [(-2.5, 7), (0.7, 0.9)]]),
    Sampler(
        "integers",
        [
            case(stats.randint(a, b), a, b)
            for a, b in [
                (-3, 10),
                (0, 2**27),
                (0, 2**27 + 1),
                (5, 3 * 10**9),
                (-(2**50), 3 * 2**50),
            ]
        ],
        dtypes=("int64",),
    ),
    Sampler("integers", [case(stats.randint(3, 100), 3, 100)], dtypes=INTEGER_TYPES[1:]),
    Sampler("integers", [case(stats.randint(0, 2), 0, 2)], dtypes=("bool",)),
    *(
        Sampler(
            "normal", [case(stats.norm(3, 0.5), 3, 0.5), case(stats.norm(), 0, 1)], method=method
        )
        for method in ("auto", "box_muller", "ziggurat", "inversion")
    ),
    Sampler("standard_normal", [case(stats.norm())]),
    Sampler("exponential", [case(stats.expon(scale=s), s) for s in (2.5, 1e-20)]),
    Sampler("standard_exponential", [case(stats.expon())]),
    Sampler(
        "gamma", [case(stats.gamma(a, scale=2), a, 2) for a in (2.5, 0.02, 0.5, 0.999, 1, 40, 1e6)]
    ),
    Sampler("standard_gamma", [case(stats.gamma(a), a) for a in (2.5, 0.3)]),
    family("lognormal", lambda m, s: stats.lognorm(s, scale=np.exp(m)), (0.5, 0.8), (-3, 6)),
    family("cauchy", stats.cauchy, (1, 2), (0, 1)),
    Sampler("standard_cauchy", [case(stats.cauchy())]),
    family("laplace", stats.laplace, (1, 2), (0, 1)),
    family("logistic", stats.logistic, (1, 2), (0, 1)),
    family("loglogistic", lambda c, s: stats.fisk(c, scale=s), (3, 2), (0.3, 1), (50, 1e-5)),
    family("gumbel", stats.gumbel_r, (1, 2), (0, 1)),
    family("rayleigh", lambda s: stats.rayleigh(scale=s), 2, 0.1),
    family("weibull", lambda a: stats.weibull_min(a, scale=3), 1.5, 0.1, 20, scale=3),
    family("pareto", stats.lomax, 3, 0.3, 1e9),
    family("pareto", lambda a: stats.pareto(a, scale=2), 3, 0.3, minimum=2),
    family("power", stats.powerlaw, 2.5, 0.05),
    family("triangular", triangular, (-1, 0.5, 3), (0, 0, 1), (0, 1, 1)),
    family("beta", stats.beta, (2, 3), (0.5, 0.5), (0.05, 4), (1, 0.999), (1e4, 3e4)),
    family("beta", stats.beta, (2, 3), (0.5, 0.5), (0.1, 4), (1e4, 3e4), **IN_FLOAT32),
    family("standard_t", stats.t, 5, 0.5, 1, 1e6, 1e30, **IN_FLOAT32),
    Sampler(
        "dirichlet",
        [case(dirichlet(a), a) for a in ([2, 3, 5.5], [0.4, 1, 0.3, 0.999])],
        **VECTORS | IN_FLOAT32,
    ),
    family("chisquare", stats.chi2, 5, 0.1, 1.999, 2),
    family("noncentral_chisquare", stats.ncx2, (4, 3), (1, 2), (0.999, 2), (0.2, 40), (3, 0)),
    family("f", stats.f, (5, 8), (0.5, 7), (9, 0.7), (1.999, 2)),
    family("noncentral_f", stats.ncf, (5, 8, 3), (0.5, 7, 1), (3, 1, 30)),
    family("standard_t", stats.t, 5, 0.3, 1, 1e6),
    family("wald", lambda m, s: stats.invgauss(m / s, scale=s), (1, 2), (50, 0.1), (1, 1e4)),
    family("vonmises", lambda m, k: stats.vonmises_line(k), (0, 2), (0, 1e-9), (0, 0.3), (0, 30)),
    family("loggamma", stats.loggamma, 2.5, 0.5, 0.999, 1, 1e-8, 1e4),
    # SciPy's own CDF is too slow and too loose for a million samples; test_stable.py has the others.
    Sampler(
        "stable",
        [
            case(stats.levy(), 0.5, 1),
            case(stats.levy_l(), 0.5, -1),
            case(stats.cauchy(), 1, 0),
            case(stats.norm(0, np.sqrt(2)), 2, 0.3),
        ],
    ),
    Sampler(
        "stable",
        [case(stats.levy(-1), 0.5, 1), case(stats.cauchy(), 1, 0)],
        form="S0",
    ),
    family("complex_normal", circular, (1, 2), (-3, 0.1), dtypes=("complex128", "complex64")),
    family(
        "truncated_normal",
        truncated,
        (-1, 2, 0.5, 2),
        (-INF, INF, 0, 1),
        (-0.48, 2.03, 0, 1),
        (-0.46, INF, 0, 1),
        (-1.24, 1.25, 0, 1),
        (-1, 1, 0, 1),
        (0, INF, 0, 1),
        (10, 11, 0, 1),
        (-INF, -7, 3, 0.5),
    ),
    family("bernoulli", stats.bernoulli, 0.3, 1e-4, 0.999, dtypes=("int64", "bool", "float32")),
    # Scalar parameters switch from a table to the hat at a deviation of 427.8, and array
    # parameters from the search to the hat at a mean of 25.
    family(
        "poisson", stats.poisson, 4, 0.01, 24.999, 25, 33.3, 183_000, 183_100, 1e9, dtypes=COUNTS
    ),
    family("poisson", stats.poisson, 4, 2e5, dtypes=("float32",)),
    family(
        "binomial",
        stats.binom,
        (100, 0.3),
        (1, 0.5),
        (49, 0.5),
        (50, 0.5),
        (50, 0.9),
        (1000, 0.98),
        (10**9, 3e-9),
        (732_000, 0.5),
        (733_000, 0.5),
        dtypes=COUNTS,
    ),
    family(
        "negative_binomial",
        stats.nbinom,
        (5, 0.4),
        (0.1, 0.05),
        (1, 0.0081),
        (1, 0.0077),
        (3e3, 0.001),
        dtypes=COUNTS,
    ),
    family("geometric", stats.geom, 0.3, 0.999, 0.0056, 0.0055, 1.5e-8, 1.4e-8, dtypes=COUNTS),
    family("geometric", stats.geom, 1e-10, 1e-14, dtypes=("int64",), label="rare"),
    family("logseries", truths.logseries, 0.6, 0.01, 0.994, 0.995, 0.9999, dtypes=COUNTS),
    family(
        "hypergeometric",
        truths.hypergeometric,
        (30, 70, 20),
        (1, 1, 1),
        (50, 50, 49),
        (50, 50, 50),
        (70, 30, 90),
        (900, 50, 400),
        (300, 700, 800),
        (2 * 10**6, 2 * 10**6, 2 * 10**6),
        dtypes=COUNTS,
    ),
    family("zipf", truths.zipf, 2, 1.05, 8, dtypes=("int64",)),
    family("zipf", truths.zipf, 3, 5, dtypes=("int32",)),
    Sampler(
        "dirichlet", [case(dirichlet(a), a) for a in ([2, 3, 5.5], [0.4, 1, 0.3, 0.999])], **VECTORS
    ),
    family(
        "multinomial",
        multinomial,
        (20, [0.2, 0.5, 0.3]),
        (1000, [0.9, 0.001, 0.05, 0.049]),
        dtypes=COUNTS,
        **VECTORS,
    ),
    family(
        "multivariate_hypergeometric",
        colours,
        ([5, 10, 7], 9),
        ([300, 2, 150, 90], 400),
        dtypes=COUNTS,
        **VECTORS,
    ),
    family(
        "multivariate_normal",
        gaussian,
        ([1, -2, 0], FULL_RANK),
        ([0, 0, 0, 1], RANK_TWO),
        **VECTORS,
    ),
    family(
        "truncated_multivariate_normal",
        boxed,
        ([1, -2, 0], [[4, 0, 0], [0, 1, 0], [0, 0, 9]], [0, 3, -INF], [2, INF, 1]),
        **VECTORS,
    ),
    family(
        "categorical",
        lambda p: truths.finite(range(len(p)), p),
        [0.1, 0, 0.6, 0.3],
        dtypes=COUNTS,
        broadcasts=False,
    ),
    Sampler("choice", [case(stats.randint(0, 7), 7)], ("int64",), broadcasts=False),
    Sampler(
        "choice",
        [case(truths.finite([-1, 2, 4, 8], [0.1, 0, 0.6, 0.3]), [-1.0, 2, 4, 8])],
        broadcasts=False,
        p=[0.1, 0, 0.6, 0.3],
    ),
    family(
        "multivariate_t",
        shapes.student,
        ([1, -2, 0], FULL_RANK, 4.5),
        ([0] * 4, RANK_TWO, 0.8),
        **VECTORS,
    ),
    family("wishart", shapes.wishart, (2.3, FULL_RANK), (40, RANK_TWO), **VECTORS),
    family("box", shapes.box, ([0, -1], [1, 5]), ([0] * 5, [1, 2, 3, 4, 5]), **VECTORS),
    Sampler("disk", [case(shapes.ball(2))], **VECTORS),
    *(
        Sampler("disk", [case(shapes.ball(2, **RING))], method=method, **RING, **VECTORS)
        for method in ("inversion", "rejection")
    ),
    family("ball", shapes.ball, 3, 1, 4, 9, **VECTORS),
    family("ball", lambda dim: shapes.ball(dim, 3, 2), 3, 5, radius=3, inner=2, **VECTORS),
    family("sphere", shapes.sphere, 3, 2, 4, 11, **VECTORS),
    *(
        Sampler(
            "hemisphere",
            [case(shapes.hemisphere([1, 2, -2], cosine))],
            normal=[1, 2, -2],
            cosine=cosine,
            **VECTORS,
        )
        for cosine in (False, True)
    ),
    family(
        "vonmises_fisher",
        shapes.fisher,
        ([1, 2, -2], 3),
        ([0, 0, 1], 0),
        ([3, 4], 2),
        ([1, 1, 1, -1], 500),
        ([1] * 9, 0.5),
        **VECTORS,
    ),
    family(
        "triangle",
        shapes.simplex,
        [[0, 0], [2, 1], [-1, 3]],
        [[1, 0, 0], [0, 2, 0], [0, 0, 3]],
        **VECTORS,
    ),
    family(
        "simplex",
        shapes.simplex,
        [[0, 0, 0], [2, 1, 0], [-1, 3, 0], [1, 1, 4]],
        np.eye(5).tolist(),
        **VECTORS,
    ),
    family(
        "mesh",
        shapes.strip,
        *((shapes.STRIP[:, :dim], shapes.STRIP_FACES) for dim in (3, 2)),
        **VECTORS,
    ),
    *(
        family("orthogonal", shapes.orthogonal, 3, 2, 5, special=special, **MATRICES)
        for special in (False, True)
    ),
    family("unitary", shapes.unitary, 2, 4, dtypes=("complex128", "complex64"), **MATRICES),
    Own("table", lambda: nrng.from_table([-1, 0.5, 3], pdf=[0, 1, 0]), triangular(-1, 0.5, 3)),
    Own("discrete", lambda: nrng.discrete([1, 3, 3, 1]), stats.binom(3, 0.5), COUNTS),
    Own("values", lambda: nrng.discrete([1, 3], [4.5, -1]), truths.finite([4.5, -1], [1, 3])),
    Own(
        "counts",
        lambda: Counts(nrng.from_histogram([1], [-1, 999])),
        stats.randint(0, 1000),
        COUNTS,
    ),
    Own(
        "grid",
        lambda: nrng.from_grid([[1, 1], [3, 3]], [(0, 1), (2, 5)]),
        [(column(0), stats.rv_histogram(([1, 3], [0, 0.5, 1]))), (column(1), stats.uniform(2, 3))],
    ),
    Own(
        "multilinear",
        lambda: Grid([[0, 0.25, 1]] * 3, np.einsum("i,j,k", [0, 1, 4], [1, 1, 1], [4.0, 3, 0])),
        [(column(j), stats.beta(*ab)) for j, ab in enumerate([(2, 1), (1, 1), (1, 2)])],
    ),
    Own(
        "gaps",
        lambda: nrng.from_histogram([1, 0, 3], [-1, 1, 2, 3], density=False),
        stats.rv_histogram(([1, 0, 3], [-1, 1, 2, 3]), density=False),
        **IN_FLOAT32,
    ),
    Own(
        "between",
        lambda: nrng.from_histogram([1, 3], [0, 1, 2]),
        stats.uniform(1, 0.5),
        low=1,
        high=1.5,
    ),
    Own("pmf", lambda: nrng.from_pmf(lambda k: 0.75**k, (1, INF)), stats.geom(0.25), COUNTS),
    Own(
        "kernel estimate",
        lambda: nrng.from_samples([0, 3], [1, 3], bandwidth=0.5),
        stats.Mixture([stats.Normal(mu=mu, sigma=0.5) for mu in (0, 3)], weights=[0.25, 0.75]),
    ),
    Own(
        "copula",
        lambda: nrng.copula([stats.expon(), stats.beta(2, 3)], -0.6, df=3),
        [(column(0), stats.expon()), (column(1), stats.beta(2, 3))],
    ),
    Own(
        "warped",
        lambda: nrng.from_joint_pdf(
            lambda x, y: -x - (y - 50) ** 2 / 2, [(0, INF), (-INF, INF)], log=True, u_error=1e-4
        ),
        [(column(0), stats.expon()), (column(1), stats.norm(50))],
    ),
    Own("rejection", parabola, stats.beta(2, 2), ("float64",)),
    Own(
        "composite",
        lambda: nrng.mixture([parabola(), nrng.from_histogram([1], [0, 1])], [1, 3]),
        stats.Mixture(
            [stats.make_distribution(stats.beta)(a=2, b=2), stats.Uniform(a=0, b=1)],
            weights=[0.25, 0.75],
        ),
        ("float64",),
    ),
]


def families_without(names):
    """The rows that stand in for a test's own table, where that does not name their spec."""
    rows = (row for row in SAMPLERS if row.law and not row.keywords and row.name in DECLARED)
    return {
        DECLARED[row.name].spec.name: row
        for row in rows
        if DECLARED[row.name].spec.name not in names
    }
