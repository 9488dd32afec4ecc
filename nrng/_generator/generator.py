"""`Generator` and `default_rng`."""

import functools
import math
from collections.abc import Callable
from typing import Any, ParamSpec, cast

from numpy.typing import DTypeLike

from nrng_kernels.declared import METHODS, Method
from nrng_kernels.spec import Variant

from .._arguments.conversion import Size, result_type
from .._arguments.errors import naming
from .._runtime import measurement
from .._runtime.call import Call
from .._runtime.cost_model import Plan, Work
from .._runtime.slicing import Job
from .bit_generator import BitGenerator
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
from .overloads import Overloads

P = ParamSpec("P")


class Generator(  # type: ignore[misc]
    Overloads,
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
    """A `numpy.random.Generator` whose samplers are all nrng's, and which has more. See `default_rng`.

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
            specs, call = declaration(method).specs, Call(self, size, dtype, None, device)
            if not specs:  # it is built by a routine, on one thread
                return measurement.route(Work(0.0, 0), call.location, False, 1)
            variant = Variant(specs[0], result_type(dtype, specs[0].results), ())
            return call.plan(Job(variant, (), math.prod(call.size or ()), specs[0].width or 1))


BitGenerator._generator_class = Generator


def sampler_names() -> list[str]:
    return list(METHODS)


def declaration(method: str) -> Method:
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(f"method must name a sampler, such as 'normal', got {method!r}")
    return METHODS[method]


def _or_given_generator(make: Callable[P, Generator]) -> Callable[P, Generator]:
    """Passes an `nrng.Generator` through. Only here can a keyword be told from its default."""

    @functools.wraps(make)
    def default_rng(seed: Any = None, **settings: Any) -> Generator:
        if isinstance(seed, BitGenerator):
            seed = seed._generator()
        if not isinstance(seed, Generator) or settings.keys() - {"device", "threads", "tables"}:
            return cast(Any, make)(seed, **settings)
        with naming("default_rng"):
            return seed._with_settings(**settings) if settings else seed

    return cast(Any, default_rng)


@_or_given_generator
def default_rng(
    seed: Any = None, *, device: str = "auto", threads: int | None = None, tables: bool = True
) -> Generator:
    """A new generator.

    Parameters
    ----------
    seed : None, int, sequence of ints, SeedSequence, or a NumPy generator
        None takes entropy from the system. A NumPy generator is drawn from. An `nrng.Generator`
        is returned as it is, unless a keyword changes one of its settings. The result is then a
        second generator on the same key and position, so a draw from either moves both.
        An `nrng.BitGenerator` stands for its generator.
    device : {"auto", "cpu", "cuda", "cuda:N"}
        Where results live. "auto" gives NumPy arrays, and may compute huge ones on a GPU.
    threads : int, optional
        The most CPU threads for one call. By default NRNG_NUM_THREADS, or else all that CPU
        affinity and the container's quota allow.
    tables : bool
        Whether counts with scalar parameters, such as `binomial(10, 0.3)`, are drawn from a table.
        A table is fastest when its parameters recur. With False, no table is built, and scalar
        parameters give the values that arrays do: choose that if they change with every call.
    """
    with naming("default_rng"):
        return Generator(seed, device=device, threads=threads, tables=tables)
