"""The short route for scalar parameters and host results, where call overhead is all the cost."""

import ctypes
import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from nrng_kernels.constraints import Parameter
from nrng_kernels.cpu.builtin import filler
from nrng_kernels.cpu.kernel import kernel, lanes_for
from nrng_kernels.cpu.launch import slots
from nrng_kernels.spec import Spec, Variant

from .._arguments.checks import checked
from .._arguments.conversion import MOST_AXES, result_type
from .cost_model import THREAD_SHARE

CACHED_CALLS = 256  # their tables are under a megabyte each
ALONE = 16  # times its limit, for a generator with one thread: still prompt for Ctrl-C
WINDOW = 64  # single samples computed ahead; a power of two
_SCALARS = (float, int, np.floating, np.integer)


@functools.lru_cache(CACHED_CALLS)
def specialised(spec: Spec, *arguments: Any) -> tuple[Spec, Any]:
    """The spec and arguments that serve these scalar parameters."""
    return (spec.specialise and spec.specialise(*arguments)) or (spec, arguments)


class Route:
    """What calls of one spec and dtype share."""

    def __init__(self, spec: Spec, dtype: Any) -> None:
        variant = Variant(spec, result_type(dtype, spec.results), (False,) * len(spec.parameters))
        self.variant, self.dtype = variant, np.dtype(variant.result)
        self.rules = spec.rules_for(variant.result)
        self.single = spec.real(variant.result).bits == 32
        self.limit = int(2 * THREAD_SHARE / variant.seconds)  # samples that want one thread

    @functools.cached_property
    def pack(self) -> Callable[..., bytes]:
        code = kernel(self.variant, lanes_for(self.variant))
        entry = bytes(ctypes.cast(code.run, ctypes.c_void_p))
        return lambda arguments: entry + code.pack_parameters(*arguments)


_route = functools.cache(Route)


class Ready:
    """A checked call. `fill(packed, key, position, out)` carries it out."""

    __slots__ = ("fill", "packed", "dtype", "limit", "arguments", "window")

    def __init__(self, route: Route, arguments: Sequence[Any]) -> None:
        self.fill, self.dtype, self.limit = filler(), route.dtype, route.limit
        self.packed, self.arguments = route.pack(slots(arguments)), arguments  # tables stay alive
        self.window: tuple[int, int, list[Any]] = -1, 0, []

    def one(self, key: int, position: int) -> Any:
        """A sample depends only on key and position, so its neighbours can be kept for later."""
        cached_key, start, values = self.window
        if cached_key != key or not 0 <= position - start < len(values):
            start, out = position & -WINDOW, np.empty(WINDOW, self.dtype)
            values = self.fill(self.packed, key, start, out).tolist()
            self.window = key, start, values
        return values[position - start]


@functools.lru_cache(CACHED_CALLS, typed=True)
def ready(spec: Spec, dtype: Any, *values: Any) -> Ready | None:
    """None if the call needs the long route, which also words its errors."""
    try:
        route, arguments = _route(spec, dtype), list(values)
        for i, (name, parameter) in enumerate(spec.parameters.items()):
            if type(parameter) is Parameter:
                if not isinstance(values[i], _SCALARS):
                    return None
                arguments[i] = checked(name, values[i], parameter, route.single)
        for rule in route.rules:
            if not rule.holds(**dict(zip(spec.parameters, arguments))):
                return None
    except (TypeError, ValueError, OverflowError):
        return None
    if spec.specialise is None:
        return Ready(route, arguments)
    spec, tables = specialised(spec, *arguments)
    return Ready(_route(spec, dtype), tables)


def plain_count(size: Any) -> int:
    """The number of samples, if `size` is a tuple of positive ints; else -1."""
    count = 1 if type(size) is tuple and len(size) <= MOST_AXES else -1
    for length in size if count > 0 else ():
        if type(length) is not int or length <= 0:
            return -1
        count *= length
    return count
