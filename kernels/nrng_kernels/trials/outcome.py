"""The form of what a trial returns, and how that is laid out as a row of numbers."""

import dataclasses
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

# The NaN that stands for an outcome of None. No arithmetic makes one with these bits.
LEFT_OUT_BITS = 0x7FF8_0000_4E6F_6E65
LEFT_OUT = np.array(LEFT_OUT_BITS).view(np.float64).item()
MOST_UNKNOWN = 64  # lengths of an outcome's arrays that only a trial can show


class Part(NamedTuple):
    """A number or an array of an outcome."""

    name: Any  # a key, a field or a place; None if it is the whole outcome
    shape: tuple[Any, ...]  # with None for a length that is not known yet


class Outcome(NamedTuple):
    form: (
        str  # "number"; "tuple", for several numbers; or "array". It decides the order of the sums.
    )
    dtype: str  # "float64", "int64", "uint64" or "bool"
    parts: tuple[Part, ...]
    may_be_none: bool = False

    @staticmethod
    def of(
        parts: Sequence[Part], dtype: str, may_be_none: bool, is_list: bool = False
    ) -> "Outcome":
        if is_list or any(part.shape for part in parts):
            return Outcome("array", dtype, tuple(parts), may_be_none)
        return Outcome(
            "number" if parts[0].name is None else "tuple", dtype, tuple(parts), may_be_none
        )

    @property
    def stored(self) -> str:
        """The dtype that a kernel writes, which has 8 bytes."""
        return "int64" if self.dtype == "bool" else self.dtype

    @property
    def unknown(self) -> int:
        return sum(length is None for part in self.parts for length in part.shape)

    def with_lengths(self, lengths: Sequence[int]) -> "Outcome":
        given = iter(lengths)
        parts = (
            Part(name, tuple(next(given) if n is None else n for n in shape))
            for name, shape in self.parts
        )
        return self._replace(parts=tuple(parts))

    @property
    def width(self) -> int:
        """Once all lengths are known."""
        return sum(math.prod(part.shape) for part in self.parts)

    @property
    def shape(self) -> tuple[int, ...]:
        """An array keeps its shape, and anything else is flat."""
        return self.parts[0].shape if self.parts[0].name is None else (self.width,)


def widest(dtypes: Sequence[np.dtype[Any]]) -> str:
    """The dtype of an outcome that has numbers of these."""
    names = {dtype.name for dtype in dtypes}
    if names in ({"bool"}, {"uint64"}):
        return names.pop()
    return "float64" if "uint64" in names or any(x.kind == "f" for x in dtypes) else "int64"


def member_name(outer: Any, key: Any) -> Any:
    return key if outer is None else f"{outer}.{key}"


def _members(x: Any) -> list[tuple[Any, Any]] | None:
    if isinstance(x, tuple):
        return list(zip(getattr(x, "_fields", range(len(x))), x))
    if isinstance(x, Mapping):
        return list(x.items())
    if dataclasses.is_dataclass(x):
        return [(field.name, getattr(x, field.name)) for field in dataclasses.fields(x)]
    if isinstance(x, list) and not all(isinstance(item, int | float | np.generic) for item in x):
        return list(enumerate(x))
    return None


def leaves(x: Any, name: Any = None) -> Iterator[tuple[Any, Any]]:
    """The parts of what a trial has returned in Python: the name of each, and its array."""
    if (members := _members(x)) is not None:
        for key, member in members:
            yield from leaves(member, member_name(name, key))
        return
    array = np.asarray(x)
    if array.dtype == object and all(hasattr(item, "__float__") for item in array.flat):
        array = array.astype(float)  # large integers and fractions
    if array.dtype.kind not in "biuf":
        raise TypeError(
            "trial must return real numbers: one, an array, or a tuple, list, dict or dataclass of those; "
            f"got {type(x).__name__ if array.ndim == 0 else array.dtype}"
        )
    yield name, array
