"""What `wrt` names, as directions among a graph's inputs."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from nrng_kernels.trials.derivatives.activity import Direction
from nrng_kernels.trials.graph import Untranslatable

from ..._arguments.errors import warn
from ..._trials.derivatives import analysed, differentiate
from ..._trials.job import TrialJob, host_array, is_array
from .parameters import Parameters
from .sweep import Changes, Group, changed_inputs

MOST_DIRECTIONS = 64  # each has its own code, so more would take long to compile
USE_A_SWEEP = "take differences with over= instead, which runs every value on the same draws"


def names_of(wrt: Any) -> list[str]:
    names = [] if wrt is None else [wrt] if isinstance(wrt, str) else wrt
    if not isinstance(names, list | tuple) or not all(isinstance(x, str) for x in names):
        raise TypeError(f"wrt must be a parameter's name or a list of names, got {wrt!r:.80}")
    return list(dict.fromkeys(names))


def refusal(reason: Any) -> ValueError:
    return ValueError(f"wrt cannot be served, as {reason}; {USE_A_SWEEP}")


def as_floats(name: str, x: Any) -> Any:
    """A number, an array, or lists and tuples of those."""
    if type(x) in (list, tuple):
        return type(x)(as_floats(name, item) for item in x)
    if isinstance(x, tuple) and hasattr(x, "_fields"):
        return type(x)(*(as_floats(name, item) for item in x))
    is_a_number = isinstance(x, int | float | np.number) and not isinstance(x, bool)
    if not (is_a_number or is_array(x)) or np.asarray(x := host_array(x)).dtype.kind not in "iuf":
        raise TypeError(
            f"wrt names {name!r}, which must be a real number or an array of them, got {x!r:.60}"
        )
    return x * 1.0 if is_a_number else np.array(x * 1.0, order="C")


def _moved(x: Any, index: tuple[int, ...]) -> Any:
    """A copy, with another number at the index."""
    if not index:
        return x * 0 + (2 if x == 1 else 1) if math.isfinite(x) else type(x)(1)
    items = [_moved(item, index[1:]) if place == index[0] else item for place, item in enumerate(x)]
    if isinstance(x, np.ndarray):
        return np.array(items, x.dtype)
    return type(x)(*items) if hasattr(x, "_fields") else type(x)(items)


def _contents(array: Any) -> int:
    """Stands for an address. Only a small array can be the one that has changed."""
    is_small = isinstance(array, np.ndarray) and array.size <= MOST_DIRECTIONS
    return hash(array.tobytes()) if is_small else 0


class Directions:
    def __init__(self, names: Sequence[str], parameters: Parameters) -> None:
        self._names, self._parameters = names, parameters
        self.shapes: dict[str, tuple[int, ...]] = {}

    @property
    def count(self) -> int:
        return sum(map(math.prod, self.shapes.values()))

    def with_floats(self, changes: Changes) -> Changes:
        if not self._names:
            return changes
        values = {
            x: as_floats(x, self._parameters.value_of("wrt", x, changes)) for x in self._names
        }
        shapes = {name: np.shape(x) for name, x in values.items()}
        if shapes != (self.shapes or shapes):
            raise ValueError("wrt must name parameters that have one shape in all cells")
        if (count := sum(map(math.prod, shapes.values()))) > MOST_DIRECTIONS or not count:
            raise ValueError(
                f"wrt must name from 1 to {MOST_DIRECTIONS} numbers in all, got {count:,}"
            )
        self.shapes = shapes
        return changes | values

    def _of(
        self, group: Group, job_for: Callable[[Changes], TrialJob]
    ) -> list[tuple[str, Direction]]:
        job, changes, found = group.job, self.with_floats(group.changes), []
        if job.reason or job.code.programs is None:
            raise refusal(f"the trial does not run in lanes: {job.reason}")
        for name, shape in self.shapes.items():
            for index in np.ndindex(shape):
                other = job_for(changes | {name: _moved(changes[name], index)})
                if (inputs := changed_inputs(job, other, _contents)) is None or len(inputs) > 1:
                    raise refusal(
                        f"{name!r} goes into a function that lanes take only constants for"
                    )
                place = next(iter(inputs), None)
                is_an_address = (
                    place is not None and not job.code.programs.graph.inputs[place].kind.is_float
                )
                found.append(
                    (
                        name,
                        Direction(place, _element(changes[name], index) if is_an_address else None),
                    )
                )
        return found

    def apply(
        self, groups: Sequence[Group], job_for: Callable[[Changes], TrialJob]
    ) -> tuple[int, ...]:
        """Give each group's job its derivatives. The result lists the directions that have scores."""
        directions = [self._of(group, job_for) for group in groups]
        scored, doubts = set[int](), dict[tuple[str, Any], None]()
        for group, named in zip(groups, directions):
            for number, (activity, sites) in enumerate(analysed(group.job, [x for _, x in named])):
                scored |= {number} if activity.has_a_score else set()
                doubts |= dict.fromkeys((named[number][0], site) for site in sites)
        try:
            for group, named in zip(groups, directions):
                differentiate(group.job, tuple(x for _, x in named), tuple(sorted(scored)))
        except Untranslatable as error:
            raise refusal(f"{error}{error.site or ''}") from None
        for name in dict.fromkeys(name for name, _ in doubts):
            lines = "".join(str(site) for own, site in doubts if own == name)
            warn(
                f"simulate: the trial compares or rounds a number that depends on {name!r}{lines}. If the "
                f"outcome jumps there, the derivative misses that; use min, max or abs, or {USE_A_SWEEP}",
                RuntimeWarning,
            )
        return tuple(sorted(scored))


def _element(x: Any, index: tuple[int, ...]) -> int:
    """Its place in the innermost array or list, which is what the graph reads."""
    while not isinstance(x, np.ndarray) and len(index) > 1:
        x, index = x[index[0]], index[1:]
    return int(np.ravel_multi_index(index, np.shape(x))) if index else 0
