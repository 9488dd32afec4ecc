"""Products, norms, and the factorisations of small matrices."""

import dataclasses
import functools
import math
from typing import Any, NamedTuple

import numpy as np

from ..frontend import arrays, operators, scalars
from ..frontend.builder import equal, require
from ..frontend.sequences import as_array, as_operand
from ..frontend.values import TEXT, Masked, constant
from ..graph import NeedsPython, Untranslatable
from .reductions import reduce
from .registry import (
    choose,
    continuous,
    decline,
    fixed,
    fusing,
    implements,
    intrinsic,
    leave_to_python,
)

NEGLIGIBLE = (
    2.0**-54
)  # of a matrix's largest element; no eigenvalue is moved further by smaller ones
RANK_TOLERANCE = (
    1e-7  # of a column's length; if less is left of it, least squares are left to NumPy
)


@implements(np.matmul)
@fusing
def _matmul(a: Any, b: Any, /) -> Any:
    a, b = (arrays.lazy(as_operand(x)) for x in (a, b))
    if not a.shape or not b.shape:
        raise Untranslatable("`@` gets a number")
    length = b.shape[0 if len(b.shape) == 1 else -2]
    require(equal(a.shape[-1], length), ValueError, "matmul: the inner dimensions do not match")
    dtype = scalars.common_type([(a.dtype, False), (b.dtype, False)])
    if len(a.shape) == len(b.shape) == 1:
        products = operators.ufunc_of(np.multiply, a, dataclasses.replace(b, shape=a.shape))
        return reduce(np.add, products, None, dtype)
    a, b = _in_memory(a), _in_memory(b)
    if len(b.shape) == 1:
        return reduce(
            np.add, operators.ufunc_of(np.multiply, _view(a, length), _view(b, length)), -1, dtype
        )
    b = _view(dataclasses.replace(b, shape=_swapped(b.shape), strides=_swapped(b.strides)), length)
    a = _view(a, length)
    if len(a.shape) > 1:  # as a[..., :, None, :] and b[..., None, :, :]
        a, b = _with_an_axis(a, -1), _with_an_axis(b, -2)
    return reduce(np.add, operators.ufunc_of(np.multiply, a, b), -1, dtype)


def _in_memory(x: Any) -> Any:
    return x.reads[0][0] if x.is_an_array else arrays.copied(x)


def _view(x: Any, length: Any) -> Any:
    """With the inner dimension that is now known to be shared."""
    return dataclasses.replace(x, shape=(*x.shape[:-1], length))


def _swapped(axes: tuple[Any, ...]) -> tuple[Any, ...]:
    return *axes[:-2], axes[-1], axes[-2]


def _with_an_axis(x: Any, place: int) -> Any:
    shape, strides = (
        (*x.shape[:place], 1, *x.shape[place:]),
        (*x.strides[:place], 0, *x.strides[place:]),
    )
    return dataclasses.replace(x, shape=shape, strides=strides)


@implements(np.dot, "array.dot")
@fusing
def _dot(a: Any, b: Any) -> Any:
    a, b = as_operand(a), as_operand(b)
    axes = [1 if isinstance(x, Masked) else len(getattr(x, "shape", ())) for x in (a, b)]
    if axes[1] > 2:
        raise Untranslatable("`dot` gets an array of more than two axes")
    return _matmul(a, b) if all(axes) else operators.ufunc_of(np.multiply, a, b)


implements(np.inner)(lambda a, b: np.dot(a, np.transpose(b)))
implements(np.vdot)(lambda a, b: np.dot(np.conjugate(np.array(a).ravel()), np.array(b).ravel()))
implements(np.outer)(lambda a, b: np.array(a).ravel()[:, None] * np.array(b).ravel())
implements(np.trace, "array.trace")(lambda a: np.diagonal(a).sum())


@implements(np.kron)
def _kron(a: Any, b: Any) -> Any:
    if np.ndim(a) == 1 and np.ndim(b) == 1:
        return np.outer(a, b).ravel()
    if np.ndim(a) != 2 or np.ndim(b) != 2:
        decline("`kron` gets something else than two vectors or two matrices")
    blocks = np.asarray(a)[:, None, :, None] * np.asarray(b)[:, None, :]
    return blocks.reshape(len(a) * len(b), blocks.shape[2] * blocks.shape[3])


