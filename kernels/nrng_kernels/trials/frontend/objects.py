"""nrng's own objects in a graph: the stream, tallies, and whatever comes from outside the trial."""

import types as python_types
from typing import Any

import numba
import numpy as np

from ...language import boolean, f64, i64, kind_of, u64
from ...numba_ext.streams import STREAM_METHODS
from ...numba_ext.types import DistributionType
from ...streams import designs, engine
from ...streams.forms import VECTORS, Packed, form
from .. import scores
from ..arguments import Each
from ..fingerprint import Fingerprint, is_distribution
from ..graph import Draw, Untranslatable, Variable
from . import arrays, calls
from .builder import Builder, constant, variable
from .builtins import NONE, element_kind
from .structures import Distribution, Known, Slice, Tally
from .tallies import TallyType

types = numba.types
STREAM = Known("the stream")


class Objects:
    def __init__(self, b: Builder, fingerprint: Fingerprint, design: str) -> None:
        self._b, self._fingerprint = b, fingerprint
        self.inputs: list[Variable] = []
        self.captured: dict[int, Any] = {}
        self._state = [
            Variable(u64) for _ in range(engine.WORDS if design == "iid" else designs.WORDS)
        ]
        b.append("start", [], self._state)

    def _input(self, kind: Any = i64) -> Variable:
        self.inputs.append(Variable(kind))
        return self.inputs[-1]

    def argument(self, given: Any, numba_type: Any) -> Any:
        """Its inputs are in the order of `arguments.words_of`."""
        if isinstance(given, tuple):
            return tuple(map(self.argument, given, numba_type))
        if isinstance(numba_type, DistributionType):
            return Distribution(numba_type.spec, self._input())
        if isinstance(numba_type, TallyType):
            return Tally(self._input(), tuple(self._input() for _ in range(numba_type.ndim)))
        if isinstance(numba_type, types.Array) and type(given) is np.ndarray:
            root, shape = self._input(), [self._input() for _ in range(given.ndim)]
            return arrays.contiguous(self._b, element_kind(numba_type), root, shape, local=False)
        if kind := calls.kind_for(numba_type):
            return (
                self._b.compute("each", kind, self._input())
                if isinstance(given, Each)
                else self._input(kind)
            )
        if given is None or isinstance(given, str) or isinstance(numba_type, types.Dispatcher):
            return Known(given)
        raise Untranslatable(f"one of the args is {numba_type}")

    def outside(self, x: Any) -> Any:
        """A constant, a global, or an attribute of a module."""
        if isinstance(x, tuple):
            return tuple(map(self.outside, x))
        if isinstance(x, slice):
            return Slice(*self.outside((x.start, x.stop, x.step)))
        if isinstance(x, np.ndarray) or is_distribution(x):
            return self._capture(x)
        if isinstance(x, int | float | np.generic) and (kind := calls.kind_for(numba.typeof(x))):
            return constant(kind, x)
        return Known(x)

    def _capture(self, x: Any) -> Any:
        """It becomes a further argument, so that the graph holds for any contents."""
        if (place := self._fingerprint.place_of(x)) is None:
            raise Untranslatable("it reads an array of a library's")
        if place not in self.captured:
            later, self._b.current = self._b.current, 0
            self.captured[place] = self.argument(x, numba.typeof(x))
            self._b.current = later
        return self.captured[place]

    def draw(self, name: str, given: list[Any], keywords: dict[str, Any]) -> Any:
        """Calls the stream's own method, with a `_draw` that appends a step."""
        method = STREAM_METHODS[name]
        recording = python_types.FunctionType(
            method.__code__, {"_draw": self._record}, None, method.__defaults__
        )
        return recording(None, *given, **keywords)

    def _record(
        self, stream: None, method: str, arguments: tuple[Any, ...], option: Any = None
    ) -> Any:
        inputs: list[Variable] = []

        def place(x: Any) -> Any:
            if isinstance(x, tuple):
                return tuple(map(place, x))
            if isinstance(x, Distribution):
                return Packed(str(x.spec), place(x.address))
            if x is None or x == NONE:
                return None
            inputs.append(x if isinstance(x, Variable) else self.outside(x))
            return len(inputs) - 1

        option = option.value if isinstance(option, Known) else getattr(option, "constant", option)
        detail = Draw(method, option, place(arguments))
        try:
            spec = form(method, option, *detail.arguments)[0]
        except ValueError as error:  # an option that is constant for Numba, but not here
            raise Untranslatable(str(error)) from None
        sample = tuple(Variable(kind_of(spec.results[0])) for _ in range(spec.width or 0))
        self._b.append("draw", inputs + self._state, [*sample, *self._state], detail)
        return sample[0] if len(sample) == 1 and method not in VECTORS else sample

    def score(self, tally: Tally, index: Any, weight: Any = 1) -> Known:
        b, number = self._b, variable(0)
        for given, length in zip(index if isinstance(index, tuple) else [index], tally.shape):
            inside = b.compare("lt", b.cast(u64, b.cast(i64, given)), b.cast(u64, length))
            b.require(inside, IndexError, scores.BAD_BIN)
            number = b.plus(b.times(number, length), b.cast(i64, given))
        weight = b.cast(f64, weight)
        b.require(b.compute("isfinite", boolean, weight), ValueError, scores.BAD_WEIGHT)
        b.append("score", [b.plus(tally.first, number), weight])
        return NONE
