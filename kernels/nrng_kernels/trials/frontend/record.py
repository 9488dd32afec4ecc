"""All that a translation has read from outside the trial. A graph holds wherever that reads alike.

Each *read* takes a part of an earlier one's object, and has a *guard*: what the graph assumes of that part.
For a number or an array that is only its type, as the graph takes those as inputs.
"""

import enum
import inspect
import types
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from ...language import f64, i64, kind_of
from ..arguments import Bins, Each
from ..fingerprint import in_library, is_distribution
from ..graph import Step, Variable
from . import arrays
from .builder import Num, Shadow, now
from .merging import Item
from .scalars import COMPLEX, DTYPES
from .values import (
    MISSING,
    Array,
    Complex,
    DistributionValue,
    Entries,
    Frozen,
    Listed,
    Origin,
    Outside,
    Rows,
    TallyValue,
)

ROOT = -1  # in place of an earlier read: the trial and its arguments
LONGEST_LISTED = 8  # numbers; a longer list of them is read as an array, whose length may change
MOST_ITEMS, DEEPEST = 256, 12  # of containers that are read item by item
_CONSTANTS = (type(None), type(...), bool, str, bytes, np.dtype, range, frozenset, np.bool_, slice)


def _global(function: Any, name: str) -> Any:
    return function.__globals__.get(name, function.__builtins__.get(name, MISSING))


def _cell(function: Any, place: int) -> Any:
    try:
        return function.__closure__[place].cell_contents
    except ValueError:
        return MISSING


def inherited(cls: type, name: str) -> Any:
    """An attribute as it stands in a class or its bases."""
    return next((vars(base)[name] for base in cls.__mro__ if name in vars(base)), MISSING)


def _after(cls: type, place: tuple[type, str]) -> Any:
    """Likewise in the bases that follow one of them."""
    base, name = place
    later = cls.__mro__[cls.__mro__.index(base) + 1 :] if base in cls.__mro__ else ()
    return next((vars(own)[name] for own in later if name in vars(own)), MISSING)


def _own(thing: Any, name: str) -> Any:
    if isinstance(inherited(type(thing), name), types.MemberDescriptorType):  # a slot
        return getattr(thing, name, MISSING)
    return getattr(thing, "__dict__", {}).get(name, MISSING)


ACCESSORS: dict[str, Callable[[Any, Any], Any]] = {
    "item": lambda thing, key: thing[key],
    "attribute": lambda thing, name: getattr(thing, name, MISSING),
    "global": _global,
    "cell": _cell,
    "inherited": inherited,
    "after": _after,
    "own": _own,
    "call": lambda thing, function: function(thing),
}


class _Identity:
    """Equal only for the very object, which it keeps alive."""

    def __init__(self, thing: Any) -> None:
        self.thing = thing

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Identity) and self.thing is other.thing

    def __hash__(self) -> int:
        return id(self.thing)


def _is_plain_array(x: Any) -> bool:
    is_plain = type(x) in (np.ndarray, np.memmap) or type(x).__module__ == "cupy"
    return is_plain and hasattr(x, "shape") and x.dtype.newbyteorder("=") in DTYPES


def _of_a_library(x: Any) -> bool:
    """Whether it is a module, a function or a class of a library's, which nothing changes."""
    if inspect.ismodule(x) or isinstance(x, np.ufunc):
        return isinstance(x, np.ufunc) or in_library(x.__name__)
    if isinstance(x, types.MethodType | types.BuiltinMethodType) and not inspect.ismodule(
        x.__self__
    ):
        return type(x.__self__).__name__ in ("RandomState", "Random") or _of_a_library(x.__self__)
    if hasattr(x, "py_func"):
        return False
    if isinstance(x, type) or inspect.isfunction(x):
        return in_library(x.__module__)
    module = type(x).__module__
    is_family = module.startswith("scipy.stats") and type(x).__name__.endswith("_gen")
    return is_family or callable(x) and in_library(module) and not hasattr(x, "keywords")


