"""Both libraries get the same generated arguments, valid or not, and must react alike."""

import inspect
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nrng

METHODS = [n for n in dir(np.random.Generator) if not n.startswith("_") and n != "bit_generator"]
# docs/migrating.md lists the deliberate differences. The strategies leave those inputs out.
NUMBERS = st.sampled_from([-2, -0.5, 0, 0.25, 0.5, 1, 1.5, 2, 3, 7, 40])
COUNTS = st.sampled_from([-1, 0, 1, 2, 5, 40])
SIZES = st.sampled_from([None, None, 0, 1, 3, (), (3,), (2, 3), (2, 1), (0, 3), -1, 2.5, "3"])
AXES = st.sampled_from([0, 0, 1, -1, 2])


def arrays(elements):
    rows = st.lists(elements, min_size=3, max_size=3)
    return elements | elements | rows | rows.map(np.array) | rows.map(lambda r: [r[:1], r[1:2]])


def vectors(*choices):
    return st.sampled_from(choices)


ITEMS = st.sampled_from([(4,), (3, 2), (0,), (2, 3, 1)]).map(
    lambda shape: np.arange(np.prod(shape), dtype="f4").reshape(shape)
)
SPECIAL = {
    "bytes": {"length": st.integers(0, 9)},
    "spawn": {"n_children": st.integers(0, 3)},
    "integers": {
        "low": arrays(COUNTS), "high": st.none() | arrays(COUNTS), "size": SIZES,
        "dtype": vectors(np.int64, np.uint8, bool, float), "endpoint": st.booleans(),
    },
    "choice": {
        "a": COUNTS | ITEMS | vectors(["x", "y", "z"], 2.5), "size": SIZES, "replace": st.booleans(),
        "p": vectors(None, None, [0.2, 0.3, 0.5], [1, 0, 0], [0.5, 0.6, 0.1], [0.25] * 4, [2, -1, 0]),
    },
    "permutation": {"x": COUNTS | ITEMS | vectors([1, 2], "ab"), "axis": AXES},
    "shuffle": {"x": ITEMS | vectors(3, [1, 2]), "axis": AXES},
    "permuted": {"x": ITEMS, "axis": st.none() | AXES},
    "dirichlet": {"alpha": vectors([1, 2], [0.1], [0, 1], [-1, 1], []), "size": SIZES},
    "multinomial": {
        "n": arrays(COUNTS), "size": SIZES,
        "pvals": vectors([1], [0.5, 0.5], [0.2, 0.1], [0.7, 0.7, 0], [-0.1, 1], [[0.5, 0.5]] * 3, []),
    },
    "multivariate_hypergeometric": {
        "colors": vectors([3, 4], [0], [], [-1, 2], [[1, 2]], [1.5, 2]), "nsample": COUNTS,
        "size": SIZES, "method": vectors("marginals", "count", "other"),
    },
    "multivariate_normal": {
        "mean": vectors([0, 1], [0], 0), "size": SIZES,
        "cov": vectors([[2, 1], [1, 1]], [[1, 1], [1, 1]], [[1, 2], [2, 1]], [[1]], [1, 1]),
        "check_valid": vectors("warn", "raise", "ignore", "other"),
    },
}  # fmt: skip
BY_NAME = {
    "size": SIZES,
    "dtype": vectors(np.float64, np.float32, int),
    "method": vectors("zig", "inv"),
}


def strategy(name):
    if name in SPECIAL:
        return st.fixed_dictionaries(SPECIAL[name])
    whole = {"hypergeometric": ("ngood", "nbad", "nsample"), "binomial": ("n",)}.get(name, ())
    names = list(inspect.signature(getattr(np.random.default_rng(), name)).parameters)
    return st.fixed_dictionaries(
        {n: BY_NAME.get(n, arrays(COUNTS if n in whole else NUMBERS)) for n in names if n != "out"}
    )


def reaction(rng, name, arguments):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            x = getattr(rng, name)(**arguments)
        except Exception as error:
            return error
    if isinstance(x, list | bytes):
        return type(x), len(x)
    return type(x), np.shape(x), getattr(x, "dtype", None)


@pytest.mark.parametrize("name", METHODS)
def test_positional_order_and_defaults(name):
    theirs, ours = (
        list(inspect.signature(getattr(m.default_rng(), name)).parameters.values())
        for m in (np.random, nrng)
    )
    ours = {p.name: (at, p) for at, p in enumerate(ours)}
    for at, parameter in enumerate(theirs):
        place, own = ours[parameter.name]
        assert parameter.kind is parameter.KEYWORD_ONLY or (place, own.kind) == (at, parameter.kind)
        assert parameter.name in ("dtype", "method") or own.default == parameter.default


@pytest.mark.parametrize("name", METHODS)
@given(data=st.data())
def test_same_shapes_types_and_exceptions(name, data):
    arguments = data.draw(strategy(name))
    theirs, ours = (reaction(m.default_rng(0), name, arguments) for m in (np.random, nrng))
    if name in ("integers", "choice") and "size" in str(ours) and isinstance(ours, Exception):
        # Here NumPy lets some sizes pass, such as 2.5 or one that cannot hold the bounds.
        arguments["size"] = None
        theirs, ours = (reaction(m.default_rng(0), name, arguments) for m in (np.random, nrng))
    if not isinstance(theirs, Exception):
        # NumPy skips some checks when there is nothing to draw; nrng always makes them.
        assert ours == theirs or (isinstance(ours, Exception) and 0 in np.ravel(theirs[1]))
    elif not isinstance(ours, type(theirs)):
        # With two faults, either may be reported. Then without the size there must be one left.
        assert isinstance(ours, Exception) and "size" in arguments
        theirs, ours = (
            reaction(m.default_rng(0), name, arguments | {"size": None}) for m in (np.random, nrng)
        )
        assert isinstance(theirs, Exception) and isinstance(ours, type(theirs))
