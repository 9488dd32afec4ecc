"""A seed's key and position, without the cost of making a `numpy.random.SeedSequence`.

They are the first two 64-bit words that such a sequence generates, by the hash of O'Neill (2015),
"Developing a seed_seq Alternative", with NumPy's constants.
"""

from ..language import Int, Table, Word, i64, local_table, minimum, scalar, u32, u64
from ..language.structs import Struct
from . import layout, objects
from .entry import entry
from .linking import require
from .state import Counter

POOL = 4  # 32-bit words
INTO_POOL = 0x43B0D7E5, 0x931E8875  # a hash's first multiplier, and the factor that advances it
OUT_OF_POOL = 0x8B51F9DD, 0x58F38DED
MIX = 0xCA01F9DD, 0x4973F715


def _folded(x: Word) -> Word:
    return x ^ x >> 16


class _Hash:
    """Each use has a multiplier of its own."""

    def __init__(self, first: int, factor: int) -> None:
        self._multiplier, self._factor = local_table(u32, 1), factor
        self._multiplier[0] = first

    def __call__(self, x: Word) -> Word:
        old = self._multiplier[0]
        self._multiplier[0] = old * self._factor
        return _folded((x ^ old) * self._multiplier[0])


def _mixed(x: Word, y: Word) -> Word:
    return _folded(x * MIX[0] - y * MIX[1])


@scalar
def _fill_pool(pool: Table, entropy: Table, count: Int) -> None:
    hashed = _Hash(*INTO_POOL)
    for i in range(i64(POOL)):
        pool[i] = hashed(entropy[minimum(i, count - 1)] if i < count else 0)
    for source in range(i64(POOL)):
        for i in range(i64(POOL)):
            if i != source:
                pool[i] = _mixed(pool[i], hashed(pool[source]))
    for source in range(POOL, count):
        for i in range(i64(POOL)):
            pool[i] = _mixed(pool[i], hashed(entropy[source]))


@entry(uses_library=False)
def seed(frame: Struct, counter: Int, given: Int, is_pool: Int) -> Int:
    """A method of a `Counter`. The bytes hold 32-bit words: the entropy, or a sequence's pool."""
    require(objects.type_of(given) == objects.BYTES())
    words, count = (
        Table.at_address(given + layout.BYTES_CONTENT, u32),
        objects.length_of(given) // 4,
    )
    pool = local_table(u32, POOL)
    if objects.truth(is_pool):
        require(count >= POOL)
        pool.store(0, words.load(0, POOL))
    else:
        require(count > 0)
        _fill_pool(pool, words, count)
    hashed = _Hash(*OUT_OF_POOL)
    a, b, c, d = (u64(hashed(pool[i])) for i in range(POOL))
    target = Struct(Counter, objects.content_of(counter))
    target.key, target.position = a | b << 32, c | d << 32
    return objects.retained(objects.NONE())
