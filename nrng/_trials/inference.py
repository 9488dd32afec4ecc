"""Has Numba infer a trial's types, and translates it if that can be done. Importing this imports Numba."""

from typing import Any

import numba
import numpy as np
from numba.core.errors import NumbaError

from nrng_kernels.cpu import jit
from nrng_kernels.numba_ext.types import StreamType
from nrng_kernels.trials.arguments import Each, leaves, mapped
from nrng_kernels.trials.backend.programs import Programs
from nrng_kernels.trials.fingerprint import Fingerprint
from nrng_kernels.trials.frontend import graphs, scalar, writes
from nrng_kernels.trials.frontend.compiler import Compiler
from nrng_kernels.trials.graph import Untranslatable

from . import stream as stream  # registers the methods with Numba
from .explanation import explained


def argument_types(args: tuple[Any, ...]) -> Any:
    def model(x: Any) -> Any:
        return np.zeros((), x.array.dtype)[()] if isinstance(x, Each) else x

    try:
        return tuple(map(numba.typeof, mapped(model, args)))
    except (ValueError, NumbaError):
        kinds = ", ".join(type(x).__name__ for x in args)
        raise TypeError(
            f"args must be numbers, arrays, distributions, tallies, functions or tuples, got {kinds}"
        ) from None


def typed_trial(
    trial: Any, fingerprint: Fingerprint, args: tuple[Any, ...], design: str
) -> tuple[Any, ...]:
    """The trial's graph. Or None, and then its outcome, loop, reason and the args that it writes."""
    compiler = Compiler()
    kinds = argument_types(args := compiler.replaced(args))
    try:
        function = compiler.copy(trial)
        typed, signature = compiler.typed(function, (StreamType(design), *kinds))
        outcome, written = (
            graphs.outcome_of(signature.return_type),
            writes.written_arguments(compiler, typed),
        )
    except Exception as error:  # Numba's overloads raise all kinds
        raise explained(error, fingerprint) from None
    try:
        if written:
            raise Untranslatable("it writes to its args", None)
        graph = graphs.translate(compiler, fingerprint, function, signature, args, kinds)
        Programs(graph, None).check()
        return (graph,)
    except Untranslatable as error:
        reason = *error.args, None
    except Exception as error:  # a fault of ours must not stop a trial that Numba can run
        reason = f"its translation failed with {error!r}", None
    last = typed.function.__code__.co_argcount  # where any *args start
    places = frozenset(j for j in range(len(args)) if min(j + 1, last) in written)
    loop = scalar.loop_around(function, args, outcome, design, compiler.engine)
    if any(hasattr(x, "_numba_type_") for place in places for x in leaves(args[place])):
        jit.kept.append(loop)  # a container of Numba's may now hold the addresses of its code
    return None, outcome, loop, reason[:2], places