def _of_numbers(items: list[Any]) -> Any:
    """The guard of a long list, if an array can stand for it."""
    kinds = set(map(type, items))
    if (
        kinds <= {int, np.int64}
        and max(map(abs, items)) < 2**63
        or kinds <= {int, float, np.float64}
    ):
        is_python = kinds <= {int, float} or (None if kinds & {int, float} else False)
        return "numbers", "int64" if kinds <= {int, np.int64} else "float64", is_python
    return None


def guard_of(x: Any) -> tuple[Any, ...]:
    kind = type(x)
    if kind is float or kind is complex or kind is int and -(2**63) <= x < 2**63:
        return "number", kind
    if isinstance(x, np.number) and x.dtype in DTYPES:
        return "number", kind
    if isinstance(x, _CONSTANTS) or kind is int or isinstance(x, enum.Enum) or x is MISSING:
        return "constant", kind, x
    if kind is types.FunctionType and not in_library(x.__module__):
        return "function", x.__code__, x.__code__.co_filename, x.__code__.co_firstlineno
    if kind is list and len(x) > LONGEST_LISTED and (guard := _of_numbers(x)):
        return guard
    if (kind is list or isinstance(x, tuple)) and len(x) <= MOST_ITEMS:
        return "sequence", kind, len(x)
    if kind is dict and len(x) <= MOST_ITEMS:
        if all(isinstance(key, str | int | float | tuple | enum.Enum | None) for key in x):
            return "dict", repr(tuple(x)), tuple(x)
    if kind is set and len(x) <= MOST_ITEMS:
        return "constant", kind, frozenset(x)
    if _is_plain_array(x):
        return "array", x.dtype.newbyteorder("="), x.ndim
    if isinstance(x, Each | Bins):
        return (
            ("each", x.array.dtype.newbyteorder("="))
            if isinstance(x, Each)
            else ("tally", len(x.shape))
        )
    if is_distribution(x):
        return "distribution", x._packed_spec
    if _of_a_library(x):
        return "library", x if isinstance(x, types.MethodType) else _Identity(x)
    return ("class", _Identity(x)) if isinstance(x, type) else ("object", kind)


def _exactly(x: Any) -> Any:
    """Of what a graph takes as inputs, the part that it may also have taken for constants."""
    return (
        x.shape
        if _is_plain_array(x)
        else len(x)
        if isinstance(x, list)
        else getattr(x, "shape", ()) or repr(x)
    )


class Read(NamedTuple):
    parent: int
    accessor: str
    key: Any
    guard: tuple[Any, ...]


class Record:
    """It holds none of the user's data."""

    def __init__(self) -> None:
        self.reads: list[Read] = []
        self.pinned: dict[int, Any] = {}
        self.inputs: list[int] = []  # the reads whose objects give the graph's inputs, in order

    def replayed(self, root: Any) -> list[Any] | None:
        """The object of each read, or None if the graph does not hold for them."""
        found: list[Any] = []
        for parent, accessor, key, guard in self.reads:
            found.append(x := ACCESSORS[accessor](root if parent == ROOT else found[parent], key))
            if guard_of(x) != guard:
                return None
        return found if all(_exactly(found[n]) == x for n, x in self.pinned.items()) else None

    def given(self, found: list[Any]) -> tuple[Any, ...]:
        """What `arguments.words_of` makes the graph's inputs of."""
        own = ((found[n], self.reads[n].guard) for n in self.inputs)
        return tuple(np.array(x, guard[1]) if guard[0] == "numbers" else x for x, guard in own)


