"""`nrng.random` beside `numpy.random`."""

import inspect
import os
import warnings

import numpy as np
import pytest
from scipy import stats

import nrng
from nrng import random

from ..support import processes
from ..support.harness import fits

ARGUMENTS = {
    "beta": (2, 3), "binomial": (9, 0.3), "chisquare": (3,), "choice": (7,), "dirichlet": ([1, 2],),
    "exponential": (2,), "f": (3, 5), "gamma": (2, 3), "geometric": (0.3,), "gumbel": (1, 2),
    "hypergeometric": (9, 8, 7), "laplace": (1, 2), "logistic": (1, 2), "lognormal": (1, 2),
    "logseries": (0.6,), "multinomial": (5, [0.3, 0.7]), "negative_binomial": (3, 0.4),
    "multivariate_normal": ([0, 1], [[2, 1], [1, 2]]), "noncentral_chisquare": (3, 2),
    "noncentral_f": (3, 5, 2), "normal": (1, 2), "pareto": (3,), "poisson": (4,), "power": (3,),
    "randint": (2, 9), "random": (), "random_sample": (), "ranf": (), "sample": (),
    "rayleigh": (2,), "standard_cauchy": (), "standard_exponential": (), "standard_gamma": (2,),
    "standard_normal": (), "standard_t": (3,), "triangular": (0, 1, 3), "uniform": (1, 3),
    "vonmises": (1, 2), "wald": (1, 2), "weibull": (2,), "zipf": (2,),
}  # fmt: skip
COUNTERPARTS = {
    "randint": "integers",
    "random_sample": "random",
    "ranf": "random",
    "sample": "random",
}
OTHER_CALLS = """rand(); rand(2, 3); randn(); randn(0); randn(2, 3); bytes(3); permutation(4)
permutation([1.5, 2]); choice(['a', 'b']); choice(3, 2, False, [.2, .3, .5]); randint(5)
randint(5, dtype='u1'); randint(2, dtype=bool); randint([3, 4]); randint(0, 1e3); random_integers(6)
random_integers(2, 6, 3); uniform(3, 1); uniform([3, 0], 1); uniform(3, 1, 4); shuffle([1, 2])
RandomState(1).tomaxint(); RandomState(1).tomaxint(2); seed(1); seed([1, 2]); poisson([1, 2])
get_state(); get_state(legacy=False); get_state()[1].size""".replace("\n", "; ").split("; ")


def kind(x):
    return type(x), getattr(x, "dtype", None), getattr(x, "shape", None)


def test_it_has_every_name_and_signature():
    assert {*np.random.__all__, "get_bit_generator", "set_bit_generator"} == set(random.__all__)
    for name in random.__all__:
        ours, theirs = getattr(random, name), getattr(np.random, name)
        if hasattr(np.random.RandomState, name) and inspect.isfunction(ours) | inspect.ismethod(
            ours
        ):
            try:
                wanted = inspect.signature(theirs).parameters.values()
            except ValueError:  # older versions of NumPy do not tell
                continue
            found = list(inspect.signature(ours).parameters.values())
            if name == "seed":  # it has one keyword more than NumPy's
                edition = found.pop()
                assert (edition.name, edition.kind) == ("edition", edition.KEYWORD_ONLY)
            assert [(p.name, p.kind, p.default) for p in found] == [
                (p.name, p.kind, p.default) for p in wanted
            ]
            assert ours.__doc__


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=pytest.mark.xdist_group(f"{n}-float64")) for n in ARGUMENTS]
)
def test_a_sampler_has_numpys_result_types_and_the_generators_values(name):
    random.seed(3)
    method = getattr(nrng.default_rng(3, tables=False), COUNTERPARTS.get(name, name))
    for size in None, 1, (2, 3):
        drawn = getattr(random, name)(*ARGUMENTS[name], size=size)
        assert kind(drawn) == kind(getattr(np.random, name)(*ARGUMENTS[name], size=size))
        assert np.array_equal(drawn, method(*ARGUMENTS[name], size=size))


@pytest.mark.parametrize("call", OTHER_CALLS)
def test_the_other_calls_have_numpys_result_types_and_warnings(call):
    def outcome(module):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            return kind(eval(call, dict(vars(module)))), [w.category for w in caught]

    assert outcome(random) == outcome(np.random)


def test_the_functions_without_a_counterpart_have_their_laws():
    random.seed(1)
    assert fits(random.rand(10**5), stats.uniform()) and fits(random.randn(10**5), stats.norm())
    assert fits(random.uniform(3, 1, 10**5), stats.uniform(1, 2))
    mixed = random.uniform([3, 0], 1, (10**5, 2))
    assert fits(mixed[:, 0], stats.uniform(1, 2)) and fits(mixed[:, 1], stats.uniform())
    with pytest.deprecated_call():
        assert set(random.random_integers(3, size=200)) == {1, 2, 3}


@pytest.mark.parametrize("legacy", [True, False])
def test_a_state_replays_in_any_instance(legacy):
    saved, first = random.get_state(legacy), random.randn(3)
    for owner in random, random.RandomState():
        owner.set_state(saved)
        assert (owner.randn(3) == first).all()


def test_seed_reaches_the_bit_generator_and_the_children():
    bits = random.get_bit_generator()
    random.seed(8)
    assert bits.state == nrng.default_rng(8).state
    random.set_bit_generator(own := nrng.BitGenerator(2))
    assert random.get_bit_generator() is own
    assert [random.rand(), own.random()] == nrng.default_rng(2).random(2).tolist()


@pytest.mark.parametrize(
    ("call", "name"),
    [
        ("seed(-1)", "seed"), ("seed(1.5)", "seed"), ("seed('a')", "seed"),
        ("RandomState([1, -1])", "seed"), ("set_state(None)", "state"), ("set_state({})", "state"),
        ("set_state(())", "state"), ("set_state(np.random.get_state())", "MT19937"),
        ("set_state((get_state()[0], [1, 2, 3, -1], 0))", "state"),
        ("set_state((get_state()[0], [1.0, 2, 3, 4], 0))", "state"),
        ("set_state((get_state()[0], [1, [2], 3, 4], 0))", "state"),
        ("set_bit_generator(1)", "bitgen"), ("uniform(np.nan, 1)", "low"), ("randn(-1)", "size"),
        ("uniform(np.inf, 1)", "low"), ("uniform('a', 1)", "low"), ("normal(0, -1)", "scale"),
    ],
)  # fmt: skip
def test_bad_input_is_named_and_changes_nothing(call, name):
    before = random.get_state(legacy=False)
    with pytest.raises((TypeError, ValueError, OverflowError), match=name):
        eval(call, vars(random) | {"np": np})
    assert random.get_state(legacy=False) == before


@pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork")
@pytest.mark.parametrize(
    ("start", "distinct"),
    [("pass", 3), ("r.set_state(r.get_state())", 3), ("r.seed()", 3), ("r.seed(1)", 1)],
)
def test_forked_children_repeat_their_parent_only_if_it_was_seeded(start, distinct):
    code = f"""if True:
        import os
        from nrng import random as r
        {start}
        r.rand()
        for child in range(2):
            if not os.fork():
                os._exit(not os.write(1, b"%r " % r.rand()))
            os.wait()
        print(r.rand())
    """
    drawn = processes.run(code).split()
    assert len(drawn) == 3 and len(set(drawn)) == distinct
