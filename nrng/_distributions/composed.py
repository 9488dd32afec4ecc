"""Distributions that are sampled through others: images under a function, and mixtures."""

import math
import pickle
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nrng_kernels.constraints import NON_NEGATIVE
from nrng_kernels.spec import COUNTS, FLOATS

from .._arguments.arrays import HOST, Array, Location, module_at
from .._arguments.errors import naming
from .._runtime.cursor import Cursor
from .base import Distribution, no_mass, on_host, pickled
from .discrete import Counts, Discrete
from .fitting.fit import along_x
from .fitting.functions import Floats, Function, OnArrays
from .from_scipy import as_distribution
from .table import DEFAULT_ERROR, Table
from .tabulated import column

MOST_BREAKS = 2**12  # beyond this, a mixture starts from a share of its components' breaks


class Affine(Distribution, kind="affine"):
    inner: Distribution
    scale: Any
    shift: Any

    def __init__(self, inner: Distribution, scale: Any, shift: Any) -> None:
        whole = inner._results[0] == "int64" and type(scale) is type(shift) is int
        self._set(inner=inner, scale=scale, shift=shift, shape=inner.shape, u_error=inner.u_error)
        self._set(_results=COUNTS if whole else FLOATS, _may_fail=inner._may_fail)

    def _fields(self) -> dict[str, Any]:
        return {"inner": self.inner, "scale": self.scale, "shift": self.shift}

    def _summary(self) -> str:
        return f"{self.scale} * {self.inner} + {self.shift}"

    def _draw(self, cursor: Cursor, count: int, location: Location) -> Array:
        return self.inner._draw(cursor, count, location) * self.scale + self.shift

    def _inverse(self, u: Array, upper: bool) -> Array:
        flipped = self.scale < 0 and not self.shape
        return self.inner._inverse(u, upper != flipped) * self.scale + self.shift


class Transformed(Distribution, kind="transformed"):
    """g gets a point's coordinates as separate arguments, or else the point as one."""

    _may_fail = True
    inner: Distribution
    g: Function

    def __init__(self, inner: Distribution, g: Any) -> None:
        self._set(inner=inner, g=pickle.loads(g) if isinstance(g, bytes) else g)
        probe = inner._draw(Cursor(0, 0), 64, HOST)
        first = self._call(*probe[0]) if inner.shape else self.g(probe[0].item())
        self._set(shape=np.shape(first))
        self._apply(probe)

    def _call(self, *point: Any) -> Any:
        try:
            return self.g(*point)
        except TypeError:
            if not self.inner.shape:
                raise
            return self.g(np.array(point))

    def _apply(self, x: Floats) -> Floats:
        y = OnArrays("g", self._call, self.shape)(*x.reshape(len(x), -1).T)
        if (bad := np.isnan(y).reshape(len(x), -1).any(1)).any():
            raise ValueError(f"g is NaN at x = {x[bad][0]}")
        return np.ascontiguousarray(y)

    def _fields(self) -> dict[str, Any]:
        return {"inner": self.inner, "g": pickled(self.g)}

    def _summary(self) -> str:
        return f"{getattr(self.g, '__name__', 'g')} of {self.inner}"

    def _draw(self, cursor: Cursor, count: int, location: Location) -> Array:
        return on_host(self._apply, self.inner._draw(cursor, count, location))


class Composite(Distribution, kind="composite"):
    """A mixture that cannot be one table. Every component is drawn, so the costs add up."""

    components: tuple[Distribution, ...]
    choice: Discrete

    def __init__(self, components: Sequence[Distribution], weights: Floats) -> None:
        if len(shapes := {d.shape for d in components}) > 1:
            raise ValueError(f"components must have samples of one shape, got {sorted(shapes)}")
        whole = all(d._results[0] == "int64" for d in components)
        self._set(components=tuple(components), choice=Discrete(weights, None), shape=shapes.pop())
        self._set(
            _results=COUNTS if whole else FLOATS, _may_fail=any(d._may_fail for d in components)
        )
        self._set(u_error=float(weights @ [d.u_error for d in components]))

    def _fields(self) -> dict[str, Any]:
        return {"components": self.components, "weights": self.choice.weights}

    def _summary(self) -> str:
        return f"{len(self.components)} components"

    def _draw(self, cursor: Cursor, count: int, location: Location) -> Array:
        chosen = self.choice._draw(cursor, count, location).reshape(count, *[1] * len(self.shape))
        x = 0
        for number, component in enumerate(self.components):
            drawn = component._draw(cursor.branch(number), count, location)
            x = module_at(location).where(chosen == number, drawn, x)
        return x

    def _density(self, x: Array) -> Array:
        return sum(d._density(x) * float(w) for d, w in zip(self.components, self.choice.weights))


