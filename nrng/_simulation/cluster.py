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
from .local import downloaded, totals_here, totals_of
from .totals import SPAN_NUMBERS, Totals, Wanted, chunks

TASKS_AHEAD = 3  # for each of the cluster's threads


def run_remotely(
    sent: bytes, wanted: Wanted, key: int, first: int, stop: int, whole: bool
) -> tuple[Any, str]:
    """The totals of a whole chunk, or the outcomes of a part of one; and the route that they took."""
    runner = runner_of(sent)
    if whole:
        return list(totals_here(runner, wanted, key, first, stop, exact=False))[0], runner.route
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


def on_cluster(
    client: Any, sent: bytes, wanted: Wanted, key: int, done: int, n: int
) -> Generator[tuple[Totals, str], None, None]:
    """If there are too few chunks to go round, they are cut up, and summed here."""
    import dask

    shared = client.compute(dask.delayed(sent, name=f"nrng-trial-{uuid.uuid4().hex}"))
    seats = [worker for worker, threads in client.nthreads().items() for _ in range(threads)]
    few = len(list(itertools.islice(chunks(done, n), TASKS_AHEAD * len(seats))))
    parts, turns = -(-TASKS_AHEAD * len(seats) // max(few, 1)), itertools.cycle(seats)

    def submit(first: int, stop: int) -> list[Any]:
        if parts <= 1 or (stop - first) * wanted.width > SPAN_NUMBERS * len(seats):
            return [client.submit(run_remotely, shared, wanted, key, first, stop, True)]
        length = -((first - stop) // parts)
        return [
            client.submit(
                run_remotely, shared, wanted, key, start, min(start + length, stop), False,
                workers=[next(turns)], allow_other_workers=True,
            )
            for start in range(first, stop, length)
        ]  # fmt: skip

    waiting, running = chunks(done, n), collections.deque[list[Any]]()
    try:
        while True:
            room = TASKS_AHEAD * max(sum(client.nthreads().values()), 1) - len(running)
            running.extend(itertools.starmap(submit, itertools.islice(waiting, max(room, 0))))
            if not running:
                return
            results, routes = zip(*(future.result() for future in running[0]))
            running.popleft()
            yield _summed(wanted, list(results)), routes[0]
    finally:
        client.cancel([shared, *itertools.chain(*running)])
