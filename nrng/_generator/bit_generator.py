"""`BitGenerator`: a generator as the libraries see it that draw raw words themselves."""

from __future__ import annotations

import copy
import copyreg
import functools
import math
import weakref
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.random.bit_generator import SeedlessSeedSequence

from nrng_kernels.cpu import jit
from nrng_kernels.entries import words

from .._arguments.conversion import Size, shape_of, whole_number
from .._arguments.errors import naming
from .._public import public
from .._runtime.cursor import LAST_WORD
from . import native
from .state import InNumpysForm, State

if TYPE_CHECKING:
    from .core import Core

# What a jump adds to the key. It is odd, so 2^64 jumps give distinct keys, and it is unrelated to
# the step in `Cursor.branch`, so the keys that jumped generators give their streams differ too.
JUMP = 0xDA942042E4DD58B5
STRETCH = 2**20  # words between looks at Ctrl-C
_NO_SEEDS: Any = SeedlessSeedSequence()  # for the base class; the state makes its seeds lazily
_BASE: Any = np.random.BitGenerator


class Options(NamedTuple):
    """The keywords that a generator was made with."""

    device: str
    threads: int | None
    tables: bool


@public
class BitGenerator(np.random.BitGenerator):
    """The raw words of a key, for Numba, UNU.RAN, and NumPy's own samplers.

    `rng.bit_generator` shares the key and the position of `rng`. A word, of 32 or 64 bits, takes one
    position, and is independent of all samples. Any other attribute is looked up on the generator, so
    `bit_generator.normal()` draws.

    Parameters
    ----------
    seed : optional
        As for `default_rng`.

    Examples
    --------
    >>> rng = nrng.default_rng(1)
    >>> bool(rng.bit_generator.random_raw() == nrng.BitGenerator(1).random_raw())
    True
    """

    _generator_class: ClassVar[type[Core]]  # set where that class is defined, above this module
    _state: State

    def __init__(self, seed: Any = None) -> None:
        with naming("BitGenerator"):
            self._bind(State(seed), Options("auto", None, True), None)

    def _bind(self, state: State, options: Options, owner: Core | None) -> None:
        """The generator is held weakly, as it holds this object. Without it, a like one is made."""
        if "_state" in vars(self):  # NumPy's generators may have copied the old state's address
            jit.kept.append(self._state)
            for name in "capsule", "ctypes":
                vars(self).pop(name, None)
        _BASE.__init__(self, _NO_SEEDS)
        native.connect(_BASE.capsule.__get__(self), state)
        self._state, self._options = state, options
        self._kind = self._generator_class if owner is None else type(owner)
        self._owner = None if owner is None else weakref.ref(owner)

    def _generator(self) -> Any:
        owner = None if self._owner is None else self._owner()
        if owner is None or owner._state is not self._state:
            owner = self._kind._assembled(self._options, self._state, self)
            self._owner = weakref.ref(owner)
        return owner

    def _relative(self, state: State) -> Self:
        other = type(self).__new__(type(self))
        other._bind(state, self._options, None)
        other._kind = self._kind
        return other

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(generator := self._generator(), name):
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        return getattr(generator, name)

    @property
    def state(self) -> Any:
        """The generator's `state`, with its key and position also under "state", as NumPy has them."""
        return InNumpysForm.of(self._state.save())

    @state.setter
    def state(self, state: Any) -> None:
        self._state.load(state)

    @property
    def seed_seq(self) -> np.random.SeedSequence:
        """The seed sequence that children are spawned from."""
        return self._state.seeds

    _seed_seq = seed_seq  # SciPy and Dask read this name

    @property
    def lock(self) -> Any:  # type: ignore[override]
        """Hold it while native code draws without the GIL. It keeps other threads' samplers out."""
        return self._state.lock

    @functools.cached_property
    def capsule(self) -> Any:
        """A capsule of NumPy's `bitgen_t`. It stays valid after the generator is deleted."""
        return native.capsule_of(self._state)

    @functools.cached_property
    def ctypes(self) -> Any:
        """The C functions and their state. Each stays valid after the generator is deleted."""
        return native.handles_of(self._state)

    @property
    def cffi(self) -> Any:
        """The C functions and their state. Asking keeps this object until the process ends."""
        is_new, handles = _BASE._cffi.__get__(self) is None, _BASE.cffi.__get__(self)
        if is_new:
            jit.kept.append(self)
        return handles

    def random_raw(self, size: Size = None, output: bool = True) -> Any:
        """Draw uniform 64-bit words.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of the result. By default one word is drawn.
        output : bool
            Whether to return the words. If not, they are only skipped.

        Returns
        -------
        int, ndarray of uint64, or None
            The words, if `output` is true.

        Examples
        --------
        >>> nrng.BitGenerator(1).random_raw(2) % 1000
        array([370, 703], dtype=uint64)
        """
        if size is None:
            with self._state.lock:
                return super().random_raw(None, output)  # type: ignore[call-overload]
        with naming("random_raw"):
            count = math.prod(shape := shape_of(size))
        if not output:
            self._state.reserve(count)
            return None
        room = np.empty((count // words.WINDOW + 2) * words.WINDOW, np.uint64)
        words.fill(room, 0, 0, 0)  # what may fail to compile does so before the generator moves
        key, position = self._state.reserve(count)
        skipped = position % words.WINDOW
        for start in range(0, len(room), STRETCH):
            part = room[start : start + STRETCH]
            words.fill(part, key, position - skipped + start & LAST_WORD, len(part) // words.WINDOW)
        return room[skipped : skipped + count].reshape(shape)

    def advance(self, delta: int) -> Self:
        """Skip words or samples, in constant time.

        Parameters
        ----------
        delta : int
            How many to skip. A negative number goes back.

        Returns
        -------
        BitGenerator
            This bit generator.

        Examples
        --------
        >>> nrng.BitGenerator(1).advance(2).random_raw() == nrng.BitGenerator(1).random_raw(3).item(2)
        True
        """
        with naming("advance"):
            self._state.reserve(whole_number("delta", delta))
        return self

    def jumped(self, jumps: int = 1) -> Self:
        """Make an independent bit generator, as if by a jump far ahead. This one does not move.

        Parameters
        ----------
        jumps : int
            Each number of jumps, modulo 2^64, gives another bit generator.

        Returns
        -------
        BitGenerator
            One with another key, at this one's position.

        Examples
        --------
        >>> nrng.BitGenerator(1).jumped(2).random_raw(2) % 1000
        array([147, 262], dtype=uint64)
        """
        with naming("jumped"):
            jumps = whole_number("jumps", jumps)
        key, position = self._state.reserve(0)
        key = key + jumps * JUMP & LAST_WORD
        state = State([key, position], self._state.edition)  # so its children are not this one's
        state.key, state.position = key, position
        return self._relative(state)

    def spawn(self, n_children: int) -> list[Self]:
        """Make the bit generators of the children that the generator's `spawn` would give.

        Parameters
        ----------
        n_children : int
            How many to make, 0 or more.

        Returns
        -------
        list of BitGenerator
            Independent ones, which are new at each call.

        Examples
        --------
        >>> [child.random_raw() % 1000 for child in nrng.BitGenerator(1).spawn(2)]
        [776, 91]
        """
        with naming("spawn"):
            states = self._state.children(whole_number("n_children", n_children))
        return [self._relative(state) for state in states]

    # The generator is what is stored, so the two still share their state if pickled together.
    def __reduce__(self) -> tuple[Any, ...]:
        return copyreg.__newobj__, (type(self),), self.__getstate__()  # type: ignore[attr-defined]

    def __getstate__(self) -> Any:
        return {"generator": self._generator()}

    def __setstate__(self, saved: Any) -> None:
        generator = saved["generator"]
        self._bind(generator._state, generator._options(), generator)

    def __copy__(self) -> Self:
        return self._relative(copy.copy(self._generator())._state)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._generator()!r})"
