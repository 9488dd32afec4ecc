"""`over=`: each cell has the bits of the separate call, whatever runs it."""

import dataclasses
import itertools
import pickle

import numpy as np
import pytest
from scipy import stats

import nrng
from nrng._trials import compilation

from ..support.harness import same_bits
from ..support.processes import LOOPBACK
from ..support.sweep import long_unless

DESIGNS = "iid", "antithetic", "sobol"


def number(rng, strike, years=1.0):
    return max(100 * np.exp(0.2 * np.sqrt(years) * rng.normal()) - strike, 0)


def named(rng, strike, years):
    return {"price": (x := number(rng, strike, years)), "pays": x > 0}


def array(rng, strike, years):
    return rng.normal(strike, years, 3).cumsum()


def conditional(rng, strike, years):
    return (x, 1 / x) if (x := number(rng, strike, years)) > 0 else None


def cells_of(over):
    for index in itertools.product(*(range(len(x)) for x in over.values())):
        yield index, {name: values[j] for (name, values), j in zip(over.items(), index)}


@pytest.mark.parametrize(
    ("trial", "design", "n"),
    [
        pytest.param(trial, design, n, marks=long_unless(design == "iid" or trial is named))
        for trial in (number, named, array, conditional)
        for design in DESIGNS
        for n in (1008, 70_000)
    ],
)
def test_each_cell_has_the_bits_of_the_separate_call(trial, design, n):
    over = {"strike": np.linspace(-9, 120, 7), "years": [0.5, 1, 2.0]}
    options = {"seed": 1, "design": design, "quantiles": trial is not number}
    r = nrng.simulate(trial, n, over=over, threads=2, **options)
    ends = r.interval() if trial is number else None
    for index, values in cells_of(over):
        own = nrng.simulate(trial, n, kwargs=values, **options)
        assert r.mean.shape == (7, 3, *np.shape(own.mean))
        assert np.broadcast_to(r.n, (7, 3))[index] == own.n
        for name in "mean", "stderr", "std", "cov":
            assert same_bits(np.ravel(getattr(r, name)[index]), np.ravel(getattr(own, name))), name
        if ends:
            assert (ends[0][index], ends[1][index]) == own.interval()
        else:
            assert same_bits(r.quantile(0.7)[index], own.quantile(0.7))


def test_a_sweep_compiles_once(monkeypatch):
    nrng.simulate(number, 9, (1.0, 1.0))
    monkeypatch.setattr(compilation, "translate", None)
    r = nrng.simulate(number, 500, over={"strike": np.arange(300.0).tolist(), "years": [1.0, 2.0]})
    assert r.route == "vector" and (np.diff(r.mean, axis=0) <= 0).all()


@dataclasses.dataclass(frozen=True)
class Market:
    spot: float
    sigma: float


def of_any_kind(rng, market, kind, law, steps, tally):
    x = market.spot + market.sigma * sum(rng.sample(law) for _ in range(steps))
    tally.add(int(x > market.spot))
    return x * stats.t.ppf(0.9, steps) if kind == "scaled" else -x


def test_values_of_any_kind_and_fields_are_swept():
    over = {
        "market.sigma": [1.0, 2.0],
        "kind": ["scaled", "plain"],
        "law": [nrng.discrete([1, 2, 3]), nrng.discrete([5, 1])],
        "steps": [2, 3],
    }
    market, tally = Market(5.0, 0.0), nrng.Tally(2)
    r = nrng.simulate(of_any_kind, 5000, (market,), kwargs={"tally": tally}, over=over, seed=2)
    for index, values in cells_of(over):
        own = nrng.simulate(
            of_any_kind,
            5000,
            (Market(5.0, values.pop("market.sigma")), *values.values(), tally),
            seed=2,
        )
        assert r.mean[index] == own.mean
        assert same_bits(r.tally(tally).mean[index], own.tally(tally).mean)


def test_a_sweep_may_run_as_python():
    def trial(rng, df):
        return stats.nct.cdf(rng.normal(), df, 1)

    with pytest.warns(RuntimeWarning, match="runs as Python") as caught:
        r = nrng.simulate(trial, 50, over={"df": [2, 3, 4]}, seed=3)
    with pytest.warns(RuntimeWarning):
        assert r.mean[1] == nrng.simulate(trial, 50, (3,), seed=3).mean
    assert len(caught) == 1 and r.route == "python"


def everything(n, **options):
    over = {"strike": np.linspace(90, 110, 13), "years": [0.5, 2]}
    return nrng.simulate(
        with_a_score, n, over=over, wrt=["strike", "years"], quantiles=True, **options
    )


