"""Runs trials in plain Python."""

import functools
import operator
import sys
from unittest import mock

import numpy as np

import nrng
from nrng._trials.job import TrialJob
from nrng._trials.routing import route
from nrng._trials.sampling import stream_key


def _sum_in_order(items, start=0):
    return functools.reduce(operator.add, items, start)


# Later versions compensate `sum` for rounding. Lanes do not, so that their bits are the same under all.
AS_IN_PYTHON_3_11 = {"sum": _sum_in_order} if sys.version_info >= (3, 12) else {}


def in_python(trial, count, args=(), seed=0):
    """What `default_rng(seed).sample(trial, count, args=args)` should give."""
    key, position = nrng.default_rng(seed)._reserve(0)
    with mock.patch.dict(getattr(trial, "__globals__", {}), AS_IN_PYTHON_3_11):
        streams = (nrng.stream(stream_key(key), position + i) for i in range(count))
        return np.array([trial(s, *args) for s in streams])


def outcomes_of(result, trial, args=()):
    """Those of a simulation, from plain Python."""
    numbers = range(result.n + result.nonfinite)
    return np.array([trial(nrng.stream(result.key, i, result.design), *args) for i in numbers])


def why_not_lanes(trial, args=()):
    return route(TrialJob(trial, args)).reason


def defined(source, **scope):
    """The function `trial` of some source code."""
    exec(compile(source, "<written>", "exec"), scope)
    return scope["trial"]


SETTING = 1.0


def reads_a_setting(s):
    """A worker imports this, and so has a SETTING of its own."""
    return SETTING


def zero_in_scalar_code():
    """Lanes lack this function of NumPy's, and Numba has it."""
    return np.rot90(np.zeros((1, 1)))[0, 0]
