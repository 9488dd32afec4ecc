"""A STAND-IN for the few CuPy calls that nrng makes. It is not CuPy, and uses no GPU.

"Device" memory is NumPy's, and kernels are run by `ptx.Kernel` from the PTX that their cubin was
assembled from. Like CuPy, it refuses implicit copies to the host, NumPy operands and arrays of
another device. It is stricter about argument types, launch shapes and bounds.
"""

import hashlib
import operator
import types
import weakref
from pathlib import Path

import numpy as np

from nrng_kernels import cache

from . import audit, ptx

CARDS = [(8, 0), (12, 0)]
ELEMENTWISE = "add sub mul truediv floordiv mod and or xor lshift rshift pow".split()
METHODS = """reshape astype view copy min max argmin argmax all any sum repeat ravel swapaxes
argsort sort take cumsum""".split()
FUNCTIONS = """empty zeros full arange broadcast_to may_share_memory take take_along_axis moveaxis
ascontiguousarray concatenate stack flatnonzero maximum minimum searchsorted where partition""".split()

log = types.SimpleNamespace(device=0, downloaded=0, uploaded=0, launches=[])
_arrays = weakref.WeakValueDictionary()


def _unwrap(x):
    if isinstance(x, ndarray):
        if x.device.id != log.device:
            raise ValueError(f"the array is on device {x.device.id}, and {log.device} is current")
        return x.memory
    if isinstance(x, np.ndarray):
        raise TypeError("Unsupported type <class 'numpy.ndarray'>")
    return type(x)(map(_unwrap, x)) if type(x) in (tuple, list) else x


def _on_device(function):
    def wrapped(*args, **kwargs):
        result = function(*map(_unwrap, args), **{k: _unwrap(x) for k, x in kwargs.items()})
        return (
            ndarray(result, log.device) if isinstance(result, np.ndarray | np.generic) else result
        )

    return wrapped


class ndarray:
    __array_ufunc__ = None

    def __init__(self, memory, device):
        self.memory, self.device = np.asarray(memory), Device(device)
        _arrays[id(self)] = self
        if self.memory.dtype.kind not in "biufc":
            raise ValueError(f"Unsupported dtype {self.memory.dtype}")

    def __getattr__(self, name):
        if name in ("shape", "ndim", "size", "dtype", "strides", "nbytes"):
            return getattr(self.memory, name)
        if name in METHODS:
            return lambda *a, **k: _on_device(getattr(np.ndarray, name))(self, *a, **k)
        raise AttributeError(name)

    @property
    def flags(self):
        return types.SimpleNamespace(c_contiguous=self.memory.flags.c_contiguous)

    @property
    def __cuda_array_interface__(self):
        return {
            **self.memory.__array_interface__,
            "data": (self.memory.ctypes.data, False),
            "owner": self,
        }

    def __dlpack_device__(self):
        return 2, self.device.id

    def __dlpack__(self, **options):
        return self

    def __array__(self, *args, **kwargs):
        raise TypeError("Implicit conversion to a NumPy array is not allowed")

    def get(self, out=None):
        log.downloaded += self.nbytes
        if out is None:
            return self.memory.copy()
        assert (out.shape, out.dtype, out.flags.c_contiguous) == (self.shape, self.dtype, True)
        out[...] = self.memory
        return out

    def item(self):
        return self.get().item()

    def tolist(self):
        return self.get().tolist()

    def __len__(self):
        return len(self.memory)

    def __bool__(self):
        return bool(self.item())

    def __int__(self):
        return int(self.item())

    def __getitem__(self, index):
        with self.device:  # a view needs no kernel, so any device may be current
            return _on_device(operator.getitem)(self, index)


for _name in [
    *ELEMENTWISE,
    *(f"r{x}" for x in ELEMENTWISE),
    *"lt le gt ge eq ne neg abs invert setitem".split(),
]:
    setattr(ndarray, f"__{_name}__", _on_device(getattr(np.ndarray, f"__{_name}__")))


