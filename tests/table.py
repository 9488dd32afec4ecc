"""Every sampler, in every regime. Each row drives all of tests/test_samplers.py."""

import numpy as np
from scipy import stats

from .support import truths
from .support.rows import Sampler, case
from .support.truths import column, projection

INTEGER_TYPES = ("int64", "int32", "int16", "int8", "uint64", "uint32", "uint16", "uint8")
COUNTS = ("int64", "int32")
INF = np.inf


def family(name, truth, *regimes, **options):
    """A row whose reference is `truth` of each regime's arguments."""
    regimes = [r if isinstance(r, tuple) else (r,) for r in regimes]
    return Sampler(name, [case(truth(*r), *r) for r in regimes], **options)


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


FULL_RANK = [[2, -1, 0.5], [-1, 9, 2], [0.5, 2, 1]]
RANK_TWO = [[1, 1, 0, 1], [1, 2, 1, 0], [0, 1, 1, -1], [1, 0, -1, 2]]
VECTORS = {"broadcasts": False, "count": 300_000}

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
        for method in ("box_muller", "ziggurat", "inversion")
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
    family("gumbel", stats.gumbel_r, (1, 2), (0, 1)),
    family("rayleigh", lambda s: stats.rayleigh(scale=s), 2, 0.1),
    family("weibull", lambda a: stats.weibull_min(a, scale=3), 1.5, 0.1, 20, scale=3),
    family("pareto", stats.lomax, 3, 0.3, 1e9),
    family("pareto", lambda a: stats.pareto(a, scale=2), 3, 0.3, minimum=2),
    family("power", stats.powerlaw, 2.5, 0.05),
    family("triangular", triangular, (-1, 0.5, 3), (0, 0, 1), (0, 1, 1)),
    family("beta", stats.beta, (2, 3), (0.5, 0.5), (0.05, 4), (1, 0.999), (1e4, 3e4)),
    family("chisquare", stats.chi2, 5, 0.1, 1.999, 2),
    family("noncentral_chisquare", stats.ncx2, (4, 3), (1, 2), (0.999, 2), (0.2, 40), (3, 0)),
    family("f", stats.f, (5, 8), (0.5, 7), (9, 0.7), (1.999, 2)),
    family("noncentral_f", stats.ncf, (5, 8, 3), (0.5, 7, 1), (3, 1, 30)),
    family("standard_t", stats.t, 5, 0.3, 1, 1e6),
    family("wald", lambda m, s: stats.invgauss(m / s, scale=s), (1, 2), (50, 0.1), (1, 1e4)),
    family("vonmises", lambda m, k: stats.vonmises_line(k), (0, 2), (0, 1e-9), (0, 0.3), (0, 30)),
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
    # parameters from the search to the hat at a mean of 10.
    family(
        "poisson", stats.poisson, 4, 0.01, 9.999, 10, 33.3, 183_000, 183_100, 1e9, dtypes=COUNTS
    ),
    family("poisson", stats.poisson, 4, 2e5, dtypes=("float32",)),
    family(
        "binomial",
        stats.binom,
        (100, 0.3),
        (1, 0.5),
        (19, 0.5),
        (20, 0.5),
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
    family("geometric", stats.geom, 0.3, 0.999, 1.5e-8, 1.4e-8, dtypes=COUNTS),
    family("geometric", stats.geom, 1e-10, 1e-14, dtypes=("int64",), label="rare"),
    family("logseries", truths.logseries, 0.6, 0.01, 0.994, 0.995, 0.9999, dtypes=COUNTS),
    family(
        "hypergeometric",
        truths.hypergeometric,
        (30, 70, 20),
        (1, 1, 1),
        (20, 20, 19),
        (20, 20, 20),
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
    Sampler("choice", [case(stats.randint(0, 7), 7)], ("int64",), broadcasts=False),
    Sampler(
        "choice",
        [case(truths.finite([-1, 2, 4, 8], [0.1, 0, 0.6, 0.3]), [-1.0, 2, 4, 8])],
        broadcasts=False,
        p=[0.1, 0, 0.6, 0.3],
    ),
]
