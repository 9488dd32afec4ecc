"""Simulations as people already have them run unchanged, and give their known answers."""

import warnings

import numpy as np
import pytest

import nrng
from bench.textbook import PROBLEMS

from ..support.harness import same_bits
from ..support.sweep import divided

AS_PYTHON = {"t_test_size"}
ON_THE_MOCK = ["geometric_asian", "event_queue", "least_squares"]


@pytest.mark.parametrize("name", divided(PROBLEMS, list(PROBLEMS)[::2]))
def test_a_textbook_problem_gives_its_answer(name):
    problem, is_compiled = PROBLEMS[name], name not in AS_PYTHON
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        r = nrng.simulate(problem.trial, 200_000 if is_compiled else 2000, problem.args, seed=1)
    assert r.route == ("vector" if is_compiled else "python"), r.reason
    assert len(caught) == (not is_compiled)
    assert np.all(abs(r.mean - problem.answer) <= 4.5 * r.stderr + problem.bias + 1e-12), r


@pytest.mark.parametrize("name", divided([x for x in PROBLEMS if x not in AS_PYTHON], ON_THE_MOCK))
def test_a_gpu_gives_the_same_bits(name, cupy):
    trial, args = PROBLEMS[name].trial, PROBLEMS[name].args
    on_card, on_host = (nrng.simulate(trial, 70, args, seed=1, device=x) for x in ("cuda", "cpu"))
    assert on_card.route == "cuda" and same_bits(np.r_[on_card.mean], np.r_[on_host.mean])
