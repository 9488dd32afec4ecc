"""A generator without its samplers: its state, its settings, and the way into a call."""

import ctypes
from typing import Any, Self

import numpy as np

from nrng_kernels.cpu.threads import MAX_THREADS
from nrng_kernels.entries import numbers
from nrng_kernels.entries.state import Settings
from nrng_kernels.spec import Spec

from .._arguments.arrays import check_device, locate_device
from .._arguments.conversion import whole_number
from .._arguments.errors import naming
from .._runtime.call import Call
from .._runtime.compiled import compiled
from .._runtime.cost_model import THREAD_SHARE
from .._runtime.cursor import Cursor
from .state import ENGINE, State

# A compiled entry works on one thread and cannot be interrupted. It takes calls of up to these many
# seconds: those that a second thread would not speed up, or with one thread, those that are still
# short beside a person's Ctrl-C.
LONGEST_ENTRY, LONGEST_ENTRY_ON_ONE_THREAD = 2 * THREAD_SHARE, 0.02
# The pickle of a generator without tables has this version, so that release 0.1.0 refuses it: that
# release would ignore the setting, and give other values.
TABLES_VERSION = 2


class Core:
    def __init__(
        self,
        seed: Any = None,
        *,
        device: str = "auto",
        threads: int | None = None,
        tables: bool = True,
    ) -> None:
        self._configure(device, threads, tables)
        locate_device(device)  # a missing GPU is reported here, not at the first draw
        self._attach(State(seed))

    def _configure(self, device: str, threads: int | None, tables: bool) -> None:
        self._device = check_device(device)
        self._threads = (
            None if threads is None else whole_number("threads", threads, 1, MAX_THREADS)
        )
        if not isinstance(tables, (bool, np.bool_)):
            raise TypeError(f"tables must be True or False, got {tables!r}")
        self._tables = bool(tables)

    def _attach(self, state: State) -> None:
        self._state, on_host = state, not self._device.startswith("cuda")
        longest = LONGEST_ENTRY_ON_ONE_THREAD if self._threads == 1 else LONGEST_ENTRY
        self._settings = Settings(ctypes.addressof(state), on_host, self._tables, longest)
        self._settings.owner = state  # the address must stay valid for as long as the settings do

    def _relative(self, state: State) -> Self:
        """A generator of the same class and settings, on this state."""
        other = type(self).__new__(type(self))
        other._device, other._threads, other._tables = self._device, self._threads, self._tables
        other._attach(state)
        return other

    def _with_settings(self, **changes: Any) -> Self:
        """A generator on the same key and position. It is this one if nothing changes."""
        own: dict[str, Any] = {
            "device": self._device,
            "threads": self._threads,
            "tables": self._tables,
        }
        other = type(self).__new__(type(self))
        other._configure(**own | changes)
        if (other._device, other._threads, other._tables) == tuple(own.values()):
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
    def state(self) -> dict[str, Any]:
        """All that decides future samples and children, as a dict that JSON can hold."""
        return self._state.save()

    @state.setter
    def state(self, state: dict[str, Any]) -> None:
        self._state.load(state)

    @property
    def bit_generator(self) -> Self:
        """The generator itself, so that NumPy's `bit_generator.state` and `.advance` work."""
        return self

    @property
    def seed_seq(self) -> np.random.SeedSequence:
        """The seed sequence that children are spawned from."""
        return self._state.seeds

    def advance(self, delta: int) -> Self:
        """Skip `delta` samples, of any distribution, in constant time. Negative ones go back."""
        with naming("advance"):
            self._reserve(whole_number("delta", delta))
        return self

    def spawn(self, n_children: int) -> list[Self]:
        """Independent generators with the same settings. This one's samples are unaffected."""
        with naming("spawn"):
            sequences = self._state.children(whole_number("n_children", n_children))
        return [self._relative(State(seeds)) for seeds in sequences]

    def key(self) -> np.uint64:
        """A fresh key for `nrng.stream`. It counts as one sample, and no key recurs."""
        key, position = self._reserve(1)
        return np.uint64(Cursor(key, 0).branch(position).key)

    def numpy(self) -> np.random.Generator:
        """An independent `numpy.random.Generator`, a new one each time, for SciPy's `rng=`."""
        return np.random.default_rng(self.spawn(1)[0].seed_seq)

    def __getstate__(self) -> dict[str, Any]:
        saved = {"state": self.state, "device": self._device, "threads": self._threads}
        if self._tables:
            return saved
        return saved | {"state": self.state | {"version": TABLES_VERSION}, "tables": False}

    def __setstate__(self, saved: dict[str, Any]) -> None:
        fields, state = saved["state"], State(0)
        if "tables" in saved and fields["version"] == TABLES_VERSION:
            fields = fields | {"version": 1}  # the state itself is the same in both
        state.load(fields)
        # A GPU is looked for only when it is used.
        self._configure(saved["device"], saved["threads"], saved.get("tables", True))
        self._attach(state)

    def __repr__(self) -> str:
        tables = "" if self._tables else ", tables=False"
        return (
            f"{type(self).__name__}({ENGINE}, key={self._state.key:#018x}, "
            f"position={self._state.position:#018x}, device={self._device!r}, "
            f"threads={self._threads}{tables})"
        )

    def _reserve(self, count: int) -> tuple[int, int]:
        return self._state.reserve(count)

    def _release(self, position: int, count: int) -> None:
        self._state.release(position, count)

    @compiled(numbers.draw)
    def _draw(
        self, method: str, spec: Spec, size: Any, dtype: Any, out: Any, device: Any, *values: Any
    ) -> Any:
        """Sample a spec of single numbers. `values` are its parameters."""
        with naming(method):
            return Call(self, size, dtype, out, device).run(spec, values)
