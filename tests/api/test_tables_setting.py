"""Counts with scalar parameters, with tables and without."""

import copy
import json
import math
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nrng
from nrng_kernels.declared import METHODS
from nrng_kernels.tables import counts

from ..support.harness import same_bits
from ..support.sweep import kernel_marks
from ..table import SAMPLERS

FIXTURES = Path(__file__).parents[1] / "fixtures"
TABULATED = [s for s in SAMPLERS if METHODS[s.name].elementwise and METHODS[s.name].spec.specialise]


@pytest.mark.parametrize(
    "row",
    [pytest.param(s, id=s.label, marks=kernel_marks(s.name, "int64")) for s in TABULATED],
)
def test_without_tables_scalars_give_the_values_that_arrays_do(row):
    for case in row.cases:
        arrays = [np.full(1, x) for x in case.args]
        expected, rng = (
            row.draw(nrng.default_rng(1), arrays, 10**5, None),
            nrng.default_rng(1, tables=False),
        )
        parts = [row.draw(rng, case.args, size, None) for size in (None, 2, 9, 988, 99_000)]
        assert same_bits(np.hstack(parts), expected), case.args


def test_the_setting_is_inherited_copied_and_stored():
    rng = nrng.default_rng(1, tables=False)
    relatives = [
        *rng.spawn(1),
        copy.copy(rng),
        pickle.loads(pickle.dumps(rng)),
        nrng.default_rng(rng),
    ]
    assert [other.tables for other in relatives] == [False] * 4 and "tables=False" in repr(rng)
    assert relatives[2].poisson(4, 9).tolist() == rng.poisson(4, 9).tolist()
    assert nrng.default_rng(1).spawn(1)[0].tables


def test_pickles_of_both_formats_open_with_their_setting():
    old, new = (
        pickle.loads((FIXTURES / f"format-{n}/generator.pickle").read_bytes()) for n in (1, 2)
    )
    assert old.tables and not new.tables
    expected = json.loads((FIXTURES / "format-2/samples.json").read_text())
    assert new.poisson(4, 20).tolist() == expected["poisson"]


def test_dask_follows_the_setting():
    lazy = [nrng.dask.default_rng(1, tables=t).poisson(4, 99, chunks=40) for t in (False, True)]
    assert lazy[0].name != lazy[1].name
    assert same_bits(lazy[0].compute(), nrng.default_rng(1, tables=False).poisson(4, 99))


def whole(bits):
    return st.integers(0, bits).flatmap(lambda n: st.integers(0, 2**n))


@given(whole(61), whole(61), st.data())
def test_a_hypergeometric_table_spans_what_exact_integers_say(ngood, nbad, data):
    """The extent decides the values. It was released as Python's integers round it."""
    nsample = min(data.draw(whole(40)), ngood + nbad)
    nsample = data.draw(st.sampled_from([nsample, ngood + nbad - nsample]))
    total = max(ngood + nbad, 2)
    mean = nsample * ngood / total
    variance = nsample * ngood * nbad * (ngood + nbad - nsample) / (total**2 * (total - 1))
    reach = counts.SIGMAS * math.sqrt(variance) + counts.MARGIN
    first, last = max(int(mean - reach), nsample - nbad, 0), int(min(mean + reach, ngood, nsample))
    described = np.empty(counts.DESCRIPTION, np.int64)
    METHODS["hypergeometric"].spec.specialise.describe(described, ngood, nbad, nsample)
    if 2 * reach < counts.LARGEST_TABLE and mean <= counts.LARGEST_MEAN:
        assert described[:3].tolist() == [
            last - first + 1,
            first,
            min(max(int(mean), first), last) - first,
        ]
    else:
        assert described[counts.COUNT] == 0
