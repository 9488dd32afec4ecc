"""Samples drawn ahead, for distributions that take several kernels or a user's function.

Such a call costs tens of microseconds however small it is. A sample depends only on the key and its
position, so a run of small calls can share that cost: the compiled entry serves them from a window
of the samples that come next. The window grows only while calls keep using it.
"""

import contextlib
import math

import numpy as np

from nrng_kernels.entries.distributions import DrawnAhead, Recipe, recipes, remember

from .._arguments.arrays import HOST
from .._distributions.base import Distribution
from .._runtime.cursor import LAST_WORD, Cursor

FIRST_WINDOW = 16  # calls' worth of samples
LARGEST_WINDOW = 2**14  # numbers
GROWTH = 4
WORTHWHILE = 1 / 8  # the least share of a window that must have been served for another to follow


def _next_length(last: DrawnAhead | None, cursor: Cursor, count: int) -> int:
    if last is None or last.key != cursor.key:
        return 0
    if last.length:
        return GROWTH * last.length if last.served >= WORTHWHILE * last.length else 0
    skipped = cursor.position - last.start & LAST_WORD  # since the last call, this one included
    return FIRST_WINDOW * count if WORTHWHILE * skipped <= count else 0


def look_ahead(d: Distribution, cursor: Cursor, count: int) -> None:
    """Note a call of `count` samples that has ended at the cursor, and perhaps draw on."""
    last, most = recipes.get(id(d), Recipe()).window, LARGEST_WINDOW // max(math.prod(d.shape), 1)
    length = min(_next_length(last, cursor, count), most) if 0 < GROWTH * count <= most else 0
    samples = np.empty((0, *d.shape), d._results[0])
    if length:
        # A sample that fails is left for the call that asks for it, which then reports it.
        with contextlib.suppress(Exception):
            samples = np.ascontiguousarray(d._draw(cursor, length, HOST), samples.dtype)
    remember(d, Recipe(values=samples, window=DrawnAhead(*cursor, len(samples))))