def _breaks(d: Any, step: int) -> Floats:
    if isinstance(d, Discrete):
        atoms = d.numbers()[d.weights > 0].astype(float)
        return np.append(atoms, np.nextafter(atoms, -np.inf))
    left, right, every = d.pieces.left, d.pieces.right, d.breaks()
    rough = (
        np.setxor1d(left, right),
        left[left == right],
        np.nextafter(left[left == right], -np.inf),
    )
    return np.concatenate([every[::step], *rough])


def _tabulated(components: Sequence[Any], weights: Floats) -> Table:
    def key(x: Floats, upper: Floats) -> Floats:
        k = np.zeros(x.shape)
        for d, weight in zip(components, weights):
            if isinstance(d, Table):
                k += weight * d.key(x, upper)
            else:
                k[upper] -= weight * d._tail(x[upper], True)
                k[~upper] += weight * d._tail(x[~upper], False)
        return k

    def restrict(low: float, high: float) -> tuple[Any, float]:
        kept, logs = list[Distribution](), list[float]()
        for d, weight in zip(components, weights):
            try:
                part, log_mass = d._restricted(low, high)
            except ValueError as error:
                if "no mass" not in str(error) and "underflows" not in str(error):
                    raise
            else:
                kept, logs = [*kept, part], [*logs, log_mass + math.log(weight)]
        if not kept:
            raise no_mass(low, high)
        total = float(np.logaddexp.reduce(logs))
        return mixed(kept, np.exp(np.array(logs) - total)), total

    def density(x: Floats) -> Any:
        return sum(weight * d._density(x) for d, weight in zip(components, weights))

    tables = [d for d in components if isinstance(d, Table)]
    step = 1 + sum(len(d.pieces.start) for d in tables) // MOST_BREAKS
    breaks = np.unique(np.concatenate([_breaks(d, step) for d in components]))
    ends = [x for d in components for x in getattr(d, "support", None) or d.ppf([0, 1])]
    return Table.fitted(
        along_x("the mixture", key, breaks),
        (min(ends), max(ends)),
        min([DEFAULT_ERROR, *(d._tolerance for d in tables)]),
        float(weights @ [d.pieces_error if isinstance(d, Table) else 0 for d in components]),
        restrict=restrict,
        density=density,
    )


def _merged(components: Sequence[Any], weights: Floats) -> Discrete:
    values = [d.numbers() if d.values is None else d.values for d in components]
    if len({x.dtype.kind in "biufc" for x in values}) > 1:
        values = [x.astype(object) for x in values]
    masses = [d.weights / d.weights.max() for d in components]
    shares = [mass / np.cumsum(mass)[-1] * weight for mass, weight in zip(masses, weights)]
    return Discrete(np.concatenate(shares), np.concatenate(values))


def mixed(components: Sequence[Distribution], weights: Floats) -> Distribution:
    """For weights that sum to 1."""
    components, weights = [d for d, w in zip(components, weights) if w > 0], weights[weights > 0]
    if len(components) == 1:
        return components[0]
    if all(isinstance(d, Discrete) and d.shape == components[0].shape for d in components):
        return _merged(components, weights)
    if any(isinstance(d, Discrete) and d._results[0] not in np.sctypeDict for d in components):
        raise TypeError(
            "components whose values are not numbers can only be mixed with discrete ones"
        )
    if all(isinstance(d, Table | Discrete) and not d.shape for d in components):
        return _tabulated(components, weights)
    if all(isinstance(d, Counts) for d in components):
        return Counts(_tabulated([vars(d)["table"] for d in components], weights))
    return Composite(components, weights)


def mixture(components: Sequence[Any], weights: ArrayLike | None = None) -> Distribution:
    """A random choice among nrng or SciPy distributions. The weights need not sum to 1.

    Tables and discrete distributions merge into one table, which samples as fast as any other.
    """
    with naming("mixture"), np.errstate(all="ignore"):
        if not np.iterable(components) or not (given := list(components)):
            raise ValueError(f"components must be a list of distributions, got {components!r}")
        mass = column("weights", np.ones(len(given)) if weights is None else weights, NON_NEGATIVE)
        if len(mass) != len(given):
            raise ValueError(f"weights must have one entry for each of the {len(given)} components")
        if not mass.max() > 0:
            raise ValueError("weights are all zero")
        mass = mass / mass.max()
        parts = [as_distribution(f"components[{i}]", d) for i, d in enumerate(given)]
        return mixed(parts, mass / np.cumsum(mass)[-1])
