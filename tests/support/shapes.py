"""Statistics of points, directions and matrices whose distributions are known in closed form."""

import numpy as np
from scipy import integrate, linalg, stats

from .truths import column, projection

ANGLE = stats.uniform(-np.pi, 2 * np.pi)
# A 4 by 1 rectangle in faces of unequal area, with two faces that have none.
STRIP = np.array([[0, 0, 7], [1, 0, 7], [4, 0, 7], [0, 1, 7], [4, 1, 7], [9, 0, 7.0]])
STRIP_FACES = [[0, 1, 3], [0, 2, 5], [1, 4, 3], [5, 5, 4], [1, 2, 4]]


def softened(x):
    """As float32: a statistic of float32 samples is only so fine, and `check` then allows for it."""
    return x.astype(np.float32)


def coordinate(dim):
    """Of a uniform unit vector."""
    return stats.beta((dim - 1) / 2, (dim - 1) / 2, -1, 2)


def norm(x):
    return np.linalg.norm(x.astype(float), axis=-1)


def unit(x):
    return x / norm(x)[:, None]


def azimuth(x):
    return softened(np.arctan2(x[:, -1], x[:, 0], dtype=float))


def sphere(dim):
    slanted = np.ones(dim) / dim**0.5
    along = [
        (lambda x: softened(unit(x) @ slanted), coordinate(dim)),
        (lambda x: softened(unit(x)[:, -1]), coordinate(dim)),
    ]
    return [(azimuth, ANGLE), *along]


def ball(dim, radius=1, inner=0, center=0):
    def volume(x):
        return (norm(x - np.float64(center)) ** dim - inner**dim) / (radius**dim - inner**dim)

    if dim == 1:
        return [(column(0), stats.uniform(-1, 2))]
    around = [(lambda x, f=f: f(x - np.float64(center)), truth) for f, truth in sphere(dim)]
    return [(volume, stats.uniform()), *around]


def about(axis, height):
    axis = np.divide(axis, np.linalg.norm(axis))
    across = linalg.null_space([axis])
    if len(axis) == 2:
        return [(lambda x: x @ across[:, 0] > 0, stats.bernoulli(0.5)), height(axis)]
    return [(lambda x: azimuth(x @ across), ANGLE), height(axis)]


def hemisphere(normal, cosine):
    return about(
        normal, lambda axis: (lambda x: softened(unit(x) @ axis), stats.powerlaw(1 + cosine))
    )


def fisher(mu, kappa):
    angles = np.linspace(0, np.pi, 400_001)
    density = np.exp(kappa * (np.cos(angles) - 1)) * np.sin(angles) ** (len(mu) - 2)
    cdf = integrate.cumulative_trapezoid(density, initial=0)

    def level(axis):
        return lambda x: np.interp(
            2 * np.arctan2(norm(x - axis), norm(x + axis)), angles, cdf / cdf[-1]
        )

    return about(mu, lambda axis: (level(axis), stats.uniform()))


def box(low, high):
    return [(column(j), stats.uniform(a, b - a)) for j, (a, b) in enumerate(zip(low, high))]


def simplex(vertices):
    vertices = np.array(vertices, float)
    inverse, count = np.linalg.pinv(vertices[1:] - vertices[0]), len(vertices)
    shares = [(lambda x, w=w: (x - vertices[0]) @ w, stats.beta(1, count - 1)) for w in inverse.T]
    return [*shares, (lambda x: (x - vertices[0]) @ inverse.sum(1), stats.beta(count - 1, 1))]


def strip(vertices, faces):
    return box([0, 0], [4, 1])


def student(loc, shape, df):
    directions = np.random.default_rng(0).normal(size=(3, len(loc)))
    return [(projection(w), stats.t(df, w @ loc, np.sqrt(w @ shape @ w))) for w in directions]


def wishart(df, scale):
    directions = np.random.default_rng(0).normal(size=(3, len(scale)))
    return [(projection(np.outer(w, w)), stats.chi2(df, scale=w @ scale @ w)) for w in directions]


def orthogonal(n):
    return [
        (lambda x, i=i, j=j: softened(x[:, i, j]), coordinate(n))
        for i, j in [(0, 0), (-1, -1), (1, 0), (0, -1)]
    ]


def unitary(n):
    sizes = [
        (lambda x, at=at: softened(abs(x[:, at, -1]) ** 2), stats.beta(1, n - 1)) for at in (0, -1)
    ]
    phases = [lambda x: x[:, 0, 0], lambda x: x[:, -1, -1], np.linalg.det]
    return [*sizes, *((lambda x, f=f: softened(np.angle(f(x))), ANGLE) for f in phases)]
