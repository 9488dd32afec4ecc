"""A stream's draws of items and vectors. Python runs this code, and the front end writes it into graphs."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nrng_kernels.constraints import SMALLEST
from nrng_kernels.streams.compound import ROUNDING, SUM_TOLERANCE, VANISHING, factorise

from .._arguments.conversion import Size
from .._runtime.stream_draw import _draw

TINY_SHAPE = 0.1  # if no shape of a Dirichlet law is larger, all its gammas might underflow
_SEQUENCES = list, tuple, np.ndarray


def is_rare(flag: Any) -> Any:
    """The flag. In lanes, one that differs between trials is taken to be False; if not, Python takes over."""
    return flag


def is_differentiated() -> bool:
    """In lanes, whether the graph is being made for derivatives."""
    return False


def note_likelihood(probability: Any) -> None:
    """In such a graph, note the probability of the choice that has just been made."""


def ahead_of_trials(function: Any, array: Any) -> Any:
    """`function(array)`. In lanes, Python calls it once for an array from outside; any other gives None."""
    return function(array)


def with_our_bits(function: np.ufunc, x: Any) -> Any:
    """`np.exp` or `np.log` of an array, as lanes compute it. NumPy's last bits differ between machines."""
    return np.reshape([_draw(None, "part", (y,), (function.__name__,)) for y in x.flat], x.shape)


def _note_choices(p: Any, found: Any, replace: bool) -> None:
    left = p.sum()
    for index in np.ravel(found):
        note_likelihood(p[index] / left)
        left -= 0.0 if replace else p[index]


def batch_shape(size: Any) -> tuple[Any, ...]:
    return () if size is None else tuple(size) if isinstance(size, _SEQUENCES) else (size,)


def _is_p(second: Any, count: int) -> bool:
    """Whether the second argument of `choice` is its probabilities, and not its size."""
    if not isinstance(second, _SEQUENCES) or np.ndim(second) == 0:
        return False
    given = np.asarray(second)
    if given.dtype.kind not in "iu":
        return True
    return bool(is_rare((len(second) == count) & (sum(second) == 1)))  # literals give a constant


def _swapped(s: Any, count: int, steps: int) -> Any:
    """The numbers below the count, after so many steps of Fisher and Yates."""
    order = s._quick.order(s._state, None, count, steps)
    if order is None:
        order = np.arange(count)
        for i in range(steps):
            j = s.integers(i, count)
            order[i], order[j] = order[j], order[i]
    return order


def _order(s: Any, count: int) -> Any:
    return _swapped(s, count * (count > 0), (count - 1) * (count > 0))


def _distinct(s: Any, count: int, wanted: int) -> Any:
    """Few of many are drawn again if they recur, which takes no memory for the others."""
    chosen = np.empty(wanted, np.int64)
    if wanted * wanted > count:
        chosen[:] = _swapped(s, count, wanted)[:wanted]
        return chosen
    for i in range(wanted):
        index = s.integers(count)
        while _has(chosen, i, index):
            index = s.integers(count)
        chosen[i] = index
    return chosen


def _has(chosen: Any, length: int, index: int) -> Any:
    return index in chosen[:length]


def _sums(p: Any, count: int) -> Any:
    if p.ndim != 1 or len(p) != count:
        raise ValueError("choice: p must have one probability for each item")
    sums = p.cumsum()
    if not (p.min() >= 0) & (abs(sums[-1] - 1) <= SUM_TOLERANCE):
        raise ValueError("choice: p must be >= 0 and sum to 1")
    return sums


def _indices(s: Any, count: int, size: Any, replace: bool, p: Any) -> Any:
    if replace and p is None:
        return s.integers(count, size=size)
    if replace and size is None and isinstance(p, tuple):
        return s._weighted(count, p)
    if p is not None:
        sums = _sums(p := np.asarray(p, float), count)
    if (
        replace
    ):  # The product is below the total, so an item whose probability is 0 is never reached.
        found = sums[:-1].searchsorted(s.random(size=size) * sums[-1], "right")
        if is_differentiated():
            _note_choices(p, found, replace)
        return int(found) if size is None else found
    wanted = math.prod(shape := batch_shape(size))
    if wanted > (count if p is None else np.count_nonzero(p)):
        raise ValueError("choice: without replacement, size must not exceed the number of items")
    if p is None:
        found = _distinct(s, count, wanted)
    else:
        with np.errstate(divide="ignore"):  # Efraimidis and Spirakis (2006)
            found = np.argsort(s.standard_exponential(count) / p, kind="stable")[:wanted]
        if is_differentiated():
            _note_choices(p, found, replace)
    return int(found[0]) if size is None else found.reshape(shape)


