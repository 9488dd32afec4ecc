"""`Estimate`: some of a result's components."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._public import public


def _taken(x: Any, places: Any) -> Any:
    found = np.ravel(x)[places]
    return found if np.ndim(found) else float(found)


@public
@dataclass(frozen=True, eq=False)
class Estimate:
    """A mean with its error, as `result["name"]` gives it.

    Attributes
    ----------
    mean : float or ndarray
        The estimate.
    stderr : float or ndarray
        Its standard error.
    """

    mean: Any
    stderr: Any
    _result: Any = field(repr=False)
    _places: Any = field(repr=False)

    @staticmethod
    def _of_components(result: Any, places: Any) -> "Estimate":
        return Estimate(_taken(result.mean, places), _taken(result.stderr, places), result, places)

    def interval(self, level: float = 0.95) -> tuple[Any, Any]:
        """Compute a confidence interval, as `Result.interval` does.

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
        low, high = self._result._interval(level, self._places)
        return _taken(low, self._places), _taken(high, self._places)
