"""The values that seeds give, and what users have stored, stay as they were released."""

import collections
import importlib
import json
import pickle
import platform
import re
from pathlib import Path

import pytest
from scipy import stats

import nrng
from nrng._cli import known
from nrng._distributions.base import _HOMES, VERSION
from nrng._generator.generator import sampler_names

from .support import pin, processes
from .support.harness import is_too_wide_for_scipy, same_bits
from .support.sweep import is_usual, kernel_marks

FIXTURES = Path(__file__).parent / "fixtures/format-1"
OF_FORMAT_2 = {"interpolant", "kernel estimate", "copula", "warped grid"}
OF_FORMAT_3 = {"archimedean copula", "normal vector"}  # in the fixtures of release 0.3.0
GROUPS = collections.defaultdict(list)
for _answer in known.answers():
    _name, _dtype = (
        re.search(r"(\w+)\((?!\)\.)", _answer.call),
        re.search(r"dtype='(\w+)'", _answer.call),
    )
    _edition = 1 + _answer.call.startswith("second()")
    GROUPS[_name[1], _dtype[1] if _dtype else "float64", _edition].append(_answer)


# These calls stand for each kind of code: closed forms, rejection, tables, rows and trials.
REPRESENTATIVE = (
    r"rng\.(normal|gamma|poisson|dirichlet)\((?!.*(32'|method))|simulated.*binomial"
    r"|second..\.(gamma|poisson)\((?!.*(32'|cycle))"
)


@pytest.mark.parametrize("cpu", ["haswell", "generic"][platform.machine() != "x86_64" :])
@pytest.mark.parametrize(
    ("pattern", "fewest"),
    [pytest.param(REPRESENTATIVE, 20, id="some"), pytest.param("", 500, marks=pytest.mark.long)],
)
def test_other_cpu_targets_give_the_same_bits(cpu, pattern, fewest):
    """Array parameters in float64 and int64 only: other dtypes add kernels, but no arithmetic."""
    code = f"""import re
from nrng._cli.known import *
wide = [a for a in answers() if "cycle" not in a.call or "32'" not in a.call and "16'" not in a.call]
wide = [a for a in wide if re.match({pattern!r}, a.call)]
print(len(wide) > {fewest}, [a.call for a in wide if evaluate(a.call) != a.digest])"""
    process = processes.start("-c", code, NUMBA_CPU_NAME=cpu, NUMBA_CPU_FEATURES="")
    assert processes.finish(process) == "True []"


def marks(device, name, dtype, edition):
    """For `sample` on a GPU, and for edition 2 there, the suite has test_samplers.py and others."""
    if edition == 2:
        return kernel_marks(name, dtype, device == "cpu" and is_usual(name, dtype))
    in_suite = device == "cpu" or (name != "sample" and is_usual(name, dtype))
    return kernel_marks(name, dtype, in_suite)


@pytest.mark.parametrize(
    ("device", "name", "dtype", "edition"),
    [
        pytest.param(device, *group, marks=marks(device, *group))
        for device in ("cpu", "cuda")
        for group in GROUPS
    ],
)
def test_both_devices_give_the_known_answers(device, name, dtype, edition, request):
    if device == "cuda":
        request.getfixturevalue("cupy")
    for answer in GROUPS[name, dtype, edition]:
        assert known.evaluate(answer.call, device) == answer.digest, answer.call


def test_scipys_discrete_laws_give_the_samples_of_the_first_release():
    """Each lies next to a choice between routes, and another route would give other samples."""
    released = json.loads((FIXTURES.parent / "release-0.1.0/scipy_counts.json").read_text())
    for law, expected in released.items():
        if not is_too_wide_for_scipy(frozen := eval(law, vars(stats).copy())):
            assert nrng.default_rng(1).sample(frozen, 30).tolist() == expected, law


def test_a_large_mixture_is_made_from_its_components_tables_as_in_the_first_release():
    laws = [stats.norm(k / 10) for k in range(120)]
    direct, by_hand = nrng.mixture(laws), nrng.mixture(list(map(nrng.from_scipy, laws)))
    assert same_bits(*(nrng.default_rng(1).sample(d, 99) for d in (direct, by_hand)))


