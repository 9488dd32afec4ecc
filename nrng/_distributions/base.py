"""What all distribution objects share."""

from __future__ import annotations

import functools
import importlib
import numbers
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, Generic, cast, overload

import numpy as np
from numpy.typing import NDArray

from nrng_kernels import cuda
from nrng_kernels.constraints import ANY, PROBABILITY
from nrng_kernels.cuda.devices import CudaUnavailableError
from nrng_kernels.entries.distributions import Recipe
from nrng_kernels.resident import Resident
from nrng_kernels.spec import COUNTS, FLOATS, Spec

from .._arguments.arrays import HOST, Array, Location, location_of, module_at, on, to_host
from .._arguments.checks import number, satisfying
from .._arguments.conversion import Shape, Size, Sized, float_array
from .._arguments.errors import naming, warn
from .._public import public
from .._runtime.cursor import Cursor
from .._runtime.staged import launch
from .._typing import Doubles, Number, Numbers, Value
from .dtypes import misfits
from .exact_integers import EXACT, is_integer
from .fitting.functions import Floats, Function

VERSION = 3  # the newest format that is read; each pickle has the oldest that can hold it
PILOT = 64  # samples that show the range of a distribution that can only be sampled
KINDS: dict[str, type[Distribution]] = {}  # those whose modules have been imported
_HOMES = {
    "table": "line.quantile_table", "interpolant": "line.noisy_points", "discrete": "discrete.listed",
    "counts": "discrete.wide_ranges", "grid": "joint.grid", "warped grid": "joint.warped_grid",
    "kernel estimate": "joint.kernel_estimate", "normal vector": "joint.normal_vector",
    "copula": "joint.copula", "archimedean copula": "joint.archimedean", "rejection": "composed.rejection",
    **dict.fromkeys(("affine", "transformed", "composite"), "composed.through_others"),
}  # fmt: skip


def class_of(kind: str) -> type[Distribution]:
    if kind not in KINDS:
        importlib.import_module(f".{_HOMES[kind]}", __package__)
    return KINDS[kind]


@public
def restore_distribution(version: int, kind: str, fields: dict[str, Any]) -> Distribution:
    """Rebuild a distribution from its stored form. Pickles call this, and programs need not.

    Parameters
    ----------
    version : int
        The version of the format. One that is newer than this release's is refused.
    kind : str
        The kind of distribution that was stored.
    fields : dict
        Plain arrays, numbers and other distributions.

    Returns
    -------
    Distribution
        One that gives the same samples as the original.

    Examples
    --------
    >>> restore, stored = nrng.discrete([1, 3]).__reduce__()
    >>> float(restore(*stored).pmf(1))
    0.75
    """
    if version > VERSION:
        raise ValueError(
            f"this distribution has format version {version}, from a newer nrng; this one reads "
            f"up to version {VERSION}, so upgrade nrng"
        )
    return class_of(kind)._restored(**fields)


def frozen(values: Any, dtype: Any = None) -> Any:
    copy = np.array(values, dtype, order="C")
    copy.flags.writeable = False
    return copy


def through_host(function: Callable[[Any], Any], x: Array) -> Array:
    """A NumPy function of an array that may be on a GPU."""
    with on(location := location_of(x)):
        return module_at(location).asarray(function(to_host(x)))


def _are_large_integers(array: Array) -> bool:
    if location_of(array) != HOST or not is_integer(array):
        return False
    return max(-int(array.min(initial=0)), int(array.max(initial=0))) > EXACT


def warn_of_rounding(name: str, d: Distribution, results: str) -> None:
    """For a distribution whose samples are about to become floats, although they may be integers."""
    if d._results[0] == "int64" and (reason := d._misfits.get("float64")):
        advice = "subtract an offset from it, and add that to the samples as integers"
        warn(f"{results} are floats, but for {name}, {reason}; {advice}", UserWarning)


def pickled(function: Function) -> bytes:
    """By name if it can be imported, else with its code, which ties it to one Python version."""
    from numba import cloudpickle

    return cloudpickle.dumps(function)


