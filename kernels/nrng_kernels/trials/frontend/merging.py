"""Where paths join, makes one value of the values that they bring.

A *template* is a value whose numbers are fresh variables, called *phis*, wherever the paths differ. Each
path then *flows* into it, by setting those. Integers and floats merge as floats. Values that cannot merge
become a `Union`.
"""

import dataclasses
import enum
import functools
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ...language import boolean, i64, kind_of
from ..graph import Untranslatable, Variable
from . import arrays, rows, scalars
from .builder import Num, append, as_variable, now, serial_numbers
from .scalars import BOOL, COMPLEX, FLOAT, INT
from .values import (
    ABSENT,
    Array,
    Complex,
    Entries,
    Frozen,
    Listed,
    Origin,
    Partial,
    Ref,
    Rows,
    Structure,
    Union,
    is_number,
    leaves_of,
    mapped,
    parts_of,
    with_parts,
)

_WIDENING = [BOOL, INT, FLOAT, COMPLEX]
MOST_OPTIONS = 64  # of a union, each of which may get code of its own
Pairs = dict[Variable, Variable]  # the source of each phi


def _is_plain_number(x: Any) -> bool:
    return is_number(x) and not isinstance(x, enum.Enum)


def category_of(x: Any) -> Any:
    """Values of one category merge part by part."""
    if _is_plain_number(x):
        dtype = scalars.type_of(x)[0]
        return "number" if dtype in _WIDENING else dtype
    if isinstance(x, tuple | slice):
        return type(x), len(parts_of(x))
    if isinstance(x, Listed | Rows):
        return "list"
    if isinstance(x, Partial):
        return Partial, category_of(x.function), len(x.args), x.keywords.keys
    if isinstance(x, Structure):
        return x.category
    return (type(x), x) if isinstance(x, Hashable) else id(x)


def as_union(x: Any) -> Union:
    if isinstance(x, Union):
        return x
    code = now().codes.setdefault(category_of(x), len(now().codes))
    return Union(code, (code,), (x,))


def _unknown() -> Num:
    """Stands for a number that a conversion will give, so that its place gets a phi."""
    return Num(Variable(i64))


