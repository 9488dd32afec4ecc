"""Walks, particles, spins and reactions."""

import math
import random

import numpy as np

from .problem import problem


@problem(np.pi, vectorised=lambda rng, n: 4 * ((rng.uniform(-1, 1, (n, 2)) ** 2).sum(1) <= 1))
def darts(rng):
    x, y = rng.uniform(-1, 1, size=2)
    return 4 * (x**2 + y**2 <= 1)


@problem(
    2 / np.pi,
    vectorised=lambda rng, n: rng.uniform(0, 0.5, n) <= np.sin(rng.uniform(0, np.pi / 2, n)) / 2,
)
def buffon_needle(rng):
    return rng.uniform(0, 0.5) <= 0.5 * np.sin(rng.uniform(0, np.pi / 2))


@problem(
    8 * np.pi**2 / 15,
    5,
    vectorised=lambda rng, n, d: np.linalg.norm(rng.uniform(-1, 1, (n, d)), axis=1) < 1,
)
def ball_volume(rng, dim):
    return 2**dim * (np.linalg.norm(rng.uniform(-1, 1, dim)) < 1)


@problem(100, 100, vectorised=lambda rng, n, m: (2 * rng.integers(2, size=(n, m)) - 1).sum(1) ** 2)
def random_walk(rng, steps):
    return np.cumsum(rng.choice([-1, 1], size=steps))[-1] ** 2


MOVES = np.array([[1, 0], [-1, 0], [0, 1], [0, -1]])


@problem(50, vectorised=lambda rng, n: (MOVES[rng.integers(0, 4, (n, 50))].sum(1) ** 2).sum(1))
def lattice_walk(rng):
    end = MOVES[rng.integers(0, 4, size=50)].sum(axis=0)
    return end @ end


@problem(40, vectorised=lambda rng, n: abs(np.exp(2j * np.pi * rng.random((n, 40))).sum(1)) ** 2)
def speckle_intensity(rng):
    return np.abs(np.sum(np.exp(1j * rng.uniform(0, 2 * np.pi, 40)))) ** 2


def _chains(rng, n):
    bonds = rng.normal(size=(n, 30, 3))
    return ((bonds / np.linalg.norm(bonds, axis=2, keepdims=True)).sum(1) ** 2).sum(1)


@problem(30, vectorised=_chains)
def polymer_chain(rng):
    bonds = rng.normal(size=(30, 3))
    bonds /= np.linalg.norm(bonds, axis=1)[:, None]
    return np.sum(bonds.sum(axis=0) ** 2)


@problem(44100 / 4**10)
def self_avoiding_walk(rng):
    x = y = 0
    visited = {(0, 0)}
    for _ in range(10):
        dx, dy = [(1, 0), (-1, 0), (0, 1), (0, -1)][rng.integers(4)]
        x, y = x + dx, y + dy
        if (x, y) in visited:
            return 0
        visited.add((x, y))
    return 1


@problem(-np.tanh(0.5), 0.5, bias=2e-3)
def ising_chain(rng, beta, n=20):
    spins = rng.choice([-1, 1], size=n)
    for _ in range(400):
        i = rng.integers(n)
        cost = 2 * spins[i] * (spins[i - 1] + spins[(i + 1) % n])
        if cost <= 0 or rng.random() < np.exp(-beta * cost):
            spins[i] *= -1
    return -np.mean(spins * np.roll(spins, 1))


@problem(0.0)
def ising_lattice(rng, size=6, beta=0.3):
    grid = 2 * rng.integers(0, 2, size=(size, size)) - 1
    for _ in range(200):
        i, j = rng.integers(0, size, size=2)
        field = grid[(i + 1) % size, j] + grid[i - 1, j] + grid[i, (j + 1) % size] + grid[i, j - 1]
        if rng.random() < np.exp(-2 * beta * grid[i, j] * field):
            grid[i, j] = -grid[i, j]
    return grid.mean()


