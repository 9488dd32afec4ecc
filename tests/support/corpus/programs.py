"""Trials in ordinary Python, each of which must give in lanes exactly what it gives in Python."""

import bisect
import collections
import dataclasses
import enum
import functools
import heapq
import itertools
import math
import operator
from typing import NamedTuple

import numpy as np
import pandas as pd

IN_LANES, MISREAD = {}, {}  # by name, each trial with its args


def listed(table, *args):
    def add(trial):
        table[trial.__name__] = trial, args
        return trial

    return add


in_lanes = functools.partial(listed, IN_LANES)
misread = functools.partial(listed, MISREAD)  # these mean something else under Numba's typing


@misread()
def floats_in_a_list_of_integers(s):
    busy = [0] * 3
    for _ in range(5):
        busy[s.integers(3)] += s.exponential(0.5)
    return max(busy)


@misread()
def a_list_that_is_read_while_it_grows(s):
    items = [1.0]
    for _ in range(6):
        items.append(items[-1] * s.random())
    return np.array(items)[-1]


@misread()
def a_list_that_is_read_in_a_range(s):
    items = []
    for i in range(6):
        items.append(s.random() + (items[-1] if i else 0.0))
    return np.array(items)[-1]


@misread()
def a_keyword_of_an_inner_function(s):
    def payoff(x, strike=100.0):
        return max(x - strike, 0.0)

    return payoff(100 + 40 * s.random(), strike=120.0)


@misread()
def a_slice_of_a_list_of_tuples(s):
    layers = [(1.0, 2.0), (3.0, 4.0), (5.0, 6.0)]
    total = 0.0
    for low, high in layers[: s.integers(4)]:
        total += low * high
    return total


@misread(np.array([3, 200, 17, 255], np.uint8), np.array([0.1, 0.7], np.float32))
def narrow_numbers_are_widened(s, a, b):
    i, j = s.integers(4), s.integers(4)
    return abs(int(a[i]) - int(a[j])) + float(b[0]) * float(b[1])


@misread()
def an_operation_in_place_on_overlapping_views(s):
    x = np.zeros(5)
    for i in range(5):
        x[i] = s.random()
    x[1:] -= x[:-1]
    return x


@misread(pd.Series([10.0, 20.0, 30.0], index=[1, 2, 3]))
def a_series_is_read_by_label(s, deaths):
    return deaths[1] * s.random()


@misread(2.675, np.full(6, 17 * 10**17))
def functions_that_numba_has_otherwise(s, x, large):
    return round(x, 2), large.mean(), np.mean(large), 1 + s.random() in {1, 2}


@dataclasses.dataclass(frozen=True)
class Market:
    spot: float
    rates: list
    sigma: float = 0.2

    @property
    def variance(self):
        return self.sigma * self.sigma

    def step(self, rng, x, dt=0.5):
        return x * (1 + self.rates[1] * dt + self.variance * rng.normal())


class Queue:
    served = 0

    def __init__(self, rate):
        self.rate, self.times = rate, []

    def serve(self, rng):
        self.times.append(rng.exponential(1 / self.rate))
        self.served += 1

    def __len__(self):
        return len(self.times)


class PriorityQueue(Queue):
    def __init__(self, rate, boost):
        super().__init__(rate * boost)

    def serve(self, rng):
        if rng.random() < 0.5:
            super().serve(rng)


@dataclasses.dataclass
class Particle:
    x: float
    v: float = 1.0
    alive: bool = True


class Point(NamedTuple):
    x: float
    y: float

    def norm(self):
        return math.sqrt(self.x * self.x + self.y * self.y)


class State(enum.Enum):
    UP, DOWN, REPAIR = 1, 2, 3


SETTINGS = {"rate": 2.0, "sizes": [1, 2, 3], "names": {"a": 0.5, "b": 1.5}}


@in_lanes(Market(100.0, [0.01, 0.02]), functools.partial(max, 101.0))
def objects_as_arguments(rng, market, floor):
    x = market.spot
    for _ in range(4):
        x = market.step(rng, x, dt=0.25)
    return floor(x), SETTINGS["names"]["b"] * rng.choice(SETTINGS["sizes"])


@in_lanes()
def objects_of_its_own(rng):
    plain, quick = Queue(SETTINGS["rate"]), PriorityQueue(1.0, boost=3)
    for _ in range(rng.poisson(4)):
        (plain if rng.random() < 0.5 else quick).serve(rng)
    return len(plain), quick.served, sum(plain.times), max(quick.times, default=-1)


@in_lanes()
def a_list_of_objects(rng):
    particles = [Particle(rng.random()) for _ in range(5)]
    for _ in range(3):
        for p in particles:
            if p.alive:
                p.x += p.v * rng.normal()
                p.alive = abs(p.x) < 1.5
    moved = dataclasses.replace(particles[0], v=2.0)
    return sum(p.alive for p in particles), min(p.x for p in particles), moved.x * moved.v


@in_lanes()
def named_tuples(rng):
    points = [Point(rng.random(), y=rng.random()) for _ in range(rng.integers(1, 12))]
    nearest = min(points, key=Point.norm)
    return nearest._replace(x=sorted(points, key=lambda p: -p.y)[0].x)