class Merge:
    def __init__(self) -> None:
        self.phis: set[Variable] = set()
        self._birth, self.has_joined_old_arrays = next(serial_numbers), False

    def start_a_pass(self) -> None:
        self._birth, self.has_joined_old_arrays = next(serial_numbers), False

    def phi(self, dtype: np.dtype[Any], is_python: bool | None) -> Any:
        if dtype == COMPLEX:
            return Complex(self.phi(FLOAT, is_python), self.phi(FLOAT, is_python))
        self.phis.add(variable := Variable(kind_of(dtype)))
        return Num(variable, is_python)

    def _is_phi(self, x: Any) -> bool:
        return isinstance(x, Num) and x.variable in self.phis

    def fresh(self, x: Any) -> Any:
        """With a phi in the place of each variable."""
        return mapped(
            lambda y: (
                self.phi(*scalars.type_of(y)) if isinstance(y, Num) and not self._is_phi(y) else y
            ),
            x,
        )

    def _new(self, x: Any) -> Any:
        """The same for a value that may hold this merge's phis, in other places."""
        return mapped(lambda y: self.phi(*scalars.type_of(y)) if isinstance(y, Num) else y, x)

    def widened(self, template: Any, x: Any) -> Any:
        """A template that can also hold x. It is the same object if it already can."""
        if template is x:
            return template
        if template is ABSENT or x is ABSENT:
            return self.fresh(template) if x is ABSENT else self._new(x)
        if (
            isinstance(template, Union)
            or isinstance(x, Union)
            or category_of(template) != category_of(x)
        ):
            return self._unions(template, x)
        if _is_plain_number(template):
            return self._numbers(template, x)
        if isinstance(template, Array):
            return self._arrays(template, x)
        if isinstance(template, Listed | Rows):
            return self._lists(template, x)
        return self._parts(template, x)

    def _parts(self, template: Any, x: Any) -> Any:
        return with_parts(template, list(map(self.widened, parts_of(template), parts_of(x))))

    def _numbers(self, a: Any, b: Any) -> Any:
        (own, is_python), (other, is_other_python) = scalars.type_of(a), scalars.type_of(b)
        dtype = own if own == other else max(own, other, key=_WIDENING.index)
        either = is_python if is_python == is_other_python else None
        if dtype == COMPLEX and isinstance(a, Complex):
            return self._parts(a, b if isinstance(b, Complex) else _standing_for_complex(b))
        if (
            isinstance(a, Num)
            and dtype == own
            and (self._is_phi(a) or getattr(b, "variable", 0) is a.variable)
        ):
            return a if either == is_python else Num(a.variable, either)
        if not isinstance(a, Num) and type(a) is type(b) and repr(a) == repr(b):
            return a
        return self.phi(dtype, either)

    def _unions(self, template: Any, x: Any) -> Union:
        a, b = as_union(template), as_union(x)
        if any(isinstance(option, Entries) for option in (*a.options, *b.options)):
            raise Untranslatable(
                "the keys of a dict, or an object's attributes, differ between trials"
            )
        own, others = dict(zip(a.codes, a.options)), dict(zip(b.codes, b.options))
        codes = tuple(own | others)
        if len(codes) > MOST_OPTIONS:
            raise Untranslatable("a variable holds too many kinds of value")
        options = [self.widened(own.get(code, ABSENT), others.get(code, ABSENT)) for code in codes]
        tag = self.widened(a.tag, b.tag)
        if (
            codes == a.codes
            and tag is a.tag
            and all(new is old for new, old in zip(options, a.options))
        ):
            return template
        return Union(tag, codes, tuple(options))

    def _arrays(self, a: Array, b: Array) -> Array:
        """An array from outside is copied, if it meets a local one."""
        if a.origin.root is not b.origin.root:
            self.has_joined_old_arrays |= (
                max(a.origin.root.birth, b.origin.root.birth) < self._birth
            )
            a.origin.join(b.origin)
        if a.is_local != b.is_local:
            a, b = (x if x.is_local else _standing_for_a_copy(x) for x in (a, b))
        return self._parts(a, b)

    def _lists(self, a: Any, b: Any) -> Any:
        if isinstance(a, Listed) and isinstance(b, Listed) and len(a.items) == len(b.items):
            return self._parts(a, b)
        item, ndim = layout_for(a, b)
        a, b = (
            x
            if _has_layout(x, item)
            else Rows(item, True, _unknown(), _length(x), (_unknown(),) * ndim)
            for x in (a, b)
        )
        return self._parts(a if a.item is item else dataclasses.replace(a, item=item), b)

    def flow(self, template: Any, x: Any, pairs: Pairs) -> None:
        """Append any conversions that x needs, and note the sources of the template's phis."""
        if template is x and not any(map(self._is_phi, leaves_of(x))):
            return
        if x is ABSENT:
            for phi in filter(self._is_phi, leaves_of(template)):
                pairs[phi.variable] = as_variable(phi.variable.kind, 0)
        elif isinstance(template, Num):
            if self._is_phi(template):
                pairs[template.variable] = as_variable(template.variable.kind, x)
        elif isinstance(template, Union):
            own = as_union(x)
            self.flow(template.tag, own.tag, pairs)
            for code, option in zip(template.codes, template.options):
                self.flow(option, dict(zip(own.codes, own.options)).get(code, ABSENT), pairs)
        else:
            for part, source in zip(parts_of(template), parts_of(_converted(template, x))):
                self.flow(part, source, pairs)


def _length(contents: Any) -> Any:
    return len(contents.items) if isinstance(contents, Listed) else contents.length


def _standing_for_complex(x: Any) -> Complex:
    if isinstance(x, Num):
        return Complex(Num(Variable(kind_of(FLOAT)), x.is_python), 0.0)
    return scalars.as_complex(x)


