"""Calls: Python binds the arguments, and the function's body is written into the graph."""

import enum
import functools
import inspect
import types
from typing import Any

import numpy as np

from ..fingerprint import is_ours
from ..graph import Untranslatable
from . import arrays
from .attributes import adopted, part_of, special_method, thing_of
from .builder import now
from .bytecode import signature_of
from .operators import is_instance, refuse
from .paths import split
from .values import (
    MISSING,
    UNBOUND,
    DistributionValue,
    Entries,
    FixedCell,
    Function,
    Generator,
    Intrinsic,
    Outside,
    Partial,
    Raised,
    Union,
    constant,
    contents_of,
    described,
    is_known,
    new_ref,
)

Args = tuple[Any, ...]
Keywords = dict[str, Any]
MOST_NESTED = 2  # calls of one of the user's functions within each other; more is recursion
DEEPEST = 80  # calls of any functions
_ASYNCHRONOUS = inspect.CO_COROUTINE | inspect.CO_ASYNC_GENERATOR


class _Misfit(Untranslatable):
    """The arguments of a call do not fit the function."""

    def __init__(self, name: str, error: TypeError) -> None:
        what = f"`{name.strip('_')}`" if name.isidentifier() else "a function"
        super().__init__(f"it calls {what} with arguments that lanes do not take: {error}")
        self.error = error


def function_of(given: Any, jitted: Any = None) -> Function:
    """For a function of the user's or of a library's."""
    thing = thing_of(given)
    defaults, named = (
        part_of(given, "attribute", name) for name in ("__defaults__", "__kwdefaults__")
    )

    def read(place: int) -> Any:
        if isinstance(given, Outside):
            return now().record.read(given.read, "cell", place)
        return adopted(thing.__closure__[place].cell_contents)

    cells = tuple(
        FixedCell(functools.partial(read, place)) for place in range(len(thing.__closure__ or ()))
    )
    home = given if isinstance(given, Outside) else thing.__globals__
    return Function(
        thing.__code__,
        home,
        defaults or (),
        contents_of(named) if named else Entries(),
        cells,
        jitted,
    )


def _variables(function: Function, args: Args, keywords: Keywords) -> dict[str, Any]:
    code = function.code
    signature = signature_of(code, len(function.defaults), function.named_defaults.keys)
    try:
        given = signature.bind(*args, **keywords).arguments
    except TypeError as error:
        raise _Misfit(code.co_name, error) from None
    optional = code.co_varnames[code.co_argcount - len(function.defaults) : code.co_argcount]
    found = dict(zip(optional, function.defaults)) | function.named_defaults.as_dict()
    for name, parameter in signature.parameters.items():
        if parameter.kind == parameter.VAR_POSITIONAL:
            found[name] = given.get(name, ())
        elif parameter.kind == parameter.VAR_KEYWORD:
            found[name] = new_ref(dict, Entries.of(given.get(name, {})))
        elif name in given:
            found[name.replace("implicit", ".") if name not in code.co_varnames else name] = given[
                name
            ]
    return found


_FROM_OUTSIDE = DistributionValue, Outside


def _inlined(function: Function, args: Args, keywords: Keywords) -> Any:
    t, code = now(), function.code
    nested = sum(frame.function.code is code for frame in set(t.frames))
    if isinstance(function.home, Outside) and nested >= MOST_NESTED or len(t.frames) > DEEPEST:
        raise Untranslatable("a function calls itself")
    if code.co_flags & _ASYNCHRONOUS:
        raise Untranslatable("it calls an `async` function")
    variables = _variables(function, args, keywords)
    if code.co_flags & inspect.CO_GENERATOR:
        return Generator(function, Entries.of(variables), new_ref(types.CellType, False))
    if not isinstance(function.home, Outside):
        # The library asks what kind of object it has got, so each kind gets a call of its own.
        for name, x in variables.items():
            if isinstance(x, Union) and all(isinstance(y, _FROM_OUTSIDE) for y in x.options):
                return split(lambda own, name=name: t.run(function, variables | {name: own}), x)
    return t.run(function, variables)


def _intrinsic(function: Intrinsic, args: Args, keywords: Keywords) -> Any:
    def run(*values: Any) -> Any:
        own, named = values[: len(args)], dict(zip(keywords, values[len(args) :]))
        try:
            function.signature.bind(*own, **named)
        except TypeError as error:
            raise _Misfit(getattr(function.function, "__name__", ""), error) from None
        return function(*own, **named)

    return (
        run(*args, *keywords.values())
        if function.takes_unions
        else split(run, *args, *keywords.values())
    )


