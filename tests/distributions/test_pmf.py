"""`from_pmf`, against closed forms of the CDF."""

import math
import pickle

import numpy as np
import pytest
from scipy import special, stats

import nrng

from ..support.harness import frequencies_fit, seeded

INF = np.inf


def zipf(a):
    return lambda k: 1 - special.zeta(a, k + 1.0) / special.zeta(a)


LAWS = {
    "factorial of ints": (lambda k: 3**k / math.factorial(k), {}, stats.poisson(3).cdf),
    "factorial of arrays": (lambda k: 3**k / special.factorial(k), {}, stats.poisson(3).cdf),
    "a list": (lambda k: [1, 2, 1][k], {"support": (0, 2)}, stats.binom(2, 0.5).cdf),
    "a heavy tail": (lambda k: k**-1.5, {"support": (1, INF)}, zipf(1.5)),
    "by scalars": (lambda k: math.pow(k, -2), {"support": (1, INF)}, zipf(2)),
    "two heavy tails": (
        lambda k: 1 / (1 + k * k),
        {"support": (-INF, INF)},
        lambda k: 1 + special.psi(k + 1 - 1j).imag * np.tanh(np.pi) / np.pi,
    ),
    "a formula that turns to noise": (
        lambda k: special.gammaln(k) - special.gammaln(k + 2.5),
        {"support": (1, INF), "log": True},
        stats.yulesimon(1.5).cdf,
    ),
    "wide and far": (
        lambda k: -0.5 * ((k - 1e10) / 1e7) ** 2 - 5000,
        {"log": True},
        lambda k: special.ndtr((k + 0.5 - 1e10) / 1e7),
    ),
    "a gap": (
        lambda k: 0.5**k / 2 + (abs(k - 5e6) <= 2000) / 4001,
        {},
        lambda k: (1 - 0.5 ** (k + 1.0) + np.clip((k - 5e6 + 2001) / 4001, 0, 1)) / 2,
    ),
    "a spike in points": (
        lambda k: 1.0 * (k == 0) + (k == 10**12 + 7),
        {"points": [10**12 + 7]},
        lambda k: 0.5 + 0.5 * (k > 0),
    ),
}


@pytest.mark.filterwarnings("ignore:.*int64 cannot hold")
@pytest.mark.parametrize("name", LAWS)
def test_the_cdf_is_within_the_reported_error(name):
    f, options, cdf = LAWS[name]
    d = pickle.loads(pickle.dumps(nrng.from_pmf(f, **options)))
    k = seeded(name).sample(d, 2000)
    assert k.dtype == np.int64 and d.u_error < 2e-10
    assert abs(d.cdf(k) - cdf(k)).max() <= d.u_error + 1e-12


def test_a_heavy_tail_on_odd_numbers_alone():
    x = seeded("odd").sample(nrng.from_pmf(lambda k: k % 2 / k**1.5, (1, 1e15)), 10**6)
    edges = np.array([1, 3, 101, 10**5 + 1, 10**6 + 1, 10**8 + 1])
    above = special.zeta(1.5, edges / 2) / special.zeta(1.5, 0.5)
    assert (x % 2 == 1).all()
    assert frequencies_fit(np.searchsorted(edges, x, "right") - 1, -np.diff(above, append=0))


def test_a_far_tail_is_truncated_afresh():
    d = nrng.from_pmf(stats.poisson(3).logpmf, log=True).truncate(500)
    assert d.pmf(501) / d.pmf(500) == pytest.approx(3 / 501, 1e-9)


@pytest.mark.parametrize(
    ("f", "support", "message"),
    [
        (lambda k: 1 / k, (1, INF), "not integrable"),
        (lambda k: 1 / k**2, (0, INF), "at k = 0"),
        (lambda k: 200.0**k / math.factorial(k), (0, INF), "log=True"),
        (lambda k: 5 - k, (0, 9), "at k = 6; it must be >= 0"),
        (lambda k: 0 * k, (0, INF), "zero everywhere"),
        (lambda k: k, (0.2, 0.7), "support must have an integer"),
    ],
)
def test_what_is_no_distribution_is_refused(f, support, message):
    with pytest.raises(ValueError, match=message):
        nrng.from_pmf(f, support)
