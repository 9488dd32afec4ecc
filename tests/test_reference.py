"""Every public name is in the reference, with a full docstring whose example runs."""

import doctest
import inspect
import re
import runpy

import numpy as np
import pytest

import nrng
from nrng_kernels.declared import METHODS

from .support.processes import ROOT

SCRIPT = runpy.run_path(str(ROOT / "scripts" / "reference.py"))
PAGES = {page: members for page, (_, members) in SCRIPT["pages"]().items()}
LISTED = {name: x for members in PAGES.values() for name, x in members.items()}
FUNCTIONS = {name: x for name, x in LISTED.items() if callable(x) and not inspect.isclass(x)}
LONGEST_PARAMETER = 80  # characters, with its type; an alias that is written out has hundreds


def parameters(thing):
    """The description of each parameter, by its name."""
    entries = re.findall(
        r"^(\S.*)\n((?:    .*\n?)+)", SCRIPT["sections"](thing).get("Parameters", ""), re.M
    )
    return {
        name.lstrip("*"): " ".join(text.split())
        for head, text in entries
        for name in head.partition(" : ")[0].split(", ")
    }


def test_every_public_name_is_listed():
    names = set(nrng.__all__) - {"__version__"}
    for cls in nrng.Generator, nrng.Stream, nrng.Distribution, nrng.random.RandomState, nrng.LCG:
        offered = (n for n in dir(cls) if n[0] != "_" and callable(getattr(cls, n)))
        names |= {f"{cls.__name__}.{name}" for name in offered}
    assert len(names) > 200 and not names - set(LISTED)
    assert not [name for name, x in LISTED.items() if not inspect.getdoc(x)]


def test_every_function_describes_its_parameters_and_its_result_and_has_an_example():
    for name, function in FUNCTIONS.items():
        signature = inspect.signature(function)
        assert {"Returns", "Examples"} <= set(SCRIPT["sections"](function)), name
        assert set(parameters(function)) == set(signature.parameters) - {"self"}, name
        parts = *signature.parameters.values(), signature.return_annotation
        assert max(len(str(part)) for part in parts) < LONGEST_PARAMETER, name


@pytest.mark.parametrize("owner", ["Stream", "RandomState"])
def test_a_parameter_has_the_same_range_wherever_it_is_described(owner):
    for name, method in METHODS.items():
        if method.elementwise and name != "uniform" and f"{owner}.{name}" in LISTED:
            own, usual = (
                parameters(LISTED[f"{owner}.{name}"]),
                parameters(LISTED[f"Generator.{name}"]),
            )
            assert all(own[n] == usual[n] for n in own.keys() & method.spec.parameters.keys()), name


@pytest.mark.filterwarnings("ignore:random_integers is deprecated")
@pytest.mark.parametrize("page", PAGES)
def test_the_examples_give_what_they_show(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    runner, parser = doctest.DocTestRunner(), doctest.DocTestParser()
    for name, thing in PAGES[page].items():
        runner.run(
            parser.get_doctest(inspect.getdoc(thing), {"np": np, "nrng": nrng}, name, None, 0)
        )
    assert runner.tries and not runner.failures
