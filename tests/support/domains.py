"""For the specs that are more than a formula of single numbers: calls over the whole valid range of
their parameters, and what must hold of every sample.

A case gets Hypothesis's `draw`, a generator and a size. `CASES` has it under the name of each spec
that it runs, with the dimension or the option that selects that spec.
"""

import functools
import math
import re

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st
from scipy import stats

import nrng
from nrng._arguments.arrays import HOST
from nrng._distributions.scipy.families import FAMILIES
from nrng._generator import tilting
from nrng._runtime.staged import launch
from nrng_kernels.declared import METHODS

from .shapes import norm

EPS = 2.0**-52
CASES = {}
SPECS = {spec.name: spec for method in METHODS.values() for spec in method.specs}


def sized(least=-1074, most=1023):
    """Positive floats of any exponent in this range."""
    return st.builds(math.ldexp, st.floats(0.5, 1, exclude_max=True), st.integers(least + 1, most))


def whole(bits):
    return st.integers(0, bits).flatmap(lambda n: st.integers(0, 2**n - 1))


def vectors(dim, entries):
    return st.lists(entries, min_size=dim, max_size=dim).map(np.array)


def signed(entries):
    return st.just(0.0) | entries | entries.map(lambda x: -x)


def each_choice(method):
    """Registers a case for each spec of the method. It gets the key that selects the spec."""

    def register(case):
        for key, spec in METHODS[method].choices.items():
            CASES[spec.name] = functools.partial(case, key)

    return register


def named(*names):
    return lambda case: CASES.update({name: functools.partial(case, name) for name in names})


ANY_DIM = 7  # stands for the dimensions that have no spec of their own


@each_choice("box")
def _(dim, draw, rng, size):
    low, high = np.sort([draw(vectors(dim or ANY_DIM, signed(sized(most=1022)))) for _ in "ab"], 0)
    x = rng.box(low, high, size)
    assert ((low <= x) & ((x < high) | (low == high))).all()


def _shell(draw, sample):
    radius = draw(sized(-500, 500))
    inner = radius * draw(st.floats(0, 1))
    r = norm(sample(radius=radius, inner=inner) / radius)
    assert inner / radius * (1 - 4 * EPS) <= r.min() and r.max() <= 1 + 4 * EPS


@each_choice("ball")
def _(dim, draw, rng, size):
    _shell(draw, functools.partial(rng.ball, dim or ANY_DIM, size))


@each_choice("disk")
def _(method, draw, rng, size):
    _shell(draw, functools.partial(rng.disk, size, method=method))


def _assert_unit(x):
    assert np.abs(norm(x) - 1).max() <= 8 * EPS


@each_choice("sphere")
def _(dim, draw, rng, size):
    radius = draw(sized(-1000))
    _assert_unit(rng.sphere(dim or ANY_DIM, size, radius=radius) / radius)


@each_choice("vonmises_fisher")
def _(dim, draw, rng, size):
    assume((mu := draw(vectors(dim or ANY_DIM, signed(sized())))).any())
    _assert_unit(rng.vonmises_fisher(mu, draw(st.just(0.0) | sized()), size))


@each_choice("hemisphere")
def _(_, draw, rng, size):
    assume((normal := draw(vectors(3, signed(sized())))).any())
    _assert_unit(x := rng.hemisphere(size, normal=normal, cosine=draw(st.booleans())))
    assert (x @ (normal / abs(normal).max())).min() > 0


def _corner_simplex(draw, sample, corners, dim):
    """Its corners are the origin and the ends of some axes."""
    scale = draw(sized(-400, 490))
    x = sample(np.eye(corners, dim, -1) * scale) / scale
    assert x.min() >= 0 and x.sum(1).max() <= 1


@each_choice("triangle")
def _(dim, draw, rng, size):
    _corner_simplex(draw, lambda vertices: rng.triangle(vertices, size), 3, dim)


@each_choice("mesh")
def _(dim, draw, rng, size):
    _corner_simplex(draw, lambda vertices: rng.mesh(vertices, [[0, 0, 1], [0, 1, 2]], size), 3, dim)


@each_choice("simplex")
def _(_, draw, rng, size):
    _corner_simplex(draw, lambda vertices: rng.simplex(vertices, size), draw(st.integers(2, 6)), 5)


