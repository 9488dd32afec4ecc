"""Each function of NumPy's and SciPy's that runs in lanes gives what it gives in Python."""

import math
import statistics
import warnings

import numpy as np
import pytest
from scipy import special, stats

import nrng

from ..support.corpus import expressions
from ..support.sweep import long_unless
from ..support.trials import defined, why_not_lanes

MODULES = {"np": np, "math": math, "special": special, "stats": stats, "statistics": statistics}
CASES = 8  # of arguments, for each function and dtype
DTYPES = "float64", "int64", "float32", "uint8"
IN_SUITE = 4  # one in so many functions, with float64; the others are long tests
# Compiled code cannot follow NumPy's rounding here, so these must run as Python. NumPy computes the first
# three in float16, and the last magnifies a float32's last bit.
AS_PYTHON = {
    ("return np.exp(a) + np.log1p(np.abs(b))", "uint8"),
    ("return np.sin(a) * np.cos(b) + np.arctan2(a, b)", "uint8"),
    ("return np.tanh(a) + np.hypot(a, b) + np.logaddexp(a, b)", "uint8"),
    ("return special.ndtri(special.expit(a * 30))", "float32"),
}


def _sources():
    for text in expressions.OF_ANY_NUMBERS:
        yield text, f"return {text}", True
    for text in expressions.OF_FINITE_NUMBERS:
        yield text, f"return {text}", False
    for text in expressions.STATEMENTS:
        yield text, f"c = m.copy(); {text}; return c", True


def outcome(function):
    """What it returns, or the class of its error."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        try:
            return function()
        except (ArithmeticError, LookupError, ValueError, TypeError) as error:
            return type(error)


@pytest.mark.parametrize(
    ("body", "has_nans", "dtype"),
    [
        pytest.param(body, has_nans, dtype, id=f"{text}-{dtype}",
                     marks=long_unless(dtype == "float64" and number % IN_SUITE == 0))
        for number, (text, body, has_nans) in enumerate(_sources())
        for dtype in DTYPES
    ],
)  # fmt: skip
def test_a_function_gives_what_numpy_gives(body, has_nans, dtype):
    trial = defined(f"def trial(s, {expressions.NAMES}): {body}", **MODULES)
    tolerance = 1e-4 if dtype == "float32" or "float32" in body else 1e-11
    for seed in range(CASES):
        args = expressions.arguments(seed, dtype, has_nans)
        expected = outcome(lambda: np.asarray(trial(None, *args)))  # noqa: B023
        if not isinstance(expected, type) and not expected.size:
            continue  # which is no outcome
        found = outcome(lambda: nrng.default_rng(0).sample(trial, 3, args=args)[2])  # noqa: B023
        if isinstance(expected, type):
            assert isinstance(found, type), (seed, expected, found)
            continue
        assert not isinstance(found, type), (seed, found)
        assert found.shape == expected.shape, seed
        assert (found.dtype.kind == "f") == (expected.dtype.kind == "f") or body[7] in "s[", seed
        np.testing.assert_allclose(
            found * 1.0, expected * 1.0, tolerance, tolerance, err_msg=str(seed)
        )
        if seed == 0 and dtype in ("float64", "int64"):
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", ".*not finite")
                nrng.simulate(trial, 1, args, require="vector")
        elif (body, dtype) not in AS_PYTHON:
            assert "Python" not in str(why_not_lanes(trial, args)).replace("Python's", "")
