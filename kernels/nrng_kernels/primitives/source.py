"""What a spec draws from. It cannot tell which engine stands behind it."""

from abc import ABC, abstractmethod

from ..language import Kind, Real, Word, sqrt
from .arithmetic import FORMATS, flip_sign
from .explog import minus_log_uniform
from .trig import circle_point
from .uniforms import open_open


def box_muller(radial: Word, angular: Word) -> tuple[Real, Real]:
    """Two independent standard normal variates: Box and Muller (1958)."""
    return circle_point(angular, sqrt(2 * minus_log_uniform(radial)))


class Source(ABC):
    """Each call gives randomness independent of every other call, and of every other pass."""

    serial = False  # whether it is a stream, whose later words depend on how many were taken

    def __init__(self, real: Kind, result: Kind) -> None:
        self.real = real  # the float type to compute in
        self.result = result  # the type that the sample is stored as

    @abstractmethod
    def bits(self, kind: Kind) -> Word:
        """A uniform uint32 or uint64."""

    def word(self) -> Word:
        """A word as wide as the working float type."""
        return self.bits(FORMATS[self.real.bits].word)

    def uniform(self) -> Real:
        """On (0, 1)."""
        return open_open(self.word())

    def stateless_uniform(self) -> Real:
        """The same, for a branch that few lanes take. In bulk calls it never comes from a tile."""
        return self.uniform()

    def exponential(self) -> Real:
        """Standard, and never 0."""
        return minus_log_uniform(self.word())

    def normal(self) -> Real:
        """Standard."""
        return box_muller(self.word(), self.word())[0]

    def laplace(self) -> Real:
        """An exponential with a random sign."""
        word = self.word()
        return flip_sign(minus_log_uniform(word), word)
