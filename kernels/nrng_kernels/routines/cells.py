"""Sorting numbers into cells, several times as fast as `numpy.searchsorted`."""

from typing import Any

import numpy as np

from ..cpu.routine import routine
from ..language import Int, Pointer, Table, f64, i64

STEPS = 9  # so there may be up to 511 edges


@routine(Pointer(f64), i64, Pointer(f64), Pointer(i64))
def _search(x: Table, count: Int, edges: Table, cells: Table) -> None:
    for i in range(count):
        cell = i64(0)
        for step in range(STEPS - 1, -1, -1):
            cell += i64(edges[cell + 2**step - 1] < x[i]) << step
        cells[i] = cell


def cells_of(x: np.ndarray[Any, Any], edges: np.ndarray[Any, Any]) -> np.ndarray[Any, Any]:
    """For each number, how many of the sorted edges are below it."""
    padded, cells = np.full(2**STEPS, np.inf), np.empty(len(x), np.int64)
    padded[: len(edges)] = edges
    _search(np.require(x, np.float64, ["C", "A"]), len(x), padded, cells)
    return cells
