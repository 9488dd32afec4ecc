"""The totals of chunks of trials, made on this machine."""

import functools
import math
from collections.abc import Generator, Iterator
from typing import Any

import numpy as np

from nrng_kernels.trials.reduction import BLOCK

from .._arguments.arrays import HOST, on
from .._trials.launchers import Piece
from .._trials.runner import CACHED_NUMBERS, GPU_NUMBERS, Runner
from . import on_gpu
from .batches import DEALT_SINGLY, Batches
from .digests import ChunkSum, Digest, digest
from .moments import Chunked
from .totals import NONE, Chunks, Totals, Wanted, chunks, is_whole, spans_of

SPANS_AT_ONCE = 4  # for each thread, whose digests wait to be added in order
TOGETHER_SECONDS, TOGETHER_TRIALS = 0.02, 2**20  # up to these, chunks are taken together


def totals_here(
    runner: Runner, wanted: Wanted, key: int, done: int, n: int, exact: bool
) -> Generator[Any, None, None]:
    """Of each chunk from `done` to n. If `exact`, no trial can fail before its chunk is asked for.

    Otherwise small chunks are taken together, which saves calls and keeps threads busy.
    """
    waiting, total = chunks(done, n), ChunkSum(wanted)
    if runner.location != HOST:
        for together in _rounds(waiting, wanted, exact):
            yield from _of_a_round(runner, total, key, together)
        return
    for together in taken_together(waiting, runner, 1, exact):
        yield from chunk_totals(runner, total, key, together)


def _rounds(waiting: Iterator[tuple[int, int]], wanted: Wanted, exact: bool) -> Iterator[Chunks]:
    """The first chunk is alone. So is a last one that is short, as a resumed run starts before it."""
    together = list[tuple[int, int]]()
    for first, stop in waiting:
        if together and (
            exact
            or not (together[0][0] and is_whole(stop))
            or (stop - together[0][0]) * wanted.columns > GPU_NUMBERS
            or len(together) == on_gpu.most_chunks(wanted)
        ):
            yield together
            together = []
        together.append((first, stop))
    if together:
        yield together


def _of_a_round(runner: Runner, total: ChunkSum, key: int, given: Chunks) -> list[Any]:
    """A round on the card if it can be summed there, and else the totals of its chunks."""
    if on_gpu.can_sum(total.wanted, given) and not total.has_left_out:
        try:
            return [on_gpu.Round(runner, total.wanted, key, given)]
        except on_gpu.NotAllFinite:
            total.has_left_out = True
    with np.errstate(all="ignore"):
        return _span_by_span(runner, total, key, given)


def taken_together(
    waiting: Iterator[tuple[int, int]], runner: Runner, cells: int, exact: bool
) -> Iterator[Chunks]:
    for chunk in waiting:
        together = [chunk]
        affordable = runner.trials_in(TOGETHER_SECONDS) if runner.location == HOST else math.inf
        affordable = 0 if exact else min(affordable, TOGETHER_TRIALS) / cells
        while together[-1][1] - chunk[0] < affordable and (following := next(waiting, None)):
            together.append(following)
        yield together


def chunk_totals(
    runner: Runner, total: ChunkSum, key: int, given: Chunks, apart: bool = False
) -> list[Totals]:
    """Unless they must be `apart`, those of several whole chunks may come as one."""
    if runner.location != HOST:
        return [Totals().merged(x) for one in given for x in _of_a_round(runner, total, key, [one])]
    with np.errstate(all="ignore"):
        if total.wanted.only_moments and not apart:
            return _moments_on_cpu(runner, total.wanted, key, given)
        return _span_by_span(runner, total, key, given)


