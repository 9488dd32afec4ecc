"""Runs trials in plain Python, and writes random ones."""

import random

import numpy as np

import nrng
from nrng._trials.job import TrialJob
from nrng._trials.routing import route
from nrng._trials.sampling import stream_key


def in_python(trial, count, args=(), seed=0):
    """What `default_rng(seed).sample(trial, count, args=args)` should give."""
    key, position = nrng.default_rng(seed)._reserve(0)
    return np.array(
        [trial(nrng.stream(stream_key(key), position + i), *args) for i in range(count)]
    )


def outcomes_of(result, trial, args=()):
    """Those of a simulation, from plain Python."""
    numbers = range(result.n + result.nonfinite)
    return np.array([trial(nrng.stream(result.key, i, result.design), *args) for i in numbers])


def why_not_lanes(trial, args=()):
    return route(TrialJob(trial, args)).reason


def defined(source, **scope):
    """The function `trial` of some source code."""
    exec(compile(source, "<written>", "exec"), scope)
    return scope["trial"]


class Writer:
    """A random trial. Its arithmetic is exactly rounded, so Python must give the same bits."""

    INTEGERS, FLOATS = "abc", "xyz"

    def __init__(self, seed):
        self.random, self.helpers, self.loops = random.Random(seed), [], 0

    def pick(self, *choices):
        chosen = self.random.choice(choices)
        return chosen() if callable(chosen) else chosen

    def integer(self, depth=2):
        if depth == 0:
            return self.pick(*self.INTEGERS, "n", lambda: str(self.random.randint(-9, 9)))

        def i():
            return self.integer(depth - 1)

        return self.pick(
            i,
            lambda: f"({i()} {self.pick('+', '-', '*', '&', '^')} {i()})",
            lambda: f"({i()} {self.pick('//', '%')} ({i()} * 2 + 1))",
            lambda: f"{self.pick('min', 'max')}({i()}, {i()})",
            lambda: f"{self.pick('int', 'round', 'math.floor')}({self.real(depth - 1)} % 50)",
            lambda: f"({i()} if {self.flag(depth - 1)} else {i()})",
            lambda: f"s.{self.pick('integers(-3, 4)', 'poisson(2.0)', 'geometric(0.4)')}",
        )

    def real(self, depth=2):
        if depth == 0:
            return self.pick(
                *self.FLOATS, "s.random()", lambda: f"{self.random.uniform(-2, 2):.2f}"
            )

        def r():
            return self.real(depth - 1)

        return self.pick(
            r,
            lambda: f"({r()} {self.pick('+', '-', '*')} {r()})",
            lambda: f"({r()} / (abs({r()}) + 0.5))",
            lambda: f"({r()} + {self.integer(depth - 1)})",
            lambda: f"{self.pick('min', 'max')}({r()}, {r()})",
            lambda: f"float({self.pick('t', 'v')}[{self.integer(depth - 1)} % 8 - 4])",
            lambda: f"({r()} if {self.flag(depth - 1)} else {r()})",
            lambda: self.pick("s.normal()", f"s.exponential(abs({r()}))"),
        )

    def flag(self, depth=1):
        simple = (
            lambda: f"{self.real(depth)} < {self.real(0)}",
            lambda: f"{self.integer(depth)} {self.pick('>', '==', '!=')} {self.integer(0)}",
            "n > 2",
        )
        if depth == 0:
            return self.pick(*simple)
        return self.pick(
            *simple,
            lambda: f"({self.flag(0)} {self.pick('and', 'or')} not {self.flag(0)})",
        )

    def block(self, depth, in_loop):
        count = self.random.randint(1, 3)
        return [line for _ in range(count) for line in self.statement(depth, in_loop)]

    def nested(self, header, depth, in_loop, first=()):
        return [header, *(f"    {line}" for line in (*first, *self.block(depth - 1, in_loop)))]

    def statement(self, depth, in_loop):
        whole, real = self.pick(*self.INTEGERS), self.pick(*self.FLOATS)
        never = "assert a < 10**9 or s.random() < 0.5"
        leave = self.pick("return x + a, b", never, *["break", "continue"] * 2 * in_loop)
        simple = (
            lambda: [f"{whole} = {self.integer()} % 97 - 30"],
            lambda: [f"{real} = min(max({self.real()}, -99.0), 99.0)"],
            lambda: [f"v[{self.integer(1)} % 4] += {self.real(0)}"],
            lambda: [self.pick("a, b, x, y = b, a, y, x", "v, w = w, v", "w = v.copy()")],
            lambda: [f"if {self.flag()}:", f"    {leave}"],
            lambda: (
                [f"{real}, {whole} = {self.pick(*self.helpers)}(s, t, n, a, y)"]
                if self.helpers
                else ["c += 1"]
            ),
        )
        if depth == 0:
            return self.pick(*simple)
        self.loops += 1
        fuel, bounds = (
            f"fuel{self.loops}",
            self.pick("n", "3", f"{whole} % 4", f"n, {whole} % 5, -2"),
        )
        return self.pick(
            *simple[:3],
            lambda: self.nested(f"if {self.flag()}:", depth, in_loop),
            lambda: (
                self.nested(f"if {self.flag()}:", depth, in_loop)
                + self.nested("else:", depth, in_loop)
            ),
            lambda: self.nested(f"for {fuel} in range({bounds}):", depth, True, [f"c += {fuel}"]),
            lambda: (
                [f"{fuel} = 0"]
                + self.nested(f"while {fuel} < 5 and {self.flag()}:", depth, True, [f"{fuel} += 1"])
            ),
        )

    def function(self, header, start, depth):
        body = [start, "b, c, y, z = 1, n, 0.5, -1.5", "v, w = np.zeros(4), np.ones(4)"]
        body += [line for _ in range(depth) for line in self.block(depth, False)]
        body.append("return x + y + z + float(v.sum() - w[1]), a + b + c")
        return "\n".join([header, *(f"    {line}" for line in body), ""])

    def source(self):
        helper = self.function("def helper(s, t, n, a, x):", "pass", 1)
        self.helpers.append("helper")
        trial = self.function("def trial(s, t, n):", "a, x = s.integers(5), s.random()", 3)
        return f"import math\nimport numpy as np\n{helper}{trial}"


SETTING = 1.0


def reads_a_setting(s):
    """A worker imports this, and so has a SETTING of its own."""
    return SETTING


def zero_in_scalar_code():
    """Lanes lack this function of NumPy's, and Numba has it."""
    return np.rot90(np.zeros((1, 1)))[0, 0]
