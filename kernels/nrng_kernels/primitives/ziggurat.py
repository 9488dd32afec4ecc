"""The ziggurat of Marsaglia and Tsang (2000). Sign, layer and abscissa come from different bits."""

from collections.abc import Callable, Sequence

import numpy as np

from ..language import Flag, Real, Word, constant_table, fma, scalar, u64
from .arithmetic import flip_sign
from .coefficients import EXPONENTIAL_EDGES, NORMAL_EDGES
from .explog import exp, minus_log_uniform
from .source import Source
from .uniforms import open_open


def place(word: Word, edges: Sequence[float]) -> tuple[Word, Real, Real, Real]:
    """A word's layer, its abscissa, and the layer's outer and inner edge."""
    layer = word >> 1 & len(edges) - 2
    outer, inner = constant_table(np.array(edges)).record(layer, 2)
    return layer, open_open(word) * outer, outer, inner


@scalar
def _attempt(
    source: Source,
    word: Word,
    edges: Sequence[float],
    drop: Callable[[Real, Real], Real],
    excess: Callable[[Source], Real],
) -> tuple[Real, Flag]:
    """`drop(x, y)` is log(f(y) / f(x)), and `excess` draws the distance into the tail."""
    layer, x, outer, inner = place(word, edges)
    accepted = True
    if x >= inner:
        if layer == 0:
            x = edges[1] + excess(source)
        else:
            bottom, top = exp(drop(x, outer)), exp(drop(x, inner))
            accepted = fma(source.uniform(), top - bottom, bottom) < 1
    return x, accepted


@scalar
def _normal_excess(source: Source) -> Real:
    """Marsaglia (1964). Its rejections stay in the tail, or the tail would lose mass."""
    excess, found = 0.0, False
    while not found:
        excess = source.exponential() / NORMAL_EDGES[1]
        found = 2 * source.exponential() > excess * excess
    return excess


def normal(source: Source, word: Word = None) -> tuple[Real, Flag]:
    """A candidate, and whether it is accepted. Its first word may have been drawn already."""
    word = source.bits(u64) if word is None else word
    x, accepted = _attempt(
        source, word, NORMAL_EDGES, lambda x, y: 0.5 * (x - y) * (x + y), _normal_excess
    )
    return flip_sign(x, word), accepted


def exponential(source: Source, word: Word = None) -> tuple[Real, Flag]:
    """Likewise."""
    word = source.bits(u64) if word is None else word
    return _attempt(
        source, word, EXPONENTIAL_EDGES, lambda x, y: x - y, lambda s: minus_log_uniform(s.word())
    )
