"""Python's built-in functions, and those of `functools`, `itertools` and `operator`."""

import copy
import dataclasses
import functools
import inspect
import itertools
import operator
import types
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..frontend import attributes, operators, scalars, sequences
from ..frontend.builder import now
from ..frontend.values import (
    MISSING,
    TEXT,
    Entries,
    Frozen,
    Function,
    Generator,
    Indexed,
    Outside,
    Partial,
    Range,
    Ref,
    StreamValue,
    Super,
    Zipped,
    constant,
    contents_of,
    described,
    is_a,
    is_array,
    is_known,
    is_number,
    new_ref,
)
from ..graph import Untranslatable
from .registry import choose, decline, fixed, implements, intrinsic, whole

ENDLESS = 2**62  # items


class _Nothing:
    """A default that no caller can give."""


NOTHING = _Nothing()


@implements(len)
@intrinsic
def _len(x: Any, /) -> Any:
    if method := operators.special(x, "len"):
        return now().call(method)
    return operators.refuse("`len`", x) if x is None else scalars.as_index(sequences.length_of(x))


@implements(range, "numba.prange")
@intrinsic
def _range(*given: Any) -> Any:
    start, stop, step = [*map(scalars.as_index, (0, *given) if len(given) == 1 else given), 1][:3]
    return Range(start, stop, step)


implements(slice)(intrinsic(lambda *given: slice(*given)))
implements("numba.literal_unroll")(intrinsic(lambda items: items))


@implements(iter)
@intrinsic
def _iter(x: Any, /) -> Any:
    if method := operators.special(x, "iter"):
        return now().call(method)
    if x is None:
        operators.refuse("a loop", x)
    return sequences.iterator(x)


@implements(next)
def _next(items: Any, default: Any = NOTHING, /) -> Any:
    for x in items:
        return x
    if default is NOTHING:
        raise StopIteration
    return default


@intrinsic
def is_generator(x: Any) -> bool:
    return isinstance(x, Generator)


def _enumerated(items: Any, start: int) -> Iterator[Any]:
    for x in items:
        yield start, x
        start += 1


@intrinsic
def _zipped(*iterators: Any) -> Any:
    if not iterators or not all(isinstance(x, Indexed) for x in iterators):
        raise Untranslatable("it zips a generator")
    return sequences.iterator(Zipped(tuple(map(sequences.rest_of, iterators))))


@implements(enumerate)
def _enumerate(iterable: Any, start: int = 0) -> Any:
    items = iter(iterable)
    return (
        _enumerated(items, start)
        if is_generator(items)
        else _zipped(iter(range(start, ENDLESS)), items)
    )


@implements(zip)
def _zip(*iterables: Any, strict: bool = False) -> Any:
    for items in iterables if strict else ():
        if len(items) != len(iterables[0]):
            raise ValueError("zip() has arguments of different lengths")
    return _zipped(*[iter(items) for items in iterables])


implements(itertools.count)(lambda start=0, step=1: iter(range(start, ENDLESS, step)))


@implements(reversed)
def _reversed(items: Any, /) -> Any:
    if isinstance(items, list):
        return (items[index] for index in range(len(items) - 1, -1, -1))
    return iter(items[::-1])


@implements(map)
def _map(function: Any, *iterables: Any) -> Any:
    if len(iterables) == 1:
        return (function(x) for x in iterables[0])
    return (function(*own) for own in zip(*iterables))


@implements(filter)
def _filter(function: Any, items: Any, /) -> Any:
    return (x for x in items if (x if function is None else function(x)))


@implements(itertools.chain)
def _chain(*iterables: Any) -> Any:
    return (x for items in iterables for x in items)


@implements(itertools.accumulate)
def _accumulate(iterable: Any, func: Any = None, *, initial: Any = None) -> Iterator[Any]:
    total = initial
    if initial is not None:
        yield total
    for x in iterable:
        total = x if total is None else total + x if func is None else func(total, x)
        yield total


@implements(itertools.product)
def _product(*iterables: Any, repeat: int = 1) -> Any:
    first, *others = tuple([list(x) for x in iterables]) * fixed(repeat)
    if not others:
        return ((x,) for x in first)
    return ((x, *rest) for x in first for rest in _product(*others))


@implements(itertools.combinations)
def _combinations(iterable: Any, r: int) -> Any:
    items = list(iterable)
    return (tuple([items[i] for i in own]) for own in _rising(0, len(items), fixed(r)))


