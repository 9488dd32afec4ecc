"""Replays a few trials in plain Python when they are first compiled, and compares.

It is a net under the compilers: whatever it catches in lanes is a bug.
"""

import contextlib
import copy
import io
import sys
import types
import warnings
from typing import Any, NamedTuple

import numpy as np

from nrng_kernels.trials.arguments import Each, mapped
from nrng_kernels.trials.fingerprint import INSTALLED, in_library, plain_function
from nrng_kernels.trials.frontend.translation import Call
from nrng_kernels.trials.functions import Copier
from nrng_kernels.trials.graph import NeedsPython

from .._arguments.arrays import HOST
from .._stream.global_draws import global_draw, stand_in
from .in_python import Interpreter, OtherForm, outcome_of, write_rows
from .job import TrialJob, host_array
from .runner import Runner

KEY = 0x5EFE4EE  # of the replayed trials, so that a route never depends on the seed
# The trials to replay on each route, and the lines of Python that those may take in all.
BUDGETS = {"vector": (8, 20_000), "scalar": (64, 1_000_000)}
RELATIVE, ABSOLUTE = 1e-5, 1e-11  # differences that rounding explains, as far as float32's
CHAOS = (
    1e-3  # of a difference; if one ulp in the draws changes the outcome by so much, it is explained
)


class PathNotHeld(str):
    """An objection that is no fault: a replayed trial has taken a path that its graph leaves to Python."""


class _OverBudget(BaseException):
    pass


class _PlainCopier(Copier):
    """Copies of the user's functions that are not jitted, as Numba's code checks no index."""

    def is_helper(self, x: Any) -> bool:
        is_declared = not getattr(x, "_can_compile", True) or getattr(x, "locals", None)
        return (
            super().is_helper(x)
            or hasattr(x, "py_func")
            and plain_function(x) is not None
            and not is_declared
        )

    def compile(self, copy: types.FunctionType, original: Any) -> Any:
        return copy

    def replaced(self, given: Any, attributes: tuple[str, ...] = ()) -> Any:
        if callable(given) and (draw := global_draw(given)):
            return stand_in(given, draw)
        return super().replaced(given, attributes)


class _Nudged:
    """A stream's native draws, with each float one unit in the last place higher."""

    def __init__(self, quick: Any) -> None:
        self._quick = quick

    def __getattr__(self, key: str) -> Any:
        return lambda *given: _nudged(getattr(self._quick, key)(*given))


def _nudged(x: Any) -> Any:
    if type(x) is float:
        return float(np.nextafter(x, np.inf))
    return (
        np.nextafter(x, np.inf).astype(x.dtype)
        if type(x) is np.ndarray and x.dtype.kind == "f"
        else x
    )


class _Replay(NamedTuple):
    results: list[Any]
    error: Exception | None  # that the next trial raised
    wraps: bool  # whether an integer has outgrown the 64 bits that compiled code has


def _is_too_wide(x: Any) -> bool:
    return (
        type(x) is int
        and not -(2**63) <= x < 2**63
        or type(x) is tuple
        and any(map(_is_too_wide, x))
    )


def _is_the_users(frame: Any, trial: Any) -> bool:
    """Only there may a replay be cut short, as a library could be left in disorder."""
    package = str(frame.f_globals.get("__name__")).partition(".")[0]
    if package == str(getattr(trial, "__module__", None)).partition(".")[0]:
        return not in_library(package)
    return not in_library(package) and not frame.f_code.co_filename.startswith(
        (*INSTALLED, "<frozen", "<string>")
    )


def _replay(job: TrialJob, call: Call, each: tuple[Any, ...], is_nudged: bool = False) -> _Replay:
    count, lines = BUDGETS[job.route]
    results, wraps, before, copier = list[Any](), False, sys.gettrace(), _PlainCopier()

    def trace(frame: Any, event: str, result: Any) -> Any:
        nonlocal lines, wraps
        if event == "call" and not _is_the_users(frame, call.trial):
            return None
        wraps |= event == "return" and _is_too_wide((result, *frame.f_locals.values()))
        if (lines := lines - 1) < 0:
            raise _OverBudget
        return trace

    def own(x: Any) -> Any:
        x = copier.replaced(host_array(x))
        return (
            _nudged(x)
            if is_nudged
            else copy.deepcopy(x)
            if job.code.written and not callable(x)
            else x
        )

    keywords = {name: mapped(own, x) for name, x in call.keywords.items()}
    interpreter = Interpreter(
        job, Call(copier.replaced(call.trial), mapped(own, call.args), keywords)
    )
    if is_nudged:
        interpreter.use(_Nudged)
    try:
        with (
            warnings.catch_warnings(),
            np.errstate(all="ignore"),
            contextlib.redirect_stdout(io.StringIO()),
        ):
            warnings.simplefilter("ignore")
            sys.settrace(trace)
            interpreter.run(KEY, range(count), each, results, [])
    except _OverBudget:
        pass
    except Exception as error:
        return _Replay(results, error, wraps)
    finally:
        sys.settrace(before)
    return _Replay(results, None, wraps)


