import inspect
import math
import pickle
import re
import warnings

import numba
import numpy as np
import pytest
from numba.core.errors import NumbaError
from scipy import stats

import nrng
from nrng_kernels import declared

from ..support import audit, processes, shapes
from ..support.harness import fits, independent, same_bits, seeded
from ..support.sweep import IN_EVERY_DTYPE, divided, long_unless
from ..table import SAMPLERS

KEY = np.uint64(2**63 + 12345)
TABLE = nrng.from_table([0, 1, 3], pdf=[0, 1, 0])
DIE = nrng.discrete([1, 2, 3], [-1.5, 2, 7])
METHODS = [name for name in dir(nrng.Stream) if name[0] != "_" and name in declared.METHODS]
SCALAR_ROWS = [s for s in SAMPLERS if s.name in METHODS and (s.broadcasts or not s.cases[0].args)
               and not isinstance(s.cases[0].truth, list) and "method" not in s.keywords
               and s.dtypes[0] in ("float64", "int64") and s.name != "sample"]  # fmt: skip


def test_every_scalar_sampler_is_there_with_its_defaults():
    scalar = {s.name for s in SAMPLERS if s.broadcasts and declared.METHODS[s.name].elementwise}
    assert scalar <= set(METHODS)
    for name in METHODS:
        bulk = inspect.signature(getattr(nrng.Generator, name)).parameters
        for parameter in inspect.signature(getattr(nrng.Stream, name)).parameters.values():
            if parameter.name in declared.METHODS[name].spec.parameters:
                assert bulk[parameter.name].default == parameter.default, name


def looped(call):
    """A kernel that makes this call, with `args` at hand, for each element of `out`."""
    scope = {"nrng": nrng, "TABLE": TABLE, "DIE": DIE}
    exec(
        f"def kernel(key, args, out):\n s = nrng.stream(key, 7)\n for i in range(len(out)): out[i] = {call}",
        scope,
    )
    return scope["kernel"]


# The known answers pin the values of every method of a stream, so the suite judges only these.
JUDGED_IN_SUITE = IN_EVERY_DTYPE | {"exponential", "binomial", "beta", "zipf"}


@pytest.mark.parametrize(
    "row",
    [
        pytest.param(s, id=s.label, marks=long_unless(s.name in JUDGED_IN_SUITE))
        for s in SCALAR_ROWS
    ],
)
def test_each_sampler_fits_and_python_gives_the_same(row):
    whole = [
        p.dtype is not None and row.name != "uniform"
        for p in declared.METHODS[row.name].spec.parameters.values()
    ]
    given = [f"args[{i}]" for i in range(len(row.cases[0].args))] + [
        f"{k}={v!r}" for k, v in row.keywords.items()
    ]
    kernel = looped(f"s.{row.name}({', '.join(given)})")
    compiled = numba.njit(kernel)
    for number, case in enumerate(row.cases):
        args = tuple(int(x) if integer else float(x) for x, integer in zip(case.args, whole))
        key, out, few = (
            seeded((row.label, number)).key(),
            np.empty(200_000, row.dtypes[0]),
            np.empty(50, row.dtypes[0]),
        )
        compiled(key, args, out), kernel(key, args, few)
        assert (report := fits(out, case.truth)), (args, report)
        assert same_bits(out[:50], few)


OTHERS = {
    "s.normal(3, scale=2)": stats.norm(3, 2),
    "s.sample(TABLE)": stats.triang(1 / 3, 0, 3),
    "s.sample(DIE)": DIE,
    "s.sample(args[0])": stats.binom(2, 0.5),
    "s.choice((3, 4, 5))": stats.randint(3, 6),
    "s.disk(3.0, 2.0, (1, -4))": shapes.ball(2, 3, 2, [1, -4]),
    "s.ball(3)": shapes.ball(3),
    "s.sphere(2)": shapes.sphere(2),
    "s.hemisphere()": shapes.hemisphere([0, 0, 1], False),
    "s.vonmises_fisher((1, 2, -2), 3)": shapes.fisher([1, 2, -2], 3),
    "s.box((0, -1), (1, 5))": shapes.box([0, -1], [1, 5]),
    "s.triangle(((0, 0), (2, 1), (-1, 3)))": shapes.simplex([[0, 0], [2, 1], [-1, 3]]),
}


@pytest.mark.parametrize("call", divided(OTHERS, in_suite=list(OTHERS)[:7]))
def test_distributions_and_points(call):
    args, truth = (nrng.discrete([1, 2, 1]),), OTHERS[call]
    shape = np.shape(eval(call, {"s": nrng.stream(0, 0), "args": args, "TABLE": TABLE, "DIE": DIE}))
    out, few = np.empty((10**6 if "normal" in call else 200_000, *shape)), np.empty((50, *shape))
    numba.njit(looped(call))(KEY, args, out), looped(call)(KEY, args, few)
    views = truth if isinstance(truth, list) else [(lambda x: x, truth)]
    assert same_bits(out[:50], few) and all(fits(view(out), reference) for view, reference in views)


