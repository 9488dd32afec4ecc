"""Philox4x32-10: Salmon, Moraes, Dror and Shaw (2011). A pure function of counter and key."""

from ..language import Word, u32, u64
from ..language.lanes import shuffle
from ..language.trace import current

ROUNDS = 10
MULTIPLIERS = 0xD2511F53, 0xCD9E8D57
WEYL = 0x9E3779B9, 0xBB67AE85
LOW = 0xFFFFFFFF


def philox(counter: tuple[Word, Word, Word, Word], key: Word) -> tuple[Word, Word]:
    """Four 32-bit counter words and a 64-bit key to 128 bits, as two 64-bit words, low first."""
    # The widening vector multiply reads the low half of 64-bit lanes, so on the CPU the state
    # stays in such lanes and their upper halves hold whatever falls there.
    lane = u64 if current().simd else u32
    c0, c1, c2, c3 = map(lane, counter)
    k0, k1 = lane(key), lane(key >> 32)
    for _ in range(ROUNDS):
        p, q = (u64(c0) & LOW) * MULTIPLIERS[0], (u64(c2) & LOW) * MULTIPLIERS[1]
        c0, c1, c2, c3 = lane(q >> 32) ^ (c1 ^ k0), lane(q), lane(p >> 32) ^ (c3 ^ k1), lane(p)
        k0, k1 = k0 + WEYL[0], k1 + WEYL[1]
    return _paired(c0, c1), _paired(c2, c3)


def _paired(low: Word, high: Word) -> Word:
    if current().simd and low.lanes == high.lanes > 1:
        # LLVM would fold a shift into the last product, and get a slow 64-bit multiply.
        count = 2 * low.lanes
        order = [i + count - 1 if i % 2 else i for i in range(count)]
        return shuffle([low.view(u32), high.view(u32)], order).view(u64)
    return u64(low) & LOW | u64(high) << 32
