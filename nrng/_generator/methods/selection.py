"""Choosing and reordering. Items stay on their device; only indices are random."""

from __future__ import annotations

import copy
import math
import operator
from collections.abc import Mapping, MutableSequence
from typing import Any

import numpy as np
from numpy.lib.array_utils import normalize_axis_index
from numpy.typing import ArrayLike, DTypeLike

from nrng_kernels import declared
from nrng_kernels.constraints import COUNT, NON_NEGATIVE
from nrng_kernels.cuda import shuffle as cuda_shuffle
from nrng_kernels.entries import selection as entries
from nrng_kernels.routines import shuffle as host_shuffle
from nrng_kernels.routines.chances import sum_tolerance
from nrng_kernels.tables import alias as alias_table

from ..._arguments.arrays import HOST, Array, adopt, cast, is_read_only, location_of, module_at, on
from ..._arguments.checks import satisfying
from ..._arguments.conversion import Size, output_array, result_type
from ..._arguments.errors import ArgumentError, naming
from ..._arguments.labels import note_labels
from ..._runtime.call import Call
from ..._runtime.compiled import compiled
from ..._runtime.cursor import Cursor
from ..._runtime.staged import launch
from ..core import Core

TARGETS = 2**15  # of a shuffle's swaps, drawn at a time
_SPECS = declared.choice.choices


def _items(x: Any) -> Array:
    """Anything as an array of any dtype. NumPy's subclasses, such as masked arrays, stay so."""
    array = adopt(x)
    return np.asarray(x) if array is None else array


def _axis(axis: Any, ndim: int) -> int:
    if not hasattr(axis, "__index__"):
        raise TypeError(f"axis must be an int, got {axis!r}")
    return normalize_axis_index(operator.index(axis), ndim)


def _targets(call: Call, steps: int, count: int, rows: int = 1) -> Array:
    return call.indices(declared.permutation.spec, steps, 0, count, rows)


def ordering(call: Call, steps: int, count: int, rows: int = 1) -> Array:
    """The first `steps` of range(count rows), once each row of `count` has been shuffled."""
    targets = _targets(call, steps, count, rows)
    if call.location == HOST:
        return host_shuffle.outcome(targets, count * rows)
    with on(call.location):
        return cuda_shuffle.outcome(targets)


def _are_words(array: Array) -> bool:
    """Whether the swaps can move the items themselves, and need not list an order first."""
    return type(array) is np.ndarray and array.itemsize == 8 and not array.dtype.hasobject


