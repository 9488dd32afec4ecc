"""`RandomState`: its seeding, and its state in the forms that NumPy's has."""

import copy
import copyreg
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arguments.errors import naming
from .._generator.bit_generator import BitGenerator
from .._generator.generator import Generator
from .._generator.state import ENGINE
from .._public import public

if TYPE_CHECKING:  # the samplers have NumPy's signatures, so its overloads describe them
    from numpy.random import RandomState as Samplers
else:
    from ._samplers import Samplers

_HALF, _COUNTER = np.dtype("<u4"), np.dtype("<u8")  # the tuple holds key and position in halves
_ENGINES = ENGINE, f"{ENGINE}, edition 2"  # its first item in each edition


def _counter_in(state: tuple[Any, ...] | list[Any]) -> list[int]:
    """The key, the position and the edition."""
    if len(state) not in (3, 5):
        raise ValueError(f"state must have the 5 items that get_state gives, got {len(state)}")
    if not isinstance(state[0], str) or state[0] not in _ENGINES:
        raise ValueError(f"state must be for {ENGINE}, got {state[0]!r}")
    halves = np.asarray(state[1])
    if (
        halves.shape != (4,)
        or halves.dtype.kind not in "iu"
        or (halves.astype(_HALF) != halves).any()
    ):
        raise ValueError(f"state[1] must hold four integers from 0 to 2**32 - 1, got {state[1]!r}")
    return [*halves.astype(_HALF).view(_COUNTER).tolist(), _ENGINES.index(state[0]) + 1]


class RandomState(Samplers):
    """A `numpy.random.RandomState` with nrng's samplers, for scikit-learn and for older code.

    Its values are those of `default_rng(seed, tables=False)`, and its results are on the host.

    Parameters
    ----------
    seed : optional
        As for `nrng.default_rng`. An `nrng.BitGenerator` is shared, and any other generator is
        drawn from.
    edition : {1, 2}, optional
        As for `nrng.default_rng`.

    Examples
    --------
    >>> nrng.random.RandomState(1).randn(3).round(3)
    array([ 0.052,  1.362, -0.89 ])
    """

    def __init__(self, seed: Any = None, *, edition: int | None = None) -> None:
        with naming("RandomState"):
            threads = seed._options.threads if isinstance(seed, BitGenerator) else None
            rng = Generator(seed, device="cpu", threads=threads, tables=False, edition=edition)
        self._adopt(rng, seed if isinstance(seed, BitGenerator) else rng.bit_generator)

    def _adopt(self, rng: Generator, bits: BitGenerator) -> None:
        np.random.RandomState.__init__(self, bits)
        self._rng = rng

    def seed(self, seed: Any = None, *, edition: int | None = None) -> None:
        """Start again from a seed.

        Parameters
        ----------
        seed : optional
            As for `nrng.default_rng`. None takes entropy from the system.
        edition : {1, 2}, optional
            The set of values to give from now on. By default it stays as it is.

        Returns
        -------
        None
            The generator is changed in place.

        Examples
        --------
        >>> state = nrng.random.RandomState()
        >>> state.seed(1)
        >>> state.randn(3).round(3)
        array([ 0.052,  1.362, -0.89 ])
        """
        with naming("seed"):
            self._rng._state.reseed(seed, edition)

    def get_state(self, legacy: bool = True) -> Any:
        """Return the generator's place, for `set_state`.

        Parameters
        ----------
        legacy : bool
            Whether to give a tuple like NumPy's, with the key and the position in its array.

        Returns
        -------
        tuple or dict
            That tuple, or a dict with the fields of `Generator.state`.

        Examples
        --------
        >>> nrng.random.RandomState(1).get_state(legacy=False)["version"]
        1
        """
        if not legacy:
            return self._rng.state | {"state": {}, "has_gauss": 0, "gauss": 0.0}
        halves = np.array(self._rng._reserve(0), _COUNTER).view(_HALF)
        return _ENGINES[self._rng.edition - 1], halves.astype(np.uint32), 0, 0, 0.0

    def set_state(self, state: Any) -> None:
        """Go back to a place that `get_state` gave.

        Parameters
        ----------
        state : tuple or dict
            NumPy's own states are refused. A state that is refused changes nothing.

        Returns
        -------
        None
            The generator is changed in place.

        Examples
        --------
        >>> state = nrng.random.RandomState(1)
        >>> saved, first = state.get_state(), state.rand()
        >>> state.set_state(saved)
        >>> state.rand() == first
        True
        """
        with naming("set_state"):
            if isinstance(state, Mapping):
                self._rng._state.load(state)
            elif isinstance(state, tuple | list):
                self._rng._state.move_to(*_counter_in(state))
            else:
                raise TypeError(f"state must be a tuple or a dict, got {type(state).__name__}")

    def __reduce__(self) -> Any:
        return copyreg.__newobj__, (type(self),), self.__getstate__()  # type: ignore[attr-defined]

    def __getstate__(self) -> Any:
        return {"generator": self._rng}

    def __setstate__(self, saved: Any) -> None:
        self._adopt(saved["generator"], saved["generator"].bit_generator)

    def __copy__(self) -> "RandomState":
        return copy.deepcopy(self)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._rng!r})"

    def __str__(self) -> str:
        return repr(self)


public(RandomState, "nrng.random")
