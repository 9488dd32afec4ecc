"""One sample of each kind of distribution. Python and lanes both run this, and get the same bits.

So the arithmetic here is exact or rounded once, and all else is a spec from `streams.parts`.
"""

from typing import Any

import numpy as np

from ..._runtime.stream_draw import _draw

MOST_ATTEMPTS = 10**8  # of one sample by rejection; a thousand times what set-up takes for hopeless


def run(model: Any, x: Any) -> Any:
    return model[0](x, *model[1:])


def part(key: tuple[Any, ...], *arguments: Any) -> Any:
    """A spec that draws nothing."""
    return _draw(None, "part", arguments, key)


def packed(s: Any, d: Any) -> Any:
    return _draw(s, "sample", (d,))


def item(s: Any, indices: Any, values: Any) -> Any:
    return values[packed(s, indices)]


def row(s: Any, indices: Any, values: Any) -> Any:
    return values[packed(s, indices)].copy()


def _uniform(s: Any) -> float:
    return s.random(interval="(0,1)")


def by_inversion(s: Any, inverse: Any, axes: tuple[Any, ...]) -> Any:
    return run(inverse, np.array([_uniform(s) for _ in axes]) if axes else _uniform(s))


def kernel_estimate(s: Any, indices: Any, data: Any, factor: Any) -> Any:
    x = data[packed(s, indices)]
    for j in range(len(factor)):
        x = x + factor[:, j] * s.standard_normal()
    return x


def first_number(s: Any, model: Any) -> Any:
    return run(model, s)[0]


def moved(s: Any, model: Any, scale: Any, shift: Any) -> Any:
    return run(model, s) * scale + shift


def transformed(s: Any, model: Any, g: Any, axes: tuple[Any, ...]) -> Any:
    y = np.asarray(at_a_point(g, run(model, s), axes), float)[()]
    if np.any(np.isnan(y)):
        raise ValueError("sample: g is NaN at a sample")
    return y


def at_a_point(function: Any, x: Any, axes: tuple[Any, ...]) -> Any:
    """With `axes`, the function takes so many coordinates one by one."""
    return function(*[x[j] for j in range(len(axes))]) if axes else function(x)


def composite(s: Any, indices: Any, components: tuple[Any, ...]) -> Any:
    return _chosen(s, packed(s, indices), components)


def _chosen(s: Any, index: int, components: tuple[Any, ...]) -> Any:
    if len(components) == 1:
        return run(components[0], s)
    half = len(components) // 2
    if index < half:
        return _chosen(s, index, components[:half])
    return _chosen(s, index - half, components[half:])


def in_a_box(u: Any, low: Any, width: Any) -> Any:
    return u * width + low


def constant(x: Any, value: Any) -> Any:
    return value


def ratio_at(x: Any, pdf: Any, axes: tuple[Any, ...], density: Any, bound: float) -> Any:
    """A rejection's f / g."""
    f, g = float(at_a_point(pdf, x, axes)), run(density, x)
    if not 0 <= f < np.inf:
        raise ValueError("sample: pdf must be finite and >= 0")
    ratio = f / g if g > 0 else 0.0
    if ratio > bound:
        raise ValueError("sample: pdf exceeds c * g, so samples would be biased; give a larger c")
    return ratio


def rejection(s: Any, inverse: Any, pdf: Any, axes: Any, density: Any, bound: float) -> Any:
    attempts = 0
    while True:
        x = by_inversion(s, inverse, axes)
        if _uniform(s) * bound < ratio_at(x, pdf, axes, density, bound):
            return x
        attempts += 1
        if attempts == MOST_ATTEMPTS:
            raise ValueError("sample: acceptance is hopeless")


def bulk_rejection(
    offset: int, position: Any, keys: Any, inverse: Any, pdf: Any, axes: Any, density: Any, bound: float
) -> Any:  # fmt: skip
    """The same on the words of a bulk call. There is a key for each axis, and one for the test."""
    attempts, place = 0, np.uint64(offset) + position
    while True:
        u = [part(("proposal",), key, place, np.uint64(attempts)) for key in keys]
        x = run(inverse, np.array(u[:-1]) if axes else u[0])
        if u[-1] * bound < ratio_at(x, pdf, axes, density, bound):
            return x
        attempts += 1
        if attempts == MOST_ATTEMPTS:
            raise ValueError("sample: acceptance is hopeless")


def copula(s: Any, tails: Any, marginals: tuple[Any, ...]) -> Any:
    return with_marginals(run(tails, s), marginals)


def with_marginals(x: Any, marginals: tuple[Any, ...]) -> Any:
    """From signed tails, in place. Each marginal serves a range of components."""
    for start, stop, marginal in marginals:
        for j in range(start, stop):
            x[j] = run(marginal, x[j])
    return x


def table_at_a_tail(tail: float, table: Any) -> float:
    return part(("at a tail",), tail, table)


def at_a_tail(tail: float, ppf: Any, isf: Any) -> Any:
    return run(isf, -tail) if tail < 0 else run(ppf, tail)


def normal_vector(s: Any, mean: Any, factor: Any) -> Any:
    """It takes a normal for each component, whatever the rank."""
    x = mean.copy()
    for j in range(len(factor)):
        x += factor[:, j] * s.standard_normal()
    return x


def elliptical(s: Any, origin: Any, factor: Any, student: Any) -> Any:
    z = normal_vector(s, origin, factor)
    if student is not None:
        z /= np.sqrt(max(s.chisquare(student[0]) / student[0], student[1]))
    return signed_tails(z, student)


def signed_tails(z: Any, student: Any) -> Any:
    for j in range(len(z)):
        if student is None:
            z[j] = part(("normal tail",), z[j])
        else:
            z[j] = part(("symmetric tail",), z[j], *student[2:])
    return z


def archimedean(s: Any, dim: int, *others: Any) -> Any:
    return archimedean_tails(np.array([_uniform(s) for _ in range(dim)]), *others)


def archimedean_tails(u: Any, family: str, theta: float, radial: Any, last_sign: float) -> Any:
    """As `Archimedean._tails`."""
    dim, tails = len(u), np.empty(len(u))
    carry = 0.0 if radial is None else part(("quantile",), u[0], 1, radial)
    for j in range(dim):
        own, others = (u[j], j) if radial is None else (u[min(j + 1, dim - 1)], dim - 1 - j)
        carry, tails[j] = part((family,), carry, own, theta, float(others))
    tails[dim - 1] *= last_sign
    return tails
