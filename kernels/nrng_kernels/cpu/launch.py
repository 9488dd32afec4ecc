"""Runs a variant on host arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..resident import Resident
from ..spec import Variant
from .jit import address
from .kernel import kernel, lanes_for

SCRATCH_LIMIT = 2**22  # numbers; rows too long to keep one for each lane in this run one at a time


def slots(arguments: Sequence[Any]) -> list[Any]:
    """Arguments as numbers and addresses. The caller keeps the arrays alive."""
    hosted = (x.host if isinstance(x, Resident) else x for x in arguments)
    return [address(x) if isinstance(x, np.ndarray) else x for x in hosted]


def fill(
    variant: Variant,
    key: int,
    position: int,
    out: np.ndarray[Any, Any],
    arguments: Sequence[Any],
    width: int,
    room: int,
) -> None:
    """Fill a flat, contiguous array with samples of `width` numbers, each with `room` to work in."""
    count, lanes, scratch = out.size // width, lanes_for(variant), out
    if variant.spec.width is None:
        length = width + room
        if lanes * length > SCRATCH_LIMIT or (count < lanes // 4 and length > 1000):
            lanes = 1
        scratch = np.empty(lanes * length)
    code = kernel(variant, lanes)
    head = code.pack_head(key, position, count, address(out), width, address(scratch))
    code.run(head + code.pack_parameters(*slots(arguments)))