def _compiled_rows(job: TrialJob, count: int, each: tuple[Any, ...]) -> tuple[Any, Any]:
    """The outcomes and their layout."""
    twin = copy.copy(job)
    twin.lengths = list(job.lengths)
    if job.code.written:
        twin.inputs = copy.deepcopy(job.inputs)
    runner = Runner(twin, HOST, 1, keeps_lanes=True)

    def run() -> Any:
        runner.measure(KEY, 0, tuple(x[:1] for x in each))
        return runner.outcomes(
            KEY, 0, count, twin.layout.width, 1, tuple(x[:count] for x in each)
        ).out

    with contextlib.redirect_stdout(io.StringIO()):
        return runner.watching(run), twin.layout


def _rows(results: list[Any], layout: Any) -> Any:
    write_rows(results, layout, rows := np.empty((len(results), layout.width)))
    return rows


def _first_elements(job: TrialJob) -> tuple[Any, ...] | None:
    """For each `Each`, elements for the replayed trials. None if one has none."""
    arrays = [x.array for x in job.args if isinstance(x, Each)]
    if not all(x.size for x in arrays):
        return None
    corners = (
        host_array(x[(slice(1),) * x.ndim]).astype(x.dtype.newbyteorder("=")) for x in arrays
    )
    return tuple(np.resize(x, BUDGETS[job.route][0]) for x in corners)


def _differing(
    job: TrialJob, call: Call, each: tuple[Any, ...], replay: _Replay, found: Any, layout: Any
) -> int | None:
    """The first trial whose difference nothing explains."""
    expected = _rows(replay.results, layout)
    with np.errstate(all="ignore"):
        differs = ~np.isclose(found[: len(expected)], expected, RELATIVE, ABSOLUTE, equal_nan=True)
        if not differs.any() or replay.wraps:
            return None
        nudged = _rows(_replay(job, call, each, is_nudged=True).results, layout)[: len(expected)]
        gaps = np.where(differs, abs(found[: len(expected)] - expected), np.inf).min()
        if (abs(nudged - expected[: len(nudged)]) >= CHAOS * gaps).any():
            return None
    return int(differs.any(1).argmax())


def objection(job: TrialJob, call: Call, other_call: Call | None = None) -> str | None:
    """Why the job's code must not be used, if there is a reason.

    `other_call` has arrays in the place of lists, for a trial that in Python raises without those.
    """
    if (each := _first_elements(job)) is None:
        return None
    replay = _replay(job, call, each)
    if replay.error and other_call:
        replay = _replay(job, call := other_call, each)
    # Floats give infinities in the place of errors, and Numba's own functions may not run in Python.
    must_raise = isinstance(replay.error, LookupError | NameError)
    if not (count := len(replay.results) + must_raise):
        return None
    try:
        found, layout = _compiled_rows(job, count, each)
    except NeedsPython as error:
        return PathNotHeld(error.args[0])
    except Exception as error:
        if must_raise or isinstance(error, MemoryError) or _has_no_one_form(replay.results):
            return None
        return f"its compiled code raises {error!r}, and Python does not"
    try:
        number = (
            len(replay.results)
            if must_raise
            else _differing(job, call, each, replay, found, layout)
        )
    except OtherForm as other:
        number = other.args[0]
    replayed = f"nrng.stream({KEY}, {number}{f', design={job.design!r}' * (job.design != 'iid')})"
    return (
        None
        if number is None
        else f"its compiled code differs from Python in trial {number}, with {replayed}"
    )


def _has_no_one_form(results: list[Any]) -> bool:
    """Then the simulation raises on every route."""
    forms = {outcome_of(x) for x in results if x is not None}
    return len(forms) != 1 or not forms.pop().width
