"""Decides how a trial runs: in lanes, as Numba's scalar code, or as Python. All make the same draws."""

from typing import Any

import numpy as np

from nrng_kernels import cache, sources
from nrng_kernels.trials.arguments import leaves, mapped
from nrng_kernels.trials.fingerprint import plain_function
from nrng_kernels.trials.frontend.translation import Call

from .._arguments.arrays import HOST, location_of
from .compilation import Compiled, as_a_graph, as_scalar_code
from .job import USE_A_TALLY, TrialJob, as_an_array, contiguous, for_scalar_code, is_array
from .referee import PathNotHeld, objection

ROUTES = "vector", "scalar", "python"


def _adopt(job: TrialJob, route: str, code: Compiled, inputs: tuple[Any, ...]) -> None:
    job.route, job.code, job.inputs, job.outcome = route, code, inputs, code.outcome
    job.lengths = [-1] * (code.outcome.unknown if code.outcome else 0)


class _Objection(Exception):
    """Carries the referee's reason past the disk cache."""


def _referee(job: TrialJob, other_call: Call | None) -> None:
    """An approval in lanes is kept on disk, so that later processes start at once."""

    def approve() -> bytes:
        if reason := objection(job, job.call(lambda x: x), other_call):
            raise _Objection(reason)
        return b""

    code = job.code
    try:
        if code.programs and job.fingerprint.lasting:
            model = code.programs.digest + job.fingerprint.digest
            cache.fetch("approved", model, sources.all_files(), approve)
        else:
            approve()
    except _Objection as error:
        code.refusal = error.args[0]
        code.is_overruled = not isinstance(code.refusal, PathNotHeld)
    code.is_refereed = True


def _with_arrays(job: TrialJob) -> Call | None:
    """Lists in `args` serve as arrays where Python would raise. None if there are no such lists."""
    return job.call(as_an_array) if any(as_an_array(x) is not x for x in job.leaves()) else None


def _in_lanes(job: TrialJob, trusts: bool) -> str | None:
    """The reason, if it cannot."""
    code, inputs = as_a_graph(job.call(lambda x: x), job.purpose)
    reason, other_call = code.refusal, None
    if code.programs is None and (other_call := _with_arrays(job)):
        code, inputs = as_a_graph(other_call, job.purpose)
    job.code = code
    if not code.refusal:
        _adopt(job, "vector", code, inputs)
        if not (code.is_refereed or trusts):
            _referee(job, other_call)
    return code.refusal and (reason or code.refusal)


def _scalar_args(job: TrialJob, written: frozenset[int]) -> tuple[Any, ...]:
    """Arrays that the trial writes to must be the caller's own, whatever their layout."""
    args = mapped(for_scalar_code, job.args)
    for place in written:
        for original, x in zip(leaves(job.originals[place]), leaves(args[place])):
            is_own = isinstance(original, np.ndarray) and x.dtype.isnative and x.flags.aligned
            if is_array(x) and not (is_own and x.flags.writeable):
                raise _OnlyACopy(place, is_array(original) and location_of(original) != HOST)
    return tuple(x if place in written else mapped(contiguous, x) for place, x in enumerate(args))


class _OnlyACopy(Exception):
    """Scalar code would write to a copy. The arguments are its place, and whether it is from a GPU."""


def _can_be_left_untouched(job: TrialJob) -> bool:
    """Whether a replay can work on copies of all that the trial may change."""
    callbacks = (
        x for x in job.fingerprint.objects if type(x).__module__.startswith(("ctypes", "_cffi"))
    )
    return not any(
        hasattr(x, "_numba_type_")
        and not hasattr(x, "_packed")
        or isinstance(x, np.random.Generator)
        for x in job.leaves()
    ) and not any(callbacks)


def _as_scalar_code(job: TrialJob, trusts: bool) -> bool:
    if not (job.takes_stream and plain_function(job.trial)) or job.keywords:
        return False
    if job.fingerprint.foreign_randomness and not any(
        isinstance(x, np.random.Generator) for x in job.leaves()
    ):
        return False  # Numba has generators of its own
    try:
        code = as_scalar_code(job.trial, args := _scalar_args(job, frozenset()), job.design)
        if code.written:
            code = as_scalar_code(job.trial, args := _scalar_args(job, code.written), job.design)
    except _OnlyACopy as error:
        if error.args[1]:
            raise ValueError(
                f"trial writes to args[{error.args[0]}], of which it would get only a copy; {USE_A_TALLY}"
            ) from None
        return False
    except (TypeError, ValueError):  # a law of SciPy's has no table
        return False
    if not code.refusal:
        _adopt(job, "scalar", code, args)
        if not (code.is_refereed or trusts) and _can_be_left_untouched(job):
            _referee(job, _with_arrays(job))
    if code.refusal and code.loop:
        job.reason = f"{job.reason}, and {code.refusal}"
    return not code.refusal


def route(
    job: TrialJob,
    first: str = "vector",
    reason: str | None = None,
    trusts: bool = False,
    last: str = "python",
) -> TrialJob:
    """Take the first route that works, from `first` on. If it `trusts`, the referee is not asked."""
    job.code = Compiled()
    job.reason = _in_lanes(job, trusts) if first == "vector" else reason
    if job.reason is None:
        return job
    may_be_scalar = last != "vector" and first != "python" and not job.code.is_overruled
    if may_be_scalar and _as_scalar_code(job, trusts):
        return job
    if last != "python":
        raise ValueError(f"require={last!r} cannot be met, as {job.reason}")
    _adopt(job, "python", Compiled(), ())
    return job


def demote(job: TrialJob, reason: str, last: str = "python") -> TrialJob:
    """After a trial has taken a path that its graph does not hold."""
    return route(job, "scalar", reason, last=last)
