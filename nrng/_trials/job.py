"""A trial with its arguments, checked. `routing` then decides how it runs."""

import contextlib
import dis
import inspect
import math
import types
from collections.abc import Mapping
from typing import Any

import numpy as np

from nrng_kernels.trials.arguments import Bins, Each, leaves, mapped
from nrng_kernels.trials.fingerprint import Fingerprint, is_distribution
from nrng_kernels.trials.frontend.translation import Call, Purpose
from nrng_kernels.trials.outcome import Outcome

from .._arguments.arrays import HOST, Location, adopt, describe, location_of, to_host
from .._arguments.errors import warn
from .._distributions.base import Distribution
from .._distributions.scipy.conversion import as_distribution
from .._distributions.scipy.laws import is_scipy
from .._stream.stream import Stream
from .._typing import TrialDesign
from .compilation import Compiled, contents_digest
from .tally import MOST_BINS, Tally

USE_A_TALLY = "add to an nrng.Tally, or return the numbers"
UNCONTROLLED = "draws from a generator that the seed does not control; draw from its stream instead"
STREAM_NAMES = {"s", "rng", "stream", "gen", "generator", "random_state", "rs", "_"}


def _fits(
    signature: inspect.Signature, args: tuple[Any, ...], keywords: Mapping[str, Any]
) -> TypeError | None:
    """The error, if it does not."""
    try:
        signature.bind(*args, **keywords)
    except TypeError as error:
        return error
    return None


def is_meant_for_a_stream(trial: Any, first: inspect.Parameter) -> bool:
    """For a first parameter that could get the stream, or else an argument or its default."""
    if first.name in STREAM_NAMES or first.kind == first.VAR_POSITIONAL:
        return True
    if first.default is not first.empty:
        return first.default is None or isinstance(first.default, np.random.Generator)
    steps = list(dis.get_instructions(trial)) if inspect.isfunction(trial) else []
    draws = any(
        a.argval == first.name and hasattr(Stream, str(b.argval)) for a, b in zip(steps, steps[1:])
    )
    return draws or not Fingerprint(trial).foreign_randomness


def check_call(trial: Any, args: Any, keywords: Any) -> tuple[tuple[Any, ...], dict[str, Any]]:
    if not callable(trial) or isinstance(trial, type):
        raise TypeError(f"trial must be a function, got {trial!r}")
    if not isinstance(args, tuple | list):
        raise TypeError(f"args must be a tuple, as in args=(x,), got {type(args).__name__}")
    if keywords is not None and not isinstance(keywords, Mapping):
        raise TypeError(f"kwargs must be a dict, got {type(keywords).__name__}")
    return tuple(args), dict(keywords or {})


def _plainly_takes_a_stream(trial: Any, count: int) -> bool:
    """The usual case, in a tenth of the time that a signature takes."""
    if type(trial) is not types.FunctionType or vars(trial) or trial.__code__.co_kwonlyargcount:
        return False
    names = trial.__code__.co_varnames[: trial.__code__.co_argcount]
    fewest = len(names) - len(trial.__defaults__ or ())
    return fewest == count + 1 or fewest < count + 1 <= len(names) and names[0] in STREAM_NAMES


def takes_a_stream(trial: Any, args: tuple[Any, ...], keywords: Mapping[str, Any]) -> bool:
    if _plainly_takes_a_stream(trial, len(args)) and not keywords:
        return True
    try:
        signature = inspect.signature(getattr(trial, "py_func", trial))
    except ValueError:  # it is built in
        return getattr(trial, "__self__", None) is None
    error = _fits(signature, (None, *args), keywords)
    if _fits(signature, args, keywords):
        if error:
            raise TypeError(f"trial must take a stream and the {len(args)} args: {error}")
        return True
    first = next(iter(signature.parameters.values()), None)
    if error and first is not None and first.name in STREAM_NAMES:
        raise TypeError(f"trial must take a stream and the {len(args)} args: {error}")
    return not error and first is not None and is_meant_for_a_stream(trial, first)


def _adopted(x: Any) -> Any:
    """Another library's array as NumPy's or CuPy's."""
    return (
        x
        if isinstance(x, Distribution | np.generic | type) or (array := adopt(x)) is None
        else array
    )


def _has_other_labels(x: Any) -> bool:
    """Whether it is a Series, in which an integer means something else than a place."""
    labels: Any = getattr(x, "index", None)
    return (
        getattr(x, "ndim", 0) == 1
        and getattr(getattr(labels, "dtype", None), "kind", "") in ("i", "u", "f")
        and not np.array_equal(labels, np.arange(len(x)))
    )


def as_an_array(x: Any) -> Any:
    """For what is like one, as a list or a table of numbers is."""
    if isinstance(x, list | range) or hasattr(x, "__array__") and not hasattr(x, "__dlpack__"):
        if not isinstance(x, np.generic | type) and not _has_other_labels(x):
            with contextlib.suppress(ValueError, TypeError):
                return array if (array := np.asarray(x)).dtype.kind in "biufc" else x
    return x


def for_scalar_code(x: Any) -> Any:
    return as_distribution("args", x) if is_scipy(x) and not isinstance(x, type) else as_an_array(x)


def is_array(x: Any) -> bool:
    return isinstance(x, np.ndarray) or type(x).__module__ == "cupy" and hasattr(x, "ndim")


def host_array(x: Any) -> Any:
    return to_host(x) if is_array(x) else x


