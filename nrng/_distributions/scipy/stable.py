"""SciPy's `levy_stable` as the parameters of our own `stable`. A table of it would take minutes."""

from typing import Any

import numpy as np

from .laws import is_scipy

# For these alpha and beta SciPy has formulas, so its table is quick, and seeds were released with it.
CLOSED_FORMS = (1, 0), (0.5, 1)
NORMAL = 2  # likewise, with any beta


def stable_parameters(given: Any) -> tuple[str, tuple[Any, ...]] | None:
    """Its form, and alpha, beta, loc and scale. None for any other law."""
    family: Any = getattr(given, "dist", None)
    if type(family).__name__ != "levy_stable_gen" or not is_scipy(given):
        return None
    (alpha, beta), loc, scale = family._parse_args(*given.args, **given.kwds)
    if np.size(alpha) == np.size(beta) == 1:
        shapes = np.ravel(alpha)[0], np.ravel(beta)[0]
        if shapes in CLOSED_FORMS or shapes[0] == NORMAL:
            return None
    return family.parameterization, (alpha, beta, loc, scale)
