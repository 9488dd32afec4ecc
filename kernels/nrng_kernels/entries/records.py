"""What an entry knows of a spec. A record is made from the spec's constraints, for each dtype."""

import ctypes
import functools
import math
import operator
from typing import Any

import numpy as np

from .. import cache
from ..constraints import Lookup, Parameter
from ..cpu import jit
from ..cpu.kernel import is_prebuilt_in_scalar_code, is_stored, kernel, lanes_for
from ..declared.editions import EDITIONS, in_edition
from ..language import Flag, Int, Pointer, Table, boolean, f64, i64, kind_of, scalar
from ..language.structs import Struct
from ..routines.searching import outward
from ..spec import Spec, Variant
from ..specs.alias import Tabulated, alias
from ..specs.guided import Searched, guided
from ..tables import counts, guide
from .linking import constant, external, require, shared
from .objects import call_function, content_of, release, words

MOST_PARAMETERS = 10
MOST_TABULATED = 3  # parameters of a count that uses tables
REAL, SINGLE, SIGNED, UNSIGNED, LOOKUP = range(5)  # the forms that a parameter has in a kernel
_FORMS = {"float64": REAL, "float32": SINGLE, "int64": SIGNED, "uint64": UNSIGNED}
# A record's code, by its index. The bulk calls' vector kernels follow, one for each layout: a bit for each
# parameter, set where that is an array.
SCALAR_KERNEL, SHORT_KERNEL, RULES, DESCRIBE_TABLE, BUILD_TABLE, VECTOR_KERNELS = range(6)
SHORT_LANES = 8  # of the short kernel. Like the scalar one, it takes scalar parameters only.
# NumPy numbers its bool, integer and real dtypes from 0 to 12. The next stands for "not given".
DEFAULT_DTYPE = np.dtype(np.float64).num + 1
DTYPES = DEFAULT_DTYPE + 1
MISSING, UNUSABLE, PUT_OFF = 0, -1, -2  # in the place of an address
# A prebuilt scalar kernel stands in for one that is not yet compiled, for about so many seconds of work.
PATIENCE = 0.005
SCALAR_SLOWNESS = 8  # its time as a multiple of the vector kernel's, roughly
_Word = ctypes.c_int64


class Bounds(ctypes.Structure):
    _fields_ = [
        ("form", _Word), ("least", _Word), ("most", _Word),  # of an integer
        ("low", ctypes.c_double), ("high", ctypes.c_double),  # of a real number
    ]  # fmt: skip


