"""Finds the arguments that a trial may write to, by following every view of them."""

import operator
from typing import Any

import numba
import numpy as np
from numba.core import ir

from ...numba_ext.types import StreamType
from . import calls, corrections
from .compiler import Compiler, unfolded
from .pipeline import Typed
from .tallies import TallyType

types = numba.types
# Functions and methods whose result may share memory with their first argument.
_VIEWS = {
    *"reshape ravel view transpose swapaxes squeeze get values items".split(),
    np.asarray, np.ascontiguousarray, np.asfortranarray, np.reshape, np.ravel, np.transpose,
    np.swapaxes, np.expand_dims, np.atleast_1d, np.atleast_2d, np.flip, np.nditer, np.ndenumerate,
    np.moveaxis, np.split, enumerate, zip, iter, next,
}  # fmt: skip
# Those that change their first argument.
_MUTATORS = {
    *"sort fill put itemset append extend insert pop popitem remove".split(),
    *"clear update add reverse setdefault".split(),
    np.put, np.putmask, np.place, np.copyto, np.fill_diagonal, np.put_along_axis, np.random.shuffle,
    operator.setitem,
}  # fmt: skip
Owners = frozenset[int]  # places among a function's arguments


def _is_mutable(kind: Any) -> bool:
    """Whether a value of this type can lead to memory that the caller sees."""
    if isinstance(kind, types.BaseTuple):
        return any(map(_is_mutable, kind))
    return not isinstance(kind, types.Number | types.Boolean | types.NoneType | types.UnicodeType)


class _Flow:
    """For one function: the arguments that it writes to, and those that its result may view."""

    def __init__(self, compiler: Compiler, typed: Typed) -> None:
        self._compiler, self._typed, self._helpers = compiler, typed, dict[int, _Flow]()
        self._owners: dict[str, Owners] = {}
        self._methods: dict[str, str] = {}
        self.written, self.returned = set[int](), set[int]()
        before = None
        while before != self._owners:
            before = dict(self._owners)
            for statements in typed.blocks.values():
                for statement in statements:
                    self._statement(statement)

    def _of(self, *variables: Any) -> Owners:
        return frozenset().union(*(self._owners.get(getattr(x, "name", ""), ()) for x in variables))

    def _statement(self, statement: Any) -> None:
        if isinstance(statement, ir.SetItem | ir.StaticSetItem | ir.SetAttr | ir.DelItem):
            self.written |= self._of(statement.target)
        elif isinstance(statement, ir.Return):
            self.returned |= self._of(statement.value)
        elif isinstance(statement, ir.Assign):
            name, owners = statement.target.name, self._viewed(statement.value)
            if getattr(statement.value, "op", None) == "getattr":
                self._methods[name] = statement.value.attr
            if _is_mutable(self._typed.types[name]):
                self._owners[name] = self._of(statement.target) | owners

    def _viewed(self, value: Any) -> Owners:
        if isinstance(value, ir.Arg):
            return frozenset({value.index})
        if not isinstance(value, ir.Expr):
            return self._of(value)
        if value.op == "call":
            return self._call(value)
        if value.op == "inplace_binop":
            self.written |= self._of(value.lhs)
            return self._of(value.lhs)
        if value.op in ("getitem", "static_getitem"):
            picks = value.op == "getitem" and isinstance(
                self._typed.types[value.index.name], types.Array
            )
            return frozenset() if picks else self._of(value.value)
        if value.op in ("binop", "unary") and isinstance(
            self._typed.signatures[value].return_type, types.Array
        ):
            return frozenset()
        return self._of(*(value.incoming_values if value.op == "phi" else value.list_vars()))

    def _call(self, call: Any) -> Owners:
        callee, given = (
            self._typed.types[call.func.name],
            [*call.args, *filter(None, [call.vararg])],
        )
        if calls.function_of(callee) is corrections.apart:
            return self._of(given[1])
        if (
            isinstance(callee, types.Dispatcher)
            and callee.dispatcher is not corrections.require_set
        ):
            return self._helper(call, callee.dispatcher)
        function = calls.function_of(callee)
        if isinstance(callee, types.BoundFunction):
            function, given = self._methods.get(call.func.name), [call.func, *given]
            if isinstance(callee.this, TallyType | StreamType):
                return self._of(*call.args)
        if function in _MUTATORS:
            self.written |= self._of(*given[:1])
        self.written |= self._of(
            *given[getattr(function, "nin", len(given)) :], dict(call.kws).get("out")
        )
        if function in (np.dot, np.round, np.around):  # whose third argument is `out`
            self.written |= self._of(*given[2:])
        views = function in _VIEWS or isinstance(callee, types.NamedTupleClass)
        return self._of(*given, *dict(call.kws).values()) if views else frozenset()

    def _helper(self, call: Any, dispatcher: Any) -> Owners:
        if id(call) not in self._helpers:
            typed = self._compiler.typed(dispatcher, unfolded(self._typed.signatures[call]))[0]
            self._helpers[id(call)] = _Flow(self._compiler, typed)
        flow = self._helpers[id(call)]
        code, keywords = flow._typed.function.__code__, dict(call.kws)

        def passed(places: set[int]) -> Owners:
            named = (keywords.get(code.co_varnames[place]) for place in places)
            positional = [
                x for place, x in enumerate(call.args) if min(place, code.co_argcount) in places
            ]
            return self._of(*named, *positional, call.vararg if places else None)

        self.written |= passed(flow.written)
        return passed(flow.returned)


def written_arguments(compiler: Compiler, typed: Typed) -> set[int]:
    """Their places among the trial's parameters, of which the stream is the first."""
    return _Flow(compiler, typed).written
