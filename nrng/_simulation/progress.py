"""A simulation under way: its totals so far, when it may stop, and how it is resumed."""

import hashlib
import sys
from typing import Any, NamedTuple

import numpy as np

from nrng_kernels.trials.arguments import Bins, leaves
from nrng_kernels.trials.fingerprint import Fingerprint, is_distribution

from .._trials.compilation import contents_digest
from .._trials.job import TrialJob, host_array, is_array
from .moments import Moments
from .result import FORMAT, Result
from .totals import NONE, Totals, Wanted, chunk_size, estimate

COMPARED = 2**14  # elements of each array, evenly spread, by which `resume` tells other args


class Tolerance(NamedTuple):
    relative: float | None
    absolute: float | None

    def is_met(self, mean: Any, error: Any) -> bool:
        """Standard errors that are all 0 do not count, as a rare event may not have happened yet."""
        met = np.zeros(len(mean), bool) if self.absolute is None else error <= self.absolute
        if self.relative is not None:
            met |= (error <= self.relative * abs(mean)) & (mean != 0)
        return bool(error.any() and met.all())


def _thinned(array: Any) -> Any:
    flat = array.reshape(-1)
    return host_array(flat[:: max(len(flat) // COMPARED, 1)])


def identity(job: TrialJob) -> dict[str, str | None]:
    """Digests of the args and of the trial. The trial's holds only for one version of Python."""

    def word(x: Any) -> Any:
        x = x._packed.host if is_distribution(x) else x
        if is_array(x):
            return x.shape, contents_digest([_thinned(x)])
        if isinstance(x, Bins | int | float | complex | str | np.number | np.bool_):
            return x.words if isinstance(x, Bins) else x.item() if isinstance(x, np.generic) else x
        return None

    outside = [word(x) for x in job.fingerprint.contents()]
    helpers = [job.fingerprint, *(Fingerprint(x) for x in job.args if callable(x))]
    trial = (
        repr(([x.meaning for x in helpers], outside)) if all(x.lasting for x in helpers) else None
    )
    return {
        "args": hashlib.sha256(repr(list(map(word, leaves(job.args)))).encode()).hexdigest(),
        "trial": trial and hashlib.sha256(trial.encode()).hexdigest(),
        "python": "{}.{}".format(*sys.version_info),
    }


def check_resumable(earlier: Result, job: TrialJob) -> None:
    then, now = earlier._stored("identity"), identity(job)
    if job.is_serial:
        raise ValueError(
            "resume needs a trial that changes none of its args, as some trials run again"
        )
    if then["args"] != now["args"]:
        raise ValueError("resume is a result for other args")
    comparable = then["python"] == now["python"] and then["trial"] and now["trial"]
    if comparable and then["trial"] != now["trial"]:
        raise ValueError("resume is a result for another trial, or for other values of its globals")


class Progress:
    def __init__(
        self, job: TrialJob, wanted: Wanted, key: int, tolerance: Tolerance, earlier: Result | None
    ) -> None:
        self._job, self._wanted, self._key, self._tolerance = job, wanted, key, tolerance
        start = Totals() if earlier is None else Totals.restored(earlier._stored("checkpoint"))
        # All trials so far, and those in whole chunks. They change together, whenever Ctrl-C comes.
        self._state = start, start
        self.route = "vector" if job.code.programs else "scalar"

    @property
    def done(self) -> int:
        return self._state[0].trials

    def add(self, chunk: Totals) -> None:
        with np.errstate(all="ignore"):
            totals = self._state[0].merged(chunk)
        self._state = totals, totals if chunk.trials == chunk_size(self.done) else self._state[1]

    def _mean_and_error(self) -> tuple[Moments, Any]:
        totals = self._state[0]
        moments = totals.moments or Moments.of_zeros(0, self._wanted.width)
        with np.errstate(all="ignore"):
            return moments, estimate(
                totals.groups, self._wanted.design
            ) if totals.groups else moments.stderr()

    @property
    def converged(self) -> bool | None:
        if self._tolerance == (None, None):
            return None
        moments, error = self._mean_and_error()
        return self._tolerance.is_met(moments.mean, error)

    def result(self) -> Result:
        (totals, checkpoint), (moments, error), job = self._state, self._mean_and_error(), self._job
        mean, n = np.where(moments.size, moments.mean, np.nan), int(moments.size[0])
        if self._wanted.form == "number":
            mean, error = mean.item(), error.item()
        kept = {
            "format": FORMAT,
            "wanted": self._wanted._asdict(),
            "dtype": job.code.outcome.dtype,
            "totals": totals.saved(),
            "checkpoint": checkpoint.saved(),  # a resumed run does the last, short chunk again
            "tallies": {token: (bins.first, bins.shape) for token, bins in job.tallies.items()},
            "identity": identity(job),
        }
        first_bad = None if totals.first_bad == NONE else totals.first_bad
        return Result(
            mean, error, n, totals.trials - n, first_bad, self._key, self.converged, job.design,
            self.route, job.reason, kept,
        )  # fmt: skip
