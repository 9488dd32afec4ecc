"""Seeds, and the saved form of a generator's state."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.random import BitGenerator, Generator, RandomState, SeedSequence

from .._arguments.conversion import whole_number
from .._runtime.cursor import LAST_WORD

VERSION = 1
ENGINE = "Philox4x32-10"


def _entropy(name: str, value: Any) -> Any:
    """A non-negative int or a nested list of them, as plain Python."""
    if np.iterable(value) and not isinstance(value, str | bytes | Mapping | set):
        return [_entropy(name, item) for item in value]
    if isinstance(value, float | np.floating):
        raise TypeError(f"{name} must be an int or a sequence of ints, got {value!r}")
    return whole_number(name, int(value) if isinstance(value, bool) else value, 0)


def seed_sequence(seed: Any) -> SeedSequence:
    if isinstance(seed, SeedSequence):
        return seed
    if isinstance(seed, BitGenerator):
        seed = Generator(seed)
    if isinstance(seed, Generator | RandomState):
        return SeedSequence(int.from_bytes(seed.bytes(32), "little"))
    return SeedSequence(None if seed is None else _entropy("seed", seed))


def save(key: int, position: int, seeds: SeedSequence) -> dict[str, Any]:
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


def load(state: Any) -> tuple[int, int, SeedSequence]:
    version = _integer(state, "state", "version", 1, None)
    if version > VERSION:
        raise ValueError(
            f"state has format version {version}, from a newer nrng; this one reads up to "
            f"version {VERSION}, so upgrade nrng"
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
    key, position = (_integer(state, "state", name, 0, LAST_WORD) for name in ("key", "position"))
    return key, position, sequence
