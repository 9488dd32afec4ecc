"""From one sample to a billion, on one thread and on all."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import nrng

from . import peers
from .catalogue import label
from .timing import Row

ALL = nrng.default_rng(1, device="cpu")


def calls(size: int) -> Iterator[Row]:
    """Small calls; ns a call."""
    ramp = np.linspace(1, 2, 100)
    for method, *args in [
        ("random",),
        ("normal", 0.0, 1.0),
        ("gamma", 2.5),
        ("integers", 0, 10),
        ("poisson", 4.0),
    ]:
        for small in None, 100:
            owners = {"nrng": ALL, "NumPy": peers.NUMPY}
            both = {
                name: partial(getattr(g, method), *args, size=small) for name, g in owners.items()
            }
            yield Row(f"{label(method, *args)}, size={small}", 1, dict(both))
    for text, call in {
        "normal, size=(10, 10)": lambda g: g.normal(size=(10, 10)),
        "standard_normal, out of 100": lambda g, out=np.empty(100): g.standard_normal(out=out),
        "normal, new loc each call, size=None": lambda g, it=iter(range(2**62)): g.normal(
            next(it) + 0.5
        ),
        "normal, array of 100 locs": lambda g: g.normal(ramp),
        "choice of 100 items, size=10": lambda g: g.choice(ramp, 10),
        "permutation(100)": lambda g: g.permutation(100),
    }.items():
        yield Row(text, 1, {"nrng": partial(call, ALL), "NumPy": partial(call, peers.NUMPY)})


def sizes(size: int) -> Iterator[Row]:
    """`normal` into a new array, on all threads and on one; ns a sample."""
    counts = sorted([*(10**power for power in range(9)), 300_000, 500_000])
    for count in (count for count in counts if count < 100 * size):
        theirs = peers.on_cpu("normal", (0.0, 1.0), count)
        calls = {"nrng": partial(ALL.normal, 0.0, 1.0, count), "one thread": theirs["nrng"]}
        calls |= {name: theirs[name] for name in ("NumPy", "mkl_random") if name in theirs}
        yield Row(f"{count:.0e}", count, {**calls, "fill": partial(np.full, count, 1.0)})


def huge(size: int) -> Iterator[Row]:
    """`normal` into an existing array, on all threads and on one. It needs 4 GB; ns a sample."""
    for count, dtype in (10**8, "float64"), (10**8, "float32"), (10**9, "float32"):
        out = np.ones(count * size // 2**20, dtype)
        owners = {"nrng": ALL, "one thread": peers.OURS}
        calls = {name: partial(g.normal, out=out) for name, g in owners.items()}
        yield Row(f"{out.size:.0e} {dtype}", out.size, {**calls, "fill": partial(out.fill, 1.0)})
