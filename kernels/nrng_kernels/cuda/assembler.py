"""NVIDIA's `ptxas`, for those who want a kernel's machine code. Running a kernel does not need it."""

import importlib.util
import shutil
import subprocess
import tempfile
from pathlib import Path

from .toolchain import CudaUnavailableError, check_architecture

ARCHITECTURES = ("sm_75", "sm_80", "sm_90", "sm_120")  # that the tests assemble for
OLDEST_OF_CUDA_13 = 75
OLD_CARD = (
    "; CUDA 13 dropped Maxwell, Pascal and Volta, so for those pip install nvidia-cuda-nvcc-cu12"
)


def binary(name: str) -> str:
    """A CUDA tool, from the Python packages if they have it: the system's may be too old."""
    packages = importlib.util.find_spec("nvidia")
    folders = packages and packages.submodule_search_locations or ()
    own = sorted(str(path) for folder in folders for path in Path(folder).glob("*/bin"))
    for folder in *own, None:  # "cu13" sorts before "cuda_nvcc", which is CUDA 12's
        if path := shutil.which(name, path=folder):
            return path
    raise CudaUnavailableError(f"{name} was not found; pip install nvidia-cuda-nvcc")


def assemble(ptx: str, arch: str) -> tuple[bytes, str]:
    """The cubin, and the assembler's report of registers and spills."""
    check_architecture(arch)
    with tempfile.TemporaryDirectory() as folder:
        source, cubin = Path(folder, "kernel.ptx"), Path(folder, "kernel.cubin")
        source.write_text(ptx)
        command = [binary("ptxas"), "-v", f"-arch={arch}", str(source), "-o", str(cubin)]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode and "gpu-name" in done.stderr:
            advice = OLD_CARD if int(arch[3:]) < OLDEST_OF_CUDA_13 else ""
            raise ValueError(f"arch {arch} is not supported by the installed CUDA{advice}")
        if done.returncode:
            raise RuntimeError(f"ptxas failed for {arch}: {done.stderr.strip()}")
        return cubin.read_bytes(), done.stderr
