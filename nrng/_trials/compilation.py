"""Finds a trial's compiled form in memory, and else has it made. Kernels on disk go by their graph."""

import collections
import hashlib
import threading
import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from nrng_kernels.routines import digest
from nrng_kernels.trials.arguments import constants_of, leaves, mapped, type_label
from nrng_kernels.trials.backend.programs import Programs
from nrng_kernels.trials.fingerprint import Fingerprint, is_compiled_in
from nrng_kernels.trials.frontend.record import Record
from nrng_kernels.trials.frontend.translation import Call, Host, Purpose, translate
from nrng_kernels.trials.graph import Untranslatable
from nrng_kernels.trials.outcome import Outcome

from .._arguments.errors import warn
from .._distributions.models.building import model_maker, model_of
from .._distributions.models.scipy_laws import model_of_a_law
from .._runtime.stream_draw import _draw, leave_to_python
from .._stream.arrays import (
    ahead_of_trials,
    is_differentiated,
    is_rare,
    note_likelihood,
    with_our_bits,
)
from .._stream.global_draws import in_lanes
from .._stream.positions import written_argument
from .._stream.stream import Stream

CACHED = 32  # graphs in memory, and as many loops of scalar code
# Bytes. SHA-256 would take longer over a larger array than many a simulation does. Stored results
# hold digests, so this cannot change.
LARGEST_HASHED = 2**19
_INTRINSICS = {
    function: function.__name__.strip("_")
    for function in (
        _draw,
        model_of,
        leave_to_python,
        warn,
        written_argument,
        is_rare,
        is_differentiated,
        note_likelihood,
        ahead_of_trials,
        with_our_bits,
    )
}
_CONTINUOUS = frozenset(
    getattr(Stream, name).__code__
    for name in ("choice", "multinomial", "dirichlet", "multivariate_normal", "brownian")
)


HOST = Host(Stream, _INTRINSICS, in_lanes, model_maker, model_of_a_law, _CONTINUOUS)


@dataclass(eq=False)
class Compiled:
    """A trial for one design, and for arguments of one kind.

    Unless it is refused, it has programs or a loop.
    """

    refusal: str | None = None  # why it has neither, or must not use them
    outcome: Outcome | None = None
    programs: Programs | None = None
    record: Record | None = None
    loop: Any = None  # from `scalar.loop`
    written: frozenset[int] = frozenset()  # the places in `args` that it may write to
    warnings: tuple[str, ...] = ()
    is_refereed: bool = False
    is_overruled: bool = False  # whether the referee has found it wrong
    # What its key knows only by address, so that no other object can take that address.
    kept: Any = None
    derived: dict[Any, Any] = field(default_factory=dict)  # for `derivatives`


_graphs: collections.deque[tuple[Any, Compiled]] = collections.deque(maxlen=CACHED)
_loops: collections.deque[tuple[Any, Compiled]] = collections.deque(maxlen=CACHED)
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


def _reason(refusal: Untranslatable) -> str:
    return f"{refusal}{refusal.site or ''}"


def as_a_graph(given: Call, purpose: Purpose) -> tuple[Compiled, tuple[Any, ...]]:
    """With it come the objects that the graph's inputs are made of."""
    key = getattr(given.trial, "__code__", None), purpose
    with _lock:
        candidates = [own for known, own in reversed(_graphs) if known == key]
    for own in candidates:
        if own.record and (found := own.record.replayed(given)) is not None:
            return own, own.record.given(found)
    try:
        made = translate(given, purpose, HOST)
    except Exception as error:  # a fault of ours must not stop a trial that can run in another way
        warn(f"nrng could not translate the trial, which is a bug: {error!r}", RuntimeWarning)
        return Compiled(f"its translation failed with {error!r}"), ()
    own = Compiled(_reason(made.refusal) if made.refusal else None, record=made.record)
    if made.graph:
        own.outcome, own.programs = made.graph.outcome, Programs(made.graph)
        own.warnings = tuple(f"{message}{site}" for message, site in made.warnings)
    with _lock:
        _graphs.append((key, own))
    return own, made.record.given(made.found)


def as_scalar_code(trial: Any, args: tuple[Any, ...], design: str) -> Compiled:
    """`args` are as the loop gets them.

    It has the contents of global arrays and the very classes compiled in.
    """
    from .inference import argument_types, scalar_code

    fingerprint, label = Fingerprint(trial, constants_of(args)), type_label(args)
    try:
        if label is None:
            plain = mapped(lambda x: None if is_compiled_in(x) else x, args)
            label = argument_types(plain), tuple(map(is_compiled_in, leaves(args)))
    except Exception:  # Numba has no type for them
        return Compiled("Numba cannot take its args")
    key = (
        fingerprint.digest,
        label,
        design,
        contents_digest(fingerprint.contents()),
        *fingerprint.classes,
    )
    with _lock:
        if found := next((own for known, own in _loops if known == key), None):
            return found
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Numba's, in its own terms
            outcome, loop, written = scalar_code(trial, args, design)
        made = Compiled(outcome=outcome, loop=loop, written=written)
    except Exception:  # Numba's overloads raise all kinds
        made = Compiled("Numba cannot compile it")
    made.kept = None if fingerprint.lasting else fingerprint.objects
    with _lock:
        _loops.append((key, made))
    return made
