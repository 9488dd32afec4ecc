"""Python's operators, on any values."""

import contextlib
import functools
import operator
from typing import Any

import numpy as np

from ..graph import NeedsPython, Untranslatable
from . import arrays, complex_numbers, indexing, scalars, sequences
from .builder import Num, equal, fail, leave_to_python, negation, now, require
from .merging import chosen
from .paths import split
from .scalars import COMPARISONS
from .sequences import as_operand, items_of
from .values import (
    MISSING,
    TEXT,
    Array,
    Entries,
    Frozen,
    KeysDiffer,
    Marker,
    Outside,
    Ref,
    Union,
    constant,
    contents_of,
    described,
    is_a,
    is_array,
    is_known,
    is_number,
    leaves_of,
    set_contents,
)

# Each operator's ufunc, and the name of its special method.
BINARY = {
    "+": (np.add, "add"), "-": (np.subtract, "sub"), "*": (np.multiply, "mul"), "/": (np.divide, "truediv"),
    "//": (np.floor_divide, "floordiv"), "%": (np.remainder, "mod"), "**": (np.power, "pow"),
    "&": (np.bitwise_and, "and"), "|": (np.bitwise_or, "or"), "^": (np.bitwise_xor, "xor"),
    "<<": (np.left_shift, "lshift"), ">>": (np.right_shift, "rshift"), "@": (np.matmul, "matmul"),
    "<": (np.less, "lt"), "<=": (np.less_equal, "le"), ">": (np.greater, "gt"),
    ">=": (np.greater_equal, "ge"), "==": (np.equal, "eq"), "!=": (np.not_equal, "ne"),
}  # fmt: skip
UNARY: dict[Any, str] = {
    np.negative: "neg",
    np.positive: "pos",
    np.invert: "invert",
    np.absolute: "abs",
}


def is_instance(x: Any) -> bool:
    """Whether it is an object of a class that is written in Python."""
    if isinstance(x, Outside):
        return not isinstance(x.thing, type) and not isinstance(x.thing, type(np))
    return isinstance(x, Ref) and x.kind is not list and x.kind is not dict


def special(x: Any, name: str) -> Any:
    """The object's special method of this name, or None."""
    found = now().special_method(x, f"__{name}__") if is_instance(x) else MISSING
    return None if found is MISSING else found


def refuse(what: str, *operands: Any) -> Any:
    """None is usually an option of a union that the trial has ruled out."""
    if any(x is None for x in operands):
        leave_to_python(f"it applies {what} to None")
    raise Untranslatable(f"it applies {what} to {' and '.join(map(described, operands))}")


def ufunc_of(ufunc: np.ufunc, *operands: Any, is_operator: bool = False) -> Any:
    """For numbers and arrays."""
    if not any(map(is_array, operands)):
        return complex_numbers.apply(ufunc, *operands, is_operator=is_operator)
    dtype = scalars.resolved(ufunc, tuple(map(arrays.type_of, operands)), is_operator)[-1]
    if ufunc is np.power and dtype.kind in "iu":
        is_operator = False  # an array of integers has no negative powers
    apply = functools.partial(complex_numbers.apply, ufunc, is_operator=is_operator, in_array=True)
    result = arrays.elementwise(dtype, apply, *operands)
    return result if result.shape else result.start()(())


def truth(x: Any) -> Any:
    """A flag."""
    if isinstance(x, Union):
        return split(truth, x)
    if is_number(x):
        return scalars.truth(x)
    if is_array(x):
        x = arrays.forced(x)
        is_single = scalars.apply(np.equal, arrays.size_of(x.shape), 1, is_operator=True)
        require(is_single, ValueError, "the truth of an array is ambiguous; use any() or all()")
        return scalars.truth(arrays.element(x, ()))
    if method := special(x, "bool") or special(x, "len"):
        return truth(now().call(method))
    if sequences.is_sequence(x) or is_a(x, dict):
        return sequences.length_of(x) > 0
    if isinstance(x, Marker):
        raise Untranslatable("it tests a string that it has computed")
    return bool(x) if is_known(x) else True


