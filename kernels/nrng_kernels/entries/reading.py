"""Reading the arguments of a call: numbers, arrays, `size`, `dtype`, `out` and `device`.

Each subroutine accepts a part of what the general route does, and with the same meaning.
"""

from ..constraints import HUGE
from ..language import Int, Real, Table, f64, i32, i64, local_table, minimum, scalar, u64
from ..language.structs import Struct
from ..language.values import typed
from . import layout, objects, records
from .frame import (
    MOST_AXES,
    MOST_ELEMENTS,
    Frame,
    Operand,
    new_array,
    own,
    record_of,
    room,
    settings_of,
)
from .linking import constant, external, local_struct, require, shared
from .objects import (
    LIST,
    NDARRAY,
    NONE,
    TUPLE,
    array_view,
    content_of,
    dtype_view,
    floats,
    has_attribute,
    has_flags,
    is_one_of,
    length_of,
    text,
    type_of,
    words,
)
from .state import Counter, Settings

EXACT = 2**53  # integers below this in size are the same as float64 and as int64
_SETTINGS, _SETTINGS_TYPE = text("_settings"), constant("type_Settings", Settings)
_CPU, _AUTO, _MASK, _HOST = text("cpu"), text("auto"), text("mask"), text("host")
_PLAIN = objects.FLOAT, objects.NUMPY_FLOAT, objects.INT, objects.NUMPY_INT
_FOREIGN = [text(name) for name in ("__dlpack__", "__dlpack_device__", "__cuda_array_interface__")]


@shared(Frame, i64, i64, i64)
def begin(frame: Struct, generator: Int, out: Int, device: Int) -> None:
    """The first step of a call, which must have its result on the host."""
    settings = own(frame, external("PyObject_GetAttr", generator, _SETTINGS()))
    require(type_of(settings) == _SETTINGS_TYPE())
    frame.settings, frame.out, frame.labels = content_of(settings), 0, 0
    require(
        settings_of(frame).host_results != 0 if device == NONE() else is_one_of(device, _CPU, _AUTO)
    )
    if out != NONE():
        require(type_of(out) == NDARRAY())
        require(has_flags(array_view(out), layout.CONTIGUOUS | layout.ALIGNED | layout.WRITEABLE))
        frame.out = out


@shared(Frame, i64, i64)
def select(frame: Struct, spec: Int, dtype: Int) -> None:
    """Choose the spec and the result's dtype. Samples start out as single numbers."""
    named = 0
    if dtype != NONE():
        converted = local_table(i64, 1)
        if external("PyArray_DescrConverter", dtype, converted.address(), result=i32) == 0:
            objects.forget_error()
            require(False)
        named = own(frame, converted[0])
    if frame.out != 0:
        held = array_view(frame.out).dtype
        require(named == 0 or named == held)
        named = held
    number = records.DEFAULT_DTYPE
    if named != 0:
        number = dtype_view(named).number
        require(number >= 0 and number < records.DEFAULT_DTYPE)
        require(dtype_view(named).byte_order != layout.SWAPPED)
    edition = Struct(Counter, settings_of(frame).counter).edition
    frame.record = records.find(spec, number + (edition - 1) * records.DTYPES)
    frame.dtype = record_of(frame).dtype if named == 0 else named
    frame.sample_ndim, frame.width, frame.room, frame.effort = 0, 1, 0, 1.0


@scalar
def _flat_numbers(frame: Struct, sequence: Int) -> Int:
    """What `np.asarray` makes of a list or a tuple of plain numbers, far sooner. Otherwise 0."""
    items, count = objects.items_of(sequence), length_of(sequence)
    reals, whole, array = 0, 0, 0
    while reals + whole < count and is_one_of(
        type_of(items[minimum(reals + whole, count - 1)]), *_PLAIN
    ):
        is_real = is_one_of(type_of(items[reals + whole]), *_PLAIN[:2])
        reals, whole = reals + i64(is_real), whole + i64(not is_real)
    if reals + whole == count:
        dtype = objects.FLOAT64() if reals > 0 else objects.INT64()
        array = new_array(frame, dtype, 1, objects.listed(count).address())
        data, overflow = words(array_view(array).data), local_table(i32, 1)
        for i in range(count):
            overflow[0] = 0
            if type_of(items[i]) == objects.INT():
                x = external("PyLong_AsLongLongAndOverflow", items[i], overflow.address())
            else:
                x = content_of(items[i])
            converted = reals > 0 and is_one_of(type_of(items[i]), *_PLAIN[2:])
            data[i], array = f64(x).view(i64) if converted else x, 0 if overflow[0] != 0 else array
    return array


_ILOC, _AXES, _EQUALS = map(objects.text, ("iloc", "axes", "equals"))


