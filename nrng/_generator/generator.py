"""`Generator` and `default_rng`."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import Any, ParamSpec, cast

from numpy.typing import DTypeLike

from nrng_kernels.declared import METHODS, Method
from nrng_kernels.declared.editions import in_edition
from nrng_kernels.spec import Variant

from .._arguments.conversion import Size, result_type
from .._arguments.errors import naming
from .._generated.generator import NumberMethods
from .._generated.overloads import Overloads
from .._public import public
from .._runtime import measurement
from .._runtime.call import Call
from .._runtime.cost_model import Plan, Work
from .._runtime.slicing import Job
from .bit_generator import BitGenerator, Options
from .methods.complex_numbers import ComplexMethods
from .methods.distributions import DistributionMethods
from .methods.graphs import GraphMethods
from .methods.integers import IntegerMethods
from .methods.matrices import MatrixMethods
from .methods.selection import SelectionMethods
from .methods.shapes import ShapeMethods
from .methods.vectors import VectorMethods

P = ParamSpec("P")


@public
class Generator(  # type: ignore[misc]
    Overloads,
    NumberMethods,
    IntegerMethods,
    ComplexMethods,
    VectorMethods,
    SelectionMethods,
    DistributionMethods,
    ShapeMethods,
    MatrixMethods,
    GraphMethods,
):
    """A `numpy.random.Generator` whose samplers are all nrng's, and which has more of them.

    The parameters of a sampler may be arrays, which broadcast. Its `out` may be a NumPy array, or
    anything with DLPack or the CUDA array interface, and may be strided. A seed gives the same values
    on every device and with any number of threads.

    Parameters
    ----------
    seed : None, int, sequence of ints, SeedSequence or generator
        As for `default_rng`. The state of an `nrng.BitGenerator` is shared.
    device, threads, tables, edition
        As for `default_rng`.

    Examples
    --------
    >>> nrng.Generator(1).normal(size=3).round(3)
    array([ 0.052,  1.362, -0.89 ])
    """

    def plan(
        self,
        method: str,
        size: Size = None,
        *,
        dtype: DTypeLike | None = None,
        device: str | None = None,
    ) -> Plan:
        """Show which device and how many threads a call would use, and why.

        The route never changes a call's values. The answer is for scalar parameters.

        Parameters
        ----------
        method : str
            The name of a sampler, such as "normal".
        size : int or tuple of ints, optional
            The call's `size`.
        dtype : dtype, optional
            The call's `dtype`.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            The call's `device`.

        Returns
        -------
        Plan
            It has `device`, where the samples are computed; `result`, where they end up; `threads`;
            and `reason`.

        Examples
        --------
        >>> nrng.default_rng(1).plan("normal", 100).threads
        1
        """
        with naming("plan"):
            specs, call = declaration(method).specs, Call(self, size, dtype, None, device)
            if not specs:  # it is built by a routine, on one thread
                return measurement.route(Work(0.0, 0), call.location, False, 1)
            spec = in_edition(specs[0], self.edition)
            variant = Variant(spec, result_type(dtype, spec.results), ())
            return call.plan(Job(variant, (), math.prod(call.size or ()), spec.width or 1))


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
        if not isinstance(seed, Generator) or settings.keys() - {*Options._fields, "edition"}:
            return cast(Any, make)(seed, **settings)
        with naming("default_rng"):
            return seed._with_settings(**settings) if settings else seed

    return cast(Any, default_rng)


@public
@_or_given_generator
def default_rng(
    seed: Any = None,
    *,
    device: str = "auto",
    threads: int | None = None,
    tables: bool = True,
    edition: int | None = None,
) -> Generator:
    """Make a generator, as `numpy.random.default_rng` does.

    Parameters
    ----------
    seed : None, int, sequence of ints, SeedSequence or generator
        Integers are at least 0, and None takes entropy from the system. A NumPy generator is drawn
        from. An `nrng.Generator` is returned as it is, unless a keyword changes one of its
        settings. The result is then a second generator on the same key and position, so a draw from
        either moves both. An `nrng.BitGenerator` stands for its generator.
    device : {"auto", "cpu", "cuda", "cuda:N"}
        Where results live. "auto" gives NumPy arrays, and may compute huge ones on a GPU.
    threads : int, optional
        The most CPU threads for one call, from 1 to 1,024. By default NRNG_NUM_THREADS, or else all
        that CPU affinity and the container's quota allow.
    tables : bool
        Whether counts with scalar parameters, such as `binomial(10, 0.3)`, are drawn from a table.
        A table is fastest when its parameters recur. With False no table is built, and scalar
        parameters give the values that arrays do. Choose that if they change with every call.
        Edition 2 needs no such choice, and ignores it.
    edition : {1, 2}, optional
        Which set of values a seed gives. Edition 2 is faster, and the default is 1. A generator that
        is given as the seed keeps its own.

    Returns
    -------
    Generator
        A `numpy.random.Generator` whose samplers are nrng's.

    Examples
    --------
    >>> rng = nrng.default_rng(1)
    >>> rng.normal(size=3).round(3)
    array([ 0.052,  1.362, -0.89 ])
    """
    with naming("default_rng"):
        return Generator(seed, device=device, threads=threads, tables=tables, edition=edition)