class Record(ctypes.Structure):
    _fields_ = [
        ("itself", _Word),  # the Python object
        ("dtype", _Word),  # of the result
        ("itemsize", _Word),
        ("width", _Word),  # numbers in a sample, or 0 if the caller decides
        ("lanes", _Word),  # of the vector kernels
        ("seconds", ctypes.c_double),  # for each number, roughly
        ("patience", ctypes.c_double),  # what is left of PATIENCE
        ("has_rules", _Word),
        ("takes_arrays", _Word),
        ("tabulated", _Word),  # the record of the spec that samples its tables; or 0, or UNUSABLE
        ("searched", _Word),  # that of the spec that gives the same values without a table, or 0
        ("code", _Word),  # the address of an array of addresses
        ("count", _Word),
        ("parameters", Bounds * MOST_PARAMETERS),
    ]

    def __init__(self, spec: Spec, result: str) -> None:
        self.variant = variant = Variant(spec, result, (False,) * len(spec.parameters))
        self._code = (_Word * (VECTOR_KERNELS + 2 ** len(spec.parameters)))()
        self.itself, self.code = id(self), ctypes.addressof(self._code)
        self.dtype, self.itemsize, self.width = (
            id(np.dtype(result)),
            variant.itemsize,
            spec.width or 0,
        )
        self.lanes, self.seconds = lanes_for(variant), variant.seconds
        self.patience = PATIENCE
        self.has_rules, self.count = bool(spec.rules_for(result)), len(spec.parameters)
        real = spec.real(result).dtype.name
        self.parameters[: self.count] = [_bounds(p, real) for p in spec.parameters.values()]
        # For arrays that become float32, the general route evaluates the rules in float32.
        rounded = any(bounds.form == SINGLE for bounds in self.parameters)
        self.takes_arrays = not (self.has_rules and rounded)
        if isinstance(spec.specialise, Tabulated) and self.count <= MOST_TABULATED:
            self.tabulated = ctypes.addressof(record(alias, result))
        elif isinstance(spec.specialise, Searched) and self.count <= MOST_TABULATED:
            self.tabulated, self.searched = (
                ctypes.addressof(record(x, result)) for x in (guided, outward)
            )
        elif spec.specialise:
            self.tabulated = UNUSABLE

    def _kernel_of(self, index: int) -> tuple[Variant, int]:
        if index < VECTOR_KERNELS:
            return self.variant, 1 if index == SCALAR_KERNEL else SHORT_LANES
        arrays = tuple(bool(index - VECTOR_KERNELS >> i & 1) for i in range(self.count))
        return self.variant._replace(arrays=arrays), self.lanes

    def load_or_put_off(self, index: int) -> None:
        """For a kernel of several lanes."""
        if is_prebuilt_in_scalar_code(self.variant) and not is_stored(*self._kernel_of(index)):
            self._code[index] = PUT_OFF
        else:
            self.load(index)

    def load(self, index: int) -> None:
        """Compile the code of this index, or take it from the cache."""
        variant, spec = self.variant, self.variant.spec
        if index == RULES:
            function = _compiled_rules(variant)
        elif index == DESCRIBE_TABLE:
            function = vars(spec.specialise)["describe"].compiled
        elif index == BUILD_TABLE:
            function = (guide if self.searched else counts).build.compiled
        else:
            function = kernel(*self._kernel_of(index)).run
        self._code[index] = UNUSABLE if function is None else jit.code_address(function)

    def load_all_but_vector_kernels(self) -> None:
        tables = [DESCRIBE_TABLE, BUILD_TABLE] if self.tabulated not in (0, UNUSABLE) else []
        for index in [SCALAR_KERNEL, SHORT_KERNEL, *([RULES] if self.has_rules else []), *tables]:
            self.load(index)
        if self.searched:
            search = record(outward, self.variant.result)
            search.load_all_but_vector_kernels()
            search.load(VECTOR_KERNELS)


def _bounds(parameter: Any, real: str) -> Bounds:
    if isinstance(parameter, Lookup):
        return Bounds(LOOKUP)
    form = _FORMS[parameter.dtype or real]
    if not isinstance(parameter, Parameter):  # an ordinal
        return Bounds(form, -(2**63), 2**63 - 1)
    _, low, high = parameter.limits(real == "float32")
    if parameter.is_integer:
        return Bounds(form, math.ceil(max(low, -(2**63))), math.floor(min(high, 2**63 - 1)))
    return Bounds(form, 0, 0, low, high)


def _compiled_rules(variant: Variant) -> Any:
    """`rules(verdict, addresses, layout, count)`, or None if a rule is not spec code."""
    spec, rules = variant.spec, variant.spec.rules_for(variant.result)
    kinds = {
        i: (name, kind_of(parameter.dtype or "float64"))
        for i, (name, parameter) in enumerate(spec.parameters.items())
        if isinstance(parameter, Parameter)
    }

    def hold(addresses: Table, layout: Int, at: Int) -> Any:
        values = {
            name: Table.at_address(addresses[i], f64 if kind.is_float else kind)[
                at * (layout >> i & 1)
            ]
            for i, (name, kind) in kinds.items()
        }
        return functools.reduce(operator.and_, (boolean(rule.holds(**values)) for rule in rules))

    @scalar
    def check(verdict: Table, addresses: Table, layout: Int, count: Int) -> None:
        valid = True
        for at in range(count):
            valid &= hold(addresses, layout, at)
        verdict[0] = valid

    ours = cache.is_ours(spec.draw) and all(cache.is_ours(rule.holds) for rule in rules)
    name, types = f"{variant.name}-rules", (Pointer(i64), Pointer(i64), i64, i64)
    try:
        return jit.compile_function(name if ours else None, types, check, is_sequential=True)
    except Exception:
        if ours:
            raise
        return None  # a user's rule may call anything that takes numbers and arrays