def _assert_orthonormal(q):
    assert np.abs(q @ q.conj().mT - np.eye(q.shape[-1])).max() <= 32 * EPS


@each_choice("orthogonal")
def _(n, draw, rng, size):
    n = n or draw(st.sampled_from([1, 2, 4, 9]))
    _assert_orthonormal(rng.orthogonal(n, size, special=draw(st.booleans())))


@each_choice("unitary")
def _(_, draw, rng, size):
    _assert_orthonormal(rng.unitary(draw(st.integers(1, 6)), size))


def _covariance(draw):
    deviations, correlation = (
        draw(vectors(3, st.just(0.0) | sized(-400, 400))),
        draw(st.floats(0, 1)),
    )
    return np.outer(deviations, deviations) * np.where(np.eye(3), 1, correlation), deviations


@each_choice("multivariate_normal")
def _(key, draw, rng, size):
    matrix, deviations = _covariance(draw)
    order = np.arange(3 if key == "one" else key[1] if isinstance(key, tuple) else ANY_DIM) % 3
    matrix = matrix[np.ix_(order, order)]
    x = rng.multivariate_normal(0 * order, matrix if key == "one" else [matrix] * size, size)
    assert (abs(x) <= 16 * deviations[order]).all()


@each_choice("truncated_multivariate_normal")
def _(_, draw, rng, size):
    unit, low = draw(sized(-200, 200)), draw(vectors(3, st.floats(-30, 30)))
    high = low + draw(vectors(3, sized(-30, 5) | st.just(math.inf)))
    tilting._planned.cache_clear()
    x = rng.truncated_multivariate_normal(
        [0, 0, 0], (np.eye(3) + 0.5) * unit**2, low * unit, high * unit, size
    )
    assert np.isfinite(x).all() and ((low * unit <= x) & (x <= high * unit)).all()


@each_choice("categorical")
def _(key, draw, rng, size):
    p = np.append(_probabilities(draw), [0] * (1 if isinstance(key, tuple) else 99))
    with np.errstate(divide="ignore"):
        given = {"logits": [np.log(p) + 900] * size} if "logits" in key else {"p": [p] * size}
    assert (p[rng.categorical(**given)] > 0).all()


@each_choice("complex_normal")
def _(_, draw, rng, size):
    scale = draw(sized(-900, 1000))
    assert abs(rng.complex_normal(0, scale, size) / scale).max() < 7


@named("softmax_weight")
def _(_, draw, rng, size):
    logits = np.append(draw(vectors(8, signed(sized()) | st.just(-math.inf))), 0)
    weights = nrng.discrete(logits=logits).weights
    assert weights.max() == 1 and weights.min() >= 0 and not weights[logits == -math.inf].any()


@each_choice("multivariate_t")
def _(_, draw, rng, size):
    matrix, deviations = _covariance(draw)
    x = rng.multivariate_t([0, 0, 0], matrix, draw(sized() | st.just(math.inf)), size)
    assert not np.isnan(x).any() and not x[:, deviations == 0].any()


@each_choice("wishart")
def _(_, draw, rng, size):
    x = rng.wishart(2 + draw(sized(-50, 200)), _covariance(draw)[0], size)
    assert np.isfinite(x).all() and (x == x.mT).all() and x.diagonal(0, 1, 2).min() >= 0


@each_choice("dirichlet")
def _(key, draw, rng, size):
    method = key if isinstance(key, str) else key[1]
    shapes = sized() if method == "float64" else sized(-126, 127)
    assume((alpha := draw(vectors(4, st.just(0.0) | shapes))).any())
    x = rng.dirichlet(alpha if key == method else [alpha] * size, size, method=method)
    assert x.min() >= 0 and not x[:, alpha == 0].any()
    assert abs(x.sum(1, float) - 1).max() <= 4 * np.finfo(method).eps


@named("beta_single", "standard_t_single")
def _(name, draw, rng, size):
    a, b = draw(sized(-126, 127)), draw(sized(-126, 127))
    if name == "beta_single":
        assert (abs(rng.beta(a, b, size, method="float32") - 0.5) <= 0.5).all()
    else:
        x = rng.standard_t(a, size, method="float32")
        assert not np.isnan(x).any() and (a < 0.6 or np.isfinite(x).all())


