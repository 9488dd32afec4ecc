"""Entries for choosing and reordering. Only the indices are drawn here; NumPy moves the items."""

from .. import declared
from ..language import Flag, Int, Table, i32, i64, local_table, minimum, scalar, where
from ..language.structs import Struct
from ..routines import shuffle as swaps
from ..tables import alias
from . import layout, objects, reading, running
from .entry import entry
from .frame import MOST_AXES, Frame, Operand, new_array, own, room
from .items import is_plain_item, swap_items, take
from .linking import (
    call_routine,
    constant,
    external,
    local_struct,
    require,
    routine_address,
    subroutine,
)
from .objects import (
    NDARRAY,
    NONE,
    array_view,
    dtype_view,
    floats,
    has_flags,
    retained,
    type_of,
    words,
)
from .vectors import tolerance_of

_EQUAL, _WEIGHTED, _DISTINCT, _RACE = (
    constant(f"spec_choice_{role}", declared.choice.choices[role])
    for role in ("equal", "weighted", "distinct", "weighted and distinct")
)
# Bytes of an array, and of its swaps' targets. The general route needs no memory in proportion, but
# its fixed cost makes it slower than NumPy below about half of this.
LARGEST_SHUFFLED = 2**19
SWAP_EFFORT = 4.0  # a swap and its target take this many times as long as the target alone


def _axis(frame: Struct, axis: Int, array: Int) -> Int:
    ndim = array_view(array).ndim
    given = reading.integer(frame, axis, -ndim, ndim - 1)
    return where(given < 0, given + ndim, given)


def _length(array: Int, axis: Int) -> Int:
    return words(array_view(array).shape)[axis]


def _is_count(thing: Int) -> Flag:
    numpy = external("PyType_IsSubtype", type_of(thing), objects.NUMPY_INTEGER(), result=i32)
    return (type_of(thing) == objects.INT()) | (numpy != 0)


def _indices(frame: Struct, count: Int) -> Int:
    return new_array(frame, objects.INT64(), 1, objects.listed(count).address())


@subroutine(Frame, i64, i64, i64)
def _plan_swaps(frame: Struct, steps: Int, count: Int, rows: Int) -> Int:
    """Prepare to draw the targets of Fisher and Yates's swaps, and return room for them."""
    reading.select(frame, _DISTINCT(), NONE())
    reading.pass_values(frame, 0, 0, count, rows)
    frame.effort = SWAP_EFFORT
    running.plan_flat(frame, steps)
    return room(frame, steps)


@subroutine(Frame, i64, i64, i64, i64)
def _draw_order(frame: Struct, targets: Int, steps: Int, count: Int, order: Int) -> None:
    """The first `steps` of a shuffled range(count), once the swaps have been planned."""
    dense, bits = count <= swaps.DENSE * steps, alias.bits_for(2 * steps)
    items, moved = order, 0
    if not dense:
        moved = room(frame, 2 << bits)
        for i in range(2 << bits):
            words(moved)[i] = 0
    elif steps < count:
        items = room(frame, count)
    running.draw_into(frame, targets)
    for i in range(count if dense else steps):
        words(items)[i] = i
    if dense:
        swaps.swap_dense(words(items), words(targets), 0, steps)
    else:
        swaps.swap_sparse(words(items), words(moved), bits, words(targets), steps, 0, steps)
    if items != order:
        for i in range(steps):
            words(order)[i] = words(items)[i]


@scalar
def _sink(times: Table, heap: Table, length: Int, place: Int) -> None:
    """Restore a heap whose root is the latest arrival. Of equal times, the higher index is later."""

    def later(a: Int, b: Int) -> Flag:
        return (times[a] > times[b]) | (times[a] == times[b]) & (a > b)

    item, child = heap[place], 2 * place + 1
    while child < length:
        child += i64(later(heap[minimum(child + 1, length - 1)], heap[child]))
        if later(heap[child], item):
            heap[place], place, child = heap[child], child, 2 * child + 1
        else:
            child = length
    heap[place] = item


