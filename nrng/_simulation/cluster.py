"""The totals of chunks of trials, made on a Dask cluster.

Every task is a pure function, so the scheduler reruns those of a lost worker.
"""

import collections
import itertools
import uuid
from collections.abc import Generator
from typing import Any

import numpy as np

from .._trials.launchers import Piece
from .._trials.shipping import runner_of
from .digests import ChunkSum
from .local import chunk_totals, downloaded, totals_here, totals_of
from .study.study import Study
from .totals import SPAN_NUMBERS, Totals, Wanted, chunks

TASKS_AHEAD = 3  # for each of the cluster's threads
TASK_NUMBERS = 2**22  # in a span of a task's cells


def run_remotely(
    sent: bytes, wanted: Wanted, key: int, first: int, stop: int, whole: bool
) -> tuple[Any, str]:
    """The totals of a whole chunk, or the outcomes of a part of one; and the route that they took."""
    runner = runner_of(sent)
    if whole:
        (made,) = totals_here(runner, wanted, key, first, stop, exact=False)
        return made if isinstance(made, Totals) else made.after(Totals()), runner.route
    return downloaded(
        runner.outcomes(key, first, stop - first, wanted.width, runner.threads)
    ), runner.route


def _joined(pieces: list[Piece]) -> Piece:
    rows = None
    if pieces[0].scores is not None:
        longest = max(piece.scores.shape[1] for piece in pieces)
        rows = np.vstack(
            [np.pad(p.scores, ((0, 0), (0, longest - p.scores.shape[1]))) for p in pieces]
        )
    return pieces[0]._replace(out=np.vstack([piece.out for piece in pieces]), scores=rows)


def _summed(wanted: Wanted, results: list[Any]) -> Totals:
    if isinstance(results[0], Totals):
        return results[0]
    with np.errstate(all="ignore"):
        return totals_of(wanted, _joined(results))


def run_a_tile(
    sent: bytes, wanted: Wanted, key: int, chunk: tuple[int, int], cells: range
) -> tuple[Any, str]:
    runner = runner_of(sent)
    runner = runner.of_cells(cells, runner.threads)
    return chunk_totals(runner, ChunkSum(wanted, runner.planes), key, [chunk], True)[
        0
    ], runner.route


class _Tasks:
    """Those of a simulation without cells. If there are too few chunks, they are cut up and summed here."""

    def __init__(
        self, client: Any, study: Study, sent: list[bytes], wanted: Wanted, key: int
    ) -> None:
        import dask

        self._client, self._study, self._wanted, self._key = client, study, wanted, key
        self.shared = client.compute(
            [dask.delayed(x, name=f"nrng-trial-{uuid.uuid4().hex}") for x in sent]
        )
        self.seats = [
            worker for worker, threads in client.nthreads().items() for _ in range(threads)
        ]
        self._groups: dict[Any, int] = {}  # of the tiles that are running
        self._turns = itertools.cycle(self.seats)

    def submit(self, first: int, stop: int, parts: int) -> list[Any]:
        given = run_remotely, self.shared[0], self._wanted, self._key
        if parts <= 1 or (stop - first) * self._wanted.width > SPAN_NUMBERS * len(self.seats):
            return [self._client.submit(*given, first, stop, True)]
        length = -((first - stop) // parts)
        return [
            self._in_turn(*given, start, min(start + length, stop), False)
            for start in range(first, stop, length)
        ]

    def _in_turn(self, *task: Any) -> Any:
        place = {"workers": [next(self._turns)], "allow_other_workers": True} if self.seats else {}
        return self._client.submit(*task, **place)

    def totals(self, futures: list[Any]) -> tuple[Totals, str]:
        results, routes = zip(*(future.result() for future in futures))
        return _summed(self._wanted, list(results)), routes[0]


class _TasksOfCells(_Tasks):
    """A chunk is cut into tiles."""

    def submit(self, first: int, stop: int, parts: int) -> list[Any]:
        futures = []
        for number, cells in self._study.tiles(
            self._wanted, stop - first, max(parts, 1), TASK_NUMBERS
        ):
            futures.append(
                self._in_turn(
                    run_a_tile, self.shared[number], self._wanted, self._key, (first, stop), cells
                )
            )
            self._groups[futures[-1].key] = number
        return futures

    def totals(self, futures: list[Any]) -> tuple[Totals, str]:
        results = []
        for future in futures:
            with self._study.blaming(self._groups.pop(future.key), self._key):
                results.append(future.result())
        return self._study.joined([x for x, _ in results], self._wanted), results[0][1]


def on_cluster(
    client: Any, study: Study, sent: list[bytes], wanted: Wanted, key: int, done: int, n: int
) -> Generator[tuple[Totals, str], None, None]:
    """`sent` has the job of each group."""
    tasks = (_TasksOfCells if study.cells else _Tasks)(client, study, sent, wanted, key)
    few = len(list(itertools.islice(chunks(done, n), TASKS_AHEAD * len(tasks.seats))))
    parts = -(-TASKS_AHEAD * len(tasks.seats) // max(few, 1))
    waiting, running = chunks(done, n), collections.deque[list[Any]]()
    try:
        while True:
            room = TASKS_AHEAD * max(sum(client.nthreads().values()), 1) - len(running)
            running.extend(
                tasks.submit(*chunk, parts) for chunk in itertools.islice(waiting, max(room, 0))
            )
            if not running:
                return
            found = tasks.totals(running[0])
            running.popleft()
            yield found
    finally:
        client.cancel([*tasks.shared, *itertools.chain(*running)])
