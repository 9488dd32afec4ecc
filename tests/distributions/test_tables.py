"""Quantile tables against closed forms."""

import math
import pickle

import numpy as np
import pytest
from scipy import integrate, special, stats
from scipy.stats._distr_params import distcont, distdiscrete

import nrng

from ..support.catalogue import ROUTES, TOLERANCE, U, excess
from ..support.evaluate import fed
from ..support.harness import fits, frequencies_fit, same_bits, seeded

INF, NORMAL = np.inf, stats.norm()


def bell(x, mean=0.0, sd=1.0):
    return np.exp(-(((x - mean) / sd) ** 2) / 2)


def two_modes(at):
    return lambda x: (NORMAL.cdf(x) + NORMAL.cdf(x - at)) / 2


def two_blocks(x):
    return (np.clip(x, 0, 1) + np.clip(x - 2, 0, 1)) / 2


def uniform():
    return nrng.from_histogram([1], [0, 1])


def normal():
    return nrng.from_pdf(bell)


def reloaded(d):
    return pickle.loads(pickle.dumps(d))


def hydrogen(n, ell):
    polynomial = special.genlaguerre(n - ell - 1, 2 * ell + 1) ** 2 * np.poly1d(
        [1] + [0] * (2 * ell + 2)
    )
    terms = [(k + 1, c * math.factorial(k)) for k, c in enumerate(polynomial.coef[::-1])]
    total = sum(weight for _, weight in terms)
    return (
        lambda: nrng.from_pdf(lambda r: polynomial(2 * r / n) * np.exp(-2 * r / n), (0, INF)),
        lambda r: sum(w * special.gammainc(k, 2 * r / n) for k, w in terms) / total,
    )