def _are_equal_items(a: Any, b: Any) -> Any:
    if len(a) != len(b):
        return False
    return functools.reduce(operator.and_, (truth(binary("==", *pair)) for pair in zip(a, b)), True)


def _ordered(symbol: str, a: tuple[Any, ...], b: tuple[Any, ...]) -> Any:
    """Tuples are compared at the first place where they differ."""
    result = scalars.OPERATORS[BINARY[symbol][0]](len(a), len(b))
    for pair in reversed(list(zip(a, b))):
        is_equal = truth(binary("==", *pair))
        if isinstance(is_equal, Num) or not is_equal:
            result = chosen(is_equal, result, truth(_compared_safely(symbol, *pair)))
    return result


def _compared_safely(symbol: str, a: Any, b: Any) -> Any:
    if not all(is_number(x) or isinstance(x, str | tuple | Union) for x in (a, b)):
        raise Untranslatable(f"it compares tuples that hold {described(a)}")
    if any(
        isinstance(x, Union) and not all(is_number(y) or isinstance(y, str) for y in x.options)
        for x in (a, b)
    ):
        raise Untranslatable("it compares tuples whose items may have no order")
    return binary(symbol, a, b)


def _of_sequences(symbol: str, a: Any, b: Any) -> Any:
    """MISSING if the operator is not one of theirs."""
    lists, tuples = [is_a(x, list) for x in (a, b)], [isinstance(x, tuple) for x in (a, b)]
    if symbol == "*" and any(lists + tuples) and any(map(scalars.is_integer, (a, b))):
        return sequences.repeated(*((a, b) if scalars.is_integer(b) else (b, a)))
    if all(tuples) and symbol == "+":
        return (*a, *b)
    if all(tuples) and BINARY[symbol][0] in COMPARISONS:
        if symbol in ("==", "!="):
            return _are_equal_items(a, b) if symbol == "==" else negation(_are_equal_items(a, b))
        return _ordered(symbol, a, b)
    if all(lists) and symbol in ("+", "==", "!="):
        result = now().call(
            now().library.joined if symbol == "+" else now().library.are_equal_lists, a, b
        )
        return negation(result) if symbol == "!=" else result
    return MISSING


def _is_plain(x: Any) -> bool:
    """Whether it is unequal to anything of another type."""
    return (
        is_known(x)
        and not isinstance(x, frozenset)
        or is_number(x)
        or isinstance(x, tuple)
        or is_a(x, list)
    )


def _compared_options(compare: Any, a: Any, b: Any) -> Any:
    """Among strings, or other constants of one kind, a comparison needs no branch."""
    for place, x in enumerate((a, b)):
        if isinstance(x, Union):
            flags = [_compared_options(compare, *((own, b), (a, own))[place]) for own in x.options]
            return functools.reduce(
                operator.or_, (equal(x.tag, c) & flag for c, flag in zip(x.codes, flags))
            )
    return compare(a, b)


def _are_strings(*operands: Any) -> bool:
    return all(isinstance(own, str) for x in operands for own in getattr(x, "options", [x]))


