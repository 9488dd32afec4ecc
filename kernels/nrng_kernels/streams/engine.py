"""xoshiro256++ (Blackman and Vigna, 2021), seeded by Philox. Serial code wants a short engine."""

import numpy as np

from ..language import Kind, Real, Table, Word, constant_table, f64, fma, scalar, u32, u64
from ..primitives.coefficients import EXPONENTIAL_EDGES
from ..primitives.explog import exp, minus_log_uniform
from ..primitives.philox import philox
from ..primitives.source import Source
from ..primitives.uniforms import open_open
from ..spec import Attempt, settle
from ..specs.normal import LAYERS, ziggurat_attempt

WORDS = 4
TAG = 0xFFFFFFFF  # in the place of a bulk call's tag and slot, which never reach it
_EDGES = np.array(EXPONENTIAL_EDGES)


def seed(state: Table, key: Word, number: Word) -> None:
    for block in range(2):
        state[2 * block], state[2 * block + 1] = philox(
            (number, number >> 32, u32(block), u32(TAG)), key
        )


def _rotated(x: Word, bits: int) -> Word:
    return x << bits | x >> 64 - bits


@scalar
def _exponential_attempt(source: Source) -> Attempt:
    """Marsaglia and Tsang (2000)."""
    word = source.bits(u64)
    layer = word >> 1 & LAYERS - 1
    outer, inner = constant_table(_EDGES).record(layer, 2)
    x, accepted = open_open(word) * outer, True
    if x >= inner:
        if layer == 0:
            x = EXPONENTIAL_EDGES[1] + minus_log_uniform(source.word())
        else:
            bottom, top = exp(x - outer), exp(x - inner)
            accepted = fma(source.uniform(), top - bottom, bottom) < 1
    return Attempt(x, accepted)


class Xoshiro(Source):
    def __init__(self, state: Table, result: Kind) -> None:
        super().__init__(f64, result)
        self._state = state

    def bits(self, kind: Kind) -> Word:
        a, b, c, d = (self._state[i] for i in range(WORDS))
        word, c, d = _rotated(a + d, 23) + a, c ^ a, d ^ b
        for i, x in enumerate((a ^ d, b ^ c, c ^ b << 17, _rotated(d, 45))):
            self._state[i] = x
        return word if kind == u64 else u32(word >> 32)

    def normal(self) -> Real:
        return settle(self, ziggurat_attempt, blank=0.0)

    def exponential(self) -> Real:
        return settle(self, _exponential_attempt, blank=0.0)
