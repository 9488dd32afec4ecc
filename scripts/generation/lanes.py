"""The manual's table of what runs in lanes, from the library's registry."""

import importlib
from typing import Any

MODULES = """builtins math cmath operator functools itertools collections heapq bisect copy dataclasses
statistics numpy numpy.linalg""".split()
FAMILIES = "array", "list", "dict", "tuple"
# Later versions of Python or NumPy have these too, as further names of the same functions.
ALIASES = set(
    """acos acosh asin asinh atan atan2 atanh pow concat permute_dims bitwise_invert bitwise_left_shift
bitwise_right_shift bitwise_not byte ubyte short ushort intc uintc int_ intp uint uintp long ulong single
double cdouble row_stack""".split()
)


def _row(title: str, names: Any) -> str:
    return f"| {title} | {', '.join(f'`{x}`' for x in sorted(names) if not x.startswith('_'))} |"


def table() -> str:
    from nrng_kernels.trials.library import lookup, registry

    rows = ["| Of | In lanes |", "| --- | --- |"]
    for name in MODULES:
        members = vars(importlib.import_module(name))
        known = {x for x, own in members.items() if callable(own) and own in registry.FUNCTIONS}
        known &= set(members.get("__all__", known))
        rows.append(_row(f"`{name}`", known - ALIASES if name == "numpy" else known))
    for family in FAMILIES:
        names = (x for own, x in lookup.METHODS | lookup.PROPERTIES if own == family)
        rows.append(_row(f"{'An' if family == 'array' else 'A'} {family}", names))
    special = (x.rpartition(".")[2] for x in registry.NAMED if x.startswith("scipy.special"))
    return "\n".join([*rows, _row("`scipy.special`", special)])
