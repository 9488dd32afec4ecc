"""The table from which trials get the points of Sobol's sequence."""

import functools

import numpy as np

from nrng_kernels.resident import Resident
from nrng_kernels.streams.designs import COORDINATES

BITS = 32


@functools.cache
def directions() -> Resident:
    """As `streams.designs` describes it. The direction numbers are Joe and Kuo's, from SciPy."""
    from scipy.stats import qmc

    numbers = qmc.Sobol(COORDINATES["sobol"], scramble=False, bits=BITS)._sv.astype(np.uint32)
    mirrored = sum((numbers >> bit & 1) << BITS - 1 - bit for bit in range(BITS))
    by_byte = np.reshape(mirrored, (-1, 8))
    table = np.zeros((len(by_byte), 1), np.uint32)
    for bit in range(8):
        table = np.hstack([table, table ^ by_byte[:, bit, None]])
    return Resident(table)