def _named_tuple(cls: Any, args: Args, keywords: Keywords) -> Any:
    new = function_of(part_of(cls, "attribute", "__new__"))
    if new.code.co_varnames[1:] != thing_of(cls)._fields:
        raise Untranslatable(f"{described(cls)} makes its tuples itself")
    variables = _variables(new, (cls, *args), keywords)
    return tuple.__new__(thing_of(cls), [variables[name] for name in thing_of(cls)._fields])


def _usual(cls: Any, name: str) -> Any:
    """An attribute of an instance that has not set it."""
    found = part_of(cls, "inherited", name)
    if hasattr(type(thing_of(found)), "__get__") and not inspect.ismemberdescriptor(
        thing_of(found)
    ):
        raise Untranslatable(f"only some objects replace their method `{name}`")
    return UNBOUND if found is MISSING or inspect.ismemberdescriptor(thing_of(found)) else found


def _instance(cls: Any, args: Args, keywords: Keywords) -> Any:
    thing = thing_of(cls)
    if issubclass(thing, BaseException):
        return Raised(thing, args if is_known(args) and not keywords else None)
    if issubclass(thing, enum.Enum):
        return thing(*constant(args, "the value of an enum's member"))
    if issubclass(thing, tuple) and hasattr(thing, "_fields"):
        return _named_tuple(cls, args, keywords)
    if (
        thing.__new__ is not object.__new__
        or type(thing).__call__ is not type.__call__
        and "__call__" in vars(type(thing))
    ):
        raise Untranslatable(f"it makes a {described(cls)}")
    late = {name: _usual(cls, name) for name in now().lessons.get(thing, ())}
    now().birthplaces[made := new_ref(cls, Entries.of(late))] = thing
    if (start := special_method(made, "__init__")) is not MISSING:
        call(start, args, keywords)
    return made


def _from_outside(given: Outside, args: Args, keywords: Keywords) -> Any:
    thing = given.thing
    if inspect.isfunction(thing) or hasattr(thing, "py_func"):
        return now().library.call_with_numbas_options(given, args, keywords)
    if isinstance(thing, types.MethodType):
        function, owner = (part_of(given, "attribute", name) for name in ("__func__", "__self__"))
        return call(function, (owner, *args), keywords)
    if isinstance(thing, functools.partial):
        function, own, named = (
            part_of(given, "attribute", name) for name in ("func", "args", "keywords")
        )
        return call(function, own + args, contents_of(named).as_dict() | keywords)
    return _of_an_object(given, args, keywords)


def _of_an_object(callee: Any, args: Args, keywords: Keywords) -> Any:
    thing = thing_of(callee)
    is_ours_or_an_error = isinstance(thing, type) and (
        is_ours(thing) or issubclass(thing, BaseException)
    )
    if isinstance(thing, type) and isinstance(callee, Outside) or is_ours_or_an_error:
        return _instance(callee, args, keywords)
    if is_instance(callee) and (method := special_method(callee, "__call__")) is not MISSING:
        return call(method, args, keywords)
    if callee is None:
        refuse("a call", callee)
    raise Untranslatable(f"it calls {described(callee)}")


def _in_the_place_of(original: Any, implementation: Any, args: Args, keywords: Keywords) -> Any:
    """Any of NumPy's functions may have an `out`, which gets the result."""
    name = getattr(original, "__name__", "")
    try:
        if (
            "out" in keywords
            and getattr(np, name, None) is original
            and type(original) is not np.ufunc
        ):
            others = {key: x for key, x in keywords.items() if key != "out"}
            result = call(implementation, args, others)
            return call(now().library.stored_in, (keywords["out"], result), {})
        return call(implementation, args, keywords)
    except _Misfit as misfit:
        raise _Misfit(name, misfit.error) from None


def call(callee: Any, args: Args, keywords: Keywords) -> Any:
    if isinstance(callee, Partial):
        return call(callee.function, callee.args + args, callee.keywords.as_dict() | keywords)
    if is_known(callee) and not isinstance(callee, Intrinsic):
        if (found := now().library.implementation_of(callee)) is not None:
            return _in_the_place_of(callee, found, args, keywords)
    if not (isinstance(callee, Intrinsic) and callee.fuses):
        now().settle()
        args, keywords = (
            tuple(map(arrays.forced, args)),
            {n: arrays.forced(x) for n, x in keywords.items()},
        )
    if isinstance(callee, Union):
        return split(lambda own: call(own, args, keywords), callee)
    if isinstance(callee, Intrinsic):
        return _intrinsic(callee, args, keywords)
    if isinstance(callee, Function):
        return _inlined(callee, args, keywords)
    if inspect.isfunction(callee) and now().library.may_inline(callee):
        return _inlined(function_of(callee), args, keywords)
    return (_from_outside if isinstance(callee, Outside) else _of_an_object)(callee, args, keywords)
