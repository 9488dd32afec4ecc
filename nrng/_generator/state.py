"""Seeds, the state that they give, and its saved form."""

import secrets
import threading
from collections.abc import Mapping
from typing import Any, Self

import numpy as np
from numpy.random import BitGenerator, Generator, RandomState, SeedSequence

from nrng_kernels.declared.editions import EDITIONS
from nrng_kernels.entries import seeding
from nrng_kernels.entries.state import Counter

from .._arguments.conversion import whole_number
from .._runtime.compiled import compiled
from .._runtime.cursor import LAST_WORD

# A state has the lowest format version that can hold it, so earlier releases read all that they can.
# Version 2 marks only the pickle of a generator without tables.
VERSION, EDITION_VERSION = 1, 3
ENGINE = "Philox4x32-10"
COUNTER = "key", "position"
SYSTEM_ENTROPY = 128  # bits, as in SeedSequence
MAX_CHILDREN = 2**32 - 1  # SeedSequence counts them in 32 bits


def _entropy(name: str, value: Any) -> Any:
    """A non-negative int or a nested list of them, as plain Python."""
    if type(value) is int and value >= 0:
        return value
    if np.iterable(value) and not isinstance(value, str | bytes | Mapping | set):
        return [_entropy(name, item) for item in value]
    if isinstance(value, float | np.floating):
        raise TypeError(f"{name} must be an int or a sequence of ints, got {value!r}")
    return whole_number(name, int(value) if isinstance(value, bool) else value, 0)


def _entropy_of(seed: Any) -> Any:
    if seed is None:
        return secrets.randbits(SYSTEM_ENTROPY)
    if type(seed) is not int and isinstance(seed, BitGenerator | Generator | RandomState):
        source = Generator(seed) if isinstance(seed, BitGenerator) else seed
        return int.from_bytes(source.bytes(32), "little")
    return _entropy("seed", seed)


def _as_words(entropy: Any) -> bytes:
    """As SeedSequence reads it: each int is as many 32-bit words as it needs, and at least one."""
    if type(entropy) is int:
        return entropy.to_bytes(4 * max(entropy.bit_length() + 31 >> 5, 1), "little")
    return b"".join(map(_as_words, entropy))


def checked_edition(given: Any, otherwise: int = EDITIONS[0]) -> int:
    return otherwise if given is None else whole_number("edition", given, EDITIONS[0], EDITIONS[-1])


class State(Counter):
    """A key, a position, an edition and the seed sequence that children come from. Threads may share it."""

    def __init__(self, seed: Any, edition: int = 1) -> None:
        # It keeps out other threads, and compiled entries. Nothing wraps it, as Ctrl-C could come
        # between a wrapper's steps and leave it held.
        self.lock = lock = threading.RLock()
        self.lock_address, self.edition = id(lock), edition
        if not isinstance(seed, SeedSequence):
            self._entropy = _entropy_of(seed)
            self._start(_as_words(self._entropy), False)
        else:
            self._seeds = seed
            plain = type(seed) is SeedSequence  # a subclass may generate other words
            self._start(np.asarray(seed.pool).tobytes() if plain else b"", True)

    @compiled(seeding.seed)
    def _start(self, words: bytes, is_pool: bool) -> None:
        """The entry works from `words`: the entropy, or the sequence's pool."""
        self.key, self.position = map(int, self.seeds.generate_state(2, np.uint64))

    @property
    def seeds(self) -> SeedSequence:
        """Made when it is first needed, as that takes longer than all the rest of seeding."""
        if "_seeds" not in vars(self):
            vars(self).setdefault("_seeds", SeedSequence(self._entropy))
        return self._seeds

    def reserve(self, count: int) -> tuple[int, int]:
        """The key, and the first of `count` positions that no other call will get."""
        with self.lock:
            position = self.position
            self.position = position + count & LAST_WORD
            return self.key, position

    def release(self, position: int, count: int) -> None:
        """Undo a reservation, unless another has followed it."""
        with self.lock:
            if self.position == position + count & LAST_WORD:
                self.position = position

    def children(self, count: int) -> list["State"]:
        with self.lock:
            if not 0 <= count <= MAX_CHILDREN - self.seeds.n_children_spawned:
                raise OverflowError(f"n_children must be from 0 to 2**32 - 1 in all, got {count}")
            return [State(seeds, self.edition) for seeds in self.seeds.spawn(count)]

    def reseed(self, seed: Any, edition: Any = None) -> None:
        """Start again as a new state would, by default in this edition. A refusal changes nothing."""
        fresh = State(seed, checked_edition(edition, self.edition))
        with self.lock:
            self.move_to(fresh.key, fresh.position, fresh.edition)
            del fresh.lock
            vars(self).pop("_seeds", None)
            vars(self).update(vars(fresh))

    def move_to(self, key: int, position: int, edition: int) -> None:
        with self.lock:
            self.key, self.position, self.edition = key, position, edition

    def save(self) -> dict[str, Any]:
        with self.lock:
            saved, edition = _saved(self.key, self.position, self.seeds), self.edition
        return saved if edition == 1 else saved | {"version": EDITION_VERSION, "edition": edition}

    def load(self, saved: Any) -> None:
        """A state that is refused changes nothing."""
        loaded = _loaded(saved)
        with self.lock:
            self.key, self.position, self._seeds, self.edition = loaded


