"""Turns a function's typed statements into blocks of a graph, and inlines what it calls."""

import builtins
import inspect
import operator
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.core import ir

from ...language import boolean, i64
from ...numba_ext.streams import compound_implementation
from ...streams import compound
from ..fingerprint import Fingerprint
from ..graph import Site, Untranslatable, Variable
from ..ordering import reverse_postorder
from . import arrays, calls, library, lists
from .builder import Builder, constant
from .builtins import NONE, Builtins, element_kind
from .compiler import Compiler, unfolded
from .lowering import callee_and_operands
from .objects import STREAM, Objects
from .pipeline import Typed
from .structures import Array, Growing, Method, MixedArrays, Next, Tally, paired, rebuilt

types = numba.types
RESULT = "<result>"
MOST_BLOCKS = 5000  # with every call inlined; a larger graph would take minutes to compile


class Retry(Exception):
    """The translation must start again, as it has learnt that a variable holds local arrays."""


class Translation:
    """What the functions of one trial share."""

    def __init__(
        self, compiler: Compiler, fingerprint: Fingerprint, design: str, made_local: set[Any]
    ) -> None:
        self.b, self.compiler, self.fingerprint = Builder(), compiler, fingerprint
        self.objects, self.builtins = Objects(self.b, fingerprint, design), Builtins(self.b)
        self.made_local = made_local  # variables whose arrays from outside are copied in

    def inline(self, typed: Typed, given: list[Any]) -> Any:
        site, result = self.b.site, _Function(self, typed, given).translate()
        self.b.site = site
        return result

    def call(self, function: Any, given: list[Any], keywords: dict[str, Any], kinds: Any) -> Any:
        """A helper. `kinds` has a Numba type for each of its parameters, or for the first few."""
        typed, signature = self.compiler.typed(function, tuple(kinds))
        bound = inspect.signature(typed.function).bind(*given, **keywords)
        defaults = {n: p.default for n, p in bound.signature.parameters.items()}
        folded = [
            bound.arguments[name]
            if name in bound.arguments
            else self.objects.outside(() if default is inspect.Parameter.empty else default)
            for name, default in defaults.items()
        ]
        return self.inline(typed, list(map(self.cast, folded, signature.args)))

    def cast(self, x: Any, numba_type: Any) -> Any:
        if isinstance(numba_type, types.Optional):
            raise Untranslatable("a value may or may not be None")
        if isinstance(x, tuple) and isinstance(numba_type, types.BaseTuple):
            return tuple(map(self.cast, x, numba_type))
        if isinstance(x, Variable) and not isinstance(numba_type, types.Omitted):
            if (kind := calls.kind_for(numba_type)) is None:
                raise Untranslatable(f"it computes with {numba_type}")
            return self.b.cast(kind, x)
        return x


