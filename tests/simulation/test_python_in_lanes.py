"""A trial means what it means in Python, on every route."""

import dataclasses
import types
import warnings
from collections import namedtuple

import numba
import numpy as np
import pytest

import nrng
from nrng._trials import compilation
from nrng_kernels.cpu import jit
from nrng_kernels.trials import numbers

from ..support.corpus.programs import IN_LANES, MISREAD, Market
from ..support.harness import same_bits
from ..support.sweep import divided, long_unless
from ..support.trials import defined, in_python, outcomes_of, why_not_lanes

COUNT = 101


def agrees(trial, args, **options):
    found = nrng.default_rng(0).sample(trial, COUNT, args=args, **options)
    found = found.get() if options else found
    return same_bits(found * 1.0, in_python(trial, COUNT, args) * 1.0)


@pytest.mark.parametrize("name", IN_LANES)
def test_ordinary_python_runs_in_lanes(name):
    assert why_not_lanes(*IN_LANES[name]) is None
    assert agrees(*IN_LANES[name])


@pytest.mark.parametrize("name", divided(IN_LANES, ["a_heap_of_events"]))
def test_ordinary_python_runs_on_a_gpu(name, cupy):
    assert agrees(*IN_LANES[name], device="cuda")


@pytest.mark.filterwarnings("ignore:.*runs as Python(?!.*compiled code)")
@pytest.mark.parametrize("route", ["vector", "scalar", "python"])
@pytest.mark.parametrize("name", MISREAD)
def test_what_numba_would_misread_has_pythons_meaning(name, route, from_route):
    from_route(route)
    assert agrees(*MISREAD[name])
    if route == "vector" and "series" not in name:
        assert why_not_lanes(*MISREAD[name]) is None


@pytest.mark.filterwarnings("ignore:.*runs as Python(?!.*compiled code)")
@pytest.mark.parametrize("route", ["vector", "scalar", "python"])
def test_a_variable_that_was_never_set_is_an_error(route, from_route):
    def trial(s):
        for _ in range(s.poisson(5.0)):
            last = s.random()
        return last

    from_route(route)
    with pytest.raises(UnboundLocalError, match="in trial"):
        nrng.simulate(trial, 10**4, seed=1)


Pair = namedtuple("Pair", "low high")


@dataclasses.dataclass
class Report:
    total: float
    path: np.ndarray


OUTCOMES = {
    "array": (lambda s: s.random((2, 3)), (2, 3), 1),
    "list": (lambda s: [s.random(), 2], (2,), 0),
    "named": (lambda s: Pair(s.random(), s.random(2)), (3,), "low"),
    "dataclass": (lambda s: Report(s.random(), s.random((2, 2))), (5,), "total"),
    "dict": (lambda s: {"a": s.random(), "b": {"c": s.random() < 0.5}}, (2,), "a"),
}


@pytest.mark.filterwarnings("ignore:.*runs as Python(?!.*compiled code)")
@pytest.mark.parametrize("kind", OUTCOMES)
def test_an_outcome_may_have_any_fixed_form(kind, from_route):
    trial, shape, name = OUTCOMES[kind]
    r = nrng.simulate(trial, 4000, seed=1, require="vector")
    assert r.mean.shape == r.stderr.shape == shape
    assert np.all(abs(r[name].mean - 0.5) < 4 * r[name].stderr)
    assert len(r.to_frame()) == r.mean.size
    from_route("python")
    assert same_bits(nrng.simulate(trial, 4000, seed=1).mean, r.mean)


@pytest.mark.filterwarnings("ignore:.*runs as Python(?!.*compiled code)")
@pytest.mark.parametrize("route", ["vector", "python"])
@pytest.mark.parametrize("design", ["iid", "antithetic", "sobol"])
def test_none_leaves_a_trial_out_of_the_means_but_not_of_the_tallies(design, route, from_route):
    def trial(s, tally):
        tally.add(0)
        return None if (u := s.random()) < 0.75 else (u, 1)

    from_route(route)
    r = nrng.simulate(trial, 4096, (tally := nrng.Tally(1),), seed=1, design=design)
    kept = [x for i in range(4096) if (x := trial(nrng.stream(r.key, i, design), tally))]
    assert (r.route, r.n, r.left_out, r.nonfinite) == (route, len(kept), 4096 - len(kept), 0)
    np.testing.assert_allclose(r.mean, np.mean(kept, 0), 1e-13)
    assert 0 < r.stderr[0] < 0.005 and abs(r.mean[0] - 0.875) < 5 * r.stderr[0]
    assert r.tally(tally).mean[0] == 1