def _saved(key: int, position: int, seeds: SeedSequence) -> dict[str, Any]:
    return {
        "version": VERSION,
        "bit_generator": ENGINE,
        "key": key,
        "position": position,
        "seed_sequence": {  # what `spawn` needs
            "entropy": _entropy("entropy", seeds.entropy),
            "spawn_key": _entropy("spawn_key", seeds.spawn_key),
            "pool_size": int(seeds.pool_size),
            "n_children_spawned": int(seeds.n_children_spawned),
        },
    }


class InNumpysForm(dict[str, Any]):
    """A saved state that also has its key and position under "state", where NumPy's engines have theirs.

    A program may change either copy before it sets the state, so "as_saved" tells which it was. The
    whole equals the state that it was made from, and is pickled as a plain dict.
    """

    ADDED = "state", "as_saved"

    @classmethod
    def of(cls, saved: dict[str, Any]) -> Self:
        counter = {name: saved[name] for name in COUNTER}
        return cls(saved, state=counter, as_saved=dict(counter))

    @classmethod
    def _plain(cls, saved: Mapping[str, Any]) -> dict[str, Any]:
        counter = _holder_of_counter(saved)[1]
        plain = {name: x for name, x in saved.items() if name not in cls.ADDED}
        return plain | {name: counter.get(name) for name in COUNTER}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Mapping) and self._plain(self) == self._plain(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def _holder_of_counter(state: Mapping[str, Any]) -> tuple[str, Any]:
    """The dict from which the key and the position are read, and its path for messages."""
    if "as_saved" in state and state.get("state", state["as_saved"]) != state["as_saved"]:
        return "state['state']", state["state"]
    return "state", state


def _field(record: Any, path: str, name: str) -> tuple[str, Any]:
    if not isinstance(record, Mapping):
        raise TypeError(f"{path} must be a dict, got {type(record).__name__}")
    if name not in record:
        raise ValueError(f"{path} has no {name!r}; it is not one that nrng saved")
    return f"{path}[{name!r}]", record[name]


def _integer(record: Any, path: str, name: str, low: int, high: int | None) -> int:
    label, value = _field(record, path, name)
    if isinstance(value, float):  # some JSON tools round 64-bit integers to floats
        raise TypeError(f"{label} must be an int, got {value!r}")
    return whole_number(label, value, low, high)


def _loaded(state: Any) -> tuple[int, int, SeedSequence, int]:
    version = _integer(state, "state", "version", 1, None)
    if version > EDITION_VERSION:
        raise ValueError(
            f"state has format version {version}, from a newer nrng; this one reads up to "
            f"version {EDITION_VERSION}, so upgrade nrng"
        )
    if (engine := _field(state, "state", "bit_generator")[1]) != ENGINE:
        raise ValueError(f"state must be for {ENGINE}, got {engine!r}")
    path, seeds = _field(state, "state", "seed_sequence")
    spawn_key = _entropy(*_field(seeds, path, "spawn_key"))
    if not isinstance(spawn_key, list):
        raise TypeError(f"{path}['spawn_key'] must be a list, got {spawn_key!r}")
    sequence = SeedSequence(
        _entropy(*_field(seeds, path, "entropy")),
        spawn_key=spawn_key,
        pool_size=_integer(seeds, path, "pool_size", 4, 2**16),
        n_children_spawned=_integer(seeds, path, "n_children_spawned", 0, 2**32 - 1),
    )
    path, counter = _holder_of_counter(state)
    key, position = (_integer(counter, path, name, 0, LAST_WORD) for name in COUNTER)
    edition = (
        1 if version < EDITION_VERSION else _integer(state, "state", "edition", 1, EDITIONS[-1])
    )
    return key, position, sequence, edition
