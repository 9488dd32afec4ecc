"""A trial with its arguments: checked, converted and compiled."""

import inspect
import math
from typing import Any

import numpy as np

from nrng_kernels.trials.arguments import Bins, Each, constants_of, leaves, mapped
from nrng_kernels.trials.fingerprint import Fingerprint, plain_function

from .._arguments.arrays import HOST, Location, adopt, describe, location_of, to_host
from .._arguments.errors import warn
from .._distributions.base import Distribution
from .._distributions.scipy.conversion import as_distribution
from .._distributions.scipy.laws import is_scipy
from .compilation import CompiledTrial, compiled, contents_digest, place_in_words
from .tally import MOST_BINS, Tally

USE_A_TALLY = "add to an nrng.Tally, or return the numbers"


def _check(trial: Any, args: Any) -> None:
    if not isinstance(args, tuple | list):
        raise TypeError(f"args must be a tuple, as in args=(x,), got {type(args).__name__}")
    if (plain := plain_function(trial)) is None:
        raise TypeError(f"trial must be a plain or jitted function, got {trial!r}")
    try:
        inspect.signature(plain).bind(None, *args)
    except TypeError as error:
        raise TypeError(f"trial must take a stream and the {len(args)} args: {error}") from None
    if any(isinstance(x, Each) for arg in args if isinstance(arg, tuple) for x in leaves(arg)):
        raise TypeError("args must hold nrng.each(...) directly, and not in a tuple")


def _adopted(x: Any) -> Any:
    """A SciPy law as a distribution, and whatever is like an array as NumPy's or CuPy's."""
    if is_scipy(x):
        return as_distribution("args", x)
    if isinstance(x, Distribution | np.generic | type):
        return x
    if isinstance(x, list | range) or hasattr(x, "__array__") and not hasattr(x, "__dlpack__"):
        x = np.asarray(x)
    return x if (array := adopt(x)) is None else array


def is_array(x: Any) -> bool:
    return not isinstance(x, Distribution | np.generic | type | np.dtype) and hasattr(x, "ndim")


def host_array(x: Any) -> Any:
    return to_host(x) if is_array(x) else x


def contiguous(x: Any) -> Any:
    """One layout and byte order, on the host."""
    return np.require(to_host(x), x.dtype.newbyteorder("="), ["C", "A", "E"]) if is_array(x) else x


def _model(x: Any) -> Any:
    """For its type alone, a device array need not come to the host."""
    return (
        np.empty((0,) * x.ndim, x.dtype)
        if is_array(x) and location_of(x) != HOST
        else contiguous(x)
    )


def _is_shared_state(x: Any) -> bool:
    """Objects that compiled code can change without an assignment that we would see."""
    generators = np.random.Generator, np.random.BitGenerator
    return (
        isinstance(x, generators)
        or hasattr(x, "_numba_type_")
        and hasattr(x._numba_type_, "jit_methods")
        or hasattr(x, "_design")
    )


class TrialJob:
    def __init__(self, trial: Any, args: Any, design: str = "iid") -> None:
        _check(trial, args)
        self.trial, self.design, self.given = trial, design, mapped(_adopted, tuple(args))
        self.fingerprint = Fingerprint(trial, constants_of(self.given))
        if any(isinstance(x, Tally) for x in self.fingerprint.objects):
            raise TypeError("a Tally must be passed in args, and not be a global or in a closure")
        self.tallies, self.bins = dict[str, Bins](), 0
        self.args = mapped(self._as_bins, self.given)
        self.code = self._compiled(mapped(_model, self.args))
        if self.code.written:
            self._write_through(tuple(args))

    def _compiled(self, args: tuple[Any, ...]) -> CompiledTrial:
        return compiled(self.trial, self.fingerprint, args, self.design)

    def _as_bins(self, x: Any) -> Any:
        if not isinstance(x, Tally):
            return x
        if x._token not in self.tallies:
            self.tallies[x._token] = Bins(self.bins, x.shape)
            self.bins += math.prod(x.shape)
            if self.bins > MOST_BINS:
                raise ValueError(f"args must have at most {MOST_BINS:,} bins in all their tallies")
        return self.tallies[x._token]

    def _write_through(self, originals: tuple[Any, ...]) -> None:
        """Arrays that the trial writes to must be the caller's own, whatever their layout."""
        for place in self.code.written:
            for original, x in zip(leaves(originals[place]), leaves(self.args[place])):
                own = isinstance(original, np.ndarray) and x.dtype.isnative and x.flags.aligned
                if is_array(x) and not (own and x.flags.writeable):
                    raise ValueError(
                        f"trial writes to args[{place}], of which it would get only a copy; {USE_A_TALLY}"
                    )
        self.code = self._compiled(self.host_args())

    def host_args(self) -> tuple[Any, ...]:
        return tuple(
            x if place in self.code.written else mapped(contiguous, x)
            for place, x in enumerate(self.args)
        )

    @property
    def is_serial(self) -> bool:
        """Whether trials may affect each other, so that they must run one by one, and only once."""
        return bool(self.code.written) or any(map(_is_shared_state, leaves(self.args)))

    @property
    def reason(self) -> str | None:
        """Why the trial runs as scalar code."""
        return self.code.reason and self.code.reason[0] + place_in_words(
            self.fingerprint, self.code.reason[1]
        )

    def location(self) -> Location:
        """The GPU that the args are on, or else the host."""
        arrays = (x.array if isinstance(x, Each) else x for x in leaves(self.args))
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
        generators = any(isinstance(x, np.random.Generator) for x in leaves(self.args))
        if self.fingerprint.foreign_randomness or generators:
            warn(
                f"{method}: the trial draws from np.random, random or a Generator, which the seed does "
                "not control; draw from its stream instead",
                RuntimeWarning,
            )

    def reading(self) -> str | None:
        """A digest of all that the trial reads from outside. None if processes would disagree on it."""
        if not self.fingerprint.lasting:
            return None
        return self.fingerprint.meaning + contents_digest(self.fingerprint.contents())