def _rising(start: int, stop: int, count: int) -> Any:
    if count == 1:
        return ((i,) for i in range(start, stop))
    return ((i, *rest) for i in range(start, stop) for rest in _rising(i + 1, stop, count - 1))


@implements(itertools.pairwise)
def _pairwise(iterable: Any, /) -> Any:
    items = list(iterable)
    return zip(items, items[1:])


@implements(functools.reduce)
def _reduce(function: Any, iterable: Any, initial: Any = NOTHING, /) -> Any:
    for x in iterable:
        initial = x if initial is NOTHING else function(initial, x)
    if initial is NOTHING:
        raise TypeError("reduce() of empty iterable with no initial value")
    return initial


@intrinsic
def in_any_order(items: Any) -> Any:
    """For a function whose result does not depend on the order, a set's members as a list."""
    return attributes.attribute(items, "members") if is_a_set(items) else items


def is_a_set(x: Any) -> bool:
    return isinstance(x, Ref) and getattr(x.kind, "STANDS_FOR", None) is set


@implements(sum)
def _sum(iterable: Any, /, start: Any = 0) -> Any:
    for x in in_any_order(iterable):
        start = start + x
    return start


@implements(any)
def _any(iterable: Any, /) -> bool:
    for x in in_any_order(iterable):
        if x:
            return True
    return False


@implements(all)
def _all(iterable: Any, /) -> bool:
    for x in in_any_order(iterable):
        if not x:
            return False
    return True


@intrinsic
def as_sequence(x: Any) -> Any:
    return x if sequences.is_sequence(x) else now().call(list, x)


def _extreme(is_better: Any, given: tuple[Any, ...], key: Any, default: Any) -> Any:
    items = as_sequence(in_any_order(given[0])) if len(given) == 1 else given
    if len(items) == 0:
        if default is NOTHING:
            raise ValueError("min() or max() of an empty sequence")
        return default
    best = items[0]
    score = best if key is None else key(best)
    for place, x in enumerate(items):
        if key is None:
            best = choose(is_better(x, best), x, best)
        elif place > 0:
            is_new = is_better(own := key(x), score)
            best, score = choose(is_new, x, best), choose(is_new, own, score)
    return best


def _of_numbers(symbol: str, function: Any) -> Any:
    @intrinsic
    def extreme(*given: Any, key: Any = None, default: Any = NOTHING) -> Any:
        if len(given) < 2 or key is not None or not all(map(is_number, given)):
            return now().call(_extreme, function, given, key, default)
        return functools.reduce(lambda a, b: scalars.extreme(symbol, a, b), given)

    return extreme


implements(min)(_of_numbers("min", operator.lt))
implements(max)(_of_numbers("max", operator.gt))


@implements(tuple)
@intrinsic
def _tuple(iterable: Any = (), /) -> Any:
    return sequences.unpacked(iterable)


@implements(bool, operator.truth)
@whole
def _bool(x: Any = False, /) -> Any:
    return operators.truth(x)


implements(str, repr, format)(
    intrinsic(lambda x="", *spec: x if isinstance(x, str) and not spec else TEXT)
)


def _classes_of(x: Any) -> list[type]:
    """Those that the value may have."""
    if is_number(x) and not is_known(x):
        dtype, is_python = scalars.type_of(x)
        own = {True: type(dtype.type(0).item()), False: dtype.type}
        return list(own.values()) if is_python is None else [own[is_python]]
    if isinstance(x, Ref | Frozen):
        return [getattr(cls := attributes.thing_of(x.kind), "STANDS_FOR", cls)]
    if isinstance(x, StreamValue):
        return [now().host.stream]
    usual = {Range: range, Function: types.FunctionType, Generator: types.GeneratorType}
    if is_array(x) or type(x) in usual:
        return [usual.get(type(x), np.ndarray)]
    if not is_known(x) and not isinstance(x, tuple | slice | Outside):
        raise Untranslatable(f"it asks for the type of {described(x)}")
    return [type(attributes.thing_of(x))]


def _agreed(answers: set[Any]) -> Any:
    if len(answers) > 1:
        raise Untranslatable("a result depends on whether a number is Python's or NumPy's")
    return answers.pop()


def _as_classes(x: Any) -> Any:
    return tuple(map(_as_classes, x)) if isinstance(x, tuple) else attributes.thing_of(x)


@implements(isinstance)
@intrinsic
def _isinstance(x: Any, classes: Any, /) -> Any:
    return _agreed({issubclass(own, _as_classes(classes)) for own in _classes_of(x)})


