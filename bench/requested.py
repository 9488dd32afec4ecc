"""The samplers that NumPy lacks, beside what its users and SciPy's write in their place."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

import nrng

from .peers import NUMPY, OURS, optional
from .timing import Row


def _row(label: str, count: int, ours: Any, peer: Any) -> Row:
    return Row(label, count, {"nrng": ours, "NumPy or SciPy": peer})


def _for_each_sample(size: int) -> Iterator[Row]:
    count = size // 10
    roots, mean = NUMPY.normal(size=(count, 3, 4)), NUMPY.normal(size=(count, 3))
    cov, alpha = roots @ roots.mT, NUMPY.uniform(1, 5, (count, 10))

    def vectors() -> Any:
        return mean + np.einsum(
            "nij,nj->ni", np.linalg.cholesky(cov), NUMPY.standard_normal(mean.shape)
        )

    def shares() -> Any:
        return (x := NUMPY.standard_gamma(alpha)) / x.sum(1, keepdims=True)

    yield _row(
        "multivariate_normal, a 3 × 3 cov each",
        count,
        partial(OURS.multivariate_normal, mean, cov),
        vectors,
    )
    yield _row("dirichlet, 10 alphas each", count, partial(OURS.dirichlet, alpha), shares)
    p = NUMPY.dirichlet(np.ones(10), size)
    yield _row(
        "categorical, 10 p each",
        size,
        partial(OURS.categorical, p),
        lambda: (p.cumsum(1) < NUMPY.random((size, 1))).sum(1),
    )
    low, width = NUMPY.normal(size=size), NUMPY.exponential(size=size)
    high = low + width

    def scaled(law: Any) -> Any:
        below = law.cdf(low)
        return law.ppf(below + NUMPY.random(size) * (law.cdf(high) - below))

    for name, law in ("norm", stats.norm()), ("gamma", stats.gamma(2.5, loc=-8)), ("t", stats.t(5)):
        yield _row(
            f"{name} between arrays",
            size,
            partial(OURS.sample, law, low=low, high=high),
            partial(scaled, law),
        )
    moved = stats.norm(low, width)
    yield _row(
        "norm with arrays of loc and scale",
        size,
        partial(OURS.sample, moved),
        lambda: moved.ppf(NUMPY.random(size)),
    )


def _families(size: int) -> Iterator[Row]:
    yield _row(
        "stable(1.5, 0.5)",
        size,
        partial(OURS.stable, 1.5, 0.5, size),
        partial(stats.levy_stable(1.5, 0.5).rvs, size, NUMPY),
    )
    in_s0 = stats.levy_stable(1.1, 0.5)
    in_s0.parameterization = "S0"
    ours = partial(OURS.stable, 1.1, 0.5, size, form="S0")
    yield _row("stable(1.1, 0.5), form S0", size, ours, partial(in_s0.rvs, size, NUMPY))
    for shape in 1e-8, 2.5:
        yield _row(
            f"loggamma({shape:g})",
            size,
            partial(OURS.loggamma, shape, size),
            partial(stats.loggamma(shape).rvs, size, NUMPY),
        )
    yield _row(
        "complex_normal", size, partial(OURS.complex_normal, size=size),
        lambda: (NUMPY.standard_normal(size) + 1j * NUMPY.standard_normal(size)) * 0.5**0.5,
    )  # fmt: skip
    tail = partial(
        OURS.truncated_multivariate_normal,
        np.zeros(20),
        0.5 + 0.5 * np.eye(20),
        3,
        np.inf,
        size // 64,
    )
    yield Row("truncated_multivariate_normal, 20 above 3σ", size // 64, {"nrng": tail})


def _own(size: int) -> Iterator[Row]:
    law = stats.poisson(30)
    listed = nrng.discrete(law.pmf(range(100)), range(100))
    yield Row(
        "from_pmf",
        size,
        {
            "nrng": partial(OURS.sample, nrng.from_pmf(law.pmf), size),
            "nrng discrete": partial(OURS.sample, listed, size),
        },
    )
    for dim in 1, 3:
        kde = stats.gaussian_kde(NUMPY.normal(size=(dim, 5000)))
        yield _row(
            f"gaussian_kde, {dim}-D",
            size,
            partial(OURS.sample, kde, size),
            partial(kde.resample, size, NUMPY),
        )
    marginals, corr = [stats.norm(), stats.expon(), stats.lognorm(1)], 0.5 + 0.5 * np.eye(3)

    def by_hand(vector: Any, component: Any) -> Any:
        u = component.cdf(vector.rvs(size, NUMPY))
        return np.column_stack([law.ppf(column) for law, column in zip(marginals, u.T)])

    for name, df, *laws in (
        ("Gaussian", None, stats.multivariate_normal(cov=corr), stats.norm()),
        ("Student", 4, stats.multivariate_t(shape=corr, df=4), stats.t(4)),
    ):
        yield _row(
            f"{name} copula, 3-D",
            size,
            partial(OURS.sample, nrng.copula(marginals, corr, df=df), size),
            partial(by_hand, *laws),
        )


def _shapes_for_each_sample(size: int) -> Iterator[Row]:
    count = size // 10
    a, b = NUMPY.uniform(0.5, 10, (2, count))

    def scaled(law: Any, low: float) -> Any:
        below = law.cdf(low - hasattr(law.dist, "pmf"))
        return law.ppf(below + NUMPY.random(count) * (1 - below))

    for law, low in (
        (stats.poisson(a), 1), (stats.binom(20, a / 11), 1), (stats.nbinom(a, 0.3), 1), (stats.gamma(a), 2),
        (stats.beta(a, b), 0.3), (stats.t(a), 1), (stats.f(a, b), 1), (stats.lognorm(a / 5), 2),
        (stats.weibull_min(a), 1), (stats.pareto(a), 2),
    ):  # fmt: skip
        label = f"{law.dist.name} above {low}, shapes for each"
        yield _row(label, count, partial(OURS.sample, law, low=low), partial(scaled, law, low))


def _dependence(size: int) -> Iterator[Row]:
    marginals, peer = (
        [stats.norm(), stats.expon(), stats.lognorm(1)],
        optional("statsmodels.distributions.copula.api"),
    )
    for family in "clayton", "gumbel", "frank":
        d = nrng.copula(marginals, family=family, theta=3)
        calls = {"nrng": partial(OURS.sample, d, size)}
        if peer:
            theirs = getattr(peer, f"{family.title()}Copula")(3, 3)
            joint = peer.CopulaDistribution(theirs, marginals)
            calls["statsmodels"] = partial(joint.rvs, size, None, None, NUMPY)
        yield Row(f"{family.title()} copula, 3-D", size, calls)
    d, count = nrng.copula(marginals, 0.5, measure="spearman"), size // 4
    latent = stats.multivariate_normal(cov=d.corr)

    def vectorised() -> Any:
        u = stats.norm.cdf(latent.rvs(count, NUMPY))
        return sum(law.ppf(column) for law, column in zip(marginals, u.T)).mean()

    total = partial(
        nrng.simulate, lambda s: s.sample(d).sum(), count, seed=1, threads=1, device="cpu"
    )
    yield _row("a copula of ranks in a trial", count, total, vectorised)


def beyond_numpy(size: int) -> Iterator[Row]:
    """Samplers that NumPy lacks, beside the usual way round; time for a sample."""
    for rows in _for_each_sample, _shapes_for_each_sample, _families, _own, _dependence:
        yield from rows(size)
