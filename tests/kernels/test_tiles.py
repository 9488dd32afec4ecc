"""Edition 2's words and ziggurats, against plain Python and mpmath."""

import dataclasses
import functools
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import nrng
from nrng_kernels import constraints
from nrng_kernels.cpu.jit import address
from nrng_kernels.cpu.kernel import kernel
from nrng_kernels.declared import METHODS
from nrng_kernels.declared.editions import TWINS
from nrng_kernels.language import passes, u32, u64, where
from nrng_kernels.primitives import inscribed, tiles
from nrng_kernels.primitives.layers import PLACES
from nrng_kernels.primitives.philox import philox
from nrng_kernels.spec import Variant, sampler

from ..support.evaluate import EXTREME_WORDS, draw, evaluate, scripted
from ..support.harness import fits, frequencies_fit, independent

LOW, WORD = 2**32 - 1, 2**64 - 1
LAWS = {  # with the density, and the mass beyond a point
    "normal": (
        inscribed.NORMAL,
        lambda x: mp.exp(-x * x / 2),
        lambda x: mp.sqrt(mp.pi / 2) * mp.erfc(x / mp.sqrt(2)),
    ),
    "exponential": (inscribed.EXPONENTIAL, lambda x: mp.exp(-x), lambda x: mp.exp(-x)),
}
each_law = pytest.mark.parametrize("name", LAWS)


def plain_philox(c, key):
    k = [key & LOW, key >> 32]
    for _ in range(10):
        p, q = c[0] * 0xD2511F53, c[2] * 0xCD9E8D57
        c = [q >> 32 ^ c[1] ^ k[0], q & LOW, p >> 32 ^ c[3] ^ k[1], p & LOW]
        k = [k[0] + 0x9E3779B9 & LOW, k[1] + 0xBB67AE85 & LOW]
    return c[0] | c[1] << 32, c[2] | c[3] << 32