def binary(symbol: str, a: Any, b: Any) -> Any:
    if isinstance(a, Union) or isinstance(b, Union):
        if BINARY[symbol][0] in COMPARISONS and _are_strings(a, b):
            return _compared_options(scalars.OPERATORS[BINARY[symbol][0]], a, b)
        return split(functools.partial(binary, symbol), a, b)
    ufunc, name = BINARY[symbol]
    is_numpys = any(
        is_array(x) or is_number(x) and scalars.type_of(x)[1] is not True for x in (a, b)
    )
    if is_number(a) and is_number(b) and symbol != "@":
        return complex_numbers.apply(ufunc, a, b, is_operator=True)
    if method := special(a, name):
        return _result_of(method, b)
    if method := special(b, f"r{name}"):
        return _result_of(method, a)
    if not any(map(is_array, (a, b))) and (result := _of_sequences(symbol, a, b)) is not MISSING:
        return result
    if is_numpys and all(
        is_number(x) or sequences.is_sequence(x) and not isinstance(x, str) for x in (a, b)
    ):
        if not any(map(is_array, (a, b))) and any(
            is_number(x) and scalars.type_of(x)[1] is None for x in (a, b)
        ):
            raise Untranslatable("a result depends on whether a number is Python's or NumPy's")
        if symbol == "@":
            return now().call(np.matmul, a, b)
        return ufunc_of(ufunc, as_operand(a), as_operand(b), is_operator=True)
    return _of_others(symbol, a, b)


def _result_of(method: Any, other: Any) -> Any:
    result = now().call(method, other)
    if any(x is NotImplemented for x in leaves_of(result)):
        raise Untranslatable("a special method returns NotImplemented")
    return result


def _of_others(symbol: str, a: Any, b: Any) -> Any:
    if is_known(a) and is_known(b):
        with contextlib.suppress(TypeError):
            return getattr(operator, f"__{BINARY[symbol][1]}__")(a, b)
    if symbol in ("==", "!=") and _is_plain(a) and _is_plain(b):
        return symbol == "!="
    if symbol in ("+", "%") and (isinstance(a, str) or a is TEXT):
        return TEXT
    return refuse(f"`{symbol}`", a, b)


def in_place(symbol: str, a: Any, b: Any) -> Any:
    if isinstance(a, Union) or isinstance(b, Union):
        return split(functools.partial(in_place, symbol), a, b)
    if is_number(a) or not isinstance(a, Array | Ref | Frozen | Outside):
        return binary(symbol, a, b)
    now().settle()
    if method := special(a, f"i{BINARY[symbol][1]}"):
        return now().call(method, b)
    if is_a(a, list) and symbol == "+" and not is_array(b):
        now().call(now().attribute(a, "extend"), b)
    elif is_a(a, list) and symbol == "*":
        set_contents(a, contents_of(binary(symbol, a, b)))
    elif isinstance(a, Array):
        if not np.can_cast(arrays.type_of(result := binary(symbol, a, b))[0], a.dtype, "same_kind"):
            raise Untranslatable(f"`{symbol}=` has a result that an array of {a.dtype} cannot hold")
        arrays.assign(a, result)
    else:
        return binary(symbol, a, b)
    return a


def unary(ufunc: np.ufunc, x: Any) -> Any:
    if isinstance(x, Union):
        return split(functools.partial(unary, ufunc), x)
    if method := special(x, UNARY[ufunc]):
        return now().call(method)
    return (
        ufunc_of(ufunc, x, is_operator=True)
        if is_number(x) or is_array(x)
        else refuse(f"`{UNARY[ufunc]}`", x)
    )


def _is_singleton(x: Any) -> bool:
    return (
        is_known(x)
        and not isinstance(x, tuple | str)
        and not is_number(x)
        or hasattr(type(x), "__members__")
    )


def is_(a: Any, b: Any) -> Any:
    if isinstance(a, Union) or isinstance(b, Union):
        return _compared_options(is_, a, b)
    if _is_singleton(a) or _is_singleton(b) or isinstance(a, Ref) or isinstance(b, Ref):
        return a is b
    if isinstance(b, bool) and not (isinstance(a, Num) and a.is_python is not False):
        return a is b
    if isinstance(b, bool) and scalars.type_of(a) == (scalars.BOOL, True):
        return a if b else negation(a)
    if isinstance(a, Outside) and isinstance(b, Outside) and isinstance(a.thing, type):
        return a.thing is b.thing
    raise Untranslatable("`is` compares objects that may or may not be the same")


