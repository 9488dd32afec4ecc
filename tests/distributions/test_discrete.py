import pickle

import numpy as np
import pytest

import nrng
from nrng_kernels.tables import alias

from ..support.evaluate import draw, scripted
from ..support.harness import frequencies_fit, same_bits, seeded

DIE = np.array([0.3, 0.15, 0.05, 0.05, 0.15, 0.3])


@pytest.mark.parametrize(
    "weights", [DIE, [10, 10, 1, 1], [0, 1, 0, 3, 0], [1e-300, 1e300, 1e291], np.arange(5001) % 7]
)
def test_the_alias_table_holds_the_weights_exactly(weights):
    weights = np.array(weights, float)
    entries, bits = alias.from_weights(weights)
    units = [0] * 2**bits
    for column, entry in enumerate(entries.host.tolist()):
        kept = entry >> 32 + bits << 31 | entry % 2**32 >> 1
        units[column] += kept
        units[(entry >> 32) % 2**bits] += 2 ** (63 - bits) - kept
    assert np.allclose(
        np.array(units[: len(weights)]) / 2**63, weights / weights.sum(), 1e-11, 1e-19
    )
    assert (
        not any(units[len(weights) :]) and not np.array(units[: len(weights)])[weights == 0].any()
    )


def test_the_die():
    d = nrng.discrete(DIE, range(1, 7))
    assert frequencies_fit(seeded(1).sample(d, 10**6) - 1, DIE)
    assert d.ppf([0, 0.3, 0.31, 0.45, 0.5, 0.55, 0.7, 1]).tolist() == [1, 1, 2, 2, 3, 4, 5, 6]
    assert d.isf([0, 0.29, 0.3, 0.5, 1]).tolist() == [6, 6, 5, 3, 1]
    assert np.allclose(d.pmf([0, 1, 1.5, 3]), [0, 0.3, 0, 0.05])
    assert np.allclose([d.cdf([0, 2.5, 9]), d.sf([0, 2.5, 9])], [[0, 0.45, 1], [1, 0.55, 0]])
    assert d.truncate(2, 3).pmf(2) == pytest.approx(0.75) and (7 - 2 * d).ppf(0.1) == -5
    assert d.transform(lambda k: k % 2).pmf(1) == pytest.approx(0.5)


def test_logits_may_be_huge_or_minus_infinity():
    d = nrng.discrete(logits=[1e4, -np.inf, 1e4 + np.log(3)])
    assert frequencies_fit(seeded(2).sample(d, 10**5), [0.25, 0, 0.75])


@pytest.mark.parametrize(
    "values",
    [["a", "bc", "d"], [None, (1, 2), "x"], [1, "a", 2.5], np.array([3, 1, 2], ">i2"), [1j, 2, 3],
     [[1, 2], [3, 4], [5, 6]], np.array(["2020", "2021", "2022"], "M8[Y]"), [True, False, True]],
    ids=str,
)  # fmt: skip
def test_values_of_any_kind(values):
    d = pickle.loads(pickle.dumps(nrng.discrete([1, 2, 3], values)))
    expected = [values[i] for i in seeded(3).sample(nrng.discrete([1, 2, 3]), 50)]
    assert all(np.all(a == b) for a, b in zip(seeded(3).sample(d, 50), expected, strict=True))
    assert np.all(seeded(3).sample(d) == expected[0]) and d.pmf(d.ppf(0.99)) > 0


def test_the_users_arrays_are_not_shared():
    weights, values = np.ones(3), np.arange(3.0)
    d = nrng.discrete(weights, values)
    weights[0], values[:] = 0, 9
    assert d.pmf(0) == pytest.approx(1 / 3)


def test_a_mixture_of_discrete_ones_is_discrete():
    d = nrng.mixture([nrng.discrete([1, 1]), nrng.discrete([1, 3], [1, 2])], [1, 1])
    assert (
        np.allclose(d.pmf([0, 1, 2]), [0.25, 0.375, 0.375]) and seeded(4).sample(d, 2).dtype == int
    )


def test_tables_are_uploaded_once_and_ppf_stays_on_the_device(cupy, mock):
    for d in nrng.discrete(DIE, DIE), nrng.from_histogram([1, 2], [0, 1, 2]):
        u = cupy.asarray(np.linspace(0, 1, 99))
        seeded(5).sample(d, 9, device="cuda"), d.ppf(u)
        counts = mock.reset_counts()
        drawn, quantiles = seeded(5).sample(d, 999, device="cuda"), d.ppf(u)
        assert counts.uploaded == 0 and counts.downloaded < 64
        assert same_bits(drawn, seeded(5).sample(d, 999)) and same_bits(quantiles, d.ppf(u.get()))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"weights": [0, 0]}, "weights"),
        ({"weights": [1, -1]}, r"weights .* index \(1,\)"),
        ({"weights": []}, "weights"),
        ({"weights": [[1]]}, "weights"),
        ({"weights": np.broadcast_to(1.0, 2**27 + 1)}, "weights"),
        ({"logits": [np.nan]}, "logits"),
        ({"logits": [-np.inf]}, "logits"),
        ({"weights": [1], "logits": [1]}, "either"),
        ({"weights": [1], "values": [1, 2]}, "values"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        nrng.discrete(**arguments)


def test_a_tie_in_the_first_32_bits_is_decided_by_the_next():
    """The first weight is 2^-40 of its column, so only the least second words draw it."""
    d = nrng.discrete([2.0**-41, 1])
    second = np.array([0, 2**23 - 2**13, 2**23 + 2**13, 2**31], np.uint64) << np.uint64(32)
    assert draw(scripted(d._kernel()[0]), *d._kernel()[1], 0, second, 0).tolist() == [0, 0, 1, 1]
