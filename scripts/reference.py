"""A MkDocs hook that writes the reference from the docstrings, and brings in the pages of the root folder."""

import functools
import html
import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nrng
from nrng._distributions.discrete.listed import Countable
from nrng._generator.core import Core
from nrng._inspect.check import Report
from nrng._runtime.cost_model import Plan
from nrng._samplers import SAMPLERS

ROOT = Path(__file__).parents[1]
OUTER_PAGES = {
    "README.md": "index.md",
    "CHANGELOG.md": "changes.md",
    "CONTRIBUTING.md": "contributing.md",
}
FAMILIES = {
    "numbers": ("Continuous samplers and integers", "Number Integer Complex"),
    "vectors": ("Vectors and matrices", "Vector Matrix"),
    "shapes": ("Shapes and directions", "Shape"),
    "selection": ("Choosing and reordering", "Selection"),
    "graphs": ("Graphs", "Graph"),
}
PREAMBLE = "The examples assume `import numpy as np` and `import nrng`."
SIGNATURE_WIDTH = 80  # characters
Members = dict[str, Any]  # each object, by the name that a user writes


def _members(prefix: str, owner: Any) -> Members:
    """The functions and properties that the class or module itself offers."""
    kinds = property | functools.cached_property
    return {
        f"{prefix}.{name}": x
        for name, x in sorted(vars(owner).items())
        if name[0] != "_" and (inspect.isfunction(x) or isinstance(x, kinds))
    }


def _with_members(*classes: type) -> Members:
    return {
        name: x
        for cls in classes
        for name, x in ({cls.__name__: cls} | _members(cls.__name__, cls)).items()
    }


def _inherited(cls: type) -> Members:
    bases = [base for base in cls.__mro__[:0:-1] if base.__module__.startswith("nrng")]
    found = {name: x for base in bases for name, x in _members(cls.__name__, base).items()}
    return dict(sorted(found.items()))


def _samplers(families: str) -> Members:
    classes = {cls.__name__: cls for cls in nrng.Generator.__mro__}
    found = (_members("Generator", classes[f"{name}Methods"]) for name in families.split())
    return dict(sorted(item for members in found for item in members.items()))


def _functions(*names: str) -> Members:
    return {name: getattr(nrng, name) for name in names}


def pages() -> dict[str, tuple[str, Members]]:
    """The title and the contents of each page of the reference."""
    state = nrng.random.RandomState
    constructors = [name for name in nrng.__all__ if name.startswith("from_")]
    constructors += ["discrete", "mixture", "copula", "nearest_correlation", "rejection"]
    constructors += ["restore_distribution"]
    found = {name: (title, _samplers(families)) for name, (title, families) in FAMILIES.items()}
    numbers = found["numbers"][1]
    counts = [x.name for x in SAMPLERS.values() if x.spec.results[0] == "int64"]
    found["counts"] = (
        "Counts",
        {n: numbers.pop(n) for n in sorted(f"Generator.{x}" for x in counts)},
    )
    found["graphs"][1].update(_functions("adjacency"))
    return found | {
        "generator": (
            "Generators",
            _functions("default_rng") | _with_members(nrng.Generator) | _members("Generator", Core)
            | _with_members(Plan, nrng.BitGenerator, nrng.LCG),
        ),
        "distributions": (
            "Distributions",
            _samplers("Distribution") | _functions(*constructors) | _with_members(nrng.Distribution)
            | _members("Distribution", Countable) | _functions("check", "plot") | _with_members(Report),
        ),
        "simulations": (
            "Simulations",
            _functions("simulate", "each")
            | _with_members(nrng.Result, nrng.Estimate, nrng.Tally, nrng.Scores),
        ),
        "streams": ("Streams", _functions("stream") | _with_members(nrng.Stream) | _inherited(nrng.Stream)),
        "random": (
            "nrng.random",
            {n: x for n, x in _members("random", nrng.random).items() if x is not nrng.default_rng}
            | _with_members(state) | _inherited(state),
        ),
        "dask": (
            "nrng.dask",
            {f"dask.{name}": getattr(nrng.dask, name) for name in ("default_rng", "Generator")},
        ),
    }  # fmt: skip


def sections(thing: Any) -> dict[str, str]:
    """A docstring's parts by their titles. The opening text has the title ""."""
    parts = re.split(r"^(\w+)\n-{3,}\n", inspect.getdoc(thing) or "", flags=re.M)
    return dict(zip(["", *parts[1::2]], parts[::2]))


def _prose(text: str) -> str:
    """Docstrings have no markup but for code, so signs in formulas must not be taken for any."""
    pieces = re.split(r"(`[^`]*`)", text)
    pieces[::2] = [re.sub(r"([*\[|])", r"\\\1", html.escape(x, False)) for x in pieces[::2]]
    return "".join(pieces)


def _entries(text: str) -> Iterator[str]:
    """The items of a list of parameters, attributes or results."""
    for head, body in re.findall(r"^(\S.*)\n?((?:    .*\n?)*)", text, re.M):
        name, _, kind = head.partition(" : ")
        yield f"- **`{name}`**{kind and f' ({_prose(kind)})'}: {_prose(' '.join(body.split()))}"


def _signature(name: str, thing: Any) -> str:
    signature = inspect.signature(thing)
    plain = [p.replace(annotation=p.empty) for n, p in signature.parameters.items() if n != "self"]
    call = name + str(signature.replace(parameters=plain, return_annotation=signature.empty))
    return textwrap.fill(call, SIGNATURE_WIDTH, subsequent_indent="    ")


def _described(name: str, thing: Any) -> Iterator[str]:
    parts = sections(thing)
    yield f"## {name}"
    if callable(thing) and (not inspect.isclass(thing) or "Parameters" in parts):
        yield f"```python\n{_signature(name, thing)}\n```"
    for title, text in parts.items():
        if title:
            yield f"**{title}**"
        if title == "Examples":
            yield f"```pycon\n{text.strip()}\n```"
        else:
            yield _prose(text) if title in ("", "Notes") else "\n".join(_entries(text))


def _for_the_site(text: str) -> str:
    """Links are written for the repository, where some pages are in the folder above the others."""
    for outer, page in OUTER_PAGES.items():
        text = re.sub(rf"\]\((\.\./)?{outer}", f"]({page}", text)
    return text.replace("](docs/", "](")


def on_files(files: Any, config: Any) -> None:
    from mkdocs.structure.files import File

    for outer, page in OUTER_PAGES.items():
        files.append(File.generated(config, page, content=(ROOT / outer).read_text("utf-8")))
    for path in ROOT / "LICENSE", *ROOT.glob("notebooks/*.ipynb"):
        files.append(
            File.generated(config, path.relative_to(ROOT).as_posix(), abs_src_path=str(path))
        )
    for page, (title, members) in pages().items():
        parts = [
            f"# {title}",
            PREAMBLE,
            *(x for item in members.items() for x in _described(*item)),
        ]
        files.append(File.generated(config, f"reference/{page}.md", content="\n\n".join(parts)))


def on_page_markdown(markdown: str, **_: Any) -> str:
    return _for_the_site(markdown)