def test_everything_is_pinned():
    pinned = [answer.call for answer in known.answers()]
    assert set(pin.calls()) <= set(pinned), "run python -m tests.support.pin"
    text = " ".join(pinned).replace("shuffled(", "rng.shuffle(")
    assert all(f"rng.{name}(" in text for name in sampler_names())
    methods = (name for name in dir(nrng.Stream) if callable(getattr(nrng.Stream, name)))
    assert all(f"s.{name}(" in text for name in methods if not name.startswith("_"))


def test_a_saved_state_of_format_1_opens():
    saved, rng = json.loads((FIXTURES / "state.json").read_text()), nrng.default_rng()
    rng.state = saved["state"]
    for generator in rng, pickle.loads((FIXTURES / "generator.pickle").read_bytes()):
        assert generator.normal(size=3).tolist() == saved["normal"]
        assert generator.spawn(1)[0].random() == saved["child"]


def test_pickles_of_format_1_open():
    expected = json.loads((FIXTURES / "samples.json").read_text())
    stored = pickle.loads((FIXTURES / "objects.pickle").read_bytes())
    assert stored.pop("lcg").raw(3).tolist() == expected["lcg"]
    assert stored.pop("stream").normal() == expected["stream"]
    assert {d._kind for d in stored.values()} == set(_HOMES) - OF_FORMAT_2 - OF_FORMAT_3
    for name, d in stored.items():
        assert nrng.default_rng(1).sample(d, 20).tolist() == expected[name], name


def test_a_pickled_generator_from_a_newer_version_is_refused(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(nrng._generator.state, "VERSION", 4)
        newer = pickle.dumps(nrng.default_rng(1))
    with pytest.raises(ValueError, match="newer nrng"):
        pickle.loads(newer)


def test_pickles_that_name_private_paths_of_the_first_release_open():
    stored = pickle.loads((FIXTURES.parent / "release-0.1.0/private_paths.pickle").read_bytes())
    assert stored["plan"].threads == 1 and type(stored["plan"]) is type(nrng.Generator().plan("f"))
    assert stored["report"].ok and stored["result"].n == 1000
    assert isinstance(stored["error"], TypeError) and isinstance(stored["error"], ValueError)
    assert all(function is getattr(nrng, name) for name, function in stored["functions"].items())
    assert all(method is getattr(nrng.Generator, n) for n, method in stored["methods"].items())
    assert (
        stored["bound"]() == stored["lazy generator"].local.normal() == nrng.Generator(5).normal()
    )


def test_every_old_path_leads_to_modules_that_exist():
    for old, successors in nrng._old_paths.MOVED.items():
        module = importlib.import_module(old)
        for new in map(importlib.import_module, successors):
            own = [name for name, x in vars(new).items() if name[:2] != "__" and callable(x)]
            assert own and all(getattr(module, name) is getattr(new, name) for name in own)


def test_the_kinds_that_came_with_format_2_open():
    stored = pickle.loads((FIXTURES.parent / "format-2/kinds.pickle").read_bytes())
    assert {d._kind for d, _ in stored} == OF_FORMAT_2
    for d, expected in stored:
        assert nrng.default_rng(1).sample(d, 20).tolist() == expected, d


def test_distributions_of_format_2_open():
    folder = FIXTURES.parent / "format-2"
    expected = json.loads((folder / "samples.json").read_text())
    stored = pickle.loads((folder / "objects.pickle").read_bytes())
    assert {d._format() for d in stored.values()} == {2}
    for name, d in stored.items():
        assert nrng.default_rng(1).sample(d, 20).tolist() == expected[name], name
    with pytest.raises(ValueError, match="does not reach"):
        stored["listed"].truncate(129)
    with pytest.raises(ValueError, match="newer nrng"):
        nrng.restore_distribution(VERSION + 1, "table", {})
