"""Calls of pure functions whose arguments are the same in every trial. Python makes them, once."""

import math
import sys
import warnings
from typing import Any

import numpy as np

from ..frontend.builder import now
from ..frontend.values import constant, described
from ..graph import Untranslatable
from .registry import intrinsic

_PURE = {
    np.dtype,
    np.finfo,
    np.iinfo,
    np.result_type,
    np.issubdtype,
    np.can_cast,
    math.perm,
    math.lcm,
    ord,
}
_PURE_MODULES = "numpy.polynomial", "scipy.special"


def is_pure(function: Any) -> bool:
    is_special = (
        getattr(sys.modules.get("scipy.special"), getattr(function, "__name__", ""), None)
        is function
    )
    is_of_a_string = isinstance(getattr(function, "__self__", None), str)
    is_in_a_pure_module = str(getattr(function, "__module__", "")).startswith(_PURE_MODULES)
    return function in _PURE or is_special or is_of_a_string or is_in_a_pure_module


@intrinsic
def result_of(function: Any, /, *args: Any, **keywords: Any) -> Any:
    """Floats and arrays become inputs of the graph, so other arguments need no new kernel."""
    what = f"each argument of {described(function)}"
    args, keywords = constant(args, what), {name: constant(x, what) for name, x in keywords.items()}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            result = function(*args, **keywords)
    except Exception as error:
        raise Untranslatable(f"{described(function)} raises {type(error).__name__}") from None
    return (
        now().record.computed(result)
        if isinstance(result, float | np.ndarray | tuple | list)
        else result
    )
