"""The source of the methods of `Generator`, `RandomState` and `Stream`, and of their table of specs."""

import importlib
import inspect
import textwrap
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from nrng_kernels.spec import Spec
from nrng_kernels.specs.alias import Tabulated

if TYPE_CHECKING:
    from nrng._samplers.declaration import Sampler

HEADER = """\
# scripts/generate.py writes this file from nrng/_samplers. Change those, and run it.
# ruff: noqa
# fmt: off
"""
WIDTH = 92  # of a docstring's text
COMMON_TYPES = {"size": "Size", "dtype": "DTypeLike | None", "out": "Any", "device": "str | None"}
SIZE = "int or tuple of ints, optional"
ONE_OR_MANY = (
    "A Python number if `size` is None and all parameters are scalars, and otherwise an array."
)
TABLES = """In edition 1, scalar parameters get a table that is built once. If they change with every
call, make the generator with `edition=2` or `tables=False`."""
Entry = tuple[str, str]  # of a docstring's list: its head and its description


def _filled(text: str, indent: str = "") -> str:
    return textwrap.fill(
        " ".join(text.split()), WIDTH, initial_indent=indent, subsequent_indent=indent,
        break_on_hyphens=False,
    )  # fmt: skip


def _section(title: str, text: str) -> str:
    return text and f"{title}\n{'-' * len(title)}\n{text}"


def _listed(entries: list[Entry]) -> str:
    return "\n".join(f"{head}\n{_filled(text, '    ')}" for head, text in entries)


def _quoted(x: Any) -> str:
    return f'"{x}"' if isinstance(x, str) else repr(x)


def _result(sampler: "Sampler") -> str:
    return "float" if sampler.spec.results[0] == "float64" else "int"


def _number_type(sampler: "Sampler", name: str) -> str:
    specs = (spec for spec in sampler.choices.values() if name in spec.parameters)
    return "int" if next(specs).parameters[name].dtype == "int64" else "float"


class Owner:
    """Writes the methods of one class. `run` gives what an example prints."""

    preamble: str

    def __init__(self, run: Callable[[str], str]) -> None:
        self._run = run

    def offers(self, sampler: "Sampler") -> bool:
        return True

    def parameters(self, sampler: "Sampler") -> list[inspect.Parameter]:
        raise NotImplementedError

    def number_annotation(self, kind: str) -> str:
        raise NotImplementedError

    def common(self, sampler: "Sampler") -> dict[str, Entry]:
        """The type and the description of each argument that all samplers have."""
        return {}

    def body(self, sampler: "Sampler") -> Iterator[str]:
        raise NotImplementedError

    def example(self, sampler: "Sampler") -> str:
        raise NotImplementedError

    def constants(self, sampler: "Sampler") -> Iterator[str]:
        """Lines before the class. A global is quicker to read than an attribute."""
        return iter(())

    def notes(self, sampler: "Sampler") -> str:
        return ""

    def returns(self, sampler: "Sampler") -> Entry:
        return f"{_result(sampler)} or ndarray", ONE_OR_MANY

    def annotation(self, sampler: "Sampler") -> str:
        """Of the result."""
        return "Any"

    def _declared(self, sampler: "Sampler", parameter: inspect.Parameter) -> str:
        name, default = parameter.name, parameter.default
        if name in COMMON_TYPES or name == sampler.selector:
            kind = COMMON_TYPES.get(name, "str")
        else:
            kind = self.number_annotation(_number_type(sampler, name))
            kind += " | None" if default is None else ""
        return f"{name}: {kind}" + ("" if default is parameter.empty else f" = {_quoted(default)}")

    def _signature(self, sampler: "Sampler") -> str:
        parts = ["self"]
        for parameter in self.parameters(sampler):
            if parameter.kind == parameter.KEYWORD_ONLY and "*" not in parts:
                parts.append("*")
            parts.append(self._declared(sampler, parameter))
        return f"def {sampler.name}({', '.join(parts)}) -> {self.annotation(sampler)}:"

    def _arguments(self, sampler: "Sampler") -> Iterator[Entry]:
        common = self.common(sampler)
        own = {names.split(", ")[0]: (names, text) for names, text in sampler.arguments.items()}
        for parameter in self.parameters(sampler):
            if (name := parameter.name) in common:
                yield f"{name} : {common[name][0]}", common[name][1]
            elif name == sampler.selector:
                yield (
                    f"{name} : {{{', '.join(map(_quoted, sampler.choices))}}}",
                    own[name][1],
                )
            elif name in own:
                optional = ", optional" if parameter.default is None else ""
                kind = _number_type(sampler, name) + " or array_like" + optional
                yield f"{own[name][0]} : {kind}", own[name][1]

    def _method(self, sampler: "Sampler") -> str:
        example = self.example(sampler)
        parts = [
            _filled(sampler.summary),
            _filled(sampler.law),
            _section("Parameters", _listed(list(self._arguments(sampler)))),
            _section("Returns", _listed([self.returns(sampler)])),
            _section("Notes", _filled(self.notes(sampler))),
            _section("Examples", f">>> {example}\n{self._run(example)}"),
        ]
        inside = (
            '"""' + "\n\n".join(filter(None, parts)) + '\n"""\n' + "\n".join(self.body(sampler))
        )
        return textwrap.indent(
            f"{self._signature(sampler)}\n{textwrap.indent(inside, '    ')}\n", "    "
        )

    def module(self, samplers: list["Sampler"]) -> str:
        own = list(filter(self.offers, samplers))
        constants = "".join(f"{line}\n" for sampler in own for line in self.constants(sampler))
        head = HEADER + inspect.cleandoc(self.preamble).replace("{constants}\n", constants)
        return "\n".join([head + "\n", *map(self._method, own)])

    def values(self, sampler: "Sampler", spec: Spec) -> list[str]:
        """The source of each of the spec's parameters."""
        own = {parameter.name for parameter in self.parameters(sampler)}
        others = {name: x.default for name, x in sampler.parameters.items()} | dict(sampler.fixed)
        return [name if name in own else repr(others[name]) for name in spec.parameters]


