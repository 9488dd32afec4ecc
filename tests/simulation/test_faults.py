"""Trials that go wrong, or would: each says so."""

import contextlib
import math
import os
import re
import signal
import threading
import types
from unittest import mock

import numba
import numpy as np
import pytest

import nrng
from nrng._simulation import simulate
from nrng._trials.runner import Runner

from ..support import processes
from ..support.harness import same_bits
from ..support.sweep import divided, long_unless
from ..support.trials import defined, zero_in_scalar_code


class Refusal(Exception):
    pass


def as_scalar_code(trial):
    def wrapped(s, table):
        return trial(s, table) + zero_in_scalar_code()

    return wrapped


def raising(s, table):
    while s.random() < 0.9:
        if s.random() < 1e-3:
            raise Refusal("too rare")
    return 1


# pytest would rewrite an assertion in this file.
asserting = defined("def trial(s, table):\n assert s.random() > 1e-3\n return 1")


@numba.njit
def jitted_lookup(table, k):
    return table[k] / (k + 1)


FAULTS = {
    "past the end": (lambda s, table: table[s.poisson(0.5)], IndexError),
    "before the start": (lambda s, table: table[-s.poisson(0.7)], IndexError),
    "of a tuple": (lambda s, table: (1, 2, 3, 4)[s.poisson(0.5)], IndexError),
    "of a local array": (lambda s, table: np.ones((2, 4))[0, s.poisson(0.5)], IndexError),
    "in a jitted helper": (lambda s, table: jitted_lookup(table, s.poisson(0.5)), IndexError),
    "floor division": (lambda s, table: 12 // s.poisson(6.0), ZeroDivisionError),
    "remainder": (lambda s, table: 12 % s.poisson(6.0), ZeroDivisionError),
    "NaN to int": (lambda s, table: int(np.sqrt(s.normal(3.0, 1.0))), ValueError),
    "a parameter": (lambda s, table: s.gamma(s.normal(3.0, 1.0)), ValueError),
    "raise": (raising, Refusal),
    "assert": (asserting, AssertionError),
}


def first_to_raise(trial, error, key, args):
    for number in range(10**5):
        try:
            with np.errstate(all="ignore"):
                trial(nrng.stream(key, number), *args)
        except error:
            return number


# The suite makes every fault in lanes, and these also on a GPU and in scalar code.
ON_EVERY_ROUTE = "past the end", "floor division", "raise"


@pytest.mark.parametrize(
    ("name", "route"),
    [
        pytest.param(name, route, marks=long_unless(route == "cpu" or name in ON_EVERY_ROUTE))
        for name in FAULTS
        for route in ("cpu", "cuda", "scalar")
    ],
)
def test_the_first_trial_that_raises_is_named_on_every_route(name, route, request, monkeypatch):
    if route == "cuda":
        request.getfixturevalue("cupy")
    (trial, error), args = FAULTS[name], (np.ones(4),)
    key = int(nrng.default_rng(1).key())
    with monkeypatch.context() as patch:
        patch.setitem(globals(), "jitted_lookup", jitted_lookup.py_func)
        number = first_to_raise(trial, error, key, args)
    message = rf"in trial {number}\b.*trial\(nrng.stream\({key}, {number}\), \*args\)"
    given, device = (as_scalar_code(trial), "cpu") if route == "scalar" else (trial, route)
    with pytest.raises(error, match=message) as caught:
        nrng.simulate(given, 10**5, args, seed=1, device=device, threads=3)
    if route != "scalar":
        assert re.search(r"(test_faults.py|<written>), line \d+", str(caught.value))


UNCHECKED_BY_NUMBA = {
    "x = a.flat[9]": IndexError,
    "x = a.T.flat[-i]": IndexError,
    "b.flat[i] = 1": IndexError,
    "x = a[0][a[0, :2] > 0].sum()": IndexError,
    "b[0, a[0, :2] > 0] = 1": IndexError,
    "x = np.take(a, np.array([0, i]), axis=1)[0, 1]": IndexError,
    "x = np.take_along_axis(a[0], np.array([i]), 0)[0]": IndexError,
    "x = np.bincount(np.array([-i, 1]))[0]": ValueError,
    "b[0] += np.ones(2)": ValueError,
    "np.add(a[0], np.ones(3), b[0, :2])": ValueError,
}


def with_statements(*statements):
    """The first line makes it scalar code."""
    lines = "np.rot90(a)", "b, x = a.copy(), 0.0", *statements, "return x + b[1, 2]"
    return defined("\n ".join(["def trial(s, a, i):", *lines]), np=np), (np.eye(2, 3) + 1, 9)


@pytest.mark.parametrize("statement", divided(UNCHECKED_BY_NUMBA, list(UNCHECKED_BY_NUMBA)[::3]))
def test_every_index_is_checked_as_python_checks_it(statement):
    trial, args = with_statements(statement)
    for run in lambda: trial(None, *args), lambda: nrng.simulate(trial, 3, args):
        with pytest.raises(UNCHECKED_BY_NUMBA[statement]):
            run()


def test_indices_that_are_in_bounds_pass_those_checks():
    trial, args = with_statements(
        "b.flat[-1] = a.flat[i - 15] + a.T.flat[3]",
        "b[..., a[0] > 1] += np.ones((2, 1))",
        "x = b[:, a[0] > 1].sum() + np.take(a, np.array([-3]), axis=1)[0, 0]",
    )
    assert nrng.simulate(trial, 3, args).mean == trial(None, *args)


def family(s, children):
    size = 1
    for _ in range(s.poisson(children)):
        size += family(s, children)
    return size


def depth(s, levels):
    return 0.0 if levels == 0 else 1 + math.sqrt(depth(s, levels - 1) ** 2)


def recurse_without_end():
    for threads in 1, 2:
        with pytest.raises(RecursionError, match="in trial"):
            nrng.simulate(family, 10**4, (1.2,), seed=1, threads=threads)
    r = nrng.simulate(family, 10**4, (0.5,), seed=1)
    assert abs(r.mean - 2) < 5 * r.stderr
    assert nrng.simulate(depth, 3, (10_000,)).mean == 10_000  # further than Python would go


def test_a_recursion_without_end_raises():
    processes.call_in_a_new_process(recurse_without_end)


def test_a_jitted_function_keeps_its_error_model():
    trial = numba.njit(lambda s: 1 / s.poisson(5.0))
    with pytest.raises(ZeroDivisionError, match="in trial"):
        nrng.simulate(trial, 10**4, seed=2)


def test_a_sample_that_raises_leaves_everything_as_it_was():
    rng, out = nrng.default_rng(3), np.zeros(1000, int)
    shapes = np.r_[np.ones(777), 0, np.ones(222)].astype(int)
    with pytest.raises(ZeroDivisionError, match="in trial 777 .* with 0 for nrng.each"):
        rng.sample(lambda s, k: 5 // k, args=(nrng.each(shapes),), out=out)
    assert rng.state == nrng.default_rng(3).state and not out.any()


def counting(s, counts):
    counts[s.integers(len(counts))] += 1
    return 0


def through_a_view(s, pair):
    for row in pair[1].T:
        counting(s, row[:1])
    return pair[0][0]


def test_a_trial_that_writes_runs_on_one_thread_in_the_callers_arrays(cupy):
    counts = np.zeros((5, 2))
    with pytest.warns(RuntimeWarning, match=r"writes to args\[0\].*one thread.*Tally"):
        r = nrng.simulate(counting, 10**6, (counts[:, 1],), threads=4)
    assert counts.sum(0).tolist() == [0, 10**6] and "writes" in r.reason
    with pytest.warns(RuntimeWarning, match="Tally"):
        nrng.simulate(through_a_view, 7, ((np.ones(2), counts),))
    assert counts[0, 0] == 7
    for given in [0, 0], np.zeros(2, ">f8"):  # of which compiled code would get a copy
        with pytest.warns(RuntimeWarning, match="runs as Python"):
            nrng.simulate(counting, 9, (given,))
        assert sum(given) == 9
    for given, options in [
        (cupy.zeros(2), {}),
        (counts[0], {"device": "cuda"}),
    ]:
        with pytest.raises(ValueError, match="writes to.*Tally"):
            nrng.simulate(counting, 9, (given,), seed=(rng := nrng.default_rng(4)), **options)
        assert rng.state == nrng.default_rng(4).state


@pytest.mark.parametrize(
    "statement",
    ["a += 1", "a.sort()", "a[1:].fill(7)", "np.add(a, a, a)", "b = a.reshape(1, -1); b[0] = 0"],
)
def test_other_ways_to_write_are_noticed(statement):
    trial = defined(f"def trial(s, a):\n {statement}\n return 0", np=np)
    with pytest.warns(RuntimeWarning, match="Tally"):
        nrng.simulate(trial, 3, (a := np.array([2.0, 1.0]),))
    assert a.tolist() != [2, 1]


def test_writing_to_a_copy_is_no_write():
    def trial(s, a):
        b, c = a.copy(), a * 2
        b[0] = c[0] = s.random()
        return np.sort(b)[0]

    nrng.simulate(trial, 9, (np.ones(2),))  # which would warn, and so fail


@pytest.mark.parametrize(
    "route", ["", "+ np.rot90(np.zeros((1, 1)))[0, 0]"], ids=["vector", "scalar"]
)
def test_whatever_a_trial_reads_may_change(route):
    pkg = types.ModuleType("pkg")
    pkg.config, pkg.table = types.ModuleType("pkg.config"), np.zeros(3)
    pkg.config.RATE, pkg.helper = (
        1,
        numba.njit(defined("def trial(*, by=0): return by + SHIFT", SHIFT=0)),
    )
    pkg.d = nrng.discrete([1], values=[0])
    trial = defined(
        f"def trial(s): return pkg.config.RATE + pkg.table[1] + pkg.helper() + s.sample(pkg.d) {route}",
        pkg=pkg,
        np=np,
    )
    changes = [
        lambda: None,
        lambda: setattr(pkg.config, "RATE", 2),
        lambda: pkg.table.fill(1),
        lambda: pkg.helper.py_func.__globals__.update(SHIFT=1),
        lambda: pkg.helper.py_func.__kwdefaults__.update(by=1),
        lambda: setattr(pkg, "d", nrng.discrete([1], values=[1])),
    ]
    for count, change in enumerate(changes, 1):
        change()
        assert nrng.simulate(trial, 9).mean == count


def test_a_second_process_takes_the_trial_from_disk_and_notices_changes(tmp_path):
    (tmp_path / "model.py").write_text(
        "import settings\ndef trial(s, k): return settings.RATE // k\n"
    )
    code = f"""import sys; sys.dont_write_bytecode = True; sys.path.insert(0, {str(tmp_path)!r})
import model, nrng
try:
    nrng.simulate(model.trial, 9, (0,))
except ZeroDivisionError as error:
    print(nrng.simulate(model.trial, 9, (1,)).mean, 'numba' in sys.modules, 'line 2' in str(error))"""
    printed = []
    for rate in 101, 101, 102:
        (tmp_path / "settings.py").write_text(f"RATE = {rate + os.getpid() * 1000}")
        mean, *flags = processes.run(code).split()
        printed.append((float(mean) % 1000, *flags))
    assert printed == [(101, "False", "True"), (101, "False", "True"), (102, "False", "True")]


def interrupted(run):
    """Ctrl-C comes a little after the trials have begun, however long their set-up takes."""
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    timer, fill = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]), Runner.fill

    def starting_the_timer(*arguments, **options):
        with contextlib.suppress(RuntimeError):  # that it has been started
            timer.start()
        return fill(*arguments, **options)

    run(0.0)  # compiles it
    with mock.patch.object(Runner, "fill", starting_the_timer):
        with pytest.raises(KeyboardInterrupt) as caught:
            run(1e-5)
    return caught.value


