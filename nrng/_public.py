"""Gives public functions and classes the place from which users import them.

That is what `help` shows and what a pickle names, so no pickle depends on a private module.
"""

import inspect
from typing import Any, TypeVar

T = TypeVar("T")


def public(thing: T, module: str = "nrng") -> T:
    """A class also claims the public methods that it inherits from our private classes."""
    own: Any = thing
    own.__module__ = module
    for base in getattr(own, "__mro__", ()):
        for name, member in vars(base).items():
            if name[0] != "_" and inspect.isfunction(member) and member.__module__[:5] == "nrng.":
                member.__module__, member.__qualname__ = module, f"{own.__name__}.{name}"
    return thing
