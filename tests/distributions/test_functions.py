"""Users' functions that mislead: those meant for scalars, that overflow or cancel, or that change."""

import math
import pickle

import numpy as np
import pytest
from scipy import special, stats

import nrng

from ..support.catalogue import TOLERANCE, excess
from ..support.harness import fits, same_bits, seeded

INF, NORMAL, DATA = np.inf, stats.norm(), np.array([0.3, 1.1, 2.0, 0.7])


def bell(x, mean=0.0, sd=1.0):
    return np.exp(-(((x - mean) / sd) ** 2) / 2) / sd


def lines_on_a_slope(x):
    return np.exp(-x / 5) / 5 + np.sum([stats.norm.pdf(x, m, 0.2) for m in (3, 6)])


def lines_cdf(x):
    def unnormalised(x):
        return -np.expm1(-x / 5) + NORMAL.cdf(x / 0.2 - 15) + NORMAL.cdf(x / 0.2 - 30)

    return unnormalised(x) / unnormalised(10)


FOR_SCALARS = {
    "a sum": (lambda: nrng.from_pdf(lines_on_a_slope, (0, 10)), lines_cdf),
    "a product": (
        lambda: nrng.from_pdf(lambda m: bell(m) * np.prod([bell(m, y) for y in DATA])),
        stats.norm(DATA.sum() / 5, 5**-0.5).cdf,
    ),
    "a sum of logarithms": (
        lambda: nrng.from_pdf(
            lambda m: -m * m / 2 - np.sum([(m - y) ** 2 / 2 for y in DATA]), log=True
        ),
        stats.norm(DATA.sum() / 5, 5**-0.5).cdf,
    ),
    "a first result that is an int": (
        lambda: nrng.from_pdf(np.vectorize(lambda x: 0 if x < 1 else 5 * math.exp(-x))),
        stats.expon(1).cdf,
    ),
    "a test of the whole array": (
        lambda: nrng.from_pdf(lambda x: np.exp(-x) * (1 if np.any(x > 1) else 0), (0, INF)),
        stats.expon(1).cdf,
    ),
    "a CDF": (
        lambda: nrng.from_cdf(lambda x: (special.ndtr(x) + np.mean([special.ndtr(x - 1)] * 2)) / 2),
        lambda x: (NORMAL.cdf(x) + NORMAL.cdf(x - 1)) / 2,
    ),
    "a quantile function": (
        lambda: nrng.from_ppf(lambda u: u + np.sum([u, 2 * u])),
        lambda x: x / 4,
    ),
    "a transform": (
        lambda: nrng.from_histogram([1], [0, 1]).transform(lambda u: u + np.sum([u, 2 * u])),
        lambda x: x / 4,
    ),
}


@pytest.mark.parametrize("name", FOR_SCALARS)
def test_scalar_calls_define_a_function(name):
    make, cdf = FOR_SCALARS[name]
    assert excess(make(), cdf) <= TOLERANCE


def test_scalar_calls_also_define_the_functions_of_rejection_grids_and_images():
    assert fits(seeded(1).sample(nrng.rejection(lambda x: x + np.sum([x * x]), [(0, 1)]), 10**4),
                nrng.from_pdf(lambda x: x + x * x, (0, 1)))  # fmt: skip
    joint = nrng.from_joint_pdf(lambda x, y: x + np.sum([y, y]), [(0, 1), (0, 1)])
    assert joint.pdf([0.25, 0.5]) == pytest.approx(1.25 / 1.5)
    folded = nrng.from_scipy(NORMAL).transform(lambda x: x * x + np.sum([x * x, x * x]))
    assert fits(seeded(1).sample(folded, 10**4), stats.chi2(1, 0, 3))
    die = nrng.discrete([1, 1, 1])
    assert die.transform(lambda k: k + np.sum([k, k])).values.tolist() == [0, 3, 6]
    assert die.transform(lambda k: k**70).values.tolist() == [0, 1, 2**70]


def normalised(x):
    log_likelihood = -((x - 1) ** 2)
    return np.exp(log_likelihood - log_likelihood.max())


@pytest.mark.parametrize(
    "f",
    [
        normalised,
        lambda x: np.exp(-x) * normalised(x),
        lambda x: np.exp(-x) * np.exp((y := NORMAL.logpdf(x)) - np.max(y)),
        lambda x: bell(x) / bell(x).sum(),
        lambda x: (y := np.array([bell(t) for t in x])) / y.sum(),
    ],
)
@pytest.mark.parametrize("make", [nrng.from_pdf, nrng.rejection])
def test_a_function_of_its_batch_is_refused(f, make):
    with pytest.raises(ValueError, match="depends on the batch"):
        make(f, (0, 5))


