"""`each`: a parameter that differs between the samples of a trial."""

from typing import Any

import numpy as np

from nrng_kernels.trials.arguments import Each

from .._arguments.conversion import real_array
from .._arguments.errors import naming


def each(array: Any) -> Each:
    """Mark one of the `args` of `rng.sample(trial, ...)`, so that each trial gets its own element.

    The array is broadcast against `size`, like the parameters of any other sampler.
    """
    if hasattr(array, "__dask_graph__"):
        return Each(array)
    with naming("each"):
        numbers = real_array("array", array)
        if numbers.dtype.kind not in "biuf":
            numbers = np.asarray(numbers, float)
        return Each(numbers)
