"""SciPy's laws and users' subclasses of them: gaps, far truncations, huge integers, and `rvs`."""

import itertools
import math
import pickle
import time

import mpmath
import numpy as np
import pytest
from scipy import special, stats
from scipy.stats._distr_params import distdiscrete

import nrng
import nrng.dask
from nrng._distributions.fitting import waiting

from ..support.catalogue import TOLERANCE, excess
from ..support.harness import fits, frequencies_fit, is_too_wide_for_scipy, same_bits, seeded
from ..support.sweep import divided

N = 10**5


def discrete_law(pmf, **support):
    return type("Own", (stats.rv_discrete,), {"_pmf": lambda self, k: pmf(k)})(**support)()


def continuous_law(support, **functions):
    def method(f):
        return lambda self, x: f(x)

    methods = {f"_{name}": method(f) for name, f in functions.items()}
    return type("Own", (stats.rv_continuous,), methods)(a=support[0], b=support[1])()


def reloaded(d):
    return pickle.loads(pickle.dumps(d))


@pytest.mark.parametrize(("far", "share"), [(200, 0.5), (200, 1e-8), (30_000, 0.5), (10**6, 0.25)])
def test_a_list_goes_on_across_a_gap(far, share):
    other = stats.binom(2 * far, 0.5) if far > 200 else stats.poisson(far)
    d = nrng.from_scipy(
        discrete_law(lambda k: (1 - share) * stats.poisson.pmf(k, 3) + share * other.pmf(k))
    )
    assert d.sf(50) == pytest.approx(share, 1e-9)


@pytest.mark.parametrize(
    ("law", "total"),
    [
        (continuous_law((0, 1), pdf=lambda x: 1e-4 + 0 * x), "integrates to 0.0001"),
        (continuous_law((0, np.inf), pdf=lambda x: 2 * np.exp(-x)), "integrates to 2"),
        (continuous_law((0, 1), cdf=lambda x: x / 2), "jumps by 0.5"),
        (discrete_law(lambda k: stats.poisson.pmf(k, 3) / 2, b=10**4), "sum to 0.5"),
        (discrete_law(lambda k: (k + 1.0) ** -2), "sum to 1.64"),
    ],
)
def test_a_law_that_is_not_normalised_is_refused_with_its_total(law, total):
    with pytest.raises(ValueError, match=total):
        nrng.from_scipy(law)


@pytest.mark.parametrize("family", [stats.norm, stats.poisson])
@pytest.mark.parametrize("parameter", [[], [1, 2]])
def test_parameters_that_are_not_one_number_are_refused(family, parameter):
    with pytest.raises(ValueError, match="scalar parameters"):
        nrng.from_scipy(family(parameter))


def test_a_law_whose_rvs_is_another_is_refused():
    class Inconsistent(stats.rv_continuous):
        def _pdf(self, x):
            return stats.norm.pdf(x)

        def _rvs(self, size=None, random_state=None):
            return random_state.normal(1, 1, size)

    with pytest.raises(ValueError, match="rvs"):
        nrng.from_scipy(Inconsistent()())


@pytest.mark.parametrize(
    "law",
    [stats.vonmises(1, loc=2), stats.vonmises(50, -9, 0.1), stats.vonmises(0.5, 1, 3),
     stats.vonmises_line(2, 3), stats.wrapcauchy(0.5, loc=1)],
    ids=lambda law: f"{law.dist.name}{law.args}",
)  # fmt: skip
def test_circular_laws_are_wrapped_as_their_rvs_does(law):
    d, theirs = nrng.from_scipy(law), law.rvs(N, random_state=np.random.default_rng(0))
    assert fits(theirs, d) and fits(theirs, law) and fits(seeded(1).sample(d, N), law)


