"""Arguments in all the forms that people pass them in, most of them valid and some not."""

import enum
import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
from hypothesis import strategies as st

import nrng
from nrng_kernels.constraints import Parameter
from nrng_kernels.declared import METHODS


class Real(float):
    pass


class Subclass(np.ndarray):
    pass


Level = enum.IntEnum("Level", "ONE TWO THREE")
BAD = [
    math.nan, math.inf, -math.inf, -1, -0.0, 0, 1e300, -1e39, 5e-324, 2**53 + 1, 2**63 - 1, 2**63,
    2**64, -(2**63), 10**400, True, None, "1", 1j, [], [[1], [1, 2]], [1, None], {1}, Level.TWO,
    Fraction(1, 2), Decimal("0.5"), np.uint64(2**63), np.float16(0.5), np.longdouble(0.5),
    np.timedelta64(1), np.bool_(True), range(1, 3), np.ma.array([0.5, 1.0]), np.zeros((0, 2)),
]  # fmt: skip


def mostly(usual, rare, odds=12):
    rare = st.sampled_from(rare) if isinstance(rare, list) else rare
    return st.integers(0, odds).flatmap(lambda n: rare if n == odds // 2 else usual)


def _unaligned(x):
    moved = np.zeros(x.nbytes + 1, "u1")[1:].view(x.dtype).reshape(x.shape)
    moved[...] = x
    return moved


def _read_only(x):
    x = x.copy()
    x.flags.writeable = False
    return x


def _narrow(x):
    with np.errstate(all="ignore"):
        return x.astype({"f": "f4", "i": "i2"}.get(x.dtype.kind, x.dtype))


LAYOUTS = [
    np.array,
    np.array,
    lambda x: x.copy("F"),
    lambda x: np.repeat(x, 2, -1)[..., ::2] if x.ndim else x,
    lambda x: x[::-1].copy()[::-1] if x.ndim else x,
    lambda x: x.astype(x.dtype.newbyteorder()),
    lambda x: x.view(Subclass),
    _unaligned,
    _read_only,
    _narrow,
]
FORMS = [
    *LAYOUTS,
    np.ndarray.tolist,
    lambda x: tuple(x.tolist()) if x.ndim else x[()],
    lambda x: x.astype(object),
    lambda x: x.astype(float) if x.dtype.kind == "i" else x,
    lambda x: abs(x).astype("u8") if x.dtype.kind == "i" else x,
]


def in_any_form(arrays):
    return mostly(st.builds(lambda x, form: form(x), arrays, st.sampled_from(FORMS)), BAD, 25)


def filled(shapes, low, high, spoiled=True):
    """Arrays that are uniform between the bounds; whole numbers if those are."""

    def make(shape, seed, flaw):
        x = np.array(np.random.default_rng(seed).uniform(low, high, shape)).astype(type(low))
        if flaw is not None and x.size and (x.dtype.kind == "f" or math.isfinite(flaw)):
            x.flat[seed % x.size] = flaw
        return x

    flaws = mostly(st.none(), [math.nan, math.inf, -1.0, 0.0, -0.0]) if spoiled else st.none()
    shapes = st.sampled_from(shapes) if isinstance(shapes, list) else shapes
    return st.builds(make, shapes, st.integers(0, 999), flaws)


def numbers(low, high):
    """Single numbers and arrays that mostly broadcast against each other and against SIZES."""
    single = filled([()], low, high).map(np.ndarray.item)
    kinds = st.sampled_from([np.float64, np.float32, Real, float, round, np.array])
    if isinstance(low, int):
        kinds = st.sampled_from([np.int64, np.int16, np.longlong, float, np.array])
    converted = st.builds(
        lambda x, kind: kind(x), filled([()], low, high, False), kinds.map(_of_item)
    )
    arrays = in_any_form(filled([(3,), (3,), (1,), (2, 1), (2, 3), (20, 3), (0,), (4,)], low, high))
    return mostly(st.one_of(single, single, converted, arrays), BAD)


def _of_item(kind):
    return lambda x: kind(x.item())


SIZES = mostly(
    st.sampled_from(
        [None, None, None, 3, 3, 1, 0, 40, (2, 3), [20, 3], (), (5, 2, 3), np.int32(3)]
    ),
    [-1, 2.0, 2.5, True, "3", (2, -1), (0, 2**62), (0, 3), np.array([2, 3]), (1,) * 9, 2**64],
)
DTYPES = [
    "float64",
    "f4",
    np.float32,
    float,
    "int32",
    int,
    np.dtype("q"),
    bool,
    "u1",
    ">f8",
    "no",
    [1],
]


@st.composite
def shared_keywords(draw, sample=(), dtypes=DTYPES):
    keywords = {"size": draw(SIZES)}
    if draw(st.integers(0, 3)) == 2:
        keywords["dtype"] = draw(st.sampled_from(dtypes))
    if draw(st.integers(0, 5)) == 2:
        batch = draw(st.sampled_from([(3,), (2, 3), (20, 3), ()]))
        blank = np.zeros(batch + sample, draw(st.sampled_from(["f8", "f8", "f4", "i8", "i4"])))
        keywords["out"] = draw(st.sampled_from(LAYOUTS))(blank)
    if draw(st.integers(0, 9)) == 2:
        keywords["device"] = draw(st.sampled_from(["cpu", "auto", "gpu", 0]))
    return keywords


def _usual_range(parameter: Parameter, place):
    """Later parameters tend to be larger, so that bounds are mostly in order."""
    if parameter.dtype == "int64":
        return (1, 60) if place == 2 else (20, 300)
    if parameter.high <= 1:
        return 0.01, 0.99
    return (
        (place - 1.0, place + 0.2)
        if parameter.low < 0
        else (parameter.low + 0.3, 40.0 / (place + 1))
    )


def _elementwise(name):
    parameters = list(METHODS[name].spec.parameters.values())
    if name.startswith("standard_") and name != "standard_t" or name == "weibull":
        parameters = parameters[: name in ("standard_gamma", "weibull")]
    return st.tuples(*(numbers(*_usual_range(p, i)) for i, p in enumerate(parameters)))


@st.composite
def chances(draw, length, batches=((),)):
    x = abs(draw(filled([(*batch, length) for batch in batches], 0.0, 1.0)))
    with np.errstate(all="ignore"):
        return x / x.sum(-1, keepdims=True) * draw(mostly(st.just(1), [0.9, 1 + 9.95e-7, 1 + 2e-6]))


@st.composite
def covariances(draw, dim):
    root = draw(filled([(dim, dim + 2), (dim, dim + 2), (dim, 1), (dim, 0)], -1.0, 1.0))
    with np.errstate(all="ignore"):
        matrix = root @ root.T * draw(mostly(st.just(1), [1e-300, 1e300, -1]))
    matrix[0, -1] += draw(mostly(st.just(0), [1e-12, 4e-9, 1e-7, 1.0]))
    return matrix


def items(shapes):
    kinds = st.sampled_from(["f8", "f8", "i8", "i4", "u1", "c8", "c16", "U2", "S3", "M8[s]"])
    arrays = st.builds(np.ndarray.astype, filled(shapes, 0, 99, False), kinds)
    return in_any_form(arrays) | filled(shapes, 0, 99, False).map(
        lambda x: np.ma.masked_less(x, 30)
    )


AXES = mostly(st.sampled_from([0, 0, 0, -1, 1]), [2, -3, 1.0, True, None, np.int8(0)])
FLAGS = mostly(st.booleans(), [0, 1, None, "no", np.True_])
DISTRIBUTIONS = [
    nrng.from_table([0, 1, 3], pdf=[0, 1, 0]),
    nrng.discrete([1, 2, 3]),
    nrng.discrete([1, 2, 3], [-1.5, 2, 7]),
    nrng.discrete([1, 2], np.array([3, 4], "u1")),
    nrng.discrete([1, 2], ["a", "bc"]),
    nrng.discrete([1, 2], [None, (1, 2)]),
    nrng.discrete([1, 2], [[1, 2], [3, 4]]),
    nrng.from_grid([1, 2], [(0, 1)]),
    nrng.from_grid([[1, 2], [3, 4]], [(0, 1), (0, 1)]),
    2 * nrng.from_grid([[1, 2], [3, 4]], [(0, 1), (0, 1)]),
    nrng.rejection(lambda x: 1 - x * x, [(-1, 1)], 2),
    None,
]


@st.composite
def calls(draw, name):
    """The positional arguments and the keywords of a call of this method."""
    dim = draw(st.sampled_from([1, 2, 3, 3, 4, 6]))
    shapes = [(dim,), (dim,), (dim,), (dim + 1,), (3, dim), (20, 3, dim), ()]
    vector, positive = in_any_form(filled(shapes, -3.0, 3.0)), numbers(0.5, 9.0)
    centre, matrix = st.none() | vector, in_any_form(covariances(dim))
    lists = [(dim,), (7 * dim,), (0,), (dim, 3), (2, dim, 4)]

    def call(*args, sample=None, **options):
        keywords = {k: draw(x) for k, x in options.items() if draw(st.booleans())}
        if sample is not None:
            keywords |= draw(shared_keywords(sample))
        return [draw(x) for x in args], keywords

    def words(*choices):
        return mostly(st.sampled_from(choices), ["other", None, "".join(choices[0])])

    match name:
        case "integers":
            ends = [0, 1, 127, 128, 255, 256, -128, -129, 2**31, 2**63 - 1, 2**63, 2**64, 2**64 + 1]
            low, high = (numbers(*x) | st.sampled_from(ends) for x in [(-5, 9), (5, 200)])
            args, keywords = call(low, high | st.none(), sample=(), endpoint=FLAGS)
            kinds = st.sampled_from([None, "i1", "u1", "i4", "u4", "u8", "q", int, bool, np.bool_])
            return args, {"dtype": draw(kinds)} | keywords
        case "bytes":
            return call(mostly(st.integers(0, 300), BAD[:9] + [True, 2.0, np.uint8(9)], 3))
        case "multivariate_normal":
            return call(
                vector, matrix, sample=(dim,), check_valid=words("warn", "raise", "ignore"),
                method=words("svd", "eigh"), tol=mostly(st.sampled_from([0, 1e-8, 1e-3]), BAD),
            )  # fmt: skip
        case "multivariate_t":
            return call(vector, matrix, positive, sample=(dim,))
        case "wishart":
            return call(numbers(dim - 1.2, dim + 5.0), matrix, sample=(dim, dim))
        case "dirichlet":
            return call(in_any_form(filled(shapes, 0.0, 3.0)), sample=(dim,))
        case "multinomial":
            return call(numbers(0, 90), in_any_form(chances(dim, [(), (), (3,)])), sample=(dim,))
        case "multivariate_hypergeometric":
            colors, drawn = in_any_form(filled(shapes, 0, 90)), mostly(st.integers(0, 70), BAD)
            return call(colors, drawn, sample=(dim,), method=words("count", "marginals"))
        case "orthogonal":
            return call(mostly(st.just(dim), BAD), sample=(dim, dim), special=FLAGS)
        case "unitary":
            return call(mostly(st.just(dim), BAD), sample=(dim, dim))
        case "box":
            return call(vector, in_any_form(filled(shapes, 2.5, 9.0)), sample=(dim,))
        case "disk":
            return call(
                sample=(2,), radius=positive, inner=numbers(0.0, 1.0), center=centre,
                method=words("inversion", "rejection"),
            )  # fmt: skip
        case "ball":
            return call(
                mostly(st.just(dim), BAD), sample=(dim,), radius=positive,
                inner=numbers(0.0, 1.0), center=centre,
            )  # fmt: skip
        case "sphere":
            return call(mostly(st.just(dim), BAD), sample=(dim,), radius=positive, center=centre)
        case "hemisphere":
            return call(sample=(3,), normal=centre, cosine=FLAGS)
        case "vonmises_fisher":
            return call(vector, positive, sample=(dim,))
        case "triangle" | "simplex":
            corners = [(3, 2), (3, 3), (dim + 1, dim), (2, dim), (dim + 2, dim)]
            return call(
                in_any_form(filled(corners, -3.0, 3.0) | filled(corners, 0, 2)), sample=(dim,)
            )
        case "mesh":
            vertices = in_any_form(filled([(6, 2), (6, 3), (6, dim), (5, 3)], -3.0, 3.0))
            return call(
                vertices, in_any_form(filled([(1, 3), (9, 3), (3, dim)], 0, 6)), sample=(3,)
            )
        case "sample":
            designs = mostly(words("iid"), ["antithetic"])
            return call(st.sampled_from(DISTRIBUTIONS), sample=(), design=designs)
        case "choice":
            count = draw(st.sampled_from([1, 5, 7 * dim, 70, 300]))
            whole = st.sampled_from([count, count, np.int32(count), 10**12, 0, range(count)])
            return call(
                whole | items([(count,), (count,), (count, 2)]), sample=(), replace=FLAGS,
                p=in_any_form(chances(count)), axis=AXES,
            )  # fmt: skip
        case "permutation":
            whole = mostly(st.integers(0, 99), [-1, True, np.uint8(7), 2.0, 2**63, range(9)], 3)
            return call(whole | items(lists).filter(lambda x: not isinstance(x, int)), axis=AXES)
        case "shuffle":
            return call(items(lists), axis=AXES)
        case "permuted":
            shape = [draw(st.sampled_from(lists))]
            return call(items(shape), axis=AXES, out=items(shape))
    args, keywords = draw(_elementwise(name)), draw(shared_keywords())
    if name in ("normal", "standard_normal", "random") and draw(st.booleans()):
        keywords["interval" if name == "random" else "method"] = draw(words(*METHODS[name].choices))
    if name == "pareto" and draw(st.booleans()):
        keywords["minimum"] = draw(positive)
    return list(args), keywords
