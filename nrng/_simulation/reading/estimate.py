"""`Estimate`: numbers with their errors."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from nrng_kernels.constraints import SMALLEST, Parameter

from ..._arguments.checks import number
from ..._public import public
from . import tables
from .layout import Layout

LEVEL = Parameter(SMALLEST, 1 - 2.0**-53, "between 0 and 1")


def tail_of(name: str, level: Any) -> float:
    """The chance that an interval misses on one side."""
    return (1 - number(name, level, LEVEL)) / 2


def plain(x: Any) -> Any:
    return x if np.ndim(x) else float(x)


@public
@dataclass(frozen=True, eq=False)
class Estimate:
    """Some of a result's means, or something that is derived from them. Index it for a part.

    Attributes
    ----------
    mean : float or ndarray
        The estimate.
    stderr : float or ndarray
        Its standard error.
    """

    mean: Any
    stderr: Any
    _source: Any = field(repr=False)  # its `_ends(tail, places)` gives intervals
    _places: Any = field(repr=False)
    _layout: Layout | None = field(default=None, repr=False)

    def __getitem__(self, key: Any) -> "Estimate":
        index = self._layout.index_of(key) if self._layout else key
        mean, stderr, places = (
            np.asarray(x)[index] for x in (self.mean, self.stderr, self._places)
        )
        keeps_cells = self._layout and self._layout.over and self._layout.outcome
        rest = self._layout._replace(parts=[(None, ())]) if self._layout and keeps_cells else None
        return Estimate(plain(mean), plain(stderr), self._source, places, rest)

    def interval(self, level: float = 0.95) -> tuple[Any, Any]:
        """Compute a confidence interval.

        Parameters
        ----------
        level : float
            The chance that the interval covers the truth, between 0 and 1.

        Returns
        -------
        tuple
            The lower and the upper end, each in the shape of `mean`.

        Examples
        --------
        >>> r = nrng.simulate(lambda s: {"x": s.normal(), "u": s.random()}, 1000, seed=1)
        >>> np.round(r["u"].interval(), 2)
        array([0.48, 0.52])
        """
        low, high = self._source._ends(tail_of("level", level), self._places)
        return plain(low), plain(high)

    def to_frame(self) -> Any:
        """Make a table, as `Result.to_frame` does.

        Returns
        -------
        pandas.DataFrame
            It has a row for each number.

        Examples
        --------
        >>> r = nrng.simulate(lambda s: {"x": s.normal(), "u": s.random()}, 1000, seed=1)
        >>> r["u"].to_frame().columns.tolist()
        ['mean', 'stderr', 'low', 'high']
        """
        return tables.frame(
            self._layout, np.shape(self.mean), self.mean, self.stderr, self.interval()
        )

    def __repr__(self) -> str:
        if not np.ndim(self.mean):
            return f"<{tables.in_words(self.mean, self.stderr)}>"
        return tables.text(self._layout, {"mean": (self.mean, self.stderr)})

    def _repr_html_(self) -> str:
        return tables.html(self._layout, {"mean": (self.mean, self.stderr)})
