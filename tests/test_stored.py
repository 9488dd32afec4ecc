"""Whatever a release could pickle opens today, and gives what it gave then."""

import pickle
import warnings
from pathlib import Path

import pytest

import nrng

from .support import stored
from .support.harness import same_bits

FIXTURES = Path(__file__).parent / "fixtures"
RELEASES = sorted(FIXTURES.glob("release-0.[2-9].*"))
for_each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda x: x.name)


@for_each_release
def test_functions_classes_and_methods_open_as_todays(release):
    names, objects = stored.read(release, "names"), stored.read(release, "objects")
    scope = {label: pickle.loads(made[5]) for label, (made, _) in objects.items() if made}
    assert len(names) > 600
    for name, made in names.items():
        expected = eval(name, {"nrng": nrng, "objects": scope})
        for opened in map(pickle.loads, made.values()):
            function = getattr(opened, "__func__", opened)
            assert function == getattr(expected, "__func__", expected), name


@for_each_release
def test_objects_open_and_give_what_they_gave(release):
    for label, (made, expected) in stored.read(release, "objects").items():
        assert made, label
        for opened in map(pickle.loads, made.values()):
            assert stored.shown(opened) == expected, label


def test_a_study_opens_and_resumes():
    first, readings, resumed = stored.read(FIXTURES / "results/format-2", "study")
    assert same_bits(stored.readings_of(first := pickle.loads(first)), readings)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "simulate: resume is from Python")
        assert same_bits(stored.study(stored.WHOLE_RUN, resume=first).mean, resumed)


@pytest.mark.parametrize("folder", [*RELEASES, FIXTURES / "results/format-2"], ids=lambda x: x.name)
@pytest.mark.parametrize("label", dict(stored.simulations()))
def test_results_open_and_resume(folder, label):
    trial, args, _ = dict(stored.simulations())[label]
    made, quantiles, means = stored.read(folder, "results")[label]
    first = pickle.loads(made)
    assert same_bits(first.quantile([0.1, 0.9]), quantiles)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "simulate: resume is from Python")
        whole = nrng.simulate(trial, stored.WHOLE_RUN, args, resume=first)
    for got, expected in zip([whole, *whole.tallies], means, strict=True):
        assert same_bits(got.mean, expected)
