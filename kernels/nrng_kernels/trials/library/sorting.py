"""Sorting, order statistics, searching and counting.

A sorting network compares the same places in every trial, so lanes need no gathers for it.
"""

from typing import Any

import numpy as np

from ..frontend import arrays
from ..frontend.builder import now
from ..frontend.scalars import INT
from ..frontend.sequences import as_array
from .builtins import in_any_order
from .containers import replace_items
from .maths import applied
from .registry import choose, continuous, decline, fixed, implements, intrinsic, leave_to_python
from .shapes import for_each_row

SHORT = (
    32  # elements; to count those of such an array that lie below a number beats a binary search
)
item = intrinsic(lambda a, index: arrays.element(a, [index]))  # for an index that is within bounds
set_item = intrinsic(lambda a, index, x: arrays.set_element(a, [index], x))


def _network(length: int) -> Any:
    """The pairs of places of Batcher's (1968) bitonic sorter, in the form in which all sort upwards."""
    size = 2
    while size < 2 * length:
        flipped, stride = size - 1, size >> 1
        while stride > 0:
            low = 0
            while low < length:
                if (high := low ^ flipped) < length:
                    yield low, high
                low += 1
                low += low & stride
            stride >>= 1
            flipped = stride
        size *= 2


@continuous
def _sort_row(a: Any) -> None:
    for low, high in _network(len(a)):
        x, y = item(a, low), item(a, high)
        is_swapped = (y < x) | (x != x) if a.dtype.kind == "f" else y < x
        set_item(a, low, choose(is_swapped, y, x))
        set_item(a, high, choose(is_swapped, x, y))


def _sort_with_places(a: Any, places: Any) -> None:
    """Ties keep their order."""
    for low, high in _network(len(a)):
        x, y, i, j = item(a, low), item(a, high), item(places, low), item(places, high)
        is_before, is_after = (x < y) | (y != y) & (x == x), (y < x) | (x != x) & (y == y)
        is_swapped = is_after | ~is_before & (j < i)
        set_item(a, low, choose(is_swapped, y, x))
        set_item(a, high, choose(is_swapped, x, y))
        set_item(places, low, choose(is_swapped, j, i))
        set_item(places, high, choose(is_swapped, i, j))


@intrinsic
def _will_write(a: Any) -> None:
    a.origin.mark(is_written=True)


def _sortable(a: Any, axis: Any) -> Any:
    """A copy."""
    return np.array(a).ravel() if axis is None else np.array(a)


@implements("array.sort")
def _sort_in_place(a: Any, axis: Any = -1, kind: Any = None) -> None:
    _will_write(a)
    for_each_row(_sort_row, np.moveaxis(a, axis, -1))


@implements(np.sort)
def _sort(a: Any, axis: Any = -1, kind: Any = None, *, stable: Any = None) -> Any:
    result = _sortable(a, axis)
    for_each_row(_sort_row, np.moveaxis(result, -1 if axis is None else axis, -1))
    return result


@implements(np.argsort, "array.argsort")
def _argsort(a: Any, axis: Any = -1, kind: Any = None, *, stable: Any = None) -> Any:
    """Always stable. Without `kind="stable"`, NumPy's order of ties differs between processors."""
    keys = np.moveaxis(_sortable(a, axis), axis := -1 if axis is None else axis, -1)
    places = np.array(np.broadcast_to(np.arange(keys.shape[-1]), keys.shape))
    for_each_row(_sort_with_places, keys, places)
    return np.moveaxis(places, -1, axis)


# A sorted array is partitioned at every place. NumPy leaves the order within the parts open.
implements(np.partition)(lambda a, kth, axis=-1: _sort(a, axis))
implements(np.argpartition)(lambda a, kth, axis=-1: _argsort(a, axis))


def _exchange(items: Any, low: int, high: int, is_swapped: bool) -> None:
    x, y = items[low], items[high]
    items[low], items[high] = choose(is_swapped, y, x), choose(is_swapped, x, y)


@continuous
def _sort_numbers(items: Any, reverse: bool) -> None:
    for low, high in _network(len(items)):
        _exchange(
            items, low, high, items[low] < items[high] if reverse else items[high] < items[low]
        )


@implements(sorted)
def _sorted(iterable: Any, /, *, key: Any = None, reverse: bool = False) -> Any:
    """Ties keep their order."""
    items = list(in_any_order(iterable))
    if len(items) == 0:
        return items
    if key is None and isinstance(items[0], (int, float, np.number)):
        _sort_numbers(items, reverse)
        return items
    keys, places = items if key is None else [key(x) for x in items], list(range(len(items)))
    for low, high in _network(len(items)):
        earlier, later = (keys[high], keys[low]) if reverse else (keys[low], keys[high])
        is_swapped = bool(later < earlier) | (not earlier < later) & (places[high] < places[low])
        for own in (items, places) if key is None else (items, places, keys):
            _exchange(own, low, high, is_swapped)
    return items


implements("list.sort")(
    lambda items, *, key=None, reverse=False: replace_items(
        items, _sorted(items, key=key, reverse=reverse)
    )
)


def _in_order(a: Any, axis: Any) -> Any:
    """Sorted along the first axis, which is the one that was asked for. NaN comes last."""
    ordered = _sort(a, axis)
    return np.moveaxis(ordered, 0 if axis is None else axis, 0)


