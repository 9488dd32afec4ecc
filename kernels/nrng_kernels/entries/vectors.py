"""Entries for vectors and matrices. Each does its method's set-up, and checks with a margin."""

import numpy as np

from .. import declared
from ..constraints import PROBABILITY
from ..language import Int, Real, Table, f64, fma, i64, maximum, minimum, scalar, sqrt
from ..language.structs import Struct
from ..routines import chances, cholesky
from ..specs.dirichlet import LARGEST_PLAIN
from . import objects, reading, running
from .entry import entry
from .frame import Frame, Operand, new_array, room
from .linking import constant, local_struct, require, subroutine
from .objects import NONE, floats, is_one_of, text, words

LARGEST_MATRIX = 128  # rows; beyond this, the general route's check is quicker, as it has BLAS
# Outside this range of variances, the check of a factor could overflow or underflow.
TAME_VARIANCES = 1e-280, 1e280
_SPECS = {
    name: constant(f"spec_{name}", declared.METHODS[name].spec)
    for name in """multivariate_normal multivariate_t wishart dirichlet multinomial
        multivariate_hypergeometric orthogonal unitary""".split()
}
_ORTHOGONAL_3D = constant("spec_orthogonal_3d", declared.orthogonal.in_dimension(3))
_COMPLEX = constant("dtype_complex128", np.dtype(np.complex128))
_FACTORISATIONS = [text(name) for name in cholesky.METHODS]
_REACTIONS = [text(name) for name in cholesky.REACTIONS]
_MARGINALS, _COUNT = text("marginals"), text("count")


def set_sample(frame: Struct, *shape: Int, scratch: Int = 0, effort: Real = 1.0) -> None:
    """Each sample has this shape, and needs so many numbers of scratch besides."""
    frame.sample_ndim, frame.width, frame.room, frame.effort = len(shape), 1, scratch, effort
    for axis, length in enumerate(shape):
        frame.sample_shape[axis] = length
        frame.width *= length


@scalar
def factor(frame: Struct, matrix: Table, n: Int) -> tuple[Table, Table, Int]:
    """`cholesky.factor` of a symmetric matrix, with the factor's rows packed in their order."""
    lower, left, order = floats(room(frame, n * n)), floats(room(frame, n)), words(room(frame, n))
    for i in range(n):
        left[i], order[i] = matrix[i * (n + 1)], i
    rank = cholesky.columns(matrix, lower, left, order, n, i64(0), n, f64(0))
    packed = floats(room(frame, n * n))
    for i in range(n):
        for j in range(rank):
            packed[i * rank + j] = lower[order[i] * n + j] if j <= i else 0.0
    return packed, order, rank


@subroutine(Frame, i64, i64, i64, f64)
def _bind_factor(frame: Struct, first: Int, covariance: Int, dim: Int, tol: Real) -> Int:
    """Fill the three parameters from `first` on, and return the dimension. `dim` may be 0 for any."""
    reading.read_table(frame, given := local_struct(Operand), covariance, 2)
    n, entries = given.shape[0], floats(given.data)
    require(given.shape[1] == n and (dim == 0 or dim == n) and n <= LARGEST_MATRIX)
    symmetric, deviations = floats(room(frame, n * n)), floats(room(frame, n))
    for i in range(n):
        variance = entries[i * (n + 1)]
        require(variance == 0 or variance > TAME_VARIANCES[0] and variance < TAME_VARIANCES[1])
        deviations[i] = sqrt(variance)
        for j in range(n):
            symmetric[i * n + j] = 0.5 * entries[i * n + j] + 0.5 * entries[j * n + i]
    lower, order, rank = factor(frame, symmetric, n)
    # Half of what the general route allows, as its product is rounded differently.
    allowed = 0.5 * cholesky.allowed_error(f64(n), tol)
    for i in range(n):
        for j in range(i + 1):
            product, a, b = 0.0, order[i], order[j]
            for k in range(minimum(j + 1, rank)):
                product = fma(lower[i * rank + k], lower[j * rank + k], product)
            error = maximum(abs(product - entries[a * n + b]), abs(product - entries[b * n + a]))
            require(error <= allowed * (deviations[a] * deviations[b]))
    reading.pass_values(frame, first, lower, order, rank)
    return n


