"""Functions of `math` and NumPy on numbers, in Python so plain that Numba can compile them too."""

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
