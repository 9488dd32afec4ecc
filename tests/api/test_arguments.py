from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import nrng

from ..support.harness import same_bits

PLAIN = np.array([1.0, 2.0, 3.0])


def rng():
    return nrng.default_rng(1)


def read_only(x):
    x = np.array(x)
    x.flags.writeable = False
    return x


class OnlyDLPack:
    def __init__(self, array):
        self.__dlpack__, self.__dlpack_device__ = array.__dlpack__, array.__dlpack_device__


def unaligned(x):
    view = np.zeros(x.nbytes + 1, np.uint8)[1:].view(x.dtype)
    view[:] = x
    return view


FORMS = [
    [1, 2, 3], (1.0, 2, 3), range(1, 4), pd.Series(PLAIN, index=[7, "a", 0]), np.arange(1, 4, dtype="u1"),
    read_only(PLAIN), np.repeat(PLAIN, 2)[::2], PLAIN[::-1].copy()[::-1], PLAIN.astype(">f8"),
    PLAIN.astype("f2"), [Fraction(1), Decimal(2), 3], OnlyDLPack(PLAIN), unaligned(PLAIN),
    pd.Series([1, 2, 3], dtype="Int64"),
]  # fmt: skip


@pytest.mark.parametrize("form", FORMS, ids=lambda form: type(form).__name__)
@pytest.mark.parametrize("method", ["gamma", "integers", "normal"])
def test_arrays_in_any_form_give_the_values_of_the_plain_one(method, form):
    assert same_bits(
        getattr(rng(), method)(form, size=(2, 3)), getattr(rng(), method)(PLAIN, size=(2, 3))
    )


@pytest.mark.parametrize(
    "form", [1, True, np.array(1.0), np.float32(1), np.int8(1), np.True_, Fraction(1)]
)
def test_scalars_in_any_form(form):
    assert type(x := rng().gamma(form)) is float and x == rng().gamma(1.0)


def test_bool_fortran_and_broadcast_arrays():
    grid = np.arange(1.0, 80_001).reshape(40, 50, 40)
    assert same_bits(rng().gamma(np.asfortranarray(grid)), rng().gamma(grid))
    assert same_bits(rng().normal(0, PLAIN > 1), rng().normal(0, [0.0, 1, 1]))
    column, row = grid[:, :, :1], grid[:, :1]
    full = [x.copy() for x in np.broadcast_arrays(column, row)]
    assert same_bits(rng().gamma(column, row), rng().gamma(*full))


@pytest.mark.parametrize(
    ("size", "shape"),
    [
        (1e6, (10**6,)),
        (0, (0,)),
        ((), ()),
        ([2, 0], (2, 0)),
        (np.array([2, 3]), (2, 3)),
        (np.array(2), (2,)),
        ((2.0, np.int8(1)), (2, 1)),
    ],
)
def test_sizes(size, shape):
    assert same_bits(
        rng().normal(size=size, dtype="f4"), rng().normal(size=shape, dtype=np.float32)
    )
    assert rng().normal(size=size).shape == shape


@pytest.mark.parametrize(
    "out", [np.zeros(3, ">f8"), np.zeros(3, "f4"), unaligned(PLAIN), np.zeros(())]
)
def test_out_decides_shape_and_dtype(out):
    assert rng().normal(out=out) is out
    assert np.array_equal(out, rng().normal(size=out.shape, dtype=out.dtype.name))


@pytest.mark.skipif(
    not np.from_dlpack(np.zeros(1)).flags.writeable,
    reason="this NumPy imports only read-only arrays",
)
def test_out_through_dlpack_is_filled_in_place():
    out = OnlyDLPack(memory := np.zeros(5))
    assert rng().normal(out=out) is out and same_bits(memory, rng().normal(size=5))


def test_out_may_be_a_parameter():
    shapes = np.full(5000, 1.0)
    assert same_bits(rng().gamma(shapes), rng().gamma(shapes, out=shapes))


