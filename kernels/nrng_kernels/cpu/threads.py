"""The thread pool. Numba's own threading layers are either not thread-safe or not fork-safe."""

import contextlib
import itertools
import math
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

MAX_THREADS = 1024
WAKING = 0.1  # seconds; on Windows, Ctrl-C does not end a wait that has no time limit
_pool = ThreadPoolExecutor(MAX_THREADS, "nrng")  # starts threads only as they are needed


def _forget_pool() -> None:
    global _pool
    _pool = ThreadPoolExecutor(MAX_THREADS, "nrng")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_pool)


def container_quota(root: Path = Path("/")) -> float:
    """The cores that this process's control group, or one above it, allows."""
    base, groups = root / "sys/fs/cgroup", [Path()]
    with contextlib.suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            group = Path(line.split(":", 2)[-1].lstrip("/"))
            groups += [group, *group.parents]
    quotas = [math.inf]
    for group in set(groups):
        version_1 = [base / "cpu" / group / f"cpu.cfs_{part}_us" for part in ("quota", "period")]
        for files in [base / group / "cpu.max"], version_1:
            with contextlib.suppress(OSError, ValueError):  # no such file, or "max"
                quota, period = map(int, " ".join(f.read_text() for f in files).split())
                quotas.append(quota / period if quota > 0 else math.inf)
    return min(quotas)


_quota: list[float] = []


def available() -> int:
    """NRNG_NUM_THREADS if it is set; else the cores that affinity and the quota leave."""
    if text := os.environ.get("NRNG_NUM_THREADS"):
        if not text.strip().isdecimal() or not 1 <= int(text) <= MAX_THREADS:
            raise ValueError(f"NRNG_NUM_THREADS must be from 1 to {MAX_THREADS}, got {text!r}")
        return int(text)
    if not _quota:
        _quota.append(container_quota())
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, math.ceil(min(cores or 1, _quota[0])))


def start(work: Callable[[], Any]) -> Future[Any] | None:
    """Run `work` on another thread. None if there are no new threads, as at interpreter exit."""
    try:
        return _pool.submit(work)
    except RuntimeError:
        return None


def abandonable(work: Callable[[], None]) -> None:
    """Run one long piece of compiled code so that Ctrl-C need not wait for it.

    After an interrupt it runs on to its end, so it must write only to memory that nobody else will read.
    """
    outcome: Future[None] = Future()

    def run() -> None:
        try:
            work()
            outcome.set_result(None)
        except BaseException as error:
            outcome.set_exception(error)

    try:
        threading.Thread(target=run, name="nrng", daemon=True).start()
    except RuntimeError:  # there are no new threads at interpreter exit
        run()
    while not wait([outcome], WAKING).done:
        pass
    outcome.result()


def run_slices(work: Callable[[int, int], None], count: int, length: int, threads: int) -> None:
    """Call `work(start, stop)` for each slice of `range(count)`.

    The caller works too, and returns to Python after each slice, so Ctrl-C is prompt. When this
    returns or raises, no thread is still writing.
    """
    if threads == 1:
        for first in range(0, count, length):
            work(first, min(first + length, count))
        return
    starts, stop = itertools.count(0, length), threading.Event()

    def take_slices() -> None:
        try:
            while not stop.is_set() and (first := next(starts)) < count:
                work(first, min(first + length, count))
        finally:
            stop.set()

    helpers = []
    try:
        for _ in range(min(threads, -(-count // length)) - 1):
            if helper := start(take_slices):
                helpers.append(helper)
        take_slices()
    finally:
        stop.set()
        for helper in wait([helper for helper in helpers if not helper.cancel()]).done:
            helper.result()
