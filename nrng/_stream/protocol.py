"""What lets other libraries take a stream for a `Generator`, or for a `RandomState`."""

from __future__ import annotations

import builtins
from typing import Any

import numpy as np
from numpy.random.bit_generator import SeedlessSeedSequence

from nrng_kernels.entries import streams, words

from .._arguments.conversion import Size

_BASE: Any = np.random.BitGenerator


class _Words(np.random.BitGenerator):
    """A stream's engine, for libraries that draw in native code."""

    def __new__(cls, stream: Any) -> Any:
        """SciPy makes a child by calling a bit generator's class with a seed."""
        return super().__new__(cls) if hasattr(stream, "_address") else np.random.PCG64(stream)

    def __init__(self, stream: Any) -> None:
        _BASE.__init__(self, SeedlessSeedSequence())
        self._stream = stream
        words.connect(self.capsule, words.Interface(stream._address, *streams.word_functions()))

    @property
    def seed_seq(self) -> np.random.SeedSequence:
        """A new one each time, so that what is spawned from it differs between trials."""
        return np.random.SeedSequence(self.random_raw(2).tolist())

    _seed_seq = seed_seq  # SciPy reads this name

    def spawn(self, n_children: int) -> list[Any]:
        return list(map(np.random.PCG64, self.seed_seq.spawn(n_children)))

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, (self._stream, "bit_generator")


# `isinstance` also believes an object's `__class__`. scikit-learn takes nothing but a RandomState, and no
# class can inherit from both of NumPy's. Numba too goes by it, and so does not take a stream for NumPy's.
_AS_RANDOM_STATE = type("Stream", (np.random.RandomState,), {"__module__": "nrng"})


class ForLibraries(np.random.Generator):
    _state: Any
    _design: str

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return _AS_RANDOM_STATE

    def __dir__(self) -> list[str]:
        return [*dir(type(self)), *vars(self)]

    def __repr__(self) -> str:
        return f"<nrng.Stream, design {self._design!r}>"

    __str__ = __repr__

    @property
    def bit_generator(self) -> np.random.BitGenerator:
        """The stream's raw words, for libraries that draw them in native code."""
        return _Words(self)

    _bit_generator = bit_generator  # SciPy reads this name

    def spawn(self: Any, n_children: int) -> list[Any]:
        """Make independent streams, whose states are drawn from this one.

        Parameters
        ----------
        n_children : int
            How many to make.

        Returns
        -------
        list of Stream
            New ones at each call.

        Examples
        --------
        >>> len(nrng.stream(1, 0).spawn(2))
        2
        """
        return [type(self)(self.bit_generator.random_raw(4)) for _ in range(n_children)]

    def bytes(self, length: int) -> builtins.bytes:
        """Draw uniform bytes.

        Parameters
        ----------
        length : int
            How many to draw.

        Returns
        -------
        bytes
            A string of that length.

        Examples
        --------
        >>> nrng.stream(1, 0).bytes(4).hex()
        'b91c1300'
        """
        return self.bit_generator.random_raw(-(-length // 8)).astype("<u8").tobytes()[:length]

    def random_sample(self: Any, size: Size = None) -> Any:
        """As `random`, under the name that `RandomState` has.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of a batch, which has the values of that many single draws.

        Returns
        -------
        float or ndarray
            One float if `size` is None.

        Examples
        --------
        >>> round(nrng.stream(1, 0).random_sample(), 3)
        0.311
        """
        return self.random(size)

    def rand(self: Any, *args: int) -> Any:
        """As `random`, with the arguments that `RandomState` has.

        Parameters
        ----------
        *args : int
            The length of each axis.

        Returns
        -------
        float or ndarray
            One float if no length is given.

        Examples
        --------
        >>> round(nrng.stream(1, 0).rand(), 3)
        0.311
        """
        return self.random(args or None)

    def randn(self: Any, *args: int) -> Any:
        """As `standard_normal`, with the arguments that `RandomState` has.

        Parameters
        ----------
        *args : int
            The length of each axis.

        Returns
        -------
        float or ndarray
            One float if no length is given.

        Examples
        --------
        >>> round(nrng.stream(1, 0).randn(), 3)
        -0.43
        """
        return self.standard_normal(args or None)

    def randint(self: Any, low: Any, high: Any = None, size: Size = None, dtype: Any = None) -> Any:
        """As `integers`, with the arguments that `RandomState` has.

        Parameters
        ----------
        low, high : int or array_like
            As for `integers`.
        size : int or tuple of ints, optional
            The shape of a batch, which has the values of that many single draws.
        dtype : dtype, optional
            Any integer dtype or bool.

        Returns
        -------
        int or ndarray
            One integer if `size` is None and both bounds are scalars.

        Examples
        --------
        >>> nrng.stream(1, 0).randint(1, 7)
        2
        """
        return self.integers(low, high, size=size, dtype=dtype)
