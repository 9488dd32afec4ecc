"""Copies of look-up tables on the cards."""

import contextlib
import functools
from typing import Any

from ..resident import Resident
from . import devices

SMALL_TABLE = 2**14  # bytes; tables up to this size are also found again by their contents
REMEMBERED = 256  # such tables


class _Copy:
    """CuPy's pool reuses freed memory at once, which is safe only on the stream that allocated it."""

    def __init__(self, host: Any, stream: int) -> None:
        # Blocking, because later launches may come on other streams.
        self.array = devices.cupy().asarray(host, blocking=True)
        self.stream, self.is_shared = stream, False

    def __del__(self) -> None:
        if getattr(self, "is_shared", False):
            with contextlib.suppress(Exception):  # as at exit, or in a forked child
                self.array.device.synchronize()


@functools.lru_cache(REMEMBERED)
def _copies_of(dtype: Any, content: bytes) -> dict[int, _Copy]:
    return {}


def upload(table: Resident) -> Any:
    """The table on the current card. Calls such as `dirichlet` make a new `Resident` each time."""
    cupy = devices.cupy()
    card, stream = cupy.cuda.runtime.getDevice(), cupy.cuda.get_current_stream().ptr
    if not table.copies and table.host.nbytes <= SMALL_TABLE:
        table.copies = _copies_of(table.host.dtype, table.host.tobytes())
    if (copy := table.copies.get(card)) is None:
        copy = table.copies[card] = _Copy(table.host, stream)
    copy.is_shared |= stream != copy.stream
    return copy.array
