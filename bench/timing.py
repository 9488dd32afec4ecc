"""Times the contestants of a row in turn, so that all meet the same noise.

On a shared machine, another guest on the same core can slow everything for many seconds, which is longer
than a row is timed. So each row is timed in several passes, minutes apart, and its best times count.
"""

import time
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

FEWEST_ROUNDS = 2
SHORTEST = 2e-3  # seconds; shorter calls are repeated within a round
SLOW = 0.5  # seconds; a longer call is timed twice only


class Row(NamedTuple):
    """The first contestant is the one that the ratios are about."""

    label: str
    count: int  # what a call's time is divided by
    calls: dict[str, Callable[[], object]]


def _seconds(call: Callable[[], object], repeats: int) -> float:
    began = time.perf_counter()
    for _ in range(repeats):
        call()
    return (time.perf_counter() - began) / repeats


def measure(row: Row, budget: float) -> dict[str, Any]:
    """Each contestant's best time in nanoseconds, over about `budget` seconds of rounds."""
    best, repeats = {}, {}
    for name, call in row.calls.items():
        first = _seconds(call, 1)  # it may compile
        best[name] = min(first, _seconds(call, 1))
        repeats[name] = int(SHORTEST / best[name]) + 1
    quick = [name for name in best if best[name] < SLOW]
    rounds, deadline = 0, time.perf_counter() + budget
    while quick and (rounds < FEWEST_ROUNDS or time.perf_counter() < deadline):
        for name in quick:
            if best[name] < 0.05:  # leaves its tables and its memory in cache, as a loop would
                row.calls[name]()
            best[name] = min(best[name], _seconds(row.calls[name], repeats[name]))
        rounds += 1
    return {"label": row.label, "ns": {name: t / row.count * 1e9 for name, t in best.items()}}


def best_of(passes: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """One row's results from several passes, as one."""
    return passes[0] | {
        "ns": {name: min(x["ns"][name] for x in passes) for name in passes[0]["ns"]}
    }
