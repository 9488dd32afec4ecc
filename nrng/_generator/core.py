"""A generator without its samplers: key, position, and the way into a call."""

import threading
from typing import Any, Self

import numpy as np

from nrng_kernels.cpu.threads import MAX_THREADS
from nrng_kernels.spec import Spec

from .._arguments.arrays import check_device, locate_device
from .._arguments.conversion import whole_number
from .._arguments.errors import naming
from .._runtime.call import Call
from .._runtime.cursor import LAST_WORD, Cursor
from .._runtime.small import ALONE, plain_count, ready
from . import state as _state

MAX_CHILDREN = 2**32 - 1  # SeedSequence counts them in 32 bits


class Core:
    def __init__(
        self, seed: Any = None, *, device: str = "auto", threads: int | None = None
    ) -> None:
        self._configure(device, threads)
        locate_device(device)  # a missing GPU is reported here, not at the first draw
        self._seed(_state.seed_sequence(seed))

    def _configure(self, device: str, threads: int | None) -> None:
        self._device, self._on_host = check_device(device), not device.startswith("cuda")
        self._threads = (
            None if threads is None else whole_number("threads", threads, 1, MAX_THREADS)
        )
        self._lock, self._reach = threading.Lock(), ALONE if self._threads == 1 else 1

    def _seed(self, seeds: np.random.SeedSequence) -> None:
        self._seeds = seeds
        self._key, self._position = map(int, seeds.generate_state(2, np.uint64))

    @property
    def device(self) -> str:
        """Where results go when no argument of a call says otherwise."""
        return self._device

    @property
    def threads(self) -> int | None:
        """The most CPU threads that a call uses; None for all that are available."""
        return self._threads

    @property
    def state(self) -> dict[str, Any]:
        """All that decides future samples and children, as a dict that JSON can hold."""
        with self._lock:
            return _state.save(self._key, self._position, self._seeds)

    @state.setter
    def state(self, state: dict[str, Any]) -> None:
        loaded = _state.load(state)
        with self._lock:
            self._key, self._position, self._seeds = loaded

    @property
    def bit_generator(self) -> Self:
        """The generator itself, so that NumPy's `bit_generator.state` and `.advance` work."""
        return self

    @property
    def seed_seq(self) -> np.random.SeedSequence:
        """The seed sequence that children are spawned from."""
        return self._seeds

    def advance(self, delta: int) -> Self:
        """Skip `delta` samples, of any distribution, in constant time. Negative ones go back."""
        with naming("advance"):
            self._reserve(whole_number("delta", delta))
        return self

    def spawn(self, n_children: int) -> list[Self]:
        """Independent generators with the same settings. This one's samples are unaffected."""
        with naming("spawn"), self._lock:
            count = whole_number("n_children", n_children)
            if not 0 <= count <= MAX_CHILDREN - self._seeds.n_children_spawned:
                raise OverflowError(f"n_children must be from 0 to 2**32 - 1 in all, got {count}")
            sequences = self._seeds.spawn(count)
        children = [type(self).__new__(type(self)) for _ in sequences]
        for child, seeds in zip(children, sequences):
            child._configure(self._device, self._threads)
            child._seed(seeds)
        return children

    def key(self) -> np.uint64:
        """A fresh key for `nrng.stream`. It counts as one sample, and no key recurs."""
        key, position = self._reserve(1)
        return np.uint64(Cursor(key, 0).branch(position).key)

    def numpy(self) -> np.random.Generator:
        """An independent `numpy.random.Generator`, a new one each time, for SciPy's `rng=`."""
        return np.random.default_rng(self.spawn(1)[0].seed_seq)

    def __getstate__(self) -> dict[str, Any]:
        return {"state": self.state, "device": self._device, "threads": self._threads}

    def __setstate__(self, saved: dict[str, Any]) -> None:
        loaded = _state.load(saved["state"])
        self._configure(saved["device"], saved["threads"])  # a GPU is looked for when it is used
        self._key, self._position, self._seeds = loaded

    def __repr__(self) -> str:
        return (
            f"{type(self).__name__}({_state.ENGINE}, key={self._key:#018x}, "
            f"position={self._position:#018x}, device={self._device!r}, threads={self._threads})"
        )

    def _reserve(self, count: int) -> tuple[int, int]:
        """The key, and the first of `count` positions that no other call will get."""
        with self._lock:
            position = self._position
            self._position = position + count & LAST_WORD
            return self._key, position

    def _release(self, position: int, count: int) -> None:
        """Undo a reservation, unless another has followed it."""
        with self._lock:
            if self._position == position + count & LAST_WORD:
                self._position = position

    def _draw(
        self, method: str, spec: Spec, size: Any, dtype: Any, out: Any, device: Any, *values: Any
    ) -> Any:
        """Sample a spec of single numbers."""
        if self._on_host if device is None else device == "cpu":
            try:
                call = ready(
                    spec, out.dtype if dtype is None and out is not None else dtype, *values
                )
            except (TypeError, AttributeError):  # arrays cannot be hashed
                call = None
            if call is not None:
                if out is not None:
                    plain = type(out) is np.ndarray and out.dtype is call.dtype and out.flags.carray
                    count = out.size if plain and size is None else -1
                else:
                    count = size if type(size) is int else 1 if size is None else plain_count(size)
                if 0 <= count < call.limit * self._reach:
                    if size is not None:
                        out = np.empty(size, call.dtype)
                    with self._lock:  # `_reserve`, without the cost of a call
                        key, position = self._key, self._position
                        self._position = position + count & LAST_WORD
                    if out is None:
                        return call.one(key, position)
                    return call.fill(call.packed, key, position, out)
        with naming(method):
            return Call(self, size, dtype, out, device).run(spec, values)
