"""Finds a trial's compiled form in memory or on disk, and else has it made."""

import hashlib
import pickle
import threading
from dataclasses import dataclass
from typing import Any

import numpy as np

from nrng_kernels import cache
from nrng_kernels.trials.arguments import type_label
from nrng_kernels.trials.backend.programs import Programs
from nrng_kernels.trials.fingerprint import Fingerprint
from nrng_kernels.trials.graph import Outcome, Site

CACHED = 32  # trials, in memory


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


_memory: dict[Any, CompiledTrial] = {}
_lock = threading.Lock()


def contents_digest(arrays: list[Any]) -> str:
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(repr((array.dtype, array.shape)).encode())
        plain = np.array(repr(array.tolist())) if array.dtype.hasobject else array
        digest.update(np.ravel(plain).view(np.uint8).data)
    return digest.hexdigest()


def place_in_words(fingerprint: Fingerprint, site: Site | None) -> str:
    if site is None:
        return ""
    code = fingerprint.objects[site.function]
    return f" ({code.co_filename}, line {code.co_firstlineno + site.line})"


def _made(
    trial: Any, fingerprint: Fingerprint, args: tuple[Any, ...], design: str, digest: str | None
) -> CompiledTrial:
    """Numba is imported only if the disk cache does not have the graph."""

    def build() -> bytes:
        from .inference import typed_trial

        graph, *scalar = typed_trial(trial, fingerprint, args, design)
        if graph is None:
            raise _NoGraph(CompiledTrial(scalar[0], None, *scalar[1:]))
        return pickle.dumps(graph)

    try:
        graph = pickle.loads(
            build() if digest is None else cache.fetch(f"trial-{digest}", "graph", build)
        )
    except _NoGraph as scalar:
        return scalar.args[0]
    return CompiledTrial(graph.outcome, Programs(graph, digest))


def compiled(
    trial: Any, fingerprint: Fingerprint, args: tuple[Any, ...], design: str
) -> CompiledTrial:
    """`args` are as a kernel gets them, on the host."""
    functions = [Fingerprint(x).digest for x in args if callable(x)]
    label = type_label(tuple(None if callable(x) else x for x in args))
    lasting = fingerprint.lasting and label is not None and not functions
    if label is None:
        from .inference import argument_types

        label = (
            argument_types(tuple(None if callable(x) else x for x in args)),
            [x for x in args if isinstance(x, str)],
        )
    key = hashlib.sha256(repr((fingerprint.digest, label, functions, design)).encode()).hexdigest()[
        :32
    ]
    if (found := _memory.get(key)) is not None:
        return found
    frozen = (
        key,
        contents_digest(fingerprint.contents()),
    )  # scalar code has the contents compiled in
    if (found := _memory.get(frozen)) is None:
        found = _made(trial, fingerprint, args, design, key if lasting else None)
        with _lock:
            while len(_memory) >= CACHED:
                del _memory[next(iter(_memory))]
            _memory[key if found.programs else frozen] = found
    return found
