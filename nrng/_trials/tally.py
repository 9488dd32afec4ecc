"""`Tally`: scores that trials make along the way, such as the energy left in each layer of a slab."""

import math
import operator
import uuid
from typing import Any, NamedTuple

from nrng_kernels.trials.scores import BAD_BIN, BAD_WEIGHT

from .._arguments.conversion import Shape, shape_of
from .._arguments.errors import naming
from .._public import public

MOST_BINS = 2**24  # in all the tallies of one simulation


@public
class Tally:
    """An array of bins that trials add to. Pass it in `args`, and read it with `Result.tally`.

    It holds no scores itself, so one tally can serve any number of simulations, also at once.

    Parameters
    ----------
    shape : int or tuple of ints
        The shape of the bins, of which there are from 1 to 2^24.

    Examples
    --------
    >>> def trial(s, faces):
    ...     faces.add(s.integers(3))
    ...     return 0.0
    >>> faces = nrng.Tally(3)
    >>> nrng.simulate(trial, 10**4, (faces,), seed=1).tally(faces).mean.round(3)
    array([0.337, 0.336, 0.327])
    """

    def __init__(self, shape: int | Shape) -> None:
        with naming("Tally"):
            try:
                self._shape = shape_of(shape)
            except (TypeError, ValueError) as error:
                raise type(error)(str(error).replace("size", "shape")) from None
            if not 1 <= math.prod(self._shape) <= MOST_BINS or not self._shape:
                raise ValueError(f"shape must have from 1 to {MOST_BINS:,} bins, got {shape}")
        self._token = uuid.uuid4().hex  # identifies it in a result, also after both are pickled

    @property
    def shape(self) -> Shape:
        """The shape of the bins."""
        return self._shape

    def add(self, index: int | tuple[int, ...], weight: float = 1.0) -> None:
        """Add a weight to a bin, inside a trial.

        In plain Python, as when a trial is replayed, this only checks its arguments.

        Parameters
        ----------
        index : int or tuple of ints
            The bin. A negative index is out of bounds, and does not count from the end.
        weight : float
            Any finite number.

        Returns
        -------
        None
            The sums are in the simulation's result.

        Examples
        --------
        >>> def trial(s, faces):
        ...     faces.add(s.integers(3))
        ...     return 0.0
        >>> faces = nrng.Tally(3)
        >>> nrng.simulate(trial, 10**4, (faces,), seed=1).tally(faces).mean.round(3)
        array([0.337, 0.336, 0.327])
        """
        indices = index if isinstance(index, tuple) else (index,)
        if len(indices) != len(self._shape):
            raise TypeError(f"Tally.add: index must be {len(self._shape)} integer(s), got {index}")
        if not all(0 <= operator.index(i) < length for i, length in zip(indices, self._shape)):
            raise IndexError(BAD_BIN)
        if not math.isfinite(weight):
            raise ValueError(BAD_WEIGHT)

    def __repr__(self) -> str:
        return f"nrng.Tally({self._shape})"


@public
class Scores(NamedTuple):
    """For each bin of a tally, the mean of what one trial adds to it, and its standard error."""

    mean: Any
    stderr: Any
