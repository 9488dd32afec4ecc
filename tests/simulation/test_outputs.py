"""What a simulation keeps: arrays, covariances, tallies, quantiles and designs, and resuming."""

import math
import pickle
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from scipy import stats

import nrng
from nrng._simulation import tallies

from ..support.harness import same_bits
from ..support.sweep import divided
from ..support.trials import outcomes_of, why_not_lanes, zero_in_scalar_code

matplotlib.use("agg")
DESIGNS = ["iid", "antithetic", "sobol"]
COV = np.array([[1.0, 0.6, 0.0], [0.6, 2.0, -0.5], [0.0, -0.5, 0.5]])


def path(s, steps):
    x = np.zeros(steps)
    for j in range(1, steps):
        x[j] = x[j - 1] + s.normal()
    return x + 100


def photon(s, depth, exits):
    x, weight = 0.0, 1.0
    while weight > 0.1:
        x += s.uniform(-0.5, 1) * s.exponential()
        if not 0 <= x < 6:
            exits.add((int(x > 0), 1))
            break
        depth.add(int(5 * x), weight=0.2 * weight)
        weight *= 0.8
    return x, weight


def scalar_photon(s, depth, exits):
    zero_in_scalar_code()
    return photon(s, depth, exits)


class Recorder:
    """Stands in for a tally, and keeps one trial's scores."""

    def __init__(self, shape):
        self.sums = np.zeros(shape)

    def add(self, index, weight=1.0):
        self.sums[index] += weight


def facts(r):
    quantiles = r.quantile(np.linspace(0, 1, 21)) if r.has_quantiles else []
    parts = r.mean, r.stderr, r.n, r.cov, quantiles, *(x for scores in r.tallies for x in scores)
    return np.concatenate([np.ravel(x) for x in parts])


def independent_means(x, design):
    """Of the trials, the pairs or the replicates."""
    if design == "sobol":
        return x.reshape(-1, 16, *x.shape[1:]).mean(0)
    return x.reshape(-1, 2, *x.shape[1:]).mean(1) if design == "antithetic" else x


def test_array_outcomes_and_their_covariance():
    r = nrng.simulate(path, 5003, (70,), seed=1)
    x = outcomes_of(r, path, (70,))
    np.testing.assert_allclose([r.mean, r.stderr], [x.mean(0), stats.sem(x)], rtol=1e-12)
    np.testing.assert_allclose(r.cov, np.cov(x.T), rtol=1e-11, atol=1e-13)
    assert r.route == "vector" and r.reason is None and len(repr(r)) < 200
    with pytest.raises(ValueError, match="cov=True"):
        _ = nrng.simulate(path, 9, (129,)).cov
    assert nrng.simulate(path, 9, (129,), cov=True).cov.shape == (129, 129)
    with pytest.raises(ValueError, match="must have . numbers, like the first.*in trial"):
        nrng.simulate(lambda s: np.zeros(2 + s.bernoulli(0.5)), 99)


@pytest.mark.parametrize(
    "cov", [COV, np.outer([1.0, 2, 0], [1, 2, 0])], ids=["regular", "singular"]
)
def test_multivariate_normal(cov):
    mean, rows = np.array([1.0, -2, 3]), tuple(map(tuple, cov))

    def trial(s, mean, cov):
        return s.multivariate_normal(mean, cov)

    r = nrng.simulate(trial, 10**6, (mean, cov), seed=2)
    assert (abs(r.mean - mean) <= 5 * r.stderr).all() and abs(r.cov - cov).max() < 0.03
    assert r.route == "vector"
    assert same_bits(nrng.simulate(trial, 10**6, (tuple(mean), rows), seed=2).cov, r.cov)
    for bad in (
        -cov,
        cov + np.triu(cov),
        cov * np.nan,
        np.array([[0.0, 1, 0], [1, 0, 0], [0, 0, 1]]),
    ):
        for given in (mean, bad), (tuple(mean), tuple(map(tuple, bad))):
            with pytest.raises(ValueError, match="cov"):
                nrng.simulate(trial, 9, given)


def test_choice_with_probabilities():
    p = np.array([0.0, 0.2, 0.0, 0.5, 0.3, 0.0])

    def trial(s, p):
        return s.choice(6, p=p)

    x = nrng.default_rng(3).sample(trial, 10**5, args=(p,))
    counts = np.bincount(x, minlength=6)
    assert (
        not counts[p == 0].any() and stats.chisquare(counts[p > 0], p[p > 0] * 10**5).pvalue > 1e-6
    )
    assert same_bits(nrng.default_rng(3).sample(trial, 10**5, args=(tuple(p),)), x)
    for bad in p * 2, p[1:], np.r_[-0.1, 0.3, p[2:]]:
        for given in bad, tuple(bad):
            with pytest.raises(ValueError, match=r"choice: p"):
                nrng.simulate(trial, 9, (given,))
            with pytest.raises(ValueError, match=r"choice: p"):
                nrng.stream(0, 0).choice(6, given)