def test_keywords_reach_the_trial():
    def trial(rng, spot, strike=1.0, *, cap):
        return min(spot * rng.random() - strike, cap)

    r = nrng.simulate(trial, 99, (5.0,), kwargs={"strike": 2.0, "cap": 1.5}, require="vector")
    assert r.mean == pytest.approx(outcomes_of(r, lambda s: trial(s, 5.0, 2.0, cap=1.5)).mean())


def test_a_new_number_in_a_closure_a_dict_or_an_object_compiles_nothing(monkeypatch):
    def made(scale):
        return lambda rng, market, given: market.step(rng, scale) * given["x"] + holder.y

    holder = types.SimpleNamespace(y=0.0)
    nrng.simulate(made(1.0), 999, (Market(1.0, [0.1, 0.2]), {"x": 1.0}))
    monkeypatch.setattr(compilation, "translate", None)
    monkeypatch.setattr(jit, "compile_function", None)
    holder.y, args = 7.0, (Market(2.0, [0.3, 0.4], 0.5), {"x": 3.0})
    r = nrng.simulate(made(4.0), 999, args, require="vector")
    assert r.mean == pytest.approx(outcomes_of(r, made(4.0), args).mean())


def test_an_overload_of_numbas_is_a_helper():
    def doubled(x):
        raise NotImplementedError

    @numba.extending.overload(doubled)
    def _(x):
        return (lambda x: 2 * x) if isinstance(x, numba.types.Float) else (lambda x: 2 * x.sum())

    r = nrng.simulate(lambda s: doubled(0.25) + doubled(np.ones(3)), 9, require="vector")
    assert r.mean == 6.5


def test_the_referee_catches_a_wrong_translation(monkeypatch, tmp_path):
    monkeypatch.setenv("NRNG_CACHE_DIR", str(tmp_path))
    monkeypatch.setitem(numbers.OPERATIONS, "fmod", numbers.OPERATIONS["add"])
    trial = defined("def trial(s): return np.fmod(s.random(), 0.123)", np=np)
    with pytest.warns(RuntimeWarning, match="runs as Python.*differs from Python in trial 0"):
        r = nrng.simulate(trial, 99)
    assert r.route == "python" and r.mean == pytest.approx(outcomes_of(r, trial).mean())


def test_the_referee_lets_a_chaotic_trial_pass():
    def trial(s):
        x = s.random()
        for _ in range(200):
            x = np.sin(np.pi * x) * np.exp(-1e-9 * x)
        return x

    nrng.simulate(trial, 99, require="vector")


def test_the_referee_repeats_no_side_effect(capsys):
    calls = np.zeros(1)

    def trial(s, calls):
        calls[0] += 1
        print("ran")
        return 0

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        nrng.simulate(trial, 5, (calls,))
    assert calls[0] == capsys.readouterr().out.count("ran") == 5


@pytest.mark.parametrize(
    "length", [pytest.param(n, marks=long_unless(n < 10**7)) for n in (3 * 10**6, 10**8)]
)
def test_large_local_arrays_run_in_fewer_lanes(length):
    def trial(s, n):
        x = np.zeros(n)
        x[s.integers(n)] = s.random()
        return x.max()

    found = nrng.default_rng(0).sample(trial, 5, args=(length,))
    assert same_bits(found, in_python(trial, 5, (length,)))


def test_local_arrays_beyond_the_limit_are_refused():
    def trial(s, n):
        x = np.zeros((n, n))
        x[0, 0] = s.random()
        return x.max()

    with pytest.raises(MemoryError, match="local arrays may hold"):
        nrng.simulate(trial, 5, (10**6,))
