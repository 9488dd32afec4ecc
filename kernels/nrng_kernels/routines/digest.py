"""A digest of a large array, about as fast as memory can be read. It tells accidents, not attacks."""

from ..cpu.routine import routine
from ..language import Int, Pointer, Table, Word, i64, u64
from ..language.lanes import iota

LANES = 32  # words at a time, each with a sum of its own
_STEP = 0x9E3779B97F4A7C15  # between the keys of neighbouring places


def _mixed(x: Word) -> Word:
    """SplitMix64's finaliser. It is one to one, so a change to a single word always shows."""
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9
    x = (x ^ x >> 27) * 0x94D049BB133111EB
    return x ^ x >> 31


@routine(Pointer(u64), i64, Pointer(u64))
def mixed_sums(words: Table, count: Int, sums: Table) -> None:
    """LANES divides the count. Each word is mixed with its place, so their order matters."""
    totals, keys = iota(u64, LANES), iota(u64, LANES) * _STEP
    for at in range(0, count, LANES):
        totals += _mixed(words.load(at, LANES) + keys)
        keys += LANES * _STEP % 2**64
    sums.store(0, totals)
