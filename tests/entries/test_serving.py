"""Which calls the entries take, and that they leave the process as they found it."""

import gc
import pickle
import sys
import threading
import tracemalloc
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import nrng
from bench import programs
from nrng_kernels.constraints import POSITIVE, Rule
from nrng_kernels.entries import records
from nrng_kernels.spec import sampler

from ..support import processes
from ..support.harness import same_bits
from ..support.routes import general, no_general_route
from ..support.sweep import kernel_marks, long_unless
from ..table import SAMPLERS

P, ITEMS, COVARIANCE = np.array([0.2, 0.3, 0.5]), np.arange(12.0), np.eye(3) + 0.1
SINGULAR = np.ones((3, 3))
LABELS, FROZEN, SERIES = nrng.discrete([1, 2], ["a", "b"]), stats.expon(), pd.Series(P)
ORDINARY = [
    "random()", "normal(ITEMS[0], np.float32(2))", "normal(ITEMS[::2], [[1], [2]], (2, 6))",
    "gamma(2, size=0)", "standard_normal(out=ITEMS.copy())", "random(5, np.float32)",
    "uniform(range(3), 9)", "binomial(np.int64(10), 0.3)", "poisson(ITEMS[:0])", "integers(2**63)",
    "integers(2**64, dtype=np.uint64)", "integers([1, 2], 9, endpoint=True, dtype='u1')",
    "integers(2, dtype=bool)", "bytes(9)", "choice(3, p=P)", "choice(['a', 'b'], (2, 2))",
    "choice(ITEMS, 4, replace=False)", "choice(10**12, 4, replace=False)",
    "choice(SERIES, 2, False, SERIES)", "choice(COVARIANCE, axis=1)", "permutation(9)",
    "permutation(COVARIANCE)", "shuffle([1, 'a', None])", "shuffle(ITEMS.copy()[::2])",
    "shuffle(COVARIANCE.copy(), axis=1)", "permuted(COVARIANCE, axis=0)", "dirichlet(P)",
    "multivariate_normal(P, COVARIANCE.tolist(), 3)", "multivariate_normal(P, SINGULAR)",
    "multinomial([3, 4], P)", "multivariate_hypergeometric([5, 6], 3)", "sample(LABELS)",
    "sample(FROZEN, 3)", "box(0, P)", "vonmises_fisher(ITEMS, 2)", "mesh(COVARIANCE, [[0, 1, 2]])",
]  # fmt: skip
DECLINED = [
    "normal(0, -1)",
    "normal([0, 1], [1, None])",
    "choice(ITEMS, 99, False)",
    "random(dtype=7)",
]


def as_function(call):
    return eval(f"lambda rng: rng.{call}")


@pytest.mark.parametrize("call", ORDINARY)
def test_an_ordinary_call_never_reaches_the_general_route(call):
    with no_general_route():
        as_function(call)(nrng.default_rng(1))


# These rows have several large kernels each, and the suite has smaller ones of the same kinds.
SLOW_ROWS = {"vonmises_fisher", "ball", "sample-multilinear", "sample-warped", "sample-copula"}


@pytest.mark.parametrize(
    "row",
    [
        pytest.param(
            s,
            id=s.label,
            marks=kernel_marks(s.name, s.dtypes[0]) + long_unless(s.label not in SLOW_ROWS),
        )
        for s in SAMPLERS
    ],
)
def test_the_scalar_and_the_short_kernel_give_the_values_of_bulk_calls(row):
    for case in row.cases:
        whole = row.draw(general(nrng.default_rng(1)), case.args, 120, None)
        rng = nrng.default_rng(1)
        parts = [row.draw(rng, case.args, size, None) for size in [1, 2, 3, 5, 19] * 4]
        assert same_bits(np.concatenate(parts), whole), case.args


@pytest.mark.parametrize("program", programs.PROGRAMS + programs.WITH_CHANGING_COUNTS)
def test_whole_programs_stay_in_the_entries(program):
    with no_general_route():
        program(nrng.default_rng(1))


