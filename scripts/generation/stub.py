"""The stub that gives type checkers each sampler's result. It is made from the methods themselves."""

import inspect
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from nrng_kernels.declared import Method


HEADER = """\
# scripts/generate.py writes this file from the signatures of the methods.
# mypy: disable-error-code="overload-overlap, overload-cannot-match"
# ruff: noqa
# fmt: off
from typing import Any, Literal, TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from .._arguments.conversion import Size, Sized
from .._distributions.base import Distribution
from .._typing import Design, Doubles

_T = TypeVar("_T", bound=np.generic)
_Array = TypeVar("_Array", bound=np.ndarray[Any, Any])
_Out = TypeVar("_Out")
_Value = TypeVar("_Value")
_Number: TypeAlias = float | np.floating[Any] | np.integer[Any] | np.bool
_Whole: TypeAlias = int | np.integer[Any]
_Host: TypeAlias = Literal["auto", "cpu"] | None
_Typed: TypeAlias = type[_T] | np.dtype[_T]

class Overloads:
"""
# Their results are items of the user's, graphs, complex, or a number or an array by the input's axes,
# so the methods' own annotations stand.
NOT_OVERLOADED = {"shuffle", "bytes", "unitary", "complex_normal", "categorical"}
NUMBERS = {"ArrayLike": "_Number", "ArrayLike | None": "_Number | None"}
WHOLE_NUMBERS = {"ArrayLike": "_Whole", "ArrayLike | None": "_Whole | None"}
CODES = {"float": "f", "int": "i", "uint": "u"}  # of a dtype's short name, such as "f4"
ALIASES = {"float64": ['"d"', '"double"', '"float"'], "float32": ['"f"', '"single"']}
PYTHON_TYPES = {"float64": "float", "int64": "int", "bool": "bool"}
SINGLE = {"size": "None"}  # a call that draws one sample
ON_HOST = {"out": "None", "device": "_Host"}


class Overload(NamedTuple):
    """Each maps the name of a parameter to its type in this overload."""

    result: str
    narrowed: dict[str, str]
    required: dict[str, str] = {}


def _annotation(parameter: inspect.Parameter) -> str:
    """As it is written in the source, whose modules leave annotations unevaluated."""
    return str(parameter.annotation)


def _spellings(dtype: str) -> str:
    """The type of the arguments that name this dtype."""
    kind = dtype.rstrip("0123456789")
    short = [f'"{CODES[kind]}{int(dtype.removeprefix(kind)) // 8}"'] if kind in CODES else []
    python = f" | type[{PYTHON_TYPES[dtype]}]" if dtype in PYTHON_TYPES else ""
    names = ", ".join([f'"{dtype}"', *short, *ALIASES.get(dtype, [])])
    return f"_Typed[np.{dtype}] | Literal[{names}]{python}"


def _arrays(results: tuple[str, ...]) -> Iterator[Overload]:
    usual, *others = (dtype for dtype in results if dtype != "bool")
    if "bool" in results:  # first, as a checker takes `bool` for an `int` too
        yield Overload("NDArray[np.bool]", ON_HOST, {"dtype": _spellings("bool")})
    yield Overload(f"NDArray[np.{usual}]", ON_HOST | {"dtype": f"{_spellings(usual)} | None"})
    for dtype in others:
        yield Overload(f"NDArray[np.{dtype}]", ON_HOST, {"dtype": _spellings(dtype)})
    yield Overload("NDArray[Any]", ON_HOST)  # a dtype that is known only when the program runs


def _scalars(parameters: list[inspect.Parameter], types: dict[str, str]) -> dict[str, str]:
    narrowed = {p.name: types[_annotation(p)] for p in parameters if _annotation(p) in types}
    return narrowed | SINGLE | ON_HOST


def _of_numbers(
    name: str, method: "Method", parameters: list[inspect.Parameter]
) -> Iterator[Overload]:
    results = method.specs[0].results
    if name == "integers":  # as in NumPy, one integer has the dtype's own type
        scalars = _scalars(parameters, WHOLE_NUMBERS)
        yield Overload("np.int64", scalars | {"dtype": "None"})
        for python in "bool", "int":
            yield Overload(python, scalars, {"dtype": f"type[{python}]"})
        for dtype in results:
            yield Overload(f"np.{dtype}", scalars, {"dtype": _spellings(dtype)})
    elif method.elementwise:
        scalars, usual = _scalars(parameters, NUMBERS), PYTHON_TYPES[results[0]]
        if "bool" in results:
            yield Overload("bool", scalars, {"dtype": _spellings("bool")})
        yield Overload(usual, scalars | {"dtype": f"{_spellings(results[0])} | None"})
        for dtype in (dtype for dtype in results[1:] if dtype != "bool"):
            python = dtype.removeprefix("u").rstrip("0123456789")
            yield Overload(python, scalars, {"dtype": _spellings(dtype)})
    if method.elementwise:
        yield Overload("Any", scalars)
    if "float32" in method.choices:
        yield Overload("NDArray[np.float32]", ON_HOST, {"method": 'Literal["float32"]'})
    yield from _arrays(results)


