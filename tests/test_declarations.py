"""A method's declaration is the truth about what it runs."""

import dataclasses
import re
import runpy
from unittest import mock

import numpy as np
import pytest

import nrng
from nrng._cli import known
from nrng._generator import tilting
from nrng._generator.core import Core
from nrng._runtime import slicing
from nrng._samplers import SAMPLERS
from nrng_kernels.declared import METHODS
from nrng_kernels.spec import Inversion

from .support.processes import ROOT
from .support.routes import general
from .support.sweep import kernel_marks


def test_every_sampler_is_declared():
    public = {name for name in dir(nrng.Generator) if not name.startswith("_")}
    assert public - {*vars(Core), "plan"} == set(METHODS)


# Dimensions that have specs of their own, and that the known answers do not reach.
FURTHER = {
    "box": [f"rng.box([0] * {dim}, 1, N)" for dim in range(1, 6)],
    "ball": [f"rng.ball({dim}, N)" for dim in range(1, 6)],
    "sphere": [f"rng.sphere({dim}, N)" for dim in range(1, 6)],
    "vonmises_fisher": [f"rng.vonmises_fisher([1] * {dim}, 1, N)" for dim in range(2, 6)],
    "shuffle": ["shuffled(1, 2)"],
    "standard_normal": [f"rng.standard_normal(N, method={m!r})" for m in METHODS["normal"].choices],
    "standard_exponential": ["rng.standard_exponential(N, method='inv')"],
    "choice": ["rng.choice(9, N)", "rng.choice(2, N, p=[0.5, 0.5])"],
}


@pytest.mark.parametrize(
    "name",
    [pytest.param(n, marks=kernel_marks(n, in_suite=True)) for n in METHODS if n != "sample"],
)
def test_a_method_runs_the_specs_that_it_declares_and_no_others(name, monkeypatch):
    """`sample` is left out, as its distribution brings the spec."""
    calls = [a.call for a in known.answers() if re.match(rf"(list\()?rng\.{name}\(", a.call)]
    monkeypatch.setattr(known, "default_rng", lambda *a, **k: general(nrng.default_rng(*a, **k)))
    with mock.patch.object(slicing.cpu, "fill", wraps=slicing.cpu.fill) as fill:
        for call in calls + FURTHER.get(name, []):
            tilting._planned.cache_clear()
            known.evaluate(call)
    ran = {call.args[0].spec.name for call in fill.call_args_list}
    assert ran == {spec.name for spec in METHODS[name].specs}
    assert calls + FURTHER.get(name, []) and (ran or METHODS[name].routines)


def test_the_generated_files_are_current():
    for path, text in runpy.run_path(str(ROOT / "scripts/generate.py"))["files"]():
        assert text == (ROOT / path).read_text("utf-8"), "run scripts/generate.py"


def test_a_sampler_cannot_be_declared_without_its_inversion():
    weibull = SAMPLERS["weibull"]
    with pytest.raises(ValueError, match="must state its `inversion`"):
        dataclasses.replace(weibull, specs=dataclasses.replace(weibull.spec, inversion=None))


@pytest.mark.parametrize("name", SAMPLERS)
def test_a_draw_gains_from_sobol_points_if_and_only_if_it_says_so(name):
    """The share of draws under the median varies far less between replicates than a binomial's would."""
    draw, points = eval(f"lambda s: s.{name}({SAMPLERS[name].example})"), 64
    x = np.array([draw(nrng.stream(5, i, "sobol")) for i in range(16 * points)]).reshape(points, 16)
    is_low = x <= np.median(x)
    gain = points * is_low.var() / max(is_low.sum(0).var(ddof=1), 1e-9)
    assert (gain > 10) == (SAMPLERS[name].spec.inversion != Inversion.NONE), gain