@numba.extending.register_jitable
def helper(s):
    return s.gamma(0.7, 3.0)


@numba.extending.register_jitable
def row_of(key, i, d, out):
    """No arithmetic of its own, so every difference would be nrng's."""
    s = nrng.stream(key, i)
    out[i, 0], out[i, 1], out[i, 2] = s.normal(0.1, 1.3), helper(s), helper(s)
    out[i, 3], out[i, 4], out[i, 5] = s.poisson(40.0), s.sample(d), s.sample(DIE)
    out[i, 6], out[i, 7], out[i, 8] = s.sphere(3)


def rows(key, d, out):
    for i in numba.prange(len(out)):
        row_of(key, i, d, out)


def in_python(count):
    rows(KEY, TABLE, out := np.empty((count, 9)))
    return out


@pytest.mark.parametrize("options", [{}, {"parallel": True}, {"fastmath": True}], ids=str)
def test_the_same_bits_however_it_is_compiled(options):
    numba.njit(rows, **options)(KEY, TABLE, out := np.empty((500, 9)))
    assert same_bits(out, in_python(500)) and (out[:, 1] != out[:, 2]).all()


def test_made_in_the_body_of_a_prange():
    def kernel(key, d, out):
        for i in numba.prange(len(out)):
            s = nrng.stream(key, i)
            out[i] = (
                s.normal(0.0, 1.0) + s.poisson(4.0) + s.sample(d) + nrng.stream(key, -1).random()
            )

    numba.njit(kernel, parallel=True)(KEY, TABLE, out := np.empty(999))
    kernel(KEY, TABLE, expected := np.empty(999))
    assert same_bits(out, expected)


def on_a_card(kernel, count, *arguments, plain=()):
    """Under @cuda.jit's default options, with which the compiler contracts. Ours must not be."""
    from numba import cuda

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that the grid is small, and that host arrays are copied
        (jitted := cuda.jit(kernel))[1, count](*arguments)
    assert audit.faults(next(iter(jitted.inspect_asm().values())), "") == list(plain)


@pytest.mark.numba_cuda
def test_the_same_bits_in_a_cuda_jit_kernel(cupy):
    from numba import cuda

    def kernel(key, d, out):
        row_of(key, cuda.grid(1), d, out)

    on_a_card(kernel, 250, KEY, TABLE, out := cupy.empty((250, 9)))
    assert same_bits(out, in_python(250))


@pytest.mark.numba_cuda
def test_choices_and_normal_vectors_in_a_cuda_jit_kernel(cupy):
    def kernel(key, p, out):
        s = nrng.stream(key, 0)
        out[0], out[1] = s.multivariate_normal((1.0, 2.0), ((2.0, 0.5), (0.5, 1.0)))
        out[2], out[3] = s.choice(3, (0.2, 0.3, 0.5)), s.choice(p, (0.3, 0.7))

    on_a_card(kernel, 1, KEY, p := np.array([0.3, 0.7]), out := np.zeros(4))
    kernel(KEY, p, expected := np.zeros(4))
    assert same_bits(out, expected)


@pytest.mark.numba_cuda
def test_a_choice_by_an_array_of_probabilities_in_a_cuda_jit_kernel(cupy):
    def kernel(key, p, out):
        s = nrng.stream(key, 0)
        for i in range(len(out)):
            out[i] = s.choice(p, p)

    # Numba compiles this loop itself. Its one product is only compared, so nothing can be fused.
    p, out = np.array([0.1, 0.2, 0.7]), np.zeros(50)
    on_a_card(kernel, 1, KEY, p, out, plain=["add.f64", "mul.f64"])
    kernel(KEY, p, expected := np.zeros(50))
    assert same_bits(out, expected)


@pytest.mark.numba_cuda
def test_bad_parameters_give_markers_on_a_card(cupy):
    def kernel(key, bad, out, counts):
        s = nrng.stream(key, 0)
        out[0], counts[0], counts[1], out[1] = (
            s.gamma(bad),
            s.zipf(bad),
            s.binomial(bad, 0.5),
            s.random(),
        )

    for bad in -1.0, math.nan:
        on_a_card(kernel, 1, KEY, np.float64(bad), out := np.zeros(2), counts := np.zeros(2, int))
        assert (
            np.isnan(out[0])
            and counts.tolist() == [-(2**63)] * 2
            and out[1] == nrng.stream(KEY, 0).random()
        )


@pytest.mark.parametrize(
    ("call", "message"),
    [("s.gamma(-1.0)", "gamma: shape must be >= 0"), ("s.normal(0, args[0])", "normal: scale"),
     ("s.uniform(2, 1)", "low must be <= high"), ("s.integers(0)", "low must be < high")],
)  # fmt: skip
@pytest.mark.parametrize("wrap", [lambda f: f, numba.njit(fastmath=True)], ids=["python", "njit"])
def test_bad_parameters_raise_on_the_cpu(call, message, wrap):
    with pytest.raises(ValueError, match=message):
        wrap(looped(call))(KEY, (math.nan,), np.empty(1))