def sometimes_endless(s, chance):
    x = s.random()
    while x < chance:
        x *= 0.5
    return x


def fibonacci(n):
    return 1.0 if n < 2 else fibonacci(n - 1) + math.sqrt(fibonacci(n - 2))


def recursing_for_ages(s, chance):
    return fibonacci(200 if chance else 1)


def stop_endless_trials():
    for trial in sometimes_endless, as_scalar_code(sometimes_endless), recursing_for_ages:
        for run in (
            lambda x: nrng.default_rng(6).sample(trial, 10**6, args=(x,)),  # noqa: B023
            lambda x: nrng.simulate(trial, 10**6, (x,), seed=6, threads=2),  # noqa: B023
        ):
            interrupted(run)


def resume_after_ctrl_c():
    def trial(s, x):
        return math.exp(s.normal()) + x

    stopped = interrupted(lambda x: nrng.simulate(trial, 10**13 if x else 1, (x,), seed=7)).result
    resumed, whole = (
        nrng.simulate(trial, stopped.n + 12_345, (1e-5,), **options)
        for options in ({"resume": stopped}, {"seed": 7})
    )
    assert stopped.n > 0 and same_bits(
        np.r_[resumed.mean, resumed.stderr], np.r_[whole.mean, whole.stderr]
    )


