"""`check`: do these samples come from that distribution?"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arguments.conversion import float_array
from .._arguments.errors import naming
from .._public import public
from .cells import slices
from .census import Census
from .points import dimensions, point_tests


@dataclass(frozen=True)
class Report:
    """The verdict of `check`. It counts as true if the samples passed.

    Attributes
    ----------
    n : int
        The number of samples.
    level : float
        The chance, at most, that right samples fail.
    tests : dict
        The p-value of each test, by its name.
    """

    n: int
    level: float
    tests: dict[str, float]  # each test's own p-value

    @property
    def pvalue(self) -> float:
        """The p-value of all the tests together, by Bonferroni's bound."""
        return min(1.0, len(self.tests) * min(self.tests.values()))

    @property
    def ok(self) -> bool:
        """Whether the samples passed, which they do if `pvalue` is at least `level`."""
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


@public
def check(samples: Any, reference: Any, *, level: float = 1e-3, neighbours: bool = True) -> Report:
    """Test whether samples come from a distribution, and are independent.

    The tests cover the support, the overall fit, each tail, location, spread and the order of the
    samples.

    Parameters
    ----------
    samples : array_like
        Numbers, continuous or discrete, on the host or a GPU. They are taken in C order. For a
        reference in several dimensions they are points, with coordinates along the last axis.
    reference : distribution or function
        An nrng or SciPy distribution, or a density. For points it is a multivariate distribution,
        or a list with a distribution for each coordinate if those are independent. Each marginal
        and each pair of coordinates is then tested.
    level : float
        The chance, at most, that right samples are reported as wrong. It is between 0 and 1.
    neighbours : bool
        Whether to test the order: for dependence at short and long lags, drift and duplicates. Turn
        it off for sorted, stratified or resampled data.

    Returns
    -------
    Report
        It has the verdict `ok`, the overall `pvalue`, and each test's own p-value in `tests`.

    Examples
    --------
    >>> from scipy import stats
    >>> x = nrng.default_rng(1).gamma(2.5, size=10**5)
    >>> nrng.check(x, stats.gamma(2.5)).ok, nrng.check(x, stats.gamma(2.6)).ok
    (True, False)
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
