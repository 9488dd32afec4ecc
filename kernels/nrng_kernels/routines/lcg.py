"""The linear congruential recurrence, for any modulus up to 2^64 and without dividing."""

from ..cpu.routine import routine
from ..language import Int, Pointer, Table, Word, i64, u64
from ..primitives.arithmetic import multiply_wide


@routine(Pointer(u64), i64, u64, u64, u64, u64, u64)
def run(out: Table, count: Int, x: Word, a: Word, c: Word, m: Word, scaled: Word) -> None:
    """`scaled` is floor(a 2^64 / m), which gives the quotient to within 1. m = 2^64 comes as 0."""
    for i in range(count):
        if m & m - 1 == 0:
            x = a * x + c & m - 1
        else:
            high, low = multiply_wide(a, x)
            above, below = multiply_wide(multiply_wide(scaled, x)[0], m)
            x = low - below  # the remainder is below 2 m, so it has one more bit
            x = x - m if high - above != u64(low < below) or x >= m else x
            x = x - (m - c) if x >= m - c else x + c
        out[i] = x
