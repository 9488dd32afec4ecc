"""Every kind of distribution in a trial: in lanes, on a card and in Python, with one meaning."""

import functools
import pickle

import numpy as np
import pytest
from scipy import stats

import nrng

from ..support.harness import LEVEL, fits, same_bits
from ..support.sweep import long_unless

DATA = np.random.default_rng(1).normal(size=(200, 2)) @ [[1, 0.5], [0, 1]]
CORR = [[1, 0.6, 0.1], [0.6, 1, -0.2], [0.1, -0.2, 1]]
NORMAL_VECTOR = stats.multivariate_normal([1, 2], [[2, 0.5], [0.5, 1]])


def three():
    return [stats.expon(), stats.poisson(4), stats.t(3)]


def disc():
    return nrng.rejection(lambda x, y: np.exp(x) * (x * x + y * y < 1), [(-1, 1), (-1, 1)])


KINDS = {
    "table": lambda: nrng.from_scipy(stats.gamma(0.7)),
    "own density": lambda: nrng.from_pdf(lambda x: np.exp(-(x**4)) * (1 + (x > 0.5))),
    "histogram": lambda: nrng.from_histogram([1, 0, 3], [0, 1, 2, 4], density=True),
    "list": lambda: nrng.discrete([1, 2, 3, 0], [2.5, -1, 7, 3]),
    "list of rows": lambda: nrng.discrete([1, 2], [[1.0, 2], [3, 4]]),
    "counts": lambda: nrng.from_scipy(stats.zipf(1.5)),
    "moved counts": lambda: 2 * nrng.from_scipy(stats.zipf(1.5)) + 1,
    "noisy table": lambda: nrng.restore_distribution(
        2, "interpolant", {"x": np.array([0.0, 1, 3]), "pdf_values": np.array([1.0, 0, 2])}
    ),
    "grid": lambda: nrng.from_grid([[1, 2, 0], [3, 3, 1]], [(0, 1), (2, 5)]),
    "joint density": lambda: nrng.from_joint_pdf(lambda x, y: x + y * y, [(0, 1), (0, 2)]),
    "unbounded joint density": lambda: nrng.from_joint_pdf(
        lambda x, y: np.exp(-x * x - (y - x) ** 2), [(-np.inf, np.inf)] * 2, u_error=1e-2
    ),
    "kernel estimate": lambda: nrng.from_samples(DATA[:, 0]),
    "kernel estimate in a plane": lambda: nrng.from_samples(DATA),
    "gaussian copula": lambda: nrng.copula(three(), CORR),
    "student copula": lambda: nrng.copula(three(), CORR, df=4),
    "clayton copula": lambda: nrng.copula(three(), family="clayton", theta=2),
    "gumbel copula": lambda: nrng.copula(
        [nrng.from_scipy(stats.norm())] * 4, family="gumbel", theta=2
    ),
    "frank copula": lambda: nrng.copula(three()[:2], family="frank", theta=-5),
    "normal vector": lambda: nrng.from_scipy(NORMAL_VECTOR),
    "rejection": lambda: nrng.rejection(lambda x: np.exp(-x * x) * np.cos(x) ** 2, stats.norm()),
    "rejection in a box": disc,
    "transform": lambda: disc().transform(lambda x, y: x * y),
    "composite": lambda: nrng.mixture([disc(), KINDS["grid"]()], [3, 1]),
}
IN_THE_SUITE = (
    "own density",
    "counts",
    "noisy table",
    "student copula",
    "gumbel copula",
    "composite",
)
each_kind = pytest.mark.parametrize(
    "name", [pytest.param(x, marks=long_unless(x in IN_THE_SUITE)) for x in KINDS]
)
made = functools.cache(lambda name: KINDS[name]())


def draw(s, d):
    return s.sample(d)


def route_of(trial, *args):
    return nrng.simulate(trial, 16, args, seed=1, require="vector").route


@pytest.mark.parametrize("name", KINDS)
def test_a_draw_runs_in_lanes_and_has_the_law_and_pythons_bits(name):
    d = made(name)
    x, bulk = (
        nrng.default_rng(1).sample(draw, 20_000, args=(d,)),
        nrng.default_rng(2).sample(d, 20_000),
    )
    assert route_of(draw, d) == "vector" and x.dtype == bulk.dtype
    for weights in np.ones(d.shape), np.cos(np.arange(np.prod(d.shape)).reshape(d.shape) * 2):
        assert stats.ks_2samp(*(np.dot(y, weights) for y in (x, bulk))).pvalue > LEVEL
    r = nrng.simulate(draw, 1, (d,), seed=3)
    assert same_bits(np.float64(r.mean), np.float64(draw(nrng.stream(r.key, 0), d)))


@each_kind
def test_a_card_gives_the_same_bits(name, cupy):
    runs = (
        nrng.default_rng(1).sample(draw, 99, args=(made(name),), device=x) for x in ("cpu", "cuda")
    )
    assert same_bits(*runs)