@scalar
def _earliest(times: Table, count: Int, heap: Table, steps: Int) -> None:
    """The indices of the first `steps` arrivals, in their order. `steps` is at least 1."""
    for i in range(steps):
        heap[i] = i
    for place in range(steps // 2 - 1, -1, -1):
        _sink(times, heap, steps, place)
    for i in range(steps, count):
        if times[i] < times[heap[0]]:
            heap[0] = i
            _sink(times, heap, steps, i64(0))
    for length in range(steps - 1, 0, -1):
        heap[0], heap[length] = heap[length], heap[0]
        _sink(times, heap, length, i64(0))


@scalar
def _read_probabilities(frame: Struct, p: Int, count: Int) -> Table:
    reading.read_floats(frame, given := local_struct(Operand), p)
    require(given.ndim == 1 and given.size == count)
    weights, total = floats(given.data), 0.0
    for i in range(count):
        require(weights[i] >= 0)
        total += weights[i]
    # The margin is for the general route's sum, which is taken in another order.
    require(abs(total - 1) <= 0.99 * tolerance_of(given))
    return weights


@scalar
def _plan_weighted(frame: Struct, weights: Table, count: Int, steps: Int) -> None:
    bits = alias.bits_for(count)
    padded, entries = floats(room(frame, 1 << bits)), room(frame, 1 << bits)
    reading.select(frame, _WEIGHTED(), NONE())
    reading.pass_values(frame, 0, entries, bits, 0)
    running.plan_flat(frame, steps)
    for i in range(count):
        padded[i] = weights[i]
    call_routine(routine_address(alias.build), padded, entries, count, bits)


@scalar
def _plan_race(frame: Struct, weights: Table, count: Int, steps: Int) -> Int:
    """Returns room for the arrival times."""
    operand, possible = frame.operands[0], 0
    operand.data, operand.size, operand.ndim, operand.shape[0] = room(frame, count), count, 1, count
    for i in range(count):
        floats(operand.data)[i] = minimum(weights[i], 1.0)
        possible += i64(weights[i] > 0)
    require(steps > 0 and steps <= possible)
    reading.select(frame, _RACE(), NONE())
    running.plan_flat(frame, count)
    return room(frame, count)


@entry(declared.choice, routines=(alias.build,))
def choice(
    frame: Struct, generator: Int, a: Int, size: Int, replace: Int, p: Int, axis: Int, dtype: Int,
    out: Int, device: Int,
) -> Int:  # fmt: skip
    require(dtype == NONE() and out == NONE())
    reading.begin(frame, generator, out, device)
    frame.sample_ndim, frame.width = 0, 1
    reading.read_size(frame, size)
    lone, ndim, steps = size == NONE(), frame.ndim, running.count_samples(frame)
    require(lone or ndim > 0)
    shape = local_table(i64, MOST_AXES)  # planning overwrites the frame's
    for i in range(ndim):
        shape[i] = frame.shape[i]
    items, along = 0, 0
    if _is_count(a):
        count = reading.integer(frame, a, 1, 2**63 - 1)
    else:
        items = reading.as_array(frame, a)
        along = _axis(frame, axis, items)
        count = _length(items, along)
        require(count > 0)
    # One item of a Python int's range is drawn as if with replacement, which is the same law.
    plain = lone and p == NONE() and device == NONE() and type_of(a) == objects.INT()
    recurring, work = objects.truth(replace) or plain, 0
    if p != NONE():
        weights = _read_probabilities(frame, p, count)
        if recurring:
            _plan_weighted(frame, weights, count, steps)
        else:
            work = _plan_race(frame, weights, count, steps)
    elif recurring:
        reading.select(frame, _EQUAL(), NONE())
        reading.pass_values(frame, 0, 0, count - 1)
        running.plan_flat(frame, steps)
    else:
        require(steps <= count)
        work = _plan_swaps(frame, steps, count, 1)
    indices, chosen = 0, local_table(i64, 1).address()
    if not lone:
        indices = new_array(frame, objects.INT64(), ndim, shape.address())
        chosen = array_view(indices).data
    if recurring:
        running.draw_into(frame, chosen)
    elif p != NONE():
        running.draw_into(frame, work)
        _earliest(floats(work), count, words(chosen), steps)
    else:
        _draw_order(frame, work, steps, count, chosen)
    if lone:
        indices = own(frame, external("PyLong_FromLongLong", words(chosen)[0]))
    if items == 0:
        return retained(indices)
    return take(frame, items, indices, along)


def _shuffled_range(frame: Struct, count: Int) -> Int:
    targets, order = _plan_swaps(frame, count, count, 1), _indices(frame, count)
    _draw_order(frame, targets, count, count, array_view(order).data)
    return order


@entry(declared.permutation)
def permutation(frame: Struct, generator: Int, x: Int, axis: Int, device: Int) -> Int:
    reading.begin(frame, generator, NONE(), device)
    if _is_count(x):
        return retained(_shuffled_range(frame, reading.integer(frame, x, 0, 2**31)))
    items = reading.as_array(frame, x)
    along = _axis(frame, axis, items)
    return take(frame, items, _shuffled_range(frame, _length(items, along)), along)


@entry(declared.shuffle)
def shuffle(frame: Struct, generator: Int, x: Int, axis: Int) -> Int:
    """Swaps in place keep the GIL throughout, so no other thread can resize a list meanwhile."""
    reading.begin(frame, generator, NONE(), NONE())
    if type_of(x) == objects.LIST():
        reading.integer(frame, axis, 0, 0)
        count = objects.length_of(x)
        targets = _plan_swaps(frame, count, count, 1)
        require(count == objects.length_of(x))  # planning may have run Python, to compile
        running.draw_into(frame, targets, may_share=False)
        swap_items(objects.items_of(x).address(), 8, 8, targets, count)
        return retained(NONE())
    require(type_of(x) == NDARRAY())
    array, along = array_view(x), _axis(frame, axis, x)
    count, itemsize = _length(x, along), dtype_view(array.dtype).itemsize
    require(has_flags(array, layout.WRITEABLE))
    stride, size = words(array.strides)[0], itemsize
    for i in range(array.ndim):
        size *= _length(x, i)
    require(size <= LARGEST_SHUFFLED and 8 * count <= LARGEST_SHUFFLED)
    if array.ndim == 1 and is_plain_item(array) and (stride >= itemsize or -stride >= itemsize):
        targets = _plan_swaps(frame, count, count, 1)
        running.draw_into(frame, targets, may_share=False)
        swap_items(array.data, stride, itemsize, targets, count)
    else:
        shuffled = own(frame, take(frame, x, _shuffled_range(frame, count), along))
        require(external("PyArray_CopyInto", x, shuffled, result=i32) == 0)
    return retained(NONE())


@entry(declared.permuted)
def permuted(frame: Struct, generator: Int, x: Int, axis: Int, out: Int, device: Int) -> Int:
    reading.begin(frame, generator, NONE(), device)
    items = reading.as_array(frame, x)
    array, size = array_view(items), 1
    require(type_of(items) == NDARRAY() and array.ndim > 0 and is_plain_item(array))
    for i in range(array.ndim):
        size *= _length(items, i)
    if out != NONE():
        require(type_of(out) == NDARRAY())
        require(array_view(out).dtype == array.dtype and array_view(out).ndim == array.ndim)
        require(has_flags(array_view(out), layout.WRITEABLE))
        for i in range(array.ndim):
            require(_length(out, i) == _length(items, i) and words(array_view(out).strides)[i] != 0)
    along, last, count = array.ndim - 1, array.ndim - 1, size
    if axis != NONE():
        along = _axis(frame, axis, items)
        count = _length(items, along)
    require(size > 0)
    targets = _plan_swaps(frame, size, count, size // count)
    rows = items
    if along != last:
        rows = own(frame, external("PyArray_SwapAxes", items, i32(along), i32(last)))
    result = rows = own(frame, external("PyArray_NewCopy", rows, i32(0)))  # in C order
    if along != last:
        result = own(frame, external("PyArray_SwapAxes", rows, i32(along), i32(last)))
    running.draw_into(frame, targets)
    itemsize = dtype_view(array.dtype).itemsize
    swap_items(array_view(rows).data, itemsize, itemsize, targets, size)
    if out != NONE():
        require(external("PyArray_CopyInto", out, result, result=i32) == 0)
        result = out
    return retained(result)
