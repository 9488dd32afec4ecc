"""The working memory of one call, and the objects that it owns until it returns."""

import ctypes

from ..cpu.kernel import HEAD
from ..language import Int, i32, i64
from ..language.structs import Struct
from . import layout
from .linking import external, require, shared
from .objects import NDARRAY, release, retained
from .records import MOST_PARAMETERS, Record
from .state import Settings

MOST_AXES = 8
MOST_OWNED = 48
ARENA = 256  # words on the stack; more room than that comes from Python's allocator
# The most elements that an entry converts or broadcasts. Beyond this, the general route's own cost
# is small, and it works a slice at a time.
MOST_ELEMENTS = 2**16
_Word = ctypes.c_int64


class Operand(ctypes.Structure):
    """An argument as contiguous float64 or int64. A single number is held in `value`."""

    _fields_ = [
        ("data", _Word),
        ("value", _Word),
        ("is_float", _Word),
        ("was_single", _Word),  # whether it came as float32
        ("size", _Word),
        ("ndim", _Word),
        ("shape", _Word * MOST_AXES),
    ]


class Frame(ctypes.Structure):
    _fields_ = [
        ("settings", _Word),
        ("out", _Word),  # the caller's array, or 0
        ("labels", _Word),  # those of the first pandas object among the arguments, or 0
        ("record", _Word),
        ("dtype", _Word),  # the dtype object that the caller named, or else the record's
        # The shape of the batch, and whether `size` or `out` has fixed it.
        ("fixed", _Word),
        ("ndim", _Word),
        ("shape", _Word * (MOST_AXES + 2)),
        ("count", _Word),
        # The shape of one sample, its count of numbers, and the scratch that it needs besides.
        ("sample_ndim", _Word),
        ("sample_shape", _Word * 2),
        ("width", _Word),
        ("room", _Word),
        ("effort", ctypes.c_double),  # multiplies the spec's cost
        # The kernel. If `one_by_one`, it takes scalar parameters and runs once for each element.
        ("kernel", _Word),
        ("one_by_one", _Word),
        ("layout", _Word),
        ("slots", _Word * (HEAD + MOST_PARAMETERS)),
        ("operands", Operand * MOST_PARAMETERS),
        ("owned_count", _Word),
        ("owned", _Word * MOST_OWNED),
        ("arena_used", _Word),
        ("arena", _Word * ARENA),
    ]


def settings_of(frame: Struct) -> Struct:
    return Struct(Settings, frame.settings)


def record_of(frame: Struct) -> Struct:
    return Struct(Record, frame.record)


@shared(Frame, i64)
def own(frame: Struct, thing: Int) -> Int:
    """Take over a new reference, to release it when the call ends. With 0, an error is raised."""
    require(thing != 0)
    if frame.owned_count == MOST_OWNED:
        release(thing)
        require(False)
    frame.owned[frame.owned_count] = thing
    frame.owned_count += 1
    return thing


@shared(Frame, i64)
def room(frame: Struct, count: Int) -> Int:
    """The address of so many uninitialised words."""
    start = frame.arena_used
    if count <= ARENA - start:
        frame.arena_used = start + count
        return frame.arena.shifted(start).address()
    return own(frame, external("PyBytes_FromStringAndSize", 0, 8 * count)) + layout.BYTES_CONTENT


@shared(Frame, i64, i64, i64)
def new_array(frame: Struct, dtype: Int, ndim: Int, shape: Int) -> Int:
    """An uninitialised array that the frame owns."""
    arguments = NDARRAY(), retained(dtype), i32(ndim), shape, 0, 0, i32(0), 0
    return own(frame, external("PyArray_NewFromDescr", *arguments))