@pytest.mark.parametrize(
    ("f", "support"),
    [
        (lambda r: r / (1 + r) ** 2, (0, INF)),
        (lambda r: r / math.pow(1 + r, 2), (0, INF)),
        (lambda r: -r / (1 - r) ** 2, (-INF, 0)),
        (lambda x: 1 / np.sqrt(1 + x * x), (-INF, INF)),
        (lambda r: r * r / (1 + r**3), (0, INF)),
        (lambda r: 1 / math.sqrt(1 + r * r), (0, INF)),
    ],
)
def test_overflow_does_not_hide_that_there_is_no_integral(f, support):
    with pytest.raises(ValueError, match="not integrable"):
        nrng.from_pdf(f, support)


def test_mass_that_overflow_hides_counts_in_the_error_and_a_true_edge_does_not():
    d = nrng.from_pdf(lambda x: (1 + x * x) ** -0.525, (0, INF))
    assert 1e-8 < 1.3e154**-0.05 < d.u_error < 1e-6
    assert nrng.from_pdf(lambda x: 1.0 * (x < 1e200), (0, INF)).ppf(0.5) == pytest.approx(5e199)


def test_compiled_code_that_means_something_else_is_not_used():
    e = -7
    d = nrng.rejection(lambda x: 1 + x * 10**e, [(0, 1e8)])
    for twin in d, pickle.loads(pickle.dumps(d)):
        assert fits(seeded(2).sample(twin, 10**5), nrng.from_table([0, 1e8], pdf=[1, 11]))


def test_a_table_does_without_a_function_that_has_changed():
    d = [nrng.from_pdf(lambda x: np.exp(-x / T), (0, INF)) for T in (1, 10)][0]  # noqa: B023
    for use, truth in (
        (lambda: d.truncate(0, 100).ppf(0.5), math.log(2)),
        (lambda: (2 * d).truncate(0, 200).ppf(0.5), 2 * math.log(2)),
        (lambda: nrng.mixture([d, d]).truncate(0, 100).ppf(0.5), math.log(2)),
        (lambda: d.pdf(1), math.exp(-1)),
    ):
        with pytest.warns(UserWarning, match="f has changed"):
            assert use() == pytest.approx(truth, 1e-5)


def test_a_distribution_that_needs_its_function_notices_a_change():
    settings = {"power": 2}
    image = nrng.from_scipy(NORMAL).transform(lambda x: x ** settings["power"])
    interpreted = nrng.rejection(lambda x: x ** settings["power"], [(0, 1)])
    power = 2
    compiled = nrng.rejection(lambda x: x**power, [(0, 1)])
    before = seeded(3).sample(compiled, 99)
    settings["power"] = power = 4
    for d in image, interpreted:
        with pytest.raises(ValueError, match="has changed"):
            (rng := seeded(3)).sample(d, 9)
        assert rng.state == seeded(3).state
    assert same_bits(seeded(3).sample(compiled, 99), before)  # its compiled code has not changed
    for use in pickle.dumps, lambda d: d.truncate(0.5):
        with pytest.raises(ValueError, match="has changed"):
            use(compiled)


@pytest.mark.parametrize(
    ("cancelling", "stable", "high"),
    [
        (lambda x: np.sqrt(x) / (np.exp(x) - 1), lambda x: np.sqrt(x) / np.expm1(x), INF),
        (lambda x: math.sqrt(x) / (math.exp(x) - 1), lambda x: np.sqrt(x) / np.expm1(x), INF),
        (lambda x: (1 - np.cos(x)) ** -0.25, lambda x: (2 * np.sin(x / 2) ** 2) ** -0.25, 3),
        (lambda x: np.log(1 + x) ** -0.5, lambda x: np.log1p(x) ** -0.5, 1),
    ],
)
def test_cancellation_next_to_a_pole(cancelling, stable, high):
    d = nrng.from_pdf(cancelling, (0, high))
    assert excess(d, nrng.from_pdf(stable, (0, high), u_error=1e-13).cdf) <= d.u_error <= 1e-6


