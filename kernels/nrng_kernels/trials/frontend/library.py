"""Functions of `math` and NumPy, written as the plain Python that a trial may use."""

import math
from typing import Any

import numpy as np

LARGEST_FACTORIAL = 20  # that fits in int64


def log(x: Any, base: Any) -> Any:
    return math.log(x) / math.log(base)


def hypot(x: Any, y: Any, z: Any) -> Any:
    return math.hypot(math.hypot(x, y), z)


def fmod(x: Any, y: Any) -> Any:
    return np.fmod(float(x), float(y))


def modf(x: Any) -> Any:
    whole = np.trunc(float(x))
    return math.copysign(0.0 if math.isinf(x) else x - whole, x), whole


def cbrt(x: Any) -> Any:
    return np.cbrt(float(x))


def fix(x: Any) -> Any:
    return np.trunc(x)


def clip(a: Any, a_min: Any, a_max: Any) -> Any:
    return np.minimum(np.maximum(a, a_min), a_max)


def heaviside(x: Any, at_zero: Any) -> Any:
    return float(at_zero) if x == 0 else 0.5 * (np.sign(x) + 1.0)


def isclose(a: Any, b: Any, rel_tol: float = 1e-9, abs_tol: float = 0.0) -> Any:
    gap = abs(float(a) - float(b))
    return a == b or gap < math.inf and gap <= max(rel_tol * max(abs(a), abs(b)), abs_tol)


def factorial(n: int) -> int:
    if n < 0:
        raise ValueError("factorial() not defined for negative values")
    if n > LARGEST_FACTORIAL:
        raise OverflowError("factorial() does not fit in int64; use math.gamma or math.lgamma")
    product = 1
    for factor in range(2, n + 1):
        product *= factor
    return product


def comb(n: int, k: int) -> int:
    if n < 0 or k < 0:
        raise ValueError("comb() is not defined for negative values")
    count = int(k <= n)
    for j in range(1, min(k, n - k) + 1):
        shared = math.gcd(count, j)
        factor = (n - j + 1) // (j // shared)
        if count // shared > 9223372036854775807 // factor:
            raise OverflowError("comb() does not fit in int64; use math.lgamma")
        count = count // shared * factor
    return count


def isqrt(n: int) -> int:
    if n < 0:
        raise ValueError("isqrt() argument must be nonnegative")
    root = int(math.sqrt(n))
    if root * root > n:
        return root - 1
    return root + 1 if n - root * root > 2 * root else root


def prod(factors: Any) -> Any:
    product = 1
    for factor in factors:
        product *= factor
    return product


def dist(p: Any, q: Any) -> Any:
    if len(p) != len(q):
        raise ValueError("both points must have the same number of dimensions")
    distance = 0.0
    for j in range(len(p)):
        distance = math.hypot(distance, p[j] - q[j])
    return distance


def gcd(a: int, b: int) -> int:
    while b != 0:
        a, b = b, a % b
    return abs(a)


def sinc(x: Any) -> Any:
    angle = (1e-20 if x == 0 else x) * math.pi
    return math.sin(angle) / angle


def interp(x: Any, xp: Any, fp: Any) -> Any:
    if len(xp) == 0 or len(xp) != len(fp):
        raise ValueError("interp: xp and fp must be equally long, and not empty")
    low, high = 0, len(xp) - 1
    if x != x and high > 0:
        return math.nan
    if not xp[low] < x < xp[high]:
        return float(fp[high] if x >= xp[high] else fp[low])
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if xp[middle] <= x else (low, middle)
    slope = (float(fp[high]) - fp[low]) / (float(xp[high]) - xp[low])
    return float(fp[low]) if x == xp[low] else slope * (float(x) - xp[low]) + fp[low]


def searchsorted(a: Any, v: Any, side: Any = "left") -> int:
    low, high = 0, len(a)
    while low < high:
        middle = (low + high) >> 1
        before = a[middle] < v or v != v and a[middle] == a[middle]
        if before or side == "right" and (a[middle] == v or v != v):
            low = middle + 1
        else:
            high = middle
    return low


def total(items: Any, start: Any = 0) -> Any:
    for item in items:
        start += item
    return start


def mean(a: Any) -> Any:
    return a.sum() / a.size


def var(a: Any) -> Any:
    centre, squares = a.mean(), 0.0
    for x in a:
        squares += (x - centre) * (x - centre)
    return squares / a.size


def std(a: Any) -> Any:
    return math.sqrt(a.var())


def argmin(a: Any) -> int:
    if len(a) == 0:
        raise ValueError("attempt to get argmin of an empty sequence")
    best, least = 0, a[0]
    for j in range(1, len(a)):
        if least == least and not a[j] >= least:
            best, least = j, a[j]
    return best


def argmax(a: Any) -> int:
    if len(a) == 0:
        raise ValueError("attempt to get argmax of an empty sequence")
    best, most = 0, a[0]
    for j in range(1, len(a)):
        if most == most and not a[j] <= most:
            best, most = j, a[j]
    return best


def cumsum(a: Any) -> Any:
    sums = a * 1
    for j in range(1, len(sums)):
        sums[j] += sums[j - 1]
    return sums


def dot(a: Any, b: Any) -> Any:
    if len(a) != len(b):
        raise ValueError("incompatible array sizes for np.dot(a, b)")
    result = 0.0
    for j in range(len(a)):
        result += a[j] * b[j]
    return result


def matrix_times_vector(a: Any, b: Any) -> Any:
    result = np.empty(len(a))
    for i in range(len(a)):
        result[i] = dot(a[i], b)
    return result


def norm(a: Any) -> Any:
    return math.sqrt(dot(a, a))


# Numba lacks these for numbers, so they replace the original before types are inferred. Each goes
# with the number of positional arguments for which it does, or None for any.
MISSING: dict[Any, tuple[Any, int | None]] = {
    math.log: (log, 2),
    math.hypot: (hypot, 3),
    np.clip: (clip, 3),
    np.fix: (fix, 1),
    np.heaviside: (heaviside, 2),
    **{
        getattr(math, function.__name__): (function, None)
        for function in (fmod, modf, cbrt, isclose, factorial, comb, isqrt, prod, dist)
        if hasattr(math, function.__name__)
    },
}

# Numba has these, and a graph inlines the function here in their place. They are listed by the
# number of axes of each argument, and methods of arrays by name.
EQUIVALENT: dict[tuple[Any, ...], Any] = {
    (math.gcd, 0, 0): gcd,
    (np.gcd, 0, 0): gcd,
    (np.sinc, 0): sinc,
    (np.interp, 0, 1, 1): interp,
    (np.searchsorted, 1, 0): searchsorted,
    (np.searchsorted, 1, 0, 0): searchsorted,
    (sum, 1): total,
    (sum, 1, 0): total,
    (np.dot, 1, 1): dot,
    (np.dot, 2, 1): matrix_times_vector,
    (np.linalg.norm, 1): norm,
    **{(name, 2): mean for name in ("mean", np.mean)},
    **{
        (name, 1): function
        for function in (mean, var, std, argmin, argmax, cumsum)
        for name in (function.__name__, getattr(np, function.__name__))
    },
}
