"""`check`: do these samples come from that distribution?"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arguments.conversion import float_array
from .._arguments.errors import naming
from .cells import slices
from .census import Census
from .points import dimensions, point_tests


@dataclass(frozen=True)
class Report:
    """The verdict of `check`. It is true if `ok`."""

    n: int
    level: float
    tests: dict[str, float]  # each test's own p-value

    @property
    def pvalue(self) -> float:
        """Of all the tests together, by Bonferroni's bound."""
        return min(1.0, len(self.tests) * min(self.tests.values()))

    @property
    def ok(self) -> bool:
        return self.pvalue >= self.level

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        verdict = "consistent with" if self.ok else "NOT from"
        lines = [f"{self.n:,} samples: {verdict} the reference (p = {self.pvalue:.3g})"]
        width = max(12, *map(len, self.tests))
        for name, p in self.tests.items():
            mark = "  <-" if p * len(self.tests) < self.level else ""
            lines.append(f"  {name:{width}} p = {p:.3g}{mark}")
        return "\n".join(lines)


def check(samples: Any, reference: Any, *, level: float = 1e-3, neighbours: bool = True) -> Report:
    """Test samples against a distribution: overall fit, each tail, location, spread, independence.

    Parameters
    ----------
    samples : array
        Numbers, continuous or discrete, on the host or a GPU. They are taken in C order.
        For a reference in several dimensions, they are points, with coordinates along the last axis.
    reference : an nrng or SciPy distribution, or a density function
        For points, a multivariate distribution of either library, or a list with a distribution for
        each coordinate if those are independent. Each marginal and each pair is then tested.
    level : float
        The chance, at most, that right samples are reported as wrong.
    neighbours : bool
        Whether to test that the samples are independent: of their neighbours, at longer lags, without
        drift and without duplicates. Turn it off for sorted, stratified or resampled data.
    """
    with naming("check"):
        array = float_array("samples", samples)
        if array.size == 0:
            raise ValueError("samples is empty")
        if not isinstance(level, float | np.floating) or not 0 < level < 1:
            raise ValueError(f"level must be between 0 and 1, got {level!r}")
        if (dim := dimensions(reference)) is None:
            census = Census(reference, array.size, array.dtype.newbyteorder("="))
            for part in slices(array):
                census.add(part)
            return Report(array.size, float(level), census.tests(neighbours))
        if array.ndim < 2 or array.shape[-1] != dim:
            raise ValueError(f"samples must have shape (count, {dim}), got {array.shape}")
        return Report(array.size // dim, float(level), point_tests(array, reference, neighbours))
