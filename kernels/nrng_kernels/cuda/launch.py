"""Runs a variant on CuPy arrays, on the current device and stream."""

import functools
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .. import cache
from ..batch import Batch, signature
from ..language import Pointer
from ..resident import Resident
from ..spec import Variant
from . import devices, loops
from .toolchain import BLOCK, Program, to_cubin

MAX_BLOCKS = 2**20  # threads stride over the rest
ENOUGH_THREADS = 2**18  # to fill the largest cards; beyond this, each thread gets more to do
SCRATCH_LIMIT = 2**26  # numbers; with long rows, fewer threads run


@functools.cache
def program(variant: Variant) -> Program:
    loop = loops.fill if variant.spec.width else loops.fill_rows

    def body(*arguments: Any) -> None:
        loop(Batch(variant, arguments), loops.lanes_for(variant))

    return Program(variant.name, tuple(signature(variant)), body, cache.is_ours(variant.spec.draw))


@functools.cache
def _module_folder() -> tempfile.TemporaryDirectory[str]:
    """CuPy loads cubins from files, and the cache folder may be read-only."""
    return tempfile.TemporaryDirectory(prefix="nrng-")


@functools.cache
def _function(cupy: Any, code: Program, device: int) -> Any:
    cubin = to_cubin(code, f"sm_{cupy.cuda.Device(device).compute_capability}")
    path = Path(tempfile.mkdtemp(dir=_module_folder().name), f"{code.name}.cubin")
    path.write_bytes(cubin)
    return cupy.RawModule(path=str(path)).get_function(code.name)


def load(code: Program) -> Any:
    """The kernel, ready on the current device."""
    cupy = devices.cupy()
    return _function(cupy, code, cupy.cuda.Device().id)


def upload(table: Resident) -> Any:
    cupy = devices.cupy()
    device = cupy.cuda.Device().id
    if device not in table.copies:
        # Blocking, because later launches may come on other streams.
        table.copies[device] = cupy.asarray(table.host, blocking=True)
    return table.copies[device]


def grid(threads: int) -> tuple[int, int]:
    """Blocks and their size."""
    return min(-(-threads // BLOCK), MAX_BLOCKS), min(threads, BLOCK)


def run(code: Program, blocks: int, size: int, arguments: Sequence[Any]) -> None:
    def exact(x: Any, kind: Any) -> Any:
        """CuPy passes a scalar by its own type, whatever the kernel expects."""
        if isinstance(kind, Pointer):
            return upload(x) if isinstance(x, Resident) else x
        return kind.dtype.type(x)

    load(code)((blocks,), (size,), tuple(map(exact, arguments, code.types)))


def fill(
    variant: Variant,
    key: int,
    position: int,
    out: Any,
    arguments: Sequence[Any],
    width: int,
    room: int,
) -> None:
    """Like `cpu.launch.fill`. It returns once the kernel is queued."""
    count, lanes, scratch = out.size // width, loops.lanes_for(variant), out
    groups = -(-(position % lanes + count) // lanes)
    blocks, size = grid(max(min(groups, ENOUGH_THREADS), -(-groups * lanes // loops.BATCHED)))
    if variant.spec.width is None:
        blocks, size = grid(min(count, max(SCRATCH_LIMIT // (width + room), 1)))
        scratch = devices.cupy().empty(blocks * size * (width + room), "float64")
    run(program(variant), blocks, size, (key, position, count, out, width, scratch, *arguments))