HISTOGRAM = np.histogram(np.random.default_rng(0).normal(size=999), 100)
CASES = {
    "scalar only": (lambda: nrng.from_pdf(lambda x: math.exp(-(x**2) / 2)), NORMAL.cdf),
    "two modes": (lambda: nrng.from_pdf(lambda x: bell(x) + bell(x, 30), (-50, 50)), two_modes(30)),
    "two modes on the line": (
        lambda: nrng.from_pdf(lambda x: bell(x) + bell(x, 30)),
        two_modes(30),
    ),
    "a distant mode": (lambda: nrng.from_pdf(lambda x: bell(x) + bell(x, 1e4)), two_modes(1e4)),
    "a gap": (lambda: nrng.from_pdf(lambda x: 0 <= x <= 1 or 2 <= x <= 3), two_blocks),
    "poles": (
        lambda: nrng.from_pdf(lambda x: 1 / np.sqrt(x * (1 - x)), (0, 1)),
        stats.beta(0.5, 0.5).cdf,
    ),
    "strong poles": (
        lambda: nrng.from_pdf(lambda x: (x * (1 - x)) ** -0.9, (0, 1)),
        stats.beta(0.1, 0.1).cdf,
    ),
    "a pole into the subnormals": (
        lambda: nrng.from_pdf(lambda x: x**-0.99 * np.exp(-x), (0, INF)),
        stats.gamma(0.01).cdf,
    ),
    "a pole inside": (
        lambda: nrng.from_pdf(lambda x: abs(x - 0.3) ** -0.5, (0, 1)),
        lambda x: (0.3**0.5 + np.sign(x - 0.3) * abs(x - 0.3) ** 0.5) / (0.3**0.5 + 0.7**0.5),
    ),
    "beta": (lambda: nrng.from_pdf(lambda x: x * (1 - x), (0, 1)), stats.beta(2, 2).cdf),
    "far and narrow": (
        lambda: nrng.from_pdf(lambda x: bell(x, 1e6, 1e-3), points=[1e6]),
        stats.norm(1e6, 1e-3).cdf,
    ),
    "far, in logarithms": (
        lambda: nrng.from_pdf(lambda x: 5000 - ((x - 1234567.8) / 1e-3) ** 2 / 2, log=True),
        stats.norm(1234567.8, 1e-3).cdf,
    ),
    "tiny": (lambda: nrng.from_pdf(lambda x: bell(x, 0, 1e-200)), stats.norm(0, 1e-200).cdf),
    "huge": (lambda: nrng.from_pdf(lambda x: bell(x, 3e200, 1e200)), stats.norm(3e200, 1e200).cdf),
    "heavy": (lambda: nrng.from_pdf(lambda x: x**-1.2, (1, INF)), stats.pareto(0.2).cdf),
    "overflows far out": (
        lambda: nrng.from_pdf(lambda x: np.exp(x) / (1 + np.exp(x)) ** 2),
        stats.logistic.cdf,
    ),
    "0 / 0 at an end": (
        lambda: nrng.from_pdf(lambda x: x**3 / (math.exp(x) - 1), (0, INF)),
        lambda x: sum(special.gammainc(4, k * x) / k**4 for k in range(1, 9000)) * 90 / np.pi**4,
    ),
    **{f"hydrogen {n} {ell}": hydrogen(n, ell) for n in range(1, 6) for ell in range(n)},
    "cdf": (lambda: nrng.from_cdf(NORMAL.cdf), NORMAL.cdf),
    "cdf that cancels": (
        lambda: nrng.from_cdf(lambda x: 1 - math.exp(-x), (0, INF)),
        stats.expon.cdf,
    ),
    "cdf with a gap": (lambda: nrng.from_cdf(two_blocks), two_blocks),
    "ppf": (lambda: nrng.from_ppf(NORMAL.ppf), NORMAL.cdf),
    "ppf that cancels": (
        lambda: nrng.from_ppf(lambda u: np.tan(np.pi * (u - 0.5))),
        stats.cauchy.cdf,
    ),
    "ppf with a gap": (lambda: nrng.from_ppf(lambda u: 2 * u + (u > 0.5)), two_blocks),
    "histogram": (
        lambda: nrng.from_histogram(*HISTOGRAM),
        stats.rv_histogram(HISTOGRAM, density=False).cdf,
    ),
    "tabulated pdf": (
        lambda: nrng.from_table([0, 1, 3], pdf=[0, 5, 0]),
        stats.triang(1 / 3, 0, 3).cdf,
    ),
    "tabulated cdf": (lambda: nrng.from_table([0, 1, 2, 3], cdf=[0, 4, 4, 8]), two_blocks),
    "mixture": (
        lambda: nrng.mixture([NORMAL, normal() + 2.5], [7, 3]),
        lambda x: 0.7 * NORMAL.cdf(x) + 0.3 * NORMAL.cdf(x - 2.5),
    ),
    "mixture with a gap": (lambda: nrng.mixture([uniform(), uniform() + 2], [1, 1]), two_blocks),
    "truncated": (lambda: normal().truncate(10, 11), stats.truncnorm(10, 11).cdf),
    "truncated past underflow": (
        lambda: nrng.from_scipy(NORMAL).truncate(40),
        stats.truncnorm(40, INF).cdf,
    ),
    "truncated mixture": (
        lambda: nrng.mixture([NORMAL, NORMAL], [1, 2]).truncate(high=-20),
        stats.truncnorm(-INF, -20).cdf,
    ),
    "truncated affine": (
        lambda: (3 - 2 * normal()).truncate(23, 25),
        stats.truncnorm(10, 11, 3, 2).cdf,
    ),
    "affine": (
        lambda: 1 - nrng.from_scipy(stats.gamma(2)) / 4,
        lambda x: stats.gamma(2).sf(4 - 4 * x),
    ),
    **{
        f"U^{p}": (
            lambda p=p: uniform().transform(lambda u: u**p),
            lambda x, p=p: abs(x) ** (1 / p),
        )
        for p in (0.2, 3)
    },
    "decreasing transform": (lambda: uniform().transform(lambda u: -math.log(u)), stats.expon.cdf),
    "newer SciPy": (lambda: nrng.from_scipy(stats.Normal(mu=1e6, sigma=2)), stats.norm(1e6, 2).cdf),
    "newer SciPy, shifted": (
        lambda: nrng.from_scipy(2 * stats.make_distribution(stats.gamma)(a=3) + 1),
        stats.gamma(3, 1, 2).cdf,
    ),
    **{
        frozen.dist.name: (lambda frozen=frozen: nrng.from_scipy(frozen), frozen.cdf)
        for frozen in (stats.invgauss(0.14546), stats.chi2(55), stats.lognorm(0.954))
    },
}


@pytest.mark.parametrize("name", CASES)
def test_meets_the_tolerance_and_is_monotone(name):
    make, cdf = CASES[name]
    d = make()
    assert excess(d, cdf) <= TOLERANCE
    assert np.abs(cdf(d.ppf(U)) - U).max() <= d.u_error
    starts = np.r_[U, d.pieces.start % 1].view(np.int64)
    neighbours = np.sort((starts[:, None] + np.arange(-40, 40)).view(float), None)
    x = d.ppf(neighbours[(neighbours >= 0) & (neighbours <= 1)])
    assert (x[1:] >= x[:-1]).all()
    assert excess(d, d.cdf) < 1e-14 and np.allclose(d.cdf(x) + d.sf(x), 1)


