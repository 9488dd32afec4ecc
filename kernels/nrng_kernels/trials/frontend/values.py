"""What a variable of a trial can hold while it is translated.

Besides the classes here, a value may be a number, a tuple or a slice of values, or any Python object
that is the same in all trials. No value ever changes. What Python can change is a `Ref`, whose contents
are in the translation's *store*, as the variables of the running functions are.
"""

import dataclasses
import enum
import functools
import inspect
import types
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ..graph import Untranslatable
from .builder import Num, now, serial_numbers

Marker = enum.Enum("Marker", "NULL UNBOUND ABSENT MISSING TEXT")
# NULL fills a place on the stack. ABSENT stands for what only another path has. MISSING is an attribute
# that does not exist. TEXT is a string that is computed, which serves only as an error's message.
NULL, UNBOUND, ABSENT, MISSING, TEXT = Marker


class Structure:
    """PARTS name the fields that hold values. Two structures can merge if their `category` is equal."""

    PARTS: ClassVar[tuple[str, ...]] = ()

    @property
    def category(self) -> Any:
        return type(self)


@dataclass(frozen=True, eq=False)
class Complex(Structure):
    PARTS = "real", "imag"
    real: Any
    imag: Any


class Origin:
    """Stands for the memory of the arrays that may be one array, or views of one."""

    def __init__(self, is_outside: bool = False) -> None:
        self._parent, self.birth = self, next(serial_numbers)
        # Whether the trial may change it, and whether a copy stands for it somewhere.
        self.is_written, self.is_copied, self.is_outside = False, is_outside, is_outside
        self.site = None  # of a write

    @property
    def root(self) -> "Origin":
        found = self
        while found._parent is not found:
            found = found._parent
        return found

    def join(self, other: "Origin") -> None:
        older, newer = sorted((self.root, other.root), key=lambda x: x.birth)
        newer._parent, older.site = older, older.site or newer.site
        older.mark(newer.is_written, newer.is_copied, newer.is_outside)

    def mark(
        self, is_written: bool = False, is_copied: bool = False, is_outside: bool = False
    ) -> None:
        root = self.root
        root.is_written |= is_written
        root.is_copied |= is_copied
        root.is_outside |= is_outside
        if root.is_written and root.is_outside:
            raise Untranslatable("it writes to an array from its args or its globals")
        if root.is_written and root.is_copied:
            raise Untranslatable("it changes an array that a list or a reshaped array shares")


@dataclass(frozen=True, eq=False)
class Array(Structure):
    """The offset and the strides count numbers, of which a complex element has two."""

    PARTS = "root", "offset", "shape", "strides"
    dtype: np.dtype[Any]
    is_local: bool  # else the root is the address of one of the caller's arrays
    root: Any
    offset: Any
    shape: tuple[Any, ...]
    strides: tuple[Any, ...]
    origin: Origin

    @property
    def category(self) -> Any:
        return Array, self.dtype, len(self.shape)


Reader = Callable[[tuple[Any, ...]], Any]  # from indices to an element


@dataclass(frozen=True, eq=False)
class Lazy:
    """An array whose elements are computed when they are read. It lives only within one expression.

    start: is called before the loops that read it.
    reads: the arrays that it reads, each with whether that is at the element's own indices.
    is_serial: whether each element must be read once, in C order.
    draws: whether reading it moves a stream, so that it must be read even if it is not used.
    """

    dtype: np.dtype[Any]
    shape: tuple[Any, ...]
    start: Callable[[], Reader]
    reads: tuple[tuple[Array, bool], ...] = ()
    is_serial: bool = False
    draws: bool = False

    @property
    def is_an_array(self) -> bool:
        """Whether it only reads one array, element by element."""
        return isinstance(self.start, functools.partial)


@dataclass(frozen=True, eq=False)
class Masked:
    """`items[mask]` within one expression, where both have one shape. A sum needs no array of it."""

    items: Lazy
    mask: Lazy


@dataclass(frozen=True, eq=False)
class Ref:
    """A list, a dict, a cell or an instance of a class. The store has its contents."""

    kind: Any  # `list`, `dict`, `types.CellType`, or the value of its class


@dataclass(frozen=True, eq=False)
class Listed(Structure):
    """The contents of a list whose length is a constant."""

    PARTS = ("items",)
    items: tuple[Any, ...]


