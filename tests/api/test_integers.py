import numpy as np
import pytest

from ..support.harness import frequencies_fit, seeded
from ..table import INTEGER_TYPES

N = 10**6


@pytest.mark.parametrize(
    ("count", "dtype"), [(3 * 10**9, "uint32"), (3 * 2**62, "uint64"), (3 * 2**25, "int32")]
)
def test_neither_modulo_nor_floor_bias(count, dtype):
    x = seeded(count).integers(0, count, N, dtype)
    assert frequencies_fit(x >= count // 2, [1 / 2] * 2)
    assert frequencies_fit((x % 3).astype(int), [1 / 3] * 3)


@pytest.mark.parametrize("dtype", INTEGER_TYPES)
def test_the_whole_range_of_each_dtype(dtype):
    info = np.iinfo(dtype)
    x = seeded(dtype).integers(info.min, info.max, N, dtype, endpoint=True)
    assert np.array_equal(x, seeded(dtype).integers([info.min], [info.max + 1], N, dtype))
    for byte in x.view(np.uint8).reshape(N, -1).T:
        assert frequencies_fit(byte, [1 / 256] * 256)
    assert seeded(0).integers(info.max, info.max + 1, dtype=dtype) == info.max


@pytest.mark.parametrize("dtype", [np.int64, np.uint8, int, bool, np.bool_])
def test_single_results_have_numpys_types(dtype):
    assert type(seeded(0).integers(2, dtype=dtype)) is type(
        np.random.default_rng().integers(2, dtype=dtype)
    )
