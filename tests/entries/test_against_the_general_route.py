"""A compiled entry gives what the general route gives: values, types, errors, warnings and state."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import nrng
from nrng._runtime.compiled import ROUTES
from nrng_kernels.declared import METHODS

from ..support.routes import general, outcome
from ..support.sweep import kernel_marks
from .strategies import calls

SERVED = {name for name, x in METHODS.items() if any(x in route.entry.methods for route in ROUTES)}
# One piece of code makes the entries of the elementwise samplers, from their declarations. These stand
# for them in the suite. It also has `integers` and every other method, as each has code of its own.
ELEMENTWISE = {"random", "uniform", "normal", "standard_normal", "pareto", "gamma", "binomial"}


def marks(name, edition):
    if edition == 2:
        return kernel_marks(name, in_suite=name in ("choice", "multinomial", "poisson"))
    is_in_suite = name in ELEMENTWISE or name == "integers" or not METHODS[name].elementwise
    return kernel_marks(name, in_suite=is_in_suite)


def test_only_graphs_and_three_methods_that_numpy_lacks_have_no_entry():
    graphs = {name for name in METHODS if name.endswith("_graph")}
    assert set(METHODS) - SERVED - graphs == {
        "categorical",
        "complex_normal",
        "truncated_multivariate_normal",
    }


@pytest.mark.parametrize(
    ("name", "edition"),
    [pytest.param(name, n, marks=marks(name, n)) for name in sorted(SERVED) for n in (1, 2)],
)
@given(data=st.data(), position=st.integers(-70, 70), tables=st.booleans())
def test_both_routes_agree(name, edition, data, position, tables):
    args, keywords = data.draw(calls(name))
    quick, slow = (nrng.default_rng(1, tables=tables, edition=edition) for _ in range(2))
    for rng in quick, slow:  # near the place where positions wrap around
        rng.advance(position - rng.state["position"])
    assert outcome(quick, name, args, keywords) == outcome(general(slow), name, args, keywords)