def returned(key):
    return nrng.stream(key, 0)


def returned_in_a_tuple(key):
    return nrng.stream(key, 0), 1


def listed(key):
    return [nrng.stream(key, i) for i in range(3)][0].random()


def kept_from_the_last_pass(key):
    previous, total = nrng.stream(key, 0), 0.0
    for i in range(1, 4):
        s = nrng.stream(key, i)
        total += s.random() + previous.random()
        previous = s
    return total


def shared_by_a_prange(key):
    s, out = nrng.stream(key, 0), np.empty(99)
    for i in numba.prange(99):
        out[i] = s.random()
    return out


def yielded(key):
    s = nrng.stream(key, 0)
    yield s.random()
    yield s.random()


@pytest.mark.parametrize(
    "function",
    [returned, returned_in_a_tuple, listed, kept_from_the_last_pass, shared_by_a_prange, yielded],
)
def test_what_would_outlive_or_duplicate_the_state_is_refused(function):
    with pytest.raises(NumbaError, match="nrng stream"):
        numba.njit(function, parallel=function is shared_by_a_prange)(KEY)


def test_aliases_rebinding_and_a_python_stream_in_compiled_code_are_safe():
    def kernel(key, outer):
        s, total = nrng.stream(key, 0), 0.0
        for i in range(1, 9):
            alias = s
            total += alias.random() + 2 * s.random() + outer.random()
            if i % 3:
                s = nrng.stream(key, i)
        return total

    outer, twin = nrng.stream(KEY, 99), pickle.loads(pickle.dumps(nrng.stream(KEY, 99)))
    assert numba.njit(kernel)(KEY, outer) == kernel(KEY, twin) and outer.random() == twin.random()


def test_adjacent_ids_and_keys_are_independent():
    @numba.njit
    def firsts(key, out):
        for i in range(len(out)):
            a, b = nrng.stream(key, i), nrng.stream(i, 5)
            out[i] = a.random(), a.random(), b.random(), nrng.stream(key + np.uint64(1), i).random()

    firsts(KEY, out := np.empty((500_000, 4)))
    assert all(fits(column, stats.uniform()) for column in out.T)
    assert all(independent(out[:, 0], other) for other in out.T[1:])
    assert len({(rng := seeded(1)).key(), rng.key(), seeded(2).key()}) == 3


def test_the_engine_is_xoshiro256_plus_plus():
    """From the state 1, 2, 3, 4, the first output is rotl(1 + 4, 23) + 1."""
    s = nrng.Stream([1, 2, 3, 4])
    words = [s.integers(-(2**63), 2**63 - 1, True) + 2**63 for _ in range(4)]
    assert words == [41943041, 58720359, 3588806011781223, 3591011842654386]


def test_a_users_cache_works(tmp_path):
    (tmp_path / "model.py").write_text(
        "import nrng, numba\n"
        "@numba.njit(cache=True)\n"
        "def f(key, d):\n    s = nrng.stream(key, 3)\n    return s.gamma(2.0) + s.sample(d)\n"
        "print(f(1, nrng.discrete([1, 2])), f.stats.cache_hits.total())\n"
    )
    runs = [
        processes.finish(processes.start("-W", "error", "model.py", cwd=tmp_path)) for _ in range(2)
    ]
    assert re.sub("0$", "1", runs[0]) == runs[1] != runs[0]


@pytest.mark.parametrize(
    ("method", "args", "error", "message"),
    [
        ("box", ((-1e308,), (1e308,)), OverflowError, r"box: high.* - low.* must be finite"),
        ("box", ((0.0, 2.0), (1.0, 1.0)), ValueError, r"box: low.* must be <= high"),
        ("triangle", (((0.0, 0.0), (1e151, 0.0), (0.0, 1.0)),), ValueError, "at most 1e150"),
        ("triangle", (((0.0, 0.0), (1.0, 1.0), (2.0, 2.0)),), ValueError, "one line"),
        ("standard_gamma", (-1.0,), ValueError, "standard_gamma: shape must be"),
    ],
)
def test_streams_refuse_what_bulk_calls_refuse(method, args, error, message):
    compiled = numba.njit(looped(f"s.{method}(*args)"))
    for call in (
        lambda: getattr(nrng.default_rng(1), method)(*args),
        lambda: getattr(nrng.stream(KEY, 0), method)(*args),
        lambda: compiled(KEY, args, np.empty((1, *np.shape(args[0])[-1:]))),
    ):
        with pytest.raises(error, match=message):
            call()


def test_a_disk_is_called_a_disk():
    with pytest.raises(ValueError, match="^disk: inner must be <= radius"):
        nrng.stream(KEY, 0).disk(1.0, 2.0)