def contiguous(x: Any) -> Any:
    """One layout and byte order, on the host."""
    return np.require(to_host(x), x.dtype.newbyteorder("="), ["C", "A", "E"]) if is_array(x) else x


def _is_shared_state(x: Any) -> bool:
    """Objects that compiled code can change without an assignment that we would see."""
    is_a_class_of_numbas = hasattr(getattr(x, "_numba_type_", None), "jit_methods")
    return isinstance(x, np.random.Generator | np.random.BitGenerator) or is_a_class_of_numbas


def _is_data(x: Any) -> bool:
    return (
        is_array(x)
        or is_distribution(x)
        or isinstance(x, int | float | complex | np.generic | Bins | Each)
        and not hasattr(type(x), "__members__")
    )


class TrialJob:
    # `routing` sets these.
    route: str  # "vector", "scalar" or "python"
    reason: str | None  # why it is not "vector"
    code: Compiled
    inputs: tuple[Any, ...]  # the objects of a graph's inputs, or the args of scalar code
    outcome: Outcome | None  # as Python, only a trial can show it
    lengths: list[int]  # of the outcome's arrays, as far as the code leaves them open

    # A study sets these. For each place among the graph's inputs that it sweeps, a word for each cell.
    columns: dict[int, Any] = {}
    derivation: Any = None  # the arguments of `derivatives.differentiate`

    def __init__(
        self,
        trial: Any,
        args: Any,
        design: TrialDesign = "iid",
        keywords: Any = None,
        for_derivatives: bool = False,
    ) -> None:
        args, keywords = check_call(trial, args, keywords)
        self.takes_stream = takes_a_stream(trial, tuple(args), keywords)
        self.purpose = Purpose(design, self.takes_stream, for_derivatives)
        nested = [*(x for x in args if isinstance(x, tuple)), *keywords.values()]
        if any(isinstance(x, Each) for x in leaves(tuple(nested))):
            raise TypeError("args must hold nrng.each(...) directly, and not in a tuple")
        self.trial, self.design, self.originals = trial, design, tuple(args)
        self.given = mapped(_adopted, self.originals)
        self.given_keywords = {name: mapped(_adopted, x) for name, x in keywords.items()}
        self.tallies, self.bins = dict[str, Bins](), 0
        self.args = mapped(self._as_bins, self.given)
        self.keywords = {name: mapped(self._as_bins, x) for name, x in self.given_keywords.items()}
        others = [x for x in self.leaves() if not _is_data(x)]
        self.fingerprint = Fingerprint(trial, others)
        if any(isinstance(x, Tally) for x in self.fingerprint.objects):
            raise TypeError(
                "a Tally must be passed in args, and not be a global, in a closure or in an object"
            )

    def leaves(self) -> list[Any]:
        return [*leaves((*self.args, *self.keywords.values()))]

    def call(self, convert: Any) -> Call:
        """With a function applied to each argument."""
        keywords = {name: mapped(convert, x) for name, x in self.keywords.items()}
        return Call(self.trial, mapped(convert, self.args), keywords)

    def _as_bins(self, x: Any) -> Any:
        if not isinstance(x, Tally):
            return x
        if x._token not in self.tallies:
            self.tallies[x._token] = Bins(self.bins, x.shape)
            self.bins += math.prod(x.shape)
            if self.bins > MOST_BINS:
                raise ValueError(f"args must have at most {MOST_BINS:,} bins in all their tallies")
        return self.tallies[x._token]

    @property
    def layout(self) -> Outcome:
        """The outcome with all its lengths, once a runner has measured it."""
        assert self.outcome is not None
        return self.outcome.with_lengths(self.lengths)

    @property
    def is_serial(self) -> bool:
        """Whether trials may affect each other, so that they must run one by one, and only once."""
        return bool(self.code.written) or any(map(_is_shared_state, self.leaves()))

    def location(self) -> Location:
        """The GPU that the args are on, or else the host."""
        own = (*self.leaves(), *(self.inputs if self.route == "vector" else ()))
        arrays = (x.array if isinstance(x, Each) else x for x in own)
        places = {location_of(x) for x in arrays if is_array(x)} - {HOST}
        if len(places) > 1:
            raise ValueError(
                f"args must be on one GPU, but are on {' and '.join(map(describe, places))}"
            )
        return places.pop() if places else HOST

    def vet(self, method: str, elsewhere: str | None) -> None:
        """Refuse or warn of what would go wrong silently. `elsewhere` names a GPU or a cluster."""
        written = ", ".join(f"args[{place}]" for place in sorted(self.code.written))
        if written and elsewhere:
            raise ValueError(
                f"trial writes to {written}, which would not reach you from {elsewhere}; {USE_A_TALLY}"
            )
        if written:
            warn(
                f"{method}: the trial writes to {written}, so it runs on one thread; instead, {USE_A_TALLY}",
                RuntimeWarning,
            )
        if self.route == "python":
            warn(
                f"{method}: the trial runs as Python, which is slower, as {self.reason}",
                RuntimeWarning,
            )
        if self.fingerprint.has_generator and self.route != "vector":
            warn(f"{method}: the trial {UNCONTROLLED}", RuntimeWarning)
        for message in self.code.warnings:
            warn(message, UserWarning)

    def reading(self) -> str | None:
        """A digest of all that the trial reads from outside. None if processes would disagree on it."""
        if not self.fingerprint.lasting:
            return None
        return self.fingerprint.meaning + contents_digest(self.fingerprint.contents())