@named("quantile_table_single")
def _(_, draw, rng, size):
    unit = draw(sized(-100, 100))
    x = (
        rng.sample(
            nrng.from_histogram([1, 0, 3], np.arange(4) * unit), size, method="float32"
        ).astype(float)
        / unit
    )
    assert x.min() >= 0 and x.max() <= 3 and not (abs(x - 1.5) < 0.5 - 1e-6).any()


def _probabilities(draw):
    weights = np.append(draw(vectors(3, st.just(0.0) | sized(most=0))), 1e-3)
    return np.roll(weights / weights.sum(), draw(st.integers(0, 3)))


@each_choice("multinomial")
def _(_, draw, rng, size):
    n, p = draw(whole(63)), _probabilities(draw)
    x = rng.multinomial(n, p, size)
    assert x.min() >= 0 and (x.sum(1) == n).all() and not x[:, p == 0].any()


@each_choice("multivariate_hypergeometric")
def _(_, draw, rng, size):
    colors = draw(vectors(4, whole(61)))
    nsample = draw(st.integers(0, int(colors.sum())))
    x = rng.multivariate_hypergeometric(colors, nsample, size)
    assert x.min() >= 0 and (x <= colors).all() and (x.sum(1) == nsample).all()


@each_choice("random")
def _(interval, draw, rng, size):
    x = rng.random(size, interval=interval)
    assert (x.min() >= 0 if "[" in interval else x.min() > 0) and (
        x.max() <= 1 if "]" in interval else x.max() < 1
    )


@each_choice("integers")
def _(_, draw, rng, size):
    low, high = sorted(draw(whole(64)) - 2**63 for _ in "ab")
    x = rng.integers(low, high, size, endpoint=True)
    assert low <= x.min() and x.max() <= high


@each_choice("bytes")
def _(_, draw, rng, size):
    assert len(rng.advance(draw(whole(64))).bytes(8 * size + 3)) == 8 * size + 3


@named("swap_target")
def _(_, draw, rng, size):
    count = min(size + draw(whole(63)), 2**63 - 1)
    x = rng.choice(count, size, replace=False)
    assert len(set(x)) == size and x.min() >= 0 and x.max() < count


