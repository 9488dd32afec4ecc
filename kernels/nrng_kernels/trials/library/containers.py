"""The methods of lists and dicts; deques; `heapq` and `bisect`."""

import bisect
import collections
import heapq
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..frontend import operators, sequences
from ..frontend.builder import now
from ..frontend.paths import split
from ..frontend.values import (
    Entries,
    Indexed,
    constant,
    contents_of,
    is_a,
    new_ref,
    set_contents,
)
from ..graph import Untranslatable
from .builtins import as_sequence
from .registry import choose, implements, intrinsic, whole


def _collected(items: Any) -> list[Any]:
    return [x for x in items]  # noqa: C416


@implements(list, "list.copy")
@intrinsic
def _list(iterable: Any = (), /) -> Any:
    if isinstance(iterable, Indexed):
        iterable = sequences.rest_of(iterable)
    if sequences.is_sequence(iterable) or is_a(iterable, dict):
        return new_ref(list, sequences.contents_from(iterable))
    return now().call(_collected, iterable)


@implements("list.append")
@whole
def _append(items: Any, x: Any, /) -> None:
    split(lambda own: sequences.append(own, x), items)


_truncate = intrinsic(sequences.truncate)


@implements("list.extend")
def _extend(items: Any, iterable: Any, /) -> None:
    more = as_sequence(iterable)
    for _, x in zip(range(len(more)), more):
        items.append(x)


def joined(a: Any, b: Any) -> Any:
    result = list(a)
    result.extend(b)
    return result


def are_equal_lists(a: Any, b: Any) -> bool:
    return len(a) == len(b) and all(x == y for x, y in zip(a, b))


def contains(container: Any, x: Any) -> bool:
    if isinstance(container, np.ndarray):
        return bool((container == x).any())
    return any(item == x for item in container)


@implements("list.pop")
def _pop(items: Any, index: int = -1, /) -> Any:
    x = items[index]
    for place in (
        range(index + len(items) if index < 0 else index, len(items) - 1) if index != -1 else ()
    ):
        items[place] = items[place + 1]
    _truncate(items, len(items) - 1)
    return x


@implements("list.__delitem__")
def _delete(items: Any, index: Any, /) -> None:
    if isinstance(index, slice):
        items[index] = []
    else:
        items.pop(index)


implements("list.remove")(lambda items, x: _delete(items, items.index(x)))
implements("list.clear")(lambda items: _truncate(items, 0))


@implements("list.insert")
def _insert(items: Any, index: int, x: Any, /) -> None:
    index = min(index, len(items)) if index >= 0 else max(index + len(items), 0)
    items.append(x)
    for place in range(len(items) - 1, index, -1):
        items[place] = items[place - 1]
    items[index] = x


@intrinsic
def _ends_of(part: slice) -> tuple[Any, Any]:
    if part.step is not None:
        raise Untranslatable("it assigns to a slice of a list with a step")
    return 0 if part.start is None else part.start, part.stop


@intrinsic
def replace_items(items: Any, new: Any) -> None:
    """With those of a list that nothing else holds."""
    set_contents(items, contents_of(new))


def assign_to_slice(items: Any, part: slice, new: Any) -> None:
    start, stop = _ends_of(part)
    before = items[:start]
    after = [] if stop is None else items[max(len(before), len(items[:stop])) :]
    replace_items(items, before + list(new) + after)


implements("list.reverse")(lambda items: replace_items(items, items[::-1]))


@intrinsic
def _new_dict(pairs: Any) -> Any:
    listed = [sequences.unpacked(pair, 2) for pair in sequences.unpacked(pairs)]
    return new_ref(dict, Entries.of({constant(key, "the keys of a dict"): x for key, x in listed}))


@implements(dict, "dict.copy")
def _dict(source: Any = (), /, **more: Any) -> Any:
    return _new_dict((*(source.items() if isinstance(source, dict) else source), *more.items()))


implements(dict.fromkeys)(lambda keys, value=None: _new_dict([(key, value) for key in tuple(keys)]))
implements("dict.keys")(intrinsic(lambda x: contents_of(x).keys))
implements("dict.values")(intrinsic(lambda x: contents_of(x).values))
implements("dict.items")(intrinsic(lambda x: tuple(contents_of(x).as_dict().items())))
implements("dict.get")(
    intrinsic(lambda x, key, default=None: operators.value_in(contents_of(x), key, default))
)


