"""The trial compiler against plain Python. NRNG_TEST_TRIALS sets how many trials are written."""

import collections
import os
import re

import numpy as np
import pytest

import nrng
from nrng_kernels.cpu import jit

from ..support.corpus.writers import RichWriter, Writer
from ..support.harness import same_bits
from ..support.sweep import divided
from ..support.trials import defined, in_python, why_not_lanes

TRIALS = int(os.environ.get("NRNG_TEST_TRIALS", 3))
ARGS, COUNT = (np.linspace(-1, 2, 5), 3), 203
# Arrays that one variable may stand for count as one, so a write to the local one looks like one to `t`.
MAY_WRITE = "it writes to an array from its args"
EITHER_ARRAY = re.compile(r"\(t\[1:\] if | else t\[1:\]\)")


@pytest.mark.parametrize("seed", range(TRIALS))
def test_lanes_and_a_gpu_give_what_python_gives(seed, cupy):
    trial = defined(source := Writer(seed).source())
    expected = in_python(trial, COUNT, ARGS)
    assert why_not_lanes(trial, ARGS) is None, source
    assert same_bits(nrng.default_rng(0).sample(trial, COUNT, args=ARGS), expected), source
    if seed % 3 == 0:
        on_card = nrng.default_rng(0).sample(trial, COUNT, args=ARGS, device="cuda")
        assert same_bits(on_card.get(), expected), source


@pytest.mark.parametrize("seed", range(TRIALS))
def test_arrays_containers_and_objects_give_what_python_gives(seed):
    trial = defined(source := RichWriter(seed).source(), __name__=__name__)
    expected = in_python(trial, 40, ARGS)
    if str(why_not_lanes(trial, ARGS)).startswith(MAY_WRITE) and EITHER_ARRAY.search(source):
        pytest.xfail("an expression is either a local array or one from args")
    assert why_not_lanes(trial, ARGS) is None, source
    assert np.array_equal(nrng.default_rng(0).sample(trial, 40, args=ARGS), expected), source


@pytest.mark.parametrize("seed", divided([1, 2], in_suite=[2]))
def test_the_code_for_avx512_gives_the_same(seed, monkeypatch):
    """LLVM splits its vectors and masks up for whatever this CPU has."""
    pretended = jit.target()._replace(avx512=True)
    monkeypatch.setattr(jit, "target", lambda: pretended)
    monkeypatch.setattr("nrng._trials.compilation._graphs", collections.deque())
    trial = defined(Writer(seed).source())
    sampled = nrng.default_rng(0).sample(trial, COUNT, args=ARGS)
    assert same_bits(sampled, in_python(trial, COUNT, ARGS))