@implements(type)
@intrinsic
def _type(x: Any, /) -> Any:
    if operators.is_instance(x) and not hasattr(getattr(x, "kind", None), "STANDS_FOR"):
        return attributes.class_of(x)
    return now().record.classes.get(cls := _agreed(set(_classes_of(x))), cls)


@implements(callable)
@intrinsic
def _callable(x: Any, /) -> bool:
    return isinstance(x, Partial) or any("__call__" in dir(own) for own in _classes_of(x)[:1])


@implements(getattr)
@intrinsic
def _getattr(x: Any, name: Any, default: Any = MISSING, /) -> Any:
    if default is MISSING:
        return attributes.attribute(x, constant(name))
    return attributes.attribute(x, name) if _hasattr(x, name) else default


@implements(hasattr)
@intrinsic
def _hasattr(x: Any, name: Any, /) -> bool:
    if operators.is_instance(x) or is_known(x) or isinstance(x, Outside):
        return attributes.found_in(x, constant(name)) is not MISSING
    return _agreed({hasattr(own, constant(name)) for own in _classes_of(x)})


implements(setattr)(whole(attributes.set_attribute))
implements(object.__setattr__)(whole(attributes.set_directly))


@implements(super)
@intrinsic
def _super(cls: Any = None, instance: Any = None, /) -> Super:
    if cls is None:
        cls, instance = now().frames[-1].class_and_instance()
    if not isinstance(cls, Outside) or not operators.is_instance(instance):
        raise Untranslatable("it calls `super` outside a method of an instance")
    return Super(cls.thing, instance)


@intrinsic
def _fields_of(x: Any) -> tuple[str, ...]:
    """Those of a dataclass, if they are just the arguments that make one."""
    cls = attributes.thing_of(attributes.class_of(x)) if operators.is_instance(x) else None
    names = (
        [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else None
    )
    if names is None or sorted(names) != sorted(inspect.signature(cls).parameters):  # type: ignore[arg-type]
        raise Untranslatable("it replaces fields of something else than a plain dataclass")
    return tuple(names)


@implements(dataclasses.replace)
def _with_fields(x: Any, /, **changes: Any) -> Any:
    return type(x)(**dict({name: getattr(x, name) for name in _fields_of(x)}, **changes))


def for_each(items: Any, action: Any) -> None:
    for x in items:
        action(x)


@implements(functools.partial)
@whole
def _partial(function: Any, /, *args: Any, **keywords: Any) -> Partial:
    return Partial(function, args, Entries.of(keywords))


@implements(copy.copy)
@intrinsic
def _copy(x: Any) -> Any:
    if is_array(x) or is_a(x, list) or is_a(x, dict) or is_a_set(x):
        return now().call(attributes.attribute(x, "copy"))
    if isinstance(x, Ref) and isinstance(x.kind, Outside) and not operators.special(x, "copy"):
        return new_ref(x.kind, contents_of(x))
    if not is_number(x) and not isinstance(x, tuple):
        raise Untranslatable(f"it copies {described(x)}")
    return x


implements(operator.itemgetter)(lambda index: lambda x: x[index])
implements(operator.attrgetter)(lambda name: lambda x: getattr(x, name))
implements(operator.getitem)(whole(operators.get_item))
implements(operator.not_)(lambda x: not x)
for _symbol, (_, _name) in operators.BINARY.items():
    implements(getattr(operator, f"__{_name}__"))(
        whole(functools.partial(operators.binary, _symbol))
    )


@implements("tuple.index", "list.index")
def _index(items: Any, x: Any, /) -> int:
    for place, item in enumerate(items):
        if item == x:
            return place
    raise ValueError("the item is not in the sequence")


@implements("tuple.count", "list.count")
def _count(items: Any, x: Any, /) -> int:
    return sum(int(item == x) for item in items)


@implements("tuple._replace")
@whole
def _replace(x: Any, /, **changes: Any) -> Any:
    if not changes.keys() <= set(getattr(x, "_fields", ())):
        raise Untranslatable("`_replace` gets a name that is not a field")
    return tuple.__new__(type(x), [changes.get(name, own) for name, own in zip(x._fields, x)])


@implements(np.errstate)
class ErrorState:
    """Lanes neither warn nor raise for floats."""

    def __init__(self, **settings: Any) -> None:
        for setting in settings.values():
            if setting not in ("ignore", "warn"):
                decline("`np.errstate` asks for errors")

    def __enter__(self) -> None:
        pass

    def __exit__(self, *error: Any) -> None:
        pass
