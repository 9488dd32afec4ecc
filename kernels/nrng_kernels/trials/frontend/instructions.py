"""The instructions of `bytecode` that do not jump. Each is the method of its name in lower case."""

import builtins
import dataclasses
import importlib
import types
from typing import Any

import numpy as np

from ..fingerprint import in_library
from ..graph import COMPUTED, Untranslatable
from . import arrays, attributes, calls, operators, sequences
from .builder import fail, negation, now, require
from .paths import split, without
from .values import (
    MISSING,
    NULL,
    TEXT,
    UNBOUND,
    Entries,
    FixedCell,
    Function,
    Lazy,
    Masked,
    Outside,
    Partial,
    Raised,
    Ref,
    contents_of,
    is_a,
    is_known,
    new_list,
    new_ref,
    set_contents,
)

# The flags by which a new function gets its parts, in the order in which those are taken from the stack.
_FUNCTION_PARTS = {8: "cells", 16: None, 4: None, 2: "named_defaults", 1: "defaults"}


def _is_set(x: Any, name: str) -> Any:
    """The value of a variable, which raises if it has none."""
    message = f"cannot access local variable '{name}' where it is not associated with a value"
    return without(UNBOUND, x, UnboundLocalError, message)


class Instructions:
    function: Function
    stack: list[Any]
    offset: int  # of the running instruction
    _names: tuple[str, ...] = ()  # of the next call's keywords

    def settle(self) -> None:
        """Compute the arrays on the stack, as something is about to draw, to write or to branch."""
        for place, x in enumerate(self.stack):
            if isinstance(x, Lazy | Masked | Partial):
                self.stack[place] = (
                    None  # it may call a function, which would settle the stack again
                )
                self.stack[place] = arrays.forced(x)

    def _taken(self, count: int) -> list[Any]:
        taken = self.stack[len(self.stack) - count :]
        del self.stack[len(self.stack) - count :]
        return taken

    def _lasting(self, count: int) -> list[Any]:
        """Values that outlast their expression."""
        if any(
            isinstance(x, Lazy | Masked | Partial) for x in self.stack[len(self.stack) - count :]
        ):
            self.settle()
        return self._taken(count)

    def _push(self, x: Any) -> None:
        self.stack.append(x)

    load_const = _push

    def push_null(self, _: Any) -> None:
        self._push(NULL)

    return_generator = push_null  # the value that starts a generator, which it drops

    def pop(self, count: int) -> None:
        self._lasting(count)

    def copy(self, depth: int) -> None:
        self.settle()
        self._push(self.stack[-depth])

    def swap(self, depth: int) -> None:
        self.stack[-1], self.stack[-depth] = self.stack[-depth], self.stack[-1]

    def load_fast(self, name: str) -> None:
        store = now().store
        store[self, name] = found = _is_set(store.get((self, name), UNBOUND), name)
        self._push(found)

    def load_fast_and_clear(self, name: str) -> None:
        self._push(now().store.pop((self, name), UNBOUND))

    def store_fast(self, name: str) -> None:
        (x,) = self._lasting(1)
        now().store[self, name] = (
            now().library.as_declared(self.function, name, x) if self.function.jitted else x
        )

    def delete_fast(self, name: str) -> None:
        now().store[self, name] = UNBOUND

    def make_cell(self, name: str) -> None:
        now().store[self, name] = new_ref(types.CellType, now().store.get((self, name), UNBOUND))

    def load_deref(self, name: str) -> None:
        cell = now().store[self, name]
        found = cell.read() if isinstance(cell, FixedCell) else _is_set(contents_of(cell), name)
        if found is MISSING:
            raise Untranslatable(f"`{name}` is not defined")
        self._push(found)

    def store_deref(self, name: str) -> None:
        (x,) = self._lasting(1)
        if not isinstance(cell := now().store[self, name], Ref):
            raise Untranslatable(f"it changes `{name}`, which is from outside the trial")
        set_contents(cell, x)

    def load_global(self, name: str) -> None:
        if isinstance(home := self.function.home, Outside):
            found = now().record.read(home.read, "global", name)
        else:
            found = attributes.adopted(home.get(name, getattr(builtins, name, MISSING)))
        if found is MISSING:
            raise Untranslatable(f"`{name}` is not defined")
        self._push(found)

    def store_global(self, name: str) -> None:
        raise Untranslatable(f"it changes the global `{name}`")

    def import_name(self, name: str) -> None:
        level, members = self._taken(2)
        if level or not in_library(name):
            raise Untranslatable(f"it imports `{name}`")
        self._push(importlib.__import__(name, fromlist=members or ()))

    def import_from(self, name: str) -> None:
        self._push(attributes.attribute(self.stack[-1], name))

    def load_attr(self, name: str) -> None:
        self._push(attributes.attribute(self.stack.pop(), name))

    def load_super_attr(self, name: str) -> None:
        self._push(attributes.attribute(now().call(*self._taken(3)), name))

    def class_and_instance(self) -> tuple[Any, Any]:
        """The arguments that `super()` stands for."""
        code = self.function.code
        if "__class__" not in code.co_freevars or not code.co_argcount:
            return None, None
        self.load_deref("__class__")
        first = code.co_varnames[0]
        (self.load_deref if first in code.co_cellvars else self.load_fast)(first)
        instance, cls = self.stack.pop(), self.stack.pop()
        return cls, instance

    def store_attr(self, name: str) -> None:
        x, owner = self._lasting(2)
        attributes.set_attribute(owner, name, x)

    def binary_op(self, symbol: str) -> None:
        a, b = self._taken(2)
        if symbol in operators.BINARY:
            self._push(operators.binary(symbol, a, b))
        else:
            self._push(operators.in_place(symbol[:-1], arrays.forced(a), b))

    def unary_negative(self, _: Any) -> None:
        self._push(operators.unary(np.negative, self.stack.pop()))

    def unary_positive(self, _: Any) -> None:
        self._push(operators.unary(np.positive, self.stack.pop()))

    def unary_invert(self, _: Any) -> None:
        self._push(operators.unary(np.invert, self.stack.pop()))

    def unary_not(self, _: Any) -> None:
        self._push(negation(operators.truth(self.stack.pop())))

    def to_bool(self, _: Any) -> None:
        self._push(operators.truth(self.stack.pop()))

    def is_op(self, is_inverted: int) -> None:
        result = operators.is_(*self._lasting(2))
        self._push(negation(result) if is_inverted else result)

    def contains_op(self, is_inverted: int) -> None:
        x, container = self._lasting(2)
        result = operators.contains(container, x)
        self._push(negation(result) if is_inverted else result)

    def binary_subscr(self, _: Any) -> None:
        self._push(operators.get_item(*self._taken(2)))

    def store_subscr(self, _: Any) -> None:
        x, owner, index = self._taken(3)
        self.settle()
        operators.set_item(owner, index, x)

    def delete_subscr(self, _: Any) -> None:
        owner, index = self._lasting(2)
        now().call(attributes.attribute(owner, "__delitem__"), index)

    def build_slice(self, count: int) -> None:
        self._push(slice(*self._lasting(count)))

    def binary_slice(self, _: Any) -> None:
        self.build_slice(2)
        self.binary_subscr(None)

    def store_slice(self, _: Any) -> None:
        self.build_slice(2)
        self.store_subscr(None)

    def build_tuple(self, count: int) -> None:
        self._push(tuple(self._lasting(count)))

    def build_list(self, count: int) -> None:
        self._push(new_list(self._lasting(count)))

    def build_set(self, count: int) -> None:
        self._push(now().call(set, tuple(self._lasting(count))))

    def _dict_of(self, keys: Any, values: Any) -> None:
        """It is made as a table, if an earlier translation has found that its keys differ between trials."""
        place = self.function.code, self.offset
        if place in now().lessons or not is_known(tuple(keys)):
            return self._push(now().call(now().library.Table, tuple(zip(keys, values))))
        self._push(made := new_ref(dict, Entries.of(dict(zip(keys, values)))))
        now().birthplaces[made] = place

    def build_map(self, count: int) -> None:
        taken = self._lasting(2 * count)
        self._dict_of(taken[::2], taken[1::2])

    def build_const_key_map(self, count: int) -> None:
        *values, keys = self._lasting(count + 1)
        self._dict_of(keys, values)

    def _add_to(self, depth: int, method: str, count: int = 1) -> None:
        given = self._lasting(count)
        now().call(attributes.attribute(self.stack[-depth], method), *given)

    def list_append(self, depth: int) -> None:
        self._add_to(depth, "append")

    def list_extend(self, depth: int) -> None:
        self._add_to(depth, "extend")

    def set_add(self, depth: int) -> None:
        self._add_to(depth, "add")

    def dict_update(self, depth: int) -> None:
        self._add_to(depth, "update")

    set_update = dict_update

    def map_add(self, depth: int) -> None:
        key, x = self._lasting(2)
        operators.set_item(self.stack[-depth], key, x)

    def list_to_tuple(self, _: Any) -> None:
        self._push(sequences.unpacked(self.stack.pop()))

    def unpack_sequence(self, count: int) -> None:
        (x,) = self._lasting(1)
        self.stack += split(
            lambda own: (
                operators.refuse("unpacking", own)
                if own is None
                else sequences.unpacked(own, count)
            ),
            x,
        )[::-1]

    def unpack_ex(self, counts: int) -> None:
        items, (after, before) = sequences.unpacked(*self._lasting(1)), divmod(counts, 256)
        require(len(items) >= before + after, ValueError, "not enough values to unpack")
        end = len(items) - after
        self.stack += [*items[:before], new_list(items[before:end]), *items[end:]][::-1]

    def format(self, count: int) -> None:
        x, *spec = self._lasting(count)
        self._push(x if isinstance(x, str) and not spec else TEXT)

    def build_string(self, count: int) -> None:
        parts = self._taken(count)
        self._push("".join(parts) if is_known(tuple(parts)) else TEXT)

    def get_iter(self, _: Any) -> None:
        self._push(now().call(iter, *self._lasting(1)))

    def make_function(self, flags: int) -> None:
        self._push(Function(self.stack.pop(), self.function.home))
        for flag in _FUNCTION_PARTS:
            if flags & flag:
                self.set_function_attribute(flag)

    def set_function_attribute(self, flag: int) -> None:
        part, function = self._lasting(2)
        if name := _FUNCTION_PARTS[flag]:
            function = dataclasses.replace(
                function, **{name: contents_of(part) if is_a(part, dict) else part}
            )
        self._push(function)

    def kw_names(self, names: tuple[str, ...]) -> None:
        self._names = names

    def call(self, count: int) -> None:
        names, self._names = self._names, ()
        callee, *given = (x for x in self._taken(count + 2) if x is not NULL)
        first = len(given) - len(names)
        self._push(calls.call(callee, tuple(given[:first]), dict(zip(names, given[first:]))))

    def call_kw(self, count: int) -> None:
        self._names = self.stack.pop()
        self.call(count)

    def call_function_ex(self, has_keywords: int) -> None:
        callee, given, *named = (x for x in self._lasting(3 + has_keywords) if x is not NULL)
        keywords = contents_of(named[0]).as_dict() if named else {}
        self._push(split(lambda own: calls.call(callee, sequences.unpacked(own), keywords), given))

    def before_with(self, _: Any) -> None:
        manager = self.stack.pop()
        self._push(attributes.attribute(manager, "__exit__"))
        self._push(now().call(self._entrance(manager)))

    def load_special(self, name: str) -> None:
        manager = self.stack.pop()
        self.stack += (
            self._entrance(manager) if name == "__enter__" else attributes.attribute(manager, name),
            NULL,
        )

    @staticmethod
    def _entrance(manager: Any) -> Any:
        """Only a manager of ours is known not to handle errors."""
        if not isinstance(manager, Ref) or isinstance(manager.kind, Outside):
            raise Untranslatable("it has a `with` statement")
        return attributes.attribute(manager, "__enter__")

    def raise_varargs(self, count: int) -> None:
        error = self._lasting(count)[0] if count else None
        error = error if isinstance(error, Raised) or error is None else now().call(error)
        if not isinstance(error, Raised):
            raise Untranslatable("it raises an error that it has not made")
        fail(error.error, *((COMPUTED,) if error.arguments is None else error.arguments))
