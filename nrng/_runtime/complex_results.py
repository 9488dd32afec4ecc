"""Complex samples, which a kernel writes as pairs of floats."""

import copy
from collections.abc import Sequence
from typing import Any

import numpy as np

from nrng_kernels.spec import Spec

from .._arguments.arrays import is_flat, module_at, on
from .._arguments.conversion import Shape, result_type
from .call import Call

COMPLEX = "complex128", "complex64"


def run_complex(
    call: Call,
    spec: Spec,
    values: Sequence[Any],
    sample: Shape = (),
    room: int = 0,
    effort: float = 1,
) -> Any:
    """As `call.run`, for a spec whose samples have one more axis: the real and the imaginary part."""
    result, target, pairs = result_type(call.dtype, COMPLEX, call.out), call.out, copy.copy(call)
    pairs.dtype, pairs.out = np.finfo(result).dtype, None
    if target is None:
        drawn = pairs.run(spec, values, (*sample, 2), room, effort).view(result)[..., 0]
        return drawn.item() if call.size is None and not drawn.ndim else drawn
    batch, direct = call.batch_shape({}, sample), is_flat(target, result)
    with on(call.location):
        own = target if direct else module_at(call.location).empty(batch + sample, result)
        pairs.out = own.reshape(-1).view(pairs.dtype).reshape(*batch, *sample, 2)
        pairs.run(spec, values, (*sample, 2), room, effort)
        if not direct:
            target[...] = own
    return call.given_out