def _of_a_distribution() -> Iterator[Overload]:
    """`sample` gives the type of the distribution's values, where its constructor says which that is."""
    plain, sized = ON_HOST | {"dtype": "None", "method": 'Literal["float64"]'}, {"size": "Sized"}
    unbounded = {"low": "_Number | None", "high": "_Number | None"}
    yield Overload("_Value", plain | SINGLE | unbounded | {"d": "Distribution[_Value]"})
    yield Overload("NDArray[np.int64]", plain | {"d": "Distribution[int]"}, sized)
    yield Overload("Doubles", plain | {"d": "Distribution[float | Doubles]"}, sized)
    for dtype in "float64", "float32", "int64", "int32":
        yield Overload(f"NDArray[np.{dtype}]", ON_HOST, sized | {"dtype": _spellings(dtype)})
    yield Overload("NDArray[Any]", ON_HOST, sized)
    yield Overload("Any", ON_HOST)


def _overloads(
    name: str, method: "Method", parameters: list[inspect.Parameter]
) -> Iterator[Overload]:
    if name == "choice":
        plain = ON_HOST | {"dtype": "None"}
        yield Overload("int", plain | SINGLE | {"a": "_Whole"})
        yield Overload("NDArray[np.int64]", plain | {"a": "_Whole"})
        yield Overload("Any", plain | SINGLE | {"a": "object"})
        yield Overload("NDArray[_T]", plain | {"a": "NDArray[_T]"})
        yield Overload("NDArray[Any]", ON_HOST | {"a": "object"})
    elif name == "sample":
        yield from _of_a_distribution()
    elif name in ("permutation", "permuted"):
        if name == "permutation":
            yield Overload("NDArray[np.int64]", ON_HOST | {"x": "_Whole"})
        yield Overload("_Array", ON_HOST | {"x": "_Array"})
        yield Overload("NDArray[Any]", ON_HOST | {"x": "object"})
    else:
        yield from _of_numbers(name, method, parameters)
    if any(p.name == "out" for p in parameters):
        yield Overload("_Array", {}, {"out": "_Array"})
        yield Overload("_Out", {}, {"out": "_Out"})
    yield Overload("Any", {}, {"device": "str | None"})  # it may be a GPU's array


def _of_a_stream(
    name: str, method: "Method", parameters: list[inspect.Parameter]
) -> Iterator[Overload]:
    """A stream gives Python's numbers, or arrays of 64 bits, unless it is given a `dtype`."""
    usual = "int64" if name == "choice" else method.specs[0].results[0]
    plain = {"dtype": "None", "out": "None"}
    numbers = {p.name: "_Number" for p in parameters if _annotation(p) in ("ArrayLike", "Any")}
    numbers |= {p.name: "_Number | None" for p in parameters if p.default is None}
    if name == "choice":
        numbers["p"] = "ArrayLike | None"
    yield Overload(PYTHON_TYPES[usual], numbers | plain | SINGLE)
    yield Overload(f"NDArray[np.{usual}]", numbers | plain, {"size": "Sized"})
    yield Overload("Any", {})


def _lines(name: str, parameters: list[inspect.Parameter], overload: Overload) -> Iterator[str]:
    """A required parameter that follows optional ones needs two forms: by keyword, and in place."""
    needed = [i for i, p in enumerate(parameters) if p.name in overload.required]
    in_place = [i for i in needed if parameters[i].kind != inspect.Parameter.KEYWORD_ONLY]
    forms = (True, False) if in_place else (True,)
    if in_place and all(p.default is p.empty for p in parameters[: in_place[0]]):
        forms = (False,)
    for by_keyword in forms:
        parts = ["self"]
        for i, p in enumerate(parameters):
            if p.kind == p.VAR_POSITIONAL:
                parts.append(f"*{p.name}: Any" if overload.result == "Any" else "*")
                continue
            is_open = not any(part[0] == "*" for part in parts)
            if is_open and (p.kind == p.KEYWORD_ONLY or by_keyword and i in needed):
                parts.append("*")
            kind = (overload.narrowed | overload.required).get(p.name, _annotation(p))
            is_required = p.default is p.empty or i in needed or not by_keyword and i < in_place[0]
            parts.append(f"{p.name}: {kind}{'' if is_required else ' = ...'}")
        yield f"    @overload\n    def {name}({', '.join(parts)}) -> {overload.result}: ...\n"


def stub() -> str:
    import nrng  # only now, as its methods have just been written
    from nrng_kernels.declared import METHODS

    lines = [HEADER]
    for name, method in METHODS.items():
        if name not in NOT_OVERLOADED and method.specs and not name.endswith("_graph"):
            parameters = list(inspect.signature(getattr(nrng.Generator, name)).parameters.values())
            for overload in _overloads(name, method, parameters[1:]):
                lines += _lines(name, parameters[1:], overload)
    lines.append("\nclass StreamOverloads:\n")
    for name, method in METHODS.items():
        if hasattr(nrng.Stream, name) and (method.elementwise or name == "choice"):
            _, *own = inspect.signature(getattr(nrng.Stream, name)).parameters.values()
            for overload in _of_a_stream(name, method, own):
                lines += _lines(name, own, overload)
    return "".join(lines)