def _array_example(maker: str, sampler: "Sampler") -> str:
    is_float = _result(sampler) == "float"
    arguments = ", ".join(filter(None, [sampler.example, f"size={3 if is_float else 5}"]))
    return f"{maker}.{sampler.name}({arguments}){'.round(3)' if is_float else ''}"


class OfGenerator(Owner):
    preamble = """
        from __future__ import annotations

        from typing import Any

        from numpy.typing import ArrayLike, DTypeLike

        from nrng_kernels import declared

        from .._arguments.conversion import Size
        from .._runtime.call import chosen_spec

        {constants}


        class NumberMethods:
            _draw: Any
    """

    def parameters(self, sampler: "Sampler") -> list[inspect.Parameter]:
        return list(sampler.parameters.values())

    def number_annotation(self, kind: str) -> str:
        return "ArrayLike"

    def common(self, sampler: "Sampler") -> dict[str, Entry]:
        dtypes = sampler.spec.results
        return {
            "size": (
                SIZE,
                "The shape of the batch of samples. By default that of `out`, or of the broadcast "
                "parameters.",
            ),
            "dtype": (
                f"{{{', '.join(dtypes)}}}, optional",
                f"By default that of `out`, or else {dtypes[0]}.",
            ),
            "out": ("array, optional", "An array on the host or a GPU to fill and return."),
            "device": (
                '{"auto", "cpu", "cuda", "cuda:N"}, optional',
                "Where the result lives. By default with the array arguments, or on the generator's device.",
            ),
        }

    def notes(self, sampler: "Sampler") -> str:
        return f"{TABLES if isinstance(sampler.spec.specialise, Tabulated) else ''} {sampler.notes}"

    def example(self, sampler: "Sampler") -> str:
        return _array_example("nrng.default_rng(1)", sampler)

    def constants(self, sampler: "Sampler") -> Iterator[str]:
        part = "spec" if isinstance(sampler.specs, Spec) else "choices"
        yield f"_{sampler.name} = declared.{sampler.name}.{part}"

    def _call(self, sampler: "Sampler", source: str, spec: Spec) -> str:
        arguments = [_quoted(sampler.name), source, *COMMON_TYPES, *self.values(sampler, spec)]
        return f"return self._draw({', '.join(arguments)})"

    def body(self, sampler: "Sampler") -> Iterator[str]:
        name, selector = sampler.name, sampler.selector
        if selector:
            yield from ("try:", f"    spec = _{name}[{selector}]", "except (KeyError, TypeError):")
            yield f'    spec = chosen_spec("{name}", {selector}, "{selector}")'
            yield self._call(sampler, "spec", sampler.spec)
            return
        *shorter, (last, longest) = sampler.choices.items()
        for key, spec in shorter:
            absent = (f"{x} is None" for x in longest.parameters if x not in spec.parameters)
            yield f"if {' and '.join(absent)}:"
            yield "    " + self._call(sampler, f'_{name}["{key}"]', spec)
        yield self._call(sampler, f'_{name}["{last}"]' if shorter else f"_{name}", longest)


class OfRandomState(Owner):
    """Each calls what the generator's method calls: one more Python call would cost a quarter more."""

    preamble = """
        from __future__ import annotations

        from typing import Any

        from nrng_kernels import declared

        from .._arguments.conversion import Size

        {constants}


        class NumberMethods:
            _rng: Any
    """

    def offers(self, sampler: "Sampler") -> bool:
        return hasattr(np.random.RandomState, sampler.name)

    def parameters(self, sampler: "Sampler") -> list[inspect.Parameter]:
        return list(sampler.parameters.values())[: list(sampler.parameters).index("size") + 1]

    def number_annotation(self, kind: str) -> str:
        return "Any"

    def common(self, sampler: "Sampler") -> dict[str, Entry]:
        text = "The shape of the batch of samples. By default that of the broadcast parameters."
        return {"size": (SIZE, text)}

    def example(self, sampler: "Sampler") -> str:
        return _array_example("nrng.random.RandomState(1)", sampler)

    def constants(self, sampler: "Sampler") -> Iterator[str]:
        yield f"_{sampler.name} = declared.{sampler.name}.spec"

    def body(self, sampler: "Sampler") -> Iterator[str]:
        name, values = sampler.name, self.values(sampler, sampler.spec)
        arguments = [_quoted(name), f"_{name}", "size", "None", "None", "None", *values]
        yield f"return self._rng._draw({', '.join(arguments)})"


