"""The outcome of Fisher and Yates' swaps, computed in parallel by one sort.

Step i takes what lies at its target: the target's own number, unless an earlier step had the same
target and left there what it displaced. What step t displaces is t, unless an earlier step had t
as its target, and so on back. Those chains have logarithmic length, and are halved each round.
"""

from typing import Any

from . import devices


def outcome(targets: Any) -> Any:
    """The same as `routines.shuffle.outcome`, for a CuPy array."""
    cupy, steps = devices.cupy(), len(targets)
    numbers = cupy.arange(steps, dtype="int64")
    if steps == 0:
        return numbers
    order = targets.argsort(kind="stable")
    ranked = targets[order]
    last = cupy.maximum(cupy.searchsorted(ranked, numbers, side="right") - 1, 0)
    displaced = cupy.where(ranked[last] == numbers, order[last], numbers)
    while ((further := displaced[displaced]) != displaced).any():
        displaced = further
    ranked[1:] = cupy.where(ranked[1:] == ranked[:-1], displaced[order[:-1]], ranked[1:])
    numbers[order] = ranked
    return numbers
