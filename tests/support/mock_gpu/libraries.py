"""The few changes that the mock needs above the driver, all because it runs PTX and not cubins."""

import ctypes
import gc
import math
import sys

import numpy as np

from nrng_kernels import cache

from . import driver
from .machine import Launch


def cupy_cache():
    """CuPy's usual cache would mix the PTX that it is told to make here with a card's cubins."""
    return cache.folder() / "mock-gpu" / "cupy"


def _record_numbas_ptx():
    """numba.cuda is asked when a cubin is unknown, so that the mock need not import it first."""
    if (codegen := sys.modules.get("numba.cuda.codegen")) is not None:
        for library in gc.get_objects():
            if type(library) is codegen.CUDACodeLibrary:
                for capability, cubin in library._cubin_cache.items():
                    driver.remember(bytes(cubin.code), library.get_asm_str(capability))


def _replace_thrust(machine):
    """CuPy's sorts are compiled into it for cards alone. NumPy's are queued in their place."""
    import cupy
    from cupy.cuda import thrust

    def view(address, dtype, shape):
        machine.require(address, size := math.prod(shape) * np.dtype(dtype).itemsize)
        return np.frombuffer((ctypes.c_char * size).from_address(address), dtype).reshape(shape)

    def queue(action):
        with machine.lock:
            machine.counts.launches.append(Launch("thrust", machine.card, 0))
            machine.enqueue(machine.stream(cupy.cuda.get_current_stream().ptr), action)

    # CuPy 14.3 added `descending`, which nrng does not use.
    def sort(dtype, data, keys, shape, descending=False):
        assert not descending
        queue(lambda: view(data, dtype, shape).sort())

    def argsort(dtype, order, data, keys, shape, descending=False):
        assert not descending
        queue(
            lambda: np.copyto(
                view(order, "i8", shape), view(data, dtype, shape).argsort(kind="stable")
            )
        )

    thrust.sort, thrust.argsort = sort, argsort


def adapt(machine):
    _replace_thrust(machine)
    driver.searches.append(_record_numbas_ptx)
