"""Any spec at chosen positions, for callers that decide acceptance outside a kernel."""

import dataclasses
import functools
from typing import Any

from ..constraints import WORD
from ..language import Word
from ..primitives.counters import RetrySource
from ..primitives.source import Source
from ..spec import Spec, Variant


@functools.cache
def scattered(spec: Spec) -> Spec:
    """The spec, which must not reject, with a key, position and attempt number as parameters."""

    def draw(source: Source, key: Word, position: Word, attempt: Word, *rest: Any) -> Any:
        tag = Variant(spec, "float64", ()).tag
        own = RetrySource(source.real, source.result, key, tag, position, attempt)
        return spec.draw(own, *spec.constants(*rest))

    parameters = {"key": WORD, "position": WORD, "attempt": WORD, **spec.parameters}
    return dataclasses.replace(
        spec, name=f"scattered_{spec.name}", draw=draw, parameters=parameters, prepare=None
    )
