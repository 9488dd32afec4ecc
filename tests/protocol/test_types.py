"""What mypy makes of a user's script, with NumPy's generator and with ours."""

import os
import re

import pytest

from ..support import processes
from .test_random_module import ARGUMENTS

PREAMBLE = """\
from typing import Any
import numpy as np
import numpy.typing as npt
from {package} import random
def takes(generator: np.random.Generator, state: np.random.RandomState) -> None: ...
rng: random.Generator = random.default_rng(1)
takes(rng.spawn(2)[0], random.RandomState(1))
singles, doubles = np.empty(3, np.float32), np.empty(3, np.float64)
unknown: npt.NDArray[np.floating[Any]] = doubles
"""
NOT_THE_GENERATORS = {"randint", "random_sample", "ranf", "sample"}
CALLS = [
    f"rng.{name}({', '.join([*map(repr, arguments), *size])})"
    for name, arguments in ARGUMENTS.items()
    for size in ([], ["size=3"], ["(2, np.int64(3))"])
    if name not in NOT_THE_GENERATORS
]
CALLS += """rng.integers(1, 5, 3); rng.integers(5, dtype=np.uint8)
rng.integers(5, dtype=int); rng.integers(5, size=3, dtype='int16'); rng.integers([2, 3])
rng.integers(2, size=3, dtype=bool); rng.random(3, np.float32); rng.random(dtype='f4')
rng.standard_normal(3, dtype='float32'); rng.random(out=doubles); rng.normal(doubles)
rng.standard_gamma(2, dtype=np.float32, out=singles); rng.normal(np.float32(1), 2)
rng.normal(unknown); rng.poisson([1.0, 2.0]); rng.choice(doubles, 2)
rng.choice(3, size=3, p=doubles); rng.permutation(3); rng.permutation(doubles)
rng.permuted(doubles, axis=0); rng.bytes(3); rng.multivariate_hypergeometric([1, 2], 2)
random.randn(); random.rand(2, 3); random.randint(5); random.poisson(2.0, 3)
random.RandomState(1).normal(size=2)""".replace("\n", "; ").split("; ")
OURS_ALONE = {
    "rng.gamma(2, size=3, dtype='float32')": "float32",
    "rng.poisson(2, 3, dtype=np.int32)": "int32",
    "rng.choice(['a', 'b'], size=3, p=doubles)": "Any",
    "rng.sphere(3, 5)": "float64",
    "rng.normal(out=singles)": "float32",
}
# NumPy 2.1 declares an `int` here, although it returns an `np.int64`, as later versions declare.
SINGLE_INTEGER = "rng.integers(5)"
WRONG = [
    "s: str = rng.normal(size=3)",
    "n: int = rng.normal()",
    "rng.normal(sise=3)",
    "import nrng; nrng.from_pfd",
    "def trial(s: nrng.Stream) -> float: return s.normal(size=3)",
    "nrng.simulate(trial, 100, design='sobel')",
    "rng.sample(nrng.discrete([1, 2]), 8, design='sobel')",
    "nrng.simulate(trial, 100, sede=1)",
    "text: str = nrng.simulate(trial, 100).mean",
    "word: str = nrng.from_pdf(np.exp, (0, 1)).ppf(0.5)",
    "one: float = rng.sample(nrng.from_pdf(np.exp, (0, 1)), 10)",
]
PROGRAM = """\
from typing import assert_type
import nrng
Doubles = npt.NDArray[np.float64]
d, die = nrng.from_pdf(lambda x: x, (0, 1)), nrng.discrete([1, 2, 3])

def call(rng: np.random.Generator, strike: float) -> float:
    return max(rng.lognormal() - strike, 0.0)
def both(s: nrng.Stream) -> dict[str, float]:
    assert_type(s.normal(1, 2), float)
    assert_type(s.random(), float)
    assert_type(s.weibull(2.0, scale=3.0), float)
    assert_type(s.integers(1, 7), int)
    assert_type(s.choice(3, p=[0.2, 0.3, 0.5]), int)
    assert_type(s.gamma(2.0, 1.0, (2, 3)), Doubles)
    assert_type(s.poisson(2.0, size=3), npt.NDArray[np.int64])
    assert_type(s.sample(d), float)
    print(s.integers(1, 7, True), s.normal([1, 2])[0], s.choice(["a", "b"]).upper(), s.random("(0,1)"))
    return {"x": s.normal(), "n": s.poisson(3.0), "longest": s.exponential(size=4).max()}
def untyped_is_any(r: nrng.Result, d: nrng.Distribution) -> None:
    print(r.mean[0], r.mean + 1, d.ppf(0.5), rng.sample(d, 3)[0], rng.sample(d))

r = nrng.simulate(call, 1e6, (1.0,), seed=1, design="sobol", wrt="strike")
assert_type(r.mean, float)
assert_type(r.interval(), tuple[float, float])
assert_type(r.derivative("strike"), nrng.Estimate)
assert_type(nrng.simulate(call, 100, over={"strike": [1, 2]}).stderr, Doubles)
assert_type(nrng.simulate(both, np.int64(100)).mean, Doubles)
nrng.simulate(lambda s: s.normal(), 100, resume=r).mean + 1

untyped_is_any(r, d)
assert_type(d.ppf(0.5), float)
assert_type(d.truncate(0.5).isf(0.1), float)
assert_type(d.cdf([0.5]), Doubles)
assert_type(d.mean(), float)
assert_type(die.pmf(1), float)
assert_type(die.ppf(0.5), int)
assert_type(rng.sample(d), float)
assert_type(rng.sample(d, 10, design="stratified"), Doubles)
assert_type(rng.sample(d, size=10, dtype="float32"), npt.NDArray[np.float32])
assert_type(rng.sample(die, (2, 3)), npt.NDArray[np.int64])
assert_type(rng.sample(nrng.copula([d, die], 0.5), 10), Doubles)
assert_type(rng.sample(call, 10, args=(1.0,)), npt.NDArray[Any])
word: str = rng.sample(nrng.discrete({"sun": 5, "rain": 2}))
density: float = nrng.copula([d, d], 0.5).pdf([0.1, 0.2])
assert_type(nrng.check(rng.sample(2 * d + 1, 100), d).ok, bool)
"""


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """For each script, what mypy says of each line after the preamble."""
    folder, revealed = tmp_path_factory.mktemp("types"), "reveal_type({})".format
    scripts = {
        "theirs": ("numpy", map(revealed, CALLS)),
        "ours": ("nrng", map(revealed, [*CALLS, *OURS_ALONE, SINGLE_INTEGER])),
        "wrong": ("nrng", WRONG),
    }
    for name, (package, lines) in scripts.items():
        (folder / f"{name}.py").write_text(PREAMBLE.format(package=package) + "\n".join(lines))
    (folder / "program.py").write_text(PREAMBLE.format(package="nrng") + PROGRAM)
    options = "--strict", "--follow-imports=silent", "--config-file=", f"--cache-dir={folder}/cache"
    path = f"{processes.ROOT}{os.pathsep}{processes.ROOT / 'kernels'}"
    process = processes.start(
        "-m", "mypy", *options, *folder.glob("*.py"), cwd=folder, MYPYPATH=path
    )
    said = {name: {} for name in [*scripts, "program"]}
    for name, line, text in re.findall(r"(\w+)\.py:(\d+): (.*)", process.communicate()[0]):
        said[name].setdefault(int(line) - PREAMBLE.count("\n") - 1, text)
    return said


