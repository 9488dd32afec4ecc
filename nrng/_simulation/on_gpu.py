"""Plain moments of chunks of trials, summed on a card.

Each round of launches takes as many chunks as fit, and only one record of each comes back. The next
round is queued before the host waits for this one, so the card is never idle.
"""

import itertools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from nrng_kernels.cuda import devices, launch
from nrng_kernels.trials import reduction
from nrng_kernels.trials.backend.interface import REPORT
from nrng_kernels.trials.reduction import BLOCK, FIELDS

from .._arguments.arrays import on
from .._trials.runner import GPU_NUMBERS, Runner
from .moments import Moments
from .pilot import Pilots
from .totals import Chunks, Totals, Wanted

WIDEST = 16  # components; a chunk of wider outcomes would take too much memory
AFTER_ONE_FOLD = 256  # blocks of a chunk that the first of two folds leaves
FIRST_ROUND = 2**20  # trials; with a tolerance, later rounds double the trials so far


def rounds(chunks: Iterator[tuple[int, int]], width: int, may_stop: bool) -> Iterator[Chunks]:
    """No round crosses a multiple of 2^32, which a trial's kernel cannot."""
    for chunk in chunks:
        together, most = [chunk], GPU_NUMBERS // width
        most = min(most, max(chunk[0], FIRST_ROUND)) if may_stop else most
        while together[-1][1] - chunk[0] < most and together[-1][1] % 2**32:
            if (following := next(chunks, None)) is None:
                break
            together.append(following)
        yield together


def _to_pinned(array: Any) -> Any:
    """A host array that will hold this one's elements once the stream has got that far."""
    memory = devices.cupy().cuda.alloc_pinned_memory(array.nbytes)
    host = np.frombuffer(memory, array.dtype, array.size).reshape(array.shape)
    return array.get(out=host, blocking=False)


class _Round:
    def __init__(self, runner: Runner, wanted: Wanted, key: int, chunks: Chunks) -> None:
        cupy, origin, self.chunks = devices.cupy(), chunks[0][0], chunks
        count, width = chunks[-1][1] - origin, wanted.width
        piece, status = runner.queued(key, origin, count, width)
        blocks = [*((first - origin) // BLOCK for first, _ in chunks), -(-count // BLOCK)]
        starts, records = (
            cupy.asarray(np.array(blocks, np.int64)),
            cupy.empty((blocks[-1], width, FIELDS)),
        )
        sums, folded = (
            reduction.block_sums_on_a_gpu(piece.out.dtype.name),
            cupy.empty((len(chunks), width, FIELDS)),
        )
        launch.run(sums, *launch.grid(blocks[-1]), (piece.out, count, width, records))
        for most, left in (blocks[-1], AFTER_ONE_FOLD), (AFTER_ONE_FOLD, 1):
            given = records, starts, len(chunks), width, most, left, folded
            launch.run(reduction.FOLD_CHUNKS, *launch.grid(len(chunks) * left * width), given)
        self._status, self._folded = _to_pinned(status), _to_pinned(folded)
        self._first = None if origin else _to_pinned(piece.out[: wanted.pilot_trials])
        self._done = cupy.cuda.Event(disable_timing=True)
        self._done.record()

    def wait(self) -> None:
        self._done.synchronize()

    def totals(self) -> list[Totals] | None:
        """None if a trial failed, needed more room, or was not finite."""
        self.wait()
        sizes = [stop - first for first, stop in self.chunks]
        if self._status[REPORT] or self._folded[:, 0, 0].tolist() != sizes:
            return None
        found = [Totals(size, moments=Moments(*x.T.copy())) for size, x in zip(sizes, self._folded)]
        if self._first is not None:
            found[0] = found[0]._replace(pilot=Pilots.of(self._first[None], False))
        return found


def moments_on_gpu(
    runner: Runner,
    wanted: Wanted,
    key: int,
    given: Iterator[Chunks],
    carefully: Callable[[Chunks], Iterator[Totals]],
) -> Iterator[Totals]:
    """`carefully` does a round again if it did not go plainly."""
    queued: list[_Round] = []
    try:
        for chunks in itertools.chain(given, [None]):
            with on(runner.location):
                queued += [_Round(runner, wanted, key, chunks)] if chunks else []
            while len(queued) > (1 if chunks else 0):
                totals, finished = queued[0].totals(), queued.pop(0)
                yield from totals or carefully(finished.chunks)
    finally:
        for unfinished in queued:  # it still writes to pinned memory, which CuPy would reuse
            unfinished.wait()