@pytest.mark.parametrize("design", DESIGNS)
def test_tallies_are_the_statistics_of_each_trials_scores(design):
    depth, exits = nrng.Tally(30), nrng.Tally((2, 3))
    r = nrng.simulate(photon, 4800, (depth, exits), seed=4, design=design)
    rows = [(Recorder(30), Recorder((2, 3))) for _ in range(r.n)]
    x = np.array([photon(nrng.stream(r.key, i, design), *row) for i, row in enumerate(rows)])
    sums = [np.array([row[k].sums for row in rows]) for k in range(2)]
    for got, values in (r, x), (r.tally(depth), sums[0]), (r.tally(exits), sums[1]):
        np.testing.assert_allclose(got.mean, values.mean(0), rtol=1e-12)
        np.testing.assert_allclose(
            got.stderr, stats.sem(independent_means(values, design)), rtol=1e-10
        )
    np.testing.assert_allclose(r.std, x.std(0, ddof=1), rtol=1e-12)
    scalar = nrng.simulate(scalar_photon, 4800, (depth, exits), seed=4, design=design)
    assert (r.route, scalar.route) == ("vector", "scalar") and same_bits(facts(scalar), facts(r))


def test_a_trial_may_score_in_many_bins_and_is_left_out_whole():
    def trial(s, tally):
        for j in range(s.integers(300)):
            tally.add(7 * j, 1e-200)
        tally.add(1)
        return 1 / s.poisson(3.0)

    with pytest.warns(RuntimeWarning, match="not finite"):
        r = nrng.simulate(trial, 20_000, (tally := nrng.Tally(3000),), seed=5)
    mean, stderr = r.tally(tally)
    assert (mean[1], stderr[1]) == (1, 0) and abs(mean[700] - 199 / 300 * 1e-200) < 5 * stderr[700]
    assert stderr[700] == pytest.approx(math.sqrt(2 / 9 / r.n) * 1e-200, 0.02, 0)


@pytest.mark.parametrize("route", ["vector", "scalar"])
def test_a_bad_score_raises(route):
    def vector(s, tally, index, weight):
        tally.add(index, weight)
        return 0

    def scalar(s, tally, index, weight):
        return vector(s, tally, index, weight) + zero_in_scalar_code()

    trial = vector if route == "vector" else scalar
    for index, weight, error in (
        (3, 1.0, IndexError),
        (-1, 1.0, IndexError),
        (0, np.nan, ValueError),
    ):
        for run in nrng.simulate, lambda trial, n, args: trial(None, *args):
            with pytest.raises(error, match="Tally.add"):
                run(trial, 9, (nrng.Tally(3), index, weight))


@pytest.mark.parametrize("design", divided(DESIGNS, in_suite=["iid", "sobol"]))
def test_every_output_has_the_same_bits_for_any_threads_and_device(design, cupy):
    def run(trial, n, args, **options):
        return facts(
            nrng.simulate(trial, n, args, seed=6, design=design, quantiles=True, **options)
        )

    for trial, args in (photon, (nrng.Tally(30), nrng.Tally((2, 2)))), (path, (5,)):
        assert same_bits(run(trial, 5008, args, device="cuda"), run(trial, 5008, args))
        one = run(trial, 600_016, args, threads=1)
        assert all(same_bits(run(trial, 600_016, args, threads=count), one) for count in (2, 7))


LAWS = {
    "heavy tails": lambda s: s.cauchy(),
    "an atom at zero": lambda s: max(s.normal(), 0.0) * 1e-200,
    "a huge offset": lambda s: 1e9 + s.normal(),
    "all magnitudes": lambda s: math.exp(s.uniform(-690, 690)),
    "counts": lambda s: s.poisson(300.0) - 290,
}


@pytest.mark.parametrize(
    "name", divided(LAWS, in_suite=["an atom at zero", "all magnitudes", "counts"])
)
def test_quantiles_and_histograms(name):
    r = nrng.simulate(LAWS[name], 40_000, seed=7, quantiles=True)
    x, q = outcomes_of(r, LAWS[name]), np.r_[0, 1e-4, np.linspace(0.001, 0.999, 999), 1]
    np.testing.assert_allclose(r.quantile(q), np.quantile(x, q, method="inverted_cdf"), rtol=0.004)
    assert type(r.quantile(0.5)) is float and r.quantile([0, 1]).tolist() == [x.min(), x.max()]
    for bins in 10, np.unique(np.quantile(x, [0.1, 0.3, 0.6, 0.9, 0.99])):
        (counts, edges), expected = r.histogram(bins), np.histogram(x, bins)
        assert (edges == expected[1]).all() and abs(counts - expected[0]).max() <= 20 * (
            name != "counts"
        )
    assert r.histogram()[0].sum() == r.n


