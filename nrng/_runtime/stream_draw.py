"""Draws from a stream, in plain Python."""

import functools
import importlib
from typing import Any

import numpy as np

from nrng_kernels.constraints import ANY, Parameter
from nrng_kernels.declared import METHODS
from nrng_kernels.entries import streams
from nrng_kernels.spec import Spec
from nrng_kernels.streams import designs, python
from nrng_kernels.streams.draw import faults
from nrng_kernels.streams.forms import VECTORS, Packed, form, signed_integers
from nrng_kernels.streams.parts import part

from .._arguments.checks import checked, number
from .._arguments.conversion import shape_of
from .._arguments.errors import naming

_NO_STATE = np.zeros(designs.WORDS, np.uint64)


def leave_to_python(reason: str) -> None:
    """In lanes this starts the simulation again as Python, where it does nothing."""


def _plain(x: Any) -> Any:
    if (
        hasattr(x, "rvs") and not hasattr(x, "_packed_spec") or hasattr(x, "icdf")
    ):  # a law of SciPy's
        x = importlib.import_module("nrng._distributions.scipy.conversion").as_distribution("d", x)
    if hasattr(x, "_packed_spec"):  # a distribution
        return x._packed_spec and Packed(x._packed_spec, x._packed)
    return tuple(map(_plain, x)) if isinstance(x, tuple | list) or np.ndim(x) else x


def _draw(stream: Any, method: str, arguments: tuple[Any, ...], option: Any = None) -> Any:
    """One sample, which may be a point. Compiled code has the traced spec in the place of this.

    A "part" takes flat arrays as they are, and needs no stream.
    """
    if method == "part":
        numbers = python.sample(_NO_STATE, "iid", part(option), list(arguments))
        return numbers[0] if len(numbers) == 1 else numbers
    with naming(method):
        spec, given = form(method, option, *map(_plain, arguments))
        values = [
            number(name, x, p if p.dtype == "int64" else ANY) if isinstance(p, Parameter) else x
            for (name, p), x in zip(spec.parameters.items(), given)
        ]
        numbers = python.sample(stream._state, stream._design, spec, values)
    return numbers[0] if len(numbers) == 1 and method not in VECTORS else numbers


def _parameter(name: str, given: Any, parameter: Any) -> Any:
    """An array of the kernel's dtype. The kernel checks the bounds of floats."""
    if (
        type(given) is float
        or type(given) is np.ndarray
        and given.dtype == (parameter.dtype or float)
    ):
        if not parameter.is_integer or type(given) is np.ndarray:
            return np.asarray(given)
    own = checked(name, given, parameter if parameter.is_integer else ANY)
    return np.asarray(own, parameter.dtype or float)


def _generally(method: str, spec: Spec, design: str, state: Any, size: Any, *given: Any) -> Any:
    """What native code has declined: lists, arrays that are broadcast, and errors."""
    if spec is signed_integers and type(given[1]) is int and given[1] == 2**63 and not given[2]:
        given = given[0], 2**63 - 1, True
    with naming(method):
        arrays = [_parameter(name, x, p) for (name, p), x in zip(spec.parameters.items(), given)]
        shape = np.broadcast(0, *arrays).shape if size is None else shape_of(size)
        spread = [
            np.ascontiguousarray(x if not x.ndim or x.shape == shape else np.broadcast_to(x, shape))
            for x in arrays
        ]
        out, verdict, moved = np.empty(shape, spec.results[0]), np.full(2, -1), state.copy()
        steps = (y for x in spread for y in (x, int(x.size > 1)))
        python.filler(spec, design)(moved, out, out.size, verdict, *steps)
        if verdict[0] >= 0:
            error, message = faults(spec)[verdict[0]]
            got = (
                f"{name}={x.flat[verdict[1] % x.size]}" for name, x in zip(spec.parameters, spread)
            )
            raise error(f"{message}, got {', '.join(got)}")
    state[:] = moved
    return out.item() if size is None and not shape else out


def _restart(state: Any, number: int) -> None:
    fresh = python.new_state(int(state[designs.KEY]), number)
    state[: designs.DIRECTIONS], state[designs.UNUSED] = fresh[: designs.DIRECTIONS], 0


@functools.cache
def restarter() -> Any:
    """`restart(state, number)`, which makes a stream that of another trial."""
    return streams.restarting(_restart)


class QuickDraws:
    """Each attribute is `draw(state, size, *parameters)`, and is compiled when it is first used.

    Its name is a sampler's, and after two underscores any choice among that one's specs.
    """

    def __init__(self, design: str) -> None:
        self._design = design

    def __getattr__(self, key: str) -> Any:
        method, _, choice = key.partition("__")
        if method in ("order", "counts"):
            found = (streams.ordering if method == "order" else streams.counting)(self._design)
        elif method in METHODS:
            specs = METHODS[method]
            spec = (
                signed_integers if method == "integers" else specs.choices.get(choice, specs.spec)
            )
            general = functools.partial(_generally, method, spec, self._design)
            found = streams.drawing(spec, self._design, general)
        else:
            raise AttributeError(key)
        setattr(self, key, found)
        return found


def _stored(x: Any, dtype: Any, out: Any) -> Any:
    """Floats in the dtype and the place that a call asks for."""
    if out is not None:
        out[...] = x
        return out
    if dtype is None or np.dtype(dtype) == np.float64:
        return x
    if np.dtype(dtype) != np.float32:
        raise TypeError("dtype must be float64 or float32")
    return x.astype(np.float32) if isinstance(x, np.ndarray) else float(np.float32(x))