@pytest.mark.parametrize("low", [3, 100, 129, 140, 5000, 10**6])
def test_a_geometric_law_is_truncated_afresh(low):
    d = nrng.from_scipy(stats.geom(0.5))
    for cut, first in (
        (d.truncate(low), low),
        (d.truncate(2).truncate(low), low),
        ((2 * d + 1).truncate(2 * low), 2 * low + 1),
        (nrng.mixture([d, stats.poisson(1e-3)], [1, 1e-99]).truncate(min(low, 140)), min(low, 140)),
    ):
        assert cut.pmf(first) == pytest.approx(0.5, 1e-8) and cut.ppf(0) == first


def test_a_list_without_its_law_refuses_to_go_past_its_end():
    d = nrng.from_scipy(stats.geom(0.5))
    assert reloaded(d).truncate(50).pmf(50) == pytest.approx(0.5)
    for listed in reloaded(d), d.transform(lambda k: k):
        with pytest.raises(ValueError, match="does not reach"):
            listed.truncate(129)


@pytest.mark.parametrize(
    ("law", "low", "high", "sf"),
    [
        (stats.geom(1e-7), 10**9, None, lambda k: np.exp((k - 10**9 + 1) * np.log1p(-1e-7))),
        (stats.zipf(3), 10**7, None, lambda k: special.zeta(3, k + 1) / special.zeta(3, 10**7)),
        (
            stats.poisson(300),
            None,
            3,
            lambda k: 1 - stats.poisson.cdf(k, 300) / stats.poisson.cdf(3, 300),
        ),
    ],
    ids=["geom", "zipf", "poisson"],
)
def test_other_laws_are_truncated_far_in_their_tails(law, low, high, sf):
    cut = nrng.from_scipy(law).truncate(low, high)
    k = cut.ppf(np.linspace(0.001, 0.999, 50))
    assert np.abs(cut.sf(k) - sf(k)).max() <= cut.u_error + 1e-13 < 1e-7


@pytest.mark.parametrize(
    "law",
    [stats.randint(0, 2**62), stats.randint(-(2**62), 2**62 - 1), stats.randint(0, 2**54), stats.geom(1e-17),
     stats.poisson(1e17), stats.geom(1e-7, loc=2**62 + 1), stats.randint(2**62, 2**62 + 2**24)],
    ids=lambda law: f"{law.dist.name}{law.args}",
)  # fmt: skip
def test_the_last_bits_of_huge_counts_are_even(law):
    d = nrng.from_scipy(law)
    x = seeded(2).sample(d, N)
    assert x.dtype == np.int64 and frequencies_fit(x % 1024, np.full(1024, 1 / 1024))
    assert frequencies_fit((d.cdf(x) * 9.999999).astype(int), np.full(10, 0.1))
    assert same_bits(seeded(2).sample(reloaded(d), N), x)
    assert x.min() >= int(law.support()[0]) and x.max() <= law.support()[1]


@pytest.mark.parametrize("shift", [2**53 + 1, 2**63 - 200, -(2**63) + 1])
def test_integers_stay_exact_up_to_the_ends_of_int64(shift):
    plain = nrng.from_scipy(stats.poisson(3))
    for d in nrng.from_scipy(stats.poisson(3, loc=shift)), plain + shift:
        assert same_bits(seeded(3).sample(d, 99), seeded(3).sample(plain, 99) + shift)
        assert d.pmf(shift + 1) == plain.pmf(1) and d.cdf(shift + 2) == plain.cdf(2)
        assert d.truncate(shift + 1, shift + 2).ppf([0, 1]).tolist() == [shift + 1, shift + 2]
    narrow = nrng.from_scipy(stats.randint(shift, shift + 3))
    assert set(seeded(3).sample(narrow, 99).tolist()) == {shift, shift + 1, shift + 2}


@pytest.mark.parametrize("loc", [0.5, 0.1, -1e-3])
def test_a_fractional_loc_moves_the_values(loc):
    stated = stats.rv_discrete(values=([0, 1, 4], [0.2, 0.3, 0.5]))(loc=loc)
    assert nrng.from_scipy(stated).values.tolist() == [loc, 1 + loc, 4 + loc]
    d = nrng.from_scipy(stats.poisson(30, loc=loc))
    assert np.allclose(d.pmf(np.arange(60) + loc), stats.poisson.pmf(range(60), 30), 1e-12, 0)


