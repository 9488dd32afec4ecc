"""One draw from a stream, in plain Python."""

from typing import Any

import numpy as np

from nrng_kernels.constraints import ANY, Parameter
from nrng_kernels.streams import python
from nrng_kernels.streams.forms import VECTORS, Packed, form

from .._arguments.checks import number
from .._arguments.errors import naming


def _plain(x: Any) -> Any:
    if hasattr(x, "_packed_spec"):  # a distribution
        return x._packed_spec and Packed(x._packed_spec, x._packed)
    return tuple(map(_plain, x)) if isinstance(x, tuple | list) or np.ndim(x) else x


def _draw(stream: Any, method: str, arguments: tuple[Any, ...], option: Any = None) -> Any:
    """In compiled code, Numba replaces this by the traced spec."""
    with naming(method):
        spec, given = form(method, option, *map(_plain, arguments))
        values = [
            number(name, x, p if p.dtype == "int64" else ANY) if isinstance(p, Parameter) else x
            for (name, p), x in zip(spec.parameters.items(), given)
        ]
        numbers = python.sample(stream._state, stream._design, spec, values)
    return numbers[0] if len(numbers) == 1 and method not in VECTORS else numbers
