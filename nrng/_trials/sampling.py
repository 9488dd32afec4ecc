"""`rng.sample(trial, ...)`: every outcome of a trial, as a sampler would give it."""

import math
from typing import Any

import numpy as np

from nrng_kernels.spec import FLOATS, INTEGERS
from nrng_kernels.trials.arguments import Each
from nrng_kernels.trials.graph import NeedsPython

from .._arguments.arrays import (
    HOST,
    Array,
    describe,
    location_of,
    module_at,
    on,
    read_flat,
    to_host,
    write_flat,
)
from .._arguments.conversion import Shape, result_type
from .._arguments.errors import warn
from .._runtime.call import Call
from .._runtime.cursor import LAST_WORD, Cursor
from .job import TrialJob
from .launchers import Piece
from .routing import demote, route
from .runner import CACHED_NUMBERS, GPU_NUMBERS, Runner


def stream_key(generator_key: int) -> int:
    """A sample's stream has this key, and its position as its number. `Generator.key` branches once."""
    return Cursor(generator_key, 0).branch(LAST_WORD - 1).branch(0).key


def result_dtype(job: TrialJob, dtype: Any, out: Any = None) -> str:
    """As Python, a trial's own dtype is known only afterwards, so any is on offer."""
    own = job.code.outcome.dtype if job.code.outcome else "float64"
    whole = INTEGERS if own not in FLOATS or job.route == "python" else ()
    return result_type(dtype, list(dict.fromkeys([own, *FLOATS, *whole])), out)


def each_shapes(job: TrialJob) -> dict[str, Shape]:
    return {f"args[{j}]": x.array.shape for j, x in enumerate(job.args) if isinstance(x, Each)}


def _arrays(job: TrialJob) -> list[Array]:
    return [x.array for x in job.args if isinstance(x, Each)]


def _elements(runner: Runner, arrays: list[Array], shape: Shape) -> list[Array]:
    """The array of each `Each`, where the trials run and in the shape of the samples."""
    xp = module_at(runner.location)
    with on(runner.location):
        moved = (x if location_of(x) == runner.location else xp.asarray(to_host(x)) for x in arrays)
        return [xp.broadcast_to(x, shape) for x in moved]


def _stretches(arrays: list[Array], start: int, stop: int) -> tuple[Array, ...]:
    return tuple(read_flat(x, start, stop, x.dtype.newbyteorder("=")) for x in arrays)


def _check_fits(outcomes: Array, dtype: str) -> None:
    if dtype in INTEGERS and dtype != outcomes.dtype.name:
        if outcomes.dtype.kind == "f" and (outcomes % 1 != 0).any():
            raise TypeError(f"dtype {dtype} cannot hold outcomes that are not integers")
        limits, ends = np.iinfo(dtype), (int(outcomes.min()), int(outcomes.max()))
        for outlier in (x for x in ends if not limits.min <= x <= limits.max):
            raise OverflowError(f"dtype {dtype} cannot hold the outcome {outlier}")


def sample_shape(runner: Runner, cursor: Cursor, arrays: list[Array]) -> Shape:
    """Of one outcome. Only for some arrays does that take a trial, which is the one at the cursor."""
    job, runner.origin = runner.job, cursor.position
    if job.outcome and not job.lengths:
        return job.layout.shape
    if not all(x.size for x in arrays):
        raise ValueError("nrng.each needs an element, to find how long the trial's array is")
    with on(runner.location):
        corners = [x[(slice(1),) * x.ndim].reshape(1) for x in arrays]
        corners = [x.compute() if hasattr(x, "dask") else x for x in corners]
        first = _stretches(_elements(runner, corners, (1,)), 0, 1)
    runner.watching(lambda: runner.measure(stream_key(cursor.key), cursor.position, first))
    return job.layout.shape


def filled(
    runner: Runner, cursor: Cursor, arrays: list[Array], shape: Shape, sample: Shape, dtype: str
) -> Array:
    """The samples from the cursor on, where the runner makes them. `arrays` are those of `each`."""
    count, width, xp = math.prod(shape), math.prod(sample), module_at(runner.location)
    elements, key = _elements(runner, arrays, shape), stream_key(cursor.key)
    stored = runner.stored
    with on(runner.location):
        out = xp.empty((count, width), dtype)
    length = max((CACHED_NUMBERS if runner.location == HOST else GPU_NUMBERS) // width, 1)
    across, within = (
        (runner.threads, 1) if count >= 2 * length * runner.threads else (1, runner.threads)
    )

    def work(start: int, stop: int) -> None:
        with on(runner.location), np.errstate(all="ignore"):
            rows = out[start:stop] if dtype == stored else xp.empty((stop - start, width), stored)
            runner.fill(
                Piece(
                    key, cursor.moved(start).position, rows, None, _stretches(elements, start, stop)
                ),
                within,
            )
            if dtype != stored:
                _check_fits(rows, dtype)
                write_flat(out, start * width, rows.reshape(-1))

    runner.watching(lambda: runner.spread(work, count, length, across))
    with on(runner.location):
        return out.reshape(shape + sample)


def prepared(trial: Any, args: Any, elsewhere: str | None) -> TrialJob:
    job = TrialJob(trial, args)
    if job.bins:
        raise TypeError("args must not hold a Tally, which is for nrng.simulate")
    route(job).vet("sample", elsewhere or ("a GPU" if job.location() != HOST else None))
    return job


def sample_trial(call: Call, trial: Any, args: Any) -> Any:
    """If a trial raises, the generator goes back and `out` is as it was."""
    if isinstance(args, tuple | list) and any(
        hasattr(getattr(x, "array", 0), "dask") for x in args
    ):
        raise TypeError("args hold a Dask array; use nrng.dask.default_rng for a lazy result")
    job = prepared(trial, args, None if call.location == HOST else "a GPU")
    if job.location() != HOST:
        call.place("args", job.location())
    try:
        return _samples(call, job)
    except NeedsPython as error:
        demote(job, error.args[0]).vet("sample", None)
    return _samples(call, job)


def _samples(call: Call, job: TrialJob) -> Any:
    dtype, location, generator = (
        result_dtype(job, call.dtype, call.out),
        call.location,
        call.generator,
    )
    if location != HOST and job.route == "scalar":
        warn(
            f"sample: the trial runs on the CPU and not on {describe(location)}, as {job.reason}",
            RuntimeWarning,
        )
    runner = Runner(job, location, generator.threads)
    if call.out is None:
        call.batch_shape(each_shapes(job))  # before a trial runs to find the shape of one
    sample = sample_shape(runner, Cursor(*generator._reserve(0)), _arrays(job))
    shape = call.batch_shape(each_shapes(job), sample)
    cursor = Cursor(*generator._reserve(math.prod(shape)))
    try:
        samples = filled(runner, cursor, _arrays(job), shape, sample, dtype)
    except BaseException:
        generator._release(cursor.position, math.prod(shape))
        raise
    if job.route == "python" and call.dtype is None and call.out is None and runner.dtype != dtype:
        samples = samples.astype(runner.dtype) if np.all(abs(samples) < 2**53) else samples
    with on(location):
        samples = samples if runner.location == location else module_at(location).asarray(samples)
        if call.out is not None:
            call.out[...] = samples
            return call.given_out
    return (
        samples.item() if call.size is None and not shape + sample and location == HOST else samples
    )
