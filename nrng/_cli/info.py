"""Show versions, CPU features, threads, GPUs and the cache folder."""

import argparse
import importlib.metadata
import os
import platform

from nrng_kernels import cache
from nrng_kernels.cpu import jit, threads
from nrng_kernels.cuda import devices

from .._version import __version__

PACKAGES = ("numpy", "numba", "llvmlite", "scipy", "numba-cuda", "cupy-cuda12x", "cupy-cuda13x")
FEATURES = ("sse4.2", "avx2", "fma", "avx512f", "avx512dq", "neon", "sve")


def configure(parser: argparse.ArgumentParser) -> None:
    """There are no options."""


def run(options: argparse.Namespace) -> int:
    rows = {"nrng": __version__, "python": platform.python_version()}
    for package in PACKAGES:
        for found in importlib.metadata.distributions(name=package):
            rows.setdefault(package, found.version)
    name, features = jit.target()[:2]
    present = [feature for feature in FEATURES if f"+{feature}" in features.split(",")]
    rows["cpu"] = f"{name} ({', '.join(present) or 'default features'})"
    rows["threads"] = str(threads.available())
    rows |= {f"cuda:{number}": card for number, card in enumerate(devices.names())}
    if absence := devices.present().absence:
        rows["gpu"] = f"none: {absence}"
    folder = cache.folder()
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    rows["cache"] = f"{folder}{'' if os.access(nearest, os.W_OK) else ' (read-only)'}"
    for label, value in rows.items():
        print(f"{label:14}{value}")
    return 0
