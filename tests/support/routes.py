"""Tells the two routes of a call apart, and compares all that a caller can see of them."""

import contextlib
import copy
import warnings
from unittest import mock

import numpy as np

from nrng._runtime.call import Call


def general(rng):
    """The same generator, whose compiled entries now decline every call."""
    rng._settings.longest = 0
    return rng


@contextlib.contextmanager
def no_general_route():
    with mock.patch.object(Call, "__init__", side_effect=AssertionError("the entry declined")):
        yield


def described(x):
    """Something that compares equal only for the same type, layout and bits."""
    if isinstance(x, np.ndarray):
        content = repr(x.tolist()) if x.dtype.hasobject else np.asarray(x).tobytes()
        layout = x.flags.c_contiguous, x.flags.f_contiguous, x.flags.writeable
        return type(x), x.dtype.str, x.shape, layout, content
    if isinstance(x, list | tuple):
        return type(x), [described(item) for item in x]
    return type(x), repr(x)


def _fresh(x):
    """A copy that keeps an array's strides and flags, which `deepcopy` would tidy."""
    if not isinstance(x, np.ndarray):
        return copy.deepcopy(x)
    if type(x) is not np.ndarray or x.dtype.hasobject or not isinstance(x.base, np.ndarray):
        twin = x.copy("K")
    else:
        base = x.base.copy("K")
        offset = x.ctypes.data - x.base.ctypes.data if x.size else 0
        twin = np.ndarray(x.shape, x.dtype, base.ravel("K"), offset, x.strides)
    twin.flags.writeable = x.flags.writeable
    return twin


def outcome(rng, method, args, keywords):
    """The result or the error, the warnings, the state, and the arguments afterwards."""
    args, keywords = [_fresh(x) for x in args], {k: _fresh(x) for k, x in keywords.items()}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            returned = getattr(rng, method)(*args, **keywords)
            result = described(returned), returned is keywords.get("out", rng)
        except Exception as error:
            result = type(error), str(error)
    said = {(w.category, str(w.message), w.filename) for w in caught}
    return result, said, rng.state, described(args), described(list(keywords.values()))
