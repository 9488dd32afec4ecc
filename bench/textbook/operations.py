"""Queues, stocks, projects and machines."""

import functools
import heapq
import math
from collections import deque

import numpy as np
from scipy import stats

from .problem import problem


def _waits(rng, n):
    wait = np.where(rng.random(n) < 0.5, rng.exponential(1.0, n), 0)
    for _ in range(100):
        wait = np.maximum(0, wait + rng.exponential(0.5, n) - rng.exponential(1.0, n))
    return wait


@problem(0.5, vectorised=_waits)
def lindley_queue(rng, n=100):
    gaps, services = rng.exponential(1.0, n), rng.exponential(0.5, n)
    wait = 0
    for gap, service in zip(gaps, services):
        wait = max(0, wait + service - gap)
    return wait


@problem(1 / 3, 2, bias=0.002)
def two_servers(rng, servers):
    free_at = [0] * servers
    clock = 0.0
    for _ in range(100):
        clock += rng.exponential(1.0)
        k = int(np.argmin(free_at))
        wait = max(free_at[k] - clock, 0)
        free_at[k] = clock + wait + rng.exponential(1.0)
    return wait


@problem(4 / 19, bias=0.002)
def erlang_loss(rng, lines=3, load=2.0):
    busy, t, blocked = [], 0.0, False
    for _ in range(60):
        t += rng.exponential(1 / load)
        while busy and busy[0] <= t:
            heapq.heappop(busy)
        blocked = len(busy) == lines
        if not blocked:
            heapq.heappush(busy, t + rng.exponential(1.0))
    return blocked


@problem(1.0, bias=0.01)
def event_queue(rng, horizon=60.0):
    events, in_system = [(rng.exponential(1.0), "arrival")], 0
    while True:
        time, kind = heapq.heappop(events)
        if time > horizon:
            return in_system
        if kind == "arrival":
            in_system += 1
            heapq.heappush(events, (time + rng.exponential(1.0), "arrival"))
            if in_system == 1:
                heapq.heappush(events, (time + rng.exponential(0.5), "departure"))
        else:
            in_system -= 1
            if in_system > 0:
                heapq.heappush(events, (time + rng.exponential(0.5), "departure"))


@problem(0.75)
def slotted_queue(rng):
    waiting, served = deque(), 0
    for minute in range(100):
        if rng.random() < 0.3:
            waiting.append(minute)
        if waiting and rng.random() < 0.6:
            waiting.popleft()
            served += 1
    return (served + len(waiting)) / 40


def newsvendor_profit(rng, order, price, cost):
    return price * min(rng.poisson(20), order) - cost * order


@problem(
    5 * stats.poisson.sf(np.arange(22), 20).sum() - 44,
    functools.partial(newsvendor_profit, price=5, cost=2),
    vectorised=lambda rng, n, _: 5 * np.minimum(rng.poisson(20, n), 22) - 44,
)
def newsvendor(rng, profit):
    return profit(rng, 22)


class Warehouse:
    def __init__(self, low, high):
        self.low, self.high, self.stock, self.ordered = low, high, high, 0

    def review(self):
        if self.stock < self.low:
            self.ordered += self.high - self.stock
            self.stock = self.high


@problem(52 * 4)
def inventory_policy(rng):
    warehouse = Warehouse(5, 20)
    for demand in rng.poisson(4, size=52):
        warehouse.stock -= demand
        warehouse.review()
    return warehouse.ordered + 20 - warehouse.stock


TASKS = {"design": (2, 4, 9), "build": (5, 8, 14), "test": (1, 2, 6)}


@problem(17.0, vectorised=lambda rng, n: sum(rng.triangular(*x, n) for x in TASKS.values()))
def project_duration(rng):
    durations = {name: rng.triangular(*estimates) for name, estimates in TASKS.items()}
    return durations["design"] + durations["build"] + durations["test"]


def _bridges(rng, n, p):
    a, b, c, d, e = rng.random((5, n)) < p
    return a & d | b & e | a & c & e | b & c & d


@problem(2 * 0.9**2 + 2 * 0.9**3 - 5 * 0.9**4 + 2 * 0.9**5, 0.9, vectorised=_bridges)
def bridge_reliability(rng, p):
    up = rng.random(5) < p
    return any(all(up[i] for i in path) for path in [(0, 3), (1, 4), (0, 2, 4), (1, 2, 3)])


@problem(
    100 * (1 / 5 + 1 / 4 + 1 / 3),
    vectorised=lambda rng, n: np.sort(100 * rng.weibull(1.0, (n, 5)))[:, 2],
)
def three_of_five(rng):
    return np.sort(100 * rng.weibull(1.0, size=5))[2]


@problem(0.9 + 0.1 * 0.9 / 100, bias=1e-4)
def machine_availability(rng, horizon=100.0):
    t = uptime = 0.0
    while t < horizon:
        life = rng.exponential(9.0)
        uptime += min(life, horizon - t)
        t += life + rng.exponential(1.0)
    return uptime / horizon


def _hired(rng, n):
    x = rng.random((n, 30))
    better = x[:, 11:] > x[:, :11].max(1, keepdims=True)
    return better.any(1) & (better.argmax(1) + 11 == x.argmax(1))


@problem(11 / 30 * sum(1 / k for k in range(11, 30)), vectorised=_hired)
def secretary(rng, n=30):
    ranks = rng.permutation(n)
    skipped = round(n / math.e)
    best_seen = ranks[:skipped].max()
    for rank in ranks[skipped:]:
        if rank > best_seen:
            return rank == n - 1
    return False


@problem(stats.binom.sf(100, 105, 0.92), vectorised=lambda rng, n: rng.binomial(105, 0.92, n) > 100)
def overbooking(rng):
    return rng.binomial(n=105, p=0.92) > 100


@problem(4 / 6, vectorised=lambda rng, n: np.sort(rng.uniform(0, 1, (n, 5)))[:, -2])
def second_price_auction(rng, bidders=5):
    bids = [rng.uniform(0, 1) for _ in range(bidders)]
    return sorted(bids, reverse=True)[1]


@problem(10 * (2 + math.sqrt(2) + 5 * math.asinh(1)) / 15)
def random_tour(rng):
    cities = rng.random((10, 2))
    order = np.arange(10)
    rng.shuffle(order)
    tour = cities[np.append(order, order[0])]
    return np.hypot(*np.diff(tour, axis=0).T).sum()


@problem(100.0)
def greedy_bandit(rng, chances=(0.2, 0.5, 0.7), epsilon=0.1):
    pulls, values = np.zeros(3), np.zeros(3)
    for _ in range(100):
        arm = rng.integers(3) if rng.random() < epsilon else np.argmax(values)
        reward = rng.random() < chances[arm]
        pulls[arm] += 1
        values[arm] += (reward - values[arm]) / pulls[arm]
    return pulls.sum()


@problem((1 - (0.51 / 0.49) ** 10) / (1 - (0.51 / 0.49) ** 20))
def gamblers_ruin(rng, money=10, goal=20, p=0.49):
    while 0 < money < goal:
        money += 1 if rng.random() < p else -1
    return money == goal