def plain_word(key, tag, position, rows_for_a_word=1):
    def left(x, bits):
        return (x << bits | x >> 64 - bits) & WORD

    start, (row, engine) = (
        position - position % tiles.TILE,
        divmod(position % tiles.TILE, tiles.ENGINES),
    )
    a, b = plain_philox([start + engine & LOW, start >> 32, 0, tag], key)
    for _ in range(row // rows_for_a_word):
        a, b = left(a, 49) ^ (a ^ b) ^ ((a ^ b) << 21 & WORD), left(a ^ b, 28)
    word = left(a + b & WORD, 17) + a & WORD
    return word if rows_for_a_word == 1 else word >> 32 * (row % 2) & LOW


@pytest.mark.parametrize("first", [0, 2**32 - 700, 2**64 - 1001])
@pytest.mark.parametrize(("dtype", "bits"), [("float64", 53), ("float32", 24)])
def test_a_word_is_that_of_the_published_engine_at_its_row(first, dtype, bits):
    rng = nrng.default_rng(1, edition=2)
    key, tag = rng.state["key"], Variant(TWINS[METHODS["random"].spec], dtype, ()).tag
    drawn, width = (
        rng.advance(first - rng.state["position"]).random(2500, dtype),
        8 * np.dtype(dtype).itemsize,
    )
    words = (plain_word(key, tag, first + i & WORD, 64 // width) for i in range(2500))
    assert drawn.tolist() == [(word >> width - bits) / 2**bits for word in words]


@pytest.mark.parametrize("lag", [1, tiles.ENGINES, tiles.TILE])
@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_neighbours_in_a_row_a_column_and_the_next_tile_are_independent(lag, dtype):
    pairs = nrng.default_rng(2, edition=2).normal(size=2**20, dtype=dtype).reshape(-1, 2, lag)
    assert independent(pairs[:, 0].ravel(), pairs[:, 1].ravel())


@each_law
def test_each_layer_has_its_share_of_the_mass_and_its_corner_on_the_density(name):
    law, density, beyond = LAWS[name]
    widths, tops, _ = inscribed.tables_of(law)
    with mp.workdps(40):
        area, floor = beyond(0) / PLACES, 0
        for width, top in zip(law.widths, tops):
            floor += area / width
            assert (
                abs(top / floor - 1) < 2**-52 and abs(density(mp.mpf(width)) / floor - 1) < 2**-48
            )
    assert (np.diff(law.widths) < 0).all() and not widths[len(law.widths) :].any()
    assert tops[-2] < tops[-1] == 1 and PLACES - len(law.widths) <= 4


@each_law
def test_envelopes_are_chosen_by_their_areas(name):
    law, density, _ = LAWS[name]
    widths, tops, entries = inscribed.tables_of(law)
    shares = [Fraction(0)] * PLACES
    for column, entry in enumerate(map(int, entries)):
        own = Fraction(entry // PLACES * PLACES, 2**64)
        shares[column] += own
        shares[entry % PLACES] += 1 - own
    with mp.workdps(40):
        edges = list(map(mp.mpf, widths[: len(law.widths) + 1]))
        areas = [density(edges[0]) / law.tail_rate]
        for outer, inner, bottom, top in zip(edges, edges[1:], tops, tops[1:]):
            areas.append(
                (outer - inner) * (mp.mpf(top) - bottom) / (1 + (inner >= law.convex_from))
            )
        total, rest = mp.fsum(areas), len(areas)
        errors = [abs(float(share) / PLACES - x / total) for share, x in zip(shares, areas)]
    assert max(errors) < 1e-15 and not any(shares[rest:])


def one_at_a_time(function, *arrays):
    """`function` of the elements of these arrays of words, in a kernel of one lane."""

    @sampler({f"w{i}": constraints.WORD for i in range(len(arrays))}, cost=9)
    def evaluated(source, *words):
        return function(*words)

    code = kernel(Variant(evaluated, "float64", (True,) * len(arrays)), 1)
    out, arrays = np.empty(len(arrays[0])), list(map(np.ascontiguousarray, arrays))
    head = code.pack_head(0, 0, len(out), address(out), 1, 0)
    code.run(head + code.pack_parameters(*map(address, arrays)))
    return out


@each_law
def test_the_remainder_has_the_density_less_the_layers(name):
    """It is 0.2% of all samples, so a test of those would hardly see it."""
    law, density, beyond = LAWS[name]
    edges = np.array([0, *law.widths[::-1]])
    middles = (edges[:-1] + edges[1:]) / 2
    cuts = np.sort([*edges, *middles, *(edges[-1] + np.arange(1, 6) * 0.2)])
    with mp.workdps(30):
        mass, tops = beyond(0), inscribed.tables_of(law).tops
        layers = (np.array(law.widths)[:, None] >= cuts[1:]).sum(0)  # that reach across each cell
        floors = np.append(0, tops)[layers]
        tails = [beyond(mp.mpf(x)) for x in cuts]
        cells = [
            a - b - mp.mpf(floor) * step
            for a, b, floor, step in zip(tails, tails[1:], floors, np.diff(cuts))
        ]
        expected = np.array([*cells, tails[-1]], float) / float(
            mass * (1 - mp.mpf(len(law.widths)) / PLACES)
        )
    assert expected.sum() == pytest.approx(1, abs=1e-9)
    x = one_at_a_time(
        functools.partial(tiles.remainder, law, u64(1), u32(2)), np.arange(4 * 10**6, dtype="u8")
    )
    assert frequencies_fit(np.searchsorted(cuts, x) - 1, expected)
    tail = x[x > edges[-1]]
    assert fits(
        tail, stats.truncnorm(edges[-1], np.inf) if name == "normal" else stats.expon(edges[-1])
    )


@each_law
def test_extreme_words_give_positive_variates_and_the_tails_reach_far(name):
    law = LAWS[name][0]
    x = evaluate(functools.partial(inscribed.in_a_layer, law), EXTREME_WORDS[0])
    has_no_layer = EXTREME_WORDS[0] >> 1 & PLACES - 1 >= len(law.widths)
    assert ((x == 0) == has_no_layer).all() and x.max() < law.widths[0]

    def fed(a, b, c):
        """The first pass gets these words."""

        def block(number):
            given = where(number == 0, (a, a), (b, c))
            return where(passes() == 0, given, philox((a, b, u32(number), u32(c)), u64(1)))

        return inscribed.in_the_remainder(law, block)

    x = one_at_a_time(fed, *EXTREME_WORDS)
    assert 0 < min(x) and max(x) < 50
    assert max(x) > (45 if name == "exponential" else law.widths[0])


@pytest.mark.parametrize("shapes", [(1e-3, 1e-3), (5e-324, 1e-300), (0.25, 1.0)])
def test_beta_of_small_shapes_stays_in_its_support_for_extreme_words(shapes):
    x = draw(
        scripted(dataclasses.replace(TWINS[METHODS["beta"].spec], tiled=False)),
        *shapes,
        *EXTREME_WORDS,
    )
    assert ((x >= 0) & (x <= 1)).all()


@pytest.mark.parametrize("shapes", [(0.25, 1.0), (0.25, 1.001), (1.2, 0.01), (0.6, 0.6)])
def test_beta_fits_on_both_sides_of_its_switch(shapes):
    assert fits(nrng.default_rng(3, edition=2).beta(*shapes, 10**6), stats.beta(*shapes))
