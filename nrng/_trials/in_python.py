"""Runs trials as plain Python, with the draws that compiled code would make."""

import contextlib
import functools
import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from nrng_kernels import engine
from nrng_kernels.streams import designs
from nrng_kernels.trials import outcome as outcomes
from nrng_kernels.trials.arguments import Bins, Each, mapped
from nrng_kernels.trials.frontend.translation import Call
from nrng_kernels.trials.outcome import LEFT_OUT, Outcome, Part

from .._arguments.errors import warn
from .._runtime.cursor import LAST_WORD
from .._runtime.stream_draw import restarter
from .._stream.global_draws import redirected
from .._stream.stream import Stream, stream
from .job import UNCONTROLLED, TrialJob, host_array
from .tally import Tally

_NUMBERS = {float, int, bool, np.float64, np.int64, np.bool_}


class _Scoring(Tally):
    """Stands for a tally, and adds up what the running trial scores."""

    def __init__(self, bins: Bins, scores: dict[int, float]) -> None:
        self._shape, self._first, self._scores = bins.shape, bins.first, scores

    def add(self, index: Any, weight: float = 1.0) -> None:
        super().add(index, weight)
        number = 0
        for own, length in zip(index if isinstance(index, tuple) else (index,), self._shape):
            number = number * length + operator.index(own)
        self._scores[self._first + number] = self._scores.get(self._first + number, 0.0) + float(
            weight
        )


def outcome_of(kept: Any) -> Outcome:
    """The form that one result shows. Others may have other types, so the dtype is float64."""
    parts = [Part(name, array.shape) for name, array in parts_of(kept)]
    return Outcome.of(parts or [Part(None, (0,))], "float64", True)


def _kept(result: Any) -> Any:
    """A result in a form that later trials cannot change."""
    if type(result) is np.ndarray:
        return result.copy()
    if type(result) is tuple and _NUMBERS.issuperset(map(type, result)):
        return result
    if type(result) is dict and _NUMBERS.issuperset(map(type, result.values())):
        return dict(result)
    return None if result is None else [(name, x.copy()) for name, x in outcomes.leaves(result)]


class Interpreter:
    """It runs each trial once, as trials may have effects."""

    def __init__(self, job: TrialJob, call: Call) -> None:
        self._job, self._scores, self._has_escaped = job, dict[int, float](), False
        self._trial, self._args = (
            getattr(call.trial, "py_func", call.trial),
            mapped(self._argument, call.args),
        )
        self._keywords = {name: mapped(self._argument, x) for name, x in call.keywords.items()}
        self._own, self._second = stream(0, 0, job.design), stream(0, 0)
        self._number, self._second_number = 0, -1

    def _argument(self, x: Any) -> Any:
        return _Scoring(x, self._scores) if isinstance(x, Bins) else host_array(x)

    def use(self, quick: Callable[[Any], Any]) -> None:
        """Draw through a function of the streams' tables of native draws."""
        for own in self._own, self._second:
            own._quick = quick(own._quick)

    def _global_stream(self) -> Stream:
        if not self._job.takes_stream:
            return self._own
        if self._second_number != self._number:
            restarter()(self._second._state, self._number)
            self._second_number = self._number
        return self._second

    def _escaped(self) -> None:
        if not self._has_escaped:
            self._has_escaped = True
            warn(f"the trial, or another thread, {UNCONTROLLED}", RuntimeWarning)

    def run(
        self,
        key: int,
        numbers: Sequence[int],
        each: tuple[Any, ...],
        results: list[Any],
        scores: list[Any],
    ) -> None:
        """Append what each trial returns and scores. If one raises, the lists have those before it."""
        trial, args, keywords, restart, keep = (
            self._trial,
            self._args,
            self._keywords,
            restarter(),
            results.append,
        )
        state, places = self._own._state, [j for j, x in enumerate(args) if isinstance(x, Each)]
        given = [self._own] * self._job.takes_stream + list(args)
        with redirected(self._global_stream, self._job.fingerprint.holders, self._escaped):
            state[designs.KEY], self._second_number = key, -1
            self._second._state[designs.KEY] = key + engine.SECOND_KEY & LAST_WORD
            self._scores.clear()
            if not (places or self._job.bins):
                if keywords:
                    trial = functools.partial(trial, **keywords)
                fixed = tuple(given)
                for self._number in numbers:
                    restart(state, self._number)
                    result = trial(*fixed)
                    keep(result if type(result) in _NUMBERS else _kept(result))
                return
            for row, self._number in enumerate(numbers):
                restart(state, self._number)
                for place, elements in zip(places, each):
                    given[place + self._job.takes_stream] = elements[row]
                result = trial(*given, **keywords)
                keep(result if type(result) in _NUMBERS else _kept(result))
                scores.append(dict(self._scores))
                self._scores.clear()


class OtherForm(Exception):
    """A trial's outcome has another form than the first. The arguments are its row, and the error."""


def parts_of(kept: Any) -> list[tuple[Any, Any]]:
    return kept if type(kept) is list else list(outcomes.leaves(kept))


def _at_once(results: list[Any], outcome: Outcome) -> Any:
    """The rows of plain results of the usual form; else None."""
    kinds, names = set(map(type, results)), tuple(part.name for part in outcome.parts)
    if kinds == {dict} and all(tuple(x) == names for x in results):
        results = [tuple(x.values()) for x in results]
    elif not (
        kinds == {tuple}
        and names == tuple(range(len(names)))
        or kinds <= {*_NUMBERS, np.ndarray}
        and names == (None,)
    ):
        return None
    with contextlib.suppress(ValueError, OverflowError):
        rows = np.array(results)
        return rows if rows.dtype.kind in "biuf" and rows.shape[1:] == outcome.shape else None
    return None


def write_rows(results: list[Any], outcome: Outcome, out: Any) -> set[str]:
    """The result has the kinds of their dtypes."""
    if (rows := _at_once(results, outcome)) is not None:
        out[:] = rows.reshape(out.shape)
        return {rows.dtype.kind}
    kinds = set()
    for row, result in enumerate(results):
        if result is None:
            out[row] = LEFT_OUT
            kinds.add("f")
            continue
        try:
            parts = parts_of(result)
            if type(result) is dict and len(parts) == len(
                outcome.parts
            ):  # its keys may have another order
                parts = [(name, dict(parts).get(name, np.empty(0))) for name, _ in outcome.parts]
            _require_form(parts, outcome)
        except (TypeError, ValueError) as error:
            raise OtherForm(row, error) from None
        out[row] = np.concatenate(
            [array.ravel() for _, array in parts], dtype=out.dtype, casting="unsafe"
        )
        kinds.update(array.dtype.kind for _, array in parts)
    return kinds


def _require_form(parts: list[tuple[Any, Any]], outcome: Outcome) -> None:
    if (width := sum(array.size for _, array in parts)) != outcome.width:
        raise ValueError(
            f"the outcome must have {outcome.width} numbers, like the first, but has {width}"
        )
    form = [Part(name, array.shape) for name, array in parts]
    if tuple(form) != outcome.parts and any(
        isinstance(part.name, str) or len(part.shape) > 1 for part in (*form, *outcome.parts)
    ):
        raise ValueError("the outcome must have the names and the shapes of the first")
