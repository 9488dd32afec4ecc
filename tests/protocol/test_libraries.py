"""The real libraries take our generators. Equal seeds give equal results, and others differ."""

import dask.array as da
import networkx as nx
import numba
import numpy as np
import pandas as pd
import pytest
from scipy import optimize, sparse, stats
from scipy.stats import qmc, sampling
from scipy.stats._distr_params import distcont, distdiscrete
from sklearn import base, cluster, datasets, ensemble, model_selection

import nrng

from ..support.harness import fits, seeded

X, Y = np.random.default_rng(0).normal(size=(2, 40))
TABLE, BOUNDS = np.c_[X, Y], [(-2, 2)] * 2


class Bell:
    def pdf(self, x):
        return np.exp(-x * x / 2)

    def dpdf(self, x):
        return -x * self.pdf(x)


@numba.njit
def walk(rng):
    steps = np.arange(9.0)
    rng.shuffle(steps)
    return steps + rng.gamma(2.0) + rng.integers(0, 10) + rng.random(dtype=np.float32)


def difference(a, b, axis):
    return a.mean(axis) - b.mean(axis)


def edges(graph):
    return nx.to_numpy_array(graph)


CALLS = {
    "Normal": lambda g: stats.Normal(mu=1, sigma=2).sample(9, rng=g),
    "make_distribution": lambda g: stats.make_distribution(stats.gamma)(a=2).sample(9, rng=g),
    "Mixture": lambda g: stats.Mixture([stats.Normal(), stats.Uniform(a=0, b=1)]).sample(9, rng=g),
    "multivariate_normal": lambda g: stats.multivariate_normal([0, 1], seed=g).rvs(9),
    "wishart": lambda g: stats.wishart(3, np.eye(2)).rvs(2, random_state=g),
    "ortho_group": lambda g: stats.ortho_group.rvs(3, random_state=g),
    "random_table": lambda g: stats.random_table([90, 80], [70, 100]).rvs(9, "patefield", g),
    "gaussian_kde": lambda g: stats.gaussian_kde(X).resample(9, seed=g),
    "bootstrap": lambda g: stats.bootstrap((X,), np.mean, n_resamples=99, rng=g).standard_error,
    "permutation_test": lambda g: stats.permutation_test(
        (X, Y), difference, n_resamples=99, rng=g
    ).null_distribution,
    "monte_carlo_test": lambda g: stats.monte_carlo_test(X, g.normal, np.mean).null_distribution,
    "Sobol": lambda g: qmc.Sobol(2, rng=g).random(8),
    "Halton": lambda g: qmc.Halton(2, rng=g).random(8),
    "LatinHypercube": lambda g: qmc.LatinHypercube(2, rng=g).random(8),
    "inversion": lambda g: sampling.NumericalInversePolynomial(Bell(), random_state=g).rvs(9),
    "rejection": lambda g: sampling.TransformedDensityRejection(Bell(), random_state=g).rvs(9),
    "alias": lambda g: sampling.DiscreteAliasUrn([1, 2, 3], random_state=g).rvs(50),
    "differential_evolution": lambda g: optimize.differential_evolution(
        optimize.rosen, BOUNDS, maxiter=3, polish=False, rng=g
    ).x,
    "dual_annealing": lambda g: optimize.dual_annealing(
        optimize.rosen, BOUNDS, maxiter=5, no_local_search=True, rng=g
    ).x,
    "sparse": lambda g: sparse.random_array((9, 9), density=0.3, rng=g).toarray(),
    "pandas": lambda g: pd.DataFrame(TABLE).sample(9, weights=X**2, replace=True, random_state=g),
    "pandas groups": lambda g: pd.Series(X).groupby(Y > 0).sample(3, random_state=g),
    "gnp_random_graph": lambda g: edges(nx.gnp_random_graph(20, 0.3, seed=g)),
    "barabasi_albert_graph": lambda g: edges(nx.barabasi_albert_graph(20, 2, seed=g)),
    "Numba": walk,
    "Dask": lambda g: da.random.default_rng(g).gamma(2, size=20, chunks=7).compute(),
    "Dask choice": lambda g: da.random.default_rng(g).choice(99, 20, chunks=7).compute(),
    "Dask permutation": lambda g: da.random.default_rng(g).permutation(20).compute(),
}  # fmt: skip
LEGACY_CALLS = {
    "make_regression": lambda r: datasets.make_regression(9, 3, random_state=r)[0],
    "make_classification": lambda r: datasets.make_classification(random_state=r)[0],
    "train_test_split": lambda r: model_selection.train_test_split(X, random_state=r)[0],
    "KMeans": lambda r: cluster.KMeans(9, n_init=1, random_state=r).fit(TABLE).cluster_centers_,
    "a cloned forest": lambda r: (
        base.clone(ensemble.RandomForestRegressor(3, random_state=r)).fit(TABLE, X).predict(TABLE)
    ),
    "rvs": lambda r: stats.randint(0, 99).rvs(9, random_state=r),
    "pandas": CALLS["pandas"],
    "NetworkX": CALLS["barabasi_albert_graph"],
    "random_layout": lambda r: list(nx.random_layout(nx.path_graph(4), seed=r).values()),
    "UNU.RAN": CALLS["inversion"],
}


def follows_the_seed(call, make):
    first, again, other = (np.asarray(call(make(seed))) for seed in (1, 1, 2))
    return np.array_equal(first, again) and not np.array_equal(first, other)


@pytest.mark.parametrize("name", CALLS)
def test_a_library_takes_the_generator(name):
    assert follows_the_seed(CALLS[name], nrng.default_rng)


@pytest.mark.parametrize("name", LEGACY_CALLS)
def test_a_library_takes_the_random_state(name):
    assert follows_the_seed(LEGACY_CALLS[name], nrng.random.RandomState)


@pytest.mark.parametrize("make", [nrng.default_rng, nrng.random.RandomState])
def test_rvs_of_the_whole_catalogue(make):
    for name, shapes in distcont + distdiscrete:
        law = (getattr(stats, name) if isinstance(name, str) else name)(*shapes)
        for size in [None] if name in ("studentized_range", "kstwo") else [None, (2, 2)]:
            first, again = (law.rvs(size, random_state=make(1)) for _ in range(2))
            theirs = law.rvs(size, random_state=np.random.default_rng(1))
            assert np.array_equal(first, again), name
            assert np.shape(first) == np.shape(theirs), name
            assert np.asarray(first).dtype == np.asarray(theirs).dtype, name


@pytest.mark.parametrize(
    "law", [stats.pareto(3), stats.uniform(2, 3), stats.gamma(2, 5), stats.binom(30, 0.2)]
)
def test_rvs_has_scipys_law(law):
    assert fits(law.rvs(10**5, random_state=seeded("rvs")), law)


def test_scipy_and_dask_run_our_samplers():
    ours = nrng.default_rng(1).standard_gamma(2, 9)
    assert (stats.gamma.rvs(2, size=9, random_state=nrng.default_rng(1)) == ours).all()
    lazy = da.random.default_rng(nrng.default_rng(1)).normal(size=10, chunks=5)
    assert (lazy[5:].compute() == nrng.default_rng(1).spawn(2)[1].normal(size=5)).all()


def test_the_state_replays_what_unuran_drew():
    rng = nrng.default_rng(1)
    sampler = sampling.TransformedDensityRejection(Bell(), random_state=rng)
    saved, first = rng.state, sampler.rvs(99)
    assert rng.state != saved
    rng.state = saved
    assert (sampler.rvs(99) == first).all()
