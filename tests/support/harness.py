"""The statistical verdict that all tests share.

Each verdict is wrong with probability at most LEVEL. The suite makes fewer than 10,000, so a right
implementation fails any of them with probability under 1%. Seeds are fixed, and come from the
case's name where there is one.
"""

import zlib

import numpy as np

import nrng
from nrng._inspect import statistics

LEVEL = 1e-6


def seeded(name, **options):
    return nrng.default_rng(zlib.crc32(str(name).encode()), **options)


def fits(samples, reference, **options):
    """A report, which is true if the samples pass."""
    return nrng.check(samples, reference, level=LEVEL, **options)


def frequencies_fit(labels, probabilities):
    """Whether labels from 0 to len(probabilities) - 1 occur as often as they should."""
    counts = np.bincount(labels, minlength=len(probabilities))
    return (
        len(counts) == len(probabilities)
        and statistics.chi_square(counts, np.asarray(probabilities, float)) > LEVEL
    )


def independent(x, y, cells=16):
    """Chi-square on a table of the two samples' quantile cells."""
    grid = np.arange(1, cells) / cells
    i, j = (np.searchsorted(np.quantile(v, grid, method="lower"), v) for v in (x + 0, y + 0))
    table = np.bincount(i * cells + j, minlength=cells**2).reshape(cells, cells)
    return statistics.independence(table) > LEVEL


def same_bits(a, b):
    a, b = (x.get() if hasattr(x, "get") else np.asarray(x) for x in (a, b))
    return (a.dtype, a.shape, a.tobytes()) == (b.dtype, b.shape, b.tobytes())


def is_too_wide_for_scipy(law):
    """SciPy 1.18 calls a `zipfian` of 2^31 or more values invalid, and so nrng must too."""
    return law.dist.name == "zipfian" and law.args[1] >= 2**31 and np.isnan(law.support()[0])
