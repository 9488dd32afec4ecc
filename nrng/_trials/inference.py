"""Has Numba compile a trial as scalar code. Importing this imports Numba."""

from typing import Any

import numba
import numpy as np

from nrng_kernels.cpu import jit
from nrng_kernels.numba_ext.types import StreamType
from nrng_kernels.trials.arguments import Each, leaves, mapped
from nrng_kernels.trials.outcome import Outcome
from nrng_kernels.trials.scalar import loop, writes
from nrng_kernels.trials.scalar.compiler import Compiler

from .._stream import in_numba as in_numba  # registers the methods


def argument_types(args: tuple[Any, ...]) -> Any:
    def model(x: Any) -> Any:
        return np.zeros((), x.array.dtype)[()] if isinstance(x, Each) else x

    return tuple(map(numba.typeof, mapped(model, args)))


def scalar_code(
    trial: Any, args: tuple[Any, ...], design: str
) -> tuple[Outcome, Any, frozenset[int]]:
    """The trial's outcome, its loop, and the places of the args that it writes. It raises if it cannot."""
    compiler = Compiler()
    kinds = argument_types(args := compiler.replaced(args))
    typed, signature = compiler.typed(
        function := compiler.copy(trial), (StreamType(design), *kinds)
    )
    outcome, written = (
        loop.outcome_of(signature.return_type),
        writes.written_arguments(compiler, typed),
    )
    last = typed.function.__code__.co_argcount  # where any *args start
    places = frozenset(j for j in range(len(args)) if min(j + 1, last) in written)
    run = loop.loop_around(function, args, outcome, design, compiler.engine)
    if any(hasattr(x, "_numba_type_") for place in places for x in leaves(args[place])):
        jit.kept.append(run)  # a container of Numba's may now hold the addresses of its code
    return outcome, run, places
