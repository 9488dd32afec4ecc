"""Spec code must mean what it means in plain Python, in every lane and on both devices."""

import numpy as np
import pytest

from nrng_kernels.language import f32, i64, scalar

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


def test_print_shows_the_running_lanes_when_the_kernel_runs(capsys):
    @scalar
    def talkative(x):
        if x > 2:
            print("x =", x, (i64(x) - 9, x > 3), f32(x) / 3, end=";")
        return x

    evaluate(talkative, np.array([1.0, 3.0, 4.5]))  # in scalar code
    evaluate(talkative, np.r_[np.zeros(500), 3.0, 4.5, np.zeros(500)])
    assert capsys.readouterr().out == "x = 3.0 (-6, False) 1.0;x = 4.5 (-5, True) 1.5;" * 2


def with_break(x):
    while x > 1:
        break  # refused
    return x


def with_continue(x):
    for _ in range(3):
        continue  # refused
    return x


def with_return_in_a_loop(x):
    while x > 1:
        return x  # refused
    return x


def with_raise(x):
    if x > 1:
        raise ValueError  # refused
    return x


def with_return_in_try(x):
    try:
        return x  # refused
    finally:
        pass


def with_pairs(x):
    for a, b in [(1, 2)]:  # refused
        x += a + b
    return x


@pytest.mark.parametrize(
    "function, words",
    [
        (with_break, "`break`"),
        (with_continue, "`continue`"),
        (with_return_in_a_loop, "`return` in a loop"),
        (with_raise, "`raise` under a run-time condition"),
        (with_return_in_try, "`return` inside"),
        (with_pairs, "several variables"),
        (lambda x: x, "a lambda"),  # refused
    ],
)
def test_unsupported_syntax_is_refused_with_its_line(function, words):
    with pytest.raises(SyntaxError, match=words) as caught:
        evaluate(scalar(function), np.ones(1))
    assert caught.value.filename == __file__ and caught.value.text.endswith("# refused\n")
