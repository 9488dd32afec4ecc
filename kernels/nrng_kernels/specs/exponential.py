"""The exponential distribution and its transforms, by inversion."""

from ..constraints import NON_NEGATIVE
from ..language import Real
from ..primitives.source import Source
from ..spec import sampler


@sampler({"scale": NON_NEGATIVE}, cost=2, single=True)
def exponential(source: Source, scale: Real) -> Real:
    return source.exponential() * scale
