"""From one sample to a billion, on one thread and on all."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import nrng

from . import peers
from .timing import Row

ALL = nrng.default_rng(1, device="cpu")


def sizes(size: int) -> Iterator[Row]:
    """`normal` into a new array, on all threads and on one; time for a sample."""
    counts = sorted([*(10**power for power in range(9)), 300_000, 500_000])
    for count in (count for count in counts if count < 100 * size):
        theirs = peers.on_cpu("normal", (0.0, 1.0), count)
        calls = {"nrng": partial(ALL.normal, 0.0, 1.0, count), "one thread": theirs["nrng"]}
        calls |= {name: theirs[name] for name in ("NumPy", "mkl_random") if name in theirs}
        yield Row(f"{count:.0e}", count, {**calls, "fill": partial(np.full, count, 1.0)})


def huge(size: int) -> Iterator[Row]:
    """`normal` into an existing array, on all threads and on one. It needs 4 GB; time for a sample."""
    for count, dtype in (10**8, "float64"), (10**8, "float32"), (10**9, "float32"):
        out = np.ones(count * size // 2**20, dtype)
        owners = {"nrng": ALL, "one thread": peers.OURS}
        calls = {name: partial(g.normal, out=out) for name, g in owners.items()}
        yield Row(f"{out.size:.0e} {dtype}", out.size, {**calls, "fill": partial(out.fill, 1.0)})
