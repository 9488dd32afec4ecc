"""What one CUDA thread does with a batch."""

from llvmlite import ir

from ..batch import Batch, Row
from ..language import Int, Kind, Table, Value, i32, i64, maximum, minimum, scalar, u8, u32, u64
from ..language.lanes import bitmask, count_ones, interleave, shuffle
from ..language.trace import call, current
from ..primitives.tiles import ENGINES, ROWS, TILE, Column
from ..spec import Variant

STORE_BYTES = 16  # the widest store
# A warp retries for as long as its busiest thread. Over this many elements, all are about as busy.
BATCHED = 64
LONG_SPEC = 20  # nanoseconds a sample, on the CPU
SHORT_SPEC = 8  # likewise; up to this, a tiled spec has a loop of its own for whole columns
_SHARED_MEMORY = 3  # an address space


def lanes_for(variant: Variant) -> int:
    """The elements that a thread makes at a time: enough for whole 128-bit stores.

    Integers under 32 bits and long specs get narrower stores: more lanes would not fit in the
    registers, and a long spec does not wait for memory anyway.
    """
    spec = variant.spec
    if spec.width is None or spec.cost * spec.width > 2 * LONG_SPEC:
        return 1
    return min(STORE_BYTES // variant.itemsize, 2 if spec.cost * spec.width > LONG_SPEC else 4)


def _special(name: str) -> Int:
    return i64(u32(Value(call(f"llvm.nvvm.read.ptx.sreg.{name}.x", i32.llvm()), i32)))


def grid_position() -> tuple[Int, Int]:
    """This thread's number and the number of threads, in 64 bits."""
    thread, block, size, blocks = map(_special, ("tid", "ctaid", "ntid", "nctaid"))
    return block * size + thread, blocks * size


@scalar
def fill(batch: Batch, lanes: int) -> None:
    """Neighbouring threads write neighbouring vectors. Every so often, each retries its own."""
    thread, threads = grid_position()
    rejected, done, stride = u64(0), u64(0), threads * lanes
    at, size = batch.start(lanes), lanes * batch.variant.itemsize
    aligned = batch.out.shifted(at * (batch.spec.width or 0)).address() & size - 1 == 0
    limit = u64(maximum(batch.count - lanes + 1, 0) if aligned else 0)  # of the whole vectors
    at += thread * lanes
    while at < batch.count:
        components, accepted = batch.first_attempts(at, lanes)
        width, inside = len(components), batch.inside(at, lanes)
        target = batch.out.shifted(at * width)
        if u64(at) < limit:
            _store_aligned(target, interleave(*components), size)
        else:
            target.store_some(0, interleave(*[inside] * width), interleave(*components))
        if accepted is not None:
            rejected, done = rejected << lanes | u64(bitmask(~accepted & inside)), done + lanes
            if done == BATCHED or at + stride >= batch.count:
                _retry(batch, at, stride, lanes, rejected)
                rejected, done = u64(0), u64(0)
        at += stride


@scalar
def fill_columns(batch: Batch) -> None:
    """For a tiled spec, a thread is an engine and a warp is a tile, so each row is one contiguous store."""
    thread, threads = grid_position()
    engine = thread & ENGINES - 1
    for top in range(
        batch.start(TILE) + (thread - engine) * ROWS + engine, batch.count, threads * ROWS
    ):
        if batch.spec.cost <= SHORT_SPEC and top >= 0 and top + TILE <= batch.count:
            _fill_column(batch, top, engine, None, u32(ROWS))
        else:
            first = u32(u64(maximum(-top, 0) + ENGINES - 1) // ENGINES)
            stop = u32(minimum(u64(batch.count - top + ENGINES - 1) // ENGINES, ROWS))
            _fill_column(batch, top, engine, first, stop)


@scalar
def _fill_column(batch: Batch, top: Int, engine: Int, first: Int, stop: Int) -> None:
    """The rows from `first` to `stop` of the column at offset `top`. With None, no row needs a test."""
    column = Column(batch.key, batch.first + u64(top - engine), u64(engine))
    rejected, row, out = u32(0), u32(0), batch.out.shifted(top * batch.spec.width)
    while row < stop:
        for parity in range(2):  # each word of a 32-bit slot serves two rows
            offset, is_inside = i64(row * ENGINES), first is None or row >= first and row < stop
            supply = column.at(i32(row), parity)
            components, accepted = batch.first_attempts(top + offset, 1, supply=supply)
            if is_inside:
                out.store(offset * len(components), interleave(*components))
            if accepted is not None:
                rejected = rejected << 1 | u32(~accepted & is_inside)
            row += 1
    if batch.rejects:
        _retry(batch, top + i64(row - 1) * ENGINES, i64(ENGINES), 1, u64(rejected))


def _store_aligned(target: Table, values: Value, size: int) -> None:
    """Write in pieces of `size` bytes."""
    words = (u8(values) if values.kind.bits == 1 else values).view(u32)
    for at in range(0, words.lanes, size // 4):
        target.view(u32).store(at, shuffle([words], range(at, at + size // 4)), align=size)


@scalar
def _retry(batch: Batch, at: Int, stride: Int, lanes: int, rejected: Int) -> None:
    """`rejected` has a bit for each lane, of the pass at `at` and then of those before it."""
    attempt = 0
    while rejected != 0:
        bit = count_ones(~rejected & rejected - 1)
        offset = at - i64(bit // lanes) * stride + i64(bit % lanes)
        components, accepted = batch.retry(offset, attempt)
        batch.scatter(offset, components)
        rejected = rejected & rejected - 1 if accepted else rejected
        attempt = 0 if accepted else attempt + 1


def _shared_memory(kind: Kind) -> Table:
    """As much as the launch asks for."""
    builder = current().builder
    memory = ir.GlobalVariable(builder.module, ir.ArrayType(kind.llvm(), 0), "rows", _SHARED_MEMORY)
    memory.linkage, memory.align = "external", 16
    first = builder.bitcast(memory, ir.PointerType(kind.llvm(), _SHARED_MEMORY))
    return Table(builder.addrspacecast(first, kind.llvm().as_pointer()), kind)


def _wait_for_the_block() -> None:
    call("llvm.nvvm.barrier0", ir.VoidType())  # LLVM renames it as its versions need


@scalar
def fill_rows(batch: Batch, length: Int) -> None:
    """Each thread makes a row, and then the block copies its rows out, neighbours writing side by side.

    `length` is the numbers that a row takes in the scratch array, or 0 if the rows are in shared memory.
    """
    thread, size, kind = _special("tid"), _special("ntid"), batch.scratch.kind
    first, threads = grid_position()[0] - thread, grid_position()[1]
    own = batch.scratch.shifted(first * length).pointer
    rows = Table(
        current().builder.select((length == 0).ir, _shared_memory(kind).pointer, own), kind
    )
    for start in range(first, batch.count, threads):
        made = minimum(batch.count - start, size)
        if thread < made:
            batch.first_attempts(start + thread, 1, Row(rows.shifted(thread), batch.width, 1, size))
        _wait_for_the_block()
        for at in range(thread, made * batch.width, size):
            row = i64(u64(at) // u64(batch.width))
            batch.out[start * batch.width + at] = rows[(at - row * batch.width) * size + row]
        _wait_for_the_block()