def _matches(keys: tuple[Any, ...], x: Any) -> list[Any]:
    if is_array(x):
        raise Untranslatable("it looks for an array in a container")
    return [truth(binary("==", x, key)) for key in keys]


def contains(container: Any, x: Any) -> Any:
    if isinstance(container, Union):
        return split(lambda own: contains(own, x), container)
    if isinstance(container, str):
        return split(lambda own: constant(own, "a string") in container, x)
    if (items := items_of(container)) is not None:
        return functools.reduce(operator.or_, _matches(items, x), False)
    if method := special(container, "contains"):
        return truth(now().call(method, x))
    return now().call(now().library.contains, container, x)


def _index_parts(index: Any) -> list[Any]:
    parts = index if isinstance(index, tuple) else (index,)
    return [
        x if x is None or x is Ellipsis or isinstance(x, slice) else _index_array(x) for x in parts
    ]


def _index_array(x: Any) -> Any:
    return arrays.allocate(scalars.INT, (0,)) if items_of(x) == () else as_operand(x)


def value_in(entries: Entries, key: Any, default: Any = MISSING) -> Any:
    """Without a default, a key that is not there raises."""
    if is_known(key) and key in (found := entries.as_dict()):
        return found[key]
    flags = [] if is_known(key) else _matches(entries.keys, key)
    candidates = [
        (flag, x) for flag, x in zip(flags, entries.values) if isinstance(flag, Num) or flag
    ]
    if default is MISSING:
        if not candidates:
            fail(KeyError, *[key] * is_known(key))
        require(functools.reduce(operator.or_, flags), KeyError)
        default = candidates.pop()[1]
    for flag, x in candidates:
        default = chosen(flag, x, default)
    return default


def _set_entry(owner: Any, key: Any, x: Any) -> None:
    entries = contents_of(owner)
    if is_known(key):
        return set_contents(owner, Entries.of(entries.as_dict() | {key: x}))
    flags = _matches(entries.keys, key)
    if not any(isinstance(flag, Num) for flag in flags):
        raise KeysDiffer(owner)
    is_there = functools.reduce(operator.or_, flags)
    require(is_there, NeedsPython, "the keys of a dict differ between trials")
    set_contents(
        owner,
        Entries(entries.keys, tuple(chosen(f, x, old) for f, old in zip(flags, entries.values))),
    )


def get_item(owner: Any, index: Any) -> Any:
    if isinstance(owner, Union) or isinstance(index, Union):
        return split(get_item, owner, index)
    if is_array(owner):
        return indexing.get(arrays.forced(owner), _index_parts(index))
    if is_a(owner, dict):
        return value_in(contents_of(owner), index)
    if method := special(owner, "getitem"):
        return now().call(method, index)
    if sequences.is_sequence(owner):
        return sequences.get(owner, index)
    if owner is np.r_ or owner is np.c_:
        parts = index if isinstance(index, tuple) else (index,)
        return now().call(np.hstack if owner is np.r_ else np.column_stack, parts)
    return refuse("an index", owner)


def set_item(owner: Any, index: Any, x: Any) -> None:
    if (
        isinstance(owner, Union)
        or isinstance(index, Union)
        or is_array(owner)
        and isinstance(x, Union)
    ):
        return (
            split(set_item, owner, index, x)
            if is_array(owner)
            else split(lambda own, at: set_item(own, at, x), owner, index)
        )
    if is_array(owner):
        if x is None:
            refuse("an assignment", x)
        return indexing.put(arrays.forced(owner), _index_parts(index), as_operand(x))
    index, x = arrays.forced(index), arrays.forced(x)
    if is_a(owner, dict):
        return _set_entry(owner, index, x)
    if is_a(owner, list):
        set_contents(owner, contents_of(owner))  # which refuses a list from outside
        return sequences.put(owner, index, x)
    if method := special(owner, "setitem"):
        return now().call(method, index, x)
    refuse("an assignment to an item", owner)
