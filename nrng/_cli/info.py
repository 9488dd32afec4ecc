"""Show versions, CPU features, threads, GPUs and the cache folder."""

import argparse
import importlib.metadata
import platform
import textwrap

from nrng_kernels import cache
from nrng_kernels.cpu import jit, threads
from nrng_kernels.cuda import devices

from .._version import __version__

PACKAGES = ("numpy", "numba", "llvmlite", "scipy", "numba-cuda", "cupy-cuda12x", "cupy-cuda13x")
FEATURES = ("sse4.2", "avx2", "fma", "avx512f", "avx512dq", "neon", "sve")


def configure(parser: argparse.ArgumentParser) -> None:
    """There are no options."""


def _driver() -> str:
    version = devices.cupy().cuda.runtime.driverGetVersion()
    return f"for CUDA {version // 1000}.{version % 1000 // 10}"


def machine() -> dict[str, str]:
    """What a bug report should say of the versions and the hardware. It holds no path and no name."""
    rows = {"nrng": __version__, "python": f"{platform.python_version()} on {platform.system()}"}
    for package in PACKAGES:
        for found in importlib.metadata.distributions(name=package):
            rows.setdefault(package, found.version)
    name, features = jit.processor()
    present = [feature for feature in FEATURES if f"+{feature}" in features.split(",")]
    rows["cpu"] = (
        f"{name} ({', '.join(present) or 'default features'}), with code for {jit.target().name}"
    )
    rows["threads"] = str(threads.available())
    rows |= {f"cuda:{number}": card for number, card in enumerate(devices.names())}
    absence = devices.present().absence
    return rows | ({"gpu": f"none: {absence}"} if absence else {"driver": _driver()})


def heading() -> str:
    """The same in a few lines."""
    return textwrap.fill(
        "; ".join(f"{name} {x}" for name, x in machine().items() if name != "gpu"), 100
    )


def run(options: argparse.Namespace) -> int:
    rows = machine()
    rows["prebuilt"] = f"{len(list(cache.PREBUILT.glob('*')))} kernels"
    rows["cache"] = f"{cache.folder()}{'' if cache.can_store() else ' (read-only)'}"
    for label, value in rows.items():
        print(f"{label:14}{value}")
    return 0