class Device:
    def synchronize(self):
        """Every launch has finished when it returns."""

    def __init__(self, number=None):
        self.id = log.device if number is None else number
        self.compute_capability = "{}{}".format(*CARDS[self.id])
        self._before = []

    def __enter__(self):
        self._before.append(log.device)
        log.device = self.id

    def __exit__(self, *error):
        log.device = self._before.pop()


def asarray(x, dtype=None, *, blocking=False):
    if hasattr(x, "__cuda_array_interface__"):
        x = x.__cuda_array_interface__["owner"]
        return x if dtype in (None, x.dtype) else x.astype(dtype)
    log.uploaded += np.asarray(x).nbytes
    x = np.array(x, dtype)
    return ndarray(x.astype(x.dtype.newbyteorder("=")), log.device)


def _source_of(cubin):
    return cache.folder() / f"{hashlib.sha256(cubin).hexdigest()}.ptx"


def recording(assemble):
    """Wraps the assembler: audits each kernel, and keeps its PTX where `RawModule` finds it."""

    def wrapped(source, arch):
        cubin, report = assemble(source, arch)
        faults = audit.faults(source, report)
        assert faults == [], faults
        cache._write(_source_of(cubin), source.encode())
        return cubin, report

    return wrapped


def _alive(addresses):
    return [x.memory for x in list(_arrays.values()) if x.memory.ctypes.data in addresses]


class RawModule:
    def __init__(self, *, path):
        assert type(path) is str
        self.source = _source_of(Path(path).read_bytes()).read_text()

    def get_function(self, name):
        kernel, loaded_on = ptx.Kernel(self.source), log.device
        assert kernel.name == name
        assert f".target sm_{Device().compute_capability}\n" in self.source

        def launch(grid, block, args):
            (blocks,), (size,) = grid, block
            assert type(blocks) is type(size) is int and 0 < blocks < 2**31 and 0 < size <= 1024
            assert log.device == loaded_on
            slots, extents = [], []
            for x, kind in zip(args, kernel.parameters.values(), strict=True):
                if isinstance(x, ndarray):
                    assert kind[1:] == "64" and x.flags.c_contiguous
                    extents.append(np.lib.array_utils.byte_bounds(_unwrap(x)))
                    x = np.uint64(x.memory.ctypes.data)
                assert isinstance(x, np.generic) and 8 * x.itemsize == ptx.width(kind)
                assert kind[0] == "b" or (x.dtype.kind == "f") == (kind[0] == "f")
                slots.append(x)
            if name == "user_trials":  # it also reaches arrays through the addresses in a table
                listed = set(args[3].memory.tolist())
                extents += [np.lib.array_utils.byte_bounds(x) for x in _alive(listed)]
            log.launches.append((name, log.device))
            kernel.launch(blocks, size, slots, extents)

        return launch


class CUDARuntimeError(RuntimeError):
    def __init__(self, status):
        self.status = status


cupy = types.ModuleType("cupy")
vars(cupy).update({name: _on_device(getattr(np, name)) for name in FUNCTIONS})
vars(cupy).update(ndarray=ndarray, asarray=asarray, RawModule=RawModule, log=log)
cupy.from_dlpack = lambda x: x.__dlpack__()
cupy.random = types.SimpleNamespace(  # for the benchmark's code; its results stay on the host
    default_rng=np.random.default_rng, Generator=np.random.Generator, Philox4x3210=np.random.Philox
)
cupy.cuda = types.SimpleNamespace(
    Device=Device,
    runtime=types.SimpleNamespace(
        CUDARuntimeError=CUDARuntimeError,
        driverGetVersion=lambda: 13000,
        getDeviceCount=lambda: len(CARDS),
        getDeviceProperties=lambda i: {
            "name": b"stand-in",
            "major": CARDS[i][0],
            "minor": CARDS[i][1],
        },
    ),
)
