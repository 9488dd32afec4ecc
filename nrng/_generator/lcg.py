"""`LCG`, for teaching and for reproducing old work. It is no source for serious simulation."""

from __future__ import annotations

import math
import threading
from typing import Any, Self

import numpy as np

from nrng_kernels.routines import lcg

from .._arguments.conversion import Size, one_of, shape_of, whole_number
from .._arguments.errors import naming
from .._public import public

STRETCH = 2**20  # steps between looks at Ctrl-C
# For each interval, what is added to X and to m.
INTERVALS = {"[0,1)": (0, 0), "[0,1]": (0, -1), "(0,1]": (1, 0), "(0,1)": (1, 1)}


@public
class LCG:
    """The linear congruential generator X <- (a X + c) mod m.

    It is for teaching and for reproducing old work, and is no source for serious simulation. To
    feed it to a distribution, use `d.ppf(lcg.random(size, interval="(0,1)"))`.

    Parameters
    ----------
    seed : int
        The first X, which is not itself returned.
    a, c : int
        The multiplier and the increment. Like the seed, they are taken modulo m.
    m : int
        The modulus, from 2 to 2^64.

    Examples
    --------
    >>> nrng.LCG(1, 16807, 0, 2**31 - 1).raw(3)
    array([     16807,  282475249, 1622650073], dtype=uint64)
    """

    def __init__(self, seed: int, a: int, c: int, m: int) -> None:
        with naming("LCG"):
            self._m = m = whole_number("m", m, 2, 2**64)
            self._x, self._a, self._c = (
                whole_number(name, value) % m
                for name, value in (("seed", seed), ("a", a), ("c", c))
            )
        self._lock = threading.Lock()

    @property
    def state(self) -> int:
        """The latest X."""
        return self._x

    def __repr__(self) -> str:
        return f"LCG(seed={self._x}, a={self._a}, c={self._c}, m={self._m})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._x, self._a, self._c, self._m)

    def advance(self, n: int) -> Self:
        """Skip values, in a time that grows with the logarithm of their number.

        Parameters
        ----------
        n : int
            How many to skip. A negative number goes back, which needs `a` to be coprime to `m`.

        Returns
        -------
        LCG
            This generator.

        Examples
        --------
        >>> nrng.LCG(1, 16807, 0, 2**31 - 1).advance(9999).raw()
        1043618065
        """
        with naming("advance"), self._lock:
            a, c, m, n = self._a, self._c, self._m, whole_number("n", n)
            if n < 0:
                if math.gcd(a, m) > 1:
                    raise ValueError(f"n must be >= 0, as a shares a factor with m; got {n}")
                a, c, n = pow(a, -1, m), -c * pow(a, -1, m), -n
            x = self._x
            while n:
                x = (a * x + c) % m if n & 1 else x
                a, c, n = a * a % m, (a * c + c) % m, n >> 1
            self._x = x
        return self

    def _values(self, size: Size) -> np.ndarray[Any, Any]:
        values = np.empty(() if size is None else shape_of(size), np.uint64)
        flat, a, c, m = values.reshape(-1), self._a, self._c, self._m
        with self._lock:
            x = self._x
            for start in range(0, len(flat), STRETCH):
                part = flat[start : start + STRETCH]
                lcg.run(part, len(part), x, a, c, m % 2**64, (a << 64) // m)
                x = int(part[-1])
            self._x = x
        return values

    def raw(self, size: Size = None) -> Any:
        """Return the next values of X, beginning with the first after the seed.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of the result. By default there is one value.

        Returns
        -------
        int or ndarray of uint64
            Values from 0 to m - 1.

        Examples
        --------
        >>> nrng.LCG(1, 5, 3, 16).raw(5)
        array([ 8, 11, 10,  5, 12], dtype=uint64)
        """
        with naming("raw"):
            values = self._values(size)
        return values.item() if size is None else values

    def random(self, size: Size = None, interval: str = "[0,1)") -> Any:
        """Return the next values of X, scaled to the unit interval.

        Above m = 2^53 the quotient may be off in its last bit, but it never reaches an excluded
        end.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of the result. By default there is one value.
        interval : {"[0,1)", "[0,1]", "(0,1]", "(0,1)"}
            These give X / m, X / (m - 1), (X + 1) / m and (X + 1) / (m + 1).

        Returns
        -------
        float or ndarray of float64
            The scaled values.

        Examples
        --------
        >>> nrng.LCG(1, 5, 3, 16).random(3)
        array([0.5   , 0.6875, 0.625 ])
        """
        with naming("random"):
            interval = one_of("interval", str(interval).replace(" ", ""), INTERVALS)
            above, below = INTERVALS[interval]
            u = self._values(size).astype(np.float64)
        u += above
        u /= float(self._m + below)
        np.minimum(u, 1 if interval.endswith("]") else 1 - 2.0**-53, out=u)
        return u.item() if size is None else u
