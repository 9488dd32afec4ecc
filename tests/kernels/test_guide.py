"""Edition 2's counts: the sums against exact probabilities, and the guide against the sums."""

import dataclasses
import itertools
import math

import mpmath as mp
import numpy as np
import pytest

import nrng
from nrng_kernels.declared import METHODS
from nrng_kernels.declared.editions import TWINS
from nrng_kernels.specs.guided import guided
from nrng_kernels.tables import guide

from ..support.evaluate import draw, scripted
from ..support.routes import general, no_general_route

UNTILED = scripted(dataclasses.replace(guided, tiled=False))


def _choose(n, k):
    return (
        mp.exp(mp.loggamma(n + 1) - mp.loggamma(k + 1) - mp.loggamma(n - k + 1))
        if 0 <= k <= n
        else 0
    )


PMF = {
    "poisson": lambda k, lam: mp.exp(-lam) * lam**k / mp.factorial(k),
    "binomial": lambda k, n, p: k <= n and _choose(n, k) * p**k * (1 - p) ** (n - k),
    "negative_binomial": lambda k, n, p: mp.rf(n, k) / mp.factorial(k) * p**n * (1 - p) ** k,
    "hypergeometric": lambda k, good, bad, n: (
        _choose(good, k) * _choose(bad, n - k) / _choose(good + bad, n)
    ),
    "geometric": lambda k, p: k and p * (1 - p) ** (k - 1),
    "logseries": lambda k, p: k and (-(p**k) / k / mp.log1p(-p) if p else k == 1),
}
CASES = {
    "poisson": [(0.0,), (5e-324,), (1e-9,), (0.5,), (4.0,), (15.5,), (777.7,), (44_000.0,)],
    "binomial": [
        (0, 0.3), (1, 0.5), (7, 0.0), (7, 1.0), (10, 1 - 2**-53), (20, 0.3), (10**5, 0.7), (2**62, 1e-17),
        (10**12, 1 - 1e-11),
    ],
    "negative_binomial": [
        (5.0, 0.4), (1e-300, 0.5), (0.02, 0.03), (0.5, 0.1), (3.0, 1.0),
        (1e15, 1 - 1e-13), (900.0, 0.3),
    ],
    "hypergeometric": [
        (0, 0, 0), (1, 0, 1), (5, 3, 6), (30, 70, 20), (70, 30, 95), (10**12, 9, 10**12 - 10**11),
        (2**61, 2**62, 500), (10**5, 10**5, 10**5),
    ],
    "geometric": [(1.0,), (0.3,), (0.022,)],
    "logseries": [(0.0,), (1e-20,), (0.6,), (0.97,)],
}  # fmt: skip
each_case = pytest.mark.parametrize(
    ("name", "arguments"), [(name, x) for name, cases in CASES.items() for x in cases], ids=str
)


def table_of(name, arguments):
    """The table, its sums, and the value of each."""
    table, count, centre = TWINS[METHODS[name].spec].specialise(*arguments)[1]
    visited = np.arange(count)
    values = centre + np.where(visited % 2, (visited + 1) // 2, -(visited // 2))
    return (table, count, centre), table.host[guide.SUMS :], values


@each_case
def test_the_sums_give_each_value_its_probability(name, arguments):
    _, sums, values = table_of(name, arguments)
    assert 0 < 2**63 - int(sums[-1]) < 2**32, "hardly any uniform is rejected"
    with mp.workdps(60):
        exact = [
            PMF[name](mp.mpf(int(k)), *map(mp.mpf, arguments)) if k >= 0 else 0 for k in values
        ]
        assert abs(1 - mp.fsum(exact)) < 2**-60, "no tail is cut"
    expected = np.array(exact, float) * float(sums[-1])
    np.testing.assert_allclose(np.diff(sums, prepend=0), expected, rtol=1e-12, atol=1.01)


@each_case
def test_the_guide_gives_what_the_sums_do_at_every_edge(name, arguments):
    given, sums, values = table_of(name, arguments)
    cells = np.arange(guide.CELLS) << guide.CELL_SHIFT
    edges = np.concatenate([sums, cells, sums >> 43 << 43, (sums >> 43) + 1 << 43])
    u = np.concatenate([edges - 1, edges])
    u = u[(u >= 0) & (u < sums[-1])]
    drawn = draw(UNTILED, *given, u.astype("u8") << 1, 0, 0)
    assert (drawn == values[np.searchsorted(sums, u, "right")]).all()


def test_a_uniform_beyond_the_last_sum_is_tried_again():
    given, *_ = table_of("poisson", (4.0,))
    drawn = draw(UNTILED, *given, np.full(10**5, 2**64 - 1, "u8"), 0, 0)
    assert abs(drawn.mean() - 4) < 5 * math.sqrt(4 / 10**5)


@each_case
def test_a_table_is_only_a_cache(name, arguments):
    """Small calls search at first, and get a table when they have drawn enough."""
    rng, sizes = nrng.default_rng(1, edition=2), [1, 1, 2, 7, 30, 400, 1, 3000, 1, 9]
    with no_general_route():
        parts = [getattr(rng, name)(*arguments, size=size) for size in sizes]
    whole = getattr(general(nrng.default_rng(1, edition=2)), name)(*arguments, size=sum(sizes))
    assert list(itertools.chain(*parts)) == whole.tolist()
