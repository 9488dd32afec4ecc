import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from scipy import stats

import nrng

from ..support.harness import seeded

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def closing():
    yield
    pyplot.close("all")


def bars(ax):
    return ax.patches[0].get_data()[:2]


@pytest.mark.parametrize(
    "reference", [stats.norm(), nrng.from_scipy(stats.norm()), lambda x: np.exp(-x * x / 2)]
)
def test_bars_curve_and_quantiles_agree(reference):
    x = seeded("plot").normal(size=3 * 10**6)
    ax = nrng.plot(x, reference)
    heights, edges = bars(ax)
    assert np.allclose(heights, np.diff(stats.norm.cdf(edges)) / np.diff(edges), atol=0.01)
    assert np.allclose(ax.lines[0].get_ydata(), stats.norm.pdf(ax.lines[0].get_xdata()))
    expected, seen = ax.figure.axes[1].lines[0].get_data()
    assert np.array_equal(np.r_[seen[:200], seen[-200:]], np.delete(np.sort(x), np.s_[200:-200]))
    assert np.allclose(expected[:200], stats.norm.ppf((np.arange(200) + 0.5) / len(x)))
    z = expected[200:-200]
    errors = np.sqrt(stats.norm.cdf(z) * stats.norm.sf(z) / 10**6) / stats.norm.pdf(z)
    assert (abs(seen[200:-200] - z) < 5 * errors).all()


def test_counts_get_a_bar_each_and_a_given_axes_an_inset(cupy):
    x, (_, given) = seeded("counts").poisson(4, 10**4), pyplot.subplots()
    assert nrng.plot(cupy.asarray(x), stats.poisson(4), given) is given and given.child_axes
    heights, edges = bars(given)
    assert edges[0] == -0.5 and np.allclose(heights[:9], np.bincount(x)[:9] / len(x))


def test_heavy_tails_nan_and_constants_do_not_flatten_it():
    x = np.r_[seeded("cauchy").cauchy(size=10**5), np.nan, np.inf]
    assert np.ptp(bars(nrng.plot(x, stats.cauchy()))[1]) < 50
    assert bars(nrng.plot([2.5] * 9))[0].max() > 0


@pytest.mark.parametrize("dim", [2, 3])
def test_points_are_thinned(dim, cupy):
    ax = nrng.plot(cupy.asarray(seeded(dim).sphere(dim, 10**5)))
    assert len(ax.collections[0].get_offsets()) == 20_000 and (ax.name == "3d") == (dim == 3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([],), "samples is empty"),
        (([np.nan],), "no finite"),
        ((["a"],), "samples must"),
        (([1.0], "norm"), "reference must"),
        ((np.ones((5, 2)), stats.norm()), "reference is for numbers"),
    ],
)
def test_bad_arguments_leave_no_figure(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        nrng.plot(*arguments)
    assert not pyplot.get_fignums()