def test_quantiles_take_bounded_memory_and_must_be_asked_for():
    r = nrng.simulate(LAWS["heavy tails"], 10**7, seed=8, quantiles=True)
    assert len(pickle.dumps(r)) < 2**20 and r.quantile(0.99) == pytest.approx(
        stats.cauchy.ppf(0.99), 0.02
    )
    with pytest.raises(ValueError, match="q must be in"):
        r.quantile(99)
    with pytest.raises(ValueError, match="quantiles=True"):
        nrng.simulate(LAWS["counts"], 9).quantile(0.5)


def test_plots_of_results():
    r = nrng.simulate(LAWS["a huge offset"], 10**5, seed=9, quantiles=True)
    heights, edges, _ = nrng.plot(r).patches[0].get_data()
    assert abs(heights - np.diff(stats.norm.cdf(edges - 1e9)) / np.diff(edges)).max() < 0.03
    assert len(nrng.plot(nrng.simulate(path, 999, (3,), quantiles=True))) == 3
    assert len(nrng.plot(nrng.simulate(path, 999, (30,), quantiles=True)).collections) == 2
    assert len(nrng.plot(nrng.simulate(path, 999, (30,))).containers) == 1
    matplotlib.pyplot.close("all")


def geometric_asian(s):
    log_price = total = 0.0
    for _ in range(12):
        log_price += s.normal(0.0025, 0.06)
        total += log_price
    return math.exp(total / 12)


WEIGHTS = np.arange(1, 13) / 12
GEOMETRIC_ASIAN = math.exp(0.0025 * WEIGHTS.sum() + 0.06**2 * (WEIGHTS**2).sum() / 2)


def with_a_rejection_sampler(s):
    return s.exponential() * (s.random() < 0.3) + 0.01 * s.gamma(2.0) + s.poisson(1.5)


def test_sobol_gains_tenfold_on_a_smooth_path():
    plain, paired, sobol = (
        nrng.simulate(geometric_asian, 2**14, seed=10, design=d) for d in DESIGNS
    )
    assert sobol.stderr < plain.stderr / 10 and paired.stderr < plain.stderr / 4


@pytest.mark.parametrize("design", DESIGNS[1:])
@pytest.mark.parametrize(
    ("trial", "truth"),
    [
        (geometric_asian, GEOMETRIC_ASIAN),
        pytest.param(with_a_rejection_sampler, 1.82, marks=pytest.mark.long),
    ],
)
def test_a_designs_intervals_cover_as_often_as_they_say(trial, truth, design):
    rng, runs = nrng.default_rng(11), 1500
    intervals = [
        nrng.simulate(trial, 2**12, seed=rng, design=design).interval() for _ in range(runs)
    ]
    assert (
        stats.binomtest(sum(low < truth < high for low, high in intervals), runs, 0.95).pvalue
        > 1e-6
    )


def inverted(s, d):
    return (
        s.random(), s.normal(), s.exponential(), s.laplace(), s.cauchy(), s.logistic(), s.gumbel(),
        s.weibull(2.0), s.sample(d), s.multivariate_normal((0.0, 0.0), ((1.0, 0.0), (0.0, 1.0)))[1],
    )  # fmt: skip


def test_draws_take_their_coordinates_by_inversion():
    d = nrng.from_scipy(stats.gamma(3))
    laws = stats.uniform, stats.norm, stats.expon, stats.laplace, stats.cauchy, stats.logistic
    laws += stats.gumbel_r, stats.weibull_min(2), stats.gamma(3), stats.norm

    def shares(numbers, design):
        x = np.array([inverted(nrng.stream(12, i, design), d) for i in numbers])
        return np.array([law.cdf(column) for law, column in zip(laws, x.T)])

    pairs = shares(range(200), "antithetic")
    np.testing.assert_allclose(pairs[:, ::2] + pairs[:, 1::2], 1, atol=1e-9)
    replicate = shares(range(3, 16 * 64, 16), "sobol")
    assert (np.sort((replicate * 64).astype(int)) == np.arange(64)).all()


def test_draws_past_the_last_coordinate_are_independent():
    def trial(s):
        for _ in range(1023):
            s.random()
        return s.random(), s.random(), s.random()

    r = nrng.simulate(trial, 2**14, seed=13, design="sobol")
    assert r.stderr[0] < 1e-4 < 1e-3 < r.stderr[1] and abs(r.cov - np.eye(3) / 12).max() < 0.004


