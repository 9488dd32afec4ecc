"""The entry for users' own distributions."""

import ctypes
import weakref
from typing import Any, NamedTuple

from .. import declared
from ..language import Int, i32, scalar, u64
from ..language.structs import Struct
from ..spec import Spec
from . import objects, reading, running
from .entry import entry
from .frame import new_array, own, record_of, settings_of
from .items import take
from .linking import constant, external, require
from .numbers import bind_all
from .objects import NONE, array_view, content_of, length_of, retained, text, tuple_items, words
from .state import Counter
from .vectors import set_sample


class DrawnAhead(ctypes.Structure):
    """A stretch of positions whose samples have been drawn ahead."""

    _fields_ = [
        ("key", ctypes.c_uint64),
        ("start", ctypes.c_uint64),
        ("length", ctypes.c_int64),
        ("served", ctypes.c_int64),  # how many of those samples calls have taken
    ]


class Recipe(NamedTuple):
    """How the entry samples a distribution: by one kernel, or else from a window."""

    spec: Spec | None = None
    arguments: tuple[Any, ...] = ()
    is_vector: bool = False
    values: Any = None  # an array: those that the spec's indices stand for, or the window's samples
    window: DrawnAhead | None = None
    any_dtype: bool = False  # whether the kernel may give another dtype than its default
    attributes: dict[str, Any] | None = (
        None  # for an object that can change: what it must still have
    )


recipes: dict[int, Recipe] = {}  # by the id of the object that users pass


def remember(distribution: Any, recipe: Recipe) -> None:
    """Keep the recipe for as long as this object lives. It must not refer to the object."""
    if id(distribution) not in recipes:
        weakref.finalize(distribution, recipes.pop, id(distribution), None)
    recipes[id(distribution)] = recipe


_RECIPES, _IID, _ITEM = constant("recipes", recipes), text("iid"), text("item")
_ATTRIBUTES = text("__dict__")
EQUAL = 2  # Py_EQ


@scalar
def _from_window(frame: Struct, window: Struct, size: Int) -> Int:
    """The indices of the call's samples in the window."""
    frame.sample_ndim, frame.width = 0, 1
    reading.read_size(frame, size)
    counter, count = Struct(Counter, settings_of(frame).counter), running.count_samples(frame)
    first = counter.position - window.start
    require(counter.key == window.key and u64(first) < u64(window.length))
    require(count <= window.length - first and settings_of(frame).longest > 0)
    if size == NONE():
        indices = own(frame, external("PyLong_FromLongLong", first))
    else:
        require(frame.ndim > 0)
        indices = new_array(frame, objects.INT64(), frame.ndim, frame.shape.address())
        for i in range(count):
            words(array_view(indices).data)[i] = first + i
    running.reserve(frame, count)
    window.served += count
    return indices


@entry(declared.sample)
def sample(
    frame: Struct, generator: Int, d: Int, size: Int, design: Int, dtype: Int, out: Int, device: Int
) -> Int:
    require(design == _IID())
    reading.begin(frame, generator, out, device)
    recipe = external("PyDict_GetItem", _RECIPES(), own(frame, external("PyLong_FromLongLong", d)))
    require(recipe != 0)
    fields = tuple_items(own(frame, retained(recipe)))
    spec, arguments, is_vector, values, window, any_dtype, attributes = (
        fields[i] for i in range(len(Recipe._fields))
    )
    if attributes != NONE():
        current = own(frame, external("PyObject_GetAttr", d, _ATTRIBUTES()))
        same = external("PyObject_RichCompareBool", current, attributes, i32(EQUAL), result=i32)
        if same < 0:
            objects.forget_error()
        require(same > 0)
    require(objects.truth(any_dtype) or dtype == NONE() and out == NONE())
    if window != NONE():
        drawn = _from_window(frame, Struct(DrawnAhead, content_of(window)), size)
    else:
        reading.select(frame, spec, dtype)
        if objects.truth(is_vector):
            set_sample(frame, record_of(frame).width)
        reading.read_size(frame, size)
        require(values == NONE() or size == NONE() or frame.ndim > 0)
        bind_all(frame, tuple_items(arguments), length_of(arguments))
        drawn = own(frame, running.finish(frame))
    if values == NONE():
        return retained(drawn)
    if size == NONE() and array_view(values).ndim == 1:
        return objects.call_method(values, _ITEM, drawn)
    return take(frame, values, drawn, 0)
