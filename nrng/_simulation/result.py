"""What `simulate` returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from nrng_kernels.constraints import SMALLEST, Parameter

from .._arguments.checks import number

CONFIDENCE = Parameter(SMALLEST, 1 - 2.0**-53, "between 0 and 1")


@dataclass(frozen=True, eq=False)
class Result:
    """For a trial that returns a tuple, the statistics are arrays."""

    __module__ = "nrng"
    mean: Any
    stderr: Any  # of the mean; infinite with fewer than two trials
    n: int  # the trials that these are of
    nonfinite: int  # further trials, left out because they gave NaN or infinity
    first_nonfinite: int | None  # to replay it: trial(nrng.stream(key, first_nonfinite), *args)
    key: int
    converged: bool | None  # whether `rtol` was met, if one was given

    @property
    def std(self) -> Any:
        """The standard deviation of one trial."""
        return self.stderr * self.n**0.5

    def interval(self, confidence: float = 0.95) -> tuple[Any, Any]:
        """Student's interval for the mean."""
        from scipy.special import stdtrit

        tail = (1 - number("confidence", confidence, CONFIDENCE)) / 2
        reach = -float(stdtrit(max(self.n - 1, 1), tail)) * self.stderr
        return self.mean - reach, self.mean + reach

    def __repr__(self) -> str:
        pairs = zip(np.ravel(self.mean), np.ravel(self.stderr))
        means = ", ".join(f"{mean:.8g} ± {error:.2g}" for mean, error in pairs)
        left_out = f", without {self.nonfinite:,} that were not finite" * bool(self.nonfinite)
        return f"<{means} from {self.n:,} trials{left_out}>"
