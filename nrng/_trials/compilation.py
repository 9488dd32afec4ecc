"""Finds a trial's compiled form in memory or on disk, and else has it made."""

import contextlib
import functools
import hashlib
import importlib.util
import pickle
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from nrng_kernels import cache, sources
from nrng_kernels.routines import digest
from nrng_kernels.trials.arguments import leaves, mapped, type_label
from nrng_kernels.trials.backend.programs import Programs
from nrng_kernels.trials.fingerprint import Fingerprint, is_compiled_in
from nrng_kernels.trials.graph import Outcome, Site

from .._version import __version__

CACHED = 32  # trials, in memory
# Bytes. SHA-256 would take longer over a larger array than many a simulation does. Stored results
# hold digests, so this cannot change.
LARGEST_HASHED = 2**19


@dataclass(frozen=True)
class CompiledTrial:
    """A trial, for one design and one set of argument types. It has programs or else a loop."""

    outcome: Outcome
    programs: Programs | None = None
    loop: Any = None  # from `frontend.scalar`
    reason: tuple[str, Site | None] | None = None  # why it has no graph
    written: frozenset[int] = frozenset()  # the places in `args` that it may write to


class _NoGraph(Exception):
    """Carries a trial that is compiled as scalar code past the disk cache."""


# With each goes what its key knows only by address, so that no other object can take that address.
_memory: dict[Any, tuple[CompiledTrial, list[Any]]] = {}
_lock = threading.Lock()


def contents_digest(arrays: list[Any]) -> str:
    """Of every element of these host arrays."""
    whole = hashlib.sha256()
    for array in arrays:
        whole.update(repr((array.dtype, array.shape)).encode())
        plain = np.array(repr(array.tolist())) if array.dtype.hasobject else array
        data = np.require(np.ravel(plain), requirements=["C", "A"]).view(np.uint8)
        if len(data) > LARGEST_HASHED:
            count = len(data) // (8 * digest.LANES) * digest.LANES
            digest.mixed_sums(data, count, sums := np.empty(digest.LANES, np.uint64))
            data = np.append(sums.view(np.uint8), data[8 * count :])
        whole.update(data.data)
    return whole.hexdigest()


@functools.cache
def _tools() -> str:
    """The versions of what makes a graph, besides the kernel package. Numba is not imported for it."""
    numba = importlib.util.find_spec("numba")
    with contextlib.suppress(OSError):
        return __version__ + Path(str(numba and numba.origin)).with_name("_version.py").read_text()
    return __version__


def place_in_words(fingerprint: Fingerprint, site: Site | None) -> str:
    if site is None:
        return ""
    code = fingerprint.objects[site.function]
    return f" ({code.co_filename}, line {code.co_firstlineno + site.line})"


def _made(
    trial: Any, fingerprint: Fingerprint, args: tuple[Any, ...], design: str, name: str | None
) -> CompiledTrial:
    """Numba is imported only if the disk cache does not have the graph."""

    def build() -> bytes:
        from .inference import typed_trial

        graph, *scalar = typed_trial(trial, fingerprint, args, design)
        if graph is None:
            raise _NoGraph(CompiledTrial(scalar[0], None, *scalar[1:]))
        return pickle.dumps(graph)

    try:
        stored = (
            build()
            if name is None
            else cache.fetch(f"trial-{name}", "graph", sources.all_files(), build)
        )
    except _NoGraph as scalar:
        return scalar.args[0]
    graph = pickle.loads(stored)
    return CompiledTrial(
        graph.outcome, Programs(graph, name and hashlib.sha256(stored).hexdigest()[:32])
    )


def compiled(
    trial: Any, fingerprint: Fingerprint, args: tuple[Any, ...], design: str
) -> CompiledTrial:
    """`args` are as a kernel gets them, on the host."""
    label, kinds = type_label(args), None
    if label is None:
        from .inference import argument_types

        plain = mapped(lambda x: None if is_compiled_in(x) else x, args)
        kinds = argument_types(plain), tuple(map(is_compiled_in, leaves(args)))
    name = hashlib.sha256(repr((fingerprint.digest, label, design, _tools())).encode()).hexdigest()[
        :32
    ]
    key: tuple[Any, ...] = name, kinds
    if (found := _memory.get(key)) is not None:
        return found[0]
    # Scalar code has the arrays' contents and the very classes compiled in.
    frozen = *key, contents_digest(fingerprint.contents()), *fingerprint.classes
    if (found := _memory.get(frozen)) is not None:
        return found[0]
    lasting = fingerprint.lasting and label is not None
    made = _made(trial, fingerprint, args, design, name if lasting else None)
    with _lock:
        while len(_memory) >= CACHED:
            del _memory[next(iter(_memory))]
        _memory[key if made.programs else frozen] = made, [] if lasting else fingerprint.objects
    return made
