"""The subset of Python in which specs are written, and its translation to LLVM IR.

A spec is scalar code. It is run once, at compile time, on `Value` objects that record each
operation. A value stands for one number or for one number per lane, so the same source becomes
SIMD code on the CPU and thread code on the GPU. CONTRIBUTING.md has the rules.
"""

from typing import Any, TypeAlias

from .interpreter import scalar
from .memory import Pointer, Table, constant_table, local_table
from .operations import (
    clamp,
    copysign,
    floor,
    fma,
    from_bits,
    maximum,
    minimum,
    passes,
    sqrt,
    to_bits,
    where,
)
from .values import Kind, Value, boolean, f32, f64, i32, i64, kind_of, u8, u32, u64

# What a spec's variables hold: a `Value`, or a Python literal that takes the type of its partner.
Real: TypeAlias = Any
Int: TypeAlias = Any
Word: TypeAlias = Any
Flag: TypeAlias = Any

__all__ = [
    "Flag", "Int", "Kind", "Pointer", "Real", "Table", "Value", "Word", "boolean", "clamp",
    "constant_table", "copysign", "f32", "f64", "floor", "fma", "from_bits", "i32", "i64",
    "kind_of", "local_table", "maximum", "minimum", "passes", "scalar", "sqrt", "to_bits", "u8",
    "u32", "u64", "where",
]  # fmt: skip