@scalar
def _require_the_same_labels(frame: Struct, thing: Int) -> None:
    """On all axes of the call's pandas objects. The general route judges any others, and may warn."""
    axes = own(frame, external("PyObject_GetAttr", thing, _AXES()))
    require(type_of(axes) == LIST())
    for i in range(length_of(axes)):
        if frame.labels == 0:
            frame.labels = objects.items_of(axes)[i]
        elif frame.labels != objects.items_of(axes)[i]:
            same = objects.call_method(frame.labels, _EQUALS, objects.items_of(axes)[i])
            require(objects.truth(own(frame, same)))


@shared(Frame, i64)
def as_array(frame: Struct, thing: Int) -> Int:
    """An array, which may be of a subclass. Arrays of other libraries are declined."""
    kind, array = type_of(thing), thing
    if is_one_of(kind, LIST, TUPLE):
        array = 0
        if length_of(thing) > 0:
            array = _flat_numbers(frame, thing)
    elif external("PyType_IsSubtype", kind, NDARRAY(), result=i32) == 0:
        array = 0
        for name in _FOREIGN:
            require(not has_attribute(thing, name))
        if has_attribute(thing, _ILOC):
            _require_the_same_labels(frame, thing)
    if array == 0:
        flags = i32(layout.BASE_CLASS)
        array = external("PyArray_FromAny", thing, 0, i32(0), i32(0), flags, 0)
        if array == 0:
            objects.forget_error()
        own(frame, array)
    return array


def set_number(operand: Struct, x: Real | Int) -> None:
    """`x` is a float64 or an int64."""
    operand.value, operand.is_float, operand.was_single = x.view(i64), x.kind.is_float, False
    operand.data, operand.size, operand.ndim = operand.place("value").address(), 1, 0


@shared(Frame, Operand, i64)
def read_array(frame: Struct, operand: Struct, thing: Int) -> None:
    if is_one_of(type_of(thing), LIST, TUPLE):
        require(length_of(thing) <= MOST_ELEMENTS)
    given = as_array(frame, thing)
    if type_of(given) != NDARRAY():
        require(not has_attribute(given, _MASK))
    array, size = array_view(given), 1
    require(array.ndim <= MOST_AXES)
    for axis in range(array.ndim):
        operand.shape[axis] = words(array.shape)[axis]
        size *= operand.shape[axis]
    dtype = dtype_view(array.dtype)
    is_float = dtype.kind == ord("f")
    is_integer = dtype.kind == ord("i") or dtype.kind == ord("u") or dtype.kind == ord("b")
    require(dtype.itemsize == 4 or dtype.itemsize == 8 if is_float else is_integer)
    require(size <= MOST_ELEMENTS and dtype.number >= 0 and dtype.number < records.DEFAULT_DTYPE)
    wanted, flat = (
        objects.FLOAT64() if is_float else objects.INT64(),
        layout.CONTIGUOUS | layout.ALIGNED,
    )
    data = array.data
    # With `out`, the copy also keeps the kernel from overwriting its own parameters.
    if array.dtype != wanted or not has_flags(array, flat) or frame.out != 0:
        flags = i32(flat | layout.FORCE_CAST | layout.COPY | layout.BASE_CLASS)
        arguments = given, objects.retained(wanted), i32(0), i32(0), flags, 0
        data = array_view(own(frame, external("PyArray_FromAny", *arguments))).data
    if dtype.kind == ord("u"):
        for i in range(size):
            require(words(data)[i] >= 0)
    operand.data, operand.size, operand.ndim = data, size, array.ndim
    operand.is_float, operand.was_single = is_float, is_float and dtype.itemsize == 4
    if array.ndim == 0:
        operand.value, operand.data = words(data)[0], operand.place("value").address()


@scalar
def _python_int(thing: Int) -> Int:
    overflow = local_table(i32, 1)
    x = external("PyLong_AsLongLongAndOverflow", thing, overflow.address())
    require(overflow[0] == 0)
    return x


@shared(Frame, Operand, i64)
def read(frame: Struct, operand: Struct, thing: Int) -> None:
    """A number or an array of numbers."""
    kind = type_of(thing)
    if is_one_of(kind, objects.FLOAT, objects.NUMPY_FLOAT):
        set_number(operand, content_of(thing).view(f64))
    elif is_one_of(kind, objects.INT, objects.BOOL):
        set_number(operand, _python_int(thing))
    elif kind == objects.NUMPY_INT():
        set_number(operand, content_of(thing))
    else:
        read_array(frame, operand, thing)


@scalar
def _retarget(frame: Struct, operand: Struct) -> Int:
    """Give an operand room for converted elements, and return the address of the old ones."""
    old = operand.data
    if operand.ndim > 0:
        operand.data = room(frame, operand.size)
    return old


