"""A generator without its samplers: its state, its settings, and the way into a call."""

import copyreg
import ctypes
import weakref
from typing import Any, Self, cast

import numpy as np

from nrng_kernels.cpu.threads import MAX_THREADS
from nrng_kernels.entries import numbers
from nrng_kernels.entries.state import Settings
from nrng_kernels.spec import Spec

from .._arguments.arrays import check_device, locate_device
from .._arguments.conversion import whole_number
from .._arguments.errors import naming
from .._runtime import quick_gpu
from .._runtime.call import Call
from .._runtime.compiled import compiled
from .._runtime.cost_model import THREAD_SHARE
from .._runtime.cursor import Cursor
from .bit_generator import BitGenerator, Options
from .state import ENGINE, State, checked_edition

# A compiled entry works on one thread and cannot be interrupted. It takes calls of up to these many
# seconds: those that a second thread would not speed up, or with one thread, those that are still
# short beside a person's Ctrl-C.
LONGEST_ENTRY, LONGEST_ENTRY_ON_ONE_THREAD = 2 * THREAD_SHARE, 0.02
# The pickle of a generator without tables has this version, so that release 0.1.0 refuses it: that
# release would ignore the setting, and give other values.
TABLES_VERSION = 2


_start_base: Any = np.random.Generator.__init__


class _Pending:
    """What NumPy's base class has for a bit generator, until the real one is first needed.

    Making that takes longer than all the rest of a generator. A program can still call a method of
    the base class directly. Each of those takes the lock before it reads the C functions, so this
    lock puts the real ones in place, and those of the capsule here are never called.
    """

    __slots__ = ("_owner",)
    _unused = np.random.SFC64(0)
    capsule = _unused.capsule

    def __init__(self, owner: "Core") -> None:
        self._owner: Any = weakref.ref(owner)

    @property
    def lock(self) -> Self:
        return self

    # `with` gets the real lock's own methods, so no code of ours runs that Ctrl-C could interrupt.
    @property
    def __enter__(self) -> Any:
        return self._owner().bit_generator.lock.__enter__

    @property
    def __exit__(self) -> Any:
        return self._owner().bit_generator.lock.__exit__


def _shared(state: State, edition: Any) -> State:
    """Generators on one key and position have one edition."""
    if checked_edition(edition, state.edition) != state.edition:
        raise ValueError(
            f"edition must be {state.edition}, that of the generator given as seed, whose state is shared; "
            f"got {edition}. For a new generator, give its `seed_seq`"
        )
    return state


