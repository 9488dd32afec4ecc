"""The ziggurat of McFarland (2016), whose layers lie wholly under the density.

So nearly every word gives a variate with one look-up and no test. The few words that name no layer
stand for the *remainder*: the slivers beside the layers, the cap above them, and the tail. Each of
those has an *envelope*. One is chosen by its area, and a point in it counts if it is under the density.
"""

import functools
import itertools
import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..language import Real, Word, constant_table, f64, fma, i64, passes, scalar, u64, where
from . import layers
from .explog import exp, minus_log_uniform
from .layers import PLACES
from .uniforms import open_open

TAIL = 0  # the number of its envelope; envelope j > 0 lies between the tops of layers j - 1 and j
_EXACT = 2**160  # sums of heights are kept as multiples of its inverse
_ROOT_OF_HALF_PI = Fraction("1.2533141373155002512078826424055226265034933703050")


class Ziggurat(NamedTuple):
    name: str
    widths: tuple[float, ...]
    mass: Fraction  # under the density, which is 1 at 0
    log_density: Callable[[Real], Real]
    convex_from: float
    tail_rate: float  # of the exponential envelope of the tail

    def __hash__(self) -> int:
        return hash(self.name)


NORMAL = Ziggurat(
    "normal", layers.NORMAL_WIDTHS, _ROOT_OF_HALF_PI, lambda x: -0.5 * x * x, 1.0, layers.NORMAL_WIDTHS[0]
)  # fmt: skip
EXPONENTIAL = Ziggurat(
    "exponential", layers.EXPONENTIAL_WIDTHS, Fraction(1), lambda x: -x, 0.0, 1.0
)


class Tables(NamedTuple):
    widths: np.ndarray  # of the layers; 0 at the places that have none, and at one more
    tops: np.ndarray  # of the layers, and then of the cap
    choices: (
        np.ndarray
    )  # an alias table of the envelopes: a threshold, plus an alias in its low bits


def _alias_table(areas: list[Fraction]) -> list[int]:
    """Walker's, in integers, with a column for each place."""
    full, total = 2**64 // PLACES, sum(areas)
    shares = [int(x * full * PLACES / total) for x in areas] + [0] * (PLACES - len(areas))
    shares[TAIL] += full * PLACES - sum(shares)
    entries = list(range(PLACES))  # a column that is its own alias needs no threshold
    short, long = (
        [j for j, x in enumerate(shares) if (x > full) == side and x != full]
        for side in (False, True)
    )
    while short:
        column, donor = short.pop(), long[-1]
        entries[column] = shares[column] * PLACES + donor
        shares[donor] -= full - shares[column]
        if shares[donor] <= full:
            short += [long.pop()][: shares[donor] < full]
    return entries


@functools.cache
def tables_of(law: Ziggurat) -> Tables:
    """In exact arithmetic, so that they are the same on every machine."""
    heights = (math.floor(law.mass * _EXACT / PLACES / Fraction(x)) for x in law.widths)
    tops = [*(x / _EXACT for x in itertools.accumulate(heights)), 1.0]
    widths = [*law.widths, *[0.0] * (PLACES + 1 - len(law.widths))]
    areas = [Fraction(tops[0]) / Fraction(law.tail_rate)]
    for outer, inner, bottom, top in zip(widths, widths[1:], tops, tops[1:]):
        box = (Fraction(outer) - Fraction(inner)) * (Fraction(top) - Fraction(bottom))
        areas.append(box / 2 if inner >= law.convex_from else box)
    return Tables(np.array(widths), np.array(tops), np.array(_alias_table(areas), np.uint64))


def place_of(word: Word) -> Word:
    """The word's lowest bit is left for a sign, and its top 52 for the abscissa."""
    return word >> 1 & PLACES - 1


def in_a_layer(law: Ziggurat, word: Word) -> Real:
    """The variate, or 0 if the word stands for the remainder."""
    return open_open(word) * constant_table(tables_of(law).widths)[place_of(word)]


@scalar
def in_the_remainder(law: Ziggurat, block: Callable[[Word], tuple[Word, Word]]) -> Real:
    """For one lane. `block` gives two fresh words for each number from 0."""
    widths, tops, choices = map(constant_table, tables_of(law))
    x, accepted = f64(0), False
    while not accepted:
        (chooser, _), (across, upward) = block(2 * passes()), block(2 * passes() + 1)
        column, last = chooser & PLACES - 1, u64(PLACES - 1)
        entry = choices[column]
        j = i64(where(chooser | last < entry, column, entry & last))
        s, t = open_open(across), open_open(upward)
        if j == TAIL:
            excess = minus_log_uniform(across) / law.tail_rate
            x = law.widths[0] + excess
            accepted = law is EXPONENTIAL or t < exp(-0.5 * excess * excess)
        else:
            if widths[j] >= law.convex_from:  # the envelope is the box's lower triangle
                s, t = (1 - s, 1 - t) if s + t > 1 else (s, t)
            x = fma(s, widths[j - 1] - widths[j], widths[j])
            accepted = fma(t, tops[j] - tops[j - 1], tops[j - 1]) < exp(law.log_density(x))
    return x
