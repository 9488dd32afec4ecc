"""Uniform integers and bytes."""

from __future__ import annotations

import builtins
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from nrng_kernels import declared
from nrng_kernels.entries import numbers

from ..._arguments.arrays import module_at, on
from ..._arguments.checks import integer_array, require
from ..._arguments.conversion import Size, result_type, whole_number
from ..._arguments.errors import naming
from ..._runtime.call import Call
from ..._runtime.compiled import compiled
from ..._runtime.cursor import LAST_WORD
from ..._runtime.slicing import Job, compile_for, execute
from ..core import Core


def _limits(result: str) -> tuple[int, int]:
    return (0, 1) if result == "bool" else (int(np.iinfo(result).min), int(np.iinfo(result).max))


def _as_words(array: Any, less: int = 0) -> Any:
    """Two's complement in 64 bits."""
    if array.ndim == 0:
        return int(array.item()) - less & LAST_WORD
    if array.dtype.kind == "O":
        return (array - less & LAST_WORD).astype("uint64")
    return array.astype("uint64") - np.uint64(less) if less else array.astype("uint64")


def _bounds(call: Call, low: Any, high: Any, endpoint: bool) -> tuple[Any, ...]:
    result = result_type(call.dtype, declared.integers.spec.results, call.out)
    least, most = _limits(result)
    excluded = 0 if endpoint else 1
    arrays = {"low": integer_array("low", low), "high": integer_array("high", high)}
    for (name, array), given in zip(arrays.items(), (low, high)):
        if array.ndim:
            call.pin(name, given, array)
    location = call.location
    if 0 in call.batch_shape({name: array.shape for name, array in arrays.items()}):
        return tuple(np.zeros(a.shape, "uint64").tolist() if a.size else a for a in arrays.values())
    require("low", arrays["low"], least, most, f"in [{least}, {most}] for {result}")
    top = most + excluded
    require("high", arrays["high"], least + excluded, top, f"above low and <= {top} for {result}")
    with on(location):
        words = _as_words(arrays["low"]), _as_words(arrays["high"], excluded)
        xp = module_at(location)
        first, last = (xp.asarray(w, "uint64").view("int64" if least else "uint64") for w in words)
        wrong = first > last
        if wrong.any():
            index = tuple(map(int, np.unravel_index(int(wrong.argmax()), wrong.shape)))
            got = [xp.broadcast_to(x, wrong.shape)[index].item() for x in (first, last)]
            raise ValueError(
                f"low must be {'<=' if endpoint else '<'} high, got low={got[0]}, "
                f"high={got[1] + excluded}{f' at index {index}' if index else ''}"
            )
        return tuple(w if isinstance(w, int) else xp.asarray(w) for w in words)


class IntegerMethods(Core):
    def integers(
        self,
        low: ArrayLike,
        high: ArrayLike | None = None,
        size: Size = None,
        dtype: DTypeLike | None = None,
        endpoint: bool = False,
        *,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Draw integers that are exactly uniform from `low` up to `high`.

        Parameters
        ----------
        low : int or array_like
            The least value. If `high` is not given, this is `high`, and the least value is 0.
        high : int or array_like, optional
            One more than the greatest value. It is above `low`.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        dtype : dtype, optional
            Any integer dtype or bool; int64 by default. It limits the range, and does not change
            the values.
        endpoint : bool
            Whether `high` itself can occur.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        integer or ndarray
            A NumPy integer if `size` is None and both bounds are scalars, and otherwise an array.

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.integers(1, 7, size=5)
        array([3, 3, 4, 4, 6])
        """
        if high is None:
            low, high = 0, low
        return self._integers(low, high, size, dtype, endpoint, out, device)

    @compiled(numbers.integers)
    def _integers(
        self, low: Any, high: Any, size: Any, dtype: Any, endpoint: Any, out: Any, device: Any
    ) -> Any:
        with naming("integers"):
            call = Call(self, size, dtype, out, device)
            drawn = call.run(declared.integers.spec, _bounds(call, low, high, bool(endpoint)))
        if isinstance(drawn, int) and dtype is not int and dtype is not bool:
            return np.int64(drawn) if dtype is None else np.dtype(dtype).type(drawn)
        return drawn

    def bytes(self, length: int) -> builtins.bytes:
        """Draw uniform bytes.

        Each byte counts as one sample for `advance`. They are not fit for cryptography.

        Parameters
        ----------
        length : int
            How many bytes to draw, 0 or more.

        Returns
        -------
        bytes
            A string of that length.

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> rng.bytes(4).hex()
        'c25e4429'
        """
        return self._bytes(length)

    @compiled(numbers.random_bytes)
    def _bytes(self, length: Any) -> builtins.bytes:
        with naming("bytes"):
            length = whole_number("length", length, 0, 2**62)
        words = np.empty(length // 8 + 2, "<u8")
        job = Job(next(declared.bytes.spec.variants()), (), words.size)
        plan = Call(self, None, None, None, "cpu").plan(job)
        compile_for(job, plan)
        key, position = self._reserve(length)
        execute(job, plan, key, position // 8, words)
        return words.view(np.uint8)[position % 8 :][:length].tobytes()
