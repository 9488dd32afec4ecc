"""From checked operands to the result: broadcasting, rules, the choice of a kernel, and its run."""

from ..cpu import jit
from ..cpu.kernel import HEAD
from ..cpu.launch import SCRATCH_LIMIT
from ..language import Int, Table, f32, f64, i64, local_table, maximum, scalar
from ..language.structs import Struct
from . import layout, objects, records
from .frame import MOST_ELEMENTS, Frame, Operand, new_array, record_of, room, settings_of
from .linking import call_routine, external, require, shared, subroutine
from .objects import array_view, dtype_view, floats, retained, words
from .state import Counter
from .table_cache import use_table

KEY, POSITION, COUNT, OUT, WIDTH, SCRATCH = range(HEAD)  # the slots of `batch.signature`
MOST_NUMBERS = 2.0**31  # so that no product of lengths overflows
SHARED_FROM = 1024  # numbers; fewer take less time than handing over the GIL may
# A vector kernel computes all its lanes, and often needs one more pass than their number suggests,
# as they line up with the positions. So narrower kernels serve the smallest calls.
MOST_FOR_SCALAR = 2  # samples with scalar parameters
PASSES_FOR_SHORT = 2  # of the vector kernel; the short one is quicker for up to so many samples
LANES_FOR_ONE_BY_ONE = 3  # with array parameters, a scalar sample takes as long as so many lanes
_ITEM = objects.text("item")


@subroutine(Frame, Operand)
def _broadcast_shape(frame: Struct, operand: Struct) -> None:
    added = operand.ndim - frame.ndim
    if added > 0:
        require(frame.fixed == 0)
        for axis in range(operand.ndim - 1, -1, -1):
            frame.shape[axis] = frame.shape[maximum(axis - added, 0)] if axis >= added else 1
        frame.ndim = operand.ndim
    shape = frame.shape.shifted(frame.ndim - operand.ndim)
    for axis in range(operand.ndim):
        if operand.shape[axis] != 1 and operand.shape[axis] != shape[axis]:
            require(frame.fixed == 0 and shape[axis] == 1)
            shape[axis] = operand.shape[axis]


@subroutine(Frame, Operand)
def _spread(frame: Struct, operand: Struct) -> None:
    """Repeat the elements until they fill the batch, an axis at a time from the last."""
    require(frame.count > 0 and frame.count <= MOST_ELEMENTS)
    block, missing = 1, frame.ndim - operand.ndim
    for axis in range(frame.ndim - 1, -1, -1):
        length = frame.shape[axis]
        if length > 1 and (axis < missing or operand.shape[maximum(axis - missing, 0)] == 1):
            old, new = words(operand.data), words(room(frame, operand.size * length))
            for start in range(0, operand.size, block):
                for copy in range(length):
                    for i in range(block):
                        new[start * length + copy * block + i] = old[start + i]
            operand.data, operand.size = new.address(), operand.size * length
        block *= length