class _Function:
    """One inlined call. Where paths join, each variable of Numba's `phi` gets variables of its own."""

    def __init__(self, shared: Translation, typed: Typed, given: list[Any]) -> None:
        self._shared, self._b, self._typed, self._given = shared, shared.b, typed, given
        self._values: dict[str, Any] = {}
        self._starts = {label: shared.b.new_block() for label in typed.blocks}
        self._end = shared.b.new_block()
        self._code = shared.compiler.originals.get(typed.function)

    def translate(self) -> Any:
        blocks = self._typed.blocks
        targets = {label: statements[-1].get_targets() for label, statements in blocks.items()}
        order = reverse_postorder(targets, min(blocks))
        self._returns = sum(isinstance(blocks[label][-1], ir.Return) for label in order)
        self._b.jump(self._starts[order[0]])
        for self._label in order:
            self._b.current = self._starts[self._label]
            for statement in blocks[self._label]:
                self._locate(statement.loc)
                self._statement(statement)
            if len(self._b.blocks) > MOST_BLOCKS:
                raise Untranslatable("it is too long, once its helpers are inlined")
        self._b.current = self._end
        return self._values.get(RESULT, NONE)

    def _locate(self, location: Any) -> None:
        """Our own helpers keep the line that called them."""
        place = self._shared.fingerprint.place_of(self._code)
        if place is not None and self._code and location.line > 0:
            self._b.site = Site(place, location.line - self._code.co_firstlineno)

    def _type(self, variable: Any) -> Any:
        return self._typed.types[variable.name]

    def _value(self, variable: Any) -> Any:
        found = self._alias(variable)
        return found.item if isinstance(found, Next) else found

    def _alias(self, variable: Any) -> Any:
        if variable.name not in self._values:
            raise Untranslatable(f"{variable.unversioned_name} may be used before it is assigned")
        return self._values[variable.name]

    def _statement(self, statement: Any) -> None:
        if isinstance(statement, ir.Assign):
            if getattr(statement.value, "op", None) != "phi":
                value = self._expression(statement.value, self._type(statement.target))
                self._values[statement.target.name] = self._shared.cast(
                    value, self._type(statement.target)
                )
        elif isinstance(statement, ir.SetItem | ir.StaticSetItem):
            index = self._index(statement)
            if isinstance(self._type(statement.target), types.List) and not isinstance(
                index, Variable
            ):
                raise Untranslatable("it assigns to a slice of a list")
            self._apply(
                operator.setitem,
                types.none,
                [self._value(statement.target), index, self._value(statement.value)],
            )
        elif isinstance(statement, ir.Jump):
            self._go_to(statement.target)
        elif isinstance(statement, ir.Branch):
            self._branch(statement)
        elif isinstance(statement, ir.Return):
            self._return(self._shared.cast(self._value(statement.value), self._typed.result))
        elif type(statement) is ir.StaticRaise:
            self._raise(statement.exc_class, statement.exc_args or ())
        elif not isinstance(statement, ir.Del):
            what = {"Print": "prints", "DynamicRaise": "raises an error with a computed message"}
            raise Untranslatable(
                f"it {what.get(type(statement).__name__, 'has a statement of another kind')}"
            )

    def _index(self, holder: Any) -> Any:
        if isinstance(holder.index, ir.Var):
            return self._value(holder.index)
        return self._shared.objects.outside(holder.index)

    def _raise(self, error: Any, arguments: tuple[Any, ...]) -> None:
        built_in = getattr(builtins, getattr(error, "__name__", ""), None) is error is not None
        known = error if built_in else self._shared.fingerprint.place_of(error)
        if known is None or not all(isinstance(x, str | int | float) for x in arguments):
            raise Untranslatable("it raises an error that is not a constant")
        self._b.require(constant(boolean, False), known, *arguments)

    def _branch(self, statement: Any) -> None:
        condition = self._alias(statement.cond)
        iterating = isinstance(condition, _Exists)
        yes, no = self._b.fork(condition.of.exists if iterating else self._value(statement.cond))
        self._b.current = no
        self._go_to(statement.falsebr)
        self._b.current = yes
        if iterating:
            walk = condition.of.walk
            condition.of.item = walk.item(self._b.compute("same", i64, walk.index))
            self._b.assign(walk.index, self._b.plus(walk.index, 1))
        self._go_to(statement.truebr)

    def _go_to(self, label: int) -> None:
        sources = {}
        for statement in self._typed.blocks[label]:
            phi: Any = getattr(statement, "value", None)
            if getattr(phi, "op", None) == "phi":
                source, kind = (
                    phi.incoming_values[phi.incoming_blocks.index(self._label)],
                    self._type(statement.target),
                )
                defined = (
                    isinstance(source, ir.Var)
                    and source.name in self._values
                    and self._value(source) is not None
                )
                sources[statement.target.name] = (
                    self._shared.cast(self._value(source), kind) if defined else self._blank(kind)
                )
        self._merge(sources)
        self._b.jump(self._starts[label])

    def _blank(self, kind: Any) -> Any:
        """What a variable holds on a path that does not assign it. As in Numba, that is zeros."""
        if isinstance(kind, types.BaseTuple):
            return tuple(map(self._blank, kind))
        if isinstance(kind, types.Array):
            return arrays.allocate(self._b, element_kind(kind), [0] * kind.ndim)
        if number := calls.kind_for(kind):
            return constant(number, 0)
        raise Untranslatable("a variable may be used before it is assigned")

    def _return(self, value: Any) -> None:
        if self._returns == 1:
            self._values[RESULT] = value
        else:
            self._merge({RESULT: value})
        self._b.jump(self._end)

    def _merge(self, sources: dict[str, Any]) -> None:
        pairs: list[tuple[Variable, Variable]] = []
        for name, source in sources.items():
            label = id(self._typed), name
            if label in self._shared.made_local:
                source = self._made_local(source)
            if name not in self._values:
                self._values[name] = rebuilt(source, lambda x: Variable(x.kind))
            try:
                pairs += paired(self._values[name], source)
            except MixedArrays:
                self._shared.made_local.add(label)
                raise Retry from None
        self._b.append("copy", [x for _, x in pairs], [target for target, _ in pairs])

    def _made_local(self, x: Any) -> Any:
        """A copy does as well, since a trial that has a graph writes to no array from outside."""
        if isinstance(x, tuple):
            return tuple(map(self._made_local, x))
        return arrays.copied(self._b, x) if isinstance(x, Array) and not x.local else x

    def _expression(self, expr: Any, result: Any) -> Any:
        if isinstance(expr, ir.Var):
            return self._alias(expr)
        if isinstance(expr, ir.Arg):
            return self._given[expr.index]
        if isinstance(expr, ir.Const | ir.Global | ir.FreeVar):
            return self._shared.objects.outside(expr.value)
        handler: Callable[..., Any] | None = getattr(self, f"_op_{getattr(expr, 'op', None)}", None)
        if handler is None:
            raise Untranslatable(f"it uses {result}")
        return handler(expr, result)

    def _apply(self, function: Any, result: Any, given: list[Any], keywords: Any = None) -> Any:
        strict = self._typed.raises_on_zero
        given = given if function in (enumerate, zip) else self._fixed(given)
        found = self._shared.builtins.apply(function, result, given, keywords or {}, strict)
        if found is None:
            raise Untranslatable(
                f"it uses `{getattr(function, '__name__', function)}` in a way that lanes lack"
            )
        return found

    def _fixed(self, given: Any) -> list[Any]:
        return [lists.as_it_is_now(self._b, x) for x in given]

    def _result(self, expr: Any) -> Any:
        return self._typed.signatures[expr].return_type

    def _op_binop(self, expr: Any, result: Any) -> Any:
        function, operands = callee_and_operands(expr, self._typed.types) or (None, [])
        given, kinds = list(map(self._value, operands)), list(map(self._type, operands))
        if function is operator.not_ and isinstance(kinds[0], types.List):
            return self._b.compare("eq", self._apply(len, types.int64, given), 0)
        if function is operator.matmul:
            return self._function(np.dot, self._result(expr), given, {}, kinds)
        if isinstance(kinds[0], types.List):
            return self._repeated(expr, *given)
        found = self._apply(function, self._result(expr), given)
        if expr.op == "inplace_binop" and isinstance(given[0], Array):
            return arrays.fill(self._b, given[0], lambda x: x, found)
        return found

    _op_inplace_binop = _op_unary = _op_binop

    def _repeated(self, expr: Any, *given: Any) -> Any:
        """`[x] * n`, or `x in items`, which has the list first."""
        if expr.fn is operator.contains:
            return self._apply(expr.fn, types.boolean, list(given))
        items = given[0]
        if (
            expr.fn is not operator.mul
            or not isinstance(items, Array)
            or items.shape[0].constant != 1
        ):
            raise Untranslatable("it changes the length of a list, or compares lists")
        length = self._b.compute("max", i64, self._b.cast(i64, given[1]), 0)
        return arrays.fill(
            self._b, arrays.allocate(self._b, items.kind, [length]), lambda x: x, items
        )

    def _op_cast(self, expr: Any, result: Any) -> Any:
        return self._value(expr.value)

    def _op_build_tuple(self, expr: Any, result: Any) -> Any:
        return tuple(map(self._value, expr.items))

    def _op_build_list(self, expr: Any, result: Any) -> Any:
        """A list of numbers is a local array. Any other is a tuple, and so cannot be changed."""
        items = tuple(map(self._value, expr.items))
        if not isinstance(result, types.List) or not (items or calls.kind_for(result.dtype)):
            raise Untranslatable(f"it uses {result}")
        if not calls.kind_for(result.dtype):
            return tuple(self._shared.cast(item, result.dtype) for item in items)
        if not items:
            return lists.growing(self._b, arrays.allocate(self._b, element_kind(result), [0]))
        array = arrays.from_items(self._b, element_kind(result), items)
        named = self._typed.function.__code__.co_names
        return lists.growing(self._b, array) if set(lists.METHODS).intersection(named) else array

    def _op_getitem(self, expr: Any, result: Any) -> Any:
        return self._apply(operator.getitem, result, [self._value(expr.value), self._index(expr)])

    _op_static_getitem = _op_getitem

    def _op_getattr(self, expr: Any, result: Any) -> Any:
        owner, kind = self._value(expr.value), self._type(expr.value)
        if isinstance(kind, types.Module):
            return self._shared.objects.outside(getattr(owner.value, expr.attr))
        if isinstance(result, types.BoundFunction):
            return Method(expr.attr, owner)
        if isinstance(kind, types.BaseNamedTuple):
            return owner[kind.fields.index(expr.attr)]
        if isinstance(owner, Tally):
            return owner.shape
        if (
            isinstance(owner, Array)
            and (found := self._shared.builtins.attribute(owner, expr.attr)) is not None
        ):
            return found
        raise Untranslatable(f"it uses `.{expr.attr}` of {kind}")

    def _op_getiter(self, expr: Any, result: Any) -> Any:
        return self._shared.builtins.walk(self._value(expr.value))

    def _op_iternext(self, expr: Any, result: Any) -> Any:
        walk = self._value(expr.value)
        return Next(walk, self._b.compare("lt", walk.index, walk.length))

    def _op_pair_first(self, expr: Any, result: Any) -> Any:
        return self._alias(expr.value)

    def _op_pair_second(self, expr: Any, result: Any) -> Any:
        return _Exists(self._alias(expr.value))

    def _op_exhaust_iter(self, expr: Any, result: Any) -> Any:
        if isinstance(items := self._value(expr.value), tuple):
            return items
        walk = self._shared.builtins.walk(items)
        message = f"expected {expr.count} values to unpack"
        self._b.require(self._b.compare("eq", walk.length, expr.count), ValueError, message)
        return tuple(walk.item(constant(i64, at)) for at in range(expr.count))

    def _op_call(self, expr: Any, result: Any) -> Any:
        callee, signature = self._type(expr.func), self._typed.signatures[expr]
        given, kinds = list(map(self._value, expr.args)), list(map(self._type, expr.args))
        if expr.vararg:
            given, kinds = [*given, *self._value(expr.vararg)], [*kinds, *self._type(expr.vararg)]
        keywords = {name: self._value(x) for name, x in dict(expr.kws).items()}
        kinds += [self._type(x) for x in dict(expr.kws).values()]
        if isinstance(callee, types.Dispatcher):
            return self._shared.call(callee.dispatcher, given, keywords, unfolded(signature))
        if isinstance(callee, types.NamedTupleClass):
            return (*given, *(keywords[n] for n in callee.instance_class._fields if n in keywords))
        if isinstance(callee, types.ExceptionClass):
            return NONE  # a constant `raise` has the class and the arguments itself
        if isinstance(callee, types.RecursiveCall):
            raise Untranslatable("a function calls itself")
        if not isinstance(callee, types.Function | types.BoundFunction | types.NumberClass):
            raise Untranslatable(f"it calls {callee}")
        if not isinstance(method := self._value(expr.func), Method):
            return self._function(
                calls.function_of(callee), signature.return_type, given, keywords, kinds
            )
        if isinstance(method.owner, Growing) and (method.name, len(given)) in (
            ("append", 1),
            ("pop", 0),
        ):
            return getattr(lists, method.name)(self._b, method.owner, *given) or NONE
        if isinstance(method.owner, Tally):
            return self._shared.objects.score(method.owner, *given, **keywords)
        if method.owner is not STREAM:
            return self._function(
                method.name,
                signature.return_type,
                [method.owner, *given],
                keywords,
                [callee.this, *kinds],
            )
        if method.name not in compound.METHODS:
            return self._shared.objects.draw(method.name, given, keywords)
        names = ("a", "p") if method.name == "choice" else ("mean", "cov")
        by_name = dict(zip([*names[: len(given)], *keywords], kinds))
        function = compound_implementation(method.name, *map(by_name.get, names))
        return self._shared.call(
            function,
            [STREAM, *given],
            keywords,
            [callee.this, *(by_name[n] for n in names if n in by_name)],
        )

    def _function(
        self,
        function: Any,
        result: Any,
        given: list[Any],
        keywords: dict[str, Any],
        kinds: list[Any],
    ) -> Any:
        if function is bool and isinstance(kinds[0], types.List):
            return self._b.compare("ne", self._apply(len, types.int64, given), 0)
        if function not in (enumerate, zip):
            given = self._fixed(given)
        axes = [
            len(x.shape) if isinstance(x, Array) else int(isinstance(x, tuple))
            for x in (*given, *keywords.values())
        ]
        if (equivalent := library.EQUIVALENT.get((function, *axes))) and keywords.keys() <= {
            "side"
        }:
            if not any(
                isinstance(x, Array) and x.kind.bits == 32 and x.kind.is_float for x in given
            ):
                return self._shared.cast(
                    self._shared.call(equivalent, given, keywords, kinds), result
                )
        return self._apply(function, result, given, keywords)


class _Exists:
    """The second half of what an iterator gives: whether there is an item."""

    def __init__(self, of: Next) -> None:
        self.of = of