@dataclass(frozen=True, eq=False)
class Rows(Structure):
    """The contents of a list in memory. `item` is a `merging.Item`, or the dtype of arrays of `shape`."""

    PARTS = "root", "length", "shape"
    item: Any
    is_local: bool
    root: Any
    length: Any
    shape: tuple[Any, ...] = ()


@dataclass(frozen=True, eq=False)
class Entries(Structure):
    """The contents of a dict whose keys are constants, or the attributes of an instance."""

    PARTS = ("values",)
    keys: tuple[Any, ...] = ()
    values: tuple[Any, ...] = ()

    @property
    def category(self) -> Any:
        return Entries, self.keys

    def as_dict(self) -> dict[Any, Any]:
        return dict(zip(self.keys, self.values))

    @staticmethod
    def of(entries: dict[Any, Any]) -> "Entries":
        return Entries(tuple(entries), tuple(entries.values()))


@dataclass(frozen=True, eq=False)
class Frozen(Structure):
    """A list or a dict from outside, which the trial may only read."""

    PARTS = ("contents",)
    kind: type
    contents: Any

    @property
    def category(self) -> Any:
        size = len(self.contents.items) if isinstance(self.contents, Listed) else id(self)
        return Frozen, self.kind, self.contents.category if self.kind is dict else size


@dataclass(frozen=True, eq=False)
class Union(Structure):
    """One of several values that cannot merge. The tag is the code of the one that a trial has."""

    PARTS = "tag", "options"
    tag: Any
    codes: tuple[int, ...]
    options: tuple[Any, ...]


@dataclass(frozen=True, eq=False)
class Outside:
    """An object of the user's, all of whose parts are read through the record."""

    read: int
    thing: Any


@dataclass(frozen=True, eq=False)
class Range(Structure):
    PARTS = "start", "stop", "step"
    start: Any
    stop: Any
    step: Any


@dataclass(frozen=True, eq=False)
class Zipped(Structure):
    """The sequence behind `zip`."""

    PARTS = ("sequences",)
    sequences: tuple[Any, ...]

    @property
    def category(self) -> Any:
        return Zipped, len(self.sequences)


@dataclass(frozen=True, eq=False)
class Indexed(Structure):
    """An iterator over a sequence. The cell holds its position."""

    PARTS = "sequence", "cell"
    sequence: Any
    cell: Ref

    @property
    def category(self) -> Any:
        return Indexed, self.cell


@dataclass(frozen=True, eq=False)
class Function(Structure):
    """`home` is the `Outside` function whose globals it reads, or a library's dict of globals."""

    PARTS = "defaults", "named_defaults", "cells"
    code: types.CodeType
    home: Any
    defaults: tuple[Any, ...] = ()
    named_defaults: Entries = Entries()
    cells: tuple[Any, ...] = ()  # each a `Ref`, or a `FixedCell`
    jitted: Any = None  # Numba's dispatcher, whose options say what it computes

    @property
    def category(self) -> Any:
        return Function, self.code, id(self.home), self.cells


@dataclass(frozen=True, eq=False)
class FixedCell:
    """A cell of a function from outside."""

    read: Callable[[], Any]


@dataclass(frozen=True, eq=False)
class Generator(Structure):
    """One that has not started. The cell says whether it has been used."""

    PARTS = "function", "variables", "cell"
    function: Function
    variables: Entries
    cell: Ref

    @property
    def category(self) -> Any:
        return Generator, self.cell


@dataclass(frozen=True, eq=False)
class Partial(Structure):
    """A function with some arguments, as a bound method is."""

    PARTS = "function", "args", "keywords"
    function: Any
    args: tuple[Any, ...]
    keywords: Entries = Entries()


@dataclass(frozen=True, eq=False)
class Super(Structure):
    """What `super()` gives in a method of the class `base`."""

    PARTS = ("instance",)
    base: type
    instance: Any

    @property
    def category(self) -> Any:
        return Super, self.base


@dataclass(frozen=True, eq=False)
class Raised:
    """An exception. Its arguments are None if they are computed."""

    error: type[BaseException]
    arguments: tuple[Any, ...] | None


@dataclass(frozen=True, eq=False)
class Intrinsic:
    """A function that runs during the translation, on values.

    fuses: it takes `Lazy` arrays, and neither draws nor writes.
    takes_unions: otherwise it is called for each option.
    """

    function: Callable[..., Any]
    fuses: bool = False
    takes_unions: bool = False

    @functools.cached_property
    def signature(self) -> inspect.Signature:
        return inspect.signature(self.function)

    def __call__(self, *args: Any, **keywords: Any) -> Any:
        return self.function(*args, **keywords)


