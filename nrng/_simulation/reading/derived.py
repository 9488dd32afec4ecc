"""Checks what a user asks to have derived from the means."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..._arguments.conversion import float_array
from ..._arguments.errors import warn
from ..totals import Wanted
from .estimate import Estimate
from .jackknife import Jackknife
from .layout import Layout, Named


def of_a_function(
    jackknife: Jackknife, wanted: Wanted, layout: Layout, function: Callable[[Any], Any]
) -> Estimate:
    if not callable(function):
        raise TypeError(f"function must be a function of the means, got {function!r:.60}")
    columns = wanted.columns_of(0).reshape(layout.cells + layout.outcome)

    def at(means: Any) -> Any:
        if np.ndim(given := means[columns]) and layout.has_names:
            given = given.view(Named)
            given.layout = layout
        if (found := np.asarray(function(given))).dtype.kind not in "biuf":
            raise TypeError(
                f"function must return a real number or an array of them, got {found!r:.60}"
            )
        return found.astype(float)

    spread, shape = jackknife.of(at)
    if np.isnan(spread.stderr).any() or not np.isfinite(spread.mean).all():
        warn("estimate: the function is not finite at the means, or close to them", RuntimeWarning)
    keeps_cells = layout.over and shape == layout.cells
    return spread.estimate(shape, layout._replace(parts=[(None, ())]) if keeps_cells else None)


def controls_of(known: Any, layout: Layout) -> tuple[Any, Any]:
    """The components, and their means with a row for each cell."""
    if not isinstance(known, Mapping) or not known:
        raise TypeError(
            f"known must be a dict from the controls' names to their means, got {known!r:.60}"
        )
    if not layout.outcome:
        raise ValueError(
            "known must name parts of the outcome, so the trial must return the controls too"
        )
    components, found = (
        np.arange(math.prod(layout.outcome)).reshape(layout.outcome),
        dict[int, Any](),
    )
    for key, mean in known.items():
        own = np.asarray(components[layout._replace(over={}).index_of(key)])
        means = np.asarray(float_array(f"known[{key!r}]", mean), float)
        if means.shape == layout.cells:
            means = means.reshape(means.shape + (1,) * own.ndim)
        shape = layout.cells + own.shape
        fits = means.ndim <= len(shape) and all(
            a in (1, b) for a, b in zip(means.shape[::-1], shape[::-1])
        )
        if not fits or not np.isfinite(means).all():
            raise ValueError(f"known[{key!r}] must be finite, and fit the shape {shape}")
        found |= dict(zip(own.flat, np.broadcast_to(means, shape).reshape(-1, own.size).T))
    return np.array(list(found)), np.stack(list(found.values()), -1)
