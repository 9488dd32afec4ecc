"""The short route for scalar parameters and host results, where call overhead is all the cost."""

import functools
from typing import Any

import numpy as np

from nrng_kernels.constraints import Parameter
from nrng_kernels.cpu.jit import address
from nrng_kernels.cpu.kernel import kernel, lanes_for
from nrng_kernels.cpu.launch import slots
from nrng_kernels.spec import Spec, Variant

from ._arguments import result_type
from ._checks import check_rules, checked
from ._dispatch import THREAD_SHARE

CACHED_CALLS = 256  # their tables are under a megabyte each
WINDOW = 64  # single samples computed ahead; a power of two
_SCALARS = (float, int, np.floating, np.integer)


@functools.lru_cache(CACHED_CALLS)
def specialised(spec: Spec, *arguments: Any) -> tuple[Spec, Any]:
    """The spec and arguments that serve these scalar parameters."""
    return (spec.specialise and spec.specialise(*arguments)) or (spec, arguments)


@functools.cache
def _kernel(spec: Spec, dtype: Any) -> tuple[Any, ...]:
    variant = Variant(spec, result_type(dtype, spec.results), (False,) * len(spec.parameters))
    code = kernel(variant, lanes_for(variant))
    limit = int(2 * THREAD_SHARE / (spec.cost * 1e-9))
    return code.run, code.pack_head, code.pack_parameters, np.dtype(variant.result), limit


class Ready:
    """A checked call with its kernel and packed parameters."""

    __slots__ = ("run", "pack", "tail", "dtype", "limit", "arguments", "window")

    def __init__(self, spec: Spec, dtype: Any, arguments: Any) -> None:
        self.run, self.pack, pack_parameters, self.dtype, self.limit = _kernel(spec, dtype)
        self.arguments = arguments  # keeps tables alive
        self.tail = pack_parameters(*slots(arguments))
        self.window: tuple[int, int, list[Any]] = -1, 0, []

    def fill(self, key: int, position: int, out: np.ndarray[Any, Any]) -> Any:
        self.run(self.pack(key, position, out.size, address(out), 1, 0) + self.tail)
        return out

    def one(self, key: int, position: int) -> Any:
        """A sample depends only on key and position, so its neighbours can be kept for later."""
        cached_key, start, values = self.window
        if cached_key != key or not start <= position < start + WINDOW:
            start = position & -WINDOW
            values = self.fill(key, start, np.empty(WINDOW, self.dtype)).tolist()
            self.window = key, start, values
        return values[position - start]


@functools.lru_cache(CACHED_CALLS, typed=True)
def ready(spec: Spec, dtype: Any, *values: Any) -> Ready | None:
    """None if the call needs the long route, which also words its errors."""
    try:
        single = dtype is not None and spec.real(result_type(dtype, spec.results)).bits == 32
        arguments = {}
        for (name, parameter), value in zip(spec.parameters.items(), values):
            if isinstance(parameter, Parameter):
                if not isinstance(value, _SCALARS):
                    return None
                value = checked(name, value, parameter, single)
            arguments[name] = value
        if spec.rules:
            check_rules(spec.rules_for(result_type(dtype, spec.results)), arguments, {})
    except (TypeError, ValueError, OverflowError):
        return None
    if spec.specialise is None:
        return Ready(spec, dtype, arguments.values())
    spec, tables = specialised(spec, *arguments.values())
    return Ready(spec, dtype, tables)
