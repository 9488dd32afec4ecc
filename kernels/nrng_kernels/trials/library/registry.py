"""What stands in lanes for each function of Python, NumPy and SciPy.

An implementation has its original's signature. It is either Python that the front end writes in like a
user's, or an `Intrinsic`, which runs during the translation and appends steps itself.
"""

from collections.abc import Callable
from typing import Any, NoReturn

from ..frontend import builder, merging, operators, values
from ..frontend.values import Intrinsic
from ..graph import Untranslatable

FUNCTIONS: dict[Any, Any] = {}  # by the original
NAMED: dict[
    str, Any
] = {}  # by the original's name, for libraries that are imported only by the user
METHODS: dict[tuple[str, str], Any] = {}  # by the family of values, such as "array", and the name
PROPERTIES: dict[tuple[str, str], Any] = {}
CONTINUOUS: set[Any] = (
    set()
)  # the code of the functions that compare or round, and yet have no jumps


def continuous(function: Any) -> Any:
    CONTINUOUS.add(function.__code__)
    return function


def implements(*originals: Any) -> Callable[[Any], Any]:
    """An original is a function, a name such as "scipy.special.erf", or a method such as "array.sum"."""

    def register(implementation: Any) -> Any:
        for original in originals:
            if not isinstance(original, str):
                FUNCTIONS[original] = implementation
            elif original.startswith(("scipy.", "numba.")):
                NAMED[original] = implementation
            else:
                family, _, name = original.partition(".")
                METHODS[family, name] = implementation
        return implementation

    return register


def property_of(*originals: str) -> Callable[[Any], Any]:
    def register(implementation: Any) -> Any:
        for family, _, name in (original.partition(".") for original in originals):
            PROPERTIES[family, name] = implementation
        return implementation

    return register


def intrinsic(function: Callable[..., Any]) -> Any:
    return Intrinsic(function)


def fusing(function: Callable[..., Any]) -> Any:
    """An intrinsic that takes arrays which are yet to be computed. It neither draws nor writes."""
    return Intrinsic(function, fuses=True)


def whole(function: Callable[..., Any]) -> Any:
    """An intrinsic that takes unions as they are."""
    return Intrinsic(function, takes_unions=True)


# The implementations in Python may call these.


@intrinsic
def fixed(x: Any, what: str = "an argument") -> Any:
    """The value as a constant."""
    return values.constant(x, what)


@whole
def choose(flag: Any, a: Any, b: Any) -> Any:
    """`a if flag else b`, without a branch."""
    return merging.chosen(operators.truth(flag), a, b)


@intrinsic
def decline(reason: str) -> NoReturn:
    raise Untranslatable(reason)


@intrinsic
def leave_to_python(reason: str) -> NoReturn:
    builder.leave_to_python(reason)
