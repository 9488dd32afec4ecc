"""A trial with its known answer."""

from collections.abc import Callable
from typing import Any, NamedTuple


class Problem(NamedTuple):
    trial: Callable[..., Any]
    answer: Any  # the mean
    args: tuple[Any, ...]
    bias: float  # by which the mean may differ from it, as where the answer is a limit
    vectorised: Callable[..., Any] | None  # of a generator, a number of trials and the args


PROBLEMS: dict[str, Problem] = {}


def problem(answer: Any, *args: Any, bias: float = 0.0, vectorised: Any = None) -> Any:
    def register(trial: Any) -> Any:
        PROBLEMS[trial.__name__] = Problem(trial, answer, args, bias, vectorised)
        return trial

    return register