def test_ctrl_c_stops_an_endless_trial():
    processes.call_in_a_new_process(stop_endless_trials)


def test_ctrl_c_leaves_a_result_that_can_be_resumed():
    processes.call_in_a_new_process(resume_after_ctrl_c)


@pytest.mark.parametrize("step", ["Study", "_progress_bar"])
def test_ctrl_c_before_the_first_trial_leaves_the_run_where_it_was(step, monkeypatch):
    def trial(s):
        return s.random()

    earlier = nrng.simulate(trial, 9, seed=8)
    monkeypatch.setattr(simulate, step, mock.Mock(side_effect=KeyboardInterrupt))
    for resume in None, earlier:
        with pytest.raises(KeyboardInterrupt) as caught:
            nrng.simulate(trial, 99, resume=resume)
        assert caught.value.result is resume


@pytest.mark.parametrize(
    ("line", "error", "cause"),
    [
        ("x = math.exp('a')", TypeError, "applies a function of numbers to `str`"),
        ("x = undefined + 1", NameError, "`undefined` is not defined"),
        ("x = s.gauss(0, 1)", AttributeError, "`.gauss`"),
        ("x = s.normal(0, 1, 2, 3)", TypeError, "calls `normal`"),
        ("x = helper(s) * 1.5", TypeError, "`\\*` to `str` and a number"),
    ],
)
def test_a_mistake_raises_what_python_raises_after_a_warning_with_its_line(line, error, cause):
    source = f"def helper(s): return 'a'\ndef trial(s):\n    {line}\n    return x\n"
    with (
        pytest.warns(RuntimeWarning, match=f"{cause}.*line 3"),
        pytest.raises(error, match="in trial 0"),
    ):
        nrng.simulate(defined(source, math=math), 9)
