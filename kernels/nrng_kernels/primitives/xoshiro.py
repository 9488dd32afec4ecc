"""xoshiro256++: Blackman and Vigna (2021). A step costs a fraction of a word of Philox."""

from ..language import Word

WORDS = 4  # of its state


def _rotated(x: Word, bits: int) -> Word:
    return x << bits | x >> 64 - bits


def step(a: Word, b: Word, c: Word, d: Word) -> tuple[Word, tuple[Word, ...]]:
    """The word of this state, and the next state."""
    word, c, d = _rotated(a + d, 23) + a, c ^ a, d ^ b
    return word, (a ^ d, b ^ c, c ^ b << 17, _rotated(d, 45))