@np.errstate(all="ignore")
def _factor(cov: Any) -> tuple[Any, Any]:
    """Cholesky's factor and whether the covariance is valid, with the arithmetic of `compound.factorise`."""
    if cov.shape[0] != cov.shape[1]:  # ahead of the trials, nothing has checked the shape
        return cov, False
    rest, lower, variances = np.array(cov, float), np.zeros(cov.shape), np.diagonal(cov) * 1.0
    scales = np.sqrt(np.abs(variances))
    is_valid = (np.abs(rest - rest.T) <= ROUNDING * (scales[:, None] * scales)).all()
    for j in range(len(rest)):
        variance = rest[j, j]
        is_valid &= (variance >= -ROUNDING * variances[j]) & (variance < math.inf)
        if variance > VANISHING * variances[j]:
            lower[j, j] = root = math.sqrt(variance)
            lower[j + 1 :, j] = rest[j + 1 :, j] / root
            rest -= lower[:, j, None] * lower[:, j]
        else:
            is_valid &= (
                np.abs(rest[j + 1 :, j]) <= math.sqrt(ROUNDING) * scales[j + 1 :] * scales[j]
            ).all()
    return lower, is_valid


def _factor_by_elements(cov: Any) -> tuple[Any, Any]:
    """The same, in the form that is faster in lanes."""
    lower = np.zeros(cov.shape)
    return lower, factorise(cov, lower, len(cov), np.sqrt)


def _shuffle_rows(s: Any, x: Any) -> None:
    if x.ndim == 1:
        s.shuffle(x)
    else:
        for row in x:
            _shuffle_rows(s, row)


def _fill_counts(s: Any, counts: Any, n: Any, chances: Any) -> None:
    """One conditional count for each class."""
    if counts.ndim > 1:
        for i in range(len(counts)):
            own = chances[i] if chances.ndim > 1 else chances
            _fill_counts(s, counts[i], n[i] if np.ndim(n) else n, own)
        return
    left, mass = int(n), 1.0
    for j in range(len(counts) - 1):
        chance = float(chances[j])
        counts[j] = drawn = s.binomial(left, chance / mass if chance < mass else 1.0)
        left, mass = left - drawn, mass - chance
    counts[-1] = left


def _bridge(s: Any, t: Any) -> Any:
    """Gaps are halved by the number of times in them. A time of 0 at the start takes no draw."""
    first, last = int(t[0] == 0), len(t) - 1
    w, stride = np.zeros(len(t)), 1
    w[last] = math.sqrt(t[last]) * s.standard_normal()
    while 2 * stride <= last - first:
        stride *= 2
    while stride > 0:
        for i in range(first + stride - 1, last, 2 * stride):
            left, right = max(i - stride, 0), min(i + stride, last)
            is_known = i >= stride  # else the gap starts at time 0
            start, before = t[left] * is_known, w[left] * is_known
            share = (t[i] - start) / max(t[right] - start, SMALLEST)
            spread = math.sqrt(share * (t[right] - t[i]))
            w[i] = before + share * (w[right] - before) + spread * s.standard_normal()
        stride //= 2
    return w