class Core(np.random.Generator):
    def __init__(
        self,
        seed: Any = None,
        *,
        device: str = "auto",
        threads: int | None = None,
        tables: bool = True,
        edition: int | None = None,
    ) -> None:
        self._configure(device, threads, tables)
        locate_device(device)  # a missing GPU is reported here, not at the first draw
        if isinstance(seed, BitGenerator):
            self._attach(_shared(seed._state, edition), seed)
        else:
            self._attach(State(seed, checked_edition(edition)))

    def _configure(self, device: str, threads: int | None, tables: bool) -> None:
        self._device = check_device(device)
        self._threads = (
            None if threads is None else whole_number("threads", threads, 1, MAX_THREADS)
        )
        if not isinstance(tables, (bool, np.bool_)):
            raise TypeError(f"tables must be True or False, got {tables!r}")
        self._tables = bool(tables)

    def _options(self) -> Options:
        return Options(self._device, self._threads, self._tables)

    def _attach(self, state: State, bits: BitGenerator | None = None) -> None:
        """`bits` is a bit generator on this state. It is adopted if it has the same settings."""
        self._state, host_results = state, not self._device.startswith("cuda")
        longest = LONGEST_ENTRY_ON_ONE_THREAD if self._threads == 1 else LONGEST_ENTRY
        self._settings = Settings(ctypes.addressof(state), host_results, self._tables, longest)
        self._settings.owner = state  # the address must stay valid for as long as the settings do
        self._bits: BitGenerator | None = None
        if bits is not None and bits._options == self._options():
            self._adopt(bits)
        else:
            _start_base(self, _Pending(self))

    def _adopt(self, bits: BitGenerator) -> None:
        _start_base(self, bits)
        self._bits = bits

    @classmethod
    def _assembled(cls, options: Options, state: State, bits: BitGenerator | None = None) -> Self:
        """A generator on this state, with options that have been checked already."""
        other = cls.__new__(cls)
        other._device, other._threads, other._tables = options
        other._attach(state, bits)
        return other

    def _with_settings(self, edition: Any = None, **changes: Any) -> Self:
        """A generator on the same key and position. It is this one if nothing changes."""
        _shared(self._state, edition)
        own, other = self._options(), type(self).__new__(type(self))
        other._configure(*own._replace(**changes))
        if other._options() == own:
            return self
        locate_device(other._device)
        other._attach(self._state)
        return other

    @property
    def device(self) -> str:
        """Where results go when no argument of a call says otherwise."""
        return self._device

    @property
    def threads(self) -> int | None:
        """The most CPU threads that a call uses; None for all that are available."""
        return self._threads

    @property
    def tables(self) -> bool:
        """Whether counts with scalar parameters, such as `poisson(4)`, are drawn from a table."""
        return self._tables

    @property
    def edition(self) -> int:
        """Which set of values a seed gives: 1 or 2. It is part of the state."""
        return int(self._state.edition)

    @property
    def state(self) -> dict[str, Any]:
        """All that decides future samples and children, as a dict that JSON can hold."""
        return self._state.save()

    @state.setter
    def state(self, state: dict[str, Any]) -> None:
        self._state.load(state)

    @property
    def bit_generator(self) -> BitGenerator:
        """Raw words on the same key and position, for libraries that draw them in native code."""
        if self._bits is None:
            with self._state.lock:
                if self._bits is None:
                    bits = BitGenerator.__new__(BitGenerator)
                    bits._bind(self._state, self._options(), self)
                    self._adopt(bits)
        return cast(BitGenerator, self._bits)

    _bit_generator = bit_generator  # SciPy reads this name

    @property
    def seed_seq(self) -> np.random.SeedSequence:
        """The seed sequence that children are spawned from."""
        return self._state.seeds

    def advance(self, delta: int) -> Self:
        """Skip samples of any distribution, in constant time.

        Parameters
        ----------
        delta : int
            How many samples to skip. A negative number goes back.

        Returns
        -------
        Generator
            This generator.

        Examples
        --------
        >>> nrng.default_rng(1).advance(2).gamma(3) == nrng.default_rng(1).gamma(3, size=3).item(2)
        True
        """
        with naming("advance"):
            self._reserve(whole_number("delta", delta))
        return self

    def spawn(self, n_children: int) -> list[Self]:  # type: ignore[override]
        """Make independent generators with the same settings, such as one for each worker.

        This generator's own samples are unaffected.

        Parameters
        ----------
        n_children : int
            How many to make, 0 or more.

        Returns
        -------
        list of Generator
            New ones at each call.

        Examples
        --------
        >>> [round(child.random(), 3) for child in nrng.default_rng(1).spawn(2)]
        [0.358, 0.572]
        """
        with naming("spawn"):
            states = self._state.children(whole_number("n_children", n_children))
        options = self._options()
        return [self._assembled(options, state) for state in states]

    def key(self) -> np.uint64:
        """Draw a fresh key for `nrng.stream`.

        It counts as one sample, and no key of a generator recurs.

        Returns
        -------
        numpy.uint64
            The key.

        Examples
        --------
        >>> key = nrng.default_rng(1).key()
        >>> round(nrng.stream(key, 0).normal(), 3)
        0.572
        """
        key, position = self._reserve(1)
        return np.uint64(Cursor(key, 0).branch(position).key)

    def numpy(self) -> np.random.Generator:
        """Make an independent generator with NumPy's own samplers.

        Returns
        -------
        numpy.random.Generator
            A new one on PCG64 at each call, seeded as a child of this one.

        Examples
        --------
        >>> type(nrng.default_rng(1).numpy().bit_generator).__name__
        'PCG64'
        """
        return np.random.default_rng(self.spawn(1)[0].seed_seq)

    def __reduce__(self) -> Any:
        return copyreg.__newobj__, (type(self),), self.__getstate__()  # type: ignore[attr-defined]

    def __getstate__(self) -> Any:
        saved: dict[str, Any] = {
            "state": self.state,
            "device": self._device,
            "threads": self._threads,
        }
        if self._tables:
            return saved
        saved["state"]["version"] = max(saved["state"]["version"], TABLES_VERSION)
        return saved | {"tables": False}

    def __setstate__(self, saved: Any) -> None:
        (state := State(0)).load(saved["state"])
        # A GPU is looked for only when it is used.
        self._configure(saved["device"], saved["threads"], saved.get("tables", True))
        self._attach(state)

    def __repr__(self) -> str:
        tables = "" if self._tables else ", tables=False"
        edition = "" if self.edition == 1 else f", edition={self.edition}"
        return (
            f"{type(self).__name__}({ENGINE}, key={self._state.key:#018x}, "
            f"position={self._state.position:#018x}, device={self._device!r}, "
            f"threads={self._threads}{tables}{edition})"
        )

    def __str__(self) -> str:
        return repr(self)

    def _reserve(self, count: int) -> tuple[int, int]:
        return self._state.reserve(count)

    def _release(self, position: int, count: int) -> None:
        self._state.release(position, count)

    @compiled(numbers.draw)
    def _draw(
        self, method: str, spec: Spec, size: Any, dtype: Any, out: Any, device: Any, *values: Any
    ) -> Any:
        """Sample a spec of single numbers. `values` are its parameters."""
        place = self._device if device is None else device
        for_a_card = type(place) is str and place[:4] == "cuda" or type(out).__module__ == "cupy"
        if (
            for_a_card
            and (drawn := quick_gpu.draw(self, spec, size, dtype, out, place, values)) is not None
        ):
            return drawn
        with naming(method):
            return Call(self, size, dtype, out, device).run(spec, values)
