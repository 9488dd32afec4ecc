"""What all copulas share: each component goes through its marginal's quantiles."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from nrng_kernels.specs.copula import table_at_signed_tail

from ..._arguments.arrays import Array, location_of, module_at
from ..._runtime.staged import launch
from ..base import Distribution, warn_of_rounding
from ..line.quantile_table import QuantileTable
from ..scipy.conversion import as_distribution
from .kernel_estimate import KernelEstimate


class WithMarginals(Distribution):
    marginals: tuple[Distribution, ...]

    def _ends(self) -> tuple[Any, Any]:
        low, high = np.array([d._ends() for d in self.marginals]).T
        return low, high

    def _at_signed_tails(self, component: int, tails: Array) -> Array:
        """Its marginal's quantiles. `specs.copula` defines signed tails."""
        if isinstance(d := self.marginals[component], QuantileTable):
            return launch(table_at_signed_tail, (tails, d._table), tails.size, location_of(tails))
        x, upper = module_at(location_of(tails)).empty(tails.size), tails < 0
        x[upper], x[~upper] = d._inverse(-tails[upper], True), d._inverse(tails[~upper], False)
        return x


def _marginal(name: str, given: Any) -> Distribution:
    d = as_distribution(name, given)
    try:
        x = None if d.shape else d._inverse(np.array([0.5]), False)
    except TypeError as error:
        raise TypeError(f"{name} needs a quantile function, but {error}") from None
    if x is None or x.dtype.kind not in "biuf":
        raise TypeError(f"{name} must be a distribution of single real numbers, got {d}")
    warn_of_rounding(name, d, "copula: the samples")
    return d.table if isinstance(d, KernelEstimate) else d


def listed_marginals(given: Any) -> tuple[list[Any], list[Any] | None]:
    """As the user gave them, and their names if they have any."""
    if isinstance(given, Mapping):
        found, names = list(given.values()), list(given)
    else:
        found, names = list(given) if np.iterable(given) else [], None
    if not found:
        raise ValueError(f"marginals must be a list or a dict of distributions, got {given!r}")
    return found, names


def checked_marginals(given: list[Any], names: list[Any] | None) -> list[Distribution]:
    return [
        _marginal(f"marginals[{key!r}]", d) for key, d in zip(names or range(len(given)), given)
    ]
