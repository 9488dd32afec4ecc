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
WRONG = "s: str = rng.normal(size=3)", "n: int = rng.normal()", "rng.normal(sise=3)"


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
    options = "--strict", "--follow-imports=silent", "--config-file=", f"--cache-dir={folder}/cache"
    path = f"{processes.ROOT}{os.pathsep}{processes.ROOT / 'kernels'}"
    process = processes.start(
        "-m", "mypy", *options, *folder.glob("*.py"), cwd=folder, MYPYPATH=path
    )
    said = {name: {} for name in scripts}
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