@implements(np.median)
@continuous
def _median(a: Any, axis: Any = None) -> Any:
    ordered = _in_order(a, axis)
    if len(ordered) == 0:
        return np.mean(ordered, 0)
    middle = np.mean(ordered[(len(ordered) - 1) // 2 : len(ordered) // 2 + 1], 0)
    return (
        np.where(ordered[-1] != ordered[-1], ordered[-1], middle)[()]
        if ordered.dtype.kind == "f"
        else middle
    )


implements(np.nanmedian)(lambda a: _median(np.asarray(a)[~np.isnan(a)]))


@implements(np.quantile)
@continuous
def _quantile(a: Any, q: Any, axis: Any = None, *, method: str = "linear") -> Any:
    if method != "linear":
        decline("a quantile has another method than linear")
    ordered, shares = _in_order(a, axis), np.asarray(q)
    if not ((shares >= 0) & (shares <= 1)).all():
        raise ValueError("quantiles must be in the range [0, 1]")
    places = (len(ordered) - 1) * np.asarray(shares, float)
    below = np.floor(places).astype(int)
    low, high = ordered[below], ordered[np.minimum(below + 1, len(ordered) - 1)]
    weight = np.asarray(places - below)[(...,) + (None,) * (ordered.ndim - 1)]
    result = np.where(
        weight >= 0.5, high - (high - low) * (1 - weight), low + (high - low) * weight
    )
    return np.where(ordered[-1] != ordered[-1], ordered[-1], result)[()]


implements(np.percentile)(
    lambda a, q, axis=None, *, method="linear": _quantile(a, np.divide(q, 100), axis, method=method)
)


@implements(np.searchsorted, "array.searchsorted")
@intrinsic
def _searchsorted(a: Any, v: Any, side: Any = "left") -> Any:
    a = as_array(a)
    return applied(INT, lambda x: now().call(_place_in, a, x, side == "right"), v)


def _place_in(a: Any, x: Any, is_right: bool) -> Any:
    """The steps are the same for all trials, and a short array is read whole."""
    first, length = 0, len(a)
    if length <= SHORT:
        for index in range(length):
            first += _is_before(item(a, index), x, is_right)
        return first
    while length > 1:
        half = length >> 1
        first, length = (
            choose(_is_before(item(a, first + half), x, is_right), first + half, first),
            length - half,
        )
    return first + _is_before(item(a, first), x, is_right)


def _is_before(own: Any, x: Any, is_right: bool) -> Any:
    return (own <= x) | (x != x) if is_right else (own < x) | (x != x) & (own == own)


@implements(np.digitize)
def _digitize(x: Any, bins: Any, right: bool = False) -> Any:
    if np.any(np.diff(bins) < 0):
        leave_to_python("`digitize` gets bins that do not rise")
    return np.searchsorted(bins, x, "left" if fixed(right) else "right")


@implements(np.unique)
def _unique(
    ar: Any, return_index: bool = False, return_inverse: bool = False, return_counts: bool = False
) -> Any:
    ordered = _sort(ar, None)
    is_first = np.ones(len(ordered), bool)
    is_first[1:] = (ordered[1:] != ordered[:-1]) & (ordered[:-1] == ordered[:-1])
    results: Any = (distinct := ordered[is_first],)
    if fixed(return_index):
        results += (_argsort(ar, None)[is_first],)
    if fixed(return_inverse):
        results += (np.searchsorted(distinct, ar),)
    if fixed(return_counts):
        results += (np.diff(np.flatnonzero(is_first), append=len(ordered)),)
    return results if len(results) > 1 else distinct


implements(np.union1d)(lambda ar1, ar2: _unique(np.concatenate((ar1, ar2), None)))
implements(np.isin)(
    lambda element, test_elements: (
        np.asarray(element)[..., None] == np.array(test_elements).ravel()
    ).any(-1)
)
implements(np.intersect1d)(lambda a, b: _unique(a)[np.isin(_unique(a), b)])
implements(np.setdiff1d)(lambda a, b: _unique(a)[~np.isin(_unique(a), b)])


@implements(np.bincount)
def _bincount(x: Any, weights: Any = None, minlength: int = 0) -> Any:
    x = np.asarray(x)
    if (x < 0).any() or minlength < 0 or weights is not None and len(weights) != len(x):
        raise ValueError(
            "bincount: the numbers must not be negative, and must each have one weight"
        )
    counts = np.zeros(
        max(int(x.max(initial=0)) + (len(x) > 0), minlength), int if weights is None else float
    )
    for place, index in enumerate(x):
        counts[int(index)] += 1 if weights is None else weights[place]
    return counts


def _edges(a: Any, bins: Any, ends: Any) -> Any:
    if np.ndim(bins):
        return np.asarray(bins)
    unit = np.arange(2).astype(a.dtype)
    low, high = ends if ends is not None else (a.min(), a.max()) if len(a) else (unit[0], unit[1])
    if bins < 1 or not -np.inf < low <= high < np.inf:
        raise ValueError("histogram: there must be a bin, in a finite range")
    edges = np.linspace(low - 0.5 * (low == high), high + 0.5 * (low == high), bins + 1)
    return edges.astype(np.float32) if a.dtype == np.float32 else edges


@implements(np.histogram)
def _histogram(
    a: Any, bins: Any = 10, range: Any = None, density: Any = None, weights: Any = None
) -> Any:
    a = np.array(a).ravel()
    edges = _edges(a, bins, range)
    counts = np.zeros(len(edges) - 1, int if weights is None else np.asarray(weights).dtype)
    for place, x in enumerate(a):
        if edges[0] <= x <= edges[-1]:
            counts[_place_in(edges[1:-1], x, True)] += 1 if weights is None else weights[place]
    return (counts / np.diff(edges) / counts.sum() if fixed(density) else counts), edges