@pytest.mark.parametrize("name", [name for name in CASES if "gap" in name])
def test_a_gap_gets_no_samples_and_its_quantile_is_the_lower_end(name):
    d = CASES[name][0]()
    x = seeded(name).sample(d, 10**6)
    assert d.ppf(0.5) == pytest.approx(1, abs=1e-14) and d.ppf(0.5 + 1e-13) >= 2
    assert not ((x > 1) & (x < 2)).any() and frequencies_fit(x > 1.5, [0.5, 0.5])


def test_tails_keep_their_relative_accuracy():
    cauchy, tiny = nrng.from_pdf(lambda x: 1 / (1 + x * x)), 2.0 ** -np.arange(10, 200, 7.3)
    assert cauchy.isf(1e-12) == pytest.approx(3.1831e11, rel=1e-5)
    for d, truth in (
        (cauchy, stats.cauchy),
        (normal(), NORMAL),
        (nrng.from_scipy(stats.t(3)), stats.t(3)),
    ):
        assert np.allclose(truth.sf(d.isf(tiny)), tiny, 1e-6, 0)
        assert np.allclose(d.cdf(truth.ppf(tiny)), tiny, 1e-6, 0)
        assert np.allclose(truth.cdf(reloaded(d).ppf(tiny[:7])), tiny[:7], 1e-6, 0)
        assert d.ppf([0, 1]).tolist() == [-INF, INF]


def test_a_narrow_peak_is_found_or_the_error_says_what_to_do():
    with pytest.raises(ValueError, match="points="):
        nrng.from_pdf(lambda x: bell(x, 1234567.8, 1e-3))


@pytest.mark.parametrize("tolerance", [1e-4, 1e-13])
def test_other_tolerances(tolerance):
    d = nrng.from_pdf(bell, u_error=tolerance)
    assert excess(d, NORMAL.cdf) <= tolerance and d.u_error <= tolerance


def test_atoms():
    spike = nrng.mixture([nrng.discrete([1], [0]), stats.expon()], [0.3, 0.7])
    for d in (
        spike,
        nrng.from_cdf(lambda x: (x >= 0) * (1 - 0.7 * np.exp(-abs(x)))),
        reloaded(spike),
    ):
        x = seeded("atom").sample(d, 10**6)
        assert frequencies_fit(x == 0, [0.7, 0.3]) and fits(x[x != 0], stats.expon())
        assert d.cdf(0) == pytest.approx(0.3) and d.cdf(-1e-300) == 0


def test_a_pickle_needs_no_function_and_still_truncates():
    d = nrng.from_pdf(lambda x: bell(x))
    twin = reloaded(d)
    assert (
        same_bits(seeded(1).sample(twin, 999), seeded(1).sample(d, 999))
        and twin.u_error == d.u_error
    )
    assert np.allclose(twin.pdf([0, 5]), NORMAL.pdf([0, 5]), 1e-5, 0) and d.pdf(5) == pytest.approx(
        NORMAL.pdf(5), 1e-11
    )
    assert excess(cut := twin.truncate(6, 7), stats.truncnorm(6, 7).cdf) <= cut.u_error < 1e-6
    with pytest.raises(ValueError, match="no mass"):
        twin.truncate(30, 31)
    with pytest.raises(AttributeError):
        d.u_error = 0


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: nrng.from_pdf(lambda x: 1 / x, (1, INF)), "not integrable towards inf"),
        (lambda: nrng.from_pdf(lambda x: 1 / x, (0, 1)), "not integrable.* x = 0 "),
        (lambda: nrng.from_pdf(lambda x: 1 / abs(x - 0.3), (0, 1)), "not integrable.* x = 0.3 "),
        (lambda: nrng.from_pdf(lambda x: x * bell(x)), "negative.* x = -"),
        (lambda: nrng.from_pdf(lambda x: bell(x) - bell(x, -900)), "negative.* x = -8"),
        (lambda: nrng.from_pdf(lambda x: math.sqrt(x) * bell(x)), "NaN at x = -"),
        (
            lambda: nrng.from_pdf(lambda x: np.where(abs(x - 0.6) < 0.01, np.nan, 1), (0, 1)),
            "NaN at x = 0.6",
        ),
        (lambda: nrng.from_pdf(lambda x: 0, (0, 1)), "zero everywhere"),
        (lambda: nrng.from_pdf(lambda x: np.sin(1e7 * x) + 1, (0, 1)), "near x = .*larger u_error"),
        (lambda: nrng.from_pdf(bell, (1, 0)), "support"),
        (lambda: nrng.from_pdf(bell, u_error=0), "u_error"),
        (lambda: nrng.from_pdf(bell, points=[np.nan]), "points"),
        (lambda: nrng.from_cdf(lambda x: NORMAL.cdf(x) / 2), "must reach 1"),
        (lambda: nrng.from_cdf(lambda x: x + np.sin(20 * np.pi * x) / 30, (0, 1)), "decreases"),
        (lambda: nrng.from_ppf(lambda u: -u), "decreases"),
        (lambda: nrng.from_scipy(stats.norm(0, -1)), "invalid parameters"),
        (lambda: nrng.from_scipy(stats.norm([0, 1])), "scalar parameters"),
        (lambda: nrng.from_histogram([1, 2], [0, 1]), "edges"),
        (lambda: nrng.from_histogram([1, -2], [0, 1, 2]), "counts"),
        (lambda: nrng.from_table([0, 2, 1], cdf=[0, 0.5, 1]), "cdf"),
        (lambda: nrng.from_table([0, 1]), "exactly one"),
        (lambda: nrng.mixture([NORMAL], [1, 2]), "weights"),
        (lambda: uniform().truncate(2, 3), "no mass"),
        (lambda: normal().truncate(50, 51), "no mass"),
    ],
)
def test_what_is_no_distribution_is_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()