@pytest.mark.filterwarnings("ignore:.*float")
@pytest.mark.parametrize("method", ["pdf", "pmf", "cdf", "sf", "ppf", "isf"])
@each_kind
def test_a_function_runs_in_lanes_and_agrees_with_pythons(name, method):
    d, rng = made(name), nrng.default_rng(4)
    places = np.concatenate(
        [x := rng.sample(d, 100), x * 1.7 - 0.3, x[:9] * 15, x[:2] * 0], dtype=float
    )
    if method in ("ppf", "isf"):
        places = rng.random((200, *d._uniforms)) ** 4
    try:
        expected = getattr(d, method)(places)
    except (TypeError, AttributeError) as error:
        with pytest.raises(type(error)), pytest.warns(RuntimeWarning, match="runs as Python"):
            rng.sample(lambda s: getattr(d, method)(places[s.integers(9)]), 2)
        return

    def trial(s, at):
        return getattr(d, method)(places[at])

    found = rng.sample(trial, args=(nrng.each(np.arange(len(places))),))
    assert route_of(trial, 0) == "vector"
    np.testing.assert_allclose(found, expected, 1e-6 if method in ("cdf", "sf") else 1e-8, 1e-280)


def test_importance_sampling_of_a_far_tail():
    target, proposal = nrng.from_scipy(stats.gamma(3)), nrng.from_scipy(stats.expon(60))

    def weight(s):
        x = s.sample(proposal, 2)
        return (target.pdf(x) / proposal.pdf(x)).mean()

    r = nrng.simulate(weight, 10**5, seed=1, require="vector")
    assert abs(r.mean - stats.gamma(3).sf(60)) < 5 * r.stderr < 1e-3 * r.mean


def test_lists_and_dicts_of_distributions_and_of_scipys_laws():
    inputs = {
        "loss": stats.lognorm(0.5),
        "both": made("gaussian copula"),
        "size": made("kernel estimate"),
    }
    choices = [made("table"), stats.uniform(2, 1), made("noisy table")]

    def trial(s, inputs):
        x = {name: s.sample(d) for name, d in inputs.items()}
        return x["loss"] + x["both"][1] + x["size"] + s.sample(choices[s.integers(3)])

    r = nrng.simulate(trial, 10**5, (inputs,), seed=1, require="vector")
    means = inputs["loss"].mean() + 4 + inputs["size"].mean() + np.mean([d.mean() for d in choices])
    assert abs(r.mean - means) < 5 * r.stderr


@pytest.mark.parametrize(
    "trial",
    [
        lambda s: NORMAL_VECTOR.rvs(random_state=s),
        lambda s: NORMAL_VECTOR.logpdf(NORMAL_VECTOR.rvs(3, s)),
        lambda s: stats.multivariate_normal([0, s.random()], [[2, 1], [1, 1]]).pdf(s.random(2)),
        lambda s: stats.multivariate_normal.rvs(cov=np.eye(2), size=2, random_state=s),
        lambda s: stats.gamma.pdf(s.normal(2, 2), 2.5, scale=2) + stats.t(4).ppf(s.random()),
        lambda s: stats.poisson.pmf(s.poisson(6, 2), 3) + stats.binom.cdf(9 * s.random(), 9, 0.3),
    ],
)
def test_scipys_laws_mean_in_lanes_what_they_mean_in_python(trial):
    r = nrng.simulate(trial, 50, seed=1, require="vector")
    np.testing.assert_allclose(
        r.mean, np.mean([trial(nrng.stream(r.key, i)) for i in range(50)], 0), 1e-9
    )


@pytest.mark.parametrize(
    "name", ["gaussian copula", "clayton copula", "gumbel copula", "frank copula"]
)
def test_under_a_design_a_copula_takes_a_coordinate_for_each_component(name):
    d = made(name)
    after, plain = (nrng.stream(1, 5, "sobol") for _ in range(2))
    after.sample(d), plain.random(d.shape)
    assert abs(after.random() - plain.random()) < 2.0**-31
    errors = [
        nrng.simulate(lambda s: np.tanh(s.sample(d).sum() / 9), 2**13, seed=1, design=x).stderr
        for x in ("iid", "sobol")
    ]
    assert errors[0] > 5 * errors[1]


def test_rvs_without_a_generator_obeys_the_seed_on_every_route(from_route):
    grid = made("grid")

    def trial():
        return grid.rvs() + NORMAL_VECTOR.rvs()

    in_lanes = nrng.simulate(trial, 20, seed=1, require="vector")
    from_route("python")
    with pytest.warns(RuntimeWarning, match="runs as Python"):
        assert same_bits(nrng.simulate(trial, 20, seed=1).mean, in_lanes.mean)


def test_another_distribution_of_one_kind_is_another_model():
    weak, strong = (nrng.copula(three(), family="clayton", theta=x) for x in (1, 5))
    first, second = (nrng.simulate(draw, 99, (d,), seed=1) for d in (weak, strong))
    assert not same_bits(first.mean, second.mean)
    with pytest.raises(ValueError, match="other args"):
        nrng.simulate(draw, 999, (strong,), resume=first)
    assert nrng.simulate(draw, 999, (pickle.loads(pickle.dumps(weak)),), resume=first).n == 999


def test_faults_raise_in_lanes():
    d = made("histogram")
    with pytest.raises(ValueError, match=r"u must be in \[0, 1\].*in trial"):
        nrng.simulate(lambda s: d.ppf(s.normal()), 99, seed=1)
    spike = nrng.rejection(lambda x: 1.0 + 9 * (abs(x - 0.123456) < 2e-7), [(0, 1)], 1)
    with pytest.raises(ValueError, match="exceeds c"):
        nrng.simulate(draw, 2 * 10**7, (spike,), seed=1)


def test_a_marginal_keeps_its_law_in_a_trial():
    x = nrng.default_rng(1).sample(draw, 10**5, args=(made("student copula"),))
    assert all(fits(column, law) for column, law in zip(x.T, three()))
