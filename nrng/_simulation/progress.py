"""A simulation under way: its totals so far, when it may stop, and how it is resumed."""

from typing import Any, NamedTuple

import numpy as np

from .._trials.routing import ROUTES
from .errors import Errors, errors_of, varies
from .identity import Identity
from .moments import Moments
from .result import FORMAT, Result, for_all_cells
from .study.study import Study
from .totals import NONE, Several, Totals, Wanted, is_whole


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


def _settled(buckets: Any) -> Any:
    """Once, and not for each quantile."""
    if isinstance(buckets, Several):
        return Several(map(_settled, buckets))
    return buckets.settled() if buckets and buckets.buckets else buckets


class Progress:
    def __init__(
        self,
        study: Study,
        identity: Identity,
        wanted: Wanted,
        key: int,
        tolerance: Tolerance,
        earlier: Result | None,
    ) -> None:
        self._study, self.wanted, self._key, self._tolerance = study, wanted, key, tolerance
        self._identity, start = identity, _start(earlier)
        # All trials so far, and those in whole chunks. They change together, whenever Ctrl-C comes.
        self._state = start, start
        self.route = study.job.route

    @property
    def done(self) -> int:
        return self._state[0].trials

    def add(self, chunks: Totals) -> None:
        with np.errstate(all="ignore"):
            totals = self._state[0].merged(chunks)
        self._state = totals, totals if is_whole(totals.trials) else self._state[1]

    def _mean_and_error(self) -> tuple[Moments, Errors]:
        """Of the outcomes, without their derivatives."""
        totals, own = (
            self._state[0],
            self.wanted.columns_of(0) if self.wanted.directions else slice(None),
        )
        if totals.moments is None:
            unknown = np.full(self.wanted.columns, np.inf)[own]
            return Moments.of_zeros(0, len(unknown)), Errors(unknown, unknown)
        with np.errstate(all="ignore"):
            return totals.moments.part(own), Errors(
                *(x[own] for x in errors_of(totals, self.wanted.design))
            )

    @property
    def converged(self) -> bool | None:
        if self._tolerance == (None, None):
            return None
        moments, errors = self._mean_and_error()
        return self._tolerance.is_met(moments, errors.cautious)

    def _kept(self) -> dict[str, Any]:
        (totals, checkpoint), study = self._state, self._study
        dtypes = {runner.dtype for runner in study.runners}
        return {
            "format": FORMAT,
            "wanted": self.wanted._asdict(),
            "dtype": dtypes.pop() if len(dtypes) == 1 else "float64",
            "parts": [tuple(part) for part in study.job.layout.parts],
            "over": {axis.name: list(axis.labels) for axis in study.sweep.axes},
            "wrt": study.directions.shapes,
            "totals": totals._replace(buckets=_settled(totals.buckets)).saved(),
            "checkpoint": checkpoint.saved(),  # a resumed run does the last, short chunk again
            "tallies": {
                token: (bins.first, bins.shape) for token, bins in study.job.tallies.items()
            },
            "identity": self._identity,
        }

    def result(self) -> Result:
        totals, study, (moments, (error, _)) = self._state[0], self._study, self._mean_and_error()
        shape, own = (
            study.sweep.shape + study.job.layout.shape,
            slice(None, None, self.wanted.planes),
        )
        mean = np.where(moments.size, moments.mean, np.nan)
        mean, error = (x.reshape(shape) if shape else x.item() for x in (mean, error))
        n = moments.size[:: self.wanted.width].astype(int)
        others = totals.trials - n - np.ravel(totals.left_out)[own]
        first_bad = int(np.ravel(totals.first_bad)[own].min())
        slowest = max(
            (group.job for group in study.groups), key=lambda job: ROUTES.index(job.route)
        )
        return Result(
            mean, error, for_all_cells(n, study.sweep.shape), for_all_cells(others, study.sweep.shape),
            None if first_bad == NONE else first_bad, self._key, self.converged, study.design,
            self.route if slowest.route == "vector" else slowest.route, slowest.reason, self._kept(),
        )  # fmt: skip

    def undefined_derivatives(self) -> int:
        """The most trials of a cell whose outcomes were finite, and one of whose derivatives was not."""
        if not self.wanted.directions or (moments := self._state[0].moments) is None:
            return 0
        sizes = moments.size.reshape(self.wanted.cells, -1)
        return int((sizes[:, 0] - sizes.min(1)).max())
