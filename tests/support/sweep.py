"""Divides the cases of an exhaustive test between the suite and the long battery.

Nearly all of the suite's time is spent compiling, as each sampler has a kernel for each dtype, device
and form of its parameters. So the suite runs every test on a part of its cases. The other cases are
marked `long`, and `pytest -m ""` runs them too.

Two tests are never divided: every sampler, in every dtype, must fit its distribution, and must give
its known answers on the CPU. That is for edition 1; those of edition 2 are divided.
"""

import pytest

# These stand for each kind of code: closed forms, bounded integers, rejection, count tables and rows.
IN_EVERY_DTYPE = {"random", "uniform", "normal", "integers", "gamma", "poisson", "dirichlet"}
IN_SECOND_EDITION = {"normal", "integers", "gamma", "poisson", "dirichlet"}  # likewise
# These only combine the draws of other samplers, and have the largest kernels.
COMBINED = {"chisquare", "noncentral_chisquare", "f", "noncentral_f", "negative_binomial"}
# A spec whose name has one of these endings is a sibling's code, unrolled for that many dimensions.
OTHER_DIMENSIONS = "_1", "_2", "_4"
DEFAULT_DTYPES = {"float64", "int64", "complex128"}


def long_unless(is_in_suite):
    """The marks of a case."""
    return [] if is_in_suite else [pytest.mark.long]


def divided(cases, in_suite):
    """The cases of a test with one parameter. Those that are not listed in `in_suite` are long."""
    assert all(case in cases for case in in_suite)
    return [pytest.param(case, marks=long_unless(case in in_suite)) for case in cases]


def divided_by_dimension(names):
    """The cases of a test whose one parameter is the name of a spec."""
    return divided(names, [name for name in names if not name.endswith(OTHER_DIMENSIONS)])


def is_usual(name, dtype="float64"):
    """Whether the suite has the cases of this sampler in this dtype."""
    return name in IN_EVERY_DTYPE or (name not in COMBINED and dtype in DEFAULT_DTYPES)


def kernel_marks(name, dtype="float64", in_suite=None):
    """The marks of a sampler's case. Tests of one kernel go to one worker, which compiles it once.

    `in_suite` takes the place of the rule of `is_usual`.
    """
    group = pytest.mark.xdist_group(f"{name}-{dtype}")
    return [group, *long_unless(is_usual(name, dtype) if in_suite is None else in_suite)]
