"""Streams whose draws are spread more evenly between trials than independent ones are.

A draw that can be made by inversion takes the trial's next *coordinate* as its first word. Each
coordinate is uniform and independent of the trial's others, so every trial keeps its exact law.
Only the trials of one *group*, which are consecutive, depend on each other:

- antithetic: the two trials of a group have complementary coordinates.
- sobol: a group is one point of a Sobol sequence, under a different scrambling for each of its
  trials. The trials that share a scrambling are a *replicate*.
"""

from collections.abc import Callable

from .. import engine
from ..engine import State, Xoshiro
from ..language import Kind, Real, Table, Word, i64, minimum, u32, u64, where
from ..primitives.arithmetic import flip_sign
from ..primitives.explog import minus_log_uniform
from ..primitives.quantile import half_normal_quantile
from ..primitives.source import Source
from ..primitives.uniforms import with_complement
from ..spec import Inversion, Spec

REPLICATES = 16
GROUP = {"iid": 1, "antithetic": 2, "sobol": REPLICATES}
COORDINATES = {"antithetic": 2**31, "sobol": 1024}  # later draws are pseudo-random
SOBOL_POINTS = 2**32

# A design's words follow the engine's. DIRECTIONS is the address of a table that holds, for each
# coordinate, byte of a point's index and value of that byte, a sum of direction numbers with its 32
# bits reversed. UNUSED is 1 until a draw has taken its coordinate.
KEY, NUMBER, COORDINATE, DIRECTIONS, UNUSED = range(engine.WORDS, engine.WORDS + 5)
WORDS = UNUSED + 1


def seed(
    state: State, design: str, key: Word, number: Word, directions: Word, high: Word = None
) -> None:
    engine.seed(state, key, number, high)
    if design != "iid":
        state[KEY], state[NUMBER], state[DIRECTIONS] = key, number, directions
        state[COORDINATE] = state[UNUSED] = u64(0)


def _reversed(x: Word) -> Word:
    for shift, mask in (1, 0x55555555), (2, 0x33333333), (4, 0x0F0F0F0F), (8, 0x00FF00FF):
        x = x >> shift & mask | (x & mask) << shift
    return x >> 16 | x << 16


def _sobol(state: State, coordinate: Word, seeds: Word) -> Word:
    """32 bits, scrambled by a hash in which each bit depends on the higher ones: Burley (2020)."""
    table = Table.at_address(state[DIRECTIONS], u32)
    point, x = u32(state[NUMBER] // REPLICATES), u32(0)
    for byte in range(4):
        x ^= table[i64((4 * u32(coordinate) + byte) * 256 + (point >> 8 * byte & 255))]
    x ^= x * 0x3D20ADEA
    x = (x + u32(seeds)) * (u32(seeds >> 32) | 1)
    x ^= x * 0x05526C56
    return _reversed(x ^ x * 0x53A22864)


def _next_coordinate(stream: Xoshiro, design: str) -> Word:
    state, own, limit = stream.state, stream.bits(u64), COORDINATES[design]
    taken, number = state[COORDINATE], state[NUMBER]
    state[COORDINATE], coordinate = taken + 1, minimum(taken, limit - 1)
    owner = number >> 1 if design == "antithetic" else number % REPLICATES
    word = engine.block_of(state[KEY], owner, coordinate + engine.SEED_BLOCKS)[0]
    if design == "antithetic":
        word ^= -(number & 1)
    else:
        word = u64(_sobol(state, coordinate, word)) << 32 | own >> 32
    return where(taken < limit, word, own)


def _folded(word: Word) -> Word:
    """For specs that take a side from the lowest bit, and the tail's mass from the top bits."""
    return word << 1 ^ -(word >> 63)


def _around_a_circle(word: Word) -> Word:
    """For `circle_point`, so that the slope of the point rises with the word."""
    turned = word - 2**62
    steep = turned >> 63
    return (turned << 1 ^ -steep) & ~3 | steep << 1


# What makes a spec's first word of a coordinate.
_ARRANGEMENTS: dict[Inversion | None, Callable[[Word], Word]] = {
    Inversion.DIRECT: lambda word: word,
    Inversion.FOLDED: _folded,
    Inversion.CIRCLE: _around_a_circle,
}


class Inverting(Source):
    """The first word is a coordinate. Any others, as after a rejection, are the engine's."""

    serial = True

    def __init__(self, stream: Xoshiro, first: Word) -> None:
        super().__init__(stream.real, stream.result)
        self._stream, self._first = stream, first
        stream.state[UNUSED] = u64(1)

    def bits(self, kind: Kind) -> Word:
        state = self._stream.state
        word = where(state[UNUSED] != 0, self._first, self._stream.bits(u64))
        state[UNUSED] = u64(0)
        return word if kind == u64 else u32(word >> 32)

    def exponential(self) -> Real:
        return minus_log_uniform(~self.word())

    def normal(self) -> Real:
        word = _folded(~self.word())
        tail, centre = with_complement(word)
        return flip_sign(half_normal_quantile(centre, tail), word)


class Normals(Xoshiro):
    """Each normal takes a coordinate of its own."""

    def __init__(self, stream: Xoshiro, design: str) -> None:
        super().__init__(stream.state, stream.result)
        self._design = design

    def normal(self) -> Real:
        return Inverting(self, _next_coordinate(self, self._design)).normal()


def source_for(spec: Spec, stream: Xoshiro, design: str) -> Source:
    """What one draw takes its words from."""
    if design != "iid" and spec.inversion == Inversion.EACH_NORMAL:
        return Normals(stream, design)
    if design != "iid" and spec.inversion in _ARRANGEMENTS:
        return Inverting(stream, _ARRANGEMENTS[spec.inversion](_next_coordinate(stream, design)))
    return stream