class Recorder:
    """Makes a record, and the values that stand for what it reads."""

    def __init__(self, root: Any) -> None:
        self.record, self.found, self._root = Record(), list[Any](), root
        self.variables: list[Variable] = []
        self.classes: dict[type, Any] = {}  # the value of each named tuple's class
        self._values: dict[Any, Any] = {}
        self._arrays: dict[int, Array] = {}  # by the read
        self._depth = 0

    def pin(self, reads: Iterable[int]) -> None:
        self.record.pinned.update({n: _exactly(self.found[n]) for n in reads})

    def read(self, parent: int, accessor: str, key: Any) -> Any:
        if (parent, accessor, key) not in self._values:
            thing = ACCESSORS[accessor](self._root if parent == ROOT else self.found[parent], key)
            self.found.append(thing)
            self.record.reads.append(Read(parent, accessor, key, guard := guard_of(thing)))
            n = len(self.found) - 1
            if accessor == "global" and type(thing) is int and guard[0] == "number":
                self.pin([n])  # such a number is usually a size, and rarely changes
                self._values[parent, accessor, key] = thing
            else:
                self._values[parent, accessor, key] = self._value(n, thing, guard)
        return self._values[parent, accessor, key]

    def computed(self, thing: Any) -> Any:
        """For what the translation has computed from reads that are pinned."""
        return self.read(ROOT, "call", lambda root: thing)

    def derived(self, function: Callable[[Any], Any], array: Any) -> Any:
        """`function(array)` as a read, if the value is a whole NumPy array from outside. Otherwise None."""
        n = next((n for n, own in self._arrays.items() if own is array), None)
        is_on_the_host = n is not None and isinstance(self.found[n], np.ndarray)
        return self.read(n, "call", function) if n is not None and is_on_the_host else None

    def _input(self, n: int, kind: Any = i64, value: Any = None, is_python: bool = True) -> Num:
        if n not in self.record.inputs[-1:]:
            self.record.inputs.append(n)
        self.variables.append(variable := Variable(kind))
        return Num(variable, is_python, None if value is None else Shadow(value, frozenset({n})))

    def _items(self, n: int, keys: Iterable[Any]) -> tuple[Any, ...]:
        self._depth += 1
        items = tuple(self.read(n, "item", key) for key in keys)
        self._depth -= 1
        return items

    def _array(self, n: int, thing: Any, dtype: np.dtype[Any]) -> Array:
        root, shape = self._input(n), tuple(self._input(n, value=length) for length in thing.shape)
        t = now()
        later, t.current, known, t.known = t.current, 0, t.known, {}
        strides = arrays.strides_for(dtype, shape)
        t.current, t.known = later, known
        self._arrays[n] = Array(dtype, False, root, 0, shape, strides, Origin(is_outside=True))
        return self._arrays[n]

    def _number(self, n: int, thing: Any) -> Any:
        dtype, is_python = np.asarray(thing).dtype, not isinstance(thing, np.generic)
        if dtype == COMPLEX:
            return Complex(*(self._input(n, f64, x, is_python) for x in (thing.real, thing.imag)))
        return self._input(n, kind_of(dtype), np.asarray(thing).item(), is_python)

    def _container(self, n: int, thing: Any) -> Any:
        if self._depth > DEEPEST:
            return Outside(n, thing)
        if isinstance(thing, dict):
            return Frozen(dict, Entries(tuple(thing), self._items(n, thing)))
        items = self._items(n, range(len(thing)))
        if isinstance(thing, list):
            return Frozen(list, Listed(items))
        if type(thing) is not tuple:
            self.classes[type(thing)] = self.read(n, "call", type)
        return tuple.__new__(type(thing), items)

    def _value(self, n: int, thing: Any, guard: tuple[Any, ...]) -> Any:
        match guard[0]:
            case "constant":
                return guard[2]
            case "library":
                return thing
            case "number":
                return self._number(n, thing)
            case "sequence" | "dict":
                return self._container(n, thing)
            case "array":
                return self._array(n, thing, guard[1])
            case "numbers":
                item = Item(Num(Variable(kind_of(guard[1])), guard[2]))
                return Frozen(
                    list, Rows(item, False, self._input(n), self._input(n, value=len(thing)))
                )
            case "each":
                number = Variable(kind_of(guard[1]))
                now().blocks[0].steps.append(Step("each", (self._input(n).variable,), (number,)))
                return Num(number, False)
            case "tally":
                return TallyValue(
                    self._input(n), tuple(self._input(n, value=x) for x in thing.shape)
                )
            case "distribution":
                return DistributionValue(guard[1], self._input(n) if guard[1] else None, n)
        if isinstance(thing, type):
            self.classes[thing] = Outside(n, thing)
            return self.classes[thing]
        return Outside(n, thing)
