"""Over the whole valid range of every parameter: no hang, no NaN, nothing outside the support."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nrng

from ..support.domains import CASES, SPECS
from ..support.evaluate import draw, launches_of
from ..support.routes import general
from ..support.sweep import divided_by_dimension, kernel_marks
from ..table import families_without

INF = math.inf
SUPPORTS = {
    **dict.fromkeys(
        """normal normal_box_muller normal_ziggurat normal_inversion cauchy laplace logistic gumbel
        standard_t loggamma""".split(),
        lambda *_: (-INF, INF),
    ),
    **dict.fromkeys(
        """exponential rayleigh weibull pareto gamma chisquare noncentral_chisquare f noncentral_f
        exponential_inversion lognormal wald poisson negative_binomial""".split(),
        lambda *_: (0, INF),
    ),
    **dict.fromkeys(["beta", "power", "bernoulli"], lambda *_: (0, 1)),
    **dict.fromkeys(["geometric", "logseries", "zipf"], lambda *_: (1, INF)),
    "uniform": lambda low, high: (low, high),
    "pareto_classical": lambda a, minimum: (minimum, INF),
    "triangular": lambda left, mode, right: (left, right),
    "truncated_normal": lambda low, high, loc, scale: (low, high),
    "stable": lambda alpha, beta, loc, scale: (
        loc if alpha < 1 and beta == 1 else -INF,
        loc if alpha < 1 and beta == -1 else INF,
    ),
    "stable_s0": lambda *_: (-INF, INF),
    "vonmises": lambda *_: (-math.pi, math.pi),
    "binomial": lambda n, p: (0, n),
    "hypergeometric": lambda good, bad, n: (max(n - bad, 0), min(good, n)),
}
SUPPORTS |= {
    name: lambda *args, law=row.law: law(*args).support()
    for name, row in families_without(SUPPORTS).items()
}
ORDERED = {"uniform": 2, "triangular": 3, "truncated_normal": 2}


def values(parameter):
    if parameter.dtype == "int64":
        return st.integers(0, 63).flatmap(lambda bits: st.integers(0, 2**bits - 1))
    low, high = parameter.low, parameter.high
    any_size = st.builds(math.ldexp, st.floats(-1, 1), st.integers(-1074, 1023))
    return st.floats(low, high) | any_size.map(
        lambda x: min(max(x if low < 0 else abs(x), low), high)
    )


@pytest.mark.parametrize(
    ("name", "dtype"),
    [
        pytest.param(name, dtype, marks=kernel_marks(name, dtype))
        for name, spec in SPECS.items()
        if name in SUPPORTS
        for dtype in spec.results[:2]
    ],
)
@given(data=st.data())
def test_stays_in_the_support(name, dtype, data):
    spec = SPECS[name]
    args = [data.draw(values(p), label) for label, p in spec.parameters.items()]
    args[: ORDERED.get(name, 0)] = sorted(args[: ORDERED.get(name, 0)])
    low, high = SUPPORTS[name](*args)
    for form in args, [[x] for x in args]:
        try:
            x = draw(spec, *form, size=300, dtype=dtype)
        except (
            ValueError,
            OverflowError,
        ) as error:  # a rule between parameters, or the dtype's range
            assert any(w in str(error) for w in ["float32", *(rule.wording for rule in spec.rules)])
            continue
        if dtype == "float32":  # there may be no float32 between the bounds
            with np.errstate(over="ignore"):
                low, high = np.nextafter(np.float32([low, high]), np.float32([-INF, INF])).tolist()
        assert low <= x.min().item() and x.max().item() <= high


@pytest.mark.parametrize("name", divided_by_dimension(CASES))
@given(data=st.data())
def test_vectors_selections_and_tables_stay_in_their_supports(name, data):
    with launches_of(name):
        CASES[name](data.draw, general(nrng.default_rng(0)), 300)


def test_no_declared_spec_is_skipped():
    assert set(SUPPORTS) | set(CASES) == set(SPECS)