def _bind_centre_and_factor(frame: Struct, first: int, centre: Int, matrix: Int, tol: Real) -> None:
    reading.read_table(frame, vector := local_struct(Operand), centre, 1)
    reading.pass_values(frame, first, vector.data)
    dim = _bind_factor(frame, first + 1, matrix, vector.size, tol)
    set_sample(frame, dim, scratch=dim, effort=1 + f64(dim) / 100)


def _begin(frame: Struct, name: str, generator: Int, dtype: Int, out: Int, device: Int) -> None:
    reading.begin(frame, generator, out, device)
    reading.select(frame, _SPECS[name](), dtype)


def conclude(frame: Struct, size: Int) -> Int:
    reading.read_size(frame, size)
    return running.finish(frame)


@entry(declared.multivariate_normal)
def multivariate_normal(
    frame: Struct, generator: Int, mean: Int, cov: Int, size: Int, check_valid: Int, tol: Int,
    method: Int, dtype: Int, out: Int, device: Int,
) -> Int:  # fmt: skip
    _begin(frame, "multivariate_normal", generator, dtype, out, device)
    require(is_one_of(method, *_FACTORISATIONS) and is_one_of(check_valid, *_REACTIONS))
    reading.read_table(frame, tolerance := local_struct(Operand), tol, 0)
    reading.require_within(tolerance, 0.0, 1.0)
    _bind_centre_and_factor(frame, 0, mean, cov, floats(tolerance.data)[0])
    return conclude(frame, size)


@entry(declared.multivariate_t)
def multivariate_t(
    frame: Struct, generator: Int, loc: Int, shape: Int, df: Int, size: Int, dtype: Int, out: Int,
    device: Int,
) -> Int:  # fmt: skip
    _begin(frame, "multivariate_t", generator, dtype, out, device)
    reading.bind(frame, 0, df)
    _bind_centre_and_factor(frame, 1, loc, shape, cholesky.DEFAULT_TOLERANCE)
    return conclude(frame, size)


@entry(declared.wishart)
def wishart(
    frame: Struct, generator: Int, df: Int, scale: Int, size: Int, dtype: Int, out: Int, device: Int
) -> Int:
    _begin(frame, "wishart", generator, dtype, out, device)
    reading.bind(frame, 0, df)
    n = _bind_factor(frame, 2, scale, 0, cholesky.DEFAULT_TOLERANCE)
    for i in range(frame.operands[0].size):
        require(floats(frame.operands[0].data)[i] > f64(n - 1))
    reading.pass_values(frame, 1, n)
    set_sample(frame, n, n, scratch=n * n, effort=1 + f64(n) / 50)
    return conclude(frame, size)


@entry(declared.dirichlet)
def dirichlet(
    frame: Struct, generator: Int, alpha: Int, size: Int, dtype: Int, out: Int, device: Int
) -> Int:
    _begin(frame, "dirichlet", generator, dtype, out, device)
    reading.read_table(frame, given := local_struct(Operand), alpha, 1)
    reading.require_within(given, 0.0, LARGEST_PLAIN)
    shapes, largest = floats(room(frame, given.size)), 0.0
    for j in range(given.size):
        shapes[j] = floats(given.data)[j] + 0.0
        largest = maximum(shapes[j], largest)
    require(largest > 0)
    reading.pass_values(frame, 0, shapes, 1.0)
    set_sample(frame, given.size, scratch=given.size)
    return conclude(frame, size)