class ArrayMethods:
    __slots__ = ()

    def choice(
        self: Any,
        a: Any,
        size: Any = None,
        replace: bool = True,
        p: Any = None,
        axis: int = 0,
        shuffle: bool = True,
    ) -> Any:
        """Draw items of an array, a list or a tuple, or integers from a range.

        Parameters
        ----------
        a : int or array_like
            The items. An integer stands for range(a).
        size : int or tuple of ints, optional
            The shape of a batch. Probabilities in this place are taken for `p`.
        replace : bool
            Whether an item may recur.
        p : array_like, optional
            A probability for each item. They sum to 1, and are equal by default.
        axis : int
            The axis of `a` along which the items lie.
        shuffle : bool
            Accepted because NumPy has it. The order is always random.

        Returns
        -------
        item or ndarray
            One item if `size` is None.

        Examples
        --------
        >>> nrng.stream(1, 0).choice(3, p=(0.2, 0.5, 0.3))
        1
        """
        is_range = isinstance(a, (int, np.integer)) or isinstance(a, np.ndarray) and a.ndim == 0
        count = int(a) if is_range else len(a) if axis == 0 else np.shape(a)[axis]
        if p is None and _is_p(size, count):
            size, p = None, size
        indices = _indices(self, count, size, replace, p)
        if is_range:
            return indices
        if size is None and axis == 0:
            if (
                isinstance(a, (tuple, range))
                or isinstance(a, list)
                and not isinstance(a[0], _SEQUENCES)
            ):
                return a[indices]
        return np.asarray(a)[indices] if axis == 0 else np.take(a, indices, axis)

    def permutation(self, x: Any, axis: int = 0) -> Any:
        """Draw a reordered copy of an array, or an order of integers.

        Parameters
        ----------
        x : int or array_like
            The items. An integer stands for range(x).
        axis : int
            The axis to reorder.

        Returns
        -------
        ndarray
            The items in a uniformly random order.

        Examples
        --------
        >>> nrng.stream(1, 0).permutation(5)
        array([1, 0, 2, 3, 4])
        """
        if isinstance(x, (int, np.integer)):
            return _order(self, int(x))
        items = np.asarray(x)
        return items.take(_order(self, items.shape[axis]), axis)

    def shuffle(self, x: Any, axis: int = 0) -> None:
        """Reorder an array or a list in place.

        Parameters
        ----------
        x : ndarray or list
            The items.
        axis : int
            The axis of an array to reorder.

        Returns
        -------
        None
            The items have the order that `permutation` would give.

        Examples
        --------
        >>> (lambda x: nrng.stream(1, 0).shuffle(x) or x)([1, 2, 3, 4])
        [2, 1, 3, 4]
        """
        if isinstance(x, np.ndarray):
            x[...] = x.take(_order(self, x.shape[axis]), axis)
        else:
            items = [x[index] for index in _order(self, len(x)).tolist()]
            for place, item in enumerate(items):
                x[place] = item

    def permuted(self, x: ArrayLike, *, axis: int | None = None, out: Any = None) -> Any:
        """Draw a copy of an array, in which each slice along an axis has an order of its own.

        Parameters
        ----------
        x : array_like
            The items.
        axis : int, optional
            By default all elements are mixed.
        out : ndarray, optional
            An array to fill and return.

        Returns
        -------
        ndarray
            It has the shape of `x`.

        Examples
        --------
        >>> nrng.stream(1, 0).permuted([[1, 2, 3]], axis=1)
        array([[1, 2, 3]])
        """
        result = np.array(x, order="C")
        _shuffle_rows(self, result.reshape(-1) if axis is None else np.moveaxis(result, axis, -1))
        if out is None:
            return result
        out[...] = result
        return out

    def multinomial(self: Any, n: Any, pvals: ArrayLike, size: Size = None) -> Any:
        """Draw the counts of `n` trials that each fall in one of several classes.

        Parameters
        ----------
        n : int or array_like
            The number of trials, at least 0.
        pvals : array_like
            The probabilities, along the last axis. The last class has what the others leave.
        size : int or tuple of ints, optional
            The shape of a batch, which has the values of that many single draws.

        Returns
        -------
        ndarray
            The counts, along the last axis.

        Examples
        --------
        >>> nrng.stream(1, 0).multinomial(20, [0.2, 0.5, 0.3])
        array([ 3, 13,  4])
        """
        chances = np.asarray(pvals, float)
        if (
            size is None
            and (quickly := self._quick.counts(self._state, None, n, chances)) is not None
        ):
            return quickly
        if (
            not (chances.min() >= 0)
            & (chances.max() <= 1)
            & (chances[..., :-1].sum(-1) <= 1 + SUM_TOLERANCE).all()
        ):
            raise ValueError("multinomial: pvals must be from 0 to 1, and sum to at most 1")
        if np.any(np.less(n, 0)):
            raise ValueError("multinomial: n must be >= 0")
        shape = batch_shape(size)
        if chances.ndim > 1 or np.ndim(n):
            shape = (n + chances[..., 0]).shape if size is None else shape
            n, chances = (
                np.broadcast_to(n, shape),
                np.broadcast_to(chances, (*shape, chances.shape[-1])),
            )
        _fill_counts(self, counts := np.empty((*shape, chances.shape[-1]), np.int64), n, chances)
        return counts

    def dirichlet(self: Any, alpha: ArrayLike, size: Size = None) -> Any:
        """Draw shares that sum to 1, from the Dirichlet distribution.

        Parameters
        ----------
        alpha : array_like
            The shapes, finite and at least 0. One must be above 0.
        size : int or tuple of ints, optional
            The shape of a batch, which has the values of that many single draws.

        Returns
        -------
        ndarray
            The shares, along the last axis.

        Examples
        --------
        >>> nrng.stream(1, 0).dirichlet([2, 3, 5]).round(3)
        array([0.188, 0.436, 0.375])
        """
        shapes = np.asarray(alpha, float)
        if shapes.ndim != 1 or not (largest := shapes[shapes.argmax()]) > 0:
            raise ValueError("dirichlet: alpha must be a vector with an entry above 0")
        shape = (*batch_shape(size), len(shapes))
        weights = self.standard_gamma(shapes + 1 if largest < TINY_SHAPE else shapes, shape)
        if largest < TINY_SHAPE:
            if shapes.min() < 0:
                raise ValueError("dirichlet: alpha must be >= 0")
            with np.errstate(divide="ignore", over="ignore"):
                logs = with_our_bits(np.log, weights) - self.standard_exponential(shape) / shapes
            weights[...] = with_our_bits(np.exp, logs - logs.max(-1, keepdims=True))
        return weights / np.add.accumulate(weights, -1)[..., -1:]  # in the order in which lanes add

    def multivariate_normal(
        self: Any, mean: Any, cov: Any, size: Size = None, check_valid: str = "warn", tol: float = 1e-8, *,
        method: str = "svd",
    ) -> Any:  # fmt: skip
        """Draw vectors from the multivariate normal distribution.

        Parameters
        ----------
        mean : array_like
            The mean, which is finite.
        cov : array_like
            The covariance, symmetric and positive-semidefinite.
        size : int or tuple of ints, optional
            The shape of a batch, which has the values of that many single draws.
        check_valid, tol, method : optional
            Accepted because NumPy has them. A covariance that is not valid is always an error.

        Returns
        -------
        tuple or ndarray
            A tuple if `mean` and `cov` are tuples and there is no `size`.

        Examples
        --------
        >>> np.round(nrng.stream(1, 0).multivariate_normal((0.0, 10.0), ((1.0, 0.9), (0.9, 1.0))), 3)
        array([-0.43 ,  9.691])
        """
        is_a_point = size is None and isinstance(mean, tuple) and isinstance(cov, tuple)
        if is_a_point and not is_differentiated():
            return self._correlated(mean, cov)
        centre, matrix = np.asarray(mean, float), np.asarray(cov)
        if centre.ndim != 1 or matrix.shape != (len(centre), len(centre)):
            raise ValueError("multivariate_normal: cov must be square, and as long as mean")
        lower, is_valid = ahead_of_trials(_factor, matrix) or _factor_by_elements(matrix)
        if not is_valid:
            raise ValueError(
                "multivariate_normal: cov must be finite, symmetric and positive semidefinite"
            )
        if not np.isfinite(centre).all():
            raise ValueError("multivariate_normal: mean must be finite")
        normals = self.standard_normal((*batch_shape(size), len(centre)))
        x = np.empty(normals.shape)
        x[...] = centre
        for j in range(len(centre)):
            x += lower[:, j] * normals[..., j, None]
        return tuple(x.tolist()) if is_a_point else x

    def brownian(self: Any, times: ArrayLike) -> Any:
        """Draw standard Brownian motion that starts from 0 at time 0.

        The first draw gives its last value, and each further one fills the middle of a gap. So a few
        draws decide most of the path, which lets `design="sobol"` gain far more than with its steps.

        Parameters
        ----------
        times : array_like
            A vector of finite times, from 0 up, which never fall.

        Returns
        -------
        ndarray
            The value at each time.

        Examples
        --------
        >>> nrng.stream(1, 0).brownian([0.0, 0.25, 1.0]).round(3)
        array([ 0.  , -0.03, -0.43])
        """
        t = np.asarray(times, float)
        if t.ndim != 1:
            raise ValueError("brownian: times must be a vector")
        if len(t) == 0:
            return np.zeros(0)
        if not (t[0] >= 0) & (t[-1] < math.inf) & (t[1:] >= t[:-1]).all():
            raise ValueError("brownian: times must be finite and at least 0, and must not fall")
        return _bridge(self, t)

    def multivariate_hypergeometric(
        self: Any, colors: Any, nsample: int, size: Size = None, method: str = "marginals"
    ) -> Any:
        """Draw how many items of each colour a sample without replacement has.

        Parameters
        ----------
        colors : array_like
            How many items of each colour there are.
        nsample : int
            How many are taken.
        size : int or tuple of ints, optional
            The shape of a batch, which has the values of that many single draws.
        method : str
            Accepted because NumPy has it.

        Returns
        -------
        ndarray
            The counts, along the last axis.

        Examples
        --------
        >>> nrng.stream(1, 0).multivariate_hypergeometric([5, 10, 7], 9)
        array([2, 5, 2])
        """
        items = np.asarray(colors)
        counts = np.zeros((math.prod(batch_shape(size)), len(items)), np.int64)
        for row in counts:
            others, left = int(items.sum()), nsample
            for j, own in enumerate(items):
                others -= int(own)
                row[j] = drawn = self.hypergeometric(own, others, left)
                left -= drawn
        return counts.reshape(*batch_shape(size), len(items))
