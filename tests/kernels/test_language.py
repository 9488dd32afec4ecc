"""Spec code must mean what it means in plain Python, in every lane and on both devices."""

import numpy as np
import pytest

from nrng_kernels.language import f32, scalar

from ..support.evaluate import evaluate


def early_returns(x, y):
    if x < 2:
        if y < 5 and not x < 1:
            return x * y
        y = y + 1
    elif x > 8 or y > 9:
        return -1.0
    return y - x if y > 3 else 7.0


def nested_loops(x, y):
    total, i = 0.0, 0.0
    while i < x:
        j = i
        while j < y:
            if j > 4:
                total, j = total + j, j + 2
            else:
                j += 1
        i += 1
    for k in range(3):
        total = total * 2 + k
    return total


def loop_under_a_branch(x, y):
    pair = (x, y)
    if x > 1:  # for the other lanes this loop would never end
        while pair[0] < 100:
            pair = (pair[0] * x, pair[1] + 1)
    return pair[1]


@pytest.mark.parametrize("function", [early_returns, nested_loops, loop_under_a_branch])
def test_control_flow_matches_python(function, cupy):
    x, y = np.random.default_rng(0).integers(0, 21, (2, 500)) / 2
    expected = [function(a, b) for a, b in zip(x, y)]
    assert evaluate(scalar(function), x, y).tolist() == expected
    assert evaluate(scalar(function), cupy.asarray(x), cupy.asarray(y)).tolist() == expected


def test_mixed_kinds_and_undeclared_branches_are_refused():
    with pytest.raises(TypeError, match="cannot mix float64 and float32"):
        evaluate(lambda x: x + f32(x), np.ones(1))
    with pytest.raises(TypeError, match="@scalar"):
        evaluate(lambda x: x if x > 0 else -x, np.ones(1))
