"""`each`: a parameter that differs between the samples of a trial."""

from typing import Any

import numpy as np

from nrng_kernels.trials.arguments import Each

from .._arguments.conversion import real_array
from .._arguments.errors import naming
from .._public import public


@public
def each(array: Any) -> Each:
    """Mark one of the `args` of `rng.sample(trial, ...)`, so that each sample gets its own element.

    Parameters
    ----------
    array : array_like
        Numbers, which broadcast against `size` like the parameters of any other sampler.

    Returns
    -------
    Each
        A marker to put in `args`.

    Examples
    --------
    >>> rng = nrng.default_rng(1)
    >>> rng.sample(lambda s, n: s.poisson(n) - n, args=(nrng.each([10, 1000]),))
    array([ 0, 51])
    """
    if hasattr(array, "__dask_graph__"):
        return Each(array)
    with naming("each"):
        numbers = real_array("array", array)
        if numbers.dtype.kind not in "biuf":
            numbers = np.asarray(numbers, float)
        return Each(numbers)