def changes_over_a_million_calls():
    """In the number of allocated blocks, and in the reference counts of some objects."""
    rng, functions = nrng.default_rng(1), list(map(as_function, ORDINARY + DECLINED))
    watched = [rng, rng._settings, P, ITEMS, COVARIANCE, LABELS, LABELS.values, FROZEN, None, True]
    watched += [np.dtype(name) for name in ("f8", "f4", "i8", "u8", "u1", "?")]

    def run(repeats):
        for call, function in zip(ORDINARY + DECLINED, functions):
            for _ in range(repeats // (30 if call in DECLINED or "SERIES" in call else 1)):
                try:
                    function(rng)
                except (TypeError, ValueError):
                    assert call in DECLINED
        gc.collect()
        sys._clear_type_cache()  # it keeps up to 4,096 of the names that were looked up
        return np.array([sys.getallocatedblocks(), *map(sys.getrefcount, watched)])

    before, after = run(60), run(30_000)  # one leak in a thousand calls of any kind would show
    return (after - before).tolist()


def test_a_million_calls_leak_no_references_and_no_memory():
    """It needs a process of its own, as threads that other tests leave behind move the counts too."""
    code = "import tests.entries.test_serving as t; print(*t.changes_over_a_million_calls())"
    changes = list(map(int, processes.run(code).split()))
    assert changes and max(map(abs, changes)) < 30, changes


def test_tables_take_bounded_memory_however_many_parameters_there_are():
    rng = nrng.default_rng(1)
    rng.poisson(1e5)
    tracemalloc.start()
    for mean in np.linspace(1e5, 1.5e5, 1000):  # each table has 64 kB
        rng.poisson(mean)
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert 2**20 < held < 9 * 2**20


def test_threads_get_disjoint_draws_whichever_route_each_takes():
    rng, threads = nrng.default_rng(1), 6
    slow, start = general(nrng.default_rng(rng, threads=2)), threading.Barrier(threads)

    def work(number):
        start.wait()
        owner = slow if number % 2 else rng
        return np.hstack([owner.random(size) for size in [None, 3, 2000, None] * 150])

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(threads) as pool:
            drawn = np.concatenate(list(pool.map(work, range(threads))))
    finally:
        sys.setswitchinterval(interval)
    assert np.array_equal(np.sort(drawn), np.sort(nrng.default_rng(1).random(drawn.size)))


def test_an_entry_declines_while_python_code_moves_the_position():
    (rng := nrng.default_rng(1)).random()
    with rng._state.lock, no_general_route(), pytest.raises(AssertionError):
        rng.random()


@pytest.mark.parametrize("fault", ["TUPLE_ITEMS += 8", "NUMPY_ABI = 3", "WRITEABLE = 0x800"])
def test_objects_of_another_layout_send_every_call_to_the_general_route(fault):
    draws = "rng = nrng.default_rng(1); print(rng.normal(), rng.choice(9, 2), rng.poisson(3)"
    code = f"import nrng; from nrng_kernels.entries import layout; layout.{fault}; {draws}, "
    printed = processes.run(code + "type(rng._draw).__name__)")
    rng = nrng.default_rng(1)
    assert printed == f"{rng.normal()} {rng.choice(9, 2)} {rng.poisson(3)} method"
    assert type(rng._draw).__name__ == "builtin_function_or_method"


def test_a_finaliser_can_draw_while_the_interpreter_shuts_down():
    code = """
import nrng
class Late:
    def __init__(self): self.rng = nrng.default_rng(1); self.rng.poisson(3), self.rng.random()
    def __del__(self): print(self.rng._draw(*self.arguments))
late = Late()
late.arguments = "", nrng._generator.generator.METHODS["poisson"].spec, None, None, None, None, 3
"""
    assert processes.run(code) == str(nrng.default_rng(1).advance(2).poisson(3))


def scaled(rule):
    @sampler({"a": POSITIVE}, rules=(Rule(rule, "a must be small"),), cost=2)
    def own(source, a):
        return a * source.uniform()

    return lambda rng, a: rng._draw("own", own, None, None, None, None, a)


def test_a_users_own_spec_gets_the_entry_unless_its_rule_cannot_be_compiled():
    traced, opaque = scaled(lambda a: a < 9), scaled(lambda a: np.log10(a) < 1)
    with no_general_route():
        x = traced(nrng.default_rng(1), 2.0)
    assert x == opaque(nrng.default_rng(1), 2.0)
    for draw in traced, opaque:
        with pytest.raises(ValueError, match="own: a must be small"):
            draw(nrng.default_rng(1), 20.0)


def test_the_directory_of_specs_starts_afresh_when_it_is_full(monkeypatch):
    monkeypatch.setattr(records, "MOST_LISTED", len(records._listed_specs) + 1)
    draws = [scaled(lambda a: a < 9) for _ in range(2)]
    with no_general_route():
        assert len({draw(nrng.default_rng(1), 2.0) for draw in draws * 2}) == 1
    assert len(records._listed_specs) <= 2


def test_sampling_keeps_no_distribution_alive():
    made = [nrng.discrete([1, 2]), stats.expon(), 2 * nrng.from_grid([[1]], [(0, 1), (0, 1)])]
    rng, watchers = nrng.default_rng(1), list(map(weakref.ref, made))
    [rng.sample(d) for d in made * 3]
    del made
    gc.collect()
    assert [watcher() for watcher in watchers] == [None] * 3


@pytest.mark.parametrize("size", [None, 7, (2, 3)])
def test_samples_drawn_ahead_are_those_that_each_call_would_draw(size):
    grid = nrng.from_grid([[1, 2]], [(0, 1), (0, 1)])
    for d in 2 * grid, grid.transform(lambda x, y: x + y), nrng.mixture([grid, grid + 1]):
        twin, quick, slow = (
            pickle.loads(pickle.dumps(d)),
            nrng.default_rng(1),
            general(nrng.default_rng(1)),
        )
        for step in range(200):
            assert same_bits(quick.sample(d, size), slow.sample(twin, size, dtype="float64"))
            quick.advance(step % 3), slow.advance(step % 3)
        with no_general_route():
            assert type(quick.sample(d, size)) is (float if not (size or d.shape) else np.ndarray)


def test_a_failure_ahead_is_reported_only_by_the_call_that_reaches_it():
    d = nrng.from_grid([1], [(0, 1)]).transform(lambda x: np.nan if x > 0.999 else x)
    rng, count = nrng.default_rng(1), 0
    with pytest.raises(ValueError, match="g is NaN"):
        while True:
            rng.sample(d)
            count += 1
    assert count == np.argmax(nrng.default_rng(1).sample(d.inner, 10**5) > 0.999) > 50


def test_calls_that_no_entry_would_take_do_not_wait_for_its_compilation():
    code = """import numpy as np, nrng
from nrng._generator.core import Core
from nrng._runtime.compiled import Route
rng = nrng.default_rng(1, device="cpu")
rng.normal(size=2**20), rng.normal(size=(1024, 1024)), rng.normal(np.zeros((300, 300)))
rng.normal([0.0] * 10**5)
print(isinstance(vars(Core)["_draw"], Route))
rng.normal(np.zeros(3))
print(isinstance(vars(Core)["_draw"], Route))"""
    assert processes.run(code).split() == ["True", "False"]