class OfStream(Owner):
    """A stream always runs the default `method`. Its own parameters come first, and then NumPy's others."""

    preamble = """
        from __future__ import annotations

        from typing import Any

        from numpy.typing import ArrayLike, DTypeLike

        from .._arguments.conversion import Size
        from .._runtime.stream_draw import _stored


        class NumberMethods:
            __slots__ = ()
            _quick: Any
            _state: Any
    """

    def parameters(self, sampler: "Sampler") -> list[inspect.Parameter]:
        usual = [x for x in sampler.parameters.values() if x.kind != x.KEYWORD_ONLY]
        return _of_one_draw(sampler) + [x for x in usual if x.name in (*COMMON_TYPES, "method")]

    def number_annotation(self, kind: str) -> str:
        return "ArrayLike"

    def common(self, sampler: "Sampler") -> dict[str, Entry]:
        return {
            "size": (
                SIZE,
                "The shape of an array, which has the values of that many single draws.",
            ),
            "dtype": ("{float64, float32}, optional", "A float32 is the float64 sample, rounded."),
            "out": ("ndarray, optional", "An array to fill and return."),
        }

    def example(self, sampler: "Sampler") -> str:
        call = f"nrng.stream(1, 0).{sampler.name}({sampler.example})"
        return f"round({call}, 3)" if _result(sampler) == "float" else call

    def body(self, sampler: "Sampler") -> Iterator[str]:
        stores = "out" in (x.name for x in self.parameters(sampler))
        size = "size if out is None else out.shape" if stores else "size"
        given = ", ".join(["self._state", size, *self.values(sampler, sampler.spec)])
        call = f"self._quick.{sampler.name}({given})"
        if sampler.selector == "form":
            default, *others = sampler.choices
            for form in others:
                yield f"if form == {_quoted(form)}:"
                yield f"    return self._quick.{sampler.name}__{form}({given})"
            yield f"if form != {_quoted(default)}:"
            yield f'    raise ValueError("{sampler.name}: form must be one of {", ".join(sampler.choices)}")'
        if stores:
            yield f"x = {call}"
        yield (
            "return x if dtype is None and out is None else _stored(x, dtype, out)"
            if stores
            else f"return {call}"
        )


def _of_one_draw(sampler: "Sampler") -> list[inspect.Parameter]:
    own = (x for name, x in sampler.parameters.items() if name not in (*COMMON_TYPES, "method"))
    return [x.replace(kind=x.POSITIONAL_OR_KEYWORD) for x in own]


class OfStreamInNumba(Owner):
    """In users' own kernels, and in scalar code, each call makes one draw."""

    preamble = """
        from .._runtime.stream_draw import _draw


        class NumberMethods:
    """

    def parameters(self, sampler: "Sampler") -> list[inspect.Parameter]:
        return _of_one_draw(sampler)

    def number_annotation(self, kind: str) -> str:
        return kind

    def annotation(self, sampler: "Sampler") -> str:
        return _result(sampler)

    def _method(self, sampler: "Sampler") -> str:
        values = self.values(sampler, list(sampler.choices.values())[-1])
        option = f", {sampler.selector}" if sampler.selector in ("interval", "form") else ""
        listed = f"{values[0]}," if len(values) == 1 else ", ".join(values)
        call = f'_draw(self, "{sampler.name}", ({listed}){option})'
        return f"    {self._signature(sampler)}\n        return {call}\n"


OWNERS = {
    "generator": OfGenerator,
    "random_state": OfRandomState,
    "stream": OfStream,
    "stream_in_numba": OfStreamInNumba,
}


def _source_of(specs: Any, modules: set[str]) -> str:
    """An expression for a spec, or for a dict of them. The module that it needs is added."""
    first = specs if isinstance(specs, Spec) else next(iter(specs.values()))
    home = importlib.import_module(first.draw.__module__)
    modules.add(module := home.__name__.rpartition(".")[2])
    for name, x in vars(home).items():
        if x is specs:
            return f"_{module}.{name}"
    return "{" + ", ".join(f'"{key}": {_source_of(x, modules)}' for key, x in specs.items()) + "}"


def declared(samplers: list["Sampler"]) -> str:
    """The module `nrng_kernels.declared.numbers`."""
    modules: set[str] = set()
    lines = [
        f"{x.name} = Method({_source_of(x.specs, modules)}, elementwise=True)" for x in samplers
    ]
    imports = [f"from ..specs import {name} as _{name}" for name in sorted(modules)]
    return HEADER + "\n".join([*imports, "from .method import Method", "", *lines, ""])
