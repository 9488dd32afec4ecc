"""The names of the axes and the components of a result's means."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np


class Layout(NamedTuple):
    """An array has the axes of the sweep, those of the outcome, and those of a derivative's parameter."""

    over: dict[str, list[Any]]  # the labels of each axis of the sweep
    parts: list[tuple[Any, tuple[int, ...]]]  # of the outcome, with their names and shapes

    @property
    def cells(self) -> tuple[int, ...]:
        return tuple(map(len, self.over.values()))

    @property
    def outcome(self) -> tuple[int, ...]:
        is_whole = self.parts[0][0] is None
        return tuple(self.parts[0][1]) if is_whole else (sum(math.prod(x) for _, x in self.parts),)

    @property
    def has_names(self) -> bool:
        return any(isinstance(name, str) for name, _ in self.parts)

    def _places(self) -> dict[Any, Any]:
        found, start = {}, 0
        for name, shape in self.parts:
            found[name] = start + np.arange(math.prod(shape)).reshape(shape)
            start += math.prod(shape)
        return found

    def index_of(self, key: Any) -> tuple[Any, ...]:
        """A key is a part's name or an index of the outcome. If that is a number, it is one of the cells."""
        places = self._places() if isinstance(key, str | int) else {}
        if isinstance(key, str) and key not in places:
            names = ", ".join(repr(name) for name in places if name is not None)
            raise KeyError(
                f"the outcome has no {key!r}; {f'it has {names}' if names else 'it has no names'}"
            )
        own = (
            (places[key],)
            if places and key in places
            else key
            if isinstance(key, tuple)
            else (key,)
        )
        return (slice(None),) * (len(self.cells) if self.outcome else 0) + own

    def components(self) -> Iterator[Any]:
        """A label for each."""
        for name, shape in self.parts:
            for index in np.ndindex(tuple(shape)):
                if name is None:
                    yield index[0] if len(index) == 1 else str(list(index)) if index else 0
                else:
                    yield f"{name}{list(index)}" if index else name


class Named(np.ndarray[Any, Any]):
    """Means that can also be read by their names."""

    layout: Layout | None = None

    def __getitem__(self, key: Any) -> Any:
        return np.asarray(self)[
            self.layout.index_of(key) if isinstance(key, str) and self.layout else key
        ]