@shared(Frame, Operand, i64)
def read_floats(frame: Struct, operand: Struct, thing: Int) -> None:
    read(frame, operand, thing)
    if operand.is_float == 0:
        old = words(_retarget(frame, operand))
        for i in range(operand.size):
            require(old[i] > -EXACT and old[i] < EXACT)
            floats(operand.data)[i] = f64(old[i])
        operand.is_float = True


@shared(Frame, Operand, i64)
def read_integers(frame: Struct, operand: Struct, thing: Int) -> None:
    """Floats lose their fractions, as in NumPy."""
    read(frame, operand, thing)
    if operand.is_float != 0:
        old = floats(_retarget(frame, operand))
        for i in range(operand.size):
            require(abs(old[i]) < EXACT)
            words(operand.data)[i] = i64(old[i])
        operand.is_float = False


@shared(Operand, f64, f64)
def require_within(operand: Struct, low: Real, high: Real) -> None:
    """For floats. NaN is never within."""
    values = floats(operand.data)
    for i in range(operand.size):
        require(values[i] >= low and values[i] <= high)


@shared(Frame, i64, i64)
def bind(frame: Struct, index: Int, thing: Int) -> None:
    """Make an object the parameter of this index, if it is within that parameter's bounds."""
    operand, bounds = frame.operands[index], record_of(frame).parameters[index]
    if bounds.form <= records.SINGLE:
        read_floats(frame, operand, thing)
        require_within(operand, bounds.low, bounds.high)
        if operand.ndim == 0:
            floats(operand.data)[0] += 0.0  # as in the general route, a single -0.0 becomes 0.0
    elif bounds.form == records.LOOKUP:  # a `Resident`
        host = own(frame, external("PyObject_GetAttr", thing, _HOST()))
        require(type_of(host) == NDARRAY())
        set_number(operand, array_view(host).data)
    else:
        read_integers(frame, operand, thing)
        for i in range(operand.size):
            x = words(operand.data)[i]
            require(x >= bounds.least and x <= bounds.most)


def pass_values(frame: Struct, first: Int, *values: Real | Int | Table) -> None:
    """Make numbers and tables the parameters from this index on. They are not checked."""
    for i, x in enumerate(values):
        set_number(frame.operands[first + i], x.address() if isinstance(x, Table) else typed(x))


@shared(Frame, Operand, i64, i64)
def read_table(frame: Struct, operand: Struct, thing: Int, ndim: Int) -> None:
    """Finite floats with so many axes, none of them empty."""
    read_floats(frame, operand, thing)
    require(operand.ndim == ndim and operand.size > 0)
    require_within(operand, -HUGE, HUGE)


@shared(Frame, i64, i64)
def whole_number(frame: Struct, place: Int, thing: Int) -> None:
    """Store an integer of Python or NumPy at this address. A bool is none."""
    kind = type_of(thing)
    if kind == objects.INT():
        words(place)[0] = _python_int(thing)
    elif kind == objects.NUMPY_INT():
        words(place)[0] = content_of(thing)
    else:
        require(external("PyType_IsSubtype", kind, objects.NUMPY_INTEGER(), result=i32) != 0)
        read_array(frame, operand := local_struct(Operand), thing)
        words(place)[0] = operand.value


def integer(frame: Struct, thing: Int, low: Int, high: Int) -> Int:
    """A whole number within these bounds."""
    whole_number(frame, (place := local_table(i64, 1)).address(), thing)
    require((place[0] >= low) & (place[0] <= high))
    return place[0]


@shared(Frame, i64)
def read_size(frame: Struct, size: Int) -> None:
    """Fix the batch's shape, if `size` or `out` does. The sample's shape must be known."""
    frame.fixed, frame.ndim = size != NONE(), 0
    if is_one_of(type_of(size), TUPLE, LIST):
        lengths, frame.ndim = objects.items_of(size), length_of(size)
        require(frame.ndim <= MOST_AXES)
        for axis in range(frame.ndim):
            whole_number(frame, frame.shape.shifted(axis).address(), lengths[axis])
    elif size != NONE():
        frame.ndim = 1
        whole_number(frame, frame.shape.address(), size)
    if frame.out != 0:
        shape, axes = (
            words(array_view(frame.out).shape),
            array_view(frame.out).ndim - frame.sample_ndim,
        )
        require(u64(axes) <= MOST_AXES and (frame.fixed == 0 or axes == frame.ndim))
        for axis in range(axes):
            require(frame.fixed == 0 or frame.shape[axis] == shape[axis])
            frame.shape[axis] = shape[axis]
        for axis in range(frame.sample_ndim):
            require(shape[axes + axis] == frame.sample_shape[axis])
        frame.fixed, frame.ndim = True, axes