def is_as_precise(ours, theirs):
    """NumPy's versions differ in where they know a dtype or a shape. Where theirs does, ours must agree."""
    pattern = re.escape(theirs.removesuffix(' | Any"').removesuffix('"'))
    for unknown, known in ("dtype[Any]", r"dtype\[.+\]"), ("tuple[Any, ...]", r"tuple\[[^]]+\]"):
        pattern = pattern.replace(re.escape(unknown), known)
    return re.fullmatch(f'{pattern}"', ours)


@pytest.mark.xdist_group("types")
def test_results_have_the_types_that_numpys_have(report):
    assert min(report["ours"]) == 0 and not [x for x in report["ours"].values() if "error" in x]
    pairs = {call: (report["ours"][i], report["theirs"][i]) for i, call in enumerate(CALLS)}
    assert not {call: pair for call, pair in pairs.items() if not is_as_precise(*pair)}


@pytest.mark.xdist_group("types")
def test_our_own_arguments_and_samplers_give_their_dtype(report):
    for i, dtype in enumerate(OURS_ALONE.values(), len(CALLS)):
        bits = f"_{dtype[-2:]}Bit"
        assert "ndarray" in (text := report["ours"][i]) and (dtype in text or bits in text)


@pytest.mark.xdist_group("types")
def test_a_single_integer_is_an_int64(report):
    text = report["ours"][len(CALLS) + len(OURS_ALONE)]
    assert "ndarray" not in text and ("int64" in text or "_64Bit" in text)


@pytest.mark.xdist_group("types")
def test_mistakes_are_caught(report):
    assert [text[:5] for text in report["wrong"].values()] == ["error"] * len(WRONG)


@pytest.mark.xdist_group("types")
def test_a_typed_program_passes_with_the_types_that_it_expects(report):
    assert report["program"] == {}
