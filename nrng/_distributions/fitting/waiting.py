"""A progress bar for a set-up that takes long, as it does if each value of the function is slow.

Nothing is refused for being slow, as that would depend on the machine. How many values a set-up needs is
not known beforehand, so the bar counts them. A thread draws it, as one call of the function may take long.
"""

import contextlib
import sys
import threading
import time
from collections.abc import Iterator

DELAY = 3.0  # seconds before the bar appears
PAUSE, PAUSE_IN_A_LOG = 0.5, 10.0  # seconds between its updates
BAR = "nrng: setting up, with {n:,} values of the function so far; most need 10,000 to 200,000 [{elapsed}]"


class _SetUp(threading.local):
    """That of this thread. `values` holds its count, and is empty while there is none."""

    def __init__(self) -> None:
        self.values: list[int] = []


_current = _SetUp()


def count_values(count: int) -> None:
    if _current.values:
        _current.values[0] += count


def _show(values: list[int], ended: threading.Event, began: float) -> None:
    if ended.wait(DELAY) or sys.stderr is None:
        return
    from tqdm import tqdm

    is_watched = "ipykernel" in sys.modules or getattr(sys.stderr, "isatty", bool)()
    with tqdm(bar_format=BAR, initial=values[0], leave=False) as bar:
        bar.start_t = began
        while not ended.wait(PAUSE if is_watched else PAUSE_IN_A_LOG):
            bar.n = values[0]
            bar.refresh()


@contextlib.contextmanager
def shown_if_slow() -> Iterator[None]:
    """The context of a set-up. One within another counts as part of that."""
    if _current.values:
        yield
        return
    _current.values, ended = [0], threading.Event()
    showing = threading.Thread(
        target=_show, args=(_current.values, ended, time.time()), daemon=True
    )
    try:
        with contextlib.suppress(RuntimeError):  # there are no new threads at interpreter exit
            showing.start()
        yield
    finally:
        _current.values = []
        ended.set()
        if showing.is_alive():
            showing.join()
