"""Finds the files of this package that a kernel is made from, without tracing it.

They are the files that define its functions, with those that the functions close over, and all that
those files import. `tests/kernels/test_cache.py` checks that tracing runs no code from any other.
"""

import dataclasses
import functools
import hashlib
import os
import re
import sys
import time
import types
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parent
# It imports every spec, so its imports do not count. Whoever traces a spec from it passes that spec.
INDEX = ROOT / "declared" / "__init__.py"
_IMPORT = re.compile(rb"from (\.+)([\w.]*) import (\([^)]*\)|.*)")
_SETTINGS = bool, int, float, str, type(None)
_LOADED_AT = time.time()


class Unknown(Exception):
    """A file cannot be read, or has been edited since this process may have imported it."""


def all_files() -> list[Path]:
    return list(ROOT.rglob("*.py"))


@functools.cache
def _content(path: Path) -> bytes:
    try:
        content, edited_at = path.read_bytes(), path.stat().st_mtime
    except OSError:
        raise Unknown(path) from None
    if _LOADED_AT < edited_at <= time.time():
        raise Unknown(path)
    return content


@functools.cache
def _digest(path: Path) -> bytes:
    return hashlib.sha256(path.relative_to(ROOT).as_posix().encode() + _content(path)).digest()


@functools.cache
def _file_of(folder: Path, name: str) -> Path | None:
    """That of a module or a package in this folder."""
    stem = os.path.join(folder, *name.split("."))  # as strings, for the sake of a quick start
    candidates = os.path.join(stem, "__init__.py"), f"{stem}.py"
    return next((Path(path) for path in candidates if os.path.isfile(path)), None)


@functools.cache
def _imported_by(path: Path) -> set[Path]:
    found: set[Path | None] = set()
    for dots, module, names in _IMPORT.findall(b"" if path == INDEX else _content(path)):
        found.add(source := _file_of(path.parents[len(dots) - 1], module.decode()))
        if source is not None and source.name == "__init__.py":  # the names may be its modules
            found.update(_file_of(source.parent, x.decode()) for x in re.findall(rb"\w+", names))
    return {x for x in found if x is not None}


def _home(thing: Any) -> Path | None:
    """The file of a function or a class of ours."""
    return _file_of_module(thing.__module__ or "")


@functools.cache
def _file_of_module(module: str) -> Path | None:
    return Path(str(sys.modules[module].__file__)) if module.startswith(f"{__package__}.") else None


def _parts(thing: Any) -> Iterable[Any]:
    """What else the thing's code may run."""
    if isinstance(thing, types.FunctionType):
        return [*(cell.cell_contents for cell in thing.__closure__ or ()), thing.__defaults__]
    if isinstance(thing, types.MethodType):
        return thing.__func__, thing.__self__
    if isinstance(thing, functools.partial):
        return thing.func, thing.args, thing.keywords
    if isinstance(thing, tuple | list | dict):
        return thing.values() if isinstance(thing, dict) else thing
    return getattr(thing, "__dict__", {}).values() if _home(type(thing)) else ()


def _reached(thing: Any, seen: dict[int, Any]) -> Iterator[Any]:
    if id(thing) not in seen and not isinstance(thing, _SETTINGS):
        seen[id(thing)] = thing
        yield thing
        for part in _parts(thing):
            yield from _reached(part, seen)


@functools.cache
def _with_imports(homes: frozenset[Path]) -> frozenset[Path]:
    waiting, found = set(homes), set[Path]()
    while waiting:
        found |= waiting
        waiting = set[Path]().union(*map(_imported_by, waiting)) - found
    return frozenset(found)


def _files_of(things: Iterable[Any]) -> frozenset[Path]:
    homes = (
        x
        if isinstance(x, Path)
        else _home(x if isinstance(x, type | types.FunctionType) else type(x))
        for x in things
    )
    return _with_imports(frozenset(x for x in homes if x is not None))


def files_of(made_from: Any) -> frozenset[Path]:
    """`made_from` is a function, a spec, a class or a path, or a container of those."""
    return _files_of(_reached(made_from, {}))


def digest(made_from: Any) -> bytes:
    """Of the files, and of the settings in any specs, which another file may have replaced."""
    things = list(_reached(made_from, {}))
    whole = hashlib.sha256(b"".join(sorted(map(_digest, _files_of(things)))))
    for thing in filter(dataclasses.is_dataclass, things):
        whole.update(repr([x for x in vars(thing).values() if isinstance(x, _SETTINGS)]).encode())
    return whole.digest()
