"""Entries for samples of single numbers."""

from .. import declared
from ..language import Flag, Int, Table, i32, i64, local_table, scalar, u8, u64
from ..language.structs import Struct
from . import objects, reading, running
from .entry import entry
from .frame import own, record_of, room
from .linking import constant, external, require
from .objects import NONE, dtype_view, is_one_of, type_of, words

_INTEGERS = constant("spec_integers", declared.integers.spec)
_BYTES = constant("spec_bytes", declared.bytes.spec)
_ELEMENTWISE = [
    m for m in declared.METHODS.values() if m.elementwise and m is not declared.integers
]


@scalar
def bind_all(frame: Struct, values: Table, count: Int) -> None:
    require(count == record_of(frame).count)
    for i in range(count):
        reading.bind(frame, i, values[i])


@entry(*_ELEMENTWISE)
def draw(
    frame: Struct, generator: Int, method: Int, spec: Int, size: Int, dtype: Int, out: Int,
    device: Int, rest: Table, rest_count: Int,
) -> Int:  # fmt: skip
    """Any spec of single numbers. The further arguments are its parameters."""
    reading.begin(frame, generator, out, device)
    reading.select(frame, spec, dtype)
    require(record_of(frame).width == 1)
    reading.read_size(frame, size)
    bind_all(frame, rest, rest_count)
    return running.finish(frame)


@scalar
def _beyond_int64(thing: Int) -> Flag:
    overflow = local_table(i32, 1)
    overflow[0] = 0
    if type_of(thing) == objects.INT():
        external("PyLong_AsLongLongAndOverflow", thing, overflow.address())
    return overflow[0] > 0


@scalar
def _read_last(frame: Struct, last: Struct, high: Int, endpoint: Flag) -> None:
    """The largest value that may be drawn."""
    reading.read_integers(frame, last, high)
    if not endpoint:
        old = words(last.data)
        if last.ndim > 0:
            last.data = room(frame, last.size)
        for i in range(last.size):
            require(old[i] > -(2**63))
            words(last.data)[i] = old[i] - 1


@scalar
def _read_huge_last(frame: Struct, last: Struct, high: Int, endpoint: Flag) -> None:
    """The same as a uint64, for a Python int such as 2**63 or 2**64."""
    excluded = objects.FALSE() if endpoint else objects.TRUE()
    top = own(frame, external("PyNumber_Subtract", high, excluded))
    reading.set_number(last, external("PyLong_AsUnsignedLongLong", top))
    if external("PyErr_Occurred") != 0:
        objects.forget_error()
        require(False)


@scalar
def _largest(dtype: Struct) -> Int:
    """The largest value of an integer or bool dtype, as a uint64."""
    bits = 1 if dtype.kind == ord("b") else 8 * dtype.itemsize - i64(dtype.kind == ord("i"))
    return u64(-1) >> u64(64 - bits)


@entry(declared.integers)
def integers(
    frame: Struct, generator: Int, low: Int, high: Int, size: Int, dtype: Int, endpoint: Int,
    out: Int, device: Int,
) -> Int:  # fmt: skip
    reading.begin(frame, generator, out, device)
    reading.select(frame, _INTEGERS(), dtype)
    reading.read_size(frame, size)
    first, last, huge = frame.operands[0], frame.operands[1], _beyond_int64(high)
    reading.read_integers(frame, first, low)
    if huge:
        _read_huge_last(frame, last, high, objects.truth(endpoint))
    else:
        _read_last(frame, last, high, objects.truth(endpoint))
    running.plan(frame)
    # Arrays have now been spread over the batch. With no samples, nothing is checked.
    most = _largest(dtype_view(frame.dtype))
    least = ~i64(most) if dtype_view(frame.dtype).kind == ord("i") else 0
    for i in range(frame.count if frame.layout != 0 else 1):
        a, b = words(first.data)[i * i64(first.ndim > 0)], words(last.data)[i * i64(last.ndim > 0)]
        require(a >= least and (huge or a <= b) and (u64(b) <= most or b < 0 and not huge))
    if not running.is_lone(frame):
        array = running.result_array(frame)
        running.draw_into(frame, objects.array_view(array).data)
        return objects.retained(array)
    number = local_table(i64, 1)
    running.draw_into(frame, number.address())
    if is_one_of(dtype, objects.INT, objects.BOOL):
        if dtype == objects.INT():
            return external("PyLong_FromLongLong", number[0])
        return objects.retained(objects.TRUE() if number.view(u8)[0] != 0 else objects.FALSE())
    return external("PyArray_Scalar", number.address(), frame.dtype, 0)


@entry(declared.bytes)
def random_bytes(frame: Struct, generator: Int, length: Int) -> Int:
    """A byte's position is eight times its word's, plus its place in that word."""
    reading.begin(frame, generator, NONE(), NONE())
    reading.select(frame, _BYTES(), NONE())
    count = reading.integer(frame, length, 0, 2**31)
    running.plan_flat(frame, count // 8 + 2)
    drawn = room(frame, frame.count)
    running.reserve(frame, count)
    position = u64(frame.slots[running.POSITION])
    frame.slots[running.POSITION] = position >> 3
    running.launch(frame, drawn, 1)
    return external("PyBytes_FromStringAndSize", drawn + i64(position & 7), count)
