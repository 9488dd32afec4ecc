"""Everything that a trial can reach, whatever its route. It tells models apart, and keys scalar code."""

import contextlib
import dataclasses
import dis
import enum
import functools
import hashlib
import inspect
import pickle
import random
import sys
import sysconfig
import types
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

LIBRARIES = """numpy numba scipy nrng nrng_kernels random math cmath builtins operator _operator heapq _heapq
bisect _bisect itertools functools _functools collections copy dataclasses statistics""".split()
INSTALLED = tuple(
    {sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")}
)  # folders
LONG_LIST = 32  # items; a longer list of plain values is digested at once
_ATOMS = (type(None), type(...), bool, int, float, complex, str, bytes, np.dtype, range, slice)


@functools.lru_cache(1024)
def names_in(code: types.CodeType) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The globals and the attributes that a function names, with the functions inside it."""
    steps = list(dis.get_instructions(code))
    scoped = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
    attributes = {step.argval for step in steps if step.opname in ("LOAD_ATTR", "LOAD_METHOD")}
    for inner in (names_in(c) for c in code.co_consts if isinstance(c, types.CodeType)):
        scoped.update(inner[0])
        attributes.update(inner[1])
    return tuple(sorted(scoped)), tuple(sorted(attributes))


def in_library(module_name: Any) -> bool:
    return str(module_name).partition(".")[0] in LIBRARIES


def is_ours(x: Any) -> bool:
    return str(x.__module__).partition(".")[0] in ("nrng", "nrng_kernels")


def plain_function(x: Any) -> types.FunctionType | None:
    """A function itself, or the one behind a jitted function."""
    if type(x).__module__.startswith("numba") and hasattr(x, "overloads"):
        x = getattr(x, "py_func", None)
    return x if inspect.isfunction(x) else None


def is_distribution(x: Any) -> bool:
    return hasattr(type(x), "_packed_spec")


def _is_numpys_own_randomness(x: Any) -> bool:
    name = x.__name__ if inspect.ismodule(x) else getattr(x, "__module__", None)
    owner = type(getattr(x, "__self__", x)).__module__
    return any(
        str(n).startswith(("numpy.random", "nrng.random")) or n == "random" for n in (name, owner)
    )


def is_compiled_in(argument: Any) -> bool:
    """Whether a trial is compiled for this argument's value, and not only for its type."""
    kinds = str, bytes, enum.Enum, np.dtype, slice, types.ModuleType
    return argument is None or callable(argument) or isinstance(argument, kinds)


def _hashed(words: Any) -> str:
    return hashlib.sha256(repr(words).encode()).hexdigest()


class Fingerprint:
    """The contents of arrays and distributions are apart from its `digest`.

    `constants` are those of the trial's arguments that it describes too.
    """

    def __init__(self, trial: Any, constants: Sequence[Any] = ()) -> None:
        self.objects: list[Any] = []  # its arrays and distributions, and what it knows by address
        self.classes: list[type] = []  # which scalar code tells from others of the same name
        self.lasting = True  # whether another process would give the same digest
        self.foreign_randomness = False  # whether the trial names `np.random` or `random`
        self.has_generator = False  # whether it can reach a generator of its own
        self.holders: list[tuple[Any, str]] = []  # each attribute that has one of their functions
        self._home = str(getattr(trial, "__module__", "")).partition(".")[0]
        self._words: list[Any] = []
        self._is_code: set[int] = set()  # the places of the words that depend on Python's version
        self._details: list[Any] = []  # further values; stored results fix what is in the words
        self._lines: list[Any] = [sys.version, np.__version__]
        self._seen: dict[Any, int] = {}
        self._kept: list[Any] = []  # so that no other object takes an address that it has seen
        for x in trial, *constants:
            self._add(x, ())
        self.meaning = _hashed(self._words)  # whatever the layout of the source
        self.digest = _hashed((self.meaning, self._details, self._lines))

    def values(self) -> str:
        """A digest of the values that the code reads, on which all versions of Python agree."""
        words = [x for place, x in enumerate(self._words) if place not in self._is_code]
        return _hashed((words, self._details))

    def contents(self) -> list[Any]:
        """The arrays that the digest leaves out."""
        tables = (x._packed.host if is_distribution(x) else x for x in self.objects)
        return [x for x in tables if isinstance(x, np.ndarray)]

    def _is_new(self, label: Any) -> bool:
        if label in self._seen:
            self._words.append(("again", self._seen[label]))
            return False
        self._seen[label] = len(self._seen)
        return True

    def _keep(self, x: Any, *words: Any) -> None:
        if self._is_new(id(x)):
            self.objects.append(x)
            self._words.append(words)

    def _add(self, x: Any, attributes: tuple[str, ...]) -> None:
        """`attributes` are those that the function which refers to x names."""
        if isinstance(x, enum.Enum):
            self._words.append((type(x).__qualname__, x.name))
            self._add(x.value, attributes)
            self._details.append(isinstance(x, int))
            self.classes.append(type(x))
        elif isinstance(x, np.generic):
            self._words.append((x.dtype, x.tobytes()))
        elif isinstance(x, _ATOMS):
            self._words.append(x)
        elif isinstance(x, tuple):
            self._words.append((type(x).__name__, len(x), getattr(x, "_fields", None)))
            for member in x:
                self._add(member, attributes)
        elif isinstance(x, np.ndarray):
            self._keep(x, "array", x.dtype, x.ndim)
            self._details.append(type(x).__name__)
        elif is_distribution(x):
            self._keep(x, "distribution", x._packed_spec)
            for part in () if x._packed_spec else x._contents():
                self._add(part, ())
        elif inspect.ismodule(x):
            self._add_module(x, attributes)
        elif (function := plain_function(x)) and (
            function is not x or not in_library(x.__module__) and not self._is_installed(x)
        ):
            self._add_function(x, function)
        elif not self._add_container(x, attributes):
            self._add_opaque(x)

    def _is_installed(self, x: Any) -> bool:
        """Whether it is another package's than the trial's, whose code does not change."""
        name = str(x.__name__ if inspect.ismodule(x) else x.__module__)
        path = getattr(sys.modules.get(name), "__file__", None) or ""
        return name.partition(".")[0] != self._home and (
            path.startswith(INSTALLED) or name in sys.builtin_module_names
        )

    def _add_container(self, x: Any, attributes: tuple[str, ...]) -> bool:
        """False if it is none."""
        parts: Any
        if isinstance(x, list | dict):
            parts = x if isinstance(x, list) else list(x.items())
        elif isinstance(x, set | frozenset):
            parts = sorted(x, key=repr)
        elif dataclasses.is_dataclass(x) and not isinstance(x, type):
            parts = [type(x), *(getattr(x, f.name) for f in dataclasses.fields(x))]
        elif isinstance(x, functools.partial):
            parts = [x.func, x.args, x.keywords]
        elif isinstance(x, types.MethodType) and not _is_numpys_own_randomness(x):
            parts = [x.__func__, x.__self__]
        elif isinstance(x, property | staticmethod | classmethod | functools.cached_property):
            parts = [getattr(x, name, None) for name in ("fget", "__func__", "func")]
        elif hasattr(getattr(x, "dist", None), "_parse_args"):  # a frozen law of SciPy's
            parts = [
                type(x.dist),
                x.args,
                x.kwds,
                getattr(x.dist, "xk", None),
                getattr(x.dist, "pk", None),
            ]
        elif (parts := self._parts_of_an_object(x)) is None:
            return False
        if self._is_new(id(x)):
            self._kept.append(x)
            is_plain = len(parts) > LONG_LIST and set(map(type, parts)) <= {int, float, str, bool}
            self._add((type(x).__name__, _hashed(parts) if is_plain else tuple(parts)), attributes)
        return True

    def _parts_of_an_object(self, x: Any) -> Any:
        """For a class of the user's, or one of its instances."""
        cls = x if isinstance(x, type) else type(x)
        if type(x) is types.SimpleNamespace:
            return list(vars(x).items())
        if (
            in_library(cls.__module__)
            or self._is_installed(cls)
            or issubclass(cls, BaseException | enum.Enum | tuple)
        ):
            return None
        if x is cls:
            own = [
                (n, y)
                for n, y in vars(x).items()
                if inspect.isfunction(y) or not n.startswith(("__", "_abc_"))
            ]
            return [
                x.__name__,
                *x.__bases__,
                *(pair for pair in own if not inspect.ismemberdescriptor(pair[1])),
            ]
        slots = [
            n
            for n, y in inspect.getmembers_static(cls, inspect.ismemberdescriptor)
            if n[:2] != "__"
        ]
        return [
            cls,
            *getattr(x, "__dict__", {}).items(),
            *(getattr(x, name, None) for name in slots),
        ]

    def _add_module(self, module: types.ModuleType, attributes: tuple[str, ...]) -> None:
        self.foreign_randomness |= _is_numpys_own_randomness(module)
        if in_library(module.__name__) or self._is_installed(module):
            self._words.append(module.__name__)
        elif self._is_new((id(module), attributes)):
            found = [(name, getattr(module, name)) for name in attributes if hasattr(module, name)]
            self._add(("module", *found), attributes)

    def _add_function(self, given: Any, function: types.FunctionType) -> None:
        if not self._is_new(id(given)):
            return
        code = function.__code__
        scoped, attributes = names_in(code)
        self.objects.append(code)
        before = len(self._words)
        self._add_code(code, code.co_firstlineno)
        self._is_code.update(range(before, len(self._words)))
        if given is not function:
            declared = () if getattr(given, "_can_compile", True) else given.nopython_signatures
            model = given.targetoptions.get("error_model")
            self._words.append((str(declared), str(getattr(given, "locals", {})), model))
        outer = {
            name: function.__globals__[name] for name in scoped if name in function.__globals__
        }
        outer |= dict(zip(code.co_freevars, map(cell_value, function.__closure__ or ())))
        self.foreign_randomness |= any(
            inspect.ismodule(outer.get(name)) for name in _before_random(code)
        )
        cells = dict(zip(code.co_freevars, function.__closure__ or ()))
        for name in (
            name for name, x in outer.items() if callable(x) and _is_numpys_own_randomness(x)
        ):
            self.holders.append(
                (cells[name], "cell_contents")
                if name in cells
                else (_Globals(function.__globals__), name)
            )
        defaults = function.__defaults__, tuple((function.__kwdefaults__ or {}).items())
        self._add((tuple(outer.items()), defaults), attributes)

    def _add_code(self, code: types.CodeType, first_line: int) -> None:
        shape = code.co_argcount, code.co_kwonlyargcount, code.co_flags & ~inspect.CO_NESTED
        self._words += [code.co_code, code.co_names, code.co_varnames, shape]
        self._words.append(getattr(code, "co_exceptiontable", None))
        self._lines += [code.co_linetable, code.co_firstlineno - first_line]
        for constant in code.co_consts:
            if isinstance(constant, types.CodeType):
                self._add_code(constant, first_line)
            elif isinstance(constant, frozenset):
                self._words.append(sorted(map(repr, constant)))
            else:
                self._words.append(constant)

    def _add_opaque(self, x: Any) -> None:
        self.foreign_randomness |= _is_numpys_own_randomness(x)
        name, module = getattr(x, "__name__", None), getattr(x, "__module__", None)
        if isinstance(x, type) and issubclass(x, BaseException):
            self._keep(x, "error", module, name)
            self.classes.append(x)
        elif isinstance(x, enum.EnumMeta):
            self._add(tuple(x), ())
            members: Mapping[str, enum.Enum] = x.__members__
            self._details.append([(alias, member.name) for alias, member in members.items()])
        elif isinstance(x, type) and issubclass(x, tuple):
            self._add((name, getattr(x, "_fields", ()), x.__new__.__defaults__), ())
        elif (
            isinstance(name, str)
            and self._is_a_librarys(x, module)
            and not hasattr(x, "_dispatcher")
        ):
            self._words.append((module, name))
        elif type(x).__module__.startswith("numba.core.types"):
            self._words.append(str(x))
        else:
            self.lasting = False
            self._keep(x, "object", type(x).__name__, str(name))
            self._lines.append(id(x))
            if type(x).__module__.startswith("numba"):
                self._add(_sources_of(x), ())
            elif isinstance(
                x,
                np.random.Generator
                | np.random.RandomState
                | np.random.BitGenerator
                | random.Random,
            ):
                self.has_generator = True
            else:
                self._details.append(_pickled(x))

    def _is_a_librarys(self, x: Any, module: Any) -> bool:
        is_code = inspect.isfunction(x) or isinstance(x, type)
        return in_library(module) or type(x) is np.ufunc or is_code and self._is_installed(x)


class _Globals:
    """A function's globals, as attributes."""

    def __init__(self, scope: dict[str, Any]) -> None:
        self.__dict__ = scope


def _pickled(x: Any) -> str | None:
    """A digest of an object of another package's, such as a table, as far as there is one."""
    if type(x).__module__.startswith("pandas") and hasattr(
        x, "to_csv"
    ):  # whose pickles also hold caches
        hashes = sys.modules["pandas"].util.hash_pandas_object(x).to_numpy()
        return _hashed((hashlib.sha256(hashes.tobytes()).digest(), list(getattr(x, "columns", ()))))
    if (
        isinstance(x, Sequence | Mapping)
        or hasattr(x, "__array__")
        and not hasattr(x, "__dlpack__")
    ):
        with contextlib.suppress(Exception):
            return hashlib.sha256(pickle.dumps(x, 4)).hexdigest()
    return None


def _sources_of(x: Any) -> tuple[Any, ...]:
    """The Python functions behind one of Numba's ufuncs, C callbacks or classes."""
    methods = getattr(getattr(x, "class_type", None), "jit_methods", {})
    found = [getattr(x, "_pyfunc", None), getattr(x, "_dispatcher", None), *methods.values()]
    return tuple(filter(inspect.isfunction, (getattr(f, "py_func", f) for f in found)))


def cell_value(cell: types.CellType) -> Any:
    try:
        return cell.cell_contents
    except ValueError:  # it has not been assigned yet
        return None


@functools.lru_cache(1024)
def _before_random(code: types.CodeType) -> frozenset[str]:
    """The names that the function follows with `.random`."""
    steps = list(dis.get_instructions(code))
    found = {str(a.argval) for a, b in zip(steps, steps[1:]) if b.argval == "random"}
    inner = (_before_random(c) for c in code.co_consts if isinstance(c, types.CodeType))
    return frozenset(found.union(*inner))
