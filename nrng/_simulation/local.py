"""The totals of chunks of trials, made on this machine."""

import functools
import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from nrng_kernels.cuda import devices, launch
from nrng_kernels.trials import reduction
from nrng_kernels.trials.reduction import BLOCK, FIELDS

from .._arguments.arrays import HOST, on
from .._trials.launchers import Piece
from .._trials.runner import CACHED_NUMBERS, GPU_NUMBERS, Runner
from .moments import folded
from .totals import NONE, ChunkSum, Digest, Totals, Wanted, chunks, digest

SPANS_AT_ONCE = 4  # for each thread, whose digests wait to be added in order
GPU_TRIALS_WITH_TALLIES = 2**16
TOGETHER_SECONDS, TOGETHER_TRIALS = 0.02, 2**20  # up to these, chunks are taken together

Chunks = Sequence[tuple[int, int]]  # consecutive ones, each as its first trial and its end


def totals_here(
    runner: Runner, wanted: Wanted, key: int, done: int, n: int, exact: bool
) -> Iterator[Totals]:
    """Of each chunk from `done` to n. If `exact`, no trial runs before its chunk is asked for.

    Otherwise small chunks are taken together, which saves calls and keeps threads busy.
    """
    waiting = chunks(done, n)
    for chunk in waiting:
        together = [chunk]
        affordable = 0 if exact else min(runner.trials_in(TOGETHER_SECONDS), TOGETHER_TRIALS)
        while together[-1][1] - chunk[0] < affordable and (following := next(waiting, None)):
            together.append(following)
        yield from chunk_totals(runner, wanted, key, together)


def chunk_totals(runner: Runner, wanted: Wanted, key: int, given: Chunks) -> list[Totals]:
    with np.errstate(all="ignore"):
        if runner.location != HOST:
            return [_on_gpu(runner, wanted, key, *chunk) for chunk in given]
        return (_moments_on_cpu if wanted.only_moments else _on_cpu)(runner, wanted, key, given)


def _spans(length: int, first: int, stop: int) -> list[tuple[int, int]]:
    return [(start, min(length, stop - start)) for start in range(first, stop, length)]


def _digests(
    runner: Runner, wanted: Wanted, key: int, spans: list[tuple[int, int]]
) -> Iterator[Digest]:
    """Threads take whole spans if there are enough, and else share each one."""
    threads = runner.useful(runner.threads, sum(count for _, count in spans))
    across, within = (threads, 1) if len(spans) >= threads else (1, threads)
    at_once = len(spans) if wanted.only_moments else across * SPANS_AT_ONCE
    made: dict[int, Digest] = {}

    def work(wave: list[tuple[int, int]], index: int, _: int) -> None:
        piece = runner.outcomes(key, *wave[index], wanted.width, within)
        with np.errstate(all="ignore"):
            made[index] = digest(wanted, piece.first, piece.out, piece.scores)

    for wave in (spans[at : at + at_once] for at in range(0, len(spans), at_once)):
        runner.spread(functools.partial(work, wave), len(wave), 1, across)
        yield from map(made.pop, range(len(wave)))


def _on_cpu(runner: Runner, wanted: Wanted, key: int, given: Chunks) -> list[Totals]:
    spans, found = [_spans(wanted.span, *chunk) for chunk in given], []
    digests = _digests(runner, wanted, key, sum(spans, []))
    for (first, stop), own in zip(given, spans):
        total = ChunkSum(wanted, stop - first)
        for span in itertools.islice(digests, len(own)):
            total.add(span)
        found.append(total.totals())
    return found


def _moments_on_cpu(runner: Runner, wanted: Wanted, key: int, given: Chunks) -> list[Totals]:
    """Plain moments do not depend on the spans, so those may be longer and cross the ends of chunks."""
    origin = given[0][0]
    length = max(CACHED_NUMBERS // wanted.width // BLOCK, 1) * BLOCK
    digests = list(_digests(runner, wanted, key, _spans(length, origin, given[-1][1])))
    records = np.concatenate([span.records for span in digests])
    bad = min(span.totals.first_bad for span in digests)
    return [
        Totals(
            stop - first,
            bad if bad < stop else NONE,
            folded(records[(first - origin) // BLOCK : -((origin - stop) // BLOCK)]),
        )
        for first, stop in given
    ]


def add_spans(total: ChunkSum, wanted: Wanted, piece: Piece) -> None:
    """For outcomes on the host, which start with a span."""
    for start in range(0, len(piece.out), wanted.span):
        part = piece.part(start, start + wanted.span)
        total.add(digest(wanted, part.first, part.out, part.scores))


def downloaded(piece: Piece) -> Piece:
    if isinstance(piece.out, np.ndarray):
        return piece
    with on(piece.out.device.id):
        return piece._replace(
            out=piece.out.get(), scores=None if piece.scores is None else piece.scores.get()
        )


def _records_from_gpu(outcomes: Any) -> Any:
    count, width = outcomes.shape
    records = devices.cupy().empty((-(-count // BLOCK), width, FIELDS), "float64")
    program = reduction.block_sums_on_a_gpu(outcomes.dtype.name)
    launch.run(program, *launch.grid(len(records)), (outcomes, count, width, records))
    return records.get()


def _on_gpu(runner: Runner, wanted: Wanted, key: int, first: int, stop: int) -> Totals:
    """Plain moments are summed on the card. For anything more, the outcomes come to the host."""
    total = ChunkSum(wanted, stop - first)
    length = GPU_TRIALS_WITH_TALLIES if wanted.bins else GPU_NUMBERS
    length = max(min(length, GPU_NUMBERS // wanted.width) // wanted.span, 1) * wanted.span
    for start in range(first, stop, length):
        piece = runner.outcomes(key, start, count := min(length, stop - start), wanted.width, 1)
        with on(runner.location):
            records = _records_from_gpu(piece.out) if wanted.only_moments else None
        if records is not None and records[:, 0, 0].sum() == count:
            total.add(Digest(Totals(count), records))
        else:
            add_spans(total, wanted, downloaded(piece))
    return total.totals()
