import pickle

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import nrng

WORDS = st.integers(0, 2**64)


@given(WORDS, WORDS, WORDS, st.integers(2, 2**64) | st.integers(2**64 - 99, 2**64))
@example(1, 6364136223846793005, 1442695040888963407, 2**64)
@example(2**64 - 2, 2**64 - 2, 2**64 - 2, 2**64 - 1)
def test_agrees_with_python_integers(x, a, c, m):
    lcg, skipping = nrng.LCG(x, a, c, m), nrng.LCG(x, a, c, m)
    assert lcg.raw(99).tolist() == [x := (a * x + c) % m for _ in range(99)]
    assert lcg.raw() == skipping.advance(99).raw()


def test_the_minimal_standard_and_a_whole_period():
    lcg = nrng.LCG(1, 16807, 0, 2**31 - 1)
    assert lcg.raw(10_000)[-1] == 1043618065  # Park and Miller's check
    assert pickle.loads(pickle.dumps(lcg)).advance(2**31 - 2).advance(-10_000).state == 1


@pytest.mark.parametrize(
    ("interval", "formula"),
    [("[0,1)", lambda x: x / 16), ("[0,1]", lambda x: x / 15), ("(0,1]", lambda x: (x + 1) / 16),
     ("(0,1)", lambda x: (x + 1) / 17)],
)  # fmt: skip
def test_intervals(interval, formula):
    assert np.array_equal(
        nrng.LCG(7, 5, 3, 16).random(16, interval), formula(nrng.LCG(7, 5, 3, 16).raw(16))
    )
    assert (nrng.LCG(0, 0, 2**64 - 1, 2**64).random(interval=interval) == 1) == interval.endswith(
        "]"
    )


def test_bad_input():
    for make, name in [
        (lambda: nrng.LCG(1, 1, 1, 2**64 + 1), "m"),
        (lambda: nrng.LCG(1, 2, 1, 4).advance(-1), "n"),
    ]:
        with pytest.raises(ValueError, match=f"{name} must"):
            make()
