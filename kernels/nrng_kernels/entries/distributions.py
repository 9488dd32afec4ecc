"""The entry for users' own distributions."""

from typing import Any, NamedTuple

from .. import declared
from ..language import Int
from ..language.structs import Struct
from ..spec import Spec
from . import objects, reading, running
from .entry import entry
from .frame import own, record_of
from .linking import constant, external, require
from .numbers import bind_all
from .objects import NONE, array_view, length_of, text, tuple_items, type_of
from .selection import take
from .vectors import set_sample


class Recipe(NamedTuple):
    """What the entry finds in a distribution's attribute `_recipe`, if one kernel samples it."""

    spec: Spec
    arguments: tuple[Any, ...]
    is_vector: bool = False
    values: Any = None  # an array, if the spec draws indices into one


_RECIPE, _RECIPE_TYPE = text("_recipe"), constant("type_Recipe", Recipe)
_IID, _ITEM = text("iid"), text("item")


@entry(declared.sample)
def sample(
    frame: Struct, generator: Int, d: Int, size: Int, design: Int, dtype: Int, out: Int, device: Int
) -> Int:
    require(design == _IID())
    reading.begin(frame, generator, out, device)
    recipe = external("PyObject_GetAttr", d, _RECIPE())
    if recipe == 0:
        objects.forget_error()
    require(type_of(own(frame, recipe)) == _RECIPE_TYPE())
    spec, arguments, is_vector, values = (tuple_items(recipe)[i] for i in range(4))
    require(values == NONE() or dtype == NONE() and out == NONE())
    reading.select(frame, spec, dtype)
    if objects.truth(is_vector):
        set_sample(frame, record_of(frame).width)
    reading.read_size(frame, size)
    bind_all(frame, tuple_items(arguments), length_of(arguments))
    if values == NONE():
        return running.finish(frame)
    require(size == NONE() or frame.ndim > 0)
    if size == NONE() and array_view(values).ndim == 1:
        return objects.call_method(values, _ITEM, own(frame, running.finish(frame)))
    return take(frame, values, own(frame, running.finish(frame)), 0)
