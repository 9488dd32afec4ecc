"""Compiles trial functions, once each, and words the reason if that fails."""

import functools
import hashlib
import re
from typing import Any

import numba
from numba import cloudpickle
from numba.core.errors import NumbaError, UnsupportedBytecodeError

from nrng_kernels.numba_ext.types import STREAM
from nrng_kernels.trials import trials
from nrng_kernels.trials.functions import frozen_state, jitted

from . import stream as stream  # registers the methods with Numba

CACHED = 32


def explained(error: Exception, place: str) -> TypeError:
    """Numba's report, cut down to the first cause and the user's line."""
    lines = [line.strip() for line in re.sub(r"\x1b\[[0-9;]*m", "", str(error)).splitlines()]
    ours = [
        line.partition("TypingError: ")[2] or line
        for line in lines
        if re.search(r"must (be|return)|nrng stream", line)
    ]
    causes = ours or [line for line in lines if line and not line.startswith("Failed in")]
    where = [
        f"{line} {code}\n"
        for line, code in zip(lines, lines[2:])
        if line.startswith('File "') and not re.search(r"nrng[/\\_]", line)
    ]
    return TypeError(
        f"trial cannot be compiled for {place}: {' '.join(causes[: 1 if ours else 3])}\n"
        f"{''.join(where[:1])}A trial may use its stream, numbers, arrays, math and "
        "functions that do likewise. To run it as plain Python, call trial(nrng.stream(0, 0), *args)."
    )


def _argument_types(args: tuple[Any, ...]) -> Any:
    try:
        return numba.typeof(args)
    except (ValueError, NumbaError):
        kinds = ", ".join(type(x).__name__ for x in args)
        raise TypeError(
            f"args must be numbers, arrays, distributions or tuples, got {kinds}"
        ) from None


class Compiled:
    """A trial function, for one set of argument types."""

    def __init__(self, trial: Any, kinds: Any) -> None:
        self._trial, self._kinds = jitted(trial), kinds
        try:
            context = self._trial.typingctx
            context.refresh()
            call = context.resolve_function_type(numba.typeof(self._trial), (STREAM, *kinds), {})
            self.is_tuple = isinstance(call.return_type, numba.types.BaseTuple)
            self.width = trials.width_of(call.return_type)
        except (NumbaError, UnsupportedBytecodeError) as error:
            raise explained(error, "the CPU") from error
        self.cpu = trials.for_cpu(self._trial, self.width)

    @functools.cached_property
    def cuda(self) -> Any:
        return trials.for_cuda(self._trial, self.width, self._kinds)


_cache: dict[Any, Compiled] = {}


def compiled(trial: Any, args: tuple[Any, ...]) -> Compiled:
    """Cached by content: compiling freezes a function's globals, which may have changed since."""
    kinds = _argument_types(args)
    try:
        plain = getattr(trial, "py_func", None) is None
        label = (
            (trial.__code__, hashlib.sha256(cloudpickle.dumps(frozen_state(trial))).digest())
            if plain
            else trial
        )
    except Exception:  # whatever cannot be pickled is compiled anew
        return Compiled(trial, kinds)
    if (label, kinds) not in _cache:
        if len(_cache) >= CACHED:
            _cache.pop(next(iter(_cache)), None)
        _cache[label, kinds] = Compiled(trial, kinds)
    return _cache[label, kinds]