def with_a_score(rng, strike, years):
    return {"price": number(rng, strike, years), "jumps": rng.poisson(years)}


def facts(r):
    estimates = r.estimate(lambda m: m[0] / m[1]), r.derivative("years"), r.tail_mean(0.9)
    return np.concatenate(
        [np.ravel([x.mean, x.stderr]) for x in (r, *estimates, r.controlled({1: [0.5, 2]}))]
    )


@pytest.mark.parametrize("design", DESIGNS)
def test_threads_and_resuming_change_no_bit(design):
    whole = facts(everything(30_000, seed=4, design=design, threads=1))
    part = pickle.loads(pickle.dumps(everything(9000, seed=4, design=design)))
    assert same_bits(facts(everything(30_000, resume=part, threads=3)), whole)


def test_cells_share_the_launches_of_a_gpu_and_have_the_same_bits(mock):
    def run(device):
        return nrng.simulate(
            number, 5000, over={"strike": np.arange(90.0, 104)}, wrt="years", seed=5, device=device
        )

    on_card, on_host = run("cuda"), run("cpu")
    assert on_card.route == "cuda"
    # A small first launch measures the pace. One then ends the first chunk, and one the rest.
    assert sum(x.name.startswith("user_trials") for x in mock.counts.launches) == 3
    for read in lambda r: r, lambda r: r.derivative("years"), lambda r: r.estimate(np.diff):
        assert same_bits(
            np.array([read(on_card).mean, read(on_card).stderr]),
            np.array([read(on_host).mean, read(on_host).stderr]),
        )


def test_a_cluster_gives_the_same_bits():
    distributed = pytest.importorskip("dask.distributed")
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert same_bits(
            facts(everything(9000, seed=6, client=client)), facts(everything(9000, seed=6))
        )


def test_a_tolerance_is_met_in_every_cell():
    r = nrng.simulate(number, 10**8, over={"strike": [80, 120]}, rtol=0.01, seed=7)
    assert r.converged and r.n < 10**6 and (r.stderr <= 0.01 * r.mean).all()
    with pytest.raises(ValueError, match="over and wrt must be as they were"):
        nrng.simulate(number, 10**8, over={"strike": [80, 121]}, resume=r)


def test_an_error_names_its_cell_and_its_trial():
    with pytest.raises(ValueError, match=r"scale must be.*in trial 0.*where years=-1.0"):
        nrng.simulate(array, 99, (0.0,), over={"years": [1.0, 2.0, -1.0]})


@pytest.mark.parametrize(
    ("over", "error", "message"),
    [
        ({"strik": [1]}, ValueError, "'strik'.*strike, years"),
        ({"rng": [1]}, (ValueError, TypeError), "rng|strike"),
        ({"strike": [1], "years.x": [1]}, ValueError, "'x' is no field"),
        ({"years": [1]}, TypeError, "value for 'strike'"),
        ({"strike": []}, ValueError, "at least one"),
        ({"strike": 5}, TypeError, "list or an array"),
        ([1, 2], TypeError, "over must be a dict"),
        ({"strike": range(10**12)}, ValueError, "at most"),
        ({"strike": range(10**4), "years": range(10**4)}, ValueError, "at most"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_draw(over, error, message):
    with pytest.raises(error, match=message):
        nrng.simulate(number, 9, over=over, seed=(rng := nrng.default_rng(8)))
    assert rng.state == nrng.default_rng(8).state


def test_a_sweep_too_large_for_memory_is_refused():
    with pytest.raises(ValueError, match="kept in memory"):
        nrng.simulate(number, 10**6, over={"strike": np.arange(10.0**5)}, quantiles=True)


def test_a_study_shows_as_a_table_a_frame_and_a_plot():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    r = everything(2000, seed=9)
    lines, frame = repr(r).splitlines(), r.to_frame()
    assert lines[0].split()[:4] == ["strike", "years", "component", "mean"]
    assert lines[1].split()[:3] == ["90", "0.5", "price"] and "2,000 trials" in lines[-1]
    assert "<th>d/d years</th>" in r._repr_html_()
    assert frame.index.names == ["strike", "years", "component"] and len(frame) == 52
    assert (
        frame.loc[(110.0, 2, "price"), "d/d strike"] == r.derivative("strike")["price"].mean[-1, 1]
    )
    axes = nrng.plot(r)
    assert [len(ax.lines) for ax in axes] == [2, 2] and len(axes[0].collections) == 2
    assert same_bits(axes[0].lines[1].get_ydata(), r["price"].mean[:, 1].copy())
    pyplot.close("all")
