"""Data in the forms that people hold them give what the clean form gives."""

import numpy as np
import pandas as pd
import pytest

import nrng

from ..support.harness import same_bits, seeded

X, Y = np.array([1.0, 2, 5, 9]), np.array([1.0, 3, 4, 8])


def same(a, b):
    return same_bits(*(seeded("held").sample(d, 999) for d in (a, b)))


@pytest.mark.parametrize("interpolation", ["linear", "loglog"])
@pytest.mark.parametrize("name", ["pdf", "cdf"])
@pytest.mark.parametrize("rows", [[3, 2, 1, 0], [2, 0, 3, 1], [2, 0, 3, 2, 1]])
def test_rows_in_any_order(rows, name, interpolation):
    tables = (
        nrng.from_table(X[r], **{name: Y[r]}, interpolation=interpolation) for r in (rows, range(4))
    )
    assert same(*tables)


def test_descending_edges_and_jumps():
    assert same(nrng.from_histogram([4, 0, 1], X[::-1]), nrng.from_histogram([1, 0, 4], X))
    assert same(
        nrng.from_table([2, 1, 1, 0], [3, 3, 1, 1]), nrng.from_table([0, 1, 1, 2], [1, 1, 3, 3])
    )


@pytest.mark.parametrize("power", [-40, -2.7, -1, 0, 3])
def test_a_power_law_is_exact_on_log_axes(power):
    x, at = np.array([1e-3, 0.5, 7, 1e3]), np.geomspace(1e-3, 1e3, 50)
    d = nrng.from_table(x, x**power, interpolation="loglog")
    mass = np.log(at) if power == -1 else at ** (power + 1)
    assert abs(d.cdf(at) - (mass - mass[0]) / (mass[-1] - mass[0])).max() <= d.u_error < 1e-10
    if power > 0:
        assert np.allclose(
            nrng.from_table(x, cdf=x**power, interpolation="loglog").cdf(at), (at / 1e3) ** power
        )


def test_the_edges_of_histogramdd():
    points = np.random.default_rng(0).random((999, 2))
    counts, edges = np.histogramdd(points, (3, 4), [(0, 1), (0, 2)])
    assert same(nrng.from_grid(counts, edges), nrng.from_grid(counts, [(0, 1), (0, 2)]))
    assert same(
        nrng.from_grid(counts[::-1], [edges[0][::-1], edges[1]]), nrng.from_grid(counts, edges)
    )
    uneven = [[0, 0.1, 1], [0, 0.7, 0.8, 1]]
    heights = np.histogramdd(points, uneven, density=True)
    for d in (
        nrng.from_grid(*np.histogramdd(points, uneven)),
        nrng.from_grid(*heights, density=True),
    ):
        assert np.allclose(d.pdf([[0.05, 0.75], [0.5, 0.1]]), heights[0][[0, 1], [1, 0]])
        assert (
            abs((seeded("cells").sample(d, 10**5)[:, 0] < 0.1).mean() - (points[:, 0] < 0.1).mean())
            < 0.005
        )
    with pytest.warns(UserWarning, match="density=True"):
        nrng.from_grid(*heights)


def test_a_dict_gives_its_keys_and_a_series_its_positions():
    counts = pd.Series(list("abbb")).value_counts()
    assert same(nrng.discrete(counts.to_dict()), nrng.discrete([3, 1], ["b", "a"]))
    assert same(nrng.discrete(counts), nrng.discrete([3, 1]))
    assert same(nrng.discrete(logits={7: 0, 2: 1}), nrng.discrete(logits=[0, 1], values=[7, 2]))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: nrng.from_table([1, 3, 2, 3], [1, 2, 3, 4]), "rows 1 and 3"),
        (lambda: nrng.from_table([3, np.nan, 2], [1, 2, 3]), r"x .* index \(1,\)"),
        (lambda: nrng.from_table([3, 1, 2], [1, 2, np.nan]), r"pdf .* index \(2,\)"),
        (lambda: nrng.from_table([3, 1, 2], cdf=[1, 0, 2]), "cdf must not decrease.* index 0"),
        (lambda: nrng.from_table([1, 0], [1, 1], interpolation="loglog"), r"x .* index \(1,\)"),
        (lambda: nrng.from_grid([1, 1], [[0, 2, 1]]), r"bounds\[0\] .* index 2"),
        (lambda: nrng.discrete({"a": 1, "b": np.nan}), r"weights\['b'\]"),
        (lambda: nrng.discrete({"a": 1}, ["b"]), "values must be left out"),
    ],
)
def test_an_error_gives_the_row(make, message):
    with pytest.raises(ValueError, match=message):
        make()