@implements(np.einsum)
@intrinsic
def _einsum(subscripts: Any, /, *operands: Any, optimize: Any = False) -> Any:
    """Each operand becomes a view with an axis for every letter, and those of the result come first."""
    given, arrow, result = constant(subscripts).replace(" ", "").partition("->")
    inputs, letters = given.split(","), given.replace(",", "")
    result = result if arrow else "".join(x for x in sorted(letters) if letters.count(x) == 1)
    own = list(map(as_array, operands))
    is_plain = letters.isalpha() and set(result) < set(letters) and len(set(result)) == len(result)
    if not is_plain or [len(x.shape) for x in own] != list(map(len, inputs)):
        raise Untranslatable("`einsum` gets subscripts that are not letters, or sums over none")
    axes = [*result, *(x for x in dict.fromkeys(letters) if x not in result)]
    lengths: dict[str, Any] = {}
    for letter, length in zip(letters, (n for x in own for n in x.shape)):
        require(
            equal(lengths.setdefault(letter, length), length), NeedsPython, "`einsum` broadcasts"
        )

    def spread(x: Any, names: str) -> Any:
        strides = (
            sum(step for name, step in zip(names, x.strides) if name == axis) for axis in axes
        )
        return dataclasses.replace(x, shape=tuple(map(lengths.get, axes)), strides=tuple(strides))

    multiply = functools.partial(operators.ufunc_of, np.multiply)
    product = functools.reduce(multiply, map(spread, own, inputs))
    return reduce(np.add, product, tuple(range(len(result), len(axes))), product.dtype)


@implements(np.cross)
def _cross(a: Any, b: Any) -> Any:
    a, b = np.asarray(a), np.asarray(b)
    if a.shape[-1] != 3 or b.shape[-1] != 3:
        leave_to_python("`cross` gets vectors that do not have three components")
    return a[..., [1, 2, 0]] * b[..., [2, 0, 1]] - a[..., [2, 0, 1]] * b[..., [1, 2, 0]]


@implements(np.linalg.norm)
def _norm(x: Any, ord: Any = None, axis: Any = None, keepdims: bool = False) -> Any:
    x = np.asarray(x) if np.asarray(x).dtype.kind in "fc" else np.asarray(x, float)
    is_of_vectors = x.ndim == 1 or axis is not None and np.ndim(axis) == 0
    if ord is None or fixed(ord) == (2 if is_of_vectors else "fro"):
        return np.sqrt(np.sum(np.square(np.abs(x)), axis, keepdims=keepdims))
    if not is_of_vectors or fixed(ord) <= 0:
        decline("`norm` has an order that lanes lack")
    if fixed(ord) == np.inf:
        return np.max(np.abs(x), axis, keepdims=keepdims, initial=0)
    return np.sum(np.abs(x) ** fixed(ord), axis, keepdims=keepdims) ** (1 / fixed(ord))


def _square(a: Any) -> Any:
    """A copy, of floats."""
    if np.ndim(a) != 2 or np.asarray(a).dtype.kind == "c" or np.asarray(a).dtype == np.float32:
        decline("a factorisation gets something else than one matrix of float64")
    if (result := np.array(a, float)).shape[0] != result.shape[1]:
        raise np.linalg.LinAlgError("Last 2 dimensions of the array must be square")
    return result


@continuous
def _eliminate(a: Any, b: Any) -> Any:
    """Make `a` upper triangular, with partial pivoting, and do the same to `b`. The result is the sign."""
    sign = 1.0
    for k in range(len(a)):
        for i in range(
            k + 1, len(a)
        ):  # Each row may change places, so no index differs between trials.
            is_swapped = abs(a[i, k]) > abs(a[k, k])
            sign = choose(is_swapped, -sign, sign)
            for rows in a, b:
                for j in range(rows.shape[1]):
                    x, y = rows[k, j], rows[i, j]
                    rows[k, j], rows[i, j] = choose(is_swapped, y, x), choose(is_swapped, x, y)
        for i in range(k + 1, len(a)):
            factor = choose(a[k, k] == 0, 0.0, a[i, k] / a[k, k])
            for rows in a, b:
                for j in range(rows.shape[1]):
                    rows[i, j] -= factor * rows[k, j]
    return sign


def _substitute(upper: Any, b: Any) -> None:
    for i in range(len(upper) - 1, -1, -1):
        if upper[i, i] == 0:
            raise np.linalg.LinAlgError("Singular matrix")
        for j in range(b.shape[1]):
            rest = b[i, j]
            for k in range(i + 1, len(upper)):
                rest -= upper[i, k] * b[k, j]
            b[i, j] = rest / upper[i, i]


def _columns(x: Any) -> Any:
    return x[:, None] if x.ndim == 1 else x


@implements(np.linalg.solve)
def _solve(a: Any, b: Any) -> Any:
    upper, x = _square(a), np.array(b, float)
    if len(x) != len(upper):
        raise ValueError("solve: b must have a row for each of a's")
    _eliminate(upper, _columns(x))
    _substitute(upper, _columns(x))
    return x


implements(np.linalg.inv)(lambda a: _solve(a, np.eye(len(a))))