@implements("dict.update")
@intrinsic
def _update(entries: Any, source: Any = (), /, **more: Any) -> None:
    given = contents_of(source if is_a(source, dict) else _new_dict(source)).as_dict()
    set_contents(entries, Entries.of(contents_of(entries).as_dict() | given | more))


@implements("dict.setdefault")
def _setdefault(entries: Any, key: Any, default: Any = None, /) -> Any:
    if key not in entries:
        entries[key] = default
    return entries[key]


@implements(collections.deque)
class Deque:
    """A list, of which the first items have left."""

    STANDS_FOR = collections.deque

    def __init__(self, iterable: Any = (), maxlen: int | None = None) -> None:
        self.items: list[Any] = []
        self.gone, self.maxlen = 0, maxlen
        self.extend(iterable)

    def __len__(self) -> int:
        return len(self.items) - self.gone

    def __iter__(self) -> Iterator[Any]:
        return iter(self.items[self.gone :])

    def __array__(self) -> Any:
        return np.array(self.items[self.gone :])

    def __contains__(self, x: Any) -> bool:
        return x in self.items[self.gone :]

    def _place(self, index: int) -> int:
        if not -len(self) <= index < len(self):
            raise IndexError("deque index out of range")
        return choose(index < 0, index, index + self.gone)

    def __getitem__(self, index: int) -> Any:
        return self.items[self._place(index)]

    def __setitem__(self, index: int, x: Any) -> None:
        self.items[self._place(index)] = x

    def append(self, x: Any) -> None:
        self.items.append(x)
        if self.maxlen is not None and len(self) > self.maxlen:
            self.gone += 1

    def extend(self, iterable: Any) -> None:
        for x in iterable:
            self.append(x)

    def popleft(self) -> Any:
        x = self[0]
        self.gone += 1
        return x

    def pop(self) -> Any:
        return self.items.pop(self._place(-1))


def _rise(heap: Any, start: int, place: int, x: Any) -> None:
    while place > start and x < (parent := heap[(place - 1) >> 1]):
        heap[place], place = parent, (place - 1) >> 1
    heap[place] = x


def _sink(heap: Any, start: int, x: Any) -> None:
    """As Python does, so that the list has the same order: down to a leaf, and then up again."""
    place, last = start, len(heap) - 1
    while (child := 2 * place + 1) <= last:
        left, right = heap[child], heap[min(child + 1, last)]
        is_right = (child < last) & (not left < right)
        heap[place], place = choose(is_right, right, left), child + is_right
    _rise(heap, start, place, x)


@implements(heapq.heappush)
def _heappush(heap: Any, x: Any, /) -> None:
    heap.append(x)
    _rise(heap, 0, len(heap) - 1, x)


@implements(heapq.heapreplace)
def _heapreplace(heap: Any, x: Any, /) -> Any:
    least = heap[0]
    _sink(heap, 0, x)
    return least


@implements(heapq.heappop)
def _heappop(heap: Any, /) -> Any:
    last = heap.pop()
    return _heapreplace(heap, last) if heap else last


@implements(heapq.heappushpop)
def _heappushpop(heap: Any, x: Any, /) -> Any:
    return _heapreplace(heap, x) if heap and heap[0] < x else x


@implements(heapq.heapify)
def _heapify(heap: Any, /) -> None:
    for start in range(len(heap) // 2 - 1, -1, -1):
        _sink(heap, start, heap[start])


implements(heapq.nsmallest)(lambda n, iterable, key=None: sorted(iterable, key=key)[: max(n, 0)])
implements(heapq.nlargest)(
    lambda n, iterable, key=None: sorted(iterable, key=key, reverse=True)[: max(n, 0)]
)


def _bisect(is_right: bool, a: Any, x: Any, lo: int = 0, hi: int | None = None) -> int:
    hi = len(a) if hi is None else hi
    while lo < hi:
        middle = (lo + hi) >> 1
        is_before = not x < a[middle] if is_right else a[middle] < x
        lo, hi = choose(is_before, middle + 1, lo), choose(is_before, hi, middle)
    return lo


implements(bisect.bisect_left)(lambda a, x, lo=0, hi=None: _bisect(False, a, x, lo, hi))
implements(bisect.bisect_right)(lambda a, x, lo=0, hi=None: _bisect(True, a, x, lo, hi))
implements(bisect.insort_right)(lambda a, x: a.insert(_bisect(True, a, x), x))