def _shuffled_rows(call: Call, items: Array, count: int) -> Array:
    if not _are_words(items):
        return items.take(ordering(call, items.size, count, items.size // count)).reshape(
            items.shape
        )
    host_shuffle.swap(
        shuffled := items.copy(), _targets(call, items.size, count, items.size // count)
    )
    return shuffled


def _owns_its_bytes(array: Array) -> bool:
    """Whether moving the bytes of each row moves the row, and nothing else."""
    if type(array) not in (np.ndarray, np.memmap):
        return False
    reach = array.itemsize
    for step, length in sorted(zip(map(abs, array.strides), array.shape)):
        if length > 1 and step < reach:
            return False
        reach += step * (length - 1)
    return True


def _shuffle_in_place(call: Call, rows: Array) -> None:
    """The targets are drawn a slice at a time, so extra memory does not grow with the array."""
    spec, count = declared.shuffle.spec, len(rows)
    launch(spec, (0, 1, 1), 1, HOST)  # what may fail to compile does so before the generator moves
    host_shuffle.swap_rows(np.zeros(1), np.zeros(1, np.int64), 0)
    cursor = Cursor(*call.generator._reserve(count))
    for start in range(0, count, TARGETS):
        targets = launch(
            spec, (start, count, 1), min(TARGETS, count - start), HOST, cursor.moved(start)
        )
        host_shuffle.swap_rows(rows, targets, start)


def _shuffle_container(call: Call, x: Any, axis: Any) -> None:
    """Whatever has a length and items that can be set by position. A pandas Series has `iloc`."""
    settable = hasattr(x, "__len__") and hasattr(x, "__setitem__") and not isinstance(x, Mapping)
    if not settable or hasattr(x, "iloc") and x.ndim != 1:
        raise TypeError(f"x must be an array or a mutable sequence, got {type(x).__name__}")
    if axis != 0:
        raise NotImplementedError("shuffle: axis must be 0 unless x is an array")
    if hasattr(x, "iloc"):
        x.iloc[:] = x.array.take(ordering(call, len(x), len(x)))
        return
    # An item of a container of arrays may be a view, which the first assignment would overwrite.
    old = list(x) if isinstance(x, MutableSequence) else [x[i] for i in range(len(x))]
    old = copy.deepcopy(old) if getattr(x, "ndim", 1) > 1 else old
    for i, j in enumerate(ordering(call, len(old), len(old)).tolist()):
        x[i] = old[j]


def _probabilities(call: Call, p: Any, count: int) -> Any:
    given = call.setup_array("p", p)
    if given.shape != (count,):
        error = ArgumentError if given.ndim == 0 else ValueError
        raise error(f"p must have one entry for each of the {count} items, got shape {given.shape}")
    weights = satisfying("p", given, NON_NEGATIVE)
    if not abs((total := weights.sum()) - 1) <= sum_tolerance(given.dtype):
        raise ValueError(f"p must sum to 1, got {total}")
    return weights


def _weighted_without_replacement(call: Call, weights: Any, steps: int) -> Array:
    if (possible := np.count_nonzero(weights)) < steps:
        raise ValueError(f"size is {steps}, but only {possible} entries of p are above 0")
    times = call.part(len(weights)).run(
        _SPECS["weighted and distinct"], (call.anywhere(np.minimum(weights, 1)),)
    )
    xp = module_at(call.location)
    with on(call.location):
        first = xp.flatnonzero(times <= xp.partition(times, max(steps - 1, 0))[max(steps - 1, 0)])
        return first[times[first].argsort(kind="stable")[:steps]]


def _chosen(call: Call, count: int, steps: int, replace: bool, p: Any) -> Array:
    """A flat array of indices."""
    if count <= 0 < steps:
        raise ValueError("a must be a positive integer or not empty, unless size is 0")
    weights = None if p is None else _probabilities(call, p, count)
    if replace:
        if weights is None:
            return call.indices(_SPECS["equal"], steps, 0, max(count - 1, 0))
        return call.part(steps).run(_SPECS["weighted"], (*alias_table.from_weights(weights), 0))
    if steps > count:
        raise ValueError(f"size is {steps}, more than the {count} items, and replace is False")
    if weights is None:
        return ordering(call, steps, count)
    return _weighted_without_replacement(call, weights, steps)


def _population(call: Call, a: Any, axis: Any) -> tuple[Array | None, int, int]:
    """The items, or None for a range from 0; how many there are; and along which axis."""
    note_labels("a", a)
    items = _items(a)
    if items.ndim == 0:
        if not hasattr(count := items.item(), "__index__"):
            raise ValueError(f"a must be a sequence or an integer, got {a!r}")
        if count > COUNT.high:
            raise OverflowError(f"a must be below 2**63, got {count}")
        return None, operator.index(count), 0
    if location_of(items) != HOST:
        call.pin("a", a, items)
    axis = _axis(axis, items.ndim)
    return items, items.shape[axis], axis


def _moved(name: str, items: Array, call: Call) -> Array:
    if location_of(items) == call.location:
        return items
    if items.dtype.kind not in "biufc":
        raise TypeError(f"{name} must hold numbers to go to a GPU, got {items.dtype}")
    with on(call.location):
        return module_at(call.location).asarray(items)


class SelectionMethods(Core):
    def choice(
        self,
        a: Any,
        size: Size = None,
        replace: bool = True,
        p: ArrayLike | None = None,
        axis: int = 0,
        shuffle: bool = True,
        *,
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Draw items from an array, or integers from a range.

        Parameters
        ----------
        a : int or array_like
            The items. An integer below 2^63 stands for range(a).
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        replace : bool
            Whether an item can recur. If not, memory is in proportion to `size`, however large `a`
            is.
        p : array_like, optional
            A probability for each item. They sum to 1, and are equal by default.
        axis : int
            The axis of `a` along which the items lie.
        shuffle : bool
            Accepted because NumPy has it. The order is always random.
        dtype : dtype, optional
            What to cast the items to, within their kind.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        item or ndarray
            One item if `size` is None. Otherwise an array in which the axes of `size` replace
            `axis`.

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.choice(["a", "b", "c"], size=4, p=[0.1, 0.3, 0.6]).tolist()
        ['b', 'c', 'c', 'c']
        >>> rng.choice(10**12, size=2, replace=False)
        array([442702203629, 520950551733])
        """
        return self._choice(a, size, replace, p, axis, dtype, out, device)

    @compiled(entries.choice)
    def _choice(
        self, a: Any, size: Any, replace: Any, p: Any, axis: Any, dtype: Any, out: Any, device: Any
    ) -> Any:
        plain = size is None and out is None and dtype is None and p is None and device is None
        # One item is drawn as if with replacement, whatever `replace` is. The law is the same.
        if plain and type(a) is int and 0 < a <= COUNT.high:
            return self._draw("choice", _SPECS["equal"], None, None, None, None, 0, a - 1)
        with naming("choice"):
            call = Call(self, size, None, out, device)
            items, count, axis = _population(call, a, axis)
            before, after = (
                ((), ()) if items is None else (items.shape[:axis], items.shape[axis + 1 :])
            )
            shape = call.size or ()
            if call.out is not None:
                shape = (
                    call.out.shape[len(before) : call.out.ndim - len(after)]
                    if size is None
                    else shape
                )
                if call.out.shape != before + shape + after:
                    raise ValueError(
                        f"out must have shape {before + shape + after}, got {call.out.shape}"
                    )
            result = None
            if items is None:
                result = result_type(dtype, _SPECS["equal"].results[:-1], call.out)
                if count - 1 > np.iinfo(result).max:
                    raise ValueError(f"a is too large for dtype {result}, got {count}")
            elif dtype is not None or call.out is not None:
                result = np.dtype(
                    call.out.dtype if dtype is None and call.out is not None else dtype
                ).str
                if not np.can_cast(items.dtype, result, "same_kind"):
                    raise TypeError(f"dtype or out cannot hold the {items.dtype} items of a")
            if items is not None:
                items = _moved("a", items, call)
            chosen = _chosen(call, count, math.prod(shape), bool(replace), p).reshape(shape)
            with on(call.location):
                if items is not None:
                    if shape == () and size is not None and call.location == HOST:
                        # Taken as an array, so that an item that is itself an array stays whole.
                        chosen = np.asarray(items.take(chosen[None], axis)).reshape(before + after)
                    else:
                        chosen = items.take(chosen[()] if size is None else chosen, axis)
                if call.out is not None:
                    call.out[...] = (
                        chosen if call.location == HOST else cast(chosen, call.out.dtype)
                    )
                    return out
                if items is None and size is None:
                    return chosen.item()
                return chosen if result is None else cast(chosen, result)

    def permutation(self, x: Any, axis: int = 0, *, device: str | None = None) -> Any:
        """Return the items of `x` in a uniformly random order.

        Parameters
        ----------
        x : int or array_like
            The items. An integer stands for range(x).
        axis : int
            The axis along which the items lie.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        ndarray
            A reordered copy.

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.permutation(6)
        array([1, 5, 4, 0, 2, 3])
        """
        return self._permutation(x, axis, device)

    @compiled(entries.permutation)
    def _permutation(self, x: Any, axis: Any, device: Any) -> Any:
        with naming("permutation"):
            call = Call(self, None, None, None, device)
            if isinstance(x, int | np.integer):
                if x > COUNT.high // 8:
                    raise ValueError(f"x is more than any array can hold, got {x}")
                return ordering(call, max(int(x), 0), max(int(x), 0))
            items = _items(x)
            axis = _axis(axis, items.ndim)
            call.pin("x", x, items)
            items = _moved("x", items, call)
            order = ordering(call, items.shape[axis], items.shape[axis])
            with on(call.location):
                return items.take(order, axis)

    def shuffle(self, x: Any, axis: int = 0) -> None:
        """Put the items of `x` in a uniformly random order, in place.

        Parameters
        ----------
        x : array or mutable sequence
            The items, which must be writable.
        axis : int
            The axis along which the items lie. It must be 0 unless `x` is an array.

        Returns
        -------
        None
            `x` itself is changed.

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> cards = list("ABCDE")
        >>> rng.shuffle(cards)
        >>> cards
        ['A', 'E', 'B', 'C', 'D']
        """
        self._shuffle(x, axis)

    @compiled(entries.shuffle)
    def _shuffle(self, x: Any, axis: Any) -> None:
        with naming("shuffle"):
            call, array = Call(self, None, None, None, None), adopt(x)
            if array is None:
                return _shuffle_container(Call(self, None, None, None, "cpu"), x, axis)
            if array.ndim == 0:
                raise TypeError("x must have at least one axis")
            if is_read_only(x, array):
                raise ValueError("x is read-only")
            axis = _axis(axis, array.ndim)
            call.pin("x", x, array)
            count = array.shape[axis]
            if _owns_its_bytes(array):
                return _shuffle_in_place(call, np.moveaxis(array, axis, 0))
            order = ordering(call, count, count)
            with on(call.location):
                array[...] = array.take(order, axis)

    def permuted(
        self, x: Any, *, axis: int | None = None, out: Any = None, device: str | None = None
    ) -> Any:
        """Return a copy of `x` in which each slice along an axis is shuffled on its own.

        Parameters
        ----------
        x : array_like
            An array with at least one axis.
        axis : int, optional
            The axis to shuffle along. By default all elements are shuffled together.
        out : array, optional
            Where to write the result. It has the shape of `x`, and may be `x` itself.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        ndarray
            An array of the shape of `x`.

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.permuted([[1, 2, 3, 4], [1, 2, 3, 4]], axis=1)
        array([[1, 4, 2, 3],
               [2, 3, 4, 1]])
        """
        return self._permuted(x, axis, out, device)

    @compiled(entries.permuted)
    def _permuted(self, x: Any, axis: Any, out: Any, device: Any) -> Any:
        with naming("permuted"):
            call, items = Call(self, None, None, out, device), _items(x)
            call.pin("x", x, items)
            target = None if out is None else output_array(out)
            if target is not None and target.shape != items.shape:
                raise ValueError(f"out must have shape {items.shape}, got {target.shape}")
            if target is not None and not np.can_cast(items.dtype, target.dtype):
                raise TypeError(f"out of dtype {target.dtype} cannot hold x of {items.dtype}")
            items = _moved("x", items, call)
            if items.ndim == 0:
                raise TypeError("x must have at least one axis")
            axis = None if axis is None else _axis(axis, items.ndim)
            with on(call.location):
                rows = items.reshape(-1) if axis is None else items.swapaxes(axis, -1)
                count = max(rows.shape[-1], 1)
                rows = _shuffled_rows(call, rows, count)
                shuffled = rows.reshape(items.shape) if axis is None else rows.swapaxes(axis, -1)
                if target is None:
                    return shuffled
                target[...] = shuffled if call.location == HOST else cast(shuffled, target.dtype)
                return out
