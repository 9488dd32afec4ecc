import os
import threading
import time

import dask.array as da
import numpy as np
import pytest
from distributed import Client, LocalCluster
from scipy import stats

import nrng

from ..support import trials
from ..support.harness import same_bits
from ..support.processes import LOOPBACK

SHAPES = np.linspace(0.3, 4, 35).reshape(7, 5)
CALLS = {
    "scalars": lambda r, **k: r.normal(1.0, 2.0, (11, 7, 5), dtype="f4", **k),
    "table": lambda r, **k: r.poisson(4, (11, 7, 5), **k),
    "arrays": lambda r, **k: r.gamma(SHAPES, [1, 2, 3, 4, 5], (11, 7, 5), **k),
    "counts": lambda r, **k: r.binomial(np.arange(5) * 20, 0.3, (11, 7, 5), **k),
    "vectors": lambda r, **k: r.sphere(3, (11, 7, 5), **k),
    "matrices": lambda r, **k: r.unitary(2, (11, 7, 5), **k),
    "choice": lambda r, **k: r.choice(["a", "b"], (11, 7, 5), p=[0.2, 0.8], **k),
    "rows": lambda r, **k: r.categorical(
        logits=SHAPES[..., None] * [1, 2, 0], size=(11, 7, 5), **k
    ),
    "covariances": lambda r, **k: r.multivariate_normal(
        SHAPES[:2].T, SHAPES[..., None, None] * np.eye(2), (11, 7, 5), **k
    ),
    "bounds": lambda r, **k: r.sample(NORMAL, (11, 7, 5), low=SHAPES, high=9, **k),
    "own": lambda r, **k: r.sample(NORMAL, (11, 7, 5), **k),
}
NORMAL = stats.norm()


@pytest.mark.parametrize("overhead", [0, 3000])
@pytest.mark.parametrize("name", CALLS)
def test_any_chunking_equals_the_local_call(name, overhead, monkeypatch):
    monkeypatch.setattr(nrng.dask, "CALL", overhead)
    monkeypatch.setattr(nrng.dask, "SLAB", 80)
    lazy, local = nrng.dask.default_rng(1), nrng.default_rng(1)
    for chunks in "auto", 4, (3, -1, -1), (-1, -1, 1), ((1, 0, 10), (6, 1), 2), {1: 2}:
        x = CALLS[name](lazy, chunks=chunks)
        assert isinstance(x, da.Array) and same_bits(x.compute(), CALLS[name](local))


def test_lazy_parameters_huge_sizes_and_no_size():
    lazy, local = nrng.dask.default_rng(2), nrng.default_rng(2)
    assert same_bits(lazy.gamma(da.from_array(SHAPES, 3), chunks=2).compute(), local.gamma(SHAPES))
    assert same_bits(
        lazy.dirichlet(da.from_array(SHAPES, 3), chunks=2).compute(), local.dirichlet(SHAPES)
    )
    assert lazy.normal().compute() == local.normal()
    last = lazy.random(10**10, chunks=10**7)[-3:].compute()
    assert same_bits(last, local.advance(10**10 - 3).random(3))


def test_bad_arguments_raise_at_once():
    lazy = nrng.dask.default_rng(3)
    for call in (
        lambda: lazy.gamma(-1, size=9),
        lambda: lazy.gamma([1, -1]),
        lambda: lazy.choice(9, 3, False),
    ):
        with pytest.raises(ValueError):
            call()
    assert lazy.local.state == nrng.default_rng(3).state


def test_a_cluster_gives_the_same_bits_even_if_a_worker_is_killed():
    d = nrng.discrete([1, 2, 3])

    def trial(s, d):
        return s.gamma(2.5) * s.sample(d), s.normal()

    def facts(n, **options):
        r = nrng.simulate(trial, n, (d,), seed=4, **options)
        return np.r_[r.mean, r.stderr, r.n]

    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster,
        Client(cluster) as client,
    ):
        assert same_bits(facts(10**6, client=client), facts(10**6))
        assert same_bits(facts(10**9, client=client, rtol=0.9), facts(10**9, rtol=0.9))
        x = nrng.dask.default_rng(5).sample(d, (99, 9), chunks=20)
        assert same_bits(x.compute(), nrng.default_rng(5).sample(d, (99, 9)))
        victim, pid = next(iter(client.run(os.getpid).items()))
        killed = []

        def kill_when_busy():
            worker = cluster.scheduler.workers[victim]
            while not any(
                task.nbytes > 0 and "run_remotely" in str(task.key)
                for task in list(worker.has_what)
            ):
                time.sleep(0.001)
            killed.append(len(worker.processing))
            os.kill(pid, 9)

        (killer := threading.Thread(target=kill_when_busy, daemon=True)).start()
        survived = facts(6 * 10**7, client=client)
        killer.join(5)
        assert killed and pid not in client.run(os.getpid).values()
        assert same_bits(survived, facts(6 * 10**7))


def test_few_long_trials_reach_every_worker_and_keep_their_bits(monkeypatch):
    def trial(s, tally):
        for _ in range(s.integers(40)):
            tally.add(s.integers(20), s.normal())
        return np.full(3, s.normal())

    def facts(n, **options):
        r = nrng.simulate(
            trial, n, (nrng.Tally(20),), seed=6, quantiles=True, design="sobol", **options
        )
        return np.r_[r.mean, r.stderr, r.cov.ravel(), r.quantile(0.3), *r.tallies[0]]

    def tasks_run(dask_worker):
        return sum("run_remotely" in str(entry) for entry in dask_worker.state.log)

    def writing(s, counts):
        counts[0] += 1
        return 0

    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster,
        Client(cluster) as client,
    ):
        assert same_bits(facts(4096, client=client), facts(4096))
        assert all(client.run(tasks_run).values())
        assert same_bits(facts(200_000, client=client), facts(200_000))
        with pytest.raises(ValueError, match="would not reach you from a cluster"):
            nrng.simulate(writing, 9, (np.zeros(1),), client=client)
        monkeypatch.setattr(trials, "SETTING", 2.0)
        with pytest.raises(ValueError, match="differs on a worker"):
            nrng.simulate(trials.reads_a_setting, 9, client=client)
