import numpy as np
import pytest
from scipy import stats

from nrng_kernels.primitives.counters import SLOTS
from nrng_kernels.primitives.philox import philox
from nrng_kernels.specs import catalogue

from ..support.evaluate import evaluate
from ..support.harness import fits, independent, seeded

# Random123's known answers: counter, key, output, each as 32-bit words.
KNOWN = np.array(
    [
        [0] * 6 + [0x6627E8D5, 0xE169C58D, 0xBC57AC4C, 0x9B00DBD8],
        [0xFFFFFFFF] * 6 + [0x408F276D, 0x41C83B0E, 0xA20BC7C6, 0x6D5451FD],
        [0x243F6A88, 0x85A308D3, 0x13198A2E, 0x03707344, 0xA4093822, 0x299F31D0]
        + [0xD16CFE09, 0x94FDCCEB, 0x5001E420, 0x24126EA1],
    ],
    np.uint32,
).view("<u8")


def low_half(a, b, key):
    return philox((a, a >> 32, b, b >> 32), key)[0]


def high_half(a, b, key):
    return philox((a, a >> 32, b, b >> 32), key)[1]


@pytest.mark.parametrize(("half", "column"), [(low_half, 3), (high_half, 4)])
def test_known_answers_on_both_devices(half, column, cupy):
    expected = KNOWN[:, column].tolist()
    assert evaluate(half, *KNOWN.T[:3], dtype="uint64").tolist() == expected
    assert evaluate(half, *map(cupy.asarray, KNOWN.T[:3]), dtype="uint64").tolist() == expected


def test_no_two_specs_or_float_types_share_a_tag():
    """A spec that declares `words_of` is another form of that one, and must have its tag."""
    tags = {}
    for s in catalogue().values():
        for v in s.variants():
            assert tags.setdefault((s.words_of or s.name, s.real(v.result)), v.tag) == v.tag
    assert np.diff(sorted(tags.values())).min() >= 2 * SLOTS


def test_alternating_distributions_and_dtypes_are_independent():
    calls = [
        ("random", None),
        ("normal", None),
        ("random", "f4"),
        ("exponential", None),
        ("normal", "f4"),
    ]
    size = 200_000
    # Element i of any call is what a lone call would draw at that position.
    draws = [getattr(seeded("alternate"), name)(size=size, dtype=dtype) for name, dtype in calls]
    for a in draws:
        for b in draws:
            assert independent(a[0::2], b[1::2]) and independent(a[1:-1:2], b[2::2])


@pytest.mark.parametrize("position", [2**32 - 50, 2**64 - 50])
def test_the_counter_carries_and_wraps(position, cupy):
    def at(offset):
        rng = seeded("carry")
        rng.state = rng.state | {"position": (position + offset) % 2**64}
        return rng

    whole = at(0).gamma(1.0, size=3000)
    assert np.array_equal(whole[50:], at(50).gamma(1.0, size=2950))
    assert np.array_equal(whole, at(0).gamma(1.0, size=3000, device="cuda").get())
    assert not np.isin(whole, at(2**32).gamma(1.0, size=3000)).any()


def test_bytes_are_uniform_and_split_anywhere():
    whole, rng = seeded("bytes").bytes(10**6), seeded("bytes")
    assert fits(np.frombuffer(whole, np.uint8), stats.randint(0, 256))
    assert b"".join(rng.bytes(n) for n in (0, 1, 7, 9, 100)) == whole[:117]