def _digests(
    runner: Runner, wanted: Wanted, key: int, spans: list[tuple[int, int]]
) -> Iterator[Digest]:
    """Threads take whole spans if there are enough, and else share each one."""
    threads = runner.useful(runner.threads, sum(count for _, count in spans))
    across, within = (threads, 1) if len(spans) >= threads else (1, threads)
    at_once = len(spans) if wanted.only_moments else across * SPANS_AT_ONCE
    made: dict[int, list[Digest]] = {}

    def work(wave: list[tuple[int, int]], index: int, _: int) -> None:
        given = key, *wave[index], wanted.width, within
        pieces = runner.pieces(*given, wanted.span) if wanted.bins else [runner.outcomes(*given)]
        with np.errstate(all="ignore"):
            made[index] = [digest(wanted, x.first, x.out, x.scores) for x in pieces]

    for wave in (spans[at : at + at_once] for at in range(0, len(spans), at_once)):
        runner.spread(functools.partial(work, wave), len(wave), 1, across)
        for index in range(len(wave)):
            yield from made.pop(index)


def _span_by_span(runner: Runner, total: ChunkSum, key: int, given: Chunks) -> list[Totals]:
    wanted, length, found = total.wanted, total.wanted.span, []
    if runner.location == HOST and not wanted.depends_on_spans:
        length = runner.trials_that_fit(length)
    spans = [span for chunk in given for span in spans_of(length, *chunk)]
    digests = (_digests if runner.location == HOST else _from_gpu)(runner, wanted, key, spans)
    for first, stop in given:
        total.start(first, stop - first)
        while total.trials < stop - first:
            total.add(next(digests))
        found.append(total.totals())
    return found


def _moments_on_cpu(runner: Runner, wanted: Wanted, key: int, given: Chunks) -> list[Totals]:
    """Plain moments do not depend on the spans, so those may be longer and cross the ends of chunks."""
    origin, found = given[0][0], []
    length = max(CACHED_NUMBERS // wanted.width // runner.planes // BLOCK, 1) * BLOCK
    length = max(length, min(wanted.span, DEALT_SINGLY))
    digests = list(_digests(runner, wanted, key, spans_of(length, origin, given[-1][1])))
    records = np.concatenate([span.records for span in digests])
    first_bad = functools.reduce(Totals.merged, (span.totals for span in digests)).first_bad
    is_short = not is_whole(given[-1][1])
    for run in filter(None, (given[:-1], given[-1:]) if is_short else [given]):
        (first, _), (_, stop) = run[0], run[-1]
        starts = np.array([-((origin - x) // BLOCK) for x in (*(start for start, _ in run), stop)])
        own = digests[0].totals if first == 0 else Totals(left_out=digests[0].totals.left_out)
        if wanted.batches and stop > DEALT_SINGLY:
            later = Batches.of_blocks(records, origin, starts, wanted.batches)
            own = own._replace(batches=own.batches.merged(later) if own.batches else later)
        bad = np.where(first_bad < stop, first_bad, NONE)
        found.append(
            own._replace(
                trials=stop - first,
                first_bad=bad if wanted.cells else int(bad),
                moments=Chunked.of(records, starts),
            )
        )
    return found


def totals_of(wanted: Wanted, piece: Piece) -> Totals:
    """For the outcomes of a whole chunk, on the host."""
    (total := ChunkSum(wanted)).start(piece.first, len(piece.out))
    for start in range(0, len(piece.out), wanted.span):
        part = piece.part(start, start + wanted.span)
        total.add(digest(wanted, part.first, part.out, part.scores))
    return total.totals()


def downloaded(piece: Piece) -> Piece:
    if isinstance(piece.out, np.ndarray):
        return piece
    with on(piece.out.device.id):
        return piece._replace(
            out=piece.out.get(), scores=None if piece.scores is None else piece.scores.get()
        )


def _from_gpu(
    runner: Runner, wanted: Wanted, key: int, spans: list[tuple[int, int]]
) -> Iterator[Digest]:
    """The outcomes of many spans are made in one launch, and come to the host."""
    trials = min(
        on_gpu.TRIALS_WITH_TALLIES if wanted.bins else GPU_NUMBERS,
        GPU_NUMBERS // wanted.width // runner.planes,
    )
    at_once = max(trials // max(count for _, count in spans), 1)
    for wave in (spans[at : at + at_once] for at in range(0, len(spans), at_once)):
        origin = wave[0][0]
        piece = downloaded(runner.outcomes(key, origin, sum(wave[-1]) - origin, wanted.width, 1))
        for first, count in wave:
            part = piece.part(first - origin, first - origin + count)
            yield digest(wanted, first, part.out, part.scores)
