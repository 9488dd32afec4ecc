"""Traced code to PTX and cubins. All contact with numba.cuda and ptxas is here; no GPU is needed."""

import importlib.util
import re
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from llvmlite import ir

from .. import cache
from ..language import Kind, Pointer, Table, Value
from ..language.trace import Trace, tracing

INSTALL = 'install the CUDA extra that matches your driver: pip install ".[cuda12]" or ".[cuda13]"'
OLDEST_OF_CUDA_13 = 75
OLD_CARD = (
    ". CUDA 13 dropped Maxwell, Pascal and Volta cards, so for those uninstall cupy-cuda13x and the "
    'nvidia-* packages, and pip install ".[cuda12]", whatever version the driver shows'
)
ARCHITECTURES = ("sm_75", "sm_80", "sm_90", "sm_120")
BLOCK = 256  # threads; small enough that any register count fits
_GLOBAL_MEMORY = 1


class CudaUnavailableError(RuntimeError):
    """Something that the CUDA back end needs is missing. The message says what."""


class Program(NamedTuple):
    """One kernel, before compilation."""

    name: str
    types: Sequence[Kind | Pointer]
    body: Callable[..., None]
    cacheable: bool
    digest: str = ""  # tells cached kernels of one name apart
    made_from: Any = None  # as for `cache.fetch`; by default the body


def _nvvm() -> Any:
    if importlib.util.find_spec("numba_cuda") is None:
        raise CudaUnavailableError(f"numba-cuda is not installed; {INSTALL}")
    try:
        from numba.cuda.cudadrv import nvvm

        nvvm.NVVM()
    except Exception as error:
        raise CudaUnavailableError(f"numba-cuda does not work ({error}); {INSTALL}") from error
    return nvvm


def binary(name: str) -> str:
    """A CUDA tool, from the Python packages if they have it: the system's may be too old."""
    try:
        from cuda.pathfinder import find_nvidia_binary_utility
    except ImportError:
        raise CudaUnavailableError(f"numba-cuda is not installed; {INSTALL}") from None
    if (path := find_nvidia_binary_utility(name)) is None:
        raise CudaUnavailableError(f"{name} was not found; {INSTALL}")
    return path


def to_ptx(program: Program, arch: str) -> str:
    if not re.fullmatch(r"sm_\d{2,3}", arch):
        raise ValueError(f"arch must look like 'sm_80', got {arch!r}")
    nvvm = _nvvm()
    modules = [_traced(program, nvvm)]
    try:
        # Without contraction every multiply and add is marked .rn, which ptxas leaves alone too.
        ptx = nvvm.compile_ir(modules, arch=arch.replace("sm", "compute"), fma=False, opt=3)
    except Exception as error:  # its class differs between versions of numba-cuda
        if "INVALID_OPTION" in str(error):
            advice = OLD_CARD if int(arch[3:]) < OLDEST_OF_CUDA_13 else ""
            raise ValueError(
                f"arch {arch} is not supported by the installed CUDA{advice}"
            ) from error
        raise
    return ptx.decode().strip("\0")


def _traced(program: Program, nvvm: Any) -> str:
    module = ir.Module()
    module.triple, module.data_layout = "nvptx64-nvidia-cuda", nvvm.NVVM().data_layout
    nvvm.add_ir_version(module)
    signature = ir.FunctionType(ir.VoidType(), [kind.llvm() for kind in program.types])
    function = ir.Function(module, signature, program.name)
    nvvm.set_cuda_kernel(function)
    builder = ir.IRBuilder(function.append_basic_block())
    with tracing(Trace(builder, simd=False, address_space=_GLOBAL_MEMORY)):
        program.body(
            *(
                Table(argument, kind.kind) if isinstance(kind, Pointer) else Value(argument, kind)
                for argument, kind in zip(function.args, program.types)
            )
        )
        builder.ret_void()
    return str(module)


def assemble(ptx: str, arch: str) -> tuple[bytes, str]:
    """The cubin, and the assembler's report of registers and spills."""
    with tempfile.TemporaryDirectory() as folder:
        source, cubin = Path(folder, "kernel.ptx"), Path(folder, "kernel.cubin")
        source.write_text(ptx)
        command = [binary("ptxas"), "-v", f"-arch={arch}", str(source), "-o", str(cubin)]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(f"ptxas failed for {arch}: {done.stderr.strip()}")
        return cubin.read_bytes(), done.stderr


def to_cubin(program: Program, arch: str) -> bytes:
    """A cubin rather than PTX, since a driver older than the toolkit would reject the PTX."""

    def build() -> bytes:
        return assemble(to_ptx(program, arch), arch)[0]

    with cache.compiling:
        if not program.cacheable:
            return build()
        tool = Path(binary("ptxas"))
        target = f"{arch} {tool} {tool.stat().st_size}{program.digest}"
        return cache.fetch(
            program.name, target, (to_cubin, program.made_from or program.body), build
        )
