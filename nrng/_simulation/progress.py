"""A simulation under way: its totals so far, when it may stop, and how it is resumed."""

from typing import Any, NamedTuple

import numpy as np

from .._trials.runner import Runner
from .errors import Errors, errors_of, varies
from .identity import Identity
from .moments import Moments
from .result import FORMAT, Result
from .totals import NONE, Totals, Wanted, chunk_size


class Tolerance(NamedTuple):
    relative: float | None
    absolute: float | None

    def is_met(self, moments: Moments, error: Any) -> bool:
        """Outcomes that are all the same do not count, as a rare event may not have happened yet."""
        mean = moments.mean
        met = np.zeros(len(mean), bool) if self.absolute is None else error <= self.absolute
        if self.relative is not None:
            met |= (error <= self.relative * abs(mean)) & (mean != 0)
        return bool(met.all() and varies(moments).any())


def _start(earlier: Result | None) -> Totals:
    """A result of format 1 that left out whole groups of a design is biased, so it starts again."""
    if (
        earlier is None
        or earlier._stored("format") == 1
        and earlier.nonfinite
        and earlier.design != "iid"
    ):
        return Totals()
    return Totals.restored(earlier._stored("checkpoint"), earlier._wanted)


class Progress:
    def __init__(
        self,
        runner: Runner,
        identity: Identity,
        wanted: Wanted,
        key: int,
        tolerance: Tolerance,
        earlier: Result | None,
    ) -> None:
        self._runner, self.wanted, self._key, self._tolerance = runner, wanted, key, tolerance
        self._identity, start = identity, _start(earlier)
        # All trials so far, and those in whole chunks. They change together, whenever Ctrl-C comes.
        self._state = start, start
        self.route = runner.job.route

    @property
    def done(self) -> int:
        return self._state[0].trials

    def add(self, chunk: Totals) -> None:
        with np.errstate(all="ignore"):
            totals = self._state[0].merged(chunk)
        self._state = totals, totals if chunk.trials == chunk_size(self.done) else self._state[1]

    def _mean_and_error(self) -> tuple[Moments, Errors]:
        totals = self._state[0]
        if totals.moments is None:
            unknown = np.full(self.wanted.width, np.inf)
            return Moments.of_zeros(0, self.wanted.width), Errors(unknown, unknown)
        with np.errstate(all="ignore"):
            return totals.moments, errors_of(totals, self.wanted.design)

    @property
    def converged(self) -> bool | None:
        if self._tolerance == (None, None):
            return None
        moments, errors = self._mean_and_error()
        return self._tolerance.is_met(moments, errors.cautious)

    def result(self) -> Result:
        (totals, checkpoint), job = self._state, self._runner.job
        moments, (error, _) = self._mean_and_error()
        mean, n = np.where(moments.size, moments.mean, np.nan), int(moments.size[0])
        mean, error = (
            x.reshape(job.layout.shape) if job.layout.shape else x.item() for x in (mean, error)
        )
        if totals.buckets and totals.buckets.buckets:  # once, and not for each quantile
            totals = totals._replace(buckets=totals.buckets.settled())
        kept = {
            "format": FORMAT,
            "wanted": self.wanted._asdict(),
            "dtype": self._runner.dtype,
            "parts": [tuple(part) for part in job.layout.parts],
            "totals": totals.saved(),
            "checkpoint": checkpoint.saved(),  # a resumed run does the last, short chunk again
            "tallies": {token: (bins.first, bins.shape) for token, bins in job.tallies.items()},
            "identity": self._identity,
        }
        first_bad = None if totals.first_bad == NONE else totals.first_bad
        return Result(
            mean, error, n, totals.trials - n - totals.left_out, first_bad, self._key, self.converged, job.design,
            self.route, job.reason, kept,
        )  # fmt: skip
