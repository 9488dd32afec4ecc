"""The totals of a chunk of trials, made on this machine."""

from typing import Any

import numpy as np

from nrng_kernels.cuda import devices, launch
from nrng_kernels.trials import reduction
from nrng_kernels.trials.reduction import BLOCK, FIELDS

from .._arguments.arrays import HOST, on
from .._trials.launchers import Piece
from .._trials.runner import GPU_NUMBERS, Runner
from .totals import ChunkSum, Digest, Totals, Wanted, digest

SPANS_AT_ONCE = 4  # for each thread, whose digests wait to be added in order
GPU_TRIALS_WITH_TALLIES = 2**16


def chunk_totals(runner: Runner, wanted: Wanted, key: int, first: int, stop: int) -> Totals:
    with np.errstate(all="ignore"):
        return (_on_cpu if runner.location == HOST else _on_gpu)(runner, wanted, key, first, stop)


def _on_cpu(runner: Runner, wanted: Wanted, key: int, first: int, stop: int) -> Totals:
    """Threads take whole spans if there are enough, and else share each one."""
    total, starts = ChunkSum(wanted, stop - first), range(first, stop, wanted.span)
    threads = runner.useful(runner.threads, stop - first)
    across, within = (threads, 1) if len(starts) >= threads else (1, threads)
    digests: dict[int, Digest] = {}

    def work(start: int) -> None:
        piece = runner.outcomes(key, start, min(wanted.span, stop - start), wanted.width, within)
        with np.errstate(all="ignore"):
            digests[start] = digest(wanted, start, piece.out, piece.scores)

    for at in range(0, len(starts), across * SPANS_AT_ONCE):
        wave = starts[at : at + across * SPANS_AT_ONCE]
        runner.spread(lambda index, _: work(wave[index]), len(wave), 1, across)  # noqa: B023
        for start in wave:
            total.add(digests.pop(start))
    return total.totals()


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