@pytest.mark.parametrize(("centre", "width"), [(2459000.5, 1e-3), (-3.3e40, 1e31), (7e-90, 1e-98)])
def test_a_log_density_is_climbed_to_its_peak(centre, width):
    d = nrng.from_pdf(lambda t: -0.5 * ((t - centre) / width) ** 2, log=True)
    assert excess(d, stats.norm(centre, width).cdf) <= TOLERANCE


def test_an_atom_at_the_start_of_the_support():
    d = nrng.from_cdf(lambda x: 0.3 + 0.7 * (1 - np.exp(-x)), (0, INF))
    x = seeded(4).sample(d, 10**5)
    assert d.cdf(0) == pytest.approx(0.3) and x.min() == 0 and fits(x[x > 0], stats.expon())
    assert fits(x == 0, stats.bernoulli(0.3))
    with pytest.raises(ValueError, match="must reach 0"):  # its mass is further left, and no atom
        nrng.from_cdf(NORMAL.cdf, (0, INF))


@pytest.mark.parametrize(
    "make",
    [
        lambda: nrng.from_cdf(NORMAL.cdf),
        lambda: pickle.loads(pickle.dumps(nrng.from_cdf(NORMAL.cdf))),
        lambda: nrng.from_ppf(NORMAL.ppf),
        lambda: nrng.mixture([nrng.from_cdf(NORMAL.cdf), NORMAL]),
        lambda: nrng.from_cdf(NORMAL.cdf).transform(lambda x: x + 1e-9 * x**3),
        lambda: -nrng.from_cdf(lambda x: (1 + special.erf(x / 2**0.5)) / 2, sf=NORMAL.sf),
    ],
)
def test_a_tail_that_is_lost_in_rounding_cannot_be_truncated_to(make):
    with pytest.raises(ValueError, match="no mass"):
        (d := make()).truncate(8)
    assert excess(cut := d.truncate(5), stats.truncnorm(5, INF).cdf) <= cut.u_error + 2e-7


def test_with_sf_it_can():
    with pytest.raises(ValueError, match="sf="):
        nrng.from_cdf(NORMAL.cdf).truncate(8)
    cut = nrng.from_cdf(NORMAL.cdf, sf=NORMAL.sf).truncate(8)
    assert excess(cut, stats.truncnorm(8, INF).cdf) <= cut.u_error < 1e-6


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: nrng.from_pdf(lambda x: -x * x / 2), "negative.*log=True"),
        (lambda: nrng.from_pdf(NORMAL.logpdf), "negative.*log=True"),
        (lambda: nrng.from_pdf(lambda x: 3 - x * x), "negative.*log=True"),
        (
            lambda: nrng.from_pdf(lambda x: (psi := np.exp(1j * x - x * x)) * np.conj(psi)),
            "complex",
        ),
        (lambda: nrng.from_cdf(NORMAL.cdf, sf=stats.norm(0.1).sf), "sf must be 1 - F"),
        (lambda: nrng.from_ppf(NORMAL.ppf, isf=stats.norm(0.1).isf), "isf"),
    ],
)
def test_a_message_names_the_cause(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.parametrize(
    "make",
    [
        nrng.from_pdf,
        nrng.from_cdf,
        nrng.from_ppf,
        lambda f: nrng.from_pdf(f, (1, 2), log=True),
        lambda f: nrng.rejection(f, [(0, 1)]),
        lambda f: nrng.from_joint_pdf(f, [(0, 1), (0, 1)]),
    ],
)
def test_a_function_that_always_raises_is_refused_at_once_with_its_exception(make):
    calls = []

    def broken(*point):
        calls.append(point)
        raise ValueError("mine")

    with pytest.raises(ValueError, match="mine") as refusal:
        make(broken)
    assert refusal.value.__cause__.args == ("mine",) and len(calls) < 5000


def test_a_cluster_that_no_node_of_the_first_grid_sees():
    for centre in (31.3, 58.9, 76.2), (3.75, 98.7, 51.25):
        d = nrng.from_joint_pdf(
            lambda *x, c=centre: (
                1e-6 + math.prod(bell(a, b, 0.2) for a, b in zip(x, c)) / math.tau**1.5
            ),
            [(0, 100)] * 3,
        )
        inside = (np.abs(seeded(5).sample(d, 10**6) - centre) < 1.2).all(1)
        assert abs(inside.mean() - 0.5) < d.u_error + 0.003 and d.u_error < 0.01