@scalar
def tolerance_of(probabilities: Struct) -> Real:
    single, double = (chances.sum_tolerance(np.dtype(name)) for name in ("float32", "float64"))
    return single if probabilities.was_single != 0 else double


@entry(declared.multinomial)
def multinomial(
    frame: Struct, generator: Int, n: Int, pvals: Int, size: Int, dtype: Int, out: Int, device: Int
) -> Int:
    _begin(frame, "multinomial", generator, dtype, out, device)
    reading.bind(frame, 0, n)
    given = frame.operands[1]  # its shape, less the last axis, becomes that of `start`
    reading.read_floats(frame, given, pvals)
    require(given.ndim > 0 and given.size > 0)
    reading.require_within(given, PROBABILITY.low, PROBABILITY.high)
    width, tolerance = given.shape[given.ndim - 1], tolerance_of(given)
    rows, pairs = given.size // width, floats(room(frame, 2 * given.size))
    require(chances.condition(floats(given.data), pairs, rows, width, tolerance) <= 1 + tolerance)
    given.data, given.value, given.size, given.ndim = room(frame, rows), 0, rows, given.ndim - 1
    for row in range(rows):
        words(given.data)[row] = 2 * width * row
    reading.pass_values(frame, 2, pairs)
    set_sample(frame, width)
    return conclude(frame, size)


@entry(declared.multivariate_hypergeometric)
def multivariate_hypergeometric(
    frame: Struct, generator: Int, colors: Int, nsample: Int, size: Int, method: Int, dtype: Int,
    out: Int, device: Int,
) -> Int:  # fmt: skip
    _begin(frame, "multivariate_hypergeometric", generator, dtype, out, device)
    require(is_one_of(method, _MARGINALS, _COUNT))
    array = reading.as_array(frame, colors)
    require(objects.dtype_view(objects.array_view(array).dtype).kind != ord("b"))
    reading.read_array(frame, given := local_struct(Operand), array)
    require(given.ndim == 1 and given.size > 0 and given.is_float == 0)
    total = 0
    for j in range(given.size):
        require(words(given.data)[j] >= 0 and words(given.data)[j] <= 2**63 - 1 - total)
        total += words(given.data)[j]
    reading.pass_values(frame, 0, reading.integer(frame, nsample, 0, total), total, given.data)
    set_sample(frame, given.size)
    return conclude(frame, size)


@entry(declared.orthogonal)
def orthogonal(
    frame: Struct, generator: Int, rows: Int, size: Int, special: Int, dtype: Int, out: Int,
    device: Int,
) -> Int:  # fmt: skip
    reading.begin(frame, generator, out, device)
    n, rotation = reading.integer(frame, rows, 1, LARGEST_MATRIX), i64(objects.truth(special))
    reading.select(frame, _ORTHOGONAL_3D() if n == 3 else _SPECS["orthogonal"](), dtype)
    reading.pass_values(frame, 0, rotation if n == 3 else n, rotation)
    set_sample(frame, n, n, scratch=n, effort=1 + f64(n) / 30)
    return conclude(frame, size)


@entry(declared.unitary)
def unitary(
    frame: Struct, generator: Int, rows: Int, size: Int, dtype: Int, out: Int, device: Int
) -> Int:
    """The kernel writes a complex number as two real ones."""
    require(dtype == NONE() and out == NONE())
    _begin(frame, "unitary", generator, dtype, out, device)
    n = reading.integer(frame, rows, 1, LARGEST_MATRIX)
    reading.pass_values(frame, 0, n)
    set_sample(frame, n, 2 * n, scratch=2 * n, effort=1 + f64(n) / 15)
    reading.read_size(frame, size)
    running.plan(frame)
    frame.shape[frame.ndim] = frame.shape[frame.ndim + 1] = n
    matrices = new_array(frame, _COMPLEX(), frame.ndim + 2, frame.shape.address())
    running.draw_into(frame, objects.array_view(matrices).data)
    return objects.retained(matrices)
