"""Exceptions and warnings, and how they say which call they came from."""

import sys
import threading
import warnings
from typing import Any


class ArgumentError(TypeError, ValueError):
    """For arguments on which NumPy raises one or the other, such as "1" and "a" for a number."""


class _InProgress(threading.local):
    """What this thread's public call has met."""

    def __init__(self) -> None:
        self.call: naming | None = None
        # For each device array of another library's that it uses, our card and stream.
        self.streams: list[tuple[Any, Any]] = []


in_progress = _InProgress()


class naming:
    """The context of a public call. It starts the message of any argument error with the method's name.

    It also waits, at the end, for our work on other libraries' device arrays. Neither DLPack nor the CUDA
    array interface would make their owners wait, before they read, overwrite or free them.
    """

    def __init__(self, method: str) -> None:
        self.method = method
        self.labels: dict[str, Any] = {}  # of the axes of its arguments

    def __enter__(self) -> None:
        self._borrowed_before = len(in_progress.streams)
        self._outer, in_progress.call = in_progress.call, self

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        in_progress.call = self._outer
        while len(in_progress.streams) > self._borrowed_before:
            card, stream = in_progress.streams.pop()
            with card:
                stream.synchronize()
        if isinstance(error, (TypeError, ValueError, OverflowError)):
            if len(error.args) == 1 and not hasattr(error, "nrng_method"):
                error.args = (f"{self.method}: {error.args[0]}",)
                vars(error)["nrng_method"] = self.method


def warn(message: str, category: type[Warning]) -> None:
    """Warn at the user's line, however many of our own calls lie between."""
    frame: Any = sys._getframe()
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "nrng":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