@pytest.mark.parametrize("shapes", [(5, 4.3, 1), (5, 2.5, 1), (5, 1.5, 2)])
def test_a_formula_that_turns_to_noise_in_its_tail(shapes):
    law = stats.betanbinom(*shapes)
    d, k = nrng.from_scipy(law), np.arange(2000)
    assert np.abs(d.cdf(k) - np.cumsum(law.pmf(k))).max() <= d.u_error < 1e-9


@pytest.mark.parametrize(
    ("a", "n"), [(0.75, 10**7), (0, 10**6), (1, 10**12), (1.0001, 10**12), (3, 10**9), (0.3, 10**5)]
)
def test_a_wide_zipfian_which_scipy_sums_for_each_value(a, n):
    def harmonic(k):
        return mpmath.harmonic(k) if a == 1 else mpmath.zeta(a) - mpmath.zeta(a, k + 1)

    if is_too_wide_for_scipy(law := stats.zipfian(a, n, loc=-3)):
        pytest.skip("this SciPy has no such law")
    d = nrng.from_scipy(law)
    k = np.array([1, 2, 7, 1023, 1024, 1025, 1026, 5000, n // 3, n - 1, n])
    with mpmath.workdps(50):
        sums = np.array([harmonic(int(x)) for x in k])
        whole, tail = sums / sums[-1], (sums[6:] - sums[5]) / (sums[-1] - sums[5])
    assert np.abs(d.cdf(k - 3) - whole.astype(float)).max() <= min(d.u_error + 1e-15, TOLERANCE)
    assert np.abs(d.truncate(1026 - 3).cdf(k[6:] - 3) - tail.astype(float)).max() <= TOLERANCE


def test_a_list_with_noisy_logarithms_reports_its_error_also_when_stored_or_cut():
    total, good, drawn = 200_000, 1000, 1000
    d = nrng.from_scipy(stats.hypergeom(total, good, drawn))
    ways = [math.comb(good, k) * math.comb(total - good, drawn - k) for k in range(60)]
    for low, high in (0, 59), (5, 6), (20, 22):
        cut, part = reloaded(d.truncate(low, high) if low else d), ways[low : high + 1]
        truth = [x / sum(part) for x in itertools.accumulate(part)]
        assert np.abs(cut.cdf(np.arange(low, high + 1)) - truth).max() <= cut.u_error < 1e-8
    assert reloaded(d).u_error == d.u_error <= TOLERANCE


def test_wide_laws_that_scipy_sums_for_each_value():
    zipfian = nrng.from_scipy(stats.zipfian(0.75, 10**7))
    assert zipfian.cdf(10**5) == pytest.approx(stats.zipfian.cdf(10**5, 0.75, 10**7), 1e-10)
    urn = nrng.from_scipy(stats.hypergeom(10**9, 10**8, 10**7))
    assert fits(seeded(4).hypergeometric(10**8, 9 * 10**8, [10**7], 10**6), urn)


EXTREME = {
    "bernoulli": [(1e-300,), (1,)], "betabinom": [(10**5, 2.3, 0.63), (9, 1e-3, 1e-3)],
    "betanbinom": [(500, 90, 30), (1, 9, 1e-6)], "binom": [(10**7, 0.4), (10**15, 1e-15), (10**13, 0.5)],
    "boltzmann": [(1e-9, 10**8), (700, 5)], "dlaplace": [(1e-8,), (500,)], "geom": [(1e-12,), (1,)],
    "hypergeom": [(10**5, 3000, 9000), (10**6, 5, 10**5)], "nchypergeom_fisher": [(1400, 800, 600, 1e-3)],
    "nchypergeom_wallenius": [(200, 80, 60, 50)], "logser": [(1 - 1e-7,), (1e-20,)],
    "nbinom": [(1e7, 0.4), (1e-9, 0.5), (3, 1e-9)], "planck": [(1e-10,), (600,)],
    "poisson": [(1e-300,), (1e7,), (1e14,)], "poisson_binom": [([1e-9] * 300,)],
    "randint": [(-(10**12), 10**12), (5, 6)], "skellam": [(1e6, 2e6), (1e-9, 1e-9)], "zipf": [(1.7,), (90,)],
    "zipfian": [(0, 10**6), (40, 1000)], "yulesimon": [(1.1,), (1e6,)], "nhypergeom": [(20_000, 7000, 100)],
}  # fmt: skip


def test_every_discrete_family_has_extreme_parameters():
    assert set(EXTREME) >= {name for name, _ in distdiscrete}


def is_scipys_huge_binomial_right():
    """In SciPy 1.15 its CDF is off by 1e-4, and the law must then be refused."""
    steps = np.arange(-8, 8) * 3e5
    normal = stats.norm.cdf(steps + 0.5, scale=(1e13 / 4) ** 0.5)
    return np.abs(stats.binom.cdf(5e12 + steps, 10**13, 0.5) - normal).max() < 1e-6


@pytest.mark.parametrize("loc", divided([0, -7, 2**55 + 1], in_suite=[2**55 + 1]))
@pytest.mark.parametrize(
    ("name", "shapes"),
    [(n, x) for n in EXTREME if hasattr(stats, n) for x in EXTREME[n]],
    ids=lambda x: str(x)[:30],
)
def test_large_tiny_and_shifted_parameters(name, shapes, loc):
    if shapes == (10**13, 0.5) and name == "binom" and not is_scipys_huge_binomial_right():
        with pytest.raises(ValueError):
            nrng.from_scipy(stats.binom(*shapes, loc=loc))
        return
    family = getattr(stats, name)
    law, d = family(*shapes), nrng.from_scipy(family(*shapes, loc=loc))
    x = seeded(name).sample(d, 2000)
    k = np.unique(d.ppf(np.linspace(0.001, 0.9, 9))) - loc
    assert x.dtype == np.int64 and d.u_error < 1e-6  # where SciPy's own functions are noisy
    assert frequencies_fit(np.searchsorted(k, x - loc), np.diff(np.r_[0, d.cdf(k + loc), 1]))
    assert np.abs(d.cdf(k + loc) - law.cdf(k)).max() <= d.u_error + 1e-10


@pytest.mark.parametrize("count", divided([150, 1000], in_suite=[150]))
def test_many_normals_become_one_table(count):
    rng = np.random.default_rng(0)
    means, deviations, weights = (
        rng.normal(0, 5, count),
        rng.uniform(0.2, 1, count),
        rng.random(count),
    )
    d = nrng.mixture(list(map(stats.norm, means, deviations)), weights, method="sum")

    def sf(x):
        return (
            special.ndtr((means - np.asarray(x)[..., None]) / deviations) @ weights / weights.sum()
        )

    assert excess(d, lambda x: 1 - sf(x)) <= TOLERANCE
    assert excess(d.truncate(30), lambda x: 1 - sf(x) / sf(30)) <= TOLERANCE


@pytest.mark.parametrize("ends", [(0, 2**62), (-(2**63), 2**63 - 1)])
def test_a_few_of_very_many_integers(ends):
    d = nrng.from_scipy(stats.randint(*ends))
    assert frequencies_fit(seeded(5).sample(d, N) % 8, np.full(8, 1 / 8))
    few = seeded(5).sample(d.truncate(2**61 + 1, 2**61 + 5), N)
    assert frequencies_fit(few - (2**61 + 1), np.full(5, 0.2))
    for other in reloaded(d), nrng.from_scipy(stats.geom(1e-18)):
        with pytest.raises(ValueError, match="floats cannot tell"):
            other.truncate(2**61 + 1, 2**61 + 5)


def test_both_methods_of_a_mixture_give_one_law():
    parts = [stats.norm(), stats.norm(1e4, 1e-3), stats.gamma(0.5), stats.poisson(3), stats.t(2)]
    tables, summed = (nrng.mixture(parts, [3, 1, 2, 1, 0], method=m) for m in ("tables", "sum"))
    x = seeded("methods").sample(tables, 999)
    assert np.abs(summed.cdf(x) - tables.cdf(x)).max() <= 10 * TOLERANCE  # floats are coarse at 1e4
    with pytest.raises(ValueError, match="mixture: method"):
        nrng.mixture(parts, method="fast")


@pytest.mark.parametrize("size", [None, 100, 2**20])
def test_a_law_that_was_changed_in_place_is_sampled_as_it_is_now(size):
    rng, law = nrng.default_rng(1), stats.norm(loc=0)
    changes = {
        0: lambda: None,
        1000: lambda: law.kwds.update(loc=1000),
        2000: lambda: vars(law).update(args=(2000,), kwds={}),
        3000: lambda: setattr(law, "args", (np.array(3000.0),)),
        4000: lambda: law.args[0].fill(4000),
    }
    for mean, change in changes.items():
        change()
        assert [round(np.mean(rng.sample(law, size)), -2) for _ in range(3)] == [mean] * 3
    law.args = (1.0,)
    rng.sample(law)
    law.args = (np.array([0, 1000]),)
    assert rng.sample(law).round(-2).tolist() == [0, 1000]


def test_a_distribution_keeps_the_law_that_it_was_made_from():
    d = nrng.from_scipy(law := stats.norm(loc=0))
    law.kwds["loc"] = 1000
    assert d.truncate(0).ppf(0.5) == pytest.approx(stats.halfnorm.median())


@pytest.mark.parametrize("loc", [0.0, np.zeros(1000)], ids=["scalar", "array"])
def test_a_users_law_that_reads_a_changed_variable_is_sampled_as_it_is_now(loc):
    class Own(stats.rv_continuous):
        def _pdf(self, x):
            return rate * np.exp(-rate * x)

    rng, law = nrng.default_rng(2), Own(a=0)(loc=loc)
    for rate in 1.0, 100.0:
        assert rng.sample(law, 1000).mean() == pytest.approx(1 / rate, 0.2)


@pytest.mark.parametrize("form", ["S1", "S0"])
@pytest.mark.parametrize("shapes", [(1.7, 0.0), (0.8, 0.6), (1.0, -0.5)])
def test_levy_stable_is_sampled_by_our_own_stable(shapes, form):
    law = stats.levy_stable(*shapes, loc=2, scale=3)
    law.dist.parameterization = form
    x, places = nrng.default_rng(3).sample(law, 10**5), np.array([-5.0, 0.5, 4.0, 12.0])
    assert np.abs((x[:, None] <= places).mean(0) - law.cdf(places)).max() < 0.007
    assert (nrng.dask.default_rng(3).sample(law, 10**5).compute() == x).all()


def test_a_slow_set_up_shows_its_progress(monkeypatch, capsys):
    class Slow(stats.rv_continuous):
        def _pdf(self, x):
            time.sleep(0.02)
            return np.exp(-x)

    nrng.from_scipy(stats.expon())
    assert not capsys.readouterr().err
    monkeypatch.setattr(waiting, "DELAY", 0.01)
    for make in lambda: nrng.from_scipy(Slow(a=0)), lambda: nrng.from_pdf(Slow(a=0).pdf, (0, 9)):
        make()
        assert "values of the function so far" in capsys.readouterr().err


@pytest.mark.parametrize("alpha", [0.2, pytest.param(0.05, marks=pytest.mark.long)])
def test_a_heavy_tail_whose_cdf_is_noisy_is_sampled_from_its_masses(alpha):
    d = nrng.from_scipy(stats.yulesimon(alpha))
    for k in 1, 10, 10**4, 10**7, 10**12:
        with mpmath.workdps(40):
            assert d.sf(k) == pytest.approx(float(k * mpmath.beta(k, alpha + 1)), abs=d.u_error)
    assert d.u_error < 1e-8
