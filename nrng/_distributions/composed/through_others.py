"""Distributions that are sampled through others."""

import functools
import pickle
from collections.abc import Sequence
from typing import Any

import numpy as np

from nrng_kernels.spec import COUNTS, FLOATS

from ..._arguments.arrays import HOST, Array, Location, module_at
from ..._runtime.cursor import Cursor
from ..base import Distribution, pickled, through_host
from ..discrete.listed import Discrete
from ..exact_integers import INT64
from ..fitting.functions import Floats, Function, OnArrays, verified
from .compiled_function import mapping_on_card

CARD_PROBES = 2**12  # samples at which a compiled `transform` is compared with Python


class Affine(Distribution, kind="affine"):
    inner: Distribution
    scale: Any
    shift: Any

    def __init__(self, inner: Distribution, scale: Any, shift: Any) -> None:
        whole = inner._results[0] == "int64" and type(scale) is type(shift) is int
        if whole:  # or else integers would wrap around
            values = inner._representatives()
            ends = (int(x) * scale for x in (values.min(), values.max()))
            whole = (
                shift in INT64 and scale in INT64 and all(x + shift in INT64 for x in (0, *ends))
            )
            scale, shift = (scale, shift) if whole else (float(scale), float(shift))
        self._set(inner=inner, scale=scale, shift=shift, shape=inner.shape, u_error=inner.u_error)
        self._set(_results=COUNTS if whole else FLOATS, _may_fail=inner._may_fail or whole)

    def _fields(self) -> dict[str, Any]:
        return {"inner": self.inner, "scale": self.scale, "shift": self.shift}

    def _summary(self) -> str:
        return f"{self.scale} * {self.inner} + {self.shift}"

    def _representatives(self) -> Floats:
        return self.inner._representatives() * float(self.scale) + float(self.shift)

    def _ends(self) -> tuple[Any, Any]:
        low, high = (x * self.scale + self.shift for x in self.inner._ends())
        return (low, high) if self.scale > 0 else (high, low)

    def _draw(self, cursor: Cursor, count: int, location: Location) -> Array:
        x = self.inner._draw(cursor, count, location)
        if self._results[0] == "int64" and count:
            if not all(int(end) * self.scale + self.shift in INT64 for end in (x.min(), x.max())):
                raise OverflowError(f"int64 cannot hold a sample of {self}; multiply by a float")
        return x * self.scale + self.shift

    def _inverse(self, u: Array, upper: bool) -> Array:
        flipped = self.scale < 0 and not self.shape
        return self.inner._inverse(u, upper != flipped) * self.scale + self.shift


def _of_a_point(g: Function, is_vector: bool) -> Function:
    def call(*point: Any) -> Any:
        try:
            return g(*point)
        except TypeError:
            return g(np.array(point))

    return call if is_vector else g


class Transformed(Distribution, kind="transformed"):
    """g gets a point's coordinates as separate arguments, or else the point as one."""

    _may_fail = True
    inner: Distribution
    g: Function
    _function: OnArrays
    _on_cards: dict[Location, Any]  # g as compiled for each card; None where it cannot be

    def __init__(self, inner: Distribution, g: Any) -> None:
        self._set(inner=inner, g=pickle.loads(g) if isinstance(g, bytes) else g)
        probe = inner._draw(Cursor(0, 0), 64, HOST)
        first = _of_a_point(self.g, True)(*probe[0]) if inner.shape else self.g(probe[0].item())
        self._set(shape=np.shape(first), _on_cards={})
        self._set(_function=OnArrays("g", _of_a_point(self.g, bool(inner.shape)), self.shape))
        columns = list(probe.reshape(len(probe), -1).T)
        verified([self._function], lambda: self._apply(probe), lambda _: columns)
        self._function.seal(*columns)

    def _apply(self, x: Floats) -> Floats:
        y = self._function(*x.reshape(len(x), -1).T)
        if (bad := np.isnan(y).reshape(len(x), -1).any(1)).any():
            raise ValueError(f"g is NaN at x = {x[bad][0]}")
        return np.ascontiguousarray(y)

    def _fields(self) -> dict[str, Any]:
        self._require_unchanged()
        return self._described() | {"g": pickled(self.g)}

    def _described(self) -> dict[str, Any]:
        return {"inner": self.inner, "g": self.g}

    def _require_unchanged(self) -> None:
        self._function.require_unchanged()
        super()._require_unchanged()

    def _summary(self) -> str:
        return f"{getattr(self.g, '__name__', 'g')} of {self.inner}"

    def _draw(self, cursor: Cursor, count: int, location: Location) -> Array:
        self._function.require_unchanged()
        x = self.inner._draw(cursor, count, location)
        if location != HOST and location not in self._on_cards:
            probes = self.inner._draw(Cursor(0, 0), CARD_PROBES, HOST)
            with np.errstate(all="ignore"):
                expected = self._function(*probes.reshape(CARD_PROBES, -1).T)
            self._on_cards[location] = mapping_on_card(self.g, probes, expected, location)
        if count and (mapping := self._on_cards.get(location)):
            y = mapping(x.reshape(count, -1))
            if y is not None and not (y != y).any():  # or else the host words the error
                return y.reshape(count, *self.shape)
        return through_host(self._apply, x)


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

    def _ends(self) -> tuple[Any, Any]:
        lows, highs = zip(*(d._ends() for d in self.components))
        return functools.reduce(np.minimum, lows), functools.reduce(np.maximum, highs)

    def _draw(self, cursor: Cursor, count: int, location: Location) -> Array:
        chosen = self.choice._draw(cursor, count, location).reshape(count, *[1] * len(self.shape))
        x = 0
        for number, component in enumerate(self.components):
            drawn = component._draw(cursor.branch(number), count, location)
            x = module_at(location).where(chosen == number, drawn, x)
        return x

    def _density(self, x: Array) -> Array:
        return sum(d._density(x) * float(w) for d, w in zip(self.components, self.choice.weights))