@problem(1.5, vectorised=lambda rng, n: 0.5 * (rng.normal(size=(n, 50, 3)) ** 2).sum(2).mean(1))
def kinetic_energy(rng):
    velocities = rng.normal(0, 1, (50, 3))
    return 0.5 * np.mean(np.sum(velocities**2, axis=1))


def _langevin(rng, n):
    x = np.zeros((n, 2))
    for _ in range(100):
        x += -x * 0.05 + math.sqrt(0.1) * rng.standard_normal((n, 2))
    return (x * x).sum(1)


@problem(0.2 * (1 - 0.95**200) / (1 - 0.95**2), vectorised=_langevin)
def langevin_particle(rng, dt=0.05):
    position = np.zeros(2)
    for _ in range(100):
        position += -position * dt + np.sqrt(2 * dt) * rng.standard_normal(2)
    return position.dot(position)


@problem(2.0, bias=0.01)
def metropolis_oscillator(rng):
    def energy(x):
        return 0.5 * np.sum(x**2)

    x = rng.normal(size=2)
    squares = []
    for _ in range(100):
        proposal = x + rng.normal(scale=1.0, size=2)
        if np.log(rng.random()) < energy(x) - energy(proposal):
            x = proposal
        squares.append(x @ x)
    return np.mean(squares)


@problem(100 * math.exp(-1), vectorised=lambda rng, n: (rng.exponential(2.0, (n, 100)) > 2).sum(1))
def radioactive_decay(rng):
    return np.count_nonzero(rng.exponential(scale=2.0, size=100) > 2.0)


@problem(10 * (1 - math.exp(-3)))
def gillespie_birth_death(rng, birth=10.0, death=1.0):
    t, count = 0, 0
    while True:
        rates = np.array([birth, death * count])
        t += rng.exponential(1 / rates.sum())
        if t > 3:
            return count
        count += [1, -1][rng.choice(2, p=rates / rates.sum())]


@problem(1.0)
def neutron_slab(rng, thickness=2.0, absorption=0.3):
    fates = {"reflected": 0, "absorbed": 0, "transmitted": 0}
    for _ in range(10):
        x, mu = 0.0, 1.0
        while True:
            x += -mu * np.log(rng.random())
            if x < 0 or x > thickness:
                fates["reflected" if x < 0 else "transmitted"] += 1
                break
            if rng.random() < absorption:
                fates["absorbed"] += 1
                break
            mu = rng.uniform(-1, 1)
    return sum(fates.values()) / 10


@problem(0.25, bias=0.005)
def walk_on_spheres(rng):
    point = np.array([0.5, 0.5])
    while (radius := min(point.min(), (1 - point).min())) > 1e-3:
        angle = rng.uniform(0, 2 * np.pi)
        point = point + radius * np.array([np.cos(angle), np.sin(angle)])
    return float(point[1] > 1 - 2e-3)


def _pairs(rng, n):
    x = rng.random((n, 12, 2))
    return np.sqrt(((x[:, :, None] - x[:, None]) ** 2).sum(-1)).sum((1, 2)) / 132


@problem((2 + math.sqrt(2) + 5 * math.asinh(1)) / 15, vectorised=_pairs)
def pair_distances(rng, n=12):
    points = rng.random((n, 2))
    distances = np.sqrt(((points[:, None, :] - points[None, :, :]) ** 2).sum(axis=-1))
    return distances.sum() / (n * (n - 1))


@problem(1.5066, bias=0.06)
def mandelbrot_area(rng):
    c = complex(rng.uniform(-2, 1), rng.uniform(-1.5, 1.5))
    z = 0
    for _ in range(100):
        z = z * z + c
        if abs(z) > 2:
            return 0.0
    return 9.0


@problem(25.0)
def first_passage():
    position = steps = 0
    while abs(position) < 5:
        position += random.choice((-1, 1))
        steps += 1
    return steps


@problem(5.0)
def wigner_levels(rng):
    a = rng.standard_normal((4, 4))
    return np.sum(np.linalg.eigvalsh((a + a.T) / 2) ** 2) / 2
