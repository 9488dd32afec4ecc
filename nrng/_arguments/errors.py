"""Exceptions and warnings, and how they say which call they came from."""

import sys
import warnings
from typing import Any


class ArgumentError(TypeError, ValueError):
    """For arguments on which NumPy raises one or the other, such as "1" and "a" for a number."""


class naming:
    """A context that starts the message of any argument error with the method's name."""

    def __init__(self, method: str) -> None:
        self.method = method

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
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