@in_lanes()
def strings_and_enums_as_states(rng):
    weather, state, wet = "sun", State.UP, 0
    moves = {"sun": [0.8, 0.2], "rain": [0.4, 0.6]}
    counts = {"sun": 0, "rain": 0}
    for _ in range(9):
        weather = "sun" if rng.random() < moves[weather][0] else "rain"
        counts[weather] += 1
        wet += weather == "rain"
        if state is State.UP and weather != "sun":
            state = State.DOWN
        elif state == State.DOWN:
            state = State.REPAIR if rng.random() < 0.5 else State.UP
    return wet, counts["sun"], state.value


@in_lanes()
def a_choice_of_strings(rng):
    flips = [rng.choice(["H", "T"]) for _ in range(6)]
    return flips.count("H"), flips[0] == flips[1]


@in_lanes()
def generators(rng):
    def arrivals(rate):
        t = 0.0
        while (t := t + rng.exponential(1 / rate)) < 3:
            yield t

    def both():
        yield from arrivals(1.0)
        yield 9.0

    late = [t for t in both() if t > 1]
    first = next((k for k, t in enumerate(arrivals(2.0), 1) if t > 2), -1)
    return len(late), first, any(x > 0.9 for x in (rng.random() for _ in range(9))), rng.random()


@in_lanes()
def inner_functions(rng):
    total = 0

    def add(x, /, *more, scale=1, **named):
        nonlocal total
        total += scale * (x + sum(more)) + named.get("extra", 0)

    add(rng.random())
    add(1, *[2, 3], **{"scale": rng.random(), "extra": 4})
    rules = [lambda x, k=k: x * k for k in range(3)]
    return total, rules[rng.integers(3)](2.5), functools.reduce(operator.mul, map(abs, (-2, total)))


@in_lanes()
def a_heap_of_events(rng):
    events, order = [], 0
    for k in range(rng.integers(1, 9)):
        heapq.heappush(events, (rng.integers(4), k, "arrive"))
    while events:
        time, k, kind = heapq.heappop(events)
        order = (order * 7 + k) % 1009
        if kind == "arrive":
            heapq.heappush(events, (time + rng.random(), k, "leave"))
    return order, time


@in_lanes()
def sets_of_integers(rng):
    seen, hand = set(), {rng.integers(6) for _ in range(4)}
    while (card := rng.integers(200)) not in seen:
        seen.add(card)
    seen.discard(card)
    return (
        len(seen),
        len(hand),
        len(hand & {1, 2, 3}),
        max(hand),
        sorted(hand | {9})[1],
        hand == {1, 2},
    )


@in_lanes()
def lists_and_deques(rng):
    waiting, items = collections.deque(), list(range(5))
    for k in range(12):
        waiting.append(k * rng.random())
        if len(waiting) > 1 and rng.random() < 0.6:
            bisect.insort(items, waiting.popleft())
    items.remove(3)
    del items[0]
    items.reverse()
    first, *_, last = items[0], 1, 2, items[-1]
    return waiting[0], len(items), first, last, items.index(2), items[1:][::2][-1]


@in_lanes()
def a_grid_of_lists(rng):
    grid = [[rng.random() < 0.5 for _ in range(4)] for _ in range(3)]
    grid[rng.integers(3)][rng.integers(4)] = True
    pairs = sum(grid[i][j] and grid[i][j + 1] for i, j in itertools.product(range(3), range(3)))
    return pairs, sum(map(sum, grid))


@in_lanes()
def counting_with_dicts(rng):
    counts = collections.Counter(rng.integers(1, 7, 5).tolist())
    visits, totals = {}, collections.defaultdict(float)
    for _ in range(8):
        site = rng.integers(5)
        visits[site] = visits.get(site, 0) + 1
        totals[site % 2] += rng.random()
    return max(counts.values()), counts[6], len(visits), max(visits, key=visits.get), totals[1]


@in_lanes()
def loops_that_end_in_many_ways(rng):
    best = None
    for k in range(5):  # noqa: B007
        if (x := rng.normal()) > 1.5:
            break
        if best is None or x > best:
            best = x
    else:
        k = -1
    match k:
        case -1 | 0:
            bonus = 1
        case n if n > 2:
            bonus = n
        case _:
            bonus = 0
    return k, bonus, best or 0.0


@in_lanes()
def a_list_of_arrays(rng):
    x, path = np.zeros(2), []
    for _ in range(rng.integers(1, 9)):
        x = x + rng.normal(size=2)
        path.append(x)
    return np.array(path).max(0) - path[0]


@in_lanes()
def arrays_of_random_sizes(rng):
    claims = rng.exponential(size=(rng.poisson(3), 2))
    return len(claims), claims[claims > 1].size, claims.max() if len(claims) else 0


@in_lanes()
def a_search_of_a_random_graph(rng):
    neighbours = [[] for _ in range(5)]
    for i, j in itertools.combinations(range(5), 2):
        if rng.random() < 0.3:
            neighbours[i].append(j)
            neighbours[j].append(i)
    seen, waiting = {0}, collections.deque([0])
    while waiting:
        for node in neighbours[waiting.popleft()]:
            if node not in seen:
                seen.add(node)
                waiting.append(node)
    return len(seen)