@functools.cache
def record(spec: Spec, result: str) -> Record:
    jit.kept.append(made := Record(spec, result))
    return made


def is_supported(spec: Spec) -> bool:
    dtypes = {p.dtype for p in spec.parameters.values() if not isinstance(p, Lookup)}
    return len(spec.parameters) <= MOST_PARAMETERS and dtypes <= {None, *_FORMS}


_NAMES = {int(np.dtype(letter).num): np.dtype(letter).name for letter in "?bBhHiIlLqQfd"}
DIRECTORY_BITS = 10


class Listing(ctypes.Structure):
    """A spec, and the addresses of its records: for each edition, by the number of their dtype."""

    _fields_ = [("spec", _Word), ("records", _Word * (len(EDITIONS) * DTYPES))]


# A hash table of listings, by the spec's address, with linear probing. The list keeps their specs alive.
_directory = (Listing * 2**DIRECTORY_BITS)()
_listed_specs: list[Spec] = []
MOST_LISTED = 2 ** (DIRECTORY_BITS - 1)  # a program that makes more specs starts the table afresh


def _home(address: Any) -> Any:
    return (address >> 4 ^ address >> 4 + DIRECTORY_BITS) & 2**DIRECTORY_BITS - 1


def _enlist(spec: Spec, number: int) -> None:
    result, address = _NAMES.get(number % DTYPES, spec.results[0]), UNUSABLE
    with cache.compiling:
        if result in spec.results and is_supported(spec):
            address = ctypes.addressof(record(in_edition(spec, EDITIONS[number // DTYPES]), result))
        if len(_listed_specs) == MOST_LISTED:
            _directory[:] = [Listing()] * len(_directory)
            _listed_specs.clear()
        place = _home(id(spec))
        while _directory[place].spec not in (0, id(spec)):
            place = (place + 1) % len(_directory)
        if not _directory[place].spec:
            _listed_specs.append(spec)
        _directory[place].spec, _directory[place].records[number] = id(spec), address


_DIRECTORY, _ENLIST = constant("directory", _directory), constant("enlist", _enlist)
_LOAD = constant("load", Record.load)
_LOAD_OR_PUT_OFF = constant("load_or_put_off", Record.load_or_put_off)


def _ask_python(function: Any, subject: Int, number: Int) -> None:
    boxed = external("PyLong_FromLongLong", number)
    require(boxed != 0)
    answer = call_function(function(), subject, boxed)
    release(boxed)
    require(answer != 0)
    release(answer)


@scalar
def _listed(spec: Int, number: Int) -> Int:
    directory, place = Struct(Listing, content_of(_DIRECTORY())), _home(spec)
    while directory[place].spec != spec and directory[place].spec != 0:
        place = place + 1 & 2**DIRECTORY_BITS - 1
    return directory[place].records[number] if directory[place].spec == spec else MISSING


@shared(i64, i64)
def find(spec: Int, number: Int) -> Int:
    """The address of the spec's record at this place of its listing."""
    address = _listed(spec, number)
    while address == MISSING:
        _ask_python(_ENLIST, spec, number)
        address = _listed(spec, number)
    require(address != UNUSABLE)
    return address


@scalar
def is_put_off(record: Struct, index: Int, numbers: Int) -> Flag:
    """Whether the scalar kernel should draw these numbers, as the work is not yet worth this kernel."""
    if words(record.code)[index] == MISSING:
        _ask_python(_LOAD_OR_PUT_OFF, record.itself, index)
    is_waiting = words(record.code)[index] == PUT_OFF and record.patience > 0
    if is_waiting:
        record.patience -= f64(numbers) * record.seconds * SCALAR_SLOWNESS
    return is_waiting


@shared(Record, i64)
def code(record: Struct, index: Int) -> Int:
    """The address of a record's code. On first use, Python runs here to compile it."""
    if words(record.code)[index] == MISSING or words(record.code)[index] == PUT_OFF:
        _ask_python(_LOAD, record.itself, index)
    require(words(record.code)[index] != UNUSABLE)
    return words(record.code)[index]
