"""The ways in which set-up can fail. Callers choose another route by these classes alone."""

import math
from collections.abc import Callable
from typing import Any


class SetupError(ValueError):
    """The function or the data did not give a distribution."""


class InvalidValue(SetupError):
    """The function is NaN, negative, decreasing or out of range where that matters."""


class NotIntegrable(SetupError):
    """The density has infinite mass."""


class Inaccurate(SetupError):
    """The tolerance cannot be met, as the function is too noisy or too rough."""


class NoMass(SetupError):
    """No mass can be resolved. `log_most` bounds the logarithm of what may be there all the same."""

    def __init__(self, message: str, log_most: float = -math.inf) -> None:
        super().__init__(message)
        self.log_most = log_most


class ChangedFunction(ValueError):
    """The user's function no longer gives the values that the distribution was built from."""


def no_mass(low: float, high: float, log_most: float = -math.inf, advice: str = "") -> NoMass:
    message = f"there is no mass between low={low} and high={high} that can be resolved"
    return NoMass(f"{message}; {advice}" if advice else message, log_most)


def first_success(routes: list[Callable[[], Any]]) -> Any:
    """Each route holds itself to the tolerance. If all fail, the first one's reason is given."""
    failures = []
    for route in routes:
        try:
            return route()
        except SetupError as failure:
            failures.append(failure)
    raise failures[0]
