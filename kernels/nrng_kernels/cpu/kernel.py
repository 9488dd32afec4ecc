"""Compiled CPU kernels, one for each variant of a spec."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

from .. import cache
from ..batch import Batch, signature
from ..spec import Variant
from . import jit, loops

HEAD = 6  # the arguments that come before the spec's parameters
SHORT_SPEC, LONG_SPEC = 3, 20  # nanoseconds a sample


class Kernel(NamedTuple):
    """`run(pack_head(...) + pack_parameters(...))`, in the order of `batch.signature`."""

    run: Any  # a ctypes function
    pack_head: Callable[..., bytes]
    pack_parameters: Callable[..., bytes]


def lanes_for(variant: Variant) -> int:
    """Several registers' worth, so that their long chains of dependent operations overlap.

    Long specs have chains enough of their own, and would only spill and compile slowly.
    """
    spec = variant.spec
    if jit.target().emulates_fma:  # by a call for each lane
        return 8
    if jit.target().neon:  # LLVM takes a longer mask apart, lane by lane, wherever code branches
        return 16
    if not jit.target().avx512:
        return 32 if spec.cost * (spec.width or 4) < LONG_SPEC else 16
    if spec.width == 1 and spec.cost <= SHORT_SPEC and spec.real(variant.result).bits == 32:
        return 128
    return 64 if spec.cost * (spec.width or 4) < LONG_SPEC else 32


def body(variant: Variant, lanes: int) -> Callable[..., None]:
    loop = loops.fill_rows
    if variant.spec.width:
        loop = loops.fill if lanes > 1 else loops.fill_one_by_one

    def trace(*arguments: Any) -> None:
        loop(Batch(variant, arguments), lanes)

    return trace


def _name(variant: Variant, lanes: int) -> str | None:
    return f"{variant.name}-x{lanes}" if cache.is_ours(variant.spec.draw) else None


@functools.cache
def kernel(variant: Variant, lanes: int) -> Kernel:
    types = signature(variant)
    run = jit.compile_function(
        _name(variant, lanes), types, body(variant, lanes), is_sequential=lanes == 1
    )
    return Kernel(run, jit.packer(types[:HEAD]), jit.packer(types[HEAD:]))


def is_prebuilt_in_scalar_code(variant: Variant) -> bool:
    name = _name(variant, 1)
    return bool(name and jit.prebuilt_code(name, body(variant, 1), True))


def is_stored(variant: Variant, lanes: int) -> bool:
    name = _name(variant, lanes)
    return bool(name and jit.is_stored(name, body(variant, lanes)))
