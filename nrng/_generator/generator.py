"""`Generator` and `default_rng`."""

import math
from typing import Any

from numpy.typing import DTypeLike

from nrng_kernels.spec import Spec, Variant
from nrng_kernels.specs import catalogue

from .._arguments.conversion import Size, result_type
from .._arguments.errors import naming
from .._runtime.call import Call
from .._runtime.cost_model import Plan
from .._runtime.slicing import Job
from .core import Core
from .methods.closed_form import ClosedFormMethods
from .methods.discrete import DiscreteMethods
from .methods.distributions import DistributionMethods
from .methods.gamma import GammaMethods
from .methods.graphs import GraphMethods
from .methods.matrices import MatrixMethods
from .methods.normal import NormalMethods
from .methods.selection import SelectionMethods
from .methods.shapes import ShapeMethods
from .methods.uniform import UniformMethods
from .methods.vectors import VectorMethods

# Methods whose specs have other names. The permutations, not listed, all use swap_target.
BORROWED = {
    "choice": ["integers", "alias", "swap_target", "race"],
    "gnp_graph": ["geometric", "numbered_pair"],
    "block_graph": ["geometric", "numbered_pair"],
    "gnm_graph": ["swap_target", "numbered_pair"],
    "sample": ["quantile_table", "table_inverse", "table_law", "alias"],
}


class Generator(
    UniformMethods,
    NormalMethods,
    GammaMethods,
    ClosedFormMethods,
    DiscreteMethods,
    VectorMethods,
    SelectionMethods,
    DistributionMethods,
    ShapeMethods,
    MatrixMethods,
    GraphMethods,
):
    """A source of samples, with the methods of `numpy.random.Generator`. See `default_rng`.

    Parameters may be arrays, which broadcast. Samplers share these arguments:

    size : int or tuple of ints, optional
        The result's shape. By default that of `out` or of the parameters; a Python number if
        they are all scalars.
    dtype : dtype, optional
        By default that of `out`, else float64 or int64.
    out : array, optional
        Where to write, and what to return: a NumPy array, or anything with DLPack or the CUDA
        array interface. It may be strided.
    device : {"auto", "cpu", "cuda", "cuda:N"}, optional
        Where the result lives. By default where `out` or the array parameters do, else on the
        generator's device. The values are the same everywhere.
    """

    __module__ = "nrng"  # pickles name the public place

    def plan(
        self,
        method: str,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        device: str | None = None,
    ) -> Plan:
        """The route that a call of `method` with scalar parameters would take, and why."""
        with naming("plan"):
            spec = specs_of(method)[0]
            call = Call(self, size, dtype, None, device)
            variant = Variant(spec, result_type(dtype, spec.results), ())
            return call.plan(Job(variant, (), math.prod(call.size or ()), spec.width or 1))


def sampler_names() -> list[str]:
    return [n for n in dir(Generator) if not n.startswith("_") and n not in {*dir(Core), "plan"}]


def specs_of(method: str) -> list[Spec]:
    """The specs behind a method. They are named after it, its main one first."""
    if method not in sampler_names():
        raise ValueError(f"method must name a sampler, such as 'normal', got {method!r}")
    specs = catalogue()
    for stem in method, method.removeprefix("standard_"):
        own = (name for name in specs if f"{name}_".startswith(f"{stem}_"))
        others = tuple(name for name in sampler_names() if name.startswith(f"{stem}_"))
        if found := [specs[name] for name in own if not name.startswith(others)]:
            return found + [specs["alias"]] * bool(found[0].specialise)
    return [specs[name] for name in BORROWED.get(method, ["swap_target"])]


def default_rng(seed: Any = None, *, device: str = "auto", threads: int | None = None) -> Generator:
    """A new generator.

    Parameters
    ----------
    seed : None, int, sequence of ints, SeedSequence, or a NumPy generator
        None takes entropy from the system. A NumPy generator is drawn from. An `nrng.Generator`
        is returned as it is.
    device : {"auto", "cpu", "cuda", "cuda:N"}
        Where results live. "auto" gives NumPy arrays, and may compute huge ones on a GPU.
    threads : int, optional
        The most CPU threads for one call. By default NRNG_NUM_THREADS, or else all that CPU
        affinity and the container's quota allow.
    """
    if isinstance(seed, Generator):
        return seed
    with naming("default_rng"):
        return Generator(seed, device=device, threads=threads)
