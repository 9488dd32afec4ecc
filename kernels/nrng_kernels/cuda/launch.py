"""Runs a variant on CuPy arrays, on the current device and stream."""

import functools
from collections.abc import Sequence
from typing import Any

from .. import cache
from ..batch import Batch, signature
from ..language import Pointer, i64
from ..primitives.tiles import ENGINES, TILE
from ..resident import Resident
from ..spec import Variant
from . import devices, loops
from .tables import upload as upload
from .toolchain import BLOCK, PORTABLE, CudaUnavailableError, Program, portable_ptx

MAX_BLOCKS = 2**20  # threads stride over the rest
ENOUGH_THREADS = 2**18  # to fill the largest cards; beyond this, each thread gets more to do
SCRATCH_LIMIT = 2**26  # numbers; with long rows, fewer threads run
SHARED_NUMBERS = 48 * 1024 // 8  # that a block's shared memory holds on every card
SMALLEST_SHARING = (
    128  # threads; if so many rows do not fit in shared memory, they are in global memory
)
FEWEST_THREADS = 2**14  # for rows in global memory, unless those are very long
SCRATCH_SHARE = 0.15  # of the result's size, which further threads' rows may take


@functools.cache
def program(variant: Variant) -> Program:
    def fixed(*arguments: Any) -> None:
        if variant.spec.tiled:
            loops.fill_columns(Batch(variant, arguments))
        else:
            loops.fill(Batch(variant, arguments), loops.lanes_for(variant))

    def rows(*arguments: Any) -> None:
        loops.fill_rows(Batch(variant, arguments[:-1]), arguments[-1])

    types, body = (
        (signature(variant), fixed) if variant.spec.width else ([*signature(variant), i64], rows)
    )
    return Program(variant.name, tuple(types), body, cache.is_ours(variant.spec.draw))


@functools.cache
def _function(code: Program, device: int) -> Any:
    cuda = devices.cupy().cuda
    if int(capability := cuda.Device(device).compute_capability) < int(PORTABLE[3:]):
        raise CudaUnavailableError(
            f"cuda:{device} is an sm_{capability}, and nrng needs at least {PORTABLE}; use device='cpu'"
        )
    module = cuda.Module()
    module.load(portable_ptx(code))
    return module.get_function(code.name)


def load(code: Program) -> Any:
    """The kernel, ready on the current device."""
    return _function(code, devices.cupy().cuda.runtime.getDevice())


def grid(threads: int) -> tuple[int, int]:
    """Blocks and their size."""
    return min(-(-threads // BLOCK), MAX_BLOCKS), min(threads, BLOCK)


def grid_for(variant: Variant, position: int, count: int) -> tuple[int, int]:
    """For samples of a fixed width. That for the position -1 serves any."""
    if variant.spec.tiled:
        return grid(-(-(position % TILE + count) // TILE) * ENGINES)
    lanes = loops.lanes_for(variant)
    groups = -(-(position % lanes + count) // lanes)
    return grid(max(min(groups, ENOUGH_THREADS), -(-groups * lanes // loops.BATCHED)))


def run(
    code: Program, blocks: int, size: int, arguments: Sequence[Any], shared_bytes: int = 0
) -> None:
    def exact(x: Any, kind: Any) -> Any:
        """CuPy passes a scalar by its own type, whatever the kernel expects."""
        if isinstance(kind, Pointer):
            return upload(x) if isinstance(x, Resident) else x
        return kind.dtype.type(x)

    load(code)((blocks,), (size,), tuple(map(exact, arguments, code.types)), shared_bytes)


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
    count, scratch, shared, length = out.size // width, out, 0, width + room
    if variant.spec.width:
        blocks, size = grid_for(variant, position, count)
    elif length * SMALLEST_SHARING <= SHARED_NUMBERS:
        size = BLOCK if length * BLOCK <= SHARED_NUMBERS else SMALLEST_SHARING
        blocks, shared = min(-(-count // size), MAX_BLOCKS), 8 * size * length
    else:
        threads = max(FEWEST_THREADS, int(SCRATCH_SHARE * out.nbytes) // (8 * length))
        blocks, size = grid(min(count, threads, max(SCRATCH_LIMIT // length, 1)))
        scratch = devices.cupy().empty(blocks * size * length, "float64")
    given = key, position, count, out, width, scratch, *arguments
    if variant.spec.width is None:
        given += (0 if shared else length,)
    run(program(variant), blocks, size, given, shared)
