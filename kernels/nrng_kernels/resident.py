"""Look-up tables that are kept on each device that has used them."""

from typing import Any

import numpy as np


class Resident:
    """A flat, read-only host array, and its copies on GPUs."""

    __slots__ = ("host", "copies")

    def __init__(self, values: Any, dtype: Any = None) -> None:
        self.host = np.ascontiguousarray(values, dtype).reshape(-1).view()
        self.host.flags.writeable = False
        self.copies: dict[int, Any] = {}
