"""Philox4x32-10: Salmon, Moraes, Dror and Shaw (2011). A pure function of counter and key."""

from ..language import Value, Word, u32, u64
from ..language.lanes import interleave, join, shuffle, split
from ..language.trace import call, current

ROUNDS = 10
MULTIPLIERS = 0xD2511F53, 0xCD9E8D57
WEYL = 0x9E3779B9, 0xBB67AE85
LOW = 0xFFFFFFFF


def philox(counter: tuple[Word, Word, Word, Word], key: Word) -> tuple[Word, Word]:
    """Four 32-bit counter words and a 64-bit key to 128 bits, as two 64-bit words, low first."""
    # x86's widening vector multiply reads the low half of 64-bit lanes, so there the state stays
    # in such lanes, and their upper halves hold whatever falls there. NEON's reads 32-bit lanes.
    lane = u64 if current().simd and not current().neon else u32
    c0, c1, c2, c3 = map(lane, counter)
    k0, k1 = lane(key), lane(key >> 32)
    for _ in range(ROUNDS):
        (p_high, p), (q_high, q) = _product(c0, MULTIPLIERS[0]), _product(c2, MULTIPLIERS[1])
        c0, c1, c2, c3 = q_high ^ (c1 ^ k0), q, p_high ^ (c3 ^ k1), p
        k0, k1 = k0 + WEYL[0], k1 + WEYL[1]
    return _paired(c0, c1), _paired(c2, c3)


def _product(word: Word, multiplier: int) -> tuple[Word, Word]:
    """The high and low halves."""
    if current().address_space:  # on a GPU, a 64-bit product would cost one more instruction
        parts = (
            call("llvm.nvvm.mulhi.ui", u32.llvm(), x.ir, u32(multiplier).ir) for x in split(word)
        )
        return join([Value(part, u32) for part in parts]), word * multiplier
    product = (u64(word) & LOW) * multiplier
    if current().neon and word.lanes > 1:  # with a shift, LLVM would go back to 64-bit lanes
        halves, order = product.view(u32), range(2 * word.lanes)
        return shuffle([halves], order[1::2]), shuffle([halves], order[::2])
    return word.kind(product >> 32), word.kind(product)


def _paired(low: Word, high: Word) -> Word:
    if current().neon and low.lanes == high.lanes > 1:
        return interleave(low, high).view(u64)
    if current().simd and low.lanes == high.lanes > 1:
        # LLVM would fold a shift into the last product, and get a slow 64-bit multiply.
        count = 2 * low.lanes
        order = [i + count - 1 if i % 2 else i for i in range(count)]
        return shuffle([low.view(u32), high.view(u32)], order).view(u64)
    return u64(low) & LOW | u64(high) << 32
