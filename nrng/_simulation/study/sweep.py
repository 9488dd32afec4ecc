"""The cells of a sweep, in *groups* that share one graph and differ only in its inputs."""

import dataclasses
import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence, Sized
from typing import Any, NamedTuple

import numpy as np

from nrng_kernels.trials.arguments import Each, words_of

from ..._trials.job import TrialJob
from ..._trials.tally import Tally

MOST_CELLS = 2**20
LONGEST_LABEL = 40  # characters
_SWEPT_AS_INPUTS = float, int, np.float64, np.float32, np.int64, np.int32
Changes = dict[str, Any]


def _label(x: Any) -> Any:
    """Plain data, as a stored result holds it."""
    if isinstance(x, str | int | float | complex | np.generic | None) and not hasattr(x, "name"):
        return x.item() if isinstance(x, np.generic) else x
    if hasattr(getattr(x, "dist", None), "name"):  # a frozen law of SciPy's
        given = *map(str, x.args), *(f"{name}={value}" for name, value in x.kwds.items())
        return f"{x.dist.name}({', '.join(given)})"
    words = " ".join(str(getattr(x, "__name__", x)).split())
    return words if len(words) <= LONGEST_LABEL else words[: LONGEST_LABEL - 3] + "..."


class Axis(NamedTuple):
    name: str
    values: Any
    labels: list[Any]

    @staticmethod
    def of(name: Any, given: Any) -> "Axis":
        is_iterable = hasattr(given, "__iter__") and getattr(given, "ndim", 1) > 0
        if not is_iterable or isinstance(given, str | bytes | set | frozenset):
            raise TypeError(f"over[{name!r}] must be a list or an array of values, got {given!r}")
        if isinstance(given, Sized) and len(given) > MOST_CELLS:
            raise ValueError(
                f"over must have at most {MOST_CELLS:,} cells, but {name!r} has {len(given):,}"
            )
        if type(given) is np.ndarray and given.ndim == 1 and given.dtype.type in _SWEPT_AS_INPUTS:
            found = Axis(name, given, given.tolist())
        elif isinstance(given, Mapping):
            found = Axis(name, list(given.values()), list(map(_label, given)))
        else:
            values = list(itertools.islice(given, MOST_CELLS + 1))
            are_plain = set(map(type, values)) <= {int, float, str}
            found = Axis(name, values, values if are_plain else list(map(_label, values)))
        if not found.labels:
            raise ValueError(f"over[{name!r}] must have at least one value")
        if isinstance(found.values[0], Tally | Each):
            raise TypeError(f"over[{name!r}] must not hold a Tally or nrng.each(...)")
        return found

    def alike(self) -> list[Any]:
        """The places of the numbers of each type, and that of each other value alone."""
        if isinstance(self.values, np.ndarray) or set(map(type, self.values)) == {float}:
            return [np.arange(len(self.values))]
        found: dict[Any, list[int]] = {}
        for place, x in enumerate(self.values):
            is_an_input = type(x) in _SWEPT_AS_INPUTS and (type(x) is not int or abs(x) < 2**63)
            found.setdefault(type(x) if is_an_input else place, []).append(place)
        return list(map(np.array, found.values()))

    def words(self, places: Any) -> Any:
        """Of numbers of one type."""
        is_float = isinstance(self.values[places[0]], float | np.floating)
        numbers = (
            self.values[places]
            if isinstance(self.values, np.ndarray)
            else [self.values[j] for j in places]
        )
        return np.array(numbers, np.float64 if is_float else np.int64).view(np.uint64)

    def as_floats(self) -> "Axis":
        """For a parameter that derivatives are taken by."""
        if isinstance(self.values, np.ndarray):
            return (
                self if self.values.dtype.kind == "f" else self._replace(values=self.values * 1.0)
            )
        return self._replace(
            values=[x * 1.0 if isinstance(x, int | np.integer) else x for x in self.values]
        )


def axes_of(over: Any) -> list[Axis]:
    if over is not None and not (
        isinstance(over, Mapping) and all(isinstance(x, str) for x in over)
    ):
        raise TypeError(
            f"over must be a dict from parameters' names to their values, got {over!r:.80}"
        )
    axes = [Axis.of(*pair) for pair in (over or {}).items()]
    if (cells := math.prod(len(axis.values) for axis in axes)) > MOST_CELLS:
        raise ValueError(f"over must have at most {MOST_CELLS:,} cells, got {cells:,}")
    return axes


@dataclasses.dataclass
class Group:
    job: TrialJob  # of its first cell
    changes: Changes  # likewise
    cells: Any  # their numbers in the sweep


def changed_inputs(
    job: TrialJob, other: TrialJob, address: Callable[[Any], int] = lambda x: 0
) -> dict[int, int] | None:
    """The words of the other job's inputs that differ, by their places. None if it needs another graph."""
    record = job.code.record
    if job.reason or record is None or (found := record.replayed(other.call(lambda x: x))) is None:
        return None
    pairs = zip(words_of(job.inputs, address), words_of(record.given(found), address))
    return {place: new for place, (old, new) in enumerate(pairs) if new != old}


class Sweep:
    """`job_for` makes the job of a cell, and `routed` decides its route."""

    def __init__(
        self,
        axes: Sequence[Axis],
        job_for: Callable[[Changes], TrialJob],
        routed: Callable[[TrialJob], TrialJob],
    ) -> None:
        self.axes, self._job_for, self._routed = axes, job_for, routed
        self.shape = tuple(len(axis.values) for axis in axes)

    def changes_in(self, cell: int) -> Changes:
        places = np.unravel_index(cell, self.shape) if self.axes else ()
        return {axis.name: axis.values[j] for axis, j in zip(self.axes, places)}

    def where(self, cell: int) -> str:
        places = np.unravel_index(cell, self.shape)
        return ", ".join(f"{axis.name}={axis.labels[j]!r}" for axis, j in zip(self.axes, places))

    def groups(self) -> Iterator[Group]:
        for places in itertools.product(*(axis.alike() for axis in self.axes)):
            yield from self._groups_of(places)

    def _groups_of(self, places: Sequence[Any]) -> Iterator[Group]:
        """An axis is taken apart if the graph holds only for one of its values."""
        changes = {axis.name: axis.values[own[0]] for axis, own in zip(self.axes, places)}
        job, columns = self._routed(self._job_for(changes)), dict[int, Any]()
        grid: Any = (
            np.indices([len(own) for own in places]).reshape(len(places), -1) if places else []
        )
        for number, (axis, own) in enumerate(zip(self.axes, places)):
            if len(own) == 1:
                continue
            words = axis.words(own)
            other = {axis.name: axis.values[own[np.argmax(words != words[0])]]}
            if (inputs := changed_inputs(job, self._job_for(changes | other))) is None or not (
                set(inputs.values()) <= {int(words[np.argmax(words != words[0])])}
            ):
                for single in own[:, None]:
                    yield from self._groups_of([*places[:number], single, *places[number + 1 :]])
                return
            columns |= dict.fromkeys(inputs, words[grid[number]])
        job.columns = columns
        indices = [own[rows] for own, rows in zip(places, grid)]
        yield Group(
            job, changes, np.ravel_multi_index(indices, self.shape) if places else np.zeros(1, int)
        )
