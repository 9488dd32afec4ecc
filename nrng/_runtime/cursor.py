"""A place in the sequence of samples that a key defines."""

from typing import NamedTuple

LAST_WORD = 2**64 - 1


class Cursor(NamedTuple):
    key: int
    position: int

    def moved(self, count: int) -> "Cursor":
        return Cursor(self.key, self.position + count & LAST_WORD)

    def branch(self, number: int) -> "Cursor":
        """The same positions under an unrelated key, by the finaliser of SplitMix64."""
        key = self.key + (number + 1) * 0x9E3779B97F4A7C15 & LAST_WORD
        for shift, factor in (30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB):
            key = (key ^ key >> shift) * factor & LAST_WORD
        return Cursor(key ^ key >> 31, self.position)
