"""Writes random trials."""

import random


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


class RichWriter(Writer):
    """It adds arrays, containers, objects and inner functions. Sums are of integers or of few floats, for
    which NumPy's order is that of a loop."""

    PRELUDE = """
import heapq
from dataclasses import dataclass

@dataclass
class Box:
    size: float
    count: int = 0

    def grow(self, by=1.0):
        self.count += 1
        self.size = min(self.size + by, 99.0)
        return self.size

OPTIONS = {"scale": 0.5, "steps": [1, 2, 3]}
"""
    START = [
        "m, u, items, heap = s.random((2, 4)), s.normal(size=s.integers(1, 6)), [1, 2], [(0.5, 0)]",
        "seen, counts, box, pair = {1}, {}, Box(0.5), {'low': 0, 'high': 1.5}",
        "def inner(p, q=2.0): return p * q - a",
    ]
    END = "+ float(m.max() + u[-1] + u.min()) + len(u) + items[-1] + len(items) + heap[0][0] + len(seen)"
    END += " + box.size * box.count + len(counts) + pair['low'] - pair['high']"

    def vector(self, depth=2):
        """It has four floats."""
        if depth == 0:
            return self.pick(
                "v",
                "w",
                "m[0]",
                "m[a % 2]",
                "t[1:]",
                "s.random(4)",
                "s.normal(v, 2)",
                "np.arange(4.0)",
            )

        def v():
            return self.vector(depth - 1)

        return self.pick(
            v,
            lambda: f"({v()} {self.pick('+', '-', '*')} {self.pick(v, lambda: self.real(0))})",
            lambda: f"np.{self.pick('cumsum', 'sort', 'abs', 'flip', 'maximum.accumulate')}({v()})",
            lambda: f"np.{self.pick('minimum', 'maximum')}({v()}, {v()})",
            lambda: f"np.where({v()} > {self.real(0)}, {v()}, {self.real(0)})",
            lambda: (
                f"{v()}[{self.pick('::-1', 's.permutation(4)', 's.integers(4, size=4)', '[1, 1, 0, -1]')}]"
            ),
            lambda: f"np.roll({v()}, {self.integer(0)})",
            lambda: f"(m * {v()}).{self.pick('sum', 'max', 'mean')}(axis=0)",
            lambda: f"({v()}[:, None] - {v()}).min(1)",
            lambda: f"np.concatenate([{v()}[:1], {v()}.reshape(2, 2).T.ravel()[1:]])",
            lambda: f"np.array([p * {self.real(0)} for p in {v()}])",
            lambda: f"({v()} if {self.flag(0)} else {v()})",
        )

    def integer(self, depth=2):
        if depth == 0 or self.random.random() < 0.7:
            return super().integer(depth)
        return self.pick(
            lambda: f"int(({self.vector(1)} > {self.real(0)}).sum())",
            lambda: f"int({self.vector(1)}.{self.pick('argmax', 'argmin')}())",
            lambda: f"sum(p > {self.real(0)} for p in items)",
            lambda: f"int({self.integer(0)} in seen)",
            lambda: f"counts.get({self.integer(0)} % 5, -1)",
            lambda: f"OPTIONS['steps'][{self.integer(0)} % 3]",
            "len(u[u > 0])", "len(np.unique(s.poisson(2.0, 5)))", "int(s.multinomial(9, [0.2, 0.8])[0])",
        )  # fmt: skip

    def real(self, depth=2):
        if depth == 0 or self.random.random() < 0.7:
            return super().real(depth)
        return self.pick(
            lambda: f"float({self.vector(1)}.{self.pick('sum', 'max', 'mean')}())",
            lambda: f"float(np.median({self.pick('u', lambda: self.vector(1))}))",
            lambda: f"inner({self.real(0)}, q={self.real(0)})",
            lambda: f"box.grow(by={self.real(0)})",
            lambda: f"float(max(items[{self.integer(0)} % 3 :], default=0))",
            lambda: f"(complex({self.real(0)}, 1) * 2j).imag",
            "float(s.choice(u))", "float(sorted(items)[len(items) // 2])", "float(u[u > 0].sum())",
        )  # fmt: skip

    def statement(self, depth, in_loop):
        if self.random.random() < 0.55:
            return super().statement(depth, in_loop)
        bounded = f"np.clip({self.vector()}, -9, 9)"
        return self.pick(
            [f"{self.pick('v', 'w', 'v[:]', 'm[b % 2]', 'w[::-1]')} = {bounded}"],
            [
                self.pick(
                    "v[1:] -= v[:-1]",
                    "m[:, 1:] = m[:, :-1]",
                    "w *= 0.5",
                    "s.shuffle(v)",
                    "v = m[1]",
                )
            ],
            [f"v[{self.vector(1)} > 0.5] = {self.real(0)}"],
            [
                f"u = {self.pick('np.append(u[-3:], x)', 'u[:: 2] * 0.5', 's.random(1 + a % 6)', 'w')}"
            ],
            [f"items.append({self.pick(lambda: self.real(0), lambda: self.integer(0))})"],
            [f"items[{self.integer(0)} % len(items)] = {self.real(0)}"],
            ["if len(items) > 1:", f"    z = float(items.pop({self.pick('', '0')}))"],
            [f"heapq.heappush(heap, ({self.real(0)}, {self.integer(0)}))"],
            ["if len(heap) > 1:", "    y, c = heapq.heappop(heap)"],
            [f"seen.{self.pick('add', 'add', 'discard')}({self.integer(1)} % 9)"],
            ["counts[b % 5] = counts.get(b % 5, 0) + 1"],
            [f"pair['low' if {self.flag(0)} else 'high'] += {self.real(0)}"],
            [f"box = Box({self.real(0)}, count=box.count)"],
        )

    def function(self, header, start, depth):
        text = super().function(header, "\n    ".join([start, *self.START]), depth)
        return text.replace(" + float(v.sum()", f" {self.END} + float(v.sum()")

    def source(self):
        return self.PRELUDE + super().source()
