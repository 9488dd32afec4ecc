"""A job as it is sent to the workers of a Dask cluster."""

import functools
import pickle
import sys
import threading
import uuid

from nrng_kernels.trials.arguments import mapped
from nrng_kernels.trials.fingerprint import is_distribution

from .derivatives import differentiate
from .job import TrialJob, host_array
from .routing import route
from .runner import Runner, runner_for

_lock = threading.Lock()


def packed(job: TrialJob, device: str, threads: int) -> bytes:
    """The token keeps a worker from taking it for an earlier one."""
    import cloudpickle

    keywords = {name: mapped(host_array, x) for name, x in job.given_keywords.items()}
    given = (
        job.trial,
        mapped(host_array, job.given),
        job.design,
        keywords,
        job.purpose.for_derivatives,
    )
    found = job.route, job.reason, job.outcome, job.lengths, job.columns, job.derivation
    # A pickled table loses its function, which has gone into these.
    listed = (*job.leaves(), *job.fingerprint.objects, *job.inputs)
    models = [(x, x._models) for x in listed if is_distribution(x)]
    return cloudpickle.dumps(
        (given, found, models, device, threads, sys.version, job.reading(), uuid.uuid4())
    )


@functools.lru_cache(4)
def _unpacked(sent: bytes) -> Runner:
    given, found, models, device, threads, version, reading, _ = pickle.loads(sent)
    for d, own in models:
        d._models.update(own)
    first, reason, outcome, lengths, columns, derivation = found
    job = TrialJob(*given)
    if version == sys.version and reading and job.reading() not in (None, reading):
        raise ValueError(
            "the trial reads a module's variable or helper that has changed, or that differs on a "
            "worker, where the module was imported afresh; pass the value in args"
        )
    route(job, first, reason, trusts=True)
    if job.route != first:
        raise ValueError(f"the trial has another route on a worker, as {job.reason}")
    job.outcome, job.lengths, job.columns = outcome, lengths, columns
    if derivation:
        differentiate(job, *derivation)
    return runner_for(job, device, threads)


def runner_of(sent: bytes) -> Runner:
    """A worker's threads share one compilation."""
    with _lock:
        return _unpacked(sent)