@subroutine(Frame, Operand)
def _as_float32(frame: Struct, operand: Struct) -> Int:
    narrow = Table.at_address(room(frame, operand.size // 2 + 1), f32)
    for i in range(operand.size):
        narrow[i] = floats(operand.data)[i]
    return narrow.address()


@scalar
def count_samples(frame: Struct) -> Int:
    """The product of the batch's shape."""
    count, extent = 1, f64(frame.width)
    for axis in range(frame.ndim):
        require(frame.shape[axis] >= 0)
        count, extent = count * frame.shape[axis], extent * f64(maximum(frame.shape[axis], 1))
    require(extent < MOST_NUMBERS)
    return count


@scalar
def _check_rules(frame: Struct) -> None:
    record = record_of(frame)
    addresses, verdict = local_table(i64, records.MOST_PARAMETERS), local_table(i64, 1)
    for i in range(record.count):
        addresses[i] = frame.operands[i].data
    count = frame.count if frame.layout != 0 else 1
    call_routine(records.code(record, records.RULES), verdict, addresses, frame.layout, count)
    require(verdict[0] != 0)


@scalar
def _choose_kernel(frame: Struct) -> None:
    record = record_of(frame)
    lanes, index = record.lanes, records.VECTOR_KERNELS + frame.layout
    is_scalar = frame.count <= MOST_FOR_SCALAR
    if frame.layout != 0:
        is_scalar = frame.count * LANES_FOR_ONE_BY_ONE <= lanes or is_scalar
    elif frame.count <= PASSES_FOR_SHORT * lanes:
        lanes, index = records.SHORT_LANES, records.SHORT_KERNEL
    is_scalar = is_scalar or records.is_put_off(record, index, frame.count * frame.width)
    frame.one_by_one = is_scalar and frame.layout != 0
    if is_scalar:
        lanes, index = 1, records.SCALAR_KERNEL
    elif frame.layout != 0:
        for i in range(record.count):
            if frame.operands[i].ndim > 0:
                frame.slots[HEAD + i] = frame.operands[i].data
                if record.parameters[i].form == records.SINGLE:
                    frame.slots[HEAD + i] = _as_float32(frame, frame.operands[i])
    if record.width == 0:
        require(lanes * (frame.width + frame.room) <= SCRATCH_LIMIT)
        frame.slots[SCRATCH] = room(frame, lanes * (frame.width + frame.room))
    frame.kernel = records.code(record, index)


@shared(Frame)
def plan(frame: Struct) -> None:
    """All that remains to be checked or compiled, once the size and the operands have been read."""
    record, layout = record_of(frame), 0
    for i in range(record.count):
        frame.slots[HEAD + i] = frame.operands[i].value
        if frame.operands[i].ndim > 0:
            layout |= 1 << i
            _broadcast_shape(frame, frame.operands[i])
    frame.layout, frame.count = layout, count_samples(frame)
    if layout != 0:
        require(record.takes_arrays != 0)
        for i in range(record.count):
            if frame.operands[i].ndim > 0 and frame.operands[i].size != frame.count:
                _spread(frame, frame.operands[i])
    if record.has_rules != 0:
        _check_rules(frame)
    if record.tabulated != 0 and layout == 0 and settings_of(frame).tables | record.searched != 0:
        require(record.tabulated != records.UNUSABLE)
        use_table(frame)
    seconds = f64(frame.count * frame.width) * record_of(frame).seconds * frame.effort
    require(seconds < settings_of(frame).longest)
    _choose_kernel(frame)


def plan_flat(frame: Struct, count: Int) -> None:
    """`plan` for a flat batch of this many samples."""
    frame.fixed, frame.ndim, frame.shape[0] = True, 1, count
    plan(frame)


def reserve(frame: Struct, count: Int) -> None:
    """Take the next positions. Nothing may decline after this."""
    counter = Struct(Counter, settings_of(frame).counter)
    require(words(counter.lock_address + layout.LOCK_OWNER)[0] == 0)
    frame.slots[KEY], frame.slots[POSITION] = counter.key, counter.position
    counter.position += count


@shared(Frame, i64, i64)
def launch(frame: Struct, target: Int, may_share: Int) -> None:
    """Fill this address from the reserved positions. If `may_share`, other threads may run."""
    slots, thread = frame.slots, 0
    slots[COUNT], slots[OUT], slots[WIDTH] = frame.count, target, frame.width
    if may_share != 0 and frame.count * frame.width >= SHARED_FROM:
        thread = external("PyEval_SaveThread")
    if frame.one_by_one != 0:
        slots[COUNT] = 1
        for element in range(frame.count):
            for i in range(record_of(frame).count):
                if frame.operands[i].ndim > 0:
                    slots[HEAD + i] = words(frame.operands[i].data)[element]
            jit.call_kernel(frame.kernel, slots)
            slots[POSITION] += 1
            slots[OUT] += frame.width * record_of(frame).itemsize
    elif frame.count > 0:
        jit.call_kernel(frame.kernel, slots)
    if thread != 0:
        external("PyEval_RestoreThread", thread, result=None)


def draw_into(frame: Struct, target: Int, may_share: bool = True) -> None:
    reserve(frame, frame.count)
    launch(frame, target, int(may_share))


@shared(Frame)
def result_array(frame: Struct) -> Int:
    """`out`, or a new array of the batch's shape and then the sample's."""
    if frame.out != 0:
        return frame.out
    for axis in range(frame.sample_ndim):
        frame.shape[frame.ndim + axis] = frame.sample_shape[axis]
    ndim = frame.ndim + frame.sample_ndim
    return new_array(frame, record_of(frame).dtype, ndim, frame.shape.address())


def is_lone(frame: Struct) -> Int:
    """Whether the result is one number, and no array."""
    return frame.fixed | frame.ndim | frame.sample_ndim == 0


@shared(Frame)
def finish(frame: Struct) -> Int:
    """Plan and draw. The result is a new reference to an array or a Python number."""
    plan(frame)
    dtype, number = record_of(frame).dtype, local_table(i64, 1)
    if is_lone(frame) and dtype_view(dtype).kind == ord("f"):
        draw_into(frame, number.address())
        x = number.view(f64)[0] if dtype == objects.FLOAT64() else f64(number.view(f32)[0])
        return external("PyFloat_FromDouble", x)
    if is_lone(frame) and dtype == objects.INT64():
        draw_into(frame, number.address())
        return external("PyLong_FromLongLong", number[0])
    array = result_array(frame)
    draw_into(frame, array_view(array).data)
    if is_lone(frame):
        return objects.call_method(array, _ITEM)
    return retained(array)
