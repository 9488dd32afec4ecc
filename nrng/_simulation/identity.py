"""What tells one simulation from another, so that `resume` never merges two models."""

import hashlib
import sys
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from nrng_kernels.trials.arguments import Bins, leaves, mapped
from nrng_kernels.trials.fingerprint import Fingerprint, is_compiled_in, is_distribution

from .._arguments.errors import warn
from .._trials.compilation import contents_digest
from .._trials.job import TrialJob, for_scalar_code, host_array, is_array
from .study.study import Study

COMPARED_BY_FORMAT_1 = 2**14  # elements of each array, evenly spread
Identity = dict[str, str | None]


def _hashed(words: Any) -> str:
    return hashlib.sha256(repr(words).encode()).hexdigest()


def _described(x: Any) -> Any:
    """All of an argument's value, as plain data."""
    if is_distribution(x):
        own = Fingerprint(None, () if x._packed_spec else [x])
        x = x._packed.host if x._packed_spec else own.values() + contents_digest(own.contents())
    if is_compiled_in(x):  # the trial's fingerprint has the rest
        return repr(x) if isinstance(x, str | bytes) else "constant"
    if is_array(x):
        return contents_digest([host_array(x)])
    if isinstance(
        x, np.generic
    ):  # which counts as Python's number, if that has the same arithmetic
        return x.item() if x.dtype in (float, int, bool, complex) else (x.dtype, x.tobytes())
    if isinstance(x, Mapping):
        return [(_described(key), _described(value)) for key, value in x.items()]
    if isinstance(x, Sequence):
        return getattr(x, "_fields", ()), list(map(_described, x))
    if isinstance(x, set):
        return sorted(map(repr, x))
    return x if isinstance(x, Bins | int | float | complex) else type(x).__name__


def identity(job: TrialJob) -> Identity:
    """Digests of the args, of the other values that the trial reads, and of its code."""
    fingerprint = job.fingerprint
    return {
        "args": _hashed(_described((*job.args, job.keywords) if job.keywords else job.args)),
        "values": fingerprint.values() + contents_digest(fingerprint.contents()),
        "trial": fingerprint.meaning,
        "python": "{}.{}".format(*sys.version_info),
    }


def identity_of(study: Study) -> Identity:
    """That of its first cell, with what it sweeps and what it takes derivatives by."""
    found = identity(study.job)
    if not study.cells:
        return found
    axes = [(x.name, x.values if is_array(x.values) else tuple(x.values)) for x in study.sweep.axes]
    others = Fingerprint(None, [x for _, x in axes if not is_array(x)])
    swept = (
        others.values(),
        contents_digest(others.contents() + [x for _, x in axes if is_array(x)]),
    )
    names = [name for name, _ in axes], study.directions.shapes
    return found | {
        "study": _hashed((names, swept)),
        "trial": _hashed((found["trial"], others.meaning)),
    }


def _as_in_format_1(job: TrialJob) -> Identity:
    """The digests that release 0.2.0 stored. They miss enums, and most elements of a large array."""

    def word(x: Any) -> Any:
        x = x._packed.host if is_distribution(x) else x
        if is_array(x):
            thinned = x.reshape(-1)[:: max(x.size // COMPARED_BY_FORMAT_1, 1)]
            return x.shape, contents_digest([host_array(thinned)])
        if isinstance(x, Bins | int | float | complex | str | np.number | np.bool_):
            return x.words if isinstance(x, Bins) else x.item() if isinstance(x, np.generic) else x
        return None

    args = mapped(for_scalar_code, job.args)
    functions = [Fingerprint(x) for x in (job.trial, *args) if callable(x)]
    trial = [x.meaning for x in functions], list(map(word, functions[0].contents()))
    return {
        "args": _hashed(list(map(word, leaves(args)))),
        "trial": _hashed(trial) if all(x.lasting for x in functions) else None,
    }


def check_resumable(then: Identity, now: Identity, job: TrialJob) -> None:
    if job.is_serial:
        raise ValueError(
            "resume needs a trial that changes none of its args, as some trials run again"
        )
    if "values" not in then:
        now = now | _as_in_format_1(job)
    if then.get("study") != now.get("study"):
        raise ValueError("over and wrt must be as they were for resume")
    if then["args"] != now["args"]:
        raise ValueError("resume is a result for other args")
    comparable = then["python"] == now["python"] and then["trial"] and now["trial"]
    if then.get("values", now["values"]) != now["values"] or (
        comparable and then["trial"] != now["trial"]
    ):
        raise ValueError(
            "resume is a result for another trial, or for other values of its args or globals"
        )
    if then["python"] != now["python"]:
        warn(
            f"simulate: resume is from Python {then['python']}, so a change to the trial's code would "
            "go unnoticed",
            RuntimeWarning,
        )