def _standing_for_a_copy(x: Array) -> Array:
    strides = (*(_unknown() for _ in x.shape[1:]), arrays.width_of(x.dtype))[: len(x.shape)]
    return dataclasses.replace(x, is_local=True, root=_unknown(), offset=0, strides=strides)


def _has_layout(contents: Any, item: Any) -> bool:
    if not isinstance(contents, Rows):
        return False
    return (
        contents.item == item if rows.holds_arrays(contents) else contents.item.is_laid_out_as(item)
    )


def _converted(template: Any, x: Any) -> Any:
    if isinstance(template, Complex):
        return scalars.as_complex(x)
    if isinstance(template, Array) and template.is_local and not x.is_local:
        return arrays.copied(x)
    if isinstance(template, Rows) and not _has_layout(x, template.item):
        return rows.laid_out(x, template.item, len(template.shape))
    return x


def _skeleton(x: Any) -> Any:
    """What decides where a template's numbers are stored."""
    if isinstance(x, Num):
        return x.variable.kind
    if not parts_of(x):
        return category_of(x), repr(x) if is_number(x) else None
    return type(x), x.codes if isinstance(x, Union) else None, *map(_skeleton, parts_of(x))


class Item:
    """The layout of a list's items in memory: a template, each of whose phis is stored as one number."""

    def __init__(self, template: Any) -> None:
        self.template = template
        self._phis = [x.variable for x in leaves_of(template) if isinstance(x, Num)]
        self.kinds = [variable.kind for variable in self._phis]

    def _merge(self) -> Merge:
        (merge := Merge()).phis.update(self._phis)
        return merge

    def widened(self, x: Any) -> "Item":
        if not is_storable(x):
            raise Untranslatable(
                "a list whose length differs between trials holds lists or objects"
            )
        template = self._merge().widened(self.template, x)
        return self if template is self.template else Item(template)

    def is_laid_out_as(self, other: Any) -> bool:
        return isinstance(other, Item) and _skeleton(self.template) == _skeleton(other.template)

    def words(self, x: Any) -> list[Variable]:
        self._merge().flow(self.template, x, pairs := Pairs())
        return [pairs[phi] for phi in self._phis]

    def built(self, numbers: Sequence[Num]) -> Any:
        loaded = dict(zip(self._phis, numbers))
        return mapped(
            lambda x: Num(loaded[x.variable].variable, x.is_python) if isinstance(x, Num) else x,
            self.template,
        )


def is_storable(x: Any) -> bool:
    """Whether an `Item` can hold it."""
    if isinstance(x, Ref | Array | Frozen):
        return False
    return all(map(is_storable, parts_of(x)))


def layout_for(*contents: Any) -> tuple[Any, int]:
    """The `item` of rows that can hold the items of all these lists, and the axes of any arrays."""
    items: list[Any] = []
    for own in contents:
        if isinstance(own, Listed):
            items += own.items
        elif rows.holds_arrays(own):
            items.append(Array(own.item, True, 0, 0, own.shape, (), Origin()))
        else:
            items.append(own.item.template)
    if all(isinstance(x, Array) and x.category == items[0].category for x in items):
        return items[0].dtype, len(items[0].shape)
    first = next(
        (x.item for x in contents if isinstance(x, Rows) and not rows.holds_arrays(x)), Item(ABSENT)
    )
    return functools.reduce(Item.widened, items, first), 0


def as_rows(contents: Any, *others: Any) -> Rows:
    """A list's contents in local memory, in a layout that can also hold the items of the others."""
    item, ndim = layout_for(contents, *others)
    if _has_layout(contents, item) and contents.is_local:
        return dataclasses.replace(contents, item=item)
    return rows.laid_out(contents, item, ndim)


def chosen(flag: Any, a: Any, b: Any) -> Any:
    """`a if flag else b`, without a branch."""
    if not isinstance(flag, Num):
        return a if flag else b
    merge, own, others = Merge(), Pairs(), Pairs()
    template = merge.widened(a, b)
    merge.flow(template, a, own)
    merge.flow(template, b, others)
    for phi in own:
        append("select", [as_variable(boolean, flag), own[phi], others[phi]], [phi])
    return template
