"""Options, portfolios and insurance."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special, stats

from .problem import problem

S0, K, R, SIGMA, T = 100.0, 100.0, 0.05, 0.2, 1.0


def black(forward, strike, deviation):
    d = math.log(forward / strike) / deviation + deviation / 2
    return forward * special.ndtr(d) - strike * special.ndtr(d - deviation)


CALL = math.exp(-R) * black(S0 * math.exp(R), K, SIGMA)


def paths(rng, n, steps):
    z = rng.standard_normal((n, steps))
    return S0 * np.exp(np.cumsum((R - SIGMA**2 / 2) / steps + SIGMA / math.sqrt(steps) * z, axis=1))


@problem(CALL, vectorised=lambda rng, n: np.exp(-R) * np.maximum(paths(rng, n, 1) - K, 0))
def european_call(rng):
    price = S0 * np.exp((R - 0.5 * SIGMA**2) * T + SIGMA * np.sqrt(T) * rng.standard_normal())
    return np.exp(-R * T) * max(price - K, 0)


def _geometric(n):
    mean, variance = (
        (R - SIGMA**2 / 2) * (n + 1) / (2 * n),
        SIGMA**2 * (n + 1) * (2 * n + 1) / (6 * n * n),
    )
    return math.exp(-R) * black(S0 * math.exp(mean + variance / 2), K, math.sqrt(variance))


@problem(
    _geometric(64),
    64,
    vectorised=lambda rng, n, m: np.maximum(np.exp(np.log(paths(rng, n, m)).mean(1)) - K, 0),
)
def geometric_asian(rng, steps):
    dt = T / steps
    returns = rng.normal((R - SIGMA**2 / 2) * dt, SIGMA * np.sqrt(dt), size=steps)
    path = S0 * np.exp(np.cumsum(returns))
    return np.exp(-R * T) * max(np.exp(np.log(path).mean()) - K, 0.0)


@problem(
    S0 * np.exp(R * np.arange(1, 253) / 252).mean(),
    vectorised=lambda rng, n: paths(rng, n, 252).mean(1),
)
def average_price(rng, steps=252):
    z = rng.standard_normal(steps)
    return (S0 * np.cumprod(np.exp((R - SIGMA**2 / 2) / steps + SIGMA * z / steps**0.5))).mean()


def _knocked_out(rng, n, barrier):
    path = paths(rng, n, 100)
    return np.where((path <= barrier).any(1), 0, np.maximum(path[:, -1] - K, 0))


def _down_and_out(barrier):
    barrier *= math.exp(-0.5826 * SIGMA / 10)  # Broadie, Glasserman and Kou (1997)
    mirrored = math.exp(-R) * black(barrier**2 / S0 * math.exp(R), K, SIGMA)
    return CALL - (barrier / S0) ** (2 * R / SIGMA**2 - 1) * mirrored


@problem(_down_and_out(90), 90.0, bias=0.02, vectorised=_knocked_out)
def barrier_option(rng, barrier):
    dt = T / 100
    path = S0 * np.exp(
        np.cumsum((R - SIGMA**2 / 2) * dt + SIGMA * np.sqrt(dt) * rng.normal(size=100))
    )
    if np.any(path <= barrier):
        return 0.0
    return np.exp(-R * T) * np.maximum(path[-1] - K, 0)


@dataclass(frozen=True)
class Market:
    spot: float
    rate: float
    sigma: float

    def terminal(self, z, years=1.0):
        return self.spot * np.exp(
            (self.rate - self.sigma**2 / 2) * years + self.sigma * np.sqrt(years) * z
        )

    @property
    def discount(self):
        return math.exp(-self.rate)


@problem([CALL, special.ndtr(0.35)], Market(S0, R, SIGMA))
def price_and_delta(rng, market, strike=100.0):
    final = market.terminal(rng.normal())
    return {
        "price": market.discount * max(final - strike, 0),
        "delta": market.discount * (final > strike) * final / market.spot,
    }


COV = np.array([[0.04, 0.018], [0.018, 0.09]])


def _exchanged(rng, n):
    x = 100 * np.exp(rng.standard_normal((n, 2)) @ np.linalg.cholesky(COV).T - np.diag(COV) / 2)
    return np.maximum(x[:, 0] - x[:, 1], 0)


@problem(black(100, 100, math.sqrt(0.094)), vectorised=_exchanged)
def exchange_option(rng):
    z = np.linalg.cholesky(COV) @ rng.standard_normal(2)
    first, second = 100 * np.exp(z - np.diag(COV) / 2)
    return max(first - second, 0.0)


WEIGHTS, ASSETS = np.array([0.4, 0.3, 0.2, 0.1]), 0.01 * (np.eye(4) + 0.5)


@problem(
    special.ndtr(-0.15 / math.sqrt(WEIGHTS @ ASSETS @ WEIGHTS)),
    vectorised=lambda rng, n: rng.multivariate_normal(np.full(4, 0.05), ASSETS, n) @ WEIGHTS < -0.1,
)
def portfolio_loss(rng):
    returns = rng.multivariate_normal(np.full(4, 0.05), ASSETS)
    return WEIGHTS @ returns < -0.1


def _merton():
    means = [(k, S0 * math.exp(R - (math.exp(-0.095) - 1) - 0.095 * k)) for k in range(30)]
    return math.exp(-R) * sum(
        stats.poisson.pmf(k, 1) * black(f, K, math.sqrt(0.04 + 0.01 * k)) for k, f in means
    )


def _jumped(rng, n, p):
    k = rng.poisson(1.0, n)
    return np.maximum(
        S0 * np.exp(0.12 + SIGMA * rng.normal(size=n) + rng.normal(-0.1 * k, 0.1 * np.sqrt(k))) - K,
        0,
    )


@problem(_merton(), {"rate": 1.0, "mean": -0.1, "sd": 0.1}, vectorised=_jumped)
def merton_jumps(rng, jump):
    compensation = jump["rate"] * (np.exp(jump["mean"] + jump["sd"] ** 2 / 2) - 1)
    jumps = rng.normal(jump["mean"], jump["sd"], rng.poisson(jump["rate"] * T)).sum()
    final = S0 * np.exp((R - compensation - SIGMA**2 / 2) * T + SIGMA * rng.normal() + jumps)
    return np.exp(-R * T) * max(final - K, 0)


def _rates(rng, n):
    r, total = np.full(n, 0.03), 0
    for _ in range(99):
        r = r + 0.5 * (0.05 - r) * 0.01 + 0.002 * rng.standard_normal(n)
        total = total + r
    return np.exp(-total * 0.01)


@problem(math.exp(-0.05 + 0.02 * (1 - math.exp(-0.5)) / 0.5), bias=2e-4, vectorised=_rates)
def vasicek_bond(rng, speed=0.5, level=0.05, sigma=0.02, steps=100):
    dt = 1 / steps
    r = np.zeros(steps)
    r[0] = 0.03
    for t in range(1, steps):
        r[t] = r[t - 1] + speed * (level - r[t - 1]) * dt + sigma * np.sqrt(dt) * rng.normal()
    return np.exp(-r.sum() * dt)


@problem(S0, bias=0.01)
def heston_martingale(rng, steps=50, rho=-0.7):
    dt, price, variance = 1 / steps, S0, 0.04
    for z1, z2 in rng.standard_normal((steps, 2)):
        positive = max(variance, 0)
        price *= np.exp(-positive / 2 * dt + np.sqrt(positive * dt) * z1)
        variance += 2 * (0.04 - positive) * dt + 0.3 * np.sqrt(positive * dt) * (
            rho * z1 + np.sqrt(1 - rho**2) * z2
        )
    return price


def _defaults(rng, n):
    return (
        0.2**0.5 * rng.normal(size=(n, 1)) + 0.8**0.5 * rng.normal(size=(n, 100)) < -2.05
    ) @ EXPOSURES


EXPOSURES = np.linspace(1, 3, 100)


@problem(0.02 * 200 * 0.6, vectorised=_defaults)
def credit_portfolio(rng, pd=0.02, rho=0.2):
    assets = np.sqrt(rho) * rng.normal() + np.sqrt(1 - rho) * rng.normal(size=len(EXPOSURES))
    defaulted = assets < stats.norm.ppf(pd)
    return (EXPOSURES[defaulted] * 0.6).sum()


def _claims(rng, n):
    counts = rng.poisson(10, n)
    return np.bincount(
        np.repeat(np.arange(n), counts), np.clip(rng.exponential(2.0, counts.sum()) - 1, 0, 4), n
    )


@problem(20 * (math.exp(-0.5) - math.exp(-2.5)), vectorised=_claims)
def reinsurance_layer(rng):
    claims = rng.exponential(2.0, size=rng.poisson(10))
    return np.clip(claims - 1, 0, 4).sum()


def _ruined(rng, n, capital):
    return (
        capital
        + np.cumsum(1.5 * rng.exponential(size=(n, 200)) - rng.exponential(size=(n, 200)), 1)
    ).min(1) < 0


@problem(math.exp(-5 / 3) / 1.5, 5.0, bias=1e-4, vectorised=_ruined)
def lundberg_ruin(rng, capital):
    times = np.cumsum(rng.exponential(1.0, 200))
    surplus = capital + 1.5 * times - np.cumsum(rng.exponential(1.0, 200))
    return bool((surplus < 0).any())


@problem(1.0)
def garch_variance(rng, omega=0.1, alpha=0.1, beta=0.8):
    variance, returns = omega / (1 - alpha - beta), []
    for _ in range(100):
        returns.append(np.sqrt(variance) * rng.standard_normal())
        variance = omega + alpha * returns[-1] ** 2 + beta * variance
    return np.mean(np.square(returns))


def _drawdowns(rng, n):
    w = np.cumsum(rng.normal(size=(n, 250)), 1)
    return (np.maximum.accumulate(w, 1) - w).max(1)


@problem(math.sqrt(math.pi / 2 * 249) - 1.165, bias=0.1, vectorised=_drawdowns)
def maximum_drawdown(rng):
    wealth = np.cumsum(rng.normal(size=250))
    return np.max(np.maximum.accumulate(wealth) - wealth)


@problem(sum(1.05**k for k in range(1, 31)), stats.norm(0.05, 0.1))
def pension_savings(rng, law):
    balance = 0
    for growth in law.rvs(size=30, random_state=rng):
        balance = (balance + 1) * (1 + growth)
    return balance
