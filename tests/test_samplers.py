"""What must hold for every row of the table."""

import inspect
import itertools

import numpy as np
import pytest

import nrng
from nrng._generator.generator import sampler_names
from nrng._runtime import cost_model, slicing

from .support.harness import fits, independent, same_bits, seeded
from .support.routes import general
from .support.sweep import DEFAULT_DTYPES, IN_SECOND_EDITION, kernel_marks
from .table import SAMPLERS


def _marks(sampler, dtype, edition, in_suite):
    """Of edition 2, the suite has default dtypes only: of every sampler, or of a few."""
    if edition == 1:
        return kernel_marks(sampler.name, dtype, in_suite)
    is_chosen = in_suite or sampler.name in IN_SECOND_EDITION
    return kernel_marks(sampler.name, dtype, is_chosen and dtype in DEFAULT_DTYPES)


def rows(samplers, in_suite=None):
    return pytest.mark.parametrize(
        ("sampler", "dtype", "edition"),
        [
            pytest.param(s, d, n, id=f"{s.label}-{d}-{n}", marks=_marks(s, d, n, in_suite))
            for s in samplers
            for d in s.dtypes
            for n in s.editions
        ],
    )


each_row = rows(SAMPLERS)


def test_the_table_covers_every_sampler():
    sized = {
        n
        for n in sampler_names()
        if {"size", "out"} <= set(inspect.signature(getattr(nrng.Generator, n)).parameters)
    }
    assert sized <= {sampler.name for sampler in SAMPLERS}


@rows(SAMPLERS, in_suite=True)
def test_fits_its_distribution(sampler, dtype, edition):
    for number, case in enumerate(sampler.cases):
        samples = sampler.draw(
            seeded((sampler.label, number), edition=edition), case.args, sampler.count, dtype
        )
        assert samples.dtype == dtype
        for view, (values, reference) in enumerate(case.views(samples)):
            assert (report := fits(values, reference)), (case.args, view, report)


@rows(sampler for sampler in SAMPLERS if sampler.broadcasts)
def test_neighbours_in_different_regimes_fit_and_are_independent(sampler, dtype, edition):
    period = len(sampler.cases)
    size = period * (sampler.count // 4)
    samples = sampler.draw(seeded(sampler.label, edition=edition), sampler.mixed(size), size, dtype)
    columns = []
    for number, case in enumerate(sampler.cases):
        for values, reference in case.views(samples[number::period]):
            assert (report := fits(values, reference)), (case.args, report)
        columns.append(values)
    for left, right in itertools.pairwise(columns):
        assert independent(left, right)


@each_row
def test_splits_and_threads_give_the_same_bits(sampler, dtype, edition, monkeypatch):
    size, cuts = 9001, [0, 1, 2, 5, 38, 39, 4200, 9001]
    monkeypatch.setattr(cost_model, "THREAD_SHARE", 1e-9)
    monkeypatch.setattr(slicing, "SLICE_SECONDS", 3e-6)
    for args in sampler.argument_sets(size):
        whole = sampler.draw(
            rng := seeded(sampler.label, edition=edition, threads=1), args, size, dtype
        )
        threaded = np.empty_like(whole)
        rng_of_three = general(
            seeded(sampler.label, edition=edition, threads=3)
        )  # an entry has no threads
        sampler.draw(rng_of_three, args, size, dtype, out=threaded)
        assert same_bits(threaded, whole)
        other, parts = seeded(sampler.label, edition=edition), []
        for start, stop in itertools.pairwise(cuts):
            sliced = [x[start:stop] if sampler.broadcasts and np.ndim(x) else x for x in args]
            parts.append(sampler.draw(other, sliced, stop - start, dtype))
        assert same_bits(np.concatenate(parts), whole)
        assert (
            other.state == rng.state == seeded(sampler.label, edition=edition).advance(size).state
        )


@each_row
def test_single_samples_and_strided_outputs_give_the_same_values(sampler, dtype, edition):
    args = sampler.cases[0].args
    whole = sampler.draw(seeded(sampler.label, edition=edition), args, 150, dtype)
    rng = seeded(sampler.label, edition=edition)
    assert np.array_equal([sampler.draw(rng, args, None, dtype) for _ in range(150)], whole)
    room = np.zeros((10, 31, *whole.shape[1:]), dtype, order="F")
    view = room[::-1, 1::2]
    assert sampler.draw(seeded(sampler.label, edition=edition), args, None, dtype, out=view) is view
    assert same_bits(view.reshape(whole.shape), whole) and not room[:, ::2].any()


@each_row
def test_cuda_gives_the_same_bits(sampler, dtype, edition, cupy):
    size = 2003
    for offset, args in enumerate(sampler.argument_sets(size)):
        host, device = (seeded(sampler.label, edition=edition).advance(offset) for _ in range(2))
        moved = [cupy.asarray(x) if sampler.broadcasts and np.ndim(x) else x for x in args]
        drawn = sampler.draw(device, moved, size, dtype, device="cuda")
        assert isinstance(drawn, cupy.ndarray)
        assert same_bits(drawn, sampler.draw(host, args, size, dtype)), args
        assert device.state == host.state