@pytest.mark.parametrize("design", DESIGNS)
def test_resuming_equals_one_longer_run(design):
    def run(n, **options):
        return nrng.simulate(photon, n, (nrng.Tally(30), nrng.Tally((2, 2))), **options)

    r = run(1000, seed=14, design=design, quantiles=True)
    for n in 1000, 8192, 70_001, 300_000:
        r = run(n, resume=pickle.loads(pickle.dumps(r)))
        assert same_bits(facts(r), facts(run(n, seed=14, design=design, quantiles=True)))


def test_atol_and_resuming_with_a_tighter_one():
    def trial(s):
        return s.normal()

    r = nrng.simulate(trial, 10**12, seed=15, atol=1e-2)
    assert r.converged and r.stderr <= 1e-2 and r.n < 2 * 10**4
    tighter = nrng.simulate(trial, 10**12, resume=r, atol=1e-3)
    assert same_bits(facts(tighter), facts(nrng.simulate(trial, 10**12, seed=15, atol=1e-3)))


def test_resume_refuses_another_simulation():
    r = nrng.simulate(path, 100, (3,), seed=16)
    assert nrng.simulate(path, 200, (3,), seed=16, resume=r).n == 200
    for trial, n, args, options, message in [
        (path, 200, (4,), {}, "other args"),
        (lambda s, steps: path(s, steps) + 1, 200, (3,), {}, "another trial"),
        (path, 99, (3,), {}, "n counts all trials"),
        (path, 200, (3,), {"seed": 17}, "seed"),
        (path, 200, (3,), {"design": "sobol"}, "design"),
        (path, 200, (3,), {"quantiles": True}, "quantiles"),
    ]:
        with pytest.raises(ValueError, match=message):
            nrng.simulate(trial, n, args, resume=r, **options)


STORED = Path(__file__).parents[1] / "fixtures" / "results"


def test_stored_results_open_and_resume():
    old = pickle.loads((STORED / "release-0.1.0.pickle").read_bytes())
    assert old.interval()[0] < old.mean < old.interval()[1] and old.std == pytest.approx(1, 0.05)
    now = nrng.simulate(lambda s: s.exponential(), 100_001, seed=1)
    assert (old.mean, old.stderr, old.n, old.key) == (now.mean, now.stderr, now.n, now.key)
    args = nrng.Tally(30), nrng.Tally((2, 2))
    first = pickle.loads((STORED / "format-1.pickle").read_bytes())
    resumed = nrng.simulate(photon, 20_000, args, resume=first)
    whole = nrng.simulate(photon, 20_000, args, seed=1, design="antithetic", quantiles=True)
    assert same_bits(facts(resumed), facts(whole))


@pytest.mark.parametrize("scale", [1e-173, 1e-300, 1e200])
def test_errors_neither_underflow_nor_overflow(scale):
    def trial(s, scale):
        return scale * s.normal() * (s.random() < 0.001), 1 / math.sqrt(scale) * s.normal()

    plain, scaled = (nrng.simulate(trial, 10**6, (x,), seed=18) for x in (1.0, scale))
    factors = np.array([scale, scale**-0.5])
    np.testing.assert_allclose(scaled.stderr, plain.stderr * factors, rtol=1e-12)
    assert scaled.cov[0, 1] == pytest.approx(plain.cov[0, 1] * scale**0.5, 1e-9, 0)


def test_an_event_that_never_happened_has_an_interval():
    assert why_not_lanes(rare := lambda s: s.random() < 1e-12) is None
    exact = stats.binomtest(0, 10**4).proportion_ci(0.95)
    assert nrng.simulate(rare, 10**4, seed=19).interval() == pytest.approx(exact)
    with pytest.warns(RuntimeWarning, match="rare event"):
        low, high = nrng.simulate(lambda s: 1.0 * rare(s), 10**4, seed=19).interval()
    assert low <= 0 and high == pytest.approx(exact.high)


def scattering(s, tally):
    for _ in range(3):
        tally.add(s.integers(tally.shape[0]), s.exponential())
    return 0


@pytest.mark.parametrize("design", DESIGNS)
def test_a_tally_of_many_bins_holds_only_those_with_scores(design, monkeypatch):
    def run():
        return nrng.simulate(scattering, 16_000, (tally,), seed=20, design=design)

    tally, sums = nrng.Tally(2**21), Recorder(2**21)
    r = run()
    sums.shape = tally.shape
    for i in range(r.n):
        scattering(nrng.stream(r.key, i, design), sums)
    np.testing.assert_allclose(r.tally(tally).mean, sums.sums / r.n, rtol=1e-12)
    assert len(pickle.dumps(r)) < 2**21
    monkeypatch.setattr(tallies, "MOST_WAITING", 0)
    assert same_bits(facts(run()), facts(r))
