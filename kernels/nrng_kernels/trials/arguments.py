"""The kinds of argument that only trials have, and how a graph's inputs stand for arguments."""

import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .fingerprint import is_compiled_in, is_distribution


@dataclass(frozen=True, eq=False)
class Each:
    """An array of which each trial gets one element."""

    array: Any


@dataclass(frozen=True)
class Bins:
    """A tally, as a stretch of the bins of all tallies of a run."""

    first: int
    shape: tuple[int, ...]
    ledger: int = 0  # in scalar code, the address of the `scores.Ledger` of the running thread

    @property
    def words(self) -> tuple[int, ...]:
        return self.ledger, self.first, *self.shape


def mapped(function: Callable[[Any], Any], x: Any) -> Any:
    """Through tuples, named or not."""
    if not isinstance(x, tuple):
        return function(x)
    members = [mapped(function, member) for member in x]
    return type(x)(*members) if hasattr(x, "_fields") else tuple(members)


def leaves(x: Any) -> Iterator[Any]:
    if isinstance(x, tuple):
        for member in x:
            yield from leaves(member)
    else:
        yield x


def constants_of(args: tuple[Any, ...]) -> list[Any]:
    """Those of the arguments that a `Fingerprint` must describe, at any depth."""
    return [x for x in leaves(args) if is_compiled_in(x)]


def type_label(x: Any) -> Any:
    """A value that is equal for arguments that Numba types alike, if their constants are equal.

    It is None if only Numba can tell.
    """
    if is_compiled_in(x):
        return "constant"
    if isinstance(x, tuple):
        labels = tuple(map(type_label, x))
        return None if None in labels else (type(x).__name__, getattr(x, "_fields", ()), labels)
    if isinstance(x, Each):
        return "each", x.array.dtype.str
    if isinstance(x, Bins):
        return "tally", len(x.shape)
    if is_distribution(x):
        return "distribution", x._packed_spec
    if isinstance(x, np.ndarray | np.generic):
        plain = x.dtype.kind in "biuf" and (type(x) is np.ndarray or isinstance(x, np.generic))
        return (type(x).__name__, x.dtype.str, x.ndim, x.flags.writeable) if plain else None
    if type(x) is int:
        return ("int", x >= 2**63) if -(2**63) <= x < 2**64 else None
    return type(x).__name__ if type(x) in (bool, float) else None


def words_of(x: Any, address: Callable[[Any], int]) -> Iterator[int]:
    """The 64-bit words that a graph's inputs are read from. Arrays are C-contiguous."""
    for leaf in leaves(x):
        if isinstance(leaf, Bins):
            yield from (leaf.first, *leaf.shape)
        elif isinstance(leaf, Each):
            yield address(leaf.array)
        elif is_distribution(leaf):
            yield address(leaf._packed)
        elif isinstance(leaf, float | np.floating):
            yield struct.unpack("Q", struct.pack("d", leaf))[0]
        elif isinstance(leaf, complex):
            yield from struct.unpack("2Q", struct.pack("2d", leaf.real, leaf.imag))
        elif isinstance(leaf, int | np.integer | np.bool_):
            yield int(leaf) % 2**64
        elif hasattr(leaf, "ndim"):
            yield from (address(leaf), *leaf.shape)
