"""A trial is never taken for another, by a cache or by `resume`. Each case changes one thing."""

import enum
import math
import types
from collections import namedtuple

import numba
import numpy as np
import pytest

import nrng

from ..support.sweep import divided
from ..support.trials import defined

Option = namedtuple("Option", "kind strike")
Swapped = namedtuple("Option", "strike kind")
Pair, Mirrored = namedtuple("Pair", "a b"), namedtuple("Pair", "b a")
Kind = enum.Enum("Kind", "CALL PUT")


def price(s, option):
    return option.strike + (1.0 if option.kind == "call" else 2.0)


def reader(value, jitted=False):
    table = np.full(3, value)

    def read(s):
        return table[1]

    return numba.njit(read) if jitted else read


def calling(s, function):
    return function(s)


def calling_in_scalar_code(s, function):
    return function(s) + len({0: 0}) - 1


def calling_a_member(s, pair):
    return pair.a(s)


def by_member(s, kind):
    return 1.0 if kind == Kind.CALL else 2.0


def with_aliased(member):
    members = {"CALL": 1, "PUT": 2, "USUAL": member}
    return defined("def trial(s): return Kind.USUAL.value", Kind=enum.Enum("Kind", members)), ()


def with_a_ufunc(factor):
    scaled = numba.vectorize(defined("def trial(x): return FACTOR * x", FACTOR=factor))
    return defined("def trial(s): return scaled(1.0)", scaled=scaled), ()


def with_a_module(value):
    (settings := types.ModuleType("settings")).RATE = value
    return defined("def trial(s): return settings.RATE", settings=settings), ()


def large_table(value):
    table = np.zeros((2**16, 4))
    table[:, 1] = value
    return table


def one_element(value):
    table = np.zeros(2**20 + 3, np.uint8)
    table[777_777] = value
    return table


def typed_dict(value):
    (table := numba.typed.Dict())["rate"] = value
    return table


def at_a_place(s, x):
    return x[5, 1]


# Each gives a trial and its args, whose outcome is the number that it is given: 1 or 2.
MODELS = {
    "a string in a named tuple": lambda x: (price, (Option(["call", "put"][x - 1], 0.0),)),
    "a string in a tuple": lambda x: (lambda s, t: 1 + (t[0] == "b"), (("ab"[x - 1], 0),)),
    "the order of fields": lambda x: (lambda s, p: p.a, ([Pair, Mirrored][x - 1](1.0, 2.0),)),
    "the order of fields with a string": lambda x: (
        price,
        ([Option("call", 0.0), Swapped(0.0, "put")][x - 1],),
    ),
    "a function's array": lambda x: (calling, (reader(x),)),
    "a function's array in scalar code": lambda x: (calling_in_scalar_code, (reader(x),)),
    "a function's array in a tuple": lambda x: (calling_a_member, (Pair(reader(x, True), 0),)),
    "a function's default": lambda x: (calling, (lambda s, x=x: x,)),
    "a closure's number": lambda x: (lambda s: x, ()),
    "a closure's array": lambda x: (reader(x), ()),
    "an enum's member": lambda x: (by_member, (Kind(x),)),
    "an enum's alias": with_aliased,
    "a ufunc's global": with_a_ufunc,
    "a module's variable": with_a_module,
    "a column of a large table": lambda x: (at_a_place, (large_table(x),)),
    "one element of a large table": lambda x: (lambda s, t: t[777_777], (one_element(x),)),
    "a large global": lambda x: (defined("def trial(s): return T[5, 1]", T=large_table(x)), ()),
    "a typed dict": lambda x: (lambda s, t: t["rate"], (typed_dict(x),)),
    "a distribution": lambda x: (lambda s, d: s.sample(d), (nrng.discrete([1], [x]),)),
    "a dtype": lambda x: (lambda s, a: a.itemsize, (np.zeros(1, f"u{x}"),)),
    "the place of None": lambda x: (
        lambda s, a, b: 1 if a is None else 2,
        [(None, "a"), ("a", None)][x - 1],
    ),
}
IN_SUITE = [
    name for name in MODELS if any(word in name for word in ("named", "array", "member", "large"))
]


@pytest.mark.parametrize("name", divided(MODELS, IN_SUITE))
def test_a_change_gives_the_new_answer_and_cannot_be_resumed(name):
    def run(x, n=9, **options):
        trial, args = MODELS[name](x)
        return nrng.simulate(trial, n, args, **options)

    first = run(1)
    assert [first.mean, run(2).mean, run(1).mean] == [1, 2, 1]
    assert run(1, 99, resume=first).n == 99
    with pytest.raises(ValueError, match="resume is a result for"):
        run(2, 99, resume=first)


def test_a_class_that_was_defined_again_is_the_one_that_is_raised():
    for _ in range(2):
        error = type("Refusal", (Exception,), {})
        with pytest.raises(error):
            nrng.simulate(
                defined("def trial(s):\n if s.random() < 2: raise E\n return 1", E=error), 9
            )


def test_a_result_from_another_python_still_has_its_values_compared():
    def trial(s):
        return math.exp(s.normal()) * factor

    factor = 1.0
    earlier = nrng.simulate(trial, 9)
    earlier._kept["identity"] |= {"python": "3.10", "trial": "other bytecode"}
    with pytest.warns(RuntimeWarning, match="from Python 3.10"):
        assert nrng.simulate(trial, 99, resume=earlier).n == 99
    factor = 2.0
    with pytest.raises(ValueError, match="other values"):
        nrng.simulate(trial, 99, resume=earlier)