@public
class Distribution(ABC, Generic[Value]):
    """An immutable distribution, which `Generator.sample` draws from.

    Make one with a function such as `nrng.from_pdf`. It can be pickled, and scaled or shifted as in
    `2 * d + 1`. Its methods take numbers, or arrays on either device. A method that its kind cannot
    offer, such as the `cdf` of a distribution of vectors, raises TypeError.

    Attributes
    ----------
    shape : tuple of ints
        The shape of one sample, which is () for numbers.
    u_error : float
        A measured bound on |F(ppf(u)) - u|, where F is the true CDF. It is 0 if nothing is
        approximated.

    Examples
    --------
    >>> d = 2 * nrng.from_pdf(lambda x: np.exp(-x), (0, np.inf)) + 1
    >>> print(round(d.ppf(0.5), 6), d.u_error < 1e-9)
    2.386294 True
    """

    __array_ufunc__ = None  # so that numpy.float64(2) * d comes here
    _kind: ClassVar[str]
    shape: Shape = ()  # of one sample
    u_error: float = 0.0  # the measured max |F(ppf(u)) - u|; 0 where nothing is approximated
    _results: tuple[str, ...] = FLOATS  # the dtypes on offer, the default first
    _keeps_integers = False  # whether integer arguments must not be rounded to floats
    _may_fail = False  # whether sampling can raise midway

    def __init_subclass__(cls, kind: str | None = None) -> None:
        if kind:
            cls._kind, KINDS[kind] = kind, cls

    def _set(self, **fields: Any) -> None:
        vars(self).update(fields)

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("distributions are immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("distributions are immutable")

    def __copy__(self) -> Distribution:
        return self

    def __deepcopy__(self, memo: Any) -> Distribution:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_distribution, (self._format(), self._kind, self._fields())

    def _format(self) -> int:
        return 1

    @abstractmethod
    def _fields(self) -> dict[str, Any]: ...

    @classmethod
    def _restored(cls, **fields: Any) -> Distribution:
        return cls(**fields)

    def __repr__(self) -> str:
        return f"<nrng {self._kind} distribution: {self._summary()}>"

    @abstractmethod
    def _summary(self) -> str: ...

    def _kernel(self) -> tuple[Spec, tuple[Any, ...]] | None:
        """The one spec that samples it, if there is one, and its arguments."""
        return None

    def _recipe(self) -> Recipe | None:
        """How the compiled entry of `Generator.sample` draws it, if one kernel does."""
        if (kernel := self._kernel()) is None or self._results[0] in self._misfits:
            return None
        return Recipe(*kernel, bool(self.shape), any_dtype=not self._misfits)

    def _draw(self, cursor: Cursor, count: int, location: Location) -> Array:
        """Samples of the default dtype. Each depends only on the key and its own position."""
        spec, arguments = cast(tuple[Spec, tuple[Any, ...]], self._kernel())
        return launch(spec, arguments, count, location, cursor).reshape(count, *self.shape)

    def _representatives(self) -> Floats:
        """Values that span all but a negligible part of the mass, as floats if they may be huge."""
        return self._draw(Cursor(0, 0), PILOT, HOST)

    def _ends(self) -> tuple[Any, Any]:
        """Bounds on the samples of a continuous law, which rounding them to float32 must not cross."""
        return -np.inf, np.inf

    @functools.cached_property
    def _misfits(self) -> dict[str, str]:
        """For each dtype on offer that cannot hold the samples, the reason."""
        offered = [name for name in self._results if isinstance(name, str) and name in COUNTS]
        return misfits(self._representatives(), offered) if offered else {}

    @functools.cached_property
    def _truncations(self) -> dict[tuple[float, float], Distribution]:
        """Those that samples with bounds of their own have needed."""
        return {}

    @functools.cached_property
    def _models(self) -> dict[str, Any]:
        """Those that trials have needed, by method; see the package `models`."""
        return {}

    def _parts(self) -> list[Distribution]:
        """The distributions that it is made of."""
        listed = (y for x in vars(self).values() for y in (x if isinstance(x, tuple) else [x]))
        return [x for x in listed if isinstance(x, Distribution)]

    def _require_unchanged(self) -> None:
        """Raise if a user's function, which it still calls, has changed since set-up."""
        for part in self._parts():
            part._require_unchanged()

    def _contents(self) -> list[Any]:
        """What tells it from any other: arrays, plain values, and any user's function."""
        if self._packed_spec:
            return [self._packed.host]
        listed = (
            y for x in self._described().values() for y in (x if isinstance(x, tuple) else [x])
        )
        own = (x._contents() if isinstance(x, Distribution) else [x] for x in listed)
        return [self._kind, *(y for x in own for y in x)]

    def _described(self) -> dict[str, Any]:
        """Its fields, with any function as it is, and not pickled."""
        return self._fields()

    @property
    def _uniforms(self) -> Shape:
        """The shape of the u that gives one sample."""
        return self.shape

    @property
    def _packed_spec(self) -> str | None:
        """The spec that samples `_packed` in a stream."""
        return kernel[0].name if not self.shape and (kernel := self._kernel()) else None

    @functools.cached_property
    def _packed(self) -> Resident:
        """The distribution as one array of float64, which is how users' kernels get it."""
        return kernel[1][0] if self._packed_spec and (kernel := self._kernel()) else Resident([0.0])

    @property
    def _numba_type_(self) -> Any:
        from nrng_kernels.numba_ext.types import DistributionType

        return DistributionType(self._packed_spec)

    @property
    def __cuda_array_interface__(self) -> dict[str, Any]:
        """What numba.cuda looks for when it launches a kernel with this as an argument."""
        try:
            return cuda.tables.upload(self._packed).__cuda_array_interface__
        except CudaUnavailableError as error:
            raise AttributeError(str(error)) from None

    def _lacks(self, what: str) -> TypeError:
        return TypeError(f"a {self._kind} distribution has no {what}")

    def _inverse(self, u: Array, upper: bool) -> Array:
        raise self._lacks("quantile function")

    def _tail(self, x: Array, upper: bool) -> Array:
        raise self._lacks("CDF")

    def _density(self, x: Array) -> Array:
        raise self._lacks("density")

    def _restricted(self, low: float, high: float) -> tuple[Distribution, float]:
        """The truncated distribution, and the logarithm of the mass that it keeps."""
        raise self._lacks("truncation")

    def _evaluate(self, method: str, name: str, given: Any, function: Any, *options: Any) -> Any:
        shape = self._uniforms if name == "u" else self.shape
        with naming(method), np.errstate(all="ignore"):
            array = float_array(name, given)
            with on(location_of(array)):
                if name == "u" or not (self._keeps_integers and _are_large_integers(array)):
                    array = satisfying(name, array, PROBABILITY if name == "u" else ANY)
                batch = array.shape[: array.ndim - len(shape)]
                if array.shape[len(batch) :] != shape:
                    raise ValueError(f"{name} must end in an axis of {shape[0]}, got {array.shape}")
                result = function(array.reshape(-1, *shape), *options)
                return result.reshape(batch + result.shape[1:])[()]

    @overload
    def ppf(self, u: Number) -> Value: ...
    @overload
    def ppf(self, u: Numbers) -> NDArray[Any]: ...
    @overload
    def ppf(self, u: Any) -> Any: ...
    def ppf(self, u: Any) -> Any:
        """Compute the quantile function: the least x with P(X <= x) >= u.

        Values that are not numbers count in the order in which they were given.

        Parameters
        ----------
        u : float or array_like
            Probabilities, from 0 to 1.

        Returns
        -------
        number or ndarray
            A quantile for each probability.

        Examples
        --------
        >>> nrng.from_pdf(lambda x: x, (0, 1)).ppf([0.25, 0.81]).round(6)
        array([0.5, 0.9])
        """
        return self._evaluate("ppf", "u", u, self._inverse, False)

    @overload
    def isf(self, u: Number) -> Value: ...
    @overload
    def isf(self, u: Numbers) -> NDArray[Any]: ...
    @overload
    def isf(self, u: Any) -> Any: ...
    def isf(self, u: Any) -> Any:
        """Compute the inverse of `sf`. It equals `ppf(1 - u)`, and stays accurate for tiny u.

        Parameters
        ----------
        u : float or array_like
            Probabilities of the upper tail, from 0 to 1.

        Returns
        -------
        number or ndarray
            A quantile for each probability.

        Examples
        --------
        >>> print(round(nrng.from_pdf(lambda x: np.exp(-x), (0, np.inf)).isf(1e-30), 3))
        69.078
        """
        return self._evaluate("isf", "u", u, self._inverse, True)

    @overload
    def cdf(self, x: Number) -> float: ...
    @overload
    def cdf(self, x: Numbers) -> Doubles: ...
    @overload
    def cdf(self, x: Any) -> Any: ...
    def cdf(self, x: Any) -> Any:
        """Compute the cumulative distribution function, P(X <= x).

        Parameters
        ----------
        x : float or array_like
            Any numbers but NaN.

        Returns
        -------
        float or ndarray
            A probability for each.

        Examples
        --------
        >>> nrng.from_pdf(lambda x: x, (0, 1)).cdf([0.5, 2]).round(6)
        array([0.25, 1.  ])
        """
        return self._evaluate("cdf", "x", x, self._tail, False)

    @overload
    def sf(self, x: Number) -> float: ...
    @overload
    def sf(self, x: Numbers) -> Doubles: ...
    @overload
    def sf(self, x: Any) -> Any: ...
    def sf(self, x: Any) -> Any:
        """Compute the survival function, P(X > x). It stays accurate when it is tiny.

        Parameters
        ----------
        x : float or array_like
            Any numbers but NaN.

        Returns
        -------
        float or ndarray
            A probability for each.

        Examples
        --------
        >>> print(f"{nrng.from_pdf(lambda x: np.exp(-x), (0, np.inf)).sf(50):.4e}")
        1.9287e-22
        """
        return self._evaluate("sf", "x", x, self._tail, True)

    @overload
    def pdf(self, x: Number) -> float: ...
    @overload
    def pdf(self: Distribution[float], x: Numbers) -> Doubles: ...
    @overload
    def pdf(self, x: Any) -> Any: ...
    def pdf(self, x: Any) -> Any:
        """Compute the normalised density, or for a discrete distribution the probability.

        Parameters
        ----------
        x : float or array_like
            Any numbers but NaN. For a distribution of vectors, the last axis holds the coordinates.

        Returns
        -------
        float or ndarray
            The density at each place.

        Examples
        --------
        >>> nrng.from_pdf(lambda x: x, (0, 1)).pdf([0.25, 2]).round(6)
        array([0.5, 0. ])
        """
        return self._evaluate("pdf", "x", x, self._density)

    if (
        TYPE_CHECKING
    ):  # only discrete distributions have it, and a checker cannot tell which those are
        pmf = cdf

    @overload
    def rvs(self, size: None = None, random_state: Any = None) -> Value: ...
    @overload
    def rvs(self, size: Sized, random_state: Any = None) -> NDArray[Any]: ...
    def rvs(self, size: Size = None, random_state: Any = None) -> Any:
        """Draw samples, as a law of SciPy's does. `Generator.sample` has more options.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default, one sample.
        random_state : optional
            A generator or a trial's stream, which moves on; or a seed, as for `default_rng`. By
            default NumPy's global generator gives the seed, so that `np.random.seed` fixes it.

        Returns
        -------
        number or ndarray
            The samples.

        Examples
        --------
        >>> nrng.discrete([1, 3]).rvs(5, random_state=1)
        array([1, 1, 0, 1, 1])
        """
        if not hasattr(random_state, "_quick"):  # as a stream has
            seed = np.random.mtrand._rand if random_state is None else random_state
            random_state = importlib.import_module("nrng").default_rng(seed)
        return random_state.sample(self, size)

    @functools.cached_property
    def _moments(self) -> tuple[Any, Any]:
        with np.errstate(all="ignore"):
            found = importlib.import_module(".moments", __package__).moments_of(self)
        return frozen(found[0], float), frozen(found[1], float)

    @overload
    def mean(self: Distribution[float]) -> float: ...
    @overload
    def mean(self) -> Any: ...
    def mean(self) -> Any:
        """Compute the mean, or for vectors that of each component.

        Returns
        -------
        float or ndarray
            It is infinite if one tail is too heavy. It is NaN if both are, or if it depends on a
            tail that is not known far enough.

        Examples
        --------
        >>> print(round(nrng.from_pdf(lambda x: x, (0, 1)).mean(), 6))
        0.666667
        >>> print(nrng.from_pdf(lambda x: x**-2.0, (1, np.inf)).mean())
        inf
        """
        with naming("mean"):
            return self._moments[0].copy()[()]

    @overload
    def var(self: Distribution[float]) -> float: ...
    @overload
    def var(self) -> Any: ...
    def var(self) -> Any:
        """Compute the variance, or for vectors that of each component.

        Returns
        -------
        float or ndarray
            It is infinite or NaN as the `mean` can be.

        Examples
        --------
        >>> print(nrng.discrete([1, 1], [0, 4]).var())
        4.0
        """
        with naming("var"):
            return self._moments[1].copy()[()]

    @overload
    def std(self: Distribution[float]) -> float: ...
    @overload
    def std(self) -> Any: ...
    def std(self) -> Any:
        """Compute the standard deviation, which is the root of `var`.

        Returns
        -------
        float or ndarray
            It is infinite or NaN as the `mean` can be.

        Examples
        --------
        >>> print(nrng.discrete([1, 1], [0, 4]).std())
        2.0
        """
        with naming("std"):
            return np.sqrt(self._moments[1])

    def _limit(self, name: str, given: Any, default: float) -> Any:
        if given is None:
            return default
        rounded = number(name, given, ANY)
        exact = self._keeps_integers and isinstance(given, numbers.Integral)
        return int(given) if exact else rounded

    def truncate(self, low: float | None = None, high: float | None = None) -> Distribution[Value]:
        """Make the distribution of X, given that low <= X <= high.

        Parameters
        ----------
        low, high : float, optional
            The bounds, which may be far in a tail. There must be mass between them.

        Returns
        -------
        Distribution
            A new one, with its own `u_error`.

        Examples
        --------
        >>> d = nrng.from_pdf(lambda x: np.exp(-x), (0, np.inf)).truncate(low=100)
        >>> print(round(d.ppf(0.5), 6))
        100.693147
        """
        with naming("truncate"), np.errstate(all="ignore"):
            low, high = self._limit("low", low, -np.inf), self._limit("high", high, np.inf)
            if low > high:
                raise ValueError(f"low must be <= high, got low={low}, high={high}")
            return self._restricted(low, high)[0]

    def transform(self, g: Function) -> Distribution:
        """Make the distribution of g(X).

        Parameters
        ----------
        g : function
            It maps a sample to a number. It should also take arrays.

        Returns
        -------
        Distribution
            If X is discrete, or is a table and g is monotone, the result has all the methods and
            needs g no more. Otherwise it can only be sampled, and g runs for each sample.

        Examples
        --------
        >>> d = nrng.from_histogram([1], [0, 1]).transform(lambda u: u**3)
        >>> print(round(d.cdf(0.125), 6))
        0.5
        """
        with naming("transform"), np.errstate(all="ignore"):
            if not callable(g):
                raise TypeError(f"g must be a function, got {g!r}")
            return self._transformed(g)

    def _transformed(self, g: Function) -> Distribution:
        return class_of("transformed")._restored(inner=self, g=g)

    def _affine(self, scale: Any, shift: Any) -> Distribution:
        return class_of("affine")._restored(inner=self, scale=scale, shift=shift)

    def _arithmetic(self, other: Any, coefficients: Callable[[Any], tuple[Any, Any]]) -> Any:
        if not isinstance(other, numbers.Real):
            return NotImplemented
        number("the other operand", other)
        scale, shift = coefficients(
            int(other) if isinstance(other, numbers.Integral) else float(other)
        )
        if scale == 0:
            raise ValueError("the factor must not be 0; use nrng.discrete for a constant")
        with np.errstate(all="ignore"):
            return self._affine(scale, shift)

    def __add__(self, other: Any) -> Distribution:
        return self._arithmetic(other, lambda x: (1, x))

    def __sub__(self, other: Any) -> Distribution:
        return self._arithmetic(other, lambda x: (1, -x))

    def __rsub__(self, other: Any) -> Distribution:
        return self._arithmetic(other, lambda x: (-1, x))

    def __mul__(self, other: Any) -> Distribution:
        return self._arithmetic(other, lambda x: (x, 0))

    def __truediv__(self, other: Any) -> Distribution:
        return self._arithmetic(other, lambda x: (1 / x, 0))

    def __neg__(self) -> Distribution:
        return self * -1

    __radd__, __rmul__ = __add__, __mul__