@dataclass(frozen=True, eq=False)
class StreamValue:
    """A trial's stream. Each draw sets these variables."""

    words: tuple[Any, ...]


@dataclass(frozen=True, eq=False)
class DistributionValue:
    spec: str | None
    address: Any
    read: int


@dataclass(frozen=True, eq=False)
class TallyValue:
    first: Any
    shape: tuple[Any, ...]


_CHANGING = (
    Num,
    Structure,
    Lazy,
    Masked,
    Ref,
    Outside,
    Raised,
    Marker,
    StreamValue,
    DistributionValue,
    TallyValue,
)


class KeysDiffer(Untranslatable):
    """The translation starts again.

    It makes such a dict as a table, and gives an object all its keys at once.
    """

    def __init__(self, ref: Any, keys: tuple[Any, ...] = ()) -> None:
        super().__init__("the keys of a dict, or an object's attributes, differ between trials")
        place = now().birthplaces.get(ref)
        self.lesson = (
            {place: tuple(dict.fromkeys((*now().lessons.get(place, ()), *keys)))} if place else {}
        )


def parts_of(x: Any) -> tuple[Any, ...]:
    if isinstance(x, Structure):
        return tuple(getattr(x, name) for name in x.PARTS)
    if isinstance(x, slice):
        return x.start, x.stop, x.step
    return x if isinstance(x, tuple) else ()


def with_parts(x: Any, parts: list[Any]) -> Any:
    """The value itself, if the parts are its own."""
    if all(new is old for new, old in zip(parts, parts_of(x))):
        return x
    if isinstance(x, tuple):
        return tuple.__new__(type(x), parts)
    return (
        slice(*parts)
        if isinstance(x, slice)
        else dataclasses.replace(x, **dict(zip(x.PARTS, parts)))
    )


def leaves_of(x: Any) -> Iterator[Any]:
    if isinstance(x, Structure | tuple | slice):
        for part in parts_of(x):
            yield from leaves_of(part)
    else:
        yield x


def mapped(function: Callable[[Any], Any], x: Any) -> Any:
    if isinstance(x, Structure | tuple | slice):
        return with_parts(x, [mapped(function, part) for part in parts_of(x)])
    return function(x)


def is_known(x: Any) -> bool:
    """Whether it is a Python object as it stands, on which Python itself can operate."""
    if isinstance(x, tuple | slice):
        return all(map(is_known, parts_of(x)))
    return not isinstance(x, _CHANGING)


def is_number(x: Any) -> bool:
    return isinstance(x, Num | Complex | int | float | complex | np.number | np.bool_)


def is_array(x: Any) -> bool:
    return isinstance(x, Array | Lazy | Masked)


def is_a(x: Any, kind: type) -> bool:
    """For `list` and `dict`."""
    return isinstance(x, Ref | Frozen) and x.kind is kind


def contents_of(x: Any) -> Any:
    return x.contents if isinstance(x, Frozen) else now().store[x]


def set_contents(x: Any, contents: Any) -> None:
    if not isinstance(x, Ref):
        raise Untranslatable("it changes a list, a dict or an object from its args or its globals")
    now().store[x] = contents


def new_ref(kind: Any, contents: Any) -> Ref:
    now().store[ref := Ref(kind)] = contents
    now().frames[-1].held.append(ref)
    return ref


def new_list(items: Any) -> Ref:
    return new_ref(list, Listed(tuple(items)))


def constant(x: Any, what: str = "an argument") -> Any:
    """The value as a Python object.

    If it follows from numbers outside, the graph then holds for those alone.
    """

    def fixed(leaf: Any) -> Any:
        if isinstance(leaf, Num) and leaf.shadow:
            now().record.pin(leaf.shadow.reads)
            return leaf.shadow.value
        return leaf

    if not is_known(result := mapped(fixed, x)):
        raise Untranslatable(f"{what} must be the same in every trial")
    return result


def described(x: Any) -> str:
    """In a user's terms."""
    thing = x.thing if isinstance(x, Outside) else x.kind if isinstance(x, Ref | Frozen) else x
    if is_number(x) or is_array(x):
        return "a number" if is_number(x) else "an array"
    if isinstance(thing, Outside):
        return described(thing)
    return f"`{getattr(thing, '__name__', type(thing).__name__)}`"
