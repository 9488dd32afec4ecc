"""`x.name`, resolved as Python resolves it."""

import functools
import inspect
import types
from typing import Any

import numpy as np

from ..graph import NeedsPython, Untranslatable
from .builder import now
from .operators import is_instance, refuse
from .paths import split, without
from .record import inherited
from .values import (
    MISSING,
    UNBOUND,
    DistributionValue,
    Entries,
    Intrinsic,
    Outside,
    Partial,
    Ref,
    StreamValue,
    Super,
    TallyValue,
    Union,
    contents_of,
    described,
    is_a,
    is_array,
    is_known,
    is_number,
    set_contents,
)


def adopted(thing: Any) -> Any:
    """The value of an object of a library's."""
    if isinstance(thing, list | dict | np.ndarray):
        return now().record.computed(thing)
    return tuple(map(adopted, thing)) if type(thing) is tuple else thing


def part_of(owner: Any, accessor: str, name: Any) -> Any:
    """Of an `Outside`, or of an object of a library's."""
    if isinstance(owner, Outside):
        return now().record.read(owner.read, accessor, name)
    return adopted(
        inherited(owner, name) if accessor == "inherited" else getattr(owner, name, MISSING)
    )


def thing_of(x: Any) -> Any:
    return x.thing if isinstance(x, Outside) else x


def class_of(x: Any) -> Any:
    """The value of an instance's class."""
    if isinstance(x, Outside):
        return now().record.read(x.read, "call", type)
    if isinstance(x, StreamValue):
        return now().host.stream
    return x.kind if isinstance(x, Ref) else now().record.classes.get(type(x), type(x))


def _bound(found: Any, owner: Any, cls: Any) -> Any:
    """What an attribute of the class gives for an instance."""
    thing = thing_of(found)
    if isinstance(thing, property | functools.cached_property):
        return now().call(
            part_of(found, "attribute", "fget" if isinstance(thing, property) else "func"), owner
        )
    if isinstance(thing, staticmethod | classmethod):
        function = part_of(found, "attribute", "__func__")
        return function if isinstance(thing, staticmethod) else Partial(function, (cls,))
    if inspect.isfunction(thing) or hasattr(thing, "py_func"):
        return Partial(found, (owner,))
    if hasattr(type(thing), "__get__"):
        raise Untranslatable(
            f"it uses an attribute of {described(cls)} that is not written in Python"
        )
    return found


def special_method(x: Any, name: str) -> Any:
    found = part_of(cls := class_of(x), "inherited", name)
    return (
        MISSING if found is MISSING or found is inherited(object, name) else _bound(found, x, cls)
    )


def _is_overridden(cls: Any, name: str) -> bool:
    return inspect.isfunction(thing_of(part_of(cls, "inherited", name)))


def _of_an_instance(x: Any, name: str) -> Any:
    if _is_overridden(cls := class_of(x), "__getattribute__"):
        raise Untranslatable(f"{described(cls)} computes its attributes")
    found = part_of(cls, "inherited", name)
    if not isinstance(thing_of(found), property):
        if isinstance(x, Outside | Ref):
            own = (
                part_of(x, "own", name)
                if isinstance(x, Outside)
                else contents_of(x).as_dict().get(name, MISSING)
            )
            if own is not MISSING:
                return without(UNBOUND, own, NeedsPython, f"an object may lack `.{name}`")
    if found is MISSING and _is_overridden(cls, "__getattr__"):
        return now().call(special_method(x, "__getattr__"), name)
    if found is MISSING or isinstance(thing_of(found), types.MemberDescriptorType):
        return MISSING
    return _bound(found, x, cls)


def _family(x: Any) -> str | None:
    """Under which the library lists the methods of a value."""
    if is_array(x) or is_number(x) and not hasattr(type(x), "__members__"):
        return "array" if is_array(x) else "number"
    for family, is_one in {
        "list": is_a(x, list),
        "dict": is_a(x, dict),
        "tuple": isinstance(x, tuple),
    }.items():
        if is_one:
            return family
    return {TallyValue: "tally", StreamValue: "stream", DistributionValue: "distribution"}.get(
        type(x)
    )


def found_in(x: Any, name: str) -> Any:
    """MISSING if there is no such attribute."""
    if isinstance(x, Super):
        found = part_of(cls := class_of(x.instance), "after", (x.base, name))
        if found is inherited(object, "__init__"):
            return Intrinsic(lambda: None)
        return MISSING if found is MISSING else _bound(found, x.instance, cls)
    family, library = _family(x), now().library
    if name in getattr(x, "_fields", ()) and family == "tuple":
        return x[x._fields.index(name)]
    if (family, name) in library.PROPERTIES:
        return now().call(library.PROPERTIES[family, name], x)
    if (family, name) in library.METHODS:
        return Partial(library.METHODS[family, name], (x,))
    if family == "stream" or family == "tuple" and type(x) is not tuple or is_instance(x):
        return _of_an_instance(x, name)
    if family == "distribution":
        return now().record.read(x.read, "attribute", name)
    if family is None and (isinstance(x, Outside) or is_known(x)):
        return part_of(x, "attribute", name)
    raise Untranslatable(f"it uses `.{name}` of {described(x)}")


def attribute(x: Any, name: str) -> Any:
    if isinstance(x, Union):
        return split(lambda own: attribute(own, name), x)
    if (found := found_in(x, name)) is MISSING:
        refuse(f"`.{name}`", x)
    return found


def set_directly(x: Any, name: str, new: Any) -> None:
    """As `object.__setattr__`."""
    if not is_instance(x) or not isinstance(x, Ref):
        raise Untranslatable(f"it changes `.{name}` of {described(x)}, which it did not make")
    found = part_of(class_of(x), "inherited", name)
    if isinstance(thing_of(found), property):
        now().call(part_of(found, "attribute", "fset"), x, new)
    else:
        set_contents(x, Entries.of(contents_of(x).as_dict() | {name: new}))


def set_attribute(x: Any, name: str, new: Any) -> None:
    if isinstance(x, Union):
        split(lambda own: set_attribute(own, name, new), x)
    elif isinstance(x, Ref) and is_instance(x) and _is_overridden(class_of(x), "__setattr__"):
        now().call(special_method(x, "__setattr__"), name, new)
    else:
        set_directly(x, name, new)