@implements(np.linalg.det)
def _det(a: Any) -> Any:
    return _eliminate(upper := _square(a), np.empty((len(upper), 0))) * np.diagonal(upper).prod()


@implements(np.linalg.slogdet)
def _slogdet(a: Any) -> Any:
    sign = _eliminate(upper := _square(a), np.empty((len(upper), 0)))
    pivots = np.diagonal(upper)
    return _SignAndLogarithm(sign * np.sign(pivots).prod(), np.log(np.abs(pivots)).sum())


class _SignAndLogarithm(NamedTuple):
    sign: float
    logabsdet: float


def _rotate(a: Any, p: int, q: int) -> None:
    """Make a[p, q] zero, by the smaller of the two angles that do."""
    ratio = (a[q, q] - a[p, p]) / (2 * a[p, q])
    tangent = choose(
        a[p, q] == 0, 0.0, math.copysign(1 / (abs(ratio) + math.sqrt(ratio * ratio + 1)), ratio)
    )
    cosine = 1 / math.sqrt(tangent * tangent + 1)
    first, second = a[p, p] - tangent * a[p, q], a[q, q] + tangent * a[p, q]
    for k in range(len(a)):
        x, y = a[k, p], a[k, q]
        a[k, p] = a[p, k] = cosine * (x - tangent * y)
        a[k, q] = a[q, k] = cosine * (y + tangent * x)
    a[p, p], a[q, q], a[p, q], a[q, p] = first, second, 0.0, 0.0


@implements(np.linalg.eigvalsh)
@continuous
def _eigvalsh(a: Any) -> Any:
    """By Jacobi's cyclic method, whose steps are the same for every matrix: Golub and Van Loan, 8.5."""
    lower = np.tril(_square(a))
    if not np.isfinite(lower).all():
        leave_to_python("`eigvalsh` gets numbers that are not finite")
    matrix, bound = lower + np.tril(lower, -1).T, NEGLIGIBLE * np.abs(lower).max(initial=0)
    while np.abs(np.tril(matrix, -1)).max(initial=0) > bound:
        for p in range(len(matrix)):
            for q in range(p + 1, len(matrix)):
                _rotate(matrix, p, q)
    return np.sort(np.diagonal(matrix))


@implements(np.linalg.cholesky)
@continuous
def _cholesky(a: Any) -> Any:
    lower = _square(a)
    for i in range(len(lower)):
        for j in range(i + 1):
            rest = lower[i, j]
            for k in range(j):
                rest -= lower[i, k] * lower[j, k]
            if i == j and not rest > 0:
                raise np.linalg.LinAlgError("Matrix is not positive definite")
            lower[j, i] = 0
            lower[i, j] = np.sqrt(rest) if i == j else rest / lower[j, j]
    return lower


@implements(np.linalg.matrix_power)
def _matrix_power(a: Any, n: int) -> Any:
    if n < 0:
        leave_to_python("a matrix has a negative power")
    result = np.eye(len(a), dtype=np.asarray(a).dtype)
    for _ in range(n):
        result = result @ a
    return result


@continuous
def _least_squares(a: Any, b: Any) -> tuple[Any, Any]:
    """By modified Gram-Schmidt on the columns and on b: Björck (1967). It also gives the residuals."""
    if np.ndim(a) != 2 or np.ndim(b) != 1:
        decline("least squares get something else than a matrix and a vector")
    q, rest = np.array(np.transpose(a), float), np.array(b, float)
    upper, x, lengths = np.zeros((len(q), len(q))), np.zeros(len(q)), _norm(q, axis=1)
    for k in range(len(q)):
        upper[k, k] = _norm(q[k])
        if (
            not upper[k, k] > RANK_TOLERANCE * lengths[k]
            or lengths[k] < RANK_TOLERANCE * lengths.max()
        ):
            leave_to_python("least squares get columns that are nearly dependent")
        q[k] /= upper[k, k]
        for j in range(k + 1, len(q)):
            upper[k, j] = q[k] @ q[j]
            q[j] -= upper[k, j] * q[k]
        x[k] = q[k] @ rest
        rest -= x[k] * q[k]
    _substitute(upper, x[:, None])
    return x, rest


@implements(np.linalg.lstsq)
def _lstsq(a: Any, b: Any, rcond: Any = None) -> Any:
    """A trial that uses the singular values is declined."""
    if rcond is not None:
        decline("`lstsq` gets an `rcond`")
    x, rest = _least_squares(a, b)
    return x, np.array([rest @ rest])[: int(len(b) > len(x))], len(x), TEXT


@implements(np.polyfit)
def _polyfit(x: Any, y: Any, deg: int) -> Any:
    powers = np.asarray(x, float)[:, None] ** np.arange(deg, -1, -1)
    scale = _norm(powers, axis=0)
    return _least_squares(powers / scale, y)[0] / scale