@named("alias", "race")
def _(name, draw, rng, size):
    p = np.resize(_probabilities(draw), size) / (size // 4)
    x = rng.choice(size, size if name == "alias" else size // 4, name == "alias", p)
    assert (p[x] > 0).all()


@named("numbered_pair")
def _(_, draw, rng, size):
    n = min(size + draw(whole(31)), 2**31)
    edges = rng.gnm_graph(n, size, directed=draw(st.booleans()))
    assert edges.min() >= 0 and edges.max() < n and (edges[:, 0] != edges[:, 1]).all()


@named(
    "quantile_table",
    "quantile_table_counts",
    "quantile_table_integers",
    "table_inverse",
    "table_law",
)
def _(name, draw, rng, size):
    """The table has a gap from one to two units."""
    counts = name in ("quantile_table_counts", "quantile_table_integers")
    unit = draw(sized(0, 60) if counts else sized(-900, 1000))
    d = nrng.from_histogram([draw(sized(-60, 60)), 0, 1], np.arange(4) * unit)
    if name == "table_law":
        p = d.cdf(np.sort(draw(vectors(9, signed(sized())))))
        assert p.min() >= 0 and p.max() <= 1 and (np.diff(p) >= 0).all()
    elif counts:
        shift, fields = 0, {"table": d}
        if name == "quantile_table_integers":
            shift = draw(whole(62))
            fields["integers"] = shift, shift, shift + math.ceil(3 * unit)
        x = rng.sample(nrng.restore_distribution(2, "counts", fields), size) - shift
        assert x.min() >= 0 and x.max() <= math.ceil(3 * unit)
    else:
        x = (
            rng.sample(d, size)
            if name == "quantile_table"
            else d.isf(draw(vectors(9, sized(most=0))))
        )
        assert x.min() >= 0 and x.max() <= 3 * unit and not ((unit < x) & (x < 2 * unit)).any()


@named("grid_2d", "grid_3d", "multilinear_2d", "multilinear_3d")
def _(name, draw, rng, size):
    dim, unit = int(name[-2]), draw(sized(-900, 1000))
    values = np.resize(_probabilities(draw), [2 + name.startswith("multilinear")] * dim)
    fields = {"axes": [np.arange(3) * unit] * dim, "values": values}
    x = rng.sample(nrng.restore_distribution(1, "grid", fields), size)
    assert x.min() >= 0 and x.max() <= 2 * unit


@named("table_between")
def _(_, draw, rng, size):
    unit = draw(sized(-900, 1000))
    low, high = draw(st.floats(-1, 0.9)) * unit, draw(st.floats(0.95, 4)) * unit
    x = rng.sample(nrng.from_histogram([1, 0, 1], np.arange(4) * unit), size, low=low, high=high)
    assert x.min() >= max(low, 0) and x.max() <= high and not ((unit < x) & (x < 2 * unit)).any()


@named("normal_signed_tail", "symmetric_signed_tail", "table_at_signed_tail")
def _(name, draw, rng, size):
    marginal, df = nrng.from_histogram([1], [0, unit := draw(sized(-900, 1000))]), None
    if name == "symmetric_signed_tail":
        df = draw(st.sampled_from([0.1, 3, 1e9]))
    x = rng.sample(nrng.copula([marginal] * 2, draw(st.floats(-1, 1)), df=df), size)
    assert x.min() >= 0 and x.max() <= unit


@named("clayton_component", "gumbel_component", "frank_component")
def _(name, draw, rng, size):
    family, dim = name.split("_")[0], draw(st.sampled_from([2, ANY_DIM]))
    # Gumbel's and Frank's fit a table for each theta.
    thetas = {"gumbel": [1 + EPS, 1e6], "frank": [1e-17, 1e6]}.get(family)
    theta = draw(st.sampled_from(thetas) if thetas else st.floats(-1 / (dim - 1), 1e6))
    d = nrng.copula([nrng.from_histogram([1], [0, 1])] * dim, family=family, theta=theta)
    x = rng.sample(d, size)
    assert x.min() >= 0 and x.max() <= 1


@named(*sorted({family.spec.name for family in FAMILIES.values()}))
def _(name, draw, rng, size):
    own = draw(st.sampled_from([key for key, x in FAMILIES.items() if x.spec.name == name]))

    def shape(parameter):
        if parameter.dtype == "int64":
            return draw(whole(50))
        return min(max(draw(sized(-340, 340)), parameter.low), parameter.high)

    law = getattr(stats, own)(*([shape(x)] * 2 for x in FAMILIES[own].shapes.values()))
    low, high = sorted(draw(signed(sized()) | st.sampled_from([-math.inf, math.inf])) for _ in "ab")
    try:
        x = rng.sample(law, (size, 2), low=low, high=high)
    except ValueError as refusal:
        assert re.search("no mass|must be", str(refusal))
        assume(False)
    least, most = law.support()
    assert max(low, least[0]) <= x.min() and x.max() <= min(high, most[0])


@named("kernel_estimate", "kernel_estimate_1", "kernel_estimate_2")
def _(name, draw, rng, size):
    dim, unit = int(name[-1]) if name[-1].isdigit() else ANY_DIM, draw(sized(-900, 1000))
    d = nrng.from_samples(np.outer([0, 100], [unit] * dim), [draw(sized()), 0], bandwidth=unit)
    assert abs(rng.sample(d, size)).max() <= 16 * unit


@named("warped_2d")
def _(_, draw, rng, size):
    grid = {"axes": [np.array([-3.0, 0, 3])] * 2, "values": np.resize(_probabilities(draw), (3, 3))}
    unit = draw(sized(-900, 1000))
    fields = {
        "grid": nrng.restore_distribution(1, "grid", grid), "centre": [0.0, 0.0], "u_error": 0.0,
        "matrix": np.tri(2) * unit, "bounds": [(-unit, math.inf)] * 2,
    }  # fmt: skip
    x = rng.sample(nrng.restore_distribution(2, "warped grid", fields), size)
    assert x.min() >= -unit and x.max() <= 21 * unit


@named("scattered_random_open_open")
def _(_, draw, rng, size):
    positions = np.uint64(draw(whole(64))) + np.arange(size, dtype=np.uint64)
    spec = METHODS["sample"].choices["proposals"]
    u = launch(spec, (draw(whole(64)), positions, draw(whole(32))), size, HOST)
    assert u.min() > 0 and u.max() < 1
