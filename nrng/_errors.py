"""Exceptions, and the prefix that says which call raised them."""

from collections.abc import Iterator
from contextlib import contextmanager


class ArgumentError(TypeError, ValueError):
    """For arguments on which NumPy raises one or the other, such as "1" and "a" for a number."""


@contextmanager
def naming(method: str) -> Iterator[None]:
    """Start the message of any argument error with the method's name."""
    try:
        yield
    except (TypeError, ValueError, OverflowError) as error:
        if len(error.args) == 1 and not hasattr(error, "nrng_method"):
            error.args = (f"{method}: {error.args[0]}",)
            vars(error)["nrng_method"] = method
        raise
