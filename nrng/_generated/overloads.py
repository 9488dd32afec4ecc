"""Type checkers read `overloads.pyi` in the place of this file."""


class Overloads:
    """Empty when a program runs. In the stub it has the result types of `Generator`'s samplers."""


class StreamOverloads:
    """The same for `Stream`."""

    __slots__ = ()