# docs/distributions.md says why each of these cannot judge or be judged at 1e-10.
SLOW = {
    "levy_stable",
    "studentized_range",
    "kstwo",
    "ksone",
    "irwinhall",
}
INEXACT = {"geninvgauss", "norminvgauss", "kstwobign", "vonmises"}


@pytest.mark.parametrize(("name", "shapes"), [c for c in distcont if c[0] not in SLOW | INEXACT])
def test_scipys_continuous_catalogue(name, shapes):
    frozen = getattr(stats, name)(*shapes)
    assert max(excess(convert(frozen), frozen.cdf) for convert in ROUTES.values()) <= TOLERANCE


@pytest.mark.parametrize("name", ["geninvgauss", "norminvgauss"])
def test_where_scipys_cdf_is_a_loose_quadrature_a_tight_one_agrees(name):
    frozen = getattr(stats, name)(*dict(distcont)[name])
    for convert in ROUTES.values():
        x = convert(frozen).ppf(U)
        masses = [integrate.fixed_quad(frozen.pdf, a, b, n=60)[0] for a, b in zip(x, x[1:])]
        assert np.abs(U[0] + np.cumsum(masses) - U[1:]).max() <= TOLERANCE


@pytest.mark.parametrize(
    "frozen", [stats.kstwobign(), stats.vonmises(4)], ids=["kstwobign", "vonmises"]
)
def test_from_scipy_does_without_a_faulty_density(frozen):
    assert excess(nrng.from_scipy(frozen), frozen.cdf) <= TOLERANCE


WIDE = [("zipf", (1.5,)), ("poisson", (1e12,)), ("geom", (1e-7,)), ("yulesimon", (0.8,))]


@pytest.mark.parametrize(("name", "shapes"), [*distdiscrete, *WIDE], ids=str)
def test_scipys_discrete_catalogue(name, shapes):
    frozen = (getattr(stats, name) if isinstance(name, str) else name)(*shapes, loc=3)
    d = nrng.from_scipy(frozen)
    k = d.ppf(np.linspace(0.001, 0.99, 30))
    assert np.abs(d.cdf(k) - frozen.cdf(k)).max() < 1e-9
    assert seeded(0).sample(d, 3).dtype == np.int64 and fits(
        seeded(str(name)[:9]).sample(d, 10**4), d
    )


@pytest.mark.parametrize("name", CASES)
def test_samples_are_the_quantiles_of_their_uniforms(name):
    """Sampling goes through cubics of its own, which `ppf` does not use."""
    d, half = (
        CASES[name][0](),
        np.r_[2.0 ** -np.arange(1.01, 53, 0.0731), np.linspace(0, 0.4999, 2001)],
    )
    steps = (half * 2.0**53).astype(np.uint64)
    for upper, quantile in enumerate([d.ppf, d.isf]):
        x = fed(*d._kernel(), words=steps << np.uint64(12) | np.uint64(upper))
        expected = quantile((steps + 0.5) * 2.0**-53)
        tail = (d.sf if upper else d.cdf)(expected)
        gap = np.abs((d.sf if upper else d.cdf)(x) - tail)
        rounded = np.abs(x - expected) <= 2 * np.spacing(np.abs(x))
        assert (rounded | (gap <= np.minimum(TOLERANCE / 2, 1e-7 * tail))).all()
