"""Types that the public signatures share.

`Distribution` and `Result` are generic, in the type of one sample and in that of the mean. Either
parameter may be left out, and is then `Any`.
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:  # `typing` has defaults only from Python 3.13 on
    import typing_extensions

    Value = typing_extensions.TypeVar("Value", default=Any, covariant=True)
    Mean = typing_extensions.TypeVar(
        "Mean", bound=float | NDArray[Any], default=Any, covariant=True
    )
else:
    Value, Mean = TypeVar("Value", covariant=True), TypeVar("Mean", covariant=True)

Number: TypeAlias = float | np.floating[Any] | np.integer[Any] | np.bool
Numbers: TypeAlias = NDArray[Any] | Sequence[Any]
Doubles: TypeAlias = NDArray[np.float64]
Components: TypeAlias = Numbers | Mapping[Any, Any]  # an outcome whose mean is an array

Design: TypeAlias = Literal["iid", "antithetic", "stratified", "sobol"]
TrialDesign: TypeAlias = Literal["iid", "antithetic", "sobol"]
