"""Traced code to PTX, through the LLVM of llvmlite. No GPU and no package of NVIDIA's is needed.

A card's driver compiles that PTX when it is loaded. It leaves an instruction alone only if that carries its
rounding, as in `mul.rn.f64`. LLVM writes all so unless it is allowed to fuse, and the tests audit that.
"""

import functools
import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import llvmlite
import llvmlite.binding as llvm
from llvmlite import ir

from .. import cache, passes
from ..language import Kind, Pointer, Table, Value
from ..language.trace import Trace, tracing
from .devices import CudaUnavailableError as CudaUnavailableError

# PTX for the oldest cards that CuPy supports serves all later ones. Every driver since CUDA 11 reads
# version 7.0 of the language.
PORTABLE, PORTABLE_LANGUAGE = "sm_50", "+ptx70"
BLOCK = 256  # threads; small enough that any register count fits
HEADING = "// Compiled by nrng\n"
_TRIPLE = "nvptx64-nvidia-cuda"
_VERSION = re.compile(r"\.version (\S+)\s+\.target \w+")
_GLOBAL_MEMORY = 1


class Program(NamedTuple):
    """One kernel, before compilation."""

    name: str
    types: Sequence[Kind | Pointer]
    body: Callable[..., None]
    cacheable: bool
    digest: str = ""  # tells cached kernels of one name apart
    made_from: Any = None  # as for `cache.fetch`; by default the body


@functools.cache
def _initialise() -> None:
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()


def _machine(arch: str) -> Any:
    _initialise()
    try:
        target = llvm.Target.from_triple(_TRIPLE)
    except RuntimeError:
        raise CudaUnavailableError(
            "this build of llvmlite has no NVPTX target; install the one from PyPI"
        ) from None
    return target.create_target_machine(arch, PORTABLE_LANGUAGE if arch == PORTABLE else "", opt=3)


def _traced(program: Program, machine: Any) -> ir.Module:
    module = ir.Module()
    module.triple, module.data_layout = _TRIPLE, str(machine.target_data)
    signature = ir.FunctionType(ir.VoidType(), [kind.llvm() for kind in program.types])
    function = ir.Function(module, signature, program.name)
    function.calling_convention = "ptx_kernel"
    builder = ir.IRBuilder(function.append_basic_block())
    with tracing(Trace(builder, simd=False, address_space=_GLOBAL_MEMORY)):
        program.body(
            *(
                Table(argument, kind.kind) if isinstance(kind, Pointer) else Value(argument, kind)
                for argument, kind in zip(function.args, program.types)
            )
        )
        builder.ret_void()
    return module


def check_architecture(arch: str) -> None:
    if not re.fullmatch(r"sm_\d{2,3}", arch):
        raise ValueError(f"arch must look like 'sm_80', got {arch!r}")


def _retargeted(ptx: str, arch: str) -> str:
    """The same instructions under the heading that LLVM gives this architecture."""
    empty = llvm.parse_assembly(f'target triple = "{_TRIPLE}"')
    own, other = (_VERSION.search(x) for x in (ptx, _machine(arch).emit_assembly(empty)))
    assert own is not None and other is not None
    return _VERSION.sub(f".version {max(own[1], other[1], key=float)}\n.target {arch}", ptx, 1)


def to_ptx(program: Program, arch: str = PORTABLE) -> str:
    check_architecture(arch)
    with cache.compiling:
        machine = _machine(PORTABLE)
        optimised = passes.optimised(_traced(program, machine), machine, level=2)
        ptx = HEADING + machine.emit_assembly(optimised)
        return ptx if arch == PORTABLE else _retargeted(ptx, arch)


def portable_ptx(program: Program) -> bytes:
    """What every card is given, from the cache if it is there."""

    def build() -> bytes:
        return to_ptx(program).encode()

    if not program.cacheable:
        return build()
    target = f"{PORTABLE} {llvmlite.__version__}{program.digest}"
    return cache.fetch(program.name, target, (to_ptx, program.made_from or program.body), build)