BAD = [
    ("gamma(-1.5)", ValueError, "gamma: shape must be >= 0 and finite, got -1.5$"),
    ("gamma([1, 1, 1, -1.5])", ValueError, r"shape .* got -1.5 at index \(3,\)"),
    ("gamma(1, [[1, np.nan]])", ValueError, r"scale .* got nan at index \(0, 1\)"),
    ("normal(np.inf)", ValueError, "loc must be finite"),
    ("normal(10**400)", OverflowError, "loc"),
    ("normal(1e39, dtype='f4')", ValueError, "loc .* float32"),
    ("normal('a')", ValueError, "loc"),
    ("normal('1')", TypeError, "loc"),
    ("normal(None)", TypeError, "loc"),
    ("normal(0, 1j)", TypeError, "scale"),
    ("normal(0, np.ones(2, complex))", TypeError, "scale"),
    ("normal(np.ma.array([1.0, 2], mask=[0, 1]))", TypeError, "loc .* masked"),
    ("normal([[1], [1, 2]])", ValueError, "loc"),
    ("normal([1, 2], [1, 2, 3])", ValueError, r"loc \(2,\), scale \(3,\)"),
    ("normal([1, 2], size=3)", ValueError, r"size \(3,\), loc \(2,\)"),
    ("normal([[1], [2]], size=3)", ValueError, "size .* loc"),
    ("normal(size=-1)", ValueError, "size"),
    ("normal(size=2.5)", TypeError, "size"),
    ("normal(size='3')", TypeError, "size"),
    ("normal(size=True)", TypeError, "size"),
    ("normal(size=2**70)", ValueError, "size"),
    ("normal(size=10**15)", MemoryError, "allocate"),
    ("normal(method='polar')", ValueError, "method"),
    ("normal(device='gpu')", ValueError, "device"),
    ("random(dtype=int)", TypeError, "dtype"),
    ("random(dtype='zz')", TypeError, "dtype"),
    ("random(interval='[0,2)')", ValueError, "interval"),
    ("random(out=[1.0])", ValueError, "out"),
    ("random(out=np.zeros(3, int))", TypeError, "out"),
    ("random(out=out, dtype='f4')", TypeError, "out"),
    ("random(4, out=out)", ValueError, "out"),
    ("random(out=read_only(out))", ValueError, "out is read-only"),
    ("gamma([1, -1, 1], out=out)", ValueError, "shape"),
    ("uniform(2, 1)", ValueError, "low must be <= high"),
    ("uniform([0, 3], 2)", ValueError, r"low=3.0, high=2.0 at index \(1,\)"),
    ("uniform(0, np.inf)", OverflowError, "high - low"),
    ("uniform(-1e308, 1e308)", OverflowError, "high - low"),
    ("integers(0)", ValueError, "low must be < high"),
    ("integers([1, 5], 5)", ValueError, r"low=5, high=5 at index \(1,\)"),
    ("integers(257, dtype='u1')", ValueError, "high"),
    ("integers(-1, 5, dtype='u1')", ValueError, "low"),
    ("integers(2**64 + 1, dtype='u8')", ValueError, "high"),
    ("integers(3, dtype=float)", TypeError, "dtype"),
    ("integers(np.nan)", ValueError, "high"),
    ("integers(np.inf)", OverflowError, "high"),
    ("bytes(-1)", ValueError, "length"),
    ("advance(0.5)", TypeError, "delta"),
    ("spawn(-1)", OverflowError, "n_children"),
    ("plan('nope', 3)", ValueError, "method"),
]


@pytest.mark.parametrize(("call", "error", "message"), BAD)
def test_bad_input_names_the_argument_and_changes_nothing(call, error, message):
    generator, out = rng(), np.zeros(3)
    with pytest.raises(error, match=message):
        eval(
            f"generator.{call}",
            {"generator": generator, "out": out, "np": np, "read_only": read_only},
        )
    assert generator.state == rng().state and not out.any()


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"seed": -1}, ValueError),
        ({"seed": 1.5}, TypeError),
        ({"seed": "1"}, TypeError),
        ({"threads": 0}, ValueError),
        ({"device": "tpu"}, ValueError),
    ],
)
def test_bad_settings(options, error):
    with pytest.raises(error, match=next(iter(options))):
        nrng.default_rng(**options)


@pytest.mark.parametrize("place", [0, 31, 9000, 19_990, 20_004])
@pytest.mark.parametrize("bad", [np.nan, -1.0, np.inf])
def test_one_bad_element_of_a_long_array_is_found(bad, place):
    (shapes := np.ones(20_005))[place] = bad
    with pytest.raises(ValueError, match=rf"got {bad} at index \({place},\)"):
        nrng.default_rng().gamma(shapes)
