"""`sample(d, method="float32")` against the float64 quantile of the same words."""

import numpy as np
import pytest
from scipy import stats

import nrng
from nrng_kernels.constraints import WORD
from nrng_kernels.language import u32
from nrng_kernels.primitives.source import Source
from nrng_kernels.spec import sampler
from nrng_kernels.specs.single_cubics import quantile_table_single as spec

from ..support.evaluate import draw

EDGES = np.cumsum(np.random.default_rng(1).exponential(size=400))
LAWS = {
    "normal": lambda: nrng.from_scipy(stats.norm(3, 2)),
    "a pole": lambda: nrng.from_scipy(stats.gamma(0.4)),
    "heavy tails": lambda: nrng.from_scipy(stats.cauchy()),
    "many gaps": lambda: nrng.from_histogram(np.arange(399) % 3, EDGES, density=True),
    "an atom": lambda: nrng.mixture(
        [nrng.from_scipy(stats.expon()), nrng.discrete([1], [0.7])], [3, 1]
    ),
}


class OneWord(Source):
    def __init__(self, word):
        self._word = word

    def bits(self, kind):
        return u32(self._word)


@sampler({"word": WORD, **spec.parameters}, results=("float32",), single=True, cost=6)
def of_words(source, word, table):
    return spec.draw(OneWord(word), table)


@pytest.mark.parametrize("name", LAWS)
def test_each_word_gives_its_quantile(name):
    d, tail = LAWS[name](), np.unique((2 ** np.linspace(0, 31, 9999)).astype(np.int64)) - 1
    words = np.r_[tail, 2**32 - 1 - tail, np.random.default_rng(2).integers(2**32, size=10**5)]
    x, u = draw(of_words, words, d._single_cubics), (words + 0.5) / 2**32
    # The manual's bound: 2^-23 in probability, a 2^-12th of the tail, and two steps of a float32.
    slack, rounding = np.minimum(2.0**-23, np.minimum(u, 1 - u) * 2.0**-12), 2 * np.spacing(abs(x))
    assert (d.ppf(u - slack) - rounding <= x).all() and (x <= d.ppf(u + slack) + rounding).all()


def test_what_has_no_such_method_is_refused():
    for d, options in (
        (stats.poisson(3), {}),
        (stats.norm(), {"design": "sobol"}),
        (lambda s: 0, {}),
    ):
        with pytest.raises(ValueError, match="method must be 'float64'"):
            nrng.default_rng(1).sample(d, 9, method="float32", **options)
    with pytest.raises(ValueError, match="beyond float32"), pytest.warns(UserWarning):
        nrng.default_rng(1).sample(stats.norm(0, 1e40), 9, method="float32")
    with pytest.raises(ValueError, match="a must be >= 2"):
        nrng.default_rng(1).beta(1e-50, 1, method="float32")
    lazy = nrng.dask.default_rng(1).beta(2, 3, 9, method="float32", chunks=4)
    assert lazy.dtype == lazy.compute().dtype == np.float32
