"""Sets, and dicts whose keys differ between trials."""

import collections
import functools
from typing import Any

import numpy as np

from ...language import boolean, f64, i64
from ..frontend import merging, scalars
from ..frontend.builder import emit
from ..frontend.values import (
    is_known,
    is_number,
)
from ..graph import Untranslatable
from .builtins import NOTHING, in_any_order
from .registry import decline, implements, intrinsic, whole

FIRST_TABLE = 64  # places in the hash table of a set; a power of two
_MIXER = 0x2545F4914F6CDD1D


@whole
def _hash_of(x: Any) -> Any:
    """Equal for equal values, and not yet mixed."""
    if isinstance(x, tuple):
        return functools.reduce(lambda a, b: _mixed(a) + b, map(_hash_of, x), 0)
    if not is_number(x):
        if not all(
            is_known(own) and not is_number(own) and not isinstance(own, tuple)
            for own in merging.as_union(x).options
        ):
            raise Untranslatable("a set holds something else than numbers, strings and tuples")
        return merging.as_union(x).tag
    if scalars.is_integer(x):
        return scalars.as_index(x)
    is_small = emit("lt", boolean, (f64, f64), emit("fabs", f64, (f64,), x), 2.0**62)
    return emit("int", i64, (f64,), emit("select", f64, (boolean, f64, f64), is_small, x, 0.0))


@intrinsic
def _mixed(number: Any) -> Any:
    return emit("rshift", i64, (i64, i64), emit("mul", i64, (i64, i64), number, _MIXER), 24)


@implements(set, frozenset)
class Set:
    """A list of members, and a hash table with 1 more than each one's place in that."""

    STANDS_FOR = set

    def __init__(self, iterable: Any = ()) -> None:
        self.members: list[Any] = []
        self.table = np.zeros(FIRST_TABLE, np.int64)
        self.update(iterable)

    def _place_of(self, x: Any) -> Any:
        place = _mixed(_hash_of(x)) & len(self.table) - 1
        while (number := self.table[place]) != 0 and self.members[number - 1] != x:
            place = place + 1 & len(self.table) - 1
        return place

    def _rebuild(self, size: int) -> None:
        self.table = np.zeros(size, np.int64)
        for number in range(len(self.members)):
            self.table[self._place_of(self.members[number])] = number + 1

    def __len__(self) -> int:
        return len(self.members)

    def __contains__(self, x: Any) -> Any:
        return self.table[self._place_of(x)] != 0

    def __iter__(self) -> Any:
        decline("it depends on the order of a set")

    def add(self, x: Any) -> None:
        if self.table[place := self._place_of(x)] == 0:
            self.members.append(x)
            self.table[place] = len(self.members)
            if 2 * len(self.members) > len(self.table):
                self._rebuild(4 * len(self.table))

    def update(self, iterable: Any) -> None:
        for x in in_any_order(iterable):
            self.add(x)

    def discard(self, x: Any) -> None:
        if (number := self.table[self._place_of(x)]) != 0:
            self.members[number - 1] = self.members[-1]
            self.members.pop()
            self._rebuild(len(self.table))

    def remove(self, x: Any) -> None:
        if x not in self:
            raise KeyError(x)
        self.discard(x)

    def copy(self) -> "Set":
        return Set(self)

    def union(self, other: Any) -> "Set":
        (result := Set(self)).update(other)
        return result

    def intersection(self, other: Any) -> "Set":
        return Set(x for x in in_any_order(other) if x in self)

    def difference(self, other: Any) -> "Set":
        others = Set(other)
        return Set(x for x in self.members if x not in others)

    def issubset(self, other: Any) -> bool:
        return len(self.intersection(other)) == len(self)

    def __eq__(self, other: Any) -> bool:
        return (
            isinstance(other, (set, frozenset)) and len(self) == len(other) and self.issubset(other)
        )

    def __ne__(self, other: Any) -> bool:
        return not self == other

    def __ior__(self, other: Any) -> "Set":  # type: ignore[misc]
        self.update(other)
        return self

    def __isub__(self, other: Any) -> "Set":  # type: ignore[misc]
        for x in Set(other).members:
            self.discard(x)
        return self

    def __iand__(self, other: Any) -> "Set":  # type: ignore[misc]
        return self.__isub__(self.difference(other))

    __or__, __and__, __sub__, __le__ = union, intersection, difference, issubset


class Table:
    """A set of keys, which keeps their order, and a list of their values."""

    STANDS_FOR: type = dict

    def __init__(self, pairs: Any = ()) -> None:
        self.known = Set()
        self.contents: list[Any] = []
        for key, x in pairs:
            self[key] = x

    def _number_of(self, key: Any) -> Any:
        """It is -1 for a key that is not there."""
        return self.known.table[self.known._place_of(key)] - 1

    def __len__(self) -> int:
        return len(self.contents)

    def __contains__(self, key: Any) -> bool:
        return key in self.known

    def __iter__(self) -> Any:
        return iter(self.known.members)

    def __missing__(self, key: Any) -> Any:
        raise KeyError(key)

    def __getitem__(self, key: Any) -> Any:
        return (
            self.__missing__(key) if (number := self._number_of(key)) < 0 else self.contents[number]
        )

    def __setitem__(self, key: Any, x: Any) -> None:
        if (number := self._number_of(key)) < 0:
            self.known.add(key)
            self.contents.append(x)
        else:
            self.contents[number] = x

    def pop(self, key: Any, default: Any = NOTHING) -> Any:
        if (number := self._number_of(key)) < 0:
            return Table.__missing__(self, key) if default is NOTHING else default
        self.known.members.pop(number)
        self.known._rebuild(len(self.known.table))
        return self.contents.pop(number)

    __delitem__ = pop

    def get(self, key: Any, default: Any = None) -> Any:
        return default if (number := self._number_of(key)) < 0 else self.contents[number]

    def setdefault(self, key: Any, default: Any = None) -> Any:
        if key not in self:
            self[key] = default
        return self[key]

    def keys(self) -> Any:
        return self.known.members

    def values(self) -> Any:
        return self.contents

    def items(self) -> Any:
        return list(zip(self.known.members, self.contents))


@implements(collections.defaultdict)
class DefaultTable(Table):
    STANDS_FOR = collections.defaultdict

    def __init__(self, make: Any) -> None:
        Table.__init__(self)
        self._make = make

    def __missing__(self, key: Any) -> Any:
        self[key] = x = self._make()
        return x


@implements(collections.Counter)
class Counter(Table):
    STANDS_FOR = collections.Counter

    def __init__(self, iterable: Any = ()) -> None:
        Table.__init__(self)
        self.update(iterable)

    def __missing__(self, key: Any) -> int:
        return 0

    def __delitem__(self, key: Any) -> None:  # type: ignore[override]
        self.pop(key, 0)

    def update(self, iterable: Any) -> None:
        if isinstance(iterable, dict):
            for key, count in iterable.items():
                self[key] += count
        else:
            for key in iterable:
                self[key] += 1

    def total(self) -> Any:
        return sum(self.contents)

    def most_common(self, n: int | None = None) -> Any:
        return sorted(self.items(), key=lambda pair: pair[1], reverse=True)[:n]
