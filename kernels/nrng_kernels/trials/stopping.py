"""Lets Ctrl-C stop trials that are running as machine code, however long they would take.

Python notices Ctrl-C only in its main thread, and only between its own instructions. So that thread
waits while another one works, and compiled loops look at a flag on every pass.
"""

import concurrent.futures
import ctypes
import threading
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from ..cpu import threads

T = TypeVar("T")
WAIT = 0.05  # seconds between the main thread's looks at Ctrl-C, where a wait cannot be interrupted

# Scalar code has no argument for its run's flag. It looks at this one, which is set while any run
# is being stopped, and only then asks whether that run is its own.
ANY_STOPPING = np.zeros(1, np.int64)
_running = threading.local()


@ctypes.CFUNCTYPE(ctypes.c_int64)
def this_thread_is_stopping() -> int:
    return int(_running.stop.flag[0]) if hasattr(_running, "stop") else 0


class Stopped(Exception):
    """Trials were abandoned, because their run's flag was set."""


class Stop:
    """The flag of one run."""

    def __init__(self) -> None:
        self.flag = np.zeros(1, np.int64)

    def adopt_this_thread(self) -> None:
        _running.stop = self

    def check(self) -> None:
        if self.flag[0]:
            raise Stopped

    def watching(self, work: Callable[[], T]) -> T:
        """The result of `work`. If Ctrl-C comes first, it is raised once the work has stopped."""
        if threading.current_thread() is not threading.main_thread():
            return work()
        if (future := threads.start(work)) is None:
            return work()
        try:
            while not concurrent.futures.wait([future], WAIT).done:
                pass
        except BaseException:
            self.flag[0] = ANY_STOPPING[0] = 1
            try:
                concurrent.futures.wait([future])
            finally:
                ANY_STOPPING[0] = 0
            raise
        return future.result()
